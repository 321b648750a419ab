//! Formatting a document, a range of it, or the statement that has just got its full stop.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

use super::convert;
use super::server::Server;
use crate::syntax::format::{self, Style};
use crate::syntax::{Source, Span};

pub enum Extent {
    Document,
    Range(lsp::Range),
    StatementBefore(lsp::Position),
}

/// The edits for the statements that have a part of their code in the span.
fn within(source: &Source, span: Span, width: usize) -> Vec<(Span, String)> {
    let from_the_start = source.statements_from((span.start as usize).saturating_sub(1));
    let touched = from_the_start.take_while(|statement| statement.span().start < span.end.max(span.start + 1)).filter(
        |statement| statement.span().end > span.start || span.start == span.end && statement.span().end == span.end,
    );
    let Some(whole) =
        touched.map(|statement| Span::new(statement.offset, statement.span().end as usize)).reduce(Span::to)
    else {
        return Vec::new();
    };
    let text = source.rope().byte_slice(whole.range()).to_string();
    format::edits(&text, whole.start as usize, Style { width, newline: source.newline() })
}

fn edits(source: &Source, extent: &Extent, width: usize) -> Vec<(Span, String)> {
    match extent {
        Extent::Document => format::file_edits(&source.text(), width),
        Extent::Range(range) => within(source, convert::span(source, *range), width),
        Extent::StatementBefore(position) => {
            let end = convert::offset(source, *position);
            let ended = source.statement_at(end.saturating_sub(1)).map(|statement| statement.span());
            // A dot in a comment, a string or an interval ends nothing.
            let ended = ended.filter(|span| span.end as usize == end && span.start < span.end);
            ended.map(|span| within(source, span, width)).unwrap_or_default()
        }
    }
}

impl Server {
    pub(super) async fn format(&self, uri: &lsp::Url, extent: Extent) -> Result<Option<Vec<lsp::TextEdit>>> {
        let snapshot = self.shared.read(|state| {
            let id = state.file_id(uri)?;
            Some((
                state.workspace.file(id)?.source.clone(),
                state.workspace.projects_of(id).next()?.plan.config.width(),
            ))
        })?;
        let Some((source, width)) = snapshot else { return Ok(None) };
        self.off_thread(move || {
            let as_edit = |(span, text)| lsp::TextEdit::new(convert::range(&source, span), text);
            Some(edits(&source, &extent, width).into_iter().map(as_edit).collect())
        })
        .await
    }
}

//! Hovers and `aspguard/explain`. For a constraint that prunes, they first look for a guess that it rules out.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

use super::convert;
use super::extensions::statement;
use super::server::Server;
use super::state::{CancelOnDrop, Cursor, State};
use crate::analysis::engines::why::{self, RuledOut};
use crate::ide::{claims, explain_statement, hover, prunes};
use crate::solver::{Limits, Solver};
use crate::syntax::StmtId;

/// A reader waits no longer than this for an example.
const PATIENCE: Duration = Duration::from_secs(1);

/// The statement that the cursor is inside.
fn touched(cursor: &Cursor) -> Option<StmtId> {
    let here = cursor.project.program().file(cursor.file)?.source.statement_at(cursor.offset)?;
    here.span().touches(cursor.offset).then_some(here.id)
}

fn hover_at(state: &State, cursor: &Cursor, pruning: Option<&RuledOut>) -> Option<lsp::Hover> {
    let (program, found) = (cursor.project.program(), hover(cursor.project, cursor.file, cursor.offset, pruning)?);
    let contents = lsp::HoverContents::Markup(state.editor.markup(program, &found.doc));
    Some(lsp::Hover { contents, range: Some(convert::range(&program.file(cursor.file)?.source, found.span)) })
}

fn explanation_at(state: &State, cursor: &Cursor, pruning: Option<&RuledOut>) -> Option<Value> {
    let doc = match claims::at(cursor.project.program(), cursor.file, cursor.offset) {
        Some(claim) => claim.explained(cursor.project),
        None => explain_statement(cursor.project, statement(cursor)?, pruning),
    };
    (!doc.is_empty())
        .then(|| json!({ "markdown": state.editor.markdown(cursor.project.program(), &doc), "text": doc.plain() }))
}

impl Server {
    /// The `answer` at a position: at once, unless the statement that it is about prunes and has no example yet.
    async fn explained<T>(
        &self,
        at: &lsp::TextDocumentPositionParams,
        subject: fn(&Cursor) -> Option<StmtId>,
        answer: fn(&State, &Cursor, Option<&RuledOut>) -> Option<T>,
    ) -> Result<Option<T>> {
        let first = self.shared.read(|state| {
            let cursor = state.cursor(at)?;
            let (project, id) = (cursor.project, subject(&cursor).filter(|id| prunes(cursor.project, *id)));
            let known = id.and_then(|id| state.revision.prunings.get(&id)).map(|known| known.clone());
            let open =
                id.filter(|_| known.is_none()).map(|id| (id, project.program().clone(), project.plan.options.limits));
            let (found, file, offset) = (answer(state, &cursor, known.as_deref()), cursor.file, cursor.offset);
            state.workspace.look_at(file, offset);
            Some((found, open, state.revision.clone()))
        })?;
        let Some((plain, open, revision)) = first else { return Ok(None) };
        let Some((id, program, limits)) = open else { return Ok(plain) };

        let guard = CancelOnDrop(revision.cancel.child());
        let cancel = guard.0.clone();
        let search = move || {
            let mut solver = Solver::default();
            solver.begin(Limits { time: limits.time.min(PATIENCE), ..limits }, cancel);
            why::ruled_out(&program, &mut solver, id)
        };
        let found = Arc::new(self.off_thread(search).await?);
        revision.prunings.insert(id, found.clone());
        self.shared.read(|state| match revision.cancel.is_cancelled() {
            true => plain,
            false => answer(state, &state.cursor(at)?, Some(&found)),
        })
    }

    pub async fn hover_text(&self, at: &lsp::TextDocumentPositionParams) -> Result<Option<lsp::Hover>> {
        self.explained(at, touched, hover_at).await
    }

    pub async fn explain(&self, params: lsp::TextDocumentPositionParams) -> Result<Option<Value>> {
        self.explained(&params, statement, explanation_at).await
    }
}

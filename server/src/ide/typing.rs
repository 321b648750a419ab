//! The statement that is being typed, of which it is too early to complain.

use crate::syntax::{Source, StatementKind, StmtId, can_be_finished};

/// The statements that are wrong only because the one at `offset` is not finished: that one, and what it leaves over
/// on the line, such as a bracket that the editor has closed.
pub fn unfinished(source: &Source, offset: usize) -> Vec<StmtId> {
    let offset = offset.min(source.rope().len_bytes());
    let before = source.rope().bytes_at(offset).reversed().take_while(u8::is_ascii_whitespace).count();
    let Some(here) = (offset - before).checked_sub(1).and_then(|last| source.statement_at(last)) else {
        return Vec::new();
    };
    let (line, is_broken) = (source.line_of(offset), matches!(here.statement.kind, StatementKind::Broken(_)));
    // Without its full stop, it may make one statement with a fact below.
    let next_line = source.line_range(line + 1);
    let takes_the_next_line = source.line_range(line).end == offset
        && next_line.start < here.span().end as usize
        && source.rope().get_byte(next_line.start).is_some_and(|first| first.is_ascii_lowercase() || first == b'\n');
    let start = (here.span().start as usize).min(offset);
    if !(is_broken || takes_the_next_line) || !can_be_finished(&source.rope().byte_slice(start..offset).to_string()) {
        return Vec::new();
    }
    let on_the_line =
        source.statements_from(here.offset).take_while(|own| source.line_of(own.span().start as usize) <= line);
    on_the_line
        .filter(|own| own.id == here.id || matches!(own.statement.kind, StatementKind::Broken(_)))
        .map(|own| own.id)
        .collect()
}

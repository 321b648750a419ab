//! The statement or annotation that is being typed, of which it is too early to complain.

use crate::analysis::finding::{Code, Finding};
use crate::syntax::{Located, Source, StatementKind, StmtId, can_be_finished};

#[derive(Default)]
pub struct Unfinished {
    /// Those that are wrong only because one is not finished: that one, and what it leaves over on the line, such as a
    /// bracket that the editor has closed.
    pub statements: Vec<StmtId>,
    /// The statement whose annotation is being typed.
    annotated: Option<StmtId>,
}

fn is_broken(located: &Located) -> bool {
    matches!(located.statement.kind, StatementKind::Broken(_))
}

/// Whether a statement without its full stop makes one with what begins on a line below, at the margin.
fn takes_the_next_line(source: &Source, here: &Located, offset: usize) -> bool {
    let line = source.line_of(offset);
    let next = source.line_range(line + 1).start;
    source.line_range(line).end == offset
        && next < here.span().end as usize
        && source.rope().get_byte(next).is_some_and(|first| !b" \t".contains(&first))
}

fn statements(source: &Source, offset: usize) -> Vec<StmtId> {
    let before = source.rope().bytes_at(offset).reversed().take_while(u8::is_ascii_whitespace).count();
    let Some(here) = (offset - before).checked_sub(1).and_then(|last| source.statement_at(last)) else {
        return Vec::new();
    };
    if !is_broken(&here) && !takes_the_next_line(source, &here, offset) {
        return Vec::new();
    }
    // A full stop in an open string cuts the statement in two.
    let earlier = here.offset.checked_sub(1).and_then(|last| source.statement_at(last));
    let in_a_string = earlier.filter(|statement| is_broken(statement) && statement.statement.text.contains('"'));
    let can_go_on = |first: &Located| {
        can_be_finished(&source.rope().byte_slice((first.span().start as usize).min(offset)..offset).to_string())
    };
    let Some(first) = in_a_string.into_iter().chain([here]).find(can_go_on) else { return Vec::new() };
    let line = source.line_of(offset);
    let on_the_line = source
        .statements_from(first.offset)
        .take_while(|statement| source.line_of(statement.span().start as usize) <= line);
    on_the_line
        .filter(|statement| statement.id == here.id || is_broken(statement))
        .map(|statement| statement.id)
        .collect()
}

fn annotated(source: &Source, offset: usize) -> Option<StmtId> {
    let line = source.line_range(source.line_of(offset));
    let is_one = offset == line.end && source.rope().byte_slice(line).to_string().trim_start().starts_with("%@");
    Some(source.statements_from(offset.checked_sub(1).filter(|_| is_one)?).next()?.id)
}

impl Unfinished {
    /// What is unfinished where an edit has ended.
    pub fn at(source: &Source, offset: usize) -> Self {
        let offset = offset.min(source.rope().len_bytes());
        Self { statements: statements(source, offset), annotated: annotated(source, offset) }
    }

    pub fn holds_back(&self, finding: &Finding) -> bool {
        let id = finding.place.stmt;
        self.statements.contains(&id) || finding.code == Code::BadAnnotation && self.annotated == Some(id)
    }
}

//! What a program would be after some edits.

use std::collections::BTreeMap;

use super::Entry;
use super::{Impact, Opaque, Program};
use crate::syntax::{Delta, Place, Span, StatementKind, StmtId, apply_edits, parse};
use std::sync::Arc;

/// New text for a place. Line ends in it are `\n`, whatever the file uses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

impl Edit {
    pub fn new(stmt: StmtId, span: Span, text: impl Into<String>) -> Self {
        Self { place: Place::new(stmt, span), text: text.into() }
    }
}

/// A program with edits made, and the statements that they changed or added.
pub struct Trial {
    pub program: Program,
    pub changed: Vec<StmtId>,
}

impl Program {
    /// Makes the edits in a copy. An edited statement keeps its id, and the copy's files keep their old text.
    /// `None` if an edit leaves a statement that clingo would refuse, or makes one read ahead of its step.
    pub fn trial(&self, edits: &[Edit]) -> Option<Trial> {
        if self.resolution.is_none() {
            return self.edited(edits);
        }
        let Trial { program: written, mut changed } = self.written().edited(edits)?;
        let names_a_guard = |id: &StmtId| {
            let entry = written.entry(*id);
            entry.uses.iter().map(|(pred, _)| pred).chain(&entry.heads).any(|pred| self.is_guard(*pred))
        };
        if changed.iter().any(names_a_guard) {
            return None;
        }
        let mut program = self.clone();
        let touched = edits.iter().map(|edit| edit.place.stmt.written()).chain(changed.iter().copied()).collect();
        let Impact { added: mut others, preds, .. } = program.follow(written, touched)?;
        others.extend(program.drop_circular_guards(&preds)?);
        others.retain(|id| !changed.contains(id));
        changed.splice(..0, others);
        Some(Trial { program, changed })
    }

    /// The statements that one becomes by the edits, which is much quicker than a [trial](Self::trial).
    /// `None` if clingo would refuse them, or they cannot be seen through.
    pub fn reread(&self, id: StmtId, edits: &[&Edit]) -> Option<Vec<Arc<Entry>>> {
        let text = apply_edits(&self.get(id)?.statement.text, edits.iter().map(|edit| (edit.place.span, &*edit.text)));
        let statements = parse(&text).into_iter().filter(|new| new.kind != StatementKind::Blank);
        let is_plain = |entry: &Arc<Entry>| entry.opaque.is_none() && entry.parameters.is_empty();
        statements.map(|new| Some(self.read(id, &new)).filter(is_plain)).collect()
    }

    fn edited(&self, edits: &[Edit]) -> Option<Trial> {
        let mut by_statement: BTreeMap<StmtId, Vec<(Span, &str)>> = BTreeMap::new();
        edits.iter().for_each(|edit| {
            by_statement.entry(edit.place.stmt.written()).or_default().push((edit.place.span, &edit.text))
        });
        let mut delta = Delta::default();
        for (id, edits) in by_statement {
            let old = &self.get(id)?.statement;
            // An edit may take along the space and the comment after the full stop, which belong to the next statement.
            let within = |span: Span| Span::new(span.start as usize, old.text.len().min(span.end as usize));
            let edits = edits.into_iter().map(|(span, text)| (within(span), text));
            let statements =
                parse(&apply_edits(&old.text, edits)).into_iter().filter(|new| new.kind != StatementKind::Blank);
            delta.added.extend(statements.zip(0..).map(|(new, added)| (StmtId { added, ..id }, new)));
            delta.removed.push((id, old.clone()));
        }
        let mut program = self.clone();
        let changed = program.apply(&delta)?.added;
        let is_sound = |id: &StmtId| {
            let read_ahead_before = || self.get(*id).is_some() && self.reads_ahead(*id).is_some();
            program.entry(*id).opaque != Some(Opaque::Broken)
                && (program.reads_ahead(*id).is_none() || read_ahead_before())
        };
        changed.iter().all(is_sound).then_some(Trial { program, changed })
    }
}

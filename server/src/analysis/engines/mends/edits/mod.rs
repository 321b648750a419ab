//! The edits that people need. Each has a *rarity*: about the logarithm of how seldom it is the one.
//!
//! They are made freely. Those that clingo would refuse are dropped when the statement is read again.

mod heads;
mod literals;
pub mod missing;
mod tokens;

use super::oddness::Habits;
use crate::program::{Edit, Program};
use crate::syntax::{Rule, Span, Statement, StmtId, apply_edits};

/// A longer statement is not edited.
const LONGEST_STATEMENT: usize = 1_000;

#[derive(Clone)]
pub struct Proposal {
    pub edits: Vec<Edit>,
    pub rarity: f32,
    /// "Add `X != Y` to", to be followed by the place.
    pub deed: String,
    /// It adds rules, and leaves the statement that it stands beside as it is.
    pub is_new: bool,
}

/// A rule that is being edited, and the proposals so far.
struct Draft<'a> {
    program: &'a Program,
    habits: &'a Habits<'a>,
    id: StmtId,
    statement: &'a Statement,
    rule: &'a Rule,
    found: Vec<Proposal>,
}

/// The text on one line.
pub fn flat(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The smallest literal that has the span, or else the head.
pub fn surrounding(rule: &Rule, span: Span) -> Span {
    let around = rule.literals().map(|literal| literal.span()).chain([rule.head_loc.0]);
    around
        .filter(|outer| outer.start <= span.start && span.end <= outer.end)
        .min_by_key(|outer| outer.range().len())
        .unwrap_or(span)
}

impl Draft<'_> {
    fn source(&self, span: Span) -> String {
        flat(self.statement.source(span))
    }

    fn propose(&mut self, rarity: f32, deed: String, edits: Vec<Edit>) {
        self.found.push(Proposal { edits, rarity, deed, is_new: false });
    }

    /// Proposes other text for one place, and names the literal that it is in.
    fn replace(&mut self, rarity: f32, span: Span, text: &str) {
        let outer = surrounding(self.rule, span);
        let inner = Span::new((span.start - outer.start) as usize, (span.end - outer.start) as usize);
        let new = flat(&apply_edits(self.statement.source(outer), [(inner, text)]));
        self.propose(
            rarity,
            format!("Write `{new}` for `{}` on", self.source(outer)),
            vec![Edit::new(self.id, span, text)],
        );
    }
}

/// The edits of one rule or constraint.
pub fn of(program: &Program, habits: &Habits, id: StmtId) -> Vec<Proposal> {
    let statement = &program.entry(id).statement;
    let Some(rule) = statement.rule().filter(|_| statement.span.range().len() <= LONGEST_STATEMENT) else {
        return Vec::new();
    };
    let mut draft = Draft { program, habits, id, statement, rule, found: Vec::new() };
    draft.change_tokens();
    draft.change_names();
    draft.change_literals();
    draft.add_literals();
    draft.change_the_head();
    draft.found
}

//! Why an atom can never hold, followed down to where the trouble begins.

use crate::syntax::{Atom, Name, Pred, StmtId};

#[derive(Clone, Debug)]
pub struct Root {
    /// The atoms that fail for want of it, from the one that was asked about down. Each has the rule that would derive it.
    pub path: Vec<(Atom, StmtId)>,
    /// The last atom that is needed, with variables or `_` for any value.
    pub atom: Atom,
    pub kind: RootKind,
    /// The way leads through a recursion that never starts.
    pub is_behind_a_recursion: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RootKind {
    /// No fact states it, and no rule has it as its head.
    NoFact,
    /// Each rule for it, such as this one, needs another atom of the same recursion first.
    NoStart(StmtId),
    /// It is on the path already, at this position.
    Circle(usize),
    /// This statement computes with a constant that has no value.
    NoValue(Name, StmtId),
}

/// What the text alone shows to be without atoms.
#[derive(Debug, Default)]
pub struct DeadEnds {
    /// The guesses, constraints and objectives that never apply, in the program's order.
    pub statements: Vec<(StmtId, Root)>,
    pub predicates: Vec<(Pred, Root)>,
    /// No guess is ever made, or nothing is ever shown.
    pub is_answer_empty: bool,
}

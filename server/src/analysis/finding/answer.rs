//! Why some literals hold in an answer set, or hold in none.

use super::{Core, NodeId, Premise, Reasons};
use crate::solver::{AnswerSet, Stop};
use crate::syntax::{Atom, Figure, GroundAtom, StmtId, Value};

/// How a body comes to hold.
#[derive(Debug, Default)]
pub struct Derivation {
    /// One for each literal.
    pub premises: Vec<Premise>,
    pub reasons: Reasons,
}

/// An input, and an answer set for it in which some literals hold.
#[derive(Debug)]
pub struct Example {
    /// Sorted. Empty for a program that needs no input.
    pub witness: Vec<GroundAtom>,
    pub answer: AnswerSet,
    /// `None` if a limit ended the search for it.
    pub derivation: Option<Derivation>,
}

/// What keeps some literals out of every answer set.
#[derive(Debug)]
pub enum Obstacle {
    /// No guess derives them. The node stands for them all, and leads to the first step that is missing.
    Missing(Reasons, NodeId),
    /// The core's culprits and the literals cannot hold together. There may be none: then no guess has the literals.
    ///
    /// With the guessed atoms of one way to the literals, if nothing were forbidden.
    Core(Box<Core>, Vec<Atom>),
    /// This constraint rules them out, whatever the input.
    Forbidden(StmtId),
    /// The solver finds no such answer set, and no more is known. With the limit that ended the search for more.
    Unexplained(Option<Stop>),
}

/// Why a claim is false.
#[derive(Debug)]
pub enum Refutation {
    /// Of a `%@ never`.
    Example(Example),
    /// Of a `%@ sometimes`.
    Obstacle(Obstacle),
    /// Of a `%@ answers` or `%@ optimum`.
    Figure(Figure, Tally),
}

/// What a run of a program has shown.
#[derive(Clone, Debug)]
pub struct Tally {
    /// Different answer sets: the optimal ones, where something is optimised.
    pub count: usize,
    /// There are no more.
    pub is_exact: bool,
    pub first: Option<AnswerSet>,
}

/// One tuple of an objective that holds in an answer set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Charge {
    pub priority: i32,
    /// As clingo counts it: negative for `#maximize`.
    pub weight: i32,
    pub terms: Vec<Value>,
    /// The first statement that gives the tuple. Others that give it too add nothing.
    pub stmt: StmtId,
}

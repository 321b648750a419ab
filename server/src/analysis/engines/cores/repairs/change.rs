//! One change after which there is an answer set.

use crate::analysis::finding::FixKind;
use crate::program::{Edit, Program};
use crate::syntax::{Name, Pred, Term};

/// How much of the problem a change gives up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// A condition, or a little of a limit.
    Slight,
    /// A fact that states a limit, where another number in it might do.
    Limit,
    Declaration,
}

/// What a repair does, for its title.
pub enum Wording {
    /// "Drop `leave(n0,17)`".
    Deed(String),
    /// "`horizon = 7`".
    Value(String),
}

pub struct Repair {
    pub loss: Loss,
    /// How many things it changes.
    pub size: usize,
    /// The predicates whose facts it drops or adds.
    pub preds: Vec<Pred>,
    /// It leaves next to nothing of the problem: no fact of some predicate, or a size of 1.
    pub is_sweeping: bool,
    pub wording: Wording,
    pub kind: FixKind,
    pub edits: Vec<Edit>,
    /// The constant that it gives another value, with that value.
    pub constant: Option<(Name, i32)>,
}

/// The program after some edits, or with another value for a constant.
pub fn changed(program: &Program, edits: &[Edit], constant: Option<(Name, i32)>) -> Option<Program> {
    match constant {
        Some((name, value)) => Some(program.with_constant(name, Term::number(value))),
        None => program.trial(edits).map(|trial| trial.program),
    }
}

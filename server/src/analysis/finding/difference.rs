//! How two programs compare.

use serde::Serialize;

use super::answer::Obstacle;
use crate::program::Opaque;
use crate::solver::Stop;
use crate::syntax::{GroundAtom, Pred, StmtId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Old,
    New,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// An answer set that only one program has. Where something is optimised, it is optimal and has its cost only there.
#[derive(Clone, Debug)]
pub struct Difference {
    /// Sorted. Empty for an instance.
    pub input: Vec<GroundAtom>,
    /// The atoms and terms that are compared, sorted.
    pub answer: Vec<Value>,
    pub only_in: Side,
    /// Where something is optimised, the least cost of the old program and of the new one, if it has an answer set.
    pub costs: [Option<Vec<i64>>; 2],
}

/// How it is proved that two programs are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// All that bears on the answers has the same form in both.
    Form,
    /// They take no further input, and the solver has compared them.
    Solved,
    /// The search has covered every input.
    Searched,
}

/// Why it is not known.
#[derive(Clone, Debug)]
pub enum Undecided {
    /// They agree on each input with up to this many new individuals of each kind.
    Bounded(usize),
    /// They agree for the few values that were tried for constants which have none.
    Constants,
    TooManyAnswerSets,
    Opaque(Side, StmtId, Opaque),
    /// A program is run step by step.
    Steps,
    Stopped(Stop),
}

impl Undecided {
    /// Whether a search has run through some inputs.
    pub fn has_searched(&self) -> bool {
        matches!(self, Self::Bounded(1..))
    }
}

#[derive(Clone, Debug)]
pub enum Comparison {
    Same(Agreement),
    Different(Difference),
    Unknown(Undecided),
}

/// Why a program lacks the other's answer set.
pub enum Lacking {
    NoAnswerSet,
    /// It has one with these atoms, at another cost.
    CostsMore,
    NoPredicate(Pred),
    NotShown(Pred),
    /// None has these terms as the other's has them: there, or not there.
    Terms(Vec<(Value, bool)>, Option<Obstacle>),
}

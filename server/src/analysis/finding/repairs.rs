//! Data that violates constraints with `%@ repair`, and its repairs.

use std::fmt::{self, Display, Formatter};

use super::Semantics;
use crate::solver::Stop;
use crate::syntax::{GroundAtom, StmtId};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub atom: GroundAtom,
    pub adds: bool,
}

impl Change {
    pub fn verb(&self) -> &'static str {
        if self.adds { "add" } else { "remove" }
    }
}

impl Display for Change {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", self.verb(), self.atom)
    }
}

/// An instance of a constraint that the data violates as it stands.
#[derive(Debug, PartialEq, Eq)]
pub struct Violation {
    pub stmt: StmtId,
    /// Sorted, as is the next.
    pub facts: Vec<GroundAtom>,
    pub absent: Vec<GroundAtom>,
}

/// A constraint whose action makes a change.
#[derive(Debug)]
pub struct Call {
    pub change: Change,
    pub stmt: StmtId,
    /// The changes that make it do so.
    pub after: Vec<Change>,
}

/// Changes, each sorted. Only a partial semantics leaves any undecided.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Repair {
    pub certain: Vec<Change>,
    pub undecided: Vec<Change>,
}

/// How a repair would make the program worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harm {
    /// It violates an instance of this constraint that held before.
    Violates(StmtId),
    NoAnswerSet,
}

/// Why a part has no repair.
#[derive(Debug)]
pub enum NoRepair {
    /// No allowed changes satisfy these constraints together.
    Disagreement(Vec<StmtId>),
    /// Some changes satisfy these, but none of them is a repair of the class.
    Unsupported(Vec<StmtId>),
    /// The repairs that were found make the rest of the program worse; this is what the first does.
    Harm(Harm),
}

/// One independent part with its repairs.
#[derive(Debug)]
pub struct Choice {
    /// Whether violated already or only after a change.
    pub constraints: Vec<StmtId>,
    /// Sorted by their change, and then those that wait for the fewest others first.
    pub calls: Vec<Call>,
    pub violations: Vec<Violation>,
    /// The class of the repairs, which is wider than grounded after falling back.
    pub semantics: Semantics,
    pub repairs: Vec<Repair>,
    /// There may be more repairs than are listed.
    pub has_more: bool,
    /// The changes that every repair of the class makes, as far as is known.
    pub certain: Vec<Change>,
    /// Why the search did not end. Nothing is known of the repairs then.
    pub stop: Option<Stop>,
    pub obstacle: Option<NoRepair>,
}

impl Choice {
    /// Why the change is made, if an action makes it. `along` are the changes that may be made with it.
    pub fn call_for(&self, change: &Change, along: impl Fn(&Change) -> bool) -> Option<&Call> {
        let first = self.calls.partition_point(|call| call.change < *change);
        let mut calls = self.calls[first..].iter().take_while(|call| call.change == *change);
        calls.find(|call| call.after.iter().all(&along))
    }
}

/// A statement that gets a squiggle.
#[derive(Debug)]
pub struct Mark {
    pub stmt: StmtId,
    /// `None` on a constraint that no fact violates, but only the lack of one.
    pub atom: Option<GroundAtom>,
    /// A position among the choice's violations.
    pub violation: usize,
}

#[derive(Debug)]
pub struct DataRepairs {
    pub choices: Vec<(Choice, Vec<Mark>)>,
    pub homes: Homes,
    pub faults: Vec<(StmtId, String)>,
}

/// For some atoms, every fact that states them.
#[derive(Debug, Default)]
pub struct Homes(pub FxHashMap<GroundAtom, Vec<StmtId>>);

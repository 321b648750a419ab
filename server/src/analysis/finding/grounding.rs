//! How large the ground program is, or that it has no end.

use std::time::Duration;

use crate::solver::Stop;
use crate::syntax::{Atom, Name, StmtId};

/// A recursion whose grounding never ends.
pub struct Endless {
    pub rule: StmtId,
    /// The position among the recursion's links of the one that makes the value grow.
    pub link: usize,
    /// The atoms that it goes round, with `_` for each loose argument.
    pub cycle: Vec<Atom>,
}

/// A `S = #sum { ... }` over a guess, which is grounded once for each total.
#[derive(Clone, Copy)]
pub struct ManyTotals {
    /// The sum's position among those of its statement.
    pub sum: usize,
    pub weights: u64,
    pub totals: u64,
    /// There are more still.
    pub is_cut_short: bool,
}

/// What it takes to ground one statement.
#[derive(Clone)]
pub struct Cost {
    pub stmt: StmtId,
    /// The instances of the rule whose body the grounder does not find false, or those of its elements if they are more.
    pub ground_rules: u64,
    /// Of its part, which it shares with the other rules of its recursion.
    pub time: Duration,
    /// For an expensive rule, how many values each variable has, the most first.
    pub variables: Vec<(Name, u64)>,
    /// clingo's `info:` messages about it.
    pub remarks: Vec<String>,
    /// The limit came while clingo was busy with it, so it has more instances than were counted.
    pub is_unfinished: bool,
}

pub struct Profile {
    /// The unfinished first, then the largest. A rule that grounding did not reach has none.
    pub costs: Vec<Cost>,
    pub stop: Option<Stop>,
}

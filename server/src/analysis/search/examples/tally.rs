//! How many answer sets a program shows, and their least cost.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::finding::Tally;
use crate::solver::{AnswerSet, Query, Solver, Stop, Task};
use crate::syntax::Figure;

/// Equal for answer sets that show the same.
pub fn key(answer: &AnswerSet) -> u64 {
    FxBuildHasher.hash_one(answer.atoms().collect::<Vec<_>>())
}

/// Orders two costs. A priority at which nothing can cost anything may be missing from one of them.
pub fn compare_costs(this: &[i64], other: &[i64]) -> Ordering {
    if this.len() == other.len() {
        return this.cmp(other);
    }
    let paid = |cost: &[i64]| Vec::from_iter(cost.iter().copied().filter(|weight| *weight != 0));
    let (mut this, mut other) = (paid(this), paid(other));
    let levels = this.len().max(other.len());
    this.resize(levels, 0);
    other.resize(levels, 0);
    this.cmp(&other)
}

/// Hands over up to `most` answer sets that differ in what they show: the optimal ones, where something is optimised.
/// Says whether there are no others.
pub fn each_different(
    solver: &mut Solver,
    query: &Query,
    most: usize,
    found: &mut dyn FnMut(AnswerSet),
) -> Result<bool, Stop> {
    let mut least = String::from("--opt-mode=ignore");
    // An answer set can show the same as a cheaper one, so clingo must not project while it optimises.
    if query.has_costs() {
        let Some(best) = optimum(solver, query)? else { return Ok(true) };
        least = at_most(&best.cost);
    }
    let (mut seen, options) = (FxHashSet::default(), ["--project=show", &least, &format!("--models={most}")]);
    solver.enumerate(Task::Query(query), &options, &mut |answer| {
        if seen.insert(key(&answer)) {
            found(answer);
        }
    })
}

/// clingo's option that admits the answer sets up to this cost.
pub fn at_most(cost: &[i64]) -> String {
    cost.iter().fold("--opt-mode=enum".to_owned(), |option, weight| format!("{option},{weight}"))
}

/// An answer set that is known to be optimal, if there is any.
pub fn optimum(solver: &mut Solver, query: &Query) -> Result<Option<AnswerSet>, Stop> {
    let mut last = None;
    solver.enumerate(Task::Query(query), &[], &mut |answer| last = Some(answer))?;
    Ok(last)
}

impl Tally {
    /// Solves as far as it takes to judge the figure. Where it is too low, the count goes on up to `beyond` more.
    pub fn of(solver: &mut Solver, query: &Query, figure: &Figure, beyond: usize) -> Result<Self, Stop> {
        let Figure::Answers(claimed) = figure else {
            let first = optimum(solver, query)?;
            return Ok(Self { count: usize::from(first.is_some()), is_exact: first.is_none(), first });
        };
        let (mut count, mut first) = (0, None);
        let end = solver.in_one_search(|solver| {
            each_different(solver, query, claimed + 1 + beyond, &mut |answer| {
                count += 1;
                first.get_or_insert(answer);
            })
        });
        match end {
            Err(stop) if stop == Stop::Cancelled || count <= *claimed => Err(stop),
            end => Ok(Self { count, is_exact: end == Ok(true), first }),
        }
    }

    /// `Less` if the program lacks an answer set that the figure takes, and `Greater` if it has one too many.
    pub fn against(&self, figure: &Figure) -> Ordering {
        match (figure, &self.first) {
            (Figure::Answers(claimed), _) => self.count.cmp(claimed),
            (Figure::Optimum(claimed), Some(best)) => compare_costs(claimed, &best.cost),
            (Figure::Optimum(_), None) => Ordering::Less,
        }
    }
}

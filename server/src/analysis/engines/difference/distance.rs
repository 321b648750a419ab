//! How far the answer sets of a changed program are from the reference's, on one input.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Pair;
use crate::analysis::finding::{Difference, Side};
use crate::analysis::search::evidence::Change;
use crate::analysis::search::examples::tally::{at_most, compare_costs, each_different, optimum};
use crate::program::Edit;
use crate::solver::{Query, Solver, Stop, or_nothing};

/// With more answer sets than this, the reference is known only by those on which the programs have differed.
const MOST_LISTED: usize = 300;
/// An answer set that the other side lacks is measured against so many of that side's.
const SAMPLE: usize = 24;
/// The distance of a program that has no answer set, or that cannot be tried.
pub const FAR: f32 = 2.0;

/// Answer sets, each as the sorted hashes of its atoms.
#[derive(Default)]
struct Listing {
    answers: Vec<Vec<u64>>,
    cost: Vec<i64>,
    is_complete: bool,
}

impl Listing {
    fn new(solver: &mut Solver, query: &Query, most: usize) -> Result<Self, Stop> {
        let mut this = Self::default();
        this.is_complete = each_different(solver, query, most, &mut |answer| {
            let mut atoms: Vec<u64> = answer.atoms().map(|atom| FxBuildHasher.hash_one(atom)).collect();
            atoms.sort_unstable();
            this.answers.push(atoms);
            this.cost = answer.cost;
        })?;
        Ok(this)
    }

    /// From 0, if the others have all of these, up to 1. An answer set that is nearly there counts less.
    fn missing_from(&self, others: &Self) -> f32 {
        let known: FxHashSet<&Vec<u64>> = others.answers.iter().collect();
        let likeness = |this: &[u64], other: &[u64]| {
            let common = this.iter().filter(|atom| other.binary_search(atom).is_ok()).count();
            common as f32 / (this.len() + other.len() - common).max(1) as f32
        };
        let missing = self.answers.iter().filter(|answer| !known.contains(answer));
        let nearest = |answer: &Vec<u64>| {
            others.answers.iter().take(SAMPLE).map(|other| likeness(answer, other)).fold(0.0, f32::max)
        };
        missing.map(|answer| 1.0 - nearest(answer) / 2.0).sum::<f32>() / self.answers.len().max(1) as f32
    }
}

/// One input, with what the reference does on it.
pub struct Example {
    /// Closed.
    pub pair: Pair,
    reference: Listing,
    /// Where the reference has too many answer sets to list.
    pub differences: Vec<Difference>,
}

impl Example {
    pub fn new(solver: &mut Solver, pair: Pair) -> Result<Self, Stop> {
        let reference = or_nothing(Listing::new(solver, &pair.versions()[0].run(&Change::default()), MOST_LISTED))?;
        Ok(Self { pair, reference, differences: Vec::new() })
    }

    /// How many of the known differences are left.
    fn differences_left(&self, solver: &mut Solver, change: &Change) -> Result<usize, Stop> {
        let ([_, new], mut left) = (self.pair.versions(), 0);
        let best = match new.is_optimised() && !self.differences.is_empty() {
            true => optimum(solver, &new.run(change))?.map(|best| best.cost),
            false => None,
        };
        for Difference { answer, only_in, costs, .. } in &self.differences {
            let bound = best.as_deref().map_or("--opt-mode=ignore".to_owned(), at_most);
            let has_it = !solver.models(&new.pinned(change, answer), 1, &[&bound])?.is_empty();
            let costs_differ =
                costs[0].as_ref().zip(best.as_ref()).is_some_and(|(old, new)| compare_costs(old, new).is_ne());
            let was_about_costs =
                costs[0].as_ref().zip(costs[1].as_ref()).is_some_and(|(old, new)| compare_costs(old, new).is_ne());
            left += usize::from(costs_differ || !was_about_costs && has_it != (*only_in == Side::Old));
        }
        Ok(left)
    }

    /// 0 where no difference is seen.
    pub fn distance(&self, solver: &mut Solver, edits: &[Edit]) -> Result<f32, Stop> {
        let Some(change) = Change::new(self.pair.program(Side::New), edits) else { return Ok(FAR) };
        let measure = |solver: &mut Solver| {
            if !self.reference.is_complete {
                return Ok(self.differences_left(solver, &change)? as f32);
            }
            let most = 2 * self.reference.answers.len() + SAMPLE;
            let found = Listing::new(solver, &self.pair.versions()[1].run(&change), most)?;
            let both_have_one = !found.answers.is_empty() && !self.reference.answers.is_empty();
            let costs_differ = both_have_one && compare_costs(&found.cost, &self.reference.cost).is_ne();
            let lost = if found.answers.is_empty() && !self.reference.answers.is_empty() {
                FAR
            } else {
                self.reference.missing_from(&found)
            };
            Ok(lost + found.missing_from(&self.reference) + f32::from(costs_differ) / 2.0)
        };
        match solver.in_one_search(measure) {
            Err(stop) if stop != Stop::Cancelled => Ok(FAR),
            distance => distance,
        }
    }
}

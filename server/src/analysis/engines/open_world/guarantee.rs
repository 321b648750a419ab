//! Which of Theorems 4.2 to 4.4 holds for a program.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use super::terms::computes;
use crate::program::Program;
use crate::syntax::{Pred, Role};

/// Whether the predicates fall into two sides, with `not` exactly between the sides.
fn is_signed(program: &Program, preds: &[Pred]) -> bool {
    let mut sides = UnionFind::<usize>::new(2 * preds.len());
    for (head, pred) in preds.iter().enumerate() {
        for (used, role) in program.deriving(*pred).flat_map(|(_, entry)| &entry.uses) {
            let (Ok(used), across) = (preds.binary_search(used), usize::from(*role == Role::Negated)) else { continue };
            sides.union(2 * head, 2 * used + across);
            sides.union(2 * head + 1, 2 * used + 1 - across);
        }
    }
    (0..preds.len()).all(|pred| !sides.equiv(2 * pred, 2 * pred + 1))
}

pub fn of(program: &Program, preds: &BTreeSet<Pred>) -> &'static str {
    let (preds, computes): (Vec<Pred>, _) = (preds.iter().copied().collect(), computes(program));
    // An assumption excludes some completions.
    if !computes && program.constraints().next().is_none() && is_signed(program, &preds) {
        "exact. It concludes just what holds for every completion of the data."
    } else if !computes && preds.iter().all(|pred| !program.traits(*pred).depends_on.negative_loop) {
        "weak. What it concludes holds for every completion of the data, and on complete data it equals the original."
    } else {
        "sound. What it concludes holds for every completion of the data, but it may leave some of that open."
    }
}

//! The part of a program in which an edit is judged.

use rustc_hash::FxHashSet;

use crate::program::{Dependencies, Kind, Program, Slice, Trial};
use crate::syntax::{Pred, StmtId};

/// An edit is judged in the part that it reaches and, in a program of up to this many statements, all that has no guess.
const SMALL_PROGRAM: usize = 300;

/// The constraints and predicates that an edit can bear on.
pub struct Region {
    constraints: Vec<StmtId>,
    preds: Vec<Pred>,
}

impl Region {
    pub fn new(before: &Program, trial: &Trial, edited: impl Iterator<Item = StmtId>) -> Self {
        let after = &trial.program;
        let statements: Vec<StmtId> =
            edited.flat_map(|id| [id, id.companion()]).chain(trial.changed.iter().copied()).collect();
        let heads = statements
            .iter()
            .flat_map(|id| [before.get(*id), after.get(*id)])
            .flatten()
            .flat_map(|entry| entry.heads.to_vec());
        let mut seeds: Vec<Pred> = heads.collect();
        // A failure elsewhere may have broken an input already. Where looking is cheap, that is taken into account.
        let is_cheap = |depends_on: Dependencies| before.statement_count() <= SMALL_PROGRAM && !depends_on.guess;
        let other_preds: Vec<Pred> =
            before.preds().take(4 * SMALL_PROGRAM).filter(|pred| is_cheap(before.traits(*pred).depends_on)).collect();
        let other_constraints: Vec<StmtId> = before
            .constraints()
            .take(SMALL_PROGRAM)
            .filter(|id| is_cheap(before.depends_on(before.entry(*id))))
            .collect();
        loop {
            let (preds, mut constraints) = after.dependants(seeds.iter().copied());
            constraints.extend(
                statements.iter().filter(|id| after.get(**id).is_some_and(|entry| entry.kind == Kind::Constraint)),
            );
            let mut region = Self {
                constraints,
                preds: preds
                    .into_iter()
                    .chain(seeds.iter().copied())
                    .flat_map(|pred| [pred, pred.opposite()])
                    .collect(),
            };
            // Whatever else prunes a guess of the region decides with it which guesses are left.
            let guesses = region.slice(after).preds.into_iter().filter(|pred| after.traits(*pred).depends_on.guess);
            let known: FxHashSet<&Pred> = seeds.iter().collect();
            let new: Vec<Pred> = guesses.filter(|pred| !known.contains(pred)).collect();
            if new.is_empty() {
                region.preds.extend(other_preds);
                region.constraints.extend(other_constraints);
                return region;
            }
            seeds.extend(new);
        }
    }

    pub fn with(&self, more: impl Iterator<Item = Pred>) -> Self {
        Self { constraints: self.constraints.clone(), preds: more.chain(self.preds.iter().copied()).collect() }
    }

    pub fn slice(&self, program: &Program) -> Slice {
        let is_checked = |id: &StmtId| {
            let depends_on =
                program.get(*id).filter(|entry| entry.kind == Kind::Constraint).map(|entry| program.depends_on(entry));
            depends_on.is_some_and(|depends_on| !(depends_on.opaque || depends_on.open && program.is_assumption(*id)))
        };
        let is_visible = |pred: &Pred| {
            program.family(pred.name).any(|other| other == *pred) && !program.traits(*pred).depends_on.opaque
        };
        let preds: Vec<Pred> = self.preds.iter().copied().filter(is_visible).collect();
        program.admissible_slice(self.constraints.iter().copied().filter(is_checked), &preds)
    }
}

//! The repairs of the data, as one choice for each independent group.

use super::Scope;
use super::fixpoint::{Approximator, Truth, holds};
use super::ground::ground;
use super::group::Ground;
use super::harm::harms;
use super::search::{RepairFinder, disagreeing};
use crate::analysis::finding::{Change, Choice, Harm, NoRepair, Repair, Semantics};
use crate::program::Program;
use crate::solver::{Solver, Stop};

/// How many repairs of one group are listed, unless all are asked for.
const FEW: usize = 8;

impl Repair {
    fn new(group: &Ground, update: &[Truth]) -> Self {
        let with = |wanted| group.changes.iter().zip(update).filter(move |(_, value)| **value == wanted);
        let [certain, undecided] =
            [Truth::True, Truth::Unknown].map(|value| with(value).map(|(change, _)| change.clone()).collect());
        Self { certain, undecided }
    }

    /// The repair that is made of one from each group.
    pub fn union<'a>(groups: impl IntoIterator<Item = &'a Repair>) -> Self {
        let mut whole = Self::default();
        for group in groups {
            whole.certain.extend_from_slice(&group.certain);
            whole.undecided.extend_from_slice(&group.undecided);
        }
        whole.certain.sort();
        whole.undecided.sort();
        whole
    }
}

pub struct Repairer<'a> {
    pub program: &'a Program,
    pub scope: &'a Scope,
    pub solver: &'a mut Solver,
    /// List every repair of each group.
    pub all: bool,
}

impl Repairer<'_> {
    /// Fills in the repairs of one group.
    fn solve(&mut self, search: &mut RepairFinder, group: &Ground, choice: &mut Choice) -> Result<(), Stop> {
        let approximator = Approximator::new(group);
        let named = self.scope.semantics;
        let bounds = match named {
            Some(Semantics::KripkeKleene) => approximator.kripke_kleene(),
            _ => approximator.well_founded(),
        };
        let is_violated = group.clauses().any(|clause| holds(clause, &bounds, None) == Truth::True);
        let mut updates = Vec::new();
        for semantics in named.as_ref().map_or(&Semantics::PREFERRED[..], std::slice::from_ref) {
            // Bounds that leave nothing open are the one repair that lies within them.
            let is_settled = semantics.is_bounded() && !bounds.contains(&Truth::Unknown);
            updates = match semantics.is_bounds() || is_settled || group.changes.is_empty() {
                true => Vec::from_iter((!is_violated).then(|| bounds.clone())),
                false => search.repairs(self.solver, group, &bounds, *semantics, if self.all { 0 } else { FEW + 1 })?,
            };
            if !updates.is_empty() {
                choice.semantics = *semantics;
                break;
            }
        }
        choice.repairs = updates.iter().map(|update| Repair::new(group, update)).collect();
        // A long list stays in the solver's order, so that a repair has the same number whether or not all are listed.
        if updates.len() <= FEW {
            choice.repairs.sort_by_cached_key(|repair| (repair.undecided.len(), repair.certain.len(), repair.clone()));
        } else if !self.all {
            choice.repairs.truncate(FEW);
            choice.has_more = true;
        }
        if choice.semantics.is_bounded() {
            choice.certain = Repair::new(group, &bounds).certain;
        }
        if updates.is_empty() {
            let core = disagreeing(self.solver, group)?;
            choice.obstacle =
                Some(core.map_or_else(|| NoRepair::Unsupported(group.statements()), NoRepair::Disagreement));
        }
        Ok(())
    }

    /// Whether each repair leaves the rest of the program no worse than it is.
    pub fn are_harmless(&mut self, repairs: &[Repair]) -> Result<Vec<bool>, Stop> {
        Ok(self.harms(repairs.iter())?.iter().map(Option::is_none).collect())
    }

    /// What the repair does to the rest of the program.
    pub fn harm(&mut self, repair: &Repair) -> Result<Option<Harm>, Stop> {
        Ok(self.harms(std::iter::once(repair))?.pop().flatten())
    }

    fn harms<'r>(&mut self, repairs: impl Iterator<Item = &'r Repair>) -> Result<Vec<Option<Harm>>, Stop> {
        // What a partial repair does cannot be said until it is decided.
        let changes = |repair: &'r Repair| repair.certain.iter().filter(|_| repair.undecided.is_empty()).collect();
        harms(self.program, self.scope, self.solver, &repairs.map(changes).collect::<Vec<_>>())
    }

    fn drop_harmful(&mut self, choices: &mut [Choice]) -> Result<(), Stop> {
        let mut harms = self.harms(choices.iter().flat_map(|choice| &choice.repairs))?.into_iter();
        for choice in choices {
            let mut first = None;
            choice.repairs.retain(|_| harms.next().flatten().inspect(|harm| first = first.or(Some(*harm))).is_none());
            if let Some(harm) = first.filter(|_| choice.repairs.is_empty()) {
                choice.obstacle = Some(NoRepair::Harm(harm));
            }
        }
        Ok(())
    }

    fn solve_each(&mut self, groups: Vec<Ground>) -> Result<Vec<Choice>, Stop> {
        let (mut search, mut choices) = (RepairFinder::default(), Vec::new());
        let semantics = self.scope.semantics.unwrap_or(Semantics::Grounded);
        for group in groups {
            let violations = group.violations();
            if violations.is_empty() && semantics.follows_violations() {
                continue;
            }
            let (repairs, certain, stop, obstacle) = Default::default();
            let (constraints, calls) = (group.statements(), group.calls());
            let mut choice =
                Choice { constraints, calls, violations, semantics, repairs, has_more: false, certain, stop, obstacle };
            match self.solve(&mut search, &group, &mut choice) {
                Err(stop @ (Stop::Cancelled | Stop::Died)) => return Err(stop),
                end => choice.stop = end.err(),
            }
            choices.push(choice);
        }
        Ok(choices)
    }

    /// The groups in which something is violated or may change.
    pub fn choices(&mut self) -> Result<Vec<Choice>, Stop> {
        let (program, scope, all) = (self.program, self.scope, self.all);
        let groups = ground(program, scope, self.solver)?.split();
        let mut choices =
            self.solver.in_one_search(|solver| Repairer { program, scope, solver, all }.solve_each(groups))?;
        if !scope.semantics.is_some_and(Semantics::is_bounds) {
            self.drop_harmful(&mut choices)?;
        }

        for choice in choices.iter_mut().filter(|choice| !choice.has_more) {
            let in_all =
                |change: &&Change| choice.repairs.iter().all(|repair| repair.certain.binary_search(change).is_ok());
            choice.certain =
                choice.repairs.iter().take(1).flat_map(|repair| &repair.certain).filter(in_all).cloned().collect();
        }
        Ok(choices)
    }
}

//! The tuples that make up the cost of an answer set.
//!
//! They are found afterwards, by solving once more with what is shown held fixed, so the search itself is clingo's own.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::answer::pin_what_is_shown;
use super::{Goal, shown};
use crate::analysis::finding::Charge;
use crate::program::Program;
use crate::solver::{AnswerSet, Query, Solver, Stop, Task, or_nothing};
use crate::syntax::{Atom, GroundAtom, Head, Literal, StmtId, Term};

/// So many answer sets that show the same are looked through for one of the same cost, in this share of the time limit.
const MOST_ALIKE: usize = 20;
const SHARE: f64 = 0.3;

fn read(objectives: &[StmtId], marked: &GroundAtom) -> Option<Charge> {
    let [position, weight, priority, terms] = &marked.args[..] else { return None };
    let (priority, weight) = (priority.as_number()?, weight.as_number()?);
    Some(Charge { priority, weight, terms: terms.args().to_vec(), stmt: *objectives.get(position.as_index()?)? })
}

fn find(
    solver: &mut Solver,
    program: &Program,
    mut query: Query,
    answer: &AnswerSet,
) -> Result<Option<Vec<Charge>>, Stop> {
    if answer.cost.is_empty() {
        return Ok(None);
    }
    let objectives = program.select(|entry| entry.is_objective() && entry.opaque.is_none());
    let mark = program.fresh_name("_charge".into());
    for (position, id) in objectives.iter().enumerate() {
        for rule in program.entry(*id).rules() {
            let Head::Terms(terms) = &rule.head else { continue };
            let [weight, priority, rest @ ..] = &terms[..] else { continue };
            let charge = vec![Term::index(position), weight.clone(), priority.clone(), Term::tuple(rest.to_vec())];
            query.show_as(&Atom::new(mark, charge), &rule.body);
        }
    }
    pin_what_is_shown(program, answer, &mut query);
    let options = [super::tally::at_most(&answer.cost), format!("--models={MOST_ALIKE}")];
    let mut same = None;
    let mut take = |found: AnswerSet| same = same.take().or((found.cost == answer.cost).then_some(found));
    or_nothing(
        solver
            .with_share(SHARE, |solver| solver.enumerate(Task::Query(&query), &[&options[0], &options[1]], &mut take)),
    )?;

    let Some(mut same) = same else { return Ok(None) };
    let mut charges: Vec<Charge> = same.extract(&mark).iter().filter_map(|marked| read(&objectives, marked)).collect();
    charges.sort_by_key(|charge| (Reverse(charge.priority), program.order(charge.stmt)));
    let mut seen = FxHashSet::default();
    charges.retain(|charge| charge.weight != 0 && seen.insert((charge.priority, charge.weight, charge.terms.clone())));
    Ok(Some(charges))
}

/// The highest priority first, and then in the program's order. `None` with no objective, or if time runs out.
pub fn charges(solver: &mut Solver, program: &Program, answer: &AnswerSet) -> Result<Option<Vec<Charge>>, Stop> {
    find(solver, program, shown::query(program), answer)
}

impl Goal<'_> {
    /// The same for an answer set in which the goal `holds`, or does not.
    pub fn charges(
        &self,
        solver: &mut Solver,
        witness: &[GroundAtom],
        answer: &AnswerSet,
        holds: bool,
    ) -> Result<Option<Vec<Charge>>, Stop> {
        let forbidden = if holds { Literal::not(self.atom.clone()) } else { self.atom.clone().into() };
        find(solver, self.original, self.unless(witness, forbidden), answer)
    }
}

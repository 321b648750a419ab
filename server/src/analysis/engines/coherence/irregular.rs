//! Loops through `not not`, or through an aggregate that is not monotone. Three-valued labellings do not cover these,
//! so the loop is blamed as a whole where the rules below it have an answer set and it has none.

use std::sync::Arc;

use crate::analysis::finding::{Cause, Doubt, Failure, Safety, Scup, Verdict};
use crate::analysis::search::{
    Encoder, FIRST, Outcome, SECOND, Space, Target, confirm, deepen, individuals_for_local_rules,
};
use crate::program::{Kind, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::{Pred, StmtId};

/// Whether such a literal reads an atom that a labelling may leave undecided.
pub fn occurs_in(program: &Program, slice: &Slice) -> bool {
    let mut uses =
        slice.members.iter().filter(|member| member.entry.kind == Kind::Rule).flat_map(|member| &member.entry.uses);
    uses.any(|(pred, role)| role.is_mixed() && program.traits(*pred).depends_on.negative_loop)
}

/// `slice` is the component with what it depends on, and `rules` are those of its loop.
pub fn search(
    program: &Program,
    solver: &mut Solver,
    slice: &Slice,
    component: &[Pred],
    rules: &[StmtId],
) -> Result<Verdict, Stop> {
    let below = program.admissible_slice([], &below(program, slice, component));
    let precondition = Encoder::new(program, &below, FIRST).admissible();
    let target = Target::new(&Encoder::new(program, slice, SECOND), |_| false, false);
    let space = Space::new(program, slice.rules(), &slice.inputs, individuals_for_local_rules(slice));
    let recursive = slice
        .members
        .iter()
        .filter(|member| member.entry.heads.iter().any(|head| program.traits(*head).loops.irregular));
    let has_aggregate =
        recursive.flat_map(|member| member.entry.rules()).any(|rule| rule.aggregates().next().is_some());
    let witness = match slice.inputs.is_empty() {
        true if solver.first(&precondition)?.is_some()
            && solver.first(&Encoder::new(program, slice, FIRST).rules())?.is_none() =>
        {
            Vec::new()
        }
        true => return Ok(Verdict::HOLDS),
        false => match deepen(solver, &space, |solver, inputs| target.failing_input(solver, inputs, &precondition))? {
            Outcome::Found(found) => found.facts,
            // The search takes a recursive aggregate to hold wherever it supports itself, which clingo does not.
            Outcome::Excluded if !has_aggregate => return Ok(Verdict::Safe(Safety::searched())),
            Outcome::NotWithin(individuals) if !has_aggregate => {
                return Ok(Verdict::Doubt(Doubt::Bounded(individuals), Vec::new()));
            }
            _ => return Ok(Verdict::Doubt(Doubt::Bounded(0), Vec::new())),
        },
    };
    let Some(confirmed) = confirm(solver, slice, &witness)? else {
        return Ok(match slice.inputs.is_empty() {
            true => Verdict::HOLDS,
            false => Verdict::Doubt(Doubt::Bounded(0), Vec::new()),
        });
    };
    let cause = Cause::Loop(Scup { atoms: Vec::new(), rules: rules.to_vec(), path: Vec::new() });
    let two_values = space.two_values(&witness);
    Ok(Verdict::Fails(vec![Arc::new(Failure { two_values, step: confirmed.step, ..Failure::of(cause, witness) })]))
}

/// The predicates of the component's slice that do not rest on it in turn, as those of one disjunction or choice do.
pub(super) fn below(program: &Program, loop_slice: &Slice, component: &[Pred]) -> Vec<Pred> {
    let shares_heads = loop_slice.members.iter().any(|member| member.entry.is_guess() && member.entry.heads.len() > 1);
    let is_beside =
        |pred: &Pred| shares_heads && program.slice(program.mentions(*pred).definers()).defines(component[0]);
    loop_slice.preds.iter().copied().filter(|pred| component.binary_search(pred).is_err() && !is_beside(pred)).collect()
}

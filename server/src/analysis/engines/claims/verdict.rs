//! Looks for an input and an answer set with a claim's body. Finding one breaks a `never`, and proves a `sometimes`.

use super::{figures, proof};
use crate::analysis::search::examples::{Goal, GuessSearch, Sought};
use std::sync::Arc;

use super::screen;
use crate::analysis::engines::why::find_obstacle;
use crate::analysis::finding::{Cause, Doubt, Example, Failure, Obstacle, Refutation, Safety, Verdict};
use crate::analysis::search::{
    Context, Encoder, FIRST, Outcome, Space, confirm, individuals_for_local_rules, individuals_needed,
};
use crate::program::{Horizon, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::{Claim, Rule, StmtId};

fn needed(goal: &Goal, slice: &Slice) -> Option<usize> {
    individuals_needed(slice, &[goal.rules().iter().collect()])
}

/// Where no guess bears on the body, its own rules may show that no input derives it, whatever else the program has.
fn is_underivable(solver: &mut Solver, goal: &Goal) -> Result<bool, Stop> {
    let depends_on = goal.program.traits(goal.atom.pred()).depends_on;
    if depends_on.guess || depends_on.negative_loop {
        return Ok(false);
    }
    let slice = goal.program.admissible_slice([goal.rule], &[]);
    let encoder = Encoder::new(&goal.program, &slice, FIRST);
    let space = Space::new(&goal.program, slice.rules(), &slice.inputs, needed(goal, &slice));
    Ok(matches!(
        GuessSearch::new(&encoder, goal.rule).keeping(|member| member.assumed).input(solver, &space)?,
        Outcome::Excluded
    ))
}

fn search(solver: &mut Solver, goal: &Goal, slice: &Slice) -> Result<Outcome<Example>, Stop> {
    if slice.inputs.is_empty() {
        return Ok(goal.example(solver, &[], Sought::Any)?.map_or(Outcome::Excluded, Outcome::Found));
    }
    if screen::fits_no_head(&goal.program, goal.rules()) || is_underivable(solver, goal)? {
        return Ok(Outcome::Excluded);
    }
    // An answer set can be cut down to a few individuals only if each rule speaks of its own alone.
    let as_a_constraint: Vec<Rule> = goal.rules().iter().map(|rule| Rule::constraint(rule.body.clone())).collect();
    let enough = individuals_for_local_rules(&goal.original.whole_slice())
        .zip(individuals_needed(slice, &[as_a_constraint.iter().collect()]))
        .map(|(local, own)| local.max(own));
    let encoder = Encoder::new(&goal.program, slice, FIRST);
    let space = Space::new(&goal.program, slice.rules(), &slice.inputs, enough);
    Ok(match GuessSearch::new(&encoder, goal.rule).keeping(|_| true).input(solver, &space)? {
        Outcome::Found(found) => {
            goal.example(solver, &found.facts, Sought::Any)?.map_or(Outcome::NotWithin(0), Outcome::Found)
        }
        Outcome::Excluded => Outcome::Excluded,
        Outcome::NotWithin(individuals) => Outcome::NotWithin(individuals),
    })
}

fn broken(refutation: Refutation) -> Verdict {
    let witness = match &refutation {
        Refutation::Example(example) => example.witness.clone(),
        Refutation::Obstacle(_) | Refutation::Figure(..) => Vec::new(),
    };
    Verdict::Fails(vec![Arc::new(Failure::of(Cause::Claim(refutation), witness))])
}

fn decide(solver: &mut Solver, goal: &Goal, slice: &Slice, is_never: bool) -> Result<Verdict, Stop> {
    let is_closed = slice.inputs.is_empty();
    if !is_closed
        && is_never
        && let Some(statements) = proof::find(solver, goal)?
    {
        return Ok(Verdict::Safe(Safety::RuledOut(statements)));
    }
    Ok(match (search(solver, goal, slice)?, is_never) {
        (Outcome::NotWithin(individuals), _) => Verdict::Doubt(Doubt::Bounded(individuals), Vec::new()),
        (Outcome::Found(example), true) => broken(Refutation::Example(example)),
        (Outcome::Found(example), false) => Verdict::Safe(Safety::Shown(Arc::new(example))),
        (Outcome::Excluded, true) => Verdict::Safe(if is_closed { Safety::Holds } else { Safety::searched() }),
        // That there is no answer set at all is reported where it belongs.
        (Outcome::Excluded, false) if is_closed && confirm(solver, slice, &[])?.is_some() => Verdict::Prunes,
        (Outcome::Excluded, false) if is_closed => broken(Refutation::Obstacle(find_obstacle(solver, goal, &[])?)),
        (Outcome::Excluded, false) => broken(Refutation::Obstacle(Obstacle::Unexplained(None))),
    })
}

fn put(context: &mut Context, program: &Program, claim: &Claim) -> Verdict {
    let Ok(goal) = Goal::new(program, &claim.body) else { return Verdict::Doubt(Doubt::Bounded(0), Vec::new()) };
    match (screen::forbidding(program, goal.rules()), claim.is_never()) {
        (Some(constraint), true) => return Verdict::Safe(Safety::Forbidden(constraint)),
        (Some(constraint), false) => return broken(Refutation::Obstacle(Obstacle::Forbidden(constraint))),
        (None, _) => {}
    }
    if context.defers_a_pass() {
        return Verdict::WAITING;
    }
    // An answer set of the rest need not be one of the whole.
    if let Some((opaque, why)) = goal.program.first_opaque() {
        return Verdict::Doubt(Doubt::Opaque(opaque, why), Vec::new());
    }
    let slice = goal.program.whole_slice();
    // The answer set that is kept has the atoms and terms that are shown.
    let shown: Vec<u64> = program.directives().map(|id| program.entry(id).fingerprint()).collect();
    context.ask(("claim", claim.is_never(), shown), &slice, &[], |_, solver| {
        decide(solver, &goal, &slice, claim.is_never())
    })
}

/// A loop's answer sets are those of the step at which it ends. Which that is depends on the input, so each is tried.
fn put_to_steps(context: &mut Context, program: &Program, claim: &Claim) -> Verdict {
    if !program.has_a_loop() || program.horizon().asks {
        return put(context, program, claim);
    }
    if context.solver.is_none() {
        return Verdict::WAITING;
    }
    if program.runs_as_it_stands() && program.first_opaque().is_none() && !program.goals().is_empty() {
        return Verdict::Prunes;
    }
    for last in 0..=program.horizon().last {
        match put(context, &program.with_horizon(Horizon { last, asks: true }), claim) {
            broken @ Verdict::Fails(_) if claim.is_never() => return broken,
            known @ (Verdict::Safe(Safety::Shown(_) | Safety::Forbidden(_))
            | Verdict::Doubt(Doubt::Opaque(..) | Doubt::Stopped(_), _)) => return known,
            _ => {}
        }
    }
    Verdict::Doubt(Doubt::Steps(program.horizon().last), Vec::new())
}

pub fn settle(context: &mut Context, id: StmtId, position: usize) -> Verdict {
    let program = context.program;
    let Some(claim) = program.claim(id, position) else { return Verdict::Skipped };
    if let Some(figure) = claim.figure() {
        return figures::settle(context, figure);
    }
    let verdict = put_to_steps(context, program, claim);
    // A `sometimes` in an encoding is about all inputs, so one instance cannot break it.
    let is_general = program.has_instance() && !claim.is_never() && !program.entry(id).in_instance;
    match verdict {
        Verdict::Fails(_) | Verdict::Prunes if is_general && context.solver.is_none() => Verdict::WAITING,
        Verdict::Fails(_) | Verdict::Prunes if is_general => put_to_steps(context, &program.without_instances(), claim),
        verdict => verdict,
    }
}

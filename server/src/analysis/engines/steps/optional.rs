//! A program that has inputs, and yet has a plan without any. clingo then never comes to a later step that would fail.

use std::sync::Arc;

use super::goal;
use crate::analysis::finding::{Failure, Finding, Verdict};
use crate::analysis::search::{Context, plan_step};

/// Where the input states every goal, the plan for none is the empty one, and says nothing.
pub fn settle(context: &mut Context) -> Verdict {
    let program = context.program;
    let is_open = |id: &_| program.depends_on(program.entry(*id)).open;
    if !goal::is_in_sight(program) || program.goals().iter().all(is_open) {
        return Verdict::Skipped;
    }
    let slice = program.whole_slice();
    context.ask("early plan", &slice, &[], |_, solver| {
        let step = plan_step(solver, &slice, |schedule| schedule.search_bound)?;
        Ok(step.map_or(Verdict::Skipped, Verdict::EarlyPlan))
    })
}

/// Makes a hint of each failure that needs no input, and comes after the plan.
pub fn lower_late_failures(plan: u32, found: &mut [Finding]) {
    let is_late = |failure: &Arc<Failure>| failure.witness.is_empty() && failure.step.is_some_and(|step| step > plan);
    for finding in found.iter_mut().filter(|finding| finding.failures().first().is_some_and(is_late)) {
        finding.lower_to_a_hint(&format!("With no input, the loop ends before that, with a plan at step {plan}."));
    }
}

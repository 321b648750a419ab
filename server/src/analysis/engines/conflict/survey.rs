//! All constraints over a large body of facts in one question, so that the facts are grounded once and not once for each.

use std::sync::Arc;

use crate::analysis::finding::{Cause, Failure, Verdict};
use crate::analysis::search::reasons::{Explainer, World};
use crate::analysis::search::{Context, Encoder, FIRST, confirm};
use crate::program::{Dependencies, Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::StmtId;

const LEAST_WEIGHT: u32 = 2_000;

/// Such a constraint has one model to be checked in, and a slice that is expensive to ground.
fn takes_part(depends_on: Dependencies) -> bool {
    depends_on.weight >= LEAST_WEIGHT
        && !(depends_on.open || depends_on.guess || depends_on.opaque || depends_on.negative_loop)
}

fn survey(program: &Program, solver: &mut Solver, slice: &Slice) -> Result<Verdict, Stop> {
    let Some(confirmed) = confirm(solver, slice, &[])? else { return Ok(Verdict::HOLDS) };
    let encoder = Encoder::new(program, slice, FIRST);
    let Some(world) = World::new(solver, &encoder, &[], &Query::new())? else { return Ok(Verdict::Prunes) };
    let mut seen = rustc_hash::FxHashSet::default();
    let failures = world.applied.iter().filter(|step| step.head.is_none() && seen.insert(step.stmt)).map(|step| {
        let mut explainer = Explainer::new(&world);
        let cause = Cause::Constraint(explainer.inference(step));
        Arc::new(Failure { step: confirmed.step, reasons: explainer.finish(), ..Failure::of(cause, Vec::new()) })
    });
    Ok(Verdict::Fails(failures.collect()))
}

/// The verdict on the constraint, if it takes part and the survey reaches one.
pub fn constraint(context: &mut Context, id: StmtId) -> Option<Verdict> {
    let program = context.program;
    let is_surveyed = |id: &StmtId| takes_part(program.depends_on(program.entry(*id)));
    if context.solver.is_none() || !is_surveyed(&id) {
        return None;
    }
    let slice = program.slice(program.constraints().filter(is_surveyed));
    match context.ask("survey", &slice, &[], |program, solver| survey(program, solver, &slice)) {
        Verdict::Fails(mut failures) => {
            failures.retain(|failure| failure.blamed() == [id]);
            Some(if failures.is_empty() { Verdict::HOLDS } else { Verdict::Fails(failures) })
        }
        safe @ Verdict::Safe(_) => Some(safe),
        _ => None,
    }
}

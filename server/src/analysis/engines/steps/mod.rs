//! Multi-shot programs: at which step the loop ends, and the mistakes that only parts allow.
//!
//! It builds on `whole`, for what there is to solve, and on `cores`, to say why a goal is not reached.
//! The ledger asks [`Steps`] first, and puts all other questions to the program at the [`horizon`] that it gives.

mod ending;
mod goal;
mod idle;
mod optional;
mod order;
mod redefinition;

use std::sync::Arc;

pub use idle::is_in_an_idle_part;
pub use order::{PartOrder, in_base};
pub use redefinition::Redefinitions;

use super::cores;
use crate::analysis::finding::{Code, Core, Ending, Finding, LoopRun, Verdict};
use crate::analysis::search::words::for_the_instance;
use crate::analysis::search::{Context, Engine, Reporter, Subject, run_loop};
use crate::program::{Horizon, Program, Slice};
use crate::solver::{Solver, Stop, or_nothing};

/// Its subject is the loop of a program that needs no input.
pub struct Steps;

/// Runs the loop on a slice, as far as the analysis seeks a plan.
pub fn run(solver: &mut Solver, slice: &Slice) -> LoopRun {
    let (ending, stop) = run_loop(solver, slice, |schedule| schedule.plan_bound);
    LoopRun { ending, stop: stop.filter(|_| !matches!(ending, Some(Ending::Refused(_)))), obstacle: None }
}

/// The horizon at which the program is what clingo comes to solve. Later steps are never grounded, so cannot fail.
pub fn horizon(program: &Program, verdict: Option<&Verdict>) -> Horizon {
    let usual = program.schedule().map(|schedule| schedule.usual_horizon()).unwrap_or_default();
    let Some(Verdict::LoopRan(outcome)) = verdict else { return usual };
    match (outcome.ending, outcome.plan(program)) {
        // With no goal yet, the loop ends before any step, and the steps are still worth checking.
        (_, Some(0)) if program.goals().is_empty() => usual,
        (_, Some(last)) => Horizon { last, asks: true },
        // What cannot be seen through, such as a statement that is being typed, is not known to put the plan off.
        (Some(Ending::Plan(last)), None) if outcome.stop.is_none() && goal::is_in_sight(program) => {
            Horizon { last, asks: false }
        }
        (Some(Ending::Dead(last) | Ending::Refused(last)), _) => Horizon { last, asks: false },
        (Some(Ending::NoPlan(last)), _) => Horizon { last: last.min(usual.last), asks: false },
        _ => usual,
    }
}

fn explained(program: &Program, solver: &mut Solver, slice: &Slice) -> Result<Verdict, Stop> {
    let mut outcome = run(solver, slice);
    if let (Some(Ending::NoPlan(last)), None) = (outcome.ending, &outcome.stop) {
        let found = cores::of_program(&program.with_horizon(Horizon { last, asks: true }), solver, &[]);
        outcome.obstacle = or_nothing(found)?.into_iter().next();
    }
    match outcome.stop {
        Some(stop) if stop == Stop::Cancelled || outcome.ending.is_none() => Err(stop),
        _ => Ok(Verdict::LoopRan(Arc::new(outcome))),
    }
}

fn no_plan(program: &Program, outcome: &LoopRun) -> Option<Finding> {
    let Some(Ending::NoPlan(last)) = outcome.ending else { return None };
    let (goals, schedule) = (program.goals(), program.schedule()?);
    let demands = outcome.obstacle.iter().flat_map(Core::demands);
    let blamed = demands.max_by_key(|step| goals.contains(&step.stmt));
    let id = blamed.map(|step| step.stmt).or(goals.first().copied()).or(schedule.driver)?;

    let mut sentences = vec![format!("No step up to {last} has a plan{}.", for_the_instance(program))];
    let mut related = Vec::new();
    if let Some((core, goal_rule)) = outcome.obstacle.as_ref().zip(blamed) {
        sentences.push(cores::words::account(program, core, goal_rule, &format!("Step {last} fails")));
        if core.unreachable.is_empty() && core.telling_gaps().next().is_none() && goals.contains(&id) {
            sentences.push(format!("The goal {}.", cores::words::culprit(goal_rule)));
        }
        related = cores::words::related(program, core, id);
    }
    sentences.push(match (&outcome.stop, schedule.latest) {
        (Some(stop), _) => format!("Later steps were not tried: {stop}."),
        (None, Some(_)) => "`imax` ends the loop there.".into(),
        (None, None) => "To try more steps, raise `plan` under `[steps]` in aspguard.toml.".into(),
    });
    Some(Finding { related, ..Finding::new(Code::NoPlan, program.place(id), sentences.join(" ")) })
}

/// Adds what the loop has to say of the program's other findings, and the mistakes that end it too early or never.
pub fn review(reporter: &Reporter, verdict: Option<&Verdict>, found: &mut Vec<Finding>) {
    goal::point_out(reporter.program, found);
    if let (Some(Verdict::EarlyPlan(plan)), false) = (verdict, reporter.strict) {
        optional::lower_late_failures(*plan, found);
    }
    found.extend(ending::check(reporter.program.written()));
}

impl Engine for Steps {
    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.has_a_loop()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let program = context.program;

        if !program.runs_as_it_stands() {
            return optional::settle(context);
        }
        let slice = program.whole_slice();
        let place = program.goals().first().copied().or_else(|| program.schedule()?.driver);
        context.ask("steps", &slice, place.as_slice(), |program, solver| explained(program, solver, &slice))
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Verdict::LoopRan(run) = verdict else {
            return reporter.cut_short(Code::NoPlan, "There may be no plan.", verdict);
        };
        Vec::from_iter(no_plan(reporter.program, run))
    }
}

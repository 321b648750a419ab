//! What the analysis knows of a multi-shot program's loop.

use super::{Doc, Project, code, strong, text};
use crate::analysis::engines::steps;
use crate::analysis::finding::{Ending, LoopRun};
use crate::program::{Horizon, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::{Statement, StatementKind, StmtId};

/// Whether the loop's outcome is shown on the statement: the heading of a part that has a goal.
fn heads_a_goal(program: &Program, id: StmtId, statement: &Statement) -> bool {
    let StatementKind::Part { name, .. } = &statement.kind else { return false };
    let is_under_it = |goal: &StmtId| {
        goal.file == id.file && program.entry(*goal).part.as_ref().is_some_and(|part| part.name == *name)
    };
    program.goals().iter().any(is_under_it)
}

/// "plan at step 7", for the heading of the part with the goal.
pub fn label(project: &Project, id: StmtId, statement: &Statement) -> Option<String> {
    let outcome: &LoopRun =
        project.ledger().loop_outcome().filter(|_| heads_a_goal(project.program(), id, statement))?;
    match outcome.ending? {
        Ending::Plan(_) => outcome.plan(project.program()).map(|step| format!("plan at step {step}")),
        Ending::NoPlan(step) => Some(format!("no plan up to step {step}")),
        Ending::Dead(step) => Some(format!("no answer set from step {step} on")),
        Ending::Refused(step) => Some(format!("clingo stops at step {step}")),
    }
}

/// The last step that a verdict on the statement speaks of, if clingo may go further.
pub fn searched_up_to(program: &Program, id: StmtId) -> Option<u32> {
    let (horizon, schedule) = (program.horizon(), program.schedule()?);
    let is_all = horizon.asks || schedule.latest == Some(horizon.last);
    (!is_all && program.depends_on(program.entry(id)).steps).then_some(horizon.last)
}

pub fn explain_goal(doc: &mut Doc) {
    let words =
        text(" It counts only while ") + code("query") + " holds for its step, so it fails at early steps by design.";
    doc.paragraph(strong("A goal.") + words);
}

/// The program as clingo solves it at the step where its loop ends. Without a loop, that is the program.
pub fn at_the_end(program: &Program, solver: &mut Solver) -> Result<Program, Stop> {
    if !program.has_a_loop() {
        return Ok(program.clone());
    }
    let outcome = steps::run(solver, &program.whole_slice());
    let last = match (outcome.stop, outcome.ending) {
        (Some(stop), _) => return Err(stop),
        (None, Some(Ending::Plan(last) | Ending::NoPlan(last) | Ending::Dead(last))) => last,
        (None, None) => return Err(Stop::Failed("`imax` allows no step".into())),
        (None, _) => return Err(Stop::Failed("two steps define one atom, and `aspguard check` says which".into())),
    };
    Ok(program.with_horizon(Horizon { last, asks: true }))
}

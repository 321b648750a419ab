//! Whether a program that needs no input has an answer set, asked of clingo with nothing screened or rewritten.
//!
//! It is the net below the other engines: whatever they conclude, a failure is not missed.

use std::sync::Arc;

use crate::analysis::finding::{Cause, Code, Failure, Finding, Verdict};
use crate::analysis::search::words::when;
use crate::analysis::search::{Confirmed, Context, Engine, Reporter, Subject, confirm};
use crate::program::{Entry, Kind, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::StmtId;

pub struct Whole;

/// Where a finding stands that no engine can explain: on the statement that is likeliest to take part.
fn suspect(program: &Program, slice: &Slice) -> Option<StmtId> {
    let rank = |entry: &Entry| {
        let loops = entry.heads.iter().any(|head| program.traits(*head).loops.odd);
        let signs = [entry.is_edge(), loops, entry.kind == Kind::Constraint, entry.kind == Kind::Rule];
        signs.iter().position(|sign| *sign).unwrap_or(signs.len())
    };
    slice
        .members
        .iter()
        .filter(|member| !member.assumed && !member.entry.is_driver())
        .min_by_key(|member| rank(&member.entry))
        .map(|member| member.id)
}

fn ask(
    context: &mut Context,
    run: impl FnOnce(&mut Solver, &Slice) -> Result<Option<Confirmed>, Stop>,
) -> Option<Verdict> {
    let program = context.program;

    if !program.runs_as_it_stands() {
        return None;
    }
    let slice = program.whole_slice();
    let Some(place) = suspect(program, &slice) else { return Some(Verdict::HOLDS) };
    Some(context.ask("whole", &slice, &[place], |_, solver| {
        let Some(Confirmed { step }) = run(solver, &slice)? else { return Ok(Verdict::HOLDS) };
        Ok(Verdict::Fails(vec![Arc::new(Failure { step, ..Failure::of(Cause::Unexplained(place, None), Vec::new()) })]))
    }))
}

/// The verdict, or `None` if the program waits for input.
pub fn verdict(context: &mut Context) -> Option<Verdict> {
    ask(context, |solver, slice| confirm(solver, slice, &[]))
}

/// Takes the outcome of a run that another engine has made, which spares grounding the program again.
pub fn note(context: &mut Context, has_an_answer_set: bool) {
    ask(context, |_, _| Ok((!has_an_answer_set).then_some(Confirmed { step: None })));
}

/// What can be said of a verdict that has no core.
pub fn findings(reporter: &Reporter, verdict: &Verdict) -> Vec<Finding> {
    let mut found = reporter.cut_short(Code::Unsatisfiable, "The program may have no answer set.", verdict);
    for failure in verdict.failures() {
        let Cause::Unexplained(id, stop) = &failure.cause else { continue };
        let why = stop.as_ref().map(|stop| format!(", since {stop}")).unwrap_or_default();
        let message = format!(
            "No answer set {}. aspguard could not tell which rules are to blame{why}, so it may not be this one",
            when(reporter.program, failure)
        );
        let finding = reporter.confirmed(Code::Unsatisfiable, *id, message, vec![failure.clone()]);
        found.push(reporter.unless_meant(finding, reporter.needs_data(*id, failure)));
    }
    found
}

impl Engine for Whole {
    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        verdict(context).unwrap_or(Verdict::Skipped)
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        findings(reporter, verdict)
    }
}

//! Whether a program that needs no input has an answer set, asked of clingo with nothing screened or rewritten.
//!
//! It is the net below the other engines: whatever they conclude, a failure is not missed.

use std::sync::Arc;

use crate::analysis::finding::{Cause, Code, Doubt, Failure, Finding, Safety, Severity, Status, Verdict};
use crate::analysis::search::words::when;
use crate::analysis::search::{Confirmed, Context, Engine, Reporter, Subject, confirm};
use crate::program::{Entry, Kind, Program, Slice};
use crate::syntax::{Pred, StmtId};

pub struct Whole;

/// All that the analysis can see through. An `%@ assume` about `#external` atoms is no part of it.
pub fn slice(program: &Program) -> Slice {
    let forbids = |(_, entry): &(StmtId, &Arc<Entry>)| {
        let is_checked = || {
            let footing = program.footing(entry);
            !(footing.opaque || footing.open && entry.statement.is_marked_assume())
        };
        (entry.kind == Kind::Constraint || entry.is_edge() || entry.kind == Kind::Rule && entry.heads.is_empty())
            && is_checked()
    };
    let preds: Vec<Pred> = program.preds().filter(|pred| !program.traits(*pred).footing.opaque).collect();
    program.admissible_slice(program.entries().filter(forbids).map(|(id, _)| id), &preds)
}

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

/// The verdict, or `None` if the program waits for input.
pub fn verdict(context: &mut Context) -> Option<Verdict> {
    let program = context.program;
    if context.defers(u32::try_from(program.statement_count()).unwrap_or(u32::MAX)) {
        return Some(Verdict::Doubt(Doubt::Waiting, Vec::new()));
    }
    if !program.runs_as_it_stands() {
        return None;
    }
    let slice = slice(program);
    let Some(place) = suspect(program, &slice) else { return Some(Verdict::Safe(Safety::Holds)) };
    Some(context.ask("whole", &slice, &[place], |_, solver| {
        let Some(Confirmed { step }) = confirm(solver, &slice, &[])? else { return Ok(Verdict::Safe(Safety::Holds)) };
        Ok(Verdict::Fails(vec![Arc::new(Failure { step, ..Failure::of(Cause::Unexplained(place), Vec::new()) })]))
    }))
}

/// Whether the finding says already that the program fails as it stands.
fn explains(finding: &Finding) -> bool {
    let needs_no_input = finding.failures().iter().any(|failure| failure.witness.is_empty());
    finding.code == Code::DataConflict && finding.status().is_none()
        || finding.code != Code::Overridden && needs_no_input
}

fn names_a_limit(finding: &Finding) -> bool {
    (finding.status(), finding.severity) == (Some(Status::Possible), Severity::Information)
}

impl Engine for Whole {
    fn name(&self) -> &'static str {
        "whole"
    }

    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.main_script().is_none()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        verdict(context).unwrap_or(Verdict::Assumption)
    }

    fn report(&self, reporter: &mut Reporter, verdicts: &[(Subject, &Verdict)]) {
        let [(_, verdict)] = verdicts else { return };
        if reporter.found.iter().any(explains) {
            return;
        }
        if let Verdict::Doubt(doubt, place) = verdict
            && !reporter.found.iter().any(names_a_limit)
        {
            reporter.cut_short(Code::Unsatisfiable, "The program may have no answer set.", doubt, place);
        }
        for failure in verdict.failures() {
            let (program, id) = (reporter.program, failure.blamed()[0]);
            // This finding takes the place of the doubt, which can only be about the cause.
            let doubts =
                reporter.found.extract_if(.., |other| other.code == Code::Unsatisfiable && names_a_limit(other));
            let cause = match doubts.count() {
                0 => "aspguard cannot tell which rules are to blame; this one is only the likeliest",
                _ => "The explanation is cut short: a limit ended the search for the rules and facts to blame",
            };
            let message = format!("There is no answer set {}. {cause}", when(program, failure));
            let finding = reporter.confirmed(Code::Unsatisfiable, id, message, vec![failure.clone()]);
            reporter.add(finding, reporter.needs_data(id, failure));
        }
    }
}

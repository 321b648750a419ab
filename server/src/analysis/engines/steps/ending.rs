//! Mistakes that end the loop before its first step, or never.

use super::order::under_another_heading;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::program::{Edit, Part, Program, Until};
use crate::syntax::{Name, Place, StatementKind, TermKind};

const OUTCOMES: [&str; 3] = ["SAT", "UNSAT", "UNKNOWN"];

/// `#const istop = sat.`, which no outcome of a step is equal to.
fn unknown_outcome(program: &Program) -> Option<Finding> {
    let id = program.constant_definition(Name::from("istop"))?;
    let StatementKind::Const(definition) = &program.entry(id).statement.kind else { return None };
    let value = &definition.value;
    let word = if let TermKind::String(text) = value.kind { text } else { value.as_constant()? };
    if OUTCOMES.contains(&word.as_str()) || program.schedule()?.until != Until::Never {
        return None;
    }
    let message = format!(
        "clingo ends the loop when a step's outcome is `istop`: `\"SAT\"`, `\"UNSAT\"` or `\"UNKNOWN\"`. None is `{value}`, \
         so it goes on past every plan."
    );
    let place = Place::new(id, value.span());
    let finding = Finding { severity: Severity::Warning, ..Finding::new(Code::Parameter, place, message) };
    let Some(meant) = OUTCOMES.into_iter().find(|own| own.eq_ignore_ascii_case(&word)) else { return Some(finding) };
    let text = format!("\"{meant}\"");
    Some(finding.with_edit(format!("Write `{text}`"), vec![Edit { place, text }]))
}

/// Goals that all stand in `step`, so that step 0 has none to miss.
fn late_goal(program: &Program) -> Option<Finding> {
    let (schedule, goals) = (program.schedule()?, program.goals());
    let part_of = |id| program.entry(id).part.as_deref().filter(|part| !schedule.is_first(part));
    let stops_at_once = schedule.until == Until::Satisfiable && schedule.earliest == 0;
    if !stops_at_once || !goals.iter().all(|id| part_of(*id).is_some_and(|part| schedule.is_repeated(part))) {
        return None;
    }
    let (id, part) = (*goals.first()?, part_of(*goals.first()?)?);
    let heading = Part { name: "check".into(), parameters: part.parameters.clone() }.heading();
    let message = format!(
        "clingo stops at step 0 with an empty plan, and never grounds `{}`: only `check` is grounded at step 0, and it has \
         no goal. This one belongs under `{heading}`",
        part.name
    );
    let edits = under_another_heading(program, [id, id], &heading, part)?;
    Some(Finding::new(Code::IdlePart, program.place(id), message).with_edit("Put it in `check`", edits))
}

/// Another driver may begin at step 1, or read `istop` in its own way.
pub fn check(program: &Program) -> impl Iterator<Item = Finding> {
    let checks = [unknown_outcome, late_goal].into_iter().filter(|_| program.includes_the_loop());
    checks.filter_map(|check| check(program))
}

//! Mistakes that end the loop before its first step or never, or keep it from counting.

use super::order::under_another_heading;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::program::{Edit, Part, Program, Until};
use crate::syntax::{Name, Place, StatementKind, TermKind, Terms};

const OUTCOMES: [&str; 3] = ["SAT", "UNSAT", "UNKNOWN"];

fn warning(place: Place, message: String) -> Finding {
    Finding { severity: Severity::Warning, ..Finding::new(Code::Parameter, place, message) }
}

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
    let finding = warning(place, message);
    let Some(meant) = OUTCOMES.into_iter().find(|text| text.eq_ignore_ascii_case(&word)) else { return Some(finding) };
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

/// `imax` below 1.
fn no_step(program: &Program) -> Option<Finding> {
    let schedule = program.schedule().filter(|schedule| schedule.solves_nothing)?;
    let id = program.constant_definition(Name::from("imax")).or(schedule.driver)?;
    Some(warning(
        program.place(id),
        "`imax` is below 1, so clingo solves nothing: even step 0 needs `imax = 1`.".into(),
    ))
}

/// A constant that has the name of a part's parameter, and so takes its place in a rule.
fn replaced_parameter(program: &Program) -> Option<Finding> {
    program.in_parts().find_map(|id| {
        let (entry, mut parameters) = (program.entry(id), program.part_parameters(id).iter());
        let is_used = |name: &&Name| {
            entry.statement.clauses().iter().any(|rule| rule.any_term(|term| term.as_constant() == Some(**name)))
        };
        let (name, value) = parameters.find_map(|name| Some(name).filter(is_used).zip(program.constant_value(*name)))?;
        let message = format!(
            "`{name}` is {value} at every step, because the constant `{name}` replaces this part's parameter. Rename one of them."
        );
        Some(warning(program.place(id), message))
    })
}

/// A constant `t` beside goals whose part calls its parameter otherwise.
fn replaced_query(program: &Program) -> Option<Finding> {
    let (value, name) = (program.schedule()?.only_query.as_ref()?, Name::from("t"));
    let goal = program.goals().iter().find(|id| !program.part_parameters(**id).contains(&name))?;
    let message = format!(
        "Only `query({value})` can ever hold, because the constant `t` replaces the step in clingo's own `query(t)`. Rename it."
    );
    Some(warning(program.place(*goal), message))
}

/// Another driver may begin at step 1, or read `istop` in its own way.
pub fn check(program: &Program) -> impl Iterator<Item = Finding> {
    let checks =
        [unknown_outcome, late_goal, no_step, replaced_query].into_iter().filter(|_| program.includes_the_loop());
    checks.filter_map(|check| check(program)).chain(replaced_parameter(program))
}

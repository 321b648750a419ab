//! Statements that are grounded at another step than their author thinks: a rule that reads an atom before it is
//! defined, a fact that has fallen into a part, and a part that is [never grounded](idle).

use super::idle;
use crate::analysis::finding::{Code, Finding, Severity, Verdict};
use crate::analysis::search::words::spelt;
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Edit, Entry, Kind, Part, Program};
use crate::syntax::{Name, Place, StatementKind, StmtId, Term, Terms};

pub struct PartOrder;

/// A statement that uses the fact's predicate, and is grounded before the fact is.
fn early_reader(program: &Program, id: StmtId, part: &Part) -> Option<StmtId> {
    let is_first = |part: &Part| program.schedule().is_some_and(|schedule| schedule.is_first(part));
    let mut readers = program.entry(id).heads.iter().flat_map(|head| &program.mentions(*head).users).copied();
    let is_early = |reader: &StmtId| {
        let entry = program.entry(*reader);
        !entry.rules().is_empty() && entry.part.as_deref().is_none_or(is_first)
    };
    readers.find(is_early).filter(|_| !is_first(part))
}

/// The part of a fact that has none of that part's parameters, if that looks like an accident.
fn stray_part(program: &Program, id: StmtId) -> Option<&Part> {
    let entry = program.get(id)?;
    let (part, fact) = (entry.part.as_deref()?, entry.statement.rule().filter(|rule| rule.is_fact())?);
    // Where a `#const` replaces the parameter, that has a warning of its own.
    let is_a_parameter = |term: &Term| term.as_constant().is_some_and(|name| part.parameters.contains(&name));
    let has_parameter = fact.any_term(is_a_parameter) || !entry.is_stepless();
    let is_suspect = match program.schedule() {
        Some(schedule) => schedule.is_repeated(part),
        None => early_reader(program, id, part).is_some(),
    };
    (is_suspect && !has_parameter && !part.parameters.is_empty()).then_some(part)
}

/// Puts a heading before some statements of a part, and the part's own after them if it goes on.
pub fn under_another_heading(
    program: &Program,
    [first, last]: [StmtId; 2],
    heading: &str,
    part: &Part,
) -> Option<Vec<Edit>> {
    let (source, statement) = (&program.file(first.file)?.source, &program.entry(first).statement);
    let start = statement.annotations.first().map_or(statement.span, |annotation| annotation.span).at_start();
    let mut edits = vec![Edit::new(first, start, format!("{heading}\n{}", statement.indentation().unwrap_or("")))];
    let following = source.statements_from(source.get(last)?.offset).skip(1);
    let mut rest = following
        .map(|statement| statement.statement)
        .take_while(|statement| !matches!(statement.kind, StatementKind::Part { .. }));
    if rest.any(|statement| !matches!(statement.kind, StatementKind::Blank | StatementKind::Signature(..))) {
        edits.push(Edit::new(last, program.place(last).span.at_end(), format!("\n{}", part.heading())));
    }
    Some(edits)
}

/// Puts a run of facts in `base`.
fn back_to_base(program: &Program, id: StmtId, part: &Part) -> Option<Vec<Edit>> {
    let source = &program.file(id.file)?.source;
    let run = source
        .statements_from(source.get(id)?.offset)
        .take_while(|statement| stray_part(program, statement.id).is_some());
    under_another_heading(program, [id, run.last()?.id], "#program base.", part)
}

/// One finding for each run of such facts, on its first.
fn stray_fact(program: &Program, id: StmtId) -> Option<Finding> {
    let (part, source) = (stray_part(program, id)?, &program.file(id.file)?.source);
    let before = source.get(id)?.offset.checked_sub(1).and_then(|offset| source.statements_from(offset).next());
    if before.is_some_and(|before| stray_part(program, before.id).is_some()) {
        return None;
    }
    let reader = early_reader(program, id, part);
    let effect = match reader {
        Some(reader) => format!("So {} is grounded before it, and does not see it.", program.cite(reader, id.file)),
        None => "So it is stated anew at every step.".into(),
    };
    let heading = part.heading();
    let message = format!(
        "This fact has no `{}`, but stands under `{heading}` with no `#program base.` in between. {effect}",
        part.parameters[0]
    );
    let related = reader.map(|reader| (program.place(reader), "does not see it".to_owned())).into_iter().collect();
    let finding = Finding { related, ..Finding::new(Code::StrayFact, program.place(id), message) };
    Some(finding.with_edit("Put it in `base`", back_to_base(program, id, part)?))
}

fn read_too_early(program: &Program, id: StmtId) -> Option<Finding> {
    let (atom, definers) = program.reads_ahead(id)?;
    if definers.iter().all(|definer| stray_part(program, *definer).is_some()) {
        return None;
    }
    let is_stepless = program.entry(id).part.is_some() && program.entry(id).is_stepless();
    let advice = match (&program.entry(id).part, &program.entry(definers[0]).part) {
        (None, Some(part)) => format!(
            "Put this statement under `{}`, and let it speak of that step.",
            part.heading().trim_end_matches('.')
        ),
        (Some(part), _) if is_stepless && part.parameters.len() == 1 && program.entry(id).kind == Kind::Constraint => {
            format!("If this is the goal, it belongs in `check`, with `query({})`.", part.parameters[0])
        }
        (Some(part), _) if part.parameters.len() == 1 => {
            let step = part.parameters[0];
            format!("Use `{step}-1` and `{step}` instead of `{step}` and `{step}+1`.")
        }
        _ => "Move this statement to the later step, and let it read the earlier one.".into(),
    };
    let when = if is_stepless { "false when this is first grounded" } else { "always false here" };
    let message = format!(
        "`{}` is {when}: {} defines it only at a later step, and clingo never grounds a step again. {advice}",
        spelt(atom),
        program.cite(definers[0], id.file)
    );
    let related = definers.iter().map(|id| (program.place(*id), "defines it later".to_owned())).collect();
    Some(Finding { related, ..Finding::new(Code::ReadTooEarly, Place::new(id, atom.span()), message) })
}

/// A statement of `base` that has `t` in an argument where a part has its step.
fn outside_its_part(program: &Program, id: StmtId) -> Option<Finding> {
    let mut found = None;
    for rule in program.entry(id).rules().iter().filter(|_| program.has_a_loop() && program.entry(id).part.is_none()) {
        rule.atoms(&mut |atom, _| {
            for (position, arg) in atom.args.iter().enumerate() {
                let name = arg.as_constant().filter(|name| !program.is_parameter(*name));
                let part = name.and_then(|name| program.part_with_step_at(atom.pred(), position, name));
                found =
                    found.take().or(name.zip(part).map(|(name, part)| in_base(Place::new(id, arg.span()), name, part)));
            }
        });
    }
    found
}

/// `name` is the part's parameter, and stands at `place` in a statement of `base`.
pub fn in_base(place: Place, name: Name, part: &Part) -> Finding {
    let message = format!(
        "`{name}` has no value here: it is the parameter of the part `{}`, and this statement stands in `base`. \
         Put it under `{}`",
        part.name,
        part.heading()
    );
    Finding { severity: Severity::Warning, ..Finding::new(Code::Parameter, place, message) }
}

fn finding(program: &Program, id: StmtId) -> Option<Finding> {
    idle::check(program, id)
        .or_else(|| outside_its_part(program, id))
        .or_else(|| stray_fact(program, id))
        .or_else(|| read_too_early(program, id))
}

impl Engine for PartOrder {
    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.in_parts().next().is_some()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let program = context.program.written();
        let is_a_heading = |entry: &Entry| matches!(entry.statement.kind, StatementKind::Part { .. });
        let ids = program.entries().filter(|(_, entry)| {
            entry.part.is_some() || entry.kind != Kind::Fact && !entry.rules().is_empty() || is_a_heading(entry)
        });
        Verdict::Misplaced(ids.map(|(id, _)| id).filter(|id| finding(program, *id).is_some()).collect())
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Verdict::Misplaced(ids) = verdict else { return Vec::new() };
        ids.iter().filter_map(|id| finding(reporter.program.written(), *id)).collect()
    }
}

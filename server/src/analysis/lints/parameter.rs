//! `parameter`: a constant that is used as a number and has no value. A `#const` is advised only where it would hide nothing.

use crate::analysis::engines::steps::in_base;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::program::{Edit, Part, Program};
use crate::syntax::{Name, Place, Rule, Span, StmtId, Term, TermKind, Terms, joined};

/// The letters of `a..e`, but not of `a..b` or `m..n`, which are likely numbers that `-c` gives.
fn letters(program: &Program, term: &Term) -> Option<Vec<Name>> {
    let TermKind::Interval(ends) = &term.kind else { return None };
    let [low, high] = ends.each_ref().map(|end| end.as_constant().filter(|name| program.is_parameter(*name)));
    let ("a", &[last @ b'c'..=b'z']) = (low?.as_str(), high?.as_str().as_bytes()) else { return None };
    Some((b'a'..=last).map(|letter| Name::from(&char::from(letter).to_string())).collect())
}

/// The statement's first interval of letters that has this one.
fn interval_of_letters(program: &Program, id: StmtId, name: Name) -> Option<(Span, Vec<Name>)> {
    let mut found = None;
    for rule in program.entry(id).statement.clauses() {
        rule.subterms(&mut |term| {
            let own = || Some((term.span(), letters(program, term).filter(|all| all.contains(&name))?));
            found = found.take().or_else(own);
        });
    }
    found
}

fn range_of_letters(program: &Program, id: StmtId, span: Span, letters: &[Name]) -> Finding {
    let statement = &program.entry(id).statement;
    let (before, after) = (&statement.text[..span.start as usize], &statement.text[span.end as usize..]);
    let list = joined(letters, ";").to_string();
    let list = if before.ends_with('(') && after.starts_with(')') { list } else { format!("({list})") };
    let message = format!(
        "`{}` is undefined, so clingo drops it: an interval is of numbers, and letters must be listed.",
        statement.source(span)
    );
    Finding::new(Code::UndefinedOperation, Place::new(id, span), message)
        .with_edit(format!("Write `{list}`"), vec![Edit::new(id, span, list)])
}

/// The statement's own part, if the name seems to be meant for that part's parameter.
fn mistaken_part(program: &Program, id: StmtId, name: Name) -> Option<&Part> {
    let entry = program.entry(id);
    let part = entry.part.as_deref().filter(|part| part.parameters.len() == 1)?;
    let has_its_own = |rule: &Rule| rule.any_term(|term| term.as_constant() == Some(part.parameters[0]));
    (program.names_a_step(name) && !entry.statement.clauses().iter().any(has_its_own)).then_some(part)
}

fn wrong_parameter(program: &Program, place: Place, name: Name, part: &Part) -> Finding {
    let (own, mut edits) = (part.parameters[0], Vec::new());
    for rule in program.entry(place.stmt).statement.clauses() {
        rule.subterms(&mut |term| {
            edits.extend((term.as_constant() == Some(name)).then(|| Edit::new(place.stmt, term.span(), own.as_str())));
        });
    }
    edits.dedup();
    let message = format!("`{name}` has no value here: the parameter of the part `{}` is `{own}`.", part.name);
    Finding { severity: Severity::Warning, ..Finding::new(Code::Parameter, place, message) }
        .with_edit(format!("Write `{own}`"), edits)
}

fn without_a_value(program: &Program, place: Place, name: Name) -> Finding {
    let message = format!(
        "`{name}` is used as a number and has no value, so what depends on it is not checked. \
         Give it one with `#const`, or under `[constants]` in aspguard.toml."
    );
    let statement = &program.entry(place.stmt).statement;
    let first = statement.annotations.first().map_or(statement.span, |annotation| annotation.span.min(statement.span));
    let definition = format!("#const {name} = 1.\n{}", statement.indentation().unwrap_or(""));
    Finding::new(Code::Parameter, place, message).with_edit(
        format!("Add `#const {name} = 1.`, which `-c` can override"),
        vec![Edit::new(place.stmt, first.at_start(), definition)],
    )
}

fn finding(program: &Program, id: StmtId, name: Name) -> Option<Finding> {
    let entry = program.entry(id);
    let span = entry.parameters.iter().find(|(own, _)| *own == name).map_or(entry.statement.span, |(_, span)| *span);
    let place = Place::new(id, span);
    if let Some((span, letters)) = interval_of_letters(program, id, name) {
        return (name == letters[0]).then(|| range_of_letters(program, id, span, &letters));
    }
    if let Some(part) = mistaken_part(program, id, name) {
        return Some(wrong_parameter(program, place, name, part));
    }
    Some(match program.part_with(name).filter(|_| entry.part.is_none() && program.has_a_loop()) {
        Some(part) => in_base(place, name, part),
        None => without_a_value(program, place, name),
    })
}

/// A parameter is reported where it is first used, and a slip wherever it is made.
pub fn check(program: &Program, found: &mut Vec<Finding>) {
    for (name, users) in program.parameters() {
        let Some(first) = users.iter().copied().min_by_key(|id| program.order(*id)) else { continue };
        let Some(own) = finding(program, first, name) else { continue };
        if own.severity == Severity::Warning {
            let others = users.iter().filter(|id| **id != first).filter_map(|id| finding(program, *id, name));
            found.extend(others.filter(|other| other.severity == Severity::Warning));
        }
        found.push(own);
    }
}

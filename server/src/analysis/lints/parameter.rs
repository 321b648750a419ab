//! `parameter`: a constant that is used as a number and has no value. A `#const` is advised only where it would hide nothing.

use super::computed_names;
use crate::analysis::engines::steps::in_base;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::fixing::define_constant;
use crate::analysis::search::words::{SHORTEST_NAME, is_one_slip};
use crate::program::{Edit, Part, Program};
use crate::syntax::{Head, Name, Place, Rule, StmtId, Terms};

/// The statement's own part, if the name seems to be meant for that part's parameter.
fn mistaken_part(program: &Program, id: StmtId, name: Name) -> Option<&Part> {
    let entry = program.entry(id);
    let part = entry.part.as_deref().filter(|part| part.parameters.len() == 1)?;
    let has_its_own = |rule: &Rule| rule.any_term(|term| term.as_constant() == Some(part.parameters[0]));
    (program.names_a_step(name) && !entry.statement.clauses().iter().any(has_its_own)).then_some(part)
}

/// A warning, with the fix that writes `meant` for each `name` of the statement.
fn slip(program: &Program, finding: Finding, name: Name, meant: &str) -> Finding {
    let id = finding.place.stmt;
    let spans = program.entry(id).statement.spans_of(|term| term.as_constant() == Some(name));
    let edits = spans.into_iter().map(|span| Edit::new(id, span, meant)).collect();
    Finding { severity: Severity::Warning, ..finding }.with_edit(format!("Write `{meant}`"), edits)
}

/// The `#const` that the name is a misspelling of. Names that differ in one letter or number, as `max_x` and `max_y` do,
/// are two parameters.
fn misspelt_constant(program: &Program, name: Name) -> Option<Name> {
    let stem = |name: &'static str| name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_a_sibling =
        |other: &Name| strsim::hamming(other, &name) == Ok(1) || stem(other.as_str()) == stem(name.as_str());
    let is_near = |other: &Name| {
        other.eq_ignore_ascii_case(&name) && other.len() >= SHORTEST_NAME
            || is_one_slip(other, &name) && !is_a_sibling(other)
    };
    program.constant_names().filter(is_near).min()
}

/// The variable that has the name with a capital, if it is of no other use in its rule.
fn idle_variable(program: &Program, id: StmtId, name: Name) -> Option<Name> {
    let [rule] = program.entry(id).statement.clauses() else { return None };
    let is_it = |other: &Name| other.eq_ignore_ascii_case(&name) && rule.occurrences(*other) == 1;
    rule.global_variables().into_iter().find(is_it)
}

fn without_a_value(program: &Program, place: Place, name: Name) -> Finding {
    let message = format!(
        "`{name}` is used as a number and has no value, so what depends on it is not checked. \
         Give it one with `#const`, or under `[constants]` in aspguard.toml."
    );
    let (title, edit) = define_constant(program, place.stmt, name);
    Finding::new(Code::Parameter, place, message).with_edit(title, vec![edit])
}

/// The `&dom` that makes the name a variable of clingcon.
fn domain(program: &Program, name: Name) -> Option<StmtId> {
    let declares = |rule: &Rule| match &rule.head {
        Head::Theory(atom) => atom.name == "dom" && atom.terms.iter().any(|term| term.as_constant() == Some(name)),
        _ => false,
    };
    program.foreign().find(|id| program.entry(*id).rules().iter().any(declares))
}

/// `users` are all statements that take the name for a number.
fn finding(program: &Program, id: StmtId, name: Name, users: &[StmtId]) -> Option<Finding> {
    let entry = program.entry(id);
    let span =
        entry.parameters.iter().find(|(other, _)| *other == name).map_or(entry.statement.span, |(_, span)| *span);
    let place = Place::new(id, span);
    if let Some((first, finding)) = computed_names::finding(program, id, name) {
        return (name == first).then_some(finding);
    }
    if let Some(domain) = domain(program, name) {
        let message = format!(
            "`{name}` is a variable of clingcon ({}), and has a value only inside a theory atom. Here it is just a name. \
             Compare it as in `&sum {{ {name} }} > 3`.",
            program.cite(domain, id.file)
        );
        return Some(Finding::new(Code::Parameter, place, message));
    }
    if let Some(part) = mistaken_part(program, id, name) {
        let own = part.parameters[0];
        let message = format!("`{name}` has no value here: the parameter of the part `{}` is `{own}`.", part.name);
        return Some(slip(program, Finding::new(Code::Parameter, place, message), name, &own));
    }
    if let Some(meant) = misspelt_constant(program, name) {
        let message = format!("`{name}` is used as a number and has no value. Did you mean `{meant}`?");
        return Some(slip(program, Finding::new(Code::Parameter, place, message), name, &meant));
    }
    if let Some(meant) = idle_variable(program, id, name).filter(|_| users.len() == 1) {
        let message = format!("`{name}` is a constant that has no value, and not the variable `{meant}`.");
        return Some(slip(program, Finding::new(Code::LowercaseVariable, place, message), name, &meant));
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
        let Some(own) = finding(program, first, name, users) else { continue };
        if own.severity == Severity::Warning {
            let others = users.iter().filter(|id| **id != first).filter_map(|id| finding(program, *id, name, users));
            found.extend(others.filter(|other| other.severity == Severity::Warning));
        }
        found.push(own);
    }
}

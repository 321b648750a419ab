//! One warning for each root that looks like a slip, with the edit that mends it.

use crate::analysis::finding::{Code, DeadEnds, Finding, Root, RootKind, Severity};
use crate::analysis::search::examples::shown;
use crate::analysis::search::fixing::{annotate, define_constant, prepend};
use crate::analysis::search::roots::meant::{self, StandIn};
use crate::analysis::search::roots::words::because;
use crate::analysis::search::words::{MOST_RELATED, uncapitalised};
use crate::program::{Edit, Kind, Program};
use crate::syntax::{Name, Place, Pred, Rule, StmtId, joined};

/// What several dead statements have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Predicate(Pred),
    Constant(Name),
}

fn key(program: &Program, root: &Root) -> Key {
    match root.kind {
        RootKind::NoValue(name, _) => Key::Constant(name),
        _ => Key::Predicate(program.traits(root.atom.pred()).component),
    }
}

/// "The guess on line 2 is never made", for a reader at the statement `here`. Without a victim, nothing is shown.
fn effect(program: &Program, victim: Option<StmtId>, here: StmtId) -> String {
    let Some(victim) = victim else { return "The answer is empty".into() };
    let (noun, fate) = match program.entry(victim) {
        entry if entry.is_guess() => ("guess", "is never made"),
        entry if entry.kind == Kind::Constraint => ("constraint", "never applies"),
        _ => ("objective", "counts nothing"),
    };
    match victim == here {
        true => format!("This {noun} {fate}"),
        false => format!("The {noun} on {} {fate}", program.cite(victim, here.file)),
    }
}

/// The warning on a constant that has no value. `effect` is a sentence to follow a space, or empty.
pub fn no_value(program: &Program, name: Name, id: StmtId, effect: &str) -> Finding {
    let (statement, meant) = (&program.entry(id).statement, meant::unused_constant(program, name));
    let span = statement.spans_of(|term| term.as_constant() == Some(name)).first().copied().unwrap_or(statement.span);
    let advice = match meant {
        Some(meant) => format!("Did you mean `{meant}`, which nothing uses?"),
        None => format!("Give it one with `#const {name} = ...`, or with `-c`."),
    };
    let message = format!("The constant `{name}` has no value.{effect} {advice}");
    let mut finding =
        Finding { severity: Severity::Warning, ..Finding::new(Code::Parameter, Place::new(id, span), message) };
    if let Some(meant) = meant {
        let mut edits = Vec::new();
        for user in program.select(|entry| entry.parameters.iter().any(|(other, _)| *other == name)) {
            let spans = program.entry(user).statement.spans_of(|term| term.as_constant() == Some(name));
            edits.extend(spans.into_iter().map(|span| Edit::new(user, span, meant.as_str())));
        }
        finding = finding.with_edit(format!("Write `{meant}` for `{name}`"), edits);
        finding.related.extend(program.constant_definition(meant).map(|id| (program.place(id), "defines it".into())));
    }
    let (title, edit) = define_constant(program, id, name);
    finding.with_edit(title, vec![edit])
}

/// Writes another name in each atom of the predicate.
fn renaming(program: &Program, pred: Pred, name: Name) -> Vec<Edit> {
    let mentions = program.mentions(pred);
    let mut edits = Vec::new();
    for id in program.in_order(mentions.users.iter().chain(&mentions.rules).copied()) {
        let statement = &program.entry(id).statement;
        let atoms = statement.clauses().iter().flat_map(Rule::all_atoms).filter(|atom| atom.pred() == pred);
        let signatures = statement.signatures().filter(|signature| signature.pred == pred);
        let mut spans: Vec<_> =
            atoms.map(|atom| atom.name_loc.0).chain(signatures.map(|signature| signature.name_loc.0)).collect();
        spans.sort_unstable();
        spans.dedup();
        edits.extend(spans.into_iter().map(|span| Edit::new(id, span, name.as_str())));
    }
    edits
}

fn no_atoms(program: &Program, root: &Root, victim: Option<StmtId>, stand_in: Option<StandIn>) -> Option<Finding> {
    let pred = root.atom.pred();
    let (code, id) = match root.kind {
        RootKind::NoStart(rule) => (Code::NeverApplies, rule),
        _ => (Code::UndefinedPredicate, root.path.last().map(|(_, rule)| *rule).or(victim)?),
    };
    let statement = &program.entry(id).statement;
    let mut read = statement.clauses().iter().flat_map(Rule::read_atoms);
    let span = read.find(|atom| atom.preds().any(|other| other == pred)).map_or(statement.span, |atom| atom.span());
    let message = because(program, &effect(program, victim, id), root, id.file);
    let mut finding = Finding { severity: Severity::Warning, ..Finding::new(code, Place::new(id, span), message) };

    if let Some(StandIn { pred: meant, .. }) = stand_in {
        let definer = program.mentions(meant).definers().next();
        finding.related.extend(definer.map(|definer| (program.place(definer), format!("nothing reads `{meant}`"))));
        if meant.arity == pred.arity {
            finding = finding
                .with_edit(format!("Write `{}` for `{}`", meant.name, pred.name), renaming(program, pred, meant.name));
        }
    }
    let rules = if code == Code::UndefinedPredicate { meant::domain_rules(program, pred) } else { Vec::new() };
    if !rules.is_empty() {
        let title = format!("Derive `{}` from the data: add `{}`", pred.name, joined(&rules, " "));
        finding = finding.with_edit(title, vec![prepend(program, id, &rules)]);
    }
    let declaration = annotate(id, statement, &format!("input {}", pred.unsigned()));
    Some(finding.with_edit(format!("Declare `{}` an input that may have no facts", pred.unsigned()), vec![declaration]))
}

/// `victims` are the statements that the root kills. It is a slip if the answer is empty, or something else would fit.
fn finding(program: &Program, root: &Root, victims: &[StmtId], is_answer_empty: bool) -> Option<Finding> {
    // A guess that is never made is why the constraints on it do nothing.
    let victim = victims.iter().find(|id| program.entry(**id).is_guess()).or(victims.first()).copied();
    let empties_the_answer = is_answer_empty && victim.is_none_or(|id| program.entry(id).is_guess());
    let mut finding = if let RootKind::NoValue(name, id) = root.kind {
        let has_a_stand_in = program.has_instance() && meant::unused_constant(program, name).is_some();
        let effect = format!(" So {}.", uncapitalised(&effect(program, victim, id)));
        (empties_the_answer || has_a_stand_in).then(|| no_value(program, name, id, &effect))?
    } else {
        let stand_in = meant::stand_in(program, root.atom.pred());
        if !empties_the_answer && !stand_in.is_some_and(|found| found.is_likely) {
            return None;
        }
        no_atoms(program, root, victim, stand_in)?
    };
    let others = victims.iter().filter(|id| **id != finding.place.stmt).take(MOST_RELATED);
    finding.related.extend(others.map(|id| (program.place(*id), "never applies".to_owned())));
    Some(finding)
}

pub fn findings(program: &Program, dead: &DeadEnds) -> Vec<Finding> {
    let mut roots: Vec<(&Root, Vec<StmtId>)> = Vec::new();
    let shown = if dead.is_answer_empty { shown::predicates(program) } else { Vec::new() };
    let unshown = dead.predicates.iter().filter(|(pred, _)| shown.contains(pred)).map(|(_, root)| (None, root));
    for (victim, root) in dead.statements.iter().map(|(id, root)| (Some(*id), root)).chain(unshown) {
        match roots.iter_mut().find(|(known, _)| key(program, known) == key(program, root)) {
            Some((_, victims)) => victims.extend(victim),
            None => roots.push((root, Vec::from_iter(victim))),
        }
    }
    roots.iter().filter_map(|(root, victims)| finding(program, root, victims, dead.is_answer_empty)).collect()
}

//! What the actions of `%@ repair` mean for their constraint, and which ones it can have.

use rustc_hash::FxHashSet;

use crate::analysis::finding::{Code, Finding, Fix, FixKind};
use crate::analysis::search::fixing::annotate;
use crate::program::{Entry, Kind, Program};
use crate::syntax::{Action, Atom, Literal, Loc, Place, Pred, Rule, Sign, StmtId, Term, TermKind, Terms};

/// `node` with the value of each `#const` put in.
pub(super) fn resolved<T: Terms + Clone>(program: &Program, node: &T) -> T {
    let mut node = node.clone();
    node.rewrite(&mut |term| {
        if let Some(value) = term.as_constant().and_then(|name| program.constant_value(name)) {
            *term = value.clone();
        }
    });
    node
}

/// Whether only facts define the predicate.
pub(super) fn is_stored(program: &Program, pred: Pred) -> bool {
    program.deriving(pred).next().is_none()
}

/// The body of a constraint. Nothing is derived from it, so `not not` says no more than a plain atom.
pub(super) fn body(rule: &Rule) -> Vec<Literal> {
    let mut body = rule.violation();
    let doubled = body.iter_mut().filter(|literal| literal.sign == Sign::NotNot && literal.atom().is_some());
    doubled.for_each(|literal| literal.sign = Sign::Plain);
    body
}

/// Whether `specific` is `general` with terms in place of some `_`.
fn fills(general: &[Term], specific: &[Term]) -> bool {
    let fits = |(general, specific): (&Term, &Term)| match (&general.kind, &specific.kind) {
        (TermKind::Anonymous, _) => true,
        (TermKind::Function(name, args), TermKind::Function(other, others)) => name == other && fills(args, others),
        _ => general == specific,
    };
    general.len() == specific.len() && general.iter().zip(specific).all(fits)
}

/// Whether adding or removing the atom makes the literal false.
pub(super) fn undoes(adds: bool, atom: &Atom, literal: &Literal) -> bool {
    match adds {
        true => {
            literal.negated_atom().is_some_and(|other| other.pred() == atom.pred() && fills(&other.args, &atom.args))
        }
        false => literal.positive_atom() == Some(atom),
    }
}

/// The predicates that a constraint reads through a rule, an aggregate or a condition.
pub(super) fn read_indirectly(program: &Program, entry: &Entry) -> FxHashSet<Pred> {
    let (mut open, mut found) = (Vec::new(), FxHashSet::default());
    for literal in entry.rules().iter().flat_map(body) {
        if literal.atom().is_none_or(|atom| !is_stored(program, atom.pred())) {
            literal.atoms(&mut |atom, _| open.push(atom.pred()));
        }
    }
    while let Some(pred) = open.pop() {
        if found.insert(pred) {
            open.extend(program.deriving(pred).flat_map(|(_, rule)| rule.uses.iter().map(|(used, _)| *used)));
        }
    }
    found
}

/// Whether the facts alone decide if the constraint holds.
pub(super) fn is_decided_by_facts(program: &Program, entry: &Entry) -> bool {
    let depends_on = program.depends_on(entry);
    !depends_on.guess && !depends_on.negative_loop
}

pub(super) fn indirect_text(pred: Pred) -> String {
    format!(
        "This constraint reads `{pred}` through a rule, an aggregate or a condition, where a repair cannot follow \
         a change to it. Write the `{}` literals in the body itself.",
        pred.name
    )
}

fn spelt(adds: bool, atom: &Atom) -> String {
    format!("{} {atom}", if adds { "add" } else { "remove" })
}

/// Why the action cannot mend the constraint, if so.
fn fault(program: &Program, id: StmtId, entry: &Entry, action: &Action) -> Option<String> {
    let (atom, written) = (resolved(program, &action.atom), spelt(action.adds, &action.atom));
    let pred = atom.pred();
    if !atom.pool.is_empty() || atom.any_term(|term| matches!(term.kind, TermKind::Pool(_))) {
        return Some(format!("`{written}` has a pool. Write one action for each atom, with `|` between them."));
    }
    if let Some((rule, definer)) = program.deriving(pred).next() {
        let verb = if definer.kind == Kind::External { "declares as external" } else { "derives" };
        let place = program.cite(rule, id.file);
        return Some(format!("`{written}` changes `{pred}`, which {place} {verb}. A repair can only change facts."));
    }
    let undoes_one = |adds| entry.rules().iter().flat_map(body).any(|literal| undoes(adds, &atom, &literal));
    if !undoes_one(action.adds) {
        let needed = format!("{}{}", if action.adds { "not " } else { "" }, action.atom);
        let hint = match undoes_one(!action.adds) {
            true => format!(" Did you mean `{}`?", spelt(!action.adds, &action.atom)),
            false => String::new(),
        };
        return Some(format!("`{written}` undoes no literal of this constraint: its body has no `{needed}`.{hint}"));
    }
    if action.adds && atom.has_anonymous() {
        return Some(format!("`{written}` does not say which fact to add. Put a value in place of `_`."));
    }
    let is_bound = |name: &_| entry.rules().iter().all(|rule| rule.global_variables().contains(name));
    if let Some(name) = atom.variables().into_iter().find(|name| action.adds && !is_bound(name)) {
        return Some(format!("`{written}` does not say which fact to add: the body gives `{name}` no value."));
    }
    if !is_decided_by_facts(program, entry) {
        return Some(format!(
            "`{written}` cannot mend this constraint: it depends on a guess or on a loop through `not`, \
             so the facts alone do not say whether it is violated."
        ));
    }
    read_indirectly(program, entry).contains(&pred).then(|| indirect_text(pred))
}

pub(super) fn is_sound(program: &Program, id: StmtId) -> bool {
    let entry = program.entry(id);
    entry.statement.actions().all(|action| fault(program, id, entry, action).is_none())
}

/// Each action that the constraint could have, as it is written.
pub fn possible_actions(program: &Program, id: StmtId) -> Vec<String> {
    let Some(entry) = program.get(id).filter(|entry| entry.kind == Kind::Constraint) else { return Vec::new() };
    let mut found = Vec::new();
    for literal in entry.statement.clauses().iter().flat_map(body) {
        let Some(atom) = literal.atom() else { continue };
        let action = Action { loc: Loc::default(), adds: literal.sign == Sign::Not, atom: atom.clone() };
        let text = spelt(action.adds, atom);
        if fault(program, id, entry, &action).is_none() && !found.contains(&text) {
            found.push(text);
        }
    }
    found
}

pub fn check_actions(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    for action in entry.statement.actions().filter(|_| entry.kind == Kind::Constraint) {
        let finding = |message| Finding::new(Code::BadRepair, Place::new(id, action.loc.0), message);
        found.extend(fault(program, id, entry, action).map(finding));
    }
}

/// For a constraint that the given facts violate, a fix for each action that it could have.
pub fn annotation_fixes(program: &Program, finding: &Finding) -> Vec<Fix> {
    let (id, statement) = (finding.place.stmt, &program.entry(finding.place.stmt).statement);
    let by_the_data = finding.failures().first().is_some_and(|failure| failure.witness.is_empty())
        && !program.depends_on(program.entry(id)).open;
    if finding.code != Code::ConstraintConflict || !by_the_data || statement.actions().next().is_some() {
        return Vec::new();
    }
    // The annotation does not end the failure by itself, and the facts of a search problem are seldom there to be repaired.
    let is_further = program.guessed().next().is_some();
    let fix = |action| {
        let title = format!("Repair the data instead: add `%@ repair {action}`");
        let edits = vec![annotate(id, statement, &format!("repair {action}"))];
        Fix { is_further, ..Fix::new(title, FixKind::RepairData, edits) }
    };
    possible_actions(program, id).into_iter().map(fix).collect()
}

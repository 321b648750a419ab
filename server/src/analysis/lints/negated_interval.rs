//! `negated-interval`: clingo copies a rule for each value of an interval or pool, so under `not` it means "not all".

use crate::analysis::finding::{Code, Finding, Severity};
use crate::program::{Edit, Entry, Kind, Program};
use crate::syntax::{Atom, Literal, Place, Relation, Role, Rule, StmtId, Term, TermKind, Terms, joined};

/// Whether the term has several values, for all that the text shows.
fn has_several(program: &Program, term: &Term) -> bool {
    match &term.kind {
        TermKind::Interval(ends) => {
            let [low, high] = [&ends[0], &ends[1]].map(|end| program.with_values(end).as_number());
            low.zip(high).is_none_or(|(low, high)| low < high)
        }
        kind => matches!(kind, TermKind::Pool(_)),
    }
}

/// `not X = 2..3` and `X != (a;b)`.
fn comparison(program: &Program, id: StmtId, literal: &Literal) -> Option<Finding> {
    let [(left, Relation::NotEqual, right)] = literal.implied_comparisons()[..] else { return None };
    let (one, several) = if has_several(program, left) { (right, left) } else { (left, right) };
    if !has_several(program, several) || one.any_term(|term| has_several(program, term)) {
        return None;
    }
    let meant = match &several.kind {
        TermKind::Interval(ends) => format!("not {} <= {one} <= {}", ends[0], ends[1]),
        _ => joined(several.children().iter().map(|value| format!("{one} != {value}")), ", ").to_string(),
    };
    let message =
        format!("This always holds: it is true if some value of `{several}` differs from `{one}`, and one does.");
    let finding = Finding::new(Code::NegatedInterval, Place::new(id, literal.span()), message);
    let is_plain = !several.children().iter().any(|value| has_several(program, value));
    Some(match is_plain {
        true => finding.with_edit(format!("Write `{meant}`"), vec![Edit::new(id, literal.span(), meant)]),
        false => finding,
    })
}

/// Whether the rule only marks what a constraint forbids. There, "not all" is how one demands all.
fn forbids(program: &Program, entry: &Entry) -> bool {
    let is_forbidden_by = |user: &StmtId| {
        let user = program.entry(*user);
        let reads_it_plainly =
            user.uses.iter().all(|(pred, role)| !entry.heads.contains(pred) || *role == Role::Positive);
        user.kind == Kind::Constraint && reads_it_plainly || user.kind == Kind::Other && !user.statement.is_show()
    };
    entry.kind != Kind::Rule || entry.heads.iter().any(|head| program.mentions(*head).users.iter().any(is_forbidden_by))
}

/// `not busy(2..3)` in the body of a rule.
fn atom(program: &Program, id: StmtId, literal: &Literal, atom: &Atom) -> Option<Finding> {
    if atom.pool.is_empty() && !atom.any_term(|term| has_several(program, term)) {
        return None;
    }
    let message = format!("This holds as soon as one atom of `{atom}` is false, even if the others are true.");
    let meant = format!("{{ {atom} }} = 0");
    let mut finding = Finding::new(Code::NegatedInterval, Place::new(id, literal.span()), message);
    // Those who write a pool here mostly know that it copies the rule.
    if !atom.any_term(|term| matches!(term.kind, TermKind::Interval(_))) {
        finding.severity = Severity::Information;
    }
    Some(
        finding
            .with_edit(format!("None of them is meant: write `{meant}`"), vec![Edit::new(id, literal.span(), meant)]),
    )
}

pub fn check(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let text = &entry.statement.text;
    if entry.kind == Kind::Fact || !text.contains("..") && !text.contains(';') {
        return;
    }
    for rule @ Rule { body, .. } in entry.statement.clauses() {
        let conditions = rule.elements().flat_map(|element| &element.condition);
        found.extend(body.iter().chain(conditions).filter_map(|literal| comparison(program, id, literal)));
        let negated = body.iter().filter_map(|literal| atom(program, id, literal, literal.negated_atom()?));
        found.extend(negated.filter(|_| !forbids(program, entry)));
    }
}

//! A rule that is a constraint in effect, as `clash(X,Y) :- ...` is beside `:- clash(_,_).`

use crate::program::{Entry, Kind, Program};
use crate::syntax::{Pred, StmtId, Term, TermKind, Terms};

/// The predicate of which the statement forbids every atom, and nothing else.
fn denied(entry: &Entry) -> Option<Pred> {
    let ([rule], Kind::Constraint) = (entry.rules(), entry.kind) else { return None };
    let [literal] = &rule.body[..] else { return None };
    let atom = literal.positive_atom().filter(|_| rule.violation().len() == 1)?;
    let is_free = |arg: &Term| {
        arg.kind == TermKind::Anonymous || arg.as_variable().is_some_and(|name| atom.occurrences(name) == 1)
    };
    atom.args.iter().all(is_free).then(|| atom.pred())
}

/// The rules whose head the statement denies.
pub fn rules<'a>(program: &'a Program, entry: &Entry) -> impl Iterator<Item = StmtId> + 'a {
    denied(entry).into_iter().flat_map(|pred| program.mentions(pred).rules.iter().copied())
}

/// The constraint that denies the head of a plain rule, wherever the body holds.
pub fn constraint(program: &Program, entry: &Entry) -> Option<StmtId> {
    let ([rule], Kind::Rule) = (entry.rules(), entry.kind) else { return None };
    let head = rule.head_atom().filter(|head| !head.any_term(Term::is_an_operation))?;
    program.mentions(head.pred()).users.iter().copied().find(|id| denied(program.entry(*id)) == Some(head.pred()))
}

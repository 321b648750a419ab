//! Signs that a function term or a tuple is written in another form than its argument holds.
//!
//! An encoding may have a rule for each of several forms, of which one instance has only some. So a form is suspect only
//! if one statement alone reads it, and it is one slip from a form that is there.

use crate::analysis::search::words::is_one_slip;
use crate::program::{Kinds, Program, Values};
use crate::syntax::{Name, Pred, Term, TermKind, Terms};

/// A term that matches nothing, for a slip in its outermost function symbol.
pub struct Misshapen {
    /// The values that it is taken to be meant for.
    pub near: Kinds,
    /// The term that would match those, where that is plain.
    pub meant: Option<Term>,
}

/// Whether the name is also that of a predicate which lists some of the values, as `robot` may for those of `robot(R)`.
fn is_a_tag(values: &Values, name: Name, tagged: &Kinds) -> bool {
    let listed = values.of(Pred { name, arity: 1, negative: false }).first();
    listed.is_some_and(|listed| !listed.is_open && listed.overlaps(tagged))
}

/// The function symbol with which all of one set is wrapped around values of the other.
pub fn wrapper(values: &Values, wrapped: &Kinds, bare: &Kinds) -> Option<Name> {
    let shape = wrapped.only_shape()?;
    let [inner] = &shape.args[..] else { return None };
    (inner.overlaps(bare) && is_a_tag(values, shape.name, bare)).then_some(shape.name)
}

fn has_form(kinds: &Kinds, name: Name, arity: usize) -> bool {
    if arity == 0 {
        kinds.constants.may_have(name) || kinds.shape(name, 0).is_some()
    } else {
        kinds.shape(name, arity).is_some()
    }
}

fn has_form_within(kinds: &Kinds, name: Name, arity: usize) -> bool {
    let mut inner = kinds.shapes.iter().flat_map(|shape| &shape.args);
    has_form(kinds, name, arity) || inner.any(|kinds| has_form_within(kinds, name, arity))
}

fn is_written_once(program: &Program, pred: Pred, name: Name, arity: usize) -> bool {
    let has_it =
        |term: &Term| matches!(&term.kind, TermKind::Function(own, args) if (*own, args.len()) == (name, arity));
    let readers = program.mentions(pred).users.iter().map(|id| program.entry(*id).rules());
    readers.filter(|rules| rules.iter().any(|rule| rule.any_term(has_it))).nth(1).is_none()
}

/// The slip between a name and the forms that an argument has.
fn slip_of_name(name: Name, args: &[Term], kinds: &Kinds) -> Option<Misshapen> {
    let only = |shape| Kinds { shapes: vec![shape], ..Kinds::default() };
    if let Some(shape) = kinds.shapes.iter().find(|shape| shape.name == name) {
        return Some(Misshapen { near: only(shape.clone()), meant: None });
    }
    let shape = kinds.shapes.iter().find(|shape| shape.args.len() == args.len() && is_one_slip(&shape.name, &name))?;
    Some(Misshapen { near: only(shape.clone()), meant: Some(Term::function(shape.name, args.to_vec())) })
}

/// The slip of a tuple against the one form that an argument has, or of a function term against its one tuple.
fn slip_of_tuple(name: Name, args: &[Term], kinds: &Kinds) -> Option<Misshapen> {
    let shape = kinds.only_shape().filter(|shape| name.is_empty() || shape.name.is_empty())?;
    let is_as_long = shape.args.len() == args.len();
    let meant = is_as_long.then(|| Term::function(shape.name, args.to_vec()));
    (is_as_long || shape.name == name).then(|| Misshapen { near: kinds.clone(), meant })
}

/// Judges a term that is matched against `kinds`, in an atom of the predicate.
pub fn misshapen(program: &Program, values: &Values, pred: Pred, term: &Term, kinds: &Kinds) -> Option<Misshapen> {
    let TermKind::Function(name, args) = &term.kind else { return None };
    let (name, arity) = (*name, args.len());
    if has_form(kinds, name, arity) {
        return None;
    }
    let slip = if let [inner] = &args[..]
        && is_a_tag(values, name, kinds)
    {
        Misshapen { near: kinds.clone(), meant: Some(inner.clone()) }
    } else if let Some(slip) = slip_of_tuple(name, args, kinds) {
        slip
    } else {
        let is_derived = || values.all().flat_map(|(_, sets)| sets).any(|set| has_form_within(set, name, arity));
        slip_of_name(name, args, kinds).filter(|_| !name.is_empty() && !is_derived())?
    };
    is_written_once(program, pred, name, arity).then_some(slip)
}

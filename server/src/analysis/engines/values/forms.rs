//! Signs that a function term or a tuple is written in another form than its argument holds.
//!
//! An encoding may have a rule for each of several forms, of which one instance has only some. So a form is suspect only
//! if one statement alone reads it, and it is one slip from a form that is there.

use crate::analysis::search::words::is_one_slip;
use crate::program::{Entry, Kinds, Program, Shape, Values};
use crate::syntax::{Name, Pred, Rule, StmtId, Term, TermKind, Terms};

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

/// The slip between a name and the forms that an argument has.
fn slip_of_name(name: Name, args: &[Term], kinds: &Kinds) -> Option<Misshapen> {
    let only = |shape| Kinds { shapes: vec![shape], ..Kinds::default() };
    if let Some(shape) = kinds.shapes.iter().find(|shape| shape.name == name) {
        return Some(Misshapen { near: only(shape.clone()), meant: None });
    }
    let is_numbered = name.ends_with(|c: char| c.is_ascii_digit());
    let is_near = |shape: &&Shape| shape.args.len() == args.len() && is_one_slip(&shape.name, &name) && !is_numbered;
    let shape = kinds.shapes.iter().find(is_near)?;
    Some(Misshapen { near: only(shape.clone()), meant: Some(Term::function(shape.name, args.to_vec())) })
}

/// The slip of a tuple against the one form that an argument has, or of a function term against its one tuple.
fn slip_of_tuple(name: Name, args: &[Term], kinds: &Kinds) -> Option<Misshapen> {
    let shape = kinds.only_shape().filter(|shape| name.is_empty() || shape.name.is_empty())?;
    // `()` ends a list of pairs.
    if args.is_empty() || shape.args.is_empty() {
        return None;
    }
    let is_as_long = shape.args.len() == args.len();
    let meant = is_as_long.then(|| Term::function(shape.name, args.to_vec()));
    (is_as_long || shape.name == name).then(|| Misshapen { near: kinds.clone(), meant })
}

/// A statement that reads a predicate.
pub struct Reader<'a> {
    pub program: &'a Program,
    pub values: &'a Values,
    pub id: StmtId,
    pub pred: Pred,
}

impl Reader<'_> {
    fn others(&self) -> impl Iterator<Item = &Entry> {
        let others = self.program.mentions(self.pred).users.iter().filter(|id| **id != self.id);
        others.map(|id| &**self.program.entry(*id))
    }

    fn is_alone_with(&self, name: Name, arity: usize) -> bool {
        let has_it =
            |term: &Term| matches!(&term.kind, TermKind::Function(own, args) if (*own, args.len()) == (name, arity));
        !self.others().flat_map(Entry::rules).any(|rule| rule.any_term(has_it))
    }

    /// Whether another rule derives the same from the predicate, as where data is accepted in two spellings.
    fn has_an_alternative(&self) -> bool {
        let heads = &self.program.entry(self.id).heads;
        !heads.is_empty() && self.others().any(|other| other.heads == *heads)
    }

    /// Whether another rule has the very same head, as one has that reads the same function with another arity.
    fn has_a_twin(&self) -> bool {
        let heads = |entry: &'_ Entry| entry.rules().iter().filter_map(Rule::head_atom).cloned().collect::<Vec<_>>();
        let own = heads(self.program.entry(self.id));
        self.others().flat_map(heads).any(|head| own.contains(&head))
    }

    fn slip_of_spelling(&self, name: Name, args: &[Term], kinds: &Kinds) -> Option<Misshapen> {
        let slip = match args {
            [inner] if is_a_tag(self.values, name, kinds) => {
                Misshapen { near: kinds.clone(), meant: Some(inner.clone()) }
            }
            _ => slip_of_tuple(name, args, kinds)?,
        };
        (!self.has_an_alternative()).then_some(slip)
    }

    /// Judges a term of the statement that is matched against `kinds`.
    pub fn misshapen(&self, term: &Term, kinds: &Kinds) -> Option<Misshapen> {
        let TermKind::Function(name, args) = &term.kind else { return None };
        let (name, arity) = (*name, args.len());
        if has_form(kinds, name, arity) {
            return None;
        }
        let is_derived = || self.values.all().flat_map(|(_, sets)| sets).any(|set| has_form_within(set, name, arity));
        let of_name =
            || slip_of_name(name, args, kinds).filter(|_| !name.is_empty() && !is_derived() && !self.has_a_twin());
        self.slip_of_spelling(name, args, kinds).or_else(of_name).filter(|_| self.is_alone_with(name, arity))
    }
}

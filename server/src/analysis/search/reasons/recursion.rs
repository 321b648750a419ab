//! Where a recursion would have to start for an atom to hold.

use crate::program::Program;
use crate::syntax::{Atom, Literal, Pred, Rule, StmtId, TermKind};

/// The atoms of the recursion of `pred` that a body needs.
pub fn earlier_atoms<'a>(program: &'a Program, pred: Pred, body: &'a [Literal]) -> impl Iterator<Item = &'a Atom> {
    let component = program.traits(pred).component;
    body.iter()
        .filter_map(Literal::positive_atom)
        .filter(move |atom| program.traits(atom.pred()).component == component)
}

/// The first recursive rule for the atom, and the atom with `_` for each argument that the recursion changes.
///
/// `at(R,P+1,T) :- at(R,P,T-1)` hands on its `R`, so `at(r1,3,4)` needs some `at(r1,_,_)` to start from.
pub fn start_of(program: &Program, atom: &Atom) -> Option<(StmtId, Atom)> {
    let (pred, mut start, mut first) = (atom.pred(), atom.clone(), None);
    for (id, entry) in program.deriving(pred) {
        for rule in entry.rules() {
            for earlier in earlier_atoms(program, pred, &rule.body) {
                if earlier.pred() != pred {
                    return None;
                }
                first.get_or_insert(id);
                blank_what_changes(&mut start, rule, earlier);
            }
        }
    }
    Some((first?, start))
}

fn blank_what_changes(start: &mut Atom, rule: &Rule, earlier: &Atom) {
    for head in rule.head_atoms().into_iter().filter(|head| head.pred() == earlier.pred()) {
        for (position, argument) in start.args.iter_mut().enumerate() {
            if head.args[position] != earlier.args[position] || argument.value().is_none() {
                *argument = TermKind::Anonymous.into();
            }
        }
    }
}

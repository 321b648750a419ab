//! Whether a rule stays the same when some of its variables change places.

use rustc_hash::FxHashMap;

use crate::syntax::{Atom, BinaryOp, Literal, Name, Term, TermKind, Terms, UnaryOp};

/// The same literal for `X != Y` as for `Y != X`, and for `|X-Y|` as for `|Y-X|`.
fn normalised(literal: &Literal) -> String {
    let mut literal = literal.clone();
    literal.rewrite(&mut |term| {
        if let TermKind::Unary(UnaryOp::Absolute, operand) = &mut term.kind
            && matches!(operand.kind, TermKind::Binary(BinaryOp::Subtract, _))
        {
            operand.children_mut().sort_by_key(ToString::to_string);
        }
    });
    match literal.implied_comparisons()[..] {
        [(left, relation, right)] => {
            format!("{left}{relation}{right}").min(format!("{right}{}{left}", relation.mirrored()))
        }
        _ => literal.to_string(),
    }
}

/// Pairs of variables that change places.
pub struct Swap(FxHashMap<Name, Name>);

/// The variables in which two atoms differ. `None` if they differ in anything else.
pub fn differences(first: &Atom, second: &Atom) -> Option<Vec<(Name, Name)>> {
    let differing = first.args.iter().zip(&second.args).filter(|(this, other)| this != other);
    differing.map(|(this, other)| this.as_variable().zip(other.as_variable())).collect()
}

impl Swap {
    /// `None` if a variable is in two pairs.
    pub fn new(pairs: &[(Name, Name)]) -> Option<Self> {
        let partners: FxHashMap<Name, Name> =
            pairs.iter().flat_map(|(this, other)| [(*this, *other), (*other, *this)]).collect();
        (partners.len() == 2 * pairs.len()).then_some(Self(partners))
    }

    pub fn of<T: Terms + Clone>(&self, node: &T) -> T {
        node.substituted(|name| self.0.get(&name).copied().map(Term::variable))
    }

    /// Whether it has the same literals afterwards, in any order.
    pub fn keeps(&self, body: &[Literal]) -> bool {
        let sorted = |mut literals: Vec<String>| {
            literals.sort();
            literals
        };
        sorted(body.iter().map(|literal| normalised(&self.of(literal))).collect())
            == sorted(body.iter().map(normalised).collect())
    }
}

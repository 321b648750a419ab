//! What a guard decides: which side of the failure then does not hold.

use crate::syntax::{Atom, Literal, Pred, Term, TermKind, Terms};

/// The atoms that give way.
#[derive(Clone, Debug, PartialEq)]
pub struct Loser {
    pub pred: Pred,
    /// `dose(_,high)`, where the failure has other atoms of the predicate too.
    pattern: Option<Atom>,
}

impl Loser {
    pub fn whole(pred: Pred) -> Self {
        Self { pred, pattern: None }
    }

    /// One atom of a body that must not hold.
    pub fn among(atom: &Atom, body: &[Literal]) -> Self {
        let has_a_rival =
            body.iter().filter_map(Literal::atom).any(|other| other.pred() == atom.pred() && other != atom);
        let fixed = |arg: &Term| if arg.is_ground() { arg.clone() } else { TermKind::Anonymous.into() };
        let is_told_apart = has_a_rival && atom.args.iter().any(Terms::is_ground);
        Self {
            pred: atom.pred(),
            pattern: is_told_apart.then(|| atom.pred().atom(atom.args.iter().map(fixed).collect())),
        }
    }

    /// The pattern, or else the predicate's name.
    pub fn atom(&self) -> Atom {
        self.pattern.clone().unwrap_or_else(|| self.pred.atom(Vec::new()))
    }
}

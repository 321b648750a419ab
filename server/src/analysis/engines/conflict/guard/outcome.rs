//! What a guard decides: which side of the failure then does not hold.

use crate::analysis::search::symmetry::{Swap, differences};
use crate::syntax::{Atom, Literal, Pred, Terms};

/// The atoms that give way.
#[derive(Clone, Debug, PartialEq)]
pub struct Loser {
    pub pred: Pred,
    /// As the constraint has it, where that has another atom of the predicate in another role. Where it has two in the
    /// same role, as the rule has it that gives way.
    atom: Option<Atom>,
}

/// The other positive atoms of the predicate in a body, but for those that can change places with this one.
pub fn rivals<'a>(atom: &'a Atom, body: &'a [Literal]) -> impl Iterator<Item = &'a Atom> {
    let is_a_twin = |other: &Atom| {
        let swap = differences(atom, other).and_then(|pairs| Swap::new(&pairs));
        swap.is_some_and(|swap| swap.keeps(body))
    };
    body.iter().filter_map(Literal::positive_atom).filter(move |other| other.pred() == atom.pred() && !is_a_twin(other))
}

impl Loser {
    pub fn whole(pred: Pred) -> Self {
        Self { pred, atom: None }
    }

    /// One atom of a body that must not hold.
    pub fn among(atom: &Atom, body: &[Literal]) -> Self {
        Self { pred: atom.pred(), atom: rivals(atom, body).next().map(|_| atom.clone()) }
    }

    /// The same, where the rule with this head gives way. `dose(P,half)` is another outcome than `dose(P,full)`.
    pub fn with_head(self, head: &Atom, body: &[Literal]) -> Self {
        let has_two =
            body.iter().filter_map(Literal::positive_atom).filter(|atom| atom.pred() == self.pred).count() > 1;
        let is_particular = has_two && head.args.iter().any(Terms::is_ground);
        Self { atom: self.atom.or_else(|| is_particular.then(|| head.clone())), ..self }
    }

    /// The atom, or else the predicate's name.
    pub fn shown(&self) -> Atom {
        self.atom.clone().unwrap_or_else(|| self.pred.atom(Vec::new()))
    }
}

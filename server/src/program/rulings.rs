//! What layers can override: the rules with one literal for a head.

use super::{Entry, Kind, Opaque, Program};
use crate::syntax::{Atom, FileId, Literal, Pred, Rule, StmtId};

/// A predicate in a head, and whether `not` stands before it.
pub type Stance = (Pred, bool);

/// A rule with one literal for a head, which has a variable for each interval.
#[derive(Clone)]
pub struct Ruling {
    pub stmt: StmtId,
    pub layer: FileId,
    pub atom: Atom,
    /// The head is `not atom`.
    pub denies: bool,
    pub body: Vec<Literal>,
}

impl Ruling {
    pub fn stance(&self) -> Stance {
        (self.atom.pred(), self.denies)
    }
}

impl Entry {
    /// The rules that make a ruling, each with its stance.
    pub fn ruling_rules(&self) -> impl Iterator<Item = (&Rule, Stance)> {
        let counts = !self.in_instance
            && matches!(self.kind, Kind::Fact | Kind::Rule | Kind::Constraint)
            && !matches!(self.opaque, Some(Opaque::Broken | Opaque::TooLarge));
        let rules = self.rules().iter().filter(move |_| counts);
        rules.filter_map(|rule| rule.ruling().map(|(atom, denies)| (rule, (atom.pred(), denies))))
    }
}

impl Program {
    pub fn rulings(&self, stmt: StmtId) -> impl Iterator<Item = Ruling> + '_ {
        let layer = self.layout().layer_of(stmt.file);
        self.entry(stmt).ruling_rules().filter_map(move |(rule, _)| {
            let named = rule.with_named_intervals();
            let (atom, denies) = named.ruling()?;
            Some(Ruling { stmt, layer, atom: atom.clone(), denies, body: named.body })
        })
    }
}

//! Claims about a few individuals, and what can be read off them.

use super::arithmetic::is_contradictory;
use super::assertion::{Assertion, Link, all_match};
use super::budget::Budget;
use super::overflow::Overflow;
use crate::analysis::finding::Condition;
use crate::syntax::{Atom, Pred, StmtId, Term, TermKind};

/// Why something is known: literals as they are written, and the statements that were applied to them.
#[derive(Clone, Default)]
pub struct Grounds {
    pub conditions: Vec<Condition>,
    pub rules: Vec<StmtId>,
}

impl Grounds {
    pub fn of_rule(id: StmtId) -> Self {
        Self { conditions: Vec::new(), rules: vec![id] }
    }

    pub fn with(&self, more: &Self) -> Self {
        let mut all = self.clone();
        all.conditions.extend(more.conditions.iter().filter(|condition| !self.conditions.contains(condition)).cloned());
        all.rules.extend(more.rules.iter().filter(|id| !self.rules.contains(id)));
        all
    }
}

pub struct Knowledge<'a> {
    pub assertions: Vec<(Assertion, Grounds)>,
    pub overflow: &'a Overflow,
    pub budget: &'a Budget,
}

fn covers(general: &Atom, special: &Atom) -> bool {
    general.pred() == special.pred() && all_match(&general.args, &special.args, &mut Default::default())
}

impl Knowledge<'_> {
    /// Whether the term is a part of what is known, and so is defined. What lies within an aggregate need not be.
    pub fn mentions(&self, term: &Term) -> bool {
        self.has_part(&|other| other == term)
    }

    fn has_part(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        fn within(term: &Term, test: &dyn Fn(&Term) -> bool) -> bool {
            test(term)
                || !matches!(term.kind, TermKind::External(..)) && term.children().iter().any(|part| within(part, test))
        }
        self.assertions.iter().any(|(assertion, _)| assertion.terms().iter().any(|term| within(term, test)))
    }

    pub fn is_a_number(&self, term: &Term) -> bool {
        let computes_with_it =
            |other: &Term| matches!(other.kind, TermKind::Binary(..)) && other.children().contains(term);
        matches!(term.kind, TermKind::Number(_) | TermKind::Binary(..)) || self.has_part(&computes_with_it)
    }

    /// The grounds of the fewest comparisons that contradict one another, or this one.
    fn refutes(&self, link: Option<&Link>) -> Option<Grounds> {
        let comparisons = self.assertions.iter().filter_map(|(assertion, grounds)| match assertion {
            Assertion::Compares(link) => Some((link, grounds)),
            _ => None,
        });
        let mut needed: Vec<(&Link, &Grounds)> = comparisons.collect();
        let is_enough = |some: &[(&Link, &Grounds)]| {
            let links: Vec<&Link> = some.iter().map(|(own, _)| *own).chain(link).collect();
            is_contradictory(&links, self.overflow, self.budget)
        };
        is_enough(&needed).then_some(())?;
        for position in (0..needed.len()).rev() {
            let dropped = needed.remove(position);
            if !is_enough(&needed) {
                needed.insert(position, dropped);
            }
        }
        Some(needed.into_iter().fold(Grounds::default(), |all, (_, grounds)| all.with(grounds)))
    }

    pub fn entails(&self, assertion: &Assertion) -> Option<Grounds> {
        if let Assertion::Compares((left, relation, right)) = assertion {
            return self.refutes(Some(&(left.clone(), relation.negated(), right.clone())));
        }
        let gives_it = |known: &Assertion| match (known, assertion) {
            (Assertion::Holds(special), Assertion::Holds(general))
            | (Assertion::Fails(general), Assertion::Fails(special)) => covers(general, special),
            _ => false,
        };
        self.assertions.iter().find(|(known, _)| gives_it(known)).map(|(_, grounds)| grounds.clone())
    }

    /// Why the assertions cannot all hold. An atom of `asked` with its strong negation is what is in question, and no reason.
    pub fn contradiction(&self, asked: Option<Pred>) -> Option<Grounds> {
        let clash = |(assertion, grounds): &(Assertion, Grounds)| {
            let opposite = match assertion {
                Assertion::Fails(atom) => atom.clone(),
                Assertion::Holds(atom) if Some(atom.pred().unsigned()) != asked => atom.opposite(),
                _ => return None,
            };
            Some(self.entails(&Assertion::Holds(opposite))?.with(grounds))
        };
        self.assertions.iter().find_map(clash).or_else(|| self.refutes(None))
    }
}

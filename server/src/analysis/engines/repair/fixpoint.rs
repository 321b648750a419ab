//! The approximator of Bogaerts and Cruz-Filipe (Definition 6.3), and its two polynomial fixpoints.

use super::group::{Clause, Ground};

/// Kleene's truth values, in the order of truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    False,
    Unknown,
    True,
}

use Truth::{False, True, Unknown};

impl Truth {
    fn is(self, wanted: bool) -> Self {
        match (self, wanted) {
            (True, false) => False,
            (False, false) => True,
            _ => self,
        }
    }
}

/// Whether the literals other than that of the change `except` hold.
pub(super) fn holds(clause: &Clause, update: &[Truth], except: Option<usize>) -> Truth {
    let others = clause.literals.iter().filter(|(change, _)| Some(*change) != except);
    others.map(|(change, made)| update[*change].is(*made)).min().unwrap_or(True)
}

pub(super) struct Approximator<'a> {
    /// For each change, the clauses with a literal about it.
    mentions: Vec<Vec<&'a Clause>>,
}

impl<'a> Approximator<'a> {
    pub fn new(group: &'a Ground) -> Self {
        let mut mentions = vec![Vec::new(); group.changes.len()];
        for clause in group.clauses() {
            clause.literals.iter().for_each(|(change, _)| mentions[*change].push(clause));
        }
        Self { mentions }
    }

    /// Definition 6.1: the support for making a change, or for taking it back.
    fn support(&self, change: usize, make: bool, update: &[Truth]) -> Truth {
        let asks = |clause: &&&Clause| clause.asks.contains(&change) && clause.calls_for(change) == make;
        self.mentions[change]
            .iter()
            .filter(asks)
            .map(|clause| holds(clause, update, Some(change)))
            .max()
            .unwrap_or(False)
    }

    /// Applies `revise` until nothing changes. It is monotone, so the order does not matter.
    fn close(&self, update: &mut [Truth], revise: impl Fn(usize, &[Truth]) -> Truth) {
        let mut open: std::collections::VecDeque<usize> = (0..update.len()).collect();
        let mut is_open = vec![true; update.len()];
        while let Some(change) = open.pop_front() {
            is_open[change] = false;
            let value = revise(change, update);
            if std::mem::replace(&mut update[change], value) != value {
                let affected = self.mentions[change].iter().flat_map(|clause| &clause.asks);
                open.extend(affected.filter(|other| !std::mem::replace(&mut is_open[**other], true)));
            }
        }
    }

    fn decide(&self, update: &mut [Truth]) {
        self.close(update, |change, update| match update[change] {
            Unknown => match (self.support(change, true, update), self.support(change, false, update)) {
                (True, False) => True,
                (False, True) => False,
                _ => Unknown,
            },
            decided => decided,
        });
    }

    pub fn kripke_kleene(&self) -> Vec<Truth> {
        let mut update = vec![Unknown; self.mentions.len()];
        self.decide(&mut update);
        update
    }

    /// Alternates between applying the approximator and dropping the changes that only support one another.
    pub fn well_founded(&self) -> Vec<Truth> {
        let mut update = self.kripke_kleene();
        loop {
            let mut founded: Vec<Truth> =
                update.iter().map(|value| if *value == True { True } else { False }).collect();
            self.close(&mut founded, |change, founded| match (founded[change], update[change]) {
                (False, Unknown) => self.support(change, true, founded).min(Unknown),
                (value, _) => value,
            });
            if founded == update {
                return update;
            }
            update = founded;
            self.decide(&mut update);
        }
    }
}

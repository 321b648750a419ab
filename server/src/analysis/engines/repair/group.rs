//! Ground active constraints, and their independent groups.
//!
//! An atom has just one action that changes the database, so an update is a set of such changes, and a literal says
//! that a change is made or is not. Nothing after grounding needs to know what is stored.

use crate::analysis::finding::{Call, Change, Violation};
use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use crate::syntax::{GroundAtom, StmtId};

/// A ground constraint in terms of changes, which are named by their position.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Clause {
    /// It is violated where each of these changes is made, or not, as its flag says.
    pub literals: Vec<(usize, bool)>,
    /// The changes that its actions make, or take back if they are made.
    pub asks: Vec<usize>,
}

impl Clause {
    /// Sorts it. `false` if it can never be violated.
    pub fn normalise(&mut self) -> bool {
        self.literals.sort_unstable();
        self.literals.dedup();
        self.asks.sort_unstable();
        self.asks.dedup();
        self.literals.windows(2).all(|pair| pair[0].0 != pair[1].0)
    }

    /// The changes that must be made before it is violated.
    pub fn needs(&self) -> impl Iterator<Item = usize> + '_ {
        self.literals.iter().filter(|(_, made)| *made).map(|(change, _)| *change)
    }

    /// Whether one of its actions makes the change.
    pub fn calls_for(&self, change: usize) -> bool {
        self.asks.contains(&change) && self.literals.binary_search(&(change, false)).is_ok()
    }

    fn renumber(&mut self, new: impl Fn(usize) -> Option<usize>) {
        self.literals = self.literals.iter().filter_map(|(change, made)| Some((new(*change)?, *made))).collect();
        self.asks = self.asks.iter().filter_map(|change| new(*change)).collect();
    }
}

#[derive(Debug)]
pub(super) struct GroundConstraint {
    pub stmt: StmtId,
    pub clause: Clause,
    /// The atoms of stored predicates in its body: plain, and under `not`.
    pub facts: Vec<GroundAtom>,
    pub absent: Vec<GroundAtom>,
}

#[derive(Debug, Default)]
pub(super) struct Ground {
    /// Sorted.
    pub changes: Vec<Change>,
    pub constraints: Vec<GroundConstraint>,
}

impl Ground {
    /// Drops the changes that no action makes, so that they do not tie groups together.
    pub fn keep_what_is_asked(&mut self) {
        let mut is_asked = vec![false; self.changes.len()];
        for clause in self.clauses() {
            clause.asks.iter().filter(|change| clause.calls_for(**change)).for_each(|change| is_asked[*change] = true);
        }
        self.constraints.retain(|constraint| constraint.clause.needs().all(|change| is_asked[change]));
        let mut count = 0;
        let new: Vec<Option<usize>> =
            is_asked.iter().map(|asked| asked.then_some(count).inspect(|_| count += 1)).collect();
        self.constraints.iter_mut().for_each(|constraint| constraint.clause.renumber(|change| new[change]));
        let mut is_asked = is_asked.into_iter();
        self.changes.retain(|_| is_asked.next() == Some(true));
    }

    /// Parts that share no change. Under each semantics, the repairs of the whole are the unions of theirs.
    pub fn split(self) -> Vec<Ground> {
        let mut sets = UnionFind::new(self.changes.len());
        for pair in self.clauses().flat_map(|clause| clause.literals.windows(2)) {
            sets.union(pair[0].0, pair[1].0);
        }
        let (mut groups, mut group_of_root) = (Vec::<Ground>::new(), vec![None; self.changes.len()]);
        let mut places = Vec::new();
        for (index, change) in self.changes.into_iter().enumerate() {
            let group = *group_of_root[sets.find_mut(index)].get_or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Ground::default);
            places.push((group, groups[group].changes.len()));
            groups[group].changes.push(change);
        }
        for mut constraint in self.constraints {
            let group = constraint.clause.literals.first().map(|(change, _)| places[*change].0);
            constraint.clause.renumber(|change| Some(places[change].1));
            match group {
                Some(group) => groups[group].constraints.push(constraint),
                None => groups.push(Ground { changes: Vec::new(), constraints: vec![constraint] }),
            }
        }
        groups
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> + Clone {
        self.constraints.iter().map(|constraint| &constraint.clause)
    }

    pub fn statements(&self) -> Vec<StmtId> {
        BTreeSet::from_iter(self.constraints.iter().map(|constraint| constraint.stmt)).into_iter().collect()
    }

    /// As [`Choice::calls`](crate::analysis::finding::Choice::calls) has them.
    pub fn calls(&self) -> Vec<Call> {
        let mut calls = Vec::new();
        for GroundConstraint { stmt, clause, .. } in &self.constraints {
            for change in clause.asks.iter().filter(|change| clause.calls_for(**change)) {
                let after = clause.needs().map(|needed| self.changes[needed].clone()).collect();
                calls.push(Call { change: self.changes[*change].clone(), stmt: *stmt, after });
            }
        }
        calls.sort_by(|a, b| (&a.change, a.after.len()).cmp(&(&b.change, b.after.len())));
        calls
    }

    /// Each once, however many ways its variables can be matched to the same facts.
    pub fn violations(&self) -> Vec<Violation> {
        let sorted = |atoms: &[GroundAtom]| Vec::from_iter(BTreeSet::from_iter(atoms.iter().cloned()));
        let violated = self.constraints.iter().filter(|constraint| constraint.clause.needs().next().is_none());
        let mut found: Vec<Violation> = violated
            .map(|constraint| Violation {
                stmt: constraint.stmt,
                facts: sorted(&constraint.facts),
                absent: sorted(&constraint.absent),
            })
            .collect();
        found.sort_by(|a, b| (a.stmt, &a.facts, &a.absent).cmp(&(b.stmt, &b.facts, &b.absent)));
        found.dedup();
        found
    }
}

//! The signed dependency graph of predicates, and what each predicate rests on.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::loops::{self, Loops};
use super::{Entry, Kind, Program};
use crate::syntax::{Pred, StmtId, in_parallel};

/// What a predicate or statement depends on, through any depth of rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dependencies {
    /// A choice, a disjunction or an even loop through `not`.
    pub guess: bool,
    /// An input whose facts are not known.
    pub open: bool,
    /// Such an input that has arguments: a table, and not a switch.
    pub data: bool,
    /// A statement that the analysis cannot see through.
    pub opaque: bool,
    /// A statement in a `#program` part.
    pub steps: bool,
    /// A loop through `not`, even or odd, so that an atom may stay undecided.
    pub negative_loop: bool,
    /// The number of statements along the heaviest chain of dependencies: a cheap guess at the size of a slice.
    pub weight: u32,
}

impl Dependencies {
    fn include(&mut self, other: Self) {
        self.guess |= other.guess;
        self.open |= other.open;
        self.data |= other.data;
        self.opaque |= other.opaque;
        self.steps |= other.steps;
        self.negative_loop |= other.negative_loop;
        self.weight = self.weight.max(other.weight);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traits {
    /// The least predicate of the strongly connected component.
    pub component: Pred,
    /// The loops within that component.
    pub loops: Loops,
    pub depends_on: Dependencies,
}

/// The strongly connected components of a graph on `0..nodes`. Each comes after all that it has an edge to.
pub fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, nodes);
    for _ in 0..nodes {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    // Unlike petgraph's Tarjan, this one does not recurse.
    let found = petgraph::algo::kosaraju_scc(&graph);
    found.into_iter().map(|component| component.into_iter().map(NodeIndex::index).collect()).collect()
}

impl Program {
    pub fn traits(&self, pred: Pred) -> Traits {
        self.mentions(pred).traits.unwrap_or_else(|| Traits {
            component: pred,
            loops: Loops::default(),
            depends_on: Dependencies { open: self.is_open(pred), ..Dependencies::default() },
        })
    }

    fn own_dependencies(&self, entry: &Entry) -> Dependencies {
        let (guess, opaque, steps) = (entry.is_guess(), self.opacity(entry).is_some(), entry.part.is_some());
        Dependencies { guess, opaque, steps, ..Dependencies::default() }
    }

    /// What the statement depends on, itself included.
    pub fn depends_on(&self, entry: &Entry) -> Dependencies {
        let mut depends_on = self.own_dependencies(entry);
        entry.uses.iter().for_each(|(pred, _)| depends_on.include(self.traits(*pred).depends_on));
        depends_on
    }

    /// The rules and `#external`s with the predicate in their head.
    pub fn deriving(&self, pred: Pred) -> impl Iterator<Item = (StmtId, &Entry)> {
        let mentions = self.mentions(pred);
        mentions.rules.iter().chain(&mentions.externals).map(|id| (*id, &**self.entry(*id)))
    }

    /// The seeds that the program mentions with every predicate that depends on one, and the constraints over them.
    pub fn dependants(&self, seeds: impl IntoIterator<Item = Pred>) -> (Vec<Pred>, Vec<StmtId>) {
        self.dependants_up_to(usize::MAX, seeds).unwrap_or_default()
    }

    /// The same, unless there are more than `most` predicates.
    pub fn dependants_up_to(
        &self,
        most: usize,
        seeds: impl IntoIterator<Item = Pred>,
    ) -> Option<(Vec<Pred>, Vec<StmtId>)> {
        let mut seen = FxHashSet::default();
        let exists = |pred: &Pred| self.family(pred.name).any(|member| member == *pred);
        let mut preds: Vec<Pred> = seeds.into_iter().filter(|pred| exists(pred) && seen.insert(*pred)).collect();
        let (mut constraints, mut next) = (Vec::new(), 0);
        while let Some(&pred) = preds.get(next) {
            if preds.len() > most {
                return None;
            }
            next += 1;
            for id in &self.mentions(pred).users {
                let entry = self.entry(*id);
                constraints.extend((entry.kind == Kind::Constraint).then_some(id));
                preds.extend(entry.heads.iter().filter(|head| seen.insert(**head)));
            }
        }
        constraints.sort_unstable();
        constraints.dedup();
        Some((preds, constraints))
    }

    /// The predicates that are in one strongly connected component with `pred`, sorted.
    pub fn component(&self, pred: Pred) -> Vec<Pred> {
        let (this, mut seen) = (self.traits(pred).component, FxHashSet::from_iter([pred]));
        let (mut members, mut next) = (vec![pred], 0);
        while let Some(&member) = members.get(next) {
            next += 1;
            let used = self.deriving(member).flat_map(|(_, entry)| &entry.uses).map(|(used, _)| *used);
            members.extend(used.filter(|used| self.traits(*used).component == this && seen.insert(*used)));
        }
        members.sort_unstable();
        members
    }

    /// Works out the traits of `preds`, which hold all their own dependants and so whole components.
    pub(super) fn classify(&mut self, preds: &[Pred]) {
        let number: FxHashMap<Pred, usize> = preds.iter().copied().zip(0..).collect();
        let this = in_parallel(preds, |_, pred, this| {
            let (open, opaque) =
                (self.is_open(*pred), !self.broken_definers(*pred).is_empty() || self.is_temporal(*pred));
            let (mut depends_on, mut successors) =
                (Dependencies { open, data: open && pred.arity > 0, opaque, ..Dependencies::default() }, Vec::new());
            for (_, entry) in self.deriving(*pred) {
                depends_on.include(self.own_dependencies(entry));
                for (used, _) in &entry.uses {
                    match number.get(used) {
                        Some(to) => successors.push(*to),
                        None => depends_on.include(self.traits(*used).depends_on),
                    }
                }
            }
            this.push((depends_on, (successors, self.mentions(*pred).definers().size_hint().0 as u32)));
        });
        let (mut dependencies, (successors, definers)): (Vec<_>, (Vec<_>, Vec<_>)) = this.into_iter().unzip();
        let edges = successors.iter().enumerate().flat_map(|(from, all)| all.iter().map(move |to| (from, *to)));
        for component in components(preds.len(), edges) {
            let (mut depends_on, mut recursive) = (Dependencies::default(), component.len() > 1);
            for member in &component {
                depends_on.include(dependencies[*member]);
                for to in &successors[*member] {
                    depends_on.include(dependencies[*to]);
                    recursive |= to == member;
                }
            }
            let mut members: Vec<Pred> = component.iter().map(|member| preds[*member]).collect();
            members.sort_unstable();
            let loops = if recursive { loops::within(self, &members) } else { Loops::default() };
            depends_on.include(Dependencies {
                guess: loops.even,
                negative_loop: loops.even || loops.odd,
                ..Dependencies::default()
            });
            depends_on.weight += component.iter().map(|member| definers[*member]).sum::<u32>();
            component.iter().for_each(|member| dependencies[*member] = depends_on);
            for member in &members {
                self.index.set_traits(*member, Traits { component: members[0], loops, depends_on });
                if depends_on.guess {
                    self.guessed.insert(*member)
                } else {
                    self.guessed.remove(member)
                };
            }
        }
    }
}

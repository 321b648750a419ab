//! The strongly connected undecided parts of a labelling (Definition 6), on rules and atoms.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::analysis::finding::{Label, Link, Scup};
use crate::analysis::search::reasons::{AppliedRule, Explainer, World};
use crate::program::components;
use crate::syntax::{GroundAtom, Role, StmtId};

/// A shortest odd loop is sought through this many atoms of a part.
const MOST_STARTS: usize = 32;

/// An undecided atom keeps the head of an applied rule undecided.
#[derive(Clone, Copy)]
struct Edge<'a> {
    from: usize,
    to: usize,
    attacks: bool,
    applied_rule: &'a AppliedRule,
    via: usize,
}

pub struct Found<'a> {
    pub atoms: Vec<GroundAtom>,
    /// In the program's order, but that those of the path come first.
    pub rules: Vec<StmtId>,
    path: Vec<Edge<'a>>,
}

impl Found<'_> {
    /// Turns the path so that it begins with the first rule, if that is on it.
    pub fn start_at_first_rule(&mut self) {
        let start = self.path.iter().position(|edge| edge.applied_rule.stmt == self.rules[0]);
        let attack = self.path.iter().position(|edge| edge.attacks);
        let start = start.filter(|start| self.path[*start].attacks).or(attack);
        self.path.rotate_left(start.unwrap_or(0));
    }

    pub fn explained(self, explainer: &mut Explainer) -> Scup {
        let link = |edge: &Edge| {
            Some(Link {
                head: edge.applied_rule.head.clone()?,
                inference: explainer.inference(edge.applied_rule),
                via: edge.via,
            })
        };
        Scup { path: self.path.iter().filter_map(link).collect(), atoms: self.atoms, rules: self.rules }
    }
}

/// A shortest walk from `start` back to it with an odd number of attacks.
fn odd_walk<'a>(start: usize, leaving: &FxHashMap<usize, Vec<Edge<'a>>>) -> Option<Vec<Edge<'a>>> {
    let mut reached_by: FxHashMap<(usize, bool), Edge> = FxHashMap::default();
    let mut open = VecDeque::from([(start, false)]);
    while !reached_by.contains_key(&(start, true)) {
        let (atom, odd) = open.pop_front()?;
        for edge in leaving.get(&atom).into_iter().flatten() {
            let next = (edge.to, odd != edge.attacks);
            if next != (start, false) && !reached_by.contains_key(&next) {
                reached_by.insert(next, *edge);
                open.push_back(next);
            }
        }
    }
    let (mut walk, mut here) = (Vec::new(), (start, true));
    while let Some(edge) = reached_by.get(&here) {
        walk.push(*edge);
        here = (edge.from, here.1 != edge.attacks);
    }
    walk.reverse();
    Some(walk)
}

/// The initial components of the undecided atoms that have an odd loop, in the order of their rules.
pub fn find<'a>(world: &'a World) -> Vec<Found<'a>> {
    let undecided: Vec<&GroundAtom> =
        world.atoms().into_iter().filter(|(_, label)| *label == Label::Undecided).map(|(atom, _)| atom).collect();
    let mut edges = Vec::new();
    for applied_rule in &world.applied {
        let Some(to) = applied_rule.head.as_ref().and_then(|head| undecided.binary_search(&head).ok()) else {
            continue;
        };
        for (via, literal) in applied_rule.body.iter().enumerate() {
            literal.atoms(&mut |atom, role| {
                let sources = world.matching(atom).filter_map(|(ground, _)| undecided.binary_search(&ground).ok());
                edges.extend(sources.map(|from| Edge { from, to, attacks: role == Role::Negated, applied_rule, via }));
            });
        }
    }
    let parts = components(undecided.len(), edges.iter().map(|edge| (edge.from, edge.to)));
    let mut part_of = vec![0; undecided.len()];
    parts.iter().enumerate().for_each(|(part, atoms)| atoms.iter().for_each(|atom| part_of[*atom] = part));
    let mut entering: Vec<Vec<Edge>> = vec![Vec::new(); parts.len()];
    edges.iter().for_each(|edge| entering[part_of[edge.to]].push(*edge));

    let scup = |(mut atoms, edges): (Vec<usize>, Vec<Edge<'a>>)| {
        if edges.iter().any(|edge| part_of[edge.from] != part_of[edge.to]) {
            return None;
        }
        let mut leaving: FxHashMap<usize, Vec<Edge>> = FxHashMap::default();
        edges.iter().for_each(|edge| leaving.entry(edge.from).or_default().push(*edge));
        atoms.sort_unstable();
        let path =
            atoms.iter().take(MOST_STARTS).filter_map(|start| odd_walk(*start, &leaving)).min_by_key(Vec::len)?;
        let on_path: rustc_hash::FxHashSet<StmtId> = path.iter().map(|edge| edge.applied_rule.stmt).collect();
        let mut rules: Vec<StmtId> = edges.iter().map(|edge| edge.applied_rule.stmt).collect();
        rules.sort_by_cached_key(|id| (!on_path.contains(id), world.program.order(*id)));
        rules.dedup();
        Some(Found { atoms: atoms.into_iter().map(|atom| undecided[atom].clone()).collect(), rules, path })
    };
    let mut found: Vec<Found> = parts.into_iter().zip(entering).filter_map(scup).collect();
    found.sort_by(|a, b| (world.program.order(a.rules[0]), &a.atoms).cmp(&(world.program.order(b.rules[0]), &b.atoms)));
    found
}

//! Finds a cycle along which a value grows. Its nodes are arguments of predicates, or of ground atoms.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Change;
use crate::program::components;

pub struct Edge<N> {
    pub from: N,
    pub to: N,
    /// The other places where the same value must be.
    pub needs: Vec<N>,
    pub change: Change,
    /// The position of its [`Link`](super::Link).
    pub link: usize,
}

/// The edges that lie on a cycle, and need only what is on one.
fn lasting<N: Hash + Eq>(mut edges: Vec<&Edge<N>>) -> Vec<&Edge<N>> {
    loop {
        let mut numbers: FxHashMap<&N, usize> = FxHashMap::default();
        for node in edges.iter().flat_map(|edge| [&edge.from, &edge.to]) {
            let next = numbers.len();
            numbers.entry(node).or_insert(next);
        }
        let mut part_of = vec![0; numbers.len()];
        let parts = components(numbers.len(), edges.iter().map(|edge| (numbers[&edge.from], numbers[&edge.to])));
        parts.iter().enumerate().for_each(|(part, members)| members.iter().for_each(|member| part_of[*member] = part));
        let (count, is_inner) =
            (edges.len(), |edge: &Edge<N>| part_of[numbers[&edge.from]] == part_of[numbers[&edge.to]]);
        let mut kept: Vec<&Edge<N>> = edges.iter().copied().filter(|edge| is_inner(edge)).collect();
        let fed: FxHashSet<&N> = kept.iter().map(|edge| &edge.to).collect();
        kept.retain(|edge| edge.needs.iter().all(|need| fed.contains(need)));
        edges = kept;
        if edges.len() == count {
            return edges;
        }
    }
}

/// A shortest cycle that begins with `first`.
fn cycle_through<'a, N: Hash + Eq>(first: &'a Edge<N>, edges: &[&'a Edge<N>]) -> Vec<&'a Edge<N>> {
    let mut leaving: FxHashMap<&N, Vec<&Edge<N>>> = FxHashMap::default();
    edges.iter().for_each(|edge| leaving.entry(&edge.from).or_default().push(edge));
    let (mut reached_by, mut open) = (FxHashMap::from_iter([(&first.to, first)]), VecDeque::from([&first.to]));
    while let Some(node) = open.pop_front() {
        for edge in leaving.get(node).into_iter().flatten() {
            if !reached_by.contains_key(&edge.to) {
                reached_by.insert(&edge.to, edge);
                open.push_back(&edge.to);
            }
        }
    }
    let back = |edge: &&Edge<N>| (!std::ptr::eq(*edge, first)).then(|| reached_by[&edge.from]);
    let mut cycle: Vec<&Edge<N>> = std::iter::successors(Some(reached_by[&first.from]), back).collect();
    cycle.reverse();
    cycle
}

/// A cycle in which the value only ever changes one way. Its first edge changes it, and is one that `starts`.
pub fn find<N: Hash + Eq>(
    edges: &[Edge<N>],
    allows: impl Fn(&Edge<N>, Change) -> bool,
    starts: impl Fn(&Edge<N>) -> bool,
) -> Option<Vec<&Edge<N>>> {
    Change::GROWING.into_iter().find_map(|way| {
        let goes_along = |edge: &&Edge<N>| (edge.change == Change::Same || edge.change == way) && allows(edge, way);
        let lasting = lasting(edges.iter().filter(goes_along).collect());
        let first = lasting.iter().find(|edge| edge.change == way && starts(edge))?;
        Some(cycle_through(first, &lasting))
    })
}

//! Cuts a program into parts that clingo can ground one after another, so that it shows which one takes the time.

use rustc_hash::FxHashMap;

use crate::program::{Kind, Member, components};
use crate::syntax::{Pred, Rule};

/// Each part costs clingo a look at all earlier ones, so a program with more is grounded several statements at a time.
const MOST_PARTS: usize = 200;

/// A plain fact is its own one instance, and is not counted.
pub fn is_plain(member: &Member) -> bool {
    let is_one_atom = |rule: &Rule| rule.head_atom().is_some_and(|head| head.value().is_some());
    member.entry.kind == Kind::Fact && member.entry.rules().iter().all(is_one_atom)
}

/// Positions among the members. Each part comes after those that it reads, and recursion stays within one.
pub fn cut(members: &[&Member]) -> Vec<Vec<usize>> {
    let (mut nodes, mut edges) = (FxHashMap::<Pred, usize>::default(), Vec::new());
    for (position, member) in members.iter().enumerate() {
        let mut node = |pred: Pred| {
            let next = members.len() + nodes.len();
            *nodes.entry(pred).or_insert(next)
        };
        edges.extend(member.entry.uses.iter().map(|(pred, _)| (position, node(*pred))));
        edges.extend(member.entry.heads.iter().map(|pred| (node(*pred), position)));
    }
    let mut parts = components(members.len() + nodes.len(), edges);
    parts.iter_mut().for_each(|part| part.retain(|node| *node < members.len()));
    parts.retain(|part| !part.is_empty());
    parts.chunks(parts.len().div_ceil(MOST_PARTS).max(1)).map(<[Vec<usize>]>::concat).collect()
}

//! Cuts a program into batches that clingo can ground one after another, so that it shows which one takes the time.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Entry, Kind, Member, components};
use crate::syntax::{Pred, Rule, Terms};

/// clingo checks all earlier statements again for each batch. So a large program has few: its number of statements times
/// that of the batches which stand alone is at most this, within the two bounds.
const MOST_CHECKS: usize = 20_000;
const FEWEST_ALONE: usize = 8;
const MOST_ALONE: usize = 100;

/// Statements that are grounded in one call.
pub struct Batch<'a> {
    pub members: Vec<&'a Member>,
    /// How many rules or recursions it has, which do not share their time.
    pub units: u32,
}

/// A plain fact is its own one ground rule, and is not counted.
pub fn is_plain(member: &Member) -> bool {
    let is_one_atom = |rule: &Rule| rule.head_atom().is_some_and(|head| head.value().is_some());
    member.entry.kind == Kind::Fact && member.entry.rules().iter().all(is_one_atom)
}

/// The most variables and intervals that one rule of the statement joins.
pub fn width(entry: &Entry) -> usize {
    let of_rule = |rule: &Rule| rule.with_named_intervals().variables().len();
    entry.rules().iter().map(of_rule).max().unwrap_or(0)
}

/// Each statement or recursion, after those that it reads.
fn units<'a>(members: &[&'a Member]) -> Vec<Vec<&'a Member>> {
    let (mut nodes, mut edges) = (FxHashMap::<Pred, usize>::default(), Vec::new());
    for (position, member) in members.iter().enumerate() {
        let mut node = |pred: Pred| {
            let next = members.len() + nodes.len();
            *nodes.entry(pred).or_insert(next)
        };
        edges.extend(member.entry.uses.iter().map(|(pred, _)| (position, node(*pred))));
        edges.extend(member.entry.heads.iter().map(|pred| (node(*pred), position)));
    }
    let all = components(members.len() + nodes.len(), edges).into_iter();
    let statements = |nodes: Vec<usize>| nodes.into_iter().filter_map(|node| members.get(node).copied()).collect();
    all.map(statements).filter(|unit: &Vec<_>| !unit.is_empty()).collect()
}

/// The positions of the units that get a part of their own: all if they are few, or else those that join the most.
fn alone(units: &[Vec<&Member>], statements: usize) -> FxHashSet<usize> {
    let most = (MOST_CHECKS / statements.max(1)).clamp(FEWEST_ALONE, MOST_ALONE);
    if units.len() <= most {
        return (0..units.len()).collect();
    }
    let widths = units.iter().map(|unit| unit.iter().map(|member| width(&member.entry)).max().unwrap_or(0));
    let mut joins: Vec<(usize, usize)> = widths.enumerate().filter(|(_, width)| *width > 1).collect();
    joins.sort_by_key(|(_, width)| Reverse(*width));
    joins.into_iter().take(most).map(|(position, _)| position).collect()
}

/// Each batch comes after those that it reads, and recursion stays within one.
pub fn cut<'a>(members: &[&'a Member]) -> Vec<Batch<'a>> {
    let (units, mut batches) = (units(members), Vec::<Batch>::new());
    let alone = alone(&units, members.len());
    for (position, unit) in units.into_iter().enumerate() {
        match batches.last_mut() {
            Some(last) if !alone.contains(&position) && !alone.contains(&(position - 1)) => {
                last.members.extend(unit);
                last.units += 1;
            }
            _ => batches.push(Batch { members: unit, units: 1 }),
        }
    }
    batches
}

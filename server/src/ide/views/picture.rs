//! The atoms of one predicate as a grid or a graph, as plain data.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::backdrop::MOST_EDGES;
use super::choose::{MOST_CELLS, MOST_NODES, Subject};
use super::{Change, order};
use crate::syntax::{Axes, Axis};

/// Up to so many values get a colour each. In a wider grid than this, they are cut to their first letters.
const MOST_TONES: usize = 8;
const WIDEST_IN_FULL: usize = 12;
/// A dense graph is drawn without the input's edges, which would hide it.
const MOST_EDGES_PER_NODE: usize = 6;

/// One atom in a cell, on a node or on an edge.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Mark {
    pub atom: String,
    /// The arguments that are no axis. Empty if there are none.
    pub value: String,
    pub change: Option<Change>,
    pub is_given: bool,
    /// The filter does not keep it.
    pub is_dimmed: bool,
}

/// How a value is drawn, if it has a colour of its own.
#[derive(Serialize)]
pub struct Key {
    pub value: String,
    pub text: String,
}

#[derive(Serialize)]
pub struct Cell {
    pub row: usize,
    pub column: usize,
    pub marks: Vec<Mark>,
}

#[derive(Serialize)]
pub struct Grid {
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// Those that have an atom, row by row.
    pub cells: Vec<Cell>,
    /// The side of the boxes, where it looks like a Sudoku.
    pub band: Option<usize>,
}

#[derive(Serialize)]
pub struct Node {
    pub name: String,
    pub marks: Vec<Mark>,
}

/// One with no marks is an edge of the input that the answer set does not use.
#[derive(Serialize)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub marks: Vec<Mark>,
}

#[derive(Serialize)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The predicate of the input's edges, and those edges. They stay the same from one answer set to the next.
    pub over: Option<String>,
    pub links: Vec<[usize; 2]>,
}

/// The arguments of an atom, and its mark.
pub type Placed<'a> = (&'a [&'a str], Mark);

fn positions<'a>(names: &[&'a str]) -> FxHashMap<&'a str, usize> {
    names.iter().copied().zip(0..).collect()
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}

/// The values of an axis: those that can be, and those of atoms that have just gone.
fn axis<'a>(subject: &Subject<'a>, position: usize, atoms: &[Placed<'a>]) -> Vec<&'a str> {
    order::sorted(subject.values(position).into_iter().chain(atoms.iter().map(|(arguments, _)| arguments[position])))
}

/// Fills the gaps in a short run of numbers, so that a board keeps its shape where no rule allows a row.
fn without_gaps(values: &[&str]) -> Vec<String> {
    let numbers: Option<Vec<i64>> = values.iter().map(|value| value.parse().ok()).collect();
    match numbers.as_deref() {
        Some([first, .., last]) if 2 * (last - first + 1) <= 3 * values.len() as i64 => {
            (*first..=*last).map(|n| n.to_string()).collect()
        }
        _ => owned(values),
    }
}

impl Grid {
    /// With the number of atoms that it has no room for.
    pub fn new<'a>(subject: &Subject<'a>, [row, column]: [usize; 2], atoms: &[Placed<'a>]) -> (Self, usize) {
        let [mut rows, mut columns] = [row, column].map(|position| without_gaps(&axis(subject, position, atoms)));
        columns.truncate(MOST_CELLS.isqrt().max(MOST_CELLS / rows.len().max(1)));
        rows.truncate(MOST_CELLS / columns.len().max(1));
        let [row_of, column_of] =
            [&rows, &columns].map(|names| positions(&names.iter().map(String::as_str).collect_vec()));
        let (mut cells, mut left_out) = (BTreeMap::<(usize, usize), Vec<Mark>>::new(), 0);
        for (arguments, mark) in atoms {
            match row_of.get(arguments[row]).zip(column_of.get(arguments[column])) {
                Some((row, column)) => cells.entry((*row, *column)).or_default().push(mark.clone()),
                None => left_out += 1,
            }
        }
        let (side, value) = (rows.len().isqrt(), (0..3).find(|position| ![row, column].contains(position)));
        let has_a_value_for_each_row =
            subject.pred.arity == 3 && value.is_some_and(|value| subject.values(value).len() == rows.len());
        let band =
            (side > 1 && side * side == rows.len() && rows == columns && has_a_value_for_each_row).then_some(side);
        let cells = cells.into_iter().map(|((row, column), marks)| Cell { row, column, marks }).collect();
        (Self { rows, columns, cells, band }, left_out)
    }
}

impl Graph {
    /// With the number of atoms that it has no room for.
    pub fn new<'a>(subject: &Subject<'a>, axes: &Axes, atoms: &[Placed<'a>]) -> (Self, usize) {
        let (node, ends) = (axes.position(Axis::Node), axes.position(Axis::From).zip(axes.position(Axis::To)));
        let relation = match (node, ends) {
            (Some(node), _) => subject.over(node),
            (_, ends) => ends.and_then(|(from, to)| subject.along([from, to])),
        };
        let own = node.into_iter().chain(ends.into_iter().flat_map(|(from, to)| [from, to]));
        let known = relation.iter().flat_map(|relation| relation.pairs.iter().flatten().map(String::as_str));
        let mut names = order::sorted(own.flat_map(|position| axis(subject, position, atoms)).chain(known));
        names.truncate(MOST_NODES);
        let number = positions(&names);
        let pair = |from: &str, to: &str| Some([*number.get(from)?, *number.get(to)?]);
        let links = relation.iter().flat_map(|relation| &relation.pairs).filter_map(|[from, to]| pair(from, to));
        let mut links = links.unique_by(|[from, to]| (*from.min(to), *from.max(to))).collect_vec();
        if ends.is_some()
            && (links.len() > MOST_EDGES_PER_NODE * names.len()
                || names.len() > 4 && 2 * links.len() >= names.len() * (names.len() - 1))
        {
            links.clear();
        }

        let mut nodes = names.iter().map(|name| Node { name: name.to_string(), marks: Vec::new() }).collect_vec();
        let (mut edges, mut left_out) = (BTreeMap::<[usize; 2], Vec<Mark>>::new(), 0);
        for (arguments, mark) in atoms {
            match (
                node.and_then(|node| number.get(arguments[node])),
                ends.and_then(|(from, to)| pair(arguments[from], arguments[to])),
            ) {
                (Some(node), _) => nodes[*node].marks.push(mark.clone()),
                (_, Some(pair)) if edges.len() < MOST_EDGES => edges.entry(pair).or_default().push(mark.clone()),
                _ => left_out += 1,
            }
        }
        let unused =
            links.iter().filter(|[from, to]| !edges.contains_key(&[*from, *to]) && !edges.contains_key(&[*to, *from]));
        let unused = unused.map(|link| (*link, Vec::new())).collect_vec();
        let edges = unused.into_iter().chain(edges).map(|([from, to], marks)| Edge { from, to, marks }).collect();
        let over = relation.filter(|_| !links.is_empty()).map(|relation| relation.pred.to_string());
        (Self { nodes, edges, over, links }, left_out)
    }
}

/// The values that get a colour: a few names, or a few numbers on the nodes of a graph.
pub fn legend(subject: &Subject, axes: &Axes, width: usize) -> Vec<Key> {
    let Ok(position) = axes.0.iter().positions(|axis| *axis == Axis::Value).exactly_one() else { return Vec::new() };
    let values = subject.values(position);
    let are_amounts = axes.position(Axis::Node).is_none() && values.iter().all(|value| value.parse::<i32>().is_ok());
    if values.len() > MOST_TONES || are_amounts {
        return Vec::new();
    }
    let start = |value: &str, length: usize| value.trim_matches('"').chars().take(length).collect::<String>();
    let tells_apart = |length: &usize| values.iter().map(|value| start(value, *length)).all_unique();
    let length = (1..=3).find(tells_apart).filter(|_| width > WIDEST_IN_FULL);
    values
        .iter()
        .map(|value| Key {
            value: value.to_string(),
            text: length.map_or(value.to_string(), |length| start(value, length)),
        })
        .collect()
}

//! Grids and graphs as lines of text, for a terminal and for Neovim.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::picture::{Edge, Graph, Grid, Mark};
use super::{Change, View};
use crate::syntax::Axis;

const WIDTH: usize = 100;

/// A place in a line that stands for an atom, or for the lack of one.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Spot {
    /// In bytes.
    pub start: usize,
    pub end: usize,
    /// With `_` for any value, if it is not there.
    pub atom: String,
    pub is_there: bool,
    pub change: Option<Change>,
    pub is_given: bool,
    pub is_dimmed: bool,
}

#[derive(Default, Serialize)]
pub struct Line {
    pub text: String,
    pub spots: Vec<Spot>,
}

/// A string of the user's cannot move the cursor.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

impl Line {
    fn of(text: &str) -> Self {
        Self { text: printable(text), spots: Vec::new() }
    }

    fn add(&mut self, text: &str, atom: &str, mark: Option<&Mark>) {
        let start = self.text.len();
        self.text += &printable(text);
        let (change, is_given, is_dimmed) =
            mark.map_or((None, false, false), |mark| (mark.change, mark.is_given, mark.is_dimmed));
        let is_there = mark.is_some() && change != Some(Change::Removed);
        self.spots.push(Spot {
            start,
            end: self.text.len(),
            atom: atom.to_owned(),
            is_there,
            change,
            is_given,
            is_dimmed,
        });
    }

    fn pad(&mut self, columns: usize) {
        self.text.extend(std::iter::repeat_n(' ', columns));
    }
}

/// A given stands in brackets, and a change has its sign.
fn decorated(text: &str, mark: &Mark) -> String {
    match mark.change {
        Some(Change::Added) => format!("+{text}"),
        Some(Change::Removed) => format!("-{text}"),
        None if mark.is_given => format!("[{text}]"),
        None => text.to_owned(),
    }
}

fn grid(view: &View, grid: &Grid) -> Vec<Line> {
    let text = |mark: &Mark| {
        let key = view.legend.iter().find(|key| key.value == mark.value);
        printable(&decorated(key.map_or(if mark.value.is_empty() { "●" } else { &mark.value }, |key| &key.text), mark))
    };
    // What has gone is seen only where nothing has come.
    let visible = |marks: &[Mark]| {
        let is_there = |mark: &Mark| mark.change != Some(Change::Removed);
        marks.iter().filter(|mark| is_there(mark) || !marks.iter().any(is_there)).cloned().collect_vec()
    };
    let cells: BTreeMap<_, _> = grid.cells.iter().map(|cell| ((cell.row, cell.column), visible(&cell.marks))).collect();
    let needed = |marks: &[Mark]| marks.iter().map(|mark| text(mark).width() + 1).sum::<usize>().max(2) - 1;
    let width = cells
        .values()
        .map(|marks| needed(marks))
        .chain(grid.columns.iter().map(|name| name.width()))
        .max()
        .unwrap_or(1);
    let margin = grid.rows.iter().map(|name| name.width()).max().unwrap_or(0);
    let starts_a_box = |index: usize| index > 0 && grid.band.is_some_and(|band| index.is_multiple_of(band));
    let line = |label: &str, bar: &str, cell: &dyn Fn(&mut Line, usize), size: &dyn Fn(usize) -> usize| {
        let mut line = Line::of(&format!("{}{label} ", " ".repeat(margin - label.width())));
        for column in 0..grid.columns.len() {
            line.text += if starts_a_box(column) { bar } else { "" };
            let spare = width - size(column);
            line.pad(1 + spare.div_ceil(2));
            cell(&mut line, column);
            line.pad(spare / 2);
        }
        line.text.truncate(line.text.trim_end().len());
        line
    };
    let heading = |line: &mut Line, column: usize| line.text += &printable(&grid.columns[column]);
    let mut lines = vec![line("", "  ", &heading, &|column| grid.columns[column].width())];
    for (row, name) in grid.rows.iter().enumerate() {
        if starts_a_box(row) {
            let side = grid.band.unwrap_or(1);
            lines.push(Line::of(&format!(
                "{} {}",
                " ".repeat(margin),
                vec!["─".repeat(side * (width + 1)); side].join("─┼")
            )));
        }
        let cell = |line: &mut Line, column: usize| {
            let Some(marks) = cells.get(&(row, column)) else {
                line.add("·", &view.atom_at(&[(Axis::Row, name), (Axis::Column, &grid.columns[column])]), None);
                return;
            };
            for (position, mark) in marks.iter().enumerate() {
                line.text += if position > 0 { "/" } else { "" };
                line.add(&text(mark), &mark.atom, Some(mark));
            }
        };
        lines.push(line(name, " │", &cell, &|column| cells.get(&(row, column)).map_or(1, |marks| needed(marks))));
    }
    lines
}

/// The nodes by their value, and then those that have none.
fn nodes(view: &View, graph: &Graph) -> Vec<Line> {
    let marked = graph.nodes.iter().flat_map(|node| node.marks.iter().map(move |mark| (node, mark)));
    let groups = marked
        .into_group_map_by(|(_, mark)| mark.value.as_str())
        .into_iter()
        .sorted_by(|a, b| super::order::natural(a.0, b.0));
    let mut lines = Vec::new();
    let mut add = |label: &str, items: Vec<(String, String, Option<&Mark>)>| {
        lines.extend((!items.is_empty()).then(|| Line::of(&format!("{label}:"))));
        for (text, atom, mark) in items {
            lines.extend(lines.last().filter(|line| line.text.width() + text.width() >= WIDTH).map(|_| Line::of(" ")));
            lines.last_mut().into_iter().for_each(|line| {
                line.pad(1);
                line.add(&text, &atom, mark)
            });
        }
    };
    for (value, members) in groups {
        let items =
            members.into_iter().map(|(node, mark)| (decorated(&node.name, mark), mark.atom.clone(), Some(mark)));
        add(if value.is_empty() { "with it" } else { value }, items.collect());
    }
    let bare = graph.nodes.iter().filter(|node| node.marks.is_empty());
    add("without", bare.map(|node| (node.name.clone(), view.atom_at(&[(Axis::Node, &node.name)]), None)).collect());
    lines
}

/// The edges, joined into paths. Each atom stands on its arrow and the node after that.
fn paths(graph: &Graph) -> Vec<Line> {
    let (mut open, mut lines) = (graph.edges.iter().filter(|edge| !edge.marks.is_empty()).collect_vec(), Vec::new());
    while !open.is_empty() {
        let reached: Vec<usize> = open.iter().map(|edge| edge.to).sorted().collect();
        let mut next = open.iter().position(|edge| reached.binary_search(&edge.from).is_err()).or(Some(0));
        let mut line = Line::of(&graph.nodes[open[next.unwrap_or(0)].from].name);
        while let Some(Edge { to, marks, .. }) = next.map(|position| open.remove(position)) {
            if line.text.width() > WIDTH {
                lines.push(std::mem::replace(&mut line, Line::of(" ")));
            }
            let (mark, values) = (&marks[marks.len() - 1], marks.iter().map(|mark| &mark.value).join("/"));
            let arrow = if mark.value.is_empty() { "→".to_owned() } else { format!("─{values}→") };
            let arrow = if mark.change.is_some() { decorated(&arrow, mark) } else { arrow };
            line.pad(1);
            line.add(&format!("{arrow} {}", graph.nodes[*to].name), &mark.atom, Some(mark));
            next = open.iter().position(|edge| edge.from == *to);
        }
        lines.push(line);
    }
    lines
}

/// Nothing for a table.
pub fn lines(view: &View) -> Vec<Line> {
    let mut lines = match (&view.grid, &view.graph) {
        (Some(own), _) => grid(view, own),
        (_, Some(graph)) if view.axes.position(Axis::Node).is_some() => nodes(view, graph),
        (_, Some(graph)) => paths(graph),
        _ => return Vec::new(),
    };
    let short = view.legend.iter().filter(|key| key.text != key.value).map(|key| format!("{} {}", key.text, key.value));
    let has_brackets = view.axes.position(Axis::From).is_none();
    let has_givens = has_brackets && lines.iter().flat_map(|line| &line.spots).any(|spot| spot.is_given);
    let legend = short.chain(has_givens.then(|| "[ ] given".to_owned())).join(", ");
    lines.extend((!legend.is_empty()).then(|| Line::of(&legend)));
    lines.extend(view.note.as_deref().map(Line::of));
    lines
}

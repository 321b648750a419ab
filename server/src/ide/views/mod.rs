//! An answer set as a reader sees it: each predicate as a grid, a graph or a table.

mod backdrop;
mod choose;
mod filter;
mod order;
mod picture;
mod tables;
pub mod text;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::analysis::search::examples::shown;
use crate::analysis::search::words::grouped;
use crate::program::{Horizon, Program};
use crate::solver::{AnswerSet, Solver};
use crate::syntax::{Axes, Axis, Pred, ViewKind};
use backdrop::Backdrop;
use choose::Subject;
pub use filter::Filter;
use picture::{Graph, Grid, Key, Mark, Placed};
pub use tables::{Change, Table};
use tables::{Groups, Row, USUAL_ROWS};

/// The pictures of one answer set have up to so many atoms.
pub const MOST_ATOMS: usize = 10_000;

/// What the reader wants to see.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Wish {
    pub filter: String,
    pub only_changes: bool,
    /// How many rows to give, by the name of a table.
    pub rows: FxHashMap<String, usize>,
    /// The pictures that the reader has switched to, by the same names.
    pub axes: FxHashMap<String, Axes>,
    /// The position of the step on show among all steps.
    pub step: Option<usize>,
}

#[derive(Serialize)]
pub struct Choice {
    pub title: String,
    pub axes: Axes,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    pub predicate: String,
    pub kind: ViewKind,
    pub axes: Axes,
    /// "Grid: N down, D across".
    pub title: String,
    pub choices: Vec<Choice>,
    pub swapped: Option<Axes>,
    /// The reader has switched to it, and no annotation keeps it.
    pub is_switched: bool,
    /// The step on show, if it has an argument for time.
    pub step: Option<String>,
    pub grid: Option<Grid>,
    pub graph: Option<Graph>,
    pub legend: Vec<Key>,
    /// How many atoms are left out.
    pub note: Option<String>,
    #[serde(skip)]
    pub pred: Pred,
}

impl View {
    /// The atom at a place in the picture, with `_` for its value.
    fn atom_at(&self, place: &[(Axis, &str)]) -> String {
        let argument = |axis: &Axis| match place.iter().find(|(other, _)| other == axis) {
            Some((_, value)) => *value,
            None => self.step.as_deref().filter(|_| *axis == Axis::Time).unwrap_or("_"),
        };
        format!(
            "{}{}({})",
            if self.pred.negative { "-" } else { "" },
            self.pred.name,
            self.axes.0.iter().map(argument).join(",")
        )
    }
}

#[derive(Default)]
pub struct Page<'a> {
    /// One for each predicate that has arguments, those that are guessed first.
    pub views: Vec<View>,
    /// All atoms, whatever their view.
    pub tables: Vec<Table<'a>>,
    pub steps: Vec<String>,
}

fn title(axes: &Axes, names: &[String]) -> String {
    let name = |axis: Axis| axes.position(axis).map(|position| &names[position]);
    let picture =
        match (name(Axis::Row).zip(name(Axis::Column)), name(Axis::From).zip(name(Axis::To)), name(Axis::Node)) {
            (Some((row, column)), ..) => format!("Grid: {row} down, {column} across"),
            (_, Some((from, to)), _) => format!("Graph: from {from} to {to}"),
            (.., Some(node)) => format!("Graph: on the nodes {node}"),
            _ => "Table".to_owned(),
        };
    if name(Axis::Time).is_some() { picture + ", step by step" } else { picture }
}

/// The `%@ view` of each predicate. The last one counts.
pub fn annotated(program: &Program) -> FxHashMap<Pred, Axes> {
    let views = program.viewing().into_iter().flat_map(|id| program.written().entry(id).statement.views());
    views.map(|(_, signature, axes)| (signature.pred, axes.clone())).collect()
}

/// Draws the answer sets of one program, all in the same way.
pub struct Viewer {
    program: Program,
    backdrop: Backdrop,
    /// The predicates that differ from one answer set to the next.
    guessed: Vec<Pred>,
    /// For each predicate that has been seen, its best picture and all that it can have.
    chosen: FxHashMap<Pred, (Axes, Vec<Axes>)>,
    pub kept: FxHashMap<Pred, Axes>,
}

impl Viewer {
    /// For a resolved program. If grounding it again meets a limit, the pictures have only what the answer set shows.
    pub fn new(solver: &mut Solver, program: &Program, answer: &AnswerSet) -> Self {
        let program = answer.step.map_or(program.clone(), |last| program.with_horizon(Horizon { last, asks: true }));
        let backdrop = Backdrop::new(solver, &program, answer).unwrap_or_default();
        Self {
            guessed: shown::varying(&program),
            chosen: FxHashMap::default(),
            kept: annotated(&program),
            program,
            backdrop,
        }
    }

    fn subject<'a>(&'a self, pred: Pred, rows: &'a [Row]) -> Subject<'a> {
        let rows = rows.iter().filter(|row| row.change != Some(Change::Removed)).map(|row| &row.cells[..]).collect();
        Subject {
            program: &self.program,
            backdrop: &self.backdrop,
            pred,
            rows,
            is_guessed: self.guessed.contains(&pred),
        }
    }

    fn usual_axes(&self, pred: Pred) -> &Axes {
        self.kept.get(&pred).unwrap_or(&self.chosen[&pred].0)
    }

    fn axes<'a>(&'a self, pred: Pred, wish: &'a Wish) -> &'a Axes {
        let fits = |axes: &&Axes| axes.0.len() == pred.arity as usize && axes.kind().is_some();
        wish.axes.get(&pred.to_string()).filter(fits).unwrap_or(self.usual_axes(pred))
    }

    /// A view with no picture yet.
    fn frame(&self, subject: &Subject, wish: &Wish, step: Option<&String>) -> View {
        let (pred, axes, names) = (subject.pred, self.axes(subject.pred, wish), subject.names());
        let mut choices = self.chosen[&pred].1.clone();
        choices.retain(|choice| *choice != axes.swapped() || choice == axes);
        choices.extend((!choices.contains(axes)).then(|| axes.clone()));
        View {
            predicate: pred.to_string(),
            kind: axes.kind().unwrap_or(ViewKind::Table),
            title: title(axes, &names),
            choices: choices.into_iter().map(|axes| Choice { title: title(&axes, &names), axes }).collect(),
            swapped: Some(axes.swapped()).filter(|swapped| swapped != axes),
            is_switched: axes != self.usual_axes(pred),
            step: axes.position(Axis::Time).and(step.cloned()),
            axes: axes.clone(),
            grid: None,
            graph: None,
            legend: Vec::new(),
            note: None,
            pred,
        }
    }

    /// Draws as many of the rows as there is `room` for.
    fn draw<'a>(
        &self,
        view: &mut View,
        subject: &Subject<'a>,
        rows: &'a [Row],
        is_kept: &dyn Fn(&Row) -> bool,
        room: &mut usize,
    ) {
        let axes = &view.axes;
        let is_now =
            |row: &&Row| axes.position(Axis::Time).is_none_or(|time| Some(row.cells[time]) == view.step.as_deref());
        let placed = |row: &'a Row| -> Placed<'a> {
            let value =
                row.cells.iter().zip(&axes.0).filter(|(_, axis)| **axis == Axis::Value).map(|(cell, _)| cell).join(",");
            let is_given = self.backdrop.givens.contains(row.atom);
            (
                &row.cells[..],
                Mark { atom: row.atom.to_owned(), value, change: row.change, is_given, is_dimmed: !is_kept(row) },
            )
        };
        let (all, atoms) =
            (rows.iter().filter(is_now).count(), rows.iter().filter(is_now).take(*room).map(placed).collect_vec());
        *room -= atoms.len();
        let left_out;
        if let Some((row, column)) = axes.position(Axis::Row).zip(axes.position(Axis::Column)) {
            let (mut grid, left) = Grid::new(subject, [row, column], &atoms);
            // Rows that were cut would look empty.
            if atoms.len() < all && row == 0 {
                grid.rows.truncate(grid.cells.last().map_or(0, |cell| cell.row + 1));
            }
            (view.legend, view.grid, left_out) = (picture::legend(subject, axes, grid.columns.len()), Some(grid), left);
        } else {
            let (graph, left) = Graph::new(subject, axes, &atoms);
            (view.legend, view.graph, left_out) = (picture::legend(subject, axes, 0), Some(graph), left);
        }
        let drawn = atoms.len() - left_out;
        view.note = (drawn < all).then(|| {
            format!("Cut: it shows {} of {} atoms. The table has all.", grouped(drawn as u64), grouped(all as u64))
        });
    }

    fn table<'a>(
        &self,
        pred: Option<Pred>,
        rows: Vec<&Row<'a>>,
        wish: &Wish,
        step: Option<&String>,
    ) -> Option<Table<'a>> {
        let (mut rows, most) = (rows, wish.rows.get(&pred.map(|pred| pred.to_string()).unwrap_or_default()).copied());
        if let Some(time) = pred.and_then(|pred| self.axes(pred, wish).position(Axis::Time)) {
            rows.sort_by(|a, b| order::natural(a.cells[time], b.cells[time]));
            // A short plan is seen whole.
            if wish.step.is_some() && rows.len() > USUAL_ROWS {
                rows.retain(|row| Some(row.cells[time]) == step.map(String::as_str));
            }
        }
        Table::new(&self.program, pred, &rows, most)
    }

    fn steps(&self, groups: &Groups, wish: &Wish) -> Vec<String> {
        let timed = groups
            .iter()
            .filter_map(|(pred, rows)| Some(((*pred)?, rows, self.axes((*pred)?, wish).position(Axis::Time)?)));
        let steps = timed.flat_map(|(pred, rows, time)| self.subject(pred, rows).values(time));
        order::sorted(steps).into_iter().map(String::from).collect()
    }

    /// With `earlier`, the difference from that answer set is marked.
    pub fn page<'a>(&mut self, answer: &'a AnswerSet, earlier: Option<&'a AnswerSet>, wish: &Wish) -> Page<'a> {
        let mut groups = tables::groups(answer, earlier);
        // An empty board is worth seeing.
        for pred in self.guessed.iter().filter(|pred| pred.arity > 0) {
            groups.entry(Some(*pred)).or_default();
        }
        for (pred, rows) in groups.iter().filter_map(|(pred, rows)| Some(((*pred)?, rows))) {
            if !self.chosen.contains_key(&pred) {
                let subject = self.subject(pred, rows);
                self.chosen.insert(pred, (subject.best(), subject.choices()));
            }
        }
        let (filter, mut room) = (Filter::new(&wish.filter), MOST_ATOMS);
        let is_kept = |row: &Row| (!wish.only_changes || row.change.is_some()) && filter.admits(row.atom);
        let steps = self.steps(&groups, wish);
        let (step, mut views, mut tables) =
            (steps.get(wish.step.unwrap_or(0)).or(steps.last()), Vec::new(), Vec::new());
        for (pred, rows) in
            groups.iter().sorted_by_key(|(pred, _)| !pred.is_some_and(|pred| self.guessed.contains(&pred)))
        {
            let kept = rows.iter().filter(|row| is_kept(row)).collect_vec();
            let is_filtered_out = kept.is_empty() && (wish.only_changes || !filter.is_empty());
            tables.extend(self.table(*pred, kept, wish, step));
            let Some(subject) = pred.filter(|_| !is_filtered_out).map(|pred| self.subject(pred, rows)) else {
                continue;
            };
            let mut view = self.frame(&subject, wish, step);
            if view.kind != ViewKind::Table {
                self.draw(&mut view, &subject, rows, &is_kept, &mut room);
            }
            views.extend((view.kind != ViewKind::Table || !rows.is_empty()).then_some(view));
        }
        tables.sort_by(|a: &Table, b| a.name.cmp(&b.name));
        Page { views, tables, steps }
    }
}

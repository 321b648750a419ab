//! Which pictures a predicate can have, and which of them suits it.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::backdrop::{Backdrop, MOST_EDGES, Relation};
use super::order;
use crate::ide::navigate::argument_names;
use crate::program::Program;
use crate::syntax::{Atom, Axes, Axis, Pred, Rule};

/// A larger grid or graph is not chosen.
pub const MOST_CELLS: usize = 40_000;
pub const MOST_NODES: usize = 400;
/// A table of the data is a grid only if this share of its cells is filled, and a guess if this share is.
const FILLED_BY_DATA: f32 = 0.2;
const FILLED_BY_A_GUESS: f32 = 0.005;

/// A predicate with its atoms in one answer set, each as its arguments.
pub struct Subject<'a> {
    pub program: &'a Program,
    pub backdrop: &'a Backdrop,
    pub pred: Pred,
    pub rows: Vec<&'a [&'a str]>,
    /// Its atoms differ from one answer set to the next.
    pub is_guessed: bool,
}

impl<'a> Subject<'a> {
    /// The values that the argument can hold, in order.
    pub fn values(&self, position: usize) -> Vec<&'a str> {
        let possible = self.backdrop.values(self.pred, position).iter().map(String::as_str);
        order::sorted(possible.chain(self.rows.iter().map(|row| row[position])))
    }

    /// A name for each argument, or else its number.
    pub fn names(&self) -> Vec<String> {
        let names = if self.program.has(self.pred) { argument_names(self.program, self.pred) } else { Vec::new() };
        let name = |position: usize| names.get(position).filter(|name| *name != "_").cloned();
        (0..self.pred.arity as usize)
            .map(|position| name(position).unwrap_or_else(|| format!("#{}", position + 1)))
            .collect()
    }

    fn rules(&self) -> impl Iterator<Item = &'a Rule> {
        let (program, mentions) = (self.program, self.program.mentions(self.pred));
        mentions.rules.iter().chain(&mentions.users).flat_map(move |id| program.entry(*id).rules())
    }

    /// The argument that counts the steps of a plan. The days of a roster do not: they are better seen side by side.
    fn time(&self) -> Option<usize> {
        let is_a_step = |position: &usize| {
            let values = self.values(*position);
            values.len() > 1 && values.iter().all(|value| value.parse::<i32>().is_ok())
        };
        let is_in_a_part =
            self.program.mentions(self.pred).rules.iter().any(|id| self.program.entry(*id).part.is_some());
        let is_called_so = |name: &str| {
            ["T", "Time", "Step", "Timestep", "TimeStep"]
                .contains(&name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\''))
        };
        let counts_on = |position: usize| {
            let is_shifted = |atom: &Atom| {
                atom.args.iter().any(|argument| {
                    let (base, offset) = argument.offset();
                    offset.abs() == 1
                        && base.and_then(|base| base.as_variable()).is_some_and(|name| is_called_so(&name))
                })
            };
            let rules =
                self.program.entries().flat_map(|(_, entry)| entry.rules()).filter(|rule| !rule.body.is_empty());
            // A plan derives one state from another.
            is_called_so(&self.names()[position])
                && rules.filter(|rule| !rule.is_constraint()).any(|rule| rule.all_atoms().any(is_shifted))
        };
        (0..self.pred.arity as usize).rev().filter(is_a_step).find(|position| is_in_a_part || counts_on(*position))
    }

    fn axes(&self, time: Option<usize>, placed: &[(usize, Axis)]) -> Axes {
        let mut axes = vec![Axis::Value; self.pred.arity as usize];
        placed
            .iter()
            .copied()
            .chain(time.map(|time| (time, Axis::Time)))
            .for_each(|(position, axis)| axes[position] = axis);
        Axes(axes)
    }

    /// The relation of the input that the pairs of two arguments run along.
    pub fn along(&self, [from, to]: [usize; 2]) -> Option<&'a Relation> {
        let covers = |relation: &&Relation| {
            let pairs: FxHashSet<[&str; 2]> =
                relation.pairs.iter().map(|[from, to]| [from.as_str(), to.as_str()]).collect();
            let is_known =
                |row: &&[&str]| pairs.contains(&[row[from], row[to]]) || pairs.contains(&[row[to], row[from]]);
            relation.pred != self.pred && self.rows.iter().all(is_known)
        };
        let is_joined = [from, to].iter().all(|end| self.backdrop.nodes_of.contains_key(&(self.pred, *end)));
        self.backdrop.relations.iter().filter(|_| is_joined).find(covers)
    }

    /// The relation of the input whose nodes the argument holds.
    pub fn over(&self, position: usize) -> Option<&'a Relation> {
        let relation = &self.backdrop.relations[*self.backdrop.nodes_of.get(&(self.pred, position))?];
        Some(relation).filter(|relation| relation.pred != self.pred)
    }

    fn shares_values(&self, [from, to]: [usize; 2]) -> bool {
        let (these, those) = (self.values(from), self.values(to));
        let all = these.iter().chain(&those).unique().count();
        let shared = these.len() + those.len() - all;
        2 * shared >= these.len().min(those.len()).max(1) && all <= MOST_NODES && self.rows.len() <= MOST_EDGES
    }

    /// Whether two arguments are the ends of edges. The rows and columns of a board have the same numbers, and are not.
    fn are_ends(&self, ends: [usize; 2]) -> bool {
        let has_names = self.values(ends[0]).iter().any(|value| value.parse::<i32>().is_err());
        let lacks_a_diagonal = self.is_guessed
            && !self.backdrop.values(self.pred, 0).is_empty()
            && ends == [0, 1]
            && !self.backdrop.with_a_diagonal.contains(&self.pred);
        let is_followed = |rule: &Rule| {
            let [head] = rule.head_atoms()[..] else { return false };
            let leads_on = |atom: &Atom| {
                atom.pred() == self.pred
                    && ends
                        .iter()
                        .any(|end| atom.args[*end].as_variable().is_some() && head.args.contains(&atom.args[*end]))
            };
            self.pred.arity == 2
                && self.program.traits(head.pred()).loops.recursive
                && rule.read_atoms().into_iter().any(leads_on)
        };
        let is_a_relation =
            self.pred.arity == 2 && self.backdrop.relations.iter().any(|relation| relation.pred == self.pred);
        let runs_along_edges =
            self.along(ends).is_some_and(|relation| relation.pairs.iter().filter(|[from, to]| from == to).count() < 2);
        self.shares_values(ends)
            && (has_names || lacks_a_diagonal || is_a_relation || runs_along_edges || self.rules().any(is_followed))
    }

    /// The share of the cells that are filled, less for atoms that share one. `None` if the grid is too large or too empty.
    fn density(&self, [row, column]: [usize; 2], time: Option<usize>) -> Option<f32> {
        let [height, width, steps] =
            [Some(row), Some(column), time].map(|axis| axis.map_or(1, |position| self.values(position).len()));
        let filled =
            self.rows.iter().map(|atom| (atom[row], atom[column], time.map(|time| atom[time]))).unique().count();
        let (density, crowding) =
            (filled as f32 / (height * width * steps) as f32, self.rows.len() as f32 / filled.max(1) as f32);
        let is_filled = if self.is_guessed {
            density >= FILLED_BY_A_GUESS || self.rows.is_empty()
        } else {
            density >= FILLED_BY_DATA
        };
        (height > 1 && width > 1 && height * width <= MOST_CELLS && is_filled && crowding <= 2.0)
            .then(|| density / crowding.powi(8))
    }

    pub fn best(&self) -> Axes {
        let time = self.time();
        let free = (0..self.pred.arity as usize).filter(|position| Some(*position) != time).collect_vec();
        let is_drawn_already = !self.is_guessed && self.program.guessed().next().is_some();
        if let [from, to] | [from, to, _] = free[..]
            && self.are_ends([from, to])
        {
            // The moves of a plan are best read as a list.
            let is_one_a_step = time.is_some_and(|time| self.rows.iter().map(|row| row[time]).all_unique());
            let ends = [(from, Axis::From), (to, Axis::To)];
            return self.axes(time, if is_drawn_already || is_one_a_step { &[] } else { &ends });
        }
        let is_a_node = |position: &usize| {
            let is_small = |relation: &Relation| relation.pairs.iter().flatten().unique().count() <= MOST_NODES;
            let has_one_value =
                self.rows.iter().map(|row| (row[*position], time.map(|time| row[time]))).unique().count() * 2
                    >= self.rows.len();
            free.len() <= 2 && !is_drawn_already && has_one_value && self.over(*position).is_some_and(is_small)
        };
        if let Some(node) = free.iter().copied().find(is_a_node) {
            return self.axes(time, &[(node, Axis::Node)]);
        }
        let pairs = free.iter().copied().array_combinations().filter(|_| free.len() <= 3);
        let grids = pairs.filter_map(|pair: [usize; 2]| Some((pair, self.density(pair, time)?))).collect_vec();
        // People write what is chosen last, so another cell must be much better. A few names are a cell in any case.
        let densest = grids.iter().map(|(_, density)| *density).fold(0.0, f32::max);
        let has_names_as_cells = |pair: &[usize; 2]| {
            let Some(last) = free.last().filter(|last| !pair.contains(last)) else { return false };
            let values = self.values(*last);
            values.iter().all(|value| value.parse::<i32>().is_err())
                && pair.iter().all(|axis| self.values(*axis).len() >= values.len())
        };
        match grids.iter().find(|(pair, density)| *density * 1.5 >= densest || has_names_as_cells(pair)) {
            Some(([row, column], _)) => self.axes(time, &[(*row, Axis::Row), (*column, Axis::Column)]),
            None => self.axes(time, &[]),
        }
    }

    /// The pictures that a reader may switch to.
    pub fn choices(&self) -> Vec<Axes> {
        const WIDEST: usize = 5;
        let (time, arity) = (self.time(), self.pred.arity as usize);
        let mut all = vec![self.axes(time, &[])];
        for [first, second] in (0..arity).filter(|_| arity <= WIDEST).array_combinations() {
            let time = time.filter(|time| ![first, second].contains(time));
            all.push(self.axes(time, &[(first, Axis::Row), (second, Axis::Column)]));
            all.extend(
                self.shares_values([first, second])
                    .then(|| self.axes(time, &[(first, Axis::From), (second, Axis::To)])),
            );
        }
        let nodes = (0..arity).filter(|position| Some(*position) != time && self.over(*position).is_some());
        all.extend(nodes.map(|node| self.axes(time, &[(node, Axis::Node)])));
        all
    }
}

//! A search that hands over each answer set as it is found.

use super::ask::{Solver, start};
use super::limits::Stop;
use super::protocol::{AnswerSet, Command, Reply, Request};
use super::query::Query;
use crate::syntax::GroundAtom;

impl AnswerSet {
    /// The shown atoms and terms, in clingo's order of terms.
    pub fn atoms(&self) -> impl Iterator<Item = &str> {
        self.shown.split_terminator('\n')
    }

    /// The last that a search for ever cheaper ones has found is optimal if that search is `exhausted`.
    pub fn known_as_optimal(self, exhausted: bool) -> Self {
        Self { is_optimal: self.is_optimal || exhausted && !self.cost.is_empty(), ..self }
    }

    /// Leaves out the shown atoms of the name `mark`, and returns them.
    pub fn extract(&mut self, mark: &str) -> Vec<GroundAtom> {
        let is_marked = |atom: &&str| atom.strip_prefix(mark).is_some_and(|rest| rest.starts_with('('));
        let (picked, kept): (Vec<&str>, Vec<&str>) = self.atoms().partition(is_marked);
        let picked = picked.into_iter().filter_map(GroundAtom::parse).collect();
        self.shown = kept.iter().flat_map(|atom| [atom, "\n"]).collect();
        picked
    }
}

/// What is searched.
#[derive(Clone, Copy)]
pub enum Task<'a> {
    Query(&'a Query),
    /// The search goes on only when `found` has returned.
    Paced(&'a Query),
    /// A user's own program, for clingo to read as it would read the file.
    Text(&'a str),
}

impl Solver {
    /// Says whether the search space is exhausted. `options` are clingo's.
    pub fn enumerate(&mut self, task: Task, options: &[&str], found: &mut dyn FnMut(AnswerSet)) -> Result<bool, Stop> {
        self.start_clock();
        let text = match task {
            Task::Query(query) | Task::Paced(query) => query.to_string(),
            Task::Text(text) => text.to_owned(),
        };
        let search = Command::Enumerate { paced: matches!(task, Task::Paced(_)) };
        let (request, mut exhausted) =
            (Request { commands: vec![start(options), Command::Ground(text), search], keep: false }, false);
        self.send(&request, &mut |reply| match reply {
            Reply::Found(answer) => found(answer),
            Reply::Exhausted => exhausted = true,
            _ => {}
        })?;
        self.release();
        Ok(exhausted)
    }
}

//! An answer set by predicate, and as tables that are filtered and cut to what a screen can take.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::order::natural_lists;
use crate::ide::navigate::argument_names;
use crate::program::Program;
use crate::solver::AnswerSet;
use crate::syntax::{Name, Pred, TokenKind, code_tokens};

/// A table has this many rows until more are asked for.
pub const USUAL_ROWS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Added,
    Removed,
}

#[derive(Clone, Debug, Serialize)]
pub struct Row<'a> {
    pub atom: &'a str,
    pub cells: Vec<&'a str>,
    pub change: Option<Change>,
}

#[derive(Debug, Default, Serialize)]
pub struct Table<'a> {
    /// As `works/3`. Atoms without arguments, and shown terms that are no atoms, share a table with no name.
    pub name: String,
    pub columns: Vec<String>,
    /// How many rows there are in all, and how many of them are changes.
    pub count: usize,
    pub added: usize,
    pub removed: usize,
    pub rows: Vec<Row<'a>>,
}

/// The name, with its sign, and the arguments of an atom as clingo prints it. A term with none is one argument of no name.
fn split(atom: &str) -> (&str, Vec<&str>) {
    let name = &atom[..atom.find('(').unwrap_or(atom.len())];
    let is_named = name.trim_start_matches('-').starts_with(|first: char| first.is_ascii_lowercase() || first == '_');
    if !is_named || name == atom {
        return ("", vec![atom]);
    }
    let (mut arguments, mut depth, mut start) = (Vec::new(), 0, name.len() + 1);
    for token in code_tokens(atom).filter(|token| token.kind == TokenKind::Mark) {
        match (token.text(atom), depth) {
            ("," | ")", 1) => {
                arguments.push(&atom[start..token.span.start as usize]);
                start = token.span.end as usize;
            }
            ("(", _) => depth += 1,
            (")", _) => depth -= 1,
            _ => {}
        }
    }
    (name, arguments)
}

/// `None` for the atoms without arguments, and the shown terms that are no atoms.
fn predicate(name: &str, arity: usize) -> Option<Pred> {
    let pred = || Pred {
        name: Name::from(name.trim_start_matches('-')),
        arity: arity as u32,
        negative: name.starts_with('-'),
    };
    (!name.is_empty()).then(pred)
}

/// The atoms of both, each removed one just before the next atom that both have.
fn merged<'a>(answer: &'a AnswerSet, earlier: Option<&'a AnswerSet>) -> Vec<(&'a str, Option<Change>)> {
    let Some(earlier) = earlier else { return answer.atoms().map(|atom| (atom, None)).collect() };
    let (now, before): (FxHashSet<&str>, FxHashSet<&str>) = (answer.atoms().collect(), earlier.atoms().collect());
    let (mut old, mut all) = (earlier.atoms().peekable(), Vec::new());
    for atom in answer.atoms() {
        while let Some(gone) = old.next_if(|text| !now.contains(text)) {
            all.push((gone, Some(Change::Removed)));
        }
        old.next_if_eq(&atom);
        all.push((atom, (!before.contains(atom)).then_some(Change::Added)));
    }
    all.extend(old.map(|gone| (gone, Some(Change::Removed))));
    all
}

/// The atoms of each predicate, in the order in which people count.
pub type Groups<'a> = BTreeMap<Option<Pred>, Vec<Row<'a>>>;

/// With `earlier`, the difference from that answer set is marked.
pub fn groups<'a>(answer: &'a AnswerSet, earlier: Option<&'a AnswerSet>) -> Groups<'a> {
    let mut all = Groups::new();
    for (atom, change) in merged(answer, earlier) {
        let (name, cells) = split(atom);
        all.entry(predicate(name, cells.len())).or_default().push(Row { atom, cells, change });
    }
    all.values_mut().for_each(|rows| rows.sort_by(|a, b| natural_lists(&a.cells, &b.cells)));
    all
}

impl<'a> Table<'a> {
    /// It has up to `most` of the rows, or as many as is usual. `None` if there is none.
    pub fn new(program: &Program, pred: Option<Pred>, rows: &[&Row<'a>], most: Option<usize>) -> Option<Self> {
        let changed = |change: Change| rows.iter().filter(|row| row.change == Some(change)).count();
        (!rows.is_empty()).then(|| Self {
            name: pred.map(|pred| pred.to_string()).unwrap_or_default(),
            columns: pred
                .filter(|pred| program.has(*pred))
                .map(|pred| argument_names(program, pred))
                .unwrap_or_default(),
            count: rows.len(),
            added: changed(Change::Added),
            removed: changed(Change::Removed),
            rows: rows.iter().take(most.unwrap_or(USUAL_ROWS)).map(|row| (*row).clone()).collect(),
        })
    }
}

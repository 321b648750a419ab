//! An answer set as one table for each predicate, filtered and cut to what a screen can take.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::ide::navigate::argument_names;
use crate::program::Program;
use crate::solver::AnswerSet;
use crate::syntax::{Name, Pred, TokenKind, code_tokens};

/// A table has this many rows until more are asked for.
const USUAL_ROWS: usize = 100;

/// What the reader wants to see.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct View {
    /// Words that an atom must all contain, whatever their case.
    pub filter: String,
    pub only_changes: bool,
    /// How many rows to give, by the name of a table.
    pub rows: FxHashMap<String, usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Added,
    Removed,
}

#[derive(Debug, Serialize)]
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

impl View {
    pub(super) fn admits(&self) -> impl Fn(&str) -> bool {
        let words: Vec<String> = self.filter.split_whitespace().map(str::to_lowercase).collect();
        move |atom| {
            words.is_empty() || {
                let atom = atom.to_lowercase();
                words.iter().all(|word| atom.contains(word))
            }
        }
    }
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

fn empty_table<'a>(program: &Program, name: &str, arity: usize) -> Table<'a> {
    if name.is_empty() {
        return Table::default();
    }
    let pred =
        Pred { name: Name::from(name.trim_start_matches('-')), arity: arity as u32, negative: name.starts_with('-') };
    let columns = if program.has(pred) { argument_names(program, pred) } else { Vec::new() };
    Table { name: pred.to_string(), columns, ..Table::default() }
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

/// By name. With `earlier`, the difference from that answer set is marked.
pub fn tables<'a>(
    program: &Program,
    answer: &'a AnswerSet,
    earlier: Option<&'a AnswerSet>,
    view: &View,
) -> Vec<Table<'a>> {
    let (mut all, admits) = (BTreeMap::<(&str, usize), Table>::new(), view.admits());
    for (atom, change) in merged(answer, earlier) {
        if view.only_changes && change.is_none() || !admits(atom) {
            continue;
        }
        let (name, cells) = split(atom);
        let table = all.entry((name, cells.len())).or_insert_with(|| empty_table(program, name, cells.len()));
        table.count += 1;
        table.added += usize::from(change == Some(Change::Added));
        table.removed += usize::from(change == Some(Change::Removed));
        if table.rows.len() < view.rows.get(&table.name).copied().unwrap_or(USUAL_ROWS) {
            table.rows.push(Row { atom, cells, change });
        }
    }
    all.into_values().collect()
}

//! `solve --view`: each answer set as grids, graphs and tables.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::analysis::search::words::grouped;
use crate::ide::views::text::{self, printable};
use crate::ide::views::{MOST_ATOMS, Page, Table, View, Viewer, Wish};
use crate::program::Program;
use crate::solver::{AnswerSet, Cancel, Limits, Solver};
use crate::syntax::ViewKind;

/// The pictures of a plan are printed for so many steps.
const MOST_STEPS: usize = 200;

pub struct Pictures<'a> {
    program: &'a Program,
    limits: Limits,
    /// With the step of the answer sets that it was made for.
    viewer: Option<(Option<u32>, Viewer)>,
}

fn table(table: &Table) -> Vec<String> {
    let names = table.columns.iter().map(String::as_str).collect_vec();
    let heading = names.iter().any(|name| *name != "_").then_some(&names);
    let rows = heading.into_iter().chain(table.rows.iter().map(|row| &row.cells)).collect_vec();
    let widths =
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect_vec();
    let line = |row: &&Vec<&str>| {
        let mut cells =
            row.iter().zip(&widths).map(|(cell, width)| printable(cell) + &" ".repeat(width - cell.width()));
        cells.join("  ").trim_end().to_owned()
    };
    // One argument makes a list.
    let mut lines = match widths.len() {
        1 => vec![table.rows.iter().map(|row| printable(row.cells[0])).join(" ")],
        _ => rows.iter().map(line).collect(),
    };
    let [shown, all] = [table.rows.len(), table.count].map(|count| grouped(count as u64));
    lines.extend((table.rows.len() < table.count).then(|| format!("Cut: it shows {shown} of {all} atoms.")));
    lines
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().fold(format!("\n{title}\n"), |text, line| format!("{text}  {line}\n"))
}

fn picture(view: &View) -> String {
    let step = view.step.as_ref().map(|step| format!(" at step {}", printable(step))).unwrap_or_default();
    let title = format!("{}{step}. {}", view.predicate, view.title.trim_end_matches(", step by step"));
    let lines = text::lines(view);
    if lines.is_empty() { String::new() } else { section(&title, lines.into_iter().map(|line| line.text)) }
}

impl<'a> Pictures<'a> {
    pub fn new(program: &'a Program, limits: Limits) -> Self {
        Self { program, limits, viewer: None }
    }

    pub fn page<'b>(&mut self, answer: &'b AnswerSet, wish: &Wish) -> Page<'b> {
        self.viewer.take_if(|(step, _)| *step != answer.step);
        let (_, viewer) = self.viewer.get_or_insert_with(|| {
            let mut solver = Solver::default();
            solver.begin(self.limits, Cancel::default());
            (answer.step, Viewer::new(&mut solver, self.program, answer))
        });
        viewer.page(answer, None, wish)
    }

    pub fn text(&mut self, answer: &AnswerSet) -> String {
        let names = self.page(answer, &Wish::default()).tables.into_iter().map(|table| (table.name, MOST_ATOMS));
        let Page { views, tables, steps } = self.page(answer, &Wish { rows: names.collect(), ..Wish::default() });
        let table_of = |name: &str| tables.iter().find(|table| table.name == name).map(table);
        let mut text = String::new();
        for view in views.iter().filter(|view| view.step.is_none() || view.kind == ViewKind::Table) {
            text += &match view.kind {
                ViewKind::Table => section(&view.predicate, table_of(&view.predicate).unwrap_or_default()),
                _ => picture(view),
            };
        }
        text += &table_of("").map(|lines| section("Other atoms", lines)).unwrap_or_default();
        let moves = |view: &&View| view.step.is_some() && view.kind != ViewKind::Table;
        let count = if views.iter().any(|view| moves(&view)) { steps.len() } else { 0 };
        for step in 0..count.min(MOST_STEPS) {
            text.extend(
                self.page(answer, &Wish { step: Some(step), ..Wish::default() })
                    .views
                    .iter()
                    .filter(moves)
                    .map(picture),
            );
        }
        if count > MOST_STEPS {
            text += &format!("\nCut: it shows {MOST_STEPS} of {count} steps.\n");
        }
        text
    }
}

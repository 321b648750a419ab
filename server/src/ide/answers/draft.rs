//! Turns "this answer set is wrong", "this one is missing", "keep this result" and "keep this view" into annotations.

use crate::analysis::engines::claims::figures;
use crate::analysis::search::examples::tally;
use crate::analysis::search::examples::{objection, shown};
use crate::analysis::search::words::grouped;
use crate::ide::diagnostic::locate;
use crate::ide::views::Filter;
use crate::ide::{Location, TextEdit};
use crate::program::File;
use crate::program::Program;
use crate::solver::{AnswerSet, Solver, Stop};
use crate::syntax::{Axes, Pred};
use crate::syntax::{Body, Literal, Span, parse_body};
use crate::syntax::{Claim, Figure, MOST_ANSWERS, Place};
use std::mem::discriminant;

/// A claim stands on one line, and no reader takes in more atoms than this.
const MOST_ATOMS: usize = 60;

/// A line at the end of a file.
fn at_the_end(file: &File, line: &str) -> TextEdit {
    let (end, newline) = (file.source.rope().len_bytes(), file.source.newline());
    let is_on_a_new_line = end == 0 || file.source.rope().byte(end - 1) == b'\n';
    let text = format!("{}{line}{newline}", if is_on_a_new_line { "" } else { newline });
    TextEdit { location: Location { file: file.id, span: Span::empty(end) }, text }
}

/// The instance, where a claim speaks of that instance alone, or else the first file.
fn home(program: &Program) -> &File {
    let units = program.units();
    &units.iter().find(|unit| unit.is_instance).unwrap_or(&units[0]).file
}

fn appended(program: &Program, word: &str, literals: &[Literal]) -> Result<TextEdit, String> {
    if let Some(objection) = objection(program, literals) {
        return Err(format!("That makes no claim. {objection}"));
    }
    Ok(at_the_end(home(program), &format!("%@ {word} {}.", Body(literals))))
}

/// The least cost of the resolved program or, with no objective, the number of its answer sets.
pub fn result(solver: &mut Solver, program: &Program) -> Result<Figure, String> {
    if !figures::can_be_checked(program) {
        return Err("A result is claimed of an encoding with its instance. Pick one first.".into());
    }
    if program.has_a_loop() && !program.horizon().asks {
        return Err("The loop has no plan yet, so there is no result to claim.".into());
    }
    let query = shown::query(program);
    let unknown = |stop: Stop| format!("The result is not known: {stop}.");
    let best = if shown::is_optimised(program) { tally::optimum(solver, &query).map_err(unknown)? } else { None };
    if let Some(best) = best.filter(|best| !best.cost.is_empty()) {
        return Ok(Figure::Optimum(best.cost));
    }
    let mut count = 0;
    match tally::each_different(solver, &query, MOST_ANSWERS + 1, &mut |_| count += 1) {
        Ok(true) if count <= MOST_ANSWERS => Ok(Figure::Answers(count)),
        Err(stop) if count == 0 => Err(unknown(stop)),
        _ => Err(format!("There are too many answer sets to count: at least {}.", grouped(count as u64))),
    }
}

/// The figure as a claim, in place of the one of its kind that the file has.
pub fn pinned(program: &Program, figure: &Figure) -> TextEdit {
    let (file, text) = (home(program), format!("%@ {figure}."));
    let is_alike = |claim: &Claim| claim.figure().is_some_and(|other| discriminant(other) == discriminant(figure));
    let earlier = program.claims().find(|(id, _, claim)| id.file == file.id && is_alike(claim));
    match earlier.and_then(|(id, _, claim)| locate(program, Place::new(id, claim.loc.0))) {
        Some(location) => TextEdit { location, text },
        None => at_the_end(file, &text),
    }
}

/// `%@ never` with the guessed atoms that the filter lets through. With no filter, it is about just this answer set.
pub fn wrong(program: &Program, answer: &AnswerSet, filter: &str) -> Result<TextEdit, String> {
    let filter = Filter::new(filter);
    let atoms = shown::telling_atoms(program, answer.atoms().filter(|atom| filter.admits(atom)));
    if atoms.len() > MOST_ATOMS {
        return Err(format!(
            "A claim with {} atoms would be hard to read. Filter for those that must not hold together.",
            atoms.len()
        ));
    }
    let literals = match filter.is_empty() {
        true => shown::exactly(program, &atoms),
        false => atoms.iter().map(|atom| atom.to_atom().into()).collect(),
    };
    if literals.is_empty() {
        return Err("No atom of the program is on show, so there is nothing to make a claim of.".into());
    }
    appended(program, "never", &literals)
}

/// `%@ sometimes` with these literals.
pub fn missing(program: &Program, literals: &str) -> Result<TextEdit, String> {
    let written = parse_body(literals).map_err(|why| format!("That cannot be read. {why}"))?;
    appended(program, "sometimes", &written)
}

/// `%@ never` with just these literals, which the reader has pointed at.
pub fn not_together(program: &Program, literals: &[String]) -> Result<TextEdit, String> {
    if literals.len() > MOST_ATOMS {
        return Err(format!("A claim with {} atoms would be hard to read. Select up to {MOST_ATOMS}.", literals.len()));
    }
    let written = parse_body(&literals.join(", ")).map_err(|why| format!("That cannot be read. {why}"))?;
    appended(program, "never", &written)
}

/// `%@ view` in place of the one that the predicate has, or else at the end of the encoding.
pub fn kept(program: &Program, pred: Pred, axes: &Axes) -> TextEdit {
    let views = program
        .viewing()
        .into_iter()
        .flat_map(|id| program.written().entry(id).statement.views().map(move |view| (id, view)));
    let earlier = views.filter(|(_, (_, signature, _))| signature.pred == pred).last();
    let units = program.units();
    match earlier.and_then(|(id, (span, ..))| locate(program, Place::new(id, span))) {
        Some(location) => TextEdit { location, text: axes.annotation(pred) },
        None => {
            at_the_end(&units.iter().find(|unit| !unit.is_instance).unwrap_or(&units[0]).file, &axes.annotation(pred))
        }
    }
}

//! Turns "this answer set is wrong" and "this one is missing" into a claim.

use super::View;
use crate::analysis::search::examples::{objection, shown};
use crate::ide::{Location, TextEdit};
use crate::program::Program;
use crate::solver::AnswerSet;
use crate::syntax::{Body, Literal, Span, parse_body};

/// A claim stands on one line, and no reader takes in more atoms than this.
const MOST_ATOMS: usize = 60;

/// A claim at the end of the instance, where it speaks of that instance alone, or else of the first file.
fn appended(program: &Program, word: &str, literals: &[Literal]) -> Result<TextEdit, String> {
    if let Some(objection) = objection(program, literals) {
        return Err(format!("That makes no claim. {objection}"));
    }
    let units = program.units();
    let file = &units.iter().find(|unit| unit.is_instance).unwrap_or(&units[0]).file;
    let (end, newline) = (file.source.rope().len_bytes(), file.source.newline());
    let is_on_a_new_line = end == 0 || file.source.rope().byte(end - 1) == b'\n';
    let text = format!("{}%@ {word} {}.{newline}", if is_on_a_new_line { "" } else { newline }, Body(literals));
    Ok(TextEdit { location: Location { file: file.id, span: Span::empty(end) }, text })
}

/// `%@ never` with the guessed atoms that the filter lets through. With no filter, it is about just this answer set.
pub fn wrong(program: &Program, answer: &AnswerSet, view: &View) -> Result<TextEdit, String> {
    let admits = view.admits();
    let atoms = shown::telling_atoms(program, answer.atoms().filter(|atom| admits(atom)));
    if atoms.len() > MOST_ATOMS {
        return Err(format!(
            "A claim with {} atoms would be hard to read. Filter for those that must not hold together.",
            atoms.len()
        ));
    }
    let literals = match view.filter.trim().is_empty() {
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

//! Turns "this answer set is wrong" and "this one is missing" into a claim.

use super::View;
use crate::analysis::search::examples::{objection, shown};
use crate::ide::{Location, TextEdit};
use crate::program::Program;
use crate::solver::AnswerSet;
use crate::syntax::{Body, GroundAtom, Literal, Pred, Relation, Span, parse_body};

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

/// That the predicate has no more than `count` true atoms.
fn no_others(pred: Pred, count: usize) -> Option<Literal> {
    let atom = pred.general_atom();
    if pred.arity == 0 {
        return (count == 0).then(|| Literal::not(atom));
    }
    Some(Literal::count(atom.args.clone(), atom.into(), Relation::Equal, count))
}

/// `%@ never` with the guessed atoms that the filter lets through. With no filter, it is about just this answer set.
pub fn wrong(program: &Program, answer: &AnswerSet, view: &View) -> Result<TextEdit, String> {
    let admits = view.admits();
    let mut atoms: Vec<GroundAtom> = answer.atoms().filter(|atom| admits(atom)).filter_map(GroundAtom::parse).collect();
    let varying = shown::varying(program);
    atoms.retain(|atom| program.has(atom.pred()) || varying.contains(&atom.pred()));
    if atoms.iter().any(|atom| varying.contains(&atom.pred())) {
        atoms.retain(|atom| varying.contains(&atom.pred()));
    }
    if atoms.len() > MOST_ATOMS {
        return Err(format!(
            "A claim with {} atoms would be hard to read. Filter for those that must not hold together.",
            atoms.len()
        ));
    }
    let mut literals: Vec<Literal> = atoms.iter().map(|atom| atom.to_atom().into()).collect();
    for pred in varying.into_iter().filter(|_| view.filter.trim().is_empty()) {
        literals.extend(no_others(pred, atoms.iter().filter(|atom| atom.pred() == pred).count()));
    }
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

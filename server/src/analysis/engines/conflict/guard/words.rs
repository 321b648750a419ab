//! The title of a guard: the outcome in the program's words, then the edit.

use super::candidates::Guard;
use crate::analysis::search::fixing::whereto;
use crate::analysis::search::words::{listed, some_of, spelt};
use crate::program::{Kind, Program};
use crate::syntax::{Body, Literal, StmtId};

/// A title names the additions to this many rules.
const MOST_PLACES: usize = 3;

pub fn title(program: &Program, guards: &[Guard], reader: StmtId) -> String {
    let outcome = match (&guards[0].yields, program.entry(reader).kind) {
        (Some(loser), Kind::Constraint) => format!("`{}` gives way", spelt(&loser.shown())),
        (Some(loser), _) => format!("`{}` wins", loser.pred.opposite().atom(Vec::new())),
        (None, _) => "Meet the constraint".into(),
    };
    format!("{outcome}: add {}", additions(program, guards, reader))
}

/// The guards and where they go, in words.
pub fn additions(program: &Program, guards: &[Guard], reader: StmtId) -> String {
    let (mut additions, mut previous) = (Vec::new(), Vec::new());
    for group in guards.chunk_by(|a, b| a.target == b.target) {
        let literals: Vec<Literal> = group.iter().map(|guard| guard.literal.clone()).collect();
        let place = whereto(program, group[0].target, reader);
        additions.push(if literals == previous { place } else { format!("`{}` {place}", Body(&literals)) });
        previous = literals;
    }
    let helpers: Vec<String> = guards.iter().flat_map(|guard| &guard.helpers).map(|rule| format!("`{rule}`")).collect();
    let note = match guards {
        [Guard { strong: true, literal, .. }] => format!(" (it then applies only where `{literal}` is known)"),
        _ if helpers.is_empty() => String::new(),
        _ => format!(", with {}", listed(&helpers)),
    };
    some_of(additions, MOST_PLACES) + &note
}

//! Which guesses, constraints and objectives never apply, and whether that is a slip.
//!
//! It builds on `whole` and `cores`, for a program that has no answer set because a constant has no value.

mod valueless;
mod words;

use std::sync::Arc;

use crate::analysis::finding::{DeadEnds, Finding, Verdict};
use crate::analysis::search::examples::shown;
use crate::analysis::search::roots::{Emptiness, meant};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Entry, Kind, Program};
use crate::syntax::{Name, Pred};

pub use valueless::WithoutValues;

/// So many statements and predicates are followed to their roots.
const MOST_FOLLOWED: usize = 200;
/// A program with more inputs than this and no instance is taken to wait for one.
const MOST_MISSPELT: usize = 3;

pub struct Roots;

/// The predicates that nothing defines, and that no instance is going to.
fn missing(program: &Program) -> Vec<Pred> {
    let is_undefined = |pred: &Pred| program.mentions(*pred).is_unknown() && !program.is_temporal(*pred);
    if program.has_instance() {
        return program.preds().filter(is_undefined).collect();
    }
    // The program states its own data if it has facts for each input, under other names.
    let inputs: Vec<Pred> = program.open_inputs().filter(is_undefined).take(MOST_MISSPELT + 1).collect();
    let has_its_data =
        inputs.len() <= MOST_MISSPELT && inputs.iter().all(|pred| meant::stand_in(program, *pred).is_some());
    if has_its_data { inputs } else { Vec::new() }
}

/// The constants that have no value, unless the program looks written to get them from `-c`.
fn valueless(program: &Program) -> Vec<Name> {
    let is_a_slip =
        |name: &Name| program.has_instance() || meant::unused_constant(program, *name).is_some() && program.is_closed();
    program.parameters().map(|(name, _)| name).filter(is_a_slip).collect()
}

fn dead_ends(program: &Program) -> Option<DeadEnds> {
    let (missing, valueless) = (missing(program), valueless(program));
    let is_recursive = |pred: Pred| program.traits(pred).loops.recursive;
    // An instance may yet give a recursion its start.
    let has_its_data = program.has_instance() || !missing.is_empty() || program.is_closed();
    if !has_its_data || missing.is_empty() && valueless.is_empty() && !program.preds().any(is_recursive) {
        return None;
    }
    let emptiness = Emptiness::new(program, &missing, &valueless);
    let mut empty: Vec<Pred> = program.preds().filter(|pred| emptiness.is_empty(*pred)).collect();
    if empty.is_empty() && valueless.is_empty() {
        return None;
    }
    empty.sort_unstable();
    let matters = |entry: &Entry| {
        entry.opaque.is_none() && (entry.is_guess() || entry.kind == Kind::Constraint || entry.is_objective())
    };
    let rooted = program.select(matters).into_iter().filter_map(|id| Some((id, emptiness.of_statement(id)?)));
    let statements: Vec<_> = rooted.take(MOST_FOLLOWED).collect();
    let predicates = empty.iter().take(MOST_FOLLOWED).map(|pred| (*pred, emptiness.of_atom(&pred.general_atom())));

    let guesses = program.select(|entry| entry.is_guess() && !entry.is_driver());
    let guesses_nothing = !guesses.is_empty() && guesses.iter().all(|id| emptiness.of_statement(*id).is_some());
    let (atoms, terms) = (shown::predicates(program), shown::term_statements(program));
    let has_a_show = program.directives().any(|id| program.entry(id).statement.is_show());
    let shows_nothing = has_a_show
        && atoms.len() + terms.len() > 0
        && atoms.iter().all(|pred| emptiness.is_empty(*pred))
        && terms.iter().all(|id| emptiness.of_statement(*id).is_some());
    Some(DeadEnds { statements, predicates: predicates.collect(), is_answer_empty: guesses_nothing || shows_nothing })
}

impl Engine for Roots {
    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        dead_ends(context.program.written()).map_or(Verdict::Skipped, |found| Verdict::DeadEnds(Arc::new(found)))
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Verdict::DeadEnds(found) = verdict else { return Vec::new() };
        words::findings(reporter.program.written(), found)
    }
}

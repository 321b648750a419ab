//! Running a program, looking at its answer sets, and questioning them.

mod draft;
mod question;
mod run;
mod tables;

pub use draft::{missing, wrong};
pub use question::{NoAnswer, Reply, Setting, ask, ask_under_a_witness, errors};
pub use run::Run;
pub use tables::{View, tables};

use crate::analysis::engines::answers::foreign;
use crate::analysis::engines::growth;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::lints::{check_project, misreadings};
use crate::analysis::search::words::some_of;
use crate::analysis::search::{Cache, Context, Options};
use crate::program::{Opaque, Program, Recipe};
use crate::solver::{Cancel, Limits, Solver};
use crate::syntax::Pred;

/// The finding on a recursion that would keep a run of the resolved program grounding for ever.
pub fn endless(program: &Program, solver: &mut Solver, limits: Limits, cancel: &Cancel) -> Option<Finding> {
    let recursive: Vec<Pred> = program.preds().filter(|pred| program.traits(*pred).loops.recursive).collect();
    // A run gives no facts to an input that is open.
    let closed: Vec<Pred> = recursive.into_iter().filter(|pred| !program.traits(*pred).depends_on.open).collect();
    solver.begin(limits, cancel.clone());
    let options = Options { limits, ..Options::default() };
    let mut context = Context { program, options, cache: &Cache::default(), solver: Some(solver) };
    growth::explained(&mut context, &program.admissible_slice([], &closed))
}

/// The findings on the atoms that two steps define.
pub fn redefinitions(program: &Program, solver: &mut Solver, limits: Limits, cancel: &Cancel) -> Vec<Finding> {
    let mut found = question::findings(program, solver, limits, cancel);
    found.retain(|finding| finding.code == Code::RedefinedAtom);
    found
}

fn for_a_shell(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| word.to_owned(), String::from)
}

/// Why the solver inside cannot run the program, with the command that can. `name` spells a file.
pub fn refusal(program: &Program, recipe: &Recipe, name: impl Fn(&std::path::Path) -> String) -> Option<String> {
    let (id, why) = foreign(program)?;
    let constants = recipe.constants.iter().flat_map(|(name, value)| ["-c".to_owned(), format!("{name}={value}")]);
    let files = recipe.files.iter().chain(&recipe.instances).map(|path| name(path));
    let words: Vec<String> = constants.chain(files).map(|word| for_a_shell(&word)).collect();
    Some(format!("{} {}. To run it: clingo {}", program.cite_in_full(id), why.reason(), words.join(" ")))
}

/// What a user should know of a run that may not be the one they meant, in sentences.
pub fn notes(program: &Program) -> Vec<String> {
    let is_unfilled =
        |pred: &Pred| program.mentions(*pred).is_unknown() && program.mentions(pred.opposite()).given.is_empty();
    let mut inputs: Vec<Pred> = program.open_inputs().filter(is_unfilled).collect();
    inputs.sort_unstable();
    let quoted = |pred: &Pred| format!("`{pred}`");
    let names = some_of(inputs.iter().map(quoted), 4);
    let no_data = (!inputs.is_empty()).then(|| format!("No instance is given, so there are no facts of {names}."));

    let parameters = program
        .parameters()
        .map(|(name, _)| format!("`{name}` has no value, so the rules that compute with it do not apply."));
    let has_parts = program.foreign().any(|id| matches!(program.entry(id).opaque, Some(Opaque::Part(_))));
    let parts = has_parts.then(|| match program.schedule() {
        Some(_) => "Some parts are never grounded.".to_owned(),
        None => "Only the part `base` is grounded, as in clingo without a script.".to_owned(),
    });
    let steps = (program.has_a_loop() && !program.includes_the_loop()).then(|| {
        "The parts are run step by step. clingo does that only with `#include <incmode>.` or a script.".to_owned()
    });
    let solves_nothing = program.schedule().is_some_and(|schedule| schedule.solves_nothing);
    let no_step = solves_nothing.then(|| "`imax` is below 1, so no step is solved.".to_owned());
    let misread = check_project(program.written()).into_iter().filter(|finding| finding.code == Code::FileEncoding);
    let misread = misread
        .filter_map(|finding| Some(format!("{}: {}", program.file(finding.place.stmt.file)?.name(), finding.message)));
    misread.chain(no_data).chain(parameters).chain(parts).chain(steps).chain(no_step).collect()
}

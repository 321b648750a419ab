//! Running a program, looking at its answer sets, and questioning them.

mod draft;
mod question;
mod run;

pub use draft::{kept, missing, not_together, pinned, result, wrong};
pub use question::{NoAnswer, Reply, Setting, ask, ask_under_a_witness, cost, errors};
pub use run::Run;

use crate::analysis::engines::answers::foreign;
use crate::analysis::engines::growth;
use crate::analysis::engines::roots::Roots;
use crate::analysis::engines::values::{Misfits, Probes};
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::ledger::Ledger;
use crate::analysis::lints::{check_project, misreadings};
use crate::analysis::search::words::quoted;
use crate::analysis::search::{Cache, Context, Options};
use crate::program::{Entry, Opaque, Program, Recipe};
use crate::solver::{Cancel, Limits, Solver};
use crate::syntax::{Head, LiteralKind, Name, Place, Pred, Rule, StatementKind};
use std::sync::Arc;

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

/// What clingo would remark on with `info:`, and the slips that leave an answer empty, each with its place.
pub fn remarks(program: &Program, solver: &mut Solver, limits: Limits) -> Vec<String> {
    const MOST_REMARKS: usize = 8;
    let mut ledger = Ledger::new(program.clone(), Options { limits, ..Options::default() }, Arc::default());
    ledger.settle_only(solver, &[&Roots, &Misfits, &Probes]);
    let is_a_remark = |finding: &Finding| match finding.code {
        Code::UndefinedOperation | Code::BadWeight | Code::GlobalVariable | Code::IdleShow => true,
        // The notes have the inputs without facts.
        Code::UndefinedPredicate => {
            finding.severity <= Severity::Warning || !reads_an_unfilled_input(program, finding.place)
        }
        Code::NeverApplies | Code::Parameter => finding.severity <= Severity::Warning,
        _ => false,
    };
    let found: Vec<Finding> = ledger.findings(Some).into_iter().filter(is_a_remark).collect();
    let told = |finding: &Finding| format!("{}: {}", program.cite_in_full(finding.place.stmt), finding.message);
    let more =
        (found.len() > MOST_REMARKS).then(|| format!("`aspguard check` has {} more.", found.len() - MOST_REMARKS));
    found.iter().take(MOST_REMARKS).map(told).chain(more).collect()
}

fn reads_an_unfilled_input(program: &Program, place: Place) -> bool {
    let mut atoms = program.entry(place.stmt).rules().iter().flat_map(Rule::all_atoms);
    atoms.any(|atom| {
        atom.span() == place.span && program.is_input(atom.pred()) && program.mentions(atom.pred()).is_unknown()
    })
}

/// The solver whose theory the program's theory atoms are of, unless it defines its own.
fn command(program: &Program) -> &'static str {
    let theory_names = |rule: &Rule| {
        let head = if let Head::Theory(atom) = &rule.head { Some(atom.name) } else { None };
        let body = rule.body.iter().filter_map(|literal| match &literal.kind {
            LiteralKind::Theory(atom) => Some(atom.name),
            _ => None,
        });
        Vec::from_iter(head.into_iter().chain(body))
    };
    let names: Vec<Name> = program.foreign().flat_map(|id| program.entry(id).rules()).flat_map(theory_names).collect();
    let has = |known: &[&str]| names.iter().any(|name| known.contains(&name.as_str()));
    let brings_its_own = |entry: &Entry| matches!(entry.statement.kind, StatementKind::Theory(_));
    match program.entries().any(|(_, entry)| brings_its_own(entry)) {
        false if has(&["sum", "dom", "distinct", "disjoint", "nsum"]) => "clingcon",
        false if has(&["diff"]) => "clingo-dl",
        false if has(&["tel", "del", "initial", "final"]) => "telingo",
        _ => "clingo",
    }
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
    Some(format!("{} {}. To run it: {} {}", program.cite_in_full(id), why.reason(), command(program), words.join(" ")))
}

/// What a user should know of a run that may not be the one they meant, in sentences.
pub fn notes(program: &Program) -> Vec<String> {
    let mut inputs = program.unfilled_inputs();
    inputs.retain(|pred| program.mentions(pred.opposite()).given.is_empty());
    let source = if program.has_instance() { "The instance has" } else { "No instance is given, so there are" };
    let no_data = (!inputs.is_empty()).then(|| format!("{source} no facts of {}.", quoted(inputs, 4)));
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

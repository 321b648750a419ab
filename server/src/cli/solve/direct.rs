//! A large plain program goes to clingo as it is, and we read it meanwhile. The outcome is that of a small one.

use std::collections::BTreeMap;

use crate::analysis::engines::answers::Wanted;
use crate::cli::Error;
use crate::cli::paths::Names;
use crate::cli::runnable::vetted;
use crate::ide::Plan;
use crate::ide::answers::errors;
use crate::program::{Files, Program};
use crate::solver::{AnswerSet, Cancel, Limits, Solver, Stop, Task};
use crate::syntax::alongside;

/// From this many bytes on, reading a plain program first would delay clingo by more than a moment.
const LARGE: usize = 32 << 10;

/// The text of a large program that clingo by itself runs just as we would.
pub fn plain_text(plan: &Plan, wanted: Wanted) -> Option<String> {
    let (recipe, mut text) = (&plan.recipe, String::new());
    for path in recipe.files.iter().chain(&recipe.instances) {
        text += "\n#program base.\n";
        // A pipe could be read only once.
        text += &path.is_file().then(|| std::fs::read_to_string(path))?.ok()?;
    }
    let may_call = text
        .split('@')
        .skip(1)
        .any(|rest| rest.trim_start().starts_with(|next: char| next.is_lowercase() || next == '_'));
    let is_special = ["#include", "#script", "#theory", "overrides"].iter().any(|word| text.contains(word))
        || text.split("#program").skip(1).any(|rest| !rest.starts_with(" base."));
    // clingo would leave the other atoms out of the list.
    let is_projected = matches!(wanted, Wanted::Brave | Wanted::Cautious) && text.contains("#project");
    (text.len() >= LARGE && !is_special && !may_call && !is_projected).then_some(text)
}

/// How the search has ended, with the resolved program unless we cannot read it.
pub fn search(
    (text, plan, names): (&str, &Plan, &Names),
    (wanted, limits): (Wanted, Limits),
    cancel: &Cancel,
    found: &mut dyn FnMut(AnswerSet),
) -> Result<(Result<bool, Stop>, Option<Program>), Error> {
    // The last value of a constant counts, and clingo takes only one.
    let constants: BTreeMap<_, _> = plan.recipe.constants.iter().cloned().collect();
    let constants = constants.iter().map(|(name, value)| format!("--const={name}={value}"));
    let options: Vec<String> = wanted.options().into_iter().chain(constants).collect();
    let options: Vec<&str> = options.iter().map(String::as_str).collect();

    let (mut solver, refusal) = (Solver::default(), cancel.child());
    solver.begin(limits, refusal.clone());
    let read = || {
        let program =
            Program::load(&mut Files::default(), &plan.recipe).ok().filter(|program| errors(program).is_empty())?;
        Some(vetted(program, plan, names).map_err(|error| error.to_string()).inspect_err(|_| refusal.cancel()))
    };
    let (end, program) = alongside(|| solver.enumerate(Task::Text(text), &options, found), read)?;
    Ok((end, program.transpose()?))
}

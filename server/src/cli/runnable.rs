//! Whether a program can be run here, for `solve` and `why`.

use crate::cli::Error;
use crate::cli::paths::{Names, refuse};
use crate::ide::Plan;
use crate::ide::answers::{endless, errors, notes, refusal, remarks};
use crate::ide::neighbours::Survey;
use crate::program::{Files, Program};
use crate::solver::{Cancel, Solver};

/// The resolved program, if it can be run here.
pub fn runnable(files: &mut Files, plan: &Plan, names: &Names) -> Result<Program, Error> {
    let program = Program::load(files, &plan.recipe)?;
    if let Some(refusal) = refusal(&program, &plan.recipe, |path| names.of(path)) {
        return Err(refusal.into());
    }
    refuse(&program, names, errors(&program))?;
    vetted(program, plan, names)
}

/// Prints the notes on a program that has no errors, and resolves it, unless it would ground for ever.
pub fn vetted(program: Program, plan: &Plan, names: &Names) -> Result<Program, Error> {
    notes(&program).iter().for_each(|note| eprintln!("note: {note}"));
    if !program.runs_as_it_stands() {
        let encoding = &plan.recipe.files;
        if let Some(instance) = Survey::default().around(&encoding[..1], &[]).pairing(encoding).instances.first() {
            eprintln!("note: {} is an instance of it. Name it after the encoding.", names.of(&instance[0]));
        }
    }
    let program = program.resolved();
    let mut solver = Solver::default();
    let never_ends = endless(&program, &mut solver, plan.options.limits, &Cancel::default());
    refuse(&program, names, never_ends.into_iter().collect())?;
    remarks(&program, &mut solver, plan.options.limits).iter().for_each(|remark| eprintln!("note: {remark}"));
    Ok(program)
}

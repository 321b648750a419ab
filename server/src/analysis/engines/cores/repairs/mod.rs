//! The smallest changes after which the whole program has an answer set: to its [`facts`], or to one of its [`numbers`].

mod facts;
mod numbers;

use crate::analysis::engines::whole;
use crate::analysis::finding::{Core, Fix};
use crate::program::Program;
use crate::solver::{Solver, Stop};

/// How much of the problem a change gives up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Loss {
    /// A condition, or a little of a limit.
    Slight,
    /// A fact that states a limit, where another number in it might do.
    Limit,
    Declaration,
}

struct Repair {
    loss: Loss,
    /// How many things it changes.
    size: usize,
    fix: Fix,
}

pub fn find(program: &Program, solver: &mut Solver, core: &Core, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let slice = whole::slice(program);
    if slice.opaque.is_some() || !program.runs_as_it_stands() {
        return Ok(());
    }
    // A kind of repair that runs into a limit is left out, and the others are still tried.
    let mut attempt = |search: &dyn Fn(&mut Solver) -> Result<Vec<Repair>, Stop>| {
        solver.restart_clock();
        match search(solver) {
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            found => Ok(found.unwrap_or_default()),
        }
    };
    let mut repairs = Vec::new();
    for loss in [Loss::Slight, Loss::Limit, Loss::Declaration] {
        // If nothing slighter helps, it may be another fault that takes this loss.
        let least = if repairs.is_empty() { Loss::Slight } else { loss };
        repairs.extend(attempt(&|solver| facts::drops(program, solver, &slice, core, least..=loss))?);
    }
    for knob in numbers::knobs(program, &slice, core) {
        repairs.extend(attempt(&|solver| Ok(Vec::from_iter(knob.nearest(program, solver)?)))?);
    }
    repairs.extend(attempt(&|solver| facts::additions(program, solver, &slice, core))?);
    repairs.sort_by_key(|repair| (repair.loss, repair.size));
    for repair in repairs {
        if fixes.iter().all(|known| known.edits != repair.fix.edits) {
            fixes.push(repair.fix);
        }
    }
    Ok(())
}

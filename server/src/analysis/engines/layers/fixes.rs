//! `override`: a guard after which the order of the layers has nothing left to settle between two rules.

use super::fixes::candidates::MOST_TRIES;
use crate::analysis::engines::conflict::guard::{additions, candidates, edits};
use crate::analysis::finding::{Failure, Fix, FixKind};
use crate::analysis::search::fixing::{Effect, Judge, Offer, shortlist};
use crate::program::Program;
use crate::solver::{Solver, Stop};
use crate::syntax::StmtId;

/// How many guards are offered on the lower rule, and how many that block the higher one.
const MOST_OFFERED: usize = 2;

/// The guards that end the clash which `low` would have if nothing overrode it, and that break no input of the layers.
pub fn find(
    program: &Program,
    solver: &mut Solver,
    failure: &Failure,
    low: StmtId,
    fixes: &mut Vec<Fix>,
) -> Result<(), Stop> {
    let spared = program.sparing(low);
    let (all, own_side) = (candidates::all(&spared, failure, low), spared.written().slice([low]));
    let blocks =
        |target: StmtId| target != low && (own_side.position(target).is_none() || program.outranks(target, low));
    for (outcome, is_lower) in [("Write the override down", true), ("Let this rule stand instead", false)] {
        let fitting = all
            .iter()
            .filter(|guard| !guard.strong && if is_lower { guard.target == low } else { blocks(guard.target) });
        let wanted = fixes.len() + MOST_OFFERED;
        for guard in fitting.take(MOST_TRIES / 10).map(std::slice::from_ref) {
            let Some(edits) = edits(program, guard).filter(|_| fixes.len() < wanted) else { continue };
            if Judge::new(&spared, solver, failure).effect(&edits)? > Effect::None
                && Judge::new(program, solver, failure).breaks_nothing(&edits)?
                && let Some(impact) = Judge::new(program, solver, failure).impact(&edits)?
            {
                let fix =
                    Fix::new(format!("{outcome}: add {}", additions(program, guard, low)), FixKind::Override, edits);
                fixes.extend(shortlist(vec![Offer { fix, outcome, impact, is_partial: false, is_far_fetched: false }]));
            }
        }
    }
    Ok(())
}

//! Whether any guess survives the constraints and bounds and, if none does, why: which facts are to blame, what is
//! missing, how they collide, and what would mend it.
//!
//! It builds on `whole`, whose verdict says whether there is anything to explain, and on `repair`, to edit facts.
//!
//! The [`facts`] are found first, on the program as it is written. The [`culprits`] are then found on the small problem
//! that those facts leave, and the [`gaps`] are read off the culprits.

mod culprits;
mod data;
mod demands;
mod facts;
mod gaps;
mod polarity;
mod repairs;
mod shortage;
mod verdict;
pub mod words;

pub use data::small_problem;
pub use repairs::is_a_slip_in_the_data;
pub use verdict::of_program;

use crate::analysis::engines::whole;
use crate::analysis::finding::{Blame, Extent, Finding, Fix, Verdict};
use crate::analysis::search::fixing::{Judge, assume};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::Program;
use crate::solver::{Solver, Stop};

const SHARE_AFTER_A_MEND: f64 = 0.3;

/// Its subject is all that prunes guesses, together.
pub struct Cores;

impl Engine for Cores {
    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.guessed().next().is_some()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        verdict::settle(context)
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        [whole::findings(reporter, verdict), words::findings(reporter, verdict)].concat()
    }

    fn fixes(
        &self,
        program: &Program,
        solver: &mut Solver,
        finding: &Finding,
        _: Extent,
        fixes: &mut Vec<Fix>,
    ) -> Result<(), Stop> {
        let (Some(core), [failure, ..]) = (finding.core(), finding.failures()) else { return Ok(()) };
        // No repair can be verified while a constant has no value.
        if failure.blamed().iter().any(|id| program.depends_on(program.entry(*id)).opaque) {
            return Ok(());
        }
        if failure.witness.is_empty() {
            // Where the rules are to blame, the search for mends has had its time, and changes to the data get less.
            let blames_the_rules = finding.mends.as_ref().is_some_and(|mends| mends.blame != Blame::Data);
            let share = if blames_the_rules && !core.facts.is_empty() { SHARE_AFTER_A_MEND } else { 1.0 };
            solver.with_share(share, |solver| repairs::find(program, solver, core, fixes))
        } else {
            assume::has_one_value(&mut Judge::new(program, solver, failure), finding.place.stmt, fixes)
        }
    }
}

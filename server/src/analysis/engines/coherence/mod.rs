//! Odd loops through `not`.
//!
//! After Thevapalan, Heyninck and Kern-Isberner, *Establish Coherence in Logic Programs Modelling Expert
//! Knowledge via Argumentation*. The paper has one set of facts; we first search for the input.

mod amend;
mod choice;
mod irregular;
pub mod scup;
mod verdicts;
mod words;

pub use verdicts::{label, visible_slice};
pub use words::has_not;

use crate::analysis::finding::{Cause, Extent, Finding, Fix, Verdict};
use crate::analysis::search::fixing::{Judge, assume};
use crate::analysis::search::{Context, Engine, Known, Reporter, Subject};
use crate::program::{Impact, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::{Pred, in_parallel};

/// Its subject is a component of the dependency graph that has an odd loop, named by its least predicate.
pub struct OddLoops;

fn subject_of(program: &Program, pred: Pred) -> Option<Subject> {
    let traits = program.traits(pred);
    traits.loops.odd.then_some(Subject::Predicate(traits.component))
}

impl Engine for OddLoops {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        let preds: Vec<Pred> = program.preds().collect();
        in_parallel(&preds, |_, pred, subjects| subjects.extend(subject_of(program, *pred)))
    }

    fn touched(&self, program: &Program, impact: &Impact, known: Known) -> Vec<Subject> {
        let mut subjects = known();
        // An odd loop over a guess also depends on what else prunes that guess.
        subjects.retain(|subject| {
            !self.exists(program, *subject)
                || matches!(subject, Subject::Predicate(pred) if program.traits(*pred).depends_on.guess)
        });
        subjects.extend(impact.preds.iter().filter_map(|pred| subject_of(program, *pred)));
        subjects
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        matches!(subject, Subject::Predicate(pred) if subject_of(program, pred) == Some(subject))
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        let Subject::Predicate(pred) = subject else { unreachable!("the engine has no such subject") };
        verdicts::odd_loops(context, pred)
    }

    fn all_findings(&self, reporter: &Reporter, verdicts: &[(Subject, &Verdict)]) -> Vec<Finding> {
        words::findings(reporter, verdicts)
    }

    fn danger(&self, program: &Program, subject: Subject) -> &'static str {
        let Subject::Predicate(pred) = subject else { unreachable!("the engine has no such subject") };
        match words::has_not(program, &verdicts::loop_rules(program, &program.component(pred))) {
            true => "makes this loop through `not` fail",
            false => "makes this recursion fail",
        }
    }

    fn fixes(
        &self,
        program: &Program,
        solver: &mut Solver,
        finding: &Finding,
        extent: Extent,
        fixes: &mut Vec<Fix>,
    ) -> Result<(), Stop> {
        let [failure, ..] = finding.failures() else { return Ok(()) };
        let Cause::Loop(scup) = &failure.cause else { return Ok(()) };
        let mut judge = Judge::new(program, solver, failure);
        choice::find(&mut judge, scup, finding.place.stmt, extent, fixes)?;
        assume::has_one_value(&mut judge, finding.place.stmt, fixes)?;
        assume::never_occurs(&mut judge, finding.place.stmt, choice::is_ended, fixes)
    }
}

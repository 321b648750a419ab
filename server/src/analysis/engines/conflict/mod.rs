//! Conflicts between rules, and between rules and constraints.
//!
//! After Thevapalan and Kern-Isberner, *Resolving Constraint-Induced Inconsistencies in ASP Using
//! λ-Extensions*. Their test looks one rule deep, so it is the [`screen`]; the solver gives the verdict.

mod checks;
pub mod guard;
mod prover;
mod question;
mod safeguards;
pub mod screen;
mod search;
mod surroundings;
mod survey;
mod verdicts;
mod words;

pub use question::Question;
pub use verdicts::{opponents, put};

use crate::analysis::finding::{Code, Extent, Finding, Fix, Verdict};
use crate::analysis::search::fixing::{Judge, assume};
use crate::analysis::search::{Context, Engine, Known, Reporter, Subject};
use crate::program::{Impact, Kind, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::StmtId;

/// Its subjects are a constraint; a rule, against the earlier rules and the facts with the opposite head; and the facts
/// of a predicate, against those of its strong negation.
pub struct Conflicts;

fn is_constraint(program: &Program, id: StmtId) -> bool {
    program.entry(id).kind == Kind::Constraint
}

impl Engine for Conflicts {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        checks::all(program)
    }

    fn touched(&self, program: &Program, impact: &Impact, _known: Known) -> Vec<Subject> {
        checks::touched(program, impact)
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        checks::exists(program, subject)
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        match subject {
            Subject::Statement(id) if is_constraint(context.program, id) => verdicts::constraint(context, id),
            Subject::Statement(id) => verdicts::clash(context, id),
            Subject::Predicate(pred) => verdicts::facts(context, pred),
            Subject::Claim(..) | Subject::Program => unreachable!("the engine has no such subject"),
        }
    }

    fn all_findings(&self, reporter: &Reporter, verdicts: &[(Subject, &Verdict)]) -> Vec<Finding> {
        words::findings(reporter, verdicts)
    }

    fn danger(&self, program: &Program, subject: Subject) -> &'static str {
        match subject {
            Subject::Statement(id) if is_constraint(program, id) => "makes this constraint fail",
            _ => "makes this rule contradict another",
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
        let (Code::RuleConflict | Code::ConstraintConflict, [failure, ..]) = (finding.code, finding.failures()) else {
            return Ok(());
        };
        let mut judge = Judge::new(program, solver, failure);
        guard::find(&mut judge, finding.place.stmt, extent, fixes)?;
        assume::has_one_value(&mut judge, finding.place.stmt, fixes)?;
        assume::never_occurs(&mut judge, finding.place.stmt, guard::is_ended, fixes)
    }
}

//! Layers of rules, of which a higher one overrides a lower: multidimensional dynamic logic programs.
//!
//! Models come from the layers [flattened](flatten) into one plain program. The other engines work on the
//! [resolved](crate::program::Program::resolved) program, which keeps each rule in its place.
//!
//! It builds on `conflict`: a rule is overridden where it would otherwise clash.

mod findings;
mod fixes;
mod flatten;
mod models;

pub use flatten::{Flat, Semantics};
pub use models::{Model, models};

use crate::analysis::finding::{Code, Extent, Finding, Fix, Verdict};
use crate::analysis::search::{Context, Engine, Known, Reporter, Subject};
use crate::program::{Impact, Program};
use crate::solver::{Solver, Stop};

/// Its subject is a rule, against the opposite ones of higher layers.
pub struct Overrides;

impl Engine for Overrides {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        program.overridable().map(Subject::Statement).collect()
    }

    fn touched(&self, program: &Program, _impact: &Impact, known: Known) -> Vec<Subject> {
        [known(), self.subjects(program)].concat()
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        matches!(subject, Subject::Statement(id) if program.is_overridable(id))
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        let Subject::Statement(low) = subject else { unreachable!("the engine has no such subject") };
        findings::settle(context, low)
    }

    fn findings(&self, reporter: &Reporter, subject: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Subject::Statement(low) = subject else { unreachable!("the engine has no such subject") };
        findings::findings(reporter.program, low, verdict)
    }

    fn fixes(
        &self,
        program: &Program,
        solver: &mut Solver,
        finding: &Finding,
        _: Extent,
        fixes: &mut Vec<Fix>,
    ) -> Result<(), Stop> {
        let (Code::Overridden, [failure, ..]) = (finding.code, finding.failures()) else { return Ok(()) };
        fixes::find(program, solver, failure, finding.place.stmt, fixes)
    }
}

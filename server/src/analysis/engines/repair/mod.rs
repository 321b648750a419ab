//! Repairing data with active integrity constraints.
//!
//! After Bogaerts and Cruz-Filipe, *Fixpoint Semantics for Active Integrity Constraints*. Their theory is
//! propositional, so the constraints in [`scope`] are first [`ground`]ed and cut into independent [`group`]s.
//! Each group then gets its [`fixpoint`]s natively, and its repairs from a [`search`] by the solver.

mod actions;
mod choice;
mod edits;
mod facts;
mod fixpoint;
mod ground;
mod group;
mod harm;
mod pools;
mod report;
mod scope;
mod search;

use std::sync::Arc;

pub use actions::{check_actions, possible_actions};
pub use choice::Repairer;
pub use edits::edits;
pub use facts::place_of;
pub use report::{faults, why_none};
pub use scope::Scope;

use crate::analysis::finding::{Code, DataRepairs, Finding, Fix, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::Program;
use crate::syntax::StmtId;

/// Its subject is the constraints with `%@ repair`, together.
pub struct Repairs;

impl Engine for Repairs {
    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.active_constraints().next().is_some()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        settle(context)
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        match verdict {
            Verdict::NeedsRepair(repairs) => report::findings(reporter.program, repairs),
            _ => reporter.cut_short(Code::DataConflict, "The data may need repair.", verdict),
        }
    }

    fn plain_fixes(&self, program: &Program, finding: &Finding, fixes: &mut Vec<Fix>) {
        fixes.extend(actions::annotation_fixes(program, finding));
    }
}

fn settle(context: &mut Context) -> Verdict {
    let program = context.program;
    // Until an instance is given, the absence of a fact violates nothing.
    let closed: Vec<StmtId> =
        program.active_constraints().filter(|id| !program.depends_on(program.entry(*id)).open).collect();
    if closed.is_empty() {
        return Verdict::Skipped;
    }
    let scope = Scope::new(program, None);
    context.ask(("repairs", &closed), &scope.slice, &closed, |program, solver| {
        let outcome = DataRepairs::new(program, &scope, &closed, solver)?;
        Ok(if outcome.is_empty() { Verdict::HOLDS } else { Verdict::NeedsRepair(Arc::new(outcome)) })
    })
}

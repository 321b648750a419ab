//! Repairing data with active integrity constraints.
//!
//! After Bogaerts and Cruz-Filipe, *Fixpoint Semantics for Active Integrity Constraints*. Their theory is
//! propositional, so the constraints in [`scope`] are first [`ground`]ed and cut into independent [`part`]s.
//! Each part then gets its [`fixpoint`]s natively, and its repairs from a [`search`] by the solver.

mod actions;
mod choice;
mod edits;
mod facts;
mod fixpoint;
mod ground;
mod harm;
mod part;
mod pools;
mod report;
mod scope;
mod search;
mod semantics;

use std::sync::Arc;

pub use actions::{check_actions, possible_actions};
pub use choice::{Choice, Repair, Repairer};
pub use edits::edits;
pub use facts::{Homes, place_of};
pub use harm::Harm;
pub use part::{Call, Change, Violation};
pub use report::{Outcome, faults, why_none};
pub use scope::Scope;
pub use semantics::Semantics;

use crate::analysis::finding::{Code, Doubt, Finding, Fix, Safety, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::Program;
use crate::syntax::StmtId;

/// Its subject is the constraints with `%@ repair`, together.
pub struct Repairs;

impl Engine for Repairs {
    fn name(&self) -> &'static str {
        "repair"
    }

    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.active_constraints().next().is_some()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        settle(context)
    }

    fn report(&self, reporter: &mut Reporter, verdicts: &[(Subject, &Verdict)]) {
        for (_, verdict) in verdicts {
            if let Some(outcome) = Outcome::of(verdict) {
                reporter.found.extend(report::findings(reporter.program, outcome));
            } else if let Verdict::Doubt(doubt, others) = verdict {
                reporter.cut_short(Code::DataConflict, "The data may need repair.", doubt, others);
            }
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
        program.active_constraints().filter(|id| !program.footing(program.entry(*id)).open).collect();
    if closed.is_empty() {
        return Verdict::Assumption;
    }
    // Any statement may rule a repair out, so the question weighs as much as the program.
    if context.defers(u32::try_from(program.statement_count()).unwrap_or(u32::MAX)) {
        return Verdict::Doubt(Doubt::Waiting, closed);
    }
    let scope = Scope::new(program, None);
    context.ask(("repairs", &closed), &scope.slice, &closed, |program, solver| {
        let outcome = Outcome::new(program, &scope, &closed, solver)?;
        Ok(if outcome.is_empty() { Verdict::Safe(Safety::Holds) } else { Verdict::Own(Arc::new(outcome)) })
    })
}

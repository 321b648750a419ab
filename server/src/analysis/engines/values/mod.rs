//! Whether the [values](crate::program::Values) that a rule can meet suit what it does with them.
//!
//! [`Misfits`] reports what holds for all of them, from the text. Where only some values may be wrong, [`Probes`] asks
//! the grounder whether one of those occurs, and [`Totals`] whether a sum outgrows its numbers.
//! It builds on `conflict`, for how many heads are worth comparing, and on `whole`, for what there is to solve.

mod forms;
mod joins;
mod lowercase;
mod operations;
mod probes;
mod totals;
mod unheaded;
pub mod words;

use std::sync::Arc;

pub use operations::written_weight;
pub use probes::Probes;
pub use totals::Totals;

use crate::analysis::finding::{Code, Doubt, Finding, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Entry, Kind, Opaque, Program, Values};
use crate::solver::Stop;
use crate::syntax::{StmtId, Term, Terms, in_parallel};

pub struct Misfits;

/// The verdict of [`Misfits`].
pub struct Survey {
    pub values: Arc<Values>,
    /// The statements that have findings. Those are worded anew for each report, since their places move.
    flagged: Vec<StmtId>,
}

/// The statements that can do something wrong with a value, in the program's order.
fn statements(program: &Program) -> Vec<StmtId> {
    let is_examined = |entry: &Entry| {
        let is_plain = || entry.rules().iter().all(|fact| !fact.any_term(Term::is_an_operation));
        !matches!(entry.opaque, Some(Opaque::Broken | Opaque::TooLarge))
            && !entry.rules().is_empty()
            && (entry.kind != Kind::Fact || !is_plain())
    };
    let mut ids: Vec<StmtId> =
        program.written().entries().filter(|(_, entry)| is_examined(entry)).map(|(id, _)| id).collect();
    ids.sort_by_cached_key(|id| program.order(*id));
    ids
}

fn findings(program: &Program, values: &Values, id: StmtId, is_closed: bool) -> Vec<Finding> {
    if let Some(finding) = lowercase::check(program, values, id) {
        return vec![finding];
    }
    let suspects = operations::suspects(program, values, id);
    let mut found: Vec<Finding> = suspects.iter().filter_map(|suspect| words::certain(program, id, suspect)).collect();
    found.extend(joins::check(program, values, id));
    found.extend((is_closed && found.is_empty()).then(|| unheaded::check(program, id)).flatten());
    found.sort_by_key(|finding| (finding.code, finding.place));
    found.dedup_by_key(|finding| finding.code);
    found
}

fn cancelled() -> Verdict {
    Verdict::Doubt(Doubt::Stopped(Stop::Cancelled), Vec::new())
}

impl Engine for Misfits {
    fn name(&self) -> &'static str {
        "misfits"
    }

    fn exists(&self, _: &Program, _: Subject) -> bool {
        true
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        if context.defers_a_pass() {
            return Verdict::Doubt(Doubt::Waiting, Vec::new());
        }
        let (program, is_wanted) = (context.program.written(), context.is_wanted());
        let Some(values) = program.values_while(&is_wanted).cloned() else { return cancelled() };
        let is_closed = program.is_whole();
        let flagged = in_parallel(&statements(program), |_, id, flagged| {
            flagged.extend((is_wanted() && !findings(program, &values, *id, is_closed).is_empty()).then_some(*id));
        });
        if is_wanted() { Verdict::Own(Arc::new(Survey { values, flagged })) } else { cancelled() }
    }

    fn report(&self, reporter: &mut Reporter, verdicts: &[(Subject, &Verdict)]) {
        let Some(Survey { values, flagged }) = verdicts.first().and_then(|(_, verdict)| verdict.own()) else { return };
        let program = reporter.program.written();
        let is_closed = !flagged.is_empty() && program.is_whole();
        for finding in flagged.iter().flat_map(|id| findings(program, values, *id, is_closed)) {
            let is_here = |other: &Finding| other.place.stmt == finding.place.stmt;
            if finding.code == Code::UndefinedPredicate {
                let is_said = |other: &Finding| {
                    is_here(other)
                        && matches!(
                            other.code,
                            Code::UndefinedPredicate | Code::NeverApplies | Code::AccidentalDisjunction
                        )
                };
                if reporter.found.iter().any(is_said) {
                    continue;
                }
            } else {
                // This says why.
                let is_vaguer = |other: &Finding| {
                    other.code == Code::NeverApplies
                        || matches!(other.code, Code::Parameter | Code::GlobalVariable)
                            && finding.code == Code::LowercaseVariable
                };
                reporter.found.retain(|other| !is_here(other) || !is_vaguer(other));
            }
            reporter.found.push(finding);
        }
    }
}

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

use crate::analysis::finding::{Finding, Survey, Verdict};
use std::sync::Arc;

pub use operations::written_weight;
pub use probes::Probes;
pub use totals::Totals;

use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Entry, Kind, Opaque, Program, Values};
use crate::syntax::{StmtId, Term, Terms, in_parallel};

pub struct Misfits;

/// The statements that can do something wrong with a value, in the program's order.
fn statements(program: &Program) -> Vec<StmtId> {
    let is_examined = |entry: &Entry| {
        let is_plain = || entry.rules().iter().all(|fact| !fact.any_term(Term::is_an_operation));
        !matches!(entry.opaque, Some(Opaque::Broken | Opaque::TooLarge))
            && !entry.rules().is_empty()
            && (entry.kind != Kind::Fact || !is_plain())
    };
    program.written().select(is_examined)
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

impl Engine for Misfits {
    fn exists(&self, _: &Program, _: Subject) -> bool {
        true
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let (program, is_wanted) = (context.program.written(), context.is_wanted());
        let Some(values) = program.values_while(&is_wanted).cloned() else { return Verdict::CANCELLED };
        let is_closed = program.is_whole();
        let flagged = in_parallel(&statements(program), |_, id, flagged| {
            flagged.extend((is_wanted() && !findings(program, &values, *id, is_closed).is_empty()).then_some(*id));
        });
        if is_wanted() { Verdict::Surveyed(Arc::new(Survey { values, flagged })) } else { Verdict::CANCELLED }
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let (program, Verdict::Surveyed(survey)) = (reporter.program.written(), verdict) else { return Vec::new() };
        let is_closed = !survey.flagged.is_empty() && program.is_whole();
        survey.flagged.iter().flat_map(|id| findings(program, &survey.values, *id, is_closed)).collect()
    }
}

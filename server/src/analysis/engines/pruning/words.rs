//! Cores as findings.

use std::sync::Arc;

use crate::analysis::finding::{Cause, Code, Core, Demand, Failure, Finding, Status, Verdict};
use crate::analysis::search::Reporter;
use crate::analysis::search::words::{MOST_FACTS, MOST_RELATED, facts_text, listed, when};
use crate::syntax::{GroundAtom, StmtId};

fn unsatisfiable(reporter: &Reporter, failure: &Arc<Failure>, core: &Core) -> Vec<Finding> {
    let program = reporter.program;
    let finding = |own: &Demand| {
        let id = own.stmt();
        let others: Vec<StmtId> =
            core.demands.iter().map(|demand| demand.stmt()).filter(|other| *other != id).collect();
        let mut cited: Vec<String> =
            others.iter().take(MOST_FACTS).map(|other| program.cite(*other, id.file)).collect();
        cited.extend((others.len() > MOST_FACTS).then(|| format!("{} more", others.len() - MOST_FACTS)));
        let what = match own {
            Demand::Constraint(_) => "No guess satisfies this constraint".into(),
            Demand::Bounds(_) => "No guess keeps these bounds".into(),
            Demand::Consistency(pred, _) => {
                format!("No guess avoids a contradiction between `{0}` and `-{0}`", pred.name)
            }
        };
        let with = if cited.is_empty() { String::new() } else { format!(" together with {}", listed(&cited)) };
        let message = format!("{what}{with}, so there is no answer set {}", when(program, failure));
        let mut related: Vec<_> = others
            .iter()
            .take(MOST_RELATED)
            .map(|other| (program.place(*other), "cannot hold with it".to_owned()))
            .collect();
        for facts in core.facts.chunk_by(|a, b| a.0 == b.0).take(MOST_RELATED) {
            let atoms: Vec<GroundAtom> = facts.iter().map(|(_, atom)| atom.clone()).collect();
            related.push((program.place(facts[0].0), format!("involved: `{}`", facts_text(&atoms, MOST_FACTS))));
        }
        Finding { related, ..reporter.confirmed(Code::Unsatisfiable, id, message, vec![failure.clone()]) }
    };
    core.demands.iter().map(finding).collect()
}

/// Whether the demand is that of a contradiction which is reported on its own rules.
fn is_reported(reporter: &Reporter, demand: &Demand) -> bool {
    let Demand::Consistency(pred, _) = demand else { return false };
    reporter.found.iter().any(|finding| {
        let heads = &reporter.program.entry(finding.place.stmt).heads;
        (finding.code, finding.status()) == (Code::RuleConflict, Some(Status::Confirmed))
            && heads.iter().any(|head| head.unsigned() == *pred)
    })
}

pub fn report(reporter: &mut Reporter, verdict: &Verdict) {
    if let Verdict::Doubt(doubt, others) = verdict {
        reporter.cut_short(Code::Unsatisfiable, "The program may have no answer set.", doubt, others);
    }
    for failure in verdict.failures() {
        if let Cause::Core(core) = &failure.cause
            && !core.demands.iter().all(|demand| is_reported(reporter, demand))
        {
            reporter.found.extend(unsatisfiable(reporter, failure, core));
        }
    }
}

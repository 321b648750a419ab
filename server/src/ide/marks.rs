//! In an editor one mistake is one error. All else that takes part in it gets a quiet mark that points there.

use crate::analysis::engines::cores::words;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::words::quoted;
use crate::program::Program;
use crate::syntax::{Place, StmtId};

const MOST_NAMED: usize = 4;

/// `position` is that of `lead` among the findings.
pub fn pointers(program: &Program, lead: &Finding, position: usize) -> Vec<Finding> {
    let mut found = Vec::new();
    if lead.severity > Severity::Warning {
        return found;
    }
    let mut point = |from: &Finding, place: Place, severity, role: &str| {
        let message = format!("{role}: see {}.", program.cite(lead.place.stmt, place.stmt.file));
        let (related, evidence) = (vec![(lead.place, "no answer set".to_owned())], from.evidence.clone());
        found.push(Finding {
            severity,
            related,
            evidence,
            lead: Some(position),
            ..Finding::new(from.code, place, message)
        });
    };
    let suspects = lead.leading_mend().map_or(&[][..], |mend| &mend.suspects);
    for id in suspects.iter().filter(|id| **id != lead.place.stmt || lead.code == Code::BrokenClaim) {
        point(
            lead,
            program.place(*id),
            Severity::Information,
            if lead.blames_the_rules() { "The mistake is probably here" } else { "The mistake may be here" },
        );
    }
    if lead.code == Code::BrokenClaim {
        return found;
    }
    // Where a slip or a convincing mend leads, the facts are not to blame.
    for (place, facts) in lead
        .core()
        .filter(|_| !lead.blames_the_rules())
        .map(|core| words::fact_places(program, core))
        .unwrap_or_default()
    {
        let verb = if facts.len() == 1 { "takes" } else { "take" };
        let role = format!("{} {verb} part in leaving no answer set", quoted(facts, MOST_NAMED));
        point(lead, place, Severity::Information, &role);
    }
    for failure in lead.consequences.iter().chain([lead]) {
        let statements: Vec<StmtId> = match failure.core() {
            Some(core) => core.culprits.iter().map(|culprit| culprit.stmt).collect(),
            None => vec![failure.place.stmt],
        };
        for id in statements.into_iter().filter(|id| *id != lead.place.stmt && !suspects.contains(id)) {
            point(failure, program.place(id), Severity::Hint, "This takes part in leaving no answer set");
        }
    }
    found
}

//! In an editor a core is one error. Its facts and its other statements each get a quiet mark that points to it.

use crate::analysis::engines::cores::words;
use crate::analysis::finding::{Finding, Severity};
use crate::analysis::search::words::some_of;
use crate::program::Program;
use crate::syntax::Place;

const MOST_NAMED: usize = 4;

pub fn pointers(program: &Program, lead: &Finding) -> Vec<Finding> {
    let Some(core) = lead.core().filter(|_| lead.severity <= Severity::Warning) else { return Vec::new() };
    let pointer = |place: Place, severity, part: String| Finding {
        severity,
        related: vec![(lead.place, "no answer set".to_owned())],
        evidence: lead.evidence.clone(),
        lead: Some(lead.place),
        ..Finding::new(lead.code, place, format!("{part}: see {}.", program.cite(lead.place.stmt, place.stmt.file)))
    };
    let mut found = Vec::new();
    for (place, facts) in words::fact_places(program, core) {
        let names = some_of(facts.iter().map(|fact| format!("`{fact}`")), MOST_NAMED);
        let part = match core.facts.len() {
            1 => format!("{names} leaves no answer set"),
            all if facts.len() == all => format!("{names} together leave no answer set"),
            all => format!(
                "{names} {} among {all} facts that together leave no answer set",
                if facts.len() == 1 { "is" } else { "are" }
            ),
        };
        found.push(pointer(place, Severity::Information, part));
    }
    for step in core.steps.iter().filter(|step| step.stmt != lead.place.stmt) {
        found.push(pointer(
            program.place(step.stmt),
            Severity::Hint,
            "This takes part in leaving no answer set".into(),
        ));
    }
    found
}

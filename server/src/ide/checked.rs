//! What an analysis with no finding has shown. That the answers are the right ones is never among it.

use super::project::Project;
use crate::analysis::engines::claims::figures::expects_no_answer;
use crate::analysis::engines::whole::Whole;
use crate::analysis::finding::Verdict;
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::analysis::search::words::{counted, plural};
use crate::program::Kind;

/// A few words on the programs that have a file. `None` if they have no rule and no fact.
pub fn words(projects: &[&Project]) -> Option<String> {
    let project = projects.iter().max_by_key(|project| project.program().has_instance())?;
    let (program, ledger) = (project.program(), project.ledger());
    program.entries().find(|(_, entry)| entry.kind != Kind::Other)?;
    let outcome = match ledger.settled(Check::new(&Whole, Subject::Program)) {
        Some(Verdict::Safe(_)) if !program.has_a_loop() => "has an answer set",
        Some(Verdict::Fails(_)) if expects_no_answer(program) => "no answer set",
        _ => "no conflict found",
    };
    Some(match program.claims().count() {
        0 => outcome.to_owned(),
        _ => {
            let held = ledger.claims().filter(|(_, holds)| *holds).count();
            format!("{outcome}, {} {}", counted(held, "claim"), plural(held, "holds", "hold"))
        }
    })
}

//! Explanations for the domain expert: the verdict in a sentence, the witness, then the path to the failure.

mod attack;
mod claim;
mod core;
mod cost;
mod derivation;
mod dialogue;
mod labelling;
mod pruning;
mod question;
mod safety;

pub use claim::upheld;
pub use cost::breakdown;
pub use dialogue::{label_word, reason};
pub use labelling::Labelling;
pub use pruning::pruning;
pub use question::{answer, obstacle};
pub use safety::verdict;

use super::{Doc, Line, Reader, code, line_of, message, strong, text};
use crate::analysis::engines::coherence::has_not;
use crate::analysis::engines::mends;
use crate::analysis::finding::{Blame, Cause, Code, Evidence, Failure, Finding, Mends};
use crate::analysis::search::words::{facts_text, from_step, plural, without_facts};
use crate::program::Program;
use crate::syntax::StmtId;
use derivation::headline;

/// How many of a rule's further conflicts a hover lists.
const MOST_OTHERS: usize = 8;

pub fn failure(reader: Reader, failure: &Failure) -> Doc {
    let mut doc = Doc::default();
    match &failure.cause {
        Cause::Constraint(inference) => {
            headline(&mut doc, reader, "This constraint fails", failure);
            derivation::of_constraint(&mut doc, reader, &failure.reasons, inference);
        }
        Cause::Clash(sides) => {
            headline(&mut doc, reader, "A contradiction leaves no answer set", failure);
            derivation::of_clash(&mut doc, reader, &failure.reasons, *sides);
        }
        Cause::Loop(scup) => {
            let cause = if has_not(reader.program, &scup.rules) { "An odd loop" } else { "Unstable recursion" };
            headline(&mut doc, reader, &format!("{cause} leaves no answer set"), failure);
            attack::path(&mut doc, reader, scup);
        }
        Cause::Unexplained(..) => {
            headline(&mut doc, reader, "There is no answer set", failure);
            doc.paragraph(text("The solver was given the whole program. Which rules are to blame is not known."));
        }
        Cause::Core(own) => core::tell(&mut doc, reader, failure, own),
        Cause::Claim(refutation) => claim::refuted(&mut doc, reader, refutation),
    }
    if let Some(step) = failure.step {
        doc.paragraph(text(from_step(step)));
    }
    doc
}

fn overridden(doc: &mut Doc, reader: Reader, failure: &Failure, winner: StmtId) {
    headline(doc, reader, "A higher layer overrides a rule", failure);
    match &failure.cause {
        Cause::Constraint(inference) => derivation::of_constraint(doc, reader, &failure.reasons, inference),
        Cause::Clash(sides) => derivation::of_clash(doc, reader, &failure.reasons, *sides),
        Cause::Loop(_) | Cause::Core(_) | Cause::Claim(_) | Cause::Unexplained(..) => {}
    }
    doc.paragraph(text("So the lower rule gives way to ") + reader.cite(winner) + ". That is no failure.");
}

/// The mends, and the answer set that would tell them apart.
fn mends(Mends { best, disagreement, blame, .. }: &Mends) -> Doc {
    const MOST_ATOMS: usize = 30;
    let mut doc = Doc::default();
    let verdict = if *blame == Blame::Rules { "A rule is probably wrong." } else { "A rule may be wrong." };
    let opening = format!("{verdict} {}", plural(best.len(), "This edit helps:", "Each of these edits helps:"));
    doc.paragraph(strong(opening))
        .numbered(best.iter().map(|mend| message(&mends::words::title(mend)) + ".").collect());
    if let Some(disagreement) = disagreement {
        let answer = message(&mends::words::answer_set(disagreement, MOST_ATOMS));
        doc.paragraph(
            text("They disagree on one answer: ")
                + answer
                + ". Is it right? Say so in the quick fixes, to narrow them down.",
        );
    }
    doc
}

/// The explanation of a finding: how it comes about, and its mends. Those come first if the rules are to blame.
pub fn finding(reader: Reader, finding: &Finding) -> Doc {
    let leading =
        finding.mends.as_deref().filter(|_| finding.leading_mend().is_some() && finding.consequences.is_empty());
    let mut sections = [evidence(reader, finding), leading.map(mends).unwrap_or_default()];
    if finding.blames_the_rules() {
        sections.reverse();
    }
    let [mut doc, second] = sections;
    doc.section(second);
    doc
}

fn evidence(reader: Reader, finding: &Finding) -> Doc {
    let mut doc = Doc::default();
    match &finding.evidence {
        Evidence::Failures(failures) if finding.code == Code::Overridden => {
            let winner = finding.related.first().map(|(place, _)| place.stmt);
            overridden(&mut doc, reader, &failures[0], winner.unwrap_or(finding.place.stmt));
        }
        Evidence::Doubt if finding.code == Code::Overridden => {
            doc.paragraph(message(&finding.message));
        }
        Evidence::Failures(failures) => {
            doc = failure(reader, &failures[0]);
            let other = |failure: &std::sync::Arc<Failure>| -> Option<Line> {
                let opponent = failure.blamed().into_iter().find(|id| *id != finding.place.stmt)?;
                Some(match &failure.witness[..] {
                    [] => reader.cite(opponent) + " " + text(without_facts(reader.program, failure)),
                    facts => reader.cite(opponent) + " for " + code(facts_text(facts, MOST_OTHERS)),
                })
            };
            if failures.len() > 1 {
                doc.paragraph(text("It also contradicts:"))
                    .some_items(failures[1..].iter().filter_map(other), MOST_OTHERS);
            }
        }
        Evidence::Doubt => {
            doc.paragraph(strong("Possible, not confirmed.") + " " + message(&finding.message));
        }
        Evidence::None => {
            doc.paragraph(message(&finding.message));
            for consequence in &finding.consequences {
                match consequence.core() {
                    Some(core) => core::collision(&mut doc, reader, core, "So these cannot all be met:"),
                    None => {
                        doc.paragraph(reader.cite(consequence.place.stmt).capitalised() + " then fails:");
                        doc.extend(evidence(reader, consequence));
                    }
                }
            }
        }
    }
    doc
}

/// The witness as an instance file, to keep as a regression test. `None` if it has no facts.
pub fn witness_file(program: &Program, finding: &Finding) -> Option<String> {
    let (failure, id) = (finding.failures().first().filter(|failure| !failure.witness.is_empty())?, finding.place.stmt);
    let one_line = |text: String| text.replace(char::is_control, " ");
    let place = one_line(format!("{}:{}", program.file(id.file)?.name(), line_of(program, finding.place)?));
    let files: Vec<String> =
        program.units().iter().filter(|unit| unit.is_root).map(|unit| one_line(unit.file.name())).collect();
    let demand = if finding.code == Code::BrokenClaim { "must keep its claims" } else { "must have an answer set" };
    let mut text = format!(
        "% An input that shows the {} at {place}.\n% With this file, {} {demand}.\n",
        finding.code.name(),
        files.join(" ")
    );
    text.extend(failure.witness.iter().map(|fact| format!("{fact}.\n")));
    Some(text)
}

//! Why a claim is true or false.

use super::derivation::example_of;
use super::question;
use crate::analysis::engines::claims::figures;
use crate::analysis::finding::{Example, Obstacle, Refutation, Safety};
use crate::analysis::search::words::{MOST_FACTS, for_the_instance};
use crate::ide::{Doc, Reader, series, strong, text};
use crate::syntax::Claim;

fn example(doc: &mut Doc, reader: Reader, verdict: &str, example: &Example) {
    let found = example.derivation.as_ref().map(|derivation| (derivation, text("So the answer set has")));
    example_of(doc, reader, strong(verdict) + " An answer set has it", &example.witness, found);
    if let Some(model) = question::model(&example.answer) {
        doc.paragraph(model);
    }
}

pub fn refuted(doc: &mut Doc, reader: Reader, refutation: &Refutation) {
    match refutation {
        Refutation::Example(own) => example(doc, reader, "This claim is false.", own),
        Refutation::Figure(figure, tally) => {
            let truth = text(figures::truth(reader.program, figure, tally) + ".").capitalised();
            doc.paragraph(strong("This claim is false.") + " " + truth);
            if let Some(model) = tally.first.as_ref().and_then(question::model) {
                doc.paragraph(model);
            }
        }
        Refutation::Obstacle(obstacle) => {
            let scope = match obstacle {
                Obstacle::Unexplained(None) if !reader.program.is_closed() => " for any input".into(),
                Obstacle::Missing(..) | Obstacle::Core(..) => for_the_instance(reader.program),
                _ => String::new(),
            };
            doc.paragraph(strong("This claim is false.") + text(format!(" No answer set has it{scope}.")));
            question::obstacle(doc, reader, obstacle);
        }
    }
}

pub fn upheld(reader: Reader, claim: &Claim, safety: &Safety) -> Doc {
    const HOLDS: &str = "This claim holds.";
    let mut doc = Doc::default();
    let reason = match safety {
        Safety::Shown(own) => {
            example(&mut doc, reader, HOLDS, own);
            return doc;
        }
        Safety::Forbidden(id) => text("The constraint on ") + reader.cite(*id) + " rules it out, whatever the input.",
        Safety::RuledOut(statements) => {
            let places = series(statements.iter().map(|id| reader.cite(*id)), MOST_FACTS);
            text("It follows from ") + places + ", whatever the input."
        }
        Safety::Holds if claim.figure().is_some() => {
            text(format!("The solver has run the program{}.", for_the_instance(reader.program)))
        }
        Safety::Holds => text(format!("No answer set has it{}.", for_the_instance(reader.program))),
        _ => text("The solver has tried every kind of input that the assumptions allow."),
    };
    doc.paragraph(strong(HOLDS) + " " + reason);
    doc
}

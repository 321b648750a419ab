//! Why a claim is true or false.

use super::derivation::example_of;
use super::question;
use crate::analysis::finding::{Example, Obstacle, Refutation, Safety};
use crate::analysis::search::words::for_the_instance;
use crate::ide::{Doc, Reader, strong, text};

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

pub fn upheld(reader: Reader, safety: &Safety) -> Doc {
    const HOLDS: &str = "This claim holds.";
    let mut doc = Doc::default();
    let reason = match safety {
        Safety::Shown(own) => {
            example(&mut doc, reader, HOLDS, own);
            return doc;
        }
        Safety::Forbidden(id) => text("The constraint on ") + reader.cite(*id) + " rules it out, whatever the input.",
        Safety::Holds => text(format!("No answer set has it{}.", for_the_instance(reader.program))),
        _ => text("The solver has tried every kind of input that the assumptions allow."),
    };
    doc.paragraph(strong(HOLDS) + " " + reason);
    doc
}

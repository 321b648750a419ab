//! Why a claim is true or false, and which guess a constraint rules out.

use super::{derivation, facts_block, question};
use crate::analysis::engines::pruning::{Firing, Pruning, SAMPLE};
use crate::analysis::finding::{Derivation, Example, Obstacle, Refutation, Safety};
use crate::analysis::search::words::{doubt_text, for_the_instance};
use crate::ide::{Doc, Line, Reader, code, message, series, strong, text};
use crate::syntax::GroundAtom;

/// The verdict, then the input, then the path from it and a guess to the literals, and the words before those.
fn shown(doc: &mut Doc, reader: Reader, verdict: Line, witness: &[GroundAtom], found: Option<(&Derivation, Line)>) {
    if witness.is_empty() {
        doc.paragraph(verdict + text(for_the_instance(reader.program)) + ":");
    } else {
        doc.paragraph(verdict + " for this input:").code(facts_block(witness));
    }
    if let Some((derivation, ending)) = found {
        derivation::of_body(doc, reader, derivation, ending);
    }
}

fn example(doc: &mut Doc, reader: Reader, verdict: &str, example: &Example) {
    let found = example.derivation.as_ref().map(|derivation| (derivation, text("So the answer set has")));
    shown(doc, reader, strong(verdict) + " An answer set has it", &example.witness, found);
    if let Some(model) = question::model(&example.answer) {
        doc.paragraph(model);
    }
}

pub fn refuted(doc: &mut Doc, reader: Reader, refutation: &Refutation) {
    match refutation {
        Refutation::Example(own) => example(doc, reader, "This claim is false.", own),
        Refutation::Obstacle(obstacle) => {
            let scope = match obstacle {
                Obstacle::Unexplained(None) if !reader.program.is_closed() => " for any admissible input".into(),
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
        _ => text("The solver has tried every kind of admissible input."),
    };
    doc.paragraph(strong(HOLDS) + " " + reason);
    doc
}

pub fn pruning(reader: Reader, Pruning { firing, sampled }: &Pruning) -> Doc {
    let (mut doc, idle) = (Doc::default(), "No guess that keeps the bounds of its choices makes the body true");
    match firing {
        Firing::Fires(witness, derivation) => {
            let verdict = strong("Prunes guesses.") + " It rules out a guess like this one";
            shown(&mut doc, reader, verdict, witness, Some((derivation, text("The constraint forbids"))));
        }
        Firing::Never => {
            doc.paragraph(strong("Rules nothing out.") + text(format!(" {idle}{}.", for_the_instance(reader.program))));
        }
        Firing::NotWithin(individuals) => {
            let scope = format!(" {idle}, for any input with up to {individuals} new individuals of each kind.");
            doc.paragraph(strong("Is not known to rule anything out.") + text(scope));
        }
        Firing::Unknown(doubt) => {
            let why = message(&doubt_text(reader.program, doubt, reader.file));
            doc.paragraph(strong("Prunes guesses.") + " No example of one is known. " + why);
        }
    }
    if !sampled.is_empty() && !matches!(firing, Firing::Unknown(_)) {
        let values = sampled.iter().map(|name| code(format!("{name} = {SAMPLE}")));
        doc.paragraph(text("That is with ") + series(values, sampled.len()) + ", for want of a value in the program.");
    }
    doc
}

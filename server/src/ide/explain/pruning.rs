//! Which guess a constraint rules out.

use super::derivation::example_of;
use crate::analysis::engines::why::{Firing, RuledOut, SAMPLE};
use crate::analysis::search::words::{doubt_text, for_the_instance};
use crate::ide::{Doc, Reader, code, message, series, strong, text};

pub fn pruning(reader: Reader, RuledOut { firing, sampled }: &RuledOut) -> Doc {
    let (mut doc, idle) = (Doc::default(), "No guess that the choice rules allow makes its body true");
    match firing {
        Firing::Fires(witness, derivation) => {
            let verdict = strong("Rules out guesses.") + " Here is one";
            example_of(&mut doc, reader, verdict, witness, Some((derivation, text("The constraint forbids"))));
        }
        Firing::Never => {
            doc.paragraph(strong("Rules nothing out.") + text(format!(" {idle}{}.", for_the_instance(reader.program))));
        }
        Firing::NotWithin(individuals) => {
            let scope = format!(" {idle}, for any input about up to {individuals} things of each kind.");
            doc.paragraph(strong("May rule nothing out.") + text(scope));
        }
        Firing::Unknown(doubt) => {
            let why = message(&doubt_text(reader.program, doubt, reader.file));
            doc.paragraph(strong("Rules out guesses.") + " No example of one is known. " + why);
        }
    }
    if !sampled.is_empty() && !matches!(firing, Firing::Unknown(_)) {
        let values = sampled.iter().map(|name| code(format!("{name} = {SAMPLE}")));
        doc.paragraph(text("That is with ") + series(values, sampled.len()) + ", since the program gives no value.");
    }
    doc
}

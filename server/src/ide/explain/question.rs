//! The answer to "why?" and "why not?": how often the literals hold, and then their derivation or what is in the way.

use rustc_hash::FxHashSet;

use super::dialogue::dialogue;
use super::{core, derivation};
use crate::analysis::engines::why::{Answer, Frequency};
use crate::analysis::finding::{Derivation, Label, Obstacle, Reason};
use crate::analysis::search::roots::{self, words::because};
use crate::ide::{Doc, Line, Reader, code, message, series, strong, text};
use crate::solver::AnswerSet;
use crate::syntax::joined;

/// So many atoms of an answer set, or of its difference from another, are named.
const MOST_ATOMS: usize = 12;

fn cost(answer: &AnswerSet) -> String {
    joined(&answer.cost, " ").to_string()
}

/// What it costs to have the literals, or to do without them.
fn price(with: &AnswerSet, without: &AnswerSet) -> Option<Line> {
    // A priority that only one of the two has is a sign that they cannot be compared level by level.
    if with.cost.is_empty() || with.cost.len() != without.cost.len() {
        return None;
    }
    let (this, other) = (cost(with), cost(without));
    let sentence = match with.cost.cmp(&without.cost) {
        _ if !with.is_optimal || !without.is_optimal => {
            format!(
                "The best that was found in time costs {this} with it and {other} without; neither need be the optimum."
            )
        }
        std::cmp::Ordering::Greater => {
            format!("It is possible, at cost {this} instead of {other}, so no optimal answer set has it.")
        }
        std::cmp::Ordering::Equal => format!("Some optimal answer sets have it and some do not, at cost {this}."),
        std::cmp::Ordering::Less => {
            format!("Every optimal answer set has it: without it the cost is {other} instead of {this}.")
        }
    };
    Some(text(sentence))
}

fn atoms<'a>(atoms: impl Iterator<Item = &'a str>) -> Line {
    series(atoms.map(code), MOST_ATOMS)
}

fn difference(from: &AnswerSet, to: &AnswerSet) -> Line {
    let only_in = |this: &AnswerSet, other: &AnswerSet| {
        let known: FxHashSet<&str> = other.atoms().collect();
        let only: Vec<&str> = this.atoms().filter(|atom| !known.contains(atom)).collect();
        (!only.is_empty()).then(|| atoms(only.into_iter()))
    };
    text("Not in this answer set, but in one that ")
        + match (only_in(to, from), only_in(from, to)) {
            (Some(gained), Some(lost)) => text("has ") + gained + " in place of " + lost + ".",
            (Some(gained), None) => text("also has ") + gained + ".",
            (None, Some(lost)) => text("lacks ") + lost + ".",
            (None, None) => text("shows the same atoms."),
        }
}

/// The answer set in a sentence, if that is short.
pub fn model(answer: &AnswerSet) -> Option<Line> {
    (1..=MOST_ATOMS)
        .contains(&answer.atoms().count())
        .then(|| text("One such answer set has ") + atoms(answer.atoms()) + ".")
}

fn derived(doc: &mut Doc, reader: Reader, Derivation { premises, reasons }: &Derivation) {
    let roots: Vec<_> = premises.iter().flat_map(|premise| premise.nodes.clone()).collect();
    dialogue(doc, reader, reasons, &roots);
}

pub fn obstacle(doc: &mut Doc, reader: Reader, obstacle: &Obstacle) {
    match obstacle {
        Obstacle::Missing(reasons, root) => {
            let Reason::Blocked(blockers) = &reasons[*root].reason else { return };
            let premise = blockers.first().and_then(|blocker| blocker.premise.as_ref()).map(|(_, premise)| premise);
            match premise.filter(|premise| premise.literal.atom().is_some()) {
                Some(premise) => {
                    let is_missing = premise.nodes.iter().all(|id| reasons[*id].label == Label::False);
                    let cause = premise.nodes.first().and_then(|id| roots::of_node(reader.program, reasons, *id));
                    doc.paragraph(match cause {
                        Some(cause) => message(&because(reader.program, "It cannot be derived", &cause, reader.file)),
                        None if is_missing => text("It needs something that never holds:"),
                        None => text("The opposite is derived:"),
                    });
                    dialogue(doc, reader, reasons, &premise.nodes);
                }
                None => {
                    doc.paragraph((derivation::blockers(reader, reasons, blockers) + ".").capitalised());
                }
            }
        }
        Obstacle::Core(this, guesses) => {
            if !guesses.is_empty() {
                doc.paragraph(
                    text("One way to it would be to guess ") + series(guesses.iter().map(code), MOST_ATOMS) + ".",
                );
            }
            core::about_literals(doc, reader, this, "has");
        }
        Obstacle::Forbidden(id) => {
            doc.paragraph(text("The constraint on ") + reader.cite(*id) + " rules it out, whatever the input.");
        }
        Obstacle::Unexplained(Some(stop)) => {
            doc.paragraph(text(format!("What rules it out is not known: {stop}.")));
        }
        Obstacle::Unexplained(None) => {}
    }
}

/// `about` is the answer set that the reader has before them, if any.
pub fn answer(reader: Reader, question: &str, answer: &Answer, about: Option<&AnswerSet>) -> Doc {
    let mut doc = Doc::default();
    doc.paragraph(
        code(question)
            + " "
            + strong(match (answer.frequency(), &answer.with) {
                (Frequency::Always, _) => "holds in every answer set.",
                (Frequency::Sometimes, _) => "holds in some answer sets, and not in all.",
                (Frequency::Never, _) => "holds in no answer set.",
                (Frequency::Unknown, Some(_)) => "holds in some answer set.",
                (Frequency::Unknown, None) => "may or may not hold.",
            }),
    );
    if let Some(stop) = answer.stop.as_ref().filter(|_| answer.obstacle.is_none()) {
        let open = if answer.with.is_some() { "Whether it always does" } else { "The answer" };
        doc.paragraph(text(format!("{open} is unknown: {stop}.")));
    }
    if let Some(this) = &answer.necessity {
        core::about_literals(&mut doc, reader, this, "lacks");
    }
    if let Some(example) = &answer.with {
        if let Some(price) = answer.without.as_ref().and_then(|without| price(&example.answer, without)) {
            doc.paragraph(price);
        }
        if let (Some(with), Some(without)) = (&answer.charges_with, &answer.charges_without) {
            doc.extend(super::cost::decision(reader, with, without));
        }
        doc.paragraph(match about {
            Some(_) if answer.is_the_same => text("In this answer set:"),
            Some(shown) => difference(shown, &example.answer) + " There:",
            None => model(&example.answer).map_or_else(|| text("In one such answer set:"), |line| line + " In it:"),
        });
        match &example.derivation {
            Some(derivation) => derived(&mut doc, reader, derivation),
            None => {
                doc.paragraph(text("How it is derived was not found within the time and memory limits."));
            }
        }
    }
    if let Some(charges) = &answer.charges_with {
        doc.extend(super::cost::breakdown(reader, "The cost of that answer set is made up of:", charges));
    }
    if let Some(this) = &answer.obstacle {
        obstacle(&mut doc, reader, this);
    }
    doc
}

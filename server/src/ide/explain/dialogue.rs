//! The dialogue of the coherence paper's Section 5: each "why?" is answered by a rule or a
//! counter-argument, which raises the next "why?", down to the facts.

use rustc_hash::FxHashSet;

use super::derivation::{blockers, premises};
use crate::analysis::finding::{Label, NodeId, Reason, Reasons};
use crate::analysis::search::reasons::evaluated;
use crate::ide::{Doc, Line, Reader, code, series, text};
use crate::syntax::{Atom, Rule, Term};

/// So many answers are worked out. Of more than fit a screen, the first and the last are shown.
const MOST_ANSWERS: usize = 2_000;
const SCREEN: usize = 20;
/// Answers below this depth are not indented further.
const DEEPEST: usize = 6;
/// So many facts are looked at for those that are most like a false atom, and so many are named.
const MOST_FACTS: usize = 5_000;
const MOST_NEAR_FACTS: usize = 3;

pub fn label_word(label: Label) -> &'static str {
    match label {
        Label::True => "true",
        Label::False => "false",
        Label::Undecided => "undecided",
    }
}

/// "; similar facts are ...": those that differ from a false atom in one argument.
fn near_facts(reader: Reader, atom: &Atom) -> Line {
    let mentions = reader.program.mentions(atom.pred());
    let facts = mentions.given.iter().chain(&mentions.facts).flat_map(|id| reader.program.entry(*id).rules());
    let differences = |fact: &Atom| {
        let differs = |(term, wanted): &(&Term, &Term)| wanted.value().is_some_and(|value| !term.admits(&value));
        fact.args.iter().zip(&atom.args).filter(differs).count()
    };
    let heads = facts.take(MOST_FACTS).filter_map(Rule::head_atom);
    let near: Vec<Line> = heads
        .filter(|fact| fact.pred() == atom.pred() && differences(fact) == 1)
        .map(|fact| code(evaluated(fact.clone())))
        .collect();
    match near.len() {
        0 => Line::default(),
        1 => text("; a similar fact is ") + series(near, MOST_NEAR_FACTS),
        _ => text("; similar facts are ") + series(near, MOST_NEAR_FACTS),
    }
}

/// The answer to "why does this atom have its label?".
pub fn reason(reader: Reader, reasons: &Reasons, id: NodeId) -> Line {
    let node = &reasons[id];
    let why = match &node.reason {
        Reason::Given => text("it is a fact of the input"),
        Reason::Fact(stmt) => reader.cite(*stmt) + " states it",
        Reason::Rule(inference) if node.label == Label::Undecided => {
            let open = inference
                .premises
                .iter()
                .flat_map(|premise| &premise.nodes)
                .filter(|id| reasons[**id].label == Label::Undecided);
            let open: Vec<Line> = open.map(|id| code(&reasons[*id].atom)).collect();
            let verb = if open.len() == 1 { " is undecided" } else { " are undecided" };
            reader.cite(inference.stmt)
                + " would derive it from "
                + premises(reasons, &inference.premises)
                + ", but "
                + series(open, 6)
                + verb
        }
        Reason::Rule(inference) if inference.guessed => reader.cite(inference.stmt) + " allows it, and it is chosen",
        Reason::Rule(inference) => {
            reader.cite(inference.stmt) + " derives it from " + premises(reasons, &inference.premises)
        }
        Reason::NotGiven => text("it is an input, and is not given") + near_facts(reader, &node.atom),
        Reason::Blocked(none) if none.is_empty() => {
            text("no rule or fact has it as its head") + near_facts(reader, &node.atom)
        }
        Reason::Blocked(all) => blockers(reader, reasons, all),
        Reason::Unexplored => return code(&node.atom) + " is " + label_word(node.label) + ".",
    };
    code(&node.atom) + " is " + label_word(node.label) + ": " + why + "."
}

/// An undecided atom is asked about only below another: elsewhere it is one that some guesses have and others lack.
pub fn dialogue(doc: &mut Doc, reader: Reader, reasons: &Reasons, roots: &[NodeId]) {
    let (mut items, mut answered) = (Vec::new(), FxHashSet::default());
    let (mut open, mut path): (Vec<_>, _) = (roots.iter().rev().map(|root| (*root, 0)).collect(), Vec::new());
    let has_loops = roots.iter().any(|root| reasons[*root].label == Label::Undecided);
    while let Some((id, depth)) = open.pop().filter(|_| items.len() < MOST_ANSWERS) {
        let node = &reasons[id];
        path.truncate(depth);
        if node.label == Label::Undecided && !has_loops {
            continue;
        }
        let line = if path.contains(&id) {
            code(&node.atom) + " is what was asked above, so this goes round in a circle."
        } else if answered.insert(id) || node.premises().next().is_none() {
            path.push(id);
            open.extend(reasons.grounds(id).rev().map(|next| (next, depth + 1)));
            reason(reader, reasons, id)
        } else {
            code(&node.atom) + " is " + label_word(node.label) + ", as above."
        };
        items.push((depth.min(DEEPEST), line));
    }
    if items.len() > SCREEN + 1 {
        let (kept, skipped) = (SCREEN * 2 / 3, items.len() - SCREEN);
        let gap = (items[kept].0, text(format!("({skipped} more lines. Ask about one of these atoms to go on.)")));
        items.splice(kept..kept + skipped, [gap]);
    }
    doc.tree(items);
}

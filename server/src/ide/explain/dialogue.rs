//! The dialogue of the coherence paper's Section 5: each "why?" is answered by a rule or a
//! counter-argument, which raises the next "why?", down to the facts.

use rustc_hash::FxHashSet;

use super::derivation::{blocker, premises};
use crate::analysis::finding::{Label, NodeId, Reason, Reasons};
use crate::ide::{Doc, Line, Reader, code, series, text};

const MOST_ANSWERS: usize = 200;
/// Answers below this depth are not indented further.
const DEEPEST: usize = 20;

pub fn label_word(label: Label) -> &'static str {
    match label {
        Label::True => "true",
        Label::False => "false",
        Label::Undecided => "undecided",
    }
}

/// The answer to "why does this atom have its label?".
pub fn answer(reader: Reader, reasons: &Reasons, id: NodeId) -> Line {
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
                + premises(reasons, inference)
                + ", but "
                + series(open, 6)
                + verb
        }
        Reason::Rule(inference) if inference.guessed => reader.cite(inference.stmt) + " allows it, and it is chosen",
        Reason::Rule(inference) => reader.cite(inference.stmt) + " derives it from " + premises(reasons, inference),
        Reason::NotGiven => text("it is an input, and is not given"),
        Reason::Blocked(blockers) => {
            let each = blockers.iter().map(|own| blocker(reader, reasons, own));
            each.reduce(|line, next| line + "; " + next).unwrap_or_else(|| text("no rule or fact has it as its head"))
        }
        Reason::Unexplored => return code(&node.atom) + " is " + label_word(node.label) + ".",
    };
    code(&node.atom) + " is " + label_word(node.label) + ": " + why + "."
}

pub fn dialogue(doc: &mut Doc, reader: Reader, reasons: &Reasons, root: NodeId) {
    let (mut items, mut answered) = (Vec::new(), FxHashSet::default());
    let (mut open, mut path) = (vec![(root, 0)], Vec::new());
    while let Some((id, depth)) = open.pop() {
        let node = &reasons[id];
        path.truncate(depth);
        if items.len() == MOST_ANSWERS {
            items.push((0, text("(The dialogue is cut here. Ask about one of its atoms to go on.)")));
            break;
        }
        let line = if path.contains(&id) {
            code(&node.atom) + " is what was asked above: the argument goes round in a circle."
        } else if answered.insert(id) || node.premises().next().is_none() {
            path.push(id);
            open.extend(node.premises().flat_map(|premise| &premise.nodes).rev().map(|next| (*next, depth + 1)));
            answer(reader, reasons, id)
        } else {
            code(&node.atom) + " is " + label_word(node.label) + ", as above."
        };
        items.push((depth.min(DEEPEST), line));
    }
    doc.tree(items);
}

//! The path from the facts, rule by rule, to a violated constraint or a contradiction.

use rustc_hash::FxHashSet;

use crate::analysis::finding::{Blocker, Inference, Label, NodeId, Premise, Reason, Reasons};
use crate::ide::{Doc, Line, Reader, code, series, text};
use crate::syntax::Sign;

/// A longer path is shown by its two ends.
const MOST_STEPS: usize = 24;
const MOST_LITERALS: usize = 12;

/// The nodes that the roots rest on, each after those that it rests on itself.
fn in_order(reasons: &Reasons, roots: Vec<NodeId>) -> Vec<NodeId> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut open: Vec<(NodeId, bool)> = roots.into_iter().rev().map(|root| (root, false)).collect();
    while let Some((id, finished)) = open.pop() {
        if finished {
            order.push(id);
        } else if seen.insert(id) {
            open.push((id, true));
            open.extend(reasons[id].premises().flat_map(|premise| &premise.nodes).rev().map(|next| (*next, false)));
        }
    }
    order
}

/// A literal, with what an aggregate counts.
pub(super) fn premise(reasons: &Reasons, premise: &Premise) -> Line {
    match (premise.literal.elements().is_empty(), premise.nodes.is_empty()) {
        (true, _) => code(&premise.literal),
        (false, true) => code(&premise.literal) + " (nothing fits it)",
        (false, false) => {
            code(&premise.literal)
                + " (over "
                + series(premise.nodes.iter().map(|id| code(&reasons[*id].atom)), 6)
                + ")"
        }
    }
}

pub(super) fn premises(reasons: &Reasons, inference: &Inference) -> Line {
    series(inference.premises.iter().map(|own| premise(reasons, own)), MOST_LITERALS)
}

/// "line 2 needs `not a`, but `a` holds".
pub(super) fn blocker(reader: Reader, reasons: &Reasons, blocker: &Blocker) -> Line {
    let Some((_, needed)) = &blocker.premise else {
        return reader.cite(blocker.stmt) + " allows it, but it is not chosen";
    };
    let line = reader.cite(blocker.stmt) + " needs " + premise(reasons, needed);
    match needed.nodes.first().map(|id| &reasons[*id]).filter(|_| needed.literal.atom().is_some()) {
        Some(node) if needed.literal.sign == Sign::Not => line + ", but " + code(&node.atom) + " holds",
        Some(node) if matches!(node.reason, Reason::NotGiven) => line + ", which is not given",
        _ => line + ", which does not hold",
    }
}

fn step(reader: Reader, reasons: &Reasons, id: NodeId) -> Option<Line> {
    let node = &reasons[id];
    let atom = code(&node.atom);
    Some(match &node.reason {
        Reason::Fact(stmt) => atom + " is a fact (" + reader.cite(*stmt) + ").",
        Reason::Rule(inference) if inference.guessed => atom + " is guessed (" + reader.cite(inference.stmt) + ").",
        Reason::Rule(inference) => {
            atom + " follows from " + premises(reasons, inference) + " (" + reader.cite(inference.stmt) + ")."
        }
        Reason::Blocked(blockers) if blockers.is_empty() => {
            atom + " is not derived: no rule or fact has it as its head."
        }
        Reason::Blocked(blockers) => {
            let each = blockers.iter().map(|own| blocker(reader, reasons, own));
            atom + " is not derived: " + each.reduce(|line, next| line + "; " + next)? + "."
        }
        Reason::Given | Reason::NotGiven | Reason::Unexplored => return None,
    })
}

fn write(doc: &mut Doc, reader: Reader, reasons: &Reasons, roots: Vec<NodeId>, last: Line) {
    let order = in_order(reasons, roots);
    let mut shown: Vec<NodeId> = order
        .iter()
        .copied()
        .filter(|id| matches!(reasons[*id].reason, Reason::Fact(_) | Reason::Rule(_) | Reason::Blocked(_)))
        .collect();
    let skipped = shown.len().saturating_sub(MOST_STEPS);
    shown.drain(shown.len().min(MOST_STEPS / 2)..shown.len().min(MOST_STEPS / 2 + skipped));
    let mut steps: Vec<Line> = shown.into_iter().filter_map(|id| step(reader, reasons, id)).collect();
    if skipped > 0 {
        steps.insert(MOST_STEPS / 2, text(format!("({skipped} more steps)")));
    }
    steps.push(last);
    doc.steps(steps);
    let absent: Vec<Line> = order
        .iter()
        .map(|id| &reasons[*id])
        .filter(|node| node.label == Label::False && matches!(node.reason, Reason::NotGiven))
        .map(|node| code(&node.atom))
        .collect();
    if !absent.is_empty() {
        doc.paragraph(text("Not given, and so false: ") + series(absent, MOST_LITERALS) + ".");
    }
}

pub fn of_constraint(doc: &mut Doc, reader: Reader, reasons: &Reasons, inference: &Inference) {
    let roots = inference.premises.iter().flat_map(|premise| premise.nodes.clone()).collect();
    let what = match inference.premises.len() {
        0 => text("everything"),
        1 => premises(reasons, inference),
        _ => premises(reasons, inference) + " together",
    };
    write(doc, reader, reasons, roots, (reader.cite(inference.stmt) + " forbids " + what + ".").capitalised());
}

pub fn of_clash(doc: &mut Doc, reader: Reader, reasons: &Reasons, sides: [NodeId; 2]) {
    let [first, second] = sides.map(|side| code(&reasons[side].atom));
    write(doc, reader, reasons, sides.into(), first + " and " + second + " cannot both hold.");
}

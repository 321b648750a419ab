//! The path from the facts, rule by rule, to a violated constraint or a contradiction.

use rustc_hash::FxHashSet;

use super::{Failure, without_facts};
use crate::analysis::finding::{
    Blocker, Derivation, Inference, Label, Lack, MOST_COUNTED, NodeId, Premise, Reason, Reasons,
};
use crate::analysis::search::words::for_the_instance;
use crate::ide::{Doc, Line, Reader, code, series, strong, text};
use crate::syntax::{GroundAtom, LiteralKind, Sign, StmtId};

/// A longer path is shown by its two ends.
const MOST_STEPS: usize = 24;
const MOST_LITERALS: usize = 12;
const MOST_ATOMS: usize = 6;
const MOST_GUESSES: usize = 6;
const MOST_OTHER_RULES: usize = 3;
/// A hover shows this many facts, in lines of about this width.
const MOST_FACTS: usize = 40;
const WIDTH: usize = 72;

/// The nodes that the roots rest on, each after those that it rests on itself.
fn in_order(reasons: &Reasons, roots: Vec<NodeId>) -> Vec<NodeId> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut open: Vec<(NodeId, bool)> = roots.into_iter().rev().map(|root| (root, false)).collect();
    while let Some((id, finished)) = open.pop() {
        if finished {
            order.push(id);
        } else if seen.insert(id) {
            open.push((id, true));
            open.extend(reasons.grounds(id).rev().map(|next| (next, false)));
        }
    }
    order
}

/// A literal, with what an aggregate counts.
pub(super) fn premise(reasons: &Reasons, premise: &Premise) -> Line {
    match (premise.literal.elements().is_empty(), premise.nodes.is_empty()) {
        (true, _) => code(&premise.literal),
        (false, true) => code(&premise.literal) + " (over no atoms)",
        (false, false) => {
            let atoms = premise.nodes.iter().map(|id| code(&reasons[*id].atom));
            let listed = match premise.nodes.len() < MOST_COUNTED {
                true => series(atoms, MOST_ATOMS),
                false => series(atoms.take(MOST_ATOMS).chain([text("many more")]), MOST_ATOMS),
            };
            code(&premise.literal) + " (over " + listed + ")"
        }
    }
}

/// The literals but for comparisons, and then ", where" those that say something. That `1 != 2` is plain from the atoms.
fn premises_and_tests(reasons: &Reasons, premises: &[Premise]) -> (Vec<Line>, Line) {
    let written = premises.iter().filter(|premise| !premise.literal.is_steps());
    let (tests, others): (Vec<&Premise>, Vec<&Premise>) =
        written.partition(|premise| matches!(premise.literal.kind, LiteralKind::Comparison(_)));
    let lines = |all: Vec<&Premise>| -> Vec<Line> { all.into_iter().map(|one| premise(reasons, one)).collect() };
    if others.is_empty() {
        return (lines(tests), Line::default());
    }
    let is_telling =
        |test: &&Premise| test.literal.implied_comparisons().iter().any(|(_, relation, _)| relation.is_order());
    let tests = lines(tests.into_iter().filter(is_telling).collect());
    let ending = if tests.is_empty() { Line::default() } else { text(", where ") + series(tests, MOST_LITERALS) };
    (lines(others), ending)
}

pub(super) fn premises(reasons: &Reasons, premises: &[Premise]) -> Line {
    let (literals, tests) = premises_and_tests(reasons, premises);
    series(literals, MOST_LITERALS) + tests
}

/// "line 2 needs `not a`, but `a` holds".
fn blocker(reader: Reader, reasons: &Reasons, blocker: &Blocker) -> Line {
    let rule = reader.cite(blocker.stmt);
    let needed = match (&blocker.lack, &blocker.premise) {
        (Lack::Premise, Some((_, needed))) if needed.literal.is_steps() => {
            return rule + " is not grounded for that step";
        }
        (Lack::Premise, Some((_, needed))) => needed,
        (Lack::NotChosen, _) => return rule + " allows it, but it is not chosen",
        (Lack::Undefined(term), _) => return rule + " would compute " + code(term) + ", which is undefined",
        (Lack::NotStarted, _) => return text("the recursion on ") + rule + " never starts",
        (Lack::NoStart, _) => {
            return rule + " only carries on from an earlier such atom, and no fact or rule gives the first";
        }
        (Lack::TooFar, _) => return text("the recursion on ") + rule + " never gets that far",
        (Lack::OtherHead(head), _) => return rule + " would derive " + code(head) + " instead",
        (_, Some(_)) if reader.program.get(blocker.stmt).is_some_and(|entry| entry.is_guess()) => {
            return rule + " could choose it if its aggregates hold, but it is not chosen";
        }
        (_, Some(_)) => return rule + " needs its aggregates to hold, and not all do",
        (_, None) => return rule + " does not apply",
    };
    let line = rule + " needs " + premise(reasons, needed);
    match needed.nodes.first().map(|id| &reasons[*id]).filter(|_| needed.literal.atom().is_some()) {
        Some(node) if needed.literal.sign == Sign::Not => line + ", but " + code(&node.atom) + " holds",
        Some(node) if matches!(node.reason, Reason::NotGiven) => line + ", which is not given",
        _ => line + ", which does not hold",
    }
}

/// What stops each rule, where there is at least one.
pub(super) fn blockers(reader: Reader, reasons: &Reasons, blockers: &[Blocker]) -> Line {
    let (further, told): (Vec<&Blocker>, Vec<&Blocker>) =
        blockers.iter().partition(|blocker| blocker.lack == Lack::Further);
    let mut lines: Vec<Line> = told.iter().map(|other| blocker(reader, reasons, other)).collect();
    let is_untold = |id: &StmtId| told.iter().all(|blocker| blocker.stmt != *id);
    let others = reader.program.in_order(further.iter().map(|blocker| blocker.stmt).filter(is_untold));
    if !others.is_empty() {
        let verb = if others.len() == 1 { " does not derive it either" } else { " do not derive it either" };
        lines.push(series(others.into_iter().map(|id| reader.cite(id)), MOST_OTHER_RULES) + verb);
    }
    lines.into_iter().reduce(|line, next| line + "; " + next).unwrap_or_default()
}

/// `ids` are one node, or several that one statement guesses.
fn step(reader: Reader, reasons: &Reasons, ids: &[NodeId]) -> Option<Line> {
    let node = &reasons[ids[0]];
    let atom = series(ids.iter().map(|id| code(&reasons[*id].atom)), MOST_GUESSES);
    Some(match &node.reason {
        Reason::Fact(stmt) => atom + " is a fact (" + reader.cite(*stmt) + ").",
        Reason::Rule(inference) if inference.guessed => {
            atom + if ids.len() == 1 { " is" } else { " are" } + " guessed (" + reader.cite(inference.stmt) + ")."
        }
        Reason::Rule(inference) if inference.premises.iter().all(|premise| premise.literal.is_steps()) => {
            atom + " holds at its step (" + reader.cite(inference.stmt) + ")."
        }
        Reason::Rule(inference) => {
            atom + " follows from " + premises(reasons, &inference.premises) + " (" + reader.cite(inference.stmt) + ")."
        }
        Reason::Blocked(blockers) if blockers.is_empty() => {
            atom + " is not derived: no rule or fact has it as its head."
        }
        Reason::Blocked(all) => atom + " is not derived: " + blockers(reader, reasons, all) + ".",
        Reason::Given | Reason::NotGiven | Reason::Unexplored => return None,
    })
}

fn write(doc: &mut Doc, reader: Reader, reasons: &Reasons, roots: Vec<NodeId>, last: Line) {
    let order = in_order(reasons, roots);
    let told: Vec<NodeId> = order
        .iter()
        .copied()
        .filter(|id| matches!(reasons[*id].reason, Reason::Fact(_) | Reason::Rule(_) | Reason::Blocked(_)))
        .collect();
    let guesser =
        |id: &NodeId| reasons[*id].inference().filter(|inference| inference.guessed).map(|inference| inference.stmt);
    let mut shown: Vec<&[NodeId]> = told.chunk_by(|a, b| guesser(a).is_some() && guesser(a) == guesser(b)).collect();
    let skipped = shown.len().saturating_sub(MOST_STEPS);
    shown.drain(shown.len().min(MOST_STEPS / 2)..shown.len().min(MOST_STEPS / 2 + skipped));
    let mut steps: Vec<Line> = shown.into_iter().filter_map(|ids| step(reader, reasons, ids)).collect();
    if skipped > 0 {
        steps.insert(MOST_STEPS / 2, text(format!("({skipped} more steps)")));
    }
    steps.push(last);
    doc.numbered(steps);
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

/// The path to some literals. The last step is `words` and then the literals.
fn up_to(doc: &mut Doc, reader: Reader, reasons: &Reasons, body: &[Premise], words: Line) {
    let roots = body.iter().flat_map(|premise| premise.nodes.clone()).collect();
    let (literals, tests) = premises_and_tests(reasons, body);
    let what = match literals.len() {
        0 => text("everything"),
        1 => series(literals, MOST_LITERALS) + tests,
        _ => series(literals, MOST_LITERALS) + " together" + tests,
    };
    write(doc, reader, reasons, roots, (words + " " + what + ".").capitalised());
}

pub fn of_constraint(doc: &mut Doc, reader: Reader, reasons: &Reasons, inference: &Inference) {
    up_to(doc, reader, reasons, &inference.premises, reader.cite(inference.stmt) + " forbids");
}

/// The verdict, then the input, then the path from it and a guess to the literals, and the words before those.
pub fn example_of(
    doc: &mut Doc,
    reader: Reader,
    verdict: Line,
    witness: &[GroundAtom],
    found: Option<(&Derivation, Line)>,
) {
    if witness.is_empty() {
        doc.paragraph(verdict + text(for_the_instance(reader.program)) + ":");
    } else {
        doc.paragraph(verdict + " for this input:").code(facts_block(witness));
    }
    if let Some((derivation, ending)) = found {
        up_to(doc, reader, &derivation.reasons, &derivation.premises, ending);
    }
}

pub fn of_clash(doc: &mut Doc, reader: Reader, reasons: &Reasons, sides: [NodeId; 2]) {
    let [first, second] = sides.map(|side| code(&reasons[side].atom));
    write(doc, reader, reasons, sides.into(), first + " and " + second + " cannot both hold.");
}

fn facts_block(facts: &[GroundAtom]) -> String {
    let mut lines: Vec<String> = vec![String::new()];
    for fact in facts.iter().take(MOST_FACTS).map(|fact| format!("{fact}.")) {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line = fact,
            Some(line) if line.len() + fact.len() < WIDTH => *line += &format!(" {fact}"),
            _ => lines.push(fact),
        }
    }
    lines.extend((facts.len() > MOST_FACTS).then(|| format!("% and {} more", facts.len() - MOST_FACTS)));
    lines.join("\n")
}

/// The verdict, and the witness.
pub fn headline(doc: &mut Doc, reader: Reader, verdict: &str, failure: &Failure) {
    if failure.witness.is_empty() {
        doc.paragraph(strong(format!("{verdict} {}.", without_facts(reader.program, failure))));
    } else {
        doc.paragraph(strong(format!("{verdict} for this input:"))).code(facts_block(&failure.witness));
    }
    if let Some([first, second]) = &failure.two_values {
        doc.paragraph(
            text("That input has both ")
                + code(first)
                + " and "
                + code(second)
                + ". If real data never does, take the fix that assumes so.",
        );
    }
}

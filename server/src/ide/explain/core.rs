//! A core, told cause first: the facts, what is missing, and how they collide.

use super::derivation::headline;
use crate::analysis::engines::cores::words;
use crate::analysis::finding::{Core, Failure, Gap};
use crate::ide::{Doc, Line, Reader, code, message, series, strong, text};
use crate::syntax::{GroundAtom, StmtId};

/// So many facts of one predicate are named, and so many predicates and lines.
const MOST_FACTS: usize = 10;
const MOST_ITEMS: usize = 12;
const MOST_PLACES: usize = 3;

/// Links to the first few lines that the statements are on.
fn places(reader: Reader, statements: impl Iterator<Item = StmtId>) -> Line {
    let mut all = reader.program.in_order(statements);
    all.dedup_by_key(|id| (id.file, reader.program.line(*id)));
    if all.len() > MOST_PLACES {
        return text("from ") + reader.cite(all[0]);
    }
    series(all.into_iter().map(|id| reader.cite(id)), MOST_PLACES)
}

fn facts(reader: Reader, kind: &[(GroundAtom, StmtId)]) -> Line {
    series(kind.iter().map(|(fact, _)| code(fact)), MOST_FACTS)
        + " ("
        + places(reader, kind.iter().map(|(_, id)| *id))
        + ")"
}

fn gap(reader: Reader, gap: &Gap) -> Line {
    let rules = gap.path.iter().map(|(_, id)| *id);
    let line = message(&words::gap(gap));
    match (gap.present.is_empty(), gap.path.is_empty()) {
        (true, true) => line + ", which " + reader.cite(gap.demand) + " asks for.",
        (false, true) => line + " (" + places(reader, gap.present.iter().map(|(_, id)| *id)) + ").",
        (_, false) => line + " (" + places(reader, rules) + ").",
    }
}

/// What each statement does in the failure, in order, after an `opening`.
pub fn collision(doc: &mut Doc, reader: Reader, core: &Core, opening: &str) {
    let mut lines: Vec<Line> = core
        .culprits
        .iter()
        .map(|culprit| reader.cite(culprit.stmt).capitalised() + " " + message(&words::culprit(culprit)) + ".")
        .collect();
    if lines.len() > MOST_ITEMS + 1 {
        let skipped = lines.drain(MOST_ITEMS / 2..lines.len() - MOST_ITEMS / 2).count();
        lines.insert(MOST_ITEMS / 2, text(format!("({skipped} more statements)")));
    }
    doc.paragraph(text(opening)).numbered(lines);
}

pub fn tell(doc: &mut Doc, reader: Reader, failure: &Failure, core: &Core) {
    let kinds = core.facts.chunk_by(|a, b| a.0.pred() == b.0.pred());
    if !failure.witness.is_empty() {
        headline(doc, reader, "No answer set", failure);
    } else if core.facts.is_empty() {
        doc.paragraph(strong(words::headline(reader.program, failure, core) + "."));
    } else {
        let cause = if core.facts.len() == 1 { "this fact" } else { "these facts" };
        doc.paragraph(strong(format!("{}, because of {cause}:", words::headline(reader.program, failure, core))));
        doc.some_items(kinds.map(|kind| facts(reader, kind)), MOST_ITEMS);
    }
    let lead = if core.culprits.len() == 1 { "This cannot be met:" } else { "These cannot all be met:" };
    rest(doc, reader, core, lead);
    if !core.alike.is_empty() {
        let more = if core.may_have_more_alike { ", and perhaps for more" } else { "" };
        doc.paragraph(text(format!("The same happens for these facts{more}:")));
        doc.items(core.alike.iter().map(|alike| facts(reader, alike)));
    }
}

/// A core that rules out each guess that `has` some literals, or lacks them. They have been named already.
pub fn about_literals(doc: &mut Doc, reader: Reader, core: &Core, has: &str) {
    if !core.facts.is_empty() {
        doc.paragraph(text(if core.facts.len() == 1 {
            "That is because of this fact:"
        } else {
            "That is because of these facts:"
        }));
        let kinds = core.facts.chunk_by(|a, b| a.0.pred() == b.0.pred());
        doc.some_items(kinds.map(|kind| facts(reader, kind)), MOST_ITEMS);
    }
    let lead = match core.culprits.len() {
        0 => "No guess leads to it, even with all constraints left out.".into(),
        1 => format!("Every guess that {has} it breaks this:"),
        _ => format!("Every guess that {has} it breaks one of these:"),
    };
    rest(doc, reader, core, &lead);
}

/// All that follows the facts. `lead` stands before the lines.
fn rest(doc: &mut Doc, reader: Reader, core: &Core, lead: &str) {
    if let Some(root) = words::root(reader.program, core, reader.file) {
        doc.paragraph(message(&root));
    }
    for missing in core.telling_gaps().filter(|_| core.root.is_none()) {
        doc.paragraph(gap(reader, missing));
    }
    for missing in &core.unreachable {
        doc.paragraph(message(&words::unreachable(missing)) + ".");
    }
    collision(doc, reader, core, lead);
    for note in words::reservations(core) {
        doc.paragraph(message(&note));
    }
}

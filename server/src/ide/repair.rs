//! Data repairs in the editor: the hover, and completion in `%@ repair`.

use std::collections::BTreeSet;

use super::{Doc, Line, Project, Reader, code, message, series, strong, text};
use crate::analysis::engines::repair::{Repairs, why_none};
use crate::analysis::finding::{Change, Choice, Semantics, Verdict};
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::syntax::StmtId;

/// A hover shows this many independent parts, and this many items of each list.
const MOST_CHOICES: usize = 3;
const MOST_ITEMS: usize = 8;

/// A change with the constraint that calls for it. `along` are the changes that may be made with it.
pub fn reason(
    choice: &Choice,
    change: &Change,
    along: impl Fn(&Change) -> bool,
    cite: impl Fn(StmtId) -> Line,
) -> Line {
    let line = text(change.verb()) + " " + code(&change.atom);
    let Some(call) = choice.call_for(change, along) else { return line + ", which no action asks for" };
    let line = line + ", as " + cite(call.stmt) + " asks";
    let done = |change: &Change| code(&change.atom) + if change.adds { " is added" } else { " is removed" };
    if call.after.is_empty() { line } else { line + " once " + series(call.after.iter().map(done), MOST_ITEMS) }
}

fn cut_short(mut items: Vec<Line>) -> Vec<Line> {
    if items.len() > MOST_ITEMS + 1 {
        let more = items.split_off(MOST_ITEMS).len();
        items.push(text(format!("and {more} more")));
    }
    items
}

fn explain_choice(reader: Reader, choice: &Choice) -> Doc {
    let (mut doc, cite) = (Doc::default(), |id| reader.cite(id));
    let violated = choice.violations.iter().map(|violation| {
        text("The constraint on ") + cite(violation.stmt) + " is violated" + message(&violation.cause()) + "."
    });
    let mut violated = cut_short(violated.collect());
    let headline = strong("The data needs repair.");
    match violated.len() {
        1 => doc.paragraph(headline + " " + violated.remove(0)),
        _ => doc.paragraph(headline).items(violated),
    };
    if let Some(why) = why_none(choice, |id| reader.program.cite(id, reader.file)) {
        doc.paragraph(message(&why));
        return doc;
    }
    if choice.semantics != Semantics::Grounded {
        doc.paragraph(text(format!("No repair is grounded, so these are the {} ones.", choice.semantics.name())));
    }
    let made: BTreeSet<&Change> = choice.repairs.iter().flat_map(|repair| &repair.certain).collect();
    if !choice.certain.is_empty() {
        let certain = choice.certain.iter().map(|change| reason(choice, change, |change| made.contains(change), cite));
        doc.paragraph(strong("Certain:")).items(cut_short(certain.collect()));
    }
    if choice.repairs.len() > 1 || choice.has_more {
        let options = choice.repairs.iter().map(|repair| {
            let own = repair.certain.iter().filter(|change| choice.certain.binary_search(change).is_err());
            let reasons =
                own.map(|change| reason(choice, change, |change| repair.certain.binary_search(change).is_ok(), cite));
            cut_short(reasons.collect()).into_iter().reduce(|line, next| line + "; " + next).unwrap_or_default()
        });
        let rest = if choice.has_more {
            " one of these, or another that `aspguard repair --all` lists."
        } else {
            " one of these."
        };
        doc.paragraph(strong("A choice:") + message(rest)).numbered(options.collect());
    }
    doc
}

/// The repairs that concern a fact or a constraint.
pub fn explain(project: &Project, id: StmtId) -> Doc {
    let (reader, mut doc) = (Reader { program: project.program(), file: id.file }, Doc::default());
    let verdict = project.ledger().verdict(Check::new(&Repairs, Subject::Program));
    let Some(Verdict::NeedsRepair(outcome)) = verdict else { return doc };
    let mut choices = outcome.choices_at(id);
    for choice in choices.by_ref().take(MOST_CHOICES) {
        doc.section(explain_choice(reader, choice));
    }
    if choices.next().is_some() {
        doc.paragraph(message("There are more violations. `aspguard repair` lists them all."));
    }
    doc
}

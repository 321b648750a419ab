//! Why a constraint, a pair of rules or a loop is no finding.

use crate::analysis::finding::{Condition, Exclusion, Safety, Verdict};
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::analysis::search::words::facts_text;
use crate::ide::{Doc, Line, Reader, code, series, steps, strong, text};
use crate::program::Kind;
use itertools::Itertools;

const MOST_REASONS: usize = 6;

fn condition(reader: Reader, condition: &Condition) -> Line {
    code(&condition.literal) + " (" + reader.cite(condition.stmt) + ")"
}

fn exclusion(reader: Reader, exclusion: &Exclusion) -> Line {
    match exclusion {
        Exclusion::Conditions(all) if all.len() == 1 => condition(reader, &all[0]) + " never holds here.",
        Exclusion::Conditions(all) => {
            series(all.iter().map(|other| condition(reader, other)), MOST_REASONS) + " exclude each other."
        }
        Exclusion::Refuted { conditions, rules } => {
            let verb = if conditions.len() == 1 { " never holds here" } else { " exclude each other" };
            let cited = series(rules.iter().map(|id| reader.cite(*id)), MOST_REASONS);
            match (
                series(conditions.iter().map(|other| condition(reader, other)), MOST_REASONS),
                conditions.len(),
                rules.len(),
            ) {
                (_, 0, 0) => text("No numbers satisfy all the comparisons."),
                (_, 0, _) => text("It would go against ") + cited + ".",
                (named, _, 0) => named + verb + ".",
                (named, ..) => named + verb + ", given " + cited + ".",
            }
        }
        Exclusion::Heads(first, second) => {
            text("The heads on ")
                + reader.cite(*first)
                + " and "
                + reader.cite(*second)
                + " are never about the same thing."
        }
        Exclusion::Overrides { high, low } => {
            text("Where both apply, ") + reader.cite(*high) + " overrides " + reader.cite(*low) + "."
        }
        Exclusion::Underivable(needed) => text("No rule or fact derives ") + code(&needed.literal) + ".",
        Exclusion::NoOverflow => text("A result beyond ±2,147,483,647 overflows: clingo makes another number of it."),
    }
}

fn safe(doc: &mut Doc, reader: Reader, check: Check, safety: &Safety) {
    let failure = check.engine().danger(reader.program, check.subject);
    let is_a_dead_constraint = safety.is_for_want_of_an_atom()
        && matches!(check.subject, Subject::Statement(id) if reader.program.entry(id).kind == Kind::Constraint);
    let verdict =
        strong(if is_a_dead_constraint { "Never applies.".into() } else { format!("Safe: no input {failure}.") });
    match safety {
        Safety::Excluded(exclusions) => {
            let reasons = exclusions.iter().map(|other| exclusion(reader, other)).dedup();
            doc.paragraph(verdict).some_items(reasons, MOST_REASONS);
        }
        Safety::Proved(exclusions) if exclusions.is_empty() => {
            doc.paragraph(verdict + " No rule derives the atoms that it would need.");
        }
        Safety::Proved(exclusions) if exclusions.contains(&Exclusion::NoOverflow) => {
            let verdict = strong(format!("Safe unless a number overflows: no other input {failure}."));
            let reasons = exclusions.iter().filter(|exclusion| **exclusion != Exclusion::NoOverflow);
            doc.paragraph(verdict + " Each way to it ends in a contradiction:");
            doc.some_items(reasons.map(|other| exclusion(reader, other)), MOST_REASONS);
            doc.paragraph(exclusion(reader, &Exclusion::NoOverflow));
        }
        Safety::Proved(exclusions) => {
            doc.paragraph(verdict + " Each way to it ends in a contradiction, for inputs of any size:");
            doc.some_items(exclusions.iter().map(|other| exclusion(reader, other)), MOST_REASONS);
        }
        Safety::Searched { conditions, assumptions, otherwise: Some(facts) }
            if conditions.len() + assumptions.len() > 0 =>
        {
            let assumed = assumptions.iter().map(|id| text("the assumption on ") + reader.cite(*id));
            let safeguards =
                series(conditions.iter().map(|other| condition(reader, other)).chain(assumed), MOST_REASONS);
            let when = if facts.is_empty() {
                text("with no input at all.")
            } else {
                text("for ") + code(facts_text(facts, MOST_REASONS))
            };
            doc.paragraph(verdict)
                .paragraph(text("That is thanks to ") + safeguards + ". Otherwise it would fail " + when);
        }
        Safety::Searched { .. } | Safety::Forbidden(_) | Safety::RuledOut(_) | Safety::Shown(_) => {
            doc.paragraph(verdict + " The solver has tried every kind of input that the assumptions allow.");
        }
        Safety::Holds => {
            doc.paragraph(
                strong(format!("Safe: nothing {failure}.")) + " The solver has checked it on the facts of the program.",
            );
        }
        Safety::Shadowed(pred) => {
            doc.paragraph(
                strong("No failure of its own.")
                    + " It was found to fail only for inputs that already derive both "
                    + code(pred.name)
                    + " and "
                    + code(format!("-{}", pred.name))
                    + ".",
            );
        }
    }
}

/// The explanation of a verdict that is no finding.
pub fn verdict(reader: Reader, check: Check, verdict: &Verdict) -> Doc {
    let mut doc = Doc::default();
    let id = match check.subject {
        Subject::Statement(id) => Some(id),
        Subject::Predicate(pred) => reader.program.mentions(pred).rules.first().copied(),
        _ => None,
    };
    let kind = id.filter(|id| check.subject == Subject::Statement(*id)).map(|id| reader.program.entry(id).kind);
    match (verdict, kind) {
        (Verdict::Safe(Safety::Excluded(none)), _) if none.is_empty() => {}
        (Verdict::Safe(safety), _) => {
            safe(&mut doc, reader, check, safety);
            let searched = id.filter(|_| !matches!(safety, Safety::Excluded(_) | Safety::Proved(_)));
            if let Some(last) = searched.and_then(|id| steps::searched_up_to(reader.program, id)) {
                doc.paragraph(text(format!("That is up to step {last}. Later steps were not searched.")));
            }
        }
        (Verdict::Prunes, _) if id.is_some_and(|id| reader.program.is_goal(id)) => steps::explain_goal(&mut doc),
        (Verdict::Assumption, _) => {
            doc.paragraph(
                strong("Assumption.")
                    + " It says what every instance must be like. Inputs that violate it are not tried.",
            );
        }
        (Verdict::Prunes, Some(Kind::Constraint)) => {
            doc.paragraph(
                strong("Rules out guesses.")
                    + " It reads atoms that the program guesses, and keeps the guesses for which its body is false.",
            );
        }
        (Verdict::Prunes, Some(_)) => {
            doc.paragraph(
                strong("Rules out guesses.")
                    + " A contradiction with this rule depends on a guess, and only rules that guess out.",
            );
        }
        _ => {}
    }
    doc
}

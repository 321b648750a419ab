//! The attack path round an odd loop. Even loops and bystanders are not on it.

use crate::analysis::finding::{Link, Scup};
use crate::ide::{Doc, Line, Reader, code, series, text};

const MOST_STEPS: usize = 24;

pub fn path(doc: &mut Doc, reader: Reader, scup: &Scup) {
    if scup.path.is_empty() {
        doc.paragraph(
            text("What is derived on ")
                + series(scup.rules.iter().map(|rule| reader.cite(*rule)), 8)
                + " decides whether it may be derived, and an aggregate or a double negation takes part. Whichever atoms are taken to hold, the rules derive others. \
                   To pick some of them, use a choice rule and a constraint.",
        );
        return;
    }
    let via = |link: &Link| link.inference.premises[link.via].literal.clone();
    let step = |(index, link): (usize, &Link)| {
        let (own, next) = (via(link), via(&scup.path[(index + 1) % scup.path.len()]));
        let conditions: Vec<Line> = link
            .inference
            .premises
            .iter()
            .filter_map(|premise| premise.literal.positive_atom())
            .filter(|atom| Some(*atom) != own.atom())
            .map(code)
            .collect();
        let given = if conditions.is_empty() { Line::default() } else { text(", given ") + series(conditions, 4) };
        let start = if own.positive_atom().is_some() { code(&own) } else { text("Assuming ") + code(&own) };
        let line = start + " derives " + code(&link.head) + " (" + reader.cite(link.inference.stmt) + given + ")";
        if next.positive_atom().is_some() { line + "." } else { line + ", which defeats " + code(&next) + "." }
    };
    let mut steps: Vec<Line> = scup.path.iter().enumerate().take(MOST_STEPS).map(step).collect();
    steps.extend(
        (scup.path.len() > MOST_STEPS)
            .then(|| text(format!("({} more steps lead back to the first)", scup.path.len() - MOST_STEPS))),
    );
    doc.numbered(steps);
    let Some(last) = scup.path.last() else { return };
    doc.paragraph(
        text("So if ")
            + code(&last.head)
            + " is false it follows, and if it is true nothing derives it. It stays undecided.",
    );
    let others: Vec<Line> = scup
        .rules
        .iter()
        .filter(|rule| scup.path.iter().all(|link| link.inference.stmt != **rule))
        .map(|rule| reader.cite(*rule))
        .collect();
    if !others.is_empty() {
        doc.paragraph(text("The loop also runs through ") + series(others, 8) + ".");
    }
}

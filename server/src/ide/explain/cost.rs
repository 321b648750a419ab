//! What an answer set costs, by priority, statement and tuple, and why one is cheaper than another.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::analysis::finding::Charge;
use crate::ide::{Doc, Line, Reader, code, series, text};
use crate::syntax::{StmtId, joined};

/// So many tuples of one weight are named, and so many weights of one statement.
const MOST_TUPLES: usize = 4;
const MOST_WEIGHTS: usize = 5;

fn total<'a>(charges: impl IntoIterator<Item = &'a Charge>) -> i64 {
    charges.into_iter().map(|charge| i64::from(charge.weight)).sum()
}

/// "3 for `soup` and -2 each for `pie` and `tart`", the weightiest first.
fn tuples<'a>(charges: impl IntoIterator<Item = &'a Charge>) -> Line {
    let sorted =
        charges.into_iter().sorted_by_key(|charge| (-i64::from(charge.weight).abs(), charge.weight)).collect_vec();
    let of_one_weight = |same: &[&Charge]| {
        let named =
            same.iter().filter(|charge| !charge.terms.is_empty()).map(|charge| code(joined(&charge.terms, ",")));
        match same {
            [only] if only.terms.is_empty() => text(only.weight.to_string()),
            [only] => text(format!("{} for ", only.weight)) + series(named, 1),
            _ => text(format!("{} each for ", same[0].weight)) + series(named, MOST_TUPLES),
        }
    };
    series(sorted.chunk_by(|a, b| a.weight == b.weight).map(of_one_weight), MOST_WEIGHTS)
}

/// The charges as a list, after an `opening`.
pub fn breakdown(reader: Reader, opening: &str, charges: &[Charge]) -> Doc {
    let (mut doc, mut items) = (Doc::default(), Vec::new());
    let has_priorities = charges.iter().any(|charge| charge.priority != 0);
    for level in charges.chunk_by(|a, b| a.priority == b.priority) {
        items.extend(has_priorities.then(|| (0, text(format!("{} at priority @{}", total(level), level[0].priority)))));
        for of_one in level.chunk_by(|a, b| a.stmt == b.stmt) {
            let line = text(format!("{} from ", total(of_one))) + reader.cite(of_one[0].stmt);
            let line = match of_one {
                [only] if only.terms.is_empty() => line,
                [only] => line + ", for " + code(joined(&only.terms, ",")),
                _ => line + ": " + tuples(of_one),
            };
            items.push((usize::from(has_priorities), line));
        }
    }
    match items.is_empty() {
        true => doc.paragraph(text("No tuple of the objective holds in it, so it costs nothing.")),
        false => doc.paragraph(text(opening)).tree(items),
    };
    doc
}

fn only_in<'a>(these: &'a [Charge], others: &[Charge], (priority, stmt): (i32, StmtId)) -> Vec<&'a Charge> {
    let of_the_statement = these.iter().filter(|charge| (charge.priority, charge.stmt) == (priority, stmt));
    let known: rustc_hash::FxHashSet<_> =
        others.iter().map(|charge| (charge.priority, charge.weight, &charge.terms)).collect();
    of_the_statement.filter(|charge| !known.contains(&(priority, charge.weight, &charge.terms))).collect()
}

/// Which statement makes one of the two cheaper, and by which tuples. Empty if they cost the same.
pub fn decision(reader: Reader, with: &[Charge], without: &[Charge]) -> Doc {
    // How much more each statement costs with the literals, at each priority.
    let mut more: BTreeMap<(i32, StmtId), i64> = BTreeMap::new();
    for (charges, sign) in [(with, 1), (without, -1)] {
        for charge in charges {
            *more.entry((charge.priority, charge.stmt)).or_default() += sign * i64::from(charge.weight);
        }
    }
    let at = |priority: i32| more.iter().filter(move |((other, _), _)| *other == priority);
    let balance = |priority: i32| at(priority).map(|(_, amount)| amount).sum::<i64>().signum();
    let mut doc = Doc::default();
    let Some(deciding) = more.keys().rev().map(|(priority, _)| *priority).find(|priority| balance(*priority) != 0)
    else {
        return doc;
    };
    let sign = balance(deciding);
    let Some((&winner, amount)) = at(deciding).max_by_key(|(_, amount)| **amount * sign) else { return doc };
    let has_priorities = more.keys().any(|(priority, _)| *priority != 0);
    let named = |(priority, stmt): (i32, StmtId)| match has_priorities {
        true => reader.cite(stmt) + text(format!(" (@{priority})")),
        false => reader.cite(stmt),
    };
    let difference = |amount: i64| format!("{} {} with it", amount.abs(), if amount > 0 { "more" } else { "less" });

    let mut line = named(winner).capitalised() + text(format!(" decides: it costs {}.", difference(*amount)));
    for (side, charges) in [("with", only_in(with, without, winner)), ("without", only_in(without, with, winner))] {
        let verb = if charges.iter().all(|charge| charge.weight < 0) { "gives a reward of" } else { "charges" };
        if charges.iter().any(|charge| !charge.terms.is_empty()) {
            line = line + text(format!(" Only {side} it, that line {verb} ")) + tuples(charges) + ".";
        }
    }
    let against = more.iter().rev().find(|((priority, _), amount)| *priority <= deciding && **amount * sign < 0);
    if let Some((&loser, amount)) = against {
        let verb = if loser.0 < deciding { " That outranks " } else { " That outweighs " };
        line = line + verb + named(loser) + text(format!(", which costs {}.", difference(*amount)));
    }
    doc.paragraph(line);
    doc
}

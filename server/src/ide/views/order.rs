//! Values in the order in which people count them.

use std::cmp::Ordering;

use itertools::Itertools;

/// Numbers by size and before all else, and `n2` before `n10`.
pub fn natural(this: &str, other: &str) -> Ordering {
    let runs = |text: &str| {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect_vec()
    };
    match (this.parse::<i64>(), other.parse::<i64>()) {
        (Ok(this), Ok(other)) => this.cmp(&other),
        (Ok(_), Err(_)) => Ordering::Less,
        (Err(_), Ok(_)) => Ordering::Greater,
        _ if this == other => Ordering::Equal,
        _ => runs(this).cmp(&runs(other)),
    }
}

pub fn natural_lists(these: &[&str], others: &[&str]) -> Ordering {
    these
        .iter()
        .zip(others)
        .map(|(this, other)| natural(this, other))
        .find(|order| order.is_ne())
        .unwrap_or(Ordering::Equal)
}

/// Each once, in that order.
pub fn sorted<'a>(values: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    values.unique().sorted_by(|a, b| natural(a, b)).collect()
}

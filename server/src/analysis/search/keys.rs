//! Inputs in which one argument is a value and the others are its key, as in `age(P,A)`.

use super::sorts::{Sort, Sorts};
use crate::syntax::{GroundAtom, Value};

/// A person may have two roles, but nothing is both of these.
const OPPOSITES: [[&str; 2]; 3] = [["true", "false"], ["yes", "no"], ["on", "off"]];

fn are_opposite(first: &Value, second: &Value) -> bool {
    let word = |value: &Value| value.to_string().trim_matches('"').to_lowercase();
    let (first, second) = (word(first), word(second));
    OPPOSITES.iter().any(|[yes, no]| first == *yes && second == *no || first == *no && second == *yes)
}

fn is_a_switch(sort: &Sort) -> bool {
    let few = || sort.mentioned.iter().take(2 * OPPOSITES.len());
    few().any(|first| few().any(|second| are_opposite(first, second)))
}

/// Whether a key has just one value of this sort: a number, or one of two opposites.
pub(super) fn is_a_reading(sort: &Sort) -> bool {
    is_a_switch(sort) || sort.mentioned.iter().any(|value| value.as_number().is_some())
}

/// The argument that looks like the value.
pub(super) fn value_position(sorts: &Sorts, arguments: &[usize]) -> Option<usize> {
    let (last, key) = arguments.split_last().filter(|(last, _)| !sorts.get(**last).is_time)?;
    let is_last = !key.is_empty() && !key.contains(last) && !sorts.get(*last).mentioned.is_empty();
    arguments.iter().rposition(|sort| is_a_switch(sorts.get(*sort))).or(is_last.then_some(key.len()))
}

fn differences<'a>(
    first: &'a GroundAtom,
    second: &'a GroundAtom,
) -> impl Iterator<Item = (usize, (&'a Value, &'a Value))> {
    first.args.iter().zip(&second.args).enumerate().filter(|(_, (this, other))| this != other)
}

/// Each two of the facts that differ at this position alone.
pub(super) fn pairs(facts: &[GroundAtom], position: usize) -> Vec<[GroundAtom; 2]> {
    let mut found = Vec::new();
    for (index, first) in facts.iter().enumerate() {
        let has_its_key = |second: &&GroundAtom| differences(first, second).all(|(at, _)| at == position);
        found.extend(facts[index + 1..].iter().filter(has_its_key).map(|second| [first.clone(), second.clone()]));
    }
    found
}

/// Whether two facts with one key give it two numbers, or two opposites.
pub(super) fn exclude_each_other([first, second]: &[GroundAtom; 2]) -> bool {
    differences(first, second)
        .all(|(_, (this, other))| this.as_number().and(other.as_number()).is_some() || are_opposite(this, other))
}

//! The words that messages have in common.

use std::fmt::Display;

use crate::analysis::finding::{Doubt, Failure};
use crate::program::{Opaque, Program, Unit};
use crate::solver::Stop;
use crate::syntax::{FileId, GroundAtom, StmtId, Terms, joined};
use rustc_hash::FxHashSet;

/// A message names this many facts, and has this many related places.
pub const MOST_FACTS: usize = 8;
pub const MOST_RELATED: usize = 24;

/// `a. b. c.`, cut short if there are more than `most`.
pub fn facts_text(facts: &[GroundAtom], most: usize) -> String {
    match facts.len() {
        0 => String::new(),
        count if count <= most + 1 => format!("{}.", joined(facts, ". ")),
        count => format!("{}. ... ({} more)", joined(&facts[..most], ". "), count - most),
    }
}

/// "a", "a and b", "a, b and c".
pub fn listed(items: &[impl Display]) -> String {
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", joined(rest, ", ")),
        _ => joined(items, "").to_string(),
    }
}

/// "a, b and 3 more": as [`listed`], but with no more than `most` named, or one more if that is all.
pub fn some_of(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > most + 1 {
        let more = items.split_off(most).len();
        items.push(format!("{more} more"));
    }
    listed(&items)
}

/// `1234567` as "1,234,567".
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// The node as its author would write it, with the names of constants in place of their values.
pub fn spelt<T: Terms + Clone + Display>(node: &T) -> String {
    let mut node = node.clone();
    node.name_constants();
    node.to_string()
}

/// Shorter names are too often one letter apart on purpose. At this length, so are `step` and `stop`.
pub const SHORTEST_NAME: usize = 4;

/// Whether one name looks like a misspelling of the other, or is the same.
pub fn is_one_slip(a: &str, b: &str) -> bool {
    // A different first letter makes a different word: `legal` and `regal`, `xpos` and `ypos`.
    let same_start = a.chars().next() == b.chars().next();
    let (length, is_other_letter) = (a.len().max(b.len()), strsim::hamming(a, b) == Ok(1));
    let is_plural = a.strip_suffix('s') == Some(b) || b.strip_suffix('s') == Some(a);
    let is_long_enough = length >= SHORTEST_NAME + usize::from(is_other_letter || is_plural);
    a == b || same_start && is_long_enough && strsim::damerau_levenshtein(a, b) == 1
}

/// " for the instance a.lp", or nothing if there is none.
pub fn for_the_instance(program: &Program) -> String {
    if program.layout().unit(Unit::MADE_UP).is_some_and(|unit| unit.is_instance) {
        return " for this input".into();
    }
    let names: Vec<String> = program
        .units()
        .iter()
        .filter(|unit| unit.is_instance)
        .filter(|unit| unit.file.embedding.is_none())
        .map(|unit| unit.file.name())
        .collect();
    if names.is_empty() { String::new() } else { format!(" for the instance {}", listed(&names)) }
}

/// When a failure with no witness facts occurs.
pub fn without_facts(program: &Program, failure: &Failure) -> String {
    let is_open = failure.blamed().iter().any(|id| program.depends_on(program.entry(*id)).open);
    match (!program.has_instance(), is_open) {
        (false, _) => for_the_instance(program).trim_start().into(),
        (true, true) => "when no input is given".into(),
        (true, false) => "as the program stands".into(),
    }
}

/// When the failure occurs: `word` and its witness, or "as the program stands".
pub fn occasion(program: &Program, failure: &Failure, word: &str) -> String {
    match &failure.witness[..] {
        [] => without_facts(program, failure),
        facts => format!("{word} `{}`", facts_text(facts, MOST_FACTS)),
    }
}

pub fn when(program: &Program, failure: &Failure) -> String {
    occasion(program, failure, "for")
}

pub fn from_step(step: u32) -> String {
    format!("That is at step {step}, so no later step can succeed.")
}

/// Ends a sentence. Facts bring their own full stop.
pub fn sentence(mut text: String, failure: &Failure) -> String {
    text += if text.ends_with(".`") { "" } else { "." };
    text.extend(failure.step.map(|step| format!(" {}", from_step(step))));
    if let Some([first, second]) = &failure.two_values {
        text += &format!(" That needs both `{first}` and `{second}`.");
    }
    text
}

/// What has ended a search and, for a limit, how to raise it. In sentences.
pub fn stopped(stop: &Stop) -> String {
    let advice = match stop {
        Stop::Grounding(_) | Stop::Search(_) => " Raise `--time-limit`, or `time` in aspguard.toml.",
        Stop::Memory(_) => " Raise `--memory-limit`, or `memory` in aspguard.toml.",
        _ => "",
    };
    let mut text = format!("{stop}.{advice}");
    text[..1].make_ascii_uppercase();
    text
}

/// Why a finding is only possible, as a sentence.
pub fn doubt_text(program: &Program, doubt: &Doubt, from: FileId) -> String {
    match doubt {
        Doubt::Waiting => "The solver has not answered yet.".into(),
        Doubt::Bounded(0) => "No input was found that does it, but there may be one.".into(),
        Doubt::Bounded(1) => "Only inputs about a single thing were tried, and none does it.".into(),
        Doubt::Bounded(most) => {
            format!("Inputs about up to {most} things of each kind were tried, and none does it.")
        }
        Doubt::Steps(last) => format!("Small inputs were searched up to step {last}."),
        Doubt::Stopped(stop) => stopped(stop),
        Doubt::Opaque(id, why) => format!("It depends on {}.", obstacle(program, *id, *why, Some(from))),
    }
}

/// What the analysis cannot see through, to follow "depends on". `from` is the reader's file, if there is one.
pub fn obstacle(program: &Program, id: StmtId, why: Opaque, from: Option<FileId>) -> String {
    let place = from.map_or_else(|| program.cite_in_full(id), |from| program.cite(id, from));
    match why {
        Opaque::Broken => format!("{place}, which has an error"),
        Opaque::ExternalFunction => format!("the `@` function on {place}, and scripts are never run"),
        Opaque::LargeConstant(name) => format!("`{name}` ({place}), a `#const` that expands to too many terms"),
        Opaque::Theory => format!("the theory atom on {place}, which only its own solver understands"),
        Opaque::Part(name) => format!("{place}, in `#program {name}`, and when that part is grounded is not known"),
        Opaque::Parameter(name) => format!("`{name}` ({place}), which has no value"),
        Opaque::Temporal(name) => format!("`{name}` ({place}), which only a temporal solver defines"),
        Opaque::Endless => format!("{place}, whose grounding never ends"),
        Opaque::ManyTotals => format!("{place}, whose `#sum` has too many possible totals to ground"),
        Opaque::TooLarge => format!("{place}, whose pools expand to too many rules"),
        Opaque::Script => {
            format!("what the `main` function of the script on {place} solves, and scripts are never run")
        }
    }
}

/// The sentence as it reads after a colon.
pub fn uncapitalised(sentence: &str) -> String {
    let mut text = sentence.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    text
}

/// As [`some_of`], with each item between backticks and none twice.
pub fn quoted(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut seen = FxHashSet::default();
    some_of(items.into_iter().map(|item| format!("`{item}`")).filter(|item| seen.insert(item.clone())), most)
}

/// The form that goes with so many things.
pub fn plural<'a>(count: usize, one: &'a str, many: &'a str) -> &'a str {
    if count == 1 { one } else { many }
}

/// "1 fact", "2 facts".
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", plural(count, "", "s"))
}

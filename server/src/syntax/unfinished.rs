//! Tells a statement that is being typed from one that is wrong.

use super::parse::parse_statement;
use super::{code_tokens, is_word_byte};

/// Each trial parses the text again.
const LONGEST: usize = 4_096;

/// Something for each place where typing can have stopped: after a comma, a variable, `#count`, the colon of `:-`, the
/// first dot of `..`, `#show p/`, `#const`, `#include`, `#include <`, the `[` of a `#heuristic`, and within a string.
const NEXT: [&str; 12] = ["", "a>", "1,a", "a", "=1", "{}", "-a", ".1", "1", "a=1", "\"\"", "\""];

/// A weak constraint and a `#heuristic` go on after their full stop.
const ENDS: [&str; 6] = [".", ". [1]", "[1]", "", ". [1,a]", "[1,a]"];

fn with_brackets_closed(text: String) -> String {
    let mut closers = Vec::new();
    for token in code_tokens(&text) {
        match token.text(&text) {
            "(" => closers.push(")"),
            "{" => closers.push("}"),
            "[" => closers.push("]"),
            ")" | "}" | "]" => drop(closers.pop()),
            _ => {}
        }
    }
    closers.reverse();
    text + &closers.concat()
}

/// Whether more typing can make a statement of `text`. Its last word may be half there.
pub fn can_be_finished(text: &str) -> bool {
    let start = text.trim_end_matches(|last: char| last == '#' || u8::try_from(last).is_ok_and(is_word_byte));
    if code_tokens(start).next().is_none() {
        return true;
    }
    let finishes =
        |end: &str, next: &str| parse_statement(&(with_brackets_closed(format!("{start}{next}")) + end)).is_ok();
    text.len() <= LONGEST && ENDS.iter().any(|end| NEXT.iter().any(|next| finishes(end, next)))
}

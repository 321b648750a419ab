//! Completions with holes to fill in, in the syntax of the protocol's snippets.

use super::{Completion, CompletionKind};
use crate::syntax::Name;

/// A word that calls for each, what it is, and its text.
const FORMS: [(&str, &str, &str); 3] = [
    ("choice", "any of these atoms", "{ ${1:in(X)} : ${2:item(X)} }."),
    ("choose", "exactly one for each", "{ ${1:assign(X,Y)} : ${2:option(Y)} } = ${3:1} :- ${4:item(X)}."),
    ("weak", "a constraint that may be broken at a cost", ":~ ${1:cost(X,W)}. [${2:W}@${3:1},${4:X}]"),
];

/// Shorter words are more likely the start of a new name.
const FEWEST_LETTERS: usize = 3;

pub fn atom(name: Name, arguments: &[String]) -> String {
    let holes: Vec<String> = arguments.iter().zip(1..).map(|(name, number)| format!("${{{number}:{name}}}")).collect();
    format!("{name}({})", holes.join(","))
}

/// The weighted ones have a key in their tuple, without which equal weights would count once.
pub fn after_keyword(keyword: &str) -> Option<String> {
    let braces = match keyword {
        "#count" | "#min" | "#max" => "{ ${1:X} : ${2:item(X)} }",
        "#sum" => "{ ${1:W},${2:X} : ${3:weight(X,W)} }",
        "#minimize" | "#maximize" => "{ ${1:W}@${2:1},${3:X} : ${4:cost(X,W)} }.",
        _ => return None,
    };
    Some(format!("{keyword} {braces}"))
}

/// For the start of a statement.
pub fn forms(typed: &str) -> impl Iterator<Item = Completion> {
    let is_meant = move |word: &str| typed.is_empty() || typed.len() >= FEWEST_LETTERS && word.starts_with(typed);
    FORMS.into_iter().filter(move |(word, ..)| is_meant(word)).map(|(word, detail, text)| Completion {
        snippet: Some(text.into()),
        ..Completion::word(CompletionKind::Form, word, detail)
    })
}

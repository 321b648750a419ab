//! ASP that stands in a file of another language. The engines see it as a file like any other.

use std::sync::Arc;

use super::part::Part;
use crate::syntax::{Pred, Source, Span};

/// Stands for a hole in the text, as a term that nothing is known of.
pub const HOLE: &str = "@h";

/// How a string spells its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quoting {
    pub quote: char,
    pub is_triple: bool,
    pub is_raw: bool,
    pub doubles_braces: bool,
    pub doubles_percent: bool,
}

/// Where one piece of ASP stands. Each of its tokens begins at the byte where the host has it.
#[derive(Debug, Default)]
pub struct Embedding {
    pub extent: Span,
    /// In a notebook, from 1.
    pub cell: Option<usize>,
    /// The part that it is added to. `None` for `base`.
    pub part: Option<Arc<Part>>,
    /// The text between each pair of quotes. A cell of plain ASP has no quoting.
    pub strings: Vec<(Span, Option<Quoting>)>,
    /// What the host fills in when it runs.
    pub holes: Vec<Span>,
    /// Each token or space that has an escape: where it ends as ASP, and the bytes that spell it.
    pub escaped: Vec<(u32, Span)>,
    /// It is no ASP, but the name of a part that the host grounds.
    pub grounds: Option<Pred>,
}

/// What the host does to a program besides giving it these pieces.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hosting {
    /// The predicates that it makes facts of.
    pub inputs: Vec<Pred>,
    /// It adds text, files, rules or constants of which nothing is known.
    pub adds_the_unknown: bool,
}

impl Hosting {
    pub fn is_open(&self) -> bool {
        self.adds_the_unknown || !self.inputs.is_empty()
    }
}

impl Quoting {
    /// `None` if the string cannot hold the text. `takes_quotes` says that no quote of the text can end it.
    fn spell(self, text: &str, newline: &str, takes_quotes: bool) -> Option<String> {
        let mut spelt = String::new();
        for letter in text.chars() {
            match letter {
                '\n' if self.is_triple => spelt += newline,
                '\n' | '\\' if self.is_raw && (letter == '\n' || text.ends_with('\\')) => return None,
                '\n' => spelt += "\\n",
                '\\' if !self.is_raw => spelt += "\\\\",
                _ if letter == self.quote && takes_quotes => spelt.push(letter),
                _ if letter == self.quote && self.is_raw => return None,
                _ if letter == self.quote => spelt.extend(['\\', letter]),
                '{' | '}' if self.doubles_braces => spelt.extend([letter; 2]),
                '%' if self.doubles_percent => spelt += "%%",
                _ => spelt.push(letter),
            }
        }
        Some(spelt)
    }
}

impl Embedding {
    pub fn has_a_hole_in(&self, span: Span) -> bool {
        self.holes.iter().any(|hole| hole.start < span.end && span.start < hole.end)
    }

    /// The bytes of the host that spell a span of the ASP. `None` if it begins or ends within a token that has an escape.
    pub fn spelling(&self, span: Span) -> Option<Span> {
        let in_the_host = |at: u32| match self.escaped.iter().find(|(_, spelt)| spelt.start < at && at < spelt.end) {
            Some((end, spelt)) => (at >= *end).then_some(spelt.end),
            None => Some(at),
        };
        Some(Span { start: in_the_host(span.start)?, end: in_the_host(span.end)? })
    }

    /// An edit of the ASP as an edit of the host. `None` unless it stays within one string, and touches no hole.
    pub fn edit(&self, source: &Source, span: Span, text: &str) -> Option<(Span, String)> {
        let span = self.spelling(span).filter(|span| !self.has_a_hole_in(*span))?;
        let (string, quoting) =
            self.strings.iter().find(|(string, _)| string.start <= span.start && span.end <= string.end)?;
        if !self.holes.is_empty() && text.contains(HOLE) {
            return None;
        }
        let Some(quoting) = quoting else { return Some((span, text.replace('\n', source.newline()))) };
        // A new line keeps to the margin of the others, which `dedent` relies on.
        let line = source.line_range(source.line_of(span.start as usize));
        let first = source.rope().byte_slice(line.start..span.start as usize);
        let margin: String = first.chars().take_while(|letter| matches!(letter, ' ' | '\t')).collect();
        let needs_it = |rest: &&str| {
            quoting.is_triple
                && line.start >= string.start as usize
                && !rest.starts_with([' ', '\t'])
                && !rest.is_empty()
        };
        let mut lines = text.split('\n');
        let text = lines.next().unwrap_or_default().to_owned();
        let text =
            lines.fold(text, |text, rest| format!("{text}\n{}{rest}", if needs_it(&rest) { &margin[..] } else { "" }));
        // What is left must not end in a quote that closes the string early, or a backslash that keeps it open.
        let before = span.start.checked_sub(1).map(|last| source.rope().byte(last as usize));
        let is_risky = text.is_empty()
            && before.is_some_and(|last| span.start > string.start && [quoting.quote as u8, b'\\'].contains(&last));
        let after = source.rope().get_byte(span.end as usize);
        let in_place: Vec<u8> = before.into_iter().chain(text.bytes()).chain(after).collect();
        let is_guarded = |pair: &[u8]| pair[1] == quoting.quote as u8 && [pair[1], b'\\'].contains(&pair[0]);
        let takes_quotes = quoting.is_triple && !in_place.windows(2).any(is_guarded);
        (!is_risky || after != Some(quoting.quote as u8))
            .then_some((span, quoting.spell(&text, source.newline(), takes_quotes)?))
    }
}

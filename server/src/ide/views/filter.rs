//! Which atoms a reader wants to see: those with some words, or those that fit a pattern such as `works(_,17,_)`.

use itertools::Itertools;

use crate::syntax::{Atom, GroundAtom, parse_atom};

pub struct Filter {
    /// In small letters. An atom must have all.
    words: Vec<String>,
    /// It must fit one, if there is any. One whose bracket is still open says nothing of the further arguments.
    patterns: Vec<(Atom, bool)>,
}

/// The parts of the text between spaces and commas that stand outside brackets and strings.
fn parts(text: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let separates = |letter: char| {
        is_quoted ^= letter == '"';
        depth += if is_quoted { 0 } else { i32::from(letter == '(') - i32::from(letter == ')') };
        depth <= 0 && !is_quoted && (letter.is_whitespace() || letter == ',')
    };
    text.split(separates).filter(|part| !part.is_empty()).collect()
}

fn pattern(part: &str) -> Option<(Atom, bool)> {
    let (name, rest) = part.split_once('(')?;
    let begun = || parse_atom(&format!("{name}({}_)", &rest[..rest.rfind(',').map_or(0, |comma| comma + 1)]));
    let unclosed = || parse_atom(&format!("{part})")).filter(|atom| !atom.args.is_empty()).or_else(begun);
    parse_atom(part.trim_end_matches('.')).map(|atom| (atom, false)).or_else(|| Some((unclosed()?, true)))
}

/// Whether the word is in the text, and cuts no number in two: `n1` is not in `n10`.
fn has_word(text: &str, word: &str) -> bool {
    let is_within_a_number =
        |at: usize| at > 0 && text.as_bytes().get(at - 1..=at).is_some_and(|pair| pair.iter().all(u8::is_ascii_digit));
    text.match_indices(word).any(|(at, _)| !is_within_a_number(at) && !is_within_a_number(at + word.len()))
}

fn fits((pattern, is_open): &(Atom, bool), atom: &GroundAtom) -> bool {
    let mut atom = atom.clone();
    if *is_open {
        atom.args.truncate(pattern.args.len());
    }
    let agrees = |[first, second]: [usize; 2]| {
        let is_one_variable =
            pattern.args[first].as_variable().is_some() && pattern.args[first] == pattern.args[second];
        !is_one_variable || atom.args[first] == atom.args[second]
    };
    pattern.pred() == atom.pred() && pattern.admits(&atom) && (0..pattern.args.len()).array_combinations().all(agrees)
}

impl Filter {
    pub fn new(text: &str) -> Self {
        let mut this = Self { words: Vec::new(), patterns: Vec::new() };
        for part in parts(text) {
            match pattern(part) {
                Some(pattern) => this.patterns.push(pattern),
                None => this.words.push(part.to_lowercase()),
            }
        }
        this
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.patterns.is_empty()
    }

    pub fn admits(&self, atom: &str) -> bool {
        let has_the_words = || {
            let small = atom.to_lowercase();
            self.words.iter().all(|word| has_word(&small, word))
        };
        let fits_one =
            || GroundAtom::parse(atom).is_some_and(|atom| self.patterns.iter().any(|pattern| fits(pattern, &atom)));
        (self.words.is_empty() || has_the_words()) && (self.patterns.is_empty() || fits_one())
    }
}

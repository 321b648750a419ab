//! A statement that does not parse, and the trial of a correction.

use crate::syntax::parse::{first_error, parse_statement};
use crate::syntax::{Correction, Name, Span, Token, TokenKind, apply_edits, code_tokens};
use itertools::Itertools;

/// Each trial parses the statement again, so a long statement gets fewer.
pub const TRIAL_BYTES: usize = 100_000;

/// A statement that does not parse.
pub struct Broken<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    trials_left: std::cell::Cell<usize>,
}

/// An explanation of the error.
pub struct Cause {
    pub span: Span,
    pub message: String,
    pub corrections: Vec<Correction>,
}

impl Cause {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), corrections: Vec::new() }
    }

    pub fn corrected(mut self, correction: Option<Correction>) -> Self {
        self.corrections.extend(correction);
        self
    }
}

impl<'a> Broken<'a> {
    pub fn new(text: &'a str) -> Self {
        let trials = (TRIAL_BYTES / (text.len() + 1)).clamp(2, 200);
        Self { text, tokens: code_tokens(text).collect(), trials_left: trials.into() }
    }

    /// The text of the token at `index`, or nothing outside the statement.
    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text(self.text))
    }

    pub fn positions<'b>(&'b self, word: &'b str) -> impl Iterator<Item = usize> + 'b {
        (0..self.tokens.len()).filter(move |index| self.word(*index) == word)
    }

    /// The correction, if the statement parses after it.
    pub fn attempt(&self, title: impl Into<String>, edits: Vec<(Span, String)>) -> Option<Correction> {
        self.trials_left.set(self.trials_left.get().checked_sub(1)?);
        let corrected = apply_edits(self.text, edits.iter().map(|(span, new)| (*span, new.as_str())));
        let parses =
            !edits.is_empty() && crate::syntax::split::split(&corrected).all(|piece| parse_statement(piece).is_ok());
        parses.then(|| Correction { title: title.into(), edits })
    }

    pub fn replace(&self, title: impl Into<String>, span: Span, new: &str) -> Option<Correction> {
        self.attempt(title, vec![(span, new.to_owned())])
    }

    /// How many brackets are open before each token.
    pub fn depths(&self) -> impl Iterator<Item = i32> + '_ {
        (0..self.tokens.len()).scan(0, |depth, index| {
            let before = *depth;
            *depth += match self.word(index) {
                "(" | "{" | "[" => 1,
                ")" | "}" | "]" => -1,
                _ => 0,
            };
            Some(before)
        })
    }

    pub fn starts_line(&self, index: usize) -> bool {
        index > 0
            && self.text[self.tokens[index - 1].span.end as usize..self.tokens[index].span.start as usize]
                .contains('\n')
    }

    pub fn column(&self, index: usize) -> usize {
        let before = &self.text[..self.tokens[index].span.start as usize];
        before.len() - before.rfind('\n').map_or(0, |newline| newline + 1)
    }

    pub fn heads(&self) -> Vec<Name> {
        let head = (0..self.tokens.len()).take_while(|index| !matches!(self.word(*index), ":-" | ":~"));
        let mut round = 0;
        let names = head.filter(|index| {
            round += i32::from(self.word(*index) == "(") - i32::from(self.word(*index) == ")");
            round <= 0 && self.tokens[*index].kind == TokenKind::Identifier
        });
        let names = names.map(|index| Name::from(self.word(index))).sorted().dedup().collect();
        if self.word(0).starts_with('#') && self.word(0) != "#external" { Vec::new() } else { names }
    }

    pub fn unexpected(&self, statement: Span) -> Cause {
        let from = first_error(self.text).map_or(statement.start, |span| span.start);
        match self.tokens.iter().find(|token| token.span.end > from).or(self.tokens.last()) {
            Some(token) if token.kind == TokenKind::Stop => {
                Cause::new(token.span, "The statement is not complete at this full stop.")
            }
            Some(token) if token.span.start > statement.start => {
                let word: String = token.text(self.text).chars().take(30).collect();
                Cause::new(token.span, format!("clingo cannot read the statement from `{word}` on."))
            }
            _ => Cause::new(statement, "This is not a fact, rule, constraint or directive that clingo can read."),
        }
    }
}

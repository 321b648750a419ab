//! `%@ never`, `sometimes`, `answers` and `optimum`, and the bodies that claims and questions are made of.

use std::fmt::{self, Display, Formatter};

use super::{Literal, Loc, Span, StatementKind, TokenKind, code_tokens, joined, parse};

/// What the author holds to be true of the answer sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    /// From `%@` to the full stop.
    pub loc: Loc,
    pub kind: ClaimKind,
    /// Empty for a figure.
    pub body: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClaimKind {
    /// No answer set has the body.
    Never,
    /// Some answer set has it.
    Sometimes,
    Figure(Figure),
}

/// What a run of the program comes to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Figure {
    /// So many different answer sets are shown. Where something is optimised, these are the optimal ones.
    Answers(usize),
    /// The least cost, the highest priority first.
    Optimum(Vec<i64>),
}

impl Display for Figure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Answers(count) => write!(f, "answers {count}"),
            Self::Optimum(cost) => write!(f, "optimum {}", joined(cost, ", ")),
        }
    }
}

impl Claim {
    pub fn is_never(&self) -> bool {
        self.kind == ClaimKind::Never
    }

    pub fn figure(&self) -> Option<&Figure> {
        let ClaimKind::Figure(figure) = &self.kind else { return None };
        Some(figure)
    }
}

/// Reads `:- BODY.`, or says what is wrong with it.
fn constraint(text: &str) -> Result<Vec<Literal>, String> {
    let statements = parse(text);
    match statements.first().map(|first| &first.kind) {
        Some(StatementKind::Broken(error)) => Err(error.message.clone()),
        Some(StatementKind::Rule(rule)) if rule.body.is_empty() => Err("It has no literal.".into()),
        Some(StatementKind::Rule(rule)) if statements[1..].iter().all(|rest| rest.kind == StatementKind::Blank) => {
            Ok(rule.body.clone())
        }
        _ => Err("It goes on after its full stop. Join its literals with commas.".into()),
    }
}

/// Reads literals as they stand in a rule's body, with or without a full stop.
pub fn parse_body(text: &str) -> Result<Vec<Literal>, String> {
    let has_stop = code_tokens(text).any(|token| token.kind == TokenKind::Stop);
    constraint(&format!(":- {text}{}", if has_stop { "" } else { "\n." }))
}

/// `%@ answers` counts no further than this.
pub const MOST_ANSWERS: usize = 1_000_000;

fn figure(word: &str, numbers: &str) -> Result<Figure, String> {
    if word == "optimum" {
        let cost: Result<_, _> = numbers.split(',').map(|number| number.trim().parse()).collect();
        return cost.map(Figure::Optimum).map_err(|_| "It takes a whole number for each priority.".into());
    }
    let digits = numbers.trim();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("It takes one number, in digits alone.".into());
    }
    let count = digits.parse().ok().filter(|count| *count <= MOST_ANSWERS);
    count.map(Figure::Answers).ok_or(format!("aspguard counts up to {MOST_ANSWERS} answer sets."))
}

/// Reads the claim in `text[comment]`, which goes on at `start`, after its `word`. Its spans refer to `text`.
pub(super) fn read(text: &str, comment: Span, start: usize, word: &str) -> Result<Claim, String> {
    let (rest, has_a_body) = (&text[start..comment.end as usize], matches!(word, "never" | "sometimes"));
    let Some(stop) = code_tokens(rest).find(|token| token.kind == TokenKind::Stop) else {
        if has_a_body {
            parse_body(rest)?;
        }
        return Err("It has no full stop, and must end on its line.".into());
    };
    let loc = Loc(Span::new(comment.start as usize, start + stop.span.end as usize));
    if has_a_body {
        let kind = if word == "never" { ClaimKind::Never } else { ClaimKind::Sometimes };
        return Ok(Claim { loc, kind, body: constraint(&(" ".repeat(start - ":-".len()) + ":-" + rest))? });
    }
    if code_tokens(rest).any(|token| token.span.start >= stop.span.end) {
        return Err("It goes on after its full stop.".into());
    }
    Ok(Claim { loc, kind: ClaimKind::Figure(figure(word, &rest[..stop.span.start as usize])?), body: Vec::new() })
}

//! Says in plain words why a statement does not parse.
//!
//! A guess about the cause is tested by making the correction and parsing again.

mod broken;
mod characters;
mod dialects;
mod slips;

use super::parse::{Failure, parse_statement};
use super::{DEEPEST_TERM, Span, SyntaxError, TokenKind};
use broken::{Broken, Cause, TRIAL_BYTES};

const MOST_CUTS: usize = 200;

/// The most statements that are told apart between two full stops. Each cut reads the rest again.
pub fn most_cuts(text: &str) -> usize {
    (10 * TRIAL_BYTES / (text.len() + 1)).clamp(1, MOST_CUTS)
}

/// Where the text of a second statement begins, if `text` is an unfinished statement followed by others.
pub fn next_statement_start(text: &str) -> Option<usize> {
    let broken = Broken::new(text);
    // A byte-order mark or a pasted character before a statement leaves that statement whole.
    if broken.tokens.len() > 1 && broken.tokens[0].kind == TokenKind::Stray && broken.word(0) == "\u{feff}" {
        return Some(broken.tokens[0].span.end as usize);
    }
    let has_neck =
        |range: std::ops::Range<usize>| range.into_iter().any(|index| matches!(broken.word(index), ":-" | ":~"));
    let mut line_starts = broken.depths().enumerate().filter(|(index, _)| broken.starts_line(*index)).take(MOST_CUTS);
    let (index, _) = line_starts.find(|&(index, depth)| {
        let (end, word) = (broken.tokens[index - 1].span.end as usize, broken.word(index));
        let continues = matches!(word, "." | "," | ";" | ")" | "}" | "]" | "[" | "not" | ":" | "|");
        let line =
            (index + 1..broken.tokens.len()).find(|next| broken.starts_line(*next)).unwrap_or(broken.tokens.len());
        // A line with a head of its own cannot go on with a body, or with an open bracket.
        let own_neck = (index..line).find(|next| matches!(broken.word(*next), ":-" | ":~"));
        let is_whole_head = |neck: usize| broken.depths().take(neck + 1).skip(index).all(|inner| inner >= depth);
        let second_neck = own_neck.is_some_and(is_whole_head) && (depth > 0 || has_neck(0..index));
        let not_indented = broken.column(index) <= broken.column(0);
        let finished = || depth == 0 && Broken::new(&text[..end]).replace("", Span::empty(end), ".").is_some();
        let is_rule = || {
            (has_neck(index..line) && word != ":-" || word.starts_with('#')) && parse_statement(&text[end..]).is_ok()
        };
        let is_fact = || {
            depth > 0
                && !matches!(broken.word(index - 1), "," | ";" | "(" | "{")
                && parse_statement(&text[end..]).is_ok()
        };
        !continues && (second_neck || not_indented && (word != ":-" && finished() || is_rule() || is_fact()))
    })?;
    Some(broken.tokens[index - 1].span.end as usize)
}

/// Describes the broken statement `text`, which `following` comes after without a full stop between.
pub fn describe(text: &str, following: &str, statement: Span, failure: &Failure) -> SyntaxError {
    let broken = Broken::new(text);
    let cause = match failure {
        Failure::TooDeep(span) if following.is_empty() => Cause::new(
            Span::new(span.start as usize, span.start as usize + 1),
            format!(
                "This term is nested more than {DEEPEST_TERM} deep, which is aspguard's limit. The statement is not analysed."
            ),
        ),
        Failure::NotConstant(span) if following.is_empty() => {
            Cause::new(*span, "The value of a `#const` is one fixed term: it has no variables, pools or intervals.")
        }
        _ => characters::cause(&broken)
            .or_else(|| dialects::cause(&broken))
            .or_else(|| slips::cause(&broken, following))
            .unwrap_or_else(|| broken.unexpected(statement)),
    };
    let is_limit = matches!(failure, Failure::TooDeep(_)) && following.is_empty();
    SyntaxError {
        span: cause.span,
        message: cause.message,
        corrections: cause.corrections,
        heads: broken.heads(),
        is_limit,
    }
}

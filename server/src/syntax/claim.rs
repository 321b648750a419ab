//! `%@ never` and `%@ sometimes`, and the bodies that they and questions are made of.

use super::{Literal, Loc, Span, StatementKind, TokenKind, code_tokens, parse};

/// What the author holds to be true of the answer sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    /// From `%@` to the full stop.
    pub loc: Loc,
    /// No answer set has the body. Otherwise some answer set does.
    pub is_never: bool,
    pub body: Vec<Literal>,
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

/// Reads the claim in `text[comment]`, whose body begins at `start`. Its spans refer to `text`.
pub(super) fn read(text: &str, comment: Span, start: usize, is_never: bool) -> Result<Claim, String> {
    let body = &text[start..comment.end as usize];
    let Some(stop) = code_tokens(body).find(|token| token.kind == TokenKind::Stop) else {
        parse_body(body)?;
        return Err("It has no full stop, and must end on its line.".into());
    };
    let loc = Loc(Span::new(comment.start as usize, start + stop.span.end as usize));
    Ok(Claim { loc, is_never, body: constraint(&(" ".repeat(start - ":-".len()) + ":-" + body))? })
}

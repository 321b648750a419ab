//! A short cut past the parser for facts such as `edge(a,17).`, of which instances hold very many.

use super::{Atom, Head, Literal, LiteralKind, Loc, Rule, Sign, Span, Term, TermKind, Token, TokenKind, tokens};

fn is_name(token: Token, text: &str) -> bool {
    token.kind == TokenKind::Identifier && token.text(text) != "not"
}

fn constant(token: Token, text: &str) -> Option<Term> {
    let word = token.text(text);
    let kind = match token.kind {
        TokenKind::Number if word == "0" || !word.starts_with('0') => TermKind::Number(word.parse().ok()?),
        TokenKind::String if !word.contains('\0') => TermKind::String(word[1..word.len() - 1].into()),
        _ if is_name(token, text) => TermKind::Function(word.into(), Vec::new()),
        _ => return None,
    };
    Some(Term::at(Loc(token.span), kind))
}

/// The fact and its span, if `text` is a name with constants for arguments, a full stop, and no comment.
pub fn plain_fact(text: &str) -> Option<(Rule, Span)> {
    let mut tokens = tokens(text);
    let name = tokens.next().filter(|token| is_name(*token, text))?;
    let (mut last, mut next, mut args) = (name, tokens.next()?, Vec::new());
    while next.text(text) == if args.is_empty() { "(" } else { "," } {
        args.push(constant(tokens.next()?, text)?);
        next = tokens.next()?;
    }
    if !args.is_empty() {
        (last, next) = (Some(next).filter(|token| token.text(text) == ")")?, tokens.next()?);
    }
    if next.kind != TokenKind::Stop || next.span.end as usize != text.len() {
        return None;
    }
    args.shrink_to_fit();
    let loc = Loc(name.span.to(last.span));
    let atom = Atom { loc, name_loc: Loc(name.span), ..Atom::new(name.text(text), args) };
    let head = Head::Literal(Literal { loc, sign: Sign::Plain, kind: LiteralKind::Atom(atom) });
    Some((Rule { head_loc: loc, ..Rule::with_head(head, Vec::new()) }, name.span.to(next.span)))
}

//! The tokens of a statement, each with the role that decides the space around it.

use crate::syntax::{Token, TokenKind, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A name, variable, number or string.
    Operand,
    /// Arithmetic, and the commas of arguments and tuples.
    Tight,
    /// `(`, or the first bar of an absolute value.
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    /// The `[` after a full stop.
    Tail,
    /// `not`, or a directive.
    Prefix,
    /// `#count` and its like, `#minimize` included.
    Function,
    Relation,
    /// `:-` or `:~`.
    Neck,
    Colon,
    /// Between literals.
    Comma,
    Semicolon,
    /// Between the atoms of a disjunction.
    Bar,
    Stop,
}

pub struct Word<'a> {
    pub text: &'a str,
    /// The space and comments before it, as written.
    pub gap: &'a str,
    pub role: Role,
    /// How many brackets of any kind are around it.
    pub depth: usize,
    /// It lies within a term's brackets, or closes them.
    pub in_term: bool,
    pub is_spaced: bool,
    kind: TokenKind,
}

impl Word<'_> {
    pub fn starts_line(&self) -> bool {
        self.gap.contains('\n')
    }

    pub fn has_comment(&self) -> bool {
        !self.gap.trim_start().is_empty()
    }

    pub fn width(&self) -> usize {
        self.text.chars().count() + usize::from(self.is_spaced)
    }

    fn ends_operand(&self) -> bool {
        matches!(self.role, Role::Operand | Role::Close)
    }
}

/// An open bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Term,
    Absolute,
    /// The braces of a choice, or of a count of literals.
    Set,
    /// The braces of an aggregate, before the colon of an element and after it.
    Tuple,
    Condition,
}

fn keyword_role(text: &str) -> Role {
    match text {
        "#true" | "#false" | "#inf" | "#sup" | "#infimum" | "#supremum" => Role::Operand,
        "#count" | "#sum" | "#sum+" | "#min" | "#max" | "#minimize" | "#minimise" | "#maximize" | "#maximise" => {
            Role::Function
        }
        _ => Role::Prefix,
    }
}

fn mark_role(text: &str, within: Option<Within>, after_operand: bool) -> Role {
    let in_term = matches!(within, Some(Within::Term | Within::Absolute));
    match text {
        "(" => Role::Open,
        ")" | "]" => Role::Close,
        "{" => Role::OpenBrace,
        "}" => Role::CloseBrace,
        "[" => Role::Tail,
        "|" if !after_operand => Role::Open,
        "|" if within == Some(Within::Absolute) => Role::Close,
        _ if in_term => Role::Tight,
        "|" => Role::Bar,
        ":-" | ":~" => Role::Neck,
        ":" => Role::Colon,
        ";" => Role::Semicolon,
        "," if within != Some(Within::Tuple) => Role::Comma,
        "=" | "==" | "!=" | "<>" | "<" | "<=" | ">" | ">=" => Role::Relation,
        _ => Role::Tight,
    }
}

/// `None` for a token that has no place in a plain statement.
fn role(token: Token, text: &str, within: Option<Within>, previous: Option<&Word>) -> Option<Role> {
    let after_operand = previous.is_some_and(Word::ends_operand);
    Some(match token.kind {
        TokenKind::Identifier if text == "not" => Role::Prefix,
        TokenKind::Identifier | TokenKind::Variable | TokenKind::Number | TokenKind::String => Role::Operand,
        TokenKind::Keyword if text != "#theory" => keyword_role(text),
        TokenKind::Stop => Role::Stop,
        // In a theory atom, space decides where an operator ends.
        TokenKind::Mark if text != "&" || after_operand => mark_role(text, within, after_operand),
        _ => return None,
    })
}

fn enter(open: &mut Vec<Within>, word: &Word, previous: Option<&Word>) {
    match (word.role, open.last_mut()) {
        (Role::Open, _) if word.text == "|" => open.push(Within::Absolute),
        (Role::Open | Role::Tail, _) => open.push(Within::Term),
        (Role::OpenBrace, _) if previous.is_some_and(|word| word.role == Role::Function) => open.push(Within::Tuple),
        (Role::OpenBrace, _) => open.push(Within::Set),
        (Role::Colon, Some(within @ Within::Tuple)) => *within = Within::Condition,
        (Role::Semicolon, Some(within @ Within::Condition)) => *within = Within::Tuple,
        _ => {}
    }
}

fn is_spaced(previous: &Word, word: &Word) -> bool {
    use Role::{Bar, CloseBrace, Colon, Comma, Function, Neck, OpenBrace, Operand, Prefix, Relation, Semicolon, Stop};
    match (previous.role, word.role) {
        (Operand, Operand) => true,
        // The rows of a pool may be set apart.
        _ if word.in_term => previous.text == ";" && !word.gap.is_empty(),
        (Neck | Colon, _) => true,
        (_, Comma | Semicolon | Stop) => false,
        (Prefix | Function | Relation | Comma | Semicolon | Bar | OpenBrace | CloseBrace | Stop, _) => true,
        (_, next) => matches!(next, Prefix | Function | Relation | Neck | Colon | Bar | OpenBrace | CloseBrace),
    }
}

/// The words of a statement's code. `None` if it is not for the formatter.
pub fn of(code: &str) -> Option<Vec<Word<'_>>> {
    let (mut words, mut open, mut end) = (Vec::<Word>::with_capacity(32), Vec::new(), 0);
    for token in tokens(code).filter(|token| token.kind != TokenKind::Comment) {
        let start = token.span.start as usize;
        if start < end {
            continue;
        }
        let text = if code[start..].starts_with("#sum+") { "#sum+" } else { token.text(code) };
        let role = match role(token, text, open.last().copied(), words.last())? {
            Role::Relation if words.first().is_some_and(|first| first.text == "#include") => Role::Tight,
            role => role,
        };
        let in_term = matches!(open.last(), Some(Within::Term | Within::Absolute));
        if matches!(role, Role::Close | Role::CloseBrace) {
            open.pop();
        }
        let (gap, depth) = (&code[end..start], open.len());
        let mut word = Word { text, gap, role, depth, in_term, is_spaced: false, kind: token.kind };
        word.is_spaced = words.last().is_some_and(|previous| is_spaced(previous, &word));
        enter(&mut open, &word, words.last());
        end = start + text.len();
        words.push(word);
    }
    (end == code.len()).then_some(words)
}

/// Equal for statements of which both parse or neither does.
pub fn shape(words: &[Word]) -> String {
    let is_directive = words[0].kind == TokenKind::Keyword;
    let mut shape = String::with_capacity(4 * words.len());
    for word in words {
        let is_plain_number = || word.text.len() < 10 && word.text.bytes().all(|byte| byte.is_ascii_digit());
        shape += match word.kind {
            _ if is_directive || word.role != Role::Operand => word.text,
            TokenKind::Identifier => "a",
            TokenKind::Variable if word.text.starts_with(char::is_uppercase) => "X",
            TokenKind::Number if !word.text.starts_with('0') && is_plain_number() => "1",
            TokenKind::String => "\"",
            _ => word.text,
        };
        shape.push(' ');
    }
    shape
}

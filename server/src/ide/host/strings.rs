//! The text that a Python expression gives, as far as its strings show it.

use tree_sitter::Node;

use super::python::{Module, branch, items, span};
use crate::program::Quoting;
use crate::syntax::Span;

/// An expression is followed through so many names and operations.
const MOST_STEPS: usize = 2_000;
const DEEPEST: usize = 300;

/// The text between a pair of quotes.
#[derive(Clone)]
pub struct Literal {
    pub span: Span,
    /// `None` for a cell of plain ASP.
    pub quoting: Option<Quoting>,
    /// Those of an f-string. The holes of `format` and `%` are found as it is read.
    pub holes: Vec<Span>,
    /// It stands right after the one before.
    pub is_adjacent: bool,
}

#[derive(Clone)]
pub enum Stretch {
    Literal(Literal),
    Unknown,
}

/// One character of the text, or a hole, with the bytes that spell it.
#[derive(Clone, Copy)]
pub struct Letter {
    pub value: Option<char>,
    pub span: Span,
}

/// The character of an escape and the bytes that it takes, at the start of `rest`. A line that goes on has no character.
fn escape(rest: &str) -> (Option<char>, usize) {
    let number = |start: usize, length: usize, radix: u32| {
        let code = rest.get(start..start + length).and_then(|digits| u32::from_str_radix(digits, radix).ok());
        code.and_then(char::from_u32).map_or((Some('\\'), 1), |letter| (Some(letter), start + length))
    };
    match rest.as_bytes().get(1) {
        Some(b'\r') if rest.starts_with("\\\r\n") => (None, 3),
        Some(b'\n' | b'\r') => (None, 2),
        Some(b'n') => (Some('\n'), 2),
        Some(b't' | b'r' | b'f' | b'v') => (Some(' '), 2),
        Some(same @ (b'\\' | b'\'' | b'"')) => (Some(char::from(*same)), 2),
        Some(b'x') => number(2, 2, 16),
        Some(b'u') => number(2, 4, 16),
        Some(b'U') => number(2, 8, 16),
        Some(b'0'..=b'7') => {
            number(1, rest.bytes().skip(1).take(3).take_while(|digit| (b'0'..=b'7').contains(digit)).count(), 8)
        }
        _ => (Some('\\'), 1),
    }
}

/// The length of the hole of `format` or `%` at the start of `rest`.
fn hole(rest: &str, quoting: Quoting) -> Option<usize> {
    let after = |start: usize, ends: &dyn Fn(char) -> bool| Some(start + rest[start..].find(ends)? + 1);
    match rest.as_bytes() {
        [b'{', ..] if quoting.doubles_braces => after(1, &|letter| letter == '}'),
        [b'%', b'(', ..] if quoting.doubles_percent => {
            after(after(1, &|letter| letter == ')')?, &|letter| letter.is_ascii_alphabetic())
        }
        [b'%', ..] if quoting.doubles_percent => after(1, &|letter| letter.is_ascii_alphabetic()),
        _ => None,
    }
}

impl Literal {
    pub fn letters(&self, host: &str) -> Vec<Letter> {
        let (mut letters, mut at) = (Vec::new(), self.span.start as usize);
        while let Some(first) = host[at..self.span.end as usize].chars().next() {
            let rest = &host[at..self.span.end as usize];
            let doubled = |quoting: Quoting| {
                quoting.doubles_braces && (rest.starts_with("{{") || rest.starts_with("}}"))
                    || quoting.doubles_percent && rest.starts_with("%%")
            };
            let own = self.holes.iter().find(|hole| hole.start as usize == at).map(|hole| hole.range().len());
            let (value, length) = match (own, self.quoting) {
                (Some(length), _) => (Some(None), length),
                (_, Some(quoting)) if doubled(quoting) => (Some(Some(first)), 2),
                (_, Some(quoting)) if first == '\\' && !quoting.is_raw => {
                    let (letter, length) = escape(rest);
                    (letter.map(Some), length)
                }
                (_, quoting) => match quoting.and_then(|quoting| hole(rest, quoting)) {
                    Some(length) => (Some(None), length),
                    None => (Some(Some(first)), first.len_utf8()),
                },
            };
            letters.extend(value.map(|value| Letter { value, span: Span::new(at, at + length) }));
            at += length;
        }
        letters
    }
}

struct Reading<'a, 'b> {
    module: &'b Module<'a>,
    found: Vec<Stretch>,
    steps: usize,
}

impl<'a> Reading<'a, '_> {
    fn literal(&self, string: Node<'a>, is_adjacent: bool) -> Option<Literal> {
        let parts = items(string);
        let (start, end) =
            (parts.first()?, parts.last().filter(|end| end.kind() == "string_end" && !end.is_missing())?);
        let opening = self.module.text(*start).to_ascii_lowercase();
        let quote = opening.chars().next_back().filter(|_| !opening.contains('b'))?;
        let (is_triple, is_raw) = (opening.matches(quote).count() == 3, opening.contains('r'));
        let quoting =
            Quoting { quote, is_triple, is_raw, doubles_braces: opening.contains('f'), doubles_percent: false };
        // The last token of a raw string may begin with its last backslashes.
        let content = Span::new(
            start.end_byte(),
            end.end_byte().checked_sub(if is_triple { 3 } else { 1 })?.max(start.end_byte()),
        );
        let holes = parts.iter().filter(|part| part.kind() == "interpolation").map(|hole| span(*hole)).collect();
        Some(Literal { span: content, quoting: Some(quoting), holes, is_adjacent })
    }

    /// Reads a template, whose holes are filled by `format` or by `%`.
    fn template(&mut self, node: Node<'a>, depth: usize, fill: fn(&mut Quoting)) {
        let start = self.found.len();
        self.read(node, depth);
        for stretch in &mut self.found[start..] {
            if let Stretch::Literal(Literal { quoting: Some(quoting), .. }) = stretch {
                fill(quoting);
            }
        }
    }

    fn call(&mut self, call: Node<'a>, depth: usize) -> Option<()> {
        let ((name, receiver), arguments) = (self.module.callee(call)?, self.module.arguments(call));
        match (name, &arguments[..]) {
            ("dedent" | "cleandoc", [text]) => self.read(*text, depth),
            ("strip" | "lstrip" | "rstrip", []) => self.read(receiver?, depth),
            ("format" | "format_map", _) => self.template(receiver?, depth, |quoting| quoting.doubles_braces = true),
            ("join", [list]) => {
                // With anything but space between them, the items are parts of one statement.
                let between = Some(self.module.value(receiver?)).filter(|between| between.kind() == "string")?;
                let letters = self.literal(between, false)?.letters(self.module.source());
                letters.iter().all(|letter| letter.value.is_some_and(char::is_whitespace)).then_some(())?;
                match list.kind() {
                    "list" | "tuple" => items(*list).into_iter().for_each(|item| self.read(item, depth)),
                    "generator_expression" | "list_comprehension" => {
                        self.read(list.child_by_field_name("body")?, depth)
                    }
                    _ => return None,
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn name(&mut self, name: Node<'a>, depth: usize) -> Option<()> {
        let all = self.module.assignments(name);
        let (first, further) =
            all.split_first().filter(|(first, further)| !first.adds && further.iter().all(|other| other.adds))?;
        for assignment in [first].into_iter().chain(further) {
            match assignment.value.filter(|_| !assignment.adds || branch(assignment.node, name).is_none()) {
                Some(value) => self.read(value, depth),
                None => self.found.push(Stretch::Unknown),
            }
        }
        Some(())
    }

    fn known(&mut self, node: Node<'a>, depth: usize) -> Option<()> {
        let field = |name: &str| node.child_by_field_name(name);
        match (node.kind(), field("operator").map(|sign| sign.kind())) {
            ("string", _) => self.found.push(Stretch::Literal(self.literal(node, false)?)),
            ("concatenated_string", _) => {
                for (position, string) in items(node).into_iter().enumerate() {
                    self.found.push(self.literal(string, position > 0).map_or(Stretch::Unknown, Stretch::Literal));
                }
            }
            ("parenthesized_expression", _) => self.read(*items(node).first()?, depth),
            ("binary_operator", Some("+")) => {
                [field("left")?, field("right")?].into_iter().for_each(|side| self.read(side, depth))
            }
            ("binary_operator", Some("%")) => {
                self.template(field("left")?, depth, |quoting| quoting.doubles_percent = true)
            }
            ("call", _) => self.call(node, depth)?,
            ("identifier" | "attribute", _) => self.name(node, depth)?,
            _ => return None,
        }
        Some(())
    }

    fn read(&mut self, node: Node<'a>, depth: usize) {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth > DEEPEST || self.known(node, depth + 1).is_none() {
            self.found.push(Stretch::Unknown);
        }
    }
}

pub fn text_of<'a>(module: &Module<'a>, expression: Node<'a>) -> Vec<Stretch> {
    let mut reading = Reading { module, found: Vec::new(), steps: 0 };
    reading.read(expression, 0);
    reading.found
}

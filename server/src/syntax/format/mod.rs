//! The formatter. It moves white space between tokens and nothing else, so it needs no tree.
//!
//! `words` gives each token its role, `lines` decides where a statement is broken, and `gaps` writes what lies between.

mod gaps;
mod lines;
mod words;

pub use gaps::Style;
use std::sync::RwLock;

use rustc_hash::FxHashMap;

use super::parse::parse_statement;
use super::split::split;
use super::{Span, TokenKind, code_tokens, in_parallel, tokens};
use words::{Role, Word};

/// Which statements parse, by their shapes. A large file has few, and parsing takes most of the time.
#[derive(Default)]
struct Shapes(RwLock<FxHashMap<String, bool>>);

impl Shapes {
    fn parses(&self, piece: &str, words: &[Word]) -> bool {
        let shape = words::shape(words);
        if let Some(known) = self.0.read().ok().and_then(|shapes| shapes.get(&shape).copied()) {
            return known;
        }
        let parses = parse_statement(piece).is_ok();
        if let Ok(mut shapes) = self.0.write() {
            shapes.insert(shape, parses);
        }
        parses
    }
}

fn has_the_same_tokens(old: &str, new: &str) -> bool {
    tokens(old).map(|token| token.text(old)).eq(tokens(new).map(|token| token.text(new)))
}

/// One piece from [`split`] in the style. `None` where it is to stay as it is.
fn formatted(piece: &str, starts_file: bool, style: Style, shapes: &Shapes) -> Option<String> {
    // clingo takes a carriage return by itself for a space, and an editor for the end of a line.
    if piece.matches('\r').count() != piece.matches("\r\n").count() {
        return None;
    }
    let Some(first) = code_tokens(piece).next() else { return Some(gaps::end_of_file(piece, starts_file, style)) };
    let (before, code) = piece.split_at(first.span.start as usize);
    let words = words::of(code).filter(|_| first.kind != TokenKind::Script)?;
    let statement = gaps::statement(&words, &lines::breaks(&words, style.width), style);
    let needs_a_line = statement.contains('\n') || words.iter().any(|word| word.role == Role::Neck);
    let new = gaps::before_statement(before, starts_file, needs_a_line, style) + &statement;
    (new != piece && shapes.parses(piece, &words) && has_the_same_tokens(piece, &new)).then_some(new)
}

/// The edit from `old` to `new`, without what they have in common at either end, so that a cursor stays in its place.
fn difference(old: &str, new: &str, offset: usize) -> (Span, String) {
    let is_boundary = |at: usize| old.is_char_boundary(at) && !old[..at].ends_with('\r');
    let mut start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    while !is_boundary(start) {
        start -= 1;
    }
    let mut kept = old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(|(a, b)| a == b).count();
    while !is_boundary(old.len() - kept) {
        kept -= 1;
    }
    (Span::new(offset + start, offset + old.len() - kept), new[start..new.len() - kept].to_owned())
}

/// The edits that format `text`, in order. It holds whole statements, and begins at `offset` of its file.
pub fn edits(text: &str, offset: usize, style: Style) -> Vec<(Span, String)> {
    let (mut pieces, mut end) = (Vec::new(), offset);
    for piece in split(text) {
        pieces.push((end, piece));
        end += piece.len();
    }
    let shapes = Shapes::default();
    in_parallel(&pieces, |_, (start, piece), edits| {
        let new = formatted(piece, *start == 0, style, &shapes).filter(|new| new != piece);
        edits.extend(new.map(|new| difference(piece, &new, *start)));
    })
}

/// The edits that format a whole file, which also end its last line.
pub fn file_edits(text: &str, width: usize) -> Vec<(Span, String)> {
    let is_crlf = text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
    let style = Style { width, newline: if is_crlf { "\r\n" } else { "\n" } };
    let mut edits = edits(text, 0, style);
    let ends_with_a_statement =
        || split(text).last().is_some_and(|last| code_tokens(last).next().is_some() && parse_statement(last).is_ok());
    if text.ends_with(['.', ']']) && ends_with_a_statement() {
        edits.push((Span::empty(text.len()), style.newline.into()));
    }
    edits
}

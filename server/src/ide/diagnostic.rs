//! Findings and fixes, placed in the text of their files.

use crate::analysis::finding::{Fix, FixKind};
use crate::program::{Edit, Program, Unit};
use crate::syntax::{FileId, GroundAtom, Place, Source, Span, TokenKind, tokens};

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TextEdit {
    pub location: Location,
    pub text: String,
}

/// A fix whose edits all refer to the text before it, do not overlap, and use their file's line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub title: String,
    pub kind: FixKind,
    pub edits: Vec<TextEdit>,
    /// An input that worked, and whose answer sets it changes.
    pub changes: Option<Vec<GroundAtom>>,
    pub is_further: bool,
}

pub fn locate(program: &Program, place: Place) -> Option<Location> {
    let file = program.file(place.stmt.file)?;
    let span = file.source.resolve(place)?;
    let span = file.embedding.as_ref().and_then(|embedding| embedding.spelling(span)).unwrap_or(span);
    Some(Location { file: file.id, span })
}

/// From 1.
pub fn line_of(program: &Program, place: Place) -> Option<usize> {
    Some(program.file(place.stmt.file)?.source.line_of(locate(program, place)?.span.start as usize) + 1)
}

/// Moves a new line past a trailing comment, and takes a line away whole if the edit would leave it blank.
fn tidied(source: &Source, span: Span, text: &str) -> Span {
    let (first, last) = (source.line_range(source.line_of(span.start as usize)), source.line_of(span.end as usize));
    let line_end = source.line_range(last).end.max(span.end as usize);
    let slice = |from: usize, to: usize| source.rope().byte_slice(from..to).to_string();
    let rest = slice(span.end as usize, line_end);
    if text.starts_with('\n') && !text.ends_with('\n') && tokens(&rest).all(|token| token.kind == TokenKind::Comment) {
        return Span::empty(line_end);
    }
    if text.is_empty() && rest.trim().is_empty() && slice(first.start, span.start as usize).trim().is_empty() {
        return Span::new(first.start, source.line_range(last + 1).start);
    }
    span
}

fn text_edit(program: &Program, edit: &Edit) -> Option<TextEdit> {
    let file = program.file(edit.place.stmt.file).filter(|file| file.id != Unit::MADE_UP)?;
    let (source, span) = (&file.source, file.source.resolve(edit.place)?);
    let tidy = tidied(source, span, &edit.text);
    let (span, text) = match &file.embedding {
        Some(embedding) => {
            embedding.edit(source, tidy, &edit.text).or_else(|| embedding.edit(source, span, &edit.text))?
        }
        None => (tidy, edit.text.replace('\n', source.newline())),
    };
    Some(TextEdit { location: Location { file: file.id, span }, text })
}

/// Edits in order, with those that meet merged: editors disagree about two edits at one place.
pub fn text_edits(program: &Program, edits: &[Edit]) -> Option<Vec<TextEdit>> {
    let mut edits: Vec<TextEdit> = edits.iter().map(|edit| text_edit(program, edit)).collect::<Option<_>>()?;
    edits.sort_by_key(|edit| edit.location);
    edits.dedup_by(|next, merged| {
        let meets = next.location.file == merged.location.file && next.location.span.start <= merged.location.span.end;
        if meets {
            merged.location.span.end = merged.location.span.end.max(next.location.span.end);
            merged.text += &next.text;
        }
        meets
    });
    Some(edits)
}

pub fn changes(program: &Program, fixes: Vec<Fix>) -> Vec<Change> {
    let change = |Fix { title, kind, edits, changes, is_further }| {
        Some(Change { edits: text_edits(program, &edits)?, title, kind, changes, is_further })
    };
    fixes.into_iter().filter_map(change).collect()
}

//! Between byte offsets and the protocol's UTF-16 positions, and between paths and URIs.

use std::path::{Path, PathBuf};

use crate::ide::{Doc, Location, TextEdit, locate};
use crate::program::{File, Program, canonical};
use crate::syntax::{FileId, Source, Span, StmtId};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types as lsp;

/// A position past the end of its line, or of the file, means that end.
pub fn offset(source: &Source, position: lsp::Position) -> usize {
    let (rope, line) = (source.rope(), source.line_range(position.line as usize));
    let [start, end] = [line.start, line.end].map(|byte| rope.char_to_utf16_cu(rope.byte_to_char(byte)));
    rope.char_to_byte(rope.utf16_cu_to_char(end.min(start + position.character as usize)))
}

pub fn span(source: &Source, range: lsp::Range) -> Span {
    let (start, end) = (offset(source, range.start), offset(source, range.end));
    Span::new(start.min(end), start.max(end))
}

pub fn position(source: &Source, offset: usize) -> lsp::Position {
    let (rope, line) = (source.rope(), source.line_of(offset));
    let start = rope.line_to_byte(line);
    let units = match rope.len_bytes() == rope.len_chars() {
        true => offset - start,
        false => rope.byte_slice(start..offset).len_utf16_cu(),
    };
    lsp::Position::new(line as u32, units as u32)
}

pub fn range(source: &Source, span: Span) -> lsp::Range {
    let (start, (chunk, offset, ..)) =
        (position(source, span.start as usize), source.rope().chunk_at_byte(span.start as usize));
    // Most spans lie within a line, and counting lines is what takes the time.
    let text = chunk.get(span.start as usize - offset..span.end as usize - offset);
    let end = match text.filter(|text| !text.bytes().any(|byte| byte == b'\n' || byte == b'\r')) {
        Some(text) => lsp::Position::new(start.line, start.character + text.encode_utf16().count() as u32),
        None => position(source, span.end as usize),
    };
    lsp::Range::new(start, end)
}

/// The canonical path of a URI. A buffer that is no file is known by its URI.
pub fn path(uri: &lsp::Url) -> PathBuf {
    uri.to_file_path()
        .ok()
        .filter(|_| uri.scheme() == "file")
        .map_or_else(|| uri.as_str().into(), |path| canonical(&path))
}

/// An open document.
#[derive(Clone)]
pub struct Document {
    pub uri: lsp::Url,
    pub version: i32,
}

/// What the editor can do, and what it calls its documents: all that is needed to word an answer.
#[derive(Clone, Default)]
pub struct Editor {
    pub documents: FxHashMap<FileId, Document>,
    pub abilities: super::abilities::Abilities,
    /// The canonical path of each folder that the editor has named, and that name. The workspace's come first.
    folders: Vec<(PathBuf, PathBuf)>,
}

impl Editor {
    pub fn learn_folder(&mut self, named: &Path) {
        let real = canonical(named);
        if !self.folders.iter().any(|(known, _)| real.starts_with(known)) {
            self.folders.push((real, named.into()));
        }
    }

    /// A canonical path as the editor would reach it, which may be through a symbolic link.
    pub fn uri_for(&self, path: &Path) -> Option<lsp::Url> {
        let named = self.folders.iter().find_map(|(real, named)| Some(named.join(path.strip_prefix(real).ok()?)));
        lsp::Url::from_file_path(named.as_deref().unwrap_or(path)).ok()
    }

    /// The editor's own spelling, where the file is open.
    pub fn uri_of(&self, id: FileId, path: &Path) -> Option<lsp::Url> {
        self.documents.get(&id).map(|document| document.uri.clone()).or_else(|| self.uri_for(path))
    }

    pub fn location_in(&self, file: &File, span: Span) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.uri_of(file.id, &file.path)?, range(&file.source, span)))
    }

    pub fn location(&self, program: &Program, location: Location) -> Option<lsp::Location> {
        self.location_in(program.file(location.file)?, location.span)
    }

    pub fn statement(&self, program: &Program, id: StmtId) -> Option<lsp::Location> {
        self.location(program, locate(program, program.place(id))?)
    }

    pub fn markdown(&self, program: &Program, doc: &Doc) -> String {
        doc.markdown(&|id| {
            // The URI of a cell has no room for a line.
            self.uri_of(id, &program.file(id)?.path).filter(|uri| uri.fragment().is_none()).map(String::from)
        })
    }

    pub fn markup(&self, program: &Program, doc: &Doc) -> lsp::MarkupContent {
        match self.abilities.markdown {
            true => lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: self.markdown(program, doc) },
            false => lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: doc.plain() },
        }
    }

    /// Sorted edits as one workspace edit. Where the editor allows, it names the versions that it is for.
    pub fn workspace_edit(&self, programs: &[&Program], edits: &[TextEdit]) -> Option<lsp::WorkspaceEdit> {
        let mut changes: Vec<(lsp::Url, Option<i32>, Vec<lsp::TextEdit>)> = Vec::new();
        for edits in edits.chunk_by(|a, b| a.location.file == b.location.file) {
            let file = programs.iter().find_map(|program| program.file(edits[0].location.file))?;
            let in_file: Vec<_> = edits
                .iter()
                .map(|edit| lsp::TextEdit::new(range(&file.source, edit.location.span), edit.text.clone()))
                .collect();
            let uri = self.uri_of(file.id, &file.path)?;
            // The pieces of a host are one document.
            match changes.iter_mut().find(|(other, ..)| *other == uri) {
                Some((.., known)) => known.extend(in_file),
                None => changes.push((uri, self.documents.get(&file.id).map(|document| document.version), in_file)),
            }
        }
        if !self.abilities.versioned_edits {
            return Some(lsp::WorkspaceEdit::new(changes.into_iter().map(|(uri, _, edits)| (uri, edits)).collect()));
        }
        let versioned = changes.into_iter().map(|(uri, version, edits)| lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        });
        Some(lsp::WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(versioned.collect())),
            ..Default::default()
        })
    }
}

//! One file that is open under several URIs, as through a symbolic link.
//!
//! The buffer that was opened or edited last is the one that is analysed. The others are its *twins*. While a twin has
//! the same text, it gets the same diagnostics and answers; otherwise it keeps the diagnostics that it had.

use std::sync::Arc;

use tower_lsp::lsp_types as lsp;

use super::convert::Document;
use super::state::State;
use crate::syntax::{FileId, Source};

pub struct Twin {
    pub document: Document,
    pub file: FileId,
    source: Arc<Source>,
}

impl State {
    /// Keeps the file's buffer as a twin, for another to take its place.
    pub(super) fn set_aside(&mut self, file: FileId) {
        let source = self.workspace.file(file).map(|file| file.source.clone());
        if let Some((document, source)) = self.editor.documents.remove(&file).zip(source) {
            self.twins.push(Twin { document, file, source });
        }
    }

    pub(super) fn has_the_same_text(&self, twin: &Twin) -> bool {
        self.workspace.file(twin.file).is_some_and(|file| file.source.rope() == twin.source.rope())
    }

    /// Makes the first twin that fits the buffer that is analysed. Says whether there is one.
    pub(super) fn bring_forward(&mut self, fits: impl Fn(&Self, &Twin) -> bool) -> bool {
        let Some(position) = self.twins.iter().position(|twin| fits(self, twin)) else { return false };
        let twin = self.twins.remove(position);
        self.set_aside(twin.file);
        if !self.has_the_same_text(&twin) {
            self.workspace.edit(twin.file, None, &twin.source.text());
        }
        self.editor.documents.insert(twin.file, twin.document);
        true
    }

    /// Lets the answer to a request use the URI that it came with.
    pub(super) fn attend_to(&mut self, uri: &lsp::Url) {
        self.bring_forward(|state, twin| twin.document.uri == *uri && state.has_the_same_text(twin));
    }
}

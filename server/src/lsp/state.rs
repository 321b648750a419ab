//! What the handlers, the solver's thread and the publisher share.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use dashmap::DashMap;
use parking_lot::{Condvar, Mutex};
use tokio::sync::{Notify, oneshot};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;

use super::convert::{self, Document, Editor};
use super::hosts::Host;
use super::status::Status;
use super::twins::Twin;
use crate::analysis::engines::why::RuledOut;
use crate::analysis::finding::{Code, Extent};
use crate::ide::answers::Run;
use crate::ide::{Change, Project, Workspace};
use crate::program::Recipe;
use crate::solver::{Cancel, Solver};
use crate::syntax::{FileId, LARGEST_FILE, Place, StmtId};

#[derive(Default)]
pub struct State {
    pub workspace: Workspace,
    pub editor: Editor,
    pub twins: Vec<Twin>,
    pub hosts: Vec<Host>,
    pub verdict_hints: bool,
    /// Our section of the settings, as the editor last gave it.
    pub settings: Option<serde_json::Value>,
    /// The editor had some of our settings when it was last asked.
    pub has_pulled_settings: bool,
    /// Documents that are too large to read, with their versions.
    pub refused: Vec<Document>,
    /// Requests for a status, which the publisher answers after the diagnostics.
    pub status_requests: Vec<(lsp::Url, oneshot::Sender<Option<Status>>)>,
    /// Cancelled, and replaced, whenever a text or a setting changes.
    pub revision: Revision,
    pub edited_at: Option<Instant>,
    /// The editor reports what changes in the workspace's folders.
    pub editor_watches: bool,
    /// That of the progress bar on show.
    pub progress: Option<lsp::ProgressToken>,
    /// How many runs have been started, the last of them, and its files.
    pub runs: u64,
    pub run: Option<Arc<Run>>,
    pub run_recipe: Recipe,
}

/// The place, code and message of a finding, and which of its fixes were sought.
type FixKey = (Place, Code, String, Extent);

/// The time between two changes, and what the solver was asked for in it.
#[derive(Clone, Default)]
pub struct Revision {
    pub cancel: Cancel,
    pub fixes: Arc<DashMap<FixKey, Vec<Change>>>,
    /// By their constraint.
    pub prunings: Arc<DashMap<StmtId, Arc<RuledOut>>>,
}

/// Stops the solver when the editor cancels the request, which drops its future.
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// A position in an open document.
pub struct Cursor<'a> {
    pub project: &'a Project,
    pub file: FileId,
    pub offset: usize,
}

impl State {
    /// `None` for a host, which is no file of ASP.
    pub fn file_id(&self, uri: &lsp::Url) -> Option<FileId> {
        self.host_cell(uri).is_none().then_some(())?;
        self.editor.documents.iter().find(|(_, document)| document.uri == *uri).map(|(id, _)| *id)
    }

    pub fn cursor(&self, at: &lsp::TextDocumentPositionParams) -> Option<Cursor<'_>> {
        let file = self.file_at(&at.text_document.uri, at.position, false)?;
        let offset = convert::offset(&self.workspace.file(file)?.source, at.position);
        Some(Cursor { project: self.workspace.project_at(file, offset)?, file, offset })
    }

    /// The same for what reads the text around the cursor, or changes other places. In a host, that is left to Python's server.
    pub fn cursor_in_asp(&self, at: &lsp::TextDocumentPositionParams) -> Option<Cursor<'_>> {
        self.file_id(&at.text_document.uri).and(self.cursor(at))
    }

    pub fn open(&mut self, document: Document, text: &str) {
        self.refused.retain(|other| other.uri != document.uri);
        if text.len() > LARGEST_FILE {
            return self.refuse(document);
        }
        let (path, name) = (convert::path(&document.uri), document.uri.to_file_path().ok());
        if let Some(known) = self.workspace.files().find(&path).map(|file| file.id) {
            self.set_aside(known);
        }
        self.twins.retain(|twin| twin.document.uri != document.uri);
        if let Some(folder) = name.as_deref().and_then(std::path::Path::parent) {
            self.editor.learn_folder(folder);
        }
        let id = self.workspace.open(&path, name, text);
        self.editor.documents.insert(id, document);
    }

    fn refuse(&mut self, document: Document) {
        self.close(&document.uri);
        self.refused.push(document);
    }

    pub fn close(&mut self, uri: &lsp::Url) {
        self.refused.retain(|other| other.uri != *uri);
        for twin in self.twins.extract_if(.., |twin| twin.document.uri == *uri) {
            self.workspace.touch(twin.file);
        }
        if let Some(id) = self.file_id(uri) {
            self.editor.documents.remove(&id);
            self.workspace.touch(id);
            if !self.bring_forward(|_, twin| twin.file == id) {
                self.workspace.close(id);
                if let Some(run) = self.run.as_ref().filter(|run| run.file == id) {
                    run.stop();
                }
            }
        }
    }

    pub fn change(&mut self, document: Document, changes: Vec<lsp::TextDocumentContentChangeEvent>) {
        self.bring_forward(|_, twin| twin.document.uri == document.uri);
        let Some(id) = self.file_id(&document.uri) else { return };
        self.editor.documents.insert(id, document.clone());
        self.edited_at = Some(Instant::now());
        for change in changes {
            let Some(source) = self.workspace.file(id).map(|file| &file.source) else { return };
            let range = change.range.map(|range| convert::span(source, range).range());
            if range.as_ref().map_or(0, |range| source.rope().len_bytes() - range.len()) + change.text.len()
                > LARGEST_FILE
            {
                return self.refuse(document);
            }
            self.workspace.edit(id, range, &change.text);
        }
    }
}

#[derive(Default)]
pub struct Shared {
    pub state: Mutex<State>,
    /// There may be work for the solver's thread.
    pub work: Condvar,
    /// The user has changed something; the solver has found something.
    pub edited: Notify,
    pub solved: Notify,
    /// Questions may be open.
    pub busy: Notify,
    /// Verifies fixes, so that they never wait behind the analysis.
    pub fixer: Mutex<Solver>,
    /// Held while the neighbours of the open files are read.
    pub surveying: Mutex<()>,
}

/// Runs `work`. A panic in it is a bug that fails this request, and no more.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Error::internal_error())
}

impl Shared {
    pub fn read<T>(&self, work: impl FnOnce(&mut State) -> T) -> Result<T> {
        contained(|| work(&mut self.state.lock()))
    }

    /// Changes the state, and sets the analysis and the publisher going.
    pub fn write<T>(&self, work: impl FnOnce(&mut State) -> T) -> Result<T> {
        let mut state = self.state.lock();
        std::mem::take(&mut state.revision).cancel.cancel();
        let result = contained(|| work(&mut state)).inspect_err(|_| drop(contained(|| state.workspace.restart())));
        drop(state);
        self.wake();
        result
    }

    /// Lets the statement that was being typed have its errors. No text changes, so no request is cancelled.
    pub fn end_typing(&self) {
        self.read(|state| state.workspace.end_typing()).unwrap_or_default();
        self.wake_publisher_for_news();
    }

    pub fn wake_publisher_for_news(&self) {
        if self.read(|state| state.workspace.has_news()).unwrap_or(false) {
            self.edited.notify_one();
        }
    }

    pub fn wake(&self) {
        self.edited.notify_one();
        self.work.notify_one();
        self.busy.notify_one();
    }
}

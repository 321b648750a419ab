//! `aspguard/status`, for clients that ask for it.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types as lsp;

use super::convert::Document;
use super::state::State;
use crate::ide::Progress;
use crate::syntax::FileId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    uri: lsp::Url,
    version: i32,
    state: String,
    findings: usize,
    possible: usize,
    pending: usize,
    instance: Option<lsp::Url>,
    untried: usize,
    #[serde(rename = "notAnalysed")]
    unseen: Option<String>,
    typing: bool,
    checked: Option<String>,
}

impl Status {
    /// `None` unless the file is open.
    pub fn of(state: &State, id: FileId) -> Option<Self> {
        let document = state.editor.documents.get(&id)?;
        let Progress { pending, problems, possible, complete, instance, untried, unseen, checked } =
            state.workspace.progress(id);
        let word = match () {
            () if pending > 0 => "analysing",
            () if problems > 0 => "findings",
            () if !complete || possible > 0 || untried > 0 || unseen.is_some() => "incomplete",
            () => "robust",
        };
        Some(Self {
            uri: document.uri.clone(),
            version: document.version,
            checked: checked.filter(|_| word == "robust"),
            state: word.into(),
            findings: problems,
            possible,
            pending,
            instance: instance.and_then(|path| state.editor.uri_for(&path)),
            untried,
            unseen,
            typing: !state.workspace.unfinished(id).statements.is_empty(),
        })
    }

    /// The same for another buffer of the file.
    pub fn for_twin(&self, twin: &Document) -> Self {
        Self { uri: twin.uri.clone(), version: twin.version, ..self.clone() }
    }
}

//! The one task that sends diagnostics, so that they go out in order and each with its version.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::value::RawValue;
use tower_lsp::Client;
use tower_lsp::lsp_types as lsp;

use super::convert::Document;
use super::diagnostic::Diagnostic;
use super::hosts::HostCell;
use super::state::{Shared, State, contained};
use super::status::Status;
use super::transport::{Message, Outbox};
use crate::analysis::finding::{Code, Severity};
use crate::program::CONFIG_NAME;
use crate::syntax::{FileId, LARGEST_FILE, in_parallel};
use itertools::Itertools;

/// A file shows this many diagnostics of each code and severity. Editors grow slow with many more.
const MOST_OF_A_KIND: usize = 2_000;
const MOST_HINTS_OF_A_KIND: usize = 200;

/// All diagnostics of one URI.
struct Publication {
    uri: lsp::Url,
    message: Message,
}

impl Publication {
    fn new(uri: lsp::Url, version: Option<i32>, diagnostics: &[Box<RawValue>]) -> Option<Self> {
        #[derive(Serialize)]
        struct Params<'a> {
            uri: &'a lsp::Url,
            #[serde(skip_serializing_if = "Option::is_none")]
            version: Option<i32>,
            diagnostics: &'a [Box<RawValue>],
        }
        let params = Params { uri: &uri, version, diagnostics };
        Some(Self { message: Message::notification("textDocument/publishDiagnostics", &params)?, uri })
    }
}

/// A diagnostic that stands on no statement.
struct Notice {
    publication: Publication,
    /// What is also said in a window when it first appears.
    alert: Option<String>,
}

/// Those on configurations, and on documents that are refused.
fn notices(state: &State) -> Vec<Notice> {
    let configs = state.workspace.config_errors().iter().filter_map(|error| {
        let at = lsp::Position::new(error.line as u32 - 1, error.column as u32 - 1);
        let message = format!("{}. The file is ignored until this is mended.", error.message);
        let diagnostic = Diagnostic::notice(at, "config-error", &message).to_json()?;
        // A configuration is seldom open, so its diagnostic alone would go unseen.
        let alert = Some(format!("{CONFIG_NAME}:{}: {message}", error.line));
        Some(Notice { publication: Publication::new(state.editor.uri_for(&error.path)?, None, &[diagnostic])?, alert })
    });
    let refused = state.refused.iter().filter_map(|document| {
        let message = format!("The file is larger than {} MB, which is aspguard's limit. It is not analysed until it is smaller and opened again.", LARGEST_FILE >> 20);
        let diagnostic = Diagnostic::notice(lsp::Position::default(), Code::Limit.name(), &message).to_json()?;
        Some(Notice { publication: Publication::new(document.uri.clone(), Some(document.version), &[diagnostic])?, alert: None })
    });
    configs.chain(refused).collect()
}

/// The file's diagnostics as JSON, which is written on all cores.
fn diagnostics(state: &State, id: FileId) -> Vec<Box<RawValue>> {
    let (mut shown, mut counts) = (Vec::new(), FxHashMap::<(Code, Severity), usize>::default());
    for (project, finding) in state.workspace.findings(id) {
        let count = counts.entry((finding.code, finding.severity)).or_default();
        *count += 1;
        if *count <= if finding.severity == Severity::Hint { MOST_HINTS_OF_A_KIND } else { MOST_OF_A_KIND } {
            shown.push((project.program(), finding));
        }
    }
    let (editor, unfinished) = (&state.editor, state.workspace.unfinished(id));
    in_parallel(&shown, |_, (program, finding), all| {
        let Some(mut diagnostic) = Diagnostic::new(editor, program, finding) else { return };
        if unfinished.holds_back(finding) {
            diagnostic.lower_to_a_hint();
        }
        all.extend(diagnostic.to_json());
    })
}

/// Those of each Python file and cell that has ASP in it.
fn hosts(state: &State) -> Vec<Publication> {
    let cells = state.hosts.iter().flat_map(|host| &host.cells).filter(|cell| !cell.pieces.is_empty());
    let publication = |cell: &HostCell| {
        let all = cell.pieces.iter().flat_map(|id| contained(|| diagnostics(state, *id)).unwrap_or_default());
        let all: Vec<_> = all.unique_by(|diagnostic| diagnostic.get().to_owned()).collect();
        Publication::new(cell.document.uri.clone(), Some(cell.document.version), &all)
    };
    cells.filter_map(publication).collect()
}

/// What is to be shown for one file, under each of its URIs.
struct Sheet {
    id: FileId,
    publications: Vec<Publication>,
    statuses: Vec<Status>,
    /// The file's other buffers that have another text, and so keep what they have.
    different: Vec<lsp::Url>,
}

impl Sheet {
    fn new(state: &State, id: FileId) -> Self {
        let twins = state.twins.iter().filter(|twin| twin.file == id);
        let (same, different): (Vec<_>, Vec<_>) = twins.partition(|twin| state.has_the_same_text(twin));
        let same: Vec<&Document> = same.iter().map(|twin| &twin.document).collect();

        let diagnostics = contained(|| diagnostics(state, id)).unwrap_or_default();
        let publication = |uri, version| Publication::new(uri, version, &diagnostics);
        let version = state.editor.documents.get(&id).map(|document| document.version);
        let uri = state.workspace.file(id).and_then(|file| state.editor.uri_of(id, &file.path));
        let mut publications = Vec::new();
        // A file that is not open is only spoken of while it has findings.
        if let Some(uri) = uri.filter(|_| version.is_some() || !diagnostics.is_empty()) {
            publications.extend(same.iter().filter_map(|twin| publication(twin.uri.clone(), Some(twin.version))));
            publications.extend(publication(uri, version));
        }

        let mut statuses = Vec::new();
        if let Some(status) = state.editor.abilities.status.then(|| Status::of(state, id)).flatten() {
            statuses.extend(same.iter().map(|twin| status.for_twin(twin)));
            statuses.push(status);
        }
        Self { id, publications, statuses, different: different.iter().map(|twin| twin.document.uri.clone()).collect() }
    }
}

/// All that is taken from the state at one moment.
struct Draft {
    sheets: Vec<Sheet>,
    /// Those of all hosts, if anything has changed.
    hosts: Option<Vec<Publication>>,
    notices: Vec<Notice>,
    answers: Vec<(tokio::sync::oneshot::Sender<Option<Status>>, Option<Status>)>,
    refreshes_hints: bool,
}

impl Draft {
    fn take(state: &mut State) -> Self {
        let (changed, requests) = (state.workspace.take_changed(), std::mem::take(&mut state.status_requests));
        let is_idle = state.workspace.pending() == 0;
        Self {
            refreshes_hints: state.editor.abilities.hint_refresh && is_idle && !changed.is_empty(),
            hosts: (!changed.is_empty()).then(|| hosts(state)),
            sheets: changed
                .into_iter()
                .filter(|id| state.workspace.file(*id).is_none_or(|file| file.embedding.is_none()))
                .map(|id| Sheet::new(state, id))
                .collect(),
            notices: notices(state),
            answers: requests
                .into_iter()
                .map(|(uri, asker)| (asker, state.file_id(&uri).and_then(|id| Status::of(state, id))))
                .collect(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    File(FileId),
    Hosts,
    Notices,
}

/// Tells the editor what it has not been told yet.
struct Publisher {
    client: Client,
    outbox: Outbox,
    diagnostics: FxHashMap<lsp::Url, (Subject, Message)>,
    statuses: FxHashMap<FileId, Vec<Status>>,
}

impl Publisher {
    /// Takes back what was said of the subject under other URIs, but for those that are to be `kept`.
    fn tell(&mut self, subject: Subject, now: Vec<Publication>, kept: &[lsp::Url]) {
        let is_gone = |uri: &lsp::Url| !kept.contains(uri) && now.iter().all(|publication| publication.uri != *uri);
        for (uri, _) in self.diagnostics.extract_if(|uri, (other, _)| *other == subject && is_gone(uri)) {
            if let Some(empty) = Publication::new(uri, None, &[]) {
                self.outbox.post(empty.message);
            }
        }
        for Publication { uri, message } in now {
            if self.diagnostics.get(&uri).is_none_or(|(_, earlier)| *earlier != message) {
                self.outbox.post(message.clone());
            }
            self.diagnostics.insert(uri, (subject, message));
        }
    }

    fn tell_notices(&mut self, notices: Vec<Notice>) {
        let mut publications = Vec::new();
        for Notice { publication, alert } in notices {
            if let Some(message) = alert.filter(|_| !self.diagnostics.contains_key(&publication.uri)) {
                self.outbox
                    .notify("window/showMessage", &lsp::ShowMessageParams { typ: lsp::MessageType::WARNING, message });
            }
            publications.push(publication);
        }
        self.tell(Subject::Notices, publications, &[]);
    }

    fn publish(&mut self, draft: Draft) {
        for Sheet { id, publications, statuses, different } in draft.sheets {
            self.tell(Subject::File(id), publications, &different);
            let before = self.statuses.insert(id, statuses).unwrap_or_default();
            for status in self.statuses[&id].iter().filter(|now| !before.contains(now)) {
                self.outbox.notify("aspguard/status", status);
            }
        }
        if let Some(publications) = draft.hosts {
            self.tell(Subject::Hosts, publications, &[]);
        }
        self.tell_notices(draft.notices);
        for (asker, status) in draft.answers {
            // Fails only if the request was cancelled.
            let _ = asker.send(status);
        }
        if draft.refreshes_hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }
}

pub async fn publish_for_ever(shared: Arc<Shared>, client: Client, outbox: Outbox) {
    let mut publisher = Publisher { client, outbox, diagnostics: FxHashMap::default(), statuses: FxHashMap::default() };
    let mut rest = std::time::Duration::ZERO;
    loop {
        // An edit is answered at once. Results from the solver are gathered, so that publishing takes a small share of the time.
        let solved = async {
            if rest.as_millis() > 2 {
                tokio::time::sleep(rest).await;
            }
            shared.solved.notified().await;
        };
        tokio::select! {
            () = shared.edited.notified() => {}
            () = solved => {}
        }
        let started = Instant::now();
        if let Ok(draft) = shared.read(Draft::take) {
            publisher.publish(draft);
        }
        rest = 6 * started.elapsed();
    }
}

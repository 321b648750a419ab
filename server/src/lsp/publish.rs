//! The one task that sends diagnostics, so that they go out in order and each with its version.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tower_lsp::Client;
use tower_lsp::lsp_types as lsp;

use super::convert::{self, Document, Editor};
use super::state::{Shared, State, contained};
use super::transport::Outbox;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::ide::{Progress, locate, manual};
use crate::program::{CONFIG_NAME, Program};
use crate::syntax::{FileId, LARGEST_FILE, StmtId, in_parallel};

/// A file shows this many diagnostics of each code and severity. Editors grow slow with many more.
const MOST_OF_A_KIND: usize = 2_000;
const MOST_HINTS_OF_A_KIND: usize = 200;

/// `aspguard/status`, for clients that ask for it.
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
}

/// Where the manual's entry for a code can be opened.
fn entry_uri(code: Code) -> Option<lsp::Url> {
    static URIS: LazyLock<FxHashMap<Code, lsp::Url>> = LazyLock::new(|| {
        let uri = |code: &Code| Some((*code, lsp::Url::from_file_path(manual::entry_file(*code)?).ok()?));
        Code::ALL.iter().filter_map(uri).collect()
    });
    URIS.get(&code).cloned()
}

pub fn diagnostic(editor: &Editor, program: &Program, finding: &Finding) -> Option<lsp::Diagnostic> {
    let related = finding.related.iter().filter_map(|(place, message)| {
        Some(lsp::DiagnosticRelatedInformation {
            location: editor.location(program, locate(program, *place)?)?,
            message: message.clone(),
        })
    });

    let witness = finding
        .failures()
        .first()
        .map(|failure| failure.witness.iter().take(100).map(ToString::to_string).collect::<Vec<_>>());
    Some(lsp::Diagnostic {
        range: convert::range(&program.file(finding.place.stmt.file)?.source, locate(program, finding.place)?.span),
        severity: Some(match finding.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(finding.code.name().into())),
        code_description: entry_uri(finding.code).map(|href| lsp::CodeDescription { href }),
        source: Some("aspguard".into()),
        message: finding.message.clone(),
        related_information: Some(related.collect()).filter(|related: &Vec<_>| !related.is_empty()),
        tags: matches!(finding.code, Code::NeverApplies | Code::UnusedAllow)
            .then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        data: finding.status().map(|status| serde_json::json!({ "status": status, "witness": witness })),
    })
}

fn status(state: &State, id: FileId) -> Option<Status> {
    let document = state.editor.documents.get(&id)?;
    let Progress { pending, problems, possible, complete, instance, untried, unseen } = state.workspace.progress(id);
    let word = match () {
        () if pending > 0 => "analysing",
        () if problems > 0 => "findings",
        () if !complete || possible > 0 || untried > 0 || unseen.is_some() => "incomplete",
        () => "robust",
    };
    let instance = instance.and_then(|path| state.editor.uri_for(&path));
    Some(Status {
        uri: document.uri.clone(),
        version: document.version,
        state: word.into(),
        findings: problems,
        possible,
        pending,
        instance,
        untried,
        unseen,
        typing: !state.workspace.unfinished(id).is_empty(),
    })
}

/// The diagnostics that stand on no statement: on configurations, and on documents that are refused.
fn notices(state: &State) -> Vec<lsp::PublishDiagnosticsParams> {
    let notice = |uri, version, at: lsp::Position, code: &str, message| {
        let (range, code) = (
            lsp::Range::new(at, lsp::Position::new(at.line, at.character + 1)),
            Some(lsp::NumberOrString::String(code.into())),
        );
        let diagnostic = lsp::Diagnostic::new(
            range,
            Some(lsp::DiagnosticSeverity::ERROR),
            code,
            Some("aspguard".into()),
            message,
            None,
            None,
        );
        lsp::PublishDiagnosticsParams::new(uri, vec![diagnostic], version)
    };
    let configs = state.workspace.config_errors().iter().filter_map(|error| {
        let (at, message) = (
            lsp::Position::new(error.line as u32 - 1, error.column as u32 - 1),
            format!("{}. The file is ignored until this is mended.", error.message),
        );
        Some(notice(state.editor.uri_for(&error.path)?, None, at, "config-error", message))
    });
    let refused = state.refused.iter().map(|document| {
        let message = format!("The file is larger than {} MB, which is aspguard's limit. It is not analysed until it is smaller and opened again.", LARGEST_FILE >> 20);
        notice(document.uri.clone(), Some(document.version), lsp::Position::default(), Code::Limit.name(), message)
    });
    configs.chain(refused).collect()
}

/// What is to be shown for one file. Without a URI, it is no longer known.
struct Sheet {
    id: FileId,
    uri: Option<lsp::Url>,
    /// By program.
    findings: Vec<(Program, Vec<Finding>)>,
    status: Option<Status>,
    /// The file's other buffers: those with the same text, and those that keep what they have.
    same: Vec<Document>,
    different: Vec<lsp::Url>,
}

/// What is wrong with a statement that is not finished is a hint.
fn calmed(finding: &Finding, unfinished: &[StmtId]) -> Finding {
    let severity = if unfinished.contains(&finding.place.stmt) { Severity::Hint } else { finding.severity };
    Finding { severity, ..finding.clone() }
}

impl Sheet {
    fn new(state: &State, id: FileId) -> Self {
        let (mut all, mut counts) = (state.workspace.findings(id), FxHashMap::<(Code, Severity), usize>::default());
        all.retain(|(_, finding)| {
            let count = counts.entry((finding.code, finding.severity)).or_default();
            *count += 1;
            *count <= if finding.severity == Severity::Hint { MOST_HINTS_OF_A_KIND } else { MOST_OF_A_KIND }
        });
        let (runs, unfinished) = (all.chunk_by(|a, b| std::ptr::eq(a.0, b.0)), state.workspace.unfinished(id));
        let twins = state.twins.iter().filter(|twin| twin.file == id);
        let (same, different): (Vec<_>, Vec<_>) = twins.partition(|twin| state.has_the_same_text(twin));
        Self {
            id,
            uri: state.workspace.file(id).and_then(|file| state.editor.uri_of(id, &file.path)),
            findings: runs
                .map(|run| {
                    (run[0].0.program().clone(), run.iter().map(|(_, finding)| calmed(finding, &unfinished)).collect())
                })
                .collect(),
            status: state.editor.abilities.status.then(|| status(state, id)).flatten(),
            same: same.iter().map(|twin| twin.document.clone()).collect(),
            different: different.iter().map(|twin| twin.document.uri.clone()).collect(),
        }
    }

    /// For each of its URIs. A file that is not open is only spoken of while it has findings.
    fn diagnostics(&self, editor: &Editor) -> Vec<lsp::PublishDiagnosticsParams> {
        let version = editor.documents.get(&self.id).map(|document| document.version);
        let Some(uri) = self.uri.clone().filter(|_| version.is_some() || !self.findings.is_empty()) else {
            return Vec::new();
        };
        let mut all = Vec::new();
        for (program, findings) in &self.findings {
            all.extend(in_parallel(findings, |_, finding, own| own.extend(diagnostic(editor, program, finding))));
        }
        let for_twin =
            |twin: &Document| lsp::PublishDiagnosticsParams::new(twin.uri.clone(), all.clone(), Some(twin.version));
        let mut sheets: Vec<_> = self.same.iter().map(for_twin).collect();
        sheets.push(lsp::PublishDiagnosticsParams::new(uri, all, version));
        sheets
    }

    fn statuses(&self) -> Vec<Status> {
        let Some(status) = &self.status else { return Vec::new() };
        let twins =
            self.same.iter().map(|twin| Status { uri: twin.uri.clone(), version: twin.version, ..status.clone() });
        twins.chain([status.clone()]).collect()
    }
}

/// All that is taken from the state at one moment. Wording it takes longer, and is done without the lock.
struct Draft {
    editor: Editor,
    sheets: Vec<Sheet>,
    notices: Vec<lsp::PublishDiagnosticsParams>,
    answers: Vec<(tokio::sync::oneshot::Sender<Option<Status>>, Option<Status>)>,
    is_idle: bool,
}

impl Draft {
    fn take(state: &mut State) -> Self {
        let (changed, requests) = (state.workspace.take_changed(), std::mem::take(&mut state.status_requests));
        Self {
            editor: state.editor.clone(),
            sheets: changed.into_iter().map(|id| Sheet::new(state, id)).collect(),
            notices: notices(state),
            answers: requests
                .into_iter()
                .map(|(uri, asker)| (asker, state.file_id(&uri).and_then(|id| status(state, id))))
                .collect(),
            is_idle: state.workspace.pending() == 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    File(FileId),
    Notices,
}

/// Tells the editor what it has not been told yet.
struct Publisher {
    client: Client,
    outbox: Outbox,
    diagnostics: FxHashMap<lsp::Url, (Subject, lsp::PublishDiagnosticsParams)>,
    statuses: FxHashMap<FileId, Vec<Status>>,
}

impl Publisher {
    /// Takes back what was said of the subject under other URIs, but for those that are to be `kept`.
    fn tell(&mut self, subject: Subject, now: Vec<lsp::PublishDiagnosticsParams>, kept: &[lsp::Url]) {
        const METHOD: &str = "textDocument/publishDiagnostics";
        let is_gone = |uri: &lsp::Url| !kept.contains(uri) && now.iter().all(|own| own.uri != *uri);
        for (uri, _) in self.diagnostics.extract_if(|uri, (own, _)| *own == subject && is_gone(uri)) {
            self.outbox.notify(METHOD, &lsp::PublishDiagnosticsParams::new(uri, Vec::new(), None));
        }
        for params in now {
            // The version is the quicker to compare.
            let before = self.diagnostics.get(&params.uri).map(|(_, before)| before);
            if !before.is_some_and(|before| before.version == params.version && *before == params) {
                self.outbox.notify(METHOD, &params);
            }
            self.diagnostics.insert(params.uri.clone(), (subject, params));
        }
    }

    fn tell_notices(&mut self, notices: Vec<lsp::PublishDiagnosticsParams>) {
        // A configuration is seldom open, so its diagnostic alone would go unseen.
        for notice in notices.iter().filter(|own| own.version.is_none() && !self.diagnostics.contains_key(&own.uri)) {
            let (line, message) = (notice.diagnostics[0].range.start.line + 1, &notice.diagnostics[0].message);
            let message = format!("{CONFIG_NAME}:{line}: {message}");
            self.outbox
                .notify("window/showMessage", &lsp::ShowMessageParams { typ: lsp::MessageType::WARNING, message });
        }
        self.tell(Subject::Notices, notices, &[]);
    }

    fn publish(&mut self, draft: Draft) {
        for sheet in &draft.sheets {
            let diagnostics = contained(|| sheet.diagnostics(&draft.editor)).unwrap_or_default();
            self.tell(Subject::File(sheet.id), diagnostics, &sheet.different);
            let before = self.statuses.insert(sheet.id, sheet.statuses()).unwrap_or_default();
            for status in self.statuses[&sheet.id].iter().filter(|now| !before.contains(now)) {
                self.outbox.notify("aspguard/status", status);
            }
        }
        self.tell_notices(draft.notices);
        for (asker, status) in draft.answers {
            // Fails only if the request was cancelled.
            let _ = asker.send(status);
        }
        if draft.editor.abilities.hint_refresh && draft.is_idle && !draft.sheets.is_empty() {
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

//! The one task that sends diagnostics, so that they go out in order and each with its version.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tower_lsp::Client;
use tower_lsp::lsp_types as lsp;

use super::convert::{self, Editor};
use super::state::{Shared, State, contained};
use crate::analysis::finding::{Code, Finding, Severity};
use crate::ide::{Progress, locate, manual};
use crate::program::{CONFIG_NAME, Program};
use crate::syntax::{FileId, LARGEST_FILE};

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
}

impl lsp::notification::Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "aspguard/status";
}

pub fn diagnostic(editor: &Editor, program: &Program, finding: &Finding) -> Option<lsp::Diagnostic> {
    let related = finding.related.iter().filter_map(|(place, message)| {
        Some(lsp::DiagnosticRelatedInformation {
            location: editor.location(program, locate(program, *place)?)?,
            message: message.clone(),
        })
    });
    let entry = manual::entry_file(finding.code).and_then(|path| lsp::Url::from_file_path(path).ok());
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
        code_description: entry.map(|href| lsp::CodeDescription { href }),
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
    let instance = instance.and_then(|path| lsp::Url::from_file_path(path).ok());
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
        Some(notice(lsp::Url::from_file_path(&error.path).ok()?, None, at, "config-error", message))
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
}

impl Sheet {
    fn new(state: &State, id: FileId) -> Self {
        let (mut all, mut counts) = (state.workspace.findings(id), FxHashMap::<(Code, Severity), usize>::default());
        all.retain(|(_, finding)| {
            let count = counts.entry((finding.code, finding.severity)).or_default();
            *count += 1;
            *count <= if finding.severity == Severity::Hint { MOST_HINTS_OF_A_KIND } else { MOST_OF_A_KIND }
        });
        let runs = all.chunk_by(|a, b| std::ptr::eq(a.0, b.0));
        Self {
            id,
            uri: state.workspace.file(id).and_then(|file| state.editor.uri_of(id, &file.path)),
            findings: runs
                .map(|run| (run[0].0.program().clone(), run.iter().map(|(_, finding)| (*finding).clone()).collect()))
                .collect(),
            status: state.editor.abilities.status.then(|| status(state, id)).flatten(),
        }
    }

    /// A file that is not open is only spoken of while it has findings.
    fn diagnostics(&self, editor: &Editor) -> Option<lsp::PublishDiagnosticsParams> {
        let version = editor.documents.get(&self.id).map(|document| document.version);
        let all = self
            .findings
            .iter()
            .flat_map(|(program, findings)| findings.iter().filter_map(|finding| diagnostic(editor, program, finding)));
        let uri = self.uri.clone().filter(|_| version.is_some() || !self.findings.is_empty())?;
        Some(lsp::PublishDiagnosticsParams::new(uri, all.collect(), version))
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

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subject {
    File(FileId),
    Notice(lsp::Url),
}

/// Tells the editor what it has not been told yet.
struct Publisher {
    client: Client,
    diagnostics: FxHashMap<Subject, lsp::PublishDiagnosticsParams>,
    statuses: FxHashMap<FileId, Status>,
}

impl Publisher {
    async fn tell(&mut self, subject: Subject, now: Option<lsp::PublishDiagnosticsParams>) {
        let before = self.diagnostics.remove(&subject);
        if let Some(before) = before.as_ref().filter(|before| now.as_ref().is_none_or(|now| now.uri != before.uri)) {
            self.client.publish_diagnostics(before.uri.clone(), Vec::new(), None).await;
        }
        if let Some(now) = now.as_ref().filter(|now| before.as_ref() != Some(now)) {
            self.client.publish_diagnostics(now.uri.clone(), now.diagnostics.clone(), now.version).await;
        }
        self.diagnostics.extend(now.map(|now| (subject, now)));
    }

    async fn tell_notices(&mut self, notices: Vec<lsp::PublishDiagnosticsParams>) {
        let is_gone = |subject: &&Subject| matches!(subject, Subject::Notice(uri) if notices.iter().all(|notice| notice.uri != *uri));
        for gone in self.diagnostics.keys().filter(is_gone).cloned().collect::<Vec<_>>() {
            self.tell(gone, None).await;
        }
        for notice in notices {
            let subject = Subject::Notice(notice.uri.clone());
            // A configuration is seldom open, so its diagnostic alone would go unseen.
            if notice.version.is_none() && !self.diagnostics.contains_key(&subject) {
                let (line, message) = (notice.diagnostics[0].range.start.line + 1, &notice.diagnostics[0].message);
                self.client.show_message(lsp::MessageType::WARNING, format!("{CONFIG_NAME}:{line}: {message}")).await;
            }
            self.tell(subject, Some(notice)).await;
        }
    }

    async fn publish(&mut self, draft: Draft) {
        for sheet in &draft.sheets {
            self.tell(Subject::File(sheet.id), contained(|| sheet.diagnostics(&draft.editor)).unwrap_or_default())
                .await;
            let before = self.statuses.remove(&sheet.id);
            if let Some(now) = sheet.status.clone().filter(|now| before.as_ref() != Some(now)) {
                self.client.send_notification::<Status>(now).await;
            }
            self.statuses.extend(sheet.status.clone().map(|now| (sheet.id, now)));
        }
        self.tell_notices(draft.notices).await;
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

pub async fn publish_for_ever(shared: Arc<Shared>, client: Client) {
    let mut publisher = Publisher { client, diagnostics: FxHashMap::default(), statuses: FxHashMap::default() };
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
            publisher.publish(draft).await;
        }
        rest = 6 * started.elapsed();
    }
}

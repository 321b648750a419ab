//! Code actions. Fixes are verified when they are asked for, on a snapshot and with a solver of their own.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types as lsp;

use super::convert::{self, Editor};
use super::diagnostic::Diagnostic;
use super::lifecycle::{APPLY, MORE_FIXES, SELECT_INSTANCE};
use super::server::Server;
use super::state::{CancelOnDrop, Revision, Shared, State};
use crate::analysis::finding::{Extent, Finding};
use crate::analysis::ledger::fixes;
use crate::ide::{Change, changes, locate};
use crate::program::Program;
use crate::solver::{Cancel, Limits, Stop};
use rustc_hash::FxHashSet;

/// In a selection, the solver is asked for the fixes of this many failures. Those that need no solver are all offered.
const MOST_FAILURES: usize = 6;
const MOST_INSTANCES: usize = 20;
/// A client that asks for this kind by name gets every fix, and not one for each outcome.
const EVERY_FIX: lsp::CodeActionKind = lsp::CodeActionKind::new("quickfix.more");

/// A diagnostic whose fixes are asked for.
struct Request {
    program: Program,
    mark: Finding,
    /// The finding that the mark is, or points to.
    finding: Finding,
    limits: Limits,
}

/// All that a request needs, so that it can go on without the lock.
struct Snapshot {
    findings: Vec<Request>,
    editor: Editor,
    revision: Revision,
    extent: Extent,
}

fn wants(params: &lsp::CodeActionParams, kind: &lsp::CodeActionKind) -> bool {
    params.context.only.as_ref().is_none_or(|only| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str())))
}

fn snapshot(state: &mut State, params: &lsp::CodeActionParams) -> Option<Snapshot> {
    let id = state.file_at(&params.text_document.uri, params.range.start, true)?;
    let source = state.workspace.file(id)?.source.clone();
    let span = convert::span(&source, params.range);
    state.workspace.move_cursor(id, span.start as usize);
    // The fixes of a small token are offered on its whole line, as in editors that ask at the cursor.
    let lines = source.line_of(span.start as usize)..=source.line_of(span.end as usize);
    let here = state.workspace.findings(id).into_iter().filter(|(project, finding)| {
        locate(project.program(), finding.place)
            .is_some_and(|at| at.span.overlaps(span) || lines.contains(&source.line_of(at.span.start as usize)))
    });
    let mut here: Vec<_> = here.filter(|_| wants(params, &EVERY_FIX)).collect();
    here.sort_by_key(|(project, mark)| {
        (!locate(project.program(), mark.place).is_some_and(|at| at.span.overlaps(span)), mark.severity)
    });
    let extent = if wants(params, &lsp::CodeActionKind::QUICKFIX) { Extent::Short } else { Extent::All };
    let (mut findings, mut seen, mut failures) = (Vec::new(), FxHashSet::default(), 0);
    for (project, mark) in here {
        let lead = project.lead_of(mark);
        let consequences = lead.consequences.iter().filter(|_| extent == Extent::All);
        for finding in
            [lead].into_iter().chain(consequences).filter(|finding| seen.insert(std::ptr::from_ref(*finding)))
        {
            failures += usize::from(!finding.failures().is_empty());
            if finding.failures().is_empty() || failures <= MOST_FAILURES {
                let (program, limits) = (project.program().clone(), project.plan.options.limits);
                findings.push(Request { program, mark: mark.clone(), finding: finding.clone(), limits });
            }
        }
    }
    Some(Snapshot { findings, editor: state.editor.clone(), revision: state.revision.clone(), extent })
}

fn verified(
    shared: &Shared,
    Snapshot { revision, extent, .. }: &Snapshot,
    Request { program, finding, limits, .. }: &Request,
    cancel: &Cancel,
) -> std::result::Result<Vec<Change>, Stop> {
    if finding.failures().is_empty() && finding.mends.is_none() {
        return Ok(changes(program, fixes::plain(program, finding)));
    }
    let (key, mut solver) = (
        (finding.place, finding.code, format!("{} {}", finding.message, finding.mends.is_some()), *extent),
        shared.fixer.lock(),
    );
    if let Some(known) = revision.fixes.get(&key) {
        return Ok(known.clone());
    }
    solver.begin(*limits, cancel.clone());
    let found = changes(program, fixes::all(program, &mut solver, finding, *extent)?);
    revision.fixes.insert(key, found.clone());
    Ok(found)
}

fn quick_fixes(
    shared: &Shared,
    snapshot: &Snapshot,
    cancel: &Cancel,
) -> std::result::Result<Vec<lsp::CodeAction>, Stop> {
    let (mut actions, mut seen, editor) = (Vec::new(), FxHashSet::default(), &snapshot.editor);
    let kind = if snapshot.extent == Extent::All { EVERY_FIX } else { lsp::CodeActionKind::QUICKFIX };
    for asked @ Request { program, mark, .. } in &snapshot.findings {
        // Two findings on one line may have a fix in common.
        let mut changes = verified(shared, snapshot, asked, cancel)?;
        changes.retain(|change| seen.insert(change.edits.clone()));
        actions.extend(changes.into_iter().map(|change| {
            let facts = change.changes.map(|facts| facts.iter().map(ToString::to_string).collect::<Vec<_>>());
            lsp::CodeAction {
                edit: editor.workspace_edit(&[program], &change.edits),
                kind: Some(kind.clone()),
                diagnostics: Diagnostic::new(editor, program, mark)
                    .and_then(|diagnostic| Some(vec![diagnostic.to_protocol()?])),
                data: Some(json!({ "kind": change.kind, "changes": facts })),
                title: change.title,
                ..Default::default()
            }
        }));
    }
    Ok(actions)
}

fn with_command(title: String, kind: lsp::CodeActionKind, command: &str, arguments: Vec<Value>) -> lsp::CodeAction {
    let command = Some(lsp::Command::new(title.clone(), command.into(), Some(arguments)));
    lsp::CodeAction { title, kind: Some(kind), command, ..Default::default() }
}

fn more_fixes(snapshot: &Snapshot, params: &lsp::CodeActionParams) -> Option<lsp::CodeAction> {
    let has_more = snapshot.findings.iter().any(|request| request.finding.may_have_further_fixes());
    let arguments = vec![json!(params.text_document.uri), json!(params.range)];
    (has_more && snapshot.extent == Extent::Short)
        .then(|| with_command("More fixes...".into(), lsp::CodeActionKind::QUICKFIX, MORE_FIXES, arguments))
}

/// A client that knows only commands gets one that has the server apply the edit.
fn as_command(action: lsp::CodeAction) -> lsp::Command {
    action.command.unwrap_or_else(|| lsp::Command::new(action.title, APPLY.into(), Some(vec![json!(action.edit)])))
}

/// Lets any editor pick one of the encoding's instances.
fn instance_actions(state: &State, params: &lsp::CodeActionParams) -> Vec<lsp::CodeAction> {
    let is_asked = params.context.trigger_kind != Some(lsp::CodeActionTriggerKind::AUTOMATIC)
        && wants(params, &lsp::CodeActionKind::SOURCE);
    let Some(id) = state.file_id(&params.text_document.uri).filter(|_| is_asked) else { return Vec::new() };
    let current = state.workspace.progress(id).instance;
    let is_instance = state.workspace.file(id).is_some_and(|file| Some(&file.path) == current.as_ref());
    let others = state.workspace.instances(id).into_iter().filter(|path| Some(path.as_path()) != current.as_deref());
    let picks = others.take(MOST_INSTANCES).filter_map(|path| {
        Some((format!("Check against {}", path.file_name()?.display()), json!(state.editor.uri_for(&path)?)))
    });
    let all = picks.chain(current.is_some().then(|| ("Check against all inputs".to_owned(), json!(null))));
    let action = |(title, instance)| {
        with_command(
            title,
            lsp::CodeActionKind::SOURCE,
            SELECT_INSTANCE,
            vec![json!(params.text_document.uri), instance],
        )
    };
    all.filter(|_| !is_instance).map(action).collect()
}

fn refactoring(state: &State, params: &lsp::CodeActionParams) -> Option<lsp::CodeAction> {
    let is_asked = params.context.trigger_kind != Some(lsp::CodeActionTriggerKind::AUTOMATIC)
        && wants(params, &lsp::CodeActionKind::REFACTOR_REWRITE);
    let cursor = state
        .cursor_in_asp(&lsp::TextDocumentPositionParams::new(params.text_document.clone(), params.range.start))
        .filter(|_| is_asked)?;
    let program = cursor.project.program();
    let edit = state
        .editor
        .workspace_edit(&[program], &crate::ide::open_world::refactoring(program, cursor.file, cursor.offset)?);
    let (title, kind) =
        ("Rewrite the file for incomplete data".to_owned(), Some(lsp::CodeActionKind::REFACTOR_REWRITE));
    Some(lsp::CodeAction { title, kind, edit, ..Default::default() })
}

impl Server {
    async fn actions(&self, params: &lsp::CodeActionParams) -> Result<Vec<lsp::CodeAction>> {
        let (snapshot, others) = self.shared.read(|state| {
            (
                snapshot(state, params),
                refactoring(state, params).into_iter().chain(instance_actions(state, params)).collect(),
            )
        })?;
        self.shared.wake_publisher_for_news();
        let Some(snapshot) = snapshot.filter(|snapshot| !snapshot.findings.is_empty()) else { return Ok(others) };
        let (shared, edited, more) =
            (self.shared.clone(), snapshot.revision.cancel.clone(), more_fixes(&snapshot, params));
        let guard = CancelOnDrop(edited.child());
        let cancel = guard.0.clone();
        match self.off_thread(move || quick_fixes(&shared, &snapshot, &cancel)).await? {
            Ok(fixes) if !edited.is_cancelled() => Ok(fixes.into_iter().chain(more).chain(others).collect()),
            _ => Err(Error::new(ErrorCode::ContentModified)),
        }
    }

    pub async fn code_actions(&self, params: lsp::CodeActionParams) -> Result<Option<lsp::CodeActionResponse>> {
        let has_literals = self.abilities().action_literals;
        let wrapped = |action: lsp::CodeAction| if has_literals { action.into() } else { as_command(action).into() };
        Ok(Some(self.actions(&params).await?.into_iter().map(wrapped).collect()))
    }

    /// Lets the user pick among all fixes in a message, for an editor that has no better way to ask again.
    pub async fn pick_a_fix(&self, uri: lsp::Url, range: lsp::Range) -> Result<()> {
        let params = lsp::CodeActionParams {
            text_document: lsp::TextDocumentIdentifier::new(uri),
            range,
            context: lsp::CodeActionContext { only: Some(vec![EVERY_FIX]), ..Default::default() },
            work_done_progress_params: Default::default(),
            partial_result_params: Default::default(),
        };
        let actions = self.actions(&params).await?;
        let items = actions
            .iter()
            .map(|action| lsp::MessageActionItem { title: action.title.clone(), properties: Default::default() });
        let picked =
            self.client.show_message_request(lsp::MessageType::INFO, "Which fix?", Some(items.collect())).await?;
        match picked.and_then(|item| actions.into_iter().find(|action| action.title == item.title)?.edit) {
            Some(edit) => self.client.apply_edit(edit).await.map(drop),
            None => Ok(()),
        }
    }
}

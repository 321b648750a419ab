//! Our own requests. `docs/protocol.md` describes them; their fields are a contract.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

use super::hosts::NotebookParams;
use super::server::{Server, refusal};
use super::state::{Cursor, State};
use super::status::Status;
use crate::analysis::engines::layers::Semantics;
use crate::analysis::finding::Finding;
use crate::ide::graph::Graph;
use crate::ide::layers::{flat_text, flatten};
use crate::ide::{Reader, claims, explain, findings_on, line_of, locate};
use crate::syntax::StmtId;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    pub text_document: lsp::TextDocumentIdentifier,
}

/// The statement under the cursor or, failing that, the one that ends on its line.
pub fn statement(cursor: &Cursor) -> Option<StmtId> {
    let source = &cursor.project.program().file(cursor.file)?.source;
    let here = source.statement_at(cursor.offset)?;
    let line = source.line_of(cursor.offset);
    let is_here = here.span().touches(cursor.offset) && here.span().start < here.span().end
        || source.line_of(here.offset) != line
        || here.offset == 0;
    Some(if is_here { here.id } else { source.statement_at(here.offset - 1)?.id })
}

fn confirmed<'a>(cursor: &Cursor<'a>) -> Option<&'a Finding> {
    if let Some(claim) = claims::at(cursor.project.program(), cursor.file, cursor.offset) {
        return claim.finding(cursor.project).filter(|finding| !finding.failures().is_empty());
    }
    findings_on(cursor.project, statement(cursor)?)
        .into_iter()
        .map(|lead| lead.consequences.first().unwrap_or(lead))
        .find(|finding| !finding.failures().is_empty())
}

fn graph(state: &State, cursor: &Cursor, finding: &Finding) -> Value {
    let (program, editor) = (cursor.project.program(), &state.editor);
    let graph = Graph::of_failure(Reader { program, file: cursor.file }, &finding.failures()[0]);
    let location =
        |stmt: Option<StmtId>| stmt.filter(|id| !id.is_question()).and_then(|id| editor.statement(program, id));
    let nodes = graph.nodes.iter().enumerate().map(|(id, node)| {
        json!({ "id": id, "text": node.text, "kind": node.kind, "label": node.label, "why": node.why, "scup": node.scup, "onPath": node.on_path, "location": location(node.stmt) })
    });
    let edges = graph.edges.iter().map(|edge| {
        let text = edge.stmt.map(|id| program.cite(id, cursor.file));
        json!({ "from": edge.from, "to": edge.to, "kind": edge.kind, "text": text, "onPath": edge.on_path, "location": location(edge.stmt) })
    });
    json!({
        "code": finding.code.name(),
        "message": finding.message,
        "location": locate(program, finding.place).and_then(|location| editor.location(program, location)),
        "witness": graph.witness.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "nodes": nodes.collect::<Vec<_>>(),
        "edges": edges.collect::<Vec<_>>(),
        "truncated": graph.truncated,
    })
}

impl Server {
    fn at_cursor(
        &self,
        params: &lsp::TextDocumentPositionParams,
        answer: impl FnOnce(&State, &Cursor) -> Option<Value>,
    ) -> Result<Option<Value>> {
        self.shared.read(|state| answer(state, &state.cursor(params)?))
    }

    pub async fn status(&self, params: DocumentParams) -> Result<Option<Status>> {
        let (sender, receiver) = tokio::sync::oneshot::channel();
        self.shared.read(|state| state.status_requests.push((params.text_document.uri, sender)))?;
        self.shared.edited.notify_one();
        Ok(receiver.await.unwrap_or_default())
    }

    pub async fn witness(&self, params: lsp::TextDocumentPositionParams) -> Result<Option<Value>> {
        self.at_cursor(&params, |_, cursor| {
            let (program, finding) = (cursor.project.program(), confirmed(cursor)?);
            let file = program.file(finding.place.stmt.file)?;
            let stem: String = file.path.file_stem()?.to_string_lossy().replace([':', '/', '\\'], "-");
            let facts: Vec<String> = finding.failures()[0].witness.iter().map(ToString::to_string).collect();
            let name = format!("{stem}-witness-{}.lp", line_of(program, finding.place)?);
            Some(json!({ "name": name, "text": explain::witness_file(program, finding)?, "facts": facts }))
        })
    }

    pub async fn graph(&self, params: lsp::TextDocumentPositionParams) -> Result<Option<Value>> {
        self.at_cursor(&params, |state, cursor| Some(graph(state, cursor, confirmed(cursor)?)))
    }

    pub async fn instances(&self, params: DocumentParams) -> Result<Option<Value>> {
        drop(self.scanning.lock().await);
        self.shared.read(|state| {
            let id = state.file_id(&params.text_document.uri)?;
            let all = state.workspace.instances(id);
            let uris: Vec<lsp::Url> = all.iter().filter_map(|path| state.editor.uri_for(path)).collect();
            let selected = state.workspace.progress(id).instance.and_then(|path| state.editor.uri_for(&path));
            Some(json!({ "instances": uris, "selected": selected }))
        })
    }

    pub async fn flatten(&self, params: DocumentParams) -> Result<Option<Value>> {
        let snapshot = self.shared.read(|state| {
            let id = state.file_id(&params.text_document.uri)?;
            Some(state.workspace.projects_of(id).next()?.program().clone())
        })?;
        let Some(program) = snapshot else { return Ok(None) };
        if !program.layout().has_layers() {
            return Err(refusal("This program has no layers. A layer begins with `%@ overrides`.".into()));
        }
        let text =
            self.off_thread(move || flatten(&program, Semantics::Refined).map(|flat| flat_text(&program, &flat)));
        Ok(Some(json!({ "name": "flat.lp", "text": text.await?.map_err(refusal)? })))
    }

    pub async fn did_open_notebook(&self, params: NotebookParams) {
        self.update(|state| state.open_notebook(params));
    }

    pub async fn did_change_notebook(&self, params: NotebookParams) {
        self.update(|state| state.change_notebook(params));
    }

    pub async fn did_close_notebook(&self, params: NotebookParams) {
        self.update(|state| state.close_notebook(&params));
    }

    pub async fn typing_ended(&self, _: DocumentParams) {
        self.shared.end_typing();
    }

    pub async fn cancel_progress(&self, params: lsp::WorkDoneProgressCancelParams) {
        if self.shared.state.lock().progress == Some(params.token) {
            self.update(|state| state.workspace.abandon());
        }
    }
}

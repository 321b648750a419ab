//! Python files and notebooks, as the editor has them. Each piece of ASP in one is a file with the URI of its cell.

use ropey::Rope;
use serde::Deserialize;
use tower_lsp::lsp_types as lsp;

use super::convert::{self, Document};
use super::state::State;
use crate::ide::host::Cell;
use crate::syntax::{FileId, Source, Span};

pub struct HostCell {
    pub document: Document,
    rope: Rope,
    pub pieces: Vec<FileId>,
}

pub struct Host {
    uri: lsp::Url,
    /// For a notebook, all its cells in order, each with whether it is code.
    order: Option<Vec<NotebookCell>>,
    pub cells: Vec<HostCell>,
}

#[derive(Clone, Deserialize)]
struct NotebookCell {
    kind: u8,
    document: lsp::Url,
}

/// The protocol's kind of a cell of code.
const CODE: u8 = 2;

#[derive(Deserialize)]
struct Notebook {
    uri: lsp::Url,
    #[serde(default)]
    cells: Vec<NotebookCell>,
}

#[derive(Deserialize)]
struct Splice {
    start: usize,
    #[serde(rename = "deleteCount")]
    deleted: usize,
    #[serde(default)]
    cells: Vec<NotebookCell>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Structure {
    array: Splice,
    #[serde(default)]
    did_open: Vec<lsp::TextDocumentItem>,
    #[serde(default)]
    did_close: Vec<lsp::TextDocumentIdentifier>,
}

#[derive(Deserialize)]
struct CellEdit {
    document: lsp::VersionedTextDocumentIdentifier,
    changes: Vec<lsp::TextDocumentContentChangeEvent>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct CellChanges {
    structure: Option<Structure>,
    data: Vec<NotebookCell>,
    text_content: Vec<CellEdit>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct NotebookChange {
    cells: CellChanges,
}

/// Those of `notebookDocument/didOpen`, `didChange` and `didClose`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct NotebookParams {
    notebook_document: Notebook,
    #[serde(default)]
    cell_text_documents: Vec<serde_json::Value>,
    #[serde(default)]
    change: NotebookChange,
}

impl HostCell {
    fn new(item: lsp::TextDocumentItem) -> Self {
        Self {
            document: Document { uri: item.uri, version: item.version },
            rope: Rope::from_str(&item.text),
            pieces: Vec::new(),
        }
    }

    fn change(&mut self, version: i32, changes: Vec<lsp::TextDocumentContentChangeEvent>) {
        self.document.version = version;
        for change in changes {
            let lines = Source::within(FileId::default(), self.rope.clone(), 0, "");
            let span = change.range.map_or(Span::new(0, self.rope.len_bytes()), |range| convert::span(&lines, range));
            let [start, end] = [span.start, span.end].map(|byte| self.rope.byte_to_char(byte as usize));
            self.rope.remove(start..end);
            self.rope.insert(start, &change.text);
        }
    }
}

impl State {
    pub fn host_cell(&self, uri: &lsp::Url) -> Option<&HostCell> {
        self.hosts.iter().flat_map(|host| &host.cells).find(|cell| cell.document.uri == *uri)
    }

    /// The file of the document or, in a host, its pieces in order.
    pub fn files_in(&self, uri: &lsp::Url) -> Vec<FileId> {
        self.host_cell(uri).map_or_else(|| Vec::from_iter(self.file_id(uri)), |cell| cell.pieces.clone())
    }

    /// The file of the document or, in a host, the piece at the position or else on its line.
    pub fn file_at(&self, uri: &lsp::Url, position: lsp::Position, takes_the_line: bool) -> Option<FileId> {
        let Some(cell) = self.host_cell(uri) else { return self.file_id(uri) };
        let range = |id: FileId| {
            let file = self.workspace.file(id)?;
            Some((id, convert::range(&file.source, file.embedding.as_ref()?.extent)))
        };
        let pieces = || cell.pieces.iter().copied().filter_map(range);
        let on_its_line = || {
            pieces().find(|(_, range)| takes_the_line && (range.start.line..=range.end.line).contains(&position.line))
        };
        pieces()
            .find(|(_, range)| range.start <= position && position <= range.end)
            .or_else(on_its_line)
            .map(|(id, _)| id)
    }

    fn take_host(&mut self, uri: &lsp::Url) -> Option<Host> {
        let mut host = self.hosts.swap_remove(self.hosts.iter().position(|host| host.uri == *uri)?);
        for id in host.cells.iter_mut().flat_map(|cell| cell.pieces.drain(..)) {
            self.editor.documents.remove(&id);
        }
        Some(host)
    }

    fn read_host(&mut self, mut host: Host) {
        let place = |(listed, number): (&NotebookCell, usize)| {
            let position = host.cells.iter().position(|cell| cell.document.uri == listed.document)?;
            (listed.kind == CODE).then_some((position, Some(number)))
        };
        let code: Vec<_> =
            host.order.as_ref().map_or(vec![(0, None)], |order| order.iter().zip(1..).filter_map(place).collect());
        let cells: Vec<Cell> = code
            .iter()
            .map(|(position, number)| Cell { number: *number, text: host.cells[*position].rope.to_string() })
            .collect();
        for (id, position) in self.workspace.set_host(&convert::path(&host.uri), &cells) {
            let cell = &mut host.cells[code[position].0];
            cell.pieces.push(id);
            self.editor.documents.insert(id, cell.document.clone());
        }
        let start = |id: &FileId| {
            self.workspace.file(*id).and_then(|file| file.embedding.as_ref()).map(|embedding| embedding.extent)
        };
        host.cells.iter_mut().for_each(|cell| cell.pieces.sort_by_key(start));
        self.hosts.push(host);
    }

    /// For when a setting or a file on disk has changed.
    pub fn read_hosts_again(&mut self) {
        for uri in self.hosts.iter().map(|host| host.uri.clone()).collect::<Vec<_>>() {
            self.take_host(&uri).into_iter().for_each(|host| self.read_host(host));
        }
    }

    pub fn open_python(&mut self, item: lsp::TextDocumentItem) {
        self.take_host(&item.uri);
        self.read_host(Host { uri: item.uri.clone(), order: None, cells: vec![HostCell::new(item)] });
    }

    pub fn change_python(&mut self, document: Document, changes: Vec<lsp::TextDocumentContentChangeEvent>) {
        let Some(mut host) = self.take_host(&document.uri) else { return };
        host.cells[0].change(document.version, changes);
        self.read_host(host);
    }

    pub fn close_host(&mut self, uri: &lsp::Url) {
        if self.take_host(uri).is_some() {
            self.workspace.set_host(&convert::path(uri), &[]);
        }
    }

    pub fn open_notebook(&mut self, NotebookParams { notebook_document, cell_text_documents, .. }: NotebookParams) {
        self.take_host(&notebook_document.uri);
        let cells = cell_text_documents.into_iter().flat_map(serde_json::from_value).map(HostCell::new).collect();
        self.read_host(Host { uri: notebook_document.uri, order: Some(notebook_document.cells), cells });
    }

    pub fn change_notebook(&mut self, NotebookParams { notebook_document, change, .. }: NotebookParams) {
        let Some(mut host) = self.take_host(&notebook_document.uri) else { return };
        let (CellChanges { structure, data, text_content }, order) = (change.cells, host.order.get_or_insert_default());
        if let Some(Structure { array, did_open, did_close }) = structure {
            let start = array.start.min(order.len());
            order.splice(start..start.saturating_add(array.deleted).min(order.len()), array.cells);
            let is_replaced = |uri: &lsp::Url| {
                did_close.iter().any(|closed| closed.uri == *uri) || did_open.iter().any(|opened| opened.uri == *uri)
            };
            host.cells.retain(|cell| !is_replaced(&cell.document.uri));
            host.cells.extend(did_open.into_iter().map(HostCell::new));
        }
        for new in data {
            order.iter_mut().filter(|cell| cell.document == new.document).for_each(|cell| cell.kind = new.kind);
        }
        for CellEdit { document, changes } in text_content {
            if let Some(cell) = host.cells.iter_mut().find(|cell| cell.document.uri == document.uri) {
                cell.change(document.version, changes);
            }
        }
        self.read_host(host);
    }

    pub fn close_notebook(&mut self, params: &NotebookParams) {
        self.close_host(&params.notebook_document.uri);
    }
}

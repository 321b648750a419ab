//! The protocol's standard methods.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::{Client, LanguageServer, lsp_types as lsp};

use super::abilities::Abilities;
use super::convert::{self, Document, Editor};
use super::formatting::Extent;
use super::lifecycle::{self, APPLY, CANCEL, MORE_FIXES, REANALYSE, SELECT_INSTANCE};
use super::settings::our_section;
use super::state::{Shared, State};
use super::transport::Outbox;
use super::{background, navigation, publish};
use crate::analysis::search::words::some_of;
use crate::ide::navigate::{self, Symbol};
use crate::ide::{Picks, files_with_name, find_includers, workspace_symbols};
use crate::program::{File, Program};
use crate::syntax::{FileId, STACK_SIZE};

/// The protocol's code for a request that is well-formed and cannot be granted.
const REQUEST_FAILED: i64 = -32803;
/// The most locations in one answer.
const MOST_LOCATIONS: usize = 10_000;
/// The most files that one message names.
const MOST_NAMES: usize = 5;

pub struct Server {
    pub(super) client: Client,
    pub(super) shared: Arc<Shared>,
    /// Held while the workspace's folders are searched for `#include`s and instances.
    pub(super) scanning: Arc<tokio::sync::Mutex<()>>,
}

pub(super) fn refusal(message: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}

/// A symbol, with all that is needed to search for it without the lock.
struct SymbolLookup {
    symbol: Symbol,
    programs: Vec<Program>,
    editor: Editor,
}

impl SymbolLookup {
    fn locations(&self, find: impl Fn(&Program) -> Vec<crate::ide::Location>) -> Vec<lsp::Location> {
        let mut seen = rustc_hash::FxHashSet::default();
        let found =
            self.programs.iter().flat_map(|program| find(program).into_iter().map(move |location| (program, location)));
        found
            .filter(|(_, location)| seen.insert(*location))
            .take(MOST_LOCATIONS)
            .filter_map(|(program, location)| self.editor.location(program, location))
            .collect()
    }

    /// Says which other files have the symbol's name, if any have: a rename may break what it leaves.
    fn warning_of_the_rest(&self, roots: &[PathBuf]) -> Option<String> {
        let name = self.symbol.shared_name()?;
        let left = files_with_name(&name, &self.programs, roots);
        if left.is_empty() {
            return None;
        }
        let files = some_of(left, MOST_NAMES);
        Some(format!("`{name}` was not renamed in {files}, which aspguard does not take to be in this program."))
    }
}

impl Server {
    pub fn start(client: Client, shared: Arc<Shared>, outbox: Outbox) -> Self {
        for work in [background::solve_for_ever, background::watch_disk] {
            let handle = shared.clone();
            if let Err(error) = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || work(&handle)) {
                tracing::error!("cannot start the analysis: {error}");
            }
        }
        tokio::spawn(publish::publish_for_ever(shared.clone(), client.clone(), outbox));
        Self { client, shared, scanning: Arc::default() }
    }

    /// For notifications, which have no way to report a failure but the log.
    pub(super) fn update(&self, change: impl FnOnce(&mut State)) {
        self.shared.write(change).unwrap_or_else(|_| tracing::error!("the analysis has started afresh after a bug"));
    }

    /// Runs slow work where it holds up nothing else.
    pub(super) async fn off_thread<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        tokio::task::spawn_blocking(work).await.map_err(|_| Error::internal_error())
    }

    /// Answers from a snapshot of a whole document.
    async fn on_document<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        answer: impl FnOnce(&Editor, &Program, &File) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let snapshot = self.shared.read(|state| {
            let id = state.file_id(uri)?;
            Some((
                state.editor.clone(),
                state.workspace.projects_of(id).next()?.program().written().clone(),
                state.workspace.file(id)?.clone(),
            ))
        })?;
        self.off_thread(move || snapshot.map(|(editor, program, file)| answer(&editor, &program, &file))).await
    }

    async fn semantic_tokens(&self, uri: &lsp::Url, range: Option<lsp::Range>) -> Result<Option<lsp::SemanticTokens>> {
        let snapshot = self.shared.read(|state| {
            let (files, workspace) = (state.files_in(uri), &state.workspace);
            let own = |id: &FileId| {
                Some((workspace.projects_of(*id).next()?.program().written().clone(), workspace.file(*id)?.clone()))
            };
            (!files.is_empty() || state.host_cell(uri).is_some())
                .then(|| files.iter().filter_map(own).collect::<Vec<_>>())
        })?;
        self.off_thread(move || snapshot.map(|files| navigation::semantic_tokens(&files, range))).await
    }

    async fn search<T: Send + 'static>(
        &self,
        at: &lsp::TextDocumentPositionParams,
        answer: impl FnOnce(SymbolLookup) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let snapshot = self.shared.read(|state| {
            let cursor = state.cursor_in_asp(at)?;
            let (symbol, _) = navigate::symbol_at(cursor.project.program(), cursor.file, cursor.offset)?;
            Some((symbol, state.workspace.moment(cursor.file), state.editor.clone()))
        })?;
        let Some((symbol, moment, editor)) = snapshot else { return Ok(None) };
        // The scan says which files are related. Their texts are those of the moment, whatever is typed meanwhile.
        drop(self.scanning.lock().await);
        let programs = self.shared.read(|state| state.workspace.related_programs(moment, &symbol))?;
        self.off_thread(move || Some(answer(SymbolLookup { symbol, programs, editor }))).await
    }

    async fn scan(&self) {
        let _scanning = self.scanning.lock().await;
        let roots = self.shared.read(|state| state.workspace.roots().to_vec()).unwrap_or_default();
        if let Ok(includers) = self.off_thread(move || find_includers(&roots)).await
            && self.shared.read(|state| *state.workspace.includers() != includers).unwrap_or(false)
        {
            self.update(|state| state.workspace.set_includers(includers));
        }
        self.look_around().await;
    }

    async fn look_around(&self) {
        let shared = self.shared.clone();
        self.off_thread(move || background::look_around(&shared)).await.unwrap_or_default();
    }

    pub(super) fn abilities(&self) -> Abilities {
        self.shared.read(|state| state.editor.abilities).unwrap_or_default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let folders = params.workspace_folders.map(|folders| folders.into_iter().map(|folder| folder.uri).collect());
        let roots: Vec<lsp::Url> = folders.unwrap_or_else(|| params.root_uri.into_iter().collect());
        self.update(|state| {
            state.editor.abilities = Abilities::new(&params.capabilities);
            state.workspace.set_picks(Picks::load());
            roots.iter().flat_map(lsp::Url::to_file_path).for_each(|root| state.editor.learn_folder(&root));
            state.workspace.set_roots(roots.iter().map(convert::path).collect());
        });
        self.apply_settings(params.initialization_options.as_ref().and_then(our_section).unwrap_or(&Value::Null));
        let server_info =
            Some(lsp::ServerInfo { name: "aspguard".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        Ok(lsp::InitializeResult { capabilities: lifecycle::capabilities(self.abilities()), server_info })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        let abilities = self.abilities();
        if abilities.progress {
            tokio::spawn(background::show_progress(self.shared.clone(), self.client.clone()));
        }
        if abilities.watches_files {
            tokio::spawn(background::have_the_editor_watch(self.shared.clone(), self.client.clone()));
        }
        futures::join!(self.scan(), self.pull_settings());
    }

    async fn shutdown(&self) -> Result<()> {
        self.shared.write(|state| state.workspace.abandon())
    }

    async fn did_open(&self, params: lsp::DidOpenTextDocumentParams) {
        if params.text_document.language_id == "python" || params.text_document.uri.path().ends_with(".py") {
            return self.update(|state| state.open_python(params.text_document));
        }
        let lsp::TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.update(|state| state.open(Document { uri, version }, &text));
        let _scanning = self.scanning.lock().await;
        self.look_around().await;
    }

    async fn did_change(&self, params: lsp::DidChangeTextDocumentParams) {
        let lsp::VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.update(|state| match state.host_cell(&uri) {
            Some(_) => state.change_python(Document { uri, version }, params.content_changes),
            None => state.change(Document { uri, version }, params.content_changes),
        });
    }

    async fn did_close(&self, params: lsp::DidCloseTextDocumentParams) {
        self.update(|state| {
            state.close_host(&params.text_document.uri);
            state.close(&params.text_document.uri);
        });
    }

    async fn did_save(&self, _: lsp::DidSaveTextDocumentParams) {
        self.update(|state| {
            state.workspace.end_typing();
            state.workspace.refresh();
        });
        self.scan().await;
    }

    async fn did_change_watched_files(&self, _: lsp::DidChangeWatchedFilesParams) {
        self.update(|state| {
            state.workspace.refresh();
            state.read_hosts_again();
        });
        self.scan().await;
    }

    async fn did_change_workspace_folders(&self, params: lsp::DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[lsp::WorkspaceFolder]| {
            folders.iter().map(|folder| convert::path(&folder.uri)).collect::<Vec<_>>()
        };
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.update(|state| {
            for folder in params.event.added.iter().flat_map(|folder| folder.uri.to_file_path()) {
                state.editor.learn_folder(&folder);
            }
            let kept = state.workspace.roots().iter().filter(|root| !removed.contains(root)).cloned();
            state.workspace.set_roots(kept.chain(added).collect());
            state.workspace.refresh();
        });
        self.scan().await;
    }

    async fn did_change_configuration(&self, params: lsp::DidChangeConfigurationParams) {
        match our_section(&params.settings) {
            Some(section) => self.apply_settings(section),
            None => self.pull_settings().await,
        }
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        match params.command.as_str() {
            CANCEL => self.shared.write(|state| state.workspace.abandon())?,
            REANALYSE => self.shared.write(|state| state.workspace.restart())?,
            MORE_FIXES => {
                let place = serde_json::from_value(params.arguments.into());
                let (uri, range) = place.map_err(|_| Error::invalid_params("expected a document's URI and a range"))?;
                self.pick_a_fix(uri, range).await?;
            }
            APPLY => {
                let edit = serde_json::from_value(params.arguments.into());
                let (edit,) = edit.map_err(|_| Error::invalid_params("expected a workspace edit"))?;
                self.client.apply_edit(edit).await?;
            }
            SELECT_INSTANCE => {
                let uri = |index: usize| {
                    serde_json::from_value::<Option<lsp::Url>>(params.arguments.get(index).cloned().unwrap_or_default())
                };
                let (Ok(Some(document)), Ok(instance)) = (uri(0), uri(1)) else {
                    return Err(Error::invalid_params("expected a document's URI, and an instance's URI or null"));
                };
                let pick = |state: &mut State| {
                    state.workspace.pick_instance(
                        state.file_id(&document).ok_or("The document is not open.")?,
                        instance.as_ref().map(convert::path),
                    )
                };
                self.shared.write(pick)?.map_err(refusal)?;
            }
            other => return Err(Error::invalid_params(format!("there is no command {other}"))),
        }
        Ok(None)
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        self.hover_text(&params.text_document_position_params).await
    }

    async fn code_action(&self, params: lsp::CodeActionParams) -> Result<Option<lsp::CodeActionResponse>> {
        self.code_actions(params).await
    }

    async fn inlay_hint(&self, params: lsp::InlayHintParams) -> Result<Option<Vec<lsp::InlayHint>>> {
        self.shared.read(|state| {
            let files = state.files_in(&params.text_document.uri);
            // Neovim keeps the old hints on a null.
            let is_open = !files.is_empty() || state.host_cell(&params.text_document.uri).is_some();
            let hints = files
                .into_iter()
                .filter(|_| state.verdict_hints)
                .flat_map(|id| navigation::inlay_hints(&state.workspace, id, params.range));
            is_open.then(|| hints.collect())
        })
    }

    async fn completion(&self, params: lsp::CompletionParams) -> Result<Option<lsp::CompletionResponse>> {
        self.shared.read(|state| {
            let cursor = state.cursor_in_asp(&params.text_document_position)?;
            navigation::completions(&state.editor, cursor.project.program().written(), cursor.file, cursor.offset)
        })
    }

    async fn signature_help(&self, params: lsp::SignatureHelpParams) -> Result<Option<lsp::SignatureHelp>> {
        self.shared.read(|state| {
            let cursor = state.cursor_in_asp(&params.text_document_position_params)?;
            navigation::signature_help(&state.editor, cursor.project.program().written(), cursor.file, cursor.offset)
        })
    }

    async fn goto_definition(&self, params: lsp::GotoDefinitionParams) -> Result<Option<lsp::GotoDefinitionResponse>> {
        self.search(&params.text_document_position_params, |search| {
            search.locations(|program| search.symbol.definitions(program)).into()
        })
        .await
    }

    async fn references(&self, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
        let wanted =
            move |(location, defines): (_, bool)| (params.context.include_declaration || !defines).then_some(location);
        self.search(&params.text_document_position, move |search| {
            search
                .locations(|program| search.symbol.occurrences(program, None).into_iter().filter_map(wanted).collect())
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: lsp::DocumentHighlightParams,
    ) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
        let lsp::TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.on_document(&text_document.uri, move |_, program, file| {
            let symbol = navigate::symbol_at(program, file.id, convert::offset(&file.source, position));
            let all = symbol
                .into_iter()
                .flat_map(|(symbol, _)| symbol.occurrences(program, Some(file.id)))
                .take(MOST_LOCATIONS);
            let kind = |defines| {
                Some(if defines { lsp::DocumentHighlightKind::WRITE } else { lsp::DocumentHighlightKind::READ })
            };
            all.map(|(location, defines)| lsp::DocumentHighlight {
                range: convert::range(&file.source, location.span),
                kind: kind(defines),
            })
            .collect()
        })
        .await
    }

    async fn prepare_rename(
        &self,
        params: lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResponse>> {
        self.shared.read(|state| {
            let cursor = state.cursor_in_asp(&params)?;
            let (symbol, span) = navigate::symbol_at(cursor.project.program(), cursor.file, cursor.offset)?;
            let range = convert::range(&state.workspace.file(cursor.file)?.source, span);
            (!matches!(symbol, Symbol::File(_))).then_some(lsp::PrepareRenameResponse::Range(range))
        })
    }

    async fn rename(&self, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let roots = self.shared.read(|state| state.workspace.roots().to_vec())?;
        let rename = move |search: SymbolLookup| {
            let edits = navigate::rename(&search.programs, &search.symbol, &params.new_name)?;
            let programs: Vec<&Program> = search.programs.iter().collect();
            Ok((search.editor.workspace_edit(&programs, &edits), search.warning_of_the_rest(&roots)))
        };
        let Some(outcome) = self.search(&params.text_document_position, rename).await? else { return Ok(None) };
        let (edit, warning) = outcome.map_err(refusal)?;
        if let Some(warning) = warning {
            self.client.show_message(lsp::MessageType::WARNING, warning).await;
        }
        Ok(edit)
    }

    async fn document_symbol(&self, params: lsp::DocumentSymbolParams) -> Result<Option<lsp::DocumentSymbolResponse>> {
        self.on_document(&params.text_document.uri, |editor, _, file| navigation::document_symbols(editor, file)).await
    }

    async fn symbol(&self, params: lsp::WorkspaceSymbolParams) -> Result<Option<Vec<lsp::SymbolInformation>>> {
        let (files, editor, roots) = self
            .shared
            .read(|state| (state.workspace.files().clone(), state.editor.clone(), state.workspace.roots().to_vec()))?;
        self.off_thread(move || {
            let open = editor.documents.keys().filter_map(|id| Some(files.get(*id)?.path.to_path_buf())).collect();
            let found = workspace_symbols(files, open, &roots, &params.query);
            Some(found.into_iter().filter_map(|(file, item)| navigation::flat_symbol(&editor, &file, item)).collect())
        })
        .await
    }

    async fn formatting(&self, params: lsp::DocumentFormattingParams) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.format(&params.text_document.uri, Extent::Document).await
    }

    async fn range_formatting(&self, params: lsp::DocumentRangeFormattingParams) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.format(&params.text_document.uri, Extent::Range(params.range)).await
    }

    async fn on_type_formatting(
        &self,
        params: lsp::DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        let at = params.text_document_position;
        self.format(&at.text_document.uri, Extent::StatementBefore(at.position)).await
    }

    async fn folding_range(&self, params: lsp::FoldingRangeParams) -> Result<Option<Vec<lsp::FoldingRange>>> {
        self.on_document(&params.text_document.uri, |_, _, file| navigation::folding_ranges(&file.source)).await
    }

    async fn semantic_tokens_full(
        &self,
        params: lsp::SemanticTokensParams,
    ) -> Result<Option<lsp::SemanticTokensResult>> {
        Ok(self.semantic_tokens(&params.text_document.uri, None).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: lsp::SemanticTokensRangeParams,
    ) -> Result<Option<lsp::SemanticTokensRangeResult>> {
        Ok(self.semantic_tokens(&params.text_document.uri, Some(params.range)).await?.map(Into::into))
    }
}

//! What the editor says that it can do.

use serde_json::Value;
use tower_lsp::lsp_types as lsp;

/// The optional capabilities that the client has.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub markdown: bool,
    pub snippets: bool,
    pub versioned_edits: bool,
    pub action_literals: bool,
    pub label_offsets: bool,
    pub prepares_rename: bool,
    pub nested_symbols: bool,
    pub progress: bool,
    pub hint_refresh: bool,
    pub watches_files: bool,
    pub configuration: bool,
    /// It wants `aspguard/status`.
    pub status: bool,
}

impl Abilities {
    pub fn new(capabilities: &lsp::ClientCapabilities) -> Self {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |pointer: &str| {
            all.pointer(pointer).is_some_and(|value| !matches!(value, Value::Null | Value::Bool(false)))
        };
        let formats = all.pointer("/textDocument/hover/contentFormat").and_then(Value::as_array);
        Self {
            markdown: formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown")),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            configuration: has("/workspace/configuration"),
            status: has("/experimental/aspguardStatus"),
        }
    }
}

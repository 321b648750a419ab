//! What the editor and the server tell each other about themselves.
use tower_lsp::lsp_types as lsp;

use super::abilities::Abilities;
use super::navigation::legend;
use crate::program::{CONFIG_NAME, EXTENSIONS};

pub const SELECT_INSTANCE: &str = "aspguard.server.selectInstance";
pub const MORE_FIXES: &str = "aspguard.server.moreFixes";
pub const APPLY: &str = "aspguard.server.apply";
pub const CANCEL: &str = "aspguard.server.cancel";
pub const REANALYSE: &str = "aspguard.server.reanalyse";

pub fn watchers() -> lsp::Registration {
    let patterns = EXTENSIONS.iter().map(|extension| format!("**/*.{extension}")).chain([format!("**/{CONFIG_NAME}")]);
    let watchers =
        patterns.map(|pattern| lsp::FileSystemWatcher { glob_pattern: pattern.into(), kind: None }).collect();
    lsp::Registration {
        id: "aspguard/files".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: serde_json::to_value(lsp::DidChangeWatchedFilesRegistrationOptions { watchers }).ok(),
    }
}

pub fn capabilities(abilities: Abilities) -> lsp::ServerCapabilities {
    let strings = |all: &[&str]| all.iter().map(|text| (*text).to_owned()).collect::<Vec<_>>();
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let tokens = lsp::SemanticTokensOptions {
        legend: legend(),
        range: Some(true),
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = lsp::WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(lsp::OneOf::Left(true)),
    };
    let rename = lsp::RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    lsp::ServerCapabilities {
        position_encoding: Some(lsp::PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_action_provider: Some(true.into()),
        definition_provider: Some(lsp::OneOf::Left(true)),
        references_provider: Some(lsp::OneOf::Left(true)),
        document_highlight_provider: Some(lsp::OneOf::Left(true)),
        document_symbol_provider: Some(lsp::OneOf::Left(true)),
        workspace_symbol_provider: Some(lsp::OneOf::Left(true)),
        inlay_hint_provider: Some(lsp::OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        rename_provider: Some(if abilities.prepares_rename {
            lsp::OneOf::Right(rename)
        } else {
            lsp::OneOf::Left(true)
        }),
        document_formatting_provider: Some(lsp::OneOf::Left(true)),
        document_range_formatting_provider: Some(lsp::OneOf::Left(true)),
        document_on_type_formatting_provider: Some(lsp::DocumentOnTypeFormattingOptions {
            first_trigger_character: ".".into(),
            more_trigger_character: None,
        }),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: Some(strings(&["#", "@", "\""])),
            ..Default::default()
        }),
        signature_help_provider: Some(lsp::SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(tokens.into()),
        execute_command_provider: Some(lsp::ExecuteCommandOptions {
            commands: strings(&[SELECT_INSTANCE, MORE_FIXES, APPLY, CANCEL, REANALYSE]),
            ..Default::default()
        }),
        workspace: Some(lsp::WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..Default::default()
    }
}

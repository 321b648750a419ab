//! The answers of `ide::navigate`, in the protocol's types.

use tower_lsp::lsp_types as lsp;

use super::convert::{self, Editor};
use crate::ide::navigate::{self, Completion, CompletionKind, Item, ItemKind, Meaning, Nature};
use crate::ide::{VerdictLabel, Workspace, verdict_labels};
use crate::program::{File, Program};
use crate::syntax::{FileId, Source, Span};

const TYPES: [lsp::SemanticTokenType; 4] = [
    lsp::SemanticTokenType::FUNCTION,
    lsp::SemanticTokenType::VARIABLE,
    lsp::SemanticTokenType::MACRO,
    lsp::SemanticTokenType::ENUM_MEMBER,
];
const MODIFIERS: [&str; 4] = ["definition", "input", "guessed", "readonly"];

pub fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TYPES.into(),
        token_modifiers: MODIFIERS.map(lsp::SemanticTokenModifier::new).into(),
    }
}

pub fn inlay_hints(workspace: &Workspace, id: FileId, range: lsp::Range) -> Vec<lsp::InlayHint> {
    let Some(source) = workspace.file(id).map(|file| &file.source) else { return Vec::new() };
    let hint = |label: VerdictLabel| lsp::InlayHint {
        position: convert::position(source, label.offset),
        label: label.label.into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    verdict_labels(workspace.projects_of(id), id, convert::span(source, range)).into_iter().map(hint).collect()
}

/// `files` are those of one document, in order.
pub fn semantic_tokens(files: &[(Program, File)], range: Option<lsp::Range>) -> lsp::SemanticTokens {
    let mut previous = lsp::Position::default();
    let token = |(file, highlight): (&File, navigate::Highlight)| {
        let (token_type, modifiers) = match highlight.meaning {
            Meaning::Predicate(Nature::Derived) => (0, 0),
            Meaning::Predicate(Nature::Input) => (0, 0b10),
            Meaning::Predicate(Nature::Guessed) => (0, 0b100),
            Meaning::Predicate(Nature::Table) => (0, 0b1000),
            Meaning::Variable => (1, 0),
            Meaning::NamedValue => (2, 0),
            Meaning::Constant => (3, 0),
        };
        let at = convert::position(&file.source, highlight.span.start as usize);
        let before = std::mem::replace(&mut previous, at);
        lsp::SemanticToken {
            delta_line: at.line - before.line,
            delta_start: at.character - if at.line == before.line { before.character } else { 0 },
            // Names are ASCII.
            length: highlight.span.end - highlight.span.start,
            token_type,
            token_modifiers_bitset: modifiers | u32::from(highlight.defines),
        }
    };
    let mut all = Vec::new();
    for (program, file) in files {
        let span =
            range.map_or(Span::new(0, file.source.rope().len_bytes()), |range| convert::span(&file.source, range));
        all.extend(navigate::highlights(program, file.id, span).into_iter().map(|highlight| (file, highlight)));
    }
    // A string that is added to two parts is two pieces.
    all.sort_by_key(|(_, highlight)| highlight.span);
    all.dedup_by_key(|(_, highlight)| highlight.span);
    lsp::SemanticTokens { result_id: None, data: all.into_iter().map(token).collect() }
}

fn symbol_kind(kind: ItemKind) -> lsp::SymbolKind {
    match kind {
        ItemKind::Predicate => lsp::SymbolKind::FUNCTION,
        ItemKind::Constant => lsp::SymbolKind::CONSTANT,
        ItemKind::Part => lsp::SymbolKind::MODULE,
        ItemKind::Constraint => lsp::SymbolKind::BOOLEAN,
        ItemKind::Rule => lsp::SymbolKind::METHOD,
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its deprecated field")]
pub fn flat_symbol(editor: &Editor, file: &File, item: Item) -> Option<lsp::SymbolInformation> {
    let location = editor.location_in(file, item.name_span)?;
    Some(lsp::SymbolInformation {
        name: item.name,
        kind: symbol_kind(item.kind),
        tags: None,
        deprecated: None,
        location,
        container_name: None,
    })
}

#[expect(deprecated, reason = "the struct cannot be built without its deprecated field")]
pub fn document_symbols(editor: &Editor, file: &File) -> lsp::DocumentSymbolResponse {
    let items = navigate::outline(&file.source).into_iter();
    if !editor.abilities.nested_symbols {
        return items.filter_map(|item| flat_symbol(editor, file, item)).collect::<Vec<_>>().into();
    }
    let symbol = |item: Item| lsp::DocumentSymbol {
        kind: symbol_kind(item.kind),
        range: convert::range(&file.source, item.span),
        selection_range: convert::range(&file.source, item.name_span),
        name: item.name,
        detail: None,
        tags: None,
        deprecated: None,
        children: None,
    };
    items.map(symbol).collect::<Vec<_>>().into()
}

pub fn folding_ranges(source: &Source) -> Vec<lsp::FoldingRange> {
    let range = |fold: navigate::Fold| lsp::FoldingRange {
        start_line: fold.lines.0 as u32,
        end_line: fold.lines.1 as u32,
        kind: fold.is_comment.then_some(lsp::FoldingRangeKind::Comment),
        ..Default::default()
    };
    navigate::folds(source).into_iter().map(range).collect()
}

pub fn completions(editor: &Editor, program: &Program, file: FileId, offset: usize) -> Option<lsp::CompletionResponse> {
    let mut found = navigate::completions(program, file, offset)?;
    found.items.retain(|item| editor.abilities.snippets || item.kind != CompletionKind::Form);
    let range = convert::range(&program.file(file)?.source, found.span);
    let item = |(rank, completion): (usize, Completion)| {
        let is_snippet = editor.abilities.snippets && completion.snippet.is_some();
        let text = completion.snippet.filter(|_| is_snippet).unwrap_or(completion.text);
        lsp::CompletionItem {
            kind: Some(match completion.kind {
                CompletionKind::Predicate => lsp::CompletionItemKind::FUNCTION,
                CompletionKind::Variable => lsp::CompletionItemKind::VARIABLE,
                CompletionKind::Constant => lsp::CompletionItemKind::CONSTANT,
                CompletionKind::Keyword => lsp::CompletionItemKind::KEYWORD,
                CompletionKind::Form => lsp::CompletionItemKind::SNIPPET,
                CompletionKind::File => lsp::CompletionItemKind::FILE,
            }),
            label: completion.label,
            detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
            documentation: completion.documentation.map(lsp::Documentation::String),
            sort_text: Some(format!("{rank:03}")),
            insert_text_format: is_snippet.then_some(lsp::InsertTextFormat::SNIPPET),
            text_edit: Some(lsp::TextEdit::new(range, text).into()),
            ..Default::default()
        }
    };
    Some(
        lsp::CompletionList {
            is_incomplete: found.is_cut,
            items: found.items.into_iter().enumerate().map(item).collect(),
        }
        .into(),
    )
}

pub fn signature_help(editor: &Editor, program: &Program, file: FileId, offset: usize) -> Option<lsp::SignatureHelp> {
    let (signatures, argument) = navigate::signatures(program, file, offset)?;
    let information = |signature: navigate::Signature| {
        let mut at = signature.name.len() as u32;
        let parameter = |name: &String| {
            let start = at + 1;
            at = start + name.len() as u32;
            let label = match editor.abilities.label_offsets {
                true => lsp::ParameterLabel::LabelOffsets([start, at]),
                false => lsp::ParameterLabel::Simple(name.clone()),
            };
            lsp::ParameterInformation { label, documentation: None }
        };
        lsp::SignatureInformation {
            label: format!("{}({})", signature.name, signature.arguments.join(",")),
            documentation: Some(lsp::Documentation::String(signature.documentation)),
            parameters: Some(signature.arguments.iter().map(parameter).collect()),
            active_parameter: None,
        }
    };
    Some(lsp::SignatureHelp {
        signatures: signatures.into_iter().map(information).collect(),
        active_signature: Some(0),
        active_parameter: Some(argument as u32),
    })
}

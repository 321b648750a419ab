//! A finding as the protocol's diagnostic.
//!
//! Each edit sends all of a file's diagnostics. So they are written straight from their findings, without the copies that
//! the protocol's own types would take.

use std::borrow::Cow;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};
use tower_lsp::lsp_types as lsp;

use super::convert::{self, Editor};
use crate::analysis::finding::{Code, Finding, Severity, Status};
use crate::ide::{locate, manual};
use crate::program::Program;
use crate::syntax::{GroundAtom, Place};

const MOST_WITNESS_FACTS: usize = 100;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic<'a> {
    range: lsp::Range,
    severity: lsp::DiagnosticSeverity,
    code: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_description: Option<&'static lsp::CodeDescription>,
    source: &'static str,
    message: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related_information: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<[lsp::DiagnosticTag; 1]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<Data<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    location: Location<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Location<'a> {
    uri: Cow<'a, lsp::Url>,
    range: lsp::Range,
}

#[derive(Serialize)]
struct Data<'a> {
    status: Status,
    witness: Option<Vec<Fact<'a>>>,
}

struct Fact<'a>(&'a GroundAtom);

impl Serialize for Fact<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self.0)
    }
}

/// Where the manual's entry for a code can be opened.
fn description(code: Code) -> Option<&'static lsp::CodeDescription> {
    static ALL: LazyLock<FxHashMap<Code, lsp::CodeDescription>> = LazyLock::new(|| {
        let described =
            |(code, path)| Some((code, lsp::CodeDescription { href: lsp::Url::from_file_path(path).ok()? }));
        manual::write_entries().unwrap_or_default().into_iter().filter_map(described).collect()
    });
    ALL.get(&code)
}

fn level(severity: Severity) -> lsp::DiagnosticSeverity {
    match severity {
        Severity::Error => lsp::DiagnosticSeverity::ERROR,
        Severity::Warning => lsp::DiagnosticSeverity::WARNING,
        Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
        Severity::Hint => lsp::DiagnosticSeverity::HINT,
    }
}

fn location<'a>(editor: &'a Editor, program: &Program, place: Place) -> Option<Location<'a>> {
    let file = program.file(place.stmt.file)?;
    let uri = match editor.documents.get(&file.id) {
        Some(document) => Cow::Borrowed(&document.uri),
        None => Cow::Owned(editor.uri_for(&file.path)?),
    };
    Some(Location { uri, range: convert::range(&file.source, file.source.resolve(place)?) })
}

fn data(finding: &Finding) -> Option<Data<'_>> {
    let witness = finding.failures().first().map(|failure| &failure.witness);
    let witness = witness.map(|facts| facts.iter().take(MOST_WITNESS_FACTS).map(Fact).collect());
    Some(Data { status: finding.status()?, witness })
}

impl<'a> Diagnostic<'a> {
    pub fn new(editor: &'a Editor, program: &Program, finding: &'a Finding) -> Option<Self> {
        let related = |(place, message): &'a (Place, String)| {
            Some(Related { location: location(editor, program, *place)?, message })
        };
        let is_unnecessary = matches!(finding.code, Code::NeverApplies | Code::UnusedAllow);
        Some(Self {
            range: convert::range(&program.file(finding.place.stmt.file)?.source, locate(program, finding.place)?.span),
            severity: level(finding.severity),
            code: finding.code.name(),
            code_description: description(finding.code),
            source: "aspguard",
            message: &finding.message,
            related_information: finding.related.iter().filter_map(related).collect(),
            tags: is_unnecessary.then_some([lsp::DiagnosticTag::UNNECESSARY]),
            data: data(finding),
        })
    }

    /// An error that stands on no statement.
    pub fn notice(at: lsp::Position, code: &'a str, message: &'a str) -> Self {
        Self {
            range: lsp::Range::new(at, lsp::Position::new(at.line, at.character + 1)),
            severity: level(Severity::Error),
            code,
            code_description: None,
            source: "aspguard",
            message,
            related_information: Vec::new(),
            tags: None,
            data: None,
        }
    }

    pub fn lower_to_a_hint(&mut self) {
        self.severity = level(Severity::Hint);
    }

    pub fn to_json(&self) -> Option<Box<RawValue>> {
        to_raw_value(self).ok()
    }

    /// For an answer that quotes it.
    pub fn to_protocol(&self) -> Option<lsp::Diagnostic> {
        serde_json::to_value(self).and_then(serde_json::from_value).ok()
    }
}

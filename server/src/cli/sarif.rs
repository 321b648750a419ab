//! Findings as SARIF 2.1.0, which code hosts show on a pull request.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::json::{Edit, Finding};
use super::paths::Place;
use crate::analysis::finding::{Code, Severity};
use crate::ide::manual;

const IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information | Severity::Hint => "note",
    }
}

fn artifact(file: &str) -> Value {
    let path = utf8_percent_encode(&file.replace(std::path::MAIN_SEPARATOR, "/"), IN_PATHS).to_string();
    json!({ "uri": if std::path::Path::new(file).is_absolute() { format!("file:///{}", path.trim_start_matches('/')) } else { path } })
}

fn region(Place { range, .. }: &Place) -> Value {
    json!({ "startLine": range.start.line, "startColumn": range.start.column, "endLine": range.end.line, "endColumn": range.end.column })
}

fn physical(place: &Place) -> Value {
    json!({ "artifactLocation": artifact(&place.file), "region": region(place) })
}

/// In any text of SARIF, single braces make placeholders.
fn with_double_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

/// In a message, brackets make links.
fn text(message: &str) -> Value {
    json!({ "text": with_double_braces(message).replace('[', "\\[").replace(']', "\\]") })
}

/// `occurrence` tells it from the file's other findings of its code on an equal statement.
fn result(finding: &Finding, occurrence: usize) -> Value {
    let change = |edits: &[Edit]| {
        let replacements = edits
            .iter()
            .map(|edit| json!({ "deletedRegion": region(&edit.place), "insertedContent": { "text": edit.text } }));
        json!({ "artifactLocation": artifact(&edits[0].place.file), "replacements": replacements.collect::<Vec<_>>() })
    };
    let related =
        finding.related.iter().enumerate().map(
            |(id, own)| json!({ "id": id, "physicalLocation": physical(&own.place), "message": text(&own.message) }),
        );
    let fixes = finding.fixes.iter().map(|fix| {
        json!({ "description": text(&fix.title), "artifactChanges": fix.edits.chunk_by(|a, b| a.place.file == b.place.file).map(change).collect::<Vec<_>>() })
    });
    json!({
        "ruleId": finding.code,
        "level": level(finding.severity),
        "message": text(&finding.message),
        "locations": [{ "physicalLocation": physical(&finding.place) }],
        "partialFingerprints": { "primaryLocationLineHash": format!("{}:{occurrence}", finding.digest) },
        "relatedLocations": related.collect::<Vec<_>>(),
        "fixes": fixes.collect::<Vec<_>>(),
        "properties": { "status": finding.status, "witness": finding.witness, "core": finding.core },
    })
}

pub fn log(findings: &[Finding], complete: bool) -> Value {
    let rule = |code: &Code| {
        let help = with_double_braces(&manual::standalone_entry(*code));
        json!({
            "id": code.name(),
            "shortDescription": text(code.summary()),
            "fullDescription": text(&manual::first_paragraph(*code)),
            "help": { "text": help, "markdown": help },
            "defaultConfiguration": { "level": level(code.usual_severity()) },
        })
    };
    let driver = json!({ "name": "aspguard", "version": env!("CARGO_PKG_VERSION"), "rules": Code::ALL.iter().map(rule).collect::<Vec<_>>() });
    let mut counts = FxHashMap::<_, usize>::default();
    let results = findings.iter().map(|finding| {
        let count = counts.entry((finding.code, &finding.place.file, &finding.digest)).or_default();
        *count += 1;
        result(finding, *count)
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Vec<_>>(),
            "properties": { "complete": complete },
        }],
    })
}

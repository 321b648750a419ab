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
    // The lines of a cell are not those of the notebook's file.
    if let Some(cell) = place.cell {
        let message = text(&format!("Line {} of cell {cell}", place.range.start.line));
        return json!({ "artifactLocation": artifact(&place.file), "region": { "startLine": 1, "message": message } });
    }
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

/// The fingerprint of each line. GitHub's upload works out the same from the file on disk, and warns of any other: a hash
/// of the next 100 characters without blanks, and how many lines have had that hash so far.
fn line_hashes(file: &str) -> Vec<String> {
    const WINDOW: usize = 100;
    let bytes = std::fs::read(file).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
    let units: Vec<u16> = text.encode_utf16().chain([u16::MAX]).chain([0; WINDOW]).collect();
    let (mut hashes, mut counts, mut start) = (Vec::new(), FxHashMap::<u64, usize>::default(), 0);
    for line in text.split('\n') {
        let window = &units[start..start + WINDOW];
        let hash = window.iter().fold(0, |hash: u64, unit| hash.wrapping_mul(37).wrapping_add((*unit).into()));
        let count = counts.entry(hash).or_default();
        *count += 1;
        hashes.push(format!("{hash:x}:{count}"));
        start += line.encode_utf16().count() + 1;
    }
    hashes
}

fn result(finding: &Finding, line_hash: Option<&String>) -> Value {
    let change = |edits: &[Edit]| {
        let replacements = edits
            .iter()
            .map(|edit| json!({ "deletedRegion": region(&edit.place), "insertedContent": { "text": edit.text } }));
        json!({ "artifactLocation": artifact(&edits[0].place.file), "replacements": replacements.collect::<Vec<_>>() })
    };
    let related =
        finding.related.iter().enumerate().map(
            |(id, related)| json!({ "id": id, "physicalLocation": physical(&related.place), "message": text(&related.message) }),
        );
    let fixes = finding.fixes.iter().filter(|fix| fix.edits.iter().all(|edit| edit.place.cell.is_none())).map(|fix| {
        json!({ "description": text(&fix.title), "artifactChanges": fix.edits.chunk_by(|a, b| a.place.file == b.place.file).map(change).collect::<Vec<_>>() })
    });
    json!({
        "ruleId": finding.code,
        "level": level(finding.severity),
        "message": text(&finding.message),
        "locations": [{ "physicalLocation": physical(&finding.place) }],
        "partialFingerprints": line_hash.map_or(json!({}), |hash| json!({ "primaryLocationLineHash": hash })),
        "relatedLocations": related.collect::<Vec<_>>(),
        "fixes": fixes.collect::<Vec<_>>(),
        "properties": { "status": finding.status, "witness": finding.witness, "core": finding.core },
    })
}

/// `gaps` are what makes the result incomplete.
pub fn log(findings: &[Finding], gaps: &[String]) -> Value {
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
    let mut hashes = FxHashMap::default();
    let results = findings.iter().map(|finding| {
        let Place { file, range, .. } = &finding.place;
        let lines = hashes.entry(file).or_insert_with(|| line_hashes(file));
        result(finding, lines.get(range.start.line - 1))
    });
    let notifications = gaps.iter().map(|gap| json!({ "level": "warning", "message": text(gap) }));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Vec<_>>(),
            "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications.collect::<Vec<_>>() }],
            "properties": { "complete": gaps.is_empty() },
        }],
    })
}

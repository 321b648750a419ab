//! The JSON of `aspguard check`. Its fields are a contract: add, but never rename or remove.

use serde::Serialize;

use super::check::Report;
use super::paths::Place;
use crate::analysis::finding::{FixKind, Severity, Status};
use crate::ide::locate;

#[derive(Serialize)]
pub struct Check {
    pub complete: bool,
    pub findings: Vec<Finding>,
}

#[derive(Serialize)]
pub struct Related {
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Serialize)]
pub struct Edit {
    #[serde(flatten)]
    pub place: Place,
    pub text: String,
}

#[derive(Serialize)]
pub struct Fix {
    pub title: String,
    pub kind: FixKind,
    pub edits: Vec<Edit>,
}

#[derive(Serialize)]
pub struct Finding {
    pub code: &'static str,
    pub severity: Severity,
    pub status: Option<Status>,
    pub message: String,
    #[serde(flatten)]
    pub place: Place,
    pub related: Vec<Related>,
    pub witness: Option<Vec<String>>,
    pub fixes: Vec<Fix>,
}

impl Finding {
    pub fn new(Report { program, finding, fixes, names }: &Report) -> Option<Self> {
        let place = |location| Place::new(program, names, location);
        let related = finding.related.iter().filter_map(|(own, message)| {
            Some(Related { place: place(locate(program, *own)?)?, message: message.clone() })
        });
        let fixes = fixes.iter().map(|fix| {
            let edits = fix
                .edits
                .iter()
                .filter_map(|edit| Some(Edit { place: place(edit.location)?, text: edit.text.clone() }));
            Fix { title: fix.title.clone(), kind: fix.kind, edits: edits.collect() }
        });
        Some(Self {
            code: finding.code.name(),
            severity: finding.severity,
            status: finding.status(),
            message: finding.message.clone(),
            place: place(locate(program, finding.place)?)?,
            related: related.collect(),
            witness: finding
                .failures()
                .first()
                .map(|failure| failure.witness.iter().map(ToString::to_string).collect()),
            fixes: fixes.collect(),
        })
    }
}

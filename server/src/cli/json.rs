//! The JSON of `aspguard check`. Its fields are a contract: add, but never rename or remove.

use std::path::PathBuf;

use serde::Serialize;

use super::paths::{Names, Place, Report};
use crate::analysis::finding::{self, FixKind, Severity, Status};
use crate::ide::locate;
use crate::ide::neighbours::Pairing;
use crate::ide::{Change, TextEdit};
use crate::program::Program;
use crate::syntax::GroundAtom;

#[derive(Serialize)]
pub struct Output {
    pub complete: bool,
    pub findings: Vec<Finding>,
    pub unchecked: Vec<Unchecked>,
    pub not_analysed: Vec<NotAnalysed>,
    pub loops: Vec<Loop>,
    pub without_facts: Vec<WithoutFacts>,
    pub claims: ClaimCounts,
}

/// A claim counts once for each program that it is checked in.
#[derive(Default, Serialize)]
pub struct ClaimCounts {
    pub held: usize,
    pub broken: usize,
    pub undecided: usize,
}

/// The inputs that a program reads and has no facts of. clingo remarks on each.
#[derive(Serialize)]
pub struct WithoutFacts {
    pub files: Vec<String>,
    pub instances: Vec<String>,
    pub inputs: Vec<String>,
}

/// How far a multi-shot program was followed.
#[derive(Serialize)]
pub struct Loop {
    pub files: Vec<String>,
    /// The step at which it ends with an answer set.
    pub plan: Option<u32>,
    /// The last step in which failures were sought.
    pub searched: u32,
}

/// What a file has that the analysis cannot see through.
#[derive(Serialize)]
pub struct NotAnalysed {
    pub file: String,
    pub what: String,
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
    pub changes: Option<Vec<String>>,
    /// An editor has it under "More fixes".
    pub more: bool,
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
    pub core: Option<Core>,
    /// The shown atoms of an answer set that breaks a `%@ never`.
    pub model: Option<Vec<String>>,
    pub step: Option<u32>,
}

#[derive(Serialize)]
pub struct Core {
    pub id: usize,
    pub facts: Vec<String>,
    /// The facts that would help, with `_` for any value.
    pub missing: Vec<String>,
    pub minimal: bool,
}

impl Core {
    pub fn new(id: usize, core: &finding::Core, witness: &[GroundAtom]) -> Self {
        Self {
            id,
            facts: core.facts.iter().map(|(fact, _)| fact).chain(witness).map(ToString::to_string).collect(),
            missing: core.telling_gaps().map(|gap| gap.pattern.to_string()).collect(),
            minimal: core.is_minimal,
        }
    }
}

/// One tuple that an answer set pays for.
#[derive(Serialize)]
pub struct Charge {
    pub priority: i32,
    pub weight: i32,
    pub terms: Vec<String>,
    pub file: String,
    pub line: usize,
}

impl Charge {
    pub fn all(program: &Program, names: &Names, charges: &[finding::Charge]) -> Vec<Self> {
        let one = |charge: &finding::Charge| Self {
            priority: charge.priority,
            weight: charge.weight,
            terms: charge.terms.iter().map(ToString::to_string).collect(),
            file: program.file(charge.stmt.file).map(|file| names.of(&file.path)).unwrap_or_default(),
            line: program.line(charge.stmt),
        };
        charges.iter().map(one).collect()
    }
}

/// An encoding, and the instances near it that it was not checked with.
#[derive(Serialize)]
pub struct Unchecked {
    pub files: Vec<String>,
    pub instances: Vec<String>,
    /// As in [`Pairing`].
    #[serde(skip)]
    pub is_unsure: bool,
}

impl Unchecked {
    pub fn new(Pairing { files, instances, is_unsure }: &Pairing, names: &Names) -> Self {
        let spelt = |paths: &[PathBuf]| paths.iter().map(|path| names.of(path)).collect();
        Self { files: spelt(files), instances: spelt(&instances.concat()), is_unsure: *is_unsure }
    }
}

impl Fix {
    pub fn new(program: &Program, names: &Names, fix: &Change) -> Self {
        let edit =
            |edit: &TextEdit| Some(Edit { place: Place::new(program, names, edit.location)?, text: edit.text.clone() });
        let changes = fix.changes.as_ref().map(|facts| facts.iter().map(ToString::to_string).collect());
        Self {
            title: fix.title.clone(),
            kind: fix.kind,
            edits: fix.edits.iter().filter_map(edit).collect(),
            changes,
            more: fix.is_further,
        }
    }
}

impl Finding {
    pub fn new(Report { program, finding, fixes, names, core_id }: &Report) -> Option<Self> {
        let place = |location| Place::new(program, names, location);
        let related = finding.related.iter().filter_map(|(other, message)| {
            Some(Related { place: place(locate(program, *other)?)?, message: message.clone() })
        });
        let fixes = fixes.iter().map(|fix| Fix::new(program, names, fix));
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
            step: finding.failures().first().and_then(|failure| failure.step),
            core: finding.core().map(|core| Core::new(*core_id, core, &finding.failures()[0].witness)),
            model: finding.counterexample().map(|example| example.answer.atoms().map(String::from).collect()),
        })
    }
}

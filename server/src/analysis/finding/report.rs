//! What the engines report.

use std::sync::Arc;

use serde::Serialize;

use super::{Cause, Code, Core, Example, Failure, Refutation, Severity};
use crate::program::Edit;
use crate::syntax::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Confirmed,
    Possible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FixKind {
    Edit,
    Guard,
    Contraposition,
    EvenUp,
    Enforce,
    Pacify,
    Override,
    RepairData,
    Assume,
    Suppress,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub kind: FixKind,
    pub edits: Vec<Edit>,
}

/// What a finding about consistency rests on.
#[derive(Clone, Debug, Default)]
pub enum Evidence {
    #[default]
    None,
    /// One failure or, for a rule with several opponents, one for each.
    Failures(Vec<Arc<Failure>>),
    /// Neither confirmed nor excluded. The message says why.
    Doubt,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub place: Place,
    /// Plain text, with code between backticks.
    pub message: String,
    pub related: Vec<(Place, String)>,
    /// The fixes that need no solver. Its engine finds the others when they are asked for.
    pub fixes: Vec<Fix>,
    pub evidence: Evidence,
    /// The place of the finding that stands for this one too, where one failure has several.
    pub lead: Option<Place>,
}

impl Finding {
    pub fn new(code: Code, place: Place, message: impl Into<String>) -> Self {
        let (severity, message) = (code.usual_severity(), message.into());
        Self {
            code,
            severity,
            place,
            message,
            related: Vec::new(),
            fixes: Vec::new(),
            evidence: Evidence::None,
            lead: None,
        }
    }

    /// Adds a plain correction.
    pub fn with_edit(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        self.fixes.push(Fix { title: title.into(), kind: FixKind::Edit, edits });
        self
    }

    pub fn status(&self) -> Option<Status> {
        match self.evidence {
            Evidence::None => None,
            Evidence::Failures(_) => Some(Status::Confirmed),
            Evidence::Doubt => Some(Status::Possible),
        }
    }

    pub fn core(&self) -> Option<&Core> {
        match &self.failures().first()?.cause {
            Cause::Core(core) => Some(core),
            _ => None,
        }
    }

    pub fn counterexample(&self) -> Option<&Example> {
        match &self.failures().first()?.cause {
            Cause::Claim(Refutation::Example(example)) => Some(example),
            _ => None,
        }
    }

    pub fn shares_a_core_with(&self, other: &Self) -> bool {
        self.core().zip(other.core()).is_some_and(|(own, other)| std::ptr::eq(own, other))
    }

    pub fn failures(&self) -> &[Arc<Failure>] {
        match &self.evidence {
            Evidence::Failures(failures) => failures,
            _ => &[],
        }
    }
}

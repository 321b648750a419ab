//! What the engines report.

use std::sync::Arc;

use serde::Serialize;

use super::mend::{Blame, Mend, Mends};
use super::{Cause, Code, Core, Example, Failure, Refutation, Severity};
use crate::program::Edit;
use crate::syntax::{GroundAtom, Place};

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
    Mend,
    Claim,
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
    /// The facts of an input that worked, and whose answer sets it changes.
    pub changes: Option<Vec<GroundAtom>>,
    /// It is not shown at first sight, since another fix has the same outcome.
    pub is_further: bool,
}

impl Fix {
    pub fn new(title: impl Into<String>, kind: FixKind, edits: Vec<Edit>) -> Self {
        Self { title: title.into(), kind, edits, changes: None, is_further: false }
    }
}

/// Which fixes are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    /// Those that are shown at first sight.
    Short,
    All,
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
    /// The position, among the findings of its program, of the one that it follows from and that is shown for it.
    pub lead: Option<usize>,
    /// The failures that follow from it, if it is a slip that leads.
    pub consequences: Vec<Finding>,
    /// The edits of the rules that end the failure, once they have been sought.
    pub mends: Option<Arc<Mends>>,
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
            consequences: Vec::new(),
            mends: None,
        }
    }

    /// Adds a plain correction.
    pub fn with_edit(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        self.fixes.push(Fix::new(title, FixKind::Edit, edits));
        self
    }

    /// `reason` is a sentence.
    pub fn lower_to_a_hint(&mut self, reason: &str) {
        self.severity = Severity::Hint;
        self.message = format!("{} {reason}", self.message);
    }

    /// Whether it says that there is no answer set, with no further input.
    pub fn fails_as_it_stands(&self) -> bool {
        let needs_no_input = self.failures().iter().any(|failure| failure.witness.is_empty());
        match self.code {
            Code::DataConflict => self.status().is_none(),
            Code::Overridden | Code::BrokenClaim => false,
            _ => needs_no_input || !self.consequences.is_empty(),
        }
    }

    /// The best mend, unless the data is to blame.
    pub fn leading_mend(&self) -> Option<&Mend> {
        self.mends.as_ref().filter(|mends| mends.blame != Blame::Data)?.best.first()
    }

    /// Whether a mend is so convincing that the facts need not be named.
    pub fn blames_the_rules(&self) -> bool {
        self.mends.as_ref().is_some_and(|mends| mends.blame == Blame::Rules)
    }

    pub fn status(&self) -> Option<Status> {
        match self.evidence {
            Evidence::None => None,
            Evidence::Failures(_) => Some(Status::Confirmed),
            Evidence::Doubt => Some(Status::Possible),
        }
    }

    /// Whether [`Extent::All`] may bring fixes that the short list does not have.
    pub fn may_have_further_fixes(&self) -> bool {
        let has_guards = matches!(self.code, Code::RuleConflict | Code::ConstraintConflict | Code::OddLoop);
        has_guards && !self.failures().is_empty()
            || !self.consequences.is_empty()
            || self.core().is_some() && self.mends.as_ref().is_some_and(|mends| !mends.best.is_empty())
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

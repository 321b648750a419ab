//! The findings that all engines make of failures and doubts.

use std::sync::{Arc, OnceLock};

use super::keys::exclude_each_other;
use super::words::{MOST_FACTS, doubt_text, sentence};
use crate::analysis::finding::{Code, Doubt, Evidence, Failure, Finding, Severity, Verdict};
use crate::program::Program;
use crate::syntax::StmtId;

pub struct Reporter<'a> {
    pub program: &'a Program,
    pub strict: bool,
    is_closed: OnceLock<bool>,
}

impl<'a> Reporter<'a> {
    pub fn new(program: &'a Program, strict: bool) -> Self {
        Self { program, strict, is_closed: OnceLock::new() }
    }

    /// An error where the program fails as it stands, and otherwise a warning. `message` has no full stop yet.
    pub fn confirmed(&self, code: Code, id: StmtId, message: String, failures: Vec<Arc<Failure>>) -> Finding {
        let is_certain = failures[0].witness.is_empty() && *self.is_closed.get_or_init(|| self.program.is_closed());
        let mut finding = Finding::new(code, self.program.place(id), sentence(message, &failures[0]));
        finding.severity = if is_certain { Severity::Error } else { Severity::Warning };
        finding.evidence = Evidence::Failures(failures);
        finding
    }

    /// Unless strict, a failure is only a hint if there is a reason to think that its author meant it.
    pub fn unless_meant(&self, mut finding: Finding, reason: Option<&str>) -> Finding {
        let takes_two_readings = |failure: &Arc<Failure>| failure.two_values.as_ref().is_some_and(exclude_each_other);
        let is_far_fetched = !finding.failures().is_empty() && finding.failures().iter().all(takes_two_readings);
        let reason = reason.or(is_far_fetched.then_some("Real data seldom has both."));
        if let Some(reason) = reason.filter(|_| !self.strict) {
            finding.lower_to_a_hint(reason);
        }
        finding
    }

    /// That reason, for a statement that fails only for want of data.
    pub fn needs_data(&self, id: StmtId, failure: &Failure) -> Option<&'static str> {
        let needs_data = failure.witness.is_empty() && self.program.depends_on(self.program.entry(id)).data;
        needs_data.then_some("That is fine if it is there to demand some facts of every instance.")
    }

    /// What is neither confirmed nor excluded. `risk` is a sentence.
    pub fn possible(&self, code: Code, id: StmtId, risk: &str, doubt: &Doubt) -> Finding {
        let message = format!("{risk} {}", doubt_text(self.program, doubt, id.file));
        // The user should learn that the program is unchecked; that a search had its bounds is only a footnote.
        let severity = if matches!(doubt, Doubt::Stopped(_)) { Severity::Information } else { Severity::Hint };
        Finding { severity, evidence: Evidence::Doubt, ..Finding::new(code, self.program.place(id), message) }
    }

    /// Gives the finding a related place on each of `others`, which says its `role`.
    pub fn involving(&self, finding: Finding, others: &[StmtId], role: &str) -> Finding {
        let others = others.iter().filter(|other| **other != finding.place.stmt).take(MOST_FACTS);
        Finding { related: others.map(|other| (self.program.place(*other), role.to_owned())).collect(), ..finding }
    }

    /// A check that any such program gets is worth a word only if a limit cut it short.
    pub fn cut_short(&self, code: Code, risk: &str, verdict: &Verdict) -> Vec<Finding> {
        let Verdict::Doubt(doubt @ Doubt::Stopped(_), statements) = verdict else { return Vec::new() };
        let Some(first) = statements.first() else { return Vec::new() };
        vec![self.involving(self.possible(code, *first, risk, doubt), statements, "is not checked either")]
    }
}

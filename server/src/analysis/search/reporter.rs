//! Collects the findings of one program, engine by engine.

use std::sync::Arc;
use std::sync::OnceLock;

use super::keys::exclude_each_other;
use super::words::{MOST_FACTS, doubt_text, sentence};
use crate::analysis::finding::{Code, Doubt, Evidence, Failure, Finding, Severity};
use crate::program::Program;
use crate::syntax::StmtId;

pub struct Reporter<'a> {
    pub program: &'a Program,
    /// What the lints, and the engines before this one, have reported.
    pub found: Vec<Finding>,
    pub strict: bool,
    is_closed: OnceLock<bool>,
}

impl<'a> Reporter<'a> {
    pub fn new(program: &'a Program, found: Vec<Finding>, strict: bool) -> Self {
        Self { program, found, strict, is_closed: OnceLock::new() }
    }

    /// An error where the program fails as it stands, and otherwise a warning. `message` has no full stop yet.
    pub fn confirmed(&self, code: Code, id: StmtId, message: String, failures: Vec<Arc<Failure>>) -> Finding {
        let is_certain = failures[0].witness.is_empty() && *self.is_closed.get_or_init(|| self.program.is_closed());
        let mut finding = Finding::new(code, self.program.place(id), sentence(message, &failures[0]));
        finding.severity = if is_certain { Severity::Error } else { Severity::Warning };
        finding.evidence = Evidence::Failures(failures);
        finding
    }

    /// Reports a confirmed finding. `excuse` says why it is likely what its author meant. Unless strict, it is then a hint.
    pub fn add(&mut self, mut finding: Finding, excuse: Option<&str>) {
        let takes_two_readings = |failure: &Arc<Failure>| failure.two_values.as_ref().is_some_and(exclude_each_other);
        let is_far_fetched = !finding.failures().is_empty() && finding.failures().iter().all(takes_two_readings);
        let excuse = excuse.or(is_far_fetched.then_some("Real data seldom has both."));
        if let Some(excuse) = excuse.filter(|_| !self.strict) {
            finding.severity = Severity::Hint;
            finding.message = format!("{} {excuse}", finding.message);
        }
        self.found.push(finding);
    }

    /// The excuse of a statement that fails only for want of data.
    pub fn needs_data(&self, id: StmtId, failure: &Failure) -> Option<&'static str> {
        let needs_data = failure.witness.is_empty() && self.program.footing(self.program.entry(id)).data;
        needs_data.then_some("It needs data, which is as it should be if it states what an instance must have.")
    }

    /// Reports what is neither confirmed nor excluded. Each of `others` gets a related place that says its `role`.
    pub fn possible(&mut self, code: Code, id: StmtId, claim: &str, doubt: &Doubt, (others, role): (&[StmtId], &str)) {
        let program = self.program;
        let mut finding =
            Finding::new(code, program.place(id), format!("{claim} {}", doubt_text(program, doubt, id.file)));
        let others = others.iter().filter(|other| **other != id).take(MOST_FACTS);
        finding.related = others.map(|other| (program.place(*other), role.to_owned())).collect();
        // The user should learn that the program is unchecked; that a search had its bounds is only a footnote.
        finding.severity = if matches!(doubt, Doubt::Stopped(_)) { Severity::Information } else { Severity::Hint };
        self.found.push(Finding { evidence: Evidence::Doubt, ..finding });
    }

    /// Reports a check that any such program gets, and so is worth a word only if it was cut short.
    pub fn cut_short(&mut self, code: Code, claim: &str, doubt: &Doubt, others: &[StmtId]) {
        if let (Doubt::Stopped(_), Some(first)) = (doubt, others.first()) {
            self.possible(code, *first, claim, doubt, (others, "is not checked either"));
        }
    }
}

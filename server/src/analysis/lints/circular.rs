//! `never-applies`, for a rule that needs its own head. Mostly it is meant to carry an atom over from the step before.

use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::words::spelt;
use crate::program::{Edit, Entry, Kind, Program};
use crate::syntax::{Literal, Place, StmtId, Term, TermKind, Terms};

pub fn check(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let ([rule], [_], Kind::Rule) = (entry.statement.clauses(), entry.rules(), entry.kind) else { return };
    let has_several_values = |term: &Term| matches!(term.kind, TermKind::Interval(_) | TermKind::External(..));
    let Some(head) = rule.head_atom().filter(|head| !head.any_term(has_several_values)) else { return };
    let Some(again) = rule.body.iter().filter_map(Literal::positive_atom).find(|atom| *atom == head) else { return };
    let is_partial = |arg: &&Term| arg.as_constant().is_some_and(|name| program.part_parameters(id).contains(&name));
    let step = again.args.iter().find(is_partial);
    // `p(X) :- p(X).` is a way to declare a predicate.
    if rule.body.len() == 1 && step.is_none() {
        return;
    }
    let message = format!("This rule never derives anything: it needs `{}`, which is its own head.", spelt(again));
    let mut finding = Finding::new(Code::NeverApplies, Place::new(id, again.span()), message);
    if let Some(step) = step {
        finding.severity = Severity::Warning;
        let edit = Edit::new(id, step.span().at_end(), "-1");
        finding = finding.with_edit(format!("Look at the step before: `{step}-1`"), vec![edit]);
    }
    found.push(finding);
}

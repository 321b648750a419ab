//! The terms that a program mentions, and those that it computes.

use crate::analysis::search::reasons::evaluated;
use crate::program::Program;
use crate::syntax::{BinaryOp, Literal, Relation, Rule, Term, TermKind, Terms};

pub fn is_computed(term: &Term) -> bool {
    !term.children().is_empty() && !term.is_ground()
}

/// Whether some rule builds a term that need not be in the domain.
pub fn computes(program: &Program) -> bool {
    program.entries().flat_map(|(_, entry)| entry.rules()).any(|rule| {
        rule.all_atoms().flat_map(|atom| &atom.args).any(is_computed)
            || rule.body.iter().flat_map(|literal| literal.implied_comparisons()).any(|link| link.1 == Relation::Equal)
    })
}

/// The terms without variables that the rule mentions. A value that nobody has given may also lie on either side of one
/// that it is compared with.
pub fn ground_terms(program: &Program, rule: &Rule) -> Vec<Term> {
    let mut terms: Vec<Term> = rule.all_atoms().flat_map(|atom| atom.args.clone()).collect();
    for side in rule.body.iter().flat_map(Literal::implied_comparisons).flat_map(|(left, _, right)| [left, right]) {
        let value = side.as_constant().and_then(|name| program.constant_value(name)).unwrap_or(side);
        let is_number = value.as_number().is_some() || matches!(side.kind, TermKind::Binary(..));
        let beside = |op| evaluated(Term::from(TermKind::Binary(op, Box::new([side.clone(), Term::number(1)]))));
        terms.extend(
            [BinaryOp::Subtract, BinaryOp::Add].into_iter().filter(|_| is_number).map(beside).chain([side.clone()]),
        );
    }
    terms.retain(|term| term.is_ground() && !term.has_anonymous());
    terms
}

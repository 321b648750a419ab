//! What Algorithm 4.1 cannot rewrite.

use super::terms::is_computed;
use crate::program::Program;
use crate::syntax::{Atom, Directive, Head, Literal, LiteralKind, Relation, Rule, Sign, StatementKind, StmtId};

fn counts_without_end(program: &Program, rule: &Rule) -> bool {
    let Some(head) = rule.head_atom() else { return false };
    let component = |atom: &Atom| program.traits(atom.pred()).component;
    let links = || rule.body.iter().flat_map(Literal::implied_comparisons);
    let assigns =
        links().any(|(left, relation, right)| relation == Relation::Equal && (is_computed(left) || is_computed(right)));
    rule.body.iter().filter_map(Literal::positive_atom).any(|atom| component(atom) == component(head))
        && (assigns || head.args.iter().any(is_computed))
        && !links().any(|(_, relation, _)| relation.is_order())
}

/// Why the statement cannot be rewritten.
pub fn objection(program: &Program, id: StmtId) -> Option<&'static str> {
    let entry = program.entry(id);
    let is_plain = |literal: &Literal| {
        literal.sign != Sign::NotNot
            && literal.elements().is_empty()
            && !matches!(literal.kind, LiteralKind::Aggregate(_))
    };
    Some(match &entry.statement.kind {
        _ if entry.opaque.is_some() && entry.statement.kind != StatementKind::Blank => {
            "a theory atom, an `@` function or a `#program` part"
        }
        StatementKind::Rule(rule) if rule.is_guess() => "a choice or disjunction",
        StatementKind::Rule(rule)
            if rule.is_constraint() && (rule.head != Head::Empty || !program.is_assumption(id)) =>
        {
            "a constraint on derived atoms"
        }
        StatementKind::Rule(rule) if !rule.body.iter().all(is_plain) => {
            "an aggregate, a conditional literal or `not not`"
        }
        StatementKind::Rule(_)
            if entry.heads.iter().chain(entry.uses.iter().map(|(pred, _)| pred)).any(|pred| pred.negative) =>
        {
            "strong negation, which the result needs for \"known to be false\""
        }
        StatementKind::Rule(rule) if counts_without_end(program, rule) => {
            "recursion that computes ever new terms, which unknown data would never end; bound it with a comparison"
        }
        StatementKind::Directive(Directive::Show, shown) if shown.iter().any(|rule| !rule.body.is_empty()) => {
            "a `#show` with a condition; derive an atom instead"
        }
        StatementKind::External(_) | StatementKind::Script { .. } | StatementKind::Theory(_) => "this directive",
        StatementKind::Directive(directive, _) if *directive != Directive::Show => "this directive",
        _ => return None,
    })
}

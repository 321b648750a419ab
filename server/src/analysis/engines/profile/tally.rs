//! Bodies that have as many ground rules as a rule or one of its elements, for clingo to count.

use crate::analysis::search::simple_part;
use crate::program::is_safe;
use crate::syntax::{Literal, Name, Rule, Term, Terms};

/// The body of the rule, then that of each of its elements.
pub fn of_rule(rule: &Rule) -> Vec<Vec<Literal>> {
    let rule = rule.with_named_intervals();
    let (simple, globals) = (simple_part(&rule.body), rule.global_variables());
    // Aggregates cost the most, and only matter here where they give a variable its values.
    let needs_no_aggregate = is_safe(&simple, &globals.into_iter().map(Term::variable).collect::<Vec<_>>());
    let whole = if needs_no_aggregate { simple.clone() } else { rule.body.clone() };
    let elements = rule.elements().filter_map(|element| {
        let (mut own, mut count) = (element.clone(), 0);
        let ranges = own.literal.name_intervals(&mut || {
            count += 1;
            Term::variable(format!("Each''{count}"))
        });
        let mut body = [&simple[..], &own.condition, &ranges].concat();
        let is_derived = rule.head.elements().iter().any(|other| std::ptr::eq(other, element));
        let variables: Vec<Term> = own.literal.variables().into_iter().map(Term::variable).collect();
        if !is_derived && !is_safe(&body, &variables) {
            body.extend(own.literal);
        }
        is_safe(&body, &[]).then_some(body)
    });
    [whole].into_iter().chain(elements).collect()
}

/// For each variable of the rule, the literals that list its values by themselves.
pub fn of_variables(rule: &Rule) -> Vec<(Name, &Literal)> {
    let conditions = rule.body.iter().chain(rule.elements().flat_map(|element| &element.condition));
    let counted = rule
        .body
        .iter()
        .filter_map(Literal::aggregate)
        .flat_map(|aggregate| &aggregate.elements)
        .flat_map(|element| &element.literal);
    let simple: Vec<&Literal> = conditions.chain(counted).filter(|literal| literal.elements().is_empty()).collect();
    let pairs = rule.variables().into_iter().flat_map(|name| simple.iter().map(move |literal| (name, *literal)));
    pairs.filter(|(name, literal)| is_safe(std::slice::from_ref(*literal), &[Term::variable(*name)])).collect()
}

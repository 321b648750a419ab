//! A program as clingo runs it, and what it shows: the atoms of some predicates, and the terms of `#show T : body.`

use itertools::Itertools;

use crate::program::{Entry, Program};
use crate::solver::Query;
use crate::syntax::{Directive, Head, Pred, Rule, StatementKind, StmtId, Term};

/// The predicates whose every true atom is shown, sorted.
pub fn predicates(program: &Program) -> Vec<Pred> {
    let statements = || program.written().entries().map(|(_, entry)| &entry.statement);
    let named = statements().filter_map(|statement| match statement.kind {
        StatementKind::Signature(Directive::Show, signature) => Some(signature.pred),
        _ => None,
    });
    let hides = statements().any(|statement| statement.hides_atoms());
    if hides { named.sorted().dedup().collect() } else { program.written().preds().sorted().collect() }
}

/// The statements that clingo grounds, in the program's order.
pub fn grounded(program: &Program) -> impl Iterator<Item = &Entry> {
    program.select(|entry| entry.opaque.is_none()).into_iter().map(|id| &**program.entry(id))
}

pub fn write(query: &mut Query, entry: &Entry) {
    query.statement(entry).directive(entry);
}

pub fn show(program: &Program, query: &mut Query) {
    for pred in predicates(program) {
        query.show_all(pred);
    }
}

/// A resolved program up to its horizon, with its objective and what it shows.
pub fn query(program: &Program) -> Query {
    let mut query = Query::new();
    grounded(program).for_each(|entry| write(&mut query, entry));
    show(program, &mut query);
    query
}

pub fn is_optimised(program: &Program) -> bool {
    program.entries().any(|(_, entry)| entry.is_objective())
}

/// The term of a `#show T : body.`
pub fn term_of(rule: &Rule) -> Option<&Term> {
    let Head::Terms(terms) = &rule.head else { return None };
    terms.first()
}

/// The statements that show a term.
pub fn term_statements(program: &Program) -> Vec<StmtId> {
    let shows_a_term = |id: &StmtId| {
        let entry = program.entry(*id);
        entry.statement.is_show() && entry.opaque.is_none() && entry.rules().iter().any(|rule| term_of(rule).is_some())
    };
    program.in_order(program.directives().filter(shows_a_term))
}

/// The signatures of all that is shown and can differ from one answer set to the next, sorted.
pub fn varying(program: &Program) -> Vec<Pred> {
    let statements = term_statements(program).into_iter().map(|id| program.entry(id));
    let rules = statements.filter(|entry| program.depends_on(entry).guess).flat_map(|entry| entry.rules());
    let terms = rules.filter_map(term_of).filter_map(Term::signature);
    let atoms = predicates(program).into_iter().filter(|pred| program.is_guessed(*pred));
    atoms.chain(terms).sorted().dedup().collect()
}

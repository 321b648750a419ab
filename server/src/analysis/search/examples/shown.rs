//! A program as clingo runs it, and what it shows: the atoms of some predicates, and the terms of `#show T : body.`

use itertools::Itertools;

use crate::program::{Entry, Program};
use crate::solver::Query;
use crate::syntax::{Directive, GroundAtom, Head, Literal, Pred, Relation, Rule, StatementKind, StmtId, Term};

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

/// That the predicate has no more than `count` true atoms.
fn no_others(pred: Pred, count: usize) -> Option<Literal> {
    let atom = pred.general_atom();
    if pred.arity == 0 {
        return (count == 0).then(|| Literal::not(atom));
    }
    Some(Literal::count(atom.args.clone(), atom.into(), Relation::Equal, count))
}

/// The atoms and terms of an answer set that a claim about it names: those that can differ from one to the next, if any.
pub fn telling_atoms<'a>(program: &Program, shown: impl Iterator<Item = &'a str>) -> Vec<GroundAtom> {
    let (mut atoms, varying) = (shown.filter_map(GroundAtom::parse).collect_vec(), varying(program));
    atoms.retain(|atom| program.has(atom.pred()) || varying.contains(&atom.pred()));
    if atoms.iter().any(|atom| varying.contains(&atom.pred())) {
        atoms.retain(|atom| varying.contains(&atom.pred()));
    }
    atoms
}

/// The body that holds in just the answer set with these [telling atoms](telling_atoms).
pub fn exactly(program: &Program, atoms: &[GroundAtom]) -> Vec<Literal> {
    let count = |pred: Pred| atoms.iter().filter(|atom| atom.pred() == pred).count();
    let nothing_else = varying(program).into_iter().filter_map(|pred| no_others(pred, count(pred)));
    atoms.iter().map(|atom| atom.to_atom().into()).chain(nothing_else).collect()
}

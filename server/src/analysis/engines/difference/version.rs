//! One of two programs that are compared: its statements, and what it shows.

use crate::analysis::search::evidence::Change;
use crate::analysis::search::examples::shown;
use crate::analysis::search::{INPUT, helper, renamed};
use crate::program::{Entry, Kind, Program};
use crate::solver::Query;
use crate::syntax::{Atom, Head, Pred, Rule, StmtId, Term, Value};

/// What is compared of a program's answer sets.
#[derive(Clone, Debug, Default)]
pub struct Output {
    /// Sorted.
    pub preds: Vec<Pred>,
    /// The terms of `#show T : body.` too.
    pub has_terms: bool,
}

#[derive(Clone)]
pub struct Version<'a> {
    pub program: &'a Program,
    /// The statements that take part, in order.
    pub members: Vec<StmtId>,
    /// The predicates that are compared, sorted.
    pub shown: Vec<Pred>,
    /// The predicates that take the facts of an input.
    pub inputs: Vec<Pred>,
}

/// Whether the entry is a `#show T : body.`
pub fn shows_a_term(entry: &Entry) -> bool {
    entry.statement.is_show() && entry.rules().iter().any(|rule| shown::term_of(rule).is_some())
}

/// The atom that holds for each term that is shown.
pub fn is_shown(term: Term) -> Atom {
    helper("_shown'", [term])
}

/// Lists the terms, as `_listed'(T)`.
pub fn list(terms: &[Value], query: &mut Query) {
    terms.iter().for_each(|term| _ = query.fact(&helper("_listed'", [term.to_term()])));
}

impl<'a> Version<'a> {
    pub fn new(program: &'a Program, output: &Output, inputs: &[Pred]) -> Self {
        let takes_part = |entry: &Entry| {
            let bears = entry.kind != Kind::Other || entry.is_edge() || entry.is_objective();
            bears || output.has_terms && shows_a_term(entry)
        };
        Self { program, members: program.select(takes_part), shown: output.preds.clone(), inputs: inputs.to_vec() }
    }

    pub fn entries(&self) -> impl Iterator<Item = &'a Entry> + '_ {
        self.members.iter().map(|id| &**self.program.entry(*id))
    }

    pub fn is_optimised(&self) -> bool {
        self.entries().any(Entry::is_objective)
    }

    /// The rules that take in an input.
    pub fn links(&self) -> impl Iterator<Item = Rule> + '_ {
        self.inputs.iter().map(|pred| Rule::new(pred.general_atom(), vec![renamed(INPUT, &pred.general_atom()).into()]))
    }

    /// Rules for `_shown'(T)` and `_cost'(Priority,Weight,Tuple)`.
    pub fn outcome(&self) -> Vec<Rule> {
        let atoms = self.shown.iter().map(|pred| pred.general_atom());
        let mut rules: Vec<Rule> = atoms.map(|atom| Rule::new(is_shown(atom.to_term()), vec![atom.into()])).collect();
        for entry in self.entries().filter(|entry| entry.is_objective() || shows_a_term(entry)) {
            for rule in entry.rules() {
                let Head::Terms(terms) = &rule.head else { continue };
                let head = match &terms[..] {
                    [weight, priority, rest @ ..] if entry.is_objective() => {
                        helper("_cost'", [priority.clone(), weight.clone(), Term::tuple(rest.to_vec())])
                    }
                    [term, ..] => is_shown(term.clone()),
                    [] => continue,
                };
                rules.push(Rule::new(head, rule.body.clone()));
            }
        }
        rules
    }

    /// The program with a change, as clingo runs it.
    pub fn run(&self, change: &Change) -> Query {
        let mut query = Query::new();
        let kept = self.members.iter().filter(|id| !change.touches(**id)).map(|id| self.program.entry(*id));
        kept.chain(change.0.iter().flat_map(|(_, entries)| entries)).for_each(|entry| shown::write(&mut query, entry));
        self.links().for_each(|link| _ = query.rule(&link));
        self.shown.iter().for_each(|pred| _ = query.show_all(*pred));
        query
    }

    /// The same with its [outcome](Self::outcome) as atoms. It shows nothing, and optimises only if it `has_costs`.
    pub fn quiet(&self, change: &Change, has_costs: bool) -> Query {
        let mut query = Query::new();
        let kept = self.members.iter().filter(|id| !change.touches(**id)).map(|id| self.program.entry(*id));
        for entry in kept.chain(change.0.iter().flat_map(|(_, entries)| entries)) {
            query.statement(entry);
            if has_costs && entry.is_objective() {
                query.directive(entry);
            }
        }
        self.links().chain(self.outcome()).for_each(|rule| _ = query.rule(&rule));
        query
    }

    /// The same, for the answer sets that show just these terms.
    pub fn pinned(&self, change: &Change, terms: &[Value]) -> Query {
        let mut query = self.quiet(change, true);
        list(terms, query.encoding(include_str!("pinned.lp")));
        query
    }
}

//! Puts what an `@` function returned in place of the call.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::log::Returned;
use crate::syntax::{
    Directive, Element, Head, Literal, LiteralKind, Rule, Span, Statement, StatementKind, Term, TermKind, Terms,
    apply_edits, parse,
};

/// A statement is rewritten for no more calls than this.
const MOST_CALLS: usize = 100;

/// What each function has returned for each list of arguments.
#[derive(Default)]
pub struct Functions {
    returned: BTreeMap<(String, Vec<String>), Vec<String>>,
    /// Those that have returned two things for the same arguments.
    pub unsteady: BTreeSet<String>,
    /// Those that some statement reads as a table, with their arities.
    tabled: BTreeSet<(String, usize)>,
}

pub fn table_of(function: &str) -> String {
    format!("{function}_returns")
}

/// The place after some literals, and the mark that joins another to them.
fn after(literals: &[Literal]) -> Option<(Span, &'static str)> {
    let last = literals.last()?;
    Some((last.span().at_end(), if matches!(last.kind, LiteralKind::Conditional(_)) { "; " } else { ", " }))
}

fn end_of(terms: &[Term]) -> Option<Span> {
    terms.iter().map(Term::span).max_by_key(|span| span.end).map(|span| span.at_end())
}

/// Where a literal goes that is to give the call its value, and what comes before it.
fn place_for(statement: &Statement, rule: &Rule, call: &Term) -> Option<(Span, &'static str)> {
    let has_it = |element: &&Element| element.any_term(|term| std::ptr::eq(term, call));
    let globals = rule.global_variables();
    // A condition would change what a disjunction means.
    let is_for_the_body = matches!(rule.head, Head::Disjunction(_))
        && rule.head.any_term(|term| std::ptr::eq(term, call))
        && call.variables().iter().all(|name| globals.contains(name));
    if let Some(element) = rule.elements().find(has_it).filter(|_| !is_for_the_body) {
        let own = element.literal.as_ref().map(|literal| literal.span().at_end()).or(end_of(&element.terms));
        return after(&element.condition).or(own.map(|end| (end, " : ")));
    }
    let stop = || {
        crate::syntax::code_tokens(&statement.text)
            .find(|token| token.kind == crate::syntax::TokenKind::Stop)
            .map(|stop| stop.span.at_start())
    };
    after(&rule.body).or(match (&statement.kind, &rule.head) {
        (StatementKind::Directive(Directive::Optimize, _), Head::Terms(terms)) => end_of(terms).map(|end| (end, " : ")),
        (StatementKind::Rule(_), _) => stop().map(|stop| (stop, " :- ")),
        _ => stop().map(|stop| (stop, " : ")),
    })
}

impl Functions {
    pub fn note(&mut self, calls: &[Returned]) {
        for (name, arguments, values) in calls {
            let known = self.returned.entry((name.clone(), arguments.clone())).or_insert_with(|| values.clone());
            self.unsteady.extend((known != values).then(|| name.clone()));
        }
    }

    /// The statement without one of its innermost calls. `None` if it has none.
    fn without_a_call(&mut self, statement: &Statement, number: usize) -> Option<String> {
        let is_a_call = |term: &Term| matches!(term.kind, TermKind::External(..));
        let is_innermost =
            |term: &&Term| is_a_call(term) && !term.children().iter().any(|child| child.any_term(is_a_call));
        let (rule, call) = match &statement.kind {
            StatementKind::Const(definition) => (None, definition.value.all_terms().find(is_innermost)?),
            _ => {
                statement.clauses().iter().find_map(|rule| Some((Some(rule), rule.all_terms().find(is_innermost)?)))?
            }
        };
        let TermKind::External(name, arguments) = &call.kind else { return None };
        let values: Option<Vec<String>> =
            arguments.iter().map(|argument| Some(argument.value()?.to_string())).collect();
        if let Some([only]) =
            values.and_then(|values| self.returned.get(&(name.to_string(), values))).map(Vec::as_slice)
        {
            let value = if only.starts_with('-') { format!("({only})") } else { only.clone() };
            return Some(apply_edits(&statement.text, [(call.span(), &value[..])]));
        }
        let ((place, joint), variable) = (place_for(statement, rule?, call)?, format!("Returned{number}"));
        let written =
            arguments.iter().map(|argument| statement.source(argument.span())).chain([&variable[..]]).join(",");
        self.tabled.insert((name.to_string(), arguments.len()));
        Some(apply_edits(
            &statement.text,
            [(call.span(), &variable[..]), (place, &format!("{joint}{}({written})", table_of(name)))],
        ))
    }

    /// The text of one statement, in which each call is its value, or reads the table of its function.
    pub fn replace_calls(&mut self, mut text: String) -> String {
        for number in 1..=MOST_CALLS {
            let next =
                text.contains('@').then(|| parse(&text)).and_then(|all| self.without_a_call(all.first()?, number));
            let Some(next) = next else { break };
            text = next;
        }
        text
    }

    pub fn has_tables(&self) -> bool {
        !self.tabled.is_empty()
    }

    pub fn is_a_table(&self, name: &str) -> bool {
        self.tabled.iter().any(|(function, _)| table_of(function) == name)
    }

    /// The facts of the tables, each with its function.
    pub fn facts(&self) -> impl Iterator<Item = (String, &str)> {
        let read = self
            .returned
            .iter()
            .filter(|((name, arguments), _)| self.tabled.contains(&(name.clone(), arguments.len())));
        read.flat_map(|((name, arguments), values)| {
            values.iter().map(move |value| {
                (format!("{}({}).", table_of(name), arguments.iter().chain([value]).join(",")), name.as_str())
            })
        })
    }
}

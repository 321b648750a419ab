//! A program for the solver, built from typed rules. Users' raw text never gets here.

use std::fmt::{self, Display, Formatter, Write};

use crate::program::Entry;
use crate::syntax::{Atom, Body, Directive, Head, Literal, Pred, Rule, StatementKind, Term, for_the_solver, joined};

/// Shows nothing but what it is told to.
#[derive(Clone, Debug, Default)]
pub struct Query {
    text: String,
    lines: usize,
    has_costs: bool,
}

impl Query {
    pub fn new() -> Self {
        Self::default()
    }

    fn line(&mut self, line: fmt::Arguments<'_>) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = for_the_solver(|| writeln!(self.text, "{line}"));
        self.lines += 1;
        self
    }

    pub fn rule(&mut self, rule: &Rule) -> &mut Self {
        self.line(format_args!("{rule}"))
    }

    /// The statement as it is written, if it bears on which answer sets there are.
    pub fn statement(&mut self, entry: &Entry) -> &mut Self {
        for rule in entry.rules() {
            match (&entry.statement.kind, &rule.head) {
                (StatementKind::Rule(_), _) => self.rule(rule),
                _ if entry.is_driver() => self.rule(rule),
                (StatementKind::External(_), head) => match &rule.value {
                    Some(value) => self.line(format_args!("#external {head} : {}. [{value}]", Body(&rule.body))),
                    None => self.line(format_args!("#external {head} : {}.", Body(&rule.body))),
                },
                (StatementKind::Directive(Directive::Edge, _), Head::Terms(ends)) => self.edges(ends, &rule.body),
                _ => self,
            };
        }
        self
    }

    /// The statement as it is written, if it says what an answer set costs or shows a term.
    pub fn directive(&mut self, entry: &Entry) -> &mut Self {
        for rule in entry.rules() {
            match (&entry.statement.kind, &rule.head) {
                (StatementKind::Directive(Directive::Show, _), Head::Terms(terms)) if !terms.is_empty() => {
                    let always = if rule.body.is_empty() { "#true" } else { "" };
                    self.line(format_args!("#show {} : {}{always}.", terms[0], Body(&rule.body)))
                }
                (StatementKind::Directive(Directive::Optimize, _), Head::Terms(terms)) => {
                    self.cost(&rule.body, &terms[0], &terms[1], &terms[2..])
                }
                _ => self,
            };
        }
        self
    }

    /// Keeps clingo from remarking that nothing derives the predicate.
    pub fn defined(&mut self, pred: Pred) -> &mut Self {
        self.line(format_args!("#defined {pred}."))
    }

    pub fn show_all(&mut self, pred: Pred) -> &mut Self {
        self.line(format_args!("#show {pred}."))
    }

    /// With `--heuristic=Domain`, the search tries first to make the atom true.
    pub fn prefer(&mut self, atom: &Atom) -> &mut Self {
        self.line(format_args!("#heuristic {atom}. [1,true]"))
    }

    /// Edges between each two of `ends`, which may close no cycle.
    pub fn edges(&mut self, ends: &[Term], body: &[Literal]) -> &mut Self {
        let pairs: Vec<_> = ends.chunks(2).map(|pair| joined(pair, ",")).collect();
        self.line(format_args!("#edge ({}) : {}.", joined(&pairs, ";"), Body(body)))
    }

    pub fn fact(&mut self, atom: &Atom) -> &mut Self {
        self.line(format_args!("{atom}."))
    }

    /// Lets the solver choose each ground instance of `atom` freely, whether or not the body holds in the model.
    pub fn free(&mut self, atom: &Atom, body: &[Literal]) -> &mut Self {
        self.line(format_args!("#external {atom} : {}. [free]", Body(body)))
    }

    /// Makes each ground instance of `atom` known to the grounder, and leaves it false.
    pub fn declare(&mut self, atom: &Atom, body: &[Literal]) -> &mut Self {
        self.line(format_args!("#external {atom} : {}.", Body(body)))
    }

    /// One of our own encodings, from a `.lp` file beside the code.
    pub fn encoding(&mut self, encoding: &'static str) -> &mut Self {
        self.lines += encoding.matches('\n').count();
        self.line(format_args!("{encoding}"))
    }

    /// Shows the atoms of a predicate.
    pub fn show(&mut self, name: &str, arity: usize) -> &mut Self {
        self.line(format_args!("#show {name}/{arity}."))
    }

    /// Shows `shown` wherever the body holds.
    pub fn show_as(&mut self, shown: &Atom, body: &[Literal]) -> &mut Self {
        self.line(format_args!("#show {} : {}.", shown.to_term(), Body(body)))
    }

    /// A weak constraint: each distinct `tuple` for which the body holds costs `weight`.
    pub fn penalty(&mut self, body: &[Literal], weight: &Term, priority: i32, tuple: &[Term]) -> &mut Self {
        self.cost(body, weight, &Term::number(priority), tuple)
    }

    fn cost(&mut self, body: &[Literal], weight: &Term, priority: &Term, tuple: &[Term]) -> &mut Self {
        self.has_costs = true;
        let comma = if tuple.is_empty() { "" } else { "," };
        self.line(format_args!(":~ {}. [{weight}@{priority}{comma}{}]", Body(body), joined(tuple, ",")))
    }

    /// How many lines there are so far. clingo's messages cite them, from 1.
    pub fn lines(&self) -> usize {
        self.lines
    }

    pub fn has_costs(&self) -> bool {
        self.has_costs
    }

    pub fn append(&mut self, other: &Query) -> &mut Self {
        self.text.push_str(&other.text);
        self.lines += other.lines;
        self.has_costs |= other.has_costs;
        self
    }
}

impl Display for Query {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}#show.", self.text)
    }
}

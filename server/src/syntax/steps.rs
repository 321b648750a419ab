//! The rule of a `#program` part as one rule for all its steps.
//!
//! Each parameter becomes a variable of the same name, and one more literal gives those their values. So the rule
//! still reads as it is written, in messages and in fixes.

use super::{Literal, LiteralKind, Name, Relation, Rule, Term, TermKind, Terms};

/// Marks the values of a part's parameters. No constant can have this name.
const MARK: &str = "#steps";

/// Whether a variable of this name stands for a parameter. No variable in a file begins with a small letter.
pub fn is_step_variable(name: &str) -> bool {
    name.trim_start_matches(['_', '\'']).starts_with(|first: char| first.is_ascii_lowercase())
}

/// One term for several: a tuple, unless there is just one.
pub fn bundled(mut terms: Vec<Term>) -> Term {
    if terms.len() == 1 { terms.remove(0) } else { Term::tuple(terms) }
}

impl Term {
    pub fn interval(low: i32, high: i32) -> Self {
        TermKind::Interval(Box::new([Self::number(low), Self::number(high)])).into()
    }

    /// Whether it is the values that a part's parameters take.
    pub fn is_steps(&self) -> bool {
        self.written_as.0.is_some_and(|name| name == MARK)
    }
}

impl Literal {
    /// The parameters, [bundled], if this is the literal that gives them their values.
    pub fn parameters(&self) -> Option<&Term> {
        let LiteralKind::Comparison(chain) = &self.kind else { return None };
        chain.rest.first().filter(|(_, values)| values.is_steps()).map(|_| &chain.first)
    }

    /// Whether it stands in no file, and only gives a part's parameters their values.
    pub fn is_steps(&self) -> bool {
        self.parameters().is_some()
    }
}

impl Rule {
    /// The rule for each of `values`: an interval, or a pool of [bundled] arguments.
    pub fn unrolled(&self, parameters: &[Name], mut values: Term) -> Self {
        let mut rule = self.clone();
        rule.rewrite(&mut |term| {
            if let Some(name) = term.as_constant().filter(|name| parameters.contains(name)) {
                term.kind = TermKind::Variable(name);
            }
        });
        values.written_as.0 = Some(MARK.into());
        let variables = bundled(parameters.iter().copied().map(Term::variable).collect());
        rule.body.push(Literal::comparison(variables, Relation::Equal, values));
        rule
    }

    /// An [unrolled](Self::unrolled) rule as clingo grounds it for these arguments.
    pub fn at(&self, parameters: &[Name], arguments: &[Term]) -> Self {
        let mut rule =
            self.substituted(|name| arguments.get(parameters.iter().position(|other| *other == name)?).cloned());
        rule.body.retain(|literal| !literal.is_steps());
        rule
    }
}

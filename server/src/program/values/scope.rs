//! The places of a rule that have their own variables: the rule itself, and each element.

use super::{Bindings, Values};
use crate::program::Program;
use crate::syntax::{
    AggregateFunction, Directive, Element, Head, Literal, LiteralKind, Rule, StatementKind, StmtId, Term, Terms,
};

pub struct Scope<'a> {
    pub bindings: Bindings<'a>,
    /// The literals that must hold for an instance: first those of the body around it, then its own.
    pub conditions: Vec<&'a Literal>,
    /// How many of them are the body's, around an element.
    pub outer: usize,
    /// Its outermost terms.
    pub terms: Vec<&'a Term>,
    /// Those of them that must be numbers for their tuple to count: a weight, then its priority.
    pub weights: &'a [Term],
    /// One of the weights, if it must not be negative either.
    pub unsigned: Option<&'a Term>,
    /// What a conditional literal asks of each instance. It gives no variable its values.
    pub asked: Option<&'a Literal>,
    pub element: Option<&'a Element>,
}

impl<'a> Scope<'a> {
    pub fn own_conditions(&self) -> &[&'a Literal] {
        &self.conditions[self.outer..]
    }

    /// `holder` is the body literal that has the element.
    fn inside(
        &self,
        values: &Values,
        element: &'a Element,
        holder: Option<&Literal>,
        function: Option<AggregateFunction>,
    ) -> Self {
        let is_counted = holder.is_some_and(|literal| matches!(literal.kind, LiteralKind::Aggregate(_)));
        let around =
            self.conditions.iter().filter(|literal| holder.is_none_or(|holder| !std::ptr::eq(**literal, holder)));
        let mut conditions: Vec<&Literal> = around.copied().collect();
        let (outer, mut terms) = (conditions.len(), Vec::new());
        conditions.extend(element.condition.iter().chain(element.literal.iter().filter(|_| is_counted)));
        element.terms(&mut |term| terms.push(term));
        let is_summed = matches!(function, Some(AggregateFunction::Sum | AggregateFunction::SumPlus));
        let weights = &element.terms[..element.terms.len().min(is_summed.into())];
        let unsigned = weights.first().filter(|_| function == Some(AggregateFunction::SumPlus));
        let asked = element.literal.as_ref().filter(|_| holder.is_some() && !is_counted);
        let bindings = self.bindings.within(values, element, is_counted);
        Self { bindings, conditions, outer, terms, weights, unsigned, asked, element: Some(element) }
    }

    /// The rule's own scope comes first.
    pub fn all(program: &'a Program, values: &Values, id: StmtId, rule: &'a Rule) -> Vec<Self> {
        let (mut bindings, mut terms) = (Bindings::new(program, id), Vec::new());
        bindings.assume(values, rule.body.iter());
        rule.global_terms(&mut |term| terms.push(term));
        let (weights, unsigned) = match (&program.entry(id).statement.kind, &rule.head) {
            (StatementKind::Directive(Directive::Optimize, _), Head::Terms(tuple)) => (&tuple[..2], None),
            (StatementKind::Directive(Directive::Heuristic, _), Head::Terms(tuple)) => {
                // The priority may be left out, and the modifier comes last.
                let weights = &tuple[..tuple.len() - 1];
                (weights, weights.get(1))
            }
            _ => (&[][..], None),
        };
        let conditions = rule.body.iter().collect();
        let whole = Self { bindings, conditions, outer: 0, terms, weights, unsigned, asked: None, element: None };

        let (function, elements) = match &rule.head {
            Head::Aggregate(aggregate) => (aggregate.function, &aggregate.elements[..]),
            head => (None, head.elements()),
        };
        // An alternative without a condition is part of the rule's own scope.
        let is_own = |element: &&Element| !matches!(rule.head, Head::Disjunction(_)) || !element.condition.is_empty();
        let mut inner: Vec<Self> =
            elements.iter().filter(is_own).map(|element| whole.inside(values, element, None, function)).collect();
        for literal in &rule.body {
            let function = literal.aggregate().and_then(|aggregate| aggregate.function);
            inner.extend(
                literal.elements().iter().map(|element| whole.inside(values, element, Some(literal), function)),
            );
        }
        inner.insert(0, whole);
        inner
    }
}

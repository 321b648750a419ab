//! Rules of any kind as normal rules, one for each atom that they can derive.

use crate::program::{HEAD_MARK, original_name, safe_part};
use crate::syntax::{
    Aggregate, AggregateFunction, Atom, Element, Head, Literal, LiteralKind, Relation, Rule, Sign, Term, TermKind,
    Terms,
};

#[derive(Clone, Debug)]
pub struct Normal {
    /// A constraint has none.
    pub head: Option<Atom>,
    /// The rule's own literals at their own positions, then the element's condition.
    pub body: Vec<Literal>,
    /// For a disjunction: that none of the other alternatives holds.
    pub rivals: Vec<Literal>,
    /// The head comes from a choice, and may be left out.
    pub chosen: bool,
}

fn negated(literal: &Literal) -> Literal {
    Literal { sign: if literal.sign == Sign::Not { Sign::NotNot } else { Sign::Not }, ..literal.clone() }
}

/// A disjunction is shifted, which keeps its meaning unless its atoms support one another.
pub fn normal_forms(rule: &Rule) -> Vec<Normal> {
    let plain = |head, body| vec![Normal { head, body, rivals: Vec::new(), chosen: false }];
    if !rule.is_guess() {
        return plain(
            rule.head_atom().cloned(),
            if rule.is_constraint() { rule.violation() } else { rule.body.clone() },
        );
    }
    let (globals, elements, chosen) =
        (rule.global_variables(), rule.head.elements(), matches!(rule.head, Head::Aggregate(_)));
    let form = |(index, element): (usize, &Element)| {
        // The element's own variables become global, and must not capture those of the body's aggregates.
        let element = element
            .substituted(|name| (!globals.contains(&name)).then(|| Term::variable(format!("{name}{HEAD_MARK}"))));
        let others = elements.iter().enumerate().filter(|(other, _)| !chosen && *other != index);
        let rivals = others.filter_map(|(_, other)| {
            let unless = Element::of(negated(other.literal.as_ref()?), other.condition.clone());
            Some(match unless.condition.is_empty() {
                true => unless.literal?,
                false => Literal::new(Sign::Plain, LiteralKind::Conditional(Box::new(unless))),
            })
        });
        let head = element.literal.as_ref()?.positive_atom()?.clone();
        Some(Normal {
            head: Some(head),
            body: [&rule.body[..], &element.condition].concat(),
            rivals: rivals.collect(),
            chosen,
        })
    };
    elements.iter().enumerate().filter_map(form).collect()
}

impl Normal {
    /// Gives each interval, and each `_` of a positive atom, a variable, so that an instance names its atoms.
    pub fn named(mut self) -> Self {
        let mut count = 0;
        let mut fresh = || {
            count += 1;
            Term::variable(format!("Any'{count}"))
        };
        let mut ranges = self.head.name_intervals(&mut fresh);
        for literal in self.body.iter_mut().filter(|literal| literal.atom().is_some()) {
            ranges.extend(literal.name_intervals(&mut fresh));
            if literal.sign == Sign::Plain {
                literal.rewrite(&mut |term| {
                    if term.kind == TermKind::Anonymous {
                        term.kind = fresh().kind;
                    }
                });
            }
        }
        self.body.extend(ranges);
        self
    }

    /// The variables whose values make an instance.
    pub fn variables(&self) -> Vec<Term> {
        let head = self.head.clone().map_or(Head::Empty, |head| Head::Literal(head.into()));
        Rule::with_head(head, self.body.clone()).global_variables().into_iter().map(Term::variable).collect()
    }
}

/// The node with the variables as its rule has them, and `_` for those that [`Normal::named`] has made up.
pub fn unnamed<T: Terms + Clone>(node: &T) -> T {
    node.substituted(|name| {
        Some(if name.starts_with("Any'") { TermKind::Anonymous.into() } else { Term::variable(original_name(name)) })
    })
}

/// The literals of a body that have no elements, and need none that has.
pub fn simple_part(body: &[Literal]) -> Vec<Literal> {
    let is_simple = |literal: &&Literal| literal.aggregate().is_none() && literal.elements().is_empty();
    safe_part(body.iter().filter(is_simple).cloned().collect())
}

/// The body literal that holds where the head of a rule [with bounds](Rule::has_bounds) can be satisfied or is.
pub fn bounds_hold(rule: &Rule) -> Option<Literal> {
    let aggregate = match &rule.head {
        _ if !rule.has_bounds() => return None,
        Head::Aggregate(aggregate) => {
            let mut aggregate = (**aggregate).clone();
            for element in aggregate.elements.iter_mut().filter(|_| aggregate.function.is_some()) {
                element.condition.extend(element.literal.take());
            }
            aggregate
        }
        head => {
            let some = |element: &Element| Element {
                terms: vec![Term::number(1)],
                literal: None,
                condition: element.condition.clone(),
            };
            let (function, right) = (Some(AggregateFunction::Count), Some((Relation::GreaterEqual, Term::number(1))));
            Aggregate { function, left: None, right, elements: head.elements().iter().map(some).collect() }
        }
    };
    Some(Literal::new(Sign::Plain, LiteralKind::Aggregate(Box::new(aggregate))))
}

/// The body that holds where a constraint, or the bounds of a choice, are violated.
pub fn violation(rule: &Rule) -> Option<Vec<Literal>> {
    if rule.is_constraint() {
        return Some(rule.violation());
    }
    Some(rule.body.iter().cloned().chain([negated(&bounds_hold(rule)?)]).collect())
}

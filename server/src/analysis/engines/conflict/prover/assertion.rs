//! What a literal says of an answer set, in the few forms that the prover reasons with.

use crate::syntax::{
    Aggregate, AggregateFunction, Atom, Element, Literal, LiteralKind, Name, Relation, Sign, Term, TermKind, Terms,
};
use rustc_hash::FxHashMap;

pub type Link = (Term, Relation, Term);

#[derive(Clone, Debug, PartialEq)]
pub enum Assertion {
    Holds(Atom),
    /// For each value of its `_`.
    Fails(Atom),
    Compares(Link),
}

impl Assertion {
    pub fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        let atom = |atom: &Atom| atom.pred().atom(atom.args.iter().map(&change).collect());
        match self {
            Self::Holds(own) => Self::Holds(atom(own)),
            Self::Fails(own) => Self::Fails(atom(own)),
            Self::Compares((left, relation, right)) => Self::Compares((change(left), *relation, change(right))),
        }
    }

    pub fn terms(&self) -> Vec<Term> {
        match self {
            Self::Holds(atom) | Self::Fails(atom) => atom.args.clone(),
            Self::Compares((left, _, right)) => vec![left.clone(), right.clone()],
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Holds(atom) => Self::Fails(atom),
            Self::Fails(atom) => Self::Holds(atom),
            Self::Compares((left, relation, right)) => Self::Compares((left, relation.negated(), right)),
        }
    }
}

/// Whether the node stands for several values at once.
fn has_interval(node: &impl Terms) -> bool {
    node.any_term(|term| matches!(term.kind, TermKind::Interval(_) | TermKind::Pool(_)))
}

fn spelt_out(literal: &Literal) -> Term {
    let (name, args) = match &literal.kind {
        LiteralKind::Atom(atom) => (String::new(), vec![atom.to_term()]),
        LiteralKind::Comparison(chain) => {
            let relations = chain.rest.iter().map(|(relation, _)| relation.to_string()).collect();
            (relations, [&chain.first].into_iter().chain(chain.rest.iter().map(|(_, term)| term)).cloned().collect())
        }
        _ => (literal.to_string(), Vec::new()),
    };
    Term::function(format!("{:?}{name}", literal.sign), args)
}

/// The element as a term that is the same whatever its own variables are called, and mostly however it is ordered.
fn canonical(element: &Element, globals: &[Name]) -> Term {
    let mut element = element.clone();
    element.condition.sort_by_key(|literal| literal.atom().map(Atom::pred));
    let locals: Vec<Name> = element.variables().into_iter().filter(|name| !globals.contains(name)).collect();
    let numbered =
        |name| Some(Term::function(format!("#{}", locals.iter().position(|other| *other == name)?), Vec::new()));
    let mut element = element.substituted(numbered);
    element.rewrite(&mut |term| {
        if term.kind == TermKind::Anonymous {
            *term = Term::function("#any", Vec::new());
        }
    });
    let literals = element.literal.iter().chain(&element.condition).map(spelt_out);
    Term::tuple([Term::tuple(element.terms.clone())].into_iter().chain(literals).collect())
}

/// The unknown that stands for an aggregate's value. Like the result of an `@` function, it unifies with anything.
pub fn value_of(aggregate: &Aggregate, globals: &[Name]) -> Term {
    let name = format!("{:?}", aggregate.function.unwrap_or(AggregateFunction::Count));
    TermKind::External(name.into(), aggregate.elements.iter().map(|element| canonical(element, globals)).collect())
        .into()
}

/// Whether it is the [value](value_of) of a `#sum` or `#sum+`.
pub fn is_a_sum(term: &Term) -> bool {
    matches!(term.kind, TermKind::External(name, _) if name.starts_with("Sum"))
}

/// Whether the literal may give a variable the total of a sum.
pub fn assigns_a_sum(literal: &Literal) -> bool {
    literal.aggregate().is_some_and(|aggregate| {
        matches!(aggregate.function, Some(AggregateFunction::Sum | AggregateFunction::SumPlus))
            && aggregate.bounds().any(|(relation, term)| *relation == Relation::Equal && !term.is_ground())
    })
}

fn links(literal: &Literal, globals: &[Name]) -> Option<Vec<Link>> {
    let links: Vec<Link> = match &literal.kind {
        LiteralKind::Comparison(chain) => {
            chain.links().map(|(left, relation, right)| (left.clone(), relation, right.clone())).collect()
        }
        LiteralKind::Aggregate(aggregate) => {
            let value = value_of(aggregate, globals);
            let left = aggregate.left.iter().map(|(relation, term)| (term.clone(), *relation, value.clone()));
            left.chain(aggregate.right.iter().map(|(relation, term)| (value.clone(), *relation, term.clone())))
                .collect()
        }
        LiteralKind::Boolean(value) => vec![(Term::number(1), Relation::Equal, Term::number(i32::from(*value)))],
        _ => return None,
    };
    match (literal.sign, &links[..]) {
        (Sign::Not, [(left, relation, right)]) => Some(vec![(left.clone(), relation.negated(), right.clone())]),
        (Sign::Not, _) => None,
        _ => Some(links),
    }
}

/// Claims that all hold just where the literal does, if there are such. `globals` are the variables of its rule.
pub fn assertions(literal: &Literal, globals: &[Name]) -> Option<Vec<Assertion>> {
    if let Some(atom) = literal.atom() {
        let assertion =
            if literal.sign == Sign::Not { Assertion::Fails(atom.clone()) } else { Assertion::Holds(atom.clone()) };
        return (!has_interval(atom)).then(|| vec![assertion]);
    }
    let is_single =
        |term: &Term| matches!(term.kind, TermKind::External(..)) || !has_interval(term) && !term.has_anonymous();
    let links = links(literal, globals)?;
    links
        .iter()
        .all(|(left, _, right)| is_single(left) && is_single(right))
        .then(|| links.into_iter().map(Assertion::Compares).collect())
}

/// What follows from the literal. That may be less than it says.
pub fn consequences(literal: &Literal, globals: &[Name]) -> Vec<Assertion> {
    if let [(term, Relation::Equal, range)] = literal.implied_comparisons()[..]
        && let TermKind::Interval(ends) = &range.kind
        && !literal.is_steps()
        && ![term, &ends[0], &ends[1]].into_iter().any(|term| has_interval(term) || term.has_anonymous())
    {
        let bounds = [
            (ends[0].clone(), Relation::LessEqual, term.clone()),
            (term.clone(), Relation::LessEqual, ends[1].clone()),
        ];
        return bounds.map(Assertion::Compares).into();
    }
    assertions(literal, globals).unwrap_or_default()
}

/// Follows the name of a variable that stands for any value. Every other variable is one fixed individual.
pub const ANY: &str = "'any";

pub type Bindings = FxHashMap<Name, Term>;

pub fn is_open(term: &Term) -> bool {
    term.as_variable().is_some_and(|name| name.ends_with(ANY))
}

/// Whether `general` stands for `special`. Its `_` stands for anything.
pub fn matches(general: &Term, special: &Term, bindings: &mut Bindings) -> bool {
    let have_one_form = match (&general.kind, &special.kind) {
        (TermKind::Anonymous, _) => return true,
        (TermKind::Variable(name), _) if is_open(general) => {
            return !special.has_anonymous() && bindings.entry(*name).or_insert_with(|| special.clone()) == special;
        }
        (TermKind::Function(one, args), TermKind::Function(other, others)) => {
            one == other && args.len() == others.len()
        }
        _ => return general.substituted(|name| bindings.get(&name).cloned()) == *special,
    };
    have_one_form && all_match(general.children(), special.children(), bindings)
}

pub fn all_match(general: &[Term], special: &[Term], bindings: &mut Bindings) -> bool {
    general.iter().zip(special).all(|(general, special)| matches(general, special, bindings))
}

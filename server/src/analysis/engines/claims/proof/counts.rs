//! What a count says in terms of single atoms: that there are none, or at least so many.

use itertools::Itertools;

use super::world::World;
use crate::syntax::{
    Aggregate, AggregateFunction, Atom, Element, Literal, LiteralKind, Name, Relation, Sign, Term, TermKind, Terms,
};

/// So many atoms of a claim's count are named.
const MOST_NAMED: i32 = 4;

/// A body literal that counts, with numbers for bounds.
pub struct Count {
    /// Each with a tuple and a condition, and with no interval but in an equation.
    elements: Vec<Element>,
    globals: Vec<Name>,
    holds_for_none: bool,
    /// The least other count for which it holds.
    least: Option<i32>,
    /// It holds for this count and all above.
    from: Option<i32>,
}

impl Count {
    pub fn new(literal: &Literal, globals: &[Name], fresh: &mut dyn FnMut() -> Term) -> Option<Self> {
        let aggregate = literal.aggregate()?;
        matches!(aggregate.function, None | Some(AggregateFunction::Count)).then_some(())?;
        let left = aggregate.left.iter().map(|(relation, term)| (relation.mirrored(), term));
        let bounds = left.chain(aggregate.right.iter().map(|(relation, term)| (*relation, term)));
        let bounds: Vec<(Relation, i32)> =
            bounds.map(|(relation, term)| Some((relation, term.as_number()?))).collect::<Option<_>>()?;
        let holds = |count: i32| {
            bounds.iter().all(|(relation, bound)| relation.holds(count.cmp(bound))) != (literal.sign == Sign::Not)
        };
        // Nothing changes but at a bound.
        let near = bounds.iter().flat_map(|(_, bound)| [*bound, bound.saturating_add(1)]).chain([1]);
        let near: Vec<i32> = near.filter(|count| *count > 0).sorted().collect();
        let mut with_a_tuple = |element: &Element| {
            let mut element = element.clone();
            let mut ranges = element.literal.name_intervals(fresh);
            ranges.extend(element.terms.name_intervals(fresh));
            if let Some(counted) = element.literal.take() {
                element.terms = vec![counted.positive_atom().filter(|atom| !atom.has_anonymous())?.to_term()];
                element.condition.insert(0, counted);
            }
            let has_an_interval = element.condition.iter().filter_map(Literal::atom).any(has_an_interval);
            element.condition.extend(ranges);
            let computes =
                element.terms.any_term(|term| matches!(term.kind, TermKind::Binary(..) | TermKind::Unary(..)));
            (!has_an_interval && !computes).then_some(element)
        };
        Some(Self {
            elements: aggregate.elements.iter().map(&mut with_a_tuple).collect::<Option<_>>()?,
            globals: globals.to_vec(),
            holds_for_none: holds(0),
            least: near.iter().copied().find(|count| holds(*count)),
            from: near.iter().copied().rev().take_while(|count| holds(*count)).last(),
        })
    }

    fn locals(&self, element: &Element) -> Vec<Name> {
        element.variables().into_iter().filter(|name| !self.globals.contains(name)).collect()
    }

    /// That the element's first atom has no instance at all.
    fn no_atom(&self, element: &Element) -> Option<Literal> {
        let (atom, locals) = (element.condition.iter().find_map(Literal::positive_atom)?, self.locals(element));
        let is_plain = |argument: &Term| {
            argument.as_variable().is_some() || argument.variables().iter().all(|name| !locals.contains(name))
        };
        let any = |name: Name| locals.contains(&name).then(|| TermKind::Anonymous.into());
        atom.args.iter().all(is_plain).then(|| Literal::not(atom.substituted(any)))
    }

    /// That so many of the world's values are counted.
    fn at_least(&self, world: &mut World, least: i32) -> Option<Literal> {
        let may_meet = |[this, other]: [&Element; 2]| !are_apart(&this.terms, &other.terms);
        (!self.elements.iter().array_combinations().any(may_meet)).then_some(())?;
        let mut elements = Vec::new();
        for (number, element) in self.elements.iter().enumerate() {
            let (locals, variables) = (self.locals(element), element.variables());
            world.has_room_for(self.globals.len() + locals.len()).then_some(())?;
            let condition = [world.literals(&element.condition, &variables)?, World::ranges(&locals)].concat();
            let tuple = element.terms.variables().into_iter().map(Term::variable);
            let terms = [Term::index(number)].into_iter().chain(tuple).collect();
            elements.push(Element { terms, literal: None, condition });
        }
        let (function, right) = (Some(AggregateFunction::Count), Some((Relation::GreaterEqual, Term::number(least))));
        let aggregate = Aggregate { function, left: None, right, elements };
        Some(Literal::new(Sign::Plain, LiteralKind::Aggregate(Box::new(aggregate))))
    }

    /// Bodies in the world, each of which is enough for the count to hold.
    pub fn sufficient(&self, world: &mut World) -> Vec<Vec<Literal>> {
        let none: Option<Vec<Literal>> = self.elements.iter().map(|element| self.no_atom(element)).collect();
        let none = none.filter(|_| self.holds_for_none).and_then(|none| world.literals(&none, &self.globals));
        let many = self.from.and_then(|least| self.at_least(world, least));
        none.into_iter().chain(many.map(|many| vec![many])).collect()
    }

    /// Bodies as a user writes them, one of which holds wherever the count does.
    pub fn necessary(&self, fresh: &mut dyn FnMut() -> Term) -> Vec<Vec<Literal>> {
        let [element] = &self.elements[..] else { return vec![Vec::new()] };
        let locals = self.locals(element);
        let is_one_atom =
            element.condition.len() == 1 && locals.iter().all(|name| element.condition.occurrences(*name) == 1);
        let none = self.no_atom(element).filter(|none| is_one_atom && !none.any_term(Term::is_an_operation));
        let mut copy = |_| {
            let own: Vec<Term> = locals.iter().map(|_| fresh()).collect();
            element.substituted(|name| Some(own[locals.iter().position(|local| *local == name)?].clone()))
        };
        let many = self.least.map(|least| {
            let copies: Vec<Element> = (0..least.min(MOST_NAMED)).map(&mut copy).collect();
            let tuple = |copy: &Element| Term::tuple(copy.terms.variables().into_iter().map(Term::variable).collect());
            let apart =
                copies.windows(2).map(|pair| Literal::comparison(tuple(&pair[0]), Relation::Less, tuple(&pair[1])));
            apart.chain(copies.iter().flat_map(|copy| copy.condition.clone())).collect()
        });
        self.holds_for_none.then(|| Vec::from_iter(none)).into_iter().chain(many).collect()
    }
}

pub fn has_an_interval(atom: &Atom) -> bool {
    atom.any_term(|term| matches!(term.kind, TermKind::Interval(_)))
}

/// Whether the tuples differ, whatever their variables stand for.
fn are_apart(these: &[Term], those: &[Term]) -> bool {
    let differ = |(this, other): (&Term, &Term)| match (&this.kind, &other.kind) {
        (TermKind::Function(name, these), TermKind::Function(other, those)) => name != other || are_apart(these, those),
        _ => Relation::NotEqual.between(this, other) == Some(true),
    };
    these.len() != those.len() || these.iter().zip(those).any(differ)
}

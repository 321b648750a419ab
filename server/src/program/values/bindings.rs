//! What the variables of one rule, and so its terms, can stand for.

use super::{Kinds, Range, Values};
use crate::program::Program;
use crate::syntax::{
    Aggregate, AggregateFunction, BinaryOp, Element, Literal, LiteralKind, Name, Relation, Sign, StmtId, Term,
    TermKind, Terms, UnaryOp,
};

#[derive(Clone)]
pub struct Bindings<'a> {
    program: &'a Program,
    stmt: StmtId,
    known: Vec<(Name, Kinds)>,
}

impl<'a> Bindings<'a> {
    pub fn new(program: &'a Program, stmt: StmtId) -> Self {
        Self { program, stmt, known: Vec::new() }
    }

    fn get(&self, name: Name) -> Option<&Kinds> {
        self.known.iter().find(|(other, _)| *other == name).map(|(_, kinds)| kinds)
    }

    /// Whether the constant stands for a value that is given from outside.
    pub fn is_parameter(&self, name: Name) -> bool {
        self.program.is_parameter(name) || self.program.part_parameters(self.stmt).contains(&name)
    }

    /// The values that the term can have.
    pub fn of(&self, term: &Term) -> Kinds {
        let mut kinds = Kinds::default();
        self.add(term, &mut kinds, 0);
        kinds
    }

    pub(super) fn add(&self, term: &Term, into: &mut Kinds, depth: usize) {
        match &term.kind {
            TermKind::Number(number) => into.add_numbers(Some(Range::only((*number).into()))),
            TermKind::String(text) => into.strings.insert(*text),
            TermKind::Infimum | TermKind::Supremum => into.has_extremes = true,
            TermKind::Variable(name) => match self.get(*name) {
                Some(kinds) => into.add(kinds, depth),
                None => into.is_open = true,
            },
            TermKind::Function(name, _) if term.as_constant().is_some() && self.is_parameter(*name) => {
                into.is_open = true
            }
            TermKind::Function(name, _) if term.as_constant().is_some() => into.constants.insert(*name),
            TermKind::Function(name, args) => {
                let sets = into.arguments_mut(*name, args.len(), depth).unwrap_or_default();
                args.iter().zip(sets).for_each(|(arg, set)| self.add(arg, set, depth + 1));
            }
            TermKind::Unary(op, operand) => {
                let operand = self.of(operand);
                // `-f(a)` is a term of its own, which is not followed.
                into.is_open |= *op == UnaryOp::Minus && (operand.is_open || operand.has_symbols());
                into.add_numbers(operand.range().map(|range| unary(*op, range)));
            }
            // The steps go on beyond the horizon.
            TermKind::Interval(ends) if term.is_steps() => {
                into.add_numbers(ends[0].as_number().map(|low| Range { low: low.into(), high: Range::FAR }));
            }
            TermKind::Binary(..) | TermKind::Interval(_) => {
                into.add_numbers(
                    self.unwrapped(term)
                        .map(|range| if range.is_bounded() && !range.fits_32_bits() { Range::ALL } else { range }),
                );
            }
            TermKind::Anonymous | TermKind::External(..) | TermKind::Pool(_) => into.is_open = true,
        }
    }

    /// The results of an operation or an interval, if numbers had no limit.
    pub fn unwrapped(&self, term: &Term) -> Option<Range> {
        let [left, right] = term.children() else { return None };
        let (left, right) = (self.of(left).range()?, self.of(right).range()?);
        match term.kind {
            TermKind::Binary(op, _) => Some(left.apply(op, right)),
            _ => Some(Range { low: left.low, high: right.high }).filter(|range| range.low <= range.high),
        }
    }

    /// Notes that the pattern is matched against one of these values.
    fn bind(&mut self, pattern: &Term, kinds: &Kinds) {
        match &pattern.kind {
            TermKind::Variable(name) => match self.known.iter_mut().find(|(other, _)| other == name) {
                Some((_, known)) => *known = known.common(kinds),
                None => self.known.push((*name, kinds.clone())),
            },
            TermKind::Function(name, args) => {
                let shape = kinds.shape(*name, args.len()).filter(|_| !kinds.is_open);
                let otherwise = if kinds.is_open { Kinds::anything() } else { Kinds::default() };
                for (position, arg) in args.iter().enumerate() {
                    self.bind(arg, shape.map_or(&otherwise, |shape| &shape.args[position]));
                }
            }
            _ => {}
        }
    }

    fn is_bound(&self, term: &Term) -> bool {
        !term.any_term(|part| part.as_variable().is_some_and(|name| self.get(name).is_none()))
    }

    fn result(&self, values: &Values, aggregate: &Aggregate) -> Kinds {
        match aggregate.function {
            None | Some(AggregateFunction::Count | AggregateFunction::SumPlus) => {
                Kinds::of_numbers(Some(Range { low: 0, high: Range::FAR }))
            }
            Some(AggregateFunction::Sum) => Kinds::of_numbers(Some(Range::ALL)),
            Some(AggregateFunction::Min | AggregateFunction::Max) => {
                // With nothing to choose from, it is `#sup` or `#inf`.
                let mut kinds = Kinds { has_extremes: true, ..Kinds::default() };
                for element in &aggregate.elements {
                    let inner = self.within(values, element, false);
                    element.terms.first().into_iter().for_each(|weight| inner.add(weight, &mut kinds, 0));
                }
                kinds
            }
        }
    }

    /// Binds what one equation or aggregate can by now. Says whether there was anything.
    fn assign(&mut self, values: &Values, literal: &Literal) -> bool {
        let count = self.known.len();
        for (left, _, right) in literal.implied_comparisons().into_iter().filter(|link| link.1 == Relation::Equal) {
            for (target, source) in [(left, right), (right, left)] {
                if !self.is_bound(target) && self.is_bound(source) {
                    self.bind(target, &self.of(source));
                }
            }
        }
        if let (LiteralKind::Aggregate(aggregate), Sign::Plain) = (&literal.kind, literal.sign) {
            for (_, target) in aggregate.bounds().filter(|(relation, _)| *relation == Relation::Equal) {
                if !self.is_bound(target) {
                    self.bind(target, &self.result(values, aggregate));
                }
            }
        }
        self.known.len() > count
    }

    /// Binds what the conjunction binds.
    pub fn assume<'l>(&mut self, values: &Values, literals: impl Iterator<Item = &'l Literal> + Clone) {
        for atom in literals.clone().filter_map(Literal::positive_atom) {
            atom.args.iter().zip(values.of(atom.pred())).for_each(|(arg, kinds)| self.bind(arg, kinds));
        }
        while literals.clone().any(|literal| self.assign(values, literal)) {}
    }

    /// The bindings inside an element. With `is_counted`, its own literal binds as its condition does.
    pub fn within(&self, values: &Values, element: &Element, is_counted: bool) -> Self {
        let mut inner = self.clone();
        inner.assume(values, element.condition.iter().chain(element.literal.iter().filter(|_| is_counted)));
        inner
    }
}

fn unary(op: UnaryOp, range: Range) -> Range {
    match op {
        UnaryOp::Minus => Range::only(0).apply(BinaryOp::Subtract, range),
        UnaryOp::Complement => Range::only(-1).apply(BinaryOp::Subtract, range),
        UnaryOp::Absolute => Range { low: range.low.max(-range.high).max(0), high: range.high.max(-range.low) },
    }
}

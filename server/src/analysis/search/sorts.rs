//! Which argument positions hold the same kind of thing, and which values matter for each kind.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::program::Range;
use crate::syntax::{
    Aggregate, AggregateFunction, BinaryOp, Element, LiteralKind, Name, Pred, Relation, Rule, Term, TermKind, Terms,
    UnaryOp, Value,
};

/// A kind of thing: a class of positions that variables and equations connect.
#[derive(Clone, Debug, Default)]
pub struct Sort {
    /// The values that rules mention.
    pub mentioned: BTreeSet<Value>,
    /// The values that facts mention.
    pub listed: BTreeSet<Value>,
    /// Its values are compared by size.
    pub ordered: bool,
    /// A comparison or an aggregate sets them against a threshold or one another.
    pub compared: bool,
    /// Its values are computed with, or added up.
    pub arithmetic: bool,
    /// The terms that compute one of its values from another.
    pub slopes: Vec<Slope>,
    /// Its values are the steps of a multi-shot program.
    pub is_time: bool,
    /// An aggregate counts its values.
    pub is_counted: bool,
    /// An interval of it has more values than its two ends.
    pub ranged: bool,
    /// The function terms among its values, with the sorts of their arguments.
    pub shapes: Vec<(Name, Vec<usize>)>,
    /// The name of a variable that ranges over it.
    pub variable: Option<Name>,
}

pub struct Sorts {
    classes: UnionFind<usize>,
    sorts: Vec<Sort>,
    positions: FxHashMap<Pred, usize>,
    variables: FxHashMap<Name, usize>,
    in_fact: bool,
    /// For each rule with variables, their sorts.
    pub joins: Vec<Vec<usize>>,
    /// The most individuals that a counting aggregate tells apart.
    pub most_counted: usize,
}

/// The variables by which an aggregate tells the instances of an element apart.
fn told_apart(element: &Element) -> Vec<Name> {
    if element.terms.is_empty() { element.literal.variables() } else { element.terms.variables() }
}

fn merge_sets(into: &mut BTreeSet<Value>, mut other: BTreeSet<Value>) {
    if into.len() < other.len() {
        std::mem::swap(into, &mut other);
    }
    into.extend(other);
}

/// A term in one variable, taken as a straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope {
    base: f64,
    rise: f64,
}

impl Slope {
    fn of(term: &Term) -> Option<Self> {
        // Most divisors divide this one, so that rounding does not bend the line.
        const RUN: i32 = 720;
        let at = |x: i32| term.substituted(|_| Some(Term::number(x))).as_number().map(f64::from);
        let (base, first_step) = (at(0)?, at(1)? - at(0)?);
        let would_wrap = first_step.abs() > f64::from(i32::MAX / RUN);
        let rise = if would_wrap { first_step } else { (at(RUN)? - base) / f64::from(RUN) };
        (rise != 0.0 && term.as_variable().is_none() && term.variables().len() == 1).then_some(Self { base, rise })
    }

    pub fn scales(self) -> bool {
        self.rise.abs() > 1.5
    }

    /// The least positive value of the variable for which the term overflows, if that is an everyday number.
    pub fn first_overflow(self) -> Option<i32> {
        let end = if self.rise > 0.0 { i32::MAX } else { i32::MIN };
        let last = ((f64::from(end) - self.base) / self.rise) as i32;
        Range::EVERYDAY.contains(last.into()).then(|| last + 1)
    }

    /// The value of the variable for which the term comes nearest to `target`.
    pub fn solve(self, target: i32) -> i32 {
        ((f64::from(target) - self.base) / self.rise).round() as i32
    }
}

impl Sorts {
    pub fn new<'a>(rules: impl Iterator<Item = &'a Rule>) -> Self {
        let (positions, variables) = Default::default();
        let mut this = Self {
            classes: UnionFind::new_empty(),
            sorts: Vec::new(),
            positions,
            variables,
            in_fact: false,
            joins: Vec::new(),
            most_counted: 0,
        };
        rules.for_each(|rule| this.rule(rule));
        // A term such as `date(2008,12,18)` is a threshold for each of its arguments.
        let is_threshold = |sort: &&Sort| sort.ordered && sort.mentioned.iter().any(|value| !value.args().is_empty());
        let shapes = this.sorts.iter().filter(is_threshold).flat_map(|sort| &sort.shapes);
        for argument in shapes.flat_map(|(_, args)| args.clone()).collect::<Vec<_>>() {
            let sort = this.get_mut(argument);
            (sort.ordered, sort.compared) = (true, true);
        }
        this
    }

    pub fn find(&self, sort: usize) -> usize {
        self.classes.find(sort)
    }

    pub fn get(&self, sort: usize) -> &Sort {
        &self.sorts[self.find(sort)]
    }

    fn get_mut(&mut self, sort: usize) -> &mut Sort {
        &mut self.sorts[self.classes.find_mut(sort)]
    }

    fn fresh(&mut self) -> usize {
        self.sorts.push(Sort::default());
        self.classes.new_set()
    }

    /// The sorts of a predicate's arguments, which both signs share.
    pub fn arguments(&mut self, pred: Pred) -> std::ops::Range<usize> {
        let first = *self.positions.entry(pred.unsigned()).or_insert(self.sorts.len());
        while self.sorts.len() < first + pred.arity as usize {
            self.fresh();
        }
        first..first + pred.arity as usize
    }

    fn merge(&mut self, left: usize, right: usize) {
        let mut open = vec![(left, right)];
        while let Some((left, right)) = open.pop() {
            let (left, right) = (self.classes.find_mut(left), self.classes.find_mut(right));
            if !self.classes.union(left, right) {
                continue;
            }
            let (mut sort, other) = (std::mem::take(&mut self.sorts[left]), std::mem::take(&mut self.sorts[right]));
            merge_sets(&mut sort.mentioned, other.mentioned);
            merge_sets(&mut sort.listed, other.listed);
            sort.ordered |= other.ordered;
            sort.compared |= other.compared;
            sort.arithmetic |= other.arithmetic;
            sort.ranged |= other.ranged;
            sort.is_time |= other.is_time;
            sort.is_counted |= other.is_counted;
            sort.slopes.extend(other.slopes.into_iter().take(8_usize.saturating_sub(sort.slopes.len())));
            sort.variable = sort.variable.or(other.variable);
            for (name, args) in other.shapes {
                match sort.shapes.iter().find(|(other, own_args)| (*other, own_args.len()) == (name, args.len())) {
                    Some((_, own_args)) => open.extend(own_args.iter().copied().zip(args)),
                    None => sort.shapes.push((name, args)),
                }
            }
            *self.get_mut(left) = sort;
        }
    }

    fn note(&mut self, sort: usize, value: Value) {
        let (in_fact, sort) = (self.in_fact, self.get_mut(sort));
        if in_fact { &mut sort.listed } else { &mut sort.mentioned }.insert(value);
    }

    /// Notes that `term` stands at a position of this sort.
    fn term(&mut self, term: &Term, sort: usize) {
        let value = term.value();
        value.iter().for_each(|value| self.note(sort, value.clone()));
        match &term.kind {
            TermKind::Variable(name) => {
                self.get_mut(sort).variable.get_or_insert(*name);
                let known = *self.variables.entry(*name).or_insert(sort);
                self.merge(known, sort);
            }
            TermKind::Function(name, args) if !args.is_empty() => {
                let known = self
                    .get(sort)
                    .shapes
                    .iter()
                    .find(|(other, own_args)| (other, own_args.len()) == (name, args.len()));
                let sorts = known.map(|(_, sorts)| sorts.clone()).unwrap_or_else(|| {
                    let sorts: Vec<usize> = args.iter().map(|_| self.fresh()).collect();
                    self.get_mut(sort).shapes.push((*name, sorts.clone()));
                    sorts
                });
                args.iter().zip(sorts).for_each(|(arg, sort)| self.term(arg, sort));
            }
            _ if value.is_some() => {}
            // The horizon is ours, and no threshold of the program.
            TermKind::Interval(ends) if term.is_steps() => {
                let entry = self.get_mut(sort);
                (entry.ordered, entry.is_time) = (true, true);
                self.term(&ends[0], sort);
            }
            TermKind::Pool(values) => values.iter().for_each(|value| self.term(value, sort)),
            TermKind::Interval(ends) => {
                let entry = self.get_mut(sort);
                (entry.ordered, entry.ranged) = (true, true);
                entry.arithmetic |= !term.is_ground();
                ends.iter().for_each(|end| self.term(end, sort));
            }
            TermKind::Unary(UnaryOp::Minus, operand) if matches!(operand.kind, TermKind::Function(..)) => {
                self.get_mut(sort).ranged = true;
                self.term(operand, sort);
            }
            TermKind::Unary(..) | TermKind::Binary(..) => {
                let entry = self.get_mut(sort);
                (entry.ordered, entry.arithmetic) = (true, true);
                entry.slopes.extend(Slope::of(term).filter(|slope| !entry.slopes.contains(slope)));
                // The 1 of `T+1` is a step, not a threshold.
                let is_step = |operand: &Term| {
                    matches!(term.kind, TermKind::Binary(BinaryOp::Add | BinaryOp::Subtract, _))
                        && operand.as_number() == Some(1)
                };
                term.children().iter().filter(|operand| !is_step(operand)).for_each(|operand| self.term(operand, sort));
            }
            _ => {}
        }
    }

    fn compare(&mut self, left: &Term, relation: Relation, right: &Term) {
        let sort = self.fresh();
        let entry = self.get_mut(sort);
        (entry.ordered, entry.compared) = (relation.is_order(), true);
        for (term, other) in [(left, right), (right, left)] {
            self.term(term, sort);
            if let Some((target, slope)) = other.as_number().zip(Slope::of(term)) {
                self.note(sort, Value::Number(slope.solve(target)));
            }
        }
    }

    fn aggregate(&mut self, aggregate: &Aggregate, globals: &[Name]) {
        let result = self.fresh();
        let weighs = !matches!(aggregate.function, None | Some(AggregateFunction::Count));
        let entry = self.get_mut(result);
        (entry.ordered, entry.arithmetic, entry.compared) = (true, true, true);
        for (_, bound) in aggregate.bounds() {
            self.term(bound, result);
        }
        let weights = aggregate.elements.iter().filter_map(|element| element.terms.first()).filter(|_| weighs);
        weights.for_each(|weight| self.term(weight, result));
        let unit_weights = |element: &Element| element.terms.first().is_none_or(|weight| weight.as_number().is_some());
        if !weighs || aggregate.elements.iter().all(unit_weights) {
            let numbers = self.get(result).mentioned.iter().chain(&self.get(result).listed).filter_map(Value::as_index);
            self.most_counted = self.most_counted.max(numbers.max().unwrap_or(1) + 1);
            for name in aggregate.elements.iter().flat_map(told_apart).filter(|name| !globals.contains(name)) {
                let sort = self.fresh();
                self.term(&Term::variable(name), sort);
                self.get_mut(sort).is_counted = true;
            }
        }
    }

    fn rule(&mut self, rule: &Rule) {
        self.variables.clear();
        self.in_fact = rule.is_fact();
        rule.atoms(&mut |atom, _| {
            let sorts = self.arguments(atom.pred());
            atom.args.iter().zip(sorts).for_each(|(arg, sort)| self.term(arg, sort));
        });
        for literal in rule.literals() {
            if let LiteralKind::Comparison(chain) = &literal.kind {
                chain.links().for_each(|(left, relation, right)| self.compare(left, relation, right));
            }
        }
        rule.aggregates().for_each(|aggregate| self.aggregate(aggregate, &rule.global_variables()));
        if !self.variables.is_empty() {
            self.joins
                .push(rule.global_variables().iter().filter_map(|name| self.variables.get(name).copied()).collect());
        }
    }
}

//! Asks the grounder whether the weights of a `#sum` add up to more than 32 bits hold.
//!
//! clingo wraps such a total round where it gives it to a variable, and stops with an error where it depends on a guess.

use super::probes::deriving;
use crate::analysis::finding::{Code, Finding, LargeSum, Overflow, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject, helper};
use crate::program::{Entry, Kind, Program, Scope, Slice, Values, is_safe, safe_part};
use crate::solver::{Solver, Stop};
use crate::syntax::{
    Aggregate, AggregateFunction, Element, Literal, LiteralKind, Place, Relation, Rule, Sign, StmtId, Term, TermKind,
    UnaryOp,
};

/// With smaller weights it takes over 20,000 of them, and the grounder is not asked.
const LARGE_WEIGHT: i64 = 100_000;

pub struct Totals;

fn is_guessed(program: &Program, element: &Element) -> bool {
    // In a head, the element's own literal is the guess.
    let mut atoms = element.condition.iter().filter_map(Literal::atom);
    element.literal.is_some() || atoms.any(|atom| program.is_guessed(atom.pred()))
}

fn overflow(program: &Program, aggregate: &Aggregate) -> Option<Overflow> {
    let assigns = |(relation, bound): &(Relation, Term)| *relation == Relation::Equal && bound.as_variable().is_some();
    match aggregate.elements.iter().any(|element| is_guessed(program, element)) {
        true => aggregate.bounds().next().map(|_| Overflow::Stops),
        false => aggregate.bounds().any(assigns).then_some(Overflow::Wraps),
    }
}

fn has_large_weights(scopes: &[Scope], aggregate: &Aggregate) -> bool {
    let is_its_own = |scope: &&Scope| {
        scope.element.is_some_and(|element| aggregate.elements.iter().any(|other| std::ptr::eq(other, element)))
    };
    let mut ranges =
        scopes.iter().filter(is_its_own).filter_map(|scope| scope.bindings.of(scope.weights.first()?).range());
    ranges.any(|range| range.high >= LARGE_WEIGHT || range.low <= -LARGE_WEIGHT)
}

/// Those that have an aggregate and all their data, in the program's order.
fn statements(program: &Program) -> Vec<StmtId> {
    let is_examined = |entry: &Entry| {
        let has_one = entry.kind != Kind::Fact && entry.rules().iter().any(|rule| rule.aggregates().next().is_some());
        has_one && !program.depends_on(entry).open && !program.depends_on(entry).opaque
    };
    program.select(is_examined)
}

fn sums(program: &Program, values: &Values, stmt: StmtId, found: &mut Vec<LargeSum>) {
    for (rule, own) in program.entry(stmt).rules().iter().enumerate() {
        let scopes = Scope::all(program, values, stmt, own);
        for (aggregate, own) in
            own.aggregates().enumerate().filter(|(_, aggregate)| has_large_weights(&scopes, aggregate))
        {
            found.extend(overflow(program, own).map(|overflow| LargeSum { stmt, rule, aggregate, overflow }));
        }
    }
}

/// That the elements' weights, each under `op`, can add up to more than the largest number.
fn exceeds(function: Option<AggregateFunction>, elements: &[&Element], op: Option<UnaryOp>) -> Literal {
    let weighed = |element: &&Element| {
        let (weight, tuple) = (element.terms.first()?.clone(), Term::tuple(element.terms.clone()));
        let is_positive = Literal::comparison(weight.clone(), Relation::Greater, Term::number(0));
        let sign = (function == Some(AggregateFunction::SumPlus)).then_some(is_positive);
        let condition = element.condition.iter().chain(&element.literal).cloned().chain(sign).collect();
        let weight = op.map_or(weight.clone(), |op| TermKind::Unary(op, Box::new(weight)).into());
        Some(Element { terms: vec![weight, tuple], literal: None, condition })
    };
    // The grounder cuts a total off at the largest number, so one is taken away and that number is asked for.
    let one_less = Element { terms: vec![Term::number(-1)], ..Element::default() };
    let aggregate = Aggregate {
        function: Some(AggregateFunction::Sum),
        left: None,
        right: Some((Relation::GreaterEqual, Term::number(i32::MAX))),
        elements: elements.iter().filter_map(weighed).chain([one_less]).collect(),
    };
    Literal::new(Sign::Plain, LiteralKind::Aggregate(Box::new(aggregate)))
}

impl LargeSum {
    fn within<'a>(&self, program: &'a Program) -> Option<(&'a Rule, &'a Aggregate)> {
        let rule = program.entry(self.stmt).rules().get(self.rule)?;
        Some((rule, rule.aggregates().nth(self.aggregate)?))
    }

    /// Bodies, of which one can hold if the total is too large.
    fn tests(&self, program: &Program) -> Vec<Vec<Literal>> {
        let Some((rule, aggregate)) = self.within(program) else { return Vec::new() };
        let is_other = |literal: &&Literal| literal.aggregate().is_none_or(|other| !std::ptr::eq(other, aggregate));
        let setting = safe_part(rule.body.iter().filter(is_other).cloned().collect());
        let mut elements: Vec<&Element> = aggregate.elements.iter().collect();
        let ops = match self.overflow {
            Overflow::Wraps => vec![None, Some(UnaryOp::Minus)],
            Overflow::Stops => {
                elements.retain(|element| is_guessed(program, element));
                vec![Some(UnaryOp::Absolute)]
            }
        };
        ops.into_iter().map(|op| [&setting[..], &[exceeds(aggregate.function, &elements, op)]].concat()).collect()
    }

    fn finding(&self, program: &Program) -> Option<Finding> {
        let weight = self.within(program)?.1.elements.iter().find_map(|element| element.terms.first())?;
        let effect = match self.overflow {
            Overflow::Wraps => "So the total wraps round, and is wrong.",
            Overflow::Stops => "Over a guess, clingo can stop at that with \"Integer overflow\".",
        };
        let message = format!(
            "The weights of this sum add up to more than 2,147,483,647, where clingo's numbers end. {effect} Use a larger unit."
        );
        Some(Finding::new(Code::IntegerOverflow, Place::new(self.stmt, weight.span()), message))
    }
}

fn overflowing(
    program: &Program,
    solver: &mut Solver,
    slice: &Slice,
    sums: &[LargeSum],
) -> Result<Vec<LargeSum>, Stop> {
    let (mut query, name) = (deriving(slice), |number: usize| format!("_total{number}"));
    for (number, sum) in sums.iter().enumerate() {
        for body in sum.tests(program).into_iter().filter(|body| is_safe(body, &[])) {
            query.declare(&helper(&name(number), []), &body);
        }
    }
    let counts = solver.open_to_ground(&query, &[])?.count((0..sums.len()).map(|own| (name(own), 0)).collect())?;
    Ok(sums.iter().zip(counts).filter(|(_, count)| *count > 0).map(|(sum, _)| *sum).collect())
}

impl Engine for Totals {
    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let (program, mut open) = (context.program.written(), Vec::new());
        for id in statements(program) {
            let Some(values) = program.values_while(&context.is_wanted()) else { return Verdict::CANCELLED };
            sums(program, values, id, &mut open);
        }
        if open.is_empty() {
            return Verdict::Skipped;
        }
        let slice = program.slice(open.iter().map(|sum| sum.stmt));
        context.ask(("totals", &open), &slice, &[], |_, solver| {
            let found = overflowing(program, solver, &slice, &open)?;
            Ok(if found.is_empty() { Verdict::HOLDS } else { Verdict::Overflows(found) })
        })
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Verdict::Overflows(sums) = verdict else { return Vec::new() };
        sums.iter().filter_map(|sum| sum.finding(reporter.program.written())).collect()
    }
}

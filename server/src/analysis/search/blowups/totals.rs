//! `S = #sum { ... }` over a guess. clingo makes one instance for each total that any subset of the weights has.

use std::collections::BTreeMap;

use crate::analysis::finding::ManyTotals;
use crate::analysis::search::{as_written, helper, simple_part};
use crate::program::{Program, Slice, is_safe};
use crate::solver::{Solver, Stop};
use crate::syntax::{Aggregate, AggregateFunction, Literal, Relation, Rule, Sign, StmtId, Term, Terms, Value};

/// A sum with this many totals is reported, and counting ends at that many.
const MANY_TOTALS: u64 = 10_000;
const MOST_COUNTED: u64 = 200_000;
/// Each instance lists every weight. With this many in all, grounding takes seconds and is not tried.
const MOST_WEIGHTS: u64 = 5_000_000;

impl ManyTotals {
    pub fn is_too_much(&self) -> bool {
        self.totals >= MOST_COUNTED || self.totals * self.weights >= MOST_WEIGHTS
    }

    fn new(sum: usize, weights: &[i64]) -> Self {
        let (mut this, mut totals) =
            (Self { sum, weights: weights.len() as u64, totals: 1, is_cut_short: false }, vec![0]);
        for weight in weights {
            if this.is_too_much() {
                return Self { is_cut_short: true, ..this };
            }
            totals.extend_from_within(..);
            totals[this.totals as usize..].iter_mut().for_each(|total| *total += weight);
            totals.sort();
            totals.dedup();
            this.totals = totals.len() as u64;
        }
        this
    }
}

/// The sums over a guess that give a variable its value.
pub fn assigned_sums<'a>(program: &'a Program, rule: &'a Rule) -> impl Iterator<Item = (&'a Literal, &'a Aggregate)> {
    let sums = rule.body.iter().filter_map(|literal| Some((literal, literal.aggregate()?)));
    sums.filter(|(literal, aggregate)| {
        let is_assigned = |(relation, term): &(Relation, Term)| {
            *relation == Relation::Equal
                && !term.is_ground()
                && !is_safe(&simple_part(&rule.body), std::slice::from_ref(term))
        };

        matches!(aggregate.function, Some(AggregateFunction::Sum | AggregateFunction::SumPlus))
            && literal.sign == Sign::Plain
            && program.reads_a_guess(literal)
            && aggregate.bounds().any(is_assigned)
    })
}

/// The instance of a sum of the statement that has the most totals, if those are many.
pub fn count(program: &Program, solver: &mut Solver, slice: &Slice, id: StmtId) -> Result<Option<ManyTotals>, Stop> {
    let mut query = as_written(slice.members.iter().filter(|member| member.id != id), &[]);
    let rules = program.entry(id).rules().iter();
    for (number, (rule, aggregate)) in
        rules.flat_map(|rule| assigned_sums(program, rule).map(move |(_, aggregate)| (rule, aggregate))).enumerate()
    {
        let (around, mut shared) = (simple_part(&rule.body), aggregate.elements.variables());
        shared.retain(|name| around.occurrences(*name) > 0);
        let instance = Term::tuple(shared.into_iter().map(Term::variable).collect());
        for element in &aggregate.elements {
            let tuple = helper("_tuple", [Term::index(number), instance.clone(), Term::tuple(element.terms.clone())]);
            let body = [&around[..], &element.condition].concat();
            if is_safe(&body, &tuple.args) {
                query.rule(&Rule::new(tuple, body));
            }
        }
    }
    // The tuples that are facts are in every total.
    let tuple = helper("_tuple", ["N", "I", "T"].map(Term::variable));
    query.declare(&helper("_open", tuple.args.clone()), &[tuple.clone().into(), Literal::not(tuple)]);

    let mut weights: BTreeMap<(usize, Value), Vec<i64>> = BTreeMap::new();
    for atom in solver.open_to_ground(&query, &[])?.atoms("_open", 3)? {
        let weight = atom.args[2].args().first().and_then(Value::as_number);
        weights
            .entry((atom.args[0].as_index().unwrap_or(0), atom.args[1].clone()))
            .or_default()
            .extend(weight.map(i64::from));
    }
    let span = |weights: &[i64]| {
        weights.iter().map(|weight| weight.unsigned_abs()).sum::<u64>().min(1 << weights.len().min(32))
    };
    let widest = weights.iter().max_by_key(|(_, weights)| span(weights));
    let totals = widest.map(|((sum, _), weights)| ManyTotals::new(*sum, weights));
    Ok(totals.filter(|totals| totals.totals >= MANY_TOTALS || totals.is_too_much()))
}

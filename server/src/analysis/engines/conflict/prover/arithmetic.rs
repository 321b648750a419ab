//! Whether some comparisons can hold together: Fourier–Motzkin elimination, rounded to whole numbers.
//!
//! Whatever is not linear is an unknown, and so is a term that is no number. That is sound because clingo's order of terms
//! is total and has nothing between two neighbouring numbers. Numbers are taken not to overflow.

use std::collections::BTreeMap;

use super::budget::Budget;
use crate::syntax::{BinaryOp, Relation, Term, TermKind, Terms};

/// An elimination that makes more rows than this is given up.
const MOST_ROWS: usize = 200;
/// So is one with a larger coefficient, long before `i128` would overflow.
const LARGEST_FACTOR: i128 = 1 << 50;

pub type Link = (Term, Relation, Term);

/// A sum of multiples of unknowns, and a number. As a row it says that this is at most 0.
#[derive(Clone, Default)]
struct Linear {
    factors: BTreeMap<usize, i128>,
    number: i128,
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Linear {
    fn plus(mut self, other: &Self, times: i128) -> Self {
        for (unknown, factor) in &other.factors {
            *self.factors.entry(*unknown).or_default() += factor * times;
        }
        self.factors.retain(|_, factor| *factor != 0);
        self.number += other.number * times;
        self
    }

    fn times(&self, factor: i128) -> Self {
        Self::default().plus(self, factor)
    }

    fn is_small(&self) -> bool {
        self.factors.values().chain([&self.number]).all(|own| own.abs() < LARGEST_FACTOR)
    }

    /// The row that the same whole numbers meet, with no common divisor.
    fn tightened(mut self) -> Self {
        let divisor = self.factors.values().fold(0, |divisor, factor| gcd(divisor, *factor)).max(1);
        self.factors.values_mut().for_each(|factor| *factor /= divisor);
        self.number = -(-self.number).div_euclid(divisor);
        self
    }
}

#[derive(Default)]
struct Unknowns<'a>(Vec<&'a Term>);

impl<'a> Unknowns<'a> {
    fn of(&mut self, term: &'a Term) -> Linear {
        let position = self.0.iter().position(|known| *known == term).unwrap_or_else(|| {
            self.0.push(term);
            self.0.len() - 1
        });
        Linear { factors: [(position, 1)].into(), number: 0 }
    }

    fn read(&mut self, term: &'a Term) -> Linear {
        if let Some(number) = term.as_number() {
            return Linear { number: number.into(), ..Linear::default() };
        }
        let TermKind::Binary(op, operands) = &term.kind else { return self.of(term) };
        let (left, right) = (self.read(&operands[0]), self.read(&operands[1]));
        let linear = match op {
            BinaryOp::Add => Some(left.plus(&right, 1)),
            BinaryOp::Subtract => Some(left.plus(&right, -1)),
            BinaryOp::Multiply if left.factors.is_empty() => Some(right.times(left.number)),
            BinaryOp::Multiply if right.factors.is_empty() => Some(left.times(right.number)),
            _ => None,
        };
        linear.filter(Linear::is_small).unwrap_or_else(|| self.of(term))
    }
}

/// The rows which say that `difference` stands in the relation to 0. `!=` has none.
fn rows(difference: &Linear, relation: Relation) -> Vec<Linear> {
    let one = Linear { number: 1, ..Linear::default() };
    match relation {
        Relation::LessEqual => vec![difference.clone()],
        Relation::Less => vec![one.plus(difference, 1)],
        Relation::GreaterEqual => vec![difference.times(-1)],
        Relation::Greater => vec![one.plus(difference, -1)],
        Relation::Equal => vec![difference.clone(), difference.times(-1)],
        Relation::NotEqual => Vec::new(),
    }
}

fn has_no_solution(mut rows: Vec<Linear>, budget: &Budget) -> bool {
    while budget.spend(rows.len()) && rows.len() <= MOST_ROWS && rows.iter().all(Linear::is_small) {
        rows = rows.into_iter().map(Linear::tightened).collect();
        if rows.iter().any(|row| row.factors.is_empty() && row.number > 0) {
            return true;
        }
        let Some(unknown) = rows.iter().find_map(|row| row.factors.keys().next().copied()) else { break };
        let (with, mut without): (Vec<Linear>, Vec<Linear>) =
            rows.into_iter().partition(|row| row.factors.contains_key(&unknown));
        let (above, below): (Vec<Linear>, Vec<Linear>) = with.into_iter().partition(|row| row.factors[&unknown] > 0);
        for upper in &above {
            without.extend(
                below.iter().map(|lower| upper.times(-lower.factors[&unknown]).plus(lower, upper.factors[&unknown])),
            );
        }
        rows = without;
    }
    false
}

/// Whether no values meet all the comparisons. No term of theirs may be an interval.
/// Once the budget is spent, the answer is no.
pub fn is_contradictory<'a>(links: impl Iterator<Item = &'a Link>, budget: &Budget) -> bool {
    let (mut unknowns, mut all, mut unequal) = (Unknowns::default(), Vec::new(), Vec::new());
    for (left, relation, right) in links {
        let mut size = 0;
        [left, right].iter().for_each(|side| side.subterms(&mut |_| size += 1));
        if !budget.spend(size) {
            return false;
        }
        if left.value().zip(right.value()).is_some_and(|(left, right)| !relation.holds(left.cmp(&right))) {
            return true;
        }
        let difference = unknowns.read(left).plus(&unknowns.read(right), -1);
        all.extend(rows(&difference, *relation));
        unequal.extend((*relation == Relation::NotEqual).then_some(difference));
    }
    let rules_out =
        |difference: &Linear, relation| has_no_solution([all.clone(), rows(difference, relation)].concat(), budget);
    has_no_solution(all.clone(), budget)
        || unequal
            .iter()
            .any(|difference| rules_out(difference, Relation::Less) && rules_out(difference, Relation::Greater))
}

//! Whether some comparisons can hold together: Fourier–Motzkin elimination, rounded to whole numbers.
//!
//! A quotient by a number is an unknown that leaves a small remainder. Whatever else is not linear is an unknown, and so is
//! a term that is no number. That is sound because clingo's order of terms is total and has nothing between two
//! neighbouring numbers. An operation that may [overflow](super::overflow) is an unknown too.

use std::collections::BTreeMap;

use super::assertion::Link;
use super::budget::Budget;
use super::overflow::Overflow;
use crate::syntax::{BinaryOp, Relation, Term, TermKind, Terms};

/// An elimination that makes more rows than this is given up.
const MOST_ROWS: usize = 200;
/// So is one with a larger coefficient, long before `i128` would overflow.
const LARGEST_FACTOR: i128 = 1 << 50;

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

#[derive(Clone, Copy, PartialEq)]
enum Unknown<'a> {
    Term(&'a Term),
    Quotient(&'a Term, i128),
}

struct Unknowns<'a> {
    links: &'a [&'a Link],
    overflow: &'a Overflow,
    all: Vec<Unknown<'a>>,
    /// The rows that keep each remainder smaller than its divisor.
    remainders: Vec<Linear>,
}

impl<'a> Unknowns<'a> {
    fn number(&mut self, unknown: Unknown<'a>) -> Linear {
        let position = self.all.iter().position(|known| *known == unknown).unwrap_or_else(|| {
            self.all.push(unknown);
            self.all.len() - 1
        });
        Linear { factors: [(position, 1)].into(), number: 0 }
    }

    fn of(&mut self, term: &'a Term) -> Linear {
        self.number(Unknown::Term(term))
    }

    /// The quotient and the remainder of a term that reads as `dividend`.
    fn divided(&mut self, (term, dividend): (&'a Term, Linear), divisor: i128) -> (Linear, Linear) {
        let is_new = !self.all.contains(&Unknown::Quotient(term, divisor));
        let quotient = self.number(Unknown::Quotient(term, divisor));
        let remainder = dividend.plus(&quotient, -divisor);
        if is_new {
            let room = Linear { number: 1 - divisor, ..Linear::default() };
            self.remainders.extend([1, -1].map(|sign| room.clone().plus(&remainder, sign)));
        }
        (quotient, remainder)
    }

    fn read(&mut self, term: &'a Term) -> Linear {
        if let Some(number) = term.as_number() {
            return Linear { number: number.into(), ..Linear::default() };
        }
        let TermKind::Binary(op, operands) = &term.kind else { return self.of(term) };
        let (left, right) = (self.read(&operands[0]), self.read(&operands[1]));
        let is_a_divisor = right.factors.is_empty() && right.number > 0;
        let linear = match op {
            BinaryOp::Divide if is_a_divisor => Some(self.divided((&operands[0], left), right.number).0),
            BinaryOp::Modulo if is_a_divisor => Some(self.divided((&operands[0], left), right.number).1),
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply if !self.overflow.spares(term, self.links) => None,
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
pub fn is_contradictory(links: &[&Link], overflow: &Overflow, budget: &Budget) -> bool {
    let mut unknowns = Unknowns { links, overflow, all: Vec::new(), remainders: Vec::new() };
    let (mut all, mut unequal) = (Vec::new(), Vec::new());
    for (left, relation, right) in links.iter().filter(|link| overflow.spares_totals(link)) {
        if !budget.spend(left.all_terms().len() + right.all_terms().len()) {
            return false;
        }
        if relation.between(left, right) == Some(false) {
            return true;
        }
        let difference = unknowns.read(left).plus(&unknowns.read(right), -1);
        all.extend(rows(&difference, *relation));
        unequal.extend((*relation == Relation::NotEqual).then_some(difference));
    }
    all.extend(unknowns.remainders);
    let rules_out =
        |difference: &Linear, relation| has_no_solution([all.clone(), rows(difference, relation)].concat(), budget);
    has_no_solution(all.clone(), budget)
        || unequal
            .iter()
            .any(|difference| rules_out(difference, Relation::Less) && rules_out(difference, Relation::Greater))
}

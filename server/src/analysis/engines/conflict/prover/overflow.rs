//! Which operations a proof may read as arithmetic, although clingo wraps their results at 32 bits.

use std::cell::Cell;

use super::assertion::{Link, is_a_sum};
use crate::program::Range;
use crate::syntax::{Relation, Term, TermKind};

const ANY_NUMBER: Range = Range { low: i32::MIN as i64, high: i32::MAX as i64 };

pub struct Overflow {
    /// What overflows for no [everyday](Range::EVERYDAY) number is taken not to.
    is_trusting: bool,
    /// Some rule gives a variable the total of a sum, which wraps too.
    assigns_a_sum: bool,
    has_trusted: Cell<bool>,
}

/// The numbers that comparisons with a number leave for the term. An end that they leave open is that of `usual`.
fn bounds(term: &Term, links: &[&Link], usual: Range) -> Range {
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for (left, relation, right) in links {
        let (relation, other) = if left == term { (*relation, right) } else { (relation.mirrored(), left) };
        let Some(number) = other.as_number().filter(|_| left == term || right == term).map(i64::from) else { continue };
        match relation {
            Relation::Less => highs.push(number - 1),
            Relation::LessEqual => highs.push(number),
            Relation::Greater => lows.push(number + 1),
            Relation::GreaterEqual => lows.push(number),
            Relation::Equal => return Range::only(number),
            Relation::NotEqual => {}
        }
    }
    let (low, high) = (lows.into_iter().max(), highs.into_iter().min());
    Range { low: low.unwrap_or(usual.low), high: high.unwrap_or(usual.high) }
        .hull(Range::only(low.or(high).unwrap_or(0)))
}

/// The results of an operation, if all have room in 32 bits.
fn results(term: &Term, links: &[&Link], usual: Range) -> Option<Range> {
    let TermKind::Binary(op, operands) = &term.kind else { return None };
    let [left, right] = operands.each_ref().map(|operand| match operand.as_number() {
        Some(number) => Range::only(number.into()),
        None => results(operand, links, usual).unwrap_or_else(|| bounds(operand, links, usual)),
    });
    Some(left.apply(*op, right)).filter(|range| range.fits_32_bits())
}

impl Overflow {
    pub fn new(is_trusting: bool, assigns_a_sum: bool) -> Self {
        Self { is_trusting, assigns_a_sum, has_trusted: Cell::new(false) }
    }

    /// Whether what was shown may hold only as long as nothing overflows.
    pub fn has_trusted(&self) -> bool {
        self.has_trusted.get()
    }

    fn trust(&self) -> bool {
        self.has_trusted.set(self.is_trusting);
        self.is_trusting
    }

    /// Whether the operation counts as having its true result where the comparisons hold.
    pub fn spares(&self, operation: &Term, links: &[&Link]) -> bool {
        results(operation, links, ANY_NUMBER).is_some()
            || results(operation, links, Range::EVERYDAY).is_some() && self.trust()
    }

    /// Whether the comparison counts as being about true totals, if it has any.
    pub fn spares_totals(&self, (left, _, right): &Link) -> bool {
        let may_wrap = self.assigns_a_sum && (is_a_sum(left) || is_a_sum(right));
        !may_wrap || self.trust()
    }
}

//! Bounds the work of one proof. It counts steps and not time, so that every machine proves the same.

use std::cell::Cell;

/// About a tenth of a second.
const MOST_STEPS: usize = 400_000;

/// What each kind of work costs, in steps. A term that is read, or a row that is made, costs one.
pub const MATCH_COST: usize = 10;
pub const CASE_COST: usize = 500;

pub struct Budget(Cell<usize>);

impl Default for Budget {
    fn default() -> Self {
        Self(Cell::new(MOST_STEPS))
    }
}

impl Budget {
    /// Says whether there were enough steps left.
    pub fn spend(&self, steps: usize) -> bool {
        self.0.replace(self.0.get().saturating_sub(steps)) > steps
    }
}

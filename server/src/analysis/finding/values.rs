//! Values that do not suit what a rule does with them.

use std::sync::Arc;

use crate::program::Values;
use crate::syntax::{GroundAtom, Name, StmtId, Term, Terms, Value};

/// The values of each argument, and where the text alone shows that they do not suit.
pub struct Survey {
    pub values: Arc<Values>,
    /// The statements that have findings. Those are worded anew for each report, since their places move.
    pub flagged: Vec<StmtId>,
}

/// A value that occurs, and that an operation, a weight or a comparison cannot take.
pub struct BadValue {
    pub stmt: StmtId,
    /// The position among the statement's suspects.
    pub suspect: usize,
    /// For the variables of its term, in their order.
    pub values: Vec<Value>,
    /// It is the `#inf` or `#sup` of an empty aggregate, and no answer set is known in which that is empty.
    pub is_only_grounded: bool,
}

pub struct BadValues {
    pub values: Arc<Values>,
    pub all: Vec<BadValue>,
}

/// What clingo does with a sum past 32 bits.
#[derive(Clone, Copy, Debug, Hash)]
pub enum Overflow {
    Wraps,
    Stops,
}

/// A sum that has large weights.
#[derive(Clone, Copy, Debug, Hash)]
pub struct LargeSum {
    pub stmt: StmtId,
    /// Its position among the statement's rules, and among that rule's aggregates.
    pub rule: usize,
    pub aggregate: usize,
    pub overflow: Overflow,
}

/// How strongly the text suggests that a key is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyHint {
    /// The tuple is a weight and nothing that varies.
    NoKey,
    /// The weight belongs to something that the tuple does not name.
    PartOfAKey,
    /// Counting once for each key that it does have may be what is meant.
    Faint,
}

/// Two positions among the items. They are the same where two instances of one element are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TuplePair {
    pub items: [usize; 2],
    pub hint: KeyHint,
}

/// Two items of a sum or an objective that give one tuple.
pub struct Twins {
    pub witness: Vec<GroundAtom>,
    /// For each of the two, the values of its variables.
    pub values: [Vec<(Name, Term)>; 2],
}

impl Twins {
    /// The node as it is for one of the two.
    pub fn put<T: Terms + Clone>(&self, side: usize, node: &T) -> T {
        node.substituted(|name| {
            self.values[side].iter().find(|(other, _)| *other == name).map(|(_, value)| value.clone())
        })
    }
}

pub struct SharedTuples {
    /// The statements whose items the pairs count.
    pub statements: Vec<StmtId>,
    pub found: Vec<(TuplePair, Arc<Twins>)>,
}

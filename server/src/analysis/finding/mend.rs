//! Small edits of the rules after which the program does all that it is known to have to.

use crate::program::Edit;
use crate::syntax::{Literal, StmtId};

#[derive(Clone, Debug)]
pub struct Mend {
    /// "Write `X1 < X2` for `X1 <= X2` on line 5".
    pub deed: String,
    pub edits: Vec<Edit>,
    /// The statements that it changes. A new rule changes none.
    pub suspects: Vec<StmtId>,
    /// How many different answer sets are shown afterwards. `None` for a first step, which leaves another fault.
    pub answers: Option<Count>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub found: usize,
    /// There are no more.
    pub is_exact: bool,
}

/// An answer set that the best mend gives, and another does not.
#[derive(Clone, Debug)]
pub struct Disagreement {
    pub atoms: Vec<String>,
    /// The body of a claim about just that answer set.
    pub body: Vec<Literal>,
}

/// Which is likelier to be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    Rules,
    /// The mends come first, but the facts are named too: a right program can be given a task that has no solution.
    Either,
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suspicion {
    IsOdd,
    /// A small edit of it rules the wrong answer set out.
    NearlyRulesItOut,
}

#[derive(Debug)]
pub struct Mends {
    /// The likeliest first.
    pub best: Vec<Mend>,
    pub blame: Blame,
    /// Where time ran out before a mend was found, the statements that are likeliest to be wrong.
    pub suspected: Vec<(StmtId, Suspicion)>,
    pub disagreement: Option<Disagreement>,
    /// The constraint that nearly rules out a wrong answer set, with the text of the literal by which it misses.
    pub near_miss: Option<(StmtId, String)>,
}

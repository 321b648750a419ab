//! What engines say: findings, verdicts, fixes and codes, as plain data.

mod answer;
mod code;
mod core;
mod difference;
mod grounding;
mod mend;
mod reasons;
mod repairs;
mod report;
mod root;
mod semantics;
mod steps;
mod values;
mod verdict;

pub use answer::{Charge, Derivation, Example, Obstacle, Refutation, Tally};
pub use code::{Code, Severity};
pub use grounding::{Cost, Endless, ManyTotals, Profile};
pub use mend::{Blame, Count, Disagreement, Mend, Mends, Suspicion};
pub use reasons::{Blocker, Inference, Label, Lack, MOST_COUNTED, Node, NodeId, Premise, Reason, Reasons};
pub use repairs::{Call, Change, Choice, DataRepairs, Harm, Homes, Mark, NoRepair, Repair, Violation};
pub use report::{Evidence, Extent, Finding, Fix, FixKind, Status};
pub use root::{DeadEnds, Root, RootKind};
pub use semantics::Semantics;
pub use steps::{Definition, Ending, LoopRun, Redefinition};
pub use values::{BadValue, BadValues, KeyHint, LargeSum, Overflow, SharedTuples, Survey, TuplePair, Twins};
pub use verdict::{Cause, Condition, Doubt, Exclusion, Failure, Link, Safety, Scup, Verdict};

pub use self::core::{Core, Culprit, Duty, Gap, GroundRule, Shortage};
pub use difference::{Agreement, Comparison, Difference, Lacking, Side, Undecided};

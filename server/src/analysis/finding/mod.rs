//! What engines say: findings, verdicts, fixes and codes. No logic.

mod answer;
mod code;
mod core;
mod reasons;
mod report;
mod verdict;

pub use self::core::{Core, Duty, Gap, Instance, Step};
pub use answer::{Derivation, Example, Obstacle, Refutation};
pub use code::{Code, Severity};
pub use reasons::{Blocker, Inference, Label, Lack, MOST_COUNTED, Node, NodeId, Premise, Reason, Reasons};
pub use report::{Evidence, Extent, Finding, Fix, FixKind, Status};
pub use verdict::{Cause, Condition, Doubt, Exclusion, Failure, Link, Safety, Scup, Verdict};

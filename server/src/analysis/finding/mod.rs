//! What engines say: findings, verdicts, fixes and codes. No logic.

mod code;
mod reasons;
mod report;
mod verdict;

pub use code::{Code, Severity};
pub use reasons::{Blocker, Inference, Label, Node, NodeId, Premise, Reason, Reasons};
pub use report::{Evidence, Finding, Fix, FixKind, Status};
pub use verdict::{Cause, Condition, Core, Demand, Doubt, Exclusion, Failure, Link, Safety, Scup, Verdict};

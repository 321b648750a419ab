//! Asks clingo questions. This layer alone sees clingo.
//!
//! clingo runs in a child process of this binary, because grounding cannot be interrupted:
//! past its time or memory limit the child is killed, and the next question starts another.

mod ask;
// The fuzzer does without clingo.
#[cfg(not(fuzzing))]
mod child;
mod enumerate;
mod limits;
#[cfg(not(fuzzing))]
mod memory;
mod process;
mod protocol;
mod query;
mod session;
#[cfg(not(fuzzing))]
mod spelling;

pub use ask::{Best, Model, Solver};
#[cfg(not(fuzzing))]
pub use child::serve;
#[cfg(not(fuzzing))]
pub use clingo::version as clingo_version;
pub use enumerate::Task;
pub use limits::{Cancel, Limits, Stop, or_nothing};
pub use process::SUBCOMMAND;
pub use protocol::AnswerSet;
pub use query::Query;
pub use session::{Answer, Session, Switch};

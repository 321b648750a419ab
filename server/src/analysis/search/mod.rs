//! What the engines share: copies of a slice for the solver, the space of inputs to try, the loop of search, check
//! and refine, the reasons for an atom, the judge of a fix, and the words that their messages have in common.

pub mod blowups;
mod bound;
mod context;
mod encode;
mod engine;
pub mod evidence;
pub mod examples;
pub mod fixing;
mod keys;
mod normal;
pub mod reasons;
mod refine;
mod reporter;
pub mod roots;
mod sorts;
mod space;
mod stepwise;
mod subsumption;
pub mod symmetry;
mod witness;
pub mod words;

pub use bound::{individuals_for_local_rules, individuals_needed};
pub use context::{Cache, Context, Options};
pub use encode::{Encoder, FIRST, INPUT, Letters, SECOND, Side, THIRD, as_written, given, helper, renamed, restored};
pub use engine::{Engine, Known, Subject};

pub use normal::{Normal, bounds_hold, normal_forms, simple_part, unnamed, violation};
pub use refine::Target;
pub use reporter::Reporter;
pub use sorts::Sorts;
pub use space::{CONTRADICTION_PRIORITY, ELSEWHERE_PRIORITY, Space};
pub use stepwise::{Stepper, is_redefinition, plan_step, run_loop};
pub use subsumption::{forbids, simplified};
pub use witness::{
    Attempt, Confirmed, ELSEWHERE, Flaws, Found, Outcome, SHADOWED, any_input, confirm, deepen, optimum,
};

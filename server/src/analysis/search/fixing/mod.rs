//! What fixes have in common: how they are written, and the judge that verifies each before it is offered.

pub mod assume;
mod comparison;
mod judge;
mod offer;
mod proof;
mod region;
mod writing;

pub use judge::{Effect, Exposed, Judge, keep_best};
pub use offer::{Impact, Offer, as_a_step, shortlist};
pub use proof::{Proof, Use, readable, source_rule};
pub use writing::{
    annotate, append, define_constant, extend_body, prepend, remove, remove_literal, rewrite_arity, whereto,
};

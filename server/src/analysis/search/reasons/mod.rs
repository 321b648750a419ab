//! Works out why each atom is true, false or undecided for one input.

mod blockers;
mod counted;
mod explainer;
mod recursion;
mod world;

pub use explainer::Explainer;
pub use world::{AppliedRule, Support, World, evaluated};

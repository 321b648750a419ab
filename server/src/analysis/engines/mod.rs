//! One folder for each question, with its own checks, fixes and messages.
//!
//! An engine that builds on another says so in its first comment, and the other knows nothing of it.

pub mod answers;
pub mod claims;
pub mod coherence;
pub mod conflict;
pub mod cores;
pub mod difference;
pub mod growth;
pub mod layers;
pub mod mends;
pub mod open_world;
pub mod profile;

pub mod forbidden;
pub mod repair;
pub mod roots;
pub mod steps;
pub mod tuples;
pub mod values;
pub mod whole;
pub mod why;

use super::search::Engine;

/// Those that check every program, in the order in which they report. The others answer only when they are asked.
pub const ENGINES: &[&dyn Engine] = &[
    &conflict::Conflicts,
    &layers::Overrides,
    &coherence::OddLoops,
    &repair::Repairs,
    &growth::Growth,
    &forbidden::ForbiddenGuesses,
    &roots::WithoutValues,
    &roots::Roots,
    &values::Misfits,
    &cores::Cores,
    &whole::Whole,
    &steps::Steps,
    &steps::PartOrder,
    &steps::Redefinitions,
    &claims::Claims,
    &values::Probes,
    &values::Totals,
    &tuples::Tuples,
    &profile::Sizes,
    &mends::Mender,
];

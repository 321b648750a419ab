//! The one search for an answer set with a given body. Questions, claims, hovers and probes all use it.
//!
//! A [`Goal`] makes the body a rule of the program, in which an atom may stand for a [`shown`] term. Each search for an
//! answer set has the whole time limit. A [`GuessSearch`] ignores some constraints, and can look for an input too.

mod answer;
mod charges;
mod goal;
mod guess;
pub mod shown;
pub mod tally;

pub use answer::{Sought, is_possible};
pub use charges::charges;
pub use goal::{Goal, objection};
pub use guess::GuessSearch;

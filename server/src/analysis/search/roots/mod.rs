//! Why something can never hold, down to the [root](crate::analysis::finding::Root).
//!
//! For a whole predicate the text shows it: [`Emptiness`]. For one atom it takes the grounder: [`of_atom`]. Both are told
//! in the same [`words`], with what the author may have [`meant`].

mod atom;
mod empty;
pub mod meant;
pub mod words;

pub use atom::{of_atom, of_node};
pub use empty::Emptiness;

//! Which files on disk belong together, going by their predicates: an encoding and its instances, and the parts of one
//! encoding. `docs/configuration.md` has the rules.

mod outline;
mod pairs;
mod parts;
mod survey;

pub use pairs::Pairing;
pub use parts::{Supply, soften};
pub use survey::{DEEPEST, Survey};

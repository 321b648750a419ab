//! The everyday features of a language server: what is this, where else is it, and what may be typed here.

mod completion;
mod describe;
mod highlight;
mod offer;
mod outline;
mod rename;
mod snippets;
mod symbol;

pub use completion::{Signature, completions, signatures};
pub use describe::{Nature, argument_names, comment, describe};
pub use highlight::{Highlight, Meaning, highlights};
pub use offer::{Completion, CompletionKind};
pub use outline::{Fold, Item, ItemKind, folds, is_fuzzy_match, outline};
pub use rename::rename;
pub use symbol::{Symbol, names, symbol_at};

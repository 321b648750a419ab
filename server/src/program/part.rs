//! The `#program` part that a statement stands in.

use crate::syntax::{Name, joined};

/// A `#program` part other than `base`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub name: Name,
    pub parameters: Vec<Name>,
}

impl Part {
    /// The statement that begins it.
    pub fn heading(&self) -> String {
        match &self.parameters[..] {
            [] => format!("#program {}.", self.name),
            parameters => format!("#program {}({}).", self.name, joined(parameters, ",")),
        }
    }
}

//! What `aspguard.toml` says of multi-shot programs.

use crate::syntax::Atom;

/// Stands for the step in the arguments of a part.
pub const STEP_VARIABLE: &str = "T";

/// The parts of one call to the grounder, each with its arguments.
pub type Call = Vec<Atom>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StepSettings {
    /// A plan is sought up to this step, unless the program has an `imax`.
    pub plan: u32,
    /// Failing inputs are sought up to this step.
    pub search: u32,
    /// If the last has the variable `T`, it is made at each step from 1 on.
    pub calls: Vec<Call>,
}

impl Default for StepSettings {
    fn default() -> Self {
        Self { plan: 50, search: 4, calls: Vec::new() }
    }
}

//! What comes of running a multi-shot program step by step.

use super::Core;
use crate::program::Program;
use crate::solver::Stop;
use crate::syntax::{GroundAtom, StmtId};

/// How the loop has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// This is the last step with an answer set.
    Plan(u32),
    /// This step has none whatever `query` is, so no later step can have one.
    Dead(u32),
    /// No step up to this one has any.
    NoPlan(u32),
    /// clingo refuses this step, which defines an atom again.
    Refused(u32),
}

pub struct LoopRun {
    /// `None` if not even step 0 was solved.
    pub ending: Option<Ending>,
    /// The limit that cut the loop short.
    pub stop: Option<Stop>,
    /// Why the last step has no plan, where none has.
    pub obstacle: Option<Core>,
}

impl LoopRun {
    /// The step at which clingo stops with a plan. What cannot be seen through may rule that plan out.
    pub fn plan(&self, program: &Program) -> Option<u32> {
        match self.ending {
            Some(Ending::Plan(step)) if self.stop.is_none() && program.first_opaque().is_none() => Some(step),
            _ => None,
        }
    }
}

/// An atom, and a statement that defines it at a step.
#[derive(Clone)]
pub struct Definition {
    pub atom: GroundAtom,
    pub stmt: StmtId,
    pub step: u32,
}

/// An atom that two steps define.
pub struct Redefinition {
    pub witness: Vec<GroundAtom>,
    pub earlier: Definition,
    pub later: Definition,
}

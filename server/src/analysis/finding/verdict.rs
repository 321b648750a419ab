//! What is known about one place where a program could fail.
//!
//! Verdicts outlive edits to layout, so they name statements and hold no spans.

use super::mend::Mends;
use super::root::DeadEnds;
use super::{
    BadValues, Core, DataRepairs, Endless, Example, Inference, LargeSum, LoopRun, ManyTotals, NodeId, Profile, Reasons,
    Redefinition, Refutation, SharedTuples, Survey, Twins,
};
use std::sync::Arc;

use crate::program::Opaque;
use crate::solver::Stop;
use crate::syntax::{GroundAtom, Literal, Pred, StmtId};

#[derive(Clone)]
pub enum Verdict {
    /// The question does not arise for this program.
    Skipped,
    Safe(Safety),
    /// It depends on a guess, and ruling guesses out is its job.
    Prunes,
    /// It says which instances are admissible.
    Assumption,
    Fails(Vec<Arc<Failure>>),
    /// With the other statements that may take part.
    Doubt(Doubt, Vec<StmtId>),

    /// A constraint forbids each atom of a guess by itself: for any input, or all this many that the data gives.
    ForbidsEveryGuess(Option<u64>),
    NeedsRepair(Arc<DataRepairs>),

    Surveyed(Arc<Survey>),
    BadValues(Arc<BadValues>),
    Overflows(Vec<LargeSum>),
    DeadEnds(Arc<DeadEnds>),
    Mended(Arc<Mends>),
    Twins(Arc<Twins>),
    SharedTuples(Arc<SharedTuples>),

    Endless(Arc<Endless>),
    ManyTotals(ManyTotals),
    Profiled(Arc<Profile>),

    LoopRan(Arc<LoopRun>),
    /// With no input at all, the loop ends with a plan at this step.
    EarlyPlan(u32),
    /// These statements are grounded at another step than their author thinks.
    Misplaced(Vec<StmtId>),
    Redefined(Arc<Redefinition>),
}

impl Verdict {
    pub const WAITING: Self = Self::Doubt(Doubt::Waiting, Vec::new());
    pub const CANCELLED: Self = Self::Doubt(Doubt::Stopped(Stop::Cancelled), Vec::new());
    pub const HOLDS: Self = Self::Safe(Safety::Holds);

    /// Whether it may give a finding.
    pub fn is_reported(&self) -> bool {
        !matches!(self, Self::Skipped | Self::Safe(_) | Self::Prunes | Self::Assumption)
    }

    pub fn failures(&self) -> &[Arc<Failure>] {
        match self {
            Self::Fails(failures) => failures,
            _ => &[],
        }
    }
}

/// A literal of a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub stmt: StmtId,
    pub literal: Literal,
}

/// Why two rules, or the literals of one, cannot apply together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exclusion {
    /// These cannot all hold.
    Conditions(Vec<Condition>),
    /// These cannot all hold, given those statements.
    Refuted { conditions: Vec<Condition>, rules: Vec<StmtId> },
    /// The heads have no instance in common.
    Heads(StmtId, StmtId),
    /// The higher rule wins wherever both apply.
    Overrides { high: StmtId, low: StmtId },
    /// No rule or fact derives this atom.
    Underivable(Condition),
    /// The other reasons hold only as long as no result is too large for 32 bits.
    NoOverflow,
}

#[derive(Clone, Debug)]
pub enum Safety {
    /// The text of the rules shows it.
    Excluded(Vec<Exclusion>),
    /// Each way in which the rules could bring it about leads to one of these contradictions.
    Proved(Vec<Exclusion>),
    /// The search covered every input. Without these conditions and assumptions, it would fail for `otherwise`.
    Searched { conditions: Vec<Condition>, assumptions: Vec<StmtId>, otherwise: Option<Vec<GroundAtom>> },
    /// No input bears on it, and it holds.
    Holds,
    /// It fails only where this contradiction is derived as well, which is reported on its own rules.
    Shadowed(Pred),
    /// This constraint rules out the body of a `%@ never`.
    Forbidden(StmtId),
    /// These statements do so together.
    RuledOut(Vec<StmtId>),
    /// This answer set has the body of a `%@ sometimes`.
    Shown(Arc<Example>),
}

impl Safety {
    /// Whether it is safe only because no rule derives an atom that it needs.
    pub fn is_for_want_of_an_atom(&self) -> bool {
        matches!(self, Self::Excluded(why) if matches!(why[..], [Exclusion::Underivable(_)]))
    }

    pub fn searched() -> Self {
        Self::Searched { conditions: Vec::new(), assumptions: Vec::new(), otherwise: None }
    }
}

/// Why something is neither confirmed nor excluded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The solver has not been asked yet.
    Waiting,
    /// No input fails that has up to this many new individuals of each kind.
    Bounded(usize),
    /// No small input decides it up to this step.
    Steps(u32),
    Opaque(StmtId, Opaque),
    Stopped(Stop),
}

#[derive(Debug)]
pub struct Failure {
    /// Sorted.
    pub witness: Vec<GroundAtom>,
    /// Two facts of the witness that give one key two values.
    pub two_values: Option<[GroundAtom; 2]>,
    /// In a loop, the step from which on there is no answer set, whatever `query` is.
    pub step: Option<u32>,
    pub cause: Cause,
    pub reasons: Reasons,
}

#[derive(Debug)]
pub enum Cause {
    /// The instance of the constraint whose body holds.
    Constraint(Inference),
    /// An atom and its strong negation: the earlier statement's first.
    Clash([NodeId; 2]),
    Loop(Scup),
    Core(Core),
    Claim(Refutation),
    /// clingo finds no answer set, and no more is known. The statement is only a place for the finding.
    /// With the limit that ended the search for a core.
    Unexplained(StmtId, Option<Stop>),
}

/// A strongly connected undecided part of a preferred labelling.
#[derive(Clone, Debug)]
pub struct Scup {
    pub atoms: Vec<GroundAtom>,
    /// The rules to blame. The finding stands on the first.
    pub rules: Vec<StmtId>,
    /// A shortest odd loop. Each link's head is in the body of the next, and the last one's in the first.
    /// It is empty, as `atoms` is, for a loop that no labelling covers.
    pub path: Vec<Link>,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub head: GroundAtom,
    pub inference: Inference,
    /// The body literal that has the previous link's head.
    pub via: usize,
}

impl Failure {
    /// A failure whose cause tells it all.
    pub fn of(cause: Cause, witness: Vec<GroundAtom>) -> Self {
        Self { witness, two_values: None, step: None, cause, reasons: Reasons::default() }
    }

    /// Whether a limit has cut its explanation short.
    pub fn is_cut_short(&self) -> bool {
        matches!(&self.cause, Cause::Core(Core { stop: Some(_), .. }) | Cause::Unexplained(_, Some(_)))
    }

    /// The statements that are to blame, in the program's order for a clash.
    pub fn blamed(&self) -> Vec<StmtId> {
        match &self.cause {
            Cause::Constraint(inference) => vec![inference.stmt],
            Cause::Clash(nodes) => nodes.iter().filter_map(|node| self.reasons[*node].origin()).collect(),
            Cause::Loop(scup) => scup.rules.clone(),
            Cause::Unexplained(id, _) => vec![*id],
            Cause::Claim(_) => Vec::new(),
            Cause::Core(core) => core.demands().map(|culprit| culprit.stmt).collect(),
        }
    }
}

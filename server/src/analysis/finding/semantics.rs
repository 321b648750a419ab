//! The classes of repairs.

/// The numbers are those of the definitions in Bogaerts and Cruz-Filipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Semantics {
    /// 2.2.
    Weak,
    /// 2.2, where they are simply called repairs.
    Minimal,
    /// 2.4.
    Founded,
    /// 2.11.
    WellFounded,
    /// Both of those: the first resort where nothing is grounded.
    FoundedAndWellFounded,
    /// 3.1.
    Grounded,
    /// 2.7.
    Justified,
    /// 6.5, as are all that follow.
    Stable,
    KripkeKleene,
    AftWellFounded,
    PartialStable,
    PartialGrounded,
}

use Semantics::*;

impl Semantics {
    /// Those that a user can ask for.
    pub const NAMED: [Self; 11] = [
        Weak,
        Minimal,
        Founded,
        WellFounded,
        Grounded,
        Justified,
        Stable,
        KripkeKleene,
        AftWellFounded,
        PartialStable,
        PartialGrounded,
    ];

    /// What is tried in turn when none is named. Each changes only what some action asks for.
    pub const PREFERRED: [Self; 4] = [Grounded, FoundedAndWellFounded, Founded, WellFounded];

    pub fn name(self) -> &'static str {
        match self {
            Weak => "weak",
            Minimal => "minimal",
            Founded => "founded",
            WellFounded => "well-founded",
            FoundedAndWellFounded => "founded and well-founded",
            Grounded => "grounded",
            Justified => "justified",
            Stable => "stable",
            KripkeKleene => "kripke-kleene",
            AftWellFounded => "aft-well-founded",
            PartialStable => "partial-stable",
            PartialGrounded => "partial-grounded",
        }
    }

    /// Whether it gives one pair of bounds, and no list.
    pub fn is_bounds(self) -> bool {
        matches!(self, KripkeKleene | AftWellFounded)
    }

    /// Whether a change may be left undecided.
    pub fn is_partial(self) -> bool {
        self.is_bounds() || matches!(self, PartialStable | PartialGrounded)
    }

    /// Whether it speaks only of changes that an action asks for.
    pub fn follows_actions(self) -> bool {
        !matches!(self, Weak | Minimal | KripkeKleene)
    }

    /// Whether it speaks only of changes that a violation leads to.
    pub fn follows_violations(self) -> bool {
        !matches!(self, Weak | KripkeKleene)
    }

    /// Whether the AFT-well-founded repair bounds each of its repairs.
    pub fn is_bounded(self) -> bool {
        matches!(self, Grounded | Justified | Stable | PartialStable | PartialGrounded)
    }

    /// The narrowest class that holds the union of repairs of two independent parts, from [`Self::PREFERRED`].
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Grounded, wider) | (wider, Grounded) => wider,
            (FoundedAndWellFounded, wider) | (wider, FoundedAndWellFounded) => wider,
            _ => Minimal,
        }
    }
}

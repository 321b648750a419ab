//! The places where a program could fail.

use std::ops::RangeInclusive;

use crate::analysis::engines::ENGINES;
use crate::analysis::search::{Engine, Subject};
use crate::syntax::StmtId;

/// An engine's question about one subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Check {
    /// A position in [`ENGINES`].
    engine: usize,
    pub subject: Subject,
}

impl Check {
    pub fn new(engine: &dyn Engine, subject: Subject) -> Self {
        let position = ENGINES.iter().position(|other| other.name() == engine.name());
        Self { engine: position.expect("an engine that has checks is listed"), subject }
    }

    pub(super) fn each(engine: &dyn Engine, subjects: Vec<Subject>) -> impl Iterator<Item = Self> + use<> {
        let check = Self::new(engine, Subject::Program);
        subjects.into_iter().map(move |subject| Self { subject, ..check })
    }

    /// From the engine's first possible check to its last.
    pub(super) fn all_of(engine: &dyn Engine) -> RangeInclusive<Self> {
        Self::new(engine, Subject::Statement(StmtId::default()))..=Self::new(engine, Subject::Program)
    }

    pub fn engine(self) -> &'static dyn Engine {
        ENGINES[self.engine]
    }
}

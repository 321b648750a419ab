//! What ends a question before its answer: time, memory, and a user who has moved on.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// For one question about the program, however many queries that takes.
    pub time: Duration,
    pub megabytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(5), megabytes: 2048 }
    }
}

impl Limits {
    /// For a search that runs until it is stopped.
    pub const NONE: Self = Self { time: Duration::from_secs(u32::MAX as u64), megabytes: u32::MAX as u64 };
}

/// The time that some work had: the whole limit, or a share of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    given: Duration,
    limit: Duration,
}

impl Display for Allowance {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.given < self.limit {
            write!(f, "{} s, its share of ", (self.given.as_secs_f64() * 100.0).round().max(1.0) / 100.0)?;
        }
        write!(f, "the time limit of {} s", self.limit.as_secs_f64())
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("grounding did not end within {0}")]
    Grounding(Allowance),
    #[error("the search did not end within {0}")]
    Search(Allowance),
    #[error("the solver needed more than its limit of {0} MB")]
    Memory(u64),
    #[error("the solver process ended unexpectedly")]
    Died,
    #[error("the analysis was cancelled")]
    Cancelled,
    #[error("the solver failed: {0}")]
    Failed(String),
}

/// The time of one question, or of a part of it.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    started: Instant,
    allowance: Allowance,
    /// How much of the time has gone into grounding.
    pub grounding: Duration,
}

impl Clock {
    pub fn new(limit: Duration) -> Self {
        Self { started: Instant::now(), allowance: Allowance { given: limit, limit }, grounding: Duration::ZERO }
    }

    pub fn left(&self) -> Duration {
        self.allowance.given.saturating_sub(self.started.elapsed())
    }

    /// A clock for this share of what is left.
    pub fn share(&self, share: f64) -> Self {
        let allowance = Allowance { given: self.left().mul_f64(share), ..self.allowance };
        Self { allowance, ..Self::new(Duration::ZERO) }
    }

    /// Names the activity that took most of the time, and not the one that happened to come last.
    pub fn run_out(&self) -> Stop {
        if 2 * self.grounding > self.started.elapsed() {
            Stop::Grounding(self.allowance)
        } else {
            Stop::Search(self.allowance)
        }
    }
}

/// Tells work on another thread that its result is no longer wanted.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    flag: Arc<AtomicBool>,
    parent: Option<Arc<Cancel>>,
}

impl Cancel {
    /// One that is also cancelled with this one.
    pub fn child(&self) -> Self {
        Self { flag: Arc::default(), parent: Some(Arc::new(self.clone())) }
    }

    /// The flag itself, for a signal to set.
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.flag.clone()
    }

    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.is_cancelled())
    }
}

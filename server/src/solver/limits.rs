//! What ends a question before its answer: time, memory, and a user who has moved on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// For one search, however many queries that takes.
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

/// To a hundredth.
fn seconds(time: &Duration) -> f64 {
    (time.as_secs_f64() * 100.0).round().max(1.0) / 100.0
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("grounding timed out after {} s", seconds(.0))]
    Grounding(Duration),
    #[error("the search timed out after {} s", seconds(.0))]
    Search(Duration),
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
    allowance: Duration,
    /// How much of the time has gone into grounding.
    pub grounding: Duration,
}

impl Clock {
    pub fn new(limit: Duration) -> Self {
        Self { started: Instant::now(), allowance: limit, grounding: Duration::ZERO }
    }

    pub fn left(&self) -> Duration {
        self.allowance.saturating_sub(self.started.elapsed())
    }

    /// A clock for this share of what is left.
    pub fn share(&self, share: f64) -> Self {
        Self::new(self.left().mul_f64(share))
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

impl Stop {
    pub fn is_a_timeout(&self) -> bool {
        matches!(self, Self::Grounding(_) | Self::Search(_))
    }

    /// Whether more time or memory might have brought an answer.
    pub fn is_a_limit(&self) -> bool {
        self.is_a_timeout() || matches!(self, Self::Memory(_))
    }
}

/// For what is nice to have: a search that is stopped has found nothing. Only cancelling is passed on.
pub fn or_nothing<T: Default>(result: Result<T, Stop>) -> Result<T, Stop> {
    match result {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        result => Ok(result.unwrap_or_default()),
    }
}

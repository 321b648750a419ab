//! Runs many trials side by side, each with little patience, and all within one time limit.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::solver::{Cancel, Limits, Solver, Stop};
use crate::syntax::alongside;

/// A trial gets so many times as long as the program as it is, and at least this share of the time limit. An edit can
/// make grounding endless.
const PATIENCE: u32 = 6;
const LEAST_SHARE: f64 = 0.02;
/// A slow program gets only twice as long, and this.
const SLACK: Duration = Duration::from_millis(300);
const GENEROUS_SHARE: f64 = 0.25;
/// Those shares are of no more than this.
const LONGEST: Duration = Duration::from_secs(20);

pub struct Bench<'a> {
    first: &'a mut Solver,
    second: Solver,
    limits: Limits,
    cancel: Cancel,
    started: Instant,
    patience: Duration,
    /// Trials get a good share of the time limit, however quick the program is.
    pub is_generous: bool,
}

impl<'a> Bench<'a> {
    pub fn new(solver: &'a mut Solver) -> Self {
        let (limits, cancel) = (solver.limits(), solver.cancel().clone());
        Self {
            first: solver,
            second: Solver::default(),
            limits,
            cancel,
            started: Instant::now(),
            patience: Duration::ZERO,
            is_generous: true,
        }
    }

    /// Sets the patience from how long the unchanged program has taken.
    pub fn calibrate(&mut self, usual: Duration) {
        self.patience =
            (usual * PATIENCE).min(usual * 2 + SLACK).max(self.limits.time.min(LONGEST).mul_f64(LEAST_SHARE));
        self.is_generous = false;
    }

    /// Whether this share of the time limit is used up.
    pub fn is_past(&self, share: f64) -> bool {
        self.started.elapsed() >= self.limits.time.mul_f64(share)
    }

    fn patience(&self) -> Duration {
        self.patience.max(self.limits.time.min(LONGEST).mul_f64(if self.is_generous { GENEROUS_SHARE } else { 0.0 }))
    }

    fn next_limits(started: Instant, limits: Limits, patience: Duration) -> Limits {
        Limits { time: patience.min(limits.time.saturating_sub(started.elapsed())), ..limits }
    }

    /// The solver, ready for one trial.
    pub fn solver(&mut self) -> &mut Solver {
        self.first.begin(Self::next_limits(self.started, self.limits, self.patience()), self.cancel.clone());
        self.first
    }

    /// The solver, for a search that may take this share of the time limit, even if that is nearly used up.
    pub fn solver_for(&mut self, share: f64) -> &mut Solver {
        self.first.begin(Limits { time: self.limits.time.mul_f64(share), ..self.limits }, self.cancel.clone());
        self.first
    }

    /// The result of the trial for each item, in order.
    pub fn each<T: Sync, U: Send>(
        &mut self,
        items: &[T],
        trial: impl Fn(&mut Solver, &T) -> Result<U, Stop> + Sync,
    ) -> Result<Vec<U>, Stop> {
        let (next, patience) = (AtomicUsize::new(0), self.patience());
        let Self { first, second, limits, cancel, started, .. } = self;
        let work = |solver: &mut Solver| {
            let mut done = Vec::new();
            loop {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(position) else { return Ok(done) };
                solver.begin(Self::next_limits(*started, *limits, patience), cancel.clone());
                done.push((position, trial(solver, item)?));
            }
        };
        let (these, those) =
            alongside(|| work(first), || work(second)).map_err(|error| Stop::Failed(error.to_string()))?;
        let mut done: Vec<(usize, U)> = these?;
        done.extend(those?);
        done.sort_by_key(|(position, _)| *position);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }
}

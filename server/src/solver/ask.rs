//! Questions that one grounding and one search answer.

use std::time::Instant;

use super::limits::{Cancel, Clock, Limits, Stop};
use super::process::Process;
use super::protocol::{Command, Reply, Request};
use super::query::Query;
use crate::syntax::GroundAtom;

/// The shown atoms of an answer set.
pub type Model = Vec<GroundAtom>;

/// The best that was found in time.
#[derive(Debug)]
pub struct Best {
    pub atoms: Model,
    /// It is known to be optimal.
    pub proven: bool,
}

/// One solver process, started when it is first needed.
pub struct Solver {
    process: Option<Process>,
    limits: Limits,
    cancel: Cancel,
    clock: Clock,
    /// The clock runs on from query to query.
    is_sharing: bool,
}

impl Default for Solver {
    fn default() -> Self {
        let limits = Limits::default();
        Self { process: None, limits, cancel: Cancel::default(), clock: Clock::new(limits.time), is_sharing: false }
    }
}

pub(super) fn read_atoms(atoms: &[String]) -> Result<Model, Stop> {
    let read = |text: &String| {
        GroundAtom::parse(text).ok_or_else(|| Stop::Failed("it gave a term that is nested too deeply".into()))
    };
    atoms.iter().map(read).collect()
}

/// The command that begins a program. Looking for things to warn of takes clingo time, so it is off unless `options` ask.
pub(super) fn start(options: &[&str]) -> Command {
    let quiet = Some("--warn=none").filter(|_| !options.iter().any(|option| option.starts_with("--warn")));
    Command::Start(options.iter().copied().chain(quiet).map(String::from).collect())
}

impl Solver {
    /// Sets what ends the searches to come. Each has the whole time limit: a query, a session, or all of [`Self::in_one_search`].
    pub fn begin(&mut self, limits: Limits, cancel: Cancel) {
        self.process.take_if(|process| process.megabytes != limits.megabytes);
        (self.limits, self.cancel) = (limits, cancel);
    }

    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    pub(super) fn start_clock(&mut self) {
        if !self.is_sharing {
            self.clock = Clock::new(self.limits.time);
        }
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Has the queries of `work` share one time limit.
    pub fn in_one_search<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.with_share(1.0, work)
    }

    /// The same, with only a share of the time that is left.
    pub fn with_share<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.start_clock();
        let (mut whole, was_sharing) = (self.clock, self.is_sharing);
        (self.clock, self.is_sharing) = (whole.share(share), true);
        let result = work(self);
        whole.grounding += self.clock.grounding;
        (self.clock, self.is_sharing) = (whole, was_sharing);
        result
    }

    /// The program that the process has is no longer needed.
    pub(super) fn release(&mut self) {
        self.process.take_if(|process| process.is_worn);
    }

    pub(super) fn send(&mut self, request: &Request, receive: &mut dyn FnMut(Reply)) -> Result<(), Stop> {
        if self.cancel.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        if self.clock.left().is_zero() {
            return Err(self.clock.run_out());
        }
        // On an error the process is dropped, which kills it.
        let mut process = match self.process.take() {
            Some(process) => process,
            None => Process::start(self.limits.megabytes)
                .map_err(|error| Stop::Failed(format!("it could not be started: {error}")))?,
        };
        process.exchange(request, &mut self.clock, &self.cancel, receive)?;
        self.process = Some(process);
        Ok(())
    }

    /// Every model that was found, or only the last, and how the search ended. A process that dies is replaced once.
    fn run(&mut self, query: &Query, options: &[&str], keep_all: bool) -> (Vec<Vec<String>>, Result<(), Stop>) {
        self.start_clock();
        let solve = Command::Solve { assume: Vec::new(), shown: true };
        let request =
            Request { commands: vec![start(options), Command::Ground(query.to_string()), solve], keep: false };
        let mut attempt = || {
            let (mut found, started) = (Vec::new(), Instant::now());
            let end = self.send(&request, &mut |reply| {
                if let Reply::Atoms(atoms) = reply {
                    found.truncate(if keep_all { usize::MAX } else { 0 });
                    found.push(atoms);
                }
            });
            self.release();
            tracing::trace!(elapsed = ?started.elapsed(), ?end, last = ?found.last(), "query:\n{query}");
            (found, end)
        };
        match attempt() {
            (_, Err(Stop::Died)) => attempt(),
            outcome => outcome,
        }
    }

    /// Up to `most` answer sets, or all for 0. `options` are clingo's.
    pub fn models(&mut self, query: &Query, most: usize, options: &[&str]) -> Result<Vec<Model>, Stop> {
        let most = format!("--models={most}");
        let (found, end) = self.run(query, &[&[most.as_str()], options].concat(), true);
        end?;
        found.iter().map(|atoms| read_atoms(atoms)).collect()
    }

    /// Some answer set, if there is one.
    pub fn first(&mut self, query: &Query) -> Result<Option<Model>, Stop> {
        Ok(self.models(query, 1, &["--opt-mode=ignore"])?.pop())
    }

    /// An optimal answer set, if there is one. Out of time, the best so far.
    pub fn best(&mut self, query: &Query) -> Result<Option<Best>, Stop> {
        // clingo's default number of models is one, or as many as it takes where there is something to optimise.
        let (found, end) = self.run(query, &["--opt-strategy=usc,oll,disjoint", "--opt-heuristic=sign"], false);
        match (found.last(), end) {
            (Some(atoms), end @ (Ok(()) | Err(Stop::Search(_) | Stop::Grounding(_)))) => {
                Ok(Some(Best { atoms: read_atoms(atoms)?, proven: end.is_ok() }))
            }
            (_, end) => end.map(|()| None),
        }
    }
}

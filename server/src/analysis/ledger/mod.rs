//! All that is known about one program, and what is still to be asked.
//!
//! An edit is followed at once, without the solver. What it leaves open is handed out as [`Job`]s.

mod allow;
mod causes;
mod check;
pub mod fixes;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

pub use check::Check;
use rustc_hash::FxHashMap;

use super::engines::ENGINES;
use super::engines::conflict::screen::MOST_DEFINERS;
use super::engines::steps::{self, Steps};
use super::finding::{Doubt, Finding, Safety, Verdict};
use super::lints::{self, Spelling};
use super::search::{Cache, Context, Options, Reporter, Subject};
use crate::analysis::engines::claims::Claims;
use crate::analysis::engines::claims::figures::expects_no_answer;
use crate::analysis::engines::mends::Mender;
use crate::analysis::finding::LoopRun;
use crate::analysis::search::Engine;
use crate::program::{File, Impact, Program, Unit};
use crate::solver::{Cancel, Solver, Stop};
use crate::syntax::{Delta, Place, StmtId, in_parallel};
use itertools::Itertools;

/// How long an edit may spend on the checks that it touches. The rest wait for the background.
const EDIT_BUDGET: Duration = Duration::from_millis(2);

/// In a larger program, a witness is chosen anew only when an edit touches its own slice.
const SMALL_PROGRAM: usize = 300;

/// One check to settle, on a snapshot of its program.
pub struct Job {
    check: Check,
    ticket: u64,
    program: Program,
    options: Options,
    cache: Arc<Cache>,
    /// Set when an edit makes the job pointless.
    pub cancel: Cancel,
}

impl Job {
    /// Whether it looks at every statement of a large program.
    pub fn is_a_long_pass(&self) -> bool {
        const MANY_STATEMENTS: usize = 1_000;
        self.check.subject == Subject::Program && self.program.statement_count() > MANY_STATEMENTS
    }

    pub fn run(&self, solver: &mut Solver) -> Verdict {
        solver.begin(self.options.limits, self.cancel.clone());
        let mut context =
            Context { program: &self.program, options: self.options, cache: &self.cache, solver: Some(solver) };
        self.check.engine().settle(&mut context, self.check.subject)
    }
}

pub struct Ledger {
    program: Program,
    options: Options,
    cache: Arc<Cache>,
    lints: FxHashMap<StmtId, Vec<Finding>>,
    spelling: Spelling,
    /// The statements that have an `%@ allow`.
    allows: BTreeSet<StmtId>,
    /// The verdicts that are findings.
    reported: BTreeMap<Check, Verdict>,
    /// Those on checks that the text alone does not settle, and that are no findings.
    quiet: BTreeMap<Check, Verdict>,
    /// Each open check with its ticket. A verdict counts only while its ticket stands.
    pending: BTreeMap<Check, u64>,
    running: Option<(Check, Cancel)>,
}

fn new_ticket() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

fn all_checks(program: &Program) -> Vec<Check> {
    ENGINES.iter().flat_map(|engine| Check::each(*engine, engine.subjects(program))).collect()
}

fn loop_check() -> Check {
    Check::new(&Steps, Subject::Program)
}

fn mend_check() -> Check {
    Check::new(&Mender, Subject::Program)
}

impl Ledger {
    pub fn new(program: Program, options: Options, cache: Arc<Cache>) -> Self {
        let (lints, allows, reported, quiet, pending) = Default::default();
        let program = program.resolved();
        let spelling = Spelling::new(program.written());
        let mut this = Self {
            program: program.clone(),
            options,
            cache,
            lints,
            spelling,
            allows,
            reported,
            quiet,
            pending,
            running: None,
        };
        let all: Vec<_> = program.written().entries().collect();
        let has_news = in_parallel(&all, |_, (id, entry), found| {
            let has_lints = || !lints::check_statement(program.written(), *id, entry).is_empty();
            found.extend((!entry.statement.annotations.is_empty() || has_lints()).then_some(*id));
        });
        has_news.into_iter().for_each(|id| this.lint(id));
        this.reconsider(all_checks(&program), 5 * EDIT_BUDGET);
        this.follow_the_loop();
        this
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    fn lint(&mut self, id: StmtId) {
        let Some(entry) = self.program.written().get(id) else { return };
        self.allows.extend(entry.statement.allowed_codes().next().map(|_| id));
        match lints::check_statement(self.program.written(), id, entry) {
            found if found.is_empty() => self.lints.remove(&id),
            found => self.lints.insert(id, found),
        };
    }

    fn exists(&self, check: Check) -> bool {
        check.engine().exists(&self.program, check.subject)
    }

    fn without_solver(&self, check: Check) -> Verdict {
        let mut context = Context { program: &self.program, options: self.options, cache: &self.cache, solver: None };
        if check.subject == Subject::Program && context.defers_a_pass() {
            return Verdict::WAITING;
        }
        check.engine().settle(&mut context, check.subject)
    }

    fn store(&mut self, check: Check, verdict: Verdict) {
        if verdict.is_reported() {
            self.reported.insert(check, verdict);
        } else if !matches!(verdict, Verdict::Safe(Safety::Excluded(_)) | Verdict::Assumption | Verdict::Skipped) {
            self.quiet.insert(check, verdict);
        }
    }

    /// Forgets what was known of the checks, and settles as many as the text and the cache allow in time.
    fn reconsider(&mut self, mut checks: Vec<Check>, budget: Duration) {
        // Those with a squiggle go first, so that it does not flicker.
        checks
            .sort_by_cached_key(|check| (matches!(self.reported.get(check), None | Some(Verdict::Doubt(..))), *check));
        checks.dedup();
        let started = Instant::now();
        for check in checks {
            self.reported.remove(&check);
            self.quiet.remove(&check);
            self.pending.remove(&check);
            self.running.take_if(|(running, _)| *running == check).inspect(|(_, cancel)| cancel.cancel());
            if !self.exists(check) {
                continue;
            }
            let verdict = (started.elapsed() < budget).then(|| self.without_solver(check));
            if matches!(verdict, None | Some(Verdict::Doubt(Doubt::Waiting, _))) {
                self.pending.insert(check, new_ticket());
            }
            verdict.into_iter().for_each(|verdict| self.store(check, verdict));
        }
    }

    /// Once it is known where the loop of a multi-shot program ends, puts all other questions to the program at that step.
    fn follow_the_loop(&mut self) {
        if !self.program.has_a_loop() || self.pending.contains_key(&loop_check()) {
            return;
        }
        let horizon = steps::horizon(&self.program, self.settled(loop_check()));
        if horizon != self.program.horizon() {
            self.program = self.program.with_horizon(horizon);
            let mut checks = all_checks(&self.program);
            checks.retain(|check| *check != loop_check());
            self.reconsider(checks, EDIT_BUDGET);
        }
    }

    pub fn loop_outcome(&self) -> Option<&LoopRun> {
        let Verdict::LoopRan(run) = self.settled(loop_check())? else { return None };
        Some(run)
    }

    /// Looks at each check that the time of an edit did not allow for, still without the solver.
    pub fn screen_all(&mut self) {
        self.reconsider(self.pending.keys().copied().collect(), Duration::MAX);
    }

    fn known(&self, checks: RangeInclusive<Check>) -> impl Iterator<Item = Check> + '_ {
        let settled = self.reported.range(checks.clone()).chain(self.quiet.range(checks.clone()));
        settled.map(|(check, _)| *check).chain(self.pending.range(checks).map(|(check, _)| *check))
    }

    /// Follows an edit. `false` if the program must be loaded afresh, and this ledger is of no more use.
    pub fn edit(&mut self, file: &File, delta: &Delta) -> bool {
        let Some(impact) = self.program.update(file, delta) else { return false };
        self.relint(&impact);
        let same = |((id, old), new): (&(StmtId, Arc<crate::program::Entry>), &StmtId)| {
            let entry = self.program.entry(*new);
            id == new
                && old.fingerprint() == entry.fingerprint()
                && old.statement.declared_inputs().eq(entry.statement.declared_inputs())
        };
        if impact.removed.len() == impact.added.len() && impact.removed.iter().zip(&impact.added).all(same) {
            // Mends are edits of the text, so they do not outlive a change of layout.
            if self.settled(mend_check()).is_some() || self.pending.contains_key(&mend_check()) {
                self.reconsider(vec![mend_check()], EDIT_BUDGET);
            }
            return true;
        }
        let mut checks = Vec::new();
        for engine in ENGINES {
            let known = || self.known(Check::all_of(*engine)).map(|check| check.subject).collect();
            checks.extend(Check::each(*engine, engine.touched(&self.program, &impact, &known)));
            if impact.assumptions {
                checks.extend(self.known(Check::all_of(*engine)));
            }
        }
        self.reconsider(checks, EDIT_BUDGET);
        self.follow_the_loop();
        self.review_witnesses();
        true
    }

    /// Which witness is the plainest depends on all else that can fail. The old one is still true, so it stays meanwhile.
    fn review_witnesses(&mut self) {
        let has_one = |verdict: &Verdict| verdict.failures().iter().any(|failure| !failure.witness.is_empty());
        let is_small = self.program.statement_count() <= SMALL_PROGRAM;
        for (check, _) in self.reported.iter().take_while(|_| is_small).filter(|(_, verdict)| has_one(verdict)) {
            self.pending.insert(*check, new_ticket());
        }
    }

    fn relint(&mut self, impact: &Impact) {
        for (id, _) in &impact.removed {
            self.lints.remove(id);
            self.allows.remove(id);
        }
        self.spelling.update(self.program.written(), &impact.names);
        // Whether a rule can apply depends on the heads that fit its body, where those are few.
        let few = MOST_DEFINERS + impact.removed.len() + impact.added.len();
        let redefined = impact
            .redefined
            .iter()
            .map(|pred| self.program.written().mentions(*pred))
            .filter(|mentions| mentions.definers().nth(few).is_none());
        let mut affected: Vec<StmtId> = redefined
            .flat_map(|mentions| mentions.users.iter().chain(&mentions.rules))
            .chain(&impact.added)
            .copied()
            .collect();
        // Whether `not` over an interval is a slip depends on what reads the head.
        let read =
            impact.removed.iter().map(|(_, entry)| entry).chain(impact.added.iter().map(|id| self.program.entry(*id)));
        let definers =
            read.flat_map(|entry| &entry.uses).map(|(pred, _)| &self.program.written().mentions(*pred).rules);
        affected.extend(definers.filter(|rules| rules.len() <= few).flatten());
        affected.into_iter().sorted().dedup().for_each(|id| self.lint(id));
    }

    /// How many checks wait for the solver.
    pub fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Whether all that is left is to look for mends.
    pub fn is_only_mending(&self) -> bool {
        self.pending.keys().eq([&mend_check()])
    }

    /// Names further instances that a mend must not break.
    pub fn set_other_instances(&mut self, instances: Vec<Vec<Unit>>) {
        self.program.set_other_instances(instances);
    }

    /// The open check nearest to a statement. A loop comes first, and other questions about the whole program last.
    pub fn next_job(&mut self, near: StmtId) -> Option<Job> {
        let candidates = ENGINES.iter().flat_map(|engine| {
            let (here, all) = (Check::new(*engine, Subject::Statement(near)), Check::all_of(*engine));
            [self.pending.range(here..=*all.end()).next(), self.pending.range(*all.start()..here).next_back()]
        });
        let distance = |id: StmtId| (id.file != near.file, id.key.abs_diff(near.key));
        let nearest = candidates.flatten().min_by_key(|(check, _)| match check.subject {
            Subject::Statement(id) => distance(id),
            Subject::Predicate(pred) => self.program.mentions(pred).definers().next().map_or((true, 0), distance),
            Subject::Claim(..) | Subject::Program => (true, u64::MAX),
        });
        let (&check, &ticket) = self.pending.get_key_value(&loop_check()).or(nearest)?;
        let cancel = Cancel::default();
        self.running = Some((check, cancel.clone()));
        Some(Job {
            check,
            ticket,
            program: self.program.clone(),
            options: self.options,
            cache: self.cache.clone(),
            cancel,
        })
    }

    /// Whether the job is this ledger's, and no edit has made it stale.
    pub fn awaits(&self, job: &Job) -> bool {
        self.pending.get(&job.check) == Some(&job.ticket)
    }

    /// Takes a job's verdict, unless an edit has made it stale. Says whether the findings may have changed.
    pub fn record(&mut self, job: &Job, verdict: Verdict) -> bool {
        if !self.awaits(job) {
            return false;
        }
        self.pending.remove(&job.check);
        self.running = None;
        let was_reported = self.reported.remove(&job.check).is_some();
        self.store(job.check, verdict);
        self.follow_the_loop();
        was_reported || self.reported.contains_key(&job.check) || self.pending.is_empty()
    }

    /// Runs every job in turn. `progress` is told how many are left.
    pub fn settle_all(&mut self, solver: &mut Solver, cancel: &Cancel, mut progress: impl FnMut(usize)) {
        while let Some(mut job) = self.next_job(StmtId::default()).filter(|_| !cancel.is_cancelled()) {
            progress(self.pending());
            job.cancel = cancel.child();
            let verdict = job.run(solver);
            self.record(&job, verdict);
        }
    }

    /// Settles the checks of these engines, and leaves the others open.
    pub fn settle_only(&mut self, solver: &mut Solver, engines: &[&dyn Engine]) {
        self.pending.retain(|check, _| engines.iter().any(|engine| Check::all_of(*engine).contains(check)));
        self.settle_all(solver, &Cancel::default(), |_| {});
    }

    /// Gives up on all that is open. Each check is tried again when an edit touches it.
    pub fn abandon(&mut self) {
        self.screen_all();
        self.running.take().inspect(|(_, cancel)| cancel.cancel());
        self.reported.remove(&mend_check());
        for check in std::mem::take(&mut self.pending).into_keys() {
            if let Some(Verdict::Doubt(doubt, _)) = self.reported.get_mut(&check) {
                *doubt = Doubt::Stopped(Stop::Cancelled);
            }
        }
    }

    /// The verdict on a check, if it has taken more than the text of one statement and no edit has undone it.
    pub fn settled(&self, check: Check) -> Option<&Verdict> {
        self.reported.get(&check).or_else(|| self.quiet.get(&check))
    }

    /// What is known of a check. `None` if the program has no such check.
    pub fn verdict(&self, check: Check) -> Option<Verdict> {
        let known = self.settled(check).cloned();
        known.or_else(|| self.exists(check).then(|| self.without_solver(check)))
    }

    /// Each claim that can be checked, and whether it is known to hold.
    pub fn claims(&self) -> impl Iterator<Item = (Place, bool)> {
        self.program.claims().filter_map(|(id, position, claim)| {
            let check = Check::new(&Claims, Subject::Claim(id, position));
            let (verdict, is_pending) = (self.settled(check), self.pending.contains_key(&check));
            (verdict.is_some() || is_pending).then_some(())?;
            Some((Place::new(id, claim.loc.0), matches!(verdict, Some(Verdict::Safe(_)))))
        })
    }

    /// Whether everything was settled that the limits allow. A bounded search that finds nothing is complete.
    pub fn is_complete(&self) -> bool {
        let is_cut_short = |verdict: &Verdict| {
            matches!(verdict, Verdict::Doubt(Doubt::Stopped(_), _))
                || verdict.failures().iter().any(|failure| failure.is_cut_short())
        };
        let is_loop_cut_short = self.loop_outcome().is_some_and(|outcome| outcome.stop.is_some());
        self.pending.is_empty() && !is_loop_cut_short && !self.reported.values().any(is_cut_short)
    }

    /// In the program's order, without those that an `%@ allow` suppresses. `level` sets how loud each is, or drops it.
    pub fn findings(&self, level: impl Fn(Finding) -> Option<Finding>) -> Vec<Finding> {
        let (program, reporter) = (&self.program, Reporter::new(&self.program, self.options.strict));
        let mut found: Vec<Finding> = self.lints.values().flatten().cloned().collect();
        found.extend(self.spelling.findings(program.written()));
        found.extend(lints::check_project(program.written()));
        lints::check_directives(program.written(), &mut found);
        for engine in ENGINES {
            let verdicts = self.reported.range(Check::all_of(*engine)).map(|(check, verdict)| (check.subject, verdict));
            found.extend(engine.all_findings(&reporter, &Vec::from_iter(verdicts)));
        }
        steps::review(&reporter, self.settled(loop_check()), &mut found);
        if expects_no_answer(program) {
            found.retain(|finding| !causes::says_there_is_no_answer(finding));
        }
        // Before `%@ allow`, so that allowing a finding does not bring up a vaguer one.
        causes::drop_repeats(program, &mut found);
        allow::suppress(program, &mut found, &self.allows, self.is_complete());
        let mut found: Vec<Finding> = found.into_iter().filter_map(level).collect();
        found.sort_by_cached_key(|finding| (program.order(finding.place.stmt), finding.place.span, finding.code));
        causes::fold(program, &mut found);
        if let Some(Verdict::Mended(mends)) = self.settled(mend_check()) {
            causes::add_mends(program, mends, &mut found);
        }
        found
    }
}

impl Drop for Ledger {
    fn drop(&mut self) {
        self.running.iter().for_each(|(_, cancel)| cancel.cancel());
    }
}

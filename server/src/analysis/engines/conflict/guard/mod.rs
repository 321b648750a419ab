//! `guard`: literals added to a body, so that the rule gives way where it would conflict.
//!
//! The [`complete`] guards come first. The paper's [`candidates`] are tried where there is none, or all are wanted.

pub mod candidates;
mod complete;
mod objection;
mod outcome;
mod sequences;
mod words;

use candidates::{FAR, Guard, USUAL_TRIES};
pub use candidates::{MOST_TRIES, edits};
use std::time::Instant;

use outcome::Loser;
use rustc_hash::FxHashSet;
pub use sequences::is_ended;
use sequences::{chain, extension, on_all_rules};
pub use words::additions;

use crate::analysis::finding::{Extent, Fix, FixKind};
use crate::analysis::search::fixing::{Effect, Impact, Judge, Offer, keep_best, shortlist};
use crate::program::{Edit, Program};
use crate::solver::Stop;
use crate::syntax::{Atom, Pred, Rule, StmtId};

/// How many of the paper's default guards, and how many strong ones, are offered.
const MOST_OFFERED: [usize; 2] = [4, 2];
/// Once some guard works, another is left out if its verification takes more than this share of the time limit.
const SHARE_FOR_MORE: f64 = 0.1;

/// Whether the atom depends on the rule. A head that cannot match is not followed, so `dose(P,low)` need not depend
/// on a rule for `dose(P,high)`.
fn rests_on(program: &Program, atom: &Atom, rule: StmtId) -> bool {
    let component = |pred: &Pred| program.traits(*pred).component;
    let components: Vec<Pred> = program.entry(rule).heads.iter().map(component).collect();
    let (mut open, mut seen) = (vec![atom], FxHashSet::default());
    while let Some(atom) = open.pop() {
        if !components.contains(&component(&atom.pred())) {
            continue;
        }
        for id in objection::definers(program, atom).filter(|id| seen.insert(*id)) {
            open.extend(program.entry(id).rules().iter().flat_map(Rule::read_atoms));
        }
    }
    seen.contains(&rule)
}

/// Whether some guard makes its rule depend on its own head.
fn closes_a_loop(program: &Program, guards: &[Guard]) -> bool {
    let Some(trial) = edits(program, guards).and_then(|edits| program.trial(&edits)) else { return false };
    guards.iter().any(|guard| guard.literal.atom().is_some_and(|atom| rests_on(&trial.program, atom, guard.target)))
}

/// Guards that end the failure on its witness and break no input.
struct Verified {
    guards: Vec<Guard>,
    impact: Impact,
    is_partial: bool,
    /// A rule that they guard then applies for no input.
    switches_off: bool,
}

struct GuardFinder<'a, 'b> {
    judge: &'b mut Judge<'a>,
    reader: StmtId,
    found: Vec<(Effect, Verified)>,
    started: Instant,
}

impl GuardFinder<'_, '_> {
    fn switches_off(&mut self, guards: &[Guard], edits: &[Edit]) -> Result<bool, Stop> {
        for group in guards.chunk_by(|a, b| a.target == b.target) {
            if !self.judge.leaves_alive(edits, group[0].target)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Says whether the guards work and leave their rules alive.
    fn try_complete(&mut self, guards: Vec<Guard>) -> Result<bool, Stop> {
        let program = self.judge.program;
        let Some(edits) = edits(program, &guards).filter(|_| !closes_a_loop(program, &guards)) else {
            return Ok(false);
        };
        let effect = self.judge.effect(&edits)?;
        // A rule of a layer or a part does not apply wherever its body holds.
        let keeps_step = || guards.iter().all(|guard| complete::keeps_step(program, guard));
        let is_exact = !program.layout().has_layers() && (program.schedule().is_none() || keeps_step());
        let impact = match effect {
            Effect::None => None,
            _ if is_exact => Some(Impact::Exact),
            _ if self.judge.breaks_nothing(&edits)? => self.judge.impact(&edits)?,
            _ => None,
        };
        let Some(impact) = impact else { return Ok(false) };
        let switches_off = self.switches_off(&guards, &edits)?;
        // To switch a rule off takes no helper.
        if !switches_off || guards.iter().all(|guard| guard.helpers.is_empty()) {
            self.found.push((effect, Verified { guards, impact, is_partial: false, switches_off }));
        }
        Ok(!switches_off)
    }

    fn complete_guards(&mut self, extent: Extent) -> Result<(), Stop> {
        for ways in complete::all(self.judge.program, self.judge.failure, self.reader) {
            for guards in ways {
                if self.try_complete(guards)? && extent == Extent::Short {
                    break;
                }
            }
        }
        Ok(())
    }

    fn has_a_good_one(&self) -> bool {
        self.found.iter().any(|(_, verified)| !verified.switches_off)
    }

    fn is_new(&self, guards: &[Guard]) -> bool {
        let program = self.judge.program;
        self.found.iter().all(|(_, known)| edits(program, &known.guards) != edits(program, guards))
    }

    /// Keeps guards that have this effect and break nothing. Says whether it has.
    fn keep(&mut self, effect: Effect, guards: Vec<Guard>) -> Result<bool, Stop> {
        let edits = edits(self.judge.program, &guards).filter(|_| effect > Effect::None && self.is_new(&guards));
        let Some(edits) = edits else { return Ok(false) };
        let Some(impact) = self.judge.impact(&edits)? else { return Ok(false) };
        let (switches_off, is_partial) =
            (self.switches_off(&guards, &edits)?, !is_ended(self.judge, &edits, self.reader)?);
        self.found.push((effect, Verified { guards, impact, is_partial, switches_off }));
        Ok(true)
    }

    fn try_guards(&mut self, guards: Vec<Guard>) -> Result<bool, Stop> {
        let Some(edits) = edits(self.judge.program, &guards).filter(|_| self.is_new(&guards)) else { return Ok(false) };
        self.judge.patience = if self.has_a_good_one() { SHARE_FOR_MORE } else { 1.0 };
        let effect = self.judge.verdict(&edits)?;
        self.keep(effect, guards)
    }

    /// Once there is something to offer, the search for more has the time of one question.
    fn has_enough(&self) -> bool {
        self.has_a_good_one() && self.started.elapsed() > self.judge.solver.limits().time
    }

    fn single_guards(&mut self, all: &[Guard]) -> Result<(), Stop> {
        let mut offered = [0, 0];
        for (tries, guard) in all.iter().enumerate().take(MOST_TRIES) {
            if self.has_enough() || self.has_a_good_one() && (tries >= USUAL_TRIES || guard.cost > FAR) {
                break;
            }
            let (kind, guards) = (usize::from(guard.strong), vec![guard.clone()]);
            // A guard that opens a loop turns a rule base into a search, so it is a last resort.
            let is_wanted = offered[kind] < MOST_OFFERED[kind]
                && !(self.has_a_good_one() && closes_a_loop(self.judge.program, &guards));
            if is_wanted && self.try_guards(guards)? {
                offered[kind] += usize::from(
                    self.found
                        .last()
                        .is_some_and(|(effect, verified)| *effect == Effect::Solves && !verified.switches_off),
                );
            }
        }
        Ok(())
    }

    /// Goes on from the nearest guard on each rule that is only a step, until the rule has no conflict left.
    fn extensions(&mut self) -> Result<(), Stop> {
        let steps = self
            .found
            .iter()
            .map(|(_, verified)| verified)
            .filter(|verified| verified.is_partial && !verified.switches_off && verified.guards.len() == 1);
        let mut firsts: Vec<Guard> =
            steps.map(|verified| verified.guards[0].clone()).filter(|first| first.cost < 5 && !first.strong).collect();
        firsts.sort_by_key(|first| first.target);
        firsts.dedup_by_key(|first| first.target);
        for first in firsts {
            if !self.has_enough()
                && let Some(guards) = extension(self.judge, &first)?
            {
                self.try_guards(guards)?;
            }
        }
        Ok(())
    }

    fn the_papers_guards(&mut self) -> Result<(), Stop> {
        let program = self.judge.program;
        let all = candidates::all(program, self.judge.failure, self.reader);
        self.single_guards(&all)?;
        for guard in all.iter().filter(|guard| guard.helpers.is_empty()).take(USUAL_TRIES) {
            let guards = on_all_rules(program, guard);
            if !self.has_a_good_one() && guards.len() > 1 {
                self.try_guards(guards)?;
            }
        }
        let mut tries = MOST_TRIES;
        for first in all.iter().filter(|guard| !guard.strong).take(USUAL_TRIES) {
            if self.found.is_empty()
                && let Some((effect, guards)) = chain(self.judge, vec![first.clone()], &mut tries)?
            {
                self.keep(effect, guards)?;
            }
        }
        self.extensions()
    }
}

fn offer(program: &Program, verified: Verified, reader: StmtId) -> Option<Offer<Option<Loser>>> {
    let Verified { guards, impact, is_partial, switches_off } = verified;
    let title =
        words::title(program, &guards, reader) + if switches_off { ", which switches that rule off" } else { "" };
    // A strong guard asks for input of a kind that the program may never have had.
    let is_far_fetched =
        guards.iter().any(|guard| guard.strong && guard.literal.atom().is_some_and(|atom| !program.has(atom.pred())));
    let fix = Fix::new(title, FixKind::Guard, edits(program, &guards)?);
    Some(Offer { fix, outcome: guards[0].yields.clone(), impact, is_partial, is_far_fetched })
}

pub fn find(judge: &mut Judge, reader: StmtId, extent: Extent, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let mut search = GuardFinder { judge, reader, found: Vec::new(), started: Instant::now() };
    let mut end = search.complete_guards(extent);
    let solves = search.found.iter().any(|(effect, verified)| *effect == Effect::Solves && !verified.switches_off);
    if end.is_ok() && (extent == Extent::All || !solves) {
        end = search.the_papers_guards();
    }
    // A guard that switches its rule off for good is kept only while there is no other.
    if search.has_a_good_one() {
        search.found.retain(|(_, verified)| !verified.switches_off);
    }
    search.judge.patience = 1.0;
    let program = search.judge.program;
    fixes.extend(shortlist(keep_best(search.found).filter_map(|own| offer(program, own, reader)).collect()));
    end
}

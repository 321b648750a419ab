//! Grounds and solves a multi-shot program step by step, as clingo's incremental mode does.

use super::as_written;
use crate::analysis::finding::Ending;
use crate::program::{Entry, Horizon, Kind, Schedule, Slice, Until, query};
use crate::solver::{Query, Session, Solver, Stop, Switch};
use crate::syntax::{Atom, GroundAtom, Pred};

/// Writes what a search needs of a statement.
pub type Writer = fn(&mut Query, &Entry);

pub struct Stepper<'a> {
    pub session: Session<'a>,
    schedule: &'a Schedule,
    in_base: Vec<&'a Entry>,
    in_parts: Vec<&'a Entry>,
    write: Writer,
    /// The step that is grounded next.
    next: u32,
    /// The `query` of the step before that.
    query: Option<Switch>,
    /// Those of later steps that the program has declared ahead.
    later_queries: Vec<Switch>,
}

/// Whether clingo has stopped because two steps define one atom.
pub fn is_redefinition(stop: &Stop) -> bool {
    matches!(stop, Stop::Failed(message) if message.contains("redefinition of atom"))
}

/// Runs a slice's loop, if it has one, up to `bound`. Says how far it came, and what stopped it.
pub fn run_loop(solver: &mut Solver, slice: &Slice, bound: fn(&Schedule) -> u32) -> (Option<Ending>, Option<Stop>) {
    let Some((schedule, _)) = &slice.steps else { return (None, None) };
    let mut ending = None;
    let end = Stepper::of_slice(solver, schedule, slice, &[])
        .and_then(|mut stepper| stepper.run(bound(schedule), &mut ending, |session, _| session.is_satisfiable()));
    (ending, end.err())
}

/// The step at which a slice's loop ends with a plan, if that is found within `bound` and the solver's limits.
pub fn plan_step(solver: &mut Solver, slice: &Slice, bound: fn(&Schedule) -> u32) -> Result<Option<u32>, Stop> {
    match run_loop(solver, slice, bound) {
        (_, Some(Stop::Cancelled)) => Err(Stop::Cancelled),
        (Some(Ending::Plan(step)), None) => Ok(Some(step)),
        _ => Ok(None),
    }
}

impl<'a> Stepper<'a> {
    /// `first` is grounded before step 0. `options` are clingo's.
    pub fn new(
        solver: &'a mut Solver,
        schedule: &'a Schedule,
        entries: impl Iterator<Item = &'a Entry>,
        (first, options): (&Query, &[&str]),
    ) -> Result<Self, Stop> {
        let (in_parts, in_base) = entries.filter(|entry| !entry.is_driver()).partition(|entry| entry.part.is_some());
        let mut session = solver.open(first, options)?;
        session.tidy_between_steps()?;
        let write: Writer = |query, entry| {
            query.statement(entry);
        };
        Ok(Self { session, schedule, in_base, in_parts, write, next: 0, query: None, later_queries: Vec::new() })
    }

    /// For a slice as it is written, with the facts and without its assumptions.
    pub fn of_slice(
        solver: &'a mut Solver,
        schedule: &'a Schedule,
        slice: &'a Slice,
        facts: &[GroundAtom],
    ) -> Result<Self, Stop> {
        let entries = slice.members.iter().filter(|member| !member.assumed).map(|member| &*member.entry);
        Self::new(solver, schedule, entries, (&as_written([].iter(), facts), &[]))
    }

    pub fn writing(self, write: Writer) -> Self {
        Self { write, ..self }
    }

    fn write_part(&self, part: &Atom, text: &mut Query) {
        if part.name == "base" && part.args.is_empty() {
            self.in_base.iter().for_each(|entry| (self.write)(text, entry));
        }
        for entry in
            self.in_parts.iter().filter(|entry| entry.part.as_ref().is_some_and(|other| other.is_called_by(part)))
        {
            (self.write)(text, &entry.at(&part.args));
        }
    }

    /// Grounds the next step, and returns its number. Its `query` is false.
    pub fn advance(&mut self) -> Result<u32, Stop> {
        let step = self.next;
        if let Some(switch) = self.query.take() {
            self.session.assign(switch, None)?;
        }
        let mut text = Query::new();
        if self.schedule.is_a_loop() {
            text.declare(&query().atom(vec![self.schedule.declared_query(step)]), &[]);
        }
        for call in self.schedule.calls_at(step) {
            call.iter().for_each(|part| self.write_part(part, &mut text));
            self.session.ground(&std::mem::take(&mut text))?;
        }
        let switches = if self.schedule.is_a_loop() { self.session.switches(&query().name, 1)? } else { Vec::new() };
        self.later_queries.clear();
        for (switch, atom) in switches {
            match atom.args[0].as_index() {
                Some(own) if own == step as usize => self.query = Some(switch),
                Some(own) if own > step as usize => self.later_queries.push(switch),
                _ => {}
            }
        }
        self.next += 1;
        Ok(step)
    }

    pub fn set_query(&mut self, holds: bool) -> Result<(), Stop> {
        self.query.map_or(Ok(()), |switch| self.session.assign(switch, Some(holds)))
    }

    /// Whether a later step may undo a failure: it defines an atom that is `#external` so far, or releases a `query`
    /// that has a value of its own.
    fn may_recover(&self) -> bool {
        let is_defined_later =
            |pred: &Pred| self.in_parts.iter().any(|entry| entry.kind == Kind::Rule && entry.heads.contains(pred));
        let sets_a_later_query = |entry: &Entry| {
            !self.later_queries.is_empty() && entry.heads.contains(&query()) && !entry.external_rules().is_empty()
        };
        let mut externals = self.in_base.iter().chain(&self.in_parts).filter(|entry| entry.kind == Kind::External);
        externals.any(|entry| entry.heads.iter().any(is_defined_later) || sets_a_later_query(entry))
    }

    /// Whether what is grounded has no answer set without this step's `query`, and no later step can change that.
    fn is_dead(&mut self) -> Result<bool, Stop> {
        self.set_query(false)?;
        if self.may_recover() || self.session.is_satisfiable()? {
            return Ok(false);
        }
        for &switch in &self.later_queries {
            self.session.assign(switch, Some(true))?;
            let recovers = self.session.is_satisfiable()?;
            self.session.assign(switch, Some(false))?;
            if recovers {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step at which the program fails within the horizon: the first dead one or, if the horizon asks, its last.
    pub fn failing_step(mut self, horizon: Horizon) -> Result<Option<u32>, Stop> {
        let mut fails = |step: u32| {
            self.advance()?;
            if !horizon.asks {
                return self.is_dead();
            }
            self.set_query(true)?;
            Ok(step == horizon.last && !self.session.is_satisfiable()?)
        };
        for step in 0..=horizon.last {
            match fails(step) {
                Ok(true) => return Ok(Some(step)),
                Ok(false) => {}
                Err(stop) if is_redefinition(&stop) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// Runs the loop, up to step `bound` at most. `solve` searches one step and says whether it has an answer set.
    /// `ending` is kept up to date, so that it tells how far the loop came if a limit stops it.
    pub fn run(
        &mut self,
        bound: u32,
        ending: &mut Option<Ending>,
        mut solve: impl FnMut(&mut Session, u32) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let Schedule { earliest, until, solves_nothing, .. } = *self.schedule;
        if solves_nothing {
            return Ok(());
        }
        for step in 0..=bound {
            let solved =
                self.advance().and_then(|_| self.set_query(true)).and_then(|()| solve(&mut self.session, step));
            if solved.as_ref().is_err_and(is_redefinition) {
                *ending = Some(Ending::Refused(step));
            }
            let has_plan = solved?;
            if has_plan || !matches!(ending, Some(Ending::Plan(_))) {
                *ending = Some(if has_plan { Ending::Plan(step) } else { Ending::NoPlan(step) });
            }
            // A loop that runs until there is no answer set is meant to come to that.
            if !has_plan && until != Until::Unsatisfiable && self.is_dead()? {
                *ending = Some(Ending::Dead(step));
                break;
            }
            if step >= earliest && until == if has_plan { Until::Satisfiable } else { Until::Unsatisfiable } {
                break;
            }
        }
        Ok(())
    }
}

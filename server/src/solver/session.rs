//! A program that is grounded once, and then asked many questions.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::ask::{Solver, read_atoms, start};
use super::limits::Stop;
use super::protocol::{Reply, Request, Step};
use super::query::Query;
use crate::syntax::GroundAtom;

/// An atom of a session that can be assumed to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Switch(i32);

/// Switches that cannot all be on, whatever the others are.
#[derive(Debug)]
pub struct Refutation {
    pub switches: Vec<Switch>,
    /// Their atoms, in the same order.
    pub atoms: Vec<GroundAtom>,
    /// What ended the shrinking before each switch was known to be needed.
    pub stop: Option<Stop>,
}

/// One of clingo's `info:` messages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// In the query, from 1.
    pub line: usize,
    pub text: String,
}

impl Remark {
    /// Reads `<block>:3:5-8: info: operation undefined:\n  (a+1)`.
    fn read(message: &str) -> Option<Self> {
        let (place, text) = message.split_once(": info: ")?;
        let line = place.split(':').nth(1)?.parse().ok()?;
        Some(Self { line, text: text.lines().map(str::trim).collect::<Vec<_>>().join(" ") })
    }
}

/// Its questions run on the solver's clock. A limit that ends one of them ends the session.
pub struct Session<'a> {
    solver: &'a mut Solver,
    stop: Option<Stop>,
    /// What clingo has said of the parts so far, if it was started with `--warn`.
    pub remarks: Vec<Remark>,
}

impl Solver {
    /// Grounds the query. `options` are clingo's.
    pub fn open(&mut self, query: &Query, options: &[&str]) -> Result<Session<'_>, Stop> {
        let mut session = Session { solver: self, stop: None, remarks: Vec::new() };
        session.ask(vec![start(options)])?;
        session.ground(query)?;
        Ok(session)
    }
}

fn unexpected() -> Stop {
    Stop::Failed("its answer does not fit the question".into())
}

impl Session<'_> {
    /// The last reply to the steps.
    fn ask(&mut self, steps: Vec<Step>) -> Result<Option<Reply>, Stop> {
        if let Some(stop) = &self.stop {
            return Err(stop.clone());
        }
        let mut last = None;
        let end = self.solver.send(&Request { steps, keep: true }, &mut |reply| last = Some(reply));
        self.stop = end.clone().err();
        end.map(|()| last)
    }

    /// Grounds a further part, which may use the atoms of the earlier ones but not derive them.
    pub fn ground(&mut self, query: &Query) -> Result<(), Stop> {
        let started = Instant::now();
        let reply = self.ask(vec![Step::Ground(query.to_string())]);
        tracing::trace!(elapsed = ?started.elapsed(), ?reply, "part:\n{query}");
        let Some(Reply::Grounded(messages)) = reply? else { return Err(unexpected()) };
        self.remarks.extend(messages.iter().filter_map(|message| Remark::read(message)));
        Ok(())
    }

    /// How many ground atoms each predicate has.
    pub fn count(&mut self, predicates: Vec<(String, u32)>) -> Result<Vec<u64>, Stop> {
        match self.ask(vec![Step::Count(predicates)])? {
            Some(Reply::Counts(counts)) => Ok(counts),
            _ => Err(unexpected()),
        }
    }

    /// A switch for each atom of a predicate whose atoms are [free](Query::free), in clingo's order.
    pub fn switches(&mut self, name: &str, arity: usize) -> Result<Vec<Switch>, Stop> {
        match self.ask(vec![Step::Literals(name.into(), arity as u32)])? {
            Some(Reply::Literals(literals)) => Ok(literals.into_iter().map(Switch).collect()),
            _ => Err(unexpected()),
        }
    }

    pub fn atoms(&mut self, switches: &[Switch]) -> Result<Vec<GroundAtom>, Stop> {
        match self.ask(vec![Step::Atoms(switches.iter().map(|switch| switch.0).collect())])? {
            Some(Reply::Atoms(atoms)) => read_atoms(&atoms),
            _ => Err(unexpected()),
        }
    }

    /// If no answer set has all the switches on, those of them that it took to show that, in their order.
    pub fn core(&mut self, on: &[Switch]) -> Result<Option<Vec<Switch>>, Stop> {
        let assume = on.iter().map(|switch| switch.0).collect();
        match self.ask(vec![Step::Solve { assume, shown: false }])? {
            Some(Reply::Satisfiable) => Ok(None),
            Some(Reply::Unsatisfiable(used)) => {
                let used: FxHashSet<i32> = used.into_iter().collect();
                Ok(Some(on.iter().copied().filter(|switch| used.contains(&switch.0)).collect()))
            }
            _ => Err(unexpected()),
        }
    }

    /// A minimal core of the switches, if they cannot all be on. Each is dropped in turn, from the last to the first.
    ///
    /// Where propagation alone turns a switch off, clasp's core is all the switches up to that one. So those that are
    /// known to be needed go first: the next core then ends with the next that is needed, however many there are.
    pub fn minimal_core(&mut self, all: &[Switch]) -> Result<Option<Refutation>, Stop> {
        let Some(first) = self.core(all)? else { return Ok(None) };
        // A limit takes the session with it, so the atoms are asked for now.
        let named: Vec<(Switch, GroundAtom)> = first.iter().copied().zip(self.atoms(&first)?).collect();
        let (mut open, mut needed, mut stop) = (first, Vec::new(), None);
        while let Some(last) = open.pop() {
            match self.core(&[&needed[..], &open].concat()) {
                Ok(Some(smaller)) => open = smaller.into_iter().filter(|switch| !needed.contains(switch)).collect(),
                Ok(None) => needed.push(last),
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                Err(limit) => {
                    needed.append(&mut open);
                    needed.push(last);
                    stop = Some(limit);
                }
            }
        }
        let needed: FxHashSet<Switch> = needed.into_iter().collect();
        let (switches, atoms) = named.into_iter().filter(|(switch, _)| needed.contains(switch)).unzip();
        Ok(Some(Refutation { switches, atoms, stop }))
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.solver.release();
    }
}

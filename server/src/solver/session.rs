//! A program that is grounded once, and then asked many questions.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::ask::{Solver, read_atoms, start};
use super::limits::Stop;
use super::protocol::{AnswerSet, Command, Reply, Request};
use super::query::Query;
use crate::syntax::GroundAtom;

/// An atom of a session that can be assumed to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Switch(i32);

/// What a search with some switches on has shown. The other switches are free.
#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Satisfiable,
    /// Those of the switches that it took to show that there is no answer set, in their order.
    ///
    /// Where propagation alone turns a switch off, clasp names all the switches up to that one.
    Core(Vec<Switch>),
    /// The [limit on conflicts](Session::limit_conflicts) came first.
    Undecided,
}

/// A core as small as it could be made.
pub struct Shrunk {
    pub switches: Vec<Switch>,
    /// Each is known to be needed.
    pub is_minimal: bool,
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

/// Its questions share one time limit. A limit that ends one of them ends the session.
pub struct Session<'a> {
    solver: &'a mut Solver,
    stop: Option<Stop>,
    /// What clingo has said of the parts so far, if it was started with `--warn`.
    pub remarks: Vec<Remark>,
    /// If it [only grounds](Solver::open_to_ground), the ground rules of the last part, as far as that came.
    pub made: u64,
}

impl Solver {
    /// Grounds the query. `options` are clingo's.
    pub fn open(&mut self, query: &Query, options: &[&str]) -> Result<Session<'_>, Stop> {
        self.session(vec![start(options)], query)
    }

    /// The same, but ground rules are only counted. That is quicker, and leaves nothing to solve.
    pub fn open_to_ground(&mut self, query: &Query, options: &[&str]) -> Result<Session<'_>, Stop> {
        self.session(vec![start(options), Command::OnlyCount], query)
    }

    fn session(&mut self, first: Vec<Command>, query: &Query) -> Result<Session<'_>, Stop> {
        self.start_clock();
        let mut session = Session { solver: self, stop: None, remarks: Vec::new(), made: 0 };
        session.ask(first)?;
        session.ground(query)?;
        Ok(session)
    }
}

fn unexpected() -> Stop {
    Stop::Failed("its answer does not fit the question".into())
}

impl Session<'_> {
    /// The last reply to the commands.
    fn ask(&mut self, commands: Vec<Command>) -> Result<Option<Reply>, Stop> {
        self.ask_and_hear(commands, &mut |_| {})
    }

    fn ask_and_hear(
        &mut self,
        commands: Vec<Command>,
        found: &mut dyn FnMut(AnswerSet),
    ) -> Result<Option<Reply>, Stop> {
        if let Some(stop) = &self.stop {
            return Err(stop.clone());
        }
        let mut last = None;
        let end = self.solver.send(&Request { commands, keep: true }, &mut |reply| match reply {
            Reply::Made(count) => self.made = count,
            Reply::Found(answer) => found(answer),
            reply => last = Some(reply),
        });
        self.stop = end.clone().err();
        end.map(|()| last)
    }

    /// Grounds a further part, which may use the atoms of the earlier ones but not derive them.
    pub fn ground(&mut self, query: &Query) -> Result<(), Stop> {
        let started = Instant::now();
        self.made = 0;
        let reply = self.ask(vec![Command::Ground(query.to_string())]);
        tracing::trace!(elapsed = ?started.elapsed(), ?reply, "part:\n{query}");
        let Some(Reply::Grounded(messages)) = reply? else { return Err(unexpected()) };
        self.remarks.extend(messages.iter().filter_map(|message| Remark::read(message)));
        Ok(())
    }

    /// How many ground atoms each predicate has.
    pub fn count(&mut self, predicates: Vec<(String, u32)>) -> Result<Vec<u64>, Stop> {
        self.counts(Command::Count(predicates))
    }

    /// If it [only grounds](Solver::open_to_ground), how often each of these atoms without arguments was declared.
    pub fn declarations(&mut self, names: Vec<String>) -> Result<Vec<u64>, Stop> {
        self.counts(Command::Declarations(names))
    }

    fn counts(&mut self, command: Command) -> Result<Vec<u64>, Stop> {
        match self.ask(vec![command])? {
            Some(Reply::Counts(counts)) => Ok(counts),
            _ => Err(unexpected()),
        }
    }

    /// A switch for each atom of a predicate whose atoms can be freely chosen, in clingo's order.
    pub fn switches(&mut self, name: &str, arity: usize) -> Result<Vec<(Switch, GroundAtom)>, Stop> {
        self.literals(Command::Literals(name.into(), arity as u32))
    }

    /// The atom of a predicate that was grounded first.
    pub fn first_atom(&mut self, name: &str, arity: usize) -> Result<Option<GroundAtom>, Stop> {
        Ok(self.literals(Command::Earliest(name.into(), arity as u32))?.pop().map(|(_, atom)| atom))
    }

    fn literals(&mut self, command: Command) -> Result<Vec<(Switch, GroundAtom)>, Stop> {
        let Some(Reply::Literals(all)) = self.ask(vec![command])? else {
            return Err(unexpected());
        };
        let (atoms, switches): (Vec<String>, Vec<Switch>) =
            all.into_iter().map(|(atom, literal)| (atom, Switch(literal))).unzip();
        Ok(switches.into_iter().zip(read_atoms(&atoms)?).collect())
    }

    /// The ground atoms of a predicate, in clingo's order.
    pub fn atoms(&mut self, name: &str, arity: usize) -> Result<Vec<GroundAtom>, Stop> {
        Ok(self.switches(name, arity)?.into_iter().map(|(_, atom)| atom).collect())
    }

    /// Gives each later search up after this many conflicts. Unlike a limit on time, that leaves the session alive.
    pub fn limit_conflicts(&mut self, most: u32) -> Result<(), Stop> {
        self.ask(vec![Command::Configure("solve.solve_limit".into(), most.to_string())]).map(drop)
    }

    /// Ends each later search after this many answer sets.
    pub fn limit_models(&mut self, most: usize) -> Result<(), Stop> {
        self.ask(vec![Command::Configure("solve.models".into(), most.to_string())]).map(drop)
    }

    /// From now on the grounder learns what each search has settled for good, as it does between clingo's own steps.
    pub fn tidy_between_steps(&mut self) -> Result<(), Stop> {
        self.ask(vec![Command::Tidy]).map(drop)
    }

    /// Sets an `#external` atom or, with no value, makes it false for good.
    pub fn assign(&mut self, switch: Switch, value: Option<bool>) -> Result<(), Stop> {
        self.ask(vec![Command::Assign(switch.0, value)]).map(drop)
    }

    pub fn is_satisfiable(&mut self) -> Result<bool, Stop> {
        Ok(matches!(self.ask(vec![Command::Decide])?, Some(Reply::Satisfiable)))
    }

    /// Says whether the search space is exhausted. If it is `paced`, the search goes on only when `found` has returned.
    pub fn enumerate(&mut self, paced: bool, found: &mut dyn FnMut(AnswerSet)) -> Result<bool, Stop> {
        Ok(matches!(self.ask_and_hear(vec![Command::Enumerate { paced }], found)?, Some(Reply::Exhausted)))
    }

    pub fn solve(&mut self, on: &[Switch]) -> Result<Answer, Stop> {
        let started = Instant::now();
        let answer = match self
            .ask(vec![Command::Solve { assume: on.iter().map(|switch| switch.0).collect(), shown: false }])?
        {
            Some(Reply::Satisfiable) => Answer::Satisfiable,
            Some(Reply::Undecided) => Answer::Undecided,
            Some(Reply::Unsatisfiable(used)) => {
                let used: FxHashSet<i32> = used.into_iter().collect();
                Answer::Core(on.iter().copied().filter(|switch| used.contains(&switch.0)).collect())
            }
            _ => return Err(unexpected()),
        };
        tracing::trace!(elapsed = ?started.elapsed(), on = on.len(), is_core = matches!(answer, Answer::Core(_)), "solved");
        Ok(answer)
    }

    /// The part of `open` that it takes, beside `fixed`, to leave no answer set. `None` if they may leave one.
    pub fn core(&mut self, fixed: &[Switch], open: &[Switch]) -> Result<Option<Vec<Switch>>, Stop> {
        let Answer::Core(mut core) = self.solve(&[fixed, open].concat())? else { return Ok(None) };
        let fixed: FxHashSet<&Switch> = fixed.iter().collect();
        core.retain(|switch| !fixed.contains(switch));
        Ok(Some(core))
    }

    /// Drops each switch of a core in turn, from the last to the first, until `most` are known to be needed.
    /// Those go before the rest, so that clasp's next core ends with the next that is needed, however many lie between.
    /// If a limit ends the session, the core so far is returned, and the next question gets the error.
    pub fn shrink(&mut self, fixed: &[Switch], mut open: Vec<Switch>, most: usize) -> Shrunk {
        let mut needed = Vec::new();
        while let Some((last, rest)) = open.split_last().filter(|_| needed.len() < most) {
            match self.core(&[fixed, &needed].concat(), rest) {
                Ok(Some(smaller)) => open = smaller,
                Ok(None) => {
                    needed.push(*last);
                    open.pop();
                }
                Err(_) => break,
            }
        }
        let is_minimal = open.is_empty();
        open.extend(needed.into_iter().rev());
        Shrunk { switches: open, is_minimal }
    }

    /// What has ended the session, if anything.
    pub fn stop(&self) -> Option<&Stop> {
        self.stop.as_ref()
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.solver.release();
    }
}

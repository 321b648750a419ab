//! Narrows each fault down to a few facts, on the program as it is written.
//!
//! Each fact is a choice that is assumed to hold. A fact that is not assumed stays free, and is not made false, so what is
//! named fails whichever of the others are given. That is the method of clingo-explaid.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Data, declares};

use crate::solver::{Answer, Session, Solver, Stop, Switch};
use crate::syntax::{GroundAtom, Pred, Value};

/// No more independent faults than this are looked for.
pub const MOST_CORES: usize = 8;

/// The search for a further fault is given up after this many conflicts: it is a search for a solution of the rest.
const CONFLICTS_FOR_MORE: u32 = 3_000;

/// So few suspects are left to the search on the small problem, where each question is cheaper.
const FEW: usize = 16;

struct Facts<'a> {
    session: Session<'a>,
    atoms: FxHashMap<Switch, GroundAtom>,
}

impl Facts<'_> {
    /// Puts the facts that have the most values in common with the `needed` ones first.
    fn nearest_first(&self, needed: &[Switch], open: &mut [Switch]) {
        let values: FxHashSet<&Value> = needed.iter().flat_map(|switch| &self.atoms[switch].args).collect();
        open.sort_by_cached_key(|switch| {
            let args = &self.atoms[switch].args;
            let foreign = args.iter().filter(|value| !values.contains(value)).count();
            (foreign == args.len(), foreign)
        });
    }

    /// A small core among `all`, from a first one. It asks only questions that have no answer set, which are the cheap
    /// ones: the last fact of a core is where it broke down, so that one goes first, and its neighbours after it.
    fn tighten(&mut self, all: &[Switch], first: Vec<Switch>) -> Vec<Switch> {
        let Some(last) = first.last() else { return first };
        let mut needed = vec![*last];
        let mut open: Vec<Switch> = all.iter().copied().filter(|other| other != last).collect();
        let mut best = first;
        loop {
            self.nearest_first(&needed, &mut open);
            let Ok(Some(rest)) = self.session.core(&needed, &open) else { return best };
            open = rest;
            if needed.len() + open.len() <= best.len() {
                best = [&needed[..], &open].concat();
            }
            match open.pop() {
                Some(next) if needed.len() + open.len() > FEW => needed.push(next),
                _ => return best,
            }
        }
    }
}

/// The facts of a core that a different fault would not share. `need(night,2)` may fail on two days, with other
/// facts of `leave`; so where a condition is stated several times over, those facts are the fault.
fn own_facts<'a>(data: &Data, core: &'a [GroundAtom]) -> Vec<&'a GroundAtom> {
    let mut facts: Vec<&GroundAtom> = core.iter().filter(|fact| !declares(data.program, fact.pred())).collect();
    if facts.is_empty() {
        facts = core.iter().collect();
    }
    let count = |pred: &Pred| facts.iter().filter(|fact| fact.pred() == *pred).count();
    if let Some(commonest) =
        facts.iter().map(|fact| fact.pred()).min_by_key(|pred| Reverse(count(pred))).filter(|pred| count(pred) > 1)
    {
        facts.retain(|fact| fact.pred() == commonest);
    }
    facts
}

pub struct Suspects {
    /// For each independent fault, some facts that are enough for it.
    pub faults: Vec<Vec<GroundAtom>>,
    /// The limit that ended the search early.
    pub stop: Option<Stop>,
    /// With all the facts, there is an answer set.
    pub has_an_answer_set: bool,
}

/// Unless the slice `is_known_to_fail`, a hard search is given up: clingo is quicker on the facts as they are.
pub fn suspects(solver: &mut Solver, data: &Data, is_known_to_fail: bool) -> Result<Suspects, Stop> {
    if data.switched.is_empty() {
        return Ok(Suspects { faults: vec![Vec::new()], stop: None, has_an_answer_set: false });
    }
    let mut facts =
        Facts { session: solver.open(&data.relaxed(), &["--opt-mode=ignore"])?, atoms: FxHashMap::default() };
    let mut on = Vec::new();
    // Declarations go first, so that the last fact of a core is a condition.
    let mut preds: Vec<Pred> = data.switched.iter().copied().collect();
    preds.sort_by_key(|pred| !declares(data.program, *pred));
    for pred in preds {
        for (switch, atom) in facts.session.switches(&data.switch(pred).name, pred.arity as usize)? {
            facts.atoms.insert(switch, GroundAtom::new(pred, atom.args));
            on.push(switch);
        }
    }
    if !is_known_to_fail {
        facts.session.limit_conflicts(CONFLICTS_FOR_MORE)?;
    }
    let (mut faults, mut answer) = (Vec::new(), facts.session.solve(&on)?);
    let has_an_answer_set = answer == Answer::Satisfiable;
    while let Answer::Core(first) = answer {
        let core: Vec<GroundAtom> =
            facts.tighten(&on, first).iter().map(|switch| facts.atoms[switch].clone()).collect();
        let own: FxHashSet<&GroundAtom> = own_facts(data, &core).into_iter().collect();
        on.retain(|switch| !own.contains(&facts.atoms[switch]));
        let is_last = own.is_empty() || faults.len() + 1 == MOST_CORES;
        faults.push(core);
        if is_last {
            break;
        }
        answer = facts
            .session
            .limit_conflicts(CONFLICTS_FOR_MORE)
            .and_then(|()| facts.session.solve(&on))
            .unwrap_or(Answer::Undecided);
    }
    match facts.session.stop() {
        Some(Stop::Cancelled) => Err(Stop::Cancelled),
        stop => Ok(Suspects { faults, stop: stop.cloned(), has_an_answer_set }),
    }
}

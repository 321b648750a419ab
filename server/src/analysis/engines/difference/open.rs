//! Looks for a small admissible input on which two programs differ.

use super::closed::{self, Comparison, guesses_for, shown_terms};
use super::form::Parting;
use super::replay::Replay;
use super::version::Version;
use crate::analysis::finding::{Agreement, Comparison as Verdict, Difference, Undecided};
use crate::analysis::search::{
    Attempt, Found, INPUT, Outcome, Space, deepen, helper, individuals_for_local_rules, optimum, renamed,
};
use crate::program::Slice;
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Literal, Pred, Rule, Term};
use itertools::Itertools;

/// A stage is given up after so many inputs on which the programs turned out to agree.
const MOST_ROUNDS: usize = 60;
/// The share of the time limit for the search in the parts that differ.
const SHARE_FOR_PARTS: f64 = 0.5;

/// The inputs to try. `enough` individuals miss nothing.
fn space(versions: &[Version; 2], enough: Option<usize>, most: usize) -> Space {
    let entries = versions.iter().flat_map(|version| version.members.iter().map(|id| version.program.entry(*id)));
    let rules = entries.flat_map(|entry| entry.rules());
    Space::new(versions[0].program, rules, &versions[0].inputs, enough).limited(most).thorough()
}

/// How many individuals show any difference, where each rule speaks of its own alone.
fn enough(versions: &[Version; 2], slices: &[Slice; 2]) -> Option<usize> {
    let is_global = versions.iter().flat_map(Version::entries).any(|entry| entry.is_objective() || entry.is_edge());
    let [old, new] = slices.each_ref().map(individuals_for_local_rules);
    Some(old?.max(new?)).filter(|_| !is_global)
}

/// The smaller of two results, for the two directions of one stage.
fn smaller(attempts: [Attempt; 2]) -> Attempt {
    match attempts {
        [Attempt::Found(this), Attempt::Found(other)] => {
            Attempt::Found(if other.facts.len() < this.facts.len() { other } else { this })
        }
        [found @ Attempt::Found(_), _] | [_, found @ Attempt::Found(_)] => found,
        [Attempt::Nothing, Attempt::Nothing] => Attempt::Nothing,
        _ => Attempt::Unfinished,
    }
}

/// Rules out just this input.
fn rule_out(query: &mut Query, number: usize, inputs: &[Pred], facts: &[GroundAtom]) {
    let (is_other, was_given) =
        (helper("_other'", [Term::index(number)]), |term| helper("_given'", [Term::index(number), term]));
    for fact in facts.iter().map(GroundAtom::to_atom) {
        query
            .fact(&was_given(fact.to_term()))
            .rule(&Rule::new(is_other.clone(), vec![Literal::not(renamed(INPUT, &fact))]));
    }
    for atom in inputs.iter().map(|pred| pred.general_atom()) {
        query.rule(&Rule::new(
            is_other.clone(),
            vec![renamed(INPUT, &atom).into(), Literal::not(was_given(atom.to_term()))],
        ));
    }
    query.rule(&Rule::constraint(vec![Literal::not(is_other)]));
}

pub struct Search<'a> {
    pub versions: &'a [Version<'a>; 2],
    pub parting: &'a Parting,
    /// No more new individuals of one kind are tried, unless an aggregate counts more.
    pub most_individuals: usize,
}

impl Search<'_> {
    fn on(&self, solver: &mut Solver, facts: &[GroundAtom]) -> Result<closed::Outcome, Stop> {
        let inputs: Vec<Pred> = facts.iter().map(GroundAtom::pred).dedup().collect();
        let versions = &self.versions.clone().map(|version| Version { inputs: inputs.clone(), ..version });
        Comparison { versions, parting: self.parting, facts }.decide(solver)
    }

    fn difference_on(&self, solver: &mut Solver, facts: &[GroundAtom]) -> Result<Option<Difference>, Stop> {
        let closed::Outcome::Differs(difference) = self.on(solver, facts)? else { return Ok(None) };
        Ok(Some(difference))
    }

    /// Whether neither program rules the input out with `%@ assume`.
    fn is_admissible(&self, solver: &mut Solver, facts: &[GroundAtom]) -> Result<bool, Stop> {
        for version in self.versions {
            let is_assumed = |entry: &crate::program::Entry| {
                entry.statement.is_marked_assume() && !version.program.depends_on(entry).guess
            };
            let slice = version.program.slice(version.program.select(is_assumed));
            let mut query = Query::new();
            slice.members.iter().for_each(|member| _ = query.statement(&member.entry));
            facts.iter().for_each(|fact| _ = query.fact(&fact.to_atom()));
            if !slice.members.is_empty() && solver.first(&query)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Searches the parts that the change bears on. `None` if that does not settle it.
    fn in_the_parts(&self, solver: &mut Solver) -> Result<Option<Verdict>, Stop> {
        let (parts, slices) = self.parting.parts(self.versions);
        let replays = [0, 1].map(|side| Replay::new(&parts, self.parting, side));
        if !replays.iter().all(Replay::is_possible) {
            return Ok(None);
        }
        let [old, new] = replays.map(|replay| replay.start(false));
        let space = space(&parts, enough(&parts, &slices), self.most_individuals);
        let outcome = deepen(solver, &space, |solver, inputs| {
            Ok(smaller([optimum(solver, inputs, &old)?, optimum(solver, inputs, &new)?]))
        });
        Ok(match outcome {
            Ok(Outcome::Excluded) => Some(Verdict::Same(Agreement::Searched)),
            Ok(Outcome::Found(found)) if self.is_admissible(solver, &found.facts)? => {
                self.difference_on(solver, &found.facts)?.map(Verdict::Different)
            }
            Ok(Outcome::NotWithin(individuals)) => Some(Verdict::Unknown(Undecided::Bounded(individuals))),
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            _ => None,
        })
    }

    /// An input of one stage for which the other side has an answer set that this one lacks.
    fn lacking_in(&self, solver: &mut Solver, replay: &Replay, side: usize, inputs: &Query) -> Result<Attempt, Stop> {
        let (version, mut query) = (&self.versions[side], replay.start(false));
        query.append(inputs);
        for round in 1..=MOST_ROUNDS {
            let Some(found) = solver.best(&query)?.map(Found::from) else { return Ok(Attempt::Nothing) };
            match self.on(solver, &found.facts)? {
                closed::Outcome::Differs(_) if self.is_admissible(solver, &found.facts)? => {
                    return Ok(Attempt::Found(found));
                }
                closed::Outcome::TooMany => break,
                _ => rule_out(&mut query, round, &version.inputs, &found.facts),
            }
            let answer = (&found.facts[..], &shown_terms(&found.marks)[..]);
            if let Some(guesses) = guesses_for(solver, (version, replay), answer, "--opt-mode=ignore")? {
                replay.add_round(&mut query, round, &guesses);
            }
        }
        Ok(Attempt::Unfinished)
    }

    fn in_the_whole(&self, solver: &mut Solver) -> Result<Verdict, Stop> {
        let slices = self.versions.each_ref().map(|version| version.program.slice(version.members.iter().copied()));
        let space = space(self.versions, enough(self.versions, &slices), self.most_individuals);
        let [old, new] = [0, 1].map(|side| Replay::new(self.versions, self.parting, side));
        let outcome = deepen(solver, &space, |solver, inputs| {
            Ok(smaller([self.lacking_in(solver, &old, 0, inputs)?, self.lacking_in(solver, &new, 1, inputs)?]))
        })?;
        Ok(match outcome {
            Outcome::Excluded => Verdict::Same(Agreement::Searched),
            Outcome::NotWithin(individuals) => Verdict::Unknown(Undecided::Bounded(individuals)),
            Outcome::Found(found) => self
                .difference_on(solver, &found.facts)?
                .map_or(Verdict::Unknown(Undecided::Bounded(0)), Verdict::Different),
        })
    }

    pub fn decide(&self, solver: &mut Solver) -> Result<Verdict, Stop> {
        match solver.with_share(SHARE_FOR_PARTS, |solver| self.in_the_parts(solver)) {
            Ok(Some(verdict)) => Ok(verdict),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            _ => self.in_the_whole(solver),
        }
    }
}

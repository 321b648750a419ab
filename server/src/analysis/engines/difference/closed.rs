//! Compares two programs on one input.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::form::Parting;
use super::replay::Replay;
use super::version::Version;
use crate::analysis::finding::{Difference, Side};
use crate::analysis::search::evidence::Change;
use crate::analysis::search::examples::tally::{at_most, compare_costs, each_different, optimum};
use crate::analysis::search::{given, helper};
use crate::solver::{AnswerSet, Query, Solver, Stop, or_nothing};
use crate::syntax::{GroundAtom, Literal, Rule, Term, Value};

/// After so many answer sets that turned out to be in both, all are listed instead, up to the second number.
const MOST_ROUNDS: usize = 24;
const MOST_LISTED: usize = 20_000;
/// The share of the time limit for the search in the parts that differ.
const SHARE_FOR_PARTS: f64 = 0.4;

pub enum Outcome {
    Same,
    Differs(Difference),
    /// There are too many answer sets to list, and each needs a guess of its own in the other program.
    TooMany,
}

/// What the search for an answer set that only one program has comes to.
enum Search {
    Found(Vec<Value>),
    Nothing,
    Unfinished,
}

pub fn terms(answer: &AnswerSet) -> Vec<Value> {
    answer.atoms().filter_map(Value::parse).collect()
}

/// The terms that a model of a [`Replay`] shows.
pub fn shown_terms(model: &[GroundAtom]) -> Vec<Value> {
    let mut terms: Vec<Value> =
        model.iter().filter(|atom| atom.name == "_shown'").map(|atom| atom.args[0].clone()).collect();
    terms.sort();
    terms
}

/// The hidden guesses of an answer set that shows just the terms, if the program has one. `bound` is an option of clingo's.
pub fn guesses_for(
    solver: &mut Solver,
    (version, replay): (&Version, &Replay),
    (facts, terms): (&[GroundAtom], &[Value]),
    bound: &str,
) -> Result<Option<Vec<GroundAtom>>, Stop> {
    let mut query = version.pinned(&Change::default(), terms);
    replay.hidden_guesses().into_iter().for_each(|pred| _ = query.show_all(pred));
    Ok(solver.models(query.append(&given(facts)), 1, &[bound])?.pop())
}

/// Rules out the answer sets that show just the terms.
fn rule_out(query: &mut Query, number: usize, terms: &[Value]) {
    let (term, number) = (Term::variable("T"), Term::index(number));
    let (seen, is_other) = (|term: Term| helper("_seen'", [number.clone(), term]), helper("_other'", [number.clone()]));
    let shown = super::version::is_shown(term.clone());
    terms.iter().for_each(|term| _ = query.fact(&seen(term.to_term())));
    query.rule(&Rule::new(is_other.clone(), vec![seen(term.clone()).into(), Literal::not(shown.clone())]));
    query.rule(&Rule::new(is_other.clone(), vec![shown.into(), Literal::not(seen(term))]));
    query.rule(&Rule::constraint(vec![Literal::not(is_other)]));
}

pub struct Comparison<'a> {
    pub versions: &'a [Version<'a>; 2],
    pub parting: &'a Parting,
    pub facts: &'a [GroundAtom],
}

impl Comparison<'_> {
    fn run(&self, side: usize) -> Query {
        let mut query = self.versions[side].run(&Change::default());
        query.append(&given(self.facts));
        query
    }

    /// Whether the parts that the change bears on are enough to show that the programs are the same.
    pub fn are_parts_the_same(&self, solver: &mut Solver) -> Result<bool, Stop> {
        let (parts, _) = self.parting.parts(self.versions);
        or_nothing(solver.with_share(SHARE_FOR_PARTS, |solver| {
            for side in 0..2 {
                let replay = Replay::new(&parts, self.parting, side);
                if !replay.is_possible() || solver.first(replay.start(false).append(&given(self.facts)))?.is_some() {
                    return Ok(false);
                }
            }
            Ok(true)
        }))
    }

    /// An answer set that only this side has, within the bounds on the costs.
    fn only_in(&self, solver: &mut Solver, side: usize, bounds: &[String; 2]) -> Result<Search, Stop> {
        let (other, replay) = (&self.versions[1 - side], Replay::new(self.versions, self.parting, 1 - side));
        let mut query = replay.start(true);
        query.append(&given(self.facts));
        for round in 1..=MOST_ROUNDS {
            let Some(model) = solver.models(&query, 1, &[&bounds[side]])?.pop() else { return Ok(Search::Nothing) };
            let terms = shown_terms(&model);
            let Some(guesses) = guesses_for(solver, (other, &replay), (self.facts, &terms), &bounds[1 - side])? else {
                return Ok(Search::Found(terms));
            };
            replay.add_round(&mut query, round, &guesses);
            rule_out(&mut query, round, &terms);
        }
        Ok(Search::Unfinished)
    }

    /// The same, by listing the answer sets of both.
    fn only_in_the_list(&self, solver: &mut Solver, side: usize) -> Result<Search, Stop> {
        let (mut known, mut only) = (FxHashSet::default(), None);
        if !each_different(solver, &self.run(1 - side), MOST_LISTED, &mut |answer| _ = known.insert(terms(&answer)))? {
            return Ok(Search::Unfinished);
        }
        each_different(solver, &self.run(side), known.len() + 1, &mut |answer| {
            only = only.take().or(Some(terms(&answer)).filter(|terms| !known.contains(terms)));
        })?;
        Ok(only.map_or(Search::Nothing, Search::Found))
    }

    pub fn decide(&self, solver: &mut Solver) -> Result<Outcome, Stop> {
        let differs = |side: usize, answer: Vec<Value>, costs: [Option<Vec<i64>>; 2]| {
            Outcome::Differs(Difference { input: self.facts.to_vec(), answer, only_in: Side::BOTH[side], costs })
        };
        let (mut bounds, mut costs) = (["--opt-mode=ignore"; 2].map(String::from), [None, None]);
        if self.versions.iter().any(Version::is_optimised) {
            let best = [optimum(solver, &self.run(0))?, optimum(solver, &self.run(1))?];
            costs = best.clone().map(|best| Some(best?.cost));
            match &best {
                [None, None] => return Ok(Outcome::Same),
                [Some(only), None] => return Ok(differs(0, terms(only), costs)),
                [None, Some(only)] => return Ok(differs(1, terms(only), costs)),
                [Some(old), Some(new)] => match compare_costs(&old.cost, &new.cost) {
                    Ordering::Less => return Ok(differs(0, terms(old), costs)),
                    Ordering::Greater => return Ok(differs(1, terms(new), costs)),
                    Ordering::Equal => bounds = [at_most(&old.cost), at_most(&new.cost)],
                },
            }
        }
        let mut is_decided = true;
        // A wrong answer tells more than a missing one, so the new program goes first.
        for side in [1, 0] {
            let search = match self.only_in(solver, side, &bounds)? {
                Search::Unfinished => self.only_in_the_list(solver, side)?,
                search => search,
            };
            match search {
                Search::Found(answer) => return Ok(differs(side, answer, costs)),
                Search::Unfinished => is_decided = false,
                Search::Nothing => {}
            }
        }
        Ok(if is_decided { Outcome::Same } else { Outcome::TooMany })
    }
}

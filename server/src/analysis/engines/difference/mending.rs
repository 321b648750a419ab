//! Edits the new program until it agrees with the old one.
//!
//! The edits are those of `mends`, which know nothing of the old program: it only judges them. An edit that brings the
//! answer sets nearer is kept, and a further one is tried on top of it. What seems to agree is then compared in full,
//! and each difference that this finds is a further example.

use std::time::Instant;

use itertools::Itertools;

use super::Pair;
use super::distance::Example;
use super::form::Parting;
use crate::analysis::engines::mends::{self, Bench, Candidate, Symptom};
use crate::analysis::finding::{Comparison, Difference, Side};
use crate::analysis::search::evidence::Case;
use crate::solver::{Solver, Stop};

const MOST_MENDS: usize = 3;
const MOST_EDITS: usize = 3;
/// So many edits are tried alone, so many on top of another, and so many between two looks at the clock.
const MOST_FIRST: usize = 900;
const MOST_FURTHER: usize = 250;
const BATCH: usize = 24;
/// Where no edit helps alone, each of so many is tried as a first one all the same.
const BLIND_STEPS: usize = 6;
/// A mend that is this much rarer than the best is not looked for.
const SPREAD: f32 = 1.5;
/// What an edit's rarity counts beside a distance.
const PER_RARITY: f32 = 0.03;
/// The search ends at this share of the time limit. Each comparison in full has the second share, and tries so many individuals.
const SHARE: f64 = 0.9;
const SHARE_TO_COMPARE: f64 = 0.25;
const INDIVIDUALS: usize = 4;

/// What is known of the new program after a mend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Same,
    NoDifferenceFound,
    /// It is nearer to the old one, and still differs.
    Nearer,
}

pub struct Mend {
    pub candidate: Candidate,
    pub outcome: Outcome,
}

/// Some edits, and the distance that they leave on each example.
#[derive(Clone)]
struct Step {
    candidate: Candidate,
    distances: Vec<f32>,
}

impl Step {
    fn total(&self) -> f32 {
        self.distances.iter().sum()
    }

    fn rank(&self) -> f32 {
        self.total() / self.distances.len() as f32 + PER_RARITY * self.candidate.cost
    }
}

struct Mending<'a> {
    bench: Bench<'a>,
    /// What the user has asked to compare.
    pairs: &'a [Pair],
    examples: Vec<Example>,
    found: Vec<Mend>,
}

impl Mending<'_> {
    /// `None` as soon as it is seen that the example with the greatest distance `before` gets no nearer.
    fn measure(
        solver: &mut Solver,
        examples: &[Example],
        candidate: &Candidate,
        before: &[f32],
    ) -> Result<Option<Step>, Stop> {
        let (edits, worst) = (candidate.edits(), before.iter().position_max_by(|a, b| a.total_cmp(b)));
        let mut distances = vec![0.0; examples.len()];
        for position in worst.into_iter().chain((0..examples.len()).filter(|position| Some(*position) != worst)) {
            distances[position] = examples[position].distance(solver, &edits)?;
            if Some(position) == worst && distances[position] >= before[position] {
                return Ok(None);
            }
        }
        Ok(Some(Step { candidate: candidate.clone(), distances }))
    }

    fn step(&mut self, candidate: Candidate) -> Result<Option<Step>, Stop> {
        Self::measure(self.bench.solver(), &self.examples, &candidate, &[])
    }

    fn note(&mut self, position: usize, difference: Difference) -> Result<(), Stop> {
        let pair = &self.pairs[position];
        if pair.inputs().is_empty() {
            self.examples[position].differences.push(difference);
        } else {
            let mut example = Example::new(self.bench.solver(), pair.on(&difference))?;
            example.differences.push(difference);
            self.examples.push(example);
        }
        Ok(())
    }

    /// Compares in full. `None` if a difference is found, or a limit leaves an instance undecided.
    fn verify(&mut self, candidate: &Candidate) -> Result<Option<Outcome>, Stop> {
        let mut outcome = None;
        for (position, pair) in self.pairs.iter().enumerate() {
            let Some(trial) = pair.program(Side::New).trial(&candidate.edits()) else { return Ok(None) };
            let mended =
                Pair { programs: [pair.program(Side::Old).clone(), trial.program], outputs: pair.outputs.clone() };
            match mended.compare(self.bench.solver_for(SHARE_TO_COMPARE), INDIVIDUALS) {
                Comparison::Same(_) => outcome = outcome.or(Some(Outcome::Same)),
                Comparison::Unknown(why_not) if why_not.has_searched() => outcome = Some(Outcome::NoDifferenceFound),
                Comparison::Unknown(_) => return Ok(None),
                Comparison::Different(difference) => return self.note(position, difference).map(|()| None),
            }
        }
        Ok(outcome)
    }

    /// Takes edits that fit the examples as a mend if they are one, and otherwise returns them with their new distances.
    fn consider(&mut self, candidate: Candidate) -> Result<Option<Step>, Stop> {
        let Some(step) = self.step(candidate)? else { return Ok(None) };
        let is_more_than_needed =
            |known: &Mend| known.candidate.edits().iter().all(|edit| step.candidate.edits().contains(edit));
        if step.total() > 0.0 || self.found.iter().any(is_more_than_needed) {
            return Ok(Some(step).filter(|step| step.total() > 0.0));
        }
        match self.verify(&step.candidate)? {
            Some(outcome) => self.found.push(Mend { candidate: step.candidate, outcome }),
            None => return Ok(self.step(step.candidate)?.filter(|step| step.total() > 0.0)),
        }
        Ok(None)
    }

    fn is_done(&self, next: &Candidate) -> bool {
        let is_far_behind = self.found.first().is_some_and(|best| next.cost > best.candidate.cost + SPREAD);
        is_far_behind || self.found.len() >= MOST_MENDS || self.bench.is_past(SHARE)
    }

    /// Tries the candidates, and returns those that only come nearer than `before`.
    fn expand(&mut self, candidates: &[Candidate], before: &[f32]) -> Result<Vec<Step>, Stop> {
        let mut nearer = Vec::new();
        for batch in candidates.chunks(BATCH) {
            if self.is_done(&batch[0]) {
                break;
            }
            let examples = &self.examples;
            let steps =
                self.bench.each(batch, |solver, candidate| Self::measure(solver, examples, candidate, before))?;
            for step in steps.into_iter().flatten() {
                if step.total() > 0.0 {
                    nearer.push(step);
                } else if !self.is_done(&step.candidate) {
                    nearer.extend(self.consider(step.candidate)?);
                }
            }
        }
        Ok(nearer)
    }

    /// Returns the steps that were the nearest, for where no mend is found.
    fn search(&mut self, candidates: &[Candidate], start: &[f32]) -> Result<Vec<Step>, Stop> {
        let program = self.examples[0].pair.program(Side::New).clone();
        let mut open = self.expand(&candidates[..candidates.len().min(MOST_FIRST)], start)?;
        let (mut seen, mut blind) = (Vec::<Step>::new(), candidates.iter().take(BLIND_STEPS));
        while self.found.is_empty() && !self.bench.is_past(SHARE) {
            let step = match open.iter().position_min_by(|a, b| a.rank().total_cmp(&b.rank())) {
                Some(best) => Some(open.swap_remove(best)),
                None => match blind.next() {
                    Some(candidate) => self.step(candidate.clone())?,
                    None => break,
                },
            };
            // Edits with the same outcome lead the same way.
            let Some(step) = step
                .filter(|step| step.distances == start || seen.iter().all(|other| other.distances != step.distances))
            else {
                continue;
            };
            if step.candidate.proposals.len() < MOST_EDITS {
                let further = candidates.iter().filter_map(|next| step.candidate.and(&program, next));
                let further = further.take(MOST_FURTHER).collect_vec();
                open.extend(self.expand(&further, &step.distances)?);
            }
            seen.push(step);
        }
        Ok([seen, open].concat())
    }

    /// The best of the steps after which each example that agreed still does.
    fn first_step(mut steps: Vec<Step>, start: &[f32]) -> Option<Mend> {
        steps.retain(|step| {
            let mut both = step.distances.iter().zip(start);
            both.clone().any(|(after, before)| after < before) && both.all(|(after, before)| after <= before)
        });
        let nearest = steps.into_iter().min_by(|a, b| a.rank().total_cmp(&b.rank()));
        nearest.map(|step| Mend { candidate: step.candidate, outcome: Outcome::Nearer })
    }
}

/// The edits of the new program's own rules, those of the rules that the old one lacks first.
fn candidates(solver: &mut Solver, pair: &Pair) -> Result<Vec<Candidate>, Stop> {
    let (program, [_, changed]) = (pair.program(Side::New), Parting::new(&pair.versions()).changed);
    let symptom = Symptom { lacks_an_answer: true, has_a_wrong_answer: true, blamed: program.in_order(changed) };
    mends::candidates(solver, &Case::new(program, &[], &|_| false), &symptom)
}

/// The mends, or else a first step. The pair at `position` has the difference.
pub fn find(solver: &mut Solver, pairs: &[Pair], position: usize, difference: &Difference) -> Result<Vec<Mend>, Stop> {
    let mut mending = Mending { bench: Bench::new(solver), pairs, examples: Vec::new(), found: Vec::new() };
    for pair in pairs.iter().filter(|pair| pair.inputs().is_empty()) {
        mending.examples.push(Example::new(mending.bench.solver(), pair.clone())?);
    }
    mending.note(position, difference.clone())?;
    let started = Instant::now();
    let start: Vec<f32> =
        mending.examples.iter().map(|example| example.distance(mending.bench.solver(), &[])).try_collect()?;
    mending.bench.calibrate(started.elapsed());
    let candidates = candidates(mending.bench.solver(), &pairs[position].on(difference))?;
    let steps = mending.search(&candidates, &start)?;
    Ok(if mending.found.is_empty() { Vec::from_iter(Mending::first_step(steps, &start)) } else { mending.found })
}

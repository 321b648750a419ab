//! Tries the candidates, the cheapest first, until no further one could be among the best.

use itertools::Itertools;

use super::bench::Bench;
use super::suspects::{self, Candidate, Symptom};
use crate::analysis::search::evidence::{Answers, Case, Change, Outcome};
use crate::solver::Stop;
use crate::syntax::StmtId;

pub const MOST_MENDS: usize = 3;
/// So many candidates are tried between two looks at the clock, and so many in all.
const BATCH: usize = 12;
const FAVOURITES: usize = 4;
const MOST_TRIALS: usize = 1_200;
/// A candidate that costs this much more than the best mend is neither tried nor offered.
const SPREAD: f32 = 2.0;
/// No edit is as cheap as this unless it makes an odd rule plain, or brings a dead one to life.
pub const CONVINCING: f32 = 0.9;
/// After such a mend, only what could still overtake it is tried.
const SPREAD_IF_CONVINCED: f32 = 0.7;
/// Answer sets are counted up to the first number, and for the finalists up to the second.
const FIRST_COUNT: usize = 60;
const FULL_COUNT: usize = 600;
const MOST_FINALISTS: usize = 8;
/// The shares of the time limit after which single edits, and pairs of them, are no longer tried.
const SHARE_FOR_SINGLES: f64 = 0.7;
const SHARE_FOR_PAIRS: f64 = 0.85;
/// So many faults are told apart, and so many of the cheapest edits are paired where that fails.
const MOST_FAULTS: usize = 3;
const MOST_PAIRED: usize = 20;

/// What the answer sets after an edit add to its cost: for the logarithm of their number; for losing one where one was
/// missing; for adding one where there was one too many; and for a guess that is then never made.
const PER_LOOSENESS: f32 = 0.3;
const LOSES_AN_ANSWER: f32 = 0.3;
const ADDS_AN_ANSWER: f32 = 1.2;
const NEVER_CHOSEN: f32 = 3.0;
/// A board with one queen has no two on a diagonal, but that is not what was asked for.
const EMPTIES_THE_ANSWERS: f32 = 2.5;
/// What each likelier edit of the same statement adds.
const SAME_STATEMENT: f32 = 0.7;

#[derive(Clone)]
pub struct Found {
    pub candidate: Candidate,
    /// `None` for a first step.
    pub answers: Option<Answers>,
    pub cost: f32,
    /// The same, with what it costs to be one of several edits of its statement.
    rank: f32,
}

pub struct Mending<'a> {
    pub bench: Bench<'a>,
    pub case: Case<'a>,
    /// The same with only the facts of the core, where the instance is large. It screens candidates.
    pub small: Option<Case<'a>>,
    /// The same with only a guess that is wrong, which does so too.
    pub wrong: Option<Case<'a>>,
    /// The other instances, each of which has an answer set.
    pub others: Vec<Case<'a>>,
    pub symptom: Symptom,

    /// The answer sets of the program as it is.
    pub before: Answers,
    /// The candidates that could not be tried in time.
    pub undecided: Vec<Candidate>,
}

impl Mending<'_> {
    /// What the answer sets after an edit add to its cost.
    ///
    /// Any edit that loosens the program enough ends "no answer set", so the tightest one is likeliest to be meant.
    fn surprise(&self, after: &Answers, most: usize) -> f32 {
        let count = if after.is_complete { after.keys.len() } else { 3 * most };
        let size = (count.max(1) as f32).ln();
        let outcome = match self.symptom.lacks_an_answer {
            true => PER_LOOSENESS * size + if after.lack_one_of(&self.before) { LOSES_AN_ANSWER } else { 0.0 },
            false => PER_LOOSENESS / 3.0 * size + if self.before.lack_one_of(after) { ADDS_AN_ANSWER } else { 0.0 },
        };
        let emptiness = if after.are_far_smaller_than(&self.before) { EMPTIES_THE_ANSWERS } else { 0.0 };
        outcome + emptiness + NEVER_CHOSEN * after.never_chosen as f32
    }

    fn try_all(&mut self, case: &Case, candidates: &[Candidate], most: usize) -> Result<Vec<Found>, Stop> {
        let [small, wrong] = [&self.small, &self.wrong].map(|screen| screen.as_ref().filter(|_| most == FIRST_COUNT));
        let outcomes = self.bench.each(candidates, |solver, candidate| {
            let mut screen =
                |case: Option<&Case>| case.map(|case| case.try_as_it_is(solver, &candidate.change, 0)).transpose();
            match (screen(small)?, screen(wrong)?) {
                (Some(fails @ Outcome::NoAnswerSet), _) | (_, Some(fails @ Outcome::Breaks(_))) => Ok(fails),
                _ => case.try_edit(solver, &candidate.change, most),
            }
        })?;
        let undecided = candidates.iter().zip(&outcomes).filter(|(_, outcome)| matches!(outcome, Outcome::Unknown));
        self.undecided.extend(undecided.map(|(candidate, _)| candidate.clone()));
        let found = |(candidate, outcome): (&Candidate, Outcome)| {
            let Outcome::Fits(answers) = outcome else { return None };
            let cost = candidate.cost + self.surprise(&answers, most);
            tracing::debug!(
                cost,
                prior = candidate.cost,
                answers = answers.keys.len(),
                "fits: {}",
                candidate.proposals[0].deed
            );
            Some(Found { candidate: candidate.clone(), answers: Some(answers), cost, rank: cost })
        };
        Ok(candidates.iter().zip(outcomes).filter_map(found).collect())
    }

    /// The candidates that fit the case, the cheapest first. Those that cost `dearest` or more are not tried.
    fn fitting(&mut self, case: &Case, candidates: &[Candidate], dearest: f32, share: f64) -> Result<Vec<Found>, Stop> {
        let mut found: Vec<Found> = Vec::new();
        // The right program can take far longer than the wrong one, so the likeliest edits get more time.
        let (favourites, rest) =
            candidates[..candidates.len().min(MOST_TRIALS)].split_at(candidates.len().min(FAVOURITES));
        for (number, batch) in favourites.chunks(FAVOURITES).chain(rest.chunks(BATCH)).enumerate() {
            self.bench.is_generous = number == 0;
            let spread = |best: &Found| if best.candidate.cost < CONVINCING { SPREAD_IF_CONVINCED } else { SPREAD };
            let best = found.first().map_or(f32::INFINITY, |best| best.cost + spread(best));
            let last = found.get(MOST_MENDS - 1).map_or(f32::INFINITY, |last| last.rank);
            let batch = &batch[..batch.partition_point(|candidate| candidate.cost < best.min(last).min(dearest))];
            if batch.is_empty() || self.bench.is_past(share) {
                break;
            }
            found.extend(self.try_all(case, batch, FIRST_COUNT)?);
            found = distinct(found);
        }
        self.bench.is_generous = false;
        Ok(found)
    }

    /// The same, but that it does not try a constraint whose removal would not help.
    fn singles(&mut self, case: &Case, candidates: &[Candidate], dearest: f32, share: f64) -> Result<Vec<Found>, Stop> {
        let edited = |candidate: &Candidate| (!candidate.proposals[0].is_new).then(|| candidate.change.0[0].0);
        let ids = candidates.iter().filter_map(edited).unique().filter(|_| self.symptom.lacks_an_answer).collect_vec();

        let is_cleared = self.bench.each(&ids, |solver, id| suspects::is_cleared(solver, case, *id))?;
        let cleared =
            ids.into_iter().zip(is_cleared).filter(|(_, is_cleared)| *is_cleared).map(|(id, _)| id).collect_vec();
        let open = candidates.iter().filter(|candidate| edited(candidate).is_none_or(|id| !cleared.contains(&id)));
        self.fitting(case, &open.cloned().collect_vec(), dearest, share)
    }

    /// The fewest constraints and bounds without which the program has the answer that it lacks.
    fn faults(&mut self, ids: &[StmtId]) -> Result<Change, Stop> {
        let program = self.case.program;
        let mut relaxed = Change(ids.iter().filter_map(|id| Some((*id, suspects::relaxed(program, *id)?))).collect());
        // The likeliest come first, and are the last to be put back.
        for position in (0..relaxed.0.len()).rev() {
            let put_back = relaxed.0.remove(position);
            let outcome = self.case.try_as_it_is(self.bench.solver(), &relaxed, 0)?;
            if !outcome.has_an_answer_set() || outcome.lacks_an_answer() {
                relaxed.0.insert(position, put_back);
            }
        }
        Ok(relaxed)
    }

    /// Where there are several faults: for each, the edits that fit once the others are set aside.
    fn steps(&mut self, ids: &[StmtId], candidates: &[Candidate], broken: &[usize]) -> Result<Vec<Vec<Found>>, Stop> {
        let mut cases = Vec::new();
        if broken.len() > 1 {
            for claim in broken.iter().take(MOST_FAULTS) {
                let mut case = self.case.clone();
                case.waived.extend(broken.iter().filter(|other| *other != claim));
                cases.push((case, Change::default()));
            }
        } else if self.symptom.lacks_an_answer {
            let faults = self.faults(ids)?;
            for position in (0..faults.0.len()).take(MOST_FAULTS).filter(|_| faults.0.len() > 1) {
                let mut others = faults.clone();
                others.0.remove(position);
                cases.push((self.case.after(&others), others));
            }
        }
        let (screens, mut steps) = ((self.small.take(), self.wrong.take()), Vec::new());
        for (case, set_aside) in cases {
            let is_free = |candidate: &&Candidate| !candidate.change.0.iter().any(|(id, _)| set_aside.touches(*id));
            steps.push(self.singles(
                &case,
                &candidates.iter().filter(is_free).cloned().collect_vec(),
                f32::INFINITY,
                SHARE_FOR_PAIRS,
            )?);
        }
        (self.small, self.wrong) = screens;
        Ok(steps)
    }

    /// Two edits together or, where that is not enough, one that ends one of the faults.
    fn pairs(&mut self, ids: &[StmtId], candidates: &[Candidate], broken: &[usize]) -> Result<Vec<Found>, Stop> {
        let (program, case) = (self.case.program, self.case.clone());
        let steps = self.steps(ids, candidates, broken)?;
        let best = |step: &[Found]| step.iter().take(MOST_MENDS).map(|found| found.candidate.clone()).collect_vec();
        let mut pairs: Vec<Candidate> = match &steps[..] {
            [first, second] => {
                best(first).iter().cartesian_product(&best(second)).filter_map(|(a, b)| a.and(program, b)).collect()
            }
            [] => candidates
                .iter()
                .take(MOST_PAIRED)
                .array_combinations()
                .filter_map(|[a, b]| a.and(program, b))
                .collect(),
            _ => Vec::new(),
        };
        pairs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let found = self.fitting(&case, &pairs, f32::INFINITY, SHARE_FOR_PAIRS)?;
        if !found.is_empty() {
            return Ok(found);
        }
        let first_steps = steps.into_iter().filter_map(|step| step.into_iter().next());
        Ok(distinct(first_steps.map(|step| Found { answers: None, ..step }).collect()))
    }

    /// Whether each other instance keeps an answer set, and its claims.
    fn spares_the_others(&mut self, candidate: &Candidate) -> Result<bool, Stop> {
        let edits = candidate.edits();
        let outcomes = self.bench.each(&self.others, |solver, other| match Change::new(other.program, &edits) {
            Some(change) => other.try_as_it_is(solver, &change, 0),
            None => Ok(Outcome::Unknown),
        })?;
        Ok(outcomes.iter().all(|outcome| matches!(outcome, Outcome::Fits(_))))
    }

    pub fn is_out_of_time(&self) -> bool {
        self.bench.is_past(SHARE_FOR_SINGLES)
    }

    /// The mends, the likeliest first. `ids` are the suspects, and `broken` the claims that are false.
    pub fn run(
        &mut self,
        ids: &[StmtId],
        candidates: &[Candidate],
        broken: &[usize],
        dearest: f32,
    ) -> Result<Vec<Found>, Stop> {
        let case = self.case.clone();
        let mut found = self.singles(&case, candidates, dearest, SHARE_FOR_SINGLES)?;
        if found.is_empty() && dearest.is_infinite() {
            found = self.pairs(ids, candidates, broken)?;
        }
        found.truncate(MOST_FINALISTS);
        let is_uncounted = |found: &Found| found.answers.as_ref().is_some_and(|answers| !answers.is_complete);
        let uncounted =
            found.iter().filter(|found| is_uncounted(found)).map(|found| found.candidate.clone()).collect_vec();
        self.bench.is_generous = true;
        let counted = self.try_all(&case, &uncounted, FULL_COUNT)?;
        for finalist in found.iter_mut().filter(|found| is_uncounted(found)) {
            match counted.iter().find(|counted| counted.candidate.edits() == finalist.candidate.edits()) {
                Some(counted) => *finalist = counted.clone(),
                // Time is up. It must not gain by that on those that were counted.
                None => {
                    finalist.cost = finalist.candidate.cost
                        + finalist.answers.as_ref().map_or(0.0, |answers| self.surprise(answers, FULL_COUNT))
                }
            }
        }
        let mut best = Vec::new();
        for finalist in distinct(found) {
            let is_far_behind = best.first().is_some_and(|first: &Found| finalist.cost > first.cost + SPREAD);
            if best.len() < MOST_MENDS && !is_far_behind && self.spares_the_others(&finalist.candidate)? {
                best.push(finalist);
            }
        }
        Ok(best)
    }
}

/// The cheapest first, and of those with the same answer sets only the first.
fn distinct(mut found: Vec<Found>) -> Vec<Found> {
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut kept: Vec<Found> = Vec::new();
    for next in found {
        let is_the_same = |known: &Found| match known.answers.as_ref().zip(next.answers.as_ref()) {
            Some((known, next)) if known.are_known_to_be(next) => true,
            _ => known.candidate.edits() == next.candidate.edits(),
        };
        if !kept.iter().any(is_the_same) {
            kept.push(next);
        }
    }
    varied(kept)
}

/// Unless the best convinces, a further edit of one statement tells less than a first edit of another.
fn varied(found: Vec<Found>) -> Vec<Found> {
    let is_convinced = found.first().is_some_and(|best| best.candidate.cost < CONVINCING);
    let statement = |found: &Found| found.candidate.change.0[0].0;
    let rank = |position: usize| {
        let earlier = found[..position].iter().filter(|other| statement(other) == statement(&found[position])).count();
        found[position].cost + if is_convinced { 0.0 } else { SAME_STATEMENT * earlier as f32 }
    };
    let ranks = (0..found.len()).map(rank).collect_vec();
    let ranked = found.into_iter().zip(ranks).sorted_by(|a, b| a.1.total_cmp(&b.1));
    ranked.map(|(found, rank)| Found { rank, ..found }).collect()
}

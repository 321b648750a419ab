//! Which small edit of the rules gives the program an answer set, and makes its claims true.
//!
//! It builds on `whole` and `claims`, which say that something is wrong, and on `cores`, which says where, and what it
//! would take to blame the data instead.
//!
//! The [`suspects`] get [`edits`], which are ranked by how rare they are and by the [`oddness`] of the rule before and
//! after. The [`search`] tries them in that order.

mod bench;
mod edits;
mod oddness;
mod search;
mod suspects;
pub mod words;

use std::sync::Arc;
use std::time::Instant;

use crate::analysis::engines::{claims, cores, whole};
use crate::analysis::finding::{Blame, Cause, Core, Failure, Mends, Obstacle, Refutation, Verdict};
use crate::analysis::finding::{Doubt, Suspicion};
use crate::analysis::search::evidence::{Answers, Case, Change, Outcome};
use crate::analysis::search::examples::shown;
use crate::analysis::search::{Cache, Context, Engine, Options, Subject};
use crate::program::{Entry, Program};
use crate::solver::{Solver, Stop, or_nothing};
use crate::syntax::{Claim, Figure, GroundAtom, Rule, StmtId};
pub use bench::Bench;
use itertools::Itertools;
use search::{CONVINCING, Found, Mending};
pub use suspects::{Candidate, Symptom};

/// Where one or two facts of many would do, it takes more to convince, and dearer edits than the last are not tried.
const CONVINCING_AGAINST_THE_DATA: f32 = 0.3;
const FAR_LESS_LIKELY: f32 = 2.2;
/// So many answer sets of the program as it is are compared with those after an edit.
const MOST_COMPARED: usize = 600;

pub struct Mender;

fn core_of(failure: &Failure) -> Option<&Core> {
    match &failure.cause {
        Cause::Core(core) => Some(core),
        Cause::Claim(Refutation::Obstacle(Obstacle::Core(core, _))) => Some(core),
        _ => None,
    }
}

fn is_a_wrong_answer(failure: &Failure) -> bool {
    matches!(failure.cause, Cause::Claim(Refutation::Example(_)))
}

fn is_a_figure(failure: &Failure) -> bool {
    matches!(failure.cause, Cause::Claim(Refutation::Figure(..)))
}

fn claim_verdicts(context: &mut Context) -> Vec<Verdict> {
    let mut subjects = claims::Claims.subjects(context.program);
    subjects.retain(|subject| claims::Claims.exists(context.program, *subject));
    subjects.into_iter().map(|subject| claims::Claims.settle(context, subject)).collect()
}

/// What is known to be wrong. The engines that know it have been asked before, so this is read from the cache.
fn failures(context: &mut Context) -> Vec<Arc<Failure>> {
    let mut found = Vec::new();
    if !claims::figures::expects_no_answer(context.program)
        && let Some(Verdict::Fails(whole)) = whole::verdict(context)
    {
        found = cores::Cores.settle(context, Subject::Program).failures().to_vec();
        found.extend(whole.into_iter().filter(|_| found.is_empty()).collect::<Vec<_>>());
    }
    found.extend(claim_verdicts(context).iter().flat_map(Verdict::failures).cloned());
    found
}

fn blamed(failure: &Failure) -> Vec<StmtId> {
    match (&failure.cause, core_of(failure)) {
        (_, Some(core)) => core.culprits.iter().map(|culprit| culprit.stmt).collect(),
        (Cause::Claim(Refutation::Obstacle(Obstacle::Forbidden(id))), _) => vec![*id],
        _ => Vec::new(),
    }
}

/// Whether the claim stands in an encoding that takes input, and so speaks of all inputs.
fn is_general(program: &Program, id: StmtId, claim: &Claim) -> bool {
    claim.figure().is_none() && !program.entry(id).in_instance && (program.has_instance() || !program.is_closed())
}

/// The case, which waives the claims that its data does not decide, and how it does as it is.
fn as_it_is<'a>(solver: &mut Solver, program: &'a Program, facts: &[GroundAtom]) -> Result<(Case<'a>, Outcome), Stop> {
    let mut case = Case::new(program, facts, &|_| false);
    for (position, (id, number, claim)) in program.claims().enumerate() {
        let takes_another_input = !claim.is_never() && is_general(program, id, claim);
        let has_no_objective = matches!(claim.figure(), Some(Figure::Optimum(_))) && !shown::is_optimised(program);
        if takes_another_input || has_no_objective || !claims::Claims.exists(program, Subject::Claim(id, number)) {
            case.waived.push(position);
        }
    }
    let outcome = case.try_as_it_is(solver, &Change::default(), 0)?;
    Ok((case, outcome))
}

/// The other instances that work. Their claims must hold afterwards only if they do now.
fn working<'a>(bench: &mut Bench, programs: &'a [Program]) -> Result<Vec<Case<'a>>, Stop> {
    let mut cases = Vec::new();
    for program in programs.iter().filter(|program| program.first_opaque().is_none()) {
        let (mut case, outcome) = as_it_is(bench.solver(), program, &[])?;
        if outcome.has_an_answer_set() {
            case.waived.extend(outcome.broken().iter().map(|broken| broken.claim));
            cases.push(case);
        }
    }
    Ok(cases)
}

/// Whether no claim about all inputs is false after the edit, or left open by a limit. A first step need only break no more.
fn keeps_general_claims(bench: &mut Bench, program: &Program, found: &Found, was_broken: usize) -> bool {
    let Some(trial) = program.trial(&found.candidate.edits()) else { return false };
    if !program.claims().any(|(id, _, claim)| is_general(program, id, claim)) {
        return true;
    }
    let (program, solver) = (&trial.program, bench.solver());
    let options = Options { limits: solver.limits(), ..Options::default() };
    let mut context = Context { program, options, cache: &Cache::default(), solver: Some(solver) };
    let is_at_risk = |verdict: &Verdict| matches!(verdict, Verdict::Fails(_) | Verdict::Doubt(Doubt::Stopped(_), _));
    let broken = claim_verdicts(&mut context).into_iter().filter(is_at_risk).count();
    broken == 0 || found.answers.is_none() && broken <= was_broken
}

/// Whether the mend has something chosen that was derived, and that nothing guessed.
fn makes_a_choice(program: &Program, found: &Found) -> bool {
    let mut entries = found.candidate.change.0.iter().flat_map(|(_, entries)| entries);
    entries.any(|entry| {
        entry.rules().iter().any(Rule::has_bounds) && entry.heads.iter().all(|head| !program.is_guessed(*head))
    })
}

/// Where time ran out: the statements of the likeliest edits that make a rule plainer, or else of those that rule the
/// wrong answer out and could not be tried to the end.
fn likeliest(mending: &Mending, candidates: &[Candidate]) -> Vec<(StmtId, Suspicion)> {
    const MOST_LOOKED_AT: usize = 24;
    const MOST_MARKED: usize = 2;
    let odd = candidates
        .iter()
        .take(MOST_LOOKED_AT)
        .filter(|candidate| candidate.is_plainer)
        .map(|candidate| (candidate, Suspicion::IsOdd));
    let undecided = mending.undecided.iter().filter(|_| mending.wrong.is_some());
    let edits = odd.chain(undecided.map(|candidate| (candidate, Suspicion::NearlyRulesItOut)));
    let edits = edits.filter(|(candidate, _)| !candidate.proposals[0].is_new);
    let most = MOST_MARKED + usize::from(mending.wrong.is_some());
    edits.map(|(candidate, why)| (candidate.change.0[0].0, why)).unique_by(|(id, _)| *id).take(most).collect()
}

/// Weighs the best mend against a fault in the data. `is_a_small_fault` says that a fact or two of many would explain it.
fn blame(program: &Program, best: Option<&Found>, core: Option<&Core>, is_a_small_fault: bool) -> Blame {
    let Some(best) = best else { return if is_a_small_fault { Blame::Data } else { Blame::Either } };
    if is_a_small_fault {
        // A puzzle that stands among its rules is made to have one solution, so it is seldom chance if an edit leaves one.
        let is_a_puzzle = core.is_some_and(|core| core.facts.iter().all(|(_, id)| !program.entry(*id).in_instance));
        let is_unique = |answers: &Answers| answers.is_complete && answers.keys.len() == 1 && answers.never_chosen == 0;
        let is_a_rival = best.candidate.cost < CONVINCING_AGAINST_THE_DATA
            || is_a_puzzle && best.answers.as_ref().is_some_and(is_unique);
        return if is_a_rival { Blame::Either } else { Blame::Data };
    }
    let fails_everywhere = core.is_some_and(|core| core.may_have_more_alike);
    if best.candidate.cost < CONVINCING || fails_everywhere || makes_a_choice(program, best) {
        Blame::Rules
    } else {
        Blame::Either
    }
}

/// The edits that are worth trying, the likeliest first.
pub fn candidates(solver: &mut Solver, case: &Case, symptom: &Symptom) -> Result<Vec<Candidate>, Stop> {
    Ok(suspects::candidates(case.program, &suspects::find(solver, case, symptom)?, symptom))
}

/// The case with only the facts of the core, where the instance is large.
fn small_case<'a>(program: &'a Program, core: &Core) -> Option<Case<'a>> {
    let (preds, facts) = cores::small_problem(program, core)?;
    let is_cut = |entry: &Entry| entry.in_instance && entry.heads.iter().any(|head| preds.contains(head));
    Some(Case::new(program, &facts, &is_cut).keeping_only(&[]))
}

/// The answer sets of the program as it is, and the case with just one that is wrong.
fn present_answers<'a>(
    bench: &mut Bench,
    case: &Case<'a>,
    outcome: &Outcome,
) -> Result<(Answers, Option<Case<'a>>), Stop> {
    if !outcome.has_an_answer_set() {
        return Ok((Answers::default(), None));
    }
    let wrong = match outcome.broken().iter().find(|broken| !broken.lacks_an_answer) {
        Some(broken) => or_nothing(case.confined_to_a_wrong_answer(bench.solver(), broken.claim))?,
        None => None,
    };
    Ok(match case.keeping_only(&[]).try_as_it_is(bench.solver(), &Change::default(), MOST_COMPARED)? {
        Outcome::Fits(answers) => (answers, wrong),
        _ => (Answers::default(), wrong),
    })
}

fn symptom(failures: &[Arc<Failure>], outcome: &Outcome) -> Symptom {
    let blamed = failures.iter().flat_map(|failure| blamed(failure)).filter(|id| !id.is_question()).collect();
    let (lacks_an_answer, has_a_wrong_answer) = match outcome {
        // A trial has less patience than the checks had, and they have said what is wrong.
        Outcome::Unknown => {
            let is_wrong = |failure: &Arc<Failure>| is_a_wrong_answer(failure);
            (!failures.iter().all(is_wrong), failures.iter().any(is_wrong))
        }
        _ => (outcome.lacks_an_answer(), outcome.broken().iter().any(|broken| !broken.lacks_an_answer)),
    };
    Symptom { lacks_an_answer, has_a_wrong_answer, blamed }
}

/// `None` where no edit of a rule could help, as for a cost that is claimed with no objective.
fn mend(program: &Program, solver: &mut Solver, failures: &[Arc<Failure>]) -> Result<Option<Mends>, Stop> {
    let (witness, mut bench, started) = (&failures[0].witness, Bench::new(solver), Instant::now());
    let (case, outcome) = as_it_is(bench.solver(), program, witness)?;
    let usual = started.elapsed();
    if matches!(outcome, Outcome::Fits(_)) && failures.iter().all(|failure| is_a_figure(failure)) {
        return Ok(None);
    }
    let core = failures.iter().find_map(|failure| core_of(failure)).filter(|_| !outcome.has_an_answer_set());
    let blames_the_data = match core {
        Some(core) => {
            or_nothing(bench.solver().in_one_search(|solver| cores::is_a_slip_in_the_data(program, solver, core)))?
        }
        None => false,
    };
    bench.calibrate(usual);

    let symptom = symptom(failures, &outcome);
    let (before, wrong) = present_answers(&mut bench, &case, &outcome)?;
    let suspects = suspects::find(bench.solver(), &case, &symptom)?;
    let candidates = suspects::candidates(program, &suspects, &symptom);
    let other_programs: Vec<Program> = program.with_other_instances().collect();
    let (others, small) = (working(&mut bench, &other_programs)?, core.and_then(|core| small_case(program, core)));
    let mut mending = Mending { bench, case, small, wrong, others, symptom, before, undecided: Vec::new() };

    let ids: Vec<StmtId> = suspects.iter().map(|(id, _)| *id).collect();
    let broken: Vec<usize> = outcome.broken().iter().map(|broken| broken.claim).collect();
    let dearest = if blames_the_data { FAR_LESS_LIKELY } else { f32::INFINITY };
    let mut found = mending.run(&ids, &candidates, &broken, dearest)?;
    found.retain(|found| keeps_general_claims(&mut mending.bench, program, found, failures.len()));

    let blame = blame(program, found.first(), core, blames_the_data);
    let is_undecided = found.is_empty() && blame != Blame::Data && mending.is_out_of_time();
    let near_miss = found.iter().find_map(|found| words::near_miss(program, found));
    Ok(Some(Mends {
        best: found.iter().map(|found| words::mend(program, found)).collect(),
        blame,
        suspected: if is_undecided { likeliest(&mending, &candidates) } else { Vec::new() },
        disagreement: words::disagreement(program, &found).filter(|_| witness.is_empty() && blame != Blame::Data),
        near_miss: near_miss
            .filter(|_| !mending.symptom.lacks_an_answer && failures.iter().any(|failure| is_a_wrong_answer(failure))),
    }))
}

impl Engine for Mender {
    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.main_script().is_none() && program.schedule().is_none() && !program.has_layers()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let program = context.program;
        if !context.options.seeks_mends || !program.runs_as_it_stands() && program.claims().next().is_none() {
            return Verdict::Skipped;
        }
        if context.solver.is_none() {
            return Verdict::WAITING;
        }
        let failures = failures(context);
        let Some(solver) =
            context.solver.as_deref_mut().filter(|_| !failures.is_empty() && program.first_opaque().is_none())
        else {
            return Verdict::Skipped;
        };
        mend(program, solver, &failures)
            .ok()
            .flatten()
            .map_or(Verdict::Skipped, |mends| Verdict::Mended(Arc::new(mends)))
    }
}

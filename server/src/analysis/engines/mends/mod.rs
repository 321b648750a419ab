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
use crate::analysis::search::evidence::{Answers, Case, Change, Outcome};
use crate::analysis::search::{Cache, Context, Engine, Options, Subject};
use crate::program::{Entry, Program};
use crate::solver::{Solver, Stop, or_nothing};
use crate::syntax::{GroundAtom, Rule, StmtId};
use bench::Bench;
use itertools::Itertools;
use search::{Found, Mending};
use suspects::{Candidate, Symptom};

/// No edit is as cheap as this unless it makes an odd rule plain, or brings a dead one to life.
const CONVINCING: f32 = 0.9;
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

/// What is known to be wrong. The engines that know it have been asked before, so this is read from the cache.
fn failures(context: &mut Context) -> Vec<Arc<Failure>> {
    let mut found = Vec::new();
    if let Some(Verdict::Fails(whole)) = whole::verdict(context) {
        found = cores::Cores.settle(context, Subject::Program).failures().to_vec();
        found.extend(whole.into_iter().filter(|_| found.is_empty()).collect::<Vec<_>>());
    }
    for subject in claims::Claims.subjects(context.program) {
        if claims::Claims.exists(context.program, subject) {
            found.extend_from_slice(claims::Claims.settle(context, subject).failures());
        }
    }
    found
}

fn blamed(failure: &Failure) -> Vec<StmtId> {
    match (&failure.cause, core_of(failure)) {
        (_, Some(core)) => core.culprits.iter().map(|culprit| culprit.stmt).collect(),
        (Cause::Claim(Refutation::Obstacle(Obstacle::Forbidden(id))), _) => vec![*id],
        _ => Vec::new(),
    }
}

/// Waives the claims that the case's data does not decide, and lists those that it breaks. `None` if it has no answer set.
fn waive_the_undecided(solver: &mut Solver, case: &mut Case) -> Result<Option<Vec<usize>>, Stop> {
    let program = case.program;
    for (position, (id, number, claim)) in program.claims().enumerate() {
        // A `sometimes` in an encoding is about all inputs.
        let is_general =
            !claim.is_never && !program.entry(id).in_instance && (program.has_instance() || !program.is_closed());
        if is_general || !claims::Claims.exists(program, Subject::Claim(id, number)) {
            case.waived.push(position);
        }
    }
    Ok(match case.try_as_it_is(solver, &Change::default(), 0)? {
        Outcome::Breaks(claims) => Some(claims),
        Outcome::Fits(_) => Some(Vec::new()),
        _ => None,
    })
}

/// The other instances that have an answer set. Their claims must hold afterwards only if they do now.
fn working<'a>(bench: &mut Bench, programs: &'a [Program]) -> Result<Vec<Case<'a>>, Stop> {
    let mut cases = Vec::new();
    for program in programs.iter().filter(|program| program.first_opaque().is_none()) {
        let mut case = Case::new(program, &[], &|_| false);
        if let Some(broken) = waive_the_undecided(bench.solver(), &mut case)? {
            case.waived.extend(broken);
            cases.push(case);
        }
    }
    Ok(cases)
}

/// Whether no claim of the encoding that speaks of all inputs is false after the edit, but those that were before.
fn keeps_general_claims(bench: &mut Bench, program: &Program, found: &Found, was_broken: usize) -> bool {
    let Some(trial) = program.trial(&found.candidate.edits()) else { return false };
    let is_general = |(id, ..): (StmtId, usize, _)| {
        !program.entry(id).in_instance && (program.has_instance() || !program.is_closed())
    };
    if !program.claims().any(is_general) {
        return true;
    }
    let solver = bench.solver();
    let options = Options { limits: solver.limits(), ..Options::default() };
    let mut context = Context { program: &trial.program, options, cache: &Cache::default(), solver: Some(solver) };
    let subjects = claims::Claims
        .subjects(&trial.program)
        .into_iter()
        .filter(|subject| claims::Claims.exists(&trial.program, *subject));
    let broken =
        subjects.filter(|subject| !claims::Claims.settle(&mut context, *subject).failures().is_empty()).count();
    broken == 0 || found.answers.is_none() && broken <= was_broken
}

/// Whether the mend has something chosen that was derived, and that nothing guessed.
fn makes_a_choice(program: &Program, found: &Found) -> bool {
    let mut entries = found.candidate.change.0.iter().flat_map(|(_, entries)| entries);
    entries.any(|entry| {
        entry.rules().iter().any(Rule::has_bounds) && entry.heads.iter().all(|head| !program.is_guessed(*head))
    })
}

/// The statements of the edits that would have been convincing.
fn oddest(candidates: &[Candidate]) -> Vec<StmtId> {
    const MOST_MARKED: usize = 2;
    let convincing = candidates.iter().take_while(|candidate| candidate.cost < CONVINCING + suspects::FEEDS_THE_CORE);
    let edits = convincing.filter(|candidate| !candidate.proposals[0].is_new && candidate.is_plainer);
    edits.map(|candidate| candidate.change.0[0].0).unique().take(MOST_MARKED).collect()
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

fn mend(program: &Program, solver: &mut Solver, failures: &[Arc<Failure>]) -> Result<Mends, Stop> {
    let (witness, mut bench): (&[GroundAtom], _) = (&failures[0].witness, Bench::new(solver));
    let mut case = Case::new(program, witness, &|_| false);
    let started = Instant::now();
    let claims = waive_the_undecided(bench.solver(), &mut case)?;
    let usual = started.elapsed();
    let core = failures.iter().find_map(|failure| core_of(failure)).filter(|_| claims.is_none());
    let blames_the_data = match core {
        Some(core) => or_nothing(cores::is_a_slip_in_the_data(program, bench.solver(), core))?,
        None => false,
    };
    bench.calibrate(usual);

    let is_never: Vec<bool> = program.claims().map(|(.., claim)| claim.is_never).collect();
    let broken = claims.clone().unwrap_or_default();
    let lacks_an_answer = claims.is_none() || broken.iter().any(|claim| !is_never[*claim]);
    let symptom = Symptom {
        lacks_an_answer,
        blamed: failures.iter().flat_map(|failure| blamed(failure)).filter(|id| !id.is_question()).collect(),
    };
    let mut unclaimed = case.clone();
    unclaimed.waived = (0..is_never.len()).collect();
    let before = match claims
        .as_ref()
        .map(|_| unclaimed.try_as_it_is(bench.solver(), &Change::default(), MOST_COMPARED))
        .transpose()?
    {
        Some(Outcome::Fits(answers)) => answers,
        _ => Answers::default(),
    };
    let suspects = suspects::find(bench.solver(), &case, &symptom)?;
    let has_a_wrong_answer = broken.iter().any(|claim| is_never[*claim]);
    let candidates = suspects::candidates(program, &suspects, &symptom, has_a_wrong_answer);

    let other_programs: Vec<Program> = program.with_other_instances().collect();
    let others = working(&mut bench, &other_programs)?;
    let small = core.and_then(|core| cores::small_problem(program, core)).map(|(preds, facts)| {
        let is_cut = |entry: &Entry| entry.in_instance && entry.heads.iter().any(|head| preds.contains(head));
        let mut small = Case::new(program, &facts, &is_cut);
        small.waived.clone_from(&unclaimed.waived);
        small
    });
    let mut mending = Mending { bench, case, small, others, symptom, is_never, before };
    let ids: Vec<StmtId> = suspects.iter().map(|(id, _)| *id).collect();
    let mut found =
        mending.run(&ids, &candidates, &broken, if blames_the_data { FAR_LESS_LIKELY } else { f32::INFINITY })?;
    found.retain(|found| keeps_general_claims(&mut mending.bench, program, found, failures.len()));

    let blame = blame(program, found.first(), core, blames_the_data);
    Ok(Mends {
        best: found.iter().map(|found| words::mend(program, found)).collect(),
        blame,
        odd: if found.is_empty() && blame != Blame::Data && mending.is_out_of_time() {
            oddest(&candidates)
        } else {
            Vec::new()
        },
        disagreement: words::disagreement(program, &found).filter(|_| witness.is_empty() && blame != Blame::Data),
        near_miss: found.iter().find_map(|found| words::near_miss(program, found)).filter(|_| !lacks_an_answer),
    })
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
        mend(program, solver, &failures).map_or(Verdict::Skipped, |mends| Verdict::Mended(Arc::new(mends)))
    }
}

//! Which statements prune, whether they leave a guess, and the core of each fault.

use std::sync::Arc;

use super::data::Data;
use super::facts::MOST_CORES;
use super::facts::Suspects;
use super::{culprits, facts, gaps};
use crate::analysis::engines::whole;
use crate::analysis::finding::{Cause, Core, Doubt, Duty, Failure, Homes, Safety, Verdict};
use crate::analysis::search::{
    Confirmed, Context, Encoder, FIRST, Outcome, SECOND, Space, Target, confirm, deepen, individuals_for_local_rules,
};
use crate::program::{Dependencies, Entry, Horizon, Kind, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Pred, Rule, StmtId};
use rustc_hash::FxHashSet;

/// The share of the time limit for the search that both runs a program and questions its facts.
const SHARE_AT_ONCE: f64 = 0.5;

/// Which question is asked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    /// Why the program fails with no further input, as `whole` has shown that it does.
    AsItStands,
    /// Whether the part that no input bears on fails.
    Closed,
    AnyInput,
}

/// The statements that prune, and the predicates that can by a contradiction.
fn pruners(program: &Program, scope: Scope) -> (Vec<StmtId>, Vec<Pred>) {
    // Leaving some out can hide a failure, but never invent one.
    let in_view = |depends_on: Dependencies| !depends_on.opaque && (scope != Scope::Closed || !depends_on.open);
    let is_assumed = |id: StmtId| {
        if scope == Scope::AsItStands {
            program.entry(id).statement.is_marked_assume()
        } else {
            program.is_assumption(id)
        }
    };
    let prunes = |id: &StmtId| {
        let depends_on = program.depends_on(program.entry(*id));
        depends_on.guess && in_view(depends_on) && !(depends_on.open && is_assumed(*id))
    };
    let forbids = |id: &StmtId| {
        let entry = program.entry(*id);
        entry.kind == Kind::Constraint || entry.is_edge() || entry.kind == Kind::Rule && entry.heads.is_empty()
    };
    let heads_in_view =
        |id: &StmtId| program.entry(*id).heads.iter().all(|head| in_view(program.traits(*head).depends_on));
    let (mut statements, mut preds) = (Vec::new(), Vec::new());
    for pred in program.guessed() {
        let users = program.mentions(pred).users.iter().copied().filter(forbids);
        let bounded = program.deriving(pred).filter(|(_, entry)| entry.rules().iter().any(Rule::has_bounds));
        statements.extend(users.chain(bounded.map(|(id, _)| id).filter(heads_in_view)).filter(prunes));
        let both = [pred, pred.opposite()];
        if program.has(pred.opposite()) && both.iter().all(|pred| in_view(program.traits(*pred).depends_on)) {
            preds.extend(both);
        }
    }
    (program.in_order(statements), preds)
}

/// Puts a question about all that prunes, if anything does.
fn ask(
    context: &mut Context,
    scope: Scope,
    work: impl FnOnce(&Program, &mut Solver, Slice) -> Result<Verdict, Stop>,
) -> Verdict {
    let program = context.program;
    let (statements, preds) = pruners(program, scope);
    let first_rule = || preds.iter().flat_map(|pred| program.mentions(*pred).definers()).next();
    let Some(anchor) = statements.first().copied().or_else(first_rule) else { return Verdict::Prunes };
    let slice = program.admissible_slice(statements, &preds);
    context.ask(("cores", scope), &slice, &[anchor], |program, solver| work(program, solver, slice.clone()))
}

/// Whether nothing outside the slice can cost the program its answer sets, and no odd loop within it.
fn decides_the_whole(program: &Program, slice: &Slice) -> bool {
    let is_harmless = |(id, entry): (StmtId, &Arc<Entry>)| {
        let can_fail = entry.is_edge()
            || entry.rules().iter().any(|rule| rule.is_constraint() || rule.has_bounds())
            || entry.heads.iter().any(|head| program.has(head.opposite()));
        let is_inside = || slice.position(id).is_some_and(|position| !slice.members[position].assumed);
        let has_an_odd_loop =
            entry.kind == Kind::Rule && entry.heads.iter().any(|head| program.traits(*head).loops.odd);
        entry.opaque.is_none() && entry.kind != Kind::External && !has_an_odd_loop && (!can_fail || is_inside())
    };
    program.schedule().is_none() && program.entries().all(is_harmless)
}

/// Where that costs no more than running the program, runs it with its facts in question, and tells `whole` the outcome.
fn settle_at_once(context: &mut Context) -> Option<Verdict> {
    let program = context.program;
    program.has_instance().then_some(())?;
    let (statements, preds) = pruners(program, Scope::AsItStands);
    let (anchor, slice) = (*statements.first()?, program.admissible_slice(statements, &preds));
    decides_the_whole(program, &slice).then_some(())?;
    let verdict = context.ask("cores at once", &slice, &[anchor], |program, solver| {
        let data = Data::new(program, &slice, &[]);
        if !data.is_cheap_to_question() {
            return Ok(Verdict::Skipped);
        }
        match solver.with_share(SHARE_AT_ONCE, |solver| facts::suspects(solver, &data, false))? {
            suspects if suspects.has_an_answer_set => Ok(Verdict::HOLDS),
            suspects if suspects.faults.is_empty() || suspects.stop.is_some() => Ok(Verdict::Skipped),
            suspects => {
                explain(program, solver, slice.clone(), Failing { suspects: Some(suspects), ..Failing::default() })
            }
        }
    });
    match verdict {
        Verdict::Safe(_) | Verdict::Fails(_) => whole::note(context, verdict.failures().is_empty()),
        Verdict::Doubt(Doubt::Waiting | Doubt::Stopped(Stop::Cancelled), _) => {}
        _ => return None,
    }
    Some(verdict)
}

pub fn settle(context: &mut Context) -> Verdict {
    let program = context.program;
    if program.main_script().is_some() {
        return Verdict::Prunes;
    }
    if let Some(verdict) =
        settle_at_once(context).filter(|verdict| !context.options.strict || !matches!(verdict, Verdict::Safe(_)))
    {
        return verdict;
    }
    let as_it_stands = match whole::verdict(context) {
        Some(Verdict::Fails(failures)) => {
            let failing = Failing { step: failures[0].step, ..Failing::default() };
            match ask(context, Scope::AsItStands, |program, solver, slice| explain(program, solver, slice, failing)) {
                Verdict::Doubt(Doubt::Stopped(stop), _) => {
                    let cause = Cause::Unexplained(failures[0].blamed()[0], Some(stop));
                    Verdict::Fails(vec![Arc::new(Failure { step: failures[0].step, ..Failure::of(cause, Vec::new()) })])
                }
                verdict => verdict,
            }
        }
        Some(verdict @ (Verdict::Safe(_) | Verdict::Doubt(Doubt::Waiting | Doubt::Stopped(_), _))) => verdict,
        // The program waits for input, but a part of it may need none.
        _ if context.options.strict => Verdict::Prunes,
        _ => ask(context, Scope::Closed, search),
    };
    let is_decided = matches!(as_it_stands, Verdict::Fails(_) | Verdict::Doubt(..));
    if is_decided || !context.options.strict || program.is_closed() && matches!(as_it_stands, Verdict::Safe(_)) {
        return as_it_stands;
    }
    ask(context, Scope::AnyInput, search)
}

/// Looks for an input that leaves no guess.
fn search(program: &Program, solver: &mut Solver, slice: Slice) -> Result<Verdict, Stop> {
    let (mut witness, mut two_values) = (Vec::new(), None);
    if !slice.inputs.is_empty() {
        let target = Target::new(&Encoder::new(program, &slice, SECOND), |member| !member.assumed, true);
        let space = Space::new(program, slice.rules(), &slice.inputs, individuals_for_local_rules(&slice));
        // Where the rules alone have no answer set, an odd loop is to blame, and is reported as one.
        let precondition = Encoder::new(program, &slice, FIRST).admissible();
        match deepen(solver, &space, |solver, inputs| target.failing_input(solver, inputs, &precondition))? {
            Outcome::Found(found) => (two_values, witness) = (space.two_values(&found.facts), found.facts),
            Outcome::Excluded => return Ok(Verdict::Safe(Safety::searched())),
            Outcome::NotWithin(individuals) => return Ok(Verdict::Doubt(Doubt::Bounded(individuals), Vec::new())),
        }
    }
    match (confirm(solver, &slice, &witness)?, slice.inputs.is_empty()) {
        (Some(Confirmed { step }), _) => {
            explain(program, solver, slice, Failing { witness, two_values, step, suspects: None })
        }
        (None, true) => Ok(Verdict::HOLDS),
        (None, false) => Ok(Verdict::Doubt(Doubt::Bounded(0), Vec::new())),
    }
}

/// `None` where no demand is to blame, because the rules alone have no answer set.
fn core(solver: &mut Solver, data: &Data, suspects: &[GroundAtom]) -> Result<Option<Core>, Stop> {
    let Some((facts, mut core)) = culprits::find(solver, data, suspects)? else { return Ok(None) };
    let homes = Homes::new(data.program, &facts);
    core.facts = facts.iter().filter_map(|fact| Some((fact.clone(), *homes.of(fact).first()?))).collect();
    solver.in_one_search(|solver| gaps::add(solver, data, &mut core))?;
    Ok(Some(core))
}

/// The cores of a slice whose facts are switched one by one or, if that is too much to ground, left as they are.
fn cores(solver: &mut Solver, data: Data, known: Option<Suspects>) -> Result<Vec<Core>, Stop> {
    let (data, faults, stop) = match known.map_or_else(|| facts::suspects(solver, &data, true), Ok) {
        Ok(Suspects { faults, stop, .. }) => (data, faults, stop),
        Err(stop) if stop.is_a_limit() => (data.fixed(), vec![Vec::new()], Some(stop)),
        Err(stop) => return Err(stop),
    };
    let Some((first, further)) = faults.split_first() else { return Ok(Vec::new()) };
    let mut found = Vec::from_iter(core(solver, &data, first)?);
    solver.in_one_search(|solver| {
        for suspects in further {
            match (core(solver, &data, suspects), found.last_mut()) {
                // Suspects are not minimal, so two sets of them may come down to one core.
                (Ok(core), _) => found.extend(core.filter(|core| found.iter().all(|known| known.facts != core.facts))),
                (Err(stop), Some(last)) if stop != Stop::Cancelled => last.stop = Some(stop),
                (Err(stop), _) => return Err(stop),
            }
        }
        Ok(())
    })?;
    if let (Some(stop), Some(last)) = (stop, found.last_mut()) {
        (last.stop, last.is_minimal, last.is_in_the_encoding) = (Some(stop), false, false);
    }
    Ok(found)
}

/// Makes one of the cores that differ only in their individuals, and tells each what the others miss.
fn merged(found: Vec<Core>) -> Vec<Core> {
    let missing: Vec<Atom> = found.iter().flat_map(Core::telling_gaps).map(|gap| gap.pattern.clone()).collect();
    let statements = |core: &Core| -> FxHashSet<StmtId> { core.culprits.iter().map(|culprit| culprit.stmt).collect() };
    let (may_have_more, mut kept) = (found.len() >= MOST_CORES, Vec::<Core>::new());
    for mut core in found {
        if let Some(first) = kept.iter_mut().find(|first| statements(first) == statements(&core)) {
            core.facts.retain(|fact| !first.facts.contains(fact));
            first.alike.extend(Some(core.facts).filter(|facts| !facts.is_empty()));
            first.may_have_more_alike = may_have_more;
            first.stop = first.stop.take().or(core.stop);
        } else {
            let is_elsewhere = |pattern: &&Atom| core.gaps.iter().all(|gap| gap.pattern != **pattern);
            core.missing_elsewhere = missing.iter().filter(is_elsewhere).cloned().collect();
            kept.push(core);
        }
    }
    kept
}

/// The cores of a program that has no answer set for these facts.
pub fn of_program(program: &Program, solver: &mut Solver, witness: &[GroundAtom]) -> Result<Vec<Core>, Stop> {
    let (statements, preds) = pruners(program, Scope::AsItStands);
    cores(solver, Data::new(program, &program.admissible_slice(statements, &preds), witness), None).map(merged)
}

/// When a slice has no answer set.
#[derive(Default)]
struct Failing {
    witness: Vec<GroundAtom>,
    two_values: Option<[GroundAtom; 2]>,
    step: Option<u32>,
    /// If they have been found already.
    suspects: Option<Suspects>,
}

/// One failure for each independent fault.
fn explain(program: &Program, solver: &mut Solver, mut slice: Slice, failing: Failing) -> Result<Verdict, Stop> {
    let Failing { ref witness, two_values, step, suspects } = failing;
    // The steps after the first that fails would only repeat its fault.
    let program = &program.with_horizon(Horizon { last: step.unwrap_or(0), ..program.horizon() });
    for member in slice.members.iter_mut().filter(|member| member.entry.part.is_some()) {
        member.entry = program.entry(member.id).clone();
    }
    let mut found = cores(solver, Data::new(program, &slice, witness), suspects)?;
    // A core without facts hides all other faults, until its constraints are taken away.
    while let Some(last) = found.last().filter(|last| last.facts.is_empty() && last.stop.is_none()) {
        let blamed: Vec<StmtId> = last
            .culprits
            .iter()
            .filter(|culprit| culprit.duty == Duty::Constraint)
            .map(|culprit| culprit.stmt)
            .collect();
        slice.members.retain(|member| !blamed.contains(&member.id));
        let has_others = slice.members.iter().any(|member| member.entry.kind == Kind::Constraint && !member.assumed);
        if blamed.is_empty() || !has_others || !witness.is_empty() || found.len() >= MOST_CORES {
            break;
        }
        match cores(solver, Data::new(program, &slice, witness), None) {
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Ok(more) if !more.is_empty() => found.extend(more),
            _ => break,
        }
    }
    let found = merged(found);
    let failure = |core| {
        Arc::new(Failure { two_values: two_values.clone(), step, ..Failure::of(Cause::Core(core), witness.clone()) })
    };
    Ok(if found.is_empty() { Verdict::Prunes } else { Verdict::Fails(found.into_iter().map(failure).collect()) })
}

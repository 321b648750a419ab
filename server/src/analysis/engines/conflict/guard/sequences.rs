//! Several guards in one fix, where one is not enough.

use std::sync::Arc;

use super::candidates::{self, FAR, Guard, USUAL_TRIES, edits};
use crate::analysis::engines::conflict::search::Care;
use crate::analysis::engines::conflict::verdicts::opposes_input;
use crate::analysis::engines::conflict::{Question, opponents};
use crate::analysis::finding::{Cause, Failure, Verdict};
use crate::analysis::search::fixing::{Effect, Exposed, Judge};
use crate::program::{Edit, Program, Trial};
use crate::solver::{Stop, or_nothing};
use crate::syntax::{StmtId, Terms};

/// The most guards in one extension, and in one chain.
const LONGEST_EXTENSION: usize = 12;
const LONGEST_CHAIN: usize = 4;

fn is_definite(program: &Program, id: StmtId) -> bool {
    let depends_on = program.depends_on(program.entry(id));
    !depends_on.guess && !depends_on.opaque
}

/// A failure that the guards leave, of the same constraint or between `target` and any opposite rule.
fn remaining(judge: &mut Judge, edits: &[Edit], target: StmtId) -> Result<Option<Option<Arc<Failure>>>, Stop> {
    let Some(trial) = judge.program.trial(edits) else { return Ok(None) };
    let program = &trial.program;
    let question = match &judge.failure.cause {
        Cause::Constraint(inference) => Question::Constraint(inference.stmt),
        _ => Question::Clash {
            left: vec![target],
            right: opponents(program, target, true).filter(|id| is_definite(program, *id)).collect(),
            input: false,
            each: false,
        },
    };
    let slice = question.slice(program);
    if slice.opaque.is_some() || question.opponents().len() > 4 * LONGEST_EXTENSION {
        return Ok(None);
    }
    Ok(Some(match question.answer(program, judge.solver, &slice, Care::None)? {
        Verdict::Fails(mut failures) => failures.pop(),
        _ => None,
    }))
}

/// Whether the search finds no input for which the finding on `id` stays after the edits.
pub fn is_ended(judge: &mut Judge, edits: &[Edit], id: StmtId) -> Result<bool, Stop> {
    let Some(Trial { program, .. }) = judge.program.trial(edits) else { return Ok(false) };
    let question = match judge.failure.cause {
        Cause::Constraint(_) => Question::Constraint(id),
        _ => {
            let right = opponents(&program, id, false).filter(|other| is_definite(&program, *other)).collect();
            Question::Clash { left: vec![id], right, input: opposes_input(&program, program.entry(id)), each: false }
        }
    };
    let slice = question.slice(&program);
    let verdict = question.answer(&program, judge.solver, &slice, Care::None);
    or_nothing(verdict.map(|verdict| verdict.failures().is_empty()))
}

/// Goes on from one guard until its rule has no conflict left (Algorithm 1). `None` if one guard is enough, or none is.
pub fn extension(judge: &mut Judge, first: &Guard) -> Result<Option<Vec<Guard>>, Stop> {
    let (program, mut guards) = (judge.program, vec![first.clone()]);
    while guards.len() <= LONGEST_EXTENSION {
        let Some(so_far) = edits(program, &guards) else { break };
        let failure = match remaining(judge, &so_far, first.target)? {
            Some(Some(failure)) => failure,
            Some(None) if guards.len() > 1 => {
                // A later guard may make earlier ones idle.
                for index in (0..guards.len() - 1).rev() {
                    let fewer = [&guards[..index], &guards[index + 1..]].concat();
                    if let Some(edits) = edits(program, &fewer)
                        && matches!(remaining(judge, &edits, first.target)?, Some(None))
                        && judge.breaks_nothing(&edits)?
                    {
                        guards = fewer;
                    }
                }
                guards.sort_by_key(|guard| guard.winner.map(|winner| program.order(winner)));
                return Ok(Some(guards));
            }
            _ => break,
        };
        let Some(trial) = program.trial(&so_far) else { break };
        let mut next = None;
        let usable = |guard: &Guard| guard.target == first.target && !guard.strong && guard.cost <= FAR;
        let mut options: Vec<Guard> = candidates::all(&trial.program, &failure, first.target)
            .into_iter()
            .filter(usable)
            .take(USUAL_TRIES)
            .collect();
        // A guard with `_` also stops the rule where there is no conflict.
        options.sort_by_key(|guard| guard.literal.has_anonymous());
        for guard in options {
            let Some(longer) = edits(program, &[&guards[..], std::slice::from_ref(&guard)].concat()) else { continue };
            if judge.effect_on(&failure, &longer)? > Effect::None
                && judge.breaks_nothing(&longer)?
                && judge.leaves_alive(&longer, first.target)?
            {
                next = Some(guard);
                break;
            }
        }
        let Some(next) = next else { break };
        guards.push(next);
    }
    Ok(None)
}

/// The same guard on each rule that could take it, for when several derive the atom at once.
pub fn on_all_rules(program: &Program, guard: &Guard) -> Vec<Guard> {
    let rules = program.entry(guard.target).heads.iter().flat_map(|head| &program.mentions(*head).rules);
    rules.take(LONGEST_EXTENSION).map(|target| Guard { target: *target, ..guard.clone() }).collect()
}

/// A failure that takes the place of the one that the edits end, with the program that has it.
fn exposed(judge: &mut Judge, edits: &[Edit]) -> Result<Option<(Program, Arc<Failure>)>, Stop> {
    let Some((program, exposed)) = judge.exposed(edits)? else { return Ok(None) };
    let question = match exposed {
        Exposed::Constraint(id) => Question::Constraint(id),
        Exposed::Clash(left, right) => {
            Question::Clash { left: vec![left], right: vec![right], input: false, each: false }
        }
    };
    Ok(question.failure_for(&program, judge.solver, &judge.failure.witness)?.map(|failure| (program, failure)))
}

/// Where the guards end the failure and expose another on the same witness, guards that one too.
/// `tries` bounds the whole search.
pub fn chain(judge: &mut Judge, guards: Vec<Guard>, tries: &mut usize) -> Result<Option<(Effect, Vec<Guard>)>, Stop> {
    let Some(so_far) = edits(judge.program, &guards).filter(|_| *tries > 0) else { return Ok(None) };
    *tries -= 1;
    let effect = judge.effect(&so_far)?;
    if effect > Effect::None {
        return Ok(judge.breaks_nothing(&so_far)?.then_some((effect, guards)));
    }
    let Some((program, exposed)) = exposed(judge, &so_far)?.filter(|_| guards.len() < LONGEST_CHAIN) else {
        return Ok(None);
    };
    if !judge.breaks_nothing(&so_far)? {
        return Ok(None);
    }
    for next in candidates::all(&program, &exposed, guards[0].target)
        .into_iter()
        .filter(|next| next.target.added == 0)
        .take(USUAL_TRIES)
    {
        let mut longer = [&guards[..], &[next]].concat();
        longer.sort_by_key(|guard| guard.target);
        if let Some(found) = chain(judge, longer, tries)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

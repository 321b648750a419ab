//! The verdict on a constraint, a rule or a table of facts: from the screen where that is enough, else from the solver.

use super::search::Care;
use super::surroundings::Surroundings;
use super::{Question, screen, survey};
use crate::analysis::finding::{Doubt, Exclusion, Failure, Safety, Verdict};
use crate::analysis::search::Context;
use crate::program::{Entry, Kind, Opaque, Program};
use crate::solver::Stop;
use crate::syntax::{Pred, StmtId};
use std::sync::Arc;

/// A rule with up to this many opponents gets a witness against each. One with more gets a single witness,
/// and meets them in ever larger batches.
const FEW: usize = 16;

pub fn put(context: &mut Context, question: &Question) -> Verdict {
    let (program, opponents) = (context.program, question.opponents());
    if question
        .subjects()
        .iter()
        .chain(opponents)
        .any(|id| context.defers(program.depends_on(program.entry(*id)).weight))
    {
        return Verdict::Doubt(Doubt::Waiting, opponents.to_vec());
    }
    let slice = question.slice(program);
    let care = if context.options.is_for_an_editor && opponents.len() <= FEW { Care::Safeguards } else { Care::None };
    let verdict =
        context.ask(question, &slice, opponents, |program, solver| question.answer(program, solver, &slice, care));
    let has_a_witness = verdict.failures().iter().any(|failure| !failure.witness.is_empty());
    let Some(around) = has_a_witness.then(|| Surroundings::of(program, question, &slice)).flatten() else {
        return verdict;
    };
    let plainer = context.ask((question, "plainer"), &around.slice, opponents, |program, solver| {
        question.answer(program, solver, &slice, Care::Witness(&around))
    });
    match plainer {
        Verdict::Fails(_) | Verdict::Doubt(Doubt::Waiting | Doubt::Stopped(Stop::Cancelled), _) => plainer,
        _ => verdict,
    }
}

/// An assumption waits for an instance. But `#external` atoms have values already, with which clingo may be run.
fn assumption(context: &mut Context, id: StmtId) -> Verdict {
    let (program, entry) = (context.program, context.program.entry(id));
    let is_set = |(pred, _): &(Pred, _)| !program.is_open(*pred) || !program.mentions(*pred).externals.is_empty();
    if entry.statement.is_marked_assume() || program.depends_on(entry).opaque || !entry.uses.iter().all(is_set) {
        return Verdict::Assumption;
    }
    let question = Question::Constraint(id);
    context.ask((&question, "unset"), &question.slice(program), &[], |program, solver| {
        Ok(question
            .failure_for(program, solver, &[])?
            .map_or(Verdict::Assumption, |failure| Verdict::Fails(vec![failure])))
    })
}

pub(super) fn constraint(context: &mut Context, id: StmtId) -> Verdict {
    let (program, entry) = (context.program, context.program.entry(id));
    let depends_on = program.depends_on(entry);
    if program.is_assumption(id) && depends_on.open {
        return assumption(context, id);
    }
    if let Some(exclusions) = screen::denial(program, id) {
        return Verdict::Safe(Safety::Excluded(exclusions));
    }
    if depends_on.guess {
        return Verdict::Prunes;
    }
    match screen::constraint(program, id) {
        Some(exclusions) => Verdict::Safe(Safety::Excluded(exclusions)),
        None => survey::constraint(context, id).unwrap_or_else(|| put(context, &Question::Constraint(id))),
    }
}

/// Whether a contradiction with this statement would be a failure, and not a guess that is ruled out.
fn is_definite(program: &Program, entry: &Entry) -> bool {
    entry.kind != Kind::External && entry.opaque != Some(Opaque::Broken) && !program.depends_on(entry).guess
}

/// The statements with the opposite head that a rule is checked against: all of them, or as its check has it.
pub fn opponents(program: &Program, id: StmtId, all: bool) -> impl Iterator<Item = StmtId> + '_ {
    let opposite = program.entry(id).heads.iter().map(|head| program.mentions(head.opposite()));
    opposite.flat_map(move |mentions| {
        let rules = mentions.rules.iter().filter(move |rule| all || program.order(**rule) < program.order(id));
        rules.chain(&mentions.facts).chain(&mentions.given).copied()
    })
}

/// Whether an instance can state the opposite of what the rule derives.
pub(super) fn opposes_input(program: &Program, entry: &Entry) -> bool {
    entry
        .heads
        .iter()
        .any(|head| program.is_open(head.opposite()) && program.family(head.name).any(|pred| pred == head.opposite()))
}

/// Whether the rule has a check of its own.
pub fn may_clash(program: &Program, id: StmtId) -> bool {
    opponents(program, id, false).next().is_some() || opposes_input(program, program.entry(id))
}

/// Joins the verdicts on parts of one check.
fn worse(known: Option<Verdict>, new: Verdict) -> Verdict {
    let rank = |verdict: &Verdict| match verdict {
        Verdict::Doubt(Doubt::Waiting | Doubt::Stopped(_), _) => 3,
        Verdict::Doubt(..) => 2,
        Verdict::Safe(Safety::Excluded(_)) | Verdict::Prunes => 0,
        _ => 1,
    };
    known.filter(|known| rank(known) >= rank(&new)).unwrap_or(new)
}

/// All rules of a predicate against all of its opposite, in one question that they share. It spares
/// a predicate with very many rules a question for each, in the usual case that all is well.
fn whole_predicate(context: &mut Context, entry: &Entry) -> Option<Verdict> {
    let (program, [head]) = (context.program, &*entry.heads) else { return None };
    let is_plain = |pred: Pred| {
        Some(program.traits(pred).depends_on).is_some_and(|depends_on| !depends_on.guess && !depends_on.opaque)
            && !program.is_input(pred)
    };
    let [left, right] = [head.unsigned(), head.unsigned().opposite()];
    if context.solver.is_none() || !is_plain(left) || !is_plain(right) {
        return None;
    }
    let [left, right] = [left, right].map(|pred| program.mentions(pred).definers().collect());
    Some(put(context, &Question::Clash { left, right, input: false, each: false }))
}

pub(super) fn clash(context: &mut Context, id: StmtId) -> Verdict {
    let (program, entry) = (context.program, context.program.entry(id));
    if !is_definite(program, entry) {
        return Verdict::Prunes;
    }
    let many = opponents(program, id, false).nth(FEW).is_some();
    if many && let Some(safe @ Verdict::Safe(_)) = whole_predicate(context, entry) {
        return safe;
    }
    let mut exclusions: Vec<Exclusion> = Vec::new();
    let (mut verdict, mut prunes) = (None, false);
    let mut candidates = opponents(program, id, false).filter(|other| {
        let depends_on = program.depends_on(program.entry(*other));
        if !is_definite(program, program.entry(*other)) {
            prunes |=
                depends_on.guess && (program.entry(*other).is_guess() || screen::pair(program, id, *other).is_none());
            return false;
        }
        match screen::pair(program, id, *other) {
            Some(why) => exclusions.extend(why.into_iter().take(FEW.saturating_sub(exclusions.len()))),
            // One opponent that cannot be seen through does not stop the others from being checked.
            None if depends_on.opaque => {
                verdict.get_or_insert(*other);
            }
            None => return true,
        }
        false
    });
    let (mut searched, mut size, mut input) = (None, if many { 1 } else { FEW }, opposes_input(program, entry));
    let mut failures: Vec<Arc<Failure>> = Vec::new();
    while failures.is_empty()
        && !matches!(searched, Some(Verdict::Doubt(Doubt::Waiting | Doubt::Stopped(_) | Doubt::Opaque(..), _)))
    {
        let right: Vec<StmtId> = candidates.by_ref().take(size).collect();
        if right.is_empty() && !input {
            break;
        }
        let each = !many;
        match put(context, &Question::Clash { left: vec![id], right, input: std::mem::take(&mut input), each }) {
            Verdict::Fails(found) => failures = found,
            other => searched = Some(worse(searched, other)),
        }
        size *= 8;
    }
    if !failures.is_empty() {
        return Verdict::Fails(failures);
    }
    if let Some(other) = verdict {
        searched = Some(worse(
            searched,
            put(context, &Question::Clash { left: vec![id], right: vec![other], input: false, each: false }),
        ));
    }
    match searched {
        None | Some(Verdict::Safe(_)) if prunes => Verdict::Prunes,
        searched => searched.unwrap_or(Verdict::Safe(Safety::Excluded(exclusions))),
    }
}

pub(super) fn facts(context: &mut Context, pred: Pred) -> Verdict {
    let program = context.program;
    if context.defers(program.traits(pred).depends_on.weight + program.traits(pred.opposite()).depends_on.weight) {
        return Verdict::WAITING;
    }
    let stated = |pred: Pred| [&program.mentions(pred).facts[..], &program.mentions(pred).given].concat();
    let (left, right) = screen::facts_in_common(program, &stated(pred), &stated(pred.opposite()));
    if left.is_empty() || right.is_empty() {
        return Verdict::HOLDS;
    }
    put(context, &Question::Clash { left, right, input: false, each: true })
}

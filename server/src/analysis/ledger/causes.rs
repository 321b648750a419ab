//! Which finding leads. One mistake can give several findings, and this is the only place that weighs them.
//!
//! A finding that only says more vaguely what another says is dropped. One that follows from another is folded into
//! it: it stays in the list with a [`lead`](Finding::lead), and a reader is shown the lead alone.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::engines::{mends, steps};
use crate::analysis::finding::{Blame, Cause, Code, Duty, Finding, Mend, Mends, Severity, Status};
use crate::analysis::search::words::uncapitalised;
use crate::program::Program;
use crate::syntax::StmtId;
use std::sync::Arc;

/// Mistakes in the text of a rule that can cost a program its answer sets, the most telling first.
const SLIPS: [Code; 16] = [
    Code::ForbidsEveryGuess,
    Code::LowercaseVariable,
    Code::UndefinedPredicate,
    Code::SingletonVariable,
    Code::GlobalVariable,
    Code::NegatedInterval,
    Code::AccidentalDisjunction,
    Code::KindMismatch,
    Code::UndefinedOperation,
    Code::BadWeight,
    Code::IntegerOverflow,
    Code::CollapsedTuple,
    Code::Parameter,
    Code::NeverApplies,
    Code::StrayFact,
    Code::ReadTooEarly,
];

/// Whether `better` says what `finding` does, and more. Both stand on one statement.
fn says_more(better: &Finding, finding: &Finding, comes_first: bool) -> bool {
    use Code::*;
    let is_a_hint = finding.severity == Severity::Hint;
    let overlaps = better.place.span.overlaps(finding.place.span);
    match (finding.code, better.code) {
        (
            NeverApplies,
            LowercaseVariable | UndefinedOperation | BadWeight | KindMismatch | NeverFires | IntegerOverflow,
        ) => true,
        (Parameter | GlobalVariable, LowercaseVariable) | (IdleShow, UndefinedPredicate) => true,
        (CollapsedTuple, GlobalVariable) => {
            overlaps && better.severity == Severity::Warning && !better.fixes.is_empty()
        }
        (UndefinedPredicate, NeverApplies | AccidentalDisjunction) => is_a_hint,
        (UndefinedPredicate | NeverApplies | Parameter, code) if code == finding.code => {
            let is_ahead = better.severity < finding.severity || better.severity == finding.severity && comes_first;
            is_ahead && (is_a_hint || overlaps)
        }
        (NeverApplies, UndefinedPredicate) => is_a_hint && better.severity == Severity::Warning,
        (UndefinedOperation | BadWeight | KindMismatch | IntegerOverflow | LargeGrounding, code) => {
            code == finding.code && comes_first
        }
        _ => false,
    }
}

/// The limit that kept aspguard from deciding is all that it names.
fn names_a_limit(finding: &Finding) -> bool {
    (finding.status(), finding.severity) == (Some(Status::Possible), Severity::Information)
}

/// How little a finding tells of a program that has, or may have, no answer set. Only the most telling are worth showing.
fn vagueness(finding: &Finding) -> Option<u8> {
    match finding.failures().first().map(|failure| &failure.cause) {
        Some(Cause::Unexplained(_, Some(_))) => Some(1),
        Some(Cause::Unexplained(_, None)) => Some(2),
        _ if finding.fails_as_it_stands() => Some(0),
        _ if names_a_limit(finding) && finding.code == Code::Unsatisfiable => Some(4),
        _ if names_a_limit(finding) || finding.code == Code::LargeGrounding => Some(3),
        _ => None,
    }
}

pub(super) fn says_there_is_no_answer(finding: &Finding) -> bool {
    finding.fails_as_it_stands() || matches!(finding.code, Code::Unsatisfiable | Code::NoPlan)
}

/// Drops each finding that says nothing more than another does.
pub(super) fn drop_repeats(program: &Program, found: &mut Vec<Finding>) {
    let mut by_statement: FxHashMap<StmtId, Vec<usize>> = FxHashMap::default();
    for (position, finding) in found.iter().enumerate() {
        by_statement.entry(finding.place.stmt).or_default().push(position);
    }
    let plainest =
        found.iter().enumerate().filter_map(|(position, finding)| Some((vagueness(finding)?, position))).min();
    let has_an_idle_part = found.iter().any(|finding| finding.code == Code::IdlePart);
    let conflicts = found.iter().filter(|finding| finding.code == Code::RuleConflict && !finding.failures().is_empty());
    let contradicted: FxHashSet<_> =
        conflicts.flat_map(|finding| &program.entry(finding.place.stmt).heads).map(|head| head.unsigned()).collect();

    let is_a_repeat = |(position, finding): (usize, &Finding)| match (finding.code, finding.core()) {
        // A contradiction is reported on its own rules.
        (_, Some(core)) => {
            core.demands().all(|demand| matches!(demand.duty, Duty::Consistency(pred) if contradicted.contains(&pred)))
        }
        (Code::Unsatisfiable, None) => plainest.is_some_and(|(_, plainest)| plainest != position),
        // A misspelt `#program` is to blame for a `t` that has no value below it.
        (Code::Parameter, _) if has_an_idle_part && steps::is_in_an_idle_part(program, finding.place.stmt) => true,
        _ => {
            let mut others = by_statement[&finding.place.stmt].iter().filter(|other| **other != position);
            others.any(|other| says_more(&found[*other], finding, *other < position))
        }
    };
    let repeats: Vec<bool> = found.iter().enumerate().map(is_a_repeat).collect();
    let mut repeats = repeats.into_iter();
    found.retain(|_| repeats.next() == Some(false));
}

/// The slip that a failure most likely follows from: one in a statement that is to blame, or else in a rule that those read.
fn slip_behind(program: &Program, failure: &Finding, found: &[Finding], slips: &[usize]) -> Option<usize> {
    let blamed: Vec<StmtId> = failure.failures().first()?.blamed();
    let read: FxHashSet<StmtId> =
        program.slice(blamed.iter().copied()).members.iter().map(|member| member.id).collect();
    let rank = |position: &usize| {
        let slip = &found[*position];
        (Reverse(blamed.contains(&slip.place.stmt)), SLIPS.iter().position(|code| *code == slip.code))
    };
    slips.iter().copied().filter(|position| read.contains(&found[*position].place.stmt)).min_by_key(rank)
}

/// Has a slip say that it leaves no answer set. Only for one kind does the core prove that it is the cause.
fn take_the_lead(slip: &mut Finding, failure: Finding) {
    let is_in_the_core =
        failure.core().is_some_and(|core| core.culprits.iter().any(|culprit| culprit.stmt == slip.place.stmt));
    let is_proved = slip.code == Code::ForbidsEveryGuess && is_in_the_core;
    if slip.consequences.is_empty() {
        let opening = if is_proved { "No answer set" } else { "No answer set. The likely cause" };
        slip.message = format!("{opening}: {}", uncapitalised(&slip.message));
    }
    slip.severity = slip.severity.min(failure.severity);
    let is_marked = |id: StmtId| id == slip.place.stmt || slip.related.iter().any(|(place, _)| place.stmt == id);
    if !is_marked(failure.place.stmt) {
        slip.related.push((failure.place, "then fails".into()));
    }
    slip.consequences.push(failure);
}

/// The position of the finding on the last demand of the finding's core.
fn last_demand(finding: &Finding, found: &[Finding]) -> Option<usize> {
    let last = finding.core()?.demands().next_back()?.stmt;
    found.iter().rposition(|other| other.shares_a_core_with(finding) && other.place.stmt == last)
}

/// Folds the demands of one core into its last, and each failure into the slip that it follows from.
pub(super) fn fold(program: &Program, found: &mut [Finding]) {
    for position in 0..found.len() {
        found[position].lead = last_demand(&found[position], found).filter(|lead| *lead != position);
    }
    let loud = (0..found.len()).filter(|position| found[*position].severity <= Severity::Warning);
    let (slips, others): (Vec<usize>, Vec<usize>) = loud.partition(|position| SLIPS.contains(&found[*position].code));
    // An encoding that waits for its input has not failed yet.
    if slips.is_empty() || !program.is_closed() {
        return;
    }
    for position in others {
        let finding = &found[position];
        if finding.lead.is_none()
            && finding.fails_as_it_stands()
            && let Some(slip) = slip_behind(program, finding, found, &slips)
        {
            found[position].lead = Some(slip);
            let failure = found[position].clone();
            take_the_lead(&mut found[slip], failure);
        }
    }
}

/// Hands the mends to each failure that they end, and has those that lead say which rule is likely to be wrong.
pub(super) fn add_mends(program: &Program, mends: &Arc<Mends>, found: &mut [Finding]) {
    let is_ended = |finding: &Finding| {
        let is_a_broken_claim = finding.code == Code::BrokenClaim && finding.status() == Some(Status::Confirmed);
        let has_its_own_repairs = finding.code == Code::DataConflict;
        finding.severity <= Severity::Warning
            && (is_a_broken_claim || finding.fails_as_it_stands() && !has_its_own_repairs)
    };
    for finding in found.iter_mut().filter(|finding| is_ended(finding)) {
        finding.mends = Some(mends.clone());
        mends::words::blame_the_rule(program, finding);
    }
    let is_one_edit = |mend: &Mend| mend.answers.is_some() && mend.suspects.len() <= 1;
    if mends.blame != Blame::Data && mends.best.first().is_some_and(is_one_edit) {
        fold_the_cores(found);
    }
}

/// Where one edit ends all the cores, they are one mistake, and the first speaks for the others.
fn fold_the_cores(found: &mut [Finding]) {
    let Some(first) = found.iter().position(|finding| finding.core().is_some()) else { return };
    let mut lead = first;
    while let Some(next) = found[lead].lead {
        lead = next;
    }
    for position in 0..found.len() {
        if found[position].core().is_some() && !found[position].shares_a_core_with(&found[first]) {
            let finding = &mut found[position];
            finding.severity = finding.severity.max(Severity::Information);
            finding.lead = finding.lead.or(Some(lead));
        }
    }
}

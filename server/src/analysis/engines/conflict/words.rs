//! Conflicts as findings.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::finding::{Cause, Code, Doubt, Failure, Finding, Inference, Node, Reason, Verdict};
use crate::analysis::search::words::{MOST_RELATED, listed, when};
use crate::analysis::search::{Reporter, Subject};
use crate::program::{Kind, Program};
use crate::syntax::{Atom, Place, Pred, Rule, StmtId, in_parallel};

/// The statements of the derivation, nearest first.
fn deriving(program: &Program, failure: &Failure, inference: &Inference) -> Vec<(Place, String)> {
    let (mut related, mut seen) = (Vec::new(), FxHashSet::default());
    let mut open: std::collections::VecDeque<_> =
        inference.premises.iter().flat_map(|premise| &premise.nodes).collect();
    while let Some(node) = open.pop_front().filter(|_| related.len() < MOST_RELATED).map(|id| &failure.reasons[*id]) {
        match &node.reason {
            Reason::Fact(id) if seen.insert(*id) => {
                related.push((program.place(*id), format!("states `{}`", node.atom)))
            }
            Reason::Rule(inference) if seen.insert(inference.stmt) => {
                related.push((program.place(inference.stmt), format!("derives `{}`", node.atom)));
                open.extend(inference.premises.iter().flat_map(|premise| &premise.nodes));
            }
            Reason::Blocked(blockers) => {
                let new = blockers.iter().filter(|blocker| seen.insert(blocker.stmt));
                related.extend(
                    new.map(|blocker| (program.place(blocker.stmt), format!("does not derive `{}`", node.atom))),
                );
            }
            _ => {}
        }
    }
    related
}

/// The two atoms of a contradiction.
fn sides(failure: &Failure) -> Option<[&Node; 2]> {
    match failure.cause {
        Cause::Clash(sides) => Some(sides.map(|side| &failure.reasons[side])),
        _ => None,
    }
}

fn clash(reporter: &Reporter, id: StmtId, failures: Vec<Arc<Failure>>) -> Option<Finding> {
    let program = reporter.program;
    let [other, own] = sides(&failures[0])?;
    let opponent = other.origin().map_or("the input".into(), |other| program.cite(other, id.file));
    let subject = if matches!(own.reason, Reason::Fact(_)) { "fact" } else { "rule" };
    let message = format!(
        "This {subject} contradicts {opponent}: both `{}` and `{}` hold {}",
        other.atom,
        own.atom,
        when(program, &failures[0])
    );
    let related: Vec<_> = failures
        .iter()
        .enumerate()
        .filter_map(|(index, failure)| {
            let [other, _] = sides(failure)?;
            let verb = if matches!(other.reason, Reason::Fact(_)) { "states" } else { "derives" };
            let when = if index == 0 { String::new() } else { format!(" {}", when(program, failure)) };
            Some((program.place(other.origin()?), format!("{verb} `{}`{when}", other.atom)))
        })
        .collect();
    let others: Vec<String> = related
        .iter()
        .skip(usize::from(other.origin().is_some()))
        .map(|(place, _)| program.cite(place.stmt, id.file))
        .collect();
    let mut finding = Finding { related, ..reporter.confirmed(Code::RuleConflict, id, message, failures) };
    if !others.is_empty() {
        finding.message += &format!(" It also contradicts {}.", listed(&others));
    }
    Some(finding)
}

/// Why a contradiction that some input brings about is likely what its author meant, if it is.
fn why_meant(program: &Program, id: StmtId, failure: &Failure) -> Option<&'static str> {
    let entry = program.entry(id);
    let is_guessed = |head: &Pred| {
        let resting = [*head, head.opposite()].into_iter().filter(|pred| program.is_guessed(*pred));
        resting.flat_map(|pred| program.deriving(pred)).any(|(_, entry)| entry.is_guess())
    };
    let is_effect =
        |id: &&StmtId| program.entry(**id).rules().iter().filter_map(Rule::head_atom).any(Atom::is_about_next_step);
    if failure.witness.is_empty() {
        None
    } else if failure.blamed().iter().filter(is_effect).count() == 2 {
        Some("Both rules give effects for the next step, so this may be on purpose, to keep two actions apart.")
    } else if entry.heads.iter().any(is_guessed) && program.depends_on(entry).data {
        Some("The predicate is also guessed, so this may be on purpose, to rule out a guess.")
    } else {
        None
    }
}

fn constraint(reporter: &Reporter, failure: &Arc<Failure>, inference: &Inference) -> Finding {
    let (program, id) = (reporter.program, inference.stmt);
    let message = format!("This constraint fails {}", when(program, failure));
    let mut finding = reporter.confirmed(Code::ConstraintConflict, id, message, vec![failure.clone()]);
    finding.related = deriving(program, failure, inference);
    reporter.unless_meant(finding, reporter.needs_data(id, failure))
}

fn possible(reporter: &Reporter, id: StmtId, doubt: &Doubt, others: &[StmtId]) -> Finding {
    let finding = if reporter.program.entry(id).kind == Kind::Constraint {
        reporter.possible(Code::ConstraintConflict, id, "This constraint may fail.", doubt)
    } else {
        let opponent = others.first().map_or("the input".into(), |other| reporter.program.cite(*other, id.file));
        reporter.possible(Code::RuleConflict, id, &format!("This rule may contradict {opponent}."), doubt)
    };
    reporter.involving(finding, others, "has the opposite head")
}

pub fn findings(reporter: &Reporter, verdicts: &[(Subject, &Verdict)]) -> Vec<Finding> {
    let mut found = Vec::new();
    // A clash stands on the later of its two statements, whichever check has found it.
    let mut clashes = BTreeMap::<StmtId, Vec<Arc<Failure>>>::new();
    for (subject, verdict) in verdicts {
        match (subject, verdict) {
            (Subject::Statement(id), Verdict::Doubt(doubt, others)) => {
                found.push(possible(reporter, *id, doubt, others))
            }
            _ => found.extend(reporter.cut_short(Code::RuleConflict, "This fact may contradict another.", verdict)),
        }
        for failure in verdict.failures() {
            if let Cause::Constraint(inference) = &failure.cause {
                found.push(constraint(reporter, failure, inference));
            } else if let Some(later) = failure.blamed().last() {
                clashes.entry(*later).or_default().push(failure.clone());
            }
        }
    }
    // After each edit all are worded anew, since their lines move.
    found.extend(in_parallel(&Vec::from_iter(clashes), |_, (id, failures), worded| {
        let reason = why_meant(reporter.program, *id, &failures[0]);
        worded.extend(clash(reporter, *id, failures.clone()).map(|finding| reporter.unless_meant(finding, reason)));
    }));
    found
}

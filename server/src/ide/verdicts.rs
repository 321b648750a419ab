//! The verdict on each statement that could fail, in a word.

use std::collections::BTreeMap;

use super::{Project, claims, ground, locate, steps};
use crate::analysis::engines::coherence::OddLoops;
use crate::analysis::engines::conflict::Conflicts;
use crate::analysis::engines::cores::Cores;
use crate::analysis::finding::{Doubt, Exclusion, Safety, Verdict};
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::analysis::search::words::facts_text;
use crate::program::{Kind, Program};
use crate::syntax::{FileId, Span, StmtId};

/// How many facts a label shows, and how many labels one request gets.
const MOST_FACTS: usize = 3;
const MOST_LABELS: usize = 500;

/// The check of a constraint, or of a rule against those before it.
pub fn conflict_check(id: StmtId) -> Check {
    Check::new(&Conflicts, Subject::Statement(id))
}

/// The checks that a statement belongs to.
pub fn checks_of(program: &Program, id: StmtId) -> Vec<Check> {
    let entry = program.entry(id);
    match entry.kind {
        Kind::Constraint => vec![conflict_check(id)],
        Kind::Rule => {
            let loops = entry.heads.iter().map(|head| program.traits(*head)).filter(|traits| traits.loops.odd);
            let own = loops.filter(|traits| {
                entry.uses.iter().any(|(used, _)| program.traits(*used).component == traits.component)
            });
            own.map(|traits| Check::new(&OddLoops, Subject::Predicate(traits.component)))
                .take(1)
                .chain([conflict_check(id)])
                .collect()
        }
        _ => Vec::new(),
    }
}

pub struct VerdictLabel {
    /// The end of the constraint or claim.
    pub offset: usize,
    pub label: String,
    /// 0 for a failure, 1 for a doubt, 2 for all else.
    rank: u8,
}

/// A label for each constraint and claim that overlaps `span`: the worst that it has in any of the projects.
/// An expensive rule has its size too.
pub fn verdict_labels<'a>(projects: impl Iterator<Item = &'a Project>, file: FileId, span: Span) -> Vec<VerdictLabel> {
    let (mut labels, mut sizes) = (Vec::new(), BTreeMap::new());
    for project in projects {
        labels.extend(labels_in(project, file, span));
        for cost in ground::expensive(project) {
            let location = locate(project.program(), project.program().place(cost.stmt));
            let shown = location.filter(|location| location.file == file && location.span.overlaps(span));
            sizes.extend(shown.map(|location| (location.span.end as usize, ground::label(cost))));
        }
    }
    labels.sort_by_key(|label| (label.offset, label.rank));
    labels.dedup_by_key(|label| label.offset);
    for (offset, size) in sizes {
        match labels.binary_search_by_key(&offset, |label| label.offset) {
            Ok(known) => labels[known].label += &format!(", {size}"),
            Err(place) => labels.insert(place, VerdictLabel { offset, label: size, rank: 2 }),
        }
    }
    labels
}

fn labels_in(project: &Project, file: FileId, span: Span) -> Vec<VerdictLabel> {
    let Some(source) = project.program().file(file).map(|file| &file.source) else { return Vec::new() };
    let statements =
        || source.statements_from(span.start as usize).take_while(|located| located.offset <= span.end as usize);
    let in_core = |id: StmtId| match project.ledger().verdict(Check::new(&Cores, Subject::Program)) {
        Some(Verdict::Fails(failures)) => failures.into_iter().find(|failure| failure.blamed().contains(&id)),
        _ => None,
    };
    let labels = statements()
        .filter(|located| located.statement.rule().is_some_and(|rule| rule.is_constraint()))
        .filter_map(|located| {
            let verdict = project.ledger().verdict(conflict_check(located.id))?;
            let rank = match verdict {
                Verdict::Fails(_) => 0,
                Verdict::Prunes if in_core(located.id).is_some() => 0,
                Verdict::Doubt(..) => 1,
                _ => 2,
            };
            let label = match verdict {
                _ if super::dead_ends::root_of(project, located.id).is_some() => "never applies".into(),
                Verdict::Safe(safety) if safety.is_for_want_of_an_atom() => "never applies".into(),
                Verdict::Safe(Safety::Shadowed(_)) => "fails only with another conflict".into(),
                Verdict::Safe(Safety::Excluded(why)) if matches!(why[..], [Exclusion::Overrides { .. }, ..]) => {
                    "settled by the layers".into()
                }
                Verdict::Safe(Safety::Proved(why)) if why.contains(&Exclusion::NoOverflow) => {
                    "safe unless a number overflows".into()
                }
                Verdict::Safe(Safety::Excluded(_) | Safety::Proved(_)) => "safe".into(),
                Verdict::Safe(_) => steps::searched_up_to(project.program(), located.id)
                    .map_or("safe".into(), |last| format!("safe up to step {last}")),
                Verdict::Prunes if rank == 0 => "rules out every guess".into(),
                Verdict::Prunes if project.program().is_goal(located.id) => "goal".into(),
                Verdict::Prunes => "rules out guesses".into(),
                Verdict::Assumption => "assumption".into(),
                Verdict::Fails(failures) if failures[0].witness.is_empty() => "fails".into(),
                Verdict::Fails(failures) => format!("fails for {}", facts_text(&failures[0].witness, MOST_FACTS)),
                Verdict::Doubt(Doubt::Waiting, _) => "checking".into(),
                _ => "unknown".into(),
            };
            Some(VerdictLabel { offset: located.span().end as usize, label, rank })
        });
    let of_claims = claims::within(project.program(), file, span).into_iter().filter_map(|claim| {
        let (label, rank) = claim_label(&claim.verdict(project)?);
        Some(VerdictLabel { offset: claim.span.end as usize, label, rank })
    });
    let of_loops = statements().filter(|_| project.program().has_a_loop()).filter_map(|located| {
        Some(VerdictLabel {
            offset: located.span().end as usize,
            label: steps::label(project, located.id, located.statement)?,
            rank: 2,
        })
    });
    labels.chain(of_claims).chain(of_loops).take(MOST_LABELS).collect()
}

/// An instance that shows a `sometimes` settles it for all, and one that keeps a `never` does not.
fn claim_label(verdict: &Verdict) -> (String, u8) {
    match verdict {
        Verdict::Fails(failures) if failures[0].witness.is_empty() => ("false".into(), 0),
        Verdict::Fails(failures) => (format!("false for {}", facts_text(&failures[0].witness, MOST_FACTS)), 0),
        Verdict::Safe(Safety::Shown(_)) => ("holds".into(), 0),
        Verdict::Safe(_) => ("holds".into(), 2),
        Verdict::Doubt(Doubt::Waiting, _) => ("checking".into(), 1),
        Verdict::Doubt(Doubt::Bounded(1..) | Doubt::Steps(_), _) => ("not proved".into(), 1),
        Verdict::Prunes => ("no answer set".into(), 1),
        _ => ("unknown".into(), 1),
    }
}

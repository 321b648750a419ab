//! Mends as fixes, and what they add to the message of a failure.

use super::edits::{flat, surrounding};
use super::search::Found;
use super::suspects::Candidate;
use crate::analysis::finding::Suspicion;
use crate::analysis::finding::{Code, Count, Disagreement, Finding, Fix, FixKind, Mend, Mends};
use crate::analysis::search::evidence::Answers;
use crate::analysis::search::examples::{objection, shown, tally};
use crate::analysis::search::fixing::{append, as_a_step};
use crate::analysis::search::words::{grouped, listed, quoted, uncapitalised};
use crate::program::{Kind, Program};
use crate::syntax::{Body, StatementKind, StmtId};

/// An answer set with more atoms than this is not put to the user. A title names fewer.
const MOST_ATOMS: usize = 60;
const MOST_NAMED: usize = 5;

/// "Write `X1 < X2` for `X1 <= X2` on line 5".
pub fn deed(program: &Program, candidate: &Candidate) -> String {
    let first_file = program.units()[0].file.id;
    let deeds = candidate
        .proposals
        .iter()
        .map(|proposal| format!("{} {}", proposal.deed, program.cite(proposal.edits[0].place.stmt, first_file)));
    let deeds: Vec<String> =
        deeds.enumerate().map(|(position, deed)| if position == 0 { deed } else { uncapitalised(&deed) }).collect();
    listed(&deeds)
}

pub(super) fn mend(program: &Program, found: &Found) -> Mend {
    let proposals = &found.candidate.proposals;
    let edited = proposals.iter().filter(|proposal| !proposal.is_new).map(|proposal| proposal.edits[0].place.stmt);
    let answers =
        found.answers.as_ref().map(|answers| Count { found: answers.keys.len(), is_exact: answers.is_complete });
    Mend {
        deed: deed(program, &found.candidate),
        edits: found.candidate.edits(),
        suspects: program.in_order(edited),
        answers,
    }
}

/// An answer set of the best mend that another is known to lack, or the reverse.
pub(super) fn disagreement(program: &Program, found: &[Found]) -> Option<Disagreement> {
    let (best, others) = found.split_first()?;
    let only_in = |these: &Answers, those: &Answers| {
        let is_lacking = |key: u64| those.is_complete && those.keys.binary_search(&key).is_err();
        these.found.iter().find(|answer| is_lacking(tally::key(answer))).cloned()
    };
    // Which atoms vary may be just what the mend changes.
    let (program, best) = (&program.trial(&best.candidate.edits())?.program, best.answers.as_ref()?);
    let answer = others
        .iter()
        .flat_map(|other| &other.answers)
        .find_map(|other| only_in(best, other).or_else(|| only_in(other, best)))?;
    let atoms = shown::telling_atoms(program, answer.atoms());
    let body = shown::exactly(program, &atoms);
    let can_be_asked = !body.is_empty() && atoms.len() <= MOST_ATOMS && objection(program, &body).is_none();
    can_be_asked.then(|| Disagreement { atoms: atoms.iter().map(ToString::to_string).collect(), body })
}

/// If one edit within a literal makes a constraint rule the wrong answer out, then all its other literals hold there.
pub(super) fn near_miss(program: &Program, found: &Found) -> Option<(StmtId, String)> {
    let [edit] = &found.candidate.edits()[..] else { return None };
    let entry = Some(program.entry(edit.place.stmt)).filter(|entry| entry.kind == Kind::Constraint)?;
    let rule = entry.statement.rule().filter(|_| found.answers.is_some() && !found.candidate.proposals[0].is_new)?;
    let span = edit.place.span;
    let literal = match edit.text.is_empty() {
        true => rule
            .body
            .iter()
            .find(|literal| span.start <= literal.span().start && literal.span().end <= span.end)?
            .span(),
        false if span.range().is_empty() => return None,
        false => surrounding(rule, span),
    };
    Some((edit.place.stmt, flat(entry.statement.source(literal))))
}

/// "Write `X1 < X2` for `X1 <= X2` on line 5: then there are 92 answer sets".
pub fn title(mend: &Mend) -> String {
    let result = match mend.answers {
        None => return as_a_step(&format!("{}, which leaves another fault", mend.deed)),
        Some(Count { found: 0, is_exact: true }) => "is no answer set".to_owned(),
        Some(Count { found: 1, is_exact: true }) => "is exactly 1 answer set".to_owned(),
        Some(Count { found: 0 | 1, .. }) => "is an answer set".to_owned(),
        Some(Count { found, is_exact: true }) => format!("are {} answer sets", grouped(found as u64)),
        Some(Count { found, .. }) => format!("are at least {} answer sets", grouped(found as u64)),
    };
    format!("{}: then there {result}", mend.deed)
}

pub fn answer_set(disagreement: &Disagreement, most: usize) -> String {
    if disagreement.atoms.is_empty() { "the empty answer set".into() } else { quoted(&disagreement.atoms, most) }
}

/// The two replies to "is this answer set right?", each as a claim at the end of the instance, or else of the encoding.
fn replies(program: &Program, disagreement: &Disagreement) -> Vec<Fix> {
    let units = program.units();
    let file = &units.iter().find(|unit| unit.is_instance).unwrap_or(&units[0]).file;
    let Some(last) = file.source.statements().rfind(|located| located.statement.kind != StatementKind::Blank) else {
        return Vec::new();
    };
    let reply = |(verdict, word): (&str, &str)| {
        let title = format!("Narrow these down: the answer {} is {verdict}", answer_set(disagreement, MOST_NAMED));
        Fix::new(
            title,
            FixKind::Claim,
            vec![append(program, last.id, &[format!("%@ {word} {}.", Body(&disagreement.body))])],
        )
    };
    [("right", "sometimes"), ("wrong", "never")].map(reply).into()
}

pub fn fixes(program: &Program, mends: &Mends) -> Vec<Fix> {
    // Only what is verified to end the failure is called a mend.
    let kind = |mend: &Mend| if mend.answers.is_some() { FixKind::Mend } else { FixKind::Edit };
    let fixes = mends.best.iter().map(|mend| Fix::new(title(mend), kind(mend), mend.edits.clone()));
    fixes.chain(mends.disagreement.iter().flat_map(|disagreement| replies(program, disagreement))).collect()
}

/// Has the message of a failure lead with the rule that is likely to be wrong, and marks that rule.
pub fn blame_the_rule(program: &Program, finding: &mut Finding) {
    let role = |why: &Suspicion| match why {
        Suspicion::IsOdd => "is written unlike the other rules",
        Suspicion::NearlyRulesItOut => "nearly rules it out",
    };
    let suspected = finding.mends.iter().flat_map(|mends| &mends.suspected);
    let suspected = suspected.filter(|(id, _)| *id != finding.place.stmt || finding.code == Code::BrokenClaim);
    let suspected: Vec<_> = suspected.map(|(id, why)| (program.place(*id), role(why).to_owned())).collect();
    finding.related.splice(..0, suspected);
    let Some((mend, mends)) = finding.leading_mend().cloned().zip(finding.mends.clone()) else { return };
    let here = finding.place.stmt;
    let lines: Vec<String> = mend.suspects.iter().map(|id| program.cite(*id, here.file)).collect();
    let (is_sure, is_here) = (finding.blames_the_rules(), mend.suspects == [here] && finding.code != Code::BrokenClaim);
    let verb = if is_sure { "is probably" } else { "may be" };
    let cause = if mend.suspects.is_empty() {
        format!("a rule {verb} missing")
    } else if is_here {
        format!("the mistake {verb} here")
    } else {
        format!("the mistake {verb} on {}", listed(&lines))
    };
    let advice = format!("{}.", title(&mend));
    match (finding.code, finding.core()) {
        // The facts of the core are right, and would only mislead.
        (Code::Unsatisfiable, Some(core)) if is_sure && core.root.is_none() && core.shortage.is_none() => {
            finding.message = format!("No answer set, and {cause}. {advice}");
            finding.related.retain(|(place, _)| program.entry(place.stmt).kind != Kind::Fact);
        }
        (Code::Unsatisfiable, Some(core)) if !core.facts.is_empty() => {
            finding.message += &format!(" If the facts are right, {cause}.");
        }
        // A slip has said what is wrong.
        _ if !finding.consequences.is_empty() => {}
        _ => {
            let near_miss = mends.near_miss.as_ref().map(|(id, literal)| {
                format!(
                    "The constraint on {} nearly rules it out, and misses by `{literal}`.",
                    program.cite(*id, here.file)
                )
            });
            finding.message +=
                &format!(" {}", near_miss.unwrap_or_else(|| format!("{}{}.", cause[..1].to_uppercase(), &cause[1..])));
        }
    }
    finding.related.retain(|(place, _)| !mend.suspects.contains(&place.stmt));
    let marks = mend.suspects.iter().filter(|id| **id != here || finding.code == Code::BrokenClaim);
    let marks: Vec<_> = marks.map(|id| (program.place(*id), format!("{verb} wrong"))).collect();
    finding.related.splice(..0, marks);
}

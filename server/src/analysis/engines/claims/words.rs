//! Broken and open claims as findings.

use std::sync::Arc;

use super::figures;
use crate::analysis::finding::{
    Cause, Code, Doubt, Example, Failure, Finding, Fix, FixKind, Obstacle, Refutation, Verdict,
};
use crate::analysis::search::Reporter;
use crate::analysis::search::words::{MOST_FACTS, facts_text, for_the_instance, quoted, some_of};
use crate::program::{Edit, Program};
use crate::syntax::ClaimKind;
use crate::syntax::{Literal, Place, StmtId, Terms};

/// The atoms that break a `never`, in backticks.
fn atoms_that_break_it(example: &Example) -> Option<String> {
    let literals = example.derivation.as_ref()?.premises.iter().map(|premise| &premise.literal);
    let telling: Vec<&Literal> =
        literals.filter(|literal| literal.atom().is_some() && literal.variables().is_empty()).collect();
    (!telling.is_empty()).then(|| quoted(telling, MOST_FACTS))
}

fn against_never(program: &Program, example: &Example) -> String {
    let has = format!("an answer set has {}", atoms_that_break_it(example).unwrap_or("it".into()));
    match &example.witness[..] {
        [] => format!("This claim is false{}: {has}", for_the_instance(program)),
        facts => format!("This claim is false: {has} for `{}`", facts_text(facts, MOST_FACTS)),
    }
}

fn in_the_way(obstacle: &Obstacle) -> Vec<StmtId> {
    match obstacle {
        Obstacle::Core(core, _) => core.demands().map(|culprit| culprit.stmt).collect(),
        Obstacle::Forbidden(id) => vec![*id],
        Obstacle::Missing(..) | Obstacle::Unexplained(_) => Vec::new(),
    }
}

fn against_sometimes(program: &Program, id: StmtId, obstacle: &Obstacle) -> String {
    let places: Vec<String> = in_the_way(obstacle).into_iter().map(|other| program.cite(other, id.file)).collect();
    let why = match (obstacle, places.len()) {
        (Obstacle::Missing(..) | Obstacle::Core(..), 0) => ", since nothing can derive it".into(),
        (_, 0) => String::new(),
        (_, 1) => format!(", since {} rules it out", places[0]),
        _ => format!(", since {} together rule it out", some_of(places, MOST_FACTS)),
    };
    format!("This claim is false: no answer set has it{why}")
}

fn broken(reporter: &Reporter, id: StmtId, failure: &Arc<Failure>) -> Option<Finding> {
    let (program, Cause::Claim(refutation)) = (reporter.program, &failure.cause) else { return None };
    let (message, others) = match refutation {
        Refutation::Example(example) => (against_never(program, example), Vec::new()),
        Refutation::Obstacle(obstacle) => (against_sometimes(program, id, obstacle), in_the_way(obstacle)),
        Refutation::Figure(figure, tally) => {
            (format!("This claim is false: {}", figures::truth(program, figure, tally)), Vec::new())
        }
    };
    let finding = reporter.confirmed(Code::BrokenClaim, id, message, vec![failure.clone()]);
    Some(reporter.involving(finding, &others, "rules it out"))
}

pub fn finding(reporter: &Reporter, id: StmtId, position: usize, verdict: &Verdict) -> Option<Finding> {
    let claim = reporter.program.claim(id, position)?;
    let finding = match verdict {
        Verdict::Fails(failures) => broken(reporter, id, &failures[0])?,
        Verdict::Doubt(doubt, _) => {
            let risk = match (doubt, &claim.kind) {
                (Doubt::Bounded(_) | Doubt::Steps(_), ClaimKind::Never) => {
                    "This claim is not proved, but no answer set was found that breaks it."
                }
                (Doubt::Bounded(_) | Doubt::Steps(_), ClaimKind::Sometimes) => {
                    "This claim is not proved: no answer set was found that has it."
                }
                _ => "This claim is not checked.",
            };
            reporter.possible(Code::BrokenClaim, id, risk, doubt)
        }
        _ => return None,
    };
    Some(Finding { place: Place::new(id, claim.loc.0), ..finding })
}

/// For a change that was meant. A claim in an encoding is about other instances too, and is left alone.
pub fn updated_figure(program: &Program, finding: &Finding) -> Option<Fix> {
    let Cause::Claim(Refutation::Figure(figure, tally)) = &finding.failures().first()?.cause else { return None };
    (program.entry(finding.place.stmt).in_instance == program.has_instance()).then_some(())?;
    let claim = format!("%@ {}.", figures::corrected(figure, tally)?);
    let title = format!("The program is right: write `{claim}`");
    Some(Fix::new(title, FixKind::Claim, vec![Edit { place: finding.place, text: claim }]))
}

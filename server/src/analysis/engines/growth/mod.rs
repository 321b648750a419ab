//! Grounding that cannot end, or is sure to be far too large: the [blowups](crate::analysis::search::blowups) as findings.

mod endless;
mod totals;

pub use endless::explained;

use crate::analysis::finding::{Doubt, Finding, Safety, Verdict};
use crate::analysis::search::blowups::{self, Recursion};
use crate::analysis::search::{Context, Engine, Known, Reporter, Subject};
use crate::program::{Impact, Program};
use crate::syntax::{Pred, StmtId, in_parallel};

/// Its subjects are a recursive component, named by its least predicate, and a statement that assigns a sum.
pub struct Growth;

fn subjects_of(program: &Program, pred: Pred, subjects: &mut Vec<Subject>) {
    let traits = program.traits(pred);
    subjects.extend((traits.loops.recursive && pred.arity > 0).then_some(Subject::Predicate(traits.component)));
    if traits.depends_on.guess {
        let sums = program.mentions(pred).users.iter().filter(|id| blowups::has_totals(program, **id));
        subjects.extend(sums.map(|id| Subject::Statement(*id)));
    }
}

fn of_component(context: &mut Context, pred: Pred) -> Verdict {
    let program = context.program;
    if context.defers(program.traits(pred).depends_on.weight) {
        return Verdict::WAITING;
    }
    let Some(recursion) = Recursion::of(program, pred) else { return Verdict::Skipped };
    let is_own = |id: StmtId| recursion.forms.iter().any(|form| form.stmt == id);
    let slice = program.admissible_slice([], &recursion.preds);
    if let Some((id, why)) = blowups::first(context, &slice).filter(|(id, _)| !is_own(*id)) {
        return Verdict::Doubt(Doubt::Opaque(id, why), Vec::new());
    }
    match blowups::of_recursion(context, &recursion) {
        // A larger input may set it going.
        Verdict::Safe(Safety::Holds) if !slice.inputs.is_empty() => Verdict::Doubt(Doubt::Bounded(0), Vec::new()),
        verdict => verdict,
    }
}

fn of_statement(context: &mut Context, id: StmtId) -> Verdict {
    if context.defers(context.program.depends_on(context.program.entry(id)).weight) {
        return Verdict::WAITING;
    }
    match blowups::first(context, &context.program.slice([id])) {
        Some((other, why)) if other != id => Verdict::Doubt(Doubt::Opaque(other, why), Vec::new()),
        _ => blowups::of_sum(context, id),
    }
}

impl Engine for Growth {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        let preds: Vec<Pred> = program.preds().collect();
        in_parallel(&preds, |_, pred, subjects| subjects_of(program, *pred, subjects))
    }

    fn touched(&self, program: &Program, impact: &Impact, known: Known) -> Vec<Subject> {
        let mut subjects = known();
        impact.preds.iter().for_each(|pred| subjects_of(program, *pred, &mut subjects));
        subjects.extend(impact.added.iter().map(|id| Subject::Statement(*id)));
        subjects
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        match subject {
            Subject::Predicate(pred) => program.traits(pred).loops.recursive && program.traits(pred).component == pred,
            Subject::Statement(id) => blowups::has_totals(program, id),
            Subject::Claim(..) | Subject::Program => false,
        }
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        match subject {
            Subject::Predicate(pred) => of_component(context, pred),
            Subject::Statement(id) => of_statement(context, id),
            Subject::Claim(..) | Subject::Program => unreachable!("the engine has no such subject"),
        }
    }

    fn findings(&self, reporter: &Reporter, subject: Subject, verdict: &Verdict) -> Vec<Finding> {
        Vec::from_iter(match (subject, verdict) {
            (Subject::Predicate(pred), _) => endless::finding(reporter.program, pred, verdict, reporter.strict),
            (Subject::Statement(id), Verdict::ManyTotals(totals)) => totals::finding(reporter.program, id, totals),
            _ => None,
        })
    }
}

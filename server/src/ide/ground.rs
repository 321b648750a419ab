//! What the analysis knows of the ground program: the values of each argument, and the size of each expensive rule.

use super::navigate::argument_names;
use super::{Doc, Project, code, message, strong, text};
use crate::analysis::engines::profile::{Sizes, advice};
use crate::analysis::engines::values::Misfits;
use crate::analysis::engines::values::words::described;
use crate::analysis::finding::{Cost, Verdict};
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::analysis::search::words::grouped;
use crate::syntax::{Pred, StmtId};

/// The rules that are worth a hint.
pub fn expensive(project: &Project) -> &[Cost] {
    match project.ledger().settled(Check::new(&Sizes, Subject::Program)) {
        Some(Verdict::Profiled(profile)) => &profile.costs,
        _ => &[],
    }
}

pub fn label(cost: &Cost) -> String {
    match (cost.is_unfinished, grouped(cost.ground_rules)) {
        (true, _) => "too large to ground".into(),
        (false, count) => format!("{count} ground rules"),
    }
}

pub fn explain(project: &Project, id: StmtId) -> Doc {
    let mut doc = Doc::default();
    if let Some(cost) = expensive(project).iter().find(|cost| cost.stmt == id && !cost.is_unfinished) {
        let size = strong(format!("{} ground rules.", grouped(cost.ground_rules)));
        doc.paragraph(cost.multiplication().into_iter().fold(size, |line, more| line + " " + message(&more)));
        doc.items(advice(project.program(), id).iter().map(|advice| message(&advice.text)));
    }
    doc
}

/// One item for each argument, unless all can hold anything.
pub fn arguments(project: &Project, pred: Pred) -> Doc {
    let (verdict, mut doc) = (project.ledger().settled(Check::new(&Misfits, Subject::Program)), Doc::default());
    let Some(Verdict::Surveyed(survey)) = verdict else { return doc };
    let sets = survey.values.of(pred);
    if sets.iter().any(|kinds| kinds.numbers.is_some() || kinds.has_others()) {
        let names = argument_names(project.program().written(), pred).into_iter().zip(1..);
        let names =
            names.map(|(name, number)| if name == "_" { text(format!("Argument {number}")) } else { code(name) });
        doc.items(names.zip(sets).map(|(name, kinds)| name + ": " + message(&described(kinds))));
    }
    doc
}

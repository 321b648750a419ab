//! What a hover and a label say of a statement that never applies, or of a predicate that never holds.

use super::doc::{Doc, message, strong};
use super::project::Project;
use crate::analysis::engines::roots::Roots;
use crate::analysis::finding::{DeadEnds, Finding, Root, Severity, Verdict};
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::analysis::search::roots::words::because;
use crate::analysis::search::words::for_the_instance;
use crate::syntax::{FileId, Pred, StmtId};

fn known(project: &Project) -> Option<&DeadEnds> {
    let Verdict::DeadEnds(found) = project.ledger().settled(Check::new(&Roots, Subject::Program))? else { return None };
    Some(found)
}

pub fn root_of(project: &Project, id: StmtId) -> Option<&Root> {
    known(project)?.statements.iter().find(|(dead, _)| *dead == id).map(|(_, root)| root)
}

fn told(project: &Project, heading: &str, root: Option<&Root>, reader: FileId) -> Doc {
    let (program, mut doc) = (project.program().written(), Doc::default());
    if let Some(root) = root {
        let heading = strong(format!("{heading}{}", for_the_instance(program)));
        doc.paragraph(heading + message(&because(program, "", root, reader)));
    }
    doc
}

pub fn explain_statement(project: &Project, id: StmtId) -> Doc {
    // A warning on the statement says the same.
    let is_warned_of = |finding: &Finding| finding.place.stmt == id && finding.severity <= Severity::Warning;
    if project.findings().iter().any(is_warned_of) {
        return Doc::default();
    }
    told(project, "Never applies", root_of(project, id), id.file)
}

pub fn explain_predicate(project: &Project, pred: Pred, reader: FileId) -> Doc {
    let found = known(project).and_then(|dead| dead.predicates.iter().find(|(empty, _)| *empty == pred));
    told(project, "Never holds", found.map(|(_, root)| root), reader)
}

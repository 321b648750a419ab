//! The claim at a place in a file, and what is known of it.

use super::{Doc, Project, Reader, explain, strong};
use crate::analysis::engines::claims::Claims;
use crate::analysis::finding::{Code, Finding, Verdict};
use crate::analysis::ledger::Check;
use crate::analysis::search::Subject;
use crate::program::Program;
use crate::syntax::{FileId, Place, Span};

#[derive(Clone, Copy)]
pub struct Placed {
    place: Place,
    position: usize,
    /// In the file.
    pub span: Span,
}

/// The claims that overlap a span of a file.
pub fn within(program: &Program, file: FileId, span: Span) -> Vec<Placed> {
    let Some(source) = program.file(file).map(|file| &file.source) else { return Vec::new() };
    let in_file = program.claims().filter(|(id, ..)| id.file == file).filter_map(|(id, position, claim)| {
        let place = Place::new(id, claim.loc.0);
        Some(Placed { place, position, span: source.resolve(place)? })
    });
    in_file.filter(|claim| claim.span.overlaps(span)).collect()
}

pub fn at(program: &Program, file: FileId, offset: usize) -> Option<Placed> {
    within(program, file, Span::empty(offset)).pop()
}

impl Placed {
    /// `None` if it cannot be checked.
    pub fn verdict(self, project: &Project) -> Option<Verdict> {
        project.ledger().verdict(Check::new(&Claims, Subject::Claim(self.place.stmt, self.position)))
    }

    pub fn finding(self, project: &Project) -> Option<&Finding> {
        project.findings().iter().find(|finding| finding.code == Code::BrokenClaim && finding.place == self.place)
    }

    pub fn explained(self, project: &Project) -> Doc {
        let (reader, mut doc) = (Reader { program: project.program(), file: self.place.stmt.file }, Doc::default());
        let Some(claim) = project.program().claim(self.place.stmt, self.position) else { return doc };
        match (self.finding(project), self.verdict(project)) {
            (Some(finding), _) => doc = explain::finding(reader, finding),
            (None, Some(Verdict::Safe(safety))) => doc = explain::upheld(reader, claim, &safety),
            (None, Some(Verdict::Prunes)) => {
                doc.paragraph(strong("This claim waits.") + " The program has no answer set at all.");
            }
            (None, None) if claim.figure().is_some() => {
                doc.paragraph(strong("This claim waits.") + " It is checked once the encoding has an instance.");
            }
            _ => {}
        }
        doc
    }
}

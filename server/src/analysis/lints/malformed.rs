//! `syntax-error`, `bad-annotation` and `limit`: what the syntax layer could not read.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Entry, Program};
use crate::syntax::{AnnotationKind, Place, StatementKind, StmtId};

pub fn check(_: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    if let StatementKind::Broken(error) = &entry.statement.kind {
        let code = if error.is_limit { Code::Limit } else { Code::SyntaxError };
        found.push(error.corrections.iter().fold(
            Finding::new(code, Place::new(id, error.span), &error.message),
            |finding, correction| {
                finding.with_edit(
                    &correction.title,
                    correction.edits.iter().map(|(span, text)| Edit::new(id, *span, text)).collect(),
                )
            },
        ));
    }
    for annotation in &entry.statement.annotations {
        if let AnnotationKind::Malformed(message) = &annotation.kind {
            found.push(Finding::new(Code::BadAnnotation, Place::new(id, annotation.span), message));
        }
    }
    for (name, loc) in entry.statement.allowed_codes() {
        let finding = |message: String| Finding::new(Code::BadAnnotation, Place::new(id, loc.0), message);
        let nearest = || Code::NAMES.iter().find(|known| strsim::damerau_levenshtein(known, name) <= 3);
        found.extend(match Code::parse(name) {
            Some(code) if code.is_refusal() => {
                Some(finding(format!("`{name}` cannot be allowed: clingo refuses such a program.")))
            }
            Some(_) => None,
            None => Some(match nearest() {
                Some(known) => finding(format!("There is no code `{name}`. Did you mean `{known}`?"))
                    .with_edit(format!("Write `{known}`"), vec![Edit::new(id, loc.0, *known)]),
                None => finding(format!("There is no code `{name}`. Write it like `%@ allow rule-conflict`.")),
            }),
        });
    }
}

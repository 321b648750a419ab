//! `idle-declaration`: a `#defined` or `%@ input` whose arity no rule has, while rules read another.

use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::fixing::rewrite_arity;
use crate::program::Program;
use crate::syntax::{Place, Pred};

/// Whether the predicate is declared, and mentioned nowhere else.
pub fn is_idle(program: &Program, pred: Pred) -> bool {
    let is_unused =
        |pred: Pred| program.mentions(pred).users.is_empty() && program.mentions(pred).definers().next().is_none();
    !program.mentions(pred).declarations.is_empty() && is_unused(pred) && is_unused(pred.opposite())
}

pub fn check(program: &Program, found: &mut Vec<Finding>) {
    for id in program.directives() {
        let statement = &program.entry(id).statement;
        for signature in statement.declarations().filter(|signature| is_idle(program, signature.pred)) {
            let is_meant = |other: &Pred| {
                let mentions = program.mentions(*other);
                !mentions.users.is_empty() && !mentions.is_declared() && mentions.rules.is_empty()
            };
            let Some(meant) = program.family(signature.pred.name).filter(is_meant).min() else { continue };
            let (pred, user) = (signature.pred, program.mentions(meant).users[0]);
            let message = format!("No rule has `{pred}`, so this declares nothing. The rules read `{meant}`.");
            let mut finding = Finding::new(Code::IdleDeclaration, Place::new(id, signature.name_loc.0), message);
            finding.related.push((program.place(user), format!("reads `{meant}`")));
            let edit = rewrite_arity(id, statement, signature.name_loc.0, meant.arity);
            found.push(finding.with_edit(format!("Write `{meant}`"), edit.into_iter().collect()));
        }
    }
}

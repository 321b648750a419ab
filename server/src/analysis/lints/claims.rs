//! `bad-annotation`: a claim that reads well and cannot be checked.
use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::examples::objection;
use crate::program::{Kind, Program};
use crate::syntax::Place;

pub fn check(program: &Program, found: &mut Vec<Finding>) {
    for (id, _, claim) in program.claims().filter(|(.., claim)| claim.figure().is_none()) {
        let Some(why) = objection(program, &claim.body) else { continue };
        // The claims of an instance wait for its encoding.
        if program.entries().any(|(_, entry)| matches!(entry.kind, Kind::Rule | Kind::Constraint)) {
            let message = format!("This claim cannot be checked. {why}");
            found.push(Finding::new(Code::BadAnnotation, Place::new(id, claim.loc.0), message));
        }
    }
}

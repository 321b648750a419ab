//! Goals, and a goal that lacks `query(t)`, and so is demanded of the first step.

use crate::analysis::finding::{Finding, Fix, FixKind};
use crate::analysis::search::fixing::extend_body;
use crate::program::{Kind, Program, query};
use crate::syntax::{Literal, Term};

/// Whether the program has goals, and the analysis can see through all that they depend on.
pub fn is_in_sight(program: &Program) -> bool {
    let goals = program.goals();
    !goals.is_empty() && goals.iter().all(|id| !program.depends_on(program.entry(*id)).opaque)
}

/// The literal that makes a goal of the finding's constraint, if that is in `check` and fails at step 0 as it stands.
fn missing_query(program: &Program, finding: &Finding) -> Option<Literal> {
    let (entry, failure) = (program.get(finding.place.stmt)?, finding.failures().first()?);
    let part = entry.part.as_deref().filter(|part| part.name == "check" && entry.kind == Kind::Constraint)?;
    let [parameter] = part.parameters[..] else { return None };
    let is_at_once = failure.step == Some(0) && failure.witness.is_empty();
    is_at_once.then(|| query().atom(vec![Term::function(parameter, Vec::new())]).into())
}

/// Adds to such findings, in a program that has no other goal.
pub fn point_out(program: &Program, found: &mut [Finding]) {
    if !program.has_a_loop() || !program.goals().is_empty() {
        return;
    }
    for finding in found {
        let Some(literal) = missing_query(program, finding) else { continue };
        finding.message += &format!(" If it is the goal, it needs `{literal}`, which holds only at the last step.");
        let edit = extend_body(program, finding.place.stmt, std::slice::from_ref(&literal));
        finding
            .fixes
            .extend(edit.map(|edit| Fix::new(format!("Make it the goal: add `{literal}`"), FixKind::Edit, vec![edit])));
    }
}

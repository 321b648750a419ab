//! Which statements and predicates can conflict, and which of those an edit reaches.

use super::verdicts::may_clash;
use crate::analysis::search::Subject;
use crate::program::{Impact, Kind, Program};
use crate::syntax::{Pred, in_parallel};

/// The rules and facts of a predicate and of its opposite, if the program has both.
fn of_pred(program: &Program, pred: Pred, subjects: &mut Vec<Subject>) {
    if program.has(pred.opposite()) {
        let rules = [pred, pred.opposite()].into_iter().flat_map(|pred| &program.mentions(pred).rules);
        subjects.extend(rules.map(|id| Subject::Statement(*id)));
        subjects.push(Subject::Predicate(pred.unsigned()));
    }
}

pub fn all(program: &Program) -> Vec<Subject> {
    let preds: Vec<Pred> = program.preds().collect();
    let mut subjects = in_parallel(&preds, |_, pred, subjects| of_pred(program, *pred, subjects));
    subjects.extend(program.constraints().map(Subject::Statement));
    subjects
}

pub fn touched(program: &Program, impact: &Impact) -> Vec<Subject> {
    let removed = impact.removed.iter().map(|(id, _)| id);
    let mut subjects: Vec<Subject> =
        impact.constraints.iter().chain(removed).map(|id| Subject::Statement(*id)).collect();
    // With the last mention of a predicate, the checks of its opposite go too.
    for pred in impact.gone(program) {
        subjects.extend(program.mentions(pred.opposite()).rules.iter().map(|id| Subject::Statement(*id)));
        subjects.push(Subject::Predicate(pred.unsigned()));
    }
    for pred in &impact.preds {
        of_pred(program, *pred, &mut subjects);
    }
    subjects
}

pub fn exists(program: &Program, subject: Subject) -> bool {
    let has_facts = |pred: Pred| !program.mentions(pred).facts.is_empty() || !program.mentions(pred).given.is_empty();
    match subject {
        Subject::Statement(id) => match program.get(id) {
            Some(entry) if entry.kind == Kind::Constraint => entry.unsafe_variables.is_empty(),
            Some(entry) => {
                let is_a_rule = |head: &Pred| program.mentions(*head).rules.binary_search(&id).is_ok();
                entry.heads.iter().any(is_a_rule) && may_clash(program, id)
            }
            None => false,
        },
        Subject::Predicate(pred) => has_facts(pred) && has_facts(pred.opposite()),
        Subject::Claim(..) | Subject::Program => false,
    }
}

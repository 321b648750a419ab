//! Odd loops as findings.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::analysis::finding::{Cause, Code, Failure, Finding, Scup, Verdict};
use crate::analysis::search::words::{MOST_RELATED, when};
use crate::analysis::search::{Reporter, Subject};
use crate::program::Program;
use crate::syntax::{Role, Rule, Sign, StmtId, Value};

pub fn has_not(program: &Program, rules: &[StmtId]) -> bool {
    let mut literals = rules.iter().flat_map(|id| program.entry(*id).rules()).flat_map(Rule::literals);
    literals.any(|literal| literal.sign != Sign::Plain)
}

fn odd_loop(reporter: &Reporter, failure: &Arc<Failure>, scup: &Scup) -> Finding {
    let program = reporter.program;
    let cause = match scup.path.first() {
        Some(link) => format!("`{}` holds only if it does not", link.head),
        None => "whether this rule applies depends on what it derives".into(),
    };
    let name = if has_not(program, &scup.rules) { "Odd loop" } else { "Unstable recursion" };
    let message = format!("{name}: {cause}, so there is no answer set {}", when(program, failure));
    let role = |id: &StmtId| match scup.path.iter().find(|link| link.inference.stmt == *id) {
        Some(link) => format!("derives `{}` from `{}`", link.head, link.inference.premises[link.via].literal),
        None => "is part of the loop".into(),
    };
    let related = scup.rules[1..].iter().take(MOST_RELATED).map(|id| (program.place(*id), role(id))).collect();
    Finding { related, ..reporter.confirmed(Code::OddLoop, scup.rules[0], message, vec![failure.clone()]) }
}

/// Why it may be meant, for recursion through a `#sum` that fails only for an input with a weight below zero.
fn negative_weight(program: &Program, failure: &Failure, scup: &Scup) -> Option<&'static str> {
    let is_weighed = |id: &StmtId| program.entry(*id).uses.iter().any(|(_, role)| *role == Role::Weighed);
    let mut numbers = failure.witness.iter().flat_map(|fact| &fact.args).filter_map(Value::as_number);
    (scup.path.is_empty() && scup.rules.iter().any(is_weighed) && numbers.any(i32::is_negative))
        .then_some("That needs a negative weight. If the data has none, add a test such as `W >= 0` to the sum.")
}

/// Why it may be meant, for `f :- ..., not f.`, which is how older programs write a constraint. On a guess, it rules out guesses as a constraint does.
fn old_constraint(program: &Program, failure: &Failure, scup: &Scup) -> Option<&'static str> {
    let entry = program.entry(scup.rules[0]);
    let [head] = entry.heads[..] else { return None };
    let mentions = program.mentions(head);
    let serves_nothing_else = head.arity == 0 && mentions.users.iter().all(|user| mentions.rules.contains(user));
    let reads_a_guess = entry.uses.iter().any(|(pred, _)| *pred != head && pred.arity > 0 && program.is_guessed(*pred));
    (serves_nothing_else && reads_a_guess && !failure.witness.is_empty())
        .then_some("The rule works like a constraint, so this may be on purpose.")
}

pub fn findings(reporter: &Reporter, verdicts: &[(Subject, &Verdict)]) -> Vec<Finding> {
    let mut found = Vec::new();
    // Components that share a guess can each come upon the other's loop.
    let mut reported = BTreeSet::new();
    for (_, verdict) in verdicts {
        if let Verdict::Doubt(doubt, rules) = verdict
            && let Some(first) = rules.first()
        {
            let risk = match has_not(reporter.program, rules) {
                true => "This rule depends on its own head through `not` (an odd loop), which may leave no answer set.",
                false => {
                    "This rule depends on its own head through an aggregate or a condition, which may leave no answer set."
                }
            };
            let finding = reporter.possible(Code::OddLoop, *first, risk, doubt);
            found.push(reporter.involving(finding, rules, "is part of the loop"));
        }
        for failure in verdict.failures() {
            if let Cause::Loop(scup) = &failure.cause
                && reported.insert(scup.rules[0])
            {
                let reason = reporter
                    .needs_data(scup.rules[0], failure)
                    .or_else(|| negative_weight(reporter.program, failure, scup))
                    .or_else(|| old_constraint(reporter.program, failure, scup));
                found.push(reporter.unless_meant(odd_loop(reporter, failure, scup), reason));
            }
        }
    }
    found
}

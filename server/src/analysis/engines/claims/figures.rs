//! `%@ answers` and `%@ optimum`: what a run of the program comes to.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::analysis::finding::{Cause, Doubt, Failure, Refutation, Tally, Verdict};
use crate::analysis::search::Context;
use crate::analysis::search::examples::shown;
use crate::analysis::search::words::{for_the_instance, grouped, plural};
use crate::program::{Kind, Program};
use crate::syntax::{Figure, joined};

/// A count that is too low is followed this much further, to say what it should be.
const COUNTED_BEYOND: usize = 2_000;

/// An encoding waits for its instance, and an instance for its encoding.
pub fn can_be_checked(program: &Program) -> bool {
    let has_rules = program.entries().any(|(_, entry)| matches!(entry.kind, Kind::Rule | Kind::Constraint));
    has_rules && program.runs_as_it_stands()
}

/// Whether the author claims that there is no answer set, so that having none is no error.
pub fn expects_no_answer(program: &Program) -> bool {
    program.claims().any(|(.., claim)| claim.figure() == Some(&Figure::Answers(0))) && can_be_checked(program)
}

pub fn settle(context: &mut Context, figure: &Figure) -> Verdict {
    let program = context.program;
    if let Some((opaque, why)) = program.first_opaque() {
        return Verdict::Doubt(Doubt::Opaque(opaque, why), Vec::new());
    }
    if context.defers_a_pass() {
        return Verdict::WAITING;
    }
    // A loop's answer sets are those of the step at which it ends.
    if program.has_a_loop() && !program.horizon().asks {
        return Verdict::Doubt(Doubt::Steps(program.horizon().last), Vec::new());
    }
    let is_a_directive = |entry: &crate::program::Entry| entry.is_objective() || entry.statement.is_show();
    let directives: Vec<u64> =
        program.select(is_a_directive).into_iter().map(|id| program.entry(id).fingerprint()).collect();
    context.ask(("figure", figure, directives), &program.whole_slice(), &[], |program, solver| {
        let tally = Tally::of(solver, &shown::query(program), figure, COUNTED_BEYOND)?;
        Ok(match tally.against(figure) {
            Ordering::Equal => Verdict::HOLDS,
            // That there is no answer set at all is reported where it belongs.
            _ if tally.count == 0 && !expects_no_answer(program) => Verdict::Prunes,
            _ => {
                let cause = Cause::Claim(Refutation::Figure(figure.clone(), tally));
                Verdict::Fails(vec![Arc::new(Failure::of(cause, Vec::new()))])
            }
        })
    })
}

/// "there are 40 answer sets for the instance a.lp".
pub fn truth(program: &Program, figure: &Figure, Tally { count, is_exact, first }: &Tally) -> String {
    let cost = first.as_ref().map_or(&[][..], |first| &first.cost);
    let kind = if cost.is_empty() { "answer set" } else { "optimal answer set" };
    let fact = match figure {
        _ if *count == 0 => "there is no answer set".to_owned(),
        Figure::Answers(_) => {
            let (verb, bound) = (plural(*count, "is", "are"), if *is_exact { "" } else { "at least " });
            format!("there {verb} {bound}{} {kind}{}", grouped(*count as u64), plural(*count, "", "s"))
        }
        Figure::Optimum(_) if cost.is_empty() => "nothing is optimised".to_owned(),
        Figure::Optimum(_) => format!("the least cost is {}", joined(cost, ", ")),
    };
    fact + &for_the_instance(program)
}

/// The figure that would be true, if that is known.
pub fn corrected(figure: &Figure, tally: &Tally) -> Option<Figure> {
    match figure {
        Figure::Answers(_) => tally.is_exact.then_some(Figure::Answers(tally.count)),
        Figure::Optimum(_) => {
            Some(&tally.first.as_ref()?.cost).filter(|cost| !cost.is_empty()).cloned().map(Figure::Optimum)
        }
    }
}

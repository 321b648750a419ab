//! Rules that clingo would not finish grounding. They are found without grounding them, and no slice that has one is
//! sent to the solver.

mod abstraction;
mod change;
mod pump;
mod recursion;
mod totals;

use std::hash::Hash;
use std::sync::Arc;

pub use change::Change;
pub use recursion::{Link, Recursion};
pub use totals::assigned_sums;

use super::Context;
use crate::analysis::finding::{Doubt, Verdict};
use crate::program::{Opaque, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::{Pred, StmtId};

/// [`Endless`] if the recursion runs for ever: on the program's facts, or on some small input.
pub fn of_recursion(context: &mut Context, recursion: &Recursion) -> Verdict {
    let slice = context.program.admissible_slice([], &recursion.preds);
    context.ask_unguarded(("endless", recursion.preds[0]), &slice, &[], |program, solver| {
        let endless = abstraction::confirm(program, solver, &slice, recursion)?;
        Ok(endless.map(Arc::new).map_or(Verdict::HOLDS, Verdict::Endless))
    })
}

/// Whether the statement assigns a sum over a guess whose weights are all known.
pub fn has_totals(program: &Program, id: StmtId) -> bool {
    // A slice may have the rule of a question, which the program has not.
    let Some(entry) = program.get(id) else { return false };
    entry.statement.text.contains("#sum")
        && entry.rules().iter().any(|rule| assigned_sums(program, rule).next().is_some())
        && !program.depends_on(entry).open
}

/// [`ManyTotals`] if the statement has very many.
pub fn of_sum(context: &mut Context, id: StmtId) -> Verdict {
    let slice = context.program.slice([id]);
    context.ask_unguarded(("totals", id), &slice, &[], |program, solver| {
        let totals = totals::count(program, solver, &slice, id)?;
        Ok(totals.map_or(Verdict::HOLDS, Verdict::ManyTotals))
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Suspect {
    Component(Pred),
    Sum(StmtId),
}

/// The lowest statement of the slice that is known to be too much to ground.
pub fn first(context: &mut Context, slice: &Slice) -> Option<(StmtId, Opaque)> {
    let program = context.program;
    let recursive = slice
        .preds
        .iter()
        .map(|pred| (pred, program.traits(*pred)))
        .filter(|(pred, traits)| traits.loops.recursive && traits.component == **pred);
    let mut suspects: Vec<(u32, Suspect)> =
        recursive.map(|(pred, traits)| (traits.depends_on.weight, Suspect::Component(*pred))).collect();
    let sums = slice.members.iter().filter(|member| !member.entry.uses.is_empty() && has_totals(program, member.id));
    suspects.extend(sums.map(|member| (program.depends_on(&member.entry).weight, Suspect::Sum(member.id))));
    // To judge one, all that is below it is grounded.
    suspects.sort_unstable();
    suspects.into_iter().find_map(|(_, suspect)| match suspect {
        Suspect::Component(pred) => match of_recursion(context, &Recursion::of(program, pred)?) {
            Verdict::Endless(endless) => Some((endless.rule, Opaque::Endless)),
            _ => None,
        },
        Suspect::Sum(id) => match of_sum(context, id) {
            Verdict::ManyTotals(totals) if totals.is_too_much() => Some((id, Opaque::ManyTotals)),
            _ => None,
        },
    })
}

impl Context<'_> {
    /// The verdict on a question about a slice: from the cache, or else from `work`. A slice with a
    /// blow-up is not sent to the solver.
    pub fn ask(
        &mut self,
        question: impl Hash,
        slice: &Slice,
        others: &[StmtId],
        work: impl FnOnce(&Program, &mut Solver) -> Result<Verdict, Stop>,
    ) -> Verdict {
        let blowup = if slice.opaque.is_none() { first(self, slice) } else { None };
        match blowup {
            Some((id, why)) => Verdict::Doubt(Doubt::Opaque(id, why), others.to_vec()),
            None => self.ask_unguarded(question, slice, others, work),
        }
    }
}

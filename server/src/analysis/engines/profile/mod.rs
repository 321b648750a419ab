//! How many ground rules each rule becomes, counted by clingo, and which rule it is busy with when a limit comes.
//!
//! It builds on `whole`, for what there is to ground and for whether that has met a limit.

mod advice;
mod batches;
mod measure;
mod tally;

use std::sync::Arc;

pub use advice::advice;
pub use measure::measure;

use super::whole;
use crate::analysis::finding::{Code, Cost, Doubt, Finding, Profile, Verdict};
use crate::analysis::search::words::{grouped, listed};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Kind, Member, Program, Slice};
use crate::solver::Stop;

/// A program with more rules than this is a rule base, whose rules are small, and an editor does not profile it.
const MOST_RULES_HINTED: usize = 2_000;

/// Its subject is a program that needs no input.
pub struct Sizes;

/// What `whole` grounds, with the objectives and what is shown.
pub fn slice(program: &Program) -> Slice {
    let mut slice = program.whole_slice();
    let directives =
        program.entries().filter(|(_, entry)| entry.kind == Kind::Other && !entry.is_edge() && !entry.uses.is_empty());
    let seen = directives.filter(|(_, entry)| !program.depends_on(entry).opaque);
    slice.members.extend(seen.map(|(id, entry)| Member { id, entry: entry.clone(), assumed: false }));
    slice.members.retain(|member| !member.assumed);
    slice.members.sort_by_cached_key(|member| program.order(member.id));
    slice
}

impl Cost {
    /// "`X` (200 values) and `Y` (200) multiply", if several do.
    pub fn multiplication(&self) -> Option<String> {
        let factor = |(position, (name, count)): (usize, &(_, u64))| {
            format!("`{name}` ({}{})", grouped(*count), if position == 0 { " values" } else { "" })
        };
        let factors: Vec<String> = self.variables.iter().enumerate().map(factor).collect();
        (factors.len() > 1).then(|| format!("{} multiply.", listed(&factors)))
    }
}

fn finding(program: &Program, cost: &Cost, stop: &Stop) -> Finding {
    let size = match (cost.is_unfinished, grouped(cost.ground_rules)) {
        (true, _) if cost.ground_rules == 0 => format!("clingo was busy with this rule when {stop}."),
        (true, count) => format!("This rule is too large: clingo had made {count} ground rules of it when {stop}."),
        (false, count) => format!("The program is too large: {stop}. This rule has the most ground rules, {count}."),
    };
    let advice = advice(program, cost.stmt);
    let sentences = [size].into_iter().chain(cost.multiplication());
    let message: Vec<String> = sentences.chain(advice.iter().map(|advice| advice.text.clone())).collect();
    let finding = Finding::new(Code::LargeGrounding, program.place(cost.stmt), message.join(" "));
    advice
        .into_iter()
        .filter_map(|advice| advice.fix)
        .fold(finding, |finding, (title, edits)| finding.with_edit(title, edits))
}

impl Engine for Sizes {
    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let limit = match whole::verdict(context) {
            Some(Verdict::Doubt(Doubt::Stopped(stop @ (Stop::Grounding(_) | Stop::Memory(_))), _)) => Some(stop),
            Some(waiting @ Verdict::Doubt(Doubt::Waiting, _)) => return waiting,
            Some(_) if context.options.is_for_an_editor => None,
            _ => return Verdict::Skipped,
        };
        let slice = slice(context.program);
        let rules = slice.members.iter().filter(|member| member.entry.kind != Kind::Fact);
        if limit.is_none() && !(1..=MOST_RULES_HINTED).contains(&rules.count()) {
            return Verdict::Skipped;
        }
        context.ask(("profile", limit.is_some()), &slice, &[], |program, solver| {
            let Profile { mut costs, stop } = measure(program, solver, &slice)?;
            costs.retain(Cost::is_expensive);
            Ok(Verdict::Profiled(Arc::new(Profile { costs, stop: limit.or(stop) })))
        })
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Verdict::Profiled(profile) = verdict else { return Vec::new() };
        let largest = profile.costs.first().zip(profile.stop.as_ref());
        Vec::from_iter(largest.map(|(cost, stop)| finding(reporter.program, cost, stop)))
    }
}

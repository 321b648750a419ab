//! The smallest changes after which the whole program has an answer set: to its [`facts`], or to one of its [`numbers`].

mod change;
mod facts;
mod numbers;

use crate::analysis::finding::{Core, Fix, Root, RootKind};
use crate::analysis::search::fixing::as_a_step;
use crate::analysis::search::plan_step;
use crate::program::Program;
use crate::solver::{Solver, Stop, or_nothing};
use crate::syntax::Pred;
use change::{Loss, Repair, Wording, changed};
use rustc_hash::FxHashSet;

/// The share of the time limit in which a plan is sought after each repair.
const SHARE_FOR_A_PLAN: f64 = 0.1;
/// The share of the time that is left which one kind of repair gets.
const SHARE_FOR_A_KIND: f64 = 0.5;

impl Repair {
    /// The step at which the loop ends with a plan afterwards, if that is found in good time.
    fn plan(&self, program: &Program, solver: &mut Solver) -> Result<Option<u32>, Stop> {
        let Some(slice) = changed(program, &self.edits, self.constant).as_ref().map(Program::whole_slice) else {
            return Ok(None);
        };
        solver.with_share(SHARE_FOR_A_PLAN, |solver| plan_step(solver, &slice, |schedule| schedule.plan_bound))
    }

    fn into_fix(self, outcome: &str) -> Fix {
        let title = match &self.wording {
            Wording::Deed(deed) => format!("{deed}, and there is {outcome}"),
            Wording::Value(value) => format!("There is {outcome} with {value}"),
        };
        Fix { is_further: self.is_sweeping, ..Fix::new(title, self.kind, self.edits) }
    }
}

/// In a loop, a repair only lets the failing step pass. Those after which there is a plan too come first.
fn with_plans(program: &Program, solver: &mut Solver, repairs: Vec<Repair>) -> Result<Vec<Fix>, Stop> {
    let (mut whole, mut partial) = (Vec::new(), Vec::new());
    for repair in repairs {
        match repair.plan(program, solver)? {
            Some(step) => whole.push(repair.into_fix(&format!("a plan at step {step}"))),
            None => {
                let fix = repair.into_fix(&format!("a way through step {}", program.horizon().last));
                partial.push(Fix { title: as_a_step(&format!("{}; no plan was found", fix.title)), ..fix });
            }
        }
    }
    Ok([whole, partial].concat())
}

/// A fault in the data is likely if it is no more than this many facts, each among so many of its kind: the rules work
/// for all the others. Facts that stand among the rules were written with them, and there it takes more.
const MOST_WRONG_FACTS: usize = 2;
const MANY_IN_AN_INSTANCE: usize = 5;
const MANY_IN_AN_ENCODING: usize = 10;

/// Whether it takes only a fact or two of a large table, or one that is missing for one thing, to end the failure.
pub fn is_a_slip_in_the_data(program: &Program, solver: &mut Solver, core: &Core) -> Result<bool, Stop> {
    let is_large = |pred: Pred| {
        let many = if program.mentions(pred).given.is_empty() { MANY_IN_AN_ENCODING } else { MANY_IN_AN_INSTANCE };
        facts::count(program, pred) >= many
    };
    let has_other_facts = |root: &Root| root.kind == RootKind::NoFact && facts::count(program, root.atom.pred()) > 0;
    let lacks_one = core.root.as_deref().is_some_and(has_other_facts);
    let mut tables =
        core.facts.iter().map(|(fact, _)| fact.pred()).chain(core.telling_gaps().map(|gap| gap.pattern.pred()));
    if !lacks_one && !tables.any(is_large) || core.alike.len() >= MOST_WRONG_FACTS {
        return Ok(false);
    }
    let slice = program.whole_slice();
    let is_small = |repair: &Repair| {
        repair.size <= MOST_WRONG_FACTS && (lacks_one || repair.preds.iter().all(|pred| is_large(*pred)))
    };
    let losses = Loss::Slight..=if program.has_instance() { Loss::Limit } else { Loss::Slight };
    Ok(facts::drops(program, solver, &slice, core, losses)?.iter().any(is_small)
        || facts::additions(program, solver, &slice, core)?.iter().any(is_small))
}

pub fn find(program: &Program, solver: &mut Solver, core: &Core, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let slice = program.whole_slice();
    if slice.opaque.is_some() || !program.runs_as_it_stands() {
        return Ok(());
    }
    // A kind of repair that runs into a limit is left out, and the others are still tried.
    let mut attempt = |search: &dyn Fn(&mut Solver) -> Result<Vec<Repair>, Stop>| {
        or_nothing(solver.with_share(SHARE_FOR_A_KIND, search))
    };
    let mut repairs = Vec::new();
    for loss in [Loss::Slight, Loss::Limit, Loss::Declaration] {
        // If nothing slighter helps, it may be another fault that takes this loss.
        let least = if repairs.is_empty() { Loss::Slight } else { loss };
        repairs.extend(attempt(&|solver| facts::drops(program, solver, &slice, core, least..=loss))?);
    }
    for number in numbers::bearing_on(program, &slice, core) {
        repairs.extend(attempt(&|solver| Ok(Vec::from_iter(number.nearest(program, solver)?)))?);
    }
    repairs.extend(attempt(&|solver| facts::additions(program, solver, &slice, core))?);
    repairs.sort_by_key(|repair| (repair.is_sweeping, repair.loss, repair.size));
    let mut seen = FxHashSet::default();
    repairs.retain(|repair| seen.insert(repair.edits.clone()));
    if program.goals().is_empty() {
        fixes.extend(repairs.into_iter().map(|repair| repair.into_fix("an answer set")));
    } else {
        fixes.extend(with_plans(program, solver, repairs)?);
    }
    Ok(())
}

//! Steps through a space of inputs to the most believable witness, and confirms it.

use super::{INPUT, Space, Stepper, as_written, restored};
use crate::program::Slice;
use crate::solver::{Best, Model, Query, Solver, Stop};
use crate::syntax::GroundAtom;

/// An input that does what was asked.
pub struct Found {
    /// Sorted.
    pub facts: Vec<GroundAtom>,
    /// The other shown atoms.
    pub marks: Model,
    /// No smaller or more believable one exists in its step.
    pub proven: bool,
}

impl From<Best> for Found {
    fn from(best: Best) -> Self {
        let (mut facts, mut marks) = (Vec::new(), Vec::new());
        for atom in best.atoms {
            match restored(&atom) {
                Some((INPUT, fact)) => facts.push(fact),
                _ => marks.push(atom),
            }
        }
        facts.sort();
        marks.sort();
        Self { facts, marks, proven: best.proven }
    }
}

impl Found {
    /// The marks of this name.
    pub fn marked<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a GroundAtom> {
        self.marks.iter().filter(move |mark| mark.name == name)
    }
}

/// What one step of a search gives.
pub enum Attempt {
    Found(Found),
    Nothing,
    /// The step was given up before it was searched through.
    Unfinished,
}

pub enum Outcome<T = Found> {
    Found(T),
    /// No input at all does it.
    Excluded,
    /// None with up to this many new individuals does.
    NotWithin(usize),
}

/// The mark of a witness that derives some other contradiction as well.
pub const SHADOWED: &str = "_shadowed";

/// The mark of one on which something fails that the question does not rest on.
pub const ELSEWHERE: &str = "_elsewhere";

/// What makes a witness hard to believe, the worst first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flaws {
    is_shadowed: bool,
    has_two_values: bool,
    other_failures: usize,
    refers_to_itself: bool,
    /// Two facts differ in one argument alone, as those of two submitters of one request do.
    has_near_twins: bool,
}

fn are_near_twins(first: &GroundAtom, second: &GroundAtom) -> bool {
    let differences = first.args.iter().zip(&second.args).filter(|(own, other)| own != other);
    first.pred() == second.pred() && first.args.len() > 1 && differences.count() == 1
}

impl Found {
    pub fn flaws(&self, space: &Space) -> Flaws {
        Flaws {
            is_shadowed: self.marked(SHADOWED).next().is_some(),
            has_two_values: space.two_values(&self.facts).is_some(),
            other_failures: self.marked(ELSEWHERE).count(),
            refers_to_itself: space.refers_to_itself(&self.facts),
            has_near_twins: self.facts.windows(2).any(|pair| are_near_twins(&pair[0], &pair[1])),
        }
    }
}

/// The first input that `attempt` finds, however odd. It is `Nothing` only if no limit has cut a step short.
pub fn any_input(
    solver: &mut Solver,
    space: &Space,
    mut attempt: impl FnMut(&mut Solver, &Query) -> Result<Attempt, Stop>,
) -> Result<Attempt, Stop> {
    solver.in_one_search(|solver| {
        for level in space.levels() {
            match attempt(solver, &level.query) {
                Ok(Attempt::Nothing) => {}
                Err(stop) if stop.is_a_limit() => return Ok(Attempt::Unfinished),
                other => return other,
            }
        }
        Ok(Attempt::Nothing)
    })
}

/// One step that is a single query.
pub fn optimum(solver: &mut Solver, inputs: &Query, question: &Query) -> Result<Attempt, Stop> {
    Ok(solver.best(inputs.clone().append(question))?.map_or(Attempt::Nothing, |best| Attempt::Found(best.into())))
}

/// Tries ever larger steps until `attempt` finds an input, and goes on a little if that input is hard to believe.
pub fn deepen(
    solver: &mut Solver,
    space: &Space,
    attempt: impl FnMut(&mut Solver, &Query) -> Result<Attempt, Stop>,
) -> Result<Outcome, Stop> {
    solver.in_one_search(|solver| try_levels(solver, space, attempt))
}

fn try_levels(
    solver: &mut Solver,
    space: &Space,
    mut attempt: impl FnMut(&mut Solver, &Query) -> Result<Attempt, Stop>,
) -> Result<Outcome, Stop> {
    let flaws = |found: &Found| found.flaws(space);
    let (mut best, mut searched, mut patience) = (None::<Found>, 0, 2);
    for level in space.levels() {
        // Later steps are a bonus, and leave time for explaining what is found.
        let result = solver.with_share(if searched == 0 { 0.7 } else { 0.25 }, |solver| attempt(solver, &level.query));
        match result {
            Ok(Attempt::Found(found)) => best = best.filter(|best| flaws(best) <= flaws(&found)).or(Some(found)),
            Ok(Attempt::Nothing) if level.exhaustive && best.is_none() => return Ok(Outcome::Excluded),
            Ok(Attempt::Nothing) => {}
            Ok(Attempt::Unfinished) => break,
            Err(stop) if stop.is_a_limit() && searched > 0 => break,
            Err(stop) => return Err(stop),
        }
        searched = level.individuals;
        let Some(left) = best.as_ref().map(flaws).filter(|left| !left.is_shadowed) else { continue };
        let may_be_plainer = (left.other_failures > 0 || left.refers_to_itself) && searched < space.plain_reach();
        if !may_be_plainer && (!left.has_two_values || patience == 0) {
            break;
        }
        patience -= usize::from(patience > 0);
    }
    let Some(mut found) = best else { return Ok(Outcome::NotWithin(searched)) };
    if !found.proven {
        match attempt(solver, &space.subsets(&found.facts))? {
            Attempt::Found(smaller) if smaller.proven => found = smaller,
            _ => return Ok(Outcome::NotWithin(searched.saturating_sub(1))),
        }
    }
    Ok(Outcome::Found(found))
}

/// That clingo finds no answer set.
#[derive(Clone, Copy)]
pub struct Confirmed {
    /// In a loop, the first step at which it finds none.
    pub step: Option<u32>,
}

/// Whether clingo finds no answer set for the slice as it is written, with the facts and without its assumptions.
/// By the splitting theorem the whole program then has none. Every confirmed finding has passed this check.
pub fn confirm(solver: &mut Solver, slice: &Slice, facts: &[GroundAtom]) -> Result<Option<Confirmed>, Stop> {
    let Some((schedule, horizon)) = &slice.steps else {
        return Ok(solver
            .first(&as_written(slice.members.iter(), facts))?
            .is_none()
            .then_some(Confirmed { step: None }));
    };
    let stepper = Stepper::of_slice(solver, schedule, slice, facts)?;
    Ok(stepper.failing_step(*horizon)?.map(|step| Confirmed { step: schedule.is_a_loop().then_some(step) }))
}

//! What keeps a goal out of every answer set, or in.

use super::Goal;
use crate::analysis::engines::cores;
use crate::analysis::finding::{Core, Derivation, Label, Obstacle};
use crate::analysis::search::examples::GuessSearch;
use crate::analysis::search::reasons::{Explainer, World};
use crate::analysis::search::{Encoder, FIRST};
use crate::program::Program;
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Rule, Sign, Terms};

/// The first missing step, if no guess can derive the goal even where nothing is forbidden.
fn missing_step(solver: &mut Solver, goal: &Goal, witness: &[GroundAtom]) -> Result<Option<Obstacle>, Stop> {
    let (program, slice) = (&goal.program, goal.slice());
    let encoder = Encoder::new(program, &slice, FIRST);
    let world = match program.traits(goal.atom.pred()).depends_on.guess {
        true => Some(World::of_all_guesses(solver, &encoder, witness)?),
        false => World::new(solver, &encoder, witness, &Query::new())?,
    };
    let Some(world) = world.filter(|world| world.label_of(&goal.atom.clone().into()) == Label::False) else {
        return Ok(None);
    };
    let mut explainer = Explainer::new(&world).along_the_nearest();
    let root = explainer.atom(&goal.atom);
    Ok(Some(Obstacle::Missing(explainer.finish(), root)))
}

/// The program with constraints that ask for the goal. Plain literals get one each, so that a core shows what is near them.
fn demanding(goal: &Goal) -> Option<Program> {
    let is_plain =
        |literal: &Literal| literal.atom().is_some() && literal.sign != Sign::NotNot && literal.variables().is_empty();
    let denials: Vec<Literal> = match goal.rules() {
        [rule] if rule.body.iter().all(is_plain) => {
            let opposite = |literal: &Literal| Literal {
                sign: if literal.sign == Sign::Not { Sign::Plain } else { Sign::Not },
                ..literal.clone()
            };
            rule.body.iter().map(opposite).collect()
        }
        _ => vec![Literal::not(goal.atom.clone())],
    };
    let mut program = goal.program.clone();
    for denial in denials {
        (program, _) = program.asking(&Rule::constraint(vec![denial]))?;
    }
    Some(program)
}

/// Takes out all that speaks of the goal's own rules. `None` if they have no part in it.
fn without_the_question(mut core: Core, goal: &Goal) -> Option<Core> {
    core.culprits.iter().find(|culprit| culprit.stmt.is_question())?;
    core.culprits.retain(|culprit| !culprit.stmt.is_question());
    core.unreachable.retain(|(atom, _)| atom.name != goal.atom.name);
    // The goal can be derived, so the facts that lead to it are no shortage.
    core.gaps.retain(|gap| !gap.demand.is_question());
    for gap in &mut core.gaps {
        gap.path.retain(|(_, id)| !id.is_question());
    }
    Some(core)
}

fn core(solver: &mut Solver, asking: &Program, goal: &Goal, witness: &[GroundAtom]) -> Result<Option<Core>, Stop> {
    Ok(cores::of_program(asking, solver, witness)?.into_iter().find_map(|core| without_the_question(core, goal)))
}

fn guesses_on_the_way(solver: &mut Solver, goal: &Goal, witness: &[GroundAtom]) -> Result<Vec<Atom>, Stop> {
    let slice = goal.slice();
    let encoder = Encoder::new(&goal.program, &slice, FIRST);
    let Derivation { premises, reasons } =
        GuessSearch::new(&encoder, goal.rule).derivation(solver, witness)?.unwrap_or_default();
    let guessed = || reasons.nodes().filter(|(_, node)| node.inference().is_some_and(|inference| inference.guessed));
    // The goal's own atoms are no news.
    let has_news = guessed().any(|(id, _)| premises.iter().all(|premise| !premise.nodes.contains(&id)));
    let mut atoms: Vec<Atom> = guessed().filter(|_| has_news).map(|(_, node)| node.atom.clone()).collect();
    atoms.reverse();
    Ok(atoms)
}

fn explained(solver: &mut Solver, goal: &Goal, witness: &[GroundAtom]) -> Result<Option<Obstacle>, Stop> {
    if let Some(missing) = missing_step(solver, goal, witness)? {
        return Ok(Some(missing));
    }
    let Some(program) = demanding(goal) else { return Ok(None) };
    let Some(core) = core(solver, &program, goal, witness)? else { return Ok(None) };
    Ok(Some(Obstacle::Core(Box::new(core), guesses_on_the_way(solver, goal, witness).unwrap_or_default())))
}

/// For a goal that is known to hold in every answer set: the core that rules out each guess without it, if there is one.
pub(super) fn find_necessity(solver: &mut Solver, goal: &Goal, witness: &[GroundAtom]) -> Option<Core> {
    let (program, _) = goal.program.asking(&Rule::constraint(vec![goal.atom.clone().into()]))?;
    core(solver, &program, goal, witness).ok()?.filter(|core| core.demands().next().is_some())
}

/// For a goal that is known to hold in no answer set.
pub fn find_obstacle(solver: &mut Solver, goal: &Goal, witness: &[GroundAtom]) -> Result<Obstacle, Stop> {
    match explained(solver, goal, witness) {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        Err(stop) => Ok(Obstacle::Unexplained(Some(stop))),
        Ok(found) => Ok(found.unwrap_or(Obstacle::Unexplained(None))),
    }
}

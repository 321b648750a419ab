//! An answer set with the goal, and the goal's derivation in it; and an answer set without.

use super::Goal;
use crate::analysis::engines::answers;
use crate::analysis::finding::{Derivation, Example};
use crate::analysis::search::{Encoder, FIRST, Side, Wish};
use crate::program::Program;
use crate::solver::{AnswerSet, Query, Solver, Stop, Task};
use crate::syntax::{Atom, GroundAtom, Literal, Name, Pred, Rule};

/// The share of the time limit that goes into finding a cheaper answer set.
const SHARE_FOR_COST: f64 = 0.3;

#[derive(Clone, Copy)]
pub enum Sought<'a> {
    Any,
    /// The cheapest that is found in time.
    Best,
    /// The same, but much like this one where that costs nothing.
    Near(&'a AnswerSet),
    /// One with the same shown atoms as this one.
    Within(&'a AnswerSet),
}

fn guessed_atoms(program: &Program, answer: &AnswerSet) -> Vec<GroundAtom> {
    answer.atoms().filter_map(GroundAtom::parse).filter(|atom| program.is_guessed(atom.pred())).collect()
}

/// Demands that of the predicates, just these atoms hold. `spelt` gives an atom as the query has it.
fn pin(table: Name, preds: &[Pred], atoms: &[GroundAtom], spelt: impl Fn(&Atom) -> Atom, query: &mut Query) {
    let listed = |atom: &Atom| Atom::new(table, vec![atom.to_term()]);
    for atom in atoms.iter().filter(|atom| preds.contains(&atom.pred())) {
        query.fact(&listed(&atom.to_atom()));
    }
    for atom in preds.iter().map(|pred| pred.general_atom()) {
        query.rule(&Rule::constraint(vec![listed(&atom).into(), Literal::not(spelt(&atom))]));
        query.rule(&Rule::constraint(vec![spelt(&atom).into(), Literal::not(listed(&atom))]));
    }
}

fn last(solver: &mut Solver, query: &Query, options: &[&str]) -> (Option<AnswerSet>, Result<bool, Stop>) {
    let mut last = None;
    let end = solver.enumerate(Task::Query(query), options, &mut |answer| last = Some(answer));
    (last, end)
}

fn search(solver: &mut Solver, goal: &Goal, mut query: Query, sought: Sought) -> Result<Option<AnswerSet>, Stop> {
    let (program, mut options) = (goal.original, Vec::new());
    match sought {
        Sought::Any => options.push("--opt-mode=ignore"),
        Sought::Best => {}
        Sought::Near(answer) => {
            options.push("--heuristic=Domain");
            for atom in guessed_atoms(program, answer) {
                query.prefer(&atom.to_atom());
            }
        }
        Sought::Within(answer) => {
            let preds: Vec<Pred> =
                answers::shown(program).into_iter().filter(|pred| program.is_guessed(*pred)).collect();
            pin(program.fresh_name("_shown".into()), &preds, &guessed_atoms(program, answer), Atom::clone, &mut query);
        }
    }
    let share = if answers::is_optimised(program) && !matches!(sought, Sought::Any) { SHARE_FOR_COST } else { 1.0 };
    match solver.with_share(share, |solver| last(solver, &query, &options)) {
        (Some(mut answer), Ok(exhausted)) => Ok(Some(match sought {
            // The cheapest of its own kind need not be the cheapest of all.
            Sought::Within(given) => {
                answer.is_optimal = given.is_optimal && answer.cost == given.cost;
                answer
            }
            _ => answer.known_as_optimal(exhausted),
        })),
        (None, Ok(_)) => Ok(None),
        (Some(answer), Err(Stop::Search(_) | Stop::Grounding(_))) => Ok(Some(answer)),
        (None, Err(Stop::Search(_) | Stop::Grounding(_))) if share < 1.0 => {
            let (answer, end) = last(solver, &query, &[&options[..], &["--models=1"]].concat());
            end.map(|_| answer)
        }
        (_, Err(stop)) => Err(stop),
    }
}

/// The program with the facts and the goal's rule, but for the answer sets in which `forbidden` holds.
fn unless(goal: &Goal, witness: &[GroundAtom], forbidden: Literal) -> Query {
    let mut query = answers::query(goal.original);
    for fact in witness {
        query.fact(&fact.to_atom());
    }
    query.statement(goal.program.entry(goal.rule)).rule(&Rule::constraint(vec![forbidden]));
    query
}

pub(super) fn without(
    solver: &mut Solver,
    goal: &Goal,
    witness: &[GroundAtom],
    sought: Sought,
) -> Result<Option<AnswerSet>, Stop> {
    search(solver, goal, unless(goal, witness, goal.atom.clone().into()), sought)
}

pub fn find_example(
    solver: &mut Solver,
    goal: &Goal,
    witness: &[GroundAtom],
    sought: Sought,
) -> Result<Option<Example>, Stop> {
    let (program, slice) = (&goal.program, goal.slice());
    let guessed: Vec<Pred> = slice.preds.iter().copied().filter(|pred| program.is_guessed(*pred)).collect();
    // The derivation needs the guesses that the goal rests on, whether or not they are shown.
    let (mut query, mark) =
        (unless(goal, witness, Literal::not(goal.atom.clone())), program.fresh_name("_true".into()));
    for atom in guessed.iter().map(|pred| pred.general_atom()) {
        query.show_as(&Atom::new(mark, vec![atom.to_term()]), &[atom.into()]);
    }
    let Some(mut answer) = search(solver, goal, query, sought)? else { return Ok(None) };
    let marked = answer.extract(|atom| atom.strip_prefix(mark.as_str()).is_some_and(|rest| rest.starts_with('(')));
    let guess: Vec<GroundAtom> =
        marked.iter().filter_map(|own| GroundAtom::parse(own)?.args[0].as_atom().cloned()).collect();

    let encoder = Encoder::new(program, &slice, FIRST);
    let mut wish = Wish::new(&encoder, goal.rule);
    pin("_true".into(), &guessed, &guess, |atom| encoder.atom(atom, Side::Sure), &mut wish.demands);
    let derivation: Option<Derivation> = match wish.derivation(solver, witness) {
        Err(Stop::Cancelled) => return Err(Stop::Cancelled),
        found => found.unwrap_or_default(),
    };
    Ok(Some(Example { witness: witness.to_vec(), answer, derivation }))
}

//! An answer set with the goal, and the goal's derivation in it; and an answer set without.

use super::{Goal, GuessSearch, shown};
use crate::analysis::finding::Example;
use crate::analysis::search::{Encoder, FIRST, Side, as_written, helper};
use crate::program::Program;
use crate::solver::{AnswerSet, Query, Solver, Stop, Task, or_nothing};
use crate::syntax::{Atom, GroundAtom, Literal, Name, Pred, Rule, Term, Value};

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

/// Demands that `holds(T)` is true for just the `terms`.
fn pin(holds: Name, terms: impl Iterator<Item = Term>, query: &mut Query) {
    let listed = |term: Term| Atom::new(format!("{holds}_listed"), vec![term]);
    for term in terms {
        query.fact(&listed(term));
    }
    let (is_true, is_listed) = (Atom::new(holds, vec![Term::variable("T")]), listed(Term::variable("T")));
    query.rule(&Rule::constraint(vec![is_listed.clone().into(), Literal::not(is_true.clone())]));
    query.rule(&Rule::constraint(vec![is_true.into(), Literal::not(is_listed)]));
}

pub(super) fn pin_what_is_shown(program: &Program, answer: &AnswerSet, query: &mut Query) {
    let shows = program.fresh_name("_shows".into());
    for atom in shown::predicates(program).into_iter().map(Pred::general_atom) {
        query.rule(&Rule::new(Atom::new(shows, vec![atom.to_term()]), vec![atom.into()]));
    }
    for rule in shown::term_statements(program).into_iter().flat_map(|id| program.entry(id).rules()) {
        query.rule(&Rule::new(Atom::new(shows, Vec::from_iter(shown::term_of(rule).cloned())), rule.body.clone()));
    }
    pin(shows, answer.atoms().filter_map(Value::parse).map(|value| value.to_term()), query);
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
            for atom in answer.atoms().filter_map(GroundAtom::parse).filter(|atom| program.is_guessed(atom.pred())) {
                query.prefer(&atom.to_atom());
            }
        }
        Sought::Within(answer) => pin_what_is_shown(program, answer, &mut query),
    }
    let share = if shown::is_optimised(program) && !matches!(sought, Sought::Any) { SHARE_FOR_COST } else { 1.0 };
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
        (Some(answer), Err(stop)) if stop.is_a_timeout() => Ok(Some(answer)),
        (None, Err(stop)) if stop.is_a_timeout() && share < 1.0 => {
            let (answer, end) = last(solver, &query, &[&options[..], &["--models=1"]].concat());
            end.map(|_| answer)
        }
        (_, Err(stop)) => Err(stop),
    }
}

/// Whether the program has an answer set with the body. A search that is given up, as it soon is, finds none.
pub fn is_possible(solver: &mut Solver, program: &Program, body: Vec<Literal>) -> Result<bool, Stop> {
    let (mut query, occurs) = (as_written(program.whole_slice().members.iter(), &[]), helper("_occurs", []));
    query.rule(&Rule::new(occurs.clone(), body)).rule(&Rule::constraint(vec![Literal::not(occurs)]));
    Ok(or_nothing(solver.models(&query, 1, &["--solve-limit=1000"]))?.len() == 1)
}

impl Goal<'_> {
    /// The program with the facts and the goal's rules, but for the answer sets in which `forbidden` holds.
    pub(super) fn unless(&self, witness: &[GroundAtom], forbidden: Literal) -> Query {
        let mut query = shown::query(self.original);
        for fact in witness {
            query.fact(&fact.to_atom());
        }
        for id in self.helpers.iter().chain([&self.rule]) {
            query.statement(self.program.entry(*id));
        }
        query.rule(&Rule::constraint(vec![forbidden]));
        query
    }

    /// An answer set in which the goal does not hold.
    pub fn avoided(
        &self,
        solver: &mut Solver,
        witness: &[GroundAtom],
        sought: Sought,
    ) -> Result<Option<AnswerSet>, Stop> {
        search(solver, self, self.unless(witness, self.atom.clone().into()), sought)
    }

    /// An answer set in which it does, and how.
    pub fn example(
        &self,
        solver: &mut Solver,
        witness: &[GroundAtom],
        sought: Sought,
    ) -> Result<Option<Example>, Stop> {
        let (program, slice) = (&self.program, self.slice());
        let encoder = Encoder::new(program, &slice, FIRST);
        let mut same_guess = GuessSearch::new(&encoder, self.rule);
        let mut query = self.unless(witness, Literal::not(self.atom.clone()));

        // The derivation needs the guesses that the goal rests on, whether or not they are shown.
        let mark = program.fresh_name("_true".into());
        for atom in slice.preds.iter().filter(|pred| program.is_guessed(**pred)).map(|pred| pred.general_atom()) {
            let marked = Atom::new(mark, vec![atom.to_term()]);
            same_guess.demands.rule(&Rule::new(marked.clone(), vec![encoder.atom(&atom, Side::Sure).into()]));
            query.show_as(&marked, &[atom.into()]);
        }
        let Some(mut answer) = search(solver, self, query, sought)? else { return Ok(None) };
        let guess = answer.extract(&mark).into_iter().map(|marked| marked.args[0].to_term());
        pin(mark, guess, &mut same_guess.demands);
        let derivation = or_nothing(same_guess.derivation(solver, witness))?;
        Ok(Some(Example { witness: witness.to_vec(), answer, derivation }))
    }
}

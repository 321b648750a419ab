//! Asks the solver for an input that fires a constraint, or makes two rules contradict each other.

use super::prover::Prover;
use super::question::{Question, hits};
use super::safeguards;
use super::surroundings::Surroundings;
use crate::analysis::finding::{Cause, Doubt, Exclusion, Failure, Label, NodeId, Reason, Safety, Verdict};
use crate::analysis::search::reasons::{Explainer, World};
use crate::analysis::search::{
    Attempt, CONTRADICTION_PRIORITY, Confirmed, ELSEWHERE, Encoder, FIRST, Flaws, Found, Outcome, SHADOWED, Space,
    confirm, deepen, given, helper, individuals_needed, optimum,
};
use crate::program::{Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Pred, Rule, StmtId, Term, Value};
use std::sync::Arc;

/// The most failures that are reported for one question.
const MOST_FAILURES: usize = 16;

/// How much more than the verdict is wanted.
#[derive(Clone, Copy)]
pub enum Care<'a> {
    None,
    /// What keeps the subject safe.
    Safeguards,
    /// A witness on which nothing else fails.
    Witness(&'a Surroundings),
}

/// The search for a witness on which nothing else fails goes up to this many new individuals.
const PLAIN_INDIVIDUALS: usize = 5;

/// That the input hits one of the cases.
fn wanted(cases: &[usize]) -> Query {
    let mut query = Query::new();
    for case in cases {
        query.fact(&helper("_wanted", [Term::index(*case)]));
    }
    query.encoding(include_str!("wanted.lp"));
    query
}

impl Question {
    /// The slice for admissible inputs, at a price where it derives some other contradiction.
    fn setting(&self, encoder: &Encoder, others: &[Pred]) -> Query {
        let mut query = encoder.admissible();
        for (number, pred) in others.iter().enumerate() {
            let mark = helper(SHADOWED, [Term::index(number)]);
            query.rule(&Rule::new(mark.clone(), encoder.contradiction(*pred)));
            query.penalty(&[mark.into()], &Term::number(1), CONTRADICTION_PRIORITY, &[]);
        }
        query.append(&hits(self, encoder, &|_, _, body| body)).show(SHADOWED, 1).show("_hit", 2);
        query
    }

    /// The other predicates of the slice that can be contradictory.
    fn other_contradictions(&self, encoder: &Encoder) -> Vec<Pred> {
        let (heads, slice) = (self.heads(encoder.program), encoder.slice);
        // Where the contradiction feeds back into its own causes, neither is the first.
        let mut both = heads.iter().flat_map(|head| [*head, head.opposite()]);
        if both.any(|pred| slice.defines(pred) && !slice.is_input(pred)) {
            return Vec::new();
        }
        encoder.contradictable().into_iter().filter(|pred| !heads.iter().any(|head| head.unsigned() == *pred)).collect()
    }

    /// Takes the cases that no input of any size brings about out of `open`, and says why they cannot be.
    fn prove(&self, program: &Program, slice: &Slice, open: &mut Vec<usize>) -> Vec<Exclusion> {
        let (prover, mut reasons) = (Prover::new(program, slice), Vec::new());
        let is_small = self.subjects().len() * open.len() <= MOST_FAILURES;
        open.retain(|case| {
            let proof = match self {
                Self::Constraint(id) => prover.constraint(*id),
                Self::Clash { left, right, .. } => right.get(*case).filter(|_| is_small).and_then(|other| {
                    Some(left.iter().map(|id| prover.clash(*other, *id)).collect::<Option<Vec<_>>>()?.concat())
                }),
            };
            proof.map(|more| reasons.extend(more)).is_none()
        });
        reasons
    }

    /// A witness for one of the cases on which less else fails, if there is one, and its flaws.
    fn plainer(
        &self,
        solver: &mut Solver,
        (own, around): (&Encoder, &Surroundings),
        found: &Found,
        cases: &[usize],
    ) -> Result<Option<(Found, Flaws)>, Stop> {
        let program = own.program;
        let encoder = Encoder::new(program, &around.slice, FIRST);
        let mut question = self.setting(&encoder, &self.other_contradictions(own));
        question.append(&around.failures(&encoder)).append(&wanted(cases));
        let Attempt::Found(known) = optimum(solver, &given(&found.facts), &question)? else { return Ok(None) };
        if known.marked(ELSEWHERE).next().is_none() {
            return Ok(None);
        }
        let space =
            Space::new(program, around.slice.rules(), &around.slice.inputs, None).limited(PLAIN_INDIVIDUALS).thorough();
        let known = Found { facts: found.facts.clone(), ..known };
        let plainest = match deepen(solver, &space, |solver, inputs| optimum(solver, inputs, &question))? {
            Outcome::Found(other) if other.flaws(&space) < known.flaws(&space) => other,
            _ => known,
        };
        let flaws = plainest.flaws(&space);
        Ok(Some((plainest, flaws)))
    }

    pub fn answer(&self, program: &Program, solver: &mut Solver, slice: &Slice, care: Care) -> Result<Verdict, Stop> {
        let rules = |ids: &[StmtId]| ids.iter().flat_map(|id| program.entry(*id).rules()).collect::<Vec<_>>();
        let (is_open, mut open): (bool, Vec<usize>) = (!slice.inputs.is_empty(), (0..self.cases()).collect());
        let enough =
            is_open.then(|| individuals_needed(slice, &[rules(self.subjects()), rules(self.opponents())])).flatten();
        let space = Space::new(program, slice.rules(), &slice.inputs, enough);
        // A search that covers every input says more than a proof: what would fail without the safeguards.
        if is_open && !space.is_exhaustible() {
            let reasons = self.prove(program, slice, &mut open);
            if open.is_empty() {
                return Ok(Verdict::Safe(Safety::Proved(reasons)));
            }
        }
        let encoder = Encoder::new(program, slice, FIRST);
        let others = self.other_contradictions(&encoder);
        let setting = self.setting(&encoder, &others);

        let (mut failures, mut otherwise) = (Vec::new(), Verdict::Doubt(Doubt::Bounded(0), Vec::new()));
        while !open.is_empty() && failures.len() < MOST_FAILURES {
            let mut question = setting.clone();
            question.append(&wanted(&open));
            let outcome = match deepen(solver, &space, |solver, inputs| optimum(solver, inputs, &question)) {
                Err(stop) if stop.is_a_timeout() && !failures.is_empty() => break,
                outcome => outcome?,
            };
            let found = match outcome {
                Outcome::Found(found) => found,
                Outcome::NotWithin(individuals) => {
                    let reasons =
                        if space.is_exhaustible() { self.prove(program, slice, &mut open) } else { Vec::new() };
                    otherwise = match open.is_empty() {
                        true => Verdict::Safe(Safety::Proved(reasons)),
                        false => Verdict::Doubt(Doubt::Bounded(individuals), Vec::new()),
                    };
                    break;
                }
                Outcome::Excluded => {
                    otherwise = Verdict::Safe(match is_open {
                        false => Safety::Holds,
                        true if matches!(care, Care::Safeguards) && failures.is_empty() => {
                            safeguards::find(self, &encoder, &space, solver)?
                        }
                        true => Safety::searched(),
                    });
                    break;
                }
            };
            if let Some(pred) = found.marked(SHADOWED).find_map(|mark| others.get(mark.args[0].as_index()?)) {
                otherwise = Verdict::Safe(Safety::Shadowed(*pred));
                break;
            }
            let plainer = match care {
                // That it fails with no input at all is as plain as can be.
                Care::Witness(around) if !found.facts.is_empty() => {
                    self.plainer(solver, (&encoder, around), &found, &open)?
                }
                _ => None,
            };
            let flaws = found.flaws(&space);
            let (found, flaws) = plainer.unwrap_or((found, flaws));
            let Some(new) = self.failures(solver, &encoder, &space, &found, &mut open)? else { break };
            failures.extend(new.into_iter().map(|failure| (flaws, failure)));
        }
        // The finding tells of the first.
        failures.sort_by_key(|(flaws, failure)| {
            (*flaws, failure.blamed().iter().map(|id| program.order(*id)).collect::<Vec<_>>())
        });
        Ok(if failures.is_empty() {
            otherwise
        } else {
            Verdict::Fails(failures.into_iter().map(|(_, failure)| failure).collect())
        })
    }

    /// The failure, if these very facts bring it about.
    pub fn failure_for(
        &self,
        program: &Program,
        solver: &mut Solver,
        facts: &[GroundAtom],
    ) -> Result<Option<Arc<Failure>>, Stop> {
        let slice = self.slice(program);
        let (encoder, space) = (Encoder::new(program, &slice, FIRST), Space::new(program, slice.rules(), &[], None));
        let Attempt::Found(found) = optimum(solver, &given(facts), &self.setting(&encoder, &[]))? else {
            return Ok(None);
        };
        let (found, mut open) = (Found { facts: facts.to_vec(), ..found }, (0..self.cases()).collect());
        Ok(self.failures(solver, &encoder, &space, &found, &mut open)?.and_then(|mut failures| failures.pop()))
    }

    /// Confirms a witness, and explains each open case that it hits. Those cases are then closed.
    fn failures(
        &self,
        solver: &mut Solver,
        encoder: &Encoder,
        space: &Space,
        found: &Found,
        open: &mut Vec<usize>,
    ) -> Result<Option<Vec<Arc<Failure>>>, Stop> {
        let Some(Confirmed { step }) = confirm(solver, encoder.slice, &found.facts)? else { return Ok(None) };
        let Some(world) = World::new(solver, encoder, &found.facts, &Query::new())? else { return Ok(None) };
        let mut failures = Vec::new();
        for hit in found.marked("_hit") {
            let Some(position) = open.iter().position(|case| hit.args[0].as_index() == Some(*case)) else { continue };
            let (case, mut explainer) = (open.remove(position), Explainer::new(&world));
            let Some(cause) = self.cause(&world, &mut explainer, case, &hit.args) else { return Ok(None) };
            let (witness, two_values) = (found.facts.clone(), space.two_values(&found.facts));
            failures.push(Arc::new(Failure { witness, two_values, step, cause, reasons: explainer.finish() }));
            if matches!(self, Self::Clash { each: false, .. }) || failures.len() == MOST_FAILURES {
                open.clear();
            }
        }
        Ok(Some(failures).filter(|failures| !failures.is_empty()))
    }

    fn cause(&self, world: &World, explainer: &mut Explainer, case: usize, hit: &[Value]) -> Option<Cause> {
        let step = |id: StmtId, head: Option<&GroundAtom>| {
            world.applied.iter().find(|step| step.stmt == id && step.head.as_ref() == head && step.label == Label::True)
        };
        if let Self::Constraint(id) = self {
            return Some(Cause::Constraint(explainer.inference(step(*id, None)?)));
        }
        let mut side = |id: Option<StmtId>, atom: &GroundAtom| -> Option<NodeId> {
            match id.map(|id| (id, step(id, Some(atom)))) {
                Some((_, Some(step))) => explainer.conclusion(step),
                Some((id, None)) => Some(explainer.stated(atom, Reason::Fact(id))),
                None => Some(explainer.stated(atom, Reason::Given)),
            }
        };
        let (atom, opponent) = (hit[1].as_atom()?, self.opponents().get(case).copied());
        let states_it = |id: StmtId| {
            world
                .program
                .entry(id)
                .rules()
                .iter()
                .any(|rule| rule.is_fact() && rule.head_atom().is_some_and(|head| head.admits(atom)))
        };
        let subject = *self.subjects().iter().find(|id| step(**id, Some(atom)).is_some() || states_it(**id))?;
        let mut sides = [side(opponent, &atom.opposite())?, side(Some(subject), atom)?];
        if opponent.is_some_and(|opponent| world.program.order(opponent) > world.program.order(subject)) {
            sides.reverse();
        }
        Some(Cause::Clash(sides))
    }
}

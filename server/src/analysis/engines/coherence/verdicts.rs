//! Searches for an input under which a component of the dependency graph has no stable outcome.

use super::irregular::below;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{irregular, scup};
use crate::analysis::finding::{Cause, Doubt, Failure, Safety, Scup, Verdict};
use crate::analysis::search::reasons::{Explainer, World};
use crate::analysis::search::{
    Confirmed, Context, Encoder, FIRST, Outcome, SECOND, Side, Space, Target, confirm, deepen, helper,
    individuals_for_local_rules, normal_forms,
};
use crate::program::{Kind, Member, Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Pred, Rule, StmtId, Term, Terms};

/// The most witnesses that are sought for one component.
const MOST_WITNESSES: usize = 6;
/// In a world of up to this many atoms, a hover can explain each.
const SMALL_WORLD: usize = 400;

/// The rules of a component that have a body atom in it.
pub fn loop_rules(program: &Program, component: &[Pred]) -> Vec<StmtId> {
    let deriving = component.iter().flat_map(|pred| program.deriving(*pred));
    let looping =
        deriving.filter(|(_, entry)| entry.uses.iter().any(|(used, _)| component.binary_search(used).is_ok()));
    program.in_order(looping.map(|(id, _)| id))
}

/// The slice with all else that rules out the guesses which it depends on: constraints, bounds and odd loops.
fn with_rivals(program: &Program, loop_slice: &Slice) -> Slice {
    let mut slice = loop_slice.clone();
    loop {
        let (preds, constraints) =
            program.dependants(slice.preds.iter().copied().filter(|pred| program.traits(*pred).depends_on.guess));
        let prunes = |pred: &Pred| {
            let contradicts = program.mentions(pred.opposite()).definers().next().is_some();
            program.traits(*pred).loops.odd
                || contradicts
                || program.deriving(*pred).any(|(_, entry)| entry.rules().iter().any(Rule::has_bounds))
        };
        let rivals = preds.into_iter().filter(prunes).flat_map(|pred| [pred, pred.opposite()]);
        let preds: Vec<Pred> = rivals
            .filter(|pred| !program.traits(*pred).depends_on.opaque)
            .chain(loop_slice.preds.iter().copied())
            .collect();
        let constraints = constraints
            .into_iter()
            .filter(|id| !program.depends_on(program.entry(*id)).opaque && !program.is_assumption(*id));
        let wider = program.admissible_slice(constraints, &preds);
        if wider.members.len() == slice.members.len() {
            return wider;
        }
        slice = wider;
    }
}

pub(super) fn odd_loops(context: &mut Context, pred: Pred) -> Verdict {
    let program = context.program;
    let component = program.component(pred);
    let rules = loop_rules(program, &component);
    // A loop through a guess over data is a search's own business, as in a meta-encoding.
    let guesses_over_data = |id: &StmtId| program.entry(*id).is_guess() && program.depends_on(program.entry(*id)).data;
    if !context.options.strict && rules.iter().any(guesses_over_data) {
        return Verdict::Prunes;
    }
    if context.defers(program.traits(pred).depends_on.weight) {
        return Verdict::Doubt(Doubt::Waiting, rules);
    }
    let loop_slice = program.admissible_slice([], &component);
    let strict = context.options.strict;
    let ask = |context: &mut Context, slice: &Slice, pruned: bool| {
        context.ask((pred, pruned), slice, &rules, |program, solver| {
            LoopFinder { program, slice, component: &component, loop_slice: &loop_slice, pruned, strict }.run(solver)
        })
    };
    let is_quiet = |verdict: &Verdict| matches!(verdict, Verdict::Safe(_) | Verdict::Doubt(Doubt::Bounded(_), _));
    let mut alone = ask(context, &loop_slice, false);
    if is_quiet(&alone) && irregular::occurs_in(program, &loop_slice) {
        alone = context.ask((pred, "irregular"), &loop_slice, &rules, |program, solver| {
            irregular::search(program, solver, &loop_slice, &component, &rules)
        });
    }
    if !program.traits(pred).depends_on.guess || !is_quiet(&alone) {
        return alone;
    }
    // The loop leaves some guess for every input, but something else may rule out just those.
    match (ask(context, &with_rivals(program, &loop_slice), true), alone) {
        (Verdict::Safe(_), doubt @ Verdict::Doubt(..)) if irregular::occurs_in(program, &loop_slice) => doubt,
        (verdict, _) => verdict,
    }
}

struct LoopFinder<'a> {
    program: &'a Program,
    slice: &'a Slice,
    component: &'a [Pred],
    /// The component with what it depends on.
    loop_slice: &'a Slice,
    /// Constraints, bounds and contradictions rule guesses out.
    pruned: bool,
    strict: bool,
}

impl LoopFinder<'_> {
    fn counts(&self, member: &Member) -> bool {
        self.pruned && !member.assumed
    }

    /// What a labelling must be like for the component to be at fault: nothing below it undecided, nothing violated.
    fn blameless_elsewhere(&self, encoder: &Encoder) -> Query {
        let mut query = Query::new();
        encoder.forbid(|member| member.assumed || self.counts(member), &mut query);
        if self.pruned {
            encoder.forbid_contradictions(&mut query);
        }
        for pred in below(self.program, self.loop_slice, self.component)
            .into_iter()
            .filter(|pred| encoder.may_be_undecided(*pred))
        {
            query.rule(&Rule::constraint(encoder.undecided(&pred.general_atom())));
        }
        query
    }

    /// Derives `_stuck(N)` where the rule of member `N` is in the component and leaves its head undecided.
    fn stuck_rules(&self, encoder: &Encoder) -> Query {
        let mut query = Query::new();
        for (number, member) in
            self.slice.members.iter().enumerate().filter(|(_, member)| member.entry.kind == Kind::Rule)
        {
            for normal in member.entry.rules().iter().flat_map(normal_forms).map(|normal| normal.named()) {
                if let Some(head) =
                    normal.head.as_ref().filter(|head| self.component.binary_search(&head.pred()).is_ok())
                {
                    let body = [encoder.firing(&normal, Side::Possible), encoder.undecided(head)].concat();
                    query.rule(&Rule::new(helper("_stuck", [Term::index(number)]), body));
                }
            }
        }
        query.encoding(include_str!("stuck.lp"));
        query
    }

    /// Whether a guess ranges over data, so that with no data there is nothing to guess.
    fn guesses_need_data(&self) -> bool {
        self.slice.members.iter().map(|member| &member.entry).any(|entry| {
            let guesses = entry.is_guess()
                || entry
                    .heads
                    .iter()
                    .any(|head| self.program.traits(*head).loops.even && !self.component.contains(head));
            guesses && self.program.depends_on(entry).open && !entry.rules().iter().all(Terms::is_ground)
        })
    }

    fn run(&self, solver: &mut Solver) -> Result<Verdict, Stop> {
        let (program, slice) = (self.program, self.slice);
        let labelled = Encoder::new(program, slice, FIRST).three_valued();
        let target = Target::new(&Encoder::new(program, slice, SECOND), |member| self.counts(member), self.pruned);
        let space = Space::new(program, slice.rules(), &slice.inputs, individuals_for_local_rules(slice));
        let demands = self.blameless_elsewhere(&labelled);
        let mut precondition = labelled.rules();
        precondition.append(&demands).append(&self.stuck_rules(&labelled));

        let mut failures: Vec<Arc<Failure>> = Vec::new();
        let mut otherwise = Verdict::Doubt(Doubt::Bounded(0), Vec::new());
        for _ in 0..MOST_WITNESSES {
            let found = match deepen(solver, &space, |solver, inputs| {
                target.failing_input(solver, inputs, &precondition)
            }) {
                Ok(Outcome::Found(found)) => found,
                Ok(Outcome::Excluded) => {
                    otherwise = Verdict::Safe(if slice.inputs.is_empty() { Safety::Holds } else { Safety::searched() });
                    break;
                }
                Ok(Outcome::NotWithin(individuals)) => {
                    otherwise = Verdict::Doubt(Doubt::Bounded(individuals), Vec::new());
                    break;
                }
                Err(stop) if stop.is_a_timeout() && !failures.is_empty() => break,
                Err(stop) => return Err(stop),
            };
            if (found.facts.is_empty() || self.pruned) && !self.strict && self.guesses_need_data() {
                return Ok(Verdict::Prunes);
            }
            let Some(Confirmed { step }) = confirm(solver, slice, &found.facts)? else { break };
            let Some(world) = World::new(solver, &labelled, &found.facts, &demands)? else { break };
            let known = failures.len();
            for mut scup in scup::find(&world) {
                let blamed: Vec<Vec<StmtId>> = failures.iter().map(|failure| failure.blamed()).collect();
                let anchors: FxHashSet<StmtId> = blamed.iter().map(|rules| rules[0]).collect();
                let within = |part: &[StmtId], whole: &[StmtId]| part.iter().all(|rule| whole.contains(rule));
                // One input's parts are all reported. Another input may wake the same loop with fewer rules beside it.
                let is_new = !blamed.iter().any(|rules| within(rules, &scup.rules))
                    && !blamed[..known].iter().any(|rules| within(&scup.rules, rules));
                let Some(free) = scup.rules.iter().position(|rule| is_new && !anchors.contains(rule)) else { continue };
                scup.rules[..=free].rotate_right(1);
                scup.start_at_first_rule();
                let stuck = scup
                    .rules
                    .iter()
                    .filter_map(|rule| Some(helper("_stuck", [Term::index(slice.position(*rule)?)]).into()));
                precondition.rule(&Rule::constraint(stuck.collect()));
                let two_values = space.two_values(&found.facts);
                failures.push(Arc::new(Failure { two_values, step, ..failure(&world, scup, &found.facts) }));
            }
            if failures.len() == known {
                otherwise = if self.pruned { Verdict::Prunes } else { otherwise };
                break;
            }
            if slice.inputs.is_empty() {
                break;
            }
        }
        Ok(if failures.is_empty() { otherwise } else { Verdict::Fails(failures) })
    }
}

fn failure(world: &World, found: scup::Found, witness: &[GroundAtom]) -> Failure {
    let mut explainer = Explainer::new(world);
    let scup: Scup = found.explained(&mut explainer);
    let all = world.atoms();
    if all.len() <= SMALL_WORLD && world.slice.members.len() <= SMALL_WORLD {
        for (atom, _) in all.iter() {
            explainer.atom(&atom.to_atom());
        }
        for atom in world.slice.rules().flat_map(Rule::all_atoms).filter(|atom| atom.is_ground()) {
            explainer.atom(atom);
        }
    }
    Failure { reasons: explainer.finish(), ..Failure::of(Cause::Loop(scup), witness.to_vec()) }
}

/// A preferred labelling of all that the analysis can see through, for one input.
pub fn label<'a>(
    solver: &mut Solver,
    program: &'a Program,
    slice: &'a Slice,
    witness: &'a [GroundAtom],
) -> Result<Option<World<'a>>, Stop> {
    let encoder = Encoder::new(program, slice, FIRST).three_valued();
    let mut fewest_violations = Query::new();
    for (number, member) in slice.members.iter().enumerate() {
        for body in encoder.violations(member) {
            fewest_violations.penalty(&body, &Term::number(1), 1, &[Term::index(number)]);
        }
    }
    World::new(solver, &encoder, witness, &fewest_violations)
}

/// Every statement that derives or forbids, and that the analysis can see through.
pub fn visible_slice(program: &Program) -> Slice {
    let preds: Vec<Pred> = program.preds().filter(|pred| !program.traits(*pred).depends_on.opaque).collect();
    let constraints = program.constraints().filter(|id| !program.depends_on(program.entry(*id)).opaque);
    program.admissible_slice(constraints, &preds)
}

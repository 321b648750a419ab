//! Verifies a fix: it ends the failure on the witness, puts no other in its place, and no input is
//! found that had an answer set before and has none after.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::Comparison;
use super::offer::Impact;
use super::region::Region;
use crate::analysis::finding::{Cause, Failure};
use crate::analysis::search::{
    Attempt, Encoder, FIRST, INPUT, Side, Space, any_input, given, helper, normal_forms, optimum, renamed,
};
use crate::program::{Edit, Kind, Program, Slice, Trial};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Literal, Pred, Rule, StmtId, Term, Value};

/// Whether a rule can still apply is tried with this many new individuals, and only if it rests on few statements.
const INDIVIDUALS: usize = 3;
const LIGHT_RULE: u32 = 300;

/// How far a fix goes on the witness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// The failure remains, or another takes its place.
    None,
    /// The failure is gone. Others that the witness had before remain.
    Ends,
    /// The witness has an answer set.
    Solves,
}

/// A failure that an edit brings to light.
pub enum Exposed {
    Constraint(StmtId),
    Clash(StmtId, StmtId),
}

/// What is asked of the failures on a witness.
enum Demand<'a> {
    None,
    /// No others than these occur.
    Only(&'a [Value]),
    /// This one does.
    Fails(Term),
}

pub struct Judge<'a> {
    pub program: &'a Program,
    pub solver: &'a mut Solver,
    pub failure: &'a Failure,
    /// The share of the time limit that a search over all inputs gets.
    pub patience: f64,
    /// The program without its instances.
    opened: OnceCell<Program>,
    /// Names statements alike before and after an edit.
    numbers: FxHashMap<StmtId, usize>,
    /// What fails on a witness before any edit, by the slice that was asked.
    before: FxHashMap<(u64, Vec<GroundAtom>), Option<Vec<Value>>>,
}

/// Stands for the input among the statements that derive an atom.
const THE_INPUT: i32 = -1;

impl<'a> Judge<'a> {
    pub fn new(program: &'a Program, solver: &'a mut Solver, failure: &'a Failure) -> Self {
        Self {
            program,
            solver,
            failure,
            patience: 1.0,
            opened: OnceCell::new(),
            numbers: FxHashMap::default(),
            before: FxHashMap::default(),
        }
    }

    fn opened(&self) -> &Program {
        if self.program.has_instance() {
            self.opened.get_or_init(|| self.program.without_instances())
        } else {
            self.program
        }
    }

    fn number(&mut self, id: StmtId) -> Term {
        let next = self.numbers.len();
        Term::index(*self.numbers.entry(id).or_insert(next))
    }

    fn undecided_key(pred: Pred) -> Term {
        Term::function("undecided", vec![pred.atom(Vec::new()).to_term(), Term::index(pred.arity as usize)])
    }

    /// The names that [`Self::failing`] has for a failure.
    fn keys(&mut self, failure: &Failure) -> Vec<Term> {
        match &failure.cause {
            Cause::Clash(sides) => {
                let mut sides = sides.map(|side| &failure.reasons[side]);
                sides.sort_by_key(|node| node.atom.negative);
                let numbers = sides.map(|node| node.origin().map_or(Term::number(THE_INPUT), |id| self.number(id)));
                vec![Term::function("clash", numbers.into())]
            }
            Cause::Loop(scup) => scup.atoms.iter().map(|atom| Self::undecided_key(atom.pred())).collect(),
            _ => failure.blamed().into_iter().map(|id| self.number(id)).collect(),
        }
    }

    /// The fewest things that must fail for the witness, under the demand.
    fn failing(
        &mut self,
        program: &Program,
        slice: &Slice,
        witness: &[GroundAtom],
        demand: Demand,
    ) -> Result<Option<Vec<Value>>, Stop> {
        let encoder = Encoder::new(program, slice, FIRST).three_valued();
        let (mut query, opposed) = (encoder.rules(), encoder.contradictable());
        let fails = |key: Term| helper("_fails", [key]);
        let derives = |by: Term, atom: &crate::syntax::Atom| {
            helper(
                if atom.negative { "_denies" } else { "_asserts" },
                [by, atom.pred().unsigned().atom(atom.args.clone()).to_term()],
            )
        };
        for member in &slice.members {
            for body in encoder.violations(member) {
                query.rule(&Rule::new(fails(self.number(member.id)), body));
            }
            let is_opposed = member.entry.kind != Kind::External
                && member.entry.heads.iter().any(|head| opposed.contains(&head.unsigned()));
            for normal in
                member.entry.rules().iter().filter(|_| is_opposed).flat_map(normal_forms).map(|normal| normal.named())
            {
                if let Some(head) = &normal.head {
                    query.rule(&Rule::new(derives(self.number(member.id), head), encoder.firing(&normal, Side::Sure)));
                }
            }
        }
        for atom in encoder.preds().into_iter().map(Pred::general_atom) {
            if encoder.may_be_undecided(atom.pred()) {
                query.rule(&Rule::new(fails(Self::undecided_key(atom.pred())), encoder.undecided(&atom)));
            }
            if opposed.contains(&atom.pred().unsigned()) {
                query.rule(&Rule::new(derives(Term::number(THE_INPUT), &atom), vec![renamed(INPUT, &atom).into()]));
            }
        }
        query.append(&given(witness)).encoding(include_str!("judge.lp"));
        match demand {
            Demand::None => {}
            Demand::Only(allowed) => {
                query.fact(&helper("_restricted", []));
                for key in allowed {
                    query.fact(&helper("_allowed", [key.to_term()]));
                }
            }
            Demand::Fails(key) => {
                query.rule(&Rule::constraint(vec![Literal::not(fails(key))]));
            }
        }
        Ok(self
            .solver
            .best(&query)?
            .map(|best| best.atoms.into_iter().filter_map(|mut atom| atom.args.pop()).collect()))
    }

    fn has_an_answer_set(&mut self, program: &Program, slice: &Slice, witness: &[GroundAtom]) -> Result<bool, Stop> {
        let mut query = Encoder::new(program, slice, FIRST).working();
        Ok(self.solver.first(query.append(&given(witness)))?.is_some())
    }

    /// The program after the edits, and its slices before and after them.
    fn prepare(&mut self, failure: &Failure, edits: &[Edit]) -> Option<(Program, [Slice; 2])> {
        let trial = self.program.trial(edits)?;
        let region =
            Region::new(self.program, &trial, edits.iter().map(|edit| edit.place.stmt).chain(failure.blamed()));
        let slices = [region.slice(self.program), region.slice(&trial.program)];
        let is_opaque = |id: &StmtId| trial.program.depends_on(trial.program.entry(*id)).opaque;
        (slices[1].opaque.is_none() && !trial.changed.iter().any(is_opaque)).then_some((trial.program, slices))
    }

    /// What else fails on the failure's witness before any edit, and so may still fail after one.
    fn allowed(&mut self, failure: &Failure, before: &Slice) -> Result<Vec<Value>, Stop> {
        let key = (before.fingerprint(), failure.witness.clone());
        if !self.before.contains_key(&key) {
            let failing = self.failing(self.program, before, &failure.witness, Demand::None)?;
            self.before.insert(key.clone(), failing);
        }
        let target: FxHashSet<Value> = self.keys(failure).iter().filter_map(Term::value).collect();
        Ok(self.before[&key].iter().flatten().filter(|key| !target.contains(key)).cloned().collect())
    }

    /// A failure that takes the place of the one that the edits end, with the program that has it.
    pub fn exposed(&mut self, edits: &[Edit]) -> Result<Option<(Program, Exposed)>, Stop> {
        let failure = self.failure;
        let Some((program, [before, after])) = self.prepare(failure, edits) else { return Ok(None) };
        let allowed = self.allowed(failure, &before)?;
        let failing = self.failing(&program, &after, &failure.witness, Demand::None)?.unwrap_or_default();
        if self.keys(failure).iter().filter_map(Term::value).any(|key| failing.contains(&key)) {
            return Ok(None);
        }
        let statement =
            |number: &Value| self.numbers.iter().find(|(_, own)| Some(**own) == number.as_index()).map(|(id, _)| *id);
        let exposed = failing.iter().find(|key| !allowed.contains(key)).and_then(|key| match key.args() {
            [left, right] => Some(Exposed::Clash(statement(left)?, statement(right)?)),
            _ => statement(key).filter(|id| program.entry(*id).kind == Kind::Constraint).map(Exposed::Constraint),
        });
        Ok(exposed.map(|exposed| (program, exposed)))
    }

    /// What the edits do to a failure, on its witness.
    pub fn effect_on(&mut self, failure: &Failure, edits: &[Edit]) -> Result<Effect, Stop> {
        let Some((program, [before, after])) = self.prepare(failure, edits) else { return Ok(Effect::None) };
        // A guard that only turns the failure into a guess which is ruled out has not ended it.
        let has_guess = |id: &StmtId| program.get(*id).is_some_and(|entry| program.depends_on(entry).guess);
        if !matches!(failure.cause, Cause::Loop(_)) && failure.blamed().iter().any(has_guess) {
            for key in self.keys(failure) {
                if self.failing(&program, &after, &failure.witness, Demand::Fails(key))?.is_some() {
                    return Ok(Effect::None);
                }
            }
        }
        if self.has_an_answer_set(&program, &after, &failure.witness)? {
            return Ok(Effect::Solves);
        }
        let allowed = self.allowed(failure, &before)?;
        let ends =
            !allowed.is_empty() && self.failing(&program, &after, &failure.witness, Demand::Only(&allowed))?.is_some();
        Ok(if ends { Effect::Ends } else { Effect::None })
    }

    pub fn effect(&mut self, edits: &[Edit]) -> Result<Effect, Stop> {
        self.effect_on(self.failure, edits)
    }

    /// Whether the edits add an assumption that the witness violates, and that leaves some input admissible.
    pub fn excludes_witness(&mut self, edits: &[Edit]) -> Result<bool, Stop> {
        let Some(Trial { program, changed }) = self.program.trial(edits) else { return Ok(false) };
        let Some(&new) = changed.last().filter(|id| program.is_assumption(**id)) else { return Ok(false) };
        let slice = program.admissible_slice([new], &[]);
        let encoder = Encoder::new(&program, &slice, FIRST);
        let mut query = encoder.admissible();
        encoder.forbid(|member| member.id == new, &mut query);
        if slice.opaque.is_some() || self.solver.first(given(&self.failure.witness).append(&query))?.is_some() {
            return Ok(false);
        }
        self.is_possible(&program, &slice, &query)
    }

    fn is_possible(&mut self, program: &Program, slice: &Slice, query: &Query) -> Result<bool, Stop> {
        let space = Space::new(program, slice.rules(), &slice.inputs, None).limited(INDIVIDUALS);
        Ok(matches!(
            any_input(self.solver, &space, |solver, inputs| optimum(solver, inputs, query))?,
            Attempt::Found(_)
        ))
    }

    /// Whether the edited rule still applies for some input, or the search is too small to see it apply at all.
    pub fn leaves_alive(&mut self, edits: &[Edit], id: StmtId) -> Result<bool, Stop> {
        if self.program.depends_on(self.program.entry(id)).weight > LIGHT_RULE {
            return Ok(true);
        }
        let Some(Trial { program, .. }) = self.opened().trial(edits) else { return Ok(false) };
        Ok(self.can_apply(&program, id)? || !self.can_apply(&self.opened().clone(), id)?)
    }

    fn can_apply(&mut self, program: &Program, id: StmtId) -> Result<bool, Stop> {
        let slice = program.admissible_slice([id], &[]);
        let encoder = Encoder::new(program, &slice, FIRST);
        let mut query = encoder.admissible();
        for rule in program.entry(id).rules() {
            query.rule(&Rule::new(helper("_alive", []), encoder.body(&rule.body, Side::Sure)));
        }
        query.rule(&Rule::constraint(vec![Literal::not(helper("_alive", []))]));
        self.is_possible(program, &slice, &query)
    }

    fn compare<T: Default>(
        &mut self,
        edits: &[Edit],
        ask: impl FnOnce(&Comparison, &mut Solver) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let Some(comparison) = Comparison::new(self.opened(), edits) else { return Ok(T::default()) };
        self.solver.with_share(self.patience, |solver| ask(&comparison, solver))
    }

    /// Whether the search finds no input that has an answer set before the edits and none after.
    pub fn breaks_nothing(&mut self, edits: &[Edit]) -> Result<bool, Stop> {
        self.compare(edits, Comparison::breaks_nothing)
    }

    /// What the edits do to the answer sets of the inputs that worked. `None` if a limit ends the search.
    pub fn impact(&mut self, edits: &[Edit]) -> Result<Option<Impact>, Stop> {
        self.compare(edits, |comparison, solver| comparison.impact(solver, false))
    }

    /// The same for edits that are known to keep every answer set.
    pub fn additions(&mut self, edits: &[Edit]) -> Result<Option<Impact>, Stop> {
        self.compare(edits, |comparison, solver| comparison.impact(solver, true))
    }

    /// The whole test. A fix that runs out of time fails it.
    pub fn verdict(&mut self, edits: &[Edit]) -> Result<Effect, Stop> {
        let verdict = self.effect(edits).and_then(|effect| {
            Ok(if effect > Effect::None && self.breaks_nothing(edits)? { effect } else { Effect::None })
        });
        match verdict {
            Err(Stop::Failed(_)) => Ok(Effect::None),
            other => other,
        }
    }
}

/// Keeps only the fixes that go furthest: where one gives the witness an answer set, the others would mislead.
pub fn keep_best<T>(fixes: Vec<(Effect, T)>) -> impl Iterator<Item = T> {
    let best = fixes.iter().map(|(effect, _)| *effect).max();
    fixes.into_iter().filter(move |(effect, _)| Some(*effect) == best).map(|(_, fix)| fix)
}

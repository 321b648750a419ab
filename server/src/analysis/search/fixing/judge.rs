//! Verifies a fix: it ends the failure on the witness, puts no other in its place, and no input is
//! found that had an answer set before and has none after.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::analysis::finding::{Cause, Failure};
use crate::analysis::search::{
    Encoder, FIRST, INPUT, Outcome, SECOND, Side, Space, Target, deepen, given, helper, normal_forms, optimum, renamed,
};
use crate::program::{Edit, Footing, Kind, Program, Slice, Trial};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Literal, Pred, Rule, StmtId, Term, Value};

/// An edit is judged in the part that it reaches and, in a program of up to this many statements, all that has no guess.
const SMALL_PROGRAM: usize = 300;
/// The search for a broken input goes up to this many new individuals.
const INDIVIDUALS: usize = 3;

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

/// The constraints and predicates that an edit can bear on.
struct Region {
    constraints: Vec<StmtId>,
    preds: Vec<Pred>,
}

impl Region {
    fn new(before: &Program, trial: &Trial, edited: impl Iterator<Item = StmtId>) -> Self {
        let after = &trial.program;
        let statements: Vec<StmtId> =
            edited.flat_map(|id| [id, id.companion()]).chain(trial.changed.iter().copied()).collect();
        let heads = statements
            .iter()
            .flat_map(|id| [before.get(*id), after.get(*id)])
            .flatten()
            .flat_map(|entry| entry.heads.to_vec());
        let mut seeds: Vec<Pred> = heads.collect();
        // A failure elsewhere can excuse a broken input. Where looking is cheap, that is taken into account.
        let is_cheap = |footing: Footing| before.statement_count() <= SMALL_PROGRAM && !footing.guess;
        let other_preds: Vec<Pred> =
            before.preds().take(4 * SMALL_PROGRAM).filter(|pred| is_cheap(before.traits(*pred).footing)).collect();
        let other_constraints: Vec<StmtId> =
            before.constraints().take(SMALL_PROGRAM).filter(|id| is_cheap(before.footing(before.entry(*id)))).collect();
        loop {
            let (preds, mut constraints) = after.dependants(seeds.iter().copied());
            constraints.extend(
                statements.iter().filter(|id| after.get(**id).is_some_and(|entry| entry.kind == Kind::Constraint)),
            );
            let mut region = Self {
                constraints,
                preds: preds
                    .into_iter()
                    .chain(seeds.iter().copied())
                    .flat_map(|pred| [pred, pred.opposite()])
                    .collect(),
            };
            // Whatever else prunes a guess of the region decides with it which guesses are left.
            let guesses = region.slice(after).preds.into_iter().filter(|pred| after.traits(*pred).footing.guess);
            let new: Vec<Pred> = guesses.filter(|pred| !seeds.contains(pred)).collect();
            if new.is_empty() {
                region.preds.extend(other_preds);
                region.constraints.extend(other_constraints);
                return region;
            }
            seeds.extend(new);
        }
    }

    fn slice(&self, program: &Program) -> Slice {
        let is_checked = |id: &StmtId| {
            let footing =
                program.get(*id).filter(|entry| entry.kind == Kind::Constraint).map(|entry| program.footing(entry));
            footing.is_some_and(|footing| !(footing.opaque || footing.open && program.is_assumption(*id)))
        };
        let is_visible = |pred: &Pred| {
            program.family(pred.name).any(|other| other == *pred) && !program.traits(*pred).footing.opaque
        };
        let preds: Vec<Pred> = self.preds.iter().copied().filter(is_visible).collect();
        program.admissible_slice(self.constraints.iter().copied().filter(is_checked), &preds)
    }
}

pub struct Judge<'a> {
    pub program: &'a Program,
    pub solver: &'a mut Solver,
    pub failure: &'a Failure,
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

    /// The program and its slice after the edits, and what may still fail there on the failure's witness.
    fn prepare(&mut self, failure: &Failure, edits: &[Edit]) -> Result<Option<(Program, Slice, Vec<Value>)>, Stop> {
        let Some(trial) = self.program.trial(edits) else { return Ok(None) };
        let region =
            Region::new(self.program, &trial, edits.iter().map(|edit| edit.place.stmt).chain(failure.blamed()));
        let (before, after) = (region.slice(self.program), region.slice(&trial.program));
        if after.opaque.is_some()
            || trial.changed.iter().any(|id| trial.program.footing(trial.program.entry(*id)).opaque)
        {
            return Ok(None);
        }
        self.solver.restart_clock();
        let key = (before.fingerprint(), failure.witness.clone());
        if !self.before.contains_key(&key) {
            let failing = self.failing(self.program, &before, &failure.witness, Demand::None)?;
            self.before.insert(key.clone(), failing);
        }
        let target: Vec<Value> = self.keys(failure).iter().filter_map(Term::value).collect();
        let allowed: Vec<Value> =
            self.before[&key].iter().flatten().filter(|key| !target.contains(key)).cloned().collect();
        Ok(Some((trial.program, after, allowed)))
    }

    /// A failure that takes the place of the one that the edits end, with the program that has it.
    pub fn exposed(&mut self, edits: &[Edit]) -> Result<Option<(Program, Exposed)>, Stop> {
        let failure = self.failure;
        let Some((program, after, allowed)) = self.prepare(failure, edits)? else { return Ok(None) };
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
        let Some((program, after, allowed)) = self.prepare(failure, edits)? else { return Ok(Effect::None) };
        // A guard that only turns the failure into a guess which is ruled out has not ended it.
        let has_guess = |id: &StmtId| program.get(*id).is_some_and(|entry| program.footing(entry).guess);
        if !matches!(failure.cause, Cause::Loop(_)) && failure.blamed().iter().any(has_guess) {
            for key in self.keys(failure) {
                if self.failing(&program, &after, &failure.witness, Demand::Fails(key))?.is_some() {
                    return Ok(Effect::None);
                }
            }
        }
        Ok(match self.failing(&program, &after, &failure.witness, Demand::Only(&allowed))? {
            None => Effect::None,
            Some(left) if left.is_empty() => Effect::Solves,
            Some(_) => Effect::Ends,
        })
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
        self.solver.restart_clock();
        if slice.opaque.is_some() || self.solver.first(given(&self.failure.witness).append(&query))?.is_some() {
            return Ok(false);
        }
        self.is_possible(&program, &slice, &query)
    }

    fn is_possible(&mut self, program: &Program, slice: &Slice, query: &Query) -> Result<bool, Stop> {
        let space = Space::new(program, slice.rules(), &slice.inputs, None).limited(INDIVIDUALS);
        Ok(matches!(deepen(self.solver, &space, |solver, inputs| optimum(solver, inputs, query))?, Outcome::Found(_)))
    }

    /// Whether the edited rule still applies for some input, or the search is too small to see it apply at all.
    pub fn leaves_alive(&mut self, edits: &[Edit], id: StmtId) -> Result<bool, Stop> {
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
        self.solver.restart_clock();
        self.is_possible(program, &slice, &query)
    }

    /// Whether the search finds no input that has an answer set before the edits and none after.
    pub fn breaks_nothing(&mut self, edits: &[Edit]) -> Result<bool, Stop> {
        let opened = self.opened().clone();
        let Some(trial) = opened.trial(edits) else { return Ok(false) };
        let region = Region::new(&opened, &trial, edits.iter().map(|edit| edit.place.stmt));
        let after = region.slice(&trial.program);
        // What the edit newly depends on was there before, and may have ruled the input out.
        let needed = after
            .preds
            .iter()
            .copied()
            .filter(|pred| opened.is_open(*pred) || opened.mentions(*pred).definers().next().is_some());
        let before = Region { preds: needed.chain(region.preds.iter().copied()).collect(), ..region }.slice(&opened);
        let mut inputs: Vec<Pred> =
            before.inputs.iter().chain(&after.inputs).copied().filter(|pred| opened.is_open(*pred)).collect();
        inputs.retain(|pred| opened.family(pred.name).any(|other| other.unsigned() == pred.unsigned()));
        inputs.sort_unstable();
        inputs.dedup();

        let encoder = Encoder::new(&opened, &before, FIRST);
        let mut worked = encoder.rules();
        encoder.forbid(|_| true, &mut worked);
        encoder.forbid_contradictions(&mut worked);
        let target = Target::new(&Encoder::new(&trial.program, &after, SECOND), |_| true, true);
        let space = Space::new(&opened, before.rules().chain(after.rules()), &inputs, None).limited(INDIVIDUALS);
        self.solver.restart_clock();
        let outcome = deepen(self.solver, &space, |solver, inputs| target.failing_input(solver, inputs, &worked))?;
        Ok(matches!(outcome, Outcome::Excluded | Outcome::NotWithin(1..)))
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

//! A program before and after an edit, over all inputs: whether one that worked breaks, or gets another answer.

use rustc_hash::FxHashSet;

use super::offer::{Difference, Impact};
use super::region::Region;
use crate::analysis::search::{
    Attempt, Encoder, FIRST, Flaws, Found, Letters, Outcome, SECOND, Side, Space, THIRD, Target, any_input, deepen,
    helper, individuals_for_local_rules, optimum,
};
use crate::program::{Edit, Kind, Program, Slice, Trial};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Role, Rule, StmtId};

/// The search goes up to this many new individuals, or as many as an aggregate counts.
const INDIVIDUALS: usize = 4;

/// A program with the part of it that the edit bears on.
struct Version {
    program: Program,
    slice: Slice,
}

pub struct Comparison {
    before: Version,
    after: Version,
    inputs: Vec<Pred>,
    /// The edited heads, and all that depends on them.
    affected: Vec<Pred>,
    /// The predicates that are the same in both, for any input.
    settled: FxHashSet<Pred>,
    /// The edit only adds literals to rules, on predicates that it does not affect.
    only_restricts: bool,
    /// The new statements, if the edit changes no other.
    added: Option<Vec<StmtId>>,
}

fn only_restricts(before: &Program, trial: &Trial, affected: &[Pred]) -> bool {
    trial.changed.iter().all(|id| {
        let new = trial.program.entry(*id);
        let Some(old) = before.get(*id) else {
            return new.kind == Kind::Rule && new.heads.iter().all(|head| !before.has(*head));
        };
        let is_new_and_affected = |used: &(Pred, Role)| !old.uses.contains(used) && affected.contains(&used.0);
        let restricts = old.rules().len() == new.rules().len()
            && old
                .rules()
                .iter()
                .zip(new.rules())
                .all(|(old, new)| old.head == new.head && new.body.starts_with(&old.body));
        restricts && !new.is_guess() && !new.uses.iter().any(is_new_and_affected)
    })
}

impl Version {
    fn working(&self, letters: Letters, settled: &FxHashSet<Pred>) -> (Encoder<'_>, Query) {
        let encoder = Encoder::new(&self.program, &self.slice, letters).sharing(settled.clone());
        let query = encoder.working();
        (encoder, query)
    }

    fn target(&self, settled: &FxHashSet<Pred>) -> (Encoder<'_>, Target) {
        let encoder = Encoder::new(&self.program, &self.slice, SECOND).sharing(settled.clone());
        let target = Target::new(&encoder, |_| true, true);
        (encoder, target)
    }

    fn varies(&self, pred: Pred) -> bool {
        let depends_on = self.program.traits(pred).depends_on;
        depends_on.guess || depends_on.negative_loop
    }
}

impl Comparison {
    /// `opened` has no instance. `None` if the edits leave a statement that clingo would refuse.
    pub fn new(opened: &Program, edits: &[Edit]) -> Option<Self> {
        let trial = opened.trial(edits)?;
        let edited = || edits.iter().map(|edit| edit.place.stmt);
        let region = Region::new(opened, &trial, edited());
        let after = region.slice(&trial.program);
        // What the edit newly depends on was there before, and may have ruled the input out.
        let was_there = |pred: &Pred| opened.is_open(*pred) || opened.mentions(*pred).definers().next().is_some();
        let before = region.with(after.preds.iter().copied().filter(was_there)).slice(opened);
        let mut inputs: Vec<Pred> = before.inputs.iter().chain(&after.inputs).copied().collect();
        inputs.retain(|pred| opened.is_open(*pred) && (opened.has(*pred) || opened.has(pred.opposite())));
        inputs.sort_unstable();
        inputs.dedup();

        let statements = edited().flat_map(|id| [id, id.companion()]).chain(trial.changed.iter().copied());
        let entries = statements.flat_map(|id| [opened.get(id), trial.program.get(id)]).flatten();
        let heads: Vec<Pred> =
            entries.flat_map(|entry| entry.heads.to_vec()).filter(|head| opened.has(*head)).collect();
        let mut affected = [opened, &trial.program].map(|program| program.dependants(heads.iter().copied()).0).concat();
        affected.sort_unstable();
        affected.dedup();
        let only_restricts = only_restricts(opened, &trial, &affected) && !opened.layout().has_layers();
        let is_as_it_was = |id: &StmtId| {
            opened.get(*id).is_none_or(|old| trial.program.get(*id).is_some_and(|new| old.rules() == new.rules()))
        };
        let only_adds = edited().chain(trial.changed.iter().copied()).all(|id| is_as_it_was(&id));
        let added = only_adds.then(|| trial.changed.iter().copied().filter(|id| opened.get(*id).is_none()).collect());
        let (before, after) =
            (Version { program: opened.clone(), slice: before }, Version { program: trial.program, slice: after });
        let is_settled = |pred: &&Pred| {
            affected.binary_search(pred).is_err() && !before.varies(**pred) && after.slice.defines(**pred)
        };
        let settled = before.slice.preds.iter().filter(is_settled).copied().collect();
        Some(Self { before, after, inputs, affected, settled, only_restricts, added })
    }

    fn space(&self) -> Space {
        let (before, after) = (&self.before.slice, &self.after.slice);
        let enough = individuals_for_local_rules(before)
            .zip(individuals_for_local_rules(after))
            .map(|(one, other)| one.max(other));
        Space::new(&self.before.program, before.rules().chain(after.rules()), &self.inputs, enough)
            .limited(INDIVIDUALS)
            .thorough()
    }

    /// Whether the edit only takes atoms away, and nothing can fail for want of those.
    fn is_harmless(&self) -> bool {
        let program = &self.after.program;
        let is_only_needed = |pred: &Pred| {
            let users = program.mentions(*pred).users.iter().map(|id| program.entry(*id));
            users.filter(|entry| entry.kind != Kind::Other).all(|entry| {
                !entry.is_guess() && entry.uses.iter().all(|(used, role)| used != pred || *role == Role::Positive)
            })
        };
        self.only_restricts && self.affected.iter().all(|pred| is_only_needed(pred) && !self.after.varies(*pred))
    }

    /// Whether a search that ran to its end finds no input that has an answer set before and none after.
    pub fn breaks_nothing(&self, solver: &mut Solver) -> Result<bool, Stop> {
        if self.is_harmless() {
            return Ok(true);
        }
        let ((_, worked), (_, target)) = (self.before.working(FIRST, &self.settled), self.after.target(&self.settled));
        let attempt = any_input(solver, &self.space(), |solver, inputs| target.failing_input(solver, inputs, &worked))?;
        Ok(matches!(attempt, Attempt::Nothing))
    }

    /// Whether the edit only adds rules, and each needs atoms that no input gives which worked. That takes one copy of the
    /// program to show, where a comparison takes three.
    fn adds_nothing_that_applies(&self, solver: &mut Solver) -> Result<bool, Stop> {
        let Some(added) = self.added.as_ref().filter(|added| !added.is_empty()) else { return Ok(false) };
        let is_fixed_by_the_input = |atom: &Atom| {
            let is_plain = atom.args.iter().all(|arg| arg.as_variable().is_some() || arg.value().is_some());
            is_plain && !self.affected.contains(&atom.pred()) && !self.before.varies(atom.pred())
        };
        let (encoder, mut query) = self.before.working(FIRST, &self.settled);
        for rule in added.iter().flat_map(|id| self.after.program.entry(*id).rules()) {
            let needed = rule.body.iter().filter(|literal| literal.positive_atom().is_some_and(is_fixed_by_the_input));
            let needed: Vec<Literal> = needed.cloned().collect();
            query.rule(&Rule::new(helper("_applies", []), encoder.body(&needed, Side::Sure)));
        }
        query.rule(&Rule::constraint(vec![Literal::not(helper("_applies", []))]));
        let attempt = any_input(solver, &self.space(), |solver, inputs| optimum(solver, inputs, &query))?;
        Ok(matches!(attempt, Attempt::Nothing))
    }

    /// An input that worked, with an answer set of `one` that `other` does not have. `also` is asked of it too.
    fn lost_between(&self, solver: &mut Solver, [one, other]: [&Version; 2], also: &Query) -> Result<Attempt, Stop> {
        let ((answer, mut query), (replayed, target)) =
            (one.working(FIRST, &self.settled), other.target(&self.settled));
        query
            .append(&target.replaying(&replayed, &answer, &self.affected))
            .append(also)
            .encoding(include_str!("differs.lp"));
        let (space, attempt) = (self.space(), |solver: &mut Solver, inputs: &Query| optimum(solver, inputs, &query));
        Ok(match any_input(solver, &space, attempt)? {
            // The input is shown to the user, so a believable one is worth a second search.
            Attempt::Found(odd) if odd.flaws(&space) != Flaws::default() => match deepen(solver, &space, attempt) {
                Ok(Outcome::Found(plainer)) => Attempt::Found(plainer),
                _ => Attempt::Found(odd),
            },
            other => other,
        })
    }

    /// The marked atom that lies nearest to the input.
    fn nearest(&self, found: &Found, mark: &str) -> Option<GroundAtom> {
        let atoms = found.marked(mark).filter_map(|mark| mark.args[0].as_atom());
        atoms.min_by_key(|atom| self.before.program.traits(atom.pred()).depends_on.weight).cloned()
    }

    /// `None` if a limit ends the search. If each answer set `is_kept`, as is known of some edits, only new ones are sought.
    pub fn impact(&self, solver: &mut Solver, is_kept: bool) -> Result<Option<Impact>, Stop> {
        if is_kept && self.adds_nothing_that_applies(solver)? {
            return Ok(Some(Impact::Exact));
        }
        let (before, after) = (&self.before, &self.after);
        let is_definite = |pred: &Pred| !before.varies(*pred) && !after.varies(*pred);
        match if is_kept { Attempt::Nothing } else { self.lost_between(solver, [before, after], &Query::new())? } {
            Attempt::Found(found) => {
                let named = |mark: &str| self.nearest(&found, mark).filter(|atom| is_definite(&atom.pred()));
                let difference = named("_lost").map(Difference::Loses).or(named("_gained").map(Difference::Gains));
                return Ok(Some(Impact::Changes(found.facts, difference.unwrap_or(Difference::LosesAnAnswerSet))));
            }
            Attempt::Unfinished => return Ok(None),
            Attempt::Nothing
                if self.affected.iter().all(is_definite)
                    && !after.slice.preds.iter().any(|pred| after.varies(*pred)) =>
            {
                return Ok(Some(Impact::Exact));
            }
            Attempt::Nothing => {}
        }
        Ok(match self.lost_between(solver, [after, before], &before.working(THIRD, &self.settled).1)? {
            Attempt::Found(found) => {
                let difference = Difference::AddsAnAnswerSet(self.nearest(&found, "_lost"));
                Some(Impact::Changes(found.facts, difference))
            }
            Attempt::Nothing => Some(Impact::Exact),
            Attempt::Unfinished => None,
        })
    }
}

//! Guards that say just what the failure is: each rule of one side gives way wherever the rest of the failure holds.
//!
//! They end the finding. On an input that worked, the rest never held where such a rule applied, so they change nothing
//! there, provided that they do not make the rule depend on its own head.

use super::candidates::Guard;
use super::objection::{Objection, definers, guardable};
use crate::analysis::engines::conflict::{opponents, screen};
use crate::analysis::finding::{Cause, Failure};
use crate::program::{Kind, Program};
use crate::syntax::{Literal, Rule, StmtId, Term, is_step_variable};

/// One fix guards no more rules than this, and adds no more literals to each.
const MOST_RULES: usize = 12;
const MOST_LITERALS: usize = 3;

/// The ways to one outcome, the plainest first. Each is some guards.
pub type Ways = Vec<Vec<Guard>>;

fn unstepped(body: &[Literal]) -> Vec<Literal> {
    body.iter().filter(|literal| !literal.is_steps()).cloned().collect()
}

/// The ways in which the `losers` give way to the `winners`, which have the opposite head. The input may be one too.
fn against_rules(program: &Program, losers: &[StmtId], winners: &[StmtId], input_wins: bool) -> Ways {
    let Some(pred) = losers.first().and_then(|id| guardable(program, *id)).map(|(head, _)| head.pred()) else {
        return Vec::new();
    };
    let objection = |stmt: &StmtId| {
        let (head, rule) = guardable(program, *stmt)?;
        Some(Objection { atom: head.opposite(), rest: unstepped(&rule.body), stmt: *stmt })
    };
    let objections: Option<Vec<Objection>> = winners.iter().map(objection).collect();
    let objections = objections.filter(|all| !input_wins && all.len() <= MOST_LITERALS).unwrap_or_default();
    let by_bodies: Option<Vec<Vec<Guard>>> =
        objections.iter().map(|objection| objection.on_each(program, losers)).collect();

    let (atom, stmt) = (pred.general_atom(), *winners.first().unwrap_or(&losers[0]));
    let by_head = Objection { rest: vec![atom.opposite().into()], atom, stmt }.on_each(program, losers);
    let by_helper = objections.first().filter(|objection| objections.len() == 1 && objection.rest.len() > 1);
    let ways = [
        by_bodies.map(|all| all.concat()),
        by_head,
        by_helper.and_then(|objection| objection.through_a_helper(program, losers)),
    ];
    ways.into_iter().flatten().filter(|guards| !guards.is_empty()).collect()
}

/// The rule with a strong negation wins first: it is most often the exception.
fn of_clash(program: &Program, id: StmtId) -> Vec<Ways> {
    let Some(head) = program.entry(id).heads.first().copied() else { return Vec::new() };
    let is_definite = |other: &StmtId| !program.depends_on(program.entry(*other)).guess;
    let meets = |other: &StmtId| screen::pair(program, id, *other).is_none();
    let others: Vec<StmtId> =
        opponents(program, id, false).filter(is_definite).filter(meets).take(MOST_RULES + 1).collect();
    let is_input = program.is_input(head.opposite()) && program.has(head.opposite());
    let mut outcomes = vec![against_rules(program, &[id], &others, is_input)];
    if others.len() <= MOST_RULES && !is_input {
        outcomes.insert(usize::from(!head.negative), against_rules(program, &others, &[id], false));
    }
    outcomes
}

/// Each derived atom of the constraint can give way.
fn of_constraint(program: &Program, id: StmtId) -> Vec<Ways> {
    let [rule] = program.entry(id).rules() else { return Vec::new() };
    let body = unstepped(&rule.violation());
    let ways = |(position, literal): (usize, &Literal)| {
        let atom = literal.positive_atom().filter(|atom| !program.is_input(atom.pred()))?;
        let targets: Vec<StmtId> = definers(program, atom).take(MOST_RULES + 1).collect();
        let is_a_table = targets.iter().all(|other| program.entry(*other).kind == Kind::Fact);
        (!is_a_table && targets.len() <= MOST_RULES).then_some(())?;
        let objection =
            Objection { atom: atom.clone(), rest: [&body[..position], &body[position + 1..]].concat(), stmt: id };
        let direct = objection.on_each(program, &targets).or_else(|| objection.through_a_helper(program, &targets));
        let cases = objection.unfolded(program);
        let indirect = cases.and_then(|cases| objection.through_helpers(program, &targets, &cases));
        Some(direct.into_iter().chain(indirect).collect())
    };
    body.iter().enumerate().filter_map(ways).collect()
}

/// Whether the guarded rule and the winner are grounded together, and speak of the same step. Only then does the winner
/// apply wherever the guard takes effect.
pub fn keeps_step(program: &Program, guard: &Guard) -> bool {
    let (Some(winner), Some((head, _))) = (guard.winner, guardable(program, guard.target)) else { return false };
    let (winner, part) = (program.entry(winner), &program.entry(guard.target).part);
    let is_the_step = |term: &Term| term.as_variable().is_some_and(|name| is_step_variable(&name));
    let (Some(position), true) = (head.args.iter().position(is_the_step), winner.part == *part) else { return false };
    let atoms = winner.rules().iter().flat_map(Rule::all_atoms);
    let mut same = atoms.filter(|atom| atom.pred().unsigned() == head.pred().unsigned());
    part.as_ref().is_some_and(|part| part.parameters.len() == 1) && same.all(|atom| is_the_step(&atom.args[position]))
}

/// The ways to each outcome of the finding on `id`. The guards of one rule stand together.
pub fn all(program: &Program, failure: &Failure, id: StmtId) -> Vec<Ways> {
    let mut outcomes = match failure.cause {
        Cause::Constraint(_) => of_constraint(program, id),
        _ => of_clash(program, id),
    };
    for guards in outcomes.iter_mut().flatten() {
        guards.sort_by_key(|guard| program.order(guard.target));
        guards.dedup_by(|a, b| (a.target, &a.literal) == (b.target, &b.literal));
    }
    outcomes
}

//! Guards that say just what the failure is: each rule of one side gives way wherever the rest of the failure holds.
//!
//! They end the finding. On an input that worked, the rest never held where such a rule applied, so they change nothing
//! there, provided that they do not make the rule depend on its own head.

use rustc_hash::FxHashMap;

use super::candidates::Guard;
use crate::analysis::engines::conflict::{opponents, screen};
use crate::analysis::finding::{Cause, Failure};
use crate::program::{Kind, Program, may_match};
use crate::syntax::{
    Atom, Literal, LiteralKind, Name, Relation, Rule, Sign, StmtId, Term, TermKind, Terms, is_step_variable,
};

/// One fix guards no more rules than this, and adds no more literals to each.
const MOST_RULES: usize = 12;
const MOST_LITERALS: usize = 3;

/// The ways to one outcome, the plainest first. Each is some guards.
pub type Ways = Vec<Vec<Guard>>;

/// That an atom must not hold where some literals do.
struct Objection {
    atom: Atom,
    rest: Vec<Literal>,
    stmt: StmtId,
}

fn unstepped(body: &[Literal]) -> Vec<Literal> {
    body.iter().filter(|literal| !literal.is_steps()).cloned().collect()
}

/// The statement's one rule, if a literal can be added to it.
fn guardable(program: &Program, id: StmtId) -> Option<(&Atom, &Rule)> {
    let entry = program.entry(id);
    let ([rule], Kind::Rule | Kind::Fact, false) = (entry.rules(), entry.kind, entry.in_instance) else { return None };
    let head = rule.head_atom().filter(|head| !head.any_term(|term| matches!(term.kind, TermKind::Interval(_))))?;
    (id == id.written() && !entry.is_driver()).then_some((head, rule))
}

/// The literal that holds just where this one does not. Its `_` may stand for any value.
fn complement(literal: &Literal) -> Option<Literal> {
    match (&literal.kind, literal.sign) {
        // clingo refuses `not -p(_)`.
        (LiteralKind::Atom(atom), Sign::Plain) if !atom.negative || !atom.has_anonymous() => {
            Some(Literal::not(atom.clone()))
        }
        (LiteralKind::Atom(atom), Sign::Not) => Some(atom.clone().into()),
        (LiteralKind::Comparison(_), _) => match literal.implied_comparisons()[..] {
            [(left, relation, right)] => Some(Literal::comparison(left.clone(), relation.negated(), right.clone())),
            _ => None,
        },
        _ => None,
    }
}

impl Objection {
    /// Its conditions in the variables of a head, with `_` for its own. `None` if one of those joins two places.
    fn conditions_on(&self, head: &Atom) -> Option<Vec<Literal>> {
        let (mut values, mut conditions) = (FxHashMap::<Name, Term>::default(), Vec::new());
        for (own, given) in self.atom.args.iter().zip(&head.args) {
            let wanted = match &own.kind {
                TermKind::Anonymous => continue,
                TermKind::Variable(name) => values.entry(*name).or_insert_with(|| given.clone()).clone(),
                _ => own.value().map(|_| own.clone())?,
            };
            conditions.extend((wanted != *given).then(|| Literal::comparison(wanted, Relation::Equal, given.clone())));
        }
        let is_lone = |name: &Name| !is_step_variable(name) && self.rest.occurrences(*name) == 1;
        self.rest.variables().iter().all(|name| values.contains_key(name) || is_lone(name)).then_some(())?;
        let carried =
            self.rest.substituted(|name| Some(values.get(&name).cloned().unwrap_or(TermKind::Anonymous.into())));
        Some([conditions, carried].concat())
    }

    /// The guard, if one literal says it. Where arithmetic is undefined, a literal and its complement both fail.
    fn inline(&self, head: &Atom, rule: &Rule) -> Option<Literal> {
        let mut conditions = self.conditions_on(head)?;
        let is_given = |literal: &Literal| !literal.has_anonymous() && rule.body.contains(literal);
        conditions.retain(|literal| !is_given(literal));
        let [condition] = &conditions[..] else { return None };
        let computes =
            |term: &Term| matches!(term.kind, TermKind::Binary(..) | TermKind::Unary(..) | TermKind::Interval(_));
        let may_be_undefined = |term: &Term| {
            computes(term)
                && term.value().is_none()
                && !term.variables().iter().all(|name| is_step_variable(name))
                && !rule.any_term(|own| own == term)
        };
        let is_plain =
            !condition.any_term(may_be_undefined) && (condition.atom().is_some() || !condition.has_anonymous());
        complement(condition).filter(|_| is_plain)
    }

    fn helper(&self, program: &Program) -> Rule {
        let stem = format!("exception_to_{}{}", if self.atom.negative { "not_" } else { "" }, self.atom.name);
        let names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
        let name = names
            .map(|name| Name::from(&name))
            .find(|name| program.family(*name).next().is_none())
            .unwrap_or(self.atom.name);
        let kept = self.atom.args.iter().filter(|arg| arg.kind != TermKind::Anonymous);
        Rule::new(Atom::new(name, kept.cloned().collect()), self.rest.clone())
    }

    fn guard(&self, target: StmtId, mut literal: Literal, mut helper: Option<Rule>) -> Guard {
        literal.name_constants();
        helper.name_constants();
        Guard {
            target,
            literal,
            helper,
            winner: Some(self.stmt),
            yields: Some(self.atom.pred()),
            strong: false,
            cost: 0,
        }
    }

    /// One literal on each rule.
    fn on_each(&self, program: &Program, targets: &[StmtId]) -> Option<Vec<Guard>> {
        let guard = |id: &StmtId| {
            let (head, rule) = guardable(program, *id)?;
            Some(self.guard(*id, self.inline(head, rule)?, None))
        };
        targets.iter().map(guard).collect()
    }

    /// The same through a rule that has all of its conditions.
    fn through_a_helper(&self, program: &Program, targets: &[StmtId]) -> Option<Vec<Guard>> {
        let helper = self.helper(program);
        let guard = |(position, id): (usize, &StmtId)| {
            let pairs = self.atom.args.iter().zip(&guardable(program, *id)?.0.args);
            let args = pairs.filter(|(own, _)| own.kind != TermKind::Anonymous).map(|(_, given)| given.clone());
            let literal = Literal::not(helper.head_atom()?.pred().atom(args.collect()));
            Some(self.guard(*id, literal, (position == 0).then(|| helper.clone())))
        };
        targets.iter().enumerate().map(guard).collect()
    }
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
    let by_bodies: Option<Vec<Vec<Guard>>> = objections.iter().map(|own| own.on_each(program, losers)).collect();

    let (atom, stmt) = (pred.general_atom(), *winners.first().unwrap_or(&losers[0]));
    let by_head = Objection { rest: vec![atom.opposite().into()], atom, stmt }.on_each(program, losers);
    let by_helper = objections.first().filter(|own| objections.len() == 1 && own.rest.len() > 1);
    let ways =
        [by_bodies.map(|all| all.concat()), by_head, by_helper.and_then(|own| own.through_a_helper(program, losers))];
    ways.into_iter().flatten().filter(|guards| !guards.is_empty()).collect()
}

/// The rule with a strong negation wins first: it is most often the exception.
fn of_clash(program: &Program, id: StmtId) -> Vec<Ways> {
    let Some(head) = program.entry(id).heads.first().copied() else { return Vec::new() };
    let is_definite = |other: &StmtId| !program.footing(program.entry(*other)).guess;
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
        let fits = |other: &StmtId| {
            program.entry(*other).rules().iter().flat_map(Rule::head_atoms).any(|head| may_match(atom, head))
        };
        let targets: Vec<StmtId> = program.mentions(atom.pred()).definers().filter(fits).take(MOST_RULES + 1).collect();
        let is_a_table = targets.iter().all(|other| program.entry(*other).kind == Kind::Fact);
        (!is_a_table && targets.len() <= MOST_RULES).then_some(())?;
        let objection =
            Objection { atom: atom.clone(), rest: [&body[..position], &body[position + 1..]].concat(), stmt: id };
        Some(
            objection
                .on_each(program, &targets)
                .or_else(|| objection.through_a_helper(program, &targets))
                .into_iter()
                .collect(),
        )
    };
    body.iter().enumerate().filter_map(ways).collect()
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

//! Proves a `%@ never` for every input, where it follows from bounds, rules and several constraints together.
//!
//! If an answer set had the body, the few values that the body speaks of would make a [`world`] in which no constraint
//! is violated, no bound is passed, and each atom has a rule that derives it. The solver shows that there is no such world.

mod counts;
mod world;

use itertools::Itertools;

use crate::analysis::search::examples::Goal;
use crate::analysis::search::{Normal, helper, normal_forms, violation};
use crate::program::{Kind, Program};
use crate::solver::{Solver, Stop, or_nothing};
use crate::syntax::{Atom, Head, Literal, Name, Pred, Relation, Rule, StmtId, Term, TermKind, Terms};
use counts::{Count, has_an_interval};
use world::World;

/// A world has up to so many values, and takes in so many statements, the nearest to the claim first.
const MOST_VALUES: usize = 7;
const MOST_STATEMENTS: usize = 60;
/// Nothing is concluded from an atom with more rules than this, nor from a body with more counts.
const MOST_DEFINERS: usize = 12;
const MOST_COUNTS: usize = 2;
/// The share of the time limit that a proof may take.
const SHARE: f64 = 0.3;

/// The rules and constraints that have the predicates of the body, then those that have theirs, and so on.
fn near(program: &Program, body: &[Literal]) -> (Vec<Pred>, Vec<StmtId>) {
    let mut preds: Vec<Pred> = body.iter().flat_map(Literal::all_atoms).map(Atom::pred).unique().collect();
    let (mut statements, mut next) = (Vec::new(), 0);
    while next < preds.len() && statements.len() < MOST_STATEMENTS {
        let mentions = program.mentions(preds[next]);
        for id in mentions.rules.iter().chain(&mentions.users).take(MOST_STATEMENTS) {
            let entry = program.entry(*id);
            if matches!(entry.kind, Kind::Rule | Kind::Constraint) && !id.is_question() && !statements.contains(id) {
                statements.push(*id);
                preds.extend(entry.heads.iter().chain(entry.uses.iter().map(|(pred, _)| pred)));
            }
        }
        (preds, next) = (preds.into_iter().unique().collect(), next + 1);
    }
    (preds, statements)
}

/// The body with no interval in an atom.
fn with_named_intervals(body: &[Literal], fresh: &mut dyn FnMut() -> Term) -> Vec<Literal> {
    let (mut body, mut ranges) = (body.to_vec(), Vec::new());
    for literal in body.iter_mut().filter(|literal| literal.atom().is_some_and(has_an_interval)) {
        ranges.extend(literal.name_intervals(fresh));
    }
    [body, ranges].concat()
}

/// The ways in which an atom of the predicate can come to hold, if they are all known and few.
fn definers(program: &Program, pred: Pred) -> Option<Vec<(StmtId, Normal)>> {
    let mentions = program.mentions(pred);
    let is_listed = !program.is_open(pred) && mentions.externals.is_empty();
    (is_listed && mentions.definers().nth(MOST_DEFINERS).is_none()).then_some(())?;
    let of_one = |id: StmtId| program.entry(id).rules().iter().flat_map(normal_forms).map(move |normal| (id, normal));
    let all = mentions.definers().flat_map(of_one).map(|(id, normal)| (id, normal.named()));
    Some(all.filter(|(_, normal)| normal.head.as_ref().is_some_and(|head| head.pred() == pred)).collect())
}

/// The variables of a rule that are no argument of its head.
fn inner_variables(normal: &Normal) -> Vec<Name> {
    let is_an_argument =
        |name: &Name| normal.head.iter().flat_map(|head| &head.args).any(|arg| arg.as_variable() == Some(*name));
    let all = [Rule::constraint(normal.body.clone()).global_variables(), normal.head.variables()].concat();
    all.into_iter().unique().filter(|name| !is_an_argument(name)).collect()
}

struct Proof<'a> {
    program: &'a Program,
    world: World,
    /// What each switch stands for.
    reasons: Vec<Vec<StmtId>>,
}

impl Proof<'_> {
    /// Forbids a body of the world, on account of the statements.
    fn forbid(&mut self, mut body: Vec<Literal>, variables: &[Name], statements: &[StmtId]) {
        if self.reasons.last().is_none_or(|last| last != statements) {
            self.world.query.free(&helper("_use", [Term::index(self.reasons.len())]), &[]);
            self.reasons.push(statements.to_vec());
        }
        body.push(helper("_use", [Term::index(self.reasons.len() - 1)]).into());
        self.world.query.rule(&Rule::constraint([body, World::ranges(variables)].concat()));
    }

    /// Forbids a body as a user writes it, once for each way in which its counts can hold.
    fn deny(&mut self, body: &[Literal], statements: &[StmtId]) -> Option<()> {
        let body = with_named_intervals(body, &mut || self.world.fresh());
        let globals = Rule::constraint(body.clone()).global_variables();
        let counts = body.iter().filter(|literal| literal.aggregate().is_some()).count();
        (self.world.has_room_for(globals.len()) && counts <= MOST_COUNTS).then_some(())?;
        let mut ways = Vec::new();
        for literal in &body {
            let count = Count::new(literal, &globals, &mut || self.world.fresh());
            let others = count.map(|count| count.sufficient(&mut self.world)).unwrap_or_default();
            ways.push([vec![self.world.literal(literal, &globals)?], others].concat());
        }
        for way in ways.into_iter().multi_cartesian_product() {
            self.forbid(way.concat(), &globals, statements);
        }
        Some(())
    }

    fn add_statement(&mut self, id: StmtId) {
        for rule in self.program.entry(id).rules() {
            let heads = rule.head_atoms();
            let is_plain = |head: &&Atom| !has_an_interval(head) || heads.len() == 1;
            let derives = match &rule.head {
                Head::Disjunction(elements) => {
                    elements.iter().all(|element| element.condition.is_empty()) && elements.len() == heads.len()
                }
                _ => rule.head_atom().is_some(),
            };
            if derives && heads.iter().all(is_plain) {
                let lacking = heads.iter().map(|head| Literal::not((*head).clone()));
                self.deny(&rule.body.iter().cloned().chain(lacking).collect_vec(), &[id]);
            } else if let Some(body) = violation(rule) {
                self.deny(&body, &[id]);
            }
        }
    }

    /// Derives `supported` for the arguments of the rule's head. Unless `is_whole`, the values of its other variables may
    /// lie outside the world, and only what holds whatever they are is asked for.
    fn add_support(&mut self, normal: &Normal, supported: Pred, is_whole: bool) {
        let inner = inner_variables(normal);
        let is_whole = is_whole && self.world.has_room_for(inner.len() + supported.arity as usize);
        let (mut head, mut body) =
            (supported.atom(normal.head.iter().flat_map(|head| head.args.clone()).collect()), normal.body.clone());
        for argument in head.args.iter_mut().filter(|argument| argument.as_variable().is_none()) {
            let term = std::mem::replace(argument, self.world.fresh());
            body.push(Literal::comparison(argument.clone(), Relation::Equal, term));
        }
        let is_outside = |name: &Name| !is_whole && inner.contains(name);
        let weakened = |literal: Literal| {
            if !literal.variables().iter().any(is_outside) {
                return Some(literal);
            }
            let mut atom = literal.positive_atom()?.clone();
            let outside = atom.args.iter_mut().filter(|argument| argument.variables().iter().any(is_outside));
            outside.for_each(|argument| *argument = TermKind::Anonymous.into());
            Some(atom.into())
        };
        let is_known = |literal: &Literal| !literal.atom().is_some_and(has_an_interval);
        let variables = [head.variables(), inner.iter().copied().filter(|_| is_whole).collect()].concat();
        let body = body.into_iter().filter(is_known).filter_map(weakened).collect_vec();
        let body = body.iter().filter_map(|literal| self.world.literal(literal, &variables)).concat();
        self.world.query.rule(&Rule::new(head, [body, World::ranges(&variables)].concat()));
    }

    /// The literals that say of an atom that it holds and has no rule, and the statements that could derive it.
    fn unsupported(&mut self, atom: &Atom, name: String, is_whole: bool) -> Option<(Vec<Literal>, Vec<StmtId>)> {
        let (rules, supported) = (definers(self.program, atom.pred())?, Atom::new(name, atom.args.clone()));
        self.world.has_room_for(atom.args.len()).then_some(())?;
        let holds = self.world.literal(&atom.clone().into(), &atom.variables())?;
        rules.iter().for_each(|(_, normal)| self.add_support(normal, supported.pred(), is_whole));
        Some(([holds, vec![Literal::not(supported)]].concat(), rules.iter().map(|(id, _)| *id).dedup().collect()))
    }

    fn add_predicate(&mut self, number: usize, pred: Pred) {
        let atom = pred.general_atom();
        if let Some((body, statements)) = self.unsupported(&atom, format!("_supported{number}"), false) {
            self.forbid(body, &atom.variables(), &statements);
        }
        if self.program.has(pred.opposite()) {
            self.deny(&[atom.opposite().into(), atom.into()], &[]);
        }
    }

    /// Gives each variable of the claim a value, for which its body holds and the `unfolded` atoms have a whole rule.
    fn add_claim(&mut self, body: &[Literal], variables: &[Name], unfolded: &[Atom]) {
        let value = |position: usize| helper("_is", [Term::index(position), Term::variable(variables[position])]);
        let values = |used: Vec<Name>| {
            let positions = (0..variables.len()).filter(|position| used.contains(&variables[*position]));
            positions.map(|position| Literal::from(value(position))).collect_vec()
        };
        (0..variables.len())
            .for_each(|position| _ = self.world.query.fact(&helper("_variable", [Term::index(position)])));
        self.world.query.encoding(include_str!("values.lp"));
        for (number, literal) in body.iter().enumerate() {
            let (Some(holds), met) = (self.world.literal(literal, variables), helper("_met", [Term::index(number)]))
            else {
                continue;
            };
            self.world.query.rule(&Rule::new(met.clone(), [holds, values(literal.variables())].concat()));
            self.world.query.rule(&Rule::constraint(vec![Literal::not(met)]));
        }
        for (number, atom) in unfolded.iter().enumerate() {
            if let Some((body, statements)) = self.unsupported(atom, format!("_unfolded{number}"), true) {
                self.forbid([body, values(atom.variables())].concat(), &[], &statements);
            }
        }
    }
}

/// The body, whose atoms have a variable for each argument that stands for a value.
fn flat(body: Vec<Literal>, fresh: &mut dyn FnMut() -> Term) -> Vec<Literal> {
    let (mut body, mut equations) = (with_named_intervals(&body, fresh), Vec::new());
    let mut known: Vec<(Term, Term)> = Vec::new();
    for literal in body.iter_mut().filter(|literal| literal.positive_atom().is_some()) {
        literal.rewrite(&mut |term| *term = if term.kind == TermKind::Anonymous { fresh() } else { term.clone() });
        literal.terms_mut(&mut |argument| {
            if argument.as_variable().is_some() {
                return;
            }
            if known.iter().all(|(term, _)| term != argument) {
                let (term, variable) = (argument.clone(), fresh());
                equations.push(Literal::comparison(variable.clone(), Relation::Equal, term.clone()));
                known.push((term, variable));
            }
            *argument = known
                .iter()
                .find(|(term, _)| term == argument)
                .map_or(argument.clone(), |(_, variable)| variable.clone());
        });
    }
    [body, equations].concat()
}

/// The statements that rule the body out.
fn refute(solver: &mut Solver, program: &Program, body: &[Literal]) -> Result<Option<Vec<StmtId>>, Stop> {
    let variables = Rule::constraint(body.to_vec()).global_variables();
    if variables.len() > MOST_VALUES {
        return Ok(None);
    }
    let (mut size, mut unfolded) = (variables.len(), Vec::new());
    for atom in body.iter().filter_map(Literal::positive_atom) {
        let rules = definers(program, atom.pred()).unwrap_or_default();
        let more = rules.iter().map(|(_, normal)| inner_variables(normal).len()).max().unwrap_or(0);
        if more > 0 && size + more <= MOST_VALUES {
            size += more;
            unfolded.push(atom.clone());
        }
    }
    let (mut proof, (preds, statements)) =
        (Proof { program, world: World::new(size.max(1)), reasons: Vec::new() }, near(program, body));
    proof.add_claim(body, &variables, &unfolded);
    statements.into_iter().for_each(|id| proof.add_statement(id));
    preds.into_iter().enumerate().for_each(|(number, pred)| proof.add_predicate(number, pred));

    let mut session = solver.open(&proof.world.finish(), &[])?;
    let switches = session.switches("_use", 1)?.into_iter().map(|(switch, _)| switch).collect_vec();
    let Some(core) = session.core(&[], &switches)? else { return Ok(None) };
    let needed = session.shrink(&[], core, usize::MAX).switches;
    let used = switches.iter().zip(proof.reasons).filter(|(switch, _)| needed.contains(switch));
    Ok(Some(used.flat_map(|(_, statements)| statements).collect()))
}

/// The statements from which it follows that no answer set of any input has the goal.
pub fn find(solver: &mut Solver, goal: &Goal) -> Result<Option<Vec<StmtId>>, Stop> {
    let mut numbers = 0..;
    let mut fresh = || Term::variable(format!("Some'{}", numbers.next().unwrap_or(0)));
    let mut cases = Vec::new();
    for rule in goal.rules() {
        let globals = rule.global_variables();
        let counts = rule
            .body
            .iter()
            .filter_map(|literal| Count::new(literal, &globals, &mut fresh))
            .take(MOST_COUNTS)
            .collect_vec();
        let ways =
            counts.iter().map(|count| count.necessary(&mut fresh)).chain([vec![rule.body.clone()]]).collect_vec();
        cases.extend(ways.into_iter().multi_cartesian_product().map(|way| flat(way.concat(), &mut fresh)));
    }
    let each = |solver: &mut Solver| cases.iter().map(|body| refute(solver, &goal.program, body)).collect();
    let statements: Option<Vec<Vec<StmtId>>> = or_nothing(solver.with_share(SHARE, each))?;
    let statements =
        statements.map(|all| goal.program.in_order(all.concat().into_iter().filter(|id| !id.is_question())));
    Ok(statements.filter(|statements| !statements.is_empty()))
}

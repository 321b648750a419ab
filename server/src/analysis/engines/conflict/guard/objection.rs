//! What must not hold together, as guards on the rules that derive one atom of it.

use rustc_hash::FxHashMap;

use super::candidates::Guard;
use super::outcome::{Loser, rivals};
use crate::program::{Kind, Program, is_safe, may_match};
use crate::syntax::{
    Atom, Literal, LiteralKind, Name, Relation, Rule, Sign, StmtId, Term, TermKind, Terms, is_step_variable,
};

/// An atom is replaced by the bodies of no more rules than this.
const MOST_CASES: usize = 4;

/// That an atom must not hold where some literals do.
pub struct Objection {
    pub atom: Atom,
    pub rest: Vec<Literal>,
    pub stmt: StmtId,
}

/// The statements that may derive the atom.
pub fn definers<'a>(program: &'a Program, atom: &'a Atom) -> impl Iterator<Item = StmtId> + 'a {
    let fits = move |id: &StmtId| {
        program
            .entry(*id)
            .rules()
            .iter()
            .flat_map(Rule::head_atoms)
            .any(|head| head.pred() == atom.pred() && may_match(atom, head))
    };
    program.mentions(atom.pred()).definers().filter(fits)
}

/// The statement's one rule, if a literal can be added to it.
pub fn guardable(program: &Program, id: StmtId) -> Option<(&Atom, &Rule)> {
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

/// Whether it is a comparison of two values that holds, as `cap >= 0` is on the fact `fuel(cap,0).`
fn always_holds(program: &Program, literal: &Literal) -> bool {
    let [(left, relation, right)] = literal.implied_comparisons()[..] else { return false };
    relation.between(&program.with_values(left), &program.with_values(right)) == Some(true)
}

/// The stem or, if that is taken, the stem with a number.
fn fresh(stem: &str, is_taken: impl Fn(Name) -> bool) -> Name {
    let (mut name, mut number) = (Name::from(stem), 1);
    while is_taken(name) {
        number += 1;
        name = Name::from(&format!("{stem}{number}"));
    }
    name
}

/// The parameters of a part have their values wherever the part is grounded.
fn binds(body: &[Literal], head: &Atom) -> bool {
    let without_steps = |name: Name| is_step_variable(&name).then(|| Term::number(0));
    is_safe(&body.to_vec().substituted(without_steps), &head.args.substituted(without_steps))
}

impl Objection {
    /// The terms of a head that its variables stand for, and the equations under which it is about that head.
    fn matched(&self, head: &Atom) -> (FxHashMap<Name, Term>, Vec<(Term, Term)>) {
        let (mut values, mut equations) = (FxHashMap::<Name, Term>::default(), Vec::new());
        let mut open: Vec<(&Term, &Term)> = self.atom.args.iter().zip(&head.args).rev().collect();
        while let Some((current, given)) = open.pop() {
            match (&current.kind, &given.kind) {
                (TermKind::Anonymous, _) => {}
                (TermKind::Variable(name), _) if !values.contains_key(name) => {
                    values.insert(*name, given.clone());
                }
                (TermKind::Function(name, args), TermKind::Function(other, parts))
                    if name == other && args.len() == parts.len() =>
                {
                    open.extend(args.iter().zip(parts).rev());
                }
                _ => equations.push((current.clone(), given.clone())),
            }
        }
        (values, equations)
    }

    /// The equations that say anything and the rest, with `value` for each of its variables.
    fn carried(&self, equations: Vec<(Term, Term)>, value: impl Fn(Name) -> Option<Term>) -> Vec<Literal> {
        let equations = equations.into_iter().map(|(term, given)| (term.substituted(&value), given));
        let open = equations.filter(|(term, given)| term != given);
        let tests = open.map(|(term, given)| Literal::comparison(term, Relation::Equal, given));
        tests.chain(self.rest.substituted(&value)).collect()
    }

    /// Its conditions in the variables of a head, with `_` for its own. `None` if one of those joins two places.
    fn conditions_on(&self, head: &Atom) -> Option<Vec<Literal>> {
        let (values, equations) = self.matched(head);
        equations.iter().all(|(term, _)| term.as_variable().is_some() || term.value().is_some()).then_some(())?;
        let is_lone = |name: &Name| !is_step_variable(name) && self.rest.occurrences(*name) == 1;
        self.rest.variables().iter().all(|name| values.contains_key(name) || is_lone(name)).then_some(())?;
        Some(self.carried(equations, |name| Some(values.get(&name).cloned().unwrap_or(TermKind::Anonymous.into()))))
    }

    /// The guard, if one literal says it. Where arithmetic is undefined, a literal and its complement both fail.
    fn inline(&self, head: &Atom, rule: &Rule) -> Option<Literal> {
        let mut conditions = self.conditions_on(head)?;
        let is_given = |literal: &Literal| !literal.has_anonymous() && rule.body.contains(literal);
        conditions.retain(|literal| !is_given(literal));
        let [condition] = &conditions[..] else { return None };
        let may_be_undefined = |term: &Term| {
            term.is_an_operation()
                && term.value().is_none()
                && !term.variables().iter().all(|name| is_step_variable(name))
                && !rule.any_term(|other| other == term)
        };
        let is_plain =
            !condition.any_term(may_be_undefined) && (condition.atom().is_some() || !condition.has_anonymous());
        complement(condition).filter(|_| is_plain)
    }

    /// The helper's atom for a head, without the arguments that make no difference.
    fn exception(&self, name: Name, head: &Atom) -> Atom {
        let kept = self.atom.args.iter().zip(&head.args).filter(|(term, _)| term.kind != TermKind::Anonymous);
        Atom::new(name, kept.map(|(_, given)| given.clone()).collect())
    }

    /// Its conditions in the variables of an atom, with names of its own that are not `taken`.
    fn conditions_beside(&self, atom: &Atom, mut taken: Vec<Name>) -> Vec<Literal> {
        let (mut values, equations) = self.matched(atom);
        for current in [self.atom.variables(), self.rest.variables()].concat() {
            if !values.contains_key(&current) && !is_step_variable(&current) {
                let apart = fresh(&current, |name| taken.contains(&name));
                taken.push(apart);
                values.insert(current, Term::variable(apart));
            }
        }
        self.carried(equations, |name| values.get(&name).cloned())
    }

    fn body(&self) -> Vec<Literal> {
        [&[self.atom.clone().into()], &self.rest[..]].concat()
    }

    /// Where the rest has another atom of the same predicate, a guard that named it would close a loop. These are the
    /// objections with the body of each rule that derives that atom in its place.
    pub fn unfolded(&self, program: &Program) -> Option<Vec<Self>> {
        let body = self.body();
        let [rival] = rivals(&self.atom, &body).collect::<Vec<_>>()[..] else { return None };
        // Such a term would take a value of its own in each place that it is copied to.
        if rival.any_term(|term| matches!(term.kind, TermKind::Anonymous | TermKind::Interval(_))) {
            return None;
        }
        let position = self.rest.iter().position(|literal| literal.positive_atom() == Some(rival))?;
        let case = |id: StmtId| {
            let (head, rule) = guardable(program, id).filter(|_| program.entry(id).part.is_none())?;
            let derivation = Self { atom: head.clone(), rest: rule.body.clone(), stmt: id };
            let conditions = derivation.conditions_beside(rival, body.variables());
            let rest = [&self.rest[..position], &conditions, &self.rest[position + 1..]].concat();
            Some(Self { atom: self.atom.clone(), rest, stmt: self.stmt })
        };
        let definers: Vec<StmtId> = definers(program, rival).take(MOST_CASES + 1).collect();
        if definers.is_empty() || definers.len() > MOST_CASES {
            return None;
        }
        definers.into_iter().map(case).collect()
    }

    /// The helper for one rule, with as little of that rule's body as it takes to give the variables their values.
    fn helper_within(&self, name: Name, head: &Atom, rule: &Rule) -> Option<Rule> {
        let (exception, conditions) = (self.exception(name, head), self.conditions_beside(head, rule.variables()));
        let is_a_binder =
            |literal: &&Literal| literal.sign == Sign::Plain && literal.elements().is_empty() && !literal.is_steps();
        let mut binders: Vec<Literal> = rule.body.iter().filter(is_a_binder).cloned().collect();
        for position in (0..binders.len()).rev() {
            if binds(&[&binders[..position], &binders[position + 1..], &conditions].concat(), &exception) {
                binders.remove(position);
            }
        }
        let body = [binders, conditions].concat();
        binds(&body, &exception).then(|| Rule::new(exception, body))
    }

    fn guard(&self, target: StmtId, mut literal: Literal, mut helpers: Vec<Rule>) -> Guard {
        literal.name_constants();
        helpers.name_constants();
        let yields = Some(Loser::among(&self.atom, &self.body()));
        Guard { target, literal, helpers, winner: Some(self.stmt), yields, strong: false, cost: 0 }
    }

    /// One literal on each rule.
    pub fn on_each(&self, program: &Program, targets: &[StmtId]) -> Option<Vec<Guard>> {
        let guard = |id: &StmtId| {
            let (head, rule) = guardable(program, *id)?;
            Some(self.guard(*id, self.inline(head, rule)?, Vec::new()))
        };
        let mut guards: Vec<Guard> = targets.iter().map(guard).collect::<Option<_>>()?;
        guards.retain(|guard| !always_holds(program, &guard.literal));
        Some(guards).filter(|guards| !guards.is_empty())
    }

    /// The same through a rule that has all of its conditions.
    pub fn through_a_helper(&self, program: &Program, targets: &[StmtId]) -> Option<Vec<Guard>> {
        self.through_helpers(program, targets, std::slice::from_ref(self))
    }

    /// The same through a rule for each of its cases. Where the conditions leave a variable without values, as
    /// `not cleared(U)` does, each target gets helpers of its own.
    pub fn through_helpers(&self, program: &Program, targets: &[StmtId], cases: &[Self]) -> Option<Vec<Guard>> {
        let stem = format!("exception_to_{}{}", if self.atom.negative { "not_" } else { "" }, self.atom.name);
        let name = fresh(&stem, |name| program.family(name).next().is_some());
        let (general, mut guards) = (self.exception(name, &self.atom), Vec::<Guard>::new());
        for id in targets {
            let (head, rule) = guardable(program, *id)?;
            let helper = |case: &Self| match binds(&case.rest, &general) {
                true => Some(Rule::new(general.clone(), case.rest.clone())),
                false => case.helper_within(name, head, rule),
            };
            let helpers = cases.iter().map(helper).collect::<Option<_>>()?;
            let mut guard = self.guard(*id, Literal::not(self.exception(name, head)), helpers);
            guard.helpers.retain(|rule| guards.iter().all(|earlier| !earlier.helpers.contains(rule)));
            guards.push(guard);
        }
        Some(guards)
    }
}

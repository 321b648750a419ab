//! Shows that a failure occurs for no input, whatever its size.
//!
//! It assumes the failure, and asks of each atom that must then hold which rule derives it. Each rule gives a case, with new
//! individuals for its variables. A case is closed when its assertions contradict each other, with the help of the rules and
//! assumptions. The value of an aggregate is an unknown, and so is a recursive atom past some depth.
//! A recursion must start somewhere, so an atom that it derives has an origin with the arguments that it only hands on.

mod arithmetic;
mod assertion;
mod ban;
mod budget;
mod knowledge;
mod overflow;

use assertion::{Assertion, assigns_a_sum, consequences, value_of};
use ban::Ban;
use budget::{Budget, CASE_COST};
use knowledge::{Grounds, Knowledge};
use overflow::Overflow;

use crate::analysis::finding::{Condition, Exclusion};
use crate::analysis::search::{Normal, normal_forms, unnamed};
use crate::program::{Kind, Program, Slice, Unifier, original_name, renamed_apart};
use crate::syntax::{
    Aggregate, AggregateFunction, Atom, Element, Literal, LiteralKind, Name, Pred, Relation, Sign, StmtId, Term,
    TermKind, Terms,
};

/// Atoms are unfolded this deep, and only if they have no more rules than this.
const DEEPEST: usize = 6;
const MOST_RULES: usize = 12;
/// The rules of a larger slice are only unfolded, and not applied.
const MOST_BANS: usize = 200;
/// How often the rules are applied in one case, and how many assertions that may lead to.
const ROUNDS: usize = 3;
const MOST_CLAIMS: usize = 80;

/// An aggregate of a case. If its value shows that it is not empty, one of its elements holds.
#[derive(Clone)]
struct Tally {
    stmt: StmtId,
    aggregate: Aggregate,
    globals: Vec<Name>,
    value: Term,
    depth: usize,
}

/// An atom that holds, and is not unfolded yet.
#[derive(Clone)]
struct Open {
    atom: Atom,
    depth: usize,
    /// A rule derives it that does not rest on its predicate.
    is_an_origin: bool,
}

/// The atom of its own predicate that a rule rests on.
fn recursive_atom(normal: &Normal) -> Option<&Atom> {
    let own = normal.head.as_ref()?.pred();
    normal.body.iter().filter_map(Literal::positive_atom).find(|atom| atom.pred() == own)
}

/// One way for the failure to come about.
#[derive(Clone, Default)]
struct Case {
    unifier: Unifier,
    assertions: Vec<(Assertion, Grounds)>,
    open: Vec<Open>,
    tallies: Vec<Tally>,
    /// What its aggregates and conditional literals rule out.
    bans: Vec<Ban>,
    /// How many rules have been renamed apart for it.
    copies: usize,
    /// The statements that have made two of its individuals one.
    equated_by: Vec<StmtId>,
    /// Two of its terms cannot be equal.
    is_impossible: bool,
}

/// All that must hold for an element to count.
fn conditions(element: &Element) -> Vec<Literal> {
    element.condition.iter().chain(&element.literal).cloned().collect()
}

impl Tally {
    /// What the value would be like if this element, which holds, were not counted.
    fn without(&self, element: &Element) -> Option<Assertion> {
        let (relation, bound) = match self.aggregate.function {
            None | Some(AggregateFunction::Count) => (Relation::Less, Term::number(1)),
            Some(AggregateFunction::Max) => (Relation::Less, element.terms.first()?.clone()),
            Some(AggregateFunction::Min) => (Relation::Greater, element.terms.first()?.clone()),
            Some(AggregateFunction::Sum | AggregateFunction::SumPlus) => return None,
        };
        let is_plain = |term: &Term| term.as_variable().is_some() || term.value().is_some();
        element.terms.iter().all(is_plain).then(|| Assertion::Compares((self.value.clone(), relation, bound)))
    }

    fn is_not_empty(&self, knowledge: &Knowledge, unifier: &Unifier) -> bool {
        let (relation, bound) = match self.aggregate.function {
            Some(AggregateFunction::Max) => (Relation::GreaterEqual, i32::MIN),
            Some(AggregateFunction::Min) => (Relation::LessEqual, i32::MAX),
            _ => (Relation::NotEqual, 0),
        };
        knowledge.entails(&Assertion::Compares((unifier.resolve(&self.value), relation, Term::number(bound)))).is_some()
    }
}

impl Case {
    fn fresh(&mut self) -> usize {
        self.copies += 1;
        self.copies
    }

    /// The atom with a new individual for each `_`.
    fn named(&mut self, mut atom: Atom) -> Atom {
        atom.rewrite(&mut |term| {
            if term.kind == TermKind::Anonymous {
                *term = renamed_apart(&Term::variable("Any'"), self.fresh());
            }
        });
        atom
    }

    fn add(&mut self, assertion: Assertion, grounds: Grounds, depth: usize) {
        let assertion = match assertion {
            Assertion::Holds(atom) => {
                let atom = self.named(atom);
                self.open.push(Open { atom: atom.clone(), depth, is_an_origin: false });
                Assertion::Holds(atom)
            }
            other => other,
        };
        if let Assertion::Compares((left, Relation::Equal, right)) = &assertion {
            self.is_impossible |= !self.unifier.unify(left, right);
            self.equated_by.extend(&grounds.rules);
        }
        self.assertions.push((assertion, grounds));
    }

    fn add_aggregate(&mut self, stmt: StmtId, aggregate: &Aggregate, globals: &[Name], depth: usize) {
        let value = value_of(aggregate, globals);
        if matches!(aggregate.function, None | Some(AggregateFunction::Count | AggregateFunction::SumPlus)) {
            self.add(
                Assertion::Compares((value.clone(), Relation::GreaterEqual, Term::number(0))),
                Grounds::default(),
                depth,
            );
        }
        let tally = Tally { stmt, aggregate: aggregate.clone(), globals: globals.to_vec(), value, depth };
        let ban =
            |element: &Element| Ban::new(stmt, &conditions(element), vec![tally.without(element)?], (globals, true));
        self.bans.extend(aggregate.elements.iter().filter_map(ban));
        self.tallies.push(tally);
    }

    /// Takes it that the literals hold. Their variables are new ones, and `globals` are those outside braces.
    fn assume(&mut self, stmt: StmtId, literals: &[Literal], globals: &[Name], depth: usize) {
        for literal in literals {
            let grounds =
                Grounds { conditions: vec![Condition { stmt, literal: unnamed(literal) }], rules: Vec::new() };
            consequences(literal, globals)
                .into_iter()
                .for_each(|assertion| self.add(assertion, grounds.clone(), depth));
            match &literal.kind {
                LiteralKind::Aggregate(aggregate) => self.add_aggregate(stmt, aggregate, globals, depth),
                LiteralKind::Conditional(element) => {
                    let denied = |literal: &Literal| Literal {
                        sign: if literal.sign == Sign::Not { Sign::Plain } else { Sign::Not },
                        ..literal.clone()
                    };
                    let against: Vec<Literal> =
                        element.condition.iter().cloned().chain(element.literal.iter().map(denied)).collect();
                    self.bans.extend(Ban::new(stmt, &against, Vec::new(), (globals, true)));
                }
                _ => {}
            }
        }
    }

    /// Takes it that the rule applies, and returns its head.
    fn apply(&mut self, stmt: StmtId, normal: Normal, depth: usize) -> Option<Atom> {
        let (normal, copy) = (normal.named(), self.fresh());
        let globals = renamed_apart(&normal.variables(), copy).variables();
        self.assume(stmt, &renamed_apart(&normal.body, copy), &globals, depth);
        normal.head.map(|head| renamed_apart(&head, copy))
    }

    fn knowledge<'a>(&self, Attempt { overflow, budget, .. }: &'a Attempt) -> Knowledge<'a> {
        let equations = self.unifier.residue.iter().map(|(left, right)| {
            (Assertion::Compares((left.clone(), Relation::Equal, right.clone())), Grounds::default())
        });
        let resolved =
            |(assertion, grounds): (Assertion, Grounds)| (assertion.map(|term| self.unifier.resolve(term)), grounds);
        Knowledge {
            assertions: self.assertions.iter().cloned().chain(equations).map(resolved).collect(),
            overflow,
            budget,
        }
    }
}

pub struct Prover<'a> {
    program: &'a Program,
    /// That a rule's body holds without its head, and the bodies of the assumptions.
    bans: Vec<Ban>,
    assigns_a_sum: bool,
}

/// One attempt at a proof.
struct Attempt<'a> {
    prover: &'a Prover<'a>,
    asked: Option<Pred>,
    overflow: Overflow,
    budget: Budget,
    reasons: Vec<Exclusion>,
}

impl Attempt<'_> {
    /// Applies the rules until the case is closed, or nothing new follows.
    fn saturate(&self, case: &mut Case) -> Option<Grounds> {
        for _ in 0..ROUNDS {
            let mut knowledge = case.knowledge(self);
            if let Some(grounds) = knowledge.contradiction(self.asked) {
                return Some(grounds);
            }
            let known = knowledge.assertions.len();
            let own: Vec<Ban> = case.bans.iter().map(|ban| ban.map(|term| case.unifier.resolve(term))).collect();
            for ban in own.iter().chain(&self.prover.bans) {
                for (assertion, grounds) in ban.conclusions(&knowledge) {
                    let Some(assertion) = assertion else { return Some(grounds) };
                    if knowledge.assertions.len() < MOST_CLAIMS && knowledge.entails(&assertion).is_none() {
                        case.add(assertion, grounds, DEEPEST - 1);
                        knowledge.assertions.extend(case.assertions.last().cloned());
                    }
                }
            }
            if knowledge.assertions.len() == known {
                break;
            }
        }
        case.knowledge(self).contradiction(self.asked)
    }

    /// One case for each rule that can derive the open atom with the fewest rules.
    fn by_rule(&self, case: &mut Case) -> Option<Vec<Case>> {
        let rules = |open: &Open| {
            let mut rules = self.prover.rules_for(open.atom.pred()).filter(|_| open.depth < DEEPEST)?;
            rules.retain(|(_, normal)| !open.is_an_origin || recursive_atom(normal).is_none());
            Some(rules)
        };
        let candidates = case.open.iter().enumerate().filter_map(|(position, open)| Some((position, rules(open)?)));
        let (position, rules) = candidates.min_by_key(|(position, rules)| (rules.len(), case.open[*position].depth))?;
        let Open { atom, depth, .. } = case.open.remove(position);
        if let Some(origin) = self.prover.origin(&atom, &rules) {
            let atom = case.named(origin);
            case.open.push(Open { atom, depth, is_an_origin: true });
        }
        let each = rules.into_iter().filter_map(|(stmt, normal)| {
            let mut case = case.clone();
            let head = case.apply(stmt, normal, depth + 1)?;
            case.unifier.unify_arguments(&atom, &head).then_some(case)
        });
        Some(each.collect())
    }

    /// One case for each element of an aggregate that is not empty.
    fn by_element(&self, case: &mut Case) -> Option<Vec<Case>> {
        let knowledge = case.knowledge(self);
        let position = case.tallies.iter().position(|tally| tally.is_not_empty(&knowledge, &case.unifier))?;
        let Tally { stmt, aggregate, globals, value, depth } = case.tallies.remove(position);
        let is_an_extreme = matches!(aggregate.function, Some(AggregateFunction::Min | AggregateFunction::Max));
        let each = aggregate.elements.iter().map(|element| {
            let mut case = case.clone();
            let copy = case.fresh();
            let element = element.substituted(|name| {
                (!globals.contains(&name)).then(|| renamed_apart(&Term::variable(original_name(name)), copy))
            });
            case.assume(stmt, &conditions(&element), &element.variables(), depth);
            let is_single = |weight: &&Term| weight.as_variable().is_some() || weight.value().is_some();
            if let Some(weight) = element.terms.first().filter(|_| is_an_extreme).filter(is_single) {
                case.add(
                    Assertion::Compares((weight.clone(), Relation::Equal, value.clone())),
                    Grounds::default(),
                    depth,
                );
            }
            case
        });
        Some(each.collect())
    }

    fn closes(&mut self, mut case: Case) -> bool {
        if !self.budget.spend(CASE_COST) {
            return false;
        }
        if let Some(grounds) = self.saturate(&mut case) {
            let Grounds { conditions, mut rules } =
                case.equated_by.iter().fold(grounds, |all, id| all.with(&Grounds::of_rule(*id)));
            rules.retain(|id| conditions.iter().all(|condition| condition.stmt != *id));
            let reason = Exclusion::Refuted { conditions, rules };
            self.reasons.extend((!self.reasons.contains(&reason)).then_some(reason));
            return true;
        }
        if case.is_impossible {
            return true;
        }
        let cases = self.by_element(&mut case).or_else(|| self.by_rule(&mut case));
        cases.is_some_and(|cases| cases.into_iter().all(|case| self.closes(case)))
    }
}

impl<'a> Prover<'a> {
    pub fn new(program: &'a Program, slice: &Slice) -> Self {
        let mut bans = Vec::new();
        // A rule of a part holds only at some steps.
        let usable = slice.members.iter().filter(|member| !program.depends_on(&member.entry).steps);
        for member in usable.filter(|_| slice.members.len() <= MOST_BANS) {
            let is_binding =
                member.assumed || matches!(member.entry.kind, Kind::Fact | Kind::Rule) && !member.entry.is_guess();
            for normal in member.entry.rules().iter().filter(|_| is_binding).take(MOST_RULES).flat_map(normal_forms) {
                let literals: Vec<Literal> =
                    normal.body.iter().cloned().chain(normal.head.clone().map(Literal::not)).collect();
                bans.extend(Ban::new(member.id, &literals, Vec::new(), (&normal.variables().variables(), false)));
            }
        }
        let assigns_a_sum = slice.rules().flat_map(|rule| &rule.body).any(assigns_a_sum);
        Self { program, bans, assigns_a_sum }
    }

    fn forms(&self, id: StmtId) -> impl Iterator<Item = Normal> {
        self.program.entry(id).rules().iter().flat_map(normal_forms)
    }

    /// `None` if the predicate's atoms may hold in other ways, or in too many.
    fn rules_for(&self, pred: Pred) -> Option<Vec<(StmtId, Normal)>> {
        let mentions = self.program.mentions(pred);
        (!self.program.is_input(pred)
            && mentions.externals.is_empty()
            && mentions.definers().nth(MOST_RULES).is_none())
        .then_some(())?;
        let forms = mentions.definers().flat_map(|id| self.forms(id).map(move |normal| (id, normal)));
        let own: Vec<_> = forms
            .filter(|(_, normal)| normal.head.as_ref().is_some_and(|head| head.pred() == pred))
            .take(MOST_RULES + 1)
            .collect();
        (own.len() <= MOST_RULES).then_some(own)
    }

    /// The atom with `_` for each argument that some of its recursive `rules` does not hand on.
    fn origin(&self, atom: &Atom, rules: &[(StmtId, Normal)]) -> Option<Atom> {
        // Other atoms can support one another in a circle.
        let is_founded = !self.program.traits(atom.pred()).loops.irregular
            && rules.iter().all(|(id, _)| !self.program.entry(*id).is_guess());
        let steps: Vec<(&Atom, &Atom)> =
            rules.iter().filter_map(|(_, normal)| normal.head.as_ref().zip(recursive_atom(normal))).collect();
        let is_handed_on = |at: usize| {
            steps.iter().all(|(head, body)| head.args[at].as_variable().is_some() && head.args[at] == body.args[at])
        };
        let args = atom
            .args
            .iter()
            .enumerate()
            .map(|(at, arg)| if is_handed_on(at) { arg.clone() } else { TermKind::Anonymous.into() });
        (is_founded && !steps.is_empty()).then(|| atom.pred().atom(args.collect()))
    }

    fn attempt(&self, cases: &[Case], asked: Option<Pred>, is_trusting: bool) -> Option<Attempt<'_>> {
        let overflow = Overflow::new(is_trusting, self.assigns_a_sum);
        let mut attempt = Attempt { prover: self, asked, overflow, budget: Budget::default(), reasons: Vec::new() };
        cases.iter().all(|case| attempt.closes(case.clone())).then_some(attempt)
    }

    /// A proof that has trusted a number not to overflow says so, unless there is one that does without.
    fn refute(&self, cases: Vec<Case>, asked: Option<Pred>) -> Option<Vec<Exclusion>> {
        let mut proof = self.attempt(&cases, asked, true)?;
        if proof.overflow.has_trusted() {
            match self.attempt(&cases, asked, false) {
                Some(strict) => proof = strict,
                None => proof.reasons.push(Exclusion::NoOverflow),
            }
        }
        Some(proof.reasons)
    }

    /// Why the constraint cannot fire.
    pub fn constraint(&self, id: StmtId) -> Option<Vec<Exclusion>> {
        let case = |normal: Normal| {
            let mut case = Case::default();
            case.apply(id, normal, 0);
            case
        };
        self.refute(self.forms(id).map(case).collect(), None)
    }

    /// Why two statements cannot derive opposite atoms.
    pub fn clash(&self, first: StmtId, second: StmtId) -> Option<Vec<Exclusion>> {
        let (mut cases, mut asked) = (Vec::new(), None);
        for (one, other) in self.forms(first).flat_map(|one| self.forms(second).map(move |other| (one.clone(), other)))
        {
            let mut case = Case::default();
            let (head, opposite) = case.apply(first, one, 0).zip(case.apply(second, other, 0))?;
            if head.pred() == opposite.pred().opposite() && case.unifier.unify_arguments(&head, &opposite) {
                asked = Some(head.pred().unsigned());
                cases.push(case);
            }
            (cases.len() <= MOST_RULES).then_some(())?;
        }
        self.refute(cases, asked)
    }
}

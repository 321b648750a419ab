//! How unlike the rest of its program a rule is written. A slip mostly makes a rule odder, and its mend less so.
//!
//! Each sign adds about the logarithm of how much rarer it is in a right rule than in a wrong one.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::search::Sorts;
use crate::program::{Kinds, Program, Values};
use crate::syntax::{Atom, BinaryOp, Head, Literal, Name, Pred, Relation, Role, Rule, StmtId, Term, TermKind, Terms};

const USED_ONCE: f32 = 1.8;
const NO_VALUE_IN_COMMON: f32 = 3.0;
const JOINED_NOWHERE_ELSE: f32 = 0.7;
const NAME_OF_ANOTHER_ARGUMENT: f32 = 0.7;
const NEW_NAME: f32 = 0.2;
const TWICE_IN_AN_ATOM: f32 = 1.3;
const MIXED_NUMBERING: f32 = 0.5;
const SAYS_NOTHING: f32 = 4.0;
const DENIED_NOWHERE_ELSE: f32 = 1.0;
const MAY_BE_ONE_ATOM: f32 = 1.5;
const OTHER_ORDER: f32 = 0.6;
const RARE_BOUND: f32 = 0.6;
const SENSELESS_BOUND: f32 = 3.0;

/// An argument of a predicate, or of a function.
pub type Slot = (Pred, usize);

/// `X` for `X1` and `X'`, and what is left over.
fn split(name: Name) -> (&'static str, &'static str) {
    let name = name.as_str();
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').len())
}

/// The weights of the signs that are there.
fn sum_of<const N: usize>(signs: [(bool, f32); N]) -> f32 {
    signs.into_iter().filter(|(is_there, _)| *is_there).map(|(_, weight)| weight).sum()
}

fn note(pred: Pred, arguments: &[Term], found: &mut Vec<(Name, Slot)>) {
    for (position, argument) in arguments.iter().enumerate() {
        match &argument.kind {
            TermKind::Variable(name) => found.push((*name, (pred, position))),
            TermKind::Binary(BinaryOp::Add | BinaryOp::Subtract, operands) => {
                found.extend(operands[0].as_variable().map(|name| (name, (pred, position))));
            }
            TermKind::Function(_, inner) => argument.signature().into_iter().for_each(|pred| note(pred, inner, found)),
            _ => {}
        }
    }
}

/// Where each variable stands.
pub fn slots(rule: &Rule) -> Vec<(Name, Slot)> {
    let mut found = Vec::new();
    rule.all_atoms().for_each(|atom| note(atom.pred().unsigned(), &atom.args, &mut found));
    found
}

/// How the other rules of a program are written.
pub struct Habits<'a> {
    program: &'a Program,
    values: &'a Values,
    /// Slots that some rule joins have one number.
    sorts: FxHashMap<Slot, usize>,
    names: FxHashMap<Slot, FxHashSet<&'static str>>,
    /// For each predicate that is read, whether that is ever under `not`.
    signs: FxHashMap<Pred, bool>,
}

impl<'a> Habits<'a> {
    /// Of the statements `others`.
    pub fn new(program: &'a Program, values: &'a Values, others: impl Iterator<Item = StmtId> + Clone) -> Self {
        let rules = || others.clone().flat_map(|id| program.entry(id).statement.clauses());
        let (mut joined, mut sorts, mut names) = (Sorts::new(rules()), FxHashMap::default(), FxHashMap::default());
        for (name, slot @ (pred, position)) in rules().flat_map(slots) {
            FxHashSet::insert(names.entry(slot).or_default(), split(name).0);
            if program.has(pred) {
                let sort = joined.arguments(pred).start + position;
                sorts.insert(slot, joined.find(sort));
            }
        }
        let mut signs = FxHashMap::default();
        for (pred, role) in others.flat_map(|id| &program.entry(id).uses) {
            *signs.entry(*pred).or_default() |= *role == Role::Negated;
        }
        Self { program, values, sorts, names, signs }
    }

    pub fn kinds(&self, (pred, position): Slot) -> Option<&'a Kinds> {
        self.values.of(pred).get(position).filter(|kinds| !kinds.is_open && !kinds.is_empty())
    }

    /// How odd it is that one variable stands in both.
    pub fn mismatch(&self, this: Slot, other: Slot) -> f32 {
        if self.kinds(this).zip(self.kinds(other)).is_some_and(|(this, other)| !this.overlaps(other)) {
            return NO_VALUE_IN_COMMON;
        }
        match self.sorts.get(&this).zip(self.sorts.get(&other)) {
            _ if this == other => 0.0,
            Some((this, other)) if this == other => 0.0,
            Some(_) => JOINED_NOWHERE_ELSE,
            None => JOINED_NOWHERE_ELSE / 3.0,
        }
    }

    /// Whether some rule has one variable in both, or in others that are joined with each.
    pub fn are_joined(&self, this: Slot, other: Slot) -> bool {
        self.sorts.get(&this).is_some_and(|sort| self.sorts.get(&other) == Some(sort))
    }

    pub fn misnaming(&self, name: Name, slot @ (pred, _): Slot) -> f32 {
        let is_usual = |slot: Slot| self.names.get(&slot).map(|names| names.contains(split(name).0));
        match is_usual(slot) {
            None | Some(true) => 0.0,
            _ if (0..pred.arity as usize).any(|other| is_usual((pred, other)) == Some(true)) => {
                NAME_OF_ANOTHER_ARGUMENT
            }
            _ => NEW_NAME,
        }
    }

    fn of_variables(&self, rule: &Rule, slots: &[(Name, Slot)]) -> f32 {
        let mut sum = slots.iter().map(|(name, slot)| self.misnaming(*name, *slot)).sum();
        for name in rule.variables() {
            let places = slots.iter().filter(|(other, _)| *other == name).map(|(_, slot)| *slot);
            sum += places.array_combinations().map(|[this, other]| self.mismatch(this, other)).fold(0.0, f32::max);
            if rule.occurrences(name) == 1 && !name.starts_with('_') {
                sum += USED_ONCE;
            }
        }
        sum
    }

    fn of_atom(&self, atom: &Atom) -> f32 {
        let names: Vec<Name> = atom.args.iter().filter_map(Term::as_variable).collect();
        let numbering = || names.iter().map(|name| split(*name)).filter(|(_, number)| !number.is_empty());
        let is_mixed = numbering().array_combinations().any(|[a, b]| a.0 != b.0 && a.1 != b.1);
        let is_absent = |(position, argument): (usize, &Term)| {
            let is_a_name = argument.as_constant().is_some_and(|name| self.program.constant_value(name).is_none());
            let is_a_number = matches!(argument.kind, TermKind::Number(_) | TermKind::Binary(..));
            self.kinds((atom.pred(), position))
                .is_some_and(|kinds| is_a_number && kinds.lacks_numbers() || is_a_name && kinds.is_only_numbers())
        };
        sum_of([
            (!names.iter().all_unique(), TWICE_IN_AN_ATOM),
            (is_mixed, MIXED_NUMBERING),
            (atom.args.iter().enumerate().any(is_absent), NO_VALUE_IN_COMMON),
        ])
    }

    fn of_comparison(&self, (left, relation, right): (&Term, Relation, &Term), slots: &[(Name, Slot)]) -> f32 {
        let slot =
            |term: &Term| slots.iter().find(|(name, _)| term.as_variable() == Some(*name)).map(|(_, slot)| *slot);
        match slot(left).zip(slot(right)) {
            _ if left == right => SAYS_NOTHING,
            // One would write the same variable twice.
            Some((this, other)) if relation == Relation::Equal => self.mismatch(this, other) + TWICE_IN_AN_ATOM,
            Some((this, other)) => self.mismatch(this, other),
            None => 0.0,
        }
    }

    fn of_arithmetic(&self, term: &Term, slots: &[(Name, Slot)]) -> f32 {
        let TermKind::Binary(op, operands) = &term.kind else { return 0.0 };
        let is_no_number = |operand: &Term| {
            let mut places = slots.iter().filter(|(name, _)| operand.as_variable() == Some(*name));
            places.any(|(_, slot)| self.kinds(*slot).is_some_and(Kinds::lacks_numbers))
        };
        let changes_nothing = matches!(
            (op, operands[1].as_number()),
            (BinaryOp::Add | BinaryOp::Subtract, Some(0)) | (BinaryOp::Multiply | BinaryOp::Divide, Some(0 | 1))
        );
        let is_doubled = operands[0] == operands[1] && !operands[0].is_ground();
        sum_of([
            (operands.iter().any(is_no_number), NO_VALUE_IN_COMMON),
            (changes_nothing || is_doubled && *op == BinaryOp::Subtract, SAYS_NOTHING),
            (is_doubled && *op != BinaryOp::Subtract, TWICE_IN_AN_ATOM),
        ])
    }

    fn of_body(&self, rule: &Rule) -> f32 {
        let repeats = rule.body.iter().array_combinations().any(|[this, other]| this.kind == other.kind);
        let needs_its_head =
            rule.body.iter().any(|literal| literal.atom().is_some() && literal.atom() == rule.head_atom());
        let is_only_read_as_true = |pred: Pred| self.signs.get(&pred) == Some(&false) && !self.program.is_guessed(pred);
        let denied =
            rule.body.iter().filter_map(Literal::negated_atom).filter(|atom| is_only_read_as_true(atom.pred()));
        let empty = if repeats || needs_its_head { SAYS_NOTHING } else { 0.0 };
        empty + DENIED_NOWHERE_ELSE * denied.count() as f32
    }

    /// `queen(X1,Y), queen(X2,Y)` with nothing that keeps `X1` and `X2` apart.
    fn may_be_one_atom(&self, rule: &Rule, [this, other]: [&Atom; 2]) -> bool {
        let differing = || this.args.iter().zip(&other.args).filter(|(this, other)| this != other);
        let keeps_apart = |literal: &Literal, (this, other): (&Term, &Term)| {
            let has = |term: &Term| literal.any_term(|inner| inner == term);
            let is_strict = |(_, relation, _): &(&Term, Relation, &Term)| !relation.holds(std::cmp::Ordering::Equal);
            has(this) && has(other) && (literal.atom().is_some() || literal.implied_comparisons().iter().any(is_strict))
        };
        let others =
            || rule.body.iter().filter(|literal| literal.atom().is_none_or(|atom| atom != this && atom != other));
        this.pred() == other.pred()
            && rule.is_constraint()
            && self.program.is_guessed(this.pred())
            && differing().all(|(this, other)| this.as_variable().and(other.as_variable()).is_some())
            && others().all(|literal| literal.atom().is_none() && differing().all(|pair| !keeps_apart(literal, pair)))
    }

    fn of_pairs(&self, rule: &Rule) -> f32 {
        let atoms = || rule.body.iter().filter_map(Literal::positive_atom);
        let is_reordered = |head: &Atom, read: &Atom| {
            let (this, other) = (head.variables(), read.variables());
            head.pred() != read.pred() && this != other && this.iter().sorted().eq(other.iter().sorted())
        };
        let is_one = atoms().array_combinations().any(|pair| self.may_be_one_atom(rule, pair));
        let is_reordered = rule.head_atom().is_some_and(|head| atoms().any(|read| is_reordered(head, read)));
        sum_of([(is_one, MAY_BE_ONE_ATOM), (is_reordered, OTHER_ORDER)])
    }

    /// Most choices are of exactly one, of at most one, or of at least one.
    fn of_bounds(&self, rule: &Rule) -> f32 {
        let Head::Aggregate(choice) = &rule.head else { return 0.0 };
        let allows = |count: i32| {
            let left = choice.left.iter().map(|(relation, bound)| relation.between(bound, &Term::number(count)));
            let right = choice.right.iter().map(|(relation, bound)| relation.between(&Term::number(count), bound));
            left.chain(right).all(|holds| holds != Some(false))
        };
        let greatest = choice.bounds().filter_map(|(_, bound)| bound.as_number()).max().unwrap_or(0);
        let allows_some =
            [1, greatest - 1, greatest, greatest.saturating_add(1)].into_iter().any(|count| count > 0 && allows(count));
        let has_a_hole = choice.bounds().any(|(relation, _)| *relation == Relation::NotEqual);
        sum_of([(!allows_some || has_a_hole, SENSELESS_BOUND), (greatest > 1, RARE_BOUND)])
    }

    pub fn oddness(&self, rule: &Rule) -> f32 {
        let slots = slots(rule);
        let comparisons = rule.literals().flat_map(Literal::implied_comparisons);
        self.of_variables(rule, &slots)
            + self.of_body(rule)
            + self.of_pairs(rule)
            + self.of_bounds(rule)
            + rule.all_atoms().map(|atom| self.of_atom(atom)).sum::<f32>()
            + comparisons.map(|link| self.of_comparison(link, &slots)).sum::<f32>()
            + rule.all_terms().map(|term| self.of_arithmetic(term, &slots)).sum::<f32>()
    }
}

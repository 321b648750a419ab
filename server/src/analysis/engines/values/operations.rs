//! The terms of a statement that want numbers, and may get something else or too large a one.

use crate::program::{Kinds, Program, Range, Scope, Values};
use crate::syntax::{
    AggregateFunction, BinaryOp, Directive, Head, Literal, Name, Relation, Rule, StatementKind, StmtId, Term, TermKind,
    Terms, UnaryOp, Value,
};

pub const MODIFIERS: [&str; 6] = ["sign", "level", "true", "false", "init", "factor"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trouble {
    /// An operand is no number.
    Operand,
    Zero,
    Overflow,
    Weight,
    Priority,
    /// A weight of `#sum+`, or the priority of a `#heuristic`, is below 0.
    Negative,
    /// The last term of a `#heuristic` is none of clingo's words.
    Modifier,
    /// Something else is compared by size with a number.
    Order,
}

pub struct Suspect<'a> {
    pub trouble: Trouble,
    /// The operation, weight or compared term.
    pub term: &'a Term,
    /// The part of it that has the wrong value.
    pub operand: &'a Term,
    pub kinds: Kinds,
    /// Every value that it can have is wrong.
    pub is_certain: bool,
    /// What holds wherever the term is evaluated.
    pub conditions: Vec<&'a Literal>,
    pub is_in_an_element: bool,
    /// For a weight that is never a number, the one other term of its tuple that always is.
    pub stand_in: Option<&'a Term>,
}

/// The weight as it is written: `#maximize` puts a minus before it.
pub fn written_weight(weight: &Term) -> &Term {
    match &weight.kind {
        TermKind::Unary(UnaryOp::Minus, operand) if operand.span() == weight.span() => operand,
        _ => weight,
    }
}

impl Suspect<'_> {
    /// Conjunctions, of which one holds for the values that make trouble.
    pub fn tests(&self) -> Vec<Vec<Literal>> {
        let is = |term: &Term, relation, other: Term| Literal::comparison(term.clone(), relation, other);
        let (zero, operand) = (|| Term::number(0), self.operand);
        match (self.trouble, &self.term.kind) {
            (Trouble::Zero, TermKind::Binary(BinaryOp::Power, sides)) => {
                vec![vec![is(&sides[0], Relation::Equal, zero()), is(&sides[1], Relation::Less, zero())]]
            }
            (Trouble::Negative, _) => vec![vec![is(operand, Relation::Less, zero())]],
            (Trouble::Modifier, _) => {
                let differs = |word: &str| is(operand, Relation::NotEqual, Term::function(word, Vec::new()));
                vec![MODIFIERS.map(differs).into()]
            }
            (Trouble::Zero, _) => vec![vec![is(operand, Relation::Equal, zero())]],
            (Trouble::Order, _) => vec![vec![is(operand, Relation::GreaterEqual, TermKind::String("".into()).into())]],
            // Undoing an operation that has wrapped does not give its operand back.
            (Trouble::Overflow, TermKind::Binary(op, sides)) => {
                let ([left, right], result) = (&**sides, self.term);
                let size = |term: &Term| TermKind::Unary(UnaryOp::Absolute, Box::new(term.clone())).into();
                let by = |divisor: &Term| Term::binary(BinaryOp::Divide, result.clone(), divisor.clone());
                let above_one = |term: &Term| is(&size(term), Relation::Greater, Term::number(1));
                let (up, down) = if *op == BinaryOp::Add {
                    (Relation::Less, Relation::Greater)
                } else {
                    (Relation::Greater, Relation::Less)
                };
                let one_less = Term::binary(
                    BinaryOp::Power,
                    left.clone(),
                    Term::binary(BinaryOp::Subtract, right.clone(), Term::number(1)),
                );
                match op {
                    BinaryOp::Multiply => {
                        vec![vec![above_one(right), is(&by(right), Relation::NotEqual, left.clone())]]
                    }
                    BinaryOp::Power => vec![
                        vec![
                            above_one(left),
                            is(right, Relation::Greater, zero()),
                            is(&by(left), Relation::NotEqual, one_less),
                        ],
                        vec![above_one(left), is(right, Relation::Greater, Term::number(31))],
                    ],
                    // Without the division, clingo would solve these as if numbers did not wrap.
                    _ => vec![
                        vec![is(right, Relation::Greater, zero()), is(&by(&Term::number(1)), up, left.clone())],
                        vec![is(right, Relation::Less, zero()), is(&by(&Term::number(1)), down, left.clone())],
                    ],
                }
            }
            // In clingo's order of terms, all else but `#inf` comes after the numbers.
            _ => vec![
                vec![is(operand, Relation::GreaterEqual, Term::tuple(Vec::new()))],
                vec![is(operand, Relation::Equal, TermKind::Infimum.into())],
            ],
        }
    }

    /// Whether the term, which is ground, is really in trouble.
    pub fn is_shown_by(&self, term: &Term, operand: Option<&Value>) -> bool {
        match self.trouble {
            Trouble::Overflow => term.overflow().is_some(),
            Trouble::Order => matches!(operand, Some(Value::String(_))),
            Trouble::Operand => term.value().is_none(),
            Trouble::Zero | Trouble::Weight | Trouble::Priority | Trouble::Negative | Trouble::Modifier => true,
        }
    }
}

struct Examiner<'a, 's> {
    scope: &'s Scope<'a>,
    found: &'s mut Vec<Suspect<'a>>,
}

impl<'a> Examiner<'a, '_> {
    fn note(&mut self, trouble: Trouble, term: &'a Term, operand: &'a Term, is_certain: bool) {
        let (kinds, conditions) = (self.scope.bindings.of(operand), self.scope.conditions.clone());
        let is_in_an_element = self.scope.element.is_some();
        self.found.push(Suspect {
            trouble,
            term,
            operand,
            kinds,
            is_certain,
            conditions,
            is_in_an_element,
            stand_in: None,
        });
    }

    fn wants_a_number(&mut self, trouble: Trouble, term: &'a Term, operand: &'a Term) {
        let kinds = self.scope.bindings.of(operand);
        if kinds.has_others() {
            self.note(trouble, term, operand, kinds.lacks_numbers());
        }
    }

    /// Gives the weight that has just been noted its stand-in.
    fn seek_a_stand_in(&mut self, rule: &'a Rule) {
        let is_the_weight = |suspect: &&mut Suspect| {
            suspect.is_certain
                && self.scope.weights.first().is_some_and(|weight| std::ptr::eq(written_weight(weight), suspect.term))
        };
        let Some(weight) = self.found.last_mut().filter(is_the_weight) else { return };
        let keys = match (self.scope.element, &rule.head) {
            (Some(element), _) => element.terms.get(1..),
            (None, Head::Terms(terms)) => terms.get(2..),
            _ => None,
        };
        let numbers: Vec<&Term> =
            keys.into_iter().flatten().filter(|key| self.scope.bindings.of(key).is_only_numbers()).collect();
        if let [number] = numbers[..] {
            weight.stand_in = Some(number).filter(|number| !number.is_ground());
        }
    }

    fn wants_no_negative(&mut self, term: &'a Term) {
        let kinds = self.scope.bindings.of(term);
        if kinds.numbers.is_some_and(|range| range.low < 0) {
            self.note(Trouble::Negative, term, term, term.is_ground());
        }
    }

    fn wants_a_modifier(&mut self, term: &'a Term) {
        let kinds = self.scope.bindings.of(term);
        let is_foreign = |name: &Name| !MODIFIERS.contains(&name.as_str());
        let has_other_kinds = kinds.numbers.is_some() || !kinds.strings.is_empty() || !kinds.shapes.is_empty();
        if has_other_kinds || kinds.constants.known().iter().any(is_foreign) {
            self.note(Trouble::Modifier, term, term, term.is_ground());
        }
    }

    fn operation(&mut self, term: &'a Term) {
        let bindings = &self.scope.bindings;
        match &term.kind {
            TermKind::Unary(UnaryOp::Minus, operand) => {
                let kinds = bindings.of(operand);
                if operand.span() != term.span() && (!kinds.strings.is_empty() || kinds.has_extremes) {
                    self.note(Trouble::Operand, term, operand, kinds.lacks_numbers() && !kinds.has_symbols());
                }
            }
            _ => term.children().iter().for_each(|operand| self.wants_a_number(Trouble::Operand, term, operand)),
        }
        let TermKind::Binary(op, sides) = &term.kind else { return };
        let [left, right] = [&sides[0], &sides[1]].map(|side| bindings.of(side).range());
        let is_ground = term.is_ground();
        match op {
            BinaryOp::Divide | BinaryOp::Modulo if right.is_some_and(|range| range.contains(0)) => {
                self.note(Trouble::Zero, term, &sides[1], sides[1].as_number() == Some(0));
            }
            BinaryOp::Power if left.zip(right).is_some_and(|(base, power)| base.contains(0) && power.low < 0) => {
                self.note(Trouble::Zero, term, &sides[0], is_ground);
            }
            _ => {}
        }
        // Counting does not get that far, where no large number is in sight.
        let may_wrap = |range: Range| {
            !range.fits_32_bits() && (range.is_bounded() || matches!(op, BinaryOp::Multiply | BinaryOp::Power))
        };
        let grows = matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Power);
        if grows && !is_ground && self.scope.bindings.unwrapped(term).is_some_and(may_wrap) {
            self.note(Trouble::Overflow, term, term, false);
        }
    }

    fn against_a_number(&mut self, term: &'a Term) {
        let kinds = self.scope.bindings.of(term);
        let is_all_names = kinds.lacks_numbers() && !kinds.has_extremes && kinds.only_constant().is_none();
        if !kinds.strings.is_empty() || is_all_names {
            self.note(Trouble::Order, term, term, kinds.lacks_numbers());
        }
    }

    fn comparisons(&mut self, rule: &'a Rule) {
        let links = self.scope.own_conditions().iter().flat_map(|literal| literal.implied_comparisons());
        for (left, _, right) in links.filter(|(_, relation, _)| relation.is_order()) {
            for (own, other) in [(left, right), (right, left)] {
                if self.scope.bindings.of(other).is_only_numbers() {
                    self.against_a_number(own);
                }
            }
        }
        let counts = rule
            .aggregates()
            .filter(|aggregate| !matches!(aggregate.function, Some(AggregateFunction::Min | AggregateFunction::Max)));
        for (_, bound) in
            counts.filter(|_| self.scope.element.is_none()).flat_map(|aggregate| aggregate.bounds()).collect::<Vec<_>>()
        {
            self.against_a_number(bound);
        }
    }
}

pub fn is_a_heuristic(program: &Program, id: StmtId) -> bool {
    matches!(program.entry(id).statement.kind, StatementKind::Directive(Directive::Heuristic, _))
}

fn modifier<'a>(program: &Program, id: StmtId, rule: &'a Rule) -> Option<&'a Term> {
    let Head::Terms(terms) = &rule.head else { return None };
    terms.last().filter(|_| is_a_heuristic(program, id))
}

pub fn suspects<'a>(program: &'a Program, values: &Values, id: StmtId) -> Vec<Suspect<'a>> {
    let mut found = Vec::new();
    for rule in program.entry(id).rules().iter() {
        for scope in &Scope::all(program, values, id, rule) {
            let mut examiner = Examiner { scope, found: &mut found };
            let mut operations = Vec::new();
            scope
                .terms
                .iter()
                .for_each(|term| term.subterms(&mut |part| operations.extend(part.is_an_operation().then_some(part))));
            operations.into_iter().for_each(|operation| examiner.operation(operation));
            for (weight, trouble) in scope.weights.iter().map(written_weight).zip([Trouble::Weight, Trouble::Priority])
            {
                examiner.wants_a_number(trouble, weight, weight);
                examiner.seek_a_stand_in(rule);
            }
            scope.unsigned.into_iter().for_each(|term| examiner.wants_no_negative(term));
            let modifier = modifier(program, id, rule).filter(|_| scope.element.is_none());
            modifier.into_iter().for_each(|term| examiner.wants_a_modifier(term));
            examiner.comparisons(rule);
        }
    }
    found
}

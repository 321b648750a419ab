//! For each predicate, whether more true atoms of it can cost an answer set, or gain one.
//!
//! Only a fact that can cost one is ever to blame. One that cannot gain one may be dropped in place of being left free,
//! which is what makes the problem behind a core small.

use rustc_hash::FxHashSet;

use crate::program::{Entry, Kind, Program, Slice};
use crate::syntax::{Aggregate, AggregateFunction, Head, Literal, Pred, Relation, Role, Rule};

#[derive(Default)]
pub struct Polarity {
    harmful: FxHashSet<Pred>,
    wanted: FxHashSet<Pred>,
    /// The predicates whose own rules are yet to be looked at.
    open: Vec<Pred>,
}

/// Whether the head's bounds can ask for more atoms, and whether for fewer.
pub fn directions(aggregate: &Aggregate) -> (bool, bool) {
    let is_positive =
        |literal: &Option<Literal>| literal.as_ref().is_some_and(|literal| literal.positive_atom().is_some());
    let counts = matches!(aggregate.function, None | Some(AggregateFunction::Count))
        && aggregate.elements.iter().all(|element| is_positive(&element.literal));
    let left = aggregate.left.iter().map(|(relation, _)| relation.mirrored());
    let relations: Vec<Relation> = left.chain(aggregate.right.iter().map(|(relation, _)| *relation)).collect();
    let any_but = |others: [Relation; 2]| relations.iter().any(|relation| !counts || !others.contains(relation));
    (any_but([Relation::Less, Relation::LessEqual]), any_but([Relation::Greater, Relation::GreaterEqual]))
}

impl Polarity {
    pub fn new(program: &Program, slice: &Slice) -> Self {
        let mut this = Self::default();
        for member in slice.members.iter().filter(|member| !member.assumed && member.entry.kind != Kind::Fact) {
            member.entry.rules().iter().for_each(|rule| this.demand(&member.entry, rule));
        }
        for pred in &slice.preds {
            let loops = program.traits(*pred).loops;
            this.mark(*pred, loops.odd || loops.even || slice.defines(pred.opposite()), loops.odd || loops.even);
        }
        while let Some(pred) = this.open.pop() {
            for rule in program.deriving(pred).flat_map(|(_, entry)| entry.rules()) {
                this.support(rule, this.is_harmful(pred), this.is_wanted(pred));
            }
        }
        this
    }

    pub fn is_harmful(&self, pred: Pred) -> bool {
        self.harmful.contains(&pred)
    }

    pub fn is_wanted(&self, pred: Pred) -> bool {
        self.wanted.contains(&pred)
    }

    fn mark(&mut self, pred: Pred, harmful: bool, wanted: bool) {
        let is_news = (harmful && self.harmful.insert(pred)) | (wanted && self.wanted.insert(pred));
        self.open.extend(is_news.then_some(pred));
    }

    /// Marks the atoms of literals whose holding is harmful or wanted.
    fn literals<'a>(&mut self, literals: impl IntoIterator<Item = &'a Literal>, harmful: bool, wanted: bool) {
        for literal in literals {
            literal.atoms(&mut |atom, role| match role {
                Role::Positive => self.mark(atom.pred(), harmful, wanted),
                Role::Negated => self.mark(atom.pred(), wanted, harmful),
                _ => self.mark(atom.pred(), harmful || wanted, harmful || wanted),
            });
        }
    }

    fn everything(&mut self, rule: &Rule) {
        rule.atoms(&mut |atom, _| self.mark(atom.pred(), true, true));
    }

    /// What the rule forbids or forces, whatever else there is.
    fn demand(&mut self, entry: &Entry, rule: &Rule) {
        let elements = rule.head.elements();
        let conditions = || elements.iter().flat_map(|element| &element.condition);
        let is_plain = elements
            .iter()
            .all(|element| element.literal.as_ref().is_some_and(|literal| literal.positive_atom().is_some()));
        match &rule.head {
            _ if entry.kind == Kind::External || !is_plain => self.everything(rule),
            _ if entry.kind == Kind::Constraint || entry.is_edge() => self.literals(&rule.violation(), true, false),
            // A bound that asks for more is met by the rule's own choice, so it does not make the heads wanted.
            Head::Aggregate(aggregate) if rule.has_bounds() => {
                let (more, fewer) = directions(aggregate);
                self.literals(&rule.body, true, false);
                self.literals(conditions(), fewer, more);
                self.literals(elements.iter().flat_map(|element| &element.literal), fewer, false);
            }
            Head::Disjunction(_) if conditions().next().is_some() => self.everything(rule),
            _ => {}
        }
    }

    /// Passes what is known of a head on to its rule's body.
    fn support(&mut self, rule: &Rule, harmful: bool, wanted: bool) {
        match &rule.head {
            // A choice forces nothing.
            Head::Aggregate(aggregate) => {
                let conditions = aggregate.elements.iter().flat_map(|element| &element.condition);
                self.literals(rule.body.iter().chain(conditions), false, wanted);
            }
            // An alternative that holds for another reason keeps the rest from being derived.
            Head::Disjunction(_) if wanted => self.everything(rule),
            _ => self.literals(&rule.body, harmful, wanted),
        }
    }
}

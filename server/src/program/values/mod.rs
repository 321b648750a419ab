//! What each argument of each predicate can hold, going by the text: which numbers, strings, constants and functions.

mod bindings;
mod kinds;
mod scope;

use std::sync::Arc;

use bindings::Bindings;
pub use kinds::{Kinds, Range, Shape};
use rustc_hash::FxHashMap;
pub use scope::Scope;

use super::{Opaque, Program, components};
use crate::syntax::{Atom, Pred, Role, StmtId};

/// Recursion is followed for this many rounds before its numbers are taken to go on for ever.
const EXACT_ROUNDS: usize = 3;
/// After this many, its predicates are taken to hold anything.
const MOST_ROUNDS: usize = 24;

#[derive(Debug, Default)]
pub struct Values(FxHashMap<Pred, Vec<Kinds>>);

fn add_head(sets: &mut [Kinds], head: &Atom, bindings: &Bindings) {
    head.args.iter().zip(sets).for_each(|(arg, set)| bindings.add(arg, set, 0));
}

impl Values {
    /// One set for each argument, or none for a predicate that no rule has.
    pub fn of(&self, pred: Pred) -> &[Kinds] {
        self.0.get(&pred).map_or(&[], Vec::as_slice)
    }

    /// Every predicate that has arguments, in no order.
    pub fn all(&self) -> impl Iterator<Item = (Pred, &[Kinds])> {
        self.0.iter().map(|(pred, sets)| (*pred, &sets[..]))
    }

    /// Adds what the statement derives of the predicate.
    fn derive(&self, program: &Program, id: StmtId, pred: Pred, sets: &mut [Kinds]) {
        let entry = program.entry(id);
        if matches!(entry.opaque, Some(Opaque::Broken | Opaque::TooLarge)) {
            return sets.iter_mut().for_each(|set| set.is_open = true);
        }
        for rule in entry.rules() {
            let mut bindings = Bindings::new(program, id);
            bindings.assume(self, rule.body.iter());
            if let Some(head) = rule.head_atom().filter(|head| head.pred() == pred) {
                add_head(sets, head, &bindings);
            }
            for element in rule.head.elements() {
                let head = element.literal.as_ref().and_then(|literal| literal.positive_atom());
                if let Some(head) = head.filter(|head| head.pred() == pred) {
                    add_head(sets, head, &bindings.within(self, element, false));
                }
            }
        }
    }

    /// What the predicate holds before any rule applies.
    fn stated(&self, program: &Program, pred: Pred) -> Vec<Kinds> {
        let is_unseen = program.main_script().is_some() || !program.broken_definers(pred).is_empty();
        let is_open = is_unseen || program.is_open(pred) || program.is_temporal(pred);
        let (mut sets, mentions) =
            (vec![Kinds { is_open, ..Kinds::default() }; pred.arity as usize], program.mentions(pred));
        mentions.facts.iter().chain(&mentions.given).for_each(|id| self.derive(program, *id, pred, &mut sets));
        sets
    }

    /// Applies the predicate's rules once. Says whether that has added anything.
    fn extend(&mut self, program: &Program, pred: Pred, widens: bool) -> bool {
        let mut sets = self.0[&pred].clone();
        program.deriving(pred).for_each(|(id, _)| self.derive(program, id, pred, &mut sets));
        if widens {
            sets.iter_mut().zip(&self.0[&pred]).for_each(|(now, before)| now.widen(before));
        }
        let has_grown = sets != self.0[&pred];
        self.0.insert(pred, sets);
        has_grown
    }

    fn settle(&mut self, program: &Program, component: &[Pred]) {
        let is_recursive = program.traits(component[0]).loops.recursive;
        for round in 0..MOST_ROUNDS {
            let grown = component.iter().filter(|pred| self.extend(program, **pred, round >= EXACT_ROUNDS)).count();
            if grown == 0 || !is_recursive {
                return;
            }
        }
        for pred in component {
            self.0.entry(*pred).or_default().iter_mut().for_each(|set| set.is_open = true);
        }
    }

    /// Stops short, with values that are of no use, once it is no longer wanted.
    fn new(program: &Program, is_wanted: &dyn Fn() -> bool) -> Self {
        // A signature alone may have any arity, however large.
        let is_in_a_rule = |pred: &Pred| {
            let mentions = program.mentions(*pred);
            mentions.definers().chain(mentions.users.iter().copied()).any(|id| !program.entry(id).rules().is_empty())
        };
        let mut preds: Vec<Pred> =
            program.preds().take_while(|_| is_wanted()).filter(|pred| pred.arity > 0 && is_in_a_rule(pred)).collect();
        preds.sort_unstable_by_key(|pred| (pred.name.precomputed_hash(), pred.arity, pred.negative));
        let numbers: FxHashMap<Pred, usize> = preds.iter().copied().zip(0..).collect();
        let (mut this, mut edges) = (Self::default(), Vec::new());
        for (number, pred) in preds.iter().enumerate().take_while(|_| is_wanted()) {
            let stated = this.stated(program, *pred);
            this.0.insert(*pred, stated);
            let uses = program.deriving(*pred).flat_map(|(_, entry)| &entry.uses);
            edges.extend(uses.filter_map(|(used, _): &(Pred, Role)| Some((number, *numbers.get(used)?))));
        }
        for component in components(preds.len(), edges).into_iter().take_while(|_| is_wanted()) {
            this.settle(program, &component.iter().map(|number| preds[*number]).collect::<Vec<_>>());
        }
        this
    }
}

impl Program {
    /// Worked out when first asked for, in one pass over the whole program, unless they cease to be wanted meanwhile.
    /// What is no longer wanted is never wanted again.
    pub fn values_while(&self, is_wanted: &dyn Fn() -> bool) -> Option<&Arc<Values>> {
        self.values.get().or_else(|| {
            let values = Values::new(self, is_wanted);
            is_wanted().then(|| self.values.get_or_init(|| Arc::new(values)))
        })
    }
}

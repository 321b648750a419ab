//! The inputs that are tried: every set of facts over a few new individuals, the constants that
//! the rules mention, and the numbers around each threshold. The space grows in stages.

mod domains;

use std::collections::{BTreeMap, BTreeSet};

use domains::{Domains, Inputs, MOST_FACTS, Reach};
use rustc_hash::FxHashSet;

use super::sorts::Sorts;
use super::{INPUT, helper, keys, renamed};
use crate::program::Program;
use crate::solver::Query;
use crate::syntax::{GroundAtom, Literal, Name, Pred, Relation, Rule, Term, TermKind, Terms};

/// The numbers of new individuals of each sort that are tried in turn.
const STAGES: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, 24];
/// Where nothing says how many are enough, the search ends with this many.
const USUAL_REACH: usize = 5;
/// A witness that fails elsewhere or refers to itself is taken once this many have brought no better one.
const PLAIN_REACH: usize = 4;

/// The priorities of what makes a witness hard to believe, worst first.
pub const CONTRADICTION_PRIORITY: i32 = 6;
const TWO_VALUES_PRIORITY: i32 = 5;
/// At that priority, two readings of one sensor count for so many people with two roles.
const TWO_READINGS_WEIGHT: i32 = 8;
pub const ELSEWHERE_PRIORITY: i32 = 4;
const SELF_REFERENCE_PRIORITY: i32 = 3;
const SIZE_PRIORITY: i32 = 2;
const ODDNESS_PRIORITY: i32 = 1;

pub struct Space {
    inputs: Inputs,
    /// With this many individuals, the search misses nothing.
    enough: Option<usize>,
    limit: usize,
    /// Each stage has the numbers that rules compute, and not only the first two.
    is_thorough: bool,
}

/// One stage of the search.
pub struct Level {
    /// Chooses the input, and prefers one that is small and believable.
    pub query: Query,
    pub individuals: usize,
    /// Finding nothing here means that there is nothing to find.
    pub exhaustive: bool,
}

impl Space {
    /// The space for the `inputs` of these rules. `enough` is their [bound](super::individuals_needed), if they have one.
    pub fn new<'a>(
        program: &Program,
        rules: impl Iterator<Item = &'a Rule> + Clone,
        inputs: &[Pred],
        enough: Option<usize>,
    ) -> Self {
        let has_arguments = inputs.iter().any(|input| input.arity > 0);
        let rules = rules.filter(|_| has_arguments);
        let mut sorts = Sorts::new(rules.clone());
        let mut taken: FxHashSet<Name> = program.constant_names().collect();
        for rule in rules {
            rule.subterms(&mut |term| match term.kind {
                TermKind::String(text) => {
                    taken.insert(text);
                }
                _ => taken.extend(term.as_constant()),
            });
        }
        let preds = inputs
            .iter()
            .map(|input| (*input, sorts.arguments(*input).map(|sort| sorts.find(sort)).collect()))
            .collect();
        Self {
            inputs: Inputs { sorts, preds, taken },
            limit: usize::MAX,
            is_thorough: false,
            enough: if has_arguments { enough } else { Some(0) },
        }
    }

    /// The same space, searched only up to this many individuals, or as many as an aggregate counts.
    pub fn limited(self, individuals: usize) -> Self {
        Self { limit: individuals, ..self }
    }

    pub fn thorough(self) -> Self {
        Self { is_thorough: true, ..self }
    }

    /// The same, whatever an aggregate counts.
    pub fn at_most(mut self, individuals: usize) -> Self {
        self.inputs.sorts.most_counted = self.inputs.sorts.most_counted.min(individuals);
        self.limited(individuals)
    }

    /// Two facts that give one key two values: the two that are hardest to believe.
    pub fn two_values(&self, facts: &[GroundAtom]) -> Option<[GroundAtom; 2]> {
        let mut pairs = Vec::new();
        for same in facts.chunk_by(|a, b| a.pred() == b.pred()) {
            let input = self.inputs.preds.iter().find(|(input, _)| *input == same[0].pred() && !input.negative);
            if let Some(position) = input.and_then(|(_, sorts)| keys::value_position(&self.inputs.sorts, sorts)) {
                pairs.extend(keys::pairs(same, position));
            }
        }
        pairs.into_iter().min_by_key(|pair| !keys::exclude_each_other(pair))
    }

    /// The pairs of an input's arguments that hold individuals of one kind.
    fn twins(&self, sorts: &[usize]) -> Vec<(usize, usize)> {
        let pairs = (0..sorts.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs
            .filter(|(first, second)| sorts[*first] == sorts[*second] && !self.inputs.sorts.get(sorts[*first]).ordered)
            .collect()
    }

    /// Whether some fact relates an individual to itself.
    pub fn refers_to_itself(&self, facts: &[GroundAtom]) -> bool {
        facts.iter().any(|fact| {
            let sorts = self.inputs.preds.iter().filter(|(input, _)| *input == fact.pred());
            sorts.flat_map(|(_, sorts)| self.twins(sorts)).any(|(first, second)| fact.args[first] == fact.args[second])
        })
    }

    /// Shows the input, keeps it consistent, and prefers a believable one.
    fn preferences(&self, query: &mut Query) {
        let one = Term::number(1);
        for (number, (pred, sorts)) in self.inputs.preds.iter().enumerate() {
            let atom = renamed(INPUT, &pred.general_atom());
            let (holds, tuple): (Literal, _) = (atom.clone().into(), [&[Term::index(number)], &atom.args[..]].concat());
            query.show(&atom.name, atom.args.len()).penalty(std::slice::from_ref(&holds), &one, SIZE_PRIORITY, &tuple);
            for (first, second) in self.twins(sorts) {
                let is_same = Literal::comparison(atom.args[first].clone(), Relation::Equal, atom.args[second].clone());
                query.penalty(&[holds.clone(), is_same], &one, SELF_REFERENCE_PRIORITY, &tuple);
            }
            if pred.negative && self.inputs.preds.binary_search_by_key(&pred.opposite(), |(input, _)| *input).is_ok() {
                query.rule(&Rule::constraint(vec![
                    holds.clone(),
                    renamed(INPUT, &pred.opposite().general_atom()).into(),
                ]));
            }
            if let Some(position) = keys::value_position(&self.inputs.sorts, sorts).filter(|_| !pred.negative) {
                // Counting is linear in the values, where comparing two of them would be quadratic.
                let (mut keyed, mut key) = (atom.clone(), tuple.clone());
                let value = std::mem::replace(&mut keyed.args[position], TermKind::Anonymous.into());
                let several = Literal::count(vec![value], holds, Relation::Greater, 1);
                let weight =
                    if keys::is_a_reading(self.inputs.sorts.get(sorts[position])) { TWO_READINGS_WEIGHT } else { 1 };
                key.remove(position + 1);
                query.penalty(&[keyed.into(), several], &Term::number(weight), TWO_VALUES_PRIORITY, &key);
            }
        }
    }

    fn level(&self, domains: &Domains) -> Level {
        let mut query = Query::new();
        let (oddness, value) = (Term::variable("Odd"), Term::variable("Value"));
        let member = |sort: usize, value: &Term, oddness: &Term| {
            helper(&format!("_sort{sort}"), [value.clone(), oddness.clone()])
        };
        let used: BTreeSet<usize> = self.inputs.preds.iter().flat_map(|(_, sorts)| sorts).copied().collect();
        for sort in used {
            for (value, odd) in domains.values[&sort].iter() {
                query.fact(&member(sort, &value.to_term(), &Term::index(*odd)));
            }
            if domains.values[&sort].len() > 1 {
                let in_use =
                    [helper(&format!("_used{sort}"), [value.clone()]).into(), member(sort, &value, &oddness).into()];
                query.penalty(&in_use, &oddness, ODDNESS_PRIORITY, &[Term::index(sort), value.clone()]);
            }
        }
        for (pred, sorts) in &self.inputs.preds {
            let atom = renamed(INPUT, &pred.general_atom());
            let arguments = || sorts.iter().zip(&atom.args);
            let ranges = arguments().map(|(sort, arg)| member(*sort, arg, &TermKind::Anonymous.into()).into());
            query.rule(&Rule::choice(atom.clone(), ranges.collect()));
            for (sort, arg) in arguments().filter(|(sort, _)| domains.values[*sort].len() > 1) {
                query.rule(&Rule::new(helper(&format!("_used{sort}"), [arg.clone()]), vec![atom.clone().into()]));
            }
        }
        self.preferences(&mut query);
        let individuals = domains.reach.individuals;
        Level {
            query,
            individuals,
            exhaustive: domains.whole
                && domains.reach.counted.is_none()
                && self.enough.is_some_and(|enough| enough <= individuals),
        }
    }

    /// With so many individuals, all that are counted and one more can be distinct.
    pub fn plain_reach(&self) -> usize {
        PLAIN_REACH.max(self.inputs.sorts.most_counted + 1)
    }

    /// Whether some stage may cover every input.
    pub fn is_exhaustible(&self) -> bool {
        self.enough.is_some() && Domains::new(&self.inputs, Reach::new(1, MOST_FACTS, false)).whole
    }

    /// The stages of the search, smallest first. There is always one.
    pub fn levels(&self) -> impl Iterator<Item = Level> + '_ {
        let farthest = self.enough.unwrap_or(0).max(USUAL_REACH).min(self.limit).max(self.inputs.sorts.most_counted);
        let mut stages = Vec::new();
        for individuals in STAGES {
            stages.push(Reach::new(individuals, 8 * individuals, false));
            if individuals <= 2 || self.is_thorough {
                stages.push(Reach::new(individuals, MOST_FACTS, true));
            }
            // To count thirty payments takes thirty months, and not thirty people too.
            if individuals == USUAL_REACH && (USUAL_REACH + 2..=MOST_FACTS).contains(&self.inputs.sorts.most_counted) {
                let counted = Some(self.inputs.sorts.most_counted);
                stages.push(Reach { counted, ..Reach::new(individuals, 8 * individuals, false) });
            }
            if individuals >= farthest {
                break;
            }
        }
        let (mut done, mut previous) = (false, BTreeMap::new());
        stages.into_iter().filter_map(move |mut reach| {
            if done {
                return None;
            }
            let mut domains = Domains::new(&self.inputs, reach);
            while !domains.fits() && reach.constants > 2 {
                reach.constants /= 2;
                domains = Domains::new(&self.inputs, reach);
            }
            if !previous.is_empty() && (!domains.fits() || domains.values == previous) {
                return None;
            }
            let level = self.level(&domains);
            (done, previous) = (level.exhaustive, domains.values);
            Some(level)
        })
    }

    /// The stage that chooses only among these facts.
    pub fn subsets(&self, facts: &[GroundAtom]) -> Query {
        let mut query = Query::new();
        for fact in facts.iter() {
            query.rule(&Rule::choice(renamed(INPUT, &fact.to_atom()), Vec::new()));
        }
        self.preferences(&mut query);
        query
    }
}

//! The values that one stage of the search tries for each sort.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::analysis::search::Sorts;
use crate::analysis::search::sorts::Sort;
use crate::program::original_name;
use crate::syntax::{GroundAtom, Name, Pred, Value};

/// A stage is not taken if it would choose among more facts, or ground more rules, than this.
pub const MOST_FACTS: usize = 1_500;
const MOST_INSTANCES: usize = 60_000;
const DEEPEST_SHAPE: usize = 2;
/// Terms are nested in ones of their own sort only while it has no more values than this.
const FEW_VALUES: usize = 40;

/// How generously values are picked.
#[derive(Clone, Copy)]
pub struct Reach {
    pub individuals: usize,
    /// The individuals of a sort that an aggregate counts, if that is to have them all and the others just two.
    pub counted: Option<usize>,
    /// The most constants of one sort.
    pub constants: usize,
    /// Sums, differences and so on of the thresholds, and all small numbers.
    pub computed: bool,
}

impl Reach {
    pub fn new(individuals: usize, constants: usize, computed: bool) -> Self {
        Self { individuals, counted: None, constants, computed }
    }

    fn individuals_of(self, sort: &Sort) -> usize {
        match self.counted {
            Some(counted) if sort.is_counted => counted,
            Some(_) => 2,
            None => self.individuals,
        }
    }
}

/// The inputs of some rules.
pub struct Inputs {
    pub sorts: Sorts,
    /// Each with the sorts of its arguments.
    pub preds: Vec<(Pred, Vec<usize>)>,
    /// The constants that a new individual must not be named as.
    pub taken: FxHashSet<Name>,
}

/// The values of each sort, each with how odd it would look in a witness.
pub struct Domains<'a> {
    inputs: &'a Inputs,
    pub reach: Reach,
    pub values: BTreeMap<usize, BTreeMap<Value, usize>>,
    names: FxHashSet<Name>,
    /// No value that could matter is left out.
    pub whole: bool,
}

/// Strings on either side of one, with their oddness. Dates and times read best with their first number changed.
fn neighbours(value: &Value) -> Vec<(Value, usize)> {
    let Value::String(text) = value else { return Vec::new() };
    let mut near = vec![(format!("{text}0"), 3)];
    if !text.contains('\\') {
        near.extend(text.char_indices().last().map(|(last, _)| (text[..last].to_owned(), 3)));
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let numbers =
            text[..digits].parse::<u32>().into_iter().flat_map(|number| [number.checked_sub(1), number.checked_add(1)]);
        near.extend(numbers.flatten().map(|number| (format!("{number:0digits$}{}", &text[digits..]), 0)));
    }
    near.into_iter().map(|(text, oddness)| (Value::String(text.into()), oddness)).collect()
}

impl<'a> Domains<'a> {
    pub fn new(inputs: &'a Inputs, reach: Reach) -> Self {
        let mut domains = Self { inputs, reach, values: BTreeMap::new(), names: FxHashSet::default(), whole: true };
        for sort in inputs.preds.iter().flat_map(|(_, sorts)| sorts) {
            domains.of(*sort, 0);
        }
        domains
    }

    fn new_names(&mut self, sort: &Sort) -> Vec<Name> {
        let stem =
            sort.variable.map_or("x", original_name).trim_matches(|c: char| !c.is_ascii_alphabetic()).to_lowercase();
        let names = (1..).map(|n| Name::from(&format!("{stem}{n}")));
        names
            .filter(|name| !self.inputs.taken.contains(name) && self.names.insert(*name))
            .take(self.reach.individuals_of(sort))
            .collect()
    }

    fn numbers(&mut self, sort: &Sort, known: &[i32], values: &mut BTreeMap<Value, usize>) {
        let count = self.reach.individuals_of(sort) as i32;
        // Nobody would believe a step -1 that only serves to reach step 0.
        let least = if sort.compared || known.iter().any(|number| *number < 0) { i32::MIN } else { 0 };
        let mut offer = |number: i32, oddness: usize| {
            let number = number.max(least);
            let oddness = oddness + if number < 0 { 6 } else { 2 * usize::from(number == 0) };
            values.entry(Value::Number(number)).and_modify(|known| *known = oddness.min(*known)).or_insert(oddness);
        };
        if !sort.ordered || known.is_empty() || sort.arithmetic {
            (1..)
                .filter(|number| !known.contains(number))
                .zip(0..count as usize)
                .for_each(|(number, rank)| offer(number, rank.min(3) + usize::from(!known.is_empty())));
        }
        // Where a rule scales its input, a value that just meets the threshold is likelier than the threshold itself.
        let scales = || sort.slopes.iter().take(4).filter(|slope| slope.scales());
        for threshold in known.iter().filter(|_| sort.ordered) {
            let oddness =
                |offset: i32| offset.unsigned_abs().min(3) as usize + 2 * usize::from(scales().next().is_some());
            (-count..=count).for_each(|offset| offer(threshold.saturating_add(offset), oddness(offset)));
        }
        for (slope, threshold) in
            known.iter().max().into_iter().flat_map(|top| scales().map(move |slope| (slope, *top)))
        {
            (-1..=1).for_each(|offset: i32| {
                offer(slope.solve(threshold).saturating_add(offset), offset.unsigned_abs() as usize)
            });
        }
        if sort.arithmetic && self.reach.computed {
            scales().filter_map(|slope| slope.first_overflow()).for_each(|number| offer(number, 12));
            (0..=12).for_each(|number| offer(number, 3));
            // A threshold may be met by a value that one or two rules compute from the input.
            let mut sources = known[..known.len().min(8)].to_vec();
            for _ in 0..2 {
                sources = sources
                    .iter()
                    .flat_map(|target| sort.slopes.iter().take(4).map(|slope| slope.solve(*target)))
                    .collect();
                sources.iter().for_each(|number| (-1..=1).for_each(|offset| offer(number.saturating_add(offset), 3)));
            }
            for (a, b) in known.iter().take(4).flat_map(|a| known.iter().take(4).map(move |b| (*a, *b))) {
                let results = [
                    a.checked_add(b),
                    a.checked_sub(b),
                    a.checked_mul(b),
                    a.checked_div(b),
                    Some(a / 2),
                    a.checked_isqrt(),
                    a.checked_neg(),
                ];
                results
                    .into_iter()
                    .flatten()
                    .for_each(|number| (0..=1).for_each(|offset| offer(number.saturating_add(offset), 3)));
            }
        }
    }

    fn build(&mut self, id: usize, depth: usize) -> BTreeMap<Value, usize> {
        let (inputs, mut values) = (self.inputs, BTreeMap::new());
        let sort = inputs.sorts.get(id);
        let all: Vec<&Value> = sort.mentioned.iter().chain(sort.listed.difference(&sort.mentioned)).collect();
        let picked = &all[..all.len().min(self.reach.constants)];
        let numbers: Vec<i32> = picked.iter().filter_map(|value| value.as_number()).collect();
        let symbolic = numbers.len() < picked.len();
        self.whole &=
            picked.len() == all.len() && !sort.arithmetic && !(sort.ordered && (symbolic || !sort.shapes.is_empty()));
        self.whole &= !sort.ranged || sort.ordered;
        values.extend(picked.iter().map(|value| ((*value).clone(), 1)));
        if sort.arithmetic || !numbers.is_empty() || sort.ordered && !symbolic {
            self.numbers(sort, &numbers, &mut values);
        } else {
            let strings = !picked.is_empty() && picked.iter().all(|value| matches!(value, Value::String(_)));
            let names = self
                .new_names(sort)
                .into_iter()
                .map(|name| if strings { Value::String(name) } else { Value::constant(name) });
            for value in picked.iter().filter(|_| sort.ordered && sort.compared) {
                values.extend(neighbours(value).into_iter().filter(|(near, _)| !picked.contains(&near)));
            }
            values.extend(names.zip((0..).map(|rank: usize| {
                rank.min(3) + usize::from(!sort.shapes.is_empty()) + 2 * usize::from(sort.ordered && strings)
            })));
        }
        // A term may have one of its own sort in it, as `f(f(x))` has `f(x)` and that has `x`.
        let is_nested = sort.shapes.iter().flat_map(|(_, args)| args).any(|arg| inputs.sorts.find(*arg) == id);
        self.whole &= !is_nested;
        for round in 0..if is_nested { DEEPEST_SHAPE } else { 1 } {
            if round == 0 || values.len() <= FEW_VALUES {
                self.values.insert(id, values.clone());
                self.add_shapes(sort, depth, &mut values);
            }
        }
        values
    }

    fn add_shapes(&mut self, sort: &Sort, depth: usize, values: &mut BTreeMap<Value, usize>) {
        for (name, args) in &sort.shapes {
            let mut tuples = vec![(Vec::new(), 0)];
            // Of two dates that are as near, the one with another year is likelier than the one with a 13th month.
            for (arg, weight) in args.iter().zip(1..) {
                let options = if depth < DEEPEST_SHAPE { self.of(*arg, depth + 1).clone() } else { BTreeMap::new() };
                let longer = tuples.iter().flat_map(|(tuple, odd): &(Vec<Value>, usize)| {
                    options.iter().map(move |(value, more)| {
                        ([&tuple[..], std::slice::from_ref(value)].concat(), odd + weight * more)
                    })
                });
                tuples = longer.take(MOST_FACTS + 1).collect();
            }
            self.whole &= (1..=MOST_FACTS).contains(&tuples.len());
            values.extend(
                tuples
                    .into_iter()
                    .map(|(args, odd)| (Value::Function(GroundAtom { negative: false, name: *name, args }), odd)),
            );
        }
    }

    fn of(&mut self, sort: usize, depth: usize) -> &BTreeMap<Value, usize> {
        let sort = self.inputs.sorts.find(sort);
        if !self.values.contains_key(&sort) {
            let values = self.build(sort, depth);
            self.values.insert(sort, values);
        }
        &self.values[&sort]
    }

    fn product(&self, sorts: &[usize]) -> usize {
        let size = |sort: &usize| self.values.get(&self.inputs.sorts.find(*sort)).map_or(1, BTreeMap::len);
        sorts.iter().map(size).fold(1, usize::saturating_mul)
    }

    /// Large programs get room in proportion.
    pub fn fits(&self) -> bool {
        let (preds, joins) = (&self.inputs.preds, &self.inputs.sorts.joins);
        let facts = preds.iter().map(|(_, sorts)| self.product(sorts)).fold(0, usize::saturating_add);
        let instances = joins.iter().map(|sorts| self.product(sorts)).fold(0, usize::saturating_add);
        facts <= MOST_FACTS + 4 * preds.len() && instances <= MOST_INSTANCES + 8 * joins.len()
    }
}

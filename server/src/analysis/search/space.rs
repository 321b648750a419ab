//! The inputs that are tried: every set of facts over a few new individuals, the constants that
//! the rules mention, and the numbers around each threshold. The space grows in steps.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::sorts::{Sort, Sorts};
use super::{INPUT, helper, keys, renamed};
use crate::program::{Program, original_name};
use crate::solver::Query;
use crate::syntax::{GroundAtom, Literal, Name, Pred, Relation, Rule, Term, TermKind, Terms, Value};

/// The numbers of new individuals of each sort that are tried in turn.
const STEPS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, 24];
/// Where nothing says how many are enough, the search ends with this many.
const USUAL_REACH: usize = 5;
/// A witness that fails elsewhere or refers to itself is taken once this many have brought no better one.
const PLAIN_REACH: usize = 4;
/// A step is not taken if it would choose among more facts, or ground more rule instances, than this.
const MOST_FACTS: usize = 1_500;
const MOST_INSTANCES: usize = 60_000;
const DEEPEST_SHAPE: usize = 2;
/// Terms are nested in ones of their own sort only while it has no more values than this.
const FEW_VALUES: usize = 40;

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
    sorts: Sorts,
    inputs: Vec<(Pred, Vec<usize>)>,
    /// The constants that a new individual must not be named as.
    taken: FxHashSet<Name>,
    /// With this many individuals, the search misses nothing.
    enough: Option<usize>,
    limit: usize,
    /// Each step has the numbers that rules compute, and not only the first two.
    is_thorough: bool,
}

/// One step of the search.
pub struct Level {
    /// Chooses the input, and prefers one that is small and believable.
    pub query: Query,
    pub individuals: usize,
    /// Finding nothing here means that there is nothing to find.
    pub exhaustive: bool,
}

/// How generously values are picked.
#[derive(Clone, Copy)]
struct Reach {
    individuals: usize,
    /// The individuals of a sort that an aggregate counts, if that is to have them all and the others just two.
    counted: Option<usize>,
    /// The most constants of one sort.
    constants: usize,
    /// Sums, differences and so on of the thresholds, and all small numbers.
    computed: bool,
}

impl Reach {
    fn new(individuals: usize, constants: usize, computed: bool) -> Self {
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

/// The values of each sort, each with how odd it would look in a witness.
struct Domains<'a> {
    space: &'a Space,
    reach: Reach,
    values: BTreeMap<usize, BTreeMap<Value, usize>>,
    names: FxHashSet<Name>,
    /// No value that could matter is left out.
    whole: bool,
}

/// Strings on either side of one, with their oddness. Dates and times read best with their first number changed.
fn neighbours(value: &Value) -> Vec<(Value, usize)> {
    let Value::String(text) = value else { return Vec::new() };
    let mut near = vec![(format!("{text}0"), 3)];
    if !text.contains('\\') {
        near.extend(text.char_indices().last().map(|(last, _)| (text[..last].to_owned(), 3)));
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let numbers =
            text[..digits].parse::<u32>().into_iter().flat_map(|own| [own.checked_sub(1), own.checked_add(1)]);
        near.extend(numbers.flatten().map(|number| (format!("{number:0digits$}{}", &text[digits..]), 0)));
    }
    near.into_iter().map(|(text, oddness)| (Value::String(text.into()), oddness)).collect()
}

impl Domains<'_> {
    fn new_names(&mut self, sort: &Sort) -> Vec<Name> {
        let stem =
            sort.variable.map_or("x", original_name).trim_matches(|c: char| !c.is_ascii_alphabetic()).to_lowercase();
        let names = (1..).map(|n| Name::from(&format!("{stem}{n}")));
        names
            .filter(|name| !self.space.taken.contains(name) && self.names.insert(*name))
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
            let oddness = |step: i32| step.unsigned_abs().min(3) as usize + 2 * usize::from(scales().next().is_some());
            (-count..=count).for_each(|step| offer(threshold.saturating_add(step), oddness(step)));
        }
        for (slope, threshold) in
            known.iter().max().into_iter().flat_map(|top| scales().map(move |slope| (slope, *top)))
        {
            (-1..=1)
                .for_each(|step: i32| offer(slope.solve(threshold).saturating_add(step), step.unsigned_abs() as usize));
        }
        if sort.arithmetic && self.reach.computed {
            (0..=12).for_each(|number| offer(number, 3));
            // A threshold may be met by a value that one or two rules compute from the input.
            let mut sources = known[..known.len().min(8)].to_vec();
            for _ in 0..2 {
                sources = sources
                    .iter()
                    .flat_map(|target| sort.slopes.iter().take(4).map(|slope| slope.solve(*target)))
                    .collect();
                sources.iter().for_each(|number| (-1..=1).for_each(|step| offer(number.saturating_add(step), 3)));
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
                    .for_each(|number| (0..=1).for_each(|step| offer(number.saturating_add(step), 3)));
            }
        }
    }

    fn build(&mut self, id: usize, depth: usize) -> BTreeMap<Value, usize> {
        let (space, mut values) = (self.space, BTreeMap::new());
        let sort = space.sorts.get(id);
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
        let is_nested = sort.shapes.iter().flat_map(|(_, args)| args).any(|arg| space.sorts.find(*arg) == id);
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
        let sort = self.space.sorts.find(sort);
        if !self.values.contains_key(&sort) {
            let values = self.build(sort, depth);
            self.values.insert(sort, values);
        }
        &self.values[&sort]
    }

    fn product(&self, sorts: &[usize]) -> usize {
        let size = |sort: &usize| self.values.get(&self.space.sorts.find(*sort)).map_or(1, BTreeMap::len);
        sorts.iter().map(size).fold(1, usize::saturating_mul)
    }

    /// Large programs get room in proportion.
    fn fits(&self) -> bool {
        let (inputs, joins) = (&self.space.inputs, &self.space.sorts.joins);
        let facts = inputs.iter().map(|(_, sorts)| self.product(sorts)).fold(0, usize::saturating_add);
        let instances = joins.iter().map(|sorts| self.product(sorts)).fold(0, usize::saturating_add);
        facts <= MOST_FACTS + 4 * inputs.len() && instances <= MOST_INSTANCES + 8 * joins.len()
    }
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
        let inputs = inputs
            .iter()
            .map(|input| (*input, sorts.arguments(*input).map(|sort| sorts.find(sort)).collect()))
            .collect();
        Self {
            sorts,
            inputs,
            taken,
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
        self.sorts.most_counted = self.sorts.most_counted.min(individuals);
        self.limited(individuals)
    }

    fn domains(&self, reach: Reach) -> Domains<'_> {
        let mut domains =
            Domains { space: self, reach, values: BTreeMap::new(), names: FxHashSet::default(), whole: true };
        for sort in self.inputs.iter().flat_map(|(_, sorts)| sorts) {
            domains.of(*sort, 0);
        }
        domains
    }

    /// Two facts that give one key two values: the two that are hardest to believe.
    pub fn two_values(&self, facts: &[GroundAtom]) -> Option<[GroundAtom; 2]> {
        let mut pairs = Vec::new();
        for same in facts.chunk_by(|a, b| a.pred() == b.pred()) {
            let input = self.inputs.iter().find(|(input, _)| *input == same[0].pred() && !input.negative);
            if let Some(position) = input.and_then(|(_, sorts)| keys::value_position(&self.sorts, sorts)) {
                pairs.extend(keys::pairs(same, position));
            }
        }
        pairs.into_iter().min_by_key(|pair| !keys::exclude_each_other(pair))
    }

    /// The pairs of an input's arguments that hold individuals of one kind.
    fn twins(&self, sorts: &[usize]) -> Vec<(usize, usize)> {
        let pairs = (0..sorts.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs
            .filter(|(first, second)| sorts[*first] == sorts[*second] && !self.sorts.get(sorts[*first]).ordered)
            .collect()
    }

    /// Whether some fact relates an individual to itself.
    pub fn refers_to_itself(&self, facts: &[GroundAtom]) -> bool {
        facts.iter().any(|fact| {
            let sorts = self.inputs.iter().filter(|(input, _)| *input == fact.pred());
            sorts.flat_map(|(_, sorts)| self.twins(sorts)).any(|(first, second)| fact.args[first] == fact.args[second])
        })
    }

    /// Shows the input, keeps it consistent, and prefers a believable one.
    fn preferences(&self, query: &mut Query) {
        let one = Term::number(1);
        for (number, (pred, sorts)) in self.inputs.iter().enumerate() {
            let atom = renamed(INPUT, &pred.general_atom());
            let (holds, tuple): (Literal, _) = (atom.clone().into(), [&[Term::index(number)], &atom.args[..]].concat());
            query.show(&atom.name, atom.args.len()).penalty(std::slice::from_ref(&holds), &one, SIZE_PRIORITY, &tuple);
            for (first, second) in self.twins(sorts) {
                let is_same = Literal::comparison(atom.args[first].clone(), Relation::Equal, atom.args[second].clone());
                query.penalty(&[holds.clone(), is_same], &one, SELF_REFERENCE_PRIORITY, &tuple);
            }
            if pred.negative && self.inputs.binary_search_by_key(&pred.opposite(), |(input, _)| *input).is_ok() {
                query.rule(&Rule::constraint(vec![
                    holds.clone(),
                    renamed(INPUT, &pred.opposite().general_atom()).into(),
                ]));
            }
            if let Some(position) = keys::value_position(&self.sorts, sorts).filter(|_| !pred.negative) {
                // Counting is linear in the values, where comparing two of them would be quadratic.
                let (mut keyed, mut key) = (atom.clone(), tuple.clone());
                let value = std::mem::replace(&mut keyed.args[position], TermKind::Anonymous.into());
                let several = Literal::count(vec![value], holds, Relation::Greater, 1);
                let weight = if keys::is_a_reading(self.sorts.get(sorts[position])) { TWO_READINGS_WEIGHT } else { 1 };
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
        let used: BTreeSet<usize> = self.inputs.iter().flat_map(|(_, sorts)| sorts).copied().collect();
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
        for (pred, sorts) in &self.inputs {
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
        PLAIN_REACH.max(self.sorts.most_counted + 1)
    }

    /// Whether some step may cover every input.
    pub fn is_exhaustible(&self) -> bool {
        self.enough.is_some() && self.domains(Reach::new(1, MOST_FACTS, false)).whole
    }

    /// The steps of the search, smallest first. There is always one.
    pub fn levels(&self) -> impl Iterator<Item = Level> + '_ {
        let farthest = self.enough.unwrap_or(0).max(USUAL_REACH).min(self.limit).max(self.sorts.most_counted);
        let mut steps = Vec::new();
        for individuals in STEPS {
            steps.push(Reach::new(individuals, 8 * individuals, false));
            if individuals <= 2 || self.is_thorough {
                steps.push(Reach::new(individuals, MOST_FACTS, true));
            }
            // To count thirty payments takes thirty months, and not thirty people too.
            if individuals == USUAL_REACH && (USUAL_REACH + 2..=MOST_FACTS).contains(&self.sorts.most_counted) {
                let counted = Some(self.sorts.most_counted);
                steps.push(Reach { counted, ..Reach::new(individuals, 8 * individuals, false) });
            }
            if individuals >= farthest {
                break;
            }
        }
        let (mut done, mut previous) = (false, BTreeMap::new());
        steps.into_iter().filter_map(move |mut reach| {
            if done {
                return None;
            }
            let mut domains = self.domains(reach);
            while !domains.fits() && reach.constants > 2 {
                reach.constants /= 2;
                domains = self.domains(reach);
            }
            if !previous.is_empty() && (!domains.fits() || domains.values == previous) {
                return None;
            }
            let level = self.level(&domains);
            (done, previous) = (level.exhaustive, domains.values);
            Some(level)
        })
    }

    /// The step that chooses only among these facts.
    pub fn subsets(&self, facts: &[GroundAtom]) -> Query {
        let mut query = Query::new();
        for fact in facts.iter() {
            query.rule(&Rule::choice(renamed(INPUT, &fact.to_atom()), Vec::new()));
        }
        self.preferences(&mut query);
        query
    }
}

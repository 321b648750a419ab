//! A set of ground terms, in outline.

use std::sync::Arc;

use crate::syntax::{BinaryOp, GroundAtom, Name, Value};

/// A set keeps this many names and this many function symbols, and terms nested this deep.
const MOST_NAMES: usize = 1_000;
const MOST_SHAPES: usize = 64;
const DEEPEST: usize = 3;

/// The numbers between two ends, before any is wrapped to 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    /// An end that is not known.
    pub const FAR: i64 = 1 << 61;
    pub const ALL: Self = Self { low: -Self::FAR, high: Self::FAR };
    /// An overflow for one of these is a fault, as that of `M*1048576` is. That of `T+1` is too far off to warn of.
    pub const EVERYDAY: Self = Self { low: -100_000, high: 100_000 };

    pub fn only(number: i64) -> Self {
        Self { low: number, high: number }
    }

    pub fn contains(self, number: i64) -> bool {
        (self.low..=self.high).contains(&number)
    }

    pub fn is_bounded(self) -> bool {
        self.low > -Self::FAR / 2 && self.high < Self::FAR / 2
    }

    pub fn fits_32_bits(self) -> bool {
        i32::try_from(self.low).is_ok() && i32::try_from(self.high).is_ok()
    }

    fn around(numbers: [i64; 4]) -> Self {
        let within = numbers.map(|number| number.clamp(-Self::FAR, Self::FAR));
        Self { low: within.into_iter().fold(Self::FAR, i64::min), high: within.into_iter().fold(-Self::FAR, i64::max) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::around([self.low, self.high, other.low, other.high])
    }

    /// The results of an operation on these numbers and the others.
    pub fn apply(self, op: BinaryOp, other: Self) -> Self {
        let corners = |apply: fn(i64, i64) -> i64| {
            Self::around(
                [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)]
                    .map(|(a, b)| apply(a, b)),
            )
        };
        let either_sign = |size: i64| Self { low: if self.low >= 0 { 0 } else { -size }, high: size };
        let (size, other_size) = (self.high.max(-self.low), other.high.max(-other.low));
        match op {
            BinaryOp::Add => corners(i64::saturating_add),
            BinaryOp::Subtract => corners(i64::saturating_sub),
            BinaryOp::Multiply => corners(i64::saturating_mul),
            BinaryOp::Divide if !other.contains(0) && self.is_bounded() => corners(i64::saturating_div),
            BinaryOp::Divide => Self { low: -size, high: size },
            BinaryOp::Modulo => either_sign(size.min((other_size - 1).max(0))),
            BinaryOp::Power => either_sign(size.max(1).saturating_pow(other.high.clamp(0, 64) as u32).min(Self::FAR)),
            BinaryOp::Xor | BinaryOp::Or | BinaryOp::And => Self::ALL,
        }
    }
}

/// The texts of some strings or constants.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Names {
    /// Sorted.
    known: Arc<Vec<Name>>,
    /// There are others too.
    pub is_partial: bool,
}

impl Names {
    pub fn known(&self) -> &[Name] {
        &self.known
    }

    pub fn is_empty(&self) -> bool {
        self.known.is_empty()
    }

    pub fn has(&self, name: Name) -> bool {
        self.known.binary_search(&name).is_ok()
    }

    pub fn may_have(&self, name: Name) -> bool {
        self.is_partial || self.has(name)
    }

    pub(super) fn insert(&mut self, name: Name) {
        if self.is_partial {
            return;
        }
        match self.known.binary_search(&name) {
            Ok(_) => {}
            Err(_) if self.known.len() == MOST_NAMES => self.is_partial = true,
            Err(at) => Arc::make_mut(&mut self.known).insert(at, name),
        }
    }

    fn add(&mut self, other: &Self) {
        if self.is_empty() {
            self.clone_from(other);
        } else if !Arc::ptr_eq(&self.known, &other.known) {
            other.known.iter().for_each(|name| self.insert(*name));
        }
        self.is_partial |= other.is_partial;
    }

    fn common(&self, other: &Self) -> Self {
        if self.is_partial {
            return other.clone();
        }
        if other.is_partial || self.is_empty() || Arc::ptr_eq(&self.known, &other.known) {
            return self.clone();
        }
        Self {
            known: Arc::new(self.known.iter().copied().filter(|name| other.has(*name)).collect()),
            is_partial: false,
        }
    }
}

/// The function terms or tuples of one name and arity.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub name: Name,
    pub args: Vec<Kinds>,
}

/// It may hold more than ever occurs, and never less.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kinds {
    /// Anything else may occur too: it comes from an input, or from something that cannot be seen through.
    pub is_open: bool,
    pub numbers: Option<Range>,
    pub strings: Names,
    pub constants: Names,
    pub shapes: Vec<Shape>,
    /// `#inf` or `#sup`.
    pub has_extremes: bool,
}

impl Kinds {
    pub fn anything() -> Self {
        Self { is_open: true, ..Self::default() }
    }

    pub fn of_numbers(numbers: Option<Range>) -> Self {
        Self { numbers, ..Self::default() }
    }

    pub fn has_symbols(&self) -> bool {
        !self.constants.is_empty() || !self.shapes.is_empty()
    }

    /// Whether something is known to be there that is no number.
    pub fn has_others(&self) -> bool {
        self.has_symbols() || !self.strings.is_empty() || self.has_extremes
    }

    pub fn is_empty(&self) -> bool {
        !self.is_open && self.numbers.is_none() && !self.has_others()
    }

    pub fn is_only_numbers(&self) -> bool {
        !self.is_open && self.numbers.is_some() && !self.has_others()
    }

    /// Whether it has something, and surely no number.
    pub fn lacks_numbers(&self) -> bool {
        !self.is_open && self.numbers.is_none() && self.has_others()
    }

    /// The numbers that it may have.
    pub fn range(&self) -> Option<Range> {
        if self.is_open { Some(Range::ALL) } else { self.numbers }
    }

    /// The constant, if there is nothing else. Such a one may get its value from clingo's `-c`.
    pub fn only_constant(&self) -> Option<Name> {
        let is_alone = self.lacks_numbers() && self.strings.is_empty() && self.shapes.is_empty();
        self.constants.known().first().copied().filter(|_| is_alone && self.constants.known().len() == 1)
    }

    /// The function symbol or the length of tuple, if there is nothing else.
    pub fn only_shape(&self) -> Option<&Shape> {
        let [shape] = &self.shapes[..] else { return None };
        let is_alone = self.lacks_numbers() && self.strings.is_empty() && self.constants.is_empty();
        is_alone.then_some(shape)
    }

    pub fn shape(&self, name: Name, arity: usize) -> Option<&Shape> {
        self.shapes.iter().find(|shape| (shape.name, shape.args.len()) == (name, arity))
    }

    /// One of its values, and one that is no number if it has such.
    pub fn sample(&self) -> Option<Value> {
        let function = |shape: &Shape| {
            let args = shape.args.iter().map(Self::sample).collect::<Option<_>>()?;
            Some(Value::Function(GroundAtom { negative: false, name: shape.name, args }))
        };
        (self.strings.known().first().copied().map(Value::String))
            .or_else(|| self.constants.known().first().copied().map(Value::constant))
            .or_else(|| self.shapes.iter().find_map(function))
            .or_else(|| self.has_extremes.then_some(Value::Supremum))
            .or_else(|| Some(Value::Number(i32::try_from(self.numbers?.low).unwrap_or(0))))
    }

    pub(super) fn add_numbers(&mut self, more: Option<Range>) {
        if let Some(more) = more {
            self.numbers = Some(self.numbers.map_or(more, |range| range.hull(more)));
        }
    }

    /// The sets of the arguments of a function symbol, to add to. `None` where that is more than is kept.
    pub(super) fn arguments_mut(&mut self, name: Name, arity: usize, depth: usize) -> Option<&mut [Kinds]> {
        let known = self.shapes.iter().position(|shape| (shape.name, shape.args.len()) == (name, arity));
        if known.is_none() && (depth >= DEEPEST || self.shapes.len() == MOST_SHAPES) {
            self.is_open = true;
            return None;
        }
        let position = known.unwrap_or(self.shapes.len());
        self.shapes.extend(known.is_none().then(|| Shape { name, args: vec![Self::default(); arity] }));
        Some(&mut self.shapes[position].args)
    }

    /// `depth` is the number of function symbols around this set.
    pub(super) fn add(&mut self, other: &Self, depth: usize) {
        self.is_open |= other.is_open;
        self.has_extremes |= other.has_extremes;
        self.add_numbers(other.numbers);
        self.strings.add(&other.strings);
        self.constants.add(&other.constants);
        for shape in &other.shapes {
            let kept = self.arguments_mut(shape.name, shape.args.len(), depth).unwrap_or_default();
            kept.iter_mut().zip(&shape.args).for_each(|(kinds, more)| kinds.add(more, depth + 1));
        }
    }

    /// What is in both.
    pub fn common(&self, other: &Self) -> Self {
        if self.is_open || other.is_open {
            return if other.is_open { self.clone() } else { other.clone() };
        }
        let numbers =
            self.numbers.zip(other.numbers).map(|(a, b)| Range { low: a.low.max(b.low), high: a.high.min(b.high) });
        let shape = |shape: &Shape| {
            let pairs = shape.args.iter().zip(&other.shape(shape.name, shape.args.len())?.args);
            let args: Vec<Self> = pairs.map(|(shape, other)| shape.common(other)).collect();
            (!args.iter().any(Self::is_empty)).then_some(Shape { name: shape.name, args })
        };
        Self {
            is_open: false,
            numbers: numbers.filter(|range| range.low <= range.high),
            strings: self.strings.common(&other.strings),
            constants: self.constants.common(&other.constants),
            shapes: self.shapes.iter().filter_map(shape).collect(),
            has_extremes: self.has_extremes && other.has_extremes,
        }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.common(other).is_empty()
    }

    /// Gives up each end of a range that has moved since `earlier`, so that recursion comes to rest.
    pub(super) fn widen(&mut self, earlier: &Self) {
        if let Some((now, before)) = self.numbers.as_mut().zip(earlier.numbers) {
            now.low = if now.low < before.low { -Range::FAR } else { now.low };
            now.high = if now.high > before.high { Range::FAR } else { now.high };
        }
        for (shape, before) in self.shapes.iter_mut().zip(&earlier.shapes) {
            shape.args.iter_mut().zip(&before.args).for_each(|(kinds, before)| kinds.widen(before));
        }
    }
}

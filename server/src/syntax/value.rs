//! Ground terms and atoms, spelt and ordered as clingo has them.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use super::print::write_function;
use super::{Atom, BinaryOp, Literal, Name, Pred, Relation, Rule, Term, TermKind, Terms, UnaryOp};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Infimum,
    Number(i32),
    /// The text between the quotes, with its escapes.
    String(Name),
    Function(GroundAtom),
    Supremum,
}

/// A ground atom. A constant, function term or tuple has the same form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GroundAtom {
    pub negative: bool,
    pub name: Name,
    pub args: Vec<Value>,
}

impl GroundAtom {
    pub fn new(pred: Pred, args: Vec<Value>) -> Self {
        Self { negative: pred.negative, name: pred.name, args }
    }

    pub fn pred(&self) -> Pred {
        Pred { name: self.name, arity: self.args.len() as u32, negative: self.negative }
    }

    pub fn opposite(&self) -> Self {
        Self { negative: !self.negative, ..self.clone() }
    }

    pub fn to_atom(&self) -> Atom {
        self.pred().atom(self.args.iter().map(Value::to_term).collect())
    }

    /// Reads an atom as clingo prints it.
    pub fn parse(text: &str) -> Option<Self> {
        let Value::Function(atom) = Value::parse(text)? else { return None };
        Some(atom)
    }
}

impl Value {
    /// Reads a term as clingo prints it.
    pub fn parse(text: &str) -> Option<Self> {
        read(text, 0).filter(|(_, rest)| rest.is_empty()).map(|(value, _)| value)
    }
}

/// Values nested more deeply than this are not read: only endless grounding builds them.
const DEEPEST_VALUE: usize = 2 * super::DEEPEST_TERM;

fn read(text: &str, depth: usize) -> Option<(Value, &str)> {
    if depth > DEEPEST_VALUE {
        return None;
    }
    if text.starts_with('"') {
        let length = super::lexer::string_length(text.as_bytes())?;
        return Some((Value::String(text[1..length - 1].into()), &text[length..]));
    }
    let (negative, unsigned) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let (word, mut rest) = unsigned.split_at(unsigned.find(['(', ')', ',']).unwrap_or(unsigned.len()));
    match word {
        "#inf" => return Some((Value::Infimum, rest)),
        "#sup" => return Some((Value::Supremum, rest)),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => {
            return Some((Value::Number(text[..text.len() - rest.len()].parse().ok()?), rest));
        }
        _ => {}
    }
    let mut args = Vec::new();
    if let Some(mut inner) = rest.strip_prefix('(') {
        while !inner.starts_with(')') {
            let (arg, after) = read(inner, depth + 1)?;
            args.push(arg);
            inner = after.strip_prefix(',').unwrap_or(after);
        }
        rest = &inner[1..];
    } else if word.is_empty() {
        return None;
    }
    Some((Value::Function(GroundAtom { negative, name: word.into(), args }), rest))
}

impl Value {
    pub fn constant(name: impl Into<Name>) -> Self {
        Self::Function(GroundAtom { negative: false, name: name.into(), args: Vec::new() })
    }

    pub fn as_number(&self) -> Option<i32> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The number as a position in a list.
    pub fn as_index(&self) -> Option<usize> {
        usize::try_from(self.as_number()?).ok()
    }

    pub fn as_atom(&self) -> Option<&GroundAtom> {
        match self {
            Self::Function(atom) => Some(atom),
            _ => None,
        }
    }

    /// The arguments of a tuple or function term.
    pub fn args(&self) -> &[Value] {
        self.as_atom().map_or(&[], |atom| &atom.args)
    }

    pub fn to_term(&self) -> Term {
        match self {
            Self::Infimum => TermKind::Infimum.into(),
            Self::Number(number) => Term::number(*number),
            Self::String(text) => TermKind::String(*text).into(),
            Self::Function(atom) => atom.to_atom().to_term(),
            Self::Supremum => TermKind::Supremum.into(),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Infimum => 0,
            Self::Number(_) => 1,
            Self::Function(atom) if atom.args.is_empty() => 2,
            Self::String(_) => 3,
            Self::Function(_) => 4,
            Self::Supremum => 5,
        }
    }
}

/// The bytes that a string's text stands for.
fn characters(text: &str) -> impl Iterator<Item = u8> {
    let mut bytes = text.bytes();
    std::iter::from_fn(move || match bytes.next()? {
        b'\\' => bytes.next().map(|escaped| if escaped == b'n' { b'\n' } else { escaped }),
        byte => Some(byte),
    })
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank()).then_with(|| match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.cmp(b),
            (Self::String(a), Self::String(b)) => characters(a).cmp(characters(b)),
            (Self::Function(a), Self::Function(b)) => {
                (a.negative, a.args.len(), a.name, &a.args).cmp(&(b.negative, b.args.len(), b.name, &b.args))
            }
            _ => Ordering::Equal,
        })
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Atoms sort for reading: by name first.
impl Ord for GroundAtom {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.name, &self.args, self.negative).cmp(&(other.name, &other.args, other.negative))
    }
}

impl PartialOrd for GroundAtom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Display for GroundAtom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if self.negative { "-" } else { "" })?;
        write_function(f, &self.name, &self.args)
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Function(atom) => atom.fmt(f),
            other => other.to_term().fmt(f),
        }
    }
}

impl Relation {
    /// Whether it holds between two terms, if each has one value.
    pub fn between(self, left: &Term, right: &Term) -> Option<bool> {
        Some(self.holds(left.value()?.cmp(&right.value()?)))
    }
}

impl Term {
    /// The one value of a ground term. `None` for variables, pools, intervals and undefined arithmetic.
    pub fn value(&self) -> Option<Value> {
        Some(match &self.kind {
            TermKind::Number(number) => Value::Number(*number),
            TermKind::String(text) => Value::String(*text),
            TermKind::Infimum => Value::Infimum,
            TermKind::Supremum => Value::Supremum,
            TermKind::Function(name, args) => {
                let args = args.iter().map(Term::value).collect::<Option<_>>()?;
                Value::Function(GroundAtom { negative: false, name: *name, args })
            }
            TermKind::Unary(op, operand) => match (op, operand.value()?) {
                (UnaryOp::Minus, Value::Number(number)) => Value::Number(number.wrapping_neg()),
                (UnaryOp::Minus, Value::Function(atom)) => Value::Function(atom.opposite()),
                (UnaryOp::Complement, Value::Number(number)) => Value::Number(!number),
                (UnaryOp::Absolute, Value::Number(number)) => Value::Number(number.wrapping_abs()),
                _ => return None,
            },
            TermKind::Binary(op, operands) => {
                Value::Number(op.apply(operands[0].as_number()?, operands[1].as_number()?)?)
            }
            _ => return None,
        })
    }

    /// The value of a ground arithmetic term.
    pub fn as_number(&self) -> Option<i32> {
        self.value()?.as_number()
    }

    /// The term as a base and a number added to it.
    pub fn offset(&self) -> (Option<&Term>, i64) {
        if let Some(number) = self.as_number() {
            return (None, number.into());
        }
        let TermKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands) = &self.kind else {
            return (Some(self), 0);
        };
        match (operands[0].as_number(), operands[1].as_number()) {
            (_, Some(step)) => {
                let (base, so_far) = operands[0].offset();
                (base, so_far + if *op == BinaryOp::Add { i64::from(step) } else { -i64::from(step) })
            }
            (Some(step), None) if *op == BinaryOp::Add => (Some(&operands[1]), step.into()),
            _ => (Some(self), 0),
        }
    }

    /// The true result of a ground operation that has no room in 32 bits, so that clingo wraps it.
    /// Where even 128 bits are too few, the greatest number that they hold.
    pub fn overflow(&self) -> Option<i128> {
        let TermKind::Binary(op, operands) = &self.kind else { return None };
        let (left, right) = (i128::from(operands[0].as_number()?), i128::from(operands[1].as_number()?));
        let result = match op {
            BinaryOp::Add => left + right,
            BinaryOp::Subtract => left - right,
            BinaryOp::Multiply => left * right,
            BinaryOp::Power => left.checked_pow(u32::try_from(right).ok()?).unwrap_or(i128::MAX),
            _ => return None,
        };
        i32::try_from(result).is_err().then_some(result)
    }

    /// Whether `value` is among the values of this term. Variables and `_` match anything.
    pub fn admits(&self, value: &Value) -> bool {
        match (&self.kind, value) {
            (TermKind::Variable(_) | TermKind::Anonymous, _) => true,
            (TermKind::Pool(alternatives), _) => alternatives.iter().any(|term| term.admits(value)),
            (TermKind::Function(name, args), Value::Function(atom)) => {
                !atom.negative && *name == atom.name && all_admit(args, &atom.args)
            }
            (TermKind::Interval(ends), Value::Number(number)) => {
                ends[0].as_number().is_none_or(|low| low <= *number)
                    && ends[1].as_number().is_none_or(|high| *number <= high)
            }
            (TermKind::Unary(UnaryOp::Minus, operand), Value::Function(atom)) => {
                operand.admits(&Value::Function(atom.opposite()))
            }
            (TermKind::Unary(..) | TermKind::Binary(..), Value::Number(_)) => {
                self.value().is_none_or(|other| other == *value)
            }
            _ => self.value().as_ref() == Some(value),
        }
    }
}

fn all_admit(terms: &[Term], values: &[Value]) -> bool {
    terms.len() == values.len() && terms.iter().zip(values).all(|(term, value)| term.admits(value))
}

impl Rule {
    /// The body under which this `#external` starts as `word`: `true` or `free`. `None` if it never does.
    pub fn starts_as(&self, word: &str) -> Option<Vec<Literal>> {
        let (value, mut body) = (self.value.as_deref()?, self.body.clone());
        match value.value() {
            Some(Value::Function(atom)) if atom.name == word && atom.args.is_empty() => {}
            None if !value.is_ground() => {
                body.push(Literal::comparison(value.clone(), Relation::Equal, Term::function(word, Vec::new())));
            }
            _ => return None,
        }
        Some(body)
    }
}

impl Atom {
    /// The ground atom, if each argument has one value.
    pub fn value(&self) -> Option<GroundAtom> {
        let args = self.args.iter().map(Term::value).collect::<Option<_>>()?;
        self.pool.is_empty().then(|| GroundAtom::new(self.pred(), args))
    }

    /// Whether the last argument has the form `T+1`.
    pub fn is_about_next_step(&self) -> bool {
        let last = self.args.last().map(|arg| &arg.kind);
        matches!(last, Some(TermKind::Binary(BinaryOp::Add, parts)) if parts[1].as_number() == Some(1))
    }

    /// Whether `atom` is among the atoms that this one stands for.
    pub fn admits(&self, atom: &GroundAtom) -> bool {
        (self.name, self.negative) == (atom.name, atom.negative)
            && self.alternatives().any(|args| all_admit(args, &atom.args))
    }
}

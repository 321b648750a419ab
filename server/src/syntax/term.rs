//! Terms.

use std::hash::{Hash, Hasher};

use super::{Loc, Span};

/// An interned identifier or string.
pub type Name = ustr::Ustr;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub loc: Loc,
    pub written_as: Alias,
    pub kind: TermKind,
}

/// The constant whose value a term is, if it was written as one. Like a [`Loc`], it takes no part in equality or hashing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Alias(pub Option<Name>);

impl PartialEq for Alias {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Alias {}

impl Hash for Alias {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Number(i32),
    /// The text between the quotes, with its escapes as written.
    String(Name),
    Infimum,
    Supremum,
    Variable(Name),
    Anonymous,
    /// A constant if there are no arguments, a tuple if the name is empty.
    Function(Name, Vec<Term>),
    /// `@f(...)`, which only a script can evaluate.
    External(Name, Vec<Term>),
    Unary(UnaryOp, Box<Term>),
    Binary(BinaryOp, Box<[Term; 2]>),
    Interval(Box<[Term; 2]>),
    Pool(Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Xor,
    Or,
    And,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

impl BinaryOp {
    /// The result as clingo computes it, or `None` where it is undefined.
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Self::Xor => left ^ right,
            Self::Or => left | right,
            Self::And => left & right,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.checked_div(right)?,
            Self::Modulo => left.checked_rem(right)?,
            Self::Power => match u32::try_from(right) {
                Ok(exponent) => left.wrapping_pow(exponent),
                Err(_) if left == 0 => return None,
                Err(_) => 0,
            },
        })
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Self {
        Self::at(Loc::default(), kind)
    }
}

impl Term {
    pub fn at(loc: Loc, kind: TermKind) -> Self {
        Self { loc, written_as: Alias::default(), kind }
    }

    pub fn number(value: i32) -> Self {
        TermKind::Number(value).into()
    }

    /// A number that stands for a position in a list.
    pub fn index(value: usize) -> Self {
        Self::number(value as i32)
    }

    pub fn variable(name: impl Into<Name>) -> Self {
        TermKind::Variable(name.into()).into()
    }

    pub fn function(name: impl Into<Name>, args: Vec<Term>) -> Self {
        TermKind::Function(name.into(), args).into()
    }

    pub fn tuple(args: Vec<Term>) -> Self {
        Self::function("", args)
    }

    pub fn binary(op: BinaryOp, left: Term, right: Term) -> Self {
        TermKind::Binary(op, Box::new([left, right])).into()
    }

    pub fn span(&self) -> Span {
        self.loc.0
    }

    /// Whether it is arithmetic or an interval, and so may be undefined.
    pub fn is_an_operation(&self) -> bool {
        matches!(self.kind, TermKind::Unary(..) | TermKind::Binary(..) | TermKind::Interval(_))
    }

    pub fn as_variable(&self) -> Option<Name> {
        match self.kind {
            TermKind::Variable(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<Name> {
        match &self.kind {
            TermKind::Function(name, args) if args.is_empty() && !name.is_empty() => Some(*name),
            _ => None,
        }
    }

    pub fn children(&self) -> &[Term] {
        match &self.kind {
            TermKind::Function(_, args) | TermKind::External(_, args) | TermKind::Pool(args) => args,
            TermKind::Unary(_, operand) => std::slice::from_ref(operand),
            TermKind::Binary(_, operands) | TermKind::Interval(operands) => &operands[..],
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Term] {
        match &mut self.kind {
            TermKind::Function(_, args) | TermKind::External(_, args) | TermKind::Pool(args) => args,
            TermKind::Unary(_, operand) => std::slice::from_mut(operand),
            TermKind::Binary(_, operands) | TermKind::Interval(operands) => &mut operands[..],
            _ => &mut [],
        }
    }
}

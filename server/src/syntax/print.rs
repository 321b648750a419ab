//! The one printer: everything that reaches the solver, or is written into a file, passes through here.

use std::cell::Cell;
use std::fmt::{self, Display, Formatter};

use super::{
    Aggregate, AggregateFunction, Atom, BinaryOp, Element, Head, Literal, LiteralKind, Pred, Relation, Rule, Sign,
    Term, TermKind, TheoryAtom, UnaryOp, is_step_variable,
};

thread_local! {
    static IS_FOR_THE_SOLVER: Cell<bool> = const { Cell::new(false) };
}

/// Whatever `write` prints has a capital before each [step variable](is_step_variable), so that clingo reads a variable.
/// For people it stays `t`. `Display` has no way to hand such a choice down to a term.
pub fn for_the_solver<T>(write: impl FnOnce() -> T) -> T {
    let before = IS_FOR_THE_SOLVER.replace(true);
    let written = write();
    IS_FOR_THE_SOLVER.set(before);
    written
}

/// Displays the items with a separator between them.
pub fn joined<'a, I>(items: I, separator: &'a str) -> impl Display + 'a
where
    I: IntoIterator<Item: Display> + Clone + 'a,
{
    struct Joined<'a, I>(I, &'a str);
    impl<I: IntoIterator<Item: Display> + Clone> Display for Joined<'_, I> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            for (index, item) in self.0.clone().into_iter().enumerate() {
                f.write_str(if index == 0 { "" } else { self.1 })?;
                item.fmt(f)?;
            }
            Ok(())
        }
    }
    Joined(items, separator)
}

/// Writes `name(args)`, a constant or a tuple.
pub(super) fn write_function<T: Display>(f: &mut Formatter<'_>, name: &str, args: &[T]) -> fmt::Result {
    match args {
        [] if !name.is_empty() => f.write_str(name),
        [only] if name.is_empty() => write!(f, "({only},)"),
        _ => write!(f, "{name}({})", joined(args, ",")),
    }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Xor => "^",
            Self::Or => "?",
            Self::And => "&",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Modulo => "\\",
            Self::Power => "**",
        }
    }

    fn precedence(self) -> u8 {
        match self {
            Self::Xor => 2,
            Self::Or => 3,
            Self::And => 4,
            Self::Add | Self::Subtract => 5,
            Self::Multiply | Self::Divide | Self::Modulo => 6,
            Self::Power => 7,
        }
    }
}

const INTERVAL: u8 = 1;
const UNARY: u8 = 8;

/// A term, in brackets if it binds less tightly than its place asks.
struct Operand<'a>(&'a Term, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let precedence = match &self.0.kind {
            TermKind::Interval(_) => INTERVAL,
            TermKind::Binary(op, _) => op.precedence(),
            _ => UNARY,
        };
        if precedence < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            TermKind::Number(value) => write!(f, "{value}"),
            TermKind::String(text) => write!(f, "\"{text}\""),
            TermKind::Infimum => f.write_str("#inf"),
            TermKind::Supremum => f.write_str("#sup"),
            TermKind::Variable(name) if is_step_variable(name) && IS_FOR_THE_SOLVER.get() => write!(f, "Step'{name}"),
            TermKind::Variable(name) => f.write_str(name),
            TermKind::Anonymous => f.write_str("_"),
            TermKind::Function(name, args) => write_function(f, name, args),
            TermKind::External(name, args) => write!(f, "@{name}({})", joined(args, ",")),
            TermKind::Unary(UnaryOp::Minus, operand) => write!(f, "-{}", Operand(operand, UNARY)),
            TermKind::Unary(UnaryOp::Complement, operand) => write!(f, "~{}", Operand(operand, UNARY)),
            TermKind::Unary(UnaryOp::Absolute, operand) => write!(f, "|{operand}|"),
            TermKind::Binary(op, operands) => {
                let (strength, to_the_right) = (op.precedence(), u8::from(*op == BinaryOp::Power));
                let (left, right) = (
                    Operand(&operands[0], strength + to_the_right),
                    Operand(&operands[1], strength + 1 - to_the_right),
                );
                write!(f, "{left}{}{right}", op.symbol())
            }
            TermKind::Interval(ends) => write!(f, "{}..{}", ends[0], Operand(&ends[1], INTERVAL + 1)),
            TermKind::Pool(alternatives) => write!(f, "({})", joined(alternatives, ";")),
        }
    }
}

impl Display for Pred {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}/{}", if self.negative { "-" } else { "" }, self.name, self.arity)
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if self.negative { "-" } else { "" })?;
        if self.pool.is_empty() {
            return write_function(f, &self.name, &self.args);
        }
        let lists: Vec<_> = self.alternatives().map(|args| joined(args, ",")).collect();
        write!(f, "{}({})", self.name, joined(&lists, ";"))
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Equal => "=",
            Self::NotEqual => "!=",
        })
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", joined(&self.terms, ","))?;
        if let Some(literal) = &self.literal {
            write!(f, "{}{literal}", if self.terms.is_empty() { "" } else { " : " })?;
        }
        if !self.condition.is_empty() || (self.terms.is_empty() && self.literal.is_none()) {
            write!(f, " : {}", joined(&self.condition, ", "))?;
        }
        Ok(())
    }
}

impl Display for Aggregate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some((relation, term)) = &self.left {
            write!(f, "{term} {relation} ")?;
        }
        f.write_str(match self.function {
            None => "{",
            Some(AggregateFunction::Count) => "#count {",
            Some(AggregateFunction::Sum) => "#sum {",
            Some(AggregateFunction::SumPlus) => "#sum+ {",
            Some(AggregateFunction::Min) => "#min {",
            Some(AggregateFunction::Max) => "#max {",
        })?;
        for (index, element) in self.elements.iter().enumerate() {
            let no_tuple = self.function.is_some() && element.terms.is_empty() && element.literal.is_some();
            write!(f, "{} {}{element}", if index == 0 { "" } else { ";" }, if no_tuple { ": " } else { "" })?;
        }
        f.write_str(" }")?;
        self.right.iter().try_for_each(|(relation, term)| write!(f, " {relation} {term}"))
    }
}

/// For messages only: theory terms are not kept, and theory atoms never reach the solver.
impl Display for TheoryAtom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "&{} {{ ... }}", self.name)
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self.sign {
            Sign::Plain => "",
            Sign::Not => "not ",
            Sign::NotNot => "not not ",
        })?;
        match &self.kind {
            LiteralKind::Atom(atom) => atom.fmt(f),
            LiteralKind::Comparison(chain) => {
                chain.first.fmt(f)?;
                chain.rest.iter().try_for_each(|(relation, term)| write!(f, " {relation} {term}"))
            }
            LiteralKind::Boolean(value) => write!(f, "#{value}"),
            LiteralKind::Aggregate(aggregate) => aggregate.fmt(f),
            LiteralKind::Conditional(element) if element.condition.is_empty() => write!(f, "{element} : #true"),
            LiteralKind::Conditional(element) => element.fmt(f),
            LiteralKind::Theory(theory) => theory.fmt(f),
        }
    }
}

impl Display for Head {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Literal(literal) => literal.fmt(f),
            Self::Disjunction(elements) => joined(elements, "; ").fmt(f),
            Self::Aggregate(aggregate) => aggregate.fmt(f),
            Self::Theory(theory) => theory.fmt(f),
            Self::Terms(terms) => joined(terms, ",").fmt(f),
        }
    }
}

impl Literal {
    /// What must stand between this body literal and the next: a comma would continue a condition.
    pub fn separator(&self) -> &'static str {
        if matches!(self.kind, LiteralKind::Conditional(_)) { "; " } else { ", " }
    }
}

/// Displays literals as a rule's body.
pub struct Body<'a>(pub &'a [Literal]);

impl Display for Body<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for literal in self.0 {
            write!(f, "{separator}{literal}")?;
            separator = literal.separator();
        }
        Ok(())
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (&self.head, self.body.is_empty()) {
            (Head::Empty, _) => write!(f, ":- {}.", Body(&self.body)),
            (head, true) => write!(f, "{head}."),
            (head, false) => write!(f, "{head} :- {}.", Body(&self.body)),
        }
    }
}

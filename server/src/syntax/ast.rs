//! Rules and their parts.

use super::{Loc, Name, Span, Term, TermKind, Terms, UnaryOp};

/// A predicate with its strong negation: `p/1` and `-p/1` are two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pred {
    pub name: Name,
    pub arity: u32,
    pub negative: bool,
}

impl Pred {
    pub fn opposite(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    pub fn unsigned(self) -> Self {
        Self { negative: false, ..self }
    }

    /// The atom with a variable `X1`, `X2`, ... in each position.
    pub fn general_atom(self) -> Atom {
        self.atom((1..=self.arity).map(|n| Term::variable(format!("X{n}"))).collect())
    }

    pub fn atom(self, args: Vec<Term>) -> Atom {
        Atom { negative: self.negative, ..Atom::new(self.name, args) }
    }
}

/// `name/arity`, as written in a directive or an annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub pred: Pred,
    pub name_loc: Loc,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub loc: Loc,
    pub name_loc: Loc,
    /// Strong negation.
    pub negative: bool,
    pub name: Name,
    pub args: Vec<Term>,
    /// The further argument lists of `p(a,b;c)`. Empty once a rule is unpooled.
    pub pool: Vec<Vec<Term>>,
}

impl Atom {
    pub fn new(name: impl Into<Name>, args: Vec<Term>) -> Self {
        let loc = Loc::default();
        Self { loc, name_loc: loc, negative: false, name: name.into(), args, pool: Vec::new() }
    }

    pub fn span(&self) -> Span {
        self.loc.0
    }

    /// The predicate of the first argument list.
    pub fn pred(&self) -> Pred {
        Pred { name: self.name, arity: self.args.len() as u32, negative: self.negative }
    }

    /// The predicate of each argument list.
    pub fn preds(&self) -> impl Iterator<Item = Pred> + '_ {
        self.alternatives().map(|args| Pred { arity: args.len() as u32, ..self.pred() })
    }

    pub fn alternatives(&self) -> impl Iterator<Item = &Vec<Term>> {
        std::iter::once(&self.args).chain(&self.pool)
    }

    pub fn opposite(&self) -> Self {
        Self { negative: !self.negative, ..self.clone() }
    }

    /// The term that clingo prints as this (unpooled) atom.
    pub fn to_term(&self) -> Term {
        let function = Term::function(self.name, self.args.clone());
        if self.negative { TermKind::Unary(UnaryOp::Minus, Box::new(function)).into() } else { function }
    }
}

impl Term {
    /// The predicate of the atoms that clingo prints as it prints this term.
    pub fn signature(&self) -> Option<Pred> {
        match &self.kind {
            TermKind::Function(name, args) if !name.is_empty() => {
                Some(Pred { name: *name, arity: args.len() as u32, negative: false })
            }
            TermKind::Unary(UnaryOp::Minus, operand) => operand.signature().map(Pred::opposite),
            _ => None,
        }
    }
}

/// Default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Plain,
    Not,
    NotNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

impl Relation {
    /// The relation that holds exactly where this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
        }
    }

    /// The same relation with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            symmetric => symmetric,
        }
    }

    pub fn is_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn holds(self, ordering: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::LessEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterEqual => ordering.is_ge(),
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
        }
    }
}

/// A chain such as `1 < X <= 9`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub first: Term,
    pub rest: Vec<(Relation, Term)>,
}

impl Comparison {
    pub fn links(&self) -> impl Iterator<Item = (&Term, Relation, &Term)> {
        let lefts = std::iter::once(&self.first).chain(self.rest.iter().map(|(_, term)| term));
        lefts.zip(&self.rest).map(|(left, (relation, right))| (left, *relation, right))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub loc: Loc,
    pub sign: Sign,
    pub kind: LiteralKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LiteralKind {
    Atom(Atom),
    Comparison(Comparison),
    Boolean(bool),
    Aggregate(Box<Aggregate>),
    Conditional(Box<Element>),
    Theory(Box<TheoryAtom>),
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        Self::new(Sign::Plain, LiteralKind::Atom(atom))
    }
}

impl Literal {
    pub fn new(sign: Sign, kind: LiteralKind) -> Self {
        Self { loc: Loc::default(), sign, kind }
    }

    pub fn not(atom: Atom) -> Self {
        Self::new(Sign::Not, LiteralKind::Atom(atom))
    }

    /// `#count { terms : condition } relation bound`.
    pub fn count(terms: Vec<Term>, condition: Literal, relation: Relation, bound: usize) -> Self {
        let elements = vec![Element { terms, literal: None, condition: vec![condition] }];
        let right = Some((relation, Term::index(bound)));
        let aggregate = Aggregate { function: Some(AggregateFunction::Count), left: None, right, elements };
        Self::new(Sign::Plain, LiteralKind::Aggregate(Box::new(aggregate)))
    }

    pub fn comparison(left: Term, relation: Relation, right: Term) -> Self {
        Self::new(Sign::Plain, LiteralKind::Comparison(Comparison { first: left, rest: vec![(relation, right)] }))
    }

    pub fn span(&self) -> Span {
        self.loc.0
    }

    pub fn atom(&self) -> Option<&Atom> {
        match &self.kind {
            LiteralKind::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    pub fn aggregate(&self) -> Option<&Aggregate> {
        match &self.kind {
            LiteralKind::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    pub fn positive_atom(&self) -> Option<&Atom> {
        self.atom().filter(|_| self.sign == Sign::Plain)
    }

    pub fn negated_atom(&self) -> Option<&Atom> {
        self.atom().filter(|_| self.sign == Sign::Not)
    }

    /// The simple comparisons that hold whenever this literal does.
    pub fn implied_comparisons(&self) -> Vec<(&Term, Relation, &Term)> {
        match (&self.kind, self.sign) {
            (LiteralKind::Comparison(chain), Sign::Plain | Sign::NotNot) => chain.links().collect(),
            (LiteralKind::Comparison(chain), Sign::Not) if chain.rest.len() == 1 => {
                chain.links().map(|(left, relation, right)| (left, relation.negated(), right)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The elements of an aggregate, conditional literal or theory atom: each a scope for variables.
    pub fn elements(&self) -> &[Element] {
        match &self.kind {
            LiteralKind::Aggregate(aggregate) => &aggregate.elements,
            LiteralKind::Conditional(element) => std::slice::from_ref(element),
            LiteralKind::Theory(theory) => &theory.elements,
            _ => &[],
        }
    }

    pub fn elements_mut(&mut self) -> &mut [Element] {
        match &mut self.kind {
            LiteralKind::Aggregate(aggregate) => &mut aggregate.elements,
            LiteralKind::Conditional(element) => std::slice::from_mut(element),
            LiteralKind::Theory(theory) => &mut theory.elements,
            _ => &mut [],
        }
    }
}

/// `terms : literal : condition`, of which each kind of aggregate uses its own parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Element {
    pub terms: Vec<Term>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

impl Element {
    pub fn of(literal: Literal, condition: Vec<Literal>) -> Self {
        Self { terms: Vec::new(), literal: Some(literal), condition }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateFunction {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Aggregate {
    /// `None` for plain braces, which count literals.
    pub function: Option<AggregateFunction>,
    /// `term relation` before the braces.
    pub left: Option<(Relation, Term)>,
    /// `relation term` after them.
    pub right: Option<(Relation, Term)>,
    pub elements: Vec<Element>,
}

impl Aggregate {
    pub fn bounds(&self) -> impl Iterator<Item = &(Relation, Term)> {
        self.left.iter().chain(&self.right)
    }
}

/// Theory terms mean nothing to us, so only their variables and constants are kept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TheoryAtom {
    pub name: Name,
    /// The arguments of the name, and the variables and constants of the guard.
    pub terms: Vec<Term>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A constraint has none.
    Empty,
    Literal(Literal),
    Disjunction(Vec<Element>),
    /// A choice, with or without bounds.
    Aggregate(Box<Aggregate>),
    Theory(Box<TheoryAtom>),
    /// The terms of a directive such as `#show` or a weak constraint. Derives nothing.
    Terms(Vec<Term>),
}

impl Head {
    pub fn elements(&self) -> &[Element] {
        match self {
            Self::Disjunction(elements) => elements,
            Self::Aggregate(aggregate) => &aggregate.elements,
            Self::Theory(theory) => &theory.elements,
            _ => &[],
        }
    }

    pub fn elements_mut(&mut self) -> &mut [Element] {
        match self {
            Self::Disjunction(elements) => elements,
            Self::Aggregate(aggregate) => &mut aggregate.elements,
            Self::Theory(theory) => &mut theory.elements,
            _ => &mut [],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub head: Head,
    pub head_loc: Loc,
    pub body: Vec<Literal>,
    /// The `[value]` of an `#external`.
    pub value: Option<Box<Term>>,
}

impl Rule {
    pub fn with_head(head: Head, body: Vec<Literal>) -> Self {
        Self { head, head_loc: Loc::default(), body, value: None }
    }

    pub fn new(head: Atom, body: Vec<Literal>) -> Self {
        Self::with_head(Head::Literal(head.into()), body)
    }

    pub fn constraint(body: Vec<Literal>) -> Self {
        Self::with_head(Head::Empty, body)
    }

    /// `{ head } :- body.`
    pub fn choice(head: Atom, body: Vec<Literal>) -> Self {
        let elements = vec![Element::of(head.into(), Vec::new())];
        Self::with_head(Head::Aggregate(Box::new(Aggregate { elements, ..Aggregate::default() })), body)
    }

    /// The head of a normal rule or fact.
    pub fn head_atom(&self) -> Option<&Atom> {
        match &self.head {
            Head::Literal(literal) => literal.positive_atom(),
            _ => None,
        }
    }

    pub fn is_fact(&self) -> bool {
        self.body.is_empty() && self.head_atom().is_some()
    }

    /// Whether it is `p(0) :- #false.`, which derives nothing and is written to declare `p/1`.
    pub fn is_placeholder(&self) -> bool {
        let is_false = |literal: &Literal| literal.sign == Sign::Plain && literal.kind == LiteralKind::Boolean(false);
        self.head_atom().is_some() && matches!(&self.body[..], [only] if is_false(only))
    }

    /// Whether the rule only forbids: its head is empty, `#false`, a comparison, or under `not`.
    pub fn is_constraint(&self) -> bool {
        match &self.head {
            Head::Empty => true,
            Head::Literal(literal) => literal.positive_atom().is_none(),
            _ => false,
        }
    }

    /// Whether the head is a choice or a disjunction.
    pub fn is_guess(&self) -> bool {
        matches!(self.head, Head::Aggregate(_) | Head::Disjunction(_))
    }

    /// Whether the head can fail to hold although its atoms are free: a choice with bounds,
    /// or a disjunction whose alternatives all have conditions.
    pub fn has_bounds(&self) -> bool {
        match &self.head {
            Head::Aggregate(aggregate) => aggregate.bounds().next().is_some(),
            Head::Disjunction(elements) => elements.iter().all(|element| !element.condition.is_empty()),
            _ => false,
        }
    }

    /// The atom of a head that is one literal, and whether `not` stands before it: what a layer can override.
    pub fn ruling(&self) -> Option<(&Atom, bool)> {
        let Head::Literal(literal) = &self.head else { return None };
        let atom = literal.atom().filter(|atom| literal.sign != Sign::NotNot && !atom.has_anonymous())?;
        Some((atom, literal.sign == Sign::Not))
    }

    /// The same rule with a variable for each interval in a head of one literal, so that the body can name the head.
    pub fn with_named_intervals(&self) -> Self {
        let mut rule = self.clone();
        if let Head::Literal(literal) = &mut rule.head {
            let mut count = rule.body.len();
            rule.body.extend(literal.name_intervals(&mut || {
                count += 1;
                Term::variable(format!("Each'{count}"))
            }));
        }
        rule
    }

    /// For a constraint in any spelling, the body of the same constraint with an empty head.
    pub fn violation(&self) -> Vec<Literal> {
        let mut body = self.body.clone();
        if let Head::Literal(literal) = &self.head {
            let sign = match literal.sign {
                Sign::Not if literal.atom().is_some() => Sign::Plain,
                Sign::Not => Sign::NotNot,
                _ => Sign::Not,
            };
            if (literal.sign, &literal.kind) != (Sign::Plain, &LiteralKind::Boolean(false)) {
                body.push(Literal { sign, ..literal.clone() });
            }
        }
        body
    }
}

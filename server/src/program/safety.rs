//! Safety, as clingo 5.8 has it.
//!
//! A variable is bound by a positive atom that has it outside arithmetic (or alone in a linear term),
//! by an equation whose other side is bound, by `X = #aggregate`, or by inequalities that give it both
//! a lower and an upper bound. A rule or element with undefined arithmetic is dropped unchecked.

use rustc_hash::FxHashMap;

use crate::syntax::{
    BinaryOp, Element, Head, Literal, LiteralKind, Name, Relation, Rule, Sign, Span, Term, TermKind, Terms, UnaryOp,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnsafeVariable {
    /// `None` for `_`.
    pub name: Option<Name>,
    /// Its first occurrence.
    pub span: Span,
    /// It occurs only within one element of an aggregate, choice or conditional literal.
    pub local: bool,
}

/// Each `_` and each interval is a variable of its own, told apart by where it is stored.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Var {
    Named(Name),
    Unnamed(*const Term),
}

fn var(term: &Term) -> Option<Var> {
    match term.kind {
        TermKind::Variable(name) => Some(Var::Named(name)),
        TermKind::Anonymous => Some(Var::Unnamed(term)),
        _ => None,
    }
}

/// What clingo's simplification makes of a term.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Number(i32),
    /// `m*X+n`, which can be solved for `X`.
    Linear(Var),
    /// A constant, function term or tuple.
    Symbolic,
    /// A string, `#inf` or `#sup`.
    Text,
    Other,
    Undefined,
}

fn shape(term: &Term) -> Shape {
    match &term.kind {
        TermKind::Number(number) => Shape::Number(*number),
        TermKind::Variable(_) | TermKind::Anonymous => var(term).map_or(Shape::Other, Shape::Linear),
        TermKind::String(_) | TermKind::Infimum | TermKind::Supremum => Shape::Text,
        TermKind::Unary(op, operand) => match (op, shape(operand)) {
            (UnaryOp::Minus, shape @ (Shape::Linear(_) | Shape::Symbolic)) => shape,
            (_, Shape::Number(_)) => term.as_number().map_or(Shape::Other, Shape::Number),
            (_, Shape::Linear(_) | Shape::Other) => Shape::Other,
            _ => Shape::Undefined,
        },
        TermKind::Binary(op, operands) => match (op, shape(&operands[0]), shape(&operands[1])) {
            (_, Shape::Symbolic | Shape::Text | Shape::Undefined, _)
            | (_, _, Shape::Symbolic | Shape::Text | Shape::Undefined)
            | (BinaryOp::Divide | BinaryOp::Modulo, _, Shape::Number(0)) => Shape::Undefined,
            (BinaryOp::Multiply, Shape::Number(0), _) | (BinaryOp::Multiply, _, Shape::Number(0)) => Shape::Other,
            (_, Shape::Number(left), Shape::Number(right)) => {
                op.apply(left, right).map_or(Shape::Undefined, Shape::Number)
            }
            (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, left, right) => match (left, right) {
                (Shape::Number(_), linear) | (linear, Shape::Number(_)) => linear,
                _ => Shape::Other,
            },
            _ => Shape::Other,
        },
        _ if term.children().iter().any(|child| shape(child) == Shape::Undefined) => Shape::Undefined,
        TermKind::Function(..) => Shape::Symbolic,
        _ => Shape::Other,
    }
}

/// The variables that get a value when `term` is matched against a ground term.
fn matched(term: &Term, found: &mut Vec<Var>) {
    match &term.kind {
        TermKind::Function(_, args) => args.iter().for_each(|arg| matched(arg, found)),
        TermKind::Unary(UnaryOp::Minus, operand) => matched(operand, found),
        _ => {
            if let Shape::Linear(variable) = shape(term) {
                found.push(variable);
            }
        }
    }
}

/// The `_`s of a negated atom that stand for "any".
fn projected(term: &Term, found: &mut Vec<Var>) {
    match &term.kind {
        TermKind::Function(_, args) => args.iter().for_each(|arg| projected(arg, found)),
        TermKind::Anonymous => found.extend(var(term)),
        _ => {}
    }
}

/// `sum of coefficient * variable >= least`.
#[derive(Clone, Default)]
struct Inequality {
    sum: Vec<(Var, i64)>,
    least: i64,
}

impl Inequality {
    fn add_variable(&mut self, variable: Var, factor: i64) {
        match self.sum.iter_mut().find(|(known, _)| *known == variable) {
            Some((_, coefficient)) => *coefficient = coefficient.saturating_add(factor),
            None => self.sum.push((variable, factor)),
        }
    }

    /// Adds `factor * term` to the left side. `None` if the term is not linear.
    fn add(&mut self, term: &Term, factor: i64) -> Option<()> {
        if let Some(number) = term.as_number() {
            self.least = self.least.checked_sub(factor.checked_mul(number.into())?)?;
            return Some(());
        }
        match &term.kind {
            TermKind::Variable(_) | TermKind::Anonymous => self.add_variable(var(term)?, factor),
            TermKind::Interval(_) => self.add_variable(Var::Unnamed(term), factor),
            TermKind::Unary(UnaryOp::Minus, operand) => self.add(operand, factor.checked_neg()?)?,
            TermKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands) => {
                self.add(&operands[0], factor)?;
                self.add(&operands[1], if *op == BinaryOp::Add { factor } else { factor.checked_neg()? })?;
            }
            TermKind::Binary(BinaryOp::Multiply, operands) => {
                let scaled = |n: usize| Some((&operands[1 - n], i64::from(operands[n].as_number()?)));
                let (operand, scale) = scaled(0).or_else(|| scaled(1))?;
                self.add(operand, factor.checked_mul(scale)?)?;
            }
            _ => return None,
        }
        Some(())
    }

    /// `greater - lesser >= gap`.
    fn new(greater: &Term, lesser: &Term, gap: i64) -> Option<Self> {
        let mut this = Self { sum: Vec::new(), least: gap };
        this.add(greater, 1)?;
        this.add(lesser, -1)?;
        this.sum.retain(|(_, coefficient)| *coefficient != 0);
        Some(this)
    }
}

/// The least and the greatest value of each variable, where known.
type Ranges = FxHashMap<Var, [Option<i64>; 2]>;

fn inequalities<'a>(literals: impl Iterator<Item = &'a Literal>) -> Vec<Inequality> {
    let mut found = Vec::new();
    for literal in literals.filter(|literal| literal.elements().is_empty()) {
        for (left, relation, right) in literal.implied_comparisons() {
            let gap = i64::from(matches!(relation, Relation::Less | Relation::Greater));
            if matches!(relation, Relation::Greater | Relation::GreaterEqual | Relation::Equal) {
                found.extend(Inequality::new(left, right, gap));
            }
            if matches!(relation, Relation::Less | Relation::LessEqual | Relation::Equal) {
                found.extend(Inequality::new(right, left, gap));
            }
        }
        literal.subterms(&mut |term| {
            if let TermKind::Interval(ends) = &term.kind {
                found.extend(Inequality::new(term, &ends[0], 0).into_iter().chain(Inequality::new(&ends[1], term, 0)));
            }
        });
    }
    found
}

/// Bounds can chase one another for ever, and only their existence matters here.
const MOST_ROUNDS: usize = 100;

fn narrow(ranges: &mut Ranges, inequalities: &[Inequality]) {
    for _ in 0..MOST_ROUNDS {
        let before = ranges.clone();
        for Inequality { sum, least } in inequalities {
            let most_without = |skipped: Option<usize>, ranges: &Ranges| {
                let others = sum.iter().enumerate().filter(|(index, _)| Some(*index) != skipped);
                others
                    .map(|(_, (variable, c))| ranges.get(variable)?[usize::from(*c > 0)]?.checked_mul(*c))
                    .try_fold(0_i64, |sum, part| sum.checked_add(part?))
            };
            if most_without(None, ranges).is_some_and(|most| most < *least) {
                // Nothing satisfies them, so each variable has the empty range.
                let all = inequalities.iter().flat_map(|inequality| &inequality.sum);
                return ranges.extend(all.map(|(variable, _)| (*variable, [Some(1), Some(0)])));
            }
            for (index, (variable, coefficient)) in sum.iter().enumerate() {
                let Some(spare) = most_without(Some(index), ranges).and_then(|most| most.checked_sub(*least)) else {
                    continue;
                };
                let (reach, range) =
                    (spare.div_euclid(coefficient.saturating_abs()), ranges.entry(*variable).or_default());
                if *coefficient > 0 {
                    range[0] = range[0].max(Some(reach.saturating_neg()));
                } else {
                    range[1] = Some(range[1].map_or(reach, |known| known.min(reach)));
                }
            }
        }
        if *ranges == before {
            return;
        }
    }
}

#[derive(Clone, Default)]
struct Scope {
    bound: Vec<Var>,
    ranges: Ranges,
}

impl Scope {
    /// Binds all that the conjunction of `literals` binds.
    fn bind(&mut self, literals: &[&Literal]) {
        self.bind_with(literals, &[], None);
    }

    /// The same for a rule's body. Of its `head`, only the intervals count.
    fn bind_with(&mut self, literals: &[&Literal], globals: &[Name], head: Option<&Literal>) {
        // Each entry: a term to match, and the variables that its value needs.
        let mut assignments: Vec<(&Term, Vec<Var>)> = Vec::new();
        for literal in literals {
            match &literal.kind {
                LiteralKind::Atom(atom) if literal.sign == Sign::Plain => {
                    atom.args.iter().for_each(|arg| matched(arg, &mut self.bound));
                }
                LiteralKind::Atom(atom) if !atom.negative => {
                    atom.args.iter().for_each(|arg| projected(arg, &mut self.bound))
                }
                LiteralKind::Comparison(_) => {
                    for (left, _, right) in
                        literal.implied_comparisons().into_iter().filter(|link| link.1 == Relation::Equal)
                    {
                        for (target, source) in [(left, right), (right, left)] {
                            let mut needs = Vec::new();
                            source.subterms(&mut |term| needs.extend(var(term)));
                            assignments.push((target, needs));
                        }
                    }
                }
                LiteralKind::Aggregate(aggregate) if literal.sign == Sign::Plain => {
                    let shared = aggregate.elements.variables().into_iter().filter(|name| globals.contains(name));
                    let needs: Vec<Var> = shared.map(Var::Named).collect();
                    let equated = aggregate.bounds().filter(|(relation, _)| *relation == Relation::Equal);
                    assignments.extend(equated.map(|(_, term)| (term, needs.clone())));
                }
                _ => {}
            }
        }
        let inequalities = inequalities(literals.iter().copied().chain(head.filter(|head| head.atom().is_some())));
        if !inequalities.is_empty() {
            narrow(&mut self.ranges, &inequalities);
            self.bound.extend(
                self.ranges.iter().filter(|(_, range)| range.iter().all(Option::is_some)).map(|(variable, _)| variable),
            );
        }
        while let Some(ready) =
            assignments.iter().position(|(_, needs)| needs.iter().all(|need| self.bound.contains(need)))
        {
            matched(assignments.swap_remove(ready).0, &mut self.bound);
        }
    }

    fn report(&self, term: &Term, local: bool, found: &mut Vec<UnsafeVariable>) {
        term.subterms(&mut |term| {
            let name = term.as_variable();
            let known = name.is_some() && found.iter().any(|other| (other.name, other.local) == (name, local));
            if !known && var(term).is_some_and(|variable| !self.bound.contains(&variable)) {
                found.push(UnsafeVariable { name, span: term.span(), local });
            }
        });
    }
}

fn is_undefined(node: &impl Terms) -> bool {
    let mut found = false;
    node.terms(&mut |term| found |= shape(term) == Shape::Undefined);
    found
}

/// What an element's own literal does for the variables in it.
#[derive(Clone, Copy, PartialEq)]
enum Own {
    /// It is derived, and binds nothing.
    Derived,
    /// It is counted, and binds as its condition does.
    Counted,
    /// It must hold wherever the condition does, and binds only for itself.
    Required,
}

fn check_element(element: &Element, own: Own, outer: &Scope, found: &mut Vec<UnsafeVariable>) {
    if is_undefined(element) {
        return;
    }
    let (mut scope, mut unbound) = (outer.clone(), Vec::new());
    let counted = element.literal.iter().filter(|literal| {
        own == Own::Counted && literal.sign == Sign::Plain || own != Own::Required && literal.atom().is_none()
    });
    scope.bind(&element.condition.iter().chain(counted).collect::<Vec<_>>());
    element.condition.terms(&mut |term| scope.report(term, true, &mut unbound));
    if own != Own::Derived {
        scope.bind(&element.literal.iter().collect::<Vec<_>>());
    }
    let mut all = Vec::new();
    element.terms(&mut |term| scope.report(term, true, &mut all));
    unbound.retain(|variable| !all.iter().any(|other: &UnsafeVariable| other.name == variable.name));
    found.extend(all.into_iter().chain(unbound));
}

/// The unsafe variables of a rule without pools. `given` are the parameters of its `#program` part, and `were_global`
/// the variables that were global before its pools were expanded, which stay so in every copy.
pub fn unsafe_variables(rule: &Rule, given: &[Name], were_global: &[Name]) -> Vec<UnsafeVariable> {
    let mut found = Vec::new();
    if rule.is_ground() {
        return found;
    }
    let mut scope = Scope::default();
    let mut rule = std::borrow::Cow::Borrowed(rule);
    if !given.is_empty() {
        scope.bound.extend(given.iter().copied().map(Var::Named));
        rule.to_mut().rewrite(&mut |term| {
            if let Some(name) = term.as_constant().filter(|name| given.contains(name)) {
                term.kind = TermKind::Variable(name);
            }
        });
    }
    // A comparison in the head is its opposite in the body.
    if matches!(&rule.head, Head::Literal(Literal { kind: LiteralKind::Comparison(_), .. })) {
        rule = std::borrow::Cow::Owned(Rule::constraint(rule.violation()));
    }
    let mut dropped = false;
    rule.global_terms(&mut |term| dropped |= shape(term) == Shape::Undefined);
    if dropped {
        return found;
    }

    let has_elements = rule.elements().next().is_some();
    let globals = if has_elements { [&rule.global_variables()[..], were_global].concat() } else { Vec::new() };
    // An interval in the head is read as part of the body, where it can bound a variable.
    let in_head = match (&rule.head, rule.head.elements()) {
        (Head::Literal(literal), _) => Some(literal),
        (Head::Aggregate(aggregate), [only]) if aggregate.bounds().next().is_none() && only.condition.is_empty() => {
            only.literal.as_ref()
        }
        _ => None,
    };
    scope.bind_with(&rule.body.iter().collect::<Vec<_>>(), &globals, in_head);
    if let Head::Disjunction(elements) = &rule.head {
        for atom in elements.iter().filter_map(|element| element.literal.as_ref()?.atom()).filter(|atom| !atom.negative)
        {
            atom.args.iter().for_each(|arg| projected(arg, &mut scope.bound));
        }
    }
    rule.global_terms(&mut |term| scope.report(term, false, &mut found));

    rule.subterms(&mut |term| {
        if term.as_variable().is_some_and(|name| were_global.contains(&name)) {
            scope.report(term, false, &mut found);
        }
    });
    scope.bound.extend(globals.into_iter().map(Var::Named));
    let in_disjunction = matches!(rule.head, Head::Disjunction(_));
    for element in rule.head.elements().iter().filter(|element| !in_disjunction || !element.condition.is_empty()) {
        let derives = element.literal.as_ref().is_none_or(|literal| literal.positive_atom().is_some());
        check_element(
            element,
            if in_disjunction && !derives { Own::Required } else { Own::Derived },
            &scope,
            &mut found,
        );
    }
    for literal in &rule.body {
        let own = match &literal.kind {
            // An aggregate without bounds always holds, and clingo drops it.
            LiteralKind::Aggregate(aggregate) if aggregate.bounds().next().is_none() => continue,
            LiteralKind::Conditional(_) => Own::Required,
            _ => Own::Counted,
        };
        literal.elements().iter().for_each(|element| check_element(element, own, &scope, &mut found));
    }
    found
}

/// Whether the literals give values to their own variables, and to these.
pub fn is_safe(literals: &[Literal], variables: &[Term]) -> bool {
    unsafe_variables(&Rule::with_head(Head::Terms(variables.to_vec()), literals.to_vec()), &[], &[]).is_empty()
}

/// What is left of some literals of a body without those that need a variable which the rest does not bind.
pub fn safe_part(mut literals: Vec<Literal>) -> Vec<Literal> {
    loop {
        let unbound = unsafe_variables(&Rule::constraint(literals.clone()), &[], &[]);
        let is_unbound = |term: &Term| {
            unbound.iter().any(|variable| {
                variable.name.map_or(term.span() == variable.span, |name| term.as_variable() == Some(name))
            })
        };
        let count = literals.len();
        literals.retain(|literal| !literal.any_term(is_unbound));
        if literals.len() == count {
            return literals;
        }
    }
}

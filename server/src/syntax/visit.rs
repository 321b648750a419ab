//! Walks over the terms and atoms of syntax nodes.

use super::{Atom, Element, Head, Literal, LiteralKind, Name, Relation, Rule, Sign, Term, TermKind, UnaryOp};

/// A syntax node that holds terms.
pub trait Terms {
    /// Visits each outermost term, in textual order where there is one.
    fn terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term));

    fn terms_mut(&mut self, visit: &mut dyn FnMut(&mut Term));

    /// Visits every term, parents before their children.
    fn subterms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        fn descend<'a>(term: &'a Term, visit: &mut dyn FnMut(&'a Term)) {
            visit(term);
            term.children().iter().for_each(|child| descend(child, visit));
        }
        self.terms(&mut |term| descend(term, visit));
    }

    /// Visits every term, children before their parents, so a replacement is not visited again.
    fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        fn descend(term: &mut Term, visit: &mut dyn FnMut(&mut Term)) {
            term.children_mut().iter_mut().for_each(|child| descend(child, visit));
            visit(term);
        }
        self.terms_mut(&mut |term| descend(term, visit));
    }

    fn all_terms(&self) -> std::vec::IntoIter<&Term> {
        let mut found = Vec::new();
        self.subterms(&mut |term| found.push(term));
        found.into_iter()
    }

    fn any_term(&self, test: impl Fn(&Term) -> bool) -> bool {
        let mut found = false;
        self.subterms(&mut |term| found = found || test(term));
        found
    }

    /// The named variables, each once, in order of appearance.
    fn variables(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.subterms(&mut |term| names.extend(term.as_variable().filter(|name| !names.contains(name))));
        names
    }

    fn occurrences(&self, variable: Name) -> usize {
        let mut count = 0;
        self.subterms(&mut |term| count += usize::from(term.as_variable() == Some(variable)));
        count
    }

    fn has_anonymous(&self) -> bool {
        self.any_term(|term| term.kind == TermKind::Anonymous)
    }

    fn is_ground(&self) -> bool {
        !self.any_term(|term| matches!(term.kind, TermKind::Variable(_) | TermKind::Anonymous))
    }

    /// A copy in which each variable that `value` knows is replaced.
    fn substituted(&self, value: impl Fn(Name) -> Option<Term>) -> Self
    where
        Self: Clone,
    {
        let mut copy = self.clone();
        copy.rewrite(&mut |term| {
            if let Some(new) = term.as_variable().and_then(&value) {
                *term = Term { loc: term.loc, ..new };
            }
        });
        copy
    }

    /// Puts a `fresh` variable in place of each interval, and returns the equations that give those their values.
    fn name_intervals(&mut self, fresh: &mut dyn FnMut() -> Term) -> Vec<Literal> {
        let mut equations = Vec::new();
        self.rewrite(&mut |term| {
            if matches!(term.kind, TermKind::Interval(_)) {
                let interval = std::mem::replace(term, fresh());
                equations.push(Literal::comparison(term.clone(), Relation::Equal, interval));
            }
        });
        equations
    }

    /// Writes each constant's name again in place of its value, so that the text follows `#const` and `-c`.
    fn name_constants(&mut self) {
        self.rewrite(&mut |term| {
            if let Some(name) = term.written_as.0.filter(|_| !term.is_steps()) {
                *term = Term::function(name, Vec::new());
            }
        });
    }
}

/// Implements both walks of [`Terms`] from one body, in which `each!(node)` visits a part.
macro_rules! terms {
    ($type:ty, |$this:ident, $each:ident| $body:expr) => {
        impl Terms for $type {
            fn terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
                macro_rules! $each {
                    ($part:expr) => {
                        $part.terms(visit)
                    };
                }
                let $this = self;
                $body
            }

            fn terms_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
                macro_rules! $each {
                    ($part:expr) => {
                        $part.terms_mut(visit)
                    };
                }
                let $this = self;
                $body
            }
        }
    };
}

impl Terms for Term {
    fn terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
    }

    fn terms_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(self);
    }
}

impl<T: Terms> Terms for Vec<T> {
    fn terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.iter().for_each(|item| item.terms(visit));
    }

    fn terms_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.iter_mut().for_each(|item| item.terms_mut(visit));
    }
}

impl<T: Terms> Terms for Option<T> {
    fn terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.iter().for_each(|item| item.terms(visit));
    }

    fn terms_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.iter_mut().for_each(|item| item.terms_mut(visit));
    }
}

terms!(Box<Term>, |term, each| each!((**term)));

terms!((super::Relation, Term), |bound, each| each!(bound.1));

terms!(Atom, |atom, each| {
    each!(atom.args);
    each!(atom.pool);
});

terms!(Element, |element, each| {
    each!(element.terms);
    each!(element.literal);
    each!(element.condition);
});

terms!(super::Aggregate, |aggregate, each| {
    each!(aggregate.left);
    each!(aggregate.elements);
    each!(aggregate.right);
});

terms!(super::TheoryAtom, |theory, each| {
    each!(theory.terms);
    each!(theory.elements);
});

terms!(LiteralKind, |kind, each| match kind {
    LiteralKind::Atom(atom) => each!(atom),
    LiteralKind::Comparison(chain) => {
        each!(chain.first);
        each!(chain.rest);
    }
    LiteralKind::Boolean(_) => {}
    LiteralKind::Aggregate(aggregate) => each!(aggregate),
    LiteralKind::Conditional(element) => each!(element),
    LiteralKind::Theory(theory) => each!(theory),
});

terms!(Literal, |literal, each| each!(literal.kind));

terms!(Head, |head, each| match head {
    Head::Empty => {}
    Head::Literal(literal) => each!(literal),
    Head::Disjunction(elements) => each!(elements),
    Head::Aggregate(aggregate) => each!(aggregate),
    Head::Theory(theory) => each!(theory),
    Head::Terms(terms) => each!(terms),
});

terms!(Rule, |rule, each| {
    each!(rule.head);
    each!(rule.body);
    each!(rule.value);
});

/// What an atom does in its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The rule derives or guesses it.
    Head,
    /// The rule needs it.
    Positive,
    /// It stands under one `not`.
    Negated,
    /// It stands under `not not`, in the condition of a disjunction, or in an aggregate that is not monotone.
    Mixed,
    /// It helps a `#sum` to reach its bound, unless a weight that the text does not show is negative.
    Weighed,
}

impl Role {
    /// Whether it may both help and hinder the rule.
    pub fn is_mixed(self) -> bool {
        matches!(self, Self::Mixed | Self::Weighed)
    }

    fn under(self, sign: Sign) -> Self {
        match (self, sign) {
            (role, Sign::Plain) => role,
            (Self::Positive, Sign::Not) | (Self::Head, Sign::NotNot) => Self::Negated,
            _ => Self::Mixed,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WeightSign {
    NotNegative,
    Unknown,
    Negative,
}

impl Element {
    /// What the element's own text shows of its weight.
    fn weight_sign(&self) -> WeightSign {
        let Some(weight) = self.terms.first() else { return WeightSign::NotNegative };
        let bounds_it = |(left, relation, right): (&Term, Relation, &Term)| {
            let least = match relation {
                Relation::Greater => -1,
                Relation::GreaterEqual | Relation::Equal => 0,
                _ => return false,
            };
            left.as_variable().is_some() && left == weight && right.as_number().is_some_and(|bound| bound >= least)
        };
        let mut links = self.condition.iter().flat_map(Literal::implied_comparisons);
        match (weight.as_number(), &weight.kind) {
            (Some(0..), _) => WeightSign::NotNegative,
            (Some(_), _) | (_, TermKind::Unary(UnaryOp::Minus, _)) => WeightSign::Negative,
            _ if links
                .any(|(a, relation, b)| bounds_it((a, relation, b)) || bounds_it((b, relation.mirrored(), a))) =>
            {
                WeightSign::NotNegative
            }
            _ => WeightSign::Unknown,
        }
    }
}

impl Head {
    /// A condition of a choice only allows more. One of a disjunction also decides which alternatives there are.
    fn condition_role(&self) -> Role {
        if matches!(self, Self::Disjunction(_)) { Role::Mixed } else { Role::Positive }
    }
}

impl Literal {
    /// The role of this literal's atom, of the literals of its elements, and of their conditions.
    fn roles(&self, outer: Role) -> (Role, Role) {
        use super::{AggregateFunction as F, Relation as R};
        let role = outer.under(self.sign);
        match &self.kind {
            LiteralKind::Aggregate(aggregate) => {
                let grows = matches!(aggregate.function, None | Some(F::Count | F::SumPlus | F::Sum | F::Max));
                let relations = || {
                    let left = aggregate.left.iter().map(|(relation, _)| relation.mirrored());
                    left.chain(aggregate.right.iter().map(|(relation, _)| *relation))
                };
                let (at_least, at_most) = (
                    relations().all(|r| matches!(r, R::Greater | R::GreaterEqual)),
                    relations().all(|r| matches!(r, R::Less | R::LessEqual)),
                );
                let role = match (grows, at_least, at_most) {
                    (true, true, _) | (false, _, true) => role,
                    (true, _, true) | (false, true, _) => role.under(Sign::Not),
                    _ => Role::Mixed,
                };
                let summed = aggregate.elements.iter().filter(|_| aggregate.function == Some(F::Sum));
                let role = match summed.map(Element::weight_sign).max() {
                    None | Some(WeightSign::NotNegative) => role,
                    Some(WeightSign::Unknown) if role == Role::Positive => Role::Weighed,
                    Some(_) => Role::Mixed,
                };
                (role, role)
            }
            LiteralKind::Conditional(_) => (role, role.under(Sign::Not)),
            _ => (role, role),
        }
    }

    fn atoms_as<'a>(&'a self, outer: Role, visit: &mut dyn FnMut(&'a Atom, Role)) {
        let (role, condition) = self.roles(outer);
        if let LiteralKind::Atom(atom) = &self.kind {
            visit(atom, role);
        }
        for element in self.elements() {
            element.literal.iter().for_each(|literal| literal.atoms_as(role, visit));
            element.condition.iter().for_each(|literal| literal.atoms_as(condition, visit));
        }
    }

    fn atoms_mut_as(&mut self, outer: Role, visit: &mut dyn FnMut(&mut Atom, Role)) {
        let (role, condition) = self.roles(outer);
        if let LiteralKind::Atom(atom) = &mut self.kind {
            visit(atom, role);
        }
        for element in self.elements_mut() {
            element.literal.iter_mut().for_each(|literal| literal.atoms_mut_as(role, visit));
            element.condition.iter_mut().for_each(|literal| literal.atoms_mut_as(condition, visit));
        }
    }

    /// Visits the atoms of a body literal.
    pub fn atoms<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Role)) {
        self.atoms_as(Role::Positive, visit);
    }

    pub fn atoms_mut(&mut self, visit: &mut dyn FnMut(&mut Atom, Role)) {
        self.atoms_mut_as(Role::Positive, visit);
    }

    pub fn all_atoms(&self) -> std::vec::IntoIter<&Atom> {
        let mut found = Vec::new();
        self.atoms(&mut |atom, _| found.push(atom));
        found.into_iter()
    }

    /// Visits the terms of this literal that lie outside its elements.
    fn global_terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        match &self.kind {
            LiteralKind::Aggregate(aggregate) => aggregate.bounds().for_each(|(_, term)| visit(term)),
            LiteralKind::Theory(theory) => theory.terms.terms(visit),
            LiteralKind::Conditional(_) => {}
            _ => self.terms(visit),
        }
    }
}

impl Rule {
    pub fn atoms<'a>(&'a self, visit: &mut dyn FnMut(&'a Atom, Role)) {
        if let Head::Literal(literal) = &self.head {
            literal.atoms_as(Role::Head, visit);
        }
        for element in self.head.elements() {
            element.literal.iter().for_each(|literal| literal.atoms_as(Role::Head, visit));
            element.condition.iter().for_each(|literal| literal.atoms_as(self.head.condition_role(), visit));
        }
        self.body.iter().for_each(|literal| literal.atoms(visit));
    }

    pub fn atoms_mut(&mut self, visit: &mut dyn FnMut(&mut Atom, Role)) {
        if let Head::Literal(literal) = &mut self.head {
            literal.atoms_mut_as(Role::Head, visit);
        }
        let condition = self.head.condition_role();
        for element in self.head.elements_mut() {
            element.literal.iter_mut().for_each(|literal| literal.atoms_mut_as(Role::Head, visit));
            element.condition.iter_mut().for_each(|literal| literal.atoms_mut_as(condition, visit));
        }
        self.body.iter_mut().for_each(|literal| literal.atoms_mut(visit));
    }

    fn atoms_in(&self, counts: fn(Role) -> bool) -> Vec<&Atom> {
        let mut found = Vec::new();
        self.atoms(&mut |atom, role| found.extend(counts(role).then_some(atom)));
        found
    }

    pub fn all_atoms(&self) -> std::vec::IntoIter<&Atom> {
        self.atoms_in(|_| true).into_iter()
    }

    /// The atoms that the rule derives or guesses.
    pub fn head_atoms(&self) -> Vec<&Atom> {
        self.atoms_in(|role| role == Role::Head)
    }

    /// All the others: those of its body, and of the conditions in its head.
    pub fn read_atoms(&self) -> Vec<&Atom> {
        self.atoms_in(|role| role != Role::Head)
    }

    /// Visits the outermost terms that lie outside every element.
    pub fn global_terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        match &self.head {
            Head::Aggregate(aggregate) => aggregate.bounds().for_each(|(_, term)| visit(term)),
            Head::Theory(theory) => theory.terms.terms(visit),
            Head::Disjunction(elements) => {
                elements.iter().filter(|element| element.condition.is_empty()).for_each(|element| element.terms(visit));
            }
            head => head.terms(visit),
        }
        self.body.iter().for_each(|literal| literal.global_terms(visit));
        self.value.terms(visit);
    }

    /// The variables that have one value throughout an instance of the rule.
    pub fn global_variables(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.global_terms(&mut |term| {
            term.subterms(&mut |term| names.extend(term.as_variable().filter(|name| !names.contains(name))));
        });
        names
    }

    /// The elements of the head and of the body.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.head.elements().iter().chain(self.body.iter().flat_map(Literal::elements))
    }

    /// Every literal, those in elements included.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        let head = match &self.head {
            Head::Literal(literal) => Some(literal),
            _ => None,
        };
        let nested = self.elements().flat_map(|element| element.literal.iter().chain(&element.condition));
        head.into_iter().chain(&self.body).chain(nested)
    }

    /// The aggregates of the head and of the body.
    pub fn aggregates(&self) -> impl Iterator<Item = &super::Aggregate> {
        let head = match &self.head {
            Head::Aggregate(aggregate) => Some(&**aggregate),
            _ => None,
        };
        head.into_iter().chain(self.body.iter().filter_map(Literal::aggregate))
    }

    pub fn has_theory_atom(&self) -> bool {
        matches!(self.head, Head::Theory(_))
            || self.body.iter().any(|literal| matches!(literal.kind, LiteralKind::Theory(_)))
    }
}

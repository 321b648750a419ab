//! Conjunctions that hold in no answer set, and what follows when all but one of their assertions are known.

use super::assertion::{ANY, Assertion, Bindings, all_match, assertions, is_open};

use super::budget::MATCH_COST;
use super::knowledge::{Grounds, Knowledge};
use crate::syntax::{BinaryOp, Literal, Name, Relation, StmtId, Term, TermKind, Terms};

#[derive(Clone)]
pub struct Ban {
    /// The atoms that hold come first and then the equations, since they give the variables their values.
    assertions: Vec<Assertion>,
    pub stmt: StmtId,
}

/// What a ban yields: an assertion or, with none, a contradiction.
pub type Conclusion = (Option<Assertion>, Grounds);

/// The variable to which an equation such as `N = #count { ... }` gives a value, and that value.
fn assignment(assertion: &Assertion) -> Option<(Name, &Term)> {
    let Assertion::Compares((left, Relation::Equal, right)) = assertion else { return None };
    let (this, value) = if is_open(left) { (left, right) } else { (right, left) };
    this.as_variable().filter(|_| is_open(this) && !value.any_term(is_open)).map(|name| (name, value))
}

impl Ban {
    /// The ban on some literals and further assertions. `globals` are the variables outside braces. Unless they are fixed,
    /// they stand for any value, as the others do.
    pub fn new(
        stmt: StmtId,
        literals: &[Literal],
        more: Vec<Assertion>,
        (globals, is_fixed): (&[Name], bool),
    ) -> Option<Self> {
        let this: Vec<Vec<Assertion>> =
            literals.iter().map(|literal| assertions(literal, globals)).collect::<Option<_>>()?;
        let opened =
            |name: Name| (!is_fixed || !globals.contains(&name)).then(|| Term::variable(format!("{name}{ANY}")));
        let mut assertions: Vec<Assertion> = this
            .into_iter()
            .flatten()
            .chain(more)
            .map(|assertion| assertion.map(|term| term.substituted(opened)))
            .collect();
        assertions.sort_by_key(|assertion| match assertion {
            Assertion::Holds(_) => 0,
            Assertion::Compares((_, Relation::Equal, _)) => 1,
            Assertion::Fails(_) => 2,
            Assertion::Compares(_) => 3,
        });
        Some(Self { assertions, stmt })
    }

    pub fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        Self { assertions: self.assertions.iter().map(|assertion| assertion.map(&change)).collect(), stmt: self.stmt }
    }

    /// All that the ban yields with what is known.
    pub fn conclusions(&self, knowledge: &Knowledge) -> Vec<Conclusion> {
        let mut search = Matcher { ban: self, knowledge, found: Vec::new() };
        search.go_on(0, &Bindings::default(), None, &Grounds::of_rule(self.stmt));
        search.found
    }
}

struct Matcher<'a> {
    ban: &'a Ban,
    knowledge: &'a Knowledge<'a>,
    found: Vec<Conclusion>,
}

impl Matcher<'_> {
    /// clingo drops an instance whose arithmetic is undefined, so nothing follows from one that may be.
    fn is_defined(&self, assertion: &Assertion) -> bool {
        let may_fail = |term: &Term| match &term.kind {
            _ if term.value().is_some() => false,
            TermKind::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, operands) => {
                !operands.iter().all(|operand| self.knowledge.is_a_number(operand))
            }
            TermKind::Binary(..) | TermKind::Unary(..) => !self.knowledge.mentions(term),
            _ => false,
        };
        !assertion.terms().any_term(may_fail)
    }

    fn conclude(&mut self, bindings: &Bindings, missing: Option<&Assertion>, grounds: &Grounds) {
        let bound = |assertion: &Assertion| assertion.map(|term| term.substituted(|name| bindings.get(&name).cloned()));
        let missing = missing.map(bound);
        let is_ground = missing.iter().all(|assertion| !assertion.terms().any_term(is_open));
        if is_ground && self.ban.assertions.iter().all(|assertion| self.is_defined(&bound(assertion))) {
            self.found.push((missing.map(Assertion::negated), grounds.clone()));
        }
    }

    /// Matches the assertions from `position` on. One of them may be `missing`.
    fn go_on(&mut self, position: usize, bindings: &Bindings, missing: Option<&Assertion>, grounds: &Grounds) {
        let (ban, knowledge) = (self.ban, self.knowledge);
        let Some(general) = ban.assertions.get(position) else { return self.conclude(bindings, missing, grounds) };
        if !knowledge.budget.spend(MATCH_COST) {
            return;
        }
        let assertion = general.map(|term| term.substituted(|name| bindings.get(&name).cloned()));
        if !assertion.terms().any_term(is_open) {
            match knowledge.entails(&assertion) {
                Some(more) => self.go_on(position + 1, bindings, missing, &grounds.with(&more)),
                None if missing.is_none() => self.go_on(position + 1, bindings, Some(general), grounds),
                None => {}
            }
            return;
        }
        if let Some((name, value)) = assignment(&assertion) {
            let mut bindings = bindings.clone();
            bindings.insert(name, value.clone());
            return self.go_on(position + 1, &bindings, missing, grounds);
        }
        for (known, more) in &knowledge.assertions {
            let ((Assertion::Holds(wanted), Assertion::Holds(atom))
            | (Assertion::Fails(wanted), Assertion::Fails(atom))) = (&assertion, known)
            else {
                continue;
            };
            // That one instance fails does not mean that all do.
            let asks_too_much = matches!(assertion, Assertion::Fails(_)) && wanted.has_anonymous();
            let mut bindings = bindings.clone();
            if !asks_too_much && wanted.pred() == atom.pred() && all_match(&wanted.args, &atom.args, &mut bindings) {
                self.go_on(position + 1, &bindings, missing, &grounds.with(more));
            }
        }
        if missing.is_none() {
            self.go_on(position + 1, bindings, Some(general), grounds);
        }
    }
}

//! Conjunctions that hold in no answer set, and what follows when all but one of their claims are known.

use super::claim::{ANY, Bindings, Claim, all_match, claims, is_open};

use super::budget::MATCH_COST;
use super::knowledge::{Grounds, Knowledge};
use crate::syntax::{BinaryOp, Literal, Name, Relation, StmtId, Term, TermKind, Terms};

#[derive(Clone)]
pub struct Ban {
    /// The atoms that hold come first and then the equations, since they give the variables their values.
    claims: Vec<Claim>,
    pub stmt: StmtId,
}

/// What a ban yields: a claim or, with none, a contradiction.
pub type Conclusion = (Option<Claim>, Grounds);

/// The variable to which an equation such as `N = #count { ... }` gives a value, and that value.
fn assignment(claim: &Claim) -> Option<(Name, &Term)> {
    let Claim::Compares((left, Relation::Equal, right)) = claim else { return None };
    let (own, value) = if is_open(left) { (left, right) } else { (right, left) };
    own.as_variable().filter(|_| is_open(own) && !value.any_term(is_open)).map(|name| (name, value))
}

impl Ban {
    /// The ban on some literals and further claims. `globals` are the variables outside braces. Unless they are fixed,
    /// they stand for any value, as the others do.
    pub fn new(
        stmt: StmtId,
        literals: &[Literal],
        more: Vec<Claim>,
        (globals, is_fixed): (&[Name], bool),
    ) -> Option<Self> {
        let own: Vec<Vec<Claim>> = literals.iter().map(|literal| claims(literal, globals)).collect::<Option<_>>()?;
        let opened =
            |name: Name| (!is_fixed || !globals.contains(&name)).then(|| Term::variable(format!("{name}{ANY}")));
        let mut claims: Vec<Claim> =
            own.into_iter().flatten().chain(more).map(|claim| claim.map(|term| term.substituted(opened))).collect();
        claims.sort_by_key(|claim| match claim {
            Claim::Holds(_) => 0,
            Claim::Compares((_, Relation::Equal, _)) => 1,
            Claim::Fails(_) => 2,
            Claim::Compares(_) => 3,
        });
        Some(Self { claims, stmt })
    }

    pub fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        Self { claims: self.claims.iter().map(|claim| claim.map(&change)).collect(), stmt: self.stmt }
    }

    /// All that the ban yields with what is known.
    pub fn conclusions(&self, knowledge: &Knowledge) -> Vec<Conclusion> {
        let mut search = Search { ban: self, knowledge, found: Vec::new() };
        search.go_on(0, &Bindings::default(), None, &Grounds::of_rule(self.stmt));
        search.found
    }
}

struct Search<'a> {
    ban: &'a Ban,
    knowledge: &'a Knowledge<'a>,
    found: Vec<Conclusion>,
}

impl Search<'_> {
    /// clingo drops an instance whose arithmetic is undefined, so nothing follows from one that may be.
    fn is_defined(&self, claim: &Claim) -> bool {
        let may_fail = |term: &Term| match &term.kind {
            _ if term.value().is_some() => false,
            TermKind::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, operands) => {
                !operands.iter().all(|operand| self.knowledge.is_a_number(operand))
            }
            TermKind::Binary(..) | TermKind::Unary(..) => !self.knowledge.mentions(term),
            _ => false,
        };
        !claim.terms().any_term(may_fail)
    }

    fn conclude(&mut self, bindings: &Bindings, missing: Option<&Claim>, grounds: &Grounds) {
        let bound = |claim: &Claim| claim.map(|term| term.substituted(|name| bindings.get(&name).cloned()));
        let missing = missing.map(bound);
        let is_ground = missing.iter().all(|claim| !claim.terms().any_term(is_open));
        if is_ground && self.ban.claims.iter().all(|claim| self.is_defined(&bound(claim))) {
            self.found.push((missing.map(Claim::negated), grounds.clone()));
        }
    }

    /// Matches the claims from `position` on. One of them may be `missing`.
    fn go_on(&mut self, position: usize, bindings: &Bindings, missing: Option<&Claim>, grounds: &Grounds) {
        let (ban, knowledge) = (self.ban, self.knowledge);
        let Some(general) = ban.claims.get(position) else { return self.conclude(bindings, missing, grounds) };
        if !knowledge.budget.spend(MATCH_COST) {
            return;
        }
        let claim = general.map(|term| term.substituted(|name| bindings.get(&name).cloned()));
        if !claim.terms().any_term(is_open) {
            match knowledge.entails(&claim) {
                Some(more) => self.go_on(position + 1, bindings, missing, &grounds.with(&more)),
                None if missing.is_none() => self.go_on(position + 1, bindings, Some(general), grounds),
                None => {}
            }
            return;
        }
        if let Some((name, value)) = assignment(&claim) {
            let mut bindings = bindings.clone();
            bindings.insert(name, value.clone());
            return self.go_on(position + 1, &bindings, missing, grounds);
        }
        for (known, more) in &knowledge.claims {
            let ((Claim::Holds(wanted), Claim::Holds(atom)) | (Claim::Fails(wanted), Claim::Fails(atom))) =
                (&claim, known)
            else {
                continue;
            };
            // That one instance fails does not mean that all do.
            let asks_too_much = matches!(claim, Claim::Fails(_)) && wanted.has_anonymous();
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

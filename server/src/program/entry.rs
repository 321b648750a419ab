//! A statement as it stands in one program: constants put in, pools expanded, safety known.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::constants::{Constants, used_as_numbers};
use super::{Part, UnsafeVariable, unsafe_variables};
use crate::syntax::{Directive, Name, Pred, Role, Rule, Span, Statement, StatementKind, Term, TermKind, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Fact,
    /// A rule with a head, a choice or disjunction included.
    Rule,
    Constraint,
    External,
    /// Anything that neither derives nor forbids.
    Other,
}

/// Why the analysis cannot see through a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opaque {
    /// It has a syntax error or an unsafe variable.
    Broken,
    ExternalFunction,
    /// It has a `#const` that expands to too many terms.
    LargeConstant(Name),
    Theory,
    /// Nothing says when its `#program` part is grounded.
    Part(Name),
    Parameter(Name),
    /// An undefined predicate with a prime, which temporal solvers define.
    Temporal(Name),
    /// Its pools expand to too many rules.
    TooLarge,
    /// A script's `main` function decides what is solved.
    Script,
    /// Its recursion builds ever larger terms.
    Endless,
    /// It has an instance for each of very many totals.
    ManyTotals,
}

#[derive(Debug)]
pub struct Entry {
    pub statement: Arc<Statement>,
    pub kind: Kind,
    /// Where they differ from the statement's own clauses.
    rules: Option<Box<[Rule]>>,
    pub heads: Box<[Pred]>,
    pub uses: Box<[(Pred, Role)]>,
    pub unsafe_variables: Box<[UnsafeVariable]>,
    /// The constants that it uses as numbers although they have no value.
    pub parameters: Box<[(Name, Span)]>,
    pub opaque: Option<Opaque>,
    pub in_instance: bool,
    /// `None` in `base`.
    pub part: Option<Arc<Part>>,
    fingerprint: OnceLock<u64>,
}

fn normalised(statement: &Statement, constants: &Constants) -> Result<Option<Box<[Rule]>>, Opaque> {
    let pooled = statement.text.contains(';') && statement.clauses().iter().any(Rule::has_pool);
    if !pooled && !statement.clauses().iter().any(|rule| constants.occur_in(rule)) {
        return Ok(None);
    }
    let mut rules = Vec::new();
    for clause in statement.clauses() {
        rules.extend(clause.unpooled().ok_or(Opaque::TooLarge)?);
    }
    constants.substitute(&mut rules);
    Ok(Some(rules.into()))
}

/// The predicates that the rules derive, and those that they use.
fn predicates(rules: &[Rule]) -> (Vec<Pred>, Vec<(Pred, Role)>) {
    let (mut heads, mut uses) = (Vec::new(), Vec::new());
    for rule in rules.iter().filter(|rule| !rule.is_placeholder()) {
        rule.atoms(&mut |atom, role| {
            for pred in atom.preds() {
                match role {
                    Role::Head if !heads.contains(&pred) => heads.push(pred),
                    Role::Head => {}
                    _ => uses.push((pred, role)),
                }
            }
        });
    }
    uses.dedup();
    (heads, uses)
}

impl Entry {
    pub(super) fn new(
        statement: Arc<Statement>,
        constants: &Constants,
        part: Option<&Arc<Part>>,
        in_instance: bool,
    ) -> Self {
        let of_the_part = part.map_or(&[][..], |part| &part.parameters);
        let (rules, too_large) = match normalised(&statement, constants) {
            Ok(rules) => (rules, None),
            Err(reason) => (None, Some(reason)),
        };
        let clauses = rules.as_deref().unwrap_or(statement.clauses());
        let ((heads, uses), mut unsafe_found, mut parameters) = (predicates(clauses), Vec::new(), Vec::new());
        let were_global = match statement.clauses() {
            [pooled] if clauses.len() > 1 => pooled.global_variables(),
            _ => Vec::new(),
        };
        for rule in clauses {
            if too_large.is_none() {
                unsafe_found.extend(unsafe_variables(rule, of_the_part, &were_global));
            }
            let numeric = used_as_numbers(rule).into_iter().filter_map(|term| Some((term.as_constant()?, term.span())));
            parameters.extend(numeric.filter(|(name, _)| !of_the_part.contains(name)));
        }
        unsafe_found.sort_by_key(|variable| variable.span);
        unsafe_found.dedup_by_key(|variable| variable.span);
        parameters.sort_by_key(|(name, span)| (*name, *span));
        parameters.dedup_by_key(|(name, _)| *name);

        let is_broken = matches!(statement.kind, StatementKind::Broken(_)) || !unsafe_found.is_empty();
        let calls_script = || statement.text.contains('@') || rules.is_some();
        let opaque = (is_broken.then_some(Opaque::Broken))
            .or(too_large)
            .or_else(|| clauses.iter().any(Rule::has_theory_atom).then_some(Opaque::Theory))
            .or_else(|| {
                let is_used = |name: &&Name| {
                    let stands_for_it = |term: &Term| matches!(term.kind, TermKind::External(own, _) if own == **name);
                    clauses.iter().any(|rule| rule.any_term(stands_for_it))
                };
                constants.too_large.iter().find(is_used).map(|name| Opaque::LargeConstant(*name))
            })
            .or_else(|| {
                let calls = |rule: &Rule| rule.any_term(|term| matches!(term.kind, TermKind::External(..)));
                (calls_script() && clauses.iter().any(calls)).then_some(Opaque::ExternalFunction)
            });
        let kind = match &statement.kind {
            StatementKind::Rule(rule) if rule.is_fact() => Kind::Fact,
            StatementKind::Rule(rule) if rule.is_placeholder() => Kind::Other,
            StatementKind::Rule(rule) if rule.is_constraint() => Kind::Constraint,
            StatementKind::Rule(_) => Kind::Rule,
            StatementKind::External(_) => Kind::External,
            _ => Kind::Other,
        };
        Self {
            statement,
            kind,
            rules,
            heads: heads.into(),
            uses: uses.into(),
            unsafe_variables: unsafe_found.into(),
            parameters: parameters.into(),
            opaque,
            in_instance,
            part: part.cloned(),
            fingerprint: OnceLock::new(),
        }
    }

    /// The same statement, standing for other rules.
    pub(super) fn rewritten(&self, kind: Kind, rules: Vec<Rule>) -> Self {
        let (heads, uses) = predicates(&rules);
        Self {
            statement: self.statement.clone(),
            kind,
            rules: Some(rules.into()),
            heads: heads.into(),
            uses: uses.into(),
            unsafe_variables: Box::default(),
            parameters: self.parameters.clone(),
            opaque: self.opaque,
            in_instance: self.in_instance,
            part: self.part.clone(),
            fingerprint: OnceLock::new(),
        }
    }

    /// The statement's rules without pools or defined constants. Their spans still refer to the statement.
    pub fn rules(&self) -> &[Rule] {
        self.rules.as_deref().unwrap_or(self.statement.clauses())
    }

    pub fn is_guess(&self) -> bool {
        match self.kind {
            Kind::External => self.rules().iter().any(|rule| rule.starts_as("free").is_some()),
            _ => self.is_driver() || self.statement.rule().is_some_and(Rule::is_guess),
        }
    }

    pub fn is_objective(&self) -> bool {
        matches!(self.statement.kind, StatementKind::Directive(crate::syntax::Directive::Optimize, _))
    }

    pub fn is_edge(&self) -> bool {
        matches!(self.statement.kind, StatementKind::Directive(Directive::Edge, _))
    }

    /// The rules that an `#external` amounts to where it is not left false.
    pub fn external_rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (rule, head) in
            self.rules().iter().filter(|rule| rule.value.is_some()).filter_map(|rule| Some((rule, rule.head_atom()?)))
        {
            rules.extend(rule.starts_as("true").map(|body| Rule::new(head.clone(), body)));
            rules.extend(rule.starts_as("free").map(|body| Rule::choice(head.clone(), body)));
        }
        rules
    }

    /// Equal for entries that mean the same, whatever their layout and comments.
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            (self.statement.fingerprint(), &self.rules, self.opaque, self.in_instance, &self.part).hash(&mut hasher);
            hasher.finish()
        })
    }
}

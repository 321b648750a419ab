//! The elements whose tuples are added up or counted, and which of them may give one tuple twice.

use crate::analysis::finding::{KeyHint, TuplePair};
use crate::analysis::search::{Normal, simple_part};
use crate::program::{Program, Unifier, is_safe, renamed_apart};
use crate::syntax::{
    Aggregate, AggregateFunction, Atom, Directive, Head, Literal, Name, Relation, Rule, StatementKind, StmtId, Term,
    Terms,
};

/// An element of a `#sum`, a `#count` or an objective.
pub struct Item {
    pub stmt: StmtId,
    /// Its aggregate's position in the statement. The elements of all objectives are one set, and have none.
    pub aggregate: Option<usize>,
    /// For an objective: the weight, the priority, and the rest.
    pub tuple: Vec<Term>,
    /// With a variable for each `_` and each interval of an atom.
    pub condition: Vec<Literal>,
    /// The literals of the rule that give the global variables their values.
    pub around: Vec<Literal>,
    pub is_counted: bool,
}

fn named(condition: Vec<Literal>) -> Vec<Literal> {
    Normal { head: None, body: condition, rivals: Vec::new(), chosen: false }.named().body
}

/// Whether the bounds only ask whether there is anything at all.
fn tests_existence(aggregate: &Aggregate) -> bool {
    let left = aggregate.left.iter().map(|(relation, bound)| (relation.mirrored(), bound));
    left.chain(aggregate.right.iter().map(|(relation, bound)| (*relation, bound))).all(|(relation, bound)| {
        matches!((relation, bound.as_number()), (_, Some(0)) | (Relation::GreaterEqual | Relation::Less, Some(1)))
    })
}

fn of_rule(stmt: StmtId, rule: &Rule, numbers: &mut std::ops::RangeFrom<usize>, found: &mut Vec<Item>) {
    for (aggregate, number) in rule.aggregates().zip(numbers).filter(|(aggregate, _)| !tests_existence(aggregate)) {
        let is_counted = aggregate.function == Some(AggregateFunction::Count);
        if is_counted || matches!(aggregate.function, Some(AggregateFunction::Sum | AggregateFunction::SumPlus)) {
            found.extend(aggregate.elements.iter().filter(|element| !element.terms.is_empty()).map(|element| Item {
                stmt,
                aggregate: Some(number),
                tuple: element.terms.clone(),
                condition: named(element.literal.iter().chain(&element.condition).cloned().collect()),
                around: simple_part(&rule.body),
                is_counted,
            }));
        }
    }
}

pub fn of_statement(program: &Program, stmt: StmtId) -> Vec<Item> {
    let (entry, mut numbers, mut found) = (program.entry(stmt), 0.., Vec::new());
    for rule in entry.rules() {
        if let (StatementKind::Directive(Directive::Optimize, _), Head::Terms(tuple)) =
            (&entry.statement.kind, &rule.head)
        {
            let (tuple, condition) = (tuple.clone(), named(rule.body.clone()));
            found.push(Item { stmt, aggregate: None, tuple, condition, around: Vec::new(), is_counted: false });
        }
        of_rule(stmt, rule, &mut numbers, &mut found);
    }
    found.retain(|item| is_safe(&[&item.around[..], &item.condition].concat(), &item.tuple));
    found
}

impl Item {
    fn is_global(&self, name: Name) -> bool {
        self.around.occurrences(name) > 0
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.condition.iter().filter_map(Literal::positive_atom)
    }

    /// The variables that make an instance of the condition.
    pub fn variables(&self) -> Vec<Name> {
        Rule::constraint(self.condition.clone()).global_variables()
    }

    /// The variables of the node that vary between the braces, and that the tuple does not have after its weight.
    pub fn hidden(&self, node: &impl Terms) -> Vec<Name> {
        let is_weight = |name: Name| !self.is_counted && self.tuple[0].variables() == [name];
        let is_shown = |name: Name| {
            is_weight(name) || self.tuple[usize::from(!self.is_counted)..].iter().any(|term| term.occurrences(name) > 0)
        };
        let (mut names, ours) = (node.variables(), self.variables());
        names.retain(|name| ours.contains(name) && !self.is_global(*name) && !is_shown(*name));
        names
    }

    fn has_key(&self) -> bool {
        let skipped = usize::from(!self.is_counted) + usize::from(self.aggregate.is_none());
        self.tuple[skipped..].iter().flat_map(Terms::variables).any(|name| !self.is_global(name))
    }

    /// The hidden variables of the atoms that give the weight, if each of those has some.
    pub fn owners(&self) -> Vec<Name> {
        let mut weights = self.tuple[0].variables();
        weights.retain(|name| !self.is_counted && !self.is_global(*name));
        // A weight that is computed belongs to whatever it is computed from.
        let equations = self
            .condition
            .iter()
            .filter(|literal| literal.implied_comparisons().iter().any(|link| link.1 == Relation::Equal));
        let sources: Vec<Name> = equations
            .filter(|literal| weights.iter().any(|name| literal.occurrences(*name) > 0))
            .flat_map(Terms::variables)
            .collect();
        weights.extend(sources);
        let mut owners = Vec::new();
        for weight in &weights {
            let others =
                |atom: &Atom| self.hidden(atom).into_iter().filter(|name| !weights.contains(name)).collect::<Vec<_>>();
            let each: Vec<Vec<Name>> = self.atoms().filter(|atom| atom.occurrences(*weight) > 0).map(others).collect();
            let is_owned = each.iter().all(|ours| !ours.is_empty());
            owners.extend(
                each.into_iter().flatten().filter(|name| is_owned && !owners.contains(name)).collect::<Vec<_>>(),
            );
        }
        owners
    }

    /// Whether it picks among the weights themselves, as `T : ends(_,T), not later(T)` picks the greatest.
    fn selects_a_weight(&self) -> bool {
        let weights = self.tuple[0].variables();
        let is_about_them = |atom: &Atom| !weights.is_empty() && atom.variables() == weights;
        !self.is_counted && self.condition.iter().filter_map(Literal::negated_atom).any(is_about_them)
    }

    /// Whether a choice or a count is meant to allow one of its guessed atoms for each value that the tuple names.
    pub fn has_a_bounded_key(&self, program: &Program) -> bool {
        let bounds_it = |rule: &Rule, other: &Atom| {
            let globals = rule.global_variables();
            let is_global = |arg: &Term| arg.as_variable().is_some_and(|name| globals.contains(&name));
            let has_its_key = |atom: &Atom| {
                let mut keys = atom.args.iter().zip(&other.args).filter(|(arg, _)| is_global(arg)).peekable();
                atom.pred() == other.pred() && keys.peek().is_some() && keys.all(|(_, arg)| self.hidden(arg).is_empty())
            };
            let is_about_one =
                |aggregate: &&Aggregate| aggregate.bounds().any(|(_, bound)| matches!(bound.as_number(), Some(1 | 2)));
            let elements = rule.aggregates().filter(is_about_one).flat_map(|aggregate| &aggregate.elements);
            let literals = elements.flat_map(|element| element.literal.iter().chain(&element.condition));
            literals.filter_map(Literal::positive_atom).any(has_its_key)
        };
        self.atoms().filter(|atom| program.is_guessed(atom.pred())).any(|atom| {
            let mentions = program.mentions(atom.pred());
            let others = mentions.rules.iter().chain(&mentions.users).filter(|id| **id != self.stmt);
            others.flat_map(|id| program.entry(*id).rules()).any(|rule| bounds_it(rule, atom))
        })
    }

    fn hint(&self) -> Option<KeyHint> {
        let is_written = |name: &Name| !name.starts_with("Any'") && !name.starts_with('_');
        let has_hidden = self.hidden(&self.condition).iter().any(is_written);
        let is_fixed = self.tuple[0].variables().iter().all(|name| self.is_global(*name));
        match (self.owners().is_empty(), self.has_key()) {
            _ if self.selects_a_weight() => has_hidden.then_some(KeyHint::Faint),
            (false, false) => Some(KeyHint::NoKey),
            (false, true) => Some(KeyHint::PartOfAKey),
            (true, false) if has_hidden && (is_fixed || !self.is_counted) => Some(KeyHint::NoKey),
            (true, true) if has_hidden && !is_fixed && !self.is_counted => Some(KeyHint::Faint),
            _ => None,
        }
    }

    fn sign_with(&self, other: &Self) -> Option<KeyHint> {
        let is_one_set = self.aggregate == other.aggregate && (self.aggregate.is_none() || self.stmt == other.stmt);
        let (ours, theirs) = (Term::tuple(self.tuple.clone()), renamed_apart(&Term::tuple(other.tuple.clone()), 0));
        let is_a_pool = self.tuple[0].span() == other.tuple[0].span() && self.stmt == other.stmt;
        if !is_one_set || self.is_counted || is_a_pool || !Unifier::default().unify(&ours, &theirs) {
            return None;
        }
        // Within one pair of braces, `1,X : a(X); 1,X : b(X)` is how one counts a union.
        match (self.has_key() || other.has_key(), self.stmt == other.stmt && self.tuple[0].is_ground()) {
            (false, _) => Some(KeyHint::NoKey),
            (true, false) => Some(KeyHint::PartOfAKey),
            (true, true) => None,
        }
    }
}

/// No more elements than this are compared with one another.
const MOST_COMPARED: usize = 200;

pub fn suspects(items: &[Item]) -> Vec<TuplePair> {
    let mut found = Vec::new();
    for (later, item) in items.iter().enumerate() {
        found.extend(item.hint().map(|hint| TuplePair { items: [later; 2], hint }));
        let earlier = (later.saturating_sub(MOST_COMPARED)..later).rev();
        let pairs = earlier
            .filter_map(|earlier| Some(TuplePair { items: [earlier, later], hint: items[earlier].sign_with(item)? }));
        found.extend(pairs.take(2));
    }
    found
}

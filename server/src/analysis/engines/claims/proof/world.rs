//! A few values in order, of which nothing else is known, and literals as they hold among those.
//!
//! Any so many values of any answer set are a model of what is written here. What a literal says beyond that, as
//! arithmetic does, becomes a *symbol*: a free predicate that is the same wherever the literal has the same form.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::analysis::search::helper;
use crate::solver::Query;
use crate::syntax::{Atom, Literal, LiteralKind, Name, Pred, Relation, Rule, Sign, Term, TermKind, Terms, Value};

/// A rule with more ground instances than this is left out, which can only cost a proof.
const MOST_INSTANCES: usize = 40_000;

pub struct World {
    pub query: Query,
    size: usize,
    symbols: Vec<String>,
    free: FxHashSet<Pred>,
    constants: BTreeSet<Value>,
    fresh: usize,
}

fn is_a_value(name: Name) -> Literal {
    helper("_value", [Term::variable(name)]).into()
}

/// Whether the order of two terms is settled by the order of their variables.
fn are_plain(left: &Term, right: &Term) -> bool {
    match (&left.kind, &right.kind) {
        (TermKind::Variable(_), TermKind::Variable(_)) => true,
        (TermKind::Function(name, these), TermKind::Function(other, those)) => {
            name == other && these.len() == those.len() && these.iter().zip(those).all(|(a, b)| are_plain(a, b))
        }
        _ => false,
    }
}

impl World {
    pub fn new(size: usize) -> Self {
        let (mut query, (symbols, free, constants)) = (Query::new(), Default::default());
        (1..=size).for_each(|value| _ = query.fact(&helper("_value", [Term::index(value)])));
        query.encoding(include_str!("places.lp"));
        Self { query, size, symbols, free, constants, fresh: 0 }
    }

    pub fn fresh(&mut self) -> Term {
        self.fresh += 1;
        Term::variable(format!("Own'{}", self.fresh))
    }

    pub fn has_room_for(&self, variables: usize) -> bool {
        self.size.checked_pow(variables as u32).is_some_and(|instances| instances <= MOST_INSTANCES)
    }

    /// That each of the variables is one of the values.
    pub fn ranges(variables: &[Name]) -> Vec<Literal> {
        variables.iter().copied().map(is_a_value).collect()
    }

    fn free(&mut self, atom: Atom) -> Atom {
        if self.free.insert(atom.pred()) {
            let general = atom.pred().general_atom();
            self.query.rule(&Rule::choice(general.clone(), Self::ranges(&general.variables())));
        }
        atom
    }

    /// The symbol for the literal, over these of its variables, and whether it is new.
    fn symbol(&mut self, literal: &Literal, variables: &[Name]) -> (Atom, bool) {
        let all = literal.variables();
        let renamed = |name: Name| {
            let letter = if variables.contains(&name) { 'X' } else { 'L' };
            Some(Term::variable(format!("{letter}{}", all.iter().position(|other| *other == name)?)))
        };
        let form = literal.substituted(renamed).to_string();
        let known = self.symbols.iter().position(|other| *other == form);
        let number = known.unwrap_or(self.symbols.len());
        self.symbols.extend(known.is_none().then_some(form));
        let arguments = all.iter().filter(|name| variables.contains(name)).map(|name| Term::variable(*name));
        (self.free(helper(&format!("_symbol{number}"), arguments)), known.is_none())
    }

    /// An aggregate or a conditional literal, known only by its form and by its `globals`.
    pub fn opaque(&mut self, literal: &Literal, globals: &[Name]) -> Literal {
        self.symbol(literal, globals).0.into()
    }

    fn comparison(&mut self, left: &Term, relation: Relation, right: &Term) -> Vec<Literal> {
        let literal = Literal::comparison(left.clone(), relation, right.clone());
        if let (TermKind::Interval(ends), Relation::Equal) = (&right.kind, relation)
            && left.as_variable().is_some()
            && ends.iter().all(|end| end.as_number().is_some())
        {
            // Nothing but numbers lies between two numbers.
            return [
                self.comparison(left, Relation::GreaterEqual, &ends[0]),
                self.comparison(left, Relation::LessEqual, &ends[1]),
            ]
            .concat();
        }
        match (left.as_variable(), right.value()) {
            _ if are_plain(left, right) => vec![literal],
            (Some(_), Some(constant)) => {
                let (place, rank) = (self.fresh(), self.fresh());
                let ranked = helper("_rank", [constant.to_term(), rank.clone()]);
                self.constants.insert(constant);
                let placed = helper("_place", [left.clone(), place.clone()]);
                vec![placed.into(), ranked.into(), Literal::comparison(place, relation, rank)]
            }
            (None, _) if right.as_variable().is_some() => self.comparison(right, relation.mirrored(), left),
            _ => match relation.between(left, right) {
                Some(holds) => vec![Literal::new(Sign::Plain, LiteralKind::Boolean(holds))],
                None => vec![self.opaque(&literal, &literal.variables())],
            },
        }
    }

    fn plain_atom(&mut self, atom: &Atom) -> Atom {
        let name = format!("_has{}_{}", u8::from(atom.negative), atom.name);
        self.free(Atom::new(name, atom.args.clone()))
    }

    /// An atom with more than variables is a symbol, which is tied to the atoms that it stands for.
    fn atom(&mut self, atom: &Atom) -> Atom {
        if atom.args.iter().all(|argument| argument.as_variable().is_some()) {
            return self.plain_atom(atom);
        }
        let (symbol, is_new) = self.symbol(&atom.clone().into(), &atom.variables());
        let is_hollow = |argument: &Term| argument.has_anonymous() && argument.kind != TermKind::Anonymous;
        if !is_new || atom.args.iter().any(is_hollow) {
            return symbol;
        }
        let (mut general, mut equations) = (atom.clone(), Vec::new());
        for argument in general.args.iter_mut().filter(|argument| argument.as_variable().is_none()) {
            let term = std::mem::replace(argument, self.fresh());
            if term.kind != TermKind::Anonymous {
                equations.extend(self.comparison(argument, Relation::Equal, &term));
            }
        }
        let variables = vec![general.clone(), atom.clone()].variables();
        if self.has_room_for(variables.len()) {
            let (general, body) = (self.plain_atom(&general), [equations, Self::ranges(&variables)].concat());
            let mut forbid = |holds: &Atom, lacks: &Atom| {
                let both = [holds.clone().into(), Literal::not(lacks.clone())];
                self.query.rule(&Rule::constraint([&body[..], &both].concat()));
            };
            forbid(&general, &symbol);
            if !atom.has_anonymous() {
                forbid(&symbol, &general);
            }
        }
        symbol
    }

    /// That each operation of the atom has a value. Without that, clingo drops the rule.
    pub fn is_defined(&mut self, atom: &Atom) -> Vec<Literal> {
        let operations = atom.all_terms().filter(|term| term.is_an_operation() && term.value().is_none());
        let equations = operations.map(|term| Literal::comparison(term.clone(), Relation::Equal, term.clone()));
        equations.map(|equation| self.opaque(&equation, &equation.variables())).collect()
    }

    /// Literals that hold just where this one does. It has no interval but in an equation. `None` if it is too large.
    pub fn literal(&mut self, literal: &Literal, globals: &[Name]) -> Option<Vec<Literal>> {
        let links = literal.implied_comparisons();
        let width = literal.variables().iter().filter(|name| globals.contains(name)).count();
        self.has_room_for(width).then_some(())?;
        Some(match &literal.kind {
            LiteralKind::Boolean(_) => vec![literal.clone()],
            LiteralKind::Atom(atom) if literal.sign == Sign::Not => {
                [vec![Literal::not(self.atom(atom))], self.is_defined(atom)].concat()
            }
            LiteralKind::Atom(atom) => vec![self.atom(atom).into()],
            _ if literal.has_anonymous() || links.is_empty() => vec![self.opaque(literal, globals)],
            _ => links.into_iter().flat_map(|(left, relation, right)| self.comparison(left, relation, right)).collect(),
        })
    }

    pub fn literals(&mut self, literals: &[Literal], globals: &[Name]) -> Option<Vec<Literal>> {
        let each: Option<Vec<_>> = literals.iter().map(|literal| self.literal(literal, globals)).collect();
        Some(each?.concat())
    }

    /// The whole query. The constants take the odd places, and all other values lie between them.
    pub fn finish(mut self) -> Query {
        for (position, constant) in self.constants.iter().enumerate() {
            self.query.fact(&helper("_rank", [constant.to_term(), Term::index(2 * position + 1)]));
        }
        self.query.fact(&helper("_last_place", [Term::index(2 * self.constants.len())]));
        self.query
    }
}

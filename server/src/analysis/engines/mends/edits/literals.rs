//! Arguments swapped, `not` added or dropped, and a literal added or dropped.

use itertools::Itertools;

use super::super::oddness::{Slot, slots};
use super::Draft;
use crate::analysis::search::fixing::{extend_body, remove_literal};
use crate::program::Edit;
use crate::syntax::{Atom, Element, Literal, Name, Pred, Relation, Sign, Term, TermKind, Terms};

/// So many atoms are tried as a further literal of one rule, each with `not` and without.
const MOST_ADDED: usize = 24;
const MOST_TABLES: usize = 60;
const WIDEST_ATOM: u32 = 5;
/// So many variables are tried in each argument of such an atom.
const MOST_PER_ARGUMENT: usize = 3;

impl Draft<'_> {
    fn swap(&mut self, arguments: &[Term]) {
        for [(first, left), (second, right)] in arguments.iter().enumerate().array_combinations() {
            let between = left.span().at_end().to(right.span().at_start());
            let [left_text, middle, right_text] =
                [left.span(), between, right.span()].map(|span| self.statement.source(span));
            if left != right {
                let rarity = if second == first + 1 { 1.3 } else { 2.6 };
                self.replace(rarity, left.span().to(right.span()), &format!("{right_text}{middle}{left_text}"));
            }
        }
    }

    /// The edit that takes a literal out of the body, with the `:-` if it is the only one.
    pub(super) fn without_literal(&self, position: usize) -> Edit {
        let whole = self.rule.head_loc.0.at_end().to(self.rule.body[position].span());
        remove_literal(self.id, &self.rule.body, position).unwrap_or_else(|| Edit::new(self.id, whole, ""))
    }

    /// The same for the condition of an element.
    pub(super) fn without_condition(&self, element: &Element, position: usize) -> Option<Edit> {
        let whole =
            || Some(Edit::new(self.id, element.literal.as_ref()?.span().at_end().to(element.condition[0].span()), ""));
        remove_literal(self.id, &element.condition, position).or_else(whole)
    }

    pub(super) fn change_literals(&mut self) {
        let rule = self.rule;
        rule.all_atoms().filter(|atom| atom.pool.is_empty()).for_each(|atom| self.swap(&atom.args));
        rule.elements().for_each(|element| self.swap(&element.terms));
        for term in rule.all_terms() {
            if let TermKind::Function(_, arguments) = &term.kind {
                self.swap(arguments);
            }
        }
        for literal in rule.body.iter().chain(rule.elements().flat_map(|element| &element.condition)) {
            let written = self.statement.source(literal.span());
            match (literal.sign, written.strip_prefix("not")) {
                (Sign::Not, Some(rest)) => self.replace(1.2, literal.span(), rest.trim_start()),
                (Sign::Plain, _) if literal.atom().is_some() => {
                    self.replace(1.4, literal.span(), &format!("not {written}"))
                }
                (Sign::Plain, _) if literal.aggregate().is_some() => {
                    self.replace(1.8, literal.span(), &format!("not {written}"))
                }
                _ => {}
            }
        }
        for (position, literal) in rule.body.iter().enumerate().filter(|_| rule.body.len() > 1) {
            self.propose(
                2.8,
                format!("Drop `{}` from", self.source(literal.span())),
                vec![self.without_literal(position)],
            );
        }
        for element in rule.elements() {
            for (position, literal) in element.condition.iter().enumerate() {
                if let Some(edit) = self.without_condition(element, position) {
                    self.propose(3.0, format!("Drop `{}` from", self.source(literal.span())), vec![edit]);
                }
            }
        }
    }

    fn add(&mut self, rarity: f32, literal: Literal) {
        if let Some(edit) = extend_body(self.program, self.id, std::slice::from_ref(&literal)) {
            self.propose(rarity, format!("Add `{literal}` to"), vec![edit]);
        }
    }

    /// The atoms of a predicate over the variables, each with how badly those suit their places.
    fn atoms_of(&self, pred: Pred, variables: &[(Name, Slot)]) -> Vec<(f32, Atom)> {
        let arguments = |position: usize| {
            let misfit = |(name, slot): &(Name, Slot)| {
                (
                    self.habits.mismatch(*slot, (pred, position)) + self.habits.misnaming(*name, (pred, position)),
                    Term::variable(*name),
                )
            };
            let best =
                variables.iter().map(misfit).filter(|(misfit, _)| *misfit < 2.0).sorted_by(|a, b| a.0.total_cmp(&b.0));
            best.take(MOST_PER_ARGUMENT).chain([(1.0, TermKind::Anonymous.into())]).collect_vec()
        };
        let atom = |chosen: Vec<(f32, Term)>| {
            let (misfits, arguments): (Vec<f32>, Vec<Term>) = chosen.into_iter().unzip();
            let names = arguments.iter().filter_map(Term::as_variable).collect_vec();
            let is_plain = names.iter().all_unique() && (!names.is_empty() || pred.arity == 0);
            // Each variable that is used nowhere else is a loose end which the atom ties up.
            let ties = names.iter().filter(|name| self.rule.occurrences(**name) == 1).count();
            is_plain.then(|| (misfits.iter().sum::<f32>() - ties as f32, pred.atom(arguments)))
        };
        (0..pred.arity as usize).map(arguments).multi_cartesian_product().filter_map(atom).collect()
    }

    pub(super) fn add_literals(&mut self) {
        let (program, globals) = (self.program, self.rule.global_variables());
        let variables = slots(self.rule)
            .into_iter()
            .filter(|(name, _)| globals.contains(name))
            .unique_by(|(name, _)| *name)
            .collect_vec();
        for [(this, slot), (other, other_slot)] in variables.iter().array_combinations() {
            // Two atoms of one predicate are what a comparison mostly tells apart.
            let twins = if slot == other_slot { 0.6 } else { -0.8 };
            for (relation, rarity) in [(Relation::NotEqual, 2.2), (Relation::Less, 2.8), (Relation::Greater, 3.0)] {
                self.add(rarity - twins, Literal::comparison(Term::variable(*this), relation, Term::variable(*other)));
            }
        }
        for (name, slot) in &variables {
            if self.habits.kinds(*slot).is_some_and(|kinds| kinds.is_only_numbers()) {
                let ends = [0, 1].map(|number| (Relation::Greater, Term::number(number)));
                let limits = program
                    .constant_names()
                    .sorted()
                    .take(3)
                    .map(|limit| (Relation::Less, Term::function(limit, Vec::new())));
                for (relation, bound) in ends.into_iter().chain(limits) {
                    self.add(3.8, Literal::comparison(Term::variable(*name), relation, bound));
                }
            }
        }
        let tables = program.preds().filter(|pred| pred.arity <= WIDEST_ATOM && !program.mentions(*pred).is_unknown());
        let atoms = tables.sorted().take(MOST_TABLES).flat_map(|pred| self.atoms_of(pred, &variables)).collect_vec();
        for (_, atom) in atoms.into_iter().sorted_by(|a, b| a.0.total_cmp(&b.0)).take(MOST_ADDED) {
            // Something that nothing reads is waiting for this literal.
            let unread = if program.mentions(atom.pred()).users.is_empty() { 1.5 } else { 0.0 };
            let rarity = 3.0 - unread + if atom.has_anonymous() { 0.6 } else { 0.0 };
            self.add(rarity, atom.clone().into());
            self.add(rarity, Literal::not(atom));
        }
    }
}

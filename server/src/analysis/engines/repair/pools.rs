//! Taking one atom out of the many that a fact with pools or intervals stands for.

use super::actions::resolved;
use crate::program::Program;
use crate::syntax::{GroundAtom, Term, TermKind, Value};

/// Terms as they are written, with the program that gives their constants a value.
#[derive(Clone, Copy)]
pub(super) struct Pools<'a>(pub &'a Program);

impl Pools<'_> {
    fn value(self, term: &Term) -> Option<Value> {
        resolved(self.0, term).value()
    }

    fn ends(self, term: &Term) -> Option<(i32, i32)> {
        let TermKind::Interval(ends) = &term.kind else { return None };
        Some((self.value(&ends[0])?.as_number()?, self.value(&ends[1])?.as_number()?))
    }

    /// Every value of the term. Only for shapes that cannot be taken apart, such as `2*(1..3)`.
    fn values(self, term: &Term) -> Vec<Value> {
        if let Some((low, high)) = self.ends(term) {
            return (low..=high).map(Value::Number).collect();
        }
        if let TermKind::Pool(alternatives) = &term.kind {
            return alternatives.iter().flat_map(|term| self.values(term)).collect();
        }
        let Some(position) = term.children().iter().position(|child| self.value(child).is_none()) else {
            return self.value(term).into_iter().collect();
        };
        let with = |value: Value| {
            let mut copy = term.clone();
            copy.children_mut()[position] = value.to_term();
            self.values(&copy)
        };
        self.values(&term.children()[position]).into_iter().flat_map(with).collect()
    }

    fn has(self, term: &Term, value: &Value) -> bool {
        match (&term.kind, self.ends(term), value) {
            (_, Some((low, high)), _) => value.as_number().is_some_and(|number| (low..=high).contains(&number)),
            (TermKind::Pool(alternatives), ..) => alternatives.iter().any(|term| self.has(term, value)),
            (TermKind::Function(name, args), _, Value::Function(atom)) if !args.is_empty() => {
                !atom.negative && *name == atom.name && self.row_has(args, atom)
            }
            _ => self.values(term).contains(value),
        }
    }

    /// Whether the arguments stand for those of the atom, among others.
    pub fn row_has(self, row: &[Term], atom: &GroundAtom) -> bool {
        row.len() == atom.args.len() && row.iter().zip(&atom.args).all(|(term, value)| self.has(term, value))
    }

    /// Terms that together have the values of `term` but for `value`.
    fn without(self, term: &Term, value: &Value) -> Vec<Term> {
        if !self.has(term, value) {
            return vec![term.clone()];
        }
        match (&term.kind, self.ends(term), value) {
            (TermKind::Interval(ends), Some((low, high)), Value::Number(number)) => {
                // The ends that stay keep their spelling, so that `1..n` still follows `n`.
                let range = |from: Term, to: Term| match from == to {
                    true => from,
                    false => TermKind::Interval(Box::new([from, to])).into(),
                };
                let below = (low < *number).then(|| range(ends[0].clone(), Term::number(number - 1)));
                let above = (*number < high).then(|| range(Term::number(number + 1), ends[1].clone()));
                below.into_iter().chain(above).collect()
            }
            (TermKind::Pool(alternatives), ..) => {
                let rest: Vec<Term> = alternatives.iter().flat_map(|term| self.without(term, value)).collect();
                if rest.len() > 1 { vec![TermKind::Pool(rest).into()] } else { rest }
            }
            (TermKind::Function(name, args), _, Value::Function(atom)) if !args.is_empty() => {
                self.row_without(args, atom).into_iter().map(|row| Term::function(*name, row)).collect()
            }
            _ => self.values(term).iter().filter(|other| *other != value).map(Value::to_term).collect(),
        }
    }

    /// Rows that together stand for the atoms of `row` but for `atom`.
    pub fn row_without(self, row: &[Term], atom: &GroundAtom) -> Vec<Vec<Term>> {
        if !self.row_has(row, atom) {
            return vec![row.to_vec()];
        }
        // Each of the other atoms first differs from this one at some position.
        let (mut rows, mut agreeing) = (Vec::new(), row.to_vec());
        for (position, value) in atom.args.iter().enumerate() {
            for other in self.without(&row[position], value) {
                agreeing[position] = other;
                rows.push(agreeing.clone());
            }
            agreeing[position] = self.value(&row[position]).map_or_else(|| value.to_term(), |_| row[position].clone());
        }
        rows
    }
}

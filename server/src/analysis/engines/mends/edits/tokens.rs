//! Another variable, number, sign, comparison or name in one place.

use super::Draft;
use crate::syntax::{Name, Span, Term, TermKind, Terms, Token, TokenKind, code_tokens};

/// So many other names are tried for one.
const MOST_NAMES: usize = 8;

/// What is written in place of each mark, with the rarity of that.
const CONFUSIONS: [(&str, &[(&str, f32)]); 13] = [
    ("<", &[("<=", 1.0), (">", 1.2), ("!=", 2.0), (">=", 2.4), ("=", 2.8)]),
    ("<=", &[("<", 1.0), (">=", 1.2), ("!=", 2.4), (">", 2.4), ("=", 2.2)]),
    (">", &[(">=", 1.0), ("<", 1.2), ("!=", 2.0), ("<=", 2.4), ("=", 2.8)]),
    (">=", &[(">", 1.0), ("<=", 1.2), ("!=", 2.4), ("<", 2.4), ("=", 2.2)]),
    ("=", &[("!=", 1.2), ("<=", 2.2), (">=", 2.2), ("<", 2.8), (">", 2.8)]),
    ("==", &[("!=", 1.2), ("<=", 2.2), (">=", 2.2), ("<", 2.8), (">", 2.8)]),
    ("!=", &[("=", 1.0), ("<", 2.4), (">", 2.4)]),
    ("+", &[("-", 1.1)]),
    ("-", &[("+", 1.1)]),
    ("/", &[("\\", 2.5)]),
    ("#count", &[("#sum", 2.0)]),
    ("#sum", &[("#count", 2.0)]),
    ("#min", &[("#max", 2.0)]),
];

impl Draft<'_> {
    fn change_variable(&mut self, token: Token, written: &str) {
        let rarity = if written == "_" { 2.4 } else { 1.5 };
        for other in self.rule.variables().into_iter().filter(|other| *other != written) {
            self.replace(rarity, token.span, &other);
        }
        if written != "_" {
            self.replace(3.2, token.span, "_");
        }
    }

    /// `T` for `T-1`, and the reverse.
    fn change_offsets(&mut self) {
        for atom in self.rule.all_atoms() {
            for (position, argument) in atom.args.iter().enumerate() {
                let has_numbers =
                    self.habits.kinds((atom.pred(), position)).is_some_and(|kinds| kinds.is_only_numbers());
                match &argument.kind {
                    TermKind::Variable(name) if has_numbers => {
                        self.replace(3.4, argument.span(), &format!("{name}-1"));
                        self.replace(3.4, argument.span(), &format!("{name}+1"));
                    }
                    TermKind::Binary(_, operands) if operands[1].as_number().is_some() => {
                        self.replace(2.6, argument.span(), &self.source(operands[0].span()));
                    }
                    _ => {}
                }
            }
        }
    }

    pub(super) fn change_tokens(&mut self) {
        let (statement, start) = (self.statement, self.statement.span.start);
        for token in code_tokens(&statement.text).filter(|token| token.span.start >= start) {
            let written = token.text(&statement.text);
            if token.kind == TokenKind::Variable || written == "_" {
                self.change_variable(token, written);
            } else if let Ok(number) = written.parse::<u16>() {
                let near = [number.checked_sub(1), number.checked_add(1)];
                near.into_iter().flatten().for_each(|other| self.replace(1.3, token.span, &other.to_string()));
            } else if let Some((_, others)) = CONFUSIONS.iter().find(|(mark, _)| *mark == written) {
                others.iter().for_each(|(other, rarity)| self.replace(*rarity, token.span, other));
            } else if written == "#max" {
                self.replace(2.0, token.span, "#min");
            }
        }
        self.change_offsets();
    }

    fn rename(&mut self, rarity: f32, span: Span, written: Name, others: impl Iterator<Item = Name>) {
        let mut others: Vec<Name> = others.filter(|other| *other != written).collect();
        others.sort_by_key(|other| (strsim::levenshtein(other, &written), *other));
        others.dedup();
        others.into_iter().take(MOST_NAMES).for_each(|other| self.replace(rarity, span, &other));
    }

    /// Another predicate, and another constant.
    pub(super) fn change_names(&mut self) {
        let program = self.program;
        for atom in self.rule.all_atoms() {
            let pred = atom.pred();
            let alike = program.preds().filter(|other| (other.arity, other.negative) == (pred.arity, pred.negative));
            let defined = alike.filter(|other| !program.mentions(*other).is_unknown()).map(|other| other.name);
            let rarity = if program.mentions(pred).is_unknown() { 1.0 } else { 3.2 };
            self.rename(rarity, atom.name_loc.0, atom.name, defined);
            for (position, argument) in atom.args.iter().enumerate() {
                if let Some((name, kinds)) = argument.as_constant().zip(self.habits.kinds((pred, position))) {
                    self.rename(2.4, argument.span(), name, kinds.constants.known().iter().copied());
                }
            }
        }
        let has_a_value = |term: &&Term| term.as_constant().is_some_and(|name| program.constant_value(name).is_some());
        for term in self.rule.all_terms().filter(has_a_value) {
            term.as_constant()
                .into_iter()
                .for_each(|name| self.rename(2.8, term.span(), name, program.constant_names()));
        }
    }
}

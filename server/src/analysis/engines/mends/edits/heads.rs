//! A rule made a choice or the reverse, the bounds of a choice, and a literal moved between its braces and its body.

use super::Draft;
use super::flat;
use crate::analysis::search::fixing::{extend_body, remove};
use crate::program::Edit;
use crate::syntax::{Aggregate, Atom, Head, Literal, Span, Terms, apply_edits, code_tokens};

impl Draft<'_> {
    /// Proposes the edits, and names the rule as it is afterwards.
    fn rewrite(&mut self, rarity: f32, edits: Vec<Edit>) {
        let new = apply_edits(&self.statement.text, edits.iter().map(|edit| (edit.place.span, &*edit.text)));
        self.propose(rarity, format!("Write `{}` on", flat(&new[self.statement.span.start as usize..])), edits);
    }

    /// The literals of the body that list the values of a variable which only the head has besides.
    fn options(&self) -> Vec<(usize, &Literal)> {
        let body = &self.rule.body;
        let is_for_the_head = |literal: &Literal| {
            let is_its_own =
                |name| self.rule.head.occurrences(name) > 0 && body.occurrences(name) == literal.occurrences(name);
            literal.positive_atom().is_some() && literal.variables().into_iter().any(is_its_own)
        };
        body.iter().enumerate().filter(|(_, literal)| is_for_the_head(literal)).collect()
    }

    fn make_a_choice(&mut self, head: &Atom) {
        let (span, head) = (self.rule.head_loc.0, self.source(head.span()));
        self.replace(2.6, span, &format!("{{ {head} }}"));
        let options: Vec<_> =
            self.options().into_iter().map(|(position, literal)| (position, literal.span())).collect();
        // People write what is given first, and what is chosen for it last.
        for (from_the_end, (position, option)) in options.into_iter().rev().enumerate() {
            for (bound, rarity) in [("= 1", 1.6), ("1", 2.8)] {
                let choice = Edit::new(self.id, span, format!("{{ {head} : {} }} {bound}", self.source(option)));
                self.rewrite(rarity + 0.6 * from_the_end as f32, vec![choice, self.without_literal(position)]);
            }
        }
    }

    fn change_bounds(&mut self, choice: &Aggregate) -> Option<()> {
        let (head, text) = (self.rule.head_loc.0, &self.statement.text);
        let marks = || code_tokens(text).filter(|token| head.start <= token.span.start && token.span.end <= head.end);
        let open = marks().find(|token| token.text(text) == "{")?.span;
        let close = marks().filter(|token| token.text(text) == "}").last()?.span;
        let (left, right) = (head.at_start().to(open.at_start()), close.at_end().to(head.at_end()));
        let bounds: &[(f32, Span, &str)] = match (&choice.left, &choice.right) {
            _ if choice.function.is_some() => &[],
            (None, None) => &[(1.6, right, " = 1"), (2.2, right, " 1"), (2.4, left, "1 ")],
            (Some(_), None) => &[(2.0, left, ""), (2.0, right, " 1")],
            (None, Some(_)) => &[(2.4, right, ""), (2.0, left, "1 ")],
            (Some(_), Some(_)) => &[(1.6, left, ""), (2.0, right, "")],
        };
        bounds.iter().for_each(|(rarity, span, text)| self.replace(*rarity, *span, text));
        Some(())
    }

    fn move_literals(&mut self, choice: &Aggregate) {
        let [element] = &choice.elements[..] else { return };
        let Some(chosen) = &element.literal else { return };
        let end = element.condition.last().unwrap_or(chosen).span().at_end();
        let options: Vec<_> =
            self.options().into_iter().map(|(position, literal)| (position, literal.span())).collect();
        for (from_the_end, (position, option)) in options.into_iter().rev().enumerate() {
            let text = format!("{}{}", if element.condition.is_empty() { " : " } else { ", " }, self.source(option));
            let rarity = if element.condition.is_empty() { 1.5 } else { 2.8 };
            self.rewrite(
                rarity + 0.6 * from_the_end as f32,
                vec![Edit::new(self.id, end, text), self.without_literal(position)],
            );
        }
        for (position, literal) in element.condition.iter().enumerate() {
            let added = extend_body(self.program, self.id, std::slice::from_ref(literal));
            if let Some((dropped, added)) = self.without_condition(element, position).zip(added) {
                let rarity = if element.condition.len() > 1 { 1.2 + 0.6 * position as f32 } else { 3.2 };
                self.rewrite(rarity, vec![dropped, added]);
            }
        }
        if element.condition.is_empty() {
            self.replace(2.6, self.rule.head_loc.0, &self.source(chosen.span()));
        }
    }

    pub(super) fn change_the_head(&mut self) {
        match (&self.rule.head, self.rule.head_atom()) {
            (Head::Aggregate(choice), _) => {
                self.change_bounds(choice);
                self.move_literals(choice);
            }
            (_, Some(head)) => self.make_a_choice(head),
            _ => {}
        }
        // To drop a constraint fits any failure, and mends none.
        if !self.rule.is_constraint() && !self.rule.has_bounds() {
            self.propose(5.0, "Remove the rule on".into(), remove(self.program, self.id));
        }
    }
}

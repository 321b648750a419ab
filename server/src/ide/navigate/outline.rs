//! The symbols that a file defines, and the parts of it that fold.

use rustc_hash::FxHashSet;

use super::{Symbol, names};
use crate::syntax::{Pred, Rule, Source, Span, Statement, StatementKind, TokenKind, tokens};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Predicate,
    Constant,
    Part,
    Constraint,
    /// One of several rules for a predicate.
    Rule,
}

pub struct Item {
    pub name: String,
    pub kind: ItemKind,
    /// The statement, and the name in it.
    pub span: Span,
    pub name_span: Span,
}

const LONGEST_NAME: usize = 100;

/// The rule on one line. A long one loses its middle, since rules for one predicate tend to begin alike.
fn title(rule: &Rule) -> String {
    let letters: Vec<char> = rule.to_string().chars().collect();
    if letters.len() <= LONGEST_NAME {
        return letters.into_iter().collect();
    }
    let (start, end) = (&letters[..LONGEST_NAME / 3], &letters[letters.len() - 2 * LONGEST_NAME / 3..]);
    start.iter().chain(&['…']).chain(end).collect()
}

/// The first predicate that a rule derives, unless it is a fact.
fn derived(statement: &Statement) -> Option<(&Rule, Pred)> {
    let rule = statement.rule().filter(|rule| !rule.is_fact() && !rule.is_constraint())?;
    Some((rule, rule.head_atoms().first()?.pred()))
}

/// Each predicate at its first definition, each of its rules if it has several, and each constant, part and constraint.
pub fn outline(source: &Source) -> Vec<Item> {
    let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
    let rules = source.statements().filter_map(|located| derived(located.statement)).map(|(_, pred)| pred).counts();
    for located in source.statements() {
        let (statement, span) = (located.statement, located.span());
        let as_a_rule = derived(statement).filter(|(_, pred)| rules[pred] > 1);
        let as_a_rule =
            as_a_rule.map(|(rule, _)| Item { name: title(rule), kind: ItemKind::Rule, span, name_span: span });
        if statement.rule().and_then(|rule| rule.head_atom()).is_some_and(|head| seen.contains(&head.pred()))
            && statement.annotations.is_empty()
        {
            items.extend(as_a_rule);
            continue;
        }
        for item in names(located.id, statement).into_iter().filter(|occurrence| occurrence.defines) {
            let (name, kind) = match item.symbol {
                Symbol::Predicate(pred) if seen.insert(pred) => (pred.to_string(), ItemKind::Predicate),
                Symbol::Constant(name) => (name.to_string(), ItemKind::Constant),
                _ => continue,
            };
            let name_span = item.span.shifted(located.offset);
            items.push(Item {
                name,
                kind,
                span: if item.span.overlaps(statement.span) { span } else { name_span },
                name_span,
            });
        }
        items.extend(as_a_rule);
        match &statement.kind {
            StatementKind::Part { name, .. } => {
                items.push(Item { name: name.to_string(), kind: ItemKind::Part, span, name_span: span })
            }
            StatementKind::Rule(rule) if rule.is_constraint() => {
                items.push(Item { name: title(rule), kind: ItemKind::Constraint, span, name_span: span });
            }
            _ => {}
        }
    }
    items
}

/// Whether the letters of `query` occur in `name` in order, whatever their case.
pub fn is_fuzzy_match(query: &str, name: &str) -> bool {
    let mut letters = name.chars();
    query.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

/// The first and last line, from 0.
pub struct Fold {
    pub lines: (usize, usize),
    pub is_comment: bool,
}

/// Statements of several lines, runs of comments, runs of rules for one predicate, and `#program` parts.
pub fn folds(source: &Source) -> Vec<Fold> {
    let lines = |span: Span| (source.line_of(span.start as usize), source.line_of(span.end as usize));
    let [mut comments, mut groups, mut parts, mut statements] = <[Vec<(usize, usize)>; 4]>::default();
    let mut previous = None;
    for located in source.statements() {
        let (statement, item) = (located.statement, lines(located.span()));
        for token in
            tokens(&statement.text[..statement.span.start as usize]).filter(|token| token.kind == TokenKind::Comment)
        {
            let (first, last) = lines(token.span.shifted(located.offset));
            let trails = !statement.starts_file && first == source.line_of(located.offset);
            match comments.last_mut() {
                Some(run) if run.1 + 1 == first && !trails => run.1 = last,
                _ if trails && first == last => {}
                _ => comments.push((first, last)),
            }
        }
        let head = statement.rule().and_then(|rule| rule.head_atom()).map(|head| head.pred());
        match groups.last_mut() {
            Some((_, last)) if head.is_some() && head == previous => *last = item.1,
            _ => groups.push(item),
        }
        match (&statement.kind, parts.last_mut()) {
            (StatementKind::Part { .. }, _) => parts.push(item),
            (StatementKind::Blank, _) | (_, None) => {}
            (_, Some(part)) => part.1 = item.1,
        }
        statements.push(item);
        previous = head;
    }
    let code = parts.into_iter().chain(groups).chain(statements).map(|lines| Fold { lines, is_comment: false });
    let mut all: Vec<Fold> = code
        .chain(comments.into_iter().map(|lines| Fold { lines, is_comment: true }))
        .filter(|fold| fold.lines.0 < fold.lines.1)
        .collect();
    all.sort_by_key(|fold| (fold.lines.0, std::cmp::Reverse(fold.lines.1)));
    all.dedup_by_key(|fold| fold.lines.0);
    all
}

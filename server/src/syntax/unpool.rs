//! Expands pools, as clingo does before anything else.

use super::{Atom, Element, Head, Literal, LiteralKind, Rule, Term, TermKind, Terms};

/// The most copies that one rule is expanded into.
const MOST_COPIES: usize = 200_000;

fn is_pool(term: &Term) -> bool {
    matches!(term.kind, TermKind::Pool(_))
}

/// Keeps alternative `pick` of the first pool in `term`, and returns how many it had.
fn pick_in_term(term: &mut Term, pick: usize) -> Option<usize> {
    if let TermKind::Pool(alternatives) = &mut term.kind {
        let count = alternatives.len();
        *term = alternatives.swap_remove(pick);
        return Some(count);
    }
    term.children_mut().iter_mut().find_map(|child| pick_in_term(child, pick))
}

fn pick_in_terms(node: &mut impl Terms, pick: usize) -> Option<usize> {
    let mut count = None;
    node.terms_mut(&mut |term| count = count.or_else(|| pick_in_term(term, pick)));
    count
}

fn pick_in_literal(literal: &mut Literal, pick: usize) -> Option<usize> {
    match &mut literal.kind {
        LiteralKind::Aggregate(aggregate) => {
            pick_in_terms(&mut aggregate.left, pick).or_else(|| pick_in_terms(&mut aggregate.right, pick))
        }
        LiteralKind::Theory(theory) => pick_in_terms(&mut theory.terms, pick),
        LiteralKind::Conditional(element) => pick_in_literal(element.literal.as_mut()?, pick),
        LiteralKind::Atom(atom) if !atom.pool.is_empty() => {
            let mut pool = std::mem::take(&mut atom.pool);
            let count = pool.len() + 1;
            if pick > 0 {
                atom.args = pool.swap_remove(pick - 1);
            }
            Some(count)
        }
        _ => pick_in_terms(literal, pick),
    }
}

/// All copies of `node` in which `pick` finds no pool.
fn expand<T: Clone>(node: T, pick: &impl Fn(&mut T, usize) -> Option<usize>) -> Option<Vec<T>> {
    let (mut open, mut done) = (vec![node], Vec::new());
    while let Some(node) = open.pop() {
        let mut first = node.clone();
        match pick(&mut first, 0) {
            None => done.push(node),
            // Each alternative copies the whole pool, so long ones are refused too.
            Some(count) if open.len() + done.len() + count * count / 32 + count > MOST_COPIES => return None,
            Some(count) => {
                open.extend((1..count).rev().map(|alternative| {
                    let mut copy = node.clone();
                    pick(&mut copy, alternative);
                    copy
                }));
                open.push(first);
            }
        }
    }
    Some(done)
}

fn expand_elements(elements: &mut Vec<Element>) -> Option<()> {
    let pick = |element: &mut Element, pick: usize| {
        let mut literals = element.literal.iter_mut().chain(&mut element.condition);
        literals.find_map(|literal| pick_in_literal(literal, pick)).or_else(|| pick_in_terms(&mut element.terms, pick))
    };
    let copies: Option<Vec<_>> = elements.drain(..).map(|element| expand(element, &pick)).collect();
    *elements = copies?.concat();
    Some(())
}

/// Expands the pools that multiply elements rather than rules.
fn expand_locally(mut rule: Rule) -> Option<Rule> {
    match &mut rule.head {
        Head::Disjunction(elements) => expand_elements(elements)?,
        Head::Aggregate(aggregate) => expand_elements(&mut aggregate.elements)?,
        Head::Theory(theory) => expand_elements(&mut theory.elements)?,
        _ => {}
    }
    for mut literal in std::mem::take(&mut rule.body) {
        match &mut literal.kind {
            LiteralKind::Aggregate(aggregate) => expand_elements(&mut aggregate.elements)?,
            LiteralKind::Theory(theory) => expand_elements(&mut theory.elements)?,
            LiteralKind::Conditional(element) => {
                let mut copies = vec![(**element).clone()];
                expand_elements(&mut copies)?;
                let kinds = copies.into_iter().map(|copy| LiteralKind::Conditional(Box::new(copy)));
                rule.body.extend(kinds.map(|kind| Literal { loc: literal.loc, sign: literal.sign, kind }));
                continue;
            }
            _ => {}
        }
        rule.body.push(literal);
    }
    Some(rule)
}

impl Rule {
    pub fn has_pool(&self) -> bool {
        let mut found = self.any_term(is_pool);
        self.atoms(&mut |atom, _| found |= !atom.pool.is_empty());
        found
    }

    /// Rules without pools that together mean the same, or `None` if there would be too many.
    pub fn unpooled(&self) -> Option<Vec<Rule>> {
        if !self.has_pool() {
            return Some(vec![self.clone()]);
        }
        if let Some(atom) = self.head_atom().filter(|atom| !atom.pool.is_empty()) {
            // Tables are written as one long pool, which the general way would copy for each row.
            let rows = atom.alternatives().map(|args| {
                let row = Atom { loc: atom.loc, name_loc: atom.name_loc, ..atom.pred().atom(args.clone()) };
                Rule { head_loc: self.head_loc, value: self.value.clone(), ..Rule::new(row, self.body.clone()) }
                    .unpooled()
            });
            return Some(rows.collect::<Option<Vec<_>>>()?.concat());
        }
        let pick = |rule: &mut Rule, pick: usize| {
            let in_head = match &mut rule.head {
                Head::Empty => None,
                Head::Literal(literal) => pick_in_literal(literal, pick),
                Head::Disjunction(elements) => {
                    elements.iter_mut().find_map(|element| pick_in_literal(element.literal.as_mut()?, pick))
                }
                Head::Aggregate(aggregate) => {
                    pick_in_terms(&mut aggregate.left, pick).or_else(|| pick_in_terms(&mut aggregate.right, pick))
                }
                Head::Theory(theory) => pick_in_terms(&mut theory.terms, pick),
                Head::Terms(terms) => pick_in_terms(terms, pick),
            };
            let in_head = in_head.or_else(|| pick_in_terms(&mut rule.value, pick));
            in_head.or_else(|| rule.body.iter_mut().find_map(|literal| pick_in_literal(literal, pick)))
        };
        expand(self.clone(), &pick)?.into_iter().map(expand_locally).collect()
    }
}

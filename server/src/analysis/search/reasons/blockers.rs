//! Why an atom is not derived: for each rule whose head fits, the literal at which its body gives out.

use super::{World, evaluated};
use crate::analysis::finding::Label;
use crate::analysis::search::normal_forms;
use crate::program::{Unifier, original_name, renamed_apart};
use crate::syntax::{Atom, Literal, LiteralKind, Relation, Sign, StmtId, Term, Terms};

const MOST_RULES: usize = 8;
/// How many instances of one body are tried, in search of the one that gets furthest.
const MOST_TRIES: usize = 200;

pub struct Found {
    pub stmt: StmtId,
    pub literal: Option<(usize, Literal)>,
}

struct Walk<'a> {
    world: &'a World<'a>,
    /// With their positions: first the atoms that bind variables, then the tests.
    literals: Vec<(usize, &'a Literal)>,
    tries: usize,
    /// How many literals held, and the one that then failed.
    furthest: Option<(usize, Option<(usize, Literal)>)>,
}

impl Walk<'_> {
    fn note(&mut self, held: usize, failed: Option<(usize, Literal)>) {
        if self.furthest.as_ref().is_none_or(|(best, _)| *best < held) {
            self.furthest = Some((held, failed));
        }
    }

    fn from(&mut self, next: usize, mut unifier: Unifier) {
        self.tries += 1;
        if !unifier.residue_may_hold() {
            return;
        }
        let Some(&(position, general)) = self.literals.get(next) else {
            // Aggregates are not evaluated here. If all else holds, one of them is what fails.
            let aggregate = self.literals.iter().find(|(_, literal)| !literal.elements().is_empty());
            return self
                .note(next, aggregate.map(|(position, literal)| (*position, evaluated(unifier.resolve(*literal)))));
        };
        let (world, literal) = (self.world, evaluated(unifier.resolve(general)));
        let holds = match &literal.kind {
            LiteralKind::Atom(atom) if literal.sign == Sign::Plain => {
                let mut any = false;
                for (ground, _) in world.matching(atom) {
                    let mut extended = unifier.clone();
                    if self.tries < MOST_TRIES && extended.unify_arguments(&ground.to_atom(), atom) {
                        any = true;
                        self.from(next + 1, extended);
                    }
                }
                if any || self.tries >= MOST_TRIES {
                    return;
                }
                false
            }
            LiteralKind::Atom(_) => world.label_of(&literal) != Label::False,
            LiteralKind::Boolean(value) => *value != (literal.sign == Sign::Not),
            _ => literal.implied_comparisons().into_iter().all(|(left, relation, right)| {
                match (left.value(), right.value()) {
                    (Some(left), Some(right)) => relation.holds(left.cmp(&right)),
                    _ => relation != Relation::Equal || unifier.unify(left, right),
                }
            }),
        };
        if holds { self.from(next + 1, unifier) } else { self.note(next, Some((position, literal))) }
    }
}

pub fn of(world: &World, atom: &Atom) -> Vec<Found> {
    let (mut found, atom) = (Vec::new(), renamed_apart(atom, 0));
    for stmt in &world.program.mentions(atom.pred()).rules {
        for source in world.program.entry(*stmt).rules() {
            for normal in normal_forms(source) {
                let mut unifier = Unifier::default();
                let fits = normal
                    .head
                    .as_ref()
                    .is_some_and(|head| head.pred() == atom.pred() && unifier.unify_arguments(head, &atom));
                if !fits || found.len() == MOST_RULES {
                    continue;
                }
                unifier.solve_offsets();
                let mut literals: Vec<_> = normal.body.iter().enumerate().collect();
                literals.sort_by_key(|(_, literal)| (literal.positive_atom().is_none(), literal.atom().is_some()));
                let mut walk = Walk { world, literals, tries: 0, furthest: None };
                walk.from(0, unifier);
                let readable = |literal: Literal| literal.substituted(|name| Some(Term::variable(original_name(name))));
                let literal =
                    walk.furthest.map(|(_, failed)| failed.map(|(position, literal)| (position, readable(literal))));
                found.extend(literal.map(|literal| Found { stmt: *stmt, literal }));
            }
        }
    }
    found
}

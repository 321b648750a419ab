//! The atoms that an aggregate or a conditional literal ranges over in one world.

use std::collections::BTreeSet;

use super::{World, evaluated};
use crate::analysis::finding::{Label, MOST_COUNTED};
use crate::program::Unifier;
use crate::syntax::{GroundAtom, Literal, LiteralKind, Relation, Term, Terms};

/// The most partial instances that are tried for the atoms of one literal.
const MOST_TRIES: usize = 2_000;

fn may_hold(world: &World, literal: &Literal) -> bool {
    let is_false = |(left, relation, right): (&Term, Relation, &Term)| relation.between(left, right) == Some(false);
    match literal.atom() {
        Some(atom) => !atom.variables().is_empty() || world.label_of(literal) != Label::False,
        None => !literal.implied_comparisons().into_iter().any(is_false),
    }
}

/// The values of the variables for which none of the literals is false, as far as they are tried.
fn instances(world: &World, needed: &[&Literal], tries: &mut usize) -> Vec<Unifier> {
    let binding: Vec<_> = needed.iter().filter_map(|literal| literal.positive_atom()).collect();
    let (mut open, mut found) = (vec![(0, Unifier::default())], Vec::new());
    while let Some((next, unifier)) = open.pop().filter(|_| *tries < MOST_TRIES) {
        *tries += 1;
        if let Some(atom) = binding.get(next).map(|atom| evaluated(unifier.resolve(*atom))) {
            let extended = world.matching(&atom).take(MOST_TRIES).filter_map(|(ground, _)| {
                let mut extended = unifier.clone();
                extended.unify_arguments(&ground.to_atom(), &atom).then_some((next + 1, extended))
            });
            open.extend(extended.collect::<Vec<_>>().into_iter().rev());
        } else if needed.iter().all(|literal| may_hold(world, &evaluated(unifier.resolve(*literal)))) {
            found.push(unifier);
        }
    }
    found
}

/// The atoms of each instance of an element whose condition is not false, in order.
pub fn of(world: &World, literal: &Literal) -> Vec<GroundAtom> {
    let (mut found, mut tries) = (BTreeSet::new(), 0);
    for element in literal.elements() {
        // A conditional literal ranges over its condition, whether or not the literal then holds.
        let counted = element.literal.iter().filter(|_| !matches!(literal.kind, LiteralKind::Conditional(_)));
        let needed: Vec<&Literal> = counted.chain(&element.condition).collect();
        for unifier in instances(world, &needed, &mut tries) {
            if found.len() >= MOST_COUNTED {
                break;
            }
            for atom in element.literal.iter().chain(&element.condition).filter_map(Literal::atom) {
                let atom = evaluated(unifier.resolve(atom));
                found.extend(world.matching(&atom).take(MOST_COUNTED).map(|(ground, _)| ground.clone()));
            }
        }
    }
    found.into_iter().take(MOST_COUNTED).collect()
}

/// For a conditional literal, an instance of its literal that is false although its condition is true.
pub fn false_instance(world: &World, literal: &Literal) -> Option<Literal> {
    let LiteralKind::Conditional(element) = &literal.kind else { return None };
    let (asked, condition) = (element.literal.as_ref()?, Vec::from_iter(&element.condition));
    let is_true = |unifier: &Unifier| {
        let instance = evaluated(unifier.resolve(&element.condition));
        instance.variables().is_empty() && instance.iter().all(|literal| world.label_of(literal) == Label::True)
    };
    let certain = instances(world, &condition, &mut 0).into_iter().filter(is_true);
    certain.map(|unifier| evaluated(unifier.resolve(asked))).find(|instance| !may_hold(world, instance))
}

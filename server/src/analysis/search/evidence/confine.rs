//! A program in which only the atoms of one guess may be chosen. It grounds in a fraction of the time.
//!
//! Its answer sets are answer sets of the program, so an edit after which it still has a wrong one is no mend.

use crate::solver::Query;
use crate::syntax::{Atom, GroundAtom, Head, Literal, LiteralKind, Pred, Rule, Sign, Term, Terms};

fn allowed(atom: &Atom) -> Atom {
    Atom::new(format!("_allowed{}_{}", u8::from(atom.negative), atom.name), atom.args.clone())
}

/// Of the predicates, no atoms may hold but those of the guess.
pub fn write_guess(query: &mut Query, preds: &[Pred], guess: &[GroundAtom]) {
    for atom in guess {
        query.fact(&allowed(&atom.to_atom()));
    }
    for atom in preds.iter().map(|pred| pred.general_atom()) {
        query.rule(&Rule::constraint(vec![Literal::not(allowed(&atom)), atom.into()]));
    }
}

/// The rule, which does not even offer the other atoms of the predicates.
pub fn confined(rule: &Rule, preds: &[Pred]) -> Rule {
    let mut rule = rule.clone();
    let Head::Aggregate(choice) = &mut rule.head else { return rule };
    for element in &mut choice.elements {
        let Some(Literal { sign: Sign::Plain, kind: LiteralKind::Atom(atom), .. }) = &mut element.literal else {
            continue;
        };
        if !preds.contains(&atom.pred()) {
            continue;
        }
        let mut numbers = 0..;
        let ranges = atom.name_intervals(&mut || Term::variable(format!("Any'{}", numbers.next().unwrap_or(0))));
        element.condition.extend(ranges);
        element.condition.push(allowed(atom).into());
    }
    rule
}

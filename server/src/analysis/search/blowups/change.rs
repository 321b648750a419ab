//! How an argument of a head relates to an argument of a body atom.

use crate::syntax::{BinaryOp, Literal, Name, Relation, Term, TermKind, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Same,
    Up,
    Down,
    /// It is wrapped in a function symbol.
    Nested,
}

impl Change {
    pub const GROWING: [Self; 3] = [Self::Up, Self::Down, Self::Nested];
}

fn wraps(outer: &Term, inner: &Term) -> bool {
    matches!(&outer.kind, TermKind::Function(_, args) if args.iter().any(|arg| arg == inner || wraps(arg, inner)))
}

/// The change, with the term that is added or subtracted if the change holds only where that is positive.
pub fn between<'a>(from: &Term, to: &'a Term) -> Option<(Change, Option<&'a Term>)> {
    if from.is_ground() {
        return None;
    }
    let ((base, before), (other_base, after)) = (from.offset(), to.offset());
    if base == other_base {
        return Some(([Change::Down, Change::Same, Change::Up][((after - before).signum() + 1) as usize], None));
    }
    if wraps(to, from) {
        return Some((Change::Nested, None));
    }
    match (&from.kind, &other_base?.kind) {
        (TermKind::Function(name, args), TermKind::Function(other, others))
            if (name, args.len()) == (other, others.len()) =>
        {
            let changed = args.iter().zip(others).filter(|(arg, other)| arg != other);
            changed.map(|(arg, other)| between(arg, other)).collect::<Option<Vec<_>>>()?.first().copied()
        }
        (_, TermKind::Binary(op, sides)) => {
            let own = sides.iter().position(|side| side == from)?;
            let other = &sides[1 - own];
            match op {
                BinaryOp::Add if after >= 0 => Some((Change::Up, Some(other))),
                BinaryOp::Subtract if own == 0 && after <= 0 => Some((Change::Down, Some(other))),
                // An even factor wraps every number round to a fixed point within 32 steps.
                BinaryOp::Multiply => {
                    other.as_number().filter(|factor| *factor > 1 && factor % 2 == 1).map(|_| (Change::Up, None))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// Narrows `Y = 1..X+1` to `Y = X+1, 1 <= X+1`, once for each end that gets past one of the variables. What runs for
/// ever on that end does so on the whole interval.
pub fn far_ends(literal: &Literal, variables: &[Name]) -> Vec<Vec<Literal>> {
    let [(own, Relation::Equal, Term { kind: TermKind::Interval(ends), .. })] = literal.implied_comparisons()[..]
    else {
        return Vec::new();
    };
    let [low, high] = &**ends;
    let ((low_base, below), (high_base, above)) = (low.offset(), high.offset());
    let is_never_empty = low_base == high_base && below <= above;
    let mut narrowed = Vec::new();
    for (end, base, gets_past) in [(high, high_base, above > 0), (low, low_base, below < 0)] {
        if gets_past && base.and_then(Term::as_variable).is_some_and(|name| variables.contains(&name)) {
            let mut literals = vec![Literal::comparison(own.clone(), Relation::Equal, end.clone())];
            if !is_never_empty {
                literals.push(Literal::comparison(low.clone(), Relation::LessEqual, high.clone()));
            }
            narrowed.push(literals);
        }
    }
    narrowed
}

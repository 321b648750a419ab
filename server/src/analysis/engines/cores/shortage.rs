//! A choice that asks for more atoms than there are to choose from.

use super::data::Data;
use crate::analysis::finding::{Core, Duty, Shortage};
use crate::analysis::search::{as_written, helper};
use crate::solver::{Solver, Stop};
use crate::syntax::{Aggregate, Atom, Literal, Relation};
use itertools::Itertools;

/// The least count that the bounds allow, and whether they allow no other.
fn least(choice: &Aggregate) -> Option<(u64, bool)> {
    let left = choice.left.iter().map(|(relation, bound)| (relation.mirrored(), bound));
    let right = choice.right.iter().map(|(relation, bound)| (*relation, bound));
    let (mut lowest, mut highest) = (None, None);
    for (relation, bound) in left.chain(right) {
        let bound = u64::try_from(bound.as_number()?).ok()?;
        match relation {
            Relation::Equal => (lowest, highest) = (Some(bound), Some(bound)),
            Relation::GreaterEqual => lowest = Some(bound),
            Relation::Greater => lowest = Some(bound + 1),
            Relation::LessEqual => highest = Some(bound),
            Relation::Less | Relation::NotEqual => {}
        }
    }
    Some((lowest?, lowest == highest))
}

/// The choice, if the core's only demand is one ground rule of it that applies to every guess.
fn lone_choice(core: &Core) -> Option<&Aggregate> {
    let demand = core.demands().exactly_one().ok().filter(|demand| demand.duty == Duty::Bounds)?;
    let [rule] = &demand.ground_rules[..] else { return None };
    let [bounds] = &rule.guessed[..] else { return None };
    bounds.aggregate().filter(|choice| choice.function.is_none())
}

pub fn find(solver: &mut Solver, data: &Data, core: &Core) -> Result<Option<Shortage>, Stop> {
    let Some(choice) = lone_choice(core) else { return Ok(None) };
    let atoms = choice.elements.iter().map(|element| element.literal.as_ref().and_then(Literal::positive_atom));
    let (Some(atoms), Some((needed, is_exact))) = (atoms.collect::<Option<Vec<&Atom>>>(), least(choice)) else {
        return Ok(None);
    };
    let Ok(pred) = atoms.iter().map(|atom| atom.pred()).all_equal_value() else { return Ok(None) };
    let slice = data.program.admissible_slice([], &[pred]);
    let mut query = as_written(slice.members.iter(), data.witness);
    for (atom, element) in atoms.iter().zip(&choice.elements) {
        query.declare(&helper("_option", [atom.to_term()]), &element.condition);
    }
    let available = solver.open_to_ground(&query, &[])?.count(vec![("_option".into(), 1)])?[0];
    Ok((available < needed).then_some(Shortage { pred, needed, is_exact, available }))
}

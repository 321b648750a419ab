//! The root of one atom that no guess derives.

use crate::analysis::finding::{Label, Lack, NodeId, Reason, Reasons, Root, RootKind};
use crate::analysis::search::reasons::{Explainer, World};
use crate::analysis::search::{Encoder, FIRST};
use crate::program::Program;
use crate::solver::{Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Terms};

/// Follows a false atom along the rules that come nearest. `None` if that ends at a test that fails, such as `3 < 2`.
pub fn of_node(program: &Program, reasons: &Reasons, mut id: NodeId) -> Option<Root> {
    let (mut path, mut is_behind_a_recursion) = (Vec::new(), false);
    let kind = loop {
        let node = Some(&reasons[id]).filter(|node| node.label == Label::False)?;
        if let Some(position) = path.iter().position(|(atom, _)| *atom == node.atom) {
            break RootKind::Circle(position);
        }
        let blocker = match &node.reason {
            Reason::Blocked(blockers) if !blockers.is_empty() => &blockers[0],
            Reason::Blocked(_) | Reason::NotGiven => break RootKind::NoFact,
            _ => return None,
        };
        match &blocker.lack {
            Lack::NoStart => break RootKind::NoStart(blocker.stmt),
            Lack::Undefined(term) => {
                let name =
                    term.all_terms().filter_map(|term| term.as_constant()).find(|name| program.is_parameter(*name));
                break RootKind::NoValue(name?, blocker.stmt);
            }
            lack => is_behind_a_recursion |= *lack == Lack::NotStarted,
        }
        let (_, premise) = blocker.premise.as_ref().filter(|(_, premise)| premise.literal.positive_atom().is_some())?;
        path.push((node.atom.clone(), blocker.stmt));
        id = *premise.nodes.first()?;
    };
    Some(Root { path, atom: reasons[id].atom.clone(), kind, is_behind_a_recursion })
}

/// `None` also where some guess derives the atom.
pub fn of_atom(
    solver: &mut Solver,
    program: &Program,
    witness: &[GroundAtom],
    atom: &Atom,
) -> Result<Option<Root>, Stop> {
    let slice = program.admissible_slice([], &[atom.pred()]);
    let encoder = Encoder::new(program, &slice, FIRST);
    let world = World::of_all_guesses(solver, &encoder, witness)?;
    let mut explainer = Explainer::new(&world).along_the_nearest();
    let node = explainer.atom(atom);
    Ok(of_node(program, &explainer.finish(), node))
}

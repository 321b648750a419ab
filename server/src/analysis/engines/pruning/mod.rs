//! What a constraint on a guess is good for: an input, and a guess that it rules out.

use crate::analysis::finding::Derivation;
use crate::analysis::search::{Encoder, FIRST, Outcome, Space, Wish};
use crate::program::{Kind, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::{GroundAtom, StmtId};

/// The search for an input ends at this many new individuals of each kind.
const MOST_INDIVIDUALS: usize = 4;

pub enum Firing {
    /// For this input, with a guess that keeps the bounds of its choices.
    Fires(Vec<GroundAtom>, Derivation),
    /// No such guess makes its body true.
    Never,
    /// None does for an input with up to this many new individuals.
    NotWithin(usize),
}

/// `None` if the constraint depends on what the analysis cannot see through.
pub fn find(program: &Program, solver: &mut Solver, id: StmtId) -> Result<Option<Firing>, Stop> {
    let slice = program.admissible_slice([id], &[]);
    if slice.opaque.is_some() {
        return Ok(None);
    }
    let encoder = Encoder::new(program, &slice, FIRST);
    let wish = Wish::new(&encoder, id).keeping(|member| member.assumed || member.entry.kind == Kind::Rule);
    let mut witness = Vec::new();
    if !slice.inputs.is_empty() {
        match wish.input(solver, &Space::new(program, slice.rules(), &slice.inputs, None).limited(MOST_INDIVIDUALS))? {
            Outcome::Found(found) => witness = found.facts,
            Outcome::Excluded => return Ok(Some(Firing::Never)),
            Outcome::NotWithin(individuals) => return Ok(Some(Firing::NotWithin(individuals))),
        }
    }
    Ok(Some(wish.derivation(solver, &witness)?.map_or(Firing::Never, |found| Firing::Fires(witness, found))))
}

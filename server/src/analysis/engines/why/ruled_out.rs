//! What a constraint on a guess is good for: an input, and a guess that it rules out.

use crate::analysis::finding::{Derivation, Doubt};
use crate::analysis::search::examples::GuessSearch;
use crate::analysis::search::{Encoder, FIRST, Outcome, Space};
use crate::program::{Kind, Opaque, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::{GroundAtom, Name, StmtId, Term};

/// The search for an input ends at this many new individuals of each kind.
const MOST_INDIVIDUALS: usize = 4;
/// Small enough to read, and large enough for a board or a horizon.
pub const SAMPLE: i32 = 4;

pub enum Firing {
    /// For this input, with a guess that keeps the bounds of its choices.
    Fires(Vec<GroundAtom>, Derivation),
    /// No such guess makes its body true.
    Never,
    /// None does for an input with up to this many new individuals.
    NotWithin(usize),
    Unknown(Doubt),
}

pub struct RuledOut {
    pub firing: Firing,
    /// The constants that have no value, and were given [`SAMPLE`].
    pub sampled: Vec<Name>,
}

pub fn ruled_out(program: &Program, solver: &mut Solver, id: StmtId) -> RuledOut {
    let (mut program, mut sampled) = (program.clone(), Vec::new());
    while let Some((_, Opaque::Parameter(name))) = program.admissible_slice([id], &[]).opaque
        && !sampled.contains(&name)
    {
        program = program.with_constant(name, Term::number(SAMPLE));
        sampled.push(name);
    }
    let firing = solver.in_one_search(|solver| search(&program, solver, id));
    let firing = firing.unwrap_or_else(|stop| Firing::Unknown(Doubt::Stopped(stop)));
    RuledOut { firing, sampled }
}

fn search(program: &Program, solver: &mut Solver, id: StmtId) -> Result<Firing, Stop> {
    let slice = program.admissible_slice([id], &[]);
    if let Some((opaque, why)) = slice.opaque {
        return Ok(Firing::Unknown(Doubt::Opaque(opaque, why)));
    }
    let encoder = Encoder::new(program, &slice, FIRST);
    let guesses = GuessSearch::new(&encoder, id).keeping(|member| member.assumed || member.entry.kind == Kind::Rule);
    let mut witness = Vec::new();
    if !slice.inputs.is_empty() {
        match guesses
            .input(solver, &Space::new(program, slice.rules(), &slice.inputs, None).limited(MOST_INDIVIDUALS))?
        {
            Outcome::Found(found) => witness = found.facts,
            Outcome::Excluded => return Ok(Firing::Never),
            Outcome::NotWithin(individuals) => return Ok(Firing::NotWithin(individuals)),
        }
    }
    Ok(guesses.derivation(solver, &witness)?.map_or(Firing::Never, |found| Firing::Fires(witness, found)))
}

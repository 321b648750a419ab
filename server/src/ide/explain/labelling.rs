//! A preferred labelling of a whole program for one input, to ask questions of.

use super::dialogue::{dialogue, label_word};
use crate::analysis::engines::coherence::{self, scup};
use crate::analysis::finding::{Doubt, NodeId, Reasons, Scup};
use crate::analysis::search::reasons::Explainer;
use crate::analysis::search::words::{doubt_text, facts_text};
use crate::ide::{Doc, Reader, code, text};
use crate::program::Program;
use crate::solver::Solver;
use crate::syntax::{Atom, GroundAtom};

const MOST_ATOMS: usize = 2_000;

pub struct Labelling {
    pub witness: Vec<GroundAtom>,
    pub reasons: Reasons,
    pub scups: Vec<Scup>,
    pub subject: Option<NodeId>,
}

impl Labelling {
    fn new(
        solver: &mut Solver,
        program: &Program,
        witness: &[GroundAtom],
        subject: Option<&Atom>,
    ) -> Result<Self, String> {
        let slice = coherence::visible_slice(program);
        let world = coherence::label(solver, program, &slice, witness).map_err(|stop| stop.to_string())?;
        let world = world.ok_or(
            "the truth of the atoms is not known: either a limit was hit, or a loop runs through an aggregate or `not not`",
        )?;
        let mut explainer =
            if subject.is_some() { Explainer::new(&world).along_the_nearest() } else { Explainer::new(&world) };
        let scups = scup::find(&world)
            .into_iter()
            .filter(|_| subject.is_none())
            .map(|found| found.explained(&mut explainer))
            .collect();
        for (atom, _) in world.atoms().into_iter().filter(|_| subject.is_none()).take(MOST_ATOMS) {
            explainer.atom(&atom.to_atom());
        }
        let subject = subject.map(|atom| explainer.atom(atom));
        Ok(Self { witness: witness.to_vec(), reasons: explainer.finish(), scups, subject })
    }

    pub fn whole(solver: &mut Solver, program: &Program, witness: &[GroundAtom]) -> Result<Self, String> {
        Self::new(solver, program, witness, None)
    }

    /// The part that one atom's label rests on.
    pub fn about(solver: &mut Solver, program: &Program, witness: &[GroundAtom], atom: &Atom) -> Result<Self, String> {
        if program.family(atom.name).all(|pred| pred.unsigned() != atom.pred().unsigned()) {
            return Err(format!("the program has no predicate {}", atom.pred().unsigned()));
        }
        if program.traits(atom.pred()).depends_on.opaque {
            let why = program
                .admissible_slice([], &[atom.pred()])
                .opaque
                .map(|(id, why)| doubt_text(program, &Doubt::Opaque(id, why), id.file));
            return Err(format!("the truth of {atom} is not known. {}", why.unwrap_or_default()));
        }
        Self::new(solver, program, witness, Some(atom))
    }

    pub fn dialogue(&self, reader: Reader) -> Doc {
        let mut doc = Doc::default();
        if let Some(subject) = self.subject {
            let question =
                text("Why is ") + code(&self.reasons[subject].atom) + " " + label_word(self.reasons[subject].label);
            doc.paragraph(match &self.witness[..] {
                [] => question + "?",
                facts => question + ", given " + code(facts_text(facts, 12)) + "?",
            });
            dialogue(&mut doc, reader, &self.reasons, &[subject]);
        }
        doc
    }
}

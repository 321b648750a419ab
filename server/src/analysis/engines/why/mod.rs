//! Whether some literals hold in every answer set, in some or in none, and why.
//! For a constraint, the question is which guess it rules out.
//!
//! It builds on `cores`, to say what rules the literals out.

mod obstacles;
mod ruled_out;

use crate::analysis::finding::{Charge, Core, Example, Obstacle};
use crate::analysis::search::examples::{Goal, Sought};
pub use obstacles::find_obstacle;
pub use ruled_out::{Firing, RuledOut, SAMPLE, ruled_out};
use serde::Serialize;

use crate::solver::{AnswerSet, Solver, Stop};
use crate::syntax::GroundAtom;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Frequency {
    Always,
    Sometimes,
    Never,
    Unknown,
}

#[derive(Default)]
pub struct Answer {
    /// The best answer set that was found with the literals, and the best without them.
    pub with: Option<Example>,
    pub without: Option<AnswerSet>,
    /// What makes up the cost of each, where something is optimised.
    pub charges_with: Option<Vec<Charge>>,
    pub charges_without: Option<Vec<Charge>>,
    /// The example agrees with the answer set that the question was about.
    pub is_the_same: bool,
    pub obstacle: Option<Obstacle>,
    /// Where the literals always hold although they rest on a guess, what leaves no other choice.
    pub necessity: Option<Core>,
    /// The limit that left the question open.
    pub stop: Option<Stop>,
}

impl Answer {
    pub fn frequency(&self) -> Frequency {
        match (&self.with, &self.without, &self.stop) {
            (Some(_), Some(_), _) => Frequency::Sometimes,
            (Some(_), None, None) => Frequency::Always,
            _ if self.obstacle.is_some() => Frequency::Never,
            _ => Frequency::Unknown,
        }
    }

    pub fn program_fails(&self) -> bool {
        self.with.is_none() && self.without.is_none() && self.stop.is_none()
    }

    fn fill_in(
        &mut self,
        solver: &mut Solver,
        goal: &Goal,
        witness: &[GroundAtom],
        about: Option<&AnswerSet>,
    ) -> Result<(), Stop> {
        if let Some(answer) = about {
            self.with = goal.example(solver, witness, Sought::Within(answer))?;
            self.is_the_same = self.with.is_some();
        }
        if self.with.is_none() {
            self.with = goal.example(solver, witness, about.map_or(Sought::Best, Sought::Near))?;
        }
        if self.with.is_none() {
            self.obstacle = Some(find_obstacle(solver, goal, witness)?);
        }
        let sought = if self.with.is_some() { Sought::Best } else { Sought::Any };
        self.without = goal.avoided(solver, witness, sought)?;
        if self.with.is_some() && self.without.is_none() {
            self.necessity = obstacles::find_necessity(solver, goal, witness);
        }
        if let Some(example) = &self.with {
            self.charges_with = goal.charges(solver, witness, &example.answer, true)?;
            if let Some(answer) = &self.without {
                self.charges_without = goal.charges(solver, witness, answer, false)?;
            }
        }
        Ok(())
    }
}

/// Answers for the program with the facts of `witness`, and if it can, within the answer set that it is `about`.
pub fn ask(solver: &mut Solver, goal: &Goal, witness: &[GroundAtom], about: Option<&AnswerSet>) -> Answer {
    let mut answer = Answer::default();
    answer.stop = answer.fill_in(solver, goal, witness, about).err();
    answer
}

//! The search for an input and a guess under which a statement's body holds.

use crate::analysis::finding::{Derivation, Label};
use crate::analysis::search::reasons::{Explainer, World};
use crate::analysis::search::{Encoder, Outcome, Side, Space, deepen, helper, normal_forms, optimum};
use crate::program::Member;
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Head, Literal, Rule, StmtId};

/// What a guess in an encoder's copy must meet.
pub struct GuessSearch<'a> {
    encoder: &'a Encoder<'a>,
    target: StmtId,
    pub demands: Query,
}

impl<'a> GuessSearch<'a> {
    /// That the target's body holds.
    pub fn new(encoder: &'a Encoder<'a>, target: StmtId) -> Self {
        let (mut demands, holds) = (Query::new(), helper("_holds", []));
        for normal in encoder.program.entry(target).rules().iter().flat_map(normal_forms) {
            demands.rule(&Rule::new(holds.clone(), encoder.body(&normal.body, Side::Sure)));
        }
        demands.rule(&Rule::constraint(vec![Literal::not(holds)]));
        Self { encoder, target, demands }
    }

    /// That it meets demands of the caller's own on the target's atoms.
    pub fn meeting(encoder: &'a Encoder<'a>, target: StmtId, demands: Query) -> Self {
        Self { encoder, target, demands }
    }

    /// And that there is no contradiction, and the members that `counts` picks are not violated.
    pub fn keeping(mut self, counts: impl Fn(&Member) -> bool) -> Self {
        self.encoder.forbid(&counts, &mut self.demands);
        self.encoder.forbid_contradictions(&mut self.demands);
        for member in self.encoder.slice.members.iter().filter(|member| member.entry.is_edge() && counts(member)) {
            for rule in member.entry.rules() {
                let Head::Terms(ends) = &rule.head else { continue };
                self.demands.edges(ends, &self.encoder.body(&rule.body, Side::Sure));
            }
        }
        self
    }

    /// The most believable input for which some guess meets it.
    pub fn input(&self, solver: &mut Solver, space: &Space) -> Result<Outcome, Stop> {
        let mut question = self.encoder.rules();
        question.append(&self.demands);
        deepen(solver, space, |solver, inputs| optimum(solver, inputs, &question))
    }

    /// How the target's body comes to hold for this input, if it can.
    pub fn derivation(&self, solver: &mut Solver, witness: &[GroundAtom]) -> Result<Option<Derivation>, Stop> {
        let Some(world) = World::new(solver, self.encoder, witness, &self.demands)? else { return Ok(None) };
        let rule = world.applied.iter().find(|rule| rule.stmt == self.target && rule.label == Label::True);
        let mut explainer = Explainer::new(&world).along_the_nearest();
        Ok(rule.map(|rule| Derivation { premises: explainer.inference(rule).premises, reasons: explainer.finish() }))
    }
}

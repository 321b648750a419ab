//! Whether any guess survives the constraints and bounds, and if none does, which of them are to blame.

mod blame;
mod words;

use std::sync::Arc;

use crate::analysis::finding::{Cause, Code, Doubt, Failure, Finding, Fix, Safety, Verdict};
use crate::analysis::search::fixing::{Judge, assume};
use crate::analysis::search::{
    Context, Encoder, Engine, FIRST, Outcome, Reporter, SECOND, Space, Subject, Target, confirm, deepen,
    individuals_for_local_rules,
};
use crate::program::{Footing, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::{GroundAtom, Pred, Rule, StmtId};

/// Its subject is all that prunes guesses, together.
pub struct Guesses;

impl Engine for Guesses {
    fn name(&self) -> &'static str {
        "pruning"
    }

    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.guessed().next().is_some()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        guesses(context)
    }

    fn report(&self, reporter: &mut Reporter, verdicts: &[(Subject, &Verdict)]) {
        verdicts.iter().for_each(|(_, verdict)| words::report(reporter, verdict));
    }

    fn fixes(
        &self,
        program: &Program,
        solver: &mut Solver,
        finding: &Finding,
        fixes: &mut Vec<Fix>,
    ) -> Result<(), Stop> {
        let (Code::Unsatisfiable, [failure, ..]) = (finding.code, finding.failures()) else { return Ok(()) };
        assume::find(&mut Judge::new(program, solver, failure), finding.place.stmt, fixes)
    }
}

/// The statements that prune, and the predicates that can: by a contradiction or an odd loop.
fn pruners(program: &Program, strict: bool) -> (Vec<StmtId>, Vec<Pred>) {
    // Leaving some out can hide a failure, but never invent one.
    let in_view = |footing: Footing| !footing.opaque && (strict || !footing.open);
    let prunes = |id: &StmtId| {
        let footing = program.footing(program.entry(*id));
        footing.guess && in_view(footing) && !(footing.open && program.is_assumption(*id))
    };
    let (mut statements, mut preds) = (Vec::new(), Vec::new());
    for pred in program.guessed() {
        let users = program
            .mentions(pred)
            .users
            .iter()
            .copied()
            .filter(|id| program.entry(*id).statement.rule().is_some_and(Rule::is_constraint));
        let bounded =
            program.deriving(pred).filter(|(_, entry)| entry.rules().iter().any(Rule::has_bounds)).map(|(id, _)| id);
        let heads_in_view =
            |id: &StmtId| program.entry(*id).heads.iter().all(|head| in_view(program.traits(*head).footing));
        statements.extend(users.chain(bounded.filter(heads_in_view)).filter(prunes));
        let both = [pred, pred.opposite()];
        let has_opposite = program.family(pred.name).any(|other| other == both[1]);
        if both.iter().all(|pred| in_view(program.traits(*pred).footing)) && has_opposite {
            preds.extend(both);
        }
    }
    statements.sort_by_key(|id| program.order(*id));
    statements.dedup();
    (statements, preds)
}

fn guesses(context: &mut Context) -> Verdict {
    let program = context.program;
    if context.defers(program.guessed().map(|pred| program.traits(pred).footing.weight).take(2_000).sum()) {
        return Verdict::Doubt(Doubt::Waiting, Vec::new());
    }
    let (statements, preds) = pruners(program, context.options.strict);
    if statements.is_empty() && preds.is_empty() || program.main_script().is_some() {
        return Verdict::Prunes;
    }
    let slice = program.admissible_slice(statements.iter().copied(), &preds);
    let first_rule = || preds.iter().flat_map(|pred| program.mentions(*pred).definers()).next();
    let anchor: Vec<StmtId> = statements.first().copied().or_else(first_rule).into_iter().collect();
    context.ask("guesses", &slice, &anchor, |program, solver| search(program, solver, &slice))
}

fn search(program: &Program, solver: &mut Solver, slice: &Slice) -> Result<Verdict, Stop> {
    let encoder = Encoder::new(program, slice, FIRST);
    let (mut witness, mut two_values): (Vec<GroundAtom>, _) = (Vec::new(), None);
    if !slice.inputs.is_empty() {
        let target = Target::new(&Encoder::new(program, slice, SECOND), |member| !member.assumed, true);
        let space = Space::new(program, slice.rules(), &slice.inputs, individuals_for_local_rules(slice));
        // Where the rules alone have no answer set, an odd loop is to blame, and is reported as one.
        let precondition = encoder.admissible();
        match deepen(solver, &space, |solver, inputs| target.failing_input(solver, inputs, &precondition))? {
            Outcome::Found(found) => (two_values, witness) = (space.two_values(&found.facts), found.facts),
            Outcome::Excluded => return Ok(Verdict::Safe(Safety::searched())),
            Outcome::NotWithin(individuals) => return Ok(Verdict::Doubt(Doubt::Bounded(individuals), Vec::new())),
        }
        solver.restart_clock();
    }
    if !confirm(solver, slice, &witness)? {
        return Ok(if slice.inputs.is_empty() {
            Verdict::Safe(Safety::Holds)
        } else {
            Verdict::Doubt(Doubt::Bounded(0), Vec::new())
        });
    }
    solver.restart_clock();
    Ok(match blame::core(solver, &encoder, &witness)? {
        Some((core, reasons)) => {
            let cause = Cause::Core(core);
            Verdict::Fails(vec![Arc::new(Failure { witness, two_values, cause, reasons })])
        }
        None => Verdict::Prunes,
    })
}

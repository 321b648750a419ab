//! The hint on a rule that a higher layer overrides, and the fixes that write that into the text.
//!
//! A rule is overridden for the inputs on which it would clash with a higher one if it were [spared](Program::sparing).

use std::sync::Arc;

use crate::analysis::engines::conflict::{self, Question};
use crate::analysis::finding::{Cause, Code, Doubt, Evidence, Failure, Finding, Safety, Verdict};
use crate::analysis::search::Context;
use crate::analysis::search::words::{listed, occasion, sentence};
use crate::program::{Kind, Program, may_match};
use crate::syntax::{Rule, StmtId};

/// This many higher rules are tried against one lower rule.
const MOST_OPPONENTS: usize = 16;

/// The higher rule, if the failure is a clash of `low` with one.
fn winner(program: &Program, failure: &Failure, low: StmtId) -> Option<StmtId> {
    let pair = match &failure.cause {
        Cause::Clash(sides) => [failure.reasons[sides[0]].origin()?, failure.reasons[sides[1]].origin()?],
        // A rule with the head `not a` is a constraint whose last literal is `a`.
        Cause::Constraint(inference) => {
            [failure.reasons[*inference.premises.last()?.nodes.first()?].origin()?, inference.stmt]
        }
        _ => return None,
    };
    pair.into_iter().find(|high| pair.contains(&low) && program.outranks(*high, low))
}

fn heads_meet(program: &Program, first: StmtId, second: StmtId) -> bool {
    let heads = |id: StmtId| program.written().entry(id).rules().iter().filter_map(Rule::ruling);
    heads(first).any(|(atom, _)| heads(second).any(|(other, _)| may_match(atom, other)))
}

pub fn settle(context: &mut Context, low: StmtId) -> Verdict {
    let program = context.program;
    let higher = program.opposing(low).into_iter().filter(|high| program.outranks(*high, low));
    let higher: Vec<StmtId> = higher.filter(|high| heads_meet(program, low, *high)).take(MOST_OPPONENTS).collect();
    if context.defers(program.statement_count() as u32) {
        return Verdict::Doubt(Doubt::Waiting, higher);
    }
    let spared = program.sparing(low);
    let (options, cache) = (context.options, context.cache);
    let mut context = Context { program: &spared, options, cache, solver: context.solver.as_deref_mut() };
    let (mut failures, mut unsure, mut doubt) = (Vec::new(), Vec::new(), Doubt::Bounded(0));
    for high in higher {
        let denial = [low, high].into_iter().find(|id| spared.entry(*id).kind == Kind::Constraint);
        if denial.is_none() && conflict::screen::pair(&spared, low, high).is_some() {
            continue;
        }
        if [low, high].iter().any(|id| spared.depends_on(spared.entry(*id)).guess) {
            unsure.push(high);
            continue;
        }
        let clash = || Question::Clash { left: vec![low], right: vec![high], input: false, each: false };
        match conflict::put(&mut context, &denial.map_or_else(clash, Question::Constraint)) {
            Verdict::Fails(found) if winner(program, &found[0], low) == Some(high) => failures.extend(found),
            Verdict::Doubt(why @ (Doubt::Waiting | Doubt::Stopped(_)), _) => {
                doubt = if doubt == Doubt::Waiting { doubt } else { why };
                unsure.push(high);
            }
            Verdict::Fails(_) | Verdict::Doubt(Doubt::Opaque(..), _) => unsure.push(high),
            _ => {}
        }
    }
    match (failures.is_empty() || doubt == Doubt::Waiting, unsure.is_empty()) {
        (false, _) => Verdict::Fails(failures),
        (true, false) => Verdict::Doubt(doubt, unsure),
        (true, true) => Verdict::Safe(Safety::Excluded(Vec::new())),
    }
}

fn confirmed(program: &Program, low: StmtId, failure: &Arc<Failure>) -> Option<Finding> {
    let high = winner(program, failure, low)?;
    let message = sentence(
        format!("This is overridden by {} {}", program.cite(high, low.file), occasion(program, failure, "when")),
        failure,
    );
    let (related, evidence) =
        (vec![(program.place(high), "overrides it".into())], Evidence::Failures(vec![failure.clone()]));
    Some(Finding { related, evidence, ..Finding::new(Code::Overridden, program.place(low), message) })
}

/// One hint for each higher rule with a witness, or else one for those that may override the rule.
pub fn findings(program: &Program, low: StmtId, verdict: &Verdict) -> Vec<Finding> {
    match verdict {
        Verdict::Fails(failures) => failures.iter().filter_map(|failure| confirmed(program, low, failure)).collect(),
        Verdict::Doubt(_, higher) if !higher.is_empty() => {
            let cited: Vec<String> = higher.iter().map(|high| program.cite(*high, low.file)).collect();
            let message = format!("This is overridden by {} wherever both apply.", listed(&cited));
            let related = higher.iter().map(|high| (program.place(*high), "has the opposite head".into())).collect();
            let finding = Finding::new(Code::Overridden, program.place(low), message);
            vec![Finding { related, evidence: Evidence::Doubt, ..finding }]
        }
        _ => Vec::new(),
    }
}

//! `assume`: an assumption that excludes this kind of input.

use super::judge::Judge;
use super::proof::{Proof, readable};
use super::writing::append;
use crate::analysis::finding::{Cause, Fix, FixKind};
use crate::solver::Stop;
use crate::syntax::{Literal, Pred, Relation, Rule, StmtId, Term, Terms};

/// A longer assumption would be no help to a reader.
const MOST_LITERALS: usize = 16;
const MOST_EQUATIONS: usize = 2;

/// That the last argument of the predicate has one value for each choice of the others.
fn one_value(pred: Pred) -> Rule {
    let key: Vec<Term> =
        (1..pred.arity).map(|n| Term::variable(if pred.arity == 2 { "X".into() } else { format!("X{n}") })).collect();
    let [first, second] = ["V", "W"].map(Term::variable);
    let with = |value: &Term| pred.atom([&key[..], std::slice::from_ref(value)].concat()).into();
    Rule::constraint(vec![with(&first), with(&second), Literal::comparison(first, Relation::NotEqual, second)])
}

/// Whether each input that meets the conditions of the derivation fails, so that assuming them away breaks none.
fn fails_for_certain(judge: &Judge) -> bool {
    let (program, failure) = (judge.program, judge.failure);
    let is_definite = |id: &StmtId| {
        let footing = program.footing(program.entry(*id));
        !footing.guess && !footing.negative_loop && !footing.steps
    };
    matches!(failure.cause, Cause::Constraint(_) | Cause::Clash(_))
        && !program.layout().has_layers()
        && failure.blamed().iter().all(is_definite)
}

pub fn find(judge: &mut Judge, at: StmtId, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let (program, failure) = (judge.program, judge.failure);
    if let Some([fact, _]) = &failure.two_values {
        let rule = one_value(fact.pred());
        let edits = vec![append(program, at, &[rule.to_string()])];
        // This one rules out inputs that work as well. That is what its title says, and what the user asks for.
        if judge.excludes_witness(&edits)? {
            fixes.push(Fix::new(
                format!("Assume that `{}` has one value: add `{rule}`", fact.name),
                FixKind::Assume,
                edits,
            ));
        }
    }
    let proof = Proof::of(program, failure).filter(|proof| proof.unifier.residue.len() <= MOST_EQUATIONS);
    let Some(mut conditions) = proof.map(|proof| proof.conditions()) else { return Ok(()) };
    conditions.name_constants();
    let (mut has_input, mut has_derived) = (false, false);
    for literal in &conditions {
        literal.atoms(&mut |atom, _| {
            has_input |= program.traits(atom.pred()).footing.open;
            has_derived |= !program.mentions(atom.pred()).rules.is_empty();
        });
    }
    if has_input && conditions.len() <= MOST_LITERALS {
        let rule = readable(&Rule::constraint(conditions));
        let lines: Vec<String> =
            has_derived.then(|| "%@ assume".to_owned()).into_iter().chain([rule.to_string()]).collect();
        let edits = vec![append(program, at, &lines)];
        if judge.excludes_witness(&edits)? && (fails_for_certain(judge) || judge.breaks_nothing(&edits)?) {
            fixes.push(Fix::new(format!("Assume that such input never occurs: add `{rule}`"), FixKind::Assume, edits));
        }
    }
    Ok(())
}

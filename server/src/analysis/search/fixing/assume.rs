//! `assume`: an assumption that excludes this kind of input.

use super::judge::Judge;
use super::offer::as_a_step;
use super::proof::{Proof, readable};
use super::writing::append;
use crate::analysis::finding::{Cause, Fix, FixKind};
use crate::program::{Edit, Program};
use crate::solver::Stop;
use crate::syntax::{Atom, Literal, Pred, Relation, Rule, StmtId, Term, Terms, is_step_variable};
use itertools::Itertools;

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
        let depends_on = program.depends_on(program.entry(*id));
        !depends_on.guess && !depends_on.negative_loop && !depends_on.steps
    };
    matches!(failure.cause, Cause::Constraint(_) | Cause::Clash(_))
        && !program.layout().has_layers()
        && failure.blamed().iter().all(is_definite)
}

/// Adds the assumption that a key has one value, if the witness gives it two.
pub fn has_one_value(judge: &mut Judge, at: StmtId, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let Some([fact, _]) = &judge.failure.two_values else { return Ok(()) };
    let rule = one_value(fact.pred());
    let edits = vec![append(judge.program, at, &[rule.to_string()])];
    // This one rules out inputs that work as well. That is what its title says, and what the user asks for.
    if judge.excludes_witness(&edits)? {
        fixes.push(Fix::new(
            format!("Assume that `{}` has one value: add `{rule}`", fact.name),
            FixKind::Assume,
            edits,
        ));
    }
    Ok(())
}

/// The constraint against the conditions of a proof, and the edit that assumes it, if a reader could follow it.
fn against(program: &Program, proof: &Proof, at: StmtId) -> Option<(Rule, Vec<Edit>)> {
    let equations = &proof.unifier.residue;
    let counts_steps = |(left, right): &(Term, Term)| {
        [left, right].into_iter().flat_map(Terms::variables).any(|name| is_step_variable(&name))
    };
    if equations.len() > MOST_EQUATIONS || equations.iter().any(counts_steps) {
        return None;
    }
    let mut conditions = proof.conditions();
    conditions.name_constants();
    let preds = || conditions.iter().flat_map(|literal| literal.all_atoms()).map(Atom::pred);
    let has_input = preds().any(|pred| program.traits(pred).depends_on.open);
    let has_derived = preds().any(|pred| !program.mentions(pred).rules.is_empty());
    if !has_input || conditions.len() > MOST_LITERALS {
        return None;
    }
    let rule = readable(&Rule::constraint(conditions));
    let lines: Vec<String> =
        has_derived.then(|| "%@ assume".to_owned()).into_iter().chain([rule.to_string()]).collect();
    Some((rule, vec![append(program, at, &lines)]))
}

/// Whether the search finds no input for which the finding on a statement stays after some edits.
pub type IsEnded = fn(&mut Judge, &[Edit], StmtId) -> Result<bool, Stop>;

/// Adds the assumption against the witness's kind of input: the shortest that ends the finding, or else a step.
pub fn never_occurs(judge: &mut Judge, at: StmtId, is_ended: IsEnded, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let (program, failure) = (judge.program, judge.failure);
    let proofs = [Proof::of(program, failure), Proof::general(program, failure)];
    let candidates = proofs.iter().flatten().filter_map(|proof| against(program, proof, at)).dedup();
    let mut step = None;
    for (rule, edits) in candidates {
        if !judge.excludes_witness(&edits)? || !fails_for_certain(judge) && !judge.breaks_nothing(&edits)? {
            continue;
        }
        let title = format!("Assume that such input never occurs: add `{rule}`");
        if is_ended(judge, &edits, at)? {
            fixes.push(Fix::new(title, FixKind::Assume, edits));
            return Ok(());
        }
        step = Some(Fix::new(as_a_step(&title), FixKind::Assume, edits));
    }
    fixes.extend(step);
    Ok(())
}

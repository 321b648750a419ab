//! Asks the grounder, once for the whole program, whether a value that would make trouble does occur.

use std::sync::Arc;

use super::operations::{Suspect, Trouble, suspects};
use super::{statements, words};
use crate::analysis::finding::{BadValue, BadValues, Finding, Verdict};
use crate::analysis::search::examples::is_possible;
use crate::analysis::search::{Context, Engine, Reporter, Subject, as_written, helper};
use crate::program::{Kind, Program, Slice, is_safe, safe_part};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Literal, Name, Relation, StmtId, Term, Terms, Value};

pub struct Probes;

/// The conditions without those that have the same trouble, and so would hide it.
fn setting(suspect: &Suspect) -> Vec<Literal> {
    let variables = suspect.operand.variables();
    let fails_too = |term: &Term| {
        let is_computed = term.is_an_operation() && variables.iter().any(|name| term.occurrences(*name) > 0);
        term == suspect.term && term.is_an_operation() || suspect.trouble == Trouble::Operand && is_computed
    };
    let is_the_test =
        |literal: &Literal| suspect.trouble == Trouble::Order && literal.span().overlaps(suspect.term.span());
    let kept = suspect.conditions.iter().filter(|literal| !literal.any_term(fails_too) && !is_the_test(literal));
    safe_part(kept.map(|literal| (*literal).clone()).collect())
}

/// The statements that derive what the slice's roots read.
pub fn deriving(slice: &Slice) -> Query {
    let derives =
        slice.members.iter().filter(|member| matches!(member.entry.kind, Kind::Fact | Kind::Rule | Kind::External));
    as_written(derives.filter(|member| member.entry.heads.iter().any(|head| slice.defines(*head))), &[])
}

/// Whether an answer set of the whole program has the suspect with these values.
fn is_in_an_answer_set(
    program: &Program,
    solver: &mut Solver,
    suspect: &Suspect,
    values: &[Value],
) -> Result<bool, Stop> {
    if !program.runs_as_it_stands() {
        return Ok(false);
    }
    let equal =
        |(name, value): (Name, &Value)| Literal::comparison(Term::variable(name), Relation::Equal, value.to_term());
    let body = setting(suspect).into_iter().chain(suspect.term.variables().into_iter().zip(values).map(equal));
    is_possible(solver, program, body.collect())
}

fn search(
    program: &Program,
    solver: &mut Solver,
    slice: &Slice,
    open: &[(StmtId, usize, Suspect)],
) -> Result<Vec<BadValue>, Stop> {
    let mut query = deriving(slice);
    let probe = |number: usize, suspect: &Suspect| {
        helper(&format!("_probe{number}"), suspect.term.variables().into_iter().map(Term::variable))
    };
    for (number, (_, _, suspect)) in open.iter().enumerate() {
        let (atom, setting) = (probe(number, suspect), setting(suspect));
        for test in suspect.tests().into_iter().filter(|test| is_safe(&setting, &atom.args) && !test.has_anonymous()) {
            query.declare(&atom, &[&setting[..], &test].concat());
        }
    }
    let (mut session, mut hits) = (solver.open_to_ground(&query, &[])?, Vec::new());
    for (number, (stmt, position, suspect)) in open.iter().enumerate() {
        let atom = probe(number, suspect);
        let found = session.first_atom(&atom.name, atom.args.len())?;
        hits.extend(found.map(|found| (*stmt, *position, suspect, found.args)));
    }
    drop(session);
    let judged = |(stmt, position, suspect, values): (StmtId, usize, &Suspect, Vec<Value>)| {
        let is_extreme = values.iter().any(|value| matches!(value, Value::Infimum | Value::Supremum));
        let is_only_grounded = is_extreme
            && suspect.trouble == Trouble::Operand
            && !is_in_an_answer_set(program, solver, suspect, &values)?;
        Ok(BadValue { stmt, suspect: position, values, is_only_grounded })
    };
    hits.into_iter().map(judged).collect()
}

impl Engine for Probes {
    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let (program, mut open) = (context.program.written(), Vec::new());
        let is_still_asked = context.is_wanted();
        let Some(values) = program.values_while(&is_still_asked) else { return Verdict::CANCELLED };
        for id in statements(program) {
            if !is_still_asked() {
                return Verdict::CANCELLED;
            }
            let depends_on = program.depends_on(program.entry(id));
            // Where the input is open, only the values that the encoding has by itself are tried.
            let is_wanted = |suspect: &Suspect| {
                !suspect.is_certain
                    && (!depends_on.open || !suspect.kinds.is_open && suspect.trouble != Trouble::Overflow)
            };
            if !depends_on.opaque {
                let own = suspects(program, values, id).into_iter().enumerate();
                open.extend(
                    own.filter(|(_, suspect)| is_wanted(suspect)).map(|(position, suspect)| (id, position, suspect)),
                );
            }
        }
        if open.is_empty() {
            return Verdict::Skipped;
        }
        let slice = program.slice(open.iter().map(|(id, ..)| *id));
        // Whether an aggregate can be empty is for all constraints to say.
        let has_extremes = open.iter().any(|(.., suspect)| suspect.kinds.has_extremes);
        let surroundings = has_extremes.then(|| program.whole_slice().fingerprint());
        let question: Vec<_> = open.iter().map(|(id, position, suspect)| (id, position, suspect.trouble)).collect();
        context.ask(("probes", question, surroundings), &slice, &[], |_, solver| {
            let all = search(program, solver, &slice, &open)?;
            Ok(if all.is_empty() {
                Verdict::HOLDS
            } else {
                Verdict::BadValues(Arc::new(BadValues { values: values.clone(), all }))
            })
        })
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let (program, Verdict::BadValues(bad)) = (reporter.program.written(), verdict) else { return Vec::new() };
        let finding = |hit: &BadValue| {
            let suspects = suspects(program, &bad.values, hit.stmt);
            let finding = words::probed(program, hit.stmt, suspects.get(hit.suspect)?, &hit.values)?;
            Some(if hit.is_only_grounded { words::only_grounded(finding) } else { finding })
        };
        bad.all.iter().filter_map(finding).collect()
    }
}

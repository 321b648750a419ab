//! What a repair does to the rules and constraints that it was not searched against.

use crate::analysis::finding::{Change, Harm};
use std::collections::BTreeSet;

use super::Scope;
use super::actions::is_decided_by_facts;
use crate::analysis::search::{Encoder, FIRST, Side, helper, renamed};
use crate::program::{Kind, Program};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Literal, Rule, Term, Value};

/// The letters of the copies that hold the facts as they are stored, and those that the update removes.
const STORED: char = 'y';
const REMOVED: char = 'z';

/// One grounding serves all the updates: each answer set tries one, and number 0 changes nothing.
fn question(program: &Program, scope: &Scope, updates: &[Vec<&Change>]) -> Query {
    let (encoder, mut query) = (Encoder::new(program, &scope.slice, FIRST), Query::new());
    query.encoding(include_str!("harm.lp")).fact(&helper("updates", [Term::index(updates.len())]));
    let changes = |pred| scope.changing().any(|other| other == pred);
    for (position, member) in scope.slice.members.iter().enumerate() {
        if member.entry.kind == Kind::Fact {
            for atom in member.entry.rules().iter().filter_map(Rule::head_atom) {
                query.fact(&if changes(atom.pred()) { renamed(STORED, atom) } else { encoder.atom(atom, Side::Sure) });
            }
        } else if scope.constraints().all(|id| id != member.id) {
            encoder.member(member, &mut query);
            // Failures that do not depend on a guess are listed, so that an old one hides no new one.
            let is_listed = is_decided_by_facts(program, &member.entry);
            for body in encoder.violations(member) {
                let constraint = Rule::constraint(body);
                let values =
                    Term::function("v", constraint.global_variables().into_iter().map(Term::variable).collect());
                let fails = helper("fails", [Term::index(position), values]);
                query.rule(&if is_listed { Rule::new(fails, constraint.body) } else { constraint });
            }
        }
    }
    for pred in scope.changing() {
        let atom = pred.general_atom();
        let stays = vec![renamed(STORED, &atom).into(), Literal::not(renamed(REMOVED, &atom))];
        query.rule(&Rule::new(encoder.atom(&atom, Side::Sure), stays));
    }
    for pred in scope
        .slice
        .preds
        .iter()
        .copied()
        .chain(encoder.contradictable())
        .map(|pred| pred.unsigned())
        .collect::<BTreeSet<_>>()
    {
        query.rule(&Rule::constraint(encoder.contradiction(pred)));
    }
    for (number, change) in
        (1..).zip(updates).flat_map(|(number, update)| update.iter().map(move |change| (number, change)))
    {
        let atom = change.atom.to_atom();
        let head = if change.adds { encoder.atom(&atom, Side::Sure) } else { renamed(REMOVED, &atom) };
        query.rule(&Rule::new(head, vec![helper("tried", [Term::number(number)]).into()]));
    }
    query
}

/// For each update, the harm that it does, if any.
pub(super) fn harms(
    program: &Program,
    scope: &Scope,
    solver: &mut Solver,
    updates: &[Vec<&Change>],
) -> Result<Vec<Option<Harm>>, Stop> {
    if scope.rest.is_empty() || updates.is_empty() {
        return Ok(vec![None; updates.len()]);
    }
    let models = solver.models(&question(program, scope, updates), 0, &["--project=show"])?;
    // For each update that leaves an answer set, the failures that are listed.
    let mut failures: Vec<Option<BTreeSet<&[Value]>>> = vec![None; updates.len() + 1];
    for model in &models {
        let tried = model.iter().find(|atom| atom.name == "tried").and_then(|atom| atom.args.first()?.as_index());
        if let Some(tried) = tried {
            failures[tried] =
                Some(model.iter().filter(|atom| atom.name == "fails").map(|atom| &atom.args[..]).collect());
        }
    }
    let harm = |after: &Option<BTreeSet<&[Value]>>| {
        let before = failures[0].as_ref()?;
        let Some(after) = after else { return Some(Harm::NoAnswerSet) };
        Some(Harm::Violates(scope.slice.members[after.difference(before).next()?.first()?.as_index()?].id))
    };
    Ok(failures[1..].iter().map(harm).collect())
}

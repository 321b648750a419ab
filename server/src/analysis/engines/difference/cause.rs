//! Why a program lacks an answer set that the other has.

use super::version::{Version, list};
use crate::analysis::engines::why::find_obstacle;
use crate::analysis::finding::Lacking;
use crate::analysis::search::evidence::Change;
use crate::analysis::search::examples::Goal;
use crate::solver::{Solver, Stop};
use crate::syntax::{Literal, Value};

/// No more terms than this are singled out.
const MOST_TERMS: usize = 30;

/// The fewest of the answer's terms, and of those that it lacks, which no answer set agrees with.
fn telling_terms(solver: &mut Solver, version: &Version, answer: &[Value]) -> Result<Option<Vec<(Value, bool)>>, Stop> {
    let mut query = version.quiet(&Change::default(), false);
    list(answer, query.encoding(include_str!("agreeing.lp")));
    let mut session = solver.open(&query, &[])?;
    let all = session.switches("_agrees'", 1)?.into_iter();
    let mut all: Vec<_> =
        all.map(|(switch, atom)| (switch, answer.binary_search(&atom.args[0]).is_ok(), atom)).collect();
    // What an answer set has tells more than what it lacks, and the last are the first to be dropped.
    all.sort_by_key(|(_, is_there, _)| !is_there);
    let switches: Vec<_> = all.iter().map(|(switch, ..)| *switch).collect();
    let Some(core) = session.core(&[], &switches)? else { return Ok(None) };
    let needed = session.shrink(&[], core, MOST_TERMS).switches;
    all.retain(|(switch, ..)| needed.contains(switch));
    Ok(Some(all.into_iter().map(|(_, is_there, atom)| (atom.args[0].clone(), is_there)).collect()))
}

/// `version` is closed, and `answer` is sorted.
pub fn find(solver: &mut Solver, version: &Version, answer: &[Value]) -> Result<Lacking, Stop> {
    let Some(terms) = telling_terms(solver, version, answer)? else { return Ok(Lacking::CostsMore) };
    if terms.is_empty() {
        return Ok(Lacking::NoAnswerSet);
    }
    let literal = |(term, is_there): &(Value, bool)| {
        let atom = term.as_atom().filter(|atom| !atom.name.is_empty())?.to_atom();
        Some(if *is_there { atom.into() } else { Literal::not(atom) })
    };
    let literals: Option<Vec<Literal>> = terms.iter().map(literal).collect();
    let shows_terms = version.entries().any(super::version::shows_a_term);
    let preds = terms.iter().filter_map(|(term, _)| term.as_atom()).map(|atom| atom.pred());
    if let Some(pred) =
        preds.filter(|_| !shows_terms).find(|pred| !version.shown.contains(pred) || !version.program.has(*pred))
    {
        return Ok(if version.program.has(pred) { Lacking::NotShown(pred) } else { Lacking::NoPredicate(pred) });
    }
    let goal =
        literals.filter(|_| terms.len() <= MOST_TERMS).and_then(|literals| Goal::new(version.program, &literals).ok());
    let obstacle = goal.map(|goal| find_obstacle(solver, &goal, &[])).transpose()?;
    Ok(Lacking::Terms(terms, obstacle))
}

//! The repairs of one group, from the solver. The `.lp` files here state the definitions.

use super::fixpoint::Truth;
use super::group::{Clause, Ground};
use crate::analysis::finding::Semantics;
use crate::analysis::search::helper;
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{StmtId, Term};
use rustc_hash::FxHashMap;

const UPDATE: &str = include_str!("update.lp");
const TOTAL: &str = include_str!("total.lp");
const PARTIAL: &str = include_str!("partial.lp");
const SUBSETS: &str = include_str!("subsets.lp");
const MINIMAL: &str = include_str!("minimal.lp");
const GROUNDED: &str = include_str!("grounded.lp");
const FOUNDED: &str = include_str!("founded.lp");
const WELL_FOUNDED: &str = include_str!("well_founded.lp");
const JUSTIFIED: &str = include_str!("justified.lp");
const STABLE: &str = include_str!("stable.lp");

/// Grounded, justified and stable repairs are minimal without being told to.
fn encodings(semantics: Semantics) -> &'static [&'static str] {
    match semantics {
        Semantics::Weak => &[TOTAL],
        Semantics::Minimal => &[TOTAL, SUBSETS, MINIMAL],
        Semantics::Founded => &[TOTAL, SUBSETS, MINIMAL, FOUNDED],
        Semantics::WellFounded => &[TOTAL, SUBSETS, MINIMAL, WELL_FOUNDED],
        Semantics::FoundedAndWellFounded => &[TOTAL, SUBSETS, MINIMAL, FOUNDED, WELL_FOUNDED],
        Semantics::Grounded => &[TOTAL, SUBSETS, GROUNDED],
        Semantics::Justified => &[TOTAL, JUSTIFIED],
        Semantics::Stable => &[TOTAL, STABLE],
        Semantics::PartialStable => &[PARTIAL, STABLE],
        Semantics::PartialGrounded => &[PARTIAL, SUBSETS, GROUNDED],
        Semantics::KripkeKleene | Semantics::AftWellFounded => unreachable!("these are computed, not searched for"),
    }
}

fn question<'a>(changes: usize, clauses: impl Iterator<Item = &'a Clause>, semantics: Semantics) -> Query {
    let mut query = Query::new();
    let mut fact = |name, args: &[usize]| {
        query.fact(&helper(name, args.iter().copied().map(Term::index)));
    };
    (0..changes).for_each(|change| fact("change", &[change]));
    for (index, clause) in clauses.enumerate() {
        fact("clause", &[index]);
        clause
            .literals
            .iter()
            .for_each(|(change, made)| fact(if *made { "needs" } else { "keeps" }, &[index, *change]));
        clause.asks.iter().for_each(|change| fact("asks", &[index, *change]));
    }
    for encoding in [UPDATE].iter().chain(encodings(semantics)) {
        query.encoding(encoding);
    }
    query
}

/// Remembers answers by the shape of the group: the same mistake in many rows is searched once.
#[derive(Default)]
pub(super) struct RepairFinder {
    known: FxHashMap<(Semantics, usize, Vec<Clause>), Vec<Vec<Truth>>>,
}

impl RepairFinder {
    /// Up to `most` repairs, or all for 0. `bounds` is the group's AFT-well-founded repair.
    pub fn repairs(
        &mut self,
        solver: &mut Solver,
        group: &Ground,
        bounds: &[Truth],
        semantics: Semantics,
        most: usize,
    ) -> Result<Vec<Vec<Truth>>, Stop> {
        let key = (semantics, group.changes.len(), group.clauses().cloned().collect());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let mut query = question(group.changes.len(), group.clauses(), semantics);
        for (change, value) in bounds.iter().enumerate().filter(|_| semantics.is_bounded()) {
            match value {
                Truth::True => query.fact(&helper("certain", [Term::index(change)])),
                Truth::False => query.fact(&helper("excluded", [Term::index(change)])),
                Truth::Unknown => continue,
            };
        }
        let models = solver.models(query.show("sure", 1).show("possible", 1), most, &["--project=show"])?;
        let read = |model: Vec<crate::syntax::GroundAtom>| {
            let mut update = vec![Truth::False; group.changes.len()];
            for (atom, change) in model.iter().filter_map(|atom| Some((atom, atom.args.first()?.as_index()?))) {
                update[change] = update[change].max(if atom.name == "sure" { Truth::True } else { Truth::Unknown });
            }
            update
        };
        Ok(self.known.entry(key).or_insert(models.into_iter().map(read).collect()).clone())
    }
}

/// A minimal set of the group's statements that no changes satisfy together. `None` if some changes satisfy all.
pub(super) fn disagreeing(solver: &mut Solver, group: &Ground) -> Result<Option<Vec<StmtId>>, Stop> {
    let mut agree = |kept: &[StmtId]| {
        let clauses = group
            .constraints
            .iter()
            .filter(|constraint| kept.contains(&constraint.stmt))
            .map(|constraint| &constraint.clause);
        Ok(solver.first(&question(group.changes.len(), clauses, Semantics::Weak))?.is_some())
    };
    let mut core = group.statements();
    if group.changes.is_empty() {
        return Ok(Some(core));
    }
    if agree(&core)? {
        return Ok(None);
    }
    for position in (0..core.len()).rev() {
        let dropped = core.remove(position);
        if agree(&core)? {
            core.insert(position, dropped);
        }
    }
    Ok(Some(core))
}

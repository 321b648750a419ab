//! The fewest facts to drop or to add. Each answer of the solver is an answer set of the program after those changes.

use super::super::data::size;
use crate::analysis::finding::{Change, Core, FixKind, Homes};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::change::{Loss, Repair, Wording};
use super::numbers::limit_positions;
use crate::analysis::engines::cores::data::{Data, declares};
use crate::analysis::engines::cores::gaps::present;
use crate::analysis::engines::repair::edits;
use crate::analysis::search::words::some_of;
use crate::analysis::search::{Normal, Sorts, as_written, helper};
use crate::program::{Kind, Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Rule, Term, TermKind, Terms};

/// How many ways are offered to drop conditions, to drop limits or declarations, and to add facts.
const MOST_DROPS: usize = 6;
const MOST_DRASTIC_DROPS: usize = 2;
const MOST_ADDITIONS: usize = 2;
/// To add more facts than this is to write new data, and no plain repair.
const LARGEST_ADDITION: usize = 3;
/// A title names this many facts.
const MOST_NAMED: usize = 4;

fn changed(atom: &Atom) -> Atom {
    helper("_changed", [atom.to_term()])
}

/// Up to `most` smallest sets of changed facts, each sorted.
fn smallest(solver: &mut Solver, query: &mut Query, most: usize) -> Result<Vec<Vec<GroundAtom>>, Stop> {
    let options = ["--opt-mode=optN", "--opt-strategy=usc,oll,disjoint", "--project"];
    let mut optima = solver.models(query.encoding(include_str!("changes.lp")), most, &options)?;
    // The answers on the way to the optimum come first.
    let least = optima.last().map_or(0, Vec::len);
    optima.retain(|model| model.len() == least);
    let facts = |model: Vec<GroundAtom>| -> BTreeSet<GroundAtom> {
        model.iter().filter_map(|atom| atom.args[0].as_atom().cloned()).collect()
    };
    let sets: BTreeSet<_> = optima.into_iter().map(facts).filter(|facts| !facts.is_empty()).collect();
    Ok(sets.into_iter().take(most).map(Vec::from_iter).collect())
}

/// How many facts of the predicate are stated.
pub fn count(program: &Program, pred: Pred) -> usize {
    present(program, &pred.general_atom()).iter().map(|(fact, _)| size(fact)).fold(0, usize::saturating_add)
}

fn repair(program: &Program, core: &Core, facts: &[GroundAtom], adds: bool, loss: Loss) -> Option<Repair> {
    let homes = Homes::new(program, facts.iter().filter(|_| !adds));
    let changes: Vec<Change> = facts.iter().map(|atom| Change { atom: atom.clone(), adds }).collect();
    let names = some_of(facts.iter().map(|fact| format!("`{fact}`")), MOST_NAMED);
    let wording = Wording::Deed(format!("{} {names}", if adds { "Add" } else { "Drop" }));
    let edits = edits(program, &homes, &changes, core.culprits.last()?.stmt);
    let by_predicate = || facts.chunk_by(|a, b| a.pred() == b.pred());
    let is_sweeping =
        !adds && by_predicate().any(|dropped| dropped.len() > 1 && dropped.len() >= count(program, dropped[0].pred()));
    let preds = by_predicate().map(|changed| changed[0].pred()).collect();
    Some(Repair {
        loss,
        size: facts.len(),
        preds,
        is_sweeping,
        wording,
        kind: FixKind::RepairData,
        edits,
        constant: None,
    })
}

fn loss_of(program: &Program, pred: Pred) -> Loss {
    if declares(program, pred) {
        Loss::Declaration
    } else if limit_positions(program, pred).is_empty() {
        Loss::Slight
    } else {
        Loss::Limit
    }
}

/// The fewest facts to drop of which one is this core's and means one of the `losses`, and none means a greater.
pub fn drops(
    program: &Program,
    solver: &mut Solver,
    slice: &Slice,
    core: &Core,
    losses: RangeInclusive<Loss>,
) -> Result<Vec<Repair>, Stop> {
    let (facts, loss) = (core.facts.iter().map(|(fact, _)| fact), *losses.end());
    let own: Vec<&GroundAtom> = facts.filter(|fact| losses.contains(&loss_of(program, fact.pred()))).collect();
    if own.is_empty() {
        return Ok(Vec::new());
    }
    let mut data = Data::new(program, slice, &[]);
    data.switched.retain(|pred| loss_of(program, *pred) <= loss);
    let mut query = data.relaxed();
    for pred in &data.switched {
        let dropped = vec![data.stated(*pred).general_atom().into(), Literal::not(data.switch(*pred).general_atom())];
        query.rule(&Rule::new(changed(&pred.general_atom()), dropped));
    }
    for fact in own.iter().map(|fact| fact.to_atom()) {
        query.rule(&Rule::new(helper("_own", [fact.to_term()]), vec![changed(&fact).into()]));
    }
    query.rule(&Rule::constraint(vec![Literal::not(helper("_own", [TermKind::Anonymous.into()]))]));

    let sets = smallest(solver, &mut query, if loss == Loss::Slight { MOST_DROPS } else { MOST_DRASTIC_DROPS })?;
    Ok(sets.iter().filter_map(|facts| repair(program, core, facts, false, loss)).collect())
}

/// Whether the facts give each key one value, as those of `capacity(Room,N)` do. A second one would be no repair.
fn has_one_value(program: &Program, pred: Pred) -> bool {
    let (facts, mut keys) = (present(program, &pred.general_atom()), FxHashSet::default());
    pred.arity > 1 && facts.iter().all(|(fact, _)| keys.insert(&fact.args[..fact.args.len() - 1]))
}

/// Lets the solver add each fact that fits the pattern, over the individuals that the data has.
fn offer(program: &Program, slice: &Slice, sorts: &mut Sorts, (number, pattern): (usize, &Atom), query: &mut Query) {
    let (pred, mut atom, mut body) = (pattern.pred(), pattern.clone(), Vec::new());
    let open: Vec<usize> = (0..atom.args.len()).filter(|position| !atom.args[*position].is_ground()).collect();
    let is_a_second_value = || !present(program, pattern).is_empty() && has_one_value(program, pred);
    match open[..] {
        [] => {}
        [position] if position + 1 == atom.args.len() && is_a_second_value() => return,
        [position] if atom.args[position].kind == TermKind::Anonymous => {
            let own = sorts.arguments(pred).start + position;
            let value = |term: &Term| helper("_value", [Term::index(number), term.clone()]);
            let facts = slice.members.iter().filter(|member| member.entry.kind == Kind::Fact);
            for head in facts.flat_map(|member| member.entry.rules()).filter_map(Rule::head_atom) {
                for (_, term) in sorts
                    .arguments(head.pred())
                    .zip(&head.args)
                    .filter(|(sort, _)| sorts.find(*sort) == sorts.find(own))
                {
                    query.fact(&value(term));
                }
            }
            atom.args[position] = Term::variable("X");
            body.push(value(&atom.args[position]).into());
        }
        _ => return,
    }
    query.rule(&Rule::choice(changed(&atom), body));
    query.rule(&Rule::new(atom.clone(), vec![changed(&atom).into()]));
}

/// The fewest facts to add where the core has a gap in the data.
pub fn additions(program: &Program, solver: &mut Solver, slice: &Slice, core: &Core) -> Result<Vec<Repair>, Stop> {
    let is_data = |pred: Pred| !program.has_instance() || program.mentions(pred).facts.is_empty();
    let own: Vec<&Atom> =
        core.telling_gaps().map(|gap| &gap.pattern).filter(|pattern| is_data(pattern.pred())).collect();
    if own.is_empty() {
        return Ok(Vec::new());
    }
    let mut sorts = Sorts::new(slice.rules().filter(|rule| !rule.is_fact()));
    let mut query = as_written(slice.members.iter(), &[]);
    let others = core.missing_elsewhere.iter().filter(|pattern| is_data(pattern.pred()) && !own.contains(pattern));
    for pattern in own.iter().copied().chain(others).enumerate() {
        offer(program, slice, &mut sorts, pattern, &mut query);
    }
    for pattern in own {
        let named =
            Normal { head: None, body: vec![pattern.clone().into()], rivals: Vec::new(), chosen: false }.named();
        let Some(atom) = named.body[0].atom() else { continue };
        query.rule(&Rule::new(helper("_own", [atom.to_term()]), vec![changed(atom).into()]));
    }
    let sets = smallest(solver, &mut query, MOST_ADDITIONS)?;
    let plain = sets.iter().filter(|facts| facts.len() <= LARGEST_ADDITION);
    Ok(plain.filter_map(|facts| repair(program, core, facts, true, Loss::Slight)).collect())
}

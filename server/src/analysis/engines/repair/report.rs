//! Violations and their repairs as findings on the facts.

use super::facts::place_of;
use super::{Repairer, Scope, edits};
use crate::analysis::finding::{
    Change, Choice, Code, DataRepairs, Finding, Fix, FixKind, Harm, Homes, Mark, NoRepair, Repair, Violation,
};
use crate::analysis::search::words::{listed, some_of};
use crate::program::Program;
use crate::solver::{Solver, Stop};
use crate::syntax::{GroundAtom, Place, StmtId};
use std::collections::BTreeMap;

/// Findings are made on each publish, so only this many groups get any, and this many facts of each.
const MOST_PARTS: usize = 500;
const MOST_MARKS: usize = 40;
/// A message or a title names this many atoms.
const MOST_NAMED: usize = 4;

/// The facts that a repair removes or, where there are none, all that take part.
fn marks(program: &Program, homes: &Homes, choice: &Choice) -> Vec<Mark> {
    let is_removed = |atom: &&GroundAtom| {
        choice.repairs.iter().any(|repair| repair.certain.binary_search_by(|change| change.atom.cmp(atom)).is_ok())
    };
    let mut marks: BTreeMap<(StmtId, Option<&GroundAtom>), usize> = BTreeMap::new();
    for (position, violation) in choice.violations.iter().enumerate() {
        let removed: Vec<&GroundAtom> = violation.facts.iter().filter(is_removed).collect();
        let atoms = if removed.is_empty() { violation.facts.iter().collect() } else { removed };
        let mut places: Vec<_> =
            atoms.into_iter().flat_map(|atom| homes.of(atom).iter().map(move |id| (*id, Some(atom)))).collect();
        // The tables of the encoding are not at fault where the instance can be.
        if places.iter().any(|(id, _)| program.entry(*id).in_instance) {
            places.retain(|(id, atom)| program.entry(*id).in_instance || atom.as_ref().is_some_and(is_removed));
        }
        places.extend(places.is_empty().then_some((violation.stmt, None)));
        for place in places {
            marks.entry(place).or_insert(position);
        }
    }
    let mark = |((stmt, atom), violation): ((_, Option<&GroundAtom>), _)| Mark { stmt, atom: atom.cloned(), violation };
    marks.into_iter().take(MOST_MARKS).map(mark).collect()
}

impl DataRepairs {
    /// The groups in which one of the constraints `reported` is violated.
    pub(super) fn new(
        program: &Program,
        scope: &Scope,
        reported: &[StmtId],
        solver: &mut Solver,
    ) -> Result<Self, Stop> {
        let mut choices = Repairer { program, scope, solver, all: false }.choices()?;
        choices.iter_mut().for_each(|choice| choice.violations.retain(|violation| reported.contains(&violation.stmt)));
        choices.retain(|choice| !choice.violations.is_empty());
        choices.truncate(MOST_PARTS);
        let facts = choices.iter().flat_map(|choice| &choice.violations).flat_map(|violation| &violation.facts);
        let changes = choices.iter().flat_map(|choice| &choice.repairs).flat_map(|repair| &repair.certain);
        let homes = Homes::new(program, facts.chain(changes.filter(|change| !change.adds).map(|change| &change.atom)));
        let marks: Vec<_> = choices.iter().map(|choice| marks(program, &homes, choice)).collect();
        Ok(Self { choices: choices.into_iter().zip(marks).collect(), homes, faults: scope.faults.clone() })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.choices.is_empty() && self.faults.is_empty()
    }

    /// The choices that mark the statement, or in which it is a violated constraint.
    pub fn choices_at(&self, id: StmtId) -> impl Iterator<Item = &Choice> {
        let concerns = move |(choice, marks): &&(Choice, Vec<Mark>)| {
            marks.iter().any(|mark| mark.stmt == id) || choice.violations.iter().any(|violation| violation.stmt == id)
        };
        self.choices.iter().filter(concerns).map(|(choice, _)| choice)
    }
}

impl Violation {
    /// " by `a` and `b` without `c`", to follow "violated".
    pub fn cause(&self) -> String {
        let quoted = |atoms: &[GroundAtom]| some_of(atoms.iter().map(|atom| format!("`{atom}`")), MOST_NAMED);
        match (self.facts.is_empty(), self.absent.is_empty()) {
            (true, true) => String::new(),
            (false, true) => format!(" by {}", quoted(&self.facts)),
            (true, false) => format!(" for lack of {}", quoted(&self.absent)),
            (false, false) => format!(" by {} without {}", quoted(&self.facts), quoted(&self.absent)),
        }
    }
}

/// Why a choice has no repairs, as a sentence. `cite` says where a statement is.
pub fn why_none(choice: &Choice, cite: impl Fn(StmtId) -> String) -> Option<String> {
    if let Some(stop) = &choice.stop {
        return Some(format!("Its repairs are unknown: {stop}."));
    }
    let all = |ids: &[StmtId]| listed(&ids.iter().map(|id| cite(*id)).collect::<Vec<_>>());
    let harmful = match choice.has_more {
        true => "No repair is known: the first few make the program worse.",
        false => "There is no repair that does not make the program worse.",
    };
    Some(match choice.obstacle.as_ref()? {
        NoRepair::Disagreement(ids) if ids.len() == 1 => {
            format!("There is no repair: no change that the actions allow satisfies the constraint on {}.", all(ids))
        }
        NoRepair::Disagreement(ids) => format!("There is no repair: the constraints on {} cannot agree.", all(ids)),
        NoRepair::Unsupported(ids) => format!(
            "There is no {} repair: the actions on {} do not lead to data that satisfies them all.",
            choice.semantics.name(),
            all(ids)
        ),
        NoRepair::Harm(Harm::Violates(id)) => format!("{harmful} The first would violate {}.", cite(*id)),
        NoRepair::Harm(Harm::NoAnswerSet) => format!("{harmful} The first would leave it without an answer set."),
    })
}

impl Choice {
    /// The constraints that stand in the way of a repair.
    pub fn in_the_way(&self) -> Vec<StmtId> {
        match &self.obstacle {
            Some(NoRepair::Disagreement(ids) | NoRepair::Unsupported(ids)) => ids.clone(),
            Some(NoRepair::Harm(Harm::Violates(id))) => [&self.constraints[..], &[*id]].concat(),
            Some(NoRepair::Harm(Harm::NoAnswerSet)) => self.constraints.clone(),
            None => Vec::new(),
        }
    }
}

fn fault(program: &Program, (id, message): &(StmtId, String)) -> Finding {
    Finding::new(Code::BadRepair, program.place(*id), message.clone())
}

/// The actions that cannot mend their constraints.
pub fn faults(program: &Program, scope: &Scope) -> Vec<Finding> {
    scope.faults.iter().map(|flaw| fault(program, flaw)).collect()
}

fn fix(program: &Program, homes: &Homes, repair: &Repair, near: StmtId) -> Fix {
    let (added, removed): (Vec<&Change>, _) = repair.certain.iter().partition(|change| change.adds);
    let group = |changes: Vec<&Change>| {
        Some(format!(
            "{} {}",
            changes.first()?.verb(),
            some_of(changes.iter().map(|change| format!("`{}`", change.atom)), MOST_NAMED)
        ))
    };
    let groups: Vec<String> = [removed, added].into_iter().filter_map(group).collect();
    let edits = edits(program, homes, &repair.certain, near);
    Fix::new(format!("Repair the data: {}", groups.join("; ")), FixKind::RepairData, edits)
}

pub(super) fn findings(program: &Program, outcome: &DataRepairs) -> Vec<Finding> {
    let mut found: Vec<Finding> = outcome.faults.iter().map(|flaw| fault(program, flaw)).collect();
    for (choice, marks) in &outcome.choices {
        let near = choice.violations[0].stmt;
        let fixes: Vec<Fix> = choice.repairs.iter().map(|repair| fix(program, &outcome.homes, repair, near)).collect();
        let place = |mark: &Mark| -> Place {
            mark.atom.as_ref().map_or(program.place(mark.stmt), |atom| place_of(program, mark.stmt, atom))
        };
        let places: Vec<Place> = marks.iter().map(place).collect();
        for (mark, place) in marks.iter().zip(&places) {
            let (violation, cite) = (&choice.violations[mark.violation], |id| program.cite(id, mark.stmt.file));
            let mut message = match mark.atom {
                Some(_) => format!("The constraint on {} is violated{}.", cite(violation.stmt), violation.cause()),
                None => format!("This constraint is violated{}.", violation.cause()),
            };
            message.extend(why_none(choice, cite).map(|why| format!(" {why}")));
            let mut finding = Finding::new(Code::DataConflict, *place, message);
            finding.related.extend(mark.atom.as_ref().map(|_| (program.place(violation.stmt), "is violated".into())));
            for (other, at) in marks.iter().zip(&places).filter(|(_, at)| *at != place) {
                let partner = other.atom.as_ref().filter(|atom| violation.facts.contains(atom));
                finding.related.extend(partner.map(|atom| (*at, format!("states `{atom}`"))));
            }
            // Several atoms of one interval share their place.
            if found.last().is_none_or(|last| (last.place, &last.message) != (finding.place, &finding.message)) {
                found.push(Finding { fixes: fixes.clone(), ..finding });
            }
        }
    }
    found
}

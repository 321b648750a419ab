//! Which statements are worth editing, and the edits of those, the likeliest first.

use std::sync::Arc;

use super::edits::missing::{self, Missing};
use super::edits::{self, Proposal};
use super::oddness::Habits;
use crate::analysis::search::evidence::{Case, Change};
use crate::program::{Edit, Entry, Kind, Program};
use crate::solver::{Solver, Stop, or_nothing};
use crate::syntax::{Aggregate, Head, Rule, StmtId, in_parallel};

/// So many statements are edited, and so many others show the author's habits.
const MOST_SUSPECTS: usize = 60;
const MOST_HABITS: usize = 300;
/// What is added to the rarity of each edit of a statement.
const IN_THE_CORE: f32 = 0.3;
const FEEDS_THE_CORE: f32 = 0.7;
const ELSEWHERE: f32 = 1.5;
const NEVER_APPLIES: f32 = -1.5;
/// The share of the change in a rule's oddness that counts.
const ODDNESS: f32 = 0.8;

/// What is wrong with the program as it is.
pub struct Symptom {
    /// There is no answer set, or none that a claim asks for.
    pub lacks_an_answer: bool,
    pub has_a_wrong_answer: bool,
    /// The statements that the findings blame.
    pub blamed: Vec<StmtId>,
}

#[derive(Clone)]
pub struct Candidate {
    pub proposals: Vec<Proposal>,
    pub change: Change,
    /// The rarity of the edit, of its place, and of the rule that it leaves.
    pub cost: f32,
    /// It leaves its rule less odd than it was.
    pub is_plainer: bool,
}

impl Candidate {
    pub fn edits(&self) -> Vec<Edit> {
        self.proposals.iter().flat_map(|proposal| proposal.edits.clone()).collect()
    }

    /// Both, unless they edit the same place.
    pub fn and(&self, program: &Program, other: &Self) -> Option<Self> {
        let mut both = Self { proposals: [&self.proposals[..], &other.proposals].concat(), ..self.clone() };
        both.change = Change::new(program, &both.edits())?;
        both.cost = self.cost.max(1.0) + other.cost.max(1.0);
        Some(both)
    }
}

/// The statement without what it forbids: nothing for a constraint, and a choice without its bounds.
pub fn relaxed(program: &Program, id: StmtId) -> Option<Vec<Arc<Entry>>> {
    let entry = program.entry(id);
    let rule = entry.statement.rule()?;
    match &rule.head {
        _ if entry.kind == Kind::Constraint => Some(Vec::new()),
        Head::Aggregate(choice) if rule.has_bounds() => {
            let free = Aggregate { left: None, right: None, ..(**choice).clone() };
            program.reread(id, &[&Edit::new(id, rule.head_loc.0, free.to_string())])
        }
        _ => None,
    }
}

/// Each with what it adds to the rarity of its edits.
pub fn find(solver: &mut Solver, case: &Case, symptom: &Symptom) -> Result<Vec<(StmtId, f32)>, Stop> {
    let program = case.program;
    let below = program.slice(symptom.blamed.iter().copied());
    let distance = |id: StmtId| {
        if !symptom.lacks_an_answer || symptom.blamed.contains(&id) {
            return if program.entry(id).kind == Kind::Constraint { 0.0 } else { IN_THE_CORE };
        }
        if below.position(id).is_some() || symptom.blamed.is_empty() { FEEDS_THE_CORE } else { ELSEWHERE }
    };
    let mut suspects: Vec<(StmtId, f32)> =
        missing::statements(program).into_iter().map(|id| (id, distance(id))).collect();
    suspects.sort_by(|a, b| a.1.total_cmp(&b.1));
    suspects.truncate(MOST_SUSPECTS);
    let ids: Vec<StmtId> = suspects.iter().map(|(id, _)| *id).collect();
    let dead = or_nothing(case.never_applying(solver, &ids))?;
    for (_, rarity) in suspects.iter_mut().filter(|(id, _)| dead.contains(id)) {
        *rarity += NEVER_APPLIES;
    }
    Ok(suspects)
}

/// Whether the program still lacks its answer with the constraint gone, so that no edit of it can help.
pub fn is_cleared(solver: &mut Solver, case: &Case, id: StmtId) -> Result<bool, Stop> {
    let is_a_constraint = case.program.entry(id).kind == Kind::Constraint;
    Ok(is_a_constraint && case.try_as_it_is(solver, &Change(vec![(id, Vec::new())]), 0)?.lacks_an_answer())
}

/// The cheapest first.
pub fn candidates(program: &Program, suspects: &[(StmtId, f32)], symptom: &Symptom) -> Vec<Candidate> {
    let (Some(values), mut all) = (program.values_while(&|| true), missing::statements(program)) else {
        return Vec::new();
    };
    let Some(&last) = all.last() else { return Vec::new() };
    all.truncate(MOST_HABITS);
    let candidate = |proposal: Proposal, place: f32, oddness: &dyn Fn(&Change) -> f32| {
        let change = Change::new(program, &proposal.edits)?;
        let odder = oddness(&change);
        Some(Candidate {
            cost: proposal.rarity + place + ODDNESS * odder,
            is_plainer: odder < 0.0,
            proposals: vec![proposal],
            change,
        })
    };
    let mut found = in_parallel(suspects, |_, (id, rarity), found| {
        let habits = Habits::new(program, values, all.iter().copied().filter(|other| other != id));
        let oddness = |entry: &Entry| entry.statement.rule().map_or(0.0, |rule: &Rule| habits.oddness(rule));
        let before = oddness(program.entry(*id));
        let odder = |change: &Change| change.0[0].1.first().map_or(0.0, |entry| oddness(entry) - before);
        found.extend(
            edits::of(program, &habits, *id).into_iter().filter_map(|proposal| candidate(proposal, *rarity, &odder)),
        );
    });
    let habits = Habits::new(program, values, all.iter().copied());
    let mut missing = Missing::new(program, &habits, last);
    missing.rules(&suspects.iter().map(|(id, _)| *id).collect::<Vec<_>>());
    if symptom.has_a_wrong_answer {
        missing.constraints();
    }
    let rarity = if symptom.lacks_an_answer { FEEDS_THE_CORE } else { IN_THE_CORE };
    found.extend(missing.found.into_iter().filter_map(|proposal| candidate(proposal, rarity, &|_| 0.0)));
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

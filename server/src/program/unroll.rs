//! A multi-shot program as one program for all steps up to a horizon, so that the engines need not know of parts.
//!
//! It has the answer sets that clingo finds at that step, unless a rule [reads ahead](Program::reads_ahead) or two steps
//! define one atom. So a failure is confirmed step by step, as clingo would come upon it.

use std::sync::Arc;

use super::schedule::query;
use super::{Entry, Horizon, Included, Kind, Opaque, Part, Program, Schedule};
use crate::syntax::{Name, Rule, StmtId, Term};

/// The rule by which the loop sets `query`. Where it sets none, the range is empty.
fn query_rule(schedule: &Schedule, horizon: Horizon) -> Rule {
    let (step, last) = (Name::from("t"), horizon.last as i32);
    let is_set = horizon.asks && schedule.declared_query(horizon.last) == Term::number(last);
    let steps = if is_set { Term::interval(last, last) } else { Term::interval(0, -1) };
    Rule::new(query().atom(vec![Term::variable(step)]), Vec::new()).unrolled(&[step], steps)
}

impl Entry {
    /// Whether it stands for the loop. What it sets counts as a guess: a failure that rests on it only rules out a step.
    pub fn is_driver(&self) -> bool {
        self.kind == Kind::Rule && self.statement.rule().is_none()
    }

    /// The entry of a part as clingo grounds it for these arguments.
    pub fn at(&self, arguments: &[Term]) -> Self {
        let parameters = self.part.as_ref().map_or(&[][..], |part| &part.parameters);
        self.rewritten(self.kind, self.rules().iter().map(|rule| rule.at(parameters, arguments)).collect())
    }
}

impl Program {
    pub fn schedule(&self) -> Option<&Arc<Schedule>> {
        self.schedule.as_ref()
    }

    pub fn has_a_loop(&self) -> bool {
        self.schedule.as_ref().is_some_and(|schedule| schedule.is_a_loop())
    }

    /// Whether it asks for clingo's own loop, with `#include <incmode>.`
    pub fn includes_the_loop(&self) -> bool {
        self.includes().iter().any(|(_, outcome)| *outcome == Included::Library)
    }

    pub fn horizon(&self) -> Horizon {
        self.horizon
    }

    /// The statements outside `base` that have rules.
    pub fn in_parts(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.in_parts.iter().copied()
    }

    /// A part that has this parameter.
    pub fn part_with(&self, name: Name) -> Option<&Part> {
        self.in_parts().filter_map(|id| self.entry(id).part.as_deref()).find(|part| part.parameters.contains(&name))
    }

    /// Whether the program has parts, and this is the parameter of one or the usual name for it.
    pub fn names_a_step(&self, name: Name) -> bool {
        name == "t" && !self.in_parts.is_empty() || self.part_with(name).is_some()
    }

    /// Whether the statement is a constraint on `query` itself.
    pub fn is_goal(&self, id: StmtId) -> bool {
        let entry = self.entry(id);
        self.has_a_loop() && entry.kind == Kind::Constraint && entry.uses.iter().any(|(pred, _)| *pred == query())
    }

    /// The constraints that say when a step has a plan, in the program's order.
    pub fn goals(&self) -> &[StmtId] {
        self.goals.get_or_init(|| self.in_order(self.dependants(self.has_a_loop().then(query)).1))
    }

    /// The entry for all steps up to the horizon. One whose part is never grounded is opaque.
    pub(super) fn unroll(&self, id: StmtId, mut entry: Entry) -> Entry {
        if let Some(schedule) = self.schedule.as_ref().filter(|schedule| schedule.driver == Some(id)) {
            entry.part = None;
            return entry.rewritten(Kind::Rule, vec![query_rule(schedule, self.horizon)]);
        }
        let Some(part) = entry.part.clone() else { return entry };
        let Some(values) = self.schedule.as_ref().and_then(|schedule| schedule.arguments(&part, self.horizon.last))
        else {
            let is_unread = matches!(entry.opaque, Some(Opaque::Broken | Opaque::TooLarge));
            entry.opaque = if is_unread { entry.opaque } else { Some(Opaque::Part(part.name)) };
            return entry;
        };
        if entry.opaque.is_some() || entry.rules().is_empty() || entry.rules().iter().any(Rule::is_placeholder) {
            return entry;
        }
        let kind = if entry.kind == Kind::Fact { Kind::Rule } else { entry.kind };
        entry
            .rewritten(kind, entry.rules().iter().map(|rule| rule.unrolled(&part.parameters, values.clone())).collect())
    }

    /// The same program, unrolled to another horizon.
    pub fn with_horizon(&self, horizon: Horizon) -> Self {
        let Some(schedule) = self.schedule.as_ref().filter(|_| horizon != self.horizon) else { return self.clone() };
        let mut written = self.written().clone();
        written.horizon = horizon;
        let ids: Vec<StmtId> = written.in_parts().chain(schedule.driver).collect();
        let entries = ids.iter().map(|id| (*id, written.read(*id, &written.entry(*id).statement))).collect();
        written.exchange(ids, entries);
        written.resolved()
    }
}

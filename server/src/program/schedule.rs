//! Which `#program` parts are grounded, in which order and with which arguments.

use super::constants::Constants;
use super::step_settings::Call;
use super::{Included, Layout, Part};
use crate::program::step_settings::STEP_VARIABLE;
use crate::syntax::{Atom, Name, Pred, StatementKind, StmtId, Term, TermKind, Terms, bundled};

/// How far a multi-shot program is unrolled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Horizon {
    pub last: u32,
    /// `query` holds at the last step, as when clingo solves that step. Otherwise it holds at none.
    pub asks: bool,
}

/// The outcome of a step that ends the loop: `istop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Until {
    Satisfiable,
    Unsatisfiable,
    Never,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Schedule {
    /// The calls of step 0. One of them has `base`.
    first: Vec<Call>,
    /// The call of each later step, if there are any.
    repeated: Option<Call>,
    /// The loop does not end before this step: `imin`, less one.
    pub earliest: u32,
    /// It ends with this one: `imax`, less one.
    pub latest: Option<u32>,
    /// `imax` is below 1, so that clingo solves not even step 0.
    pub solves_nothing: bool,
    /// The value of a `#const t`, which clingo also puts into its own `#external query(t).`
    pub only_query: Option<Term>,
    pub until: Until,
    /// The analysis seeks a plan up to this step, and failing inputs up to the next.
    pub plan_bound: u32,
    pub search_bound: u32,
    /// The statement that stands for the loop, and so sets `query`.
    pub driver: Option<StmtId>,
}

pub fn query() -> Pred {
    Pred { name: "query".into(), arity: 1, negative: false }
}

fn base() -> Atom {
    Atom::new("base", Vec::new())
}

/// What `#include <incmode>.` does.
fn incremental_calls() -> Vec<Call> {
    let [now, start] = [Term::variable(STEP_VARIABLE), Term::number(0)].map(|step| vec![step]);
    vec![vec![base(), Atom::new("check", start)], vec![Atom::new("step", now.clone()), Atom::new("check", now)]]
}

/// Each `#program` statement but those for `base`, with the part as a predicate.
pub fn declared_parts(layout: &Layout) -> Vec<(StmtId, Pred)> {
    // A host names the part of a piece, so the blank at its end stands for the statement.
    let added = layout.units.iter().filter_map(|unit| {
        let part = unit.file.embedding.as_ref()?.part.as_ref()?;
        Some((
            unit.file.source.statements().next_back()?.id,
            Pred { name: part.name, arity: part.parameters.len() as u32, negative: false },
        ))
    });
    let statements = layout.units.iter().filter(|unit| unit.has_parts()).flat_map(|unit| unit.file.source.statements());
    let parts = statements.filter_map(|located| match &located.statement.kind {
        StatementKind::Part { name, parameters } => {
            Some((located.id, Pred { name: *name, arity: parameters.len() as u32, negative: false }))
        }
        _ => None,
    });
    parts.chain(added).filter(|(_, part)| *part != base().pred()).collect()
}

fn until(constants: &Constants) -> Until {
    let word = constants.values.get(&Name::from("istop")).and_then(|term| match term.kind {
        TermKind::String(text) => Some(text),
        _ => term.as_constant(),
    });
    match word.as_deref() {
        None | Some("SAT") => Until::Satisfiable,
        Some("UNSAT") => Until::Unsatisfiable,
        Some(_) => Until::Never,
    }
}

impl Part {
    pub fn is_called_by(&self, call: &Atom) -> bool {
        (self.name, self.parameters.len()) == (call.name, call.args.len())
    }
}

impl Schedule {
    /// `None` if the program has only a `base`, or if nothing says how its parts are grounded.
    pub(super) fn new(layout: &Layout, constants: &Constants, has_main: bool) -> Option<Self> {
        let (settings, parts) = (&layout.steps, declared_parts(layout));
        let library = layout.includes.iter().find(|(_, outcome)| *outcome == Included::Library);
        let is_usual = |part: &Pred| part.arity == 1 && ["step", "check"].contains(&part.name.as_str());
        let looks_incremental =
            parts.iter().all(|(_, part)| is_usual(part)) && parts.iter().any(|(_, part)| part.name == "step");
        let is_configured =
            parts.iter().any(|(_, part)| settings.calls.iter().flatten().any(|call| call.pred() == *part));
        let mut calls = match () {
            () if is_configured => settings.calls.clone(),
            () if !has_main && (library.is_some() || looks_incremental) => incremental_calls(),
            () => return None,
        };
        constants.substitute(&mut calls);
        let repeated = calls.pop_if(|call| !call.is_ground());
        if !calls.iter().flatten().any(|call| *call == base()) {
            calls.insert(0, vec![base()]);
        }

        let value = |name: &str| constants.values.get(&Name::from(name));
        let last_step = |name: &str| Some(value(name)?.as_number()?.max(1).unsigned_abs() - 1);
        let solves_nothing = repeated.is_some() && value("imax").and_then(Term::as_number).is_some_and(|most| most < 1);
        let latest = if repeated.is_some() { last_step("imax") } else { Some(0) };
        let driver = library.map(|(place, _)| place.stmt).or(parts.first().map(|(id, _)| *id));
        Some(Self {
            first: calls,
            driver: driver.filter(|_| repeated.is_some()),
            repeated,
            earliest: last_step("imin").unwrap_or(0),
            latest,
            solves_nothing,
            only_query: library.and(value("t")).cloned(),
            until: until(constants),
            plan_bound: latest.unwrap_or(settings.plan),
            search_bound: settings.search.min(latest.unwrap_or(u32::MAX)),
        })
    }

    /// Whether there are steps after step 0.
    pub fn is_a_loop(&self) -> bool {
        self.repeated.is_some()
    }

    /// The argument of the `query` that the loop declares at a step.
    pub fn declared_query(&self, step: u32) -> Term {
        self.only_query.clone().unwrap_or(Term::index(step as usize))
    }

    /// The horizon of a program whose loop has not been run.
    pub fn usual_horizon(&self) -> Horizon {
        Horizon { last: self.search_bound, asks: false }
    }

    pub fn calls_at(&self, step: u32) -> Vec<Call> {
        if step == 0 {
            return self.first.clone();
        }
        self.repeated.iter().map(|call| call.substituted(|_| Some(Term::index(step as usize)))).collect()
    }

    pub fn is_first(&self, part: &Part) -> bool {
        self.first.iter().flatten().any(|call| part.is_called_by(call))
    }

    pub fn is_repeated(&self, part: &Part) -> bool {
        self.repeated.iter().flatten().any(|call| part.is_called_by(call))
    }

    /// The first step of a part whose one argument is always the number of the step.
    pub fn start_of(&self, part: &Part) -> Option<i32> {
        let only = |calls: &[Call], argument: Term| {
            calls.iter().flatten().filter(|call| part.is_called_by(call)).all(|call| call.args == [argument.clone()])
        };
        let counts =
            only(self.repeated.as_slice(), Term::variable(STEP_VARIABLE)) && only(&self.first, Term::number(0));
        (counts && self.is_repeated(part)).then(|| i32::from(!self.is_first(part)))
    }

    /// The arguments of the part up to a step, as an interval or a pool. `None` if it is never grounded.
    pub(super) fn arguments(&self, part: &Part, last: u32) -> Option<Term> {
        if let Some(start) = self.start_of(part) {
            return Some(Term::interval(start, last as i32));
        }
        let calls = (0..=last).flat_map(|step| self.calls_at(step)).flatten().filter(|call| part.is_called_by(call));
        let all: Vec<Term> = calls.map(|call| bundled(call.args)).collect();
        match all.len() {
            0 => self.is_repeated(part).then(|| Term::interval(1, 0)),
            _ => Some(TermKind::Pool(all).into()),
        }
    }
}

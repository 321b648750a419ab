//! The answer sets of a program, as clingo would give them.

use crate::analysis::search::Stepper;
use crate::analysis::search::examples::shown;
use crate::program::{Opaque, Program};
use crate::solver::{AnswerSet, Query, Solver, Stop, Task};
use crate::syntax::{Rule, StatementKind, StmtId};

/// Which answer sets are asked for. Where something is optimised, all but `One` speak of the optimal ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// The first or, where something is optimised, ever better ones.
    One,
    /// All for 0.
    UpTo(usize),
    /// Ever more of the atoms that are in some answer set.
    Brave,
    /// Ever fewer of the atoms, down to those that are in every answer set.
    Cautious,
}

impl Wanted {
    /// For clingo.
    pub fn options(self) -> Vec<String> {
        let optimal = |option: String| vec!["--opt-mode=optN".into(), option];
        match self {
            Self::One => Vec::new(),
            Self::UpTo(most) => optimal(format!("--models={most}")),
            Self::Brave => optimal("--enum-mode=brave".into()),
            Self::Cautious => optimal("--enum-mode=cautious".into()),
        }
    }
}

/// What takes more than the solver inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    Script,
    Theory,
    TooLarge,
    LargeConstant,
}

impl Foreign {
    /// To follow the statement's place.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Script => "needs a script, and aspguard never runs one",
            Self::Theory => "has a theory, which only its own solver understands",
            Self::LargeConstant => "has a `#const` that expands to more terms than aspguard takes",
            Self::TooLarge => "has pools that expand to more rules than aspguard takes",
        }
    }
}

/// The first statement on account of which the program cannot be run here.
pub fn foreign(program: &Program) -> Option<(StmtId, Foreign)> {
    let statements = program.entries().filter_map(|(id, entry)| match (&entry.statement.kind, entry.opaque) {
        // The configuration has said what that script does.
        (StatementKind::Script { has_main: true }, _) if program.schedule().is_some() => None,
        (StatementKind::Script { .. }, _) | (_, Some(Opaque::ExternalFunction)) => Some((id, Foreign::Script)),
        (StatementKind::Theory(_), _) => Some((id, Foreign::Theory)),
        (_, Some(_)) if entry.rules().iter().any(Rule::has_theory_atom) => Some((id, Foreign::Theory)),
        (_, Some(Opaque::LargeConstant(_))) => Some((id, Foreign::LargeConstant)),
        (_, Some(Opaque::TooLarge)) => Some((id, Foreign::TooLarge)),
        _ => None,
    });
    statements.min_by_key(|(id, _)| program.order(*id))
}

/// What a search has to tell while it runs.
pub enum News {
    Found(AnswerSet),
    /// The loop of a multi-shot program has searched this step, and found an answer set or none.
    Step(u32, bool),
}

/// Runs a resolved program, and says whether the search space is exhausted. A loop runs as in clingo, but that it ends
/// once no later step can succeed. If the search is `paced`, it goes on only when `tell` has returned.
pub fn search(
    program: &Program,
    solver: &mut Solver,
    (wanted, paced): (Wanted, bool),
    tell: &mut dyn FnMut(News),
) -> Result<bool, Stop> {
    let options = wanted.options();
    let options: Vec<&str> = options.iter().map(String::as_str).collect();
    let Some(schedule) = program.schedule() else {
        let query = shown::query(program);
        let task = if paced { Task::Paced(&query) } else { Task::Query(&query) };
        return solver.enumerate(task, &options, &mut |answer| tell(News::Found(answer)));
    };
    let (mut shows, mut is_exhausted) = (Query::new(), !schedule.solves_nothing);
    shown::show(program, &mut shows);
    let mut stepper =
        Stepper::new(solver, schedule, shown::grounded(program), (&shows, &options))?.writing(shown::write);
    stepper.run(schedule.latest.unwrap_or(i32::MAX.unsigned_abs()), &mut None, |session, step| {
        let mut has_found_one = false;
        is_exhausted &= session.enumerate(paced, &mut |mut answer| {
            (has_found_one, answer.step) = (true, schedule.is_a_loop().then_some(step));
            tell(News::Found(answer));
        })?;
        if schedule.is_a_loop() {
            tell(News::Step(step, has_found_one));
        }
        Ok(has_found_one)
    })?;
    Ok(is_exhausted)
}

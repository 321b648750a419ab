//! The answer sets of a program, as clingo would give them.

use crate::program::{Included, Opaque, Program};
use crate::solver::Query;
use crate::syntax::{Directive, Pred, Rule, StatementKind, StmtId};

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
    /// `#include <incmode>.`
    Library,
    TooLarge,
}

impl Foreign {
    /// To follow the statement's place.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Script => "needs a script, and aspguard never runs one",
            Self::Theory => "has a theory, which only its own solver understands",
            Self::Library => "asks for clingo's own loop of steps",
            Self::TooLarge => "has pools that expand to more rules than aspguard takes",
        }
    }
}

/// The first statement on account of which the program cannot be run here.
pub fn foreign(program: &Program) -> Option<(StmtId, Foreign)> {
    let statements = program.entries().filter_map(|(id, entry)| match (&entry.statement.kind, entry.opaque) {
        (StatementKind::Script { .. }, _) | (_, Some(Opaque::ExternalFunction)) => Some((id, Foreign::Script)),
        (StatementKind::Theory(_), _) => Some((id, Foreign::Theory)),
        (_, Some(_)) if entry.rules().iter().any(Rule::has_theory_atom) => Some((id, Foreign::Theory)),
        (_, Some(Opaque::TooLarge)) => Some((id, Foreign::TooLarge)),
        _ => None,
    });
    let libraries = program.includes().iter().filter(|(_, outcome)| *outcome == Included::Library);
    statements
        .chain(libraries.map(|(place, _)| (place.stmt, Foreign::Library)))
        .min_by_key(|(id, _)| program.order(*id))
}

/// The predicates whose every true atom is shown, sorted.
pub fn shown(program: &Program) -> Vec<Pred> {
    let statements = || program.written().entries().map(|(_, entry)| &entry.statement);
    let named = statements().filter_map(|statement| match statement.kind {
        StatementKind::Signature(Directive::Show, signature) => Some(signature.pred),
        _ => None,
    });
    let hides = statements().any(|statement| statement.hides_atoms());
    let mut preds: Vec<Pred> = if hides { named.collect() } else { program.written().preds().collect() };
    preds.sort_unstable();
    preds.dedup();
    preds
}

/// The part `base` of a resolved program, with its objective and what it shows.
pub fn query(program: &Program) -> Query {
    let mut entries: Vec<_> = program.entries().filter(|(_, entry)| entry.opaque.is_none()).collect();
    entries.sort_by_cached_key(|(id, _)| program.order(*id));
    let mut query = Query::new();
    for (_, entry) in entries {
        query.statement(entry).directive(entry);
    }
    for pred in shown(program) {
        query.show_all(pred);
    }
    query
}

pub fn is_optimised(program: &Program) -> bool {
    program.entries().any(|(_, entry)| matches!(entry.statement.kind, StatementKind::Directive(Directive::Optimize, _)))
}

//! What `aspguard repair` has found, or why it has found nothing.

use crate::analysis::finding::{Choice, Semantics};
use crate::cli::Error;
use crate::cli::repair::Names;
use crate::program::Program;
use crate::solver::Stop;
use crate::syntax::StmtId;

/// What was found, with what is needed to show it.
pub struct Answer<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    /// The class that was asked for, if any.
    pub named: Option<Semantics>,
    pub choices: Vec<Choice>,
}

pub fn cite(program: &Program, names: &Names, id: StmtId) -> String {
    format!("{}:{}", program.file(id.file).map(|file| names.of(&file.path)).unwrap_or_default(), program.line(id))
}

impl Answer<'_> {
    pub fn cite(&self, id: StmtId) -> String {
        cite(self.program, self.names, id)
    }

    pub fn semantics(&self) -> Semantics {
        let classes = self.choices.iter().map(|choice| choice.semantics);
        self.named.unwrap_or_else(|| classes.fold(Semantics::Grounded, Semantics::join))
    }

    pub fn is_repairable(&self) -> bool {
        self.choices.iter().all(|choice| !choice.repairs.is_empty())
    }
}

pub fn unknown(stop: &Stop) -> Error {
    let advice = match stop {
        Stop::Grounding(_) | Stop::Memory(_) => {
            " Actions that add ever new facts, as `add p(X+1)` does, never end. For large data, raise --time-limit or --memory-limit."
        }
        Stop::Search(_) => " Raise --time-limit, or ask for `--semantics aft-well-founded`, which needs no search.",
        _ => "",
    };
    format!("the repairs are unknown: {stop}.{advice}").into()
}

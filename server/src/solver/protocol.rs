//! What the parent and the solver process say to each other: one JSON value a line.

use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub struct Request {
    pub commands: Vec<Command>,
    /// The ground program stays for the next request.
    pub keep: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Command {
    /// Begins a new program, with the options of clingo's command line.
    Start(Vec<String>),
    /// Ground rules are counted, and never reach the solver. Each [`Command::Ground`] then brings [`Reply::Made`] too.
    OnlyCount,
    /// Grounds a further part. Answered by [`Reply::Grounded`].
    Ground(String),
    /// Sets an entry of clingo's configuration.
    Configure(String, String),
    /// From now on the grounder learns what each search has settled for good.
    Tidy,
    /// Sets an `#external` atom, or releases it.
    Assign(i32, Option<bool>),
    /// Seeks one answer set, whatever the options. Answered by the outcome.
    Decide,
    /// Solves with these literals assumed. Answered by the models if they are to be `shown`, then by the outcome.
    Solve { assume: Vec<i32>, shown: bool },
    /// Answered by [`Reply::Found`] for each answer set. If it is `paced`, a line from the parent must follow each.
    Enumerate { paced: bool },
    /// The atoms of a predicate in clingo's order of terms, with their literals. Answered by [`Reply::Literals`].
    Literals(String, u32),
    /// The same for the one that was grounded first.
    Earliest(String, u32),
    /// How many atoms each predicate has. Answered by [`Reply::Counts`].
    Count(Vec<(String, u32)>),
    /// After [`Command::OnlyCount`], how many instances of `#external` each of these atoms has had. Answered in the same way.
    Declarations(Vec<String>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AnswerSet {
    /// One atom a line.
    pub(super) shown: String,
    /// For each priority, the highest first. Empty where nothing is optimised.
    pub cost: Vec<i64>,
    /// It is known already that no other costs less.
    pub is_optimal: bool,
    /// In a multi-shot program.
    #[serde(skip)]
    pub step: Option<u32>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// With clingo's own messages.
    Grounded(Vec<String>),
    /// The ground rules of the current part so far.
    Made(u64),
    /// The shown atoms of a model.
    Atoms(Vec<String>),
    Found(AnswerSet),
    /// An enumeration has left nothing out.
    Exhausted,
    Satisfiable,
    /// With the assumptions that it took.
    Unsatisfiable(Vec<i32>),
    /// A limit in clingo's configuration ended the search.
    Undecided,
    Literals(Vec<(String, i32)>),
    Counts(Vec<u64>),
    /// The request is answered. `retire`: the process has grown, and a new one should take the next program.
    Done {
        retire: bool,
    },
    OutOfMemory,
    Failed(String),
}

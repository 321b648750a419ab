//! What the recorder in `python/aspguard/_recorder.py` writes: one event a line, for each process.

use std::collections::BTreeMap;

use serde::Deserialize;

/// A text that was given to clingo.
#[derive(Deserialize)]
pub struct Chunk {
    pub text: String,
    /// The file that has the text, or the line of Python that added it.
    pub origin: String,
    pub is_file: bool,
    /// By the name in the `#include`.
    pub includes: BTreeMap<String, Chunk>,
}

/// A statement that needs no grounding, and where it came from.
pub type Line = (String, String);

/// One call of an `@` function: its name, its arguments, and what it returned.
pub type Returned = (String, Vec<String>, Vec<String>);

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Event {
    Control {
        arguments: Vec<String>,
    },
    Add {
        part: String,
        parameters: Vec<String>,
        chunks: Vec<Chunk>,
    },
    Ground {
        parts: Vec<(String, Vec<String>)>,
        returned: Vec<Returned>,
    },
    Backend(Vec<Line>),
    /// What the program will lack.
    Gap(String),
    /// `lines` are for this call alone: its externals and assumptions.
    Solve {
        time: f64,
        origin: String,
        lines: Vec<Line>,
    },
    /// Of the latest call.
    Outcome(Outcome),
    /// Nothing more is written.
    Full {},
}

/// The events of each `Control`. A line that was cut off ends the log.
pub fn read(log: &str) -> BTreeMap<u64, Vec<Event>> {
    let mut controls = BTreeMap::<u64, Vec<Event>>::new();
    for (control, event) in log.lines().map_while(|line| serde_json::from_str::<(u64, Event)>(line).ok()) {
        controls.entry(control).or_default().push(event);
    }
    controls
}

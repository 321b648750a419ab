//! Turns the log of a running application into one plain program for each of its solve calls.

mod functions;
mod log;

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::host::constants_among;
use crate::syntax::{Name, Pred, Rule, Span, Statement, StatementKind, apply_edits, parse};
use functions::Functions;
pub use log::Outcome;
use log::{Chunk, Event, Line};

/// The first line of each program begins with this.
pub const HEADING: &str = "% Recorded by aspguard:";
/// What the recorder calls an atom that has no name.
const UNNAMED: &str = "_unnamed";

/// One solve call.
pub struct Call {
    pub time: f64,
    pub origin: String,
    pub outcome: Outcome,
    /// The position of its log, its `Control`, and the position of its event.
    source: (usize, u64, usize),
}

/// A statement as it was added, before its part is grounded.
struct Added {
    part: (Name, Vec<Name>),
    statement: Arc<Statement>,
    origin: String,
}

/// What one `Control` has come to so far.
#[derive(Default)]
struct Replay {
    arguments: Vec<String>,
    added: Vec<Added>,
    /// The statements that are grounded, each by its position and the arguments of its part.
    grounded: FxHashSet<(usize, Vec<String>)>,
    lines: Vec<Line>,
    functions: Functions,
    gaps: BTreeSet<String>,
    /// The predicates that a grounded rule of `base` has read, and those that any has defined.
    read: FxHashSet<Pred>,
    defined: FxHashSet<Pred>,
    hides_atoms: bool,
}

/// A comment stays on its line.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl Replay {
    fn add(&mut self, chunk: &Chunk, part: &mut (Name, Vec<Name>)) {
        let mut line = 1;
        for statement in parse(&chunk.text) {
            let own = line + statement.text[..statement.span.start as usize].matches('\n').count();
            line += statement.text.matches('\n').count();
            let origin = if chunk.is_file { format!("{}:{own}", chunk.origin) } else { chunk.origin.clone() };
            self.hides_atoms |= statement.hides_atoms();
            match &statement.kind {
                StatementKind::Part { name, parameters } => *part = (*name, parameters.clone()),
                StatementKind::Include(include) => {
                    if let Some(included) = chunk.includes.get(&include.path).filter(|_| !include.library) {
                        self.add(included, part);
                        *part = ("base".into(), Vec::new());
                    }
                }
                StatementKind::Script { .. } => {}
                // These count whether or not their part is grounded.
                StatementKind::Const(_)
                | StatementKind::Signature(..)
                | StatementKind::Theory(_)
                | StatementKind::Blank => {
                    self.added.push(Added { part: (Name::from(""), Vec::new()), statement, origin });
                }
                _ => self.added.push(Added { part: part.clone(), statement, origin }),
            }
        }
    }

    /// The statement with its annotations, and with the arguments of its part in place.
    fn instance(&mut self, position: usize, arguments: &[String]) -> Vec<Line> {
        let Added { part: (name, parameters), statement, origin } = &self.added[position];
        let value =
            |argument: &String| if argument.starts_with('-') { format!("({argument})") } else { argument.clone() };
        let values = arguments.iter().map(value).collect_vec();
        let places = |(parameter, value)| {
            statement.spans_of(|term| term.as_constant() == Some(parameter)).into_iter().map(move |span| (span, value))
        };
        let edits = parameters.iter().copied().zip(values.iter().map(String::as_str)).flat_map(places);
        let text = apply_edits(&statement.text, edits.chain([(Span::new(0, statement.span.start as usize), "")]));
        let origin =
            if arguments.is_empty() { origin.clone() } else { format!("{origin}, in {name}({})", arguments.join(",")) };
        let annotations = statement
            .annotations
            .iter()
            .filter(|annotation| annotation.span.end <= statement.span.start || statement.kind == StatementKind::Blank);
        let mut lines =
            annotations.map(|annotation| (statement.source(annotation.span).to_owned(), String::new())).collect_vec();
        if statement.clauses().iter().any(Rule::has_theory_atom) {
            self.gaps.insert("the theory that gives its theory atoms their meaning".into());
        }
        lines.extend((statement.kind != StatementKind::Blank).then(|| (self.functions.replace_calls(text), origin)));
        lines
    }

    fn ground(&mut self, parts: &[(String, Vec<String>)]) {
        let (mut read, mut defined) = (Vec::new(), Vec::new());
        for position in 0..self.added.len() {
            let (name, parameters) = self.added[position].part.clone();
            let calls =
                parts.iter().filter(|(called, arguments)| name == *called && arguments.len() == parameters.len());
            for arguments in calls.map(|(_, arguments)| arguments.clone()).chain(name.is_empty().then(Vec::new)) {
                if self.grounded.insert((position, arguments.clone())) {
                    let lines = self.instance(position, &arguments);
                    self.lines.extend(lines);
                }
                for rule in self.added[position].statement.clauses() {
                    defined.extend(rule.head_atoms().into_iter().map(|atom| atom.pred()));
                    read.extend(rule.read_atoms().into_iter().map(|atom| (name, atom.pred())));
                }
            }
        }
        // A rule that was grounded too early saw none of these, and in one program it would see them all.
        let is_grounded_again = parts.iter().any(|(name, _)| name == "base");
        for pred in
            defined.iter().filter(|pred| !is_grounded_again && self.read.contains(pred) && !self.defined.contains(pred))
        {
            self.gaps.insert(format!("the order of grounding: `{pred}` was read before anything defined it"));
        }
        self.defined.extend(defined);
        self.read.extend(read.into_iter().filter(|(name, _)| name == "base").map(|(_, pred)| pred));
    }

    fn take(&mut self, event: &Event) {
        match event {
            Event::Control { arguments } => self.arguments.clone_from(arguments),
            Event::Add { part, parameters, chunks } => {
                let mut part = (Name::from(part), parameters.iter().map(|name| Name::from(name)).collect());
                chunks.iter().for_each(|chunk| self.add(chunk, &mut part));
            }
            Event::Ground { parts, returned } => {
                self.functions.note(returned);
                self.ground(parts);
            }
            Event::Backend(lines) => self.lines.extend_from_slice(lines),
            Event::Gap(gap) => _ = self.gaps.insert(gap.clone()),
            Event::Solve { .. } | Event::Outcome(_) | Event::Full {} => {}
        }
    }

    fn all_gaps(&self) -> Vec<String> {
        let unsteady = self
            .functions
            .unsteady
            .iter()
            .map(|name| format!("`@{name}`, which returned different things for the same arguments"));
        self.gaps.iter().cloned().chain(unsteady).collect()
    }

    /// With no `#show`, clingo would show our own atoms too.
    fn shows(&self, body: &str) -> String {
        if self.hides_atoms || !self.functions.has_tables() && !body.contains(UNNAMED) {
            return String::new();
        }
        let statements = parse(body);
        let heads = statements
            .iter()
            .flat_map(|statement| statement.clauses())
            .flat_map(Rule::head_atoms)
            .flat_map(|atom| atom.preds());
        let own = heads.filter(|pred| pred.name != UNNAMED && !self.functions.is_a_table(&pred.name)).sorted().dedup();
        own.fold("\n% All but the atoms that the record has added.\n#show.\n".into(), |text, pred| {
            format!("{text}#show {pred}.\n")
        })
    }

    fn program(&self, call: &Call, own: &[Line]) -> String {
        let outcome = match call.outcome {
            Outcome::Satisfiable => "had an answer set",
            Outcome::Unsatisfiable => "had no answer set",
            Outcome::Unknown => "was not decided",
        };
        let mut text = format!("{HEADING} the solve call at {}, which {outcome}.\n", one_line(&call.origin));
        if !self.arguments.is_empty() {
            text += &format!("% Its options were: {}\n", one_line(&self.arguments.join(" ")));
        }
        text.extend(self.all_gaps().iter().map(|gap| format!("% Not replayed: {}.\n", one_line(gap))));
        let constants = constants_among(self.arguments.iter().map(String::as_str)).into_iter();
        let constants =
            constants.map(|(name, value)| (format!("#const {name} = {value}. [override]"), "an option".to_owned()));
        let returned = self.functions.facts().map(|(fact, name)| (fact, format!("returned by @{name}")));
        let lines = constants.chain(self.lines.iter().cloned()).chain(returned).chain(own.iter().cloned());
        let line = |(statement, origin): Line| {
            if origin.is_empty() { statement + "\n" } else { format!("{statement}  % {}\n", one_line(&origin)) }
        };
        let body: String = lines.map(line).collect();
        format!("{text}\n{body}{}", self.shows(&body))
    }
}

/// The logs of all processes of one command.
pub struct Record {
    logs: Vec<std::collections::BTreeMap<u64, Vec<Event>>>,
}

impl Record {
    pub fn new(logs: impl Iterator<Item = String>) -> Self {
        Self { logs: logs.map(|text| log::read(&text)).collect() }
    }

    fn events(&self) -> impl Iterator<Item = &Event> {
        self.logs.iter().flat_map(|log| log.values()).flatten()
    }

    pub fn has_a_control(&self) -> bool {
        self.events().next().is_some()
    }

    /// Whether a log has reached its limit.
    pub fn is_cut(&self) -> bool {
        self.events().any(|event| matches!(event, Event::Full {}))
    }

    /// In the order in which they were made.
    pub fn calls(&self) -> Vec<Call> {
        let mut calls: Vec<Call> = Vec::new();
        for (number, (control, events)) in
            self.logs.iter().enumerate().flat_map(|(number, log)| log.iter().map(move |own| (number, own)))
        {
            for (position, event) in events.iter().enumerate() {
                match (event, calls.last_mut()) {
                    (Event::Solve { time, origin, .. }, _) => {
                        calls.push(Call {
                            time: *time,
                            origin: origin.clone(),
                            outcome: Outcome::Unknown,
                            source: (number, *control, position),
                        });
                    }
                    (Event::Outcome(outcome), Some(call)) => call.outcome = *outcome,
                    _ => {}
                }
            }
        }
        calls.sort_by(|a, b| a.time.total_cmp(&b.time));
        calls
    }

    /// Hands over the program of each call, by its position, with what it lacks.
    pub fn programs<E>(
        &self,
        calls: &[&Call],
        mut take: impl FnMut(usize, String, Vec<String>) -> Result<(), E>,
    ) -> Result<(), E> {
        let by_control = calls
            .iter()
            .enumerate()
            .sorted_by_key(|(_, call)| call.source)
            .chunk_by(|(_, call)| (call.source.0, call.source.1));
        for ((log, control), own) in &by_control {
            let (events, mut replay, mut done) = (&self.logs[log][&control], Replay::default(), 0);
            for (position, call) in own {
                events[done..call.source.2].iter().for_each(|event| replay.take(event));
                done = call.source.2;
                // What is added after the last grounding counts only if it needs none.
                replay.ground(&[]);
                let Event::Solve { lines, .. } = &events[done] else { continue };
                take(position, replay.program(call, lines), replay.all_gaps())?;
            }
        }
        Ok(())
    }
}

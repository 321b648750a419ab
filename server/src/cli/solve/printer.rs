//! The output of `aspguard solve`, which begins before the search ends.

use std::io::Write;

use serde::Serialize;
use serde_json::json;

use super::pictures::Pictures;
use crate::analysis::engines::answers::Wanted;
use crate::cli::{Error, Format, json, print};
use crate::ide::Doc;
use crate::ide::answers::NoAnswer;
use crate::ide::views::{View, Wish};
use crate::solver::{AnswerSet, Cancel};
use crate::syntax::joined;

/// Writes answer sets as they come.
pub struct Printer<'a> {
    wanted: Wanted,
    format: Format,
    /// Set when the reader has gone, as `head` does.
    cancel: &'a Cancel,
    count: usize,
    /// The latest that is not printed, since only the end will tell whether it is the result.
    held: Option<AnswerSet>,
    /// The last that was found, where something is optimised.
    last: Option<AnswerSet>,
    /// The last step of a multi-shot program that was searched.
    step: Option<u32>,
    /// With `--view`.
    pub pictures: Option<Pictures<'a>>,
}

#[derive(Serialize)]
struct Model<'a> {
    atoms: Vec<&'a str>,
    cost: &'a [i64],
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    views: Option<Vec<View>>,
}

impl<'a> Printer<'a> {
    pub fn new(wanted: Wanted, format: Format, cancel: &'a Cancel) -> Self {
        Self { wanted, format, cancel, count: 0, held: None, last: None, step: None, pictures: None }
    }

    pub fn has_found_one(&self) -> bool {
        self.count > 0 || self.held.is_some()
    }

    /// The last answer set, if it has a cost and is not a list of consequences.
    pub fn priced(&self) -> Option<&AnswerSet> {
        self.last.as_ref().filter(|_| !matches!(self.wanted, Wanted::Brave | Wanted::Cautious))
    }

    fn is_optimised(&self) -> bool {
        self.last.is_some()
    }

    fn write(&self, text: &str) {
        let mut out = std::io::stdout().lock();
        if out.write_all(text.as_bytes()).and_then(|()| out.flush()).is_err() {
            self.cancel.cancel();
        }
    }

    fn show(&mut self, answer: &AnswerSet) {
        self.count += 1;
        let atoms: Vec<&str> = answer.atoms().collect();
        let text = match self.format {
            Format::Json => {
                let views = self.pictures.as_mut().map(|pictures| pictures.page(answer, &Wish::default()).views);
                let model = serde_json::to_string(&Model { atoms, cost: &answer.cost, step: answer.step, views })
                    .unwrap_or_default();
                format!("{}\n    {model}", if self.count == 1 { "{\n  \"models\": [" } else { "," })
            }
            Format::Text => {
                let title = match self.wanted {
                    Wanted::Brave => "In some answer set".into(),
                    Wanted::Cautious => "In every answer set".into(),
                    _ => format!("Answer {}", self.count),
                };
                let cost =
                    if self.is_optimised() { format!(", cost {}", joined(&answer.cost, " ")) } else { String::new() };
                let step = answer.step.map(|step| format!(" at step {step}")).unwrap_or_default();
                let body = self.pictures.as_mut().map_or_else(|| atoms.join(" "), |pictures| pictures.text(answer));
                format!("{title}{step}{cost}:\n{body}\n")
            }
        };
        self.write(&text);
    }

    pub fn take(&mut self, answer: AnswerSet) {
        self.last = (!answer.cost.is_empty()).then(|| answer.clone());
        match self.wanted {
            Wanted::Brave | Wanted::Cautious => self.held = Some(answer),
            _ if self.is_optimised()
                && !answer.is_optimal
                && (self.wanted != Wanted::One || self.pictures.is_some()) =>
            {
                if self.format == Format::Text {
                    self.write(&format!("Improving: cost {}\n", joined(&answer.cost, " ")));
                }
                self.held = Some(answer);
            }
            _ => {
                self.held = None;
                self.show(&answer);
            }
        }
    }

    pub fn end_step(&mut self, step: u32, has_answer: bool) {
        self.step = Some(step);
        if let Some(answer) = self.held.take() {
            self.show(&answer);
        }
        if !has_answer && self.format == Format::Text {
            self.write(&format!("Step {step}: no answer set\n"));
        }
    }

    fn result(&self, exhausted: bool) -> &'static str {
        match (self.count, exhausted) {
            (0, true) => "unsatisfiable",
            (0, false) => "unknown",
            _ if self.last.as_ref().is_some_and(|last| exhausted || last.is_optimal) => "optimum",
            _ => "satisfiable",
        }
    }

    fn summary(&self, exhausted: bool) -> String {
        let kind = if self.result(exhausted) == "optimum" { "optimal answer set" } else { "answer set" };
        let counted = format!("{} {kind}{}", self.count, if self.count == 1 { "" } else { "s" });
        match (self.wanted, self.result(exhausted), exhausted) {
            (_, "unsatisfiable", _) => "UNSATISFIABLE".into(),
            (_, "unknown", _) => "UNKNOWN: no answer set was found so far.".into(),
            (Wanted::Brave, _, false) => "SATISFIABLE: the list may lack some atoms.".into(),
            (Wanted::Cautious, _, false) => "SATISFIABLE: the list may have too many atoms.".into(),
            (Wanted::Brave | Wanted::Cautious, "optimum", _) => {
                "OPTIMUM FOUND: the list is about the optimal answer sets.".into()
            }
            (Wanted::Brave | Wanted::Cautious, ..) => "SATISFIABLE".into(),
            (Wanted::One, "optimum", _) => {
                let cost = self.last.as_ref().map_or(&[][..], |last| &last.cost);
                format!("OPTIMUM FOUND: the last answer set, at cost {}.", joined(cost, " "))
            }
            (_, "satisfiable", _) if self.is_optimised() => {
                "SATISFIABLE: the last answer set is the best so far.".into()
            }
            (_, "optimum", true) => format!("OPTIMUM FOUND: {counted}, and no other."),
            (_, "optimum", false) => format!("OPTIMUM FOUND: {counted}; there may be more."),
            (_, _, true) => format!("SATISFIABLE: {counted}, and no other."),
            (_, _, false) => format!("SATISFIABLE: {counted}; there may be more, which -n or --all finds."),
        }
    }

    pub fn finish(
        mut self,
        exhausted: bool,
        why_not: Option<&NoAnswer>,
        cost: Option<(Vec<json::Charge>, Doc)>,
    ) -> Result<(), Error> {
        if let Some(answer) = self.held.take() {
            self.show(&answer);
        }
        let explanation = why_not.map(|answer| answer.doc.plain());
        let (charges, cost) = cost.unzip();
        if self.format == Format::Text {
            let explanation = explanation.or(cost.map(|doc| doc.plain()));
            return print(&format!(
                "{}\n{}",
                self.summary(exhausted),
                explanation.map(|text| format!("\n{text}\n")).unwrap_or_default()
            ));
        }
        let core = why_not.and_then(NoAnswer::core).map(|core| json::Core::new(1, core, &[]));
        let rest = json!({ "result": self.result(exhausted), "exhausted": exhausted, "step": self.step, "core": core, "explanation": explanation, "charges": charges });
        let models = if self.count == 0 { "{\n  \"models\": []," } else { "\n  ]," };
        print(&format!("{models}{}\n", &serde_json::to_string_pretty(&rest)?["{".len()..]))
    }
}

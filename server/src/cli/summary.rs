//! What a run of `aspguard check` found and what it left out, for every format alike.

use super::json::ClaimCounts;
use super::json::{self, Loop, NotAnalysed, Unchecked, WithoutFacts};
use crate::analysis::finding::{Finding, Severity, Status};
use crate::analysis::search::words::{counted, listed, quoted, some_of};
use crate::ide::Project;
use rustc_hash::FxHashSet;

const MOST_NAMES: usize = 4;

#[derive(Default)]
pub struct Summary {
    pub programs: usize,
    /// By severity.
    pub counts: [usize; 4],
    pub confirmed: usize,
    pub claims: ClaimCounts,
    /// Some question to the solver is still open.
    pub is_cut_short: bool,
    pub without_solver: bool,
    /// The instances in a folder that were not checked.
    pub left_out: Vec<Unchecked>,
    /// The instances near the files that were named. Nobody asked for those, so they leave no gap.
    pub not_named: Option<Unchecked>,
    pub not_analysed: Vec<NotAnalysed>,
    /// Some of that is a part.
    pub needs_a_schedule: bool,
    pub loops: Vec<Loop>,
    /// One for each program, whether or not it has such inputs.
    pub without_facts: Vec<WithoutFacts>,
}

fn pairs(Unchecked { files, instances, .. }: &Unchecked) -> String {
    format!("{} with {}", files.join(" "), some_of(instances.iter().cloned(), MOST_NAMES))
}

fn without_facts(WithoutFacts { files, instances, inputs }: &WithoutFacts) -> String {
    let inputs = quoted(inputs, MOST_NAMES);
    match instances.is_empty() {
        true => format!("{} was checked without an instance, so there are no facts of {inputs}.", files.join(" ")),
        false => format!("{} has no facts of {inputs}.", instances.join(" ")),
    }
}

impl ClaimCounts {
    pub fn add(&mut self, project: &Project) {
        let is_broken = |place| {
            project
                .findings()
                .iter()
                .any(|finding| finding.place == place && finding.status() == Some(Status::Confirmed))
        };
        for (place, holds) in project.ledger().claims() {
            match holds {
                true => self.held += 1,
                false if is_broken(place) => self.broken += 1,
                false => self.undecided += 1,
            }
        }
    }

    /// "Claims: 7 held, 1 broken."
    fn sentence(&self) -> Option<String> {
        let others =
            [(self.broken, "broken"), (self.undecided, "undecided")].into_iter().filter(|(count, _)| *count > 0);
        let others: String = others.map(|(count, word)| format!(", {count} {word}")).collect();
        (self.held > 0 || !others.is_empty()).then(|| format!("Claims: {} held{others}.", self.held))
    }
}

impl Summary {
    pub fn count(&mut self, finding: &Finding) {
        self.counts[finding.severity as usize] += 1;
        self.confirmed += usize::from(finding.status() == Some(Status::Confirmed));
    }

    pub fn has_problems(&self) -> bool {
        self.counts[Severity::Error as usize] + self.counts[Severity::Warning as usize] > 0
    }

    /// A sentence for each thing that was asked for and not decided. The result is complete if there is none.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        if self.is_cut_short {
            let cause = match self.without_solver {
                true => "the solver was not run",
                false => "a limit cut it short. See --time-limit and --memory-limit",
            };
            gaps.push(format!("The analysis is incomplete: {cause}."));
        }
        for unchecked in &self.left_out {
            let advice = match unchecked.is_unsure {
                true => "Several files could be the rest of that encoding, so list its files in aspguard.toml",
                false => "Raise --max-instances",
            };
            gaps.push(format!("The analysis is incomplete: it left out {}. {advice}.", pairs(unchecked)));
        }
        for NotAnalysed { file, what } in &self.not_analysed {
            gaps.push(format!("Not analysed in {file}: {what}."));
        }
        gaps
    }

    pub fn into_json(mut self, findings: Vec<json::Finding>) -> json::Output {
        let (complete, without_facts) = (self.gaps().is_empty(), self.take_without_facts());
        let unchecked = self.left_out.into_iter().chain(self.not_named).collect();
        json::Output {
            complete,
            findings,
            unchecked,
            not_analysed: self.not_analysed,
            loops: self.loops,
            claims: self.claims,
            without_facts,
        }
    }

    /// That an encoding has no facts by itself is no news where it is checked with an instance too.
    fn take_without_facts(&mut self) -> Vec<WithoutFacts> {
        let mut all = std::mem::take(&mut self.without_facts);
        let with_an_instance = all.iter().filter(|program| !program.instances.is_empty());
        let paired: FxHashSet<Vec<String>> = with_an_instance.map(|program| program.files.clone()).collect();
        all.retain(|program| {
            !program.inputs.is_empty() && (!program.instances.is_empty() || !paired.contains(&program.files))
        });
        all
    }

    fn headline(&self) -> String {
        let counts = self.counts.iter().zip(["error", "warning", "note", "hint"]).filter(|(count, _)| **count > 0);
        let counts: Vec<String> = counts.map(|(count, thing)| counted(*count, thing)).collect();
        let nothing = if self.gaps().is_empty() { "nothing found" } else { "nothing found in what was analysed" };
        let found = if counts.is_empty() { nothing.into() } else { listed(&counts) };
        format!("Checked {}: {found}.", counted(self.programs, "program"))
    }

    pub fn render(mut self, with_fixes: bool) -> String {
        let mut lines = vec![self.headline()];
        lines.extend(self.claims.sentence());
        for Loop { files, plan, searched } in &self.loops {
            lines.push(match plan {
                Some(step) => format!("Plan at step {step}: {}.", files.join(" ")),
                None => format!("Failures were sought up to step {searched}: {}.", files.join(" ")),
            });
        }
        lines.extend(self.gaps());
        let unfilled = if self.has_problems() { Vec::new() } else { self.take_without_facts() };
        lines.extend(unfilled.iter().take(MOST_NAMES).map(without_facts));
        if unfilled.len() > MOST_NAMES {
            lines
                .push(format!("Inputs have no facts in {} too.", counted(unfilled.len() - MOST_NAMES, "more program")));
        }
        let mut text = lines.join("\n") + "\n";
        if self.needs_a_schedule {
            text += "To have parts analysed, say how they are grounded: `parts` under `[steps]` in aspguard.toml.\n";
        }
        if let Some(unchecked) = &self.not_named {
            text += &format!("Not checked: {}.\n", pairs(unchecked));
            text += "To check an instance, name it after its encoding. To check them all, name the folder.\n";
        }
        if self.confirmed > 0 && !with_fixes {
            text += "`aspguard explain FILE:LINE` shows how a failure comes about, and `--fixes` lists the repairs that work.\n";
        }
        text
    }
}

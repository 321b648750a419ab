//! Findings for a terminal, in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::check::Report;
use super::json::{Loop, NotAnalysed, Unchecked};
use crate::analysis::engines::cores::words;
use crate::analysis::finding::{Finding, Severity, Status};
use crate::analysis::search::words::{listed, some_of};
use crate::ide::{Location, locate};
use crate::program::Program;
use crate::syntax::Place;

/// Places further apart than this many lines get a snippet each.
const WIDEST_SNIPPET: usize = 200;
const MOST_RELATED: usize = 8;
const MOST_INSTANCES: usize = 4;

/// A place that is underlined.
#[derive(Clone)]
struct Mark {
    location: Location,
    label: Option<String>,
    is_primary: bool,
}

/// Some lines of a file, with the places in them that are marked.
struct Excerpt {
    path: String,
    first_line: usize,
    start: usize,
    text: String,
    marks: Vec<Mark>,
}

/// The finding's own place first. The title of a core has its facts, so those need no label.
fn labelled_places(program: &Program, finding: &Finding) -> Vec<(Place, Option<String>)> {
    let Some(core) = finding.core() else {
        let related = finding.related.iter().take(MOST_RELATED).map(|(place, message)| (*place, Some(message.clone())));
        return [(finding.place, None)].into_iter().chain(related).collect();
    };
    let steps =
        core.steps.iter().rev().take(2 * MOST_RELATED).map(|step| (program.place(step.stmt), Some(words::step(step))));
    let facts = words::fact_places(program, core).into_iter().take(MOST_RELATED).map(|(place, _)| (place, None));
    steps.chain(facts).collect()
}

fn excerpts(report: &Report) -> Vec<Excerpt> {
    let Report { program, finding, names, .. } = *report;
    let mark =
        |(position, (place, label))| Some(Mark { location: locate(program, place)?, label, is_primary: position == 0 });
    let mut marks: Vec<Mark> = labelled_places(program, finding).into_iter().enumerate().filter_map(mark).collect();
    marks.sort_by_key(|mark| (mark.location.file != finding.place.stmt.file, mark.location));
    let line = |Mark { location, .. }: &Mark| {
        program.file(location.file).map_or(0, |file| file.source.line_of(location.span.start as usize))
    };
    let excerpt = |marks: &[Mark]| {
        let (file, first_line) = (program.file(marks[0].location.file)?, line(&marks[0]));
        let end = marks.iter().map(|mark| mark.location.span.end as usize).max()?;
        let (start, end) =
            (file.source.line_range(first_line).start, file.source.line_range(file.source.line_of(end)).end.max(end));
        let text = file.source.rope().byte_slice(start..end).to_string();
        Some(Excerpt { path: names.of(&file.path), first_line, start, text, marks: marks.to_vec() })
    };
    let mut all: Vec<Excerpt> = marks
        .chunk_by(|a, b| a.location.file == b.location.file && line(b) - line(a) < WIDEST_SNIPPET)
        .filter_map(excerpt)
        .collect();
    all.sort_by_key(|excerpt| excerpt.marks.iter().all(|mark| !mark.is_primary));
    all
}

pub fn render(report: &Report) -> String {
    let (finding, excerpts) = (report.finding, excerpts(report));
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let snippets = excerpts.iter().map(|excerpt| {
        let marks = excerpt.marks.iter().map(|Mark { location, label, is_primary }| {
            let kind = if *is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(location.span.start as usize - excerpt.start..location.span.end as usize - excerpt.start)
                .label(label.as_deref())
        });
        Snippet::source(&excerpt.text).path(&excerpt.path).line_start(excerpt.first_line + 1).annotations(marks)
    });
    let fixes =
        report.fixes.iter().map(|fix| Level::HELP.with_name("fix").message(fix.title.replace(char::is_control, " ")));
    let group = Group::with_title(level.primary_title(&finding.message).id(finding.code.name()))
        .elements(snippets)
        .elements(fixes);
    Renderer::styled().render(&[group]) + "\n\n"
}

#[derive(Default)]
pub struct Summary {
    pub programs: usize,
    /// By severity.
    pub counts: [usize; 4],
    pub confirmed: usize,
    pub complete: bool,
    pub unchecked: Vec<Unchecked>,
    pub not_analysed: Vec<NotAnalysed>,
    /// Some of that is a part.
    pub needs_a_schedule: bool,
    pub loops: Vec<Loop>,
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

impl Summary {
    pub fn count(&mut self, finding: &Finding) {
        self.counts[finding.severity as usize] += 1;
        self.confirmed += usize::from(finding.status() == Some(Status::Confirmed));
    }

    pub fn render(&self, with_fixes: bool, without_solver: bool) -> String {
        let parts = self.counts.iter().zip(["error", "warning", "note", "hint"]).filter(|(count, _)| **count > 0);
        let parts: Vec<String> = parts.map(|(count, thing)| counted(*count, thing)).collect();
        let nothing = if self.not_analysed.is_empty() { "nothing found" } else { "nothing found in what was analysed" };
        let mut text = format!(
            "Checked {}: {}.\n",
            counted(self.programs, "program"),
            if parts.is_empty() { nothing.into() } else { listed(&parts) }
        );
        if !self.complete {
            text += if without_solver {
                "The analysis is incomplete: the solver was not run.\n"
            } else {
                "The analysis is incomplete: a limit cut it short. See --time-limit and --memory-limit.\n"
            };
        }
        for Loop { files, plan, searched } in &self.loops {
            text += &match plan {
                Some(step) => format!("Plan at step {step}: {}.\n", files.join(" ")),
                None => format!("Failures were sought up to step {searched}: {}.\n", files.join(" ")),
            };
        }
        for NotAnalysed { file, what } in &self.not_analysed {
            text += &format!("Not analysed in {file}: {what}.\n");
        }
        if self.needs_a_schedule {
            text += "To have parts analysed, say how they are grounded: `parts` under `[steps]` in aspguard.toml.\n";
        }
        for Unchecked { files, instances } in &self.unchecked {
            text += &format!(
                "Not checked: {} with {}.\n",
                files.join(" "),
                some_of(instances.iter().cloned(), MOST_INSTANCES)
            );
        }
        if !self.unchecked.is_empty() {
            text += "To check an instance, name it after its encoding. `aspguard init` lists them all in an aspguard.toml.\n";
        }
        if self.confirmed > 0 && !with_fixes {
            text += "`aspguard explain FILE:LINE` shows how a failure comes about, and `--fixes` lists the repairs that work.\n";
        }
        text
    }
}

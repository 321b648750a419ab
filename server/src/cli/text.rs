//! Findings for a terminal, in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::check::Report;
use crate::analysis::finding::{Finding, Severity, Status};
use crate::analysis::search::words::listed;
use crate::ide::{Location, locate};

/// Places further apart than this many lines get a snippet each.
const WIDEST_SNIPPET: usize = 200;
const MOST_RELATED: usize = 8;

/// Some lines of a file, with the places in them that are marked.
struct Excerpt<'a> {
    path: String,
    first_line: usize,
    start: usize,
    text: String,
    marks: Vec<(Location, Option<&'a str>)>,
}

fn excerpts<'a>(report: &Report<'a>) -> Vec<Excerpt<'a>> {
    let Report { program, finding, names, .. } = *report;
    let related = finding.related.iter().take(MOST_RELATED).map(|(place, message)| (*place, Some(message.as_str())));
    let mut marks: Vec<_> = [(finding.place, None)]
        .into_iter()
        .chain(related)
        .filter_map(|(place, label)| Some((locate(program, place)?, label)))
        .collect();
    marks.sort_by_key(|(location, _)| (location.file != finding.place.stmt.file, *location));
    let line = |location: &Location| {
        program.file(location.file).map_or(0, |file| file.source.line_of(location.span.start as usize))
    };
    let excerpt = |marks: &[(Location, Option<&'a str>)]| {
        let (file, first_line) = (program.file(marks[0].0.file)?, line(&marks[0].0));
        let end = marks.iter().map(|(location, _)| location.span.end as usize).max()?;
        let (start, end) =
            (file.source.line_range(first_line).start, file.source.line_range(file.source.line_of(end)).end.max(end));
        let text = file.source.rope().byte_slice(start..end).to_string();
        Some(Excerpt { path: names.of(&file.path), first_line, start, text, marks: marks.to_vec() })
    };
    let mut all: Vec<Excerpt> = marks
        .chunk_by(|a, b| a.0.file == b.0.file && line(&b.0) - line(&a.0) < WIDEST_SNIPPET)
        .filter_map(excerpt)
        .collect();
    all.sort_by_key(|excerpt| excerpt.marks.iter().all(|(_, label)| label.is_some()));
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
        let marks = excerpt.marks.iter().map(|(location, label)| {
            let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            kind.span(location.span.start as usize - excerpt.start..location.span.end as usize - excerpt.start)
                .label(*label)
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
        let mut text = format!(
            "Checked {}: {}.\n",
            counted(self.programs, "program"),
            if parts.is_empty() { "nothing found".into() } else { listed(&parts) }
        );
        if !self.complete {
            text += if without_solver {
                "The analysis is incomplete: the solver was not run.\n"
            } else {
                "The analysis is incomplete: a limit cut it short. See --time-limit and --memory-limit.\n"
            };
        }
        if self.confirmed > 0 && !with_fixes {
            text += "`aspguard explain FILE:LINE` shows how a failure comes about, and `--fixes` lists the repairs that work.\n";
        }
        text
    }
}

//! Findings for a terminal, in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::paths::Report;
use crate::analysis::engines::cores::words;
use crate::analysis::finding::{Finding, Severity};
use crate::ide::{Location, locate};
use crate::program::Program;
use crate::syntax::Place;

/// Places further apart than this many lines get a snippet each.
const WIDEST_SNIPPET: usize = 200;
const MOST_RELATED: usize = 8;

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
    let steps = core
        .culprits
        .iter()
        .rev()
        .take(2 * MOST_RELATED)
        .map(|culprit| (program.place(culprit.stmt), Some(words::culprit(culprit))));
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
        let cell = file.embedding.as_ref().and_then(|embedding| embedding.cell).map(|cell| format!(", cell {cell}"));
        Some(Excerpt {
            path: names.of(&file.path) + &cell.unwrap_or_default(),
            first_line,
            start,
            text,
            marks: marks.to_vec(),
        })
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

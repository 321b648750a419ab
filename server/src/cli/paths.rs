//! Files and positions as the command line shows them.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Error;
use crate::analysis::finding::Finding;
use crate::ide::{Change, Location, locate};
use crate::program::{Program, canonical};
use crate::syntax::{Source, Span};

/// Spells each file as it was given, or else from the folder that was given or the current one.
#[derive(Clone, Default)]
pub struct Names(Vec<(PathBuf, PathBuf)>);

impl Names {
    pub fn new<'a>(given: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let here = (canonical(Path::new(".")), PathBuf::new());
        Self(
            given
                .into_iter()
                .map(|path| (canonical(path), path.strip_prefix(".").unwrap_or(path).into()))
                .chain([here])
                .collect(),
        )
    }

    pub fn of(&self, path: &Path) -> String {
        let spelt = self.0.iter().find_map(|(real, given)| {
            let rest = path.strip_prefix(real).ok()?;
            Some(if rest.as_os_str().is_empty() { given.clone() } else { given.join(rest) })
        });
        spelt.as_deref().unwrap_or(path).to_string_lossy().into_owned()
    }
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    pub fn new(source: &Source, span: Span) -> Self {
        let position = |offset: u32| {
            let (rope, line) = (source.rope(), source.line_of(offset as usize));
            Position { line: line + 1, column: rope.byte_to_char(offset as usize) - rope.line_to_char(line) + 1 }
        };
        Self { start: position(span.start), end: position(span.end) }
    }
}

#[derive(Serialize)]
pub struct Place {
    pub file: String,
    pub range: Range,
    /// In a notebook, among all cells from 1. The range counts within it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<usize>,
}

impl Place {
    pub fn new(program: &Program, names: &Names, location: Location) -> Option<Self> {
        let file = program.file(location.file)?;
        Some(Self {
            file: names.of(&file.path),
            range: Range::new(&file.source, location.span),
            cell: file.embedding.as_ref().and_then(|embedding| embedding.cell),
        })
    }
}

/// Fails with the place and message of the first few findings, if there are any.
pub fn refuse(program: &Program, names: &Names, mut findings: Vec<Finding>) -> Result<(), Error> {
    findings.sort_by_key(|finding| (program.order(finding.place.stmt), finding.place.span));
    let line = |finding: &Finding| {
        let place = locate(program, finding.place).and_then(|location| Place::new(program, names, location));
        let prefix =
            place.map(|Place { file, range, .. }| format!("{file}:{}:{}: ", range.start.line, range.start.column));
        prefix.unwrap_or_default() + &finding.message
    };
    let lines: Vec<String> = findings.iter().take(10).map(line).collect();
    if lines.is_empty() { Ok(()) } else { Err(lines.join("\nerror: ").into()) }
}

/// Splits `FILE:LINE`. A name that ends in no such number, or is a file as it stands, has no line.
pub fn file_and_line(argument: &str) -> (PathBuf, Option<usize>) {
    let split = argument.rsplit_once(':').and_then(|(file, line)| Some((file.into(), Some(line.parse().ok()?))));
    split.filter(|_| !Path::new(argument).is_file()).unwrap_or_else(|| (argument.into(), None))
}

/// A finding with what is needed to show it.
pub struct Report<'a> {
    pub program: &'a Program,
    pub finding: &'a Finding,
    pub fixes: Vec<Change>,
    pub names: &'a Names,
    /// Numbers the cores of one run, from 1.
    pub core_id: usize,
}

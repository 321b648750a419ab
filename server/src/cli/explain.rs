//! `aspguard explain`.

use std::path::PathBuf;

use super::paths::file_and_line;
use super::plans::{Common, Planner};
use super::{Error, Outcome, print};
use crate::analysis::engines::why;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::ide::answers::{Setting, ask_under_a_witness};
use crate::ide::{Doc, Project, Reader, claims, explain, explain_statement, findings_on, locate, manual, prunes, text};
use crate::program::{File, Program, canonical};
use crate::solver::{Cancel, Solver};
use crate::syntax::{Span, StatementKind, StmtId, parse_atom};

#[derive(clap::Args)]
pub struct Arguments {
    /// A line of a program, or a diagnostic code such as rule-conflict
    #[arg(value_name = "FILE:LINE|CODE")]
    subject: String,
    /// Further files of the program, such as an instance
    #[arg(value_name = "FILE")]
    others: Vec<PathBuf>,
    /// Answer why this atom is true, false or undecided under the witness of the line
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    why: Option<String>,
    /// Also search for inputs under which the constraints leave no guess
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    common: Common,
}

/// The file of the project at this path.
pub fn file_at<'a>(project: &'a Project, path: &std::path::Path) -> Result<&'a File, Error> {
    let real = canonical(path);
    let mut files = project.program().units().iter().map(|unit| &unit.file);
    files
        .find(|file| *file.path == *real)
        .ok_or_else(|| format!("{} is not part of the program", path.display()).into())
}

/// The statements on a line, from 1.
pub fn statements_on(file: &File, line: usize) -> Result<Vec<StmtId>, Error> {
    let lines = file.source.line_of(file.source.rope().len_bytes().saturating_sub(1)) + 1;
    if !(1..=lines).contains(&line) {
        return Err(format!("{} has no line {line}: its lines are 1 to {lines}", file.name()).into());
    }
    let range = file.source.line_range(line - 1);
    let near = file.source.statements_from(range.start).take_while(|located| located.offset <= range.end);
    let on_it = near.filter(|located| {
        (located.span().start as usize) < range.end && located.statement.kind != StatementKind::Blank
    });
    Ok(on_it.map(|located| located.id).collect())
}

/// The claims on a line that the file has, from 1.
pub fn claims_on(program: &Program, file: &File, line: usize) -> Vec<claims::Placed> {
    let range = file.source.line_range(line - 1);
    claims::within(program, file.id, Span::new(range.start, range.end))
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    if let Some(code) = Code::parse(&arguments.subject) {
        return print(&manual::entry(code)).map(|()| Outcome::Clean);
    }
    let (path, Some(line)) = file_and_line(&arguments.subject) else {
        return Err(format!(
            "`{}` is neither FILE:LINE, such as rules.lp:12, nor a code, such as rule-conflict",
            arguments.subject
        )
        .into());
    };
    let atom = arguments.why.as_ref().map(|text| {
        parse_atom(text.trim_end_matches('.'))
            .filter(|atom| atom.pool.is_empty())
            .ok_or_else(|| format!("`{text}` is not an atom, such as win(a) or -flies(tweety)"))
    });
    let (atom, mut solver) = (atom.transpose()?, Solver::default());
    let planner = Planner { common: &arguments.common, strict: arguments.strict, is_for_an_editor: true };
    let project = planner.analysed(&mut solver, &[std::slice::from_ref(&path), &arguments.others].concat())?;
    let (program, file) = (project.program(), file_at(&project, &path)?);
    let (reader, statements) = (Reader { program, file: file.id }, statements_on(file, line)?);

    let on_line = |finding: &&Finding| {
        locate(program, finding.place)
            .is_some_and(|at| at.file == file.id && file.source.line_of(at.span.start as usize) + 1 == line)
    };
    let lints: Vec<_> = project
        .findings()
        .iter()
        .filter(|finding| finding.status().is_none() && finding.consequences.is_empty())
        .filter(on_line)
        .collect();
    let claims = claims_on(program, file, line);
    let mut failing: Vec<_> = statements.iter().flat_map(|id| findings_on(&project, *id)).collect();
    failing.extend(claims.iter().filter_map(|claim| claim.finding(&project)));
    let mut doc = Doc::default();
    match atom {
        Some(atom) => {
            let failure = failing.iter().find_map(|finding| finding.failures().first());
            let (witness, limits) = (failure.map_or(&[][..], |failure| &failure.witness), project.plan.options.limits);
            let setting = Setting { reader, witness, about: None, limits, cancel: &Cancel::default() };
            doc = ask_under_a_witness(&mut solver, setting, &atom)?;
        }
        None => {
            for finding in lints.iter() {
                doc.section(explain::finding(reader, finding));
            }
            for id in statements.iter() {
                solver.begin(project.plan.options.limits, Cancel::default());
                let example = prunes(&project, *id).then(|| why::ruled_out(program, &mut solver, *id));
                doc.section(explain_statement(&project, *id, example.as_ref()));
            }
            for claim in claims {
                doc.section(claim.explained(&project));
            }
        }
    }
    if doc.is_empty() {
        let what = if statements.is_empty() {
            "has no statement"
        } else {
            "cannot fail by itself: it is no constraint, contradicts no rule, and is in no odd loop"
        };
        doc.paragraph(text(format!("Line {line} {what}.")));
    }
    print(&(doc.plain() + "\n"))?;
    Ok(if lints.iter().chain(&failing).any(|finding| finding.severity <= Severity::Warning) {
        Outcome::Problems
    } else {
        Outcome::Clean
    })
}

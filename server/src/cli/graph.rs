//! `aspguard graph`.

use std::path::PathBuf;

use super::explain::{claims_on, file_at, statements_on};
use super::paths::file_and_line;
use super::plans::{Common, Planner};
use super::{Error, Outcome, print};
use crate::analysis::finding::{Code, Finding};
use crate::ide::explain::Labelling;
use crate::ide::graph::Graph;
use crate::ide::{Reader, findings_on};
use crate::solver::Solver;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program, labelled for the witness of its first odd loop; with a line, only the failure on that line
    #[arg(value_name = "FILE[:LINE]")]
    subject: String,
    /// Further files of the program, such as an instance
    #[arg(value_name = "FILE")]
    others: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let ((path, line), mut solver) = (file_and_line(&arguments.subject), Solver::default());
    let planner = Planner { common: &arguments.common, strict: false, is_for_an_editor: false };
    let project = planner.analysed(&mut solver, &[std::slice::from_ref(&path), &arguments.others].concat())?;
    let (program, file) = (project.program(), file_at(&project, &path)?);
    let reader = Reader { program, file: file.id };
    let is_confirmed = |finding: &&Finding| !finding.failures().is_empty();
    let (graph, finding) = match line {
        Some(line) => {
            let on_statements = statements_on(file, line)?.into_iter().flat_map(|id| findings_on(&project, id));
            let on_claims = claims_on(program, file, line).into_iter().filter_map(|claim| claim.finding(&project));
            let finding = on_statements.chain(on_claims).find(is_confirmed);
            let finding = finding.ok_or_else(|| {
                format!("nothing fails on {}:{line}; leave the line out for the whole program", path.display())
            })?;
            (Graph::of_failure(reader, &finding.failures()[0]), Some(finding))
        }
        None => {
            let finding =
                project.findings().iter().filter(is_confirmed).min_by_key(|finding| finding.code != Code::OddLoop);
            let witness = finding.map_or(&[][..], |finding| &finding.failures()[0].witness);
            let Labelling { reasons, scups, witness, .. } = Labelling::whole(&mut solver, program, witness)?;
            (Graph::of_labelling(reader, &reasons, &scups, &witness), finding)
        }
    };
    print(&graph.dot(reader))?;
    Ok(if finding.is_some() { Outcome::Problems } else { Outcome::Clean })
}

//! `aspguard check`.

use std::path::PathBuf;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::paths::Names;
use super::plans::{Common, Planner};
use super::{Error, Outcome, json, print, sarif, text};
use crate::analysis::finding::{Finding, Severity};
use crate::analysis::ledger::fixes;
use crate::ide::{Change, Project, changes, locate};
use crate::program::{Files, Program};
use crate::solver::{Cancel, Solver};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, which are one program as for clingo, and folders, which mean each program in them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also search for inputs under which the constraints leave no guess
    #[arg(long)]
    strict: bool,
    /// Find and verify the fixes of each finding
    #[arg(long)]
    fixes: bool,
    /// Do not run the solver: conflicts and loops are only reported as possible
    #[arg(long)]
    no_solve: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

/// A finding with what is needed to show it.
pub struct Report<'a> {
    pub program: &'a Program,
    pub finding: &'a Finding,
    pub fixes: Vec<Change>,
    pub names: &'a Names,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let planner = Planner { common: &arguments.common, strict: arguments.strict, explain_safety: false };
    let (folders, paths): (Vec<PathBuf>, Vec<PathBuf>) =
        arguments.paths.iter().cloned().partition(|path| path.is_dir());
    let (mut files, mut plans) = (Files::default(), Vec::new());
    if !paths.is_empty() {
        plans.push(planner.files(&mut files, &paths)?);
    }
    for folder in &folders {
        plans.extend(planner.folder(&mut files, folder)?);
    }
    if plans.is_empty() {
        return Err(format!("there is no .lp, .asp or .clingo file in {}", folders[0].display()).into());
    }

    let names = Names::new(paths.iter().chain(&folders));
    let progress = ProgressBar::new(plans.len() as u64)
        .with_style(ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}")?);
    let (mut solver, cache) = (Solver::default(), Arc::default());
    let (mut summary, mut seen, mut listed) = (
        text::Summary { programs: plans.len(), complete: true, ..Default::default() },
        FxHashSet::default(),
        Vec::new(),
    );
    for plan in plans {
        let name = names.of(plan.recipe.instances.first().unwrap_or(&plan.recipe.files[0]));
        let mut project = Project::load(&mut files, plan, Arc::clone(&cache))?;
        if arguments.no_solve {
            project.ledger_mut().screen_all();
        } else {
            project.solve(&mut solver, |left| progress.set_message(format!("{name}: {left} to check")));
        }
        summary.complete &= project.ledger().is_complete();
        let program = project.program();
        for finding in project.findings() {
            if !seen.insert((locate(program, finding.place), finding.code, finding.message.clone())) {
                continue;
            }
            solver.begin(project.plan.options.limits, Cancel::default());
            let found = if arguments.fixes { fixes::all(program, &mut solver, finding)? } else { Vec::new() };
            let report = Report { program, finding, fixes: changes(program, found), names: &names };
            summary.count(finding);
            match arguments.format {
                Format::Text => progress.suspend(|| print(&text::render(&report)))?,
                Format::Json | Format::Sarif => listed.extend(json::Finding::new(&report)),
            }
        }
        progress.inc(1);
        if !folders.is_empty() {
            files.retain(|file| file.source.rope().len_bytes() < 1 << 16);
        }
        // The last program's memory goes back with the process, which is much quicker.
        if progress.position() == summary.programs as u64 {
            std::mem::forget(project);
        }
    }
    progress.finish_and_clear();
    std::mem::forget(files);
    print(&match arguments.format {
        Format::Text => summary.render(arguments.fixes, arguments.no_solve),
        Format::Json => {
            serde_json::to_string_pretty(&json::Check { complete: summary.complete, findings: listed })? + "\n"
        }
        Format::Sarif => serde_json::to_string_pretty(&sarif::log(&listed, summary.complete))? + "\n",
    })?;
    Ok(if summary.counts[..=Severity::Warning as usize].iter().any(|count| *count > 0) {
        Outcome::Problems
    } else {
        Outcome::Clean
    })
}

//! `aspguard check`.

use std::path::PathBuf;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::paths::Names;
use super::plans::{Common, Planner, look_beside};
use super::{Error, Outcome, json, print, sarif, text};
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::ledger::fixes;
use crate::ide::neighbours::Pairing;
use crate::ide::{Change, Location, Project, changes, locate};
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
    /// Numbers the cores of one run, from 1.
    pub core_id: usize,
}

/// One run of the command, over any number of programs.
struct Run<'a> {
    arguments: &'a Arguments,
    names: Names,
    solver: Solver,
    progress: ProgressBar,
    summary: text::Summary,
    /// A file that several programs share gets each finding once.
    seen: FxHashSet<(Option<Location>, Code, String)>,
    listed: Vec<json::Finding>,
    cores: usize,
}

impl Run<'_> {
    fn fixes(&mut self, project: &Project, finding: &Finding) -> Result<Vec<Change>, Error> {
        if !self.arguments.fixes {
            return Ok(Vec::new());
        }
        self.solver.begin(project.plan.options.limits, Cancel::default());
        Ok(changes(project.program(), fixes::all(project.program(), &mut self.solver, finding)?))
    }

    fn report(&mut self, project: &Project) -> Result<(), Error> {
        let (program, format) = (project.program(), self.arguments.format);
        // The findings of one core share its number and its fixes.
        let mut cores: Vec<(&Finding, usize, Vec<Change>)> = Vec::new();
        for finding in project.findings() {
            let is_shown = finding.lead.is_none() || format == Format::Json;
            if !is_shown || !self.seen.insert((locate(program, finding.place), finding.code, finding.message.clone())) {
                continue;
            }
            let known = cores.iter().find(|(other, ..)| other.shares_a_core_with(finding));
            let (core_id, fixes) = match known {
                Some((_, id, fixes)) => (*id, fixes.clone()),
                None => {
                    let fixes = self.fixes(project, project.lead_of(finding))?;
                    if finding.core().is_some() {
                        self.cores += 1;
                        cores.push((finding, self.cores, fixes.clone()));
                    }
                    (self.cores, fixes)
                }
            };
            let report = Report { program, finding, fixes, names: &self.names, core_id };
            self.summary.count(finding);
            match format {
                Format::Text => self.progress.suspend(|| print(&text::render(&report)))?,
                Format::Json | Format::Sarif => self.listed.extend(json::Finding::new(&report)),
            }
        }
        Ok(())
    }

    fn check(&mut self, project: &mut Project) -> Result<(), Error> {
        let recipe = &project.plan.recipe;
        let name = self.names.of(recipe.instances.first().unwrap_or(&recipe.files[0]));
        if self.arguments.no_solve {
            project.ledger_mut().screen_all();
        } else {
            project.solve(&mut self.solver, |left| self.progress.set_message(format!("{name}: {left} to check")));
        }
        self.summary.complete &= project.ledger().is_complete();
        self.progress.inc(1);
        self.report(project)
    }

    fn leave_out(&mut self, pairing: &Pairing) {
        let names = |paths: &[PathBuf]| paths.iter().map(|path| self.names.of(path)).collect::<Vec<_>>();
        if !pairing.instances.is_empty() {
            self.summary
                .unchecked
                .push(json::Unchecked { files: names(&pairing.files), instances: names(&pairing.instances.concat()) });
        }
    }

    fn finish(self) -> Result<Outcome, Error> {
        let Self { arguments, summary, listed, .. } = self;
        let has_problems = summary.counts[..=Severity::Warning as usize].iter().any(|count| *count > 0);
        print(&match arguments.format {
            Format::Text => summary.render(arguments.fixes, arguments.no_solve),
            Format::Json => {
                let check = json::Check { complete: summary.complete, findings: listed, unchecked: summary.unchecked };
                serde_json::to_string_pretty(&check)? + "\n"
            }
            Format::Sarif => serde_json::to_string_pretty(&sarif::log(&listed, summary.complete))? + "\n",
        })?;
        Ok(if has_problems { Outcome::Problems } else { Outcome::Clean })
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let planner = Planner { common: &arguments.common, strict: arguments.strict, explain_safety: false };
    let (folders, paths): (Vec<PathBuf>, Vec<PathBuf>) =
        arguments.paths.iter().cloned().partition(|path| path.is_dir());
    let (mut files, mut plans, mut unchecked) = (Files::default(), Vec::new(), Vec::new());
    if !paths.is_empty() {
        plans.push(planner.files(&mut files, &paths)?);
    }
    for folder in &folders {
        plans.extend(planner.folder(&mut files, folder, &mut unchecked)?);
    }
    if plans.is_empty() {
        return Err(format!("there is no .lp, .asp or .clingo file in {}", folders[0].display()).into());
    }

    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}")?;
    let mut run = Run {
        arguments,
        names: Names::new(paths.iter().chain(&folders)),
        solver: Solver::default(),
        progress: ProgressBar::new(plans.len() as u64).with_style(style),
        summary: text::Summary { programs: plans.len(), complete: true, ..Default::default() },
        seen: FxHashSet::default(),
        listed: Vec::new(),
        cores: 0,
    };
    let cache = Arc::default();
    for (number, plan) in plans.into_iter().enumerate() {
        let mut project = Project::load(&mut files, plan, Arc::clone(&cache))?;
        if number == 0 && !paths.is_empty() {
            unchecked.extend(look_beside(&mut project));
        }
        run.check(&mut project)?;
        if !folders.is_empty() {
            files.retain(|file| file.source.rope().len_bytes() < 1 << 16);
        }
        // The last program's memory goes back with the process, which is much quicker.
        if number + 1 == run.summary.programs {
            std::mem::forget(project);
        }
    }
    std::mem::forget(files);
    run.progress.finish_and_clear();
    unchecked.iter().for_each(|pairing| run.leave_out(pairing));
    run.finish()
}

//! `aspguard check`.

use super::paths::{Names, Report};
use crate::program::{canonical, hosts_below, is_a_host};
use itertools::Itertools;
use std::path::PathBuf;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::plans::{Common, Planner, look_beside};
use super::summary::Summary;
use super::workers::in_order;
use super::{Error, Outcome, json, print, sarif, text};
use crate::analysis::finding::{Code, Ending, Extent, Finding};
use crate::analysis::ledger::fixes;
use crate::ide::unseen::Unseen;
use crate::ide::{Change, Location, Plan, Project, changes, locate};
use crate::program::{FileError, Files};
use crate::solver::{Cancel, Solver};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, which are one program as for clingo; Python files and notebooks; and folders, which mean each program in them
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also search for inputs under which the constraints leave no guess
    #[arg(long)]
    strict: bool,
    /// Find and verify the fixes of each finding: one for each outcome, or in JSON and SARIF all
    #[arg(long)]
    fixes: bool,
    /// The same, with the further ways to each outcome
    #[arg(long)]
    all_fixes: bool,
    /// Do not run the solver: conflicts and loops are only reported as possible
    #[arg(long)]
    no_solve: bool,
    /// In a folder, how many of the instances near an encoding are checked with it
    #[arg(long, value_name = "N", default_value_t = 50)]
    max_instances: usize,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    fn extent(&self) -> Option<Extent> {
        let wants_all = self.all_fixes || self.format != Format::Text;
        (self.fixes || self.all_fixes).then_some(if wants_all { Extent::All } else { Extent::Short })
    }
}

/// A program whose questions are all settled.
struct Checked {
    project: Project,
    /// For each of its findings. Those of one core have theirs on the one that stands for all.
    fixes: Vec<Vec<Change>>,
}

impl Checked {
    fn new(mut project: Project, solver: &mut Solver, arguments: &Arguments, progress: impl FnMut(usize)) -> Self {
        if arguments.no_solve {
            project.ledger_mut().screen_all();
        } else {
            project.solve(solver, progress);
        }
        let is_fixed = |finding: &Finding| match finding.lead {
            Some(lead) => arguments.format == Format::Json && !project.findings()[lead].shares_a_core_with(finding),
            None => true,
        };
        let fixes_of = |finding: &Finding| {
            let Some(extent) = arguments.extent().filter(|_| is_fixed(finding)) else { return Vec::new() };
            solver.begin(project.plan.options.limits, Cancel::default());
            changes(project.program(), fixes::all(project.program(), solver, finding, extent).unwrap_or_default())
        };
        Self { fixes: project.findings().iter().map(fixes_of).collect(), project }
    }

    fn fixes_at(&self, position: usize) -> Vec<Change> {
        let findings = self.project.findings();
        let same_core = findings[position].lead.filter(|lead| findings[*lead].shares_a_core_with(&findings[position]));
        self.fixes[same_core.unwrap_or(position)].clone()
    }
}

/// One run of the command, over any number of programs.
struct Run<'a> {
    arguments: &'a Arguments,
    names: Names,
    progress: ProgressBar,
    summary: Summary,
    /// A file that several programs share gets each finding once.
    seen: FxHashSet<(Option<Location>, Code, String)>,
    listed: Vec<json::Finding>,
    cores: usize,
}

impl Run<'_> {
    fn report(&mut self, checked: &Checked) -> Result<(), Error> {
        let (project, format) = (&checked.project, self.arguments.format);
        let program = project.program();
        self.summary.is_cut_short |= !project.ledger().is_complete();
        self.note_the_loop(project);
        self.summary.claims.add(project);
        let named = |is_instance: bool| {
            let units = program.units().iter().filter(|unit| unit.is_root && unit.is_instance == is_instance);
            units.map(|unit| self.names.of(&unit.file.path)).unique().collect()
        };
        let inputs = program.unfilled_inputs().iter().map(ToString::to_string).collect();
        if program.layout().hosting.is_none() {
            self.summary.without_facts.push(json::WithoutFacts { files: named(false), instances: named(true), inputs });
        }
        for (file, unseen) in Unseen::of(program) {
            let file = program.file(file).map(|file| self.names.of(&file.path)).unwrap_or_default();
            self.summary.needs_a_schedule |= unseen.needs_a_schedule();
            if self.summary.not_analysed.iter().all(|known| known.file != file) {
                self.summary.not_analysed.push(json::NotAnalysed { file, what: unseen.words() });
            }
        }
        // The findings of one core share its number.
        let mut cores: Vec<(&Finding, usize)> = Vec::new();
        for (position, finding) in project.findings().iter().enumerate() {
            let is_shown = finding.lead.is_none() || format == Format::Json;
            if !is_shown || !self.seen.insert((locate(program, finding.place), finding.code, finding.message.clone())) {
                continue;
            }
            let known = cores.iter().find(|(other, _)| other.shares_a_core_with(finding)).map(|(_, id)| *id);
            if known.is_none() && finding.core().is_some() {
                self.cores += 1;
                cores.push((finding, self.cores));
            }
            let (fixes, core_id) = (checked.fixes_at(position), known.unwrap_or(self.cores));
            let report = Report { program, finding, fixes, names: &self.names, core_id };
            self.summary.count(finding);
            match format {
                Format::Text => self.progress.suspend(|| print(&text::render(&report)))?,
                Format::Json | Format::Sarif => self.listed.extend(json::Finding::new(&report)),
            }
        }
        Ok(())
    }

    fn note_the_loop(&mut self, project: &Project) {
        let program = project.program();
        if program.has_a_loop() {
            let outcome = project.ledger().loop_outcome().filter(|_| !program.goals().is_empty());
            self.summary.loops.push(json::Loop {
                files: program
                    .units()
                    .iter()
                    .filter(|unit| unit.is_root)
                    .map(|unit| self.names.of(&unit.file.path))
                    .unique()
                    .collect(),
                plan: outcome.and_then(|outcome| outcome.plan(program)),
                searched: match outcome.and_then(|outcome| outcome.ending) {
                    Some(Ending::NoPlan(last)) => last,
                    _ => program.horizon().last,
                },
            });
        }
    }

    fn finish(self) -> Result<Outcome, Error> {
        let Self { arguments, summary, listed, .. } = self;
        let outcome = if summary.has_problems() { Outcome::Problems } else { Outcome::Clean };
        print(&match arguments.format {
            Format::Text => summary.render(arguments.extent().is_some()),
            Format::Json => serde_json::to_string_pretty(&summary.into_json(listed))? + "\n",
            Format::Sarif => serde_json::to_string_pretty(&sarif::log(&listed, &summary.gaps()))? + "\n",
        })?;
        Ok(outcome)
    }
}

/// Adds the programs of the hosts that are named, and of those in the folders. Returns those of the latter that have a fault.
fn add_hosted(
    planner: &Planner,
    files: &mut Files,
    (named, folders): (&[PathBuf], &[PathBuf]),
    names: &Names,
    plans: &mut Vec<Plan>,
) -> Result<Vec<json::NotAnalysed>, Error> {
    let (mut faulty, found) = (Vec::new(), folders.iter().flat_map(|folder| hosts_below(folder)));
    for path in named.iter().cloned().chain(found).unique_by(|path| canonical(path)) {
        let file = names.of(&canonical(&path));
        match planner.hosted(files, &path, named.contains(&path))? {
            (_, Some(fault)) if named.contains(&path) => return Err(format!("cannot check {file}: {fault}").into()),
            (_, Some(fault)) => faulty.push(json::NotAnalysed { file, what: format!("all of it, as {fault}") }),
            (own, None) => plans.extend(own),
        }
    }
    Ok(faulty)
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let planner = Planner { common: &arguments.common, strict: arguments.strict, is_for_an_editor: false };
    let (folders, paths): (Vec<PathBuf>, Vec<PathBuf>) =
        arguments.paths.iter().cloned().partition(|path| path.is_dir());
    let (hosts, paths): (Vec<PathBuf>, Vec<PathBuf>) = paths.into_iter().partition(|path| is_a_host(path));
    let names = Names::new(paths.iter().chain(&hosts).chain(&folders));
    let (mut files, mut plans, mut unchecked) = (Files::default(), Vec::new(), Vec::new());
    if !paths.is_empty() {
        plans.push(planner.files(&mut files, &paths)?);
    }
    for folder in &folders {
        let found = planner.folder(&mut files, folder, arguments.max_instances)?;
        plans.extend(found.plans);
        unchecked.extend(found.unchecked);
    }
    let not_analysed = add_hosted(&planner, &mut files, (&hosts, &folders), &names, &mut plans)?;
    if plans.is_empty() && hosts.is_empty() && not_analysed.is_empty() {
        return Err(
            format!("there is no .lp, .asp or .clingo file in {}, and no ASP in Python", folders[0].display()).into()
        );
    }
    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}")?;
    let mut run = Run {
        arguments,
        names: names.clone(),
        progress: ProgressBar::new(plans.len() as u64).with_style(style),
        summary: Summary {
            programs: plans.len(),
            without_solver: arguments.no_solve,
            not_analysed,
            ..Default::default()
        },
        seen: FxHashSet::default(),
        listed: Vec::new(),
        cores: 0,
    };
    let (cache, progress) = (Arc::default(), run.progress.clone());
    let check = |number: usize, solver: &mut Solver| {
        // Planning has read every file, so each has the same id in all copies.
        let (mut files, mut plan) = (files.clone(), plans[number].clone());
        plan.options.seeks_mends = arguments.extent().is_some();
        let mut project = Project::load(&mut files, plan, Arc::clone(&cache))?;
        let siblings = plans
            .iter()
            .filter(|other| other.recipe.files == plans[number].recipe.files && arguments.extent().is_some());
        project.heed_instances(&mut files, siblings.map(|other| other.recipe.instances.clone()));
        let pairing = (number == 0 && !paths.is_empty()).then(|| look_beside(&mut project)).flatten();
        let recipe = &project.plan.recipe;
        let name = names.of(recipe.instances.first().unwrap_or(&recipe.files[0]));
        let checked =
            Checked::new(project, solver, arguments, |left| progress.set_message(format!("{name}: {left} to check")));
        progress.inc(1);
        Ok::<_, FileError>((checked, pairing))
    };
    in_order(plans.len(), check, |result| {
        let (checked, pairing) = result?;
        if let Some(pairing) = pairing.filter(|pairing| !pairing.instances.is_empty()) {
            run.summary.not_named = Some(json::Unchecked::new(&pairing, &run.names));
        }
        run.report(&checked)?;
        // A single program's memory goes back with the process, which is much quicker.
        if plans.len() == 1 {
            std::mem::forget(checked);
        }
        Ok(())
    })?;
    std::mem::forget(files);
    run.progress.finish_and_clear();
    run.summary.left_out = unchecked.iter().map(|pairing| json::Unchecked::new(pairing, &run.names)).collect();
    run.finish()
}

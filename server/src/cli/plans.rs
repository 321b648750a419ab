//! From the paths on a command line to the programs that they mean.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Error;
use crate::ide::host;
use crate::ide::neighbours::{Pairing, Survey};
use crate::ide::{Plan, Project, Settings, config_for};
use crate::program::{Config, Files, Group, Layout, MEMORY_LIMITS, TIME_LIMITS, canonical, files_below};
use crate::program::{FileError, Recipe, is_a_host};
use crate::solver::{Limits, Solver};
use crate::syntax::{Name, Term, parse_constant};

/// A file of more bytes than this is not kept in memory from the planning of a folder to its own turn.
const LARGEST_KEPT: usize = 1 << 16;

/// The options of every command that reads a program.
#[derive(clap::Args, Clone, Default)]
pub struct Common {
    /// Give a constant a value, as clingo's -c does
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM", value_parser = constant)]
    constants: Vec<(Name, Term)>,
    /// Seconds for one question to the solver [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<f64>,
    /// Megabytes for the solver [default: 2048]
    #[arg(long, value_name = "MEGABYTES", value_parser = clap::value_parser!(u64).range(MEMORY_LIMITS))]
    memory_limit: Option<u64>,
}

impl Common {
    /// The limits on the command line, and no others.
    pub fn only_given_limits(&self) -> Limits {
        Limits {
            time: self.time_limit.map_or(Limits::NONE.time, Duration::from_secs_f64),
            megabytes: self.memory_limit.unwrap_or(Limits::NONE.megabytes),
        }
    }
}

fn constant(argument: &str) -> Result<(Name, Term), String> {
    let read = |(name, value)| Some((parse_constant(name)?.as_constant()?, parse_constant(value)?));
    argument.split_once('=').and_then(read).ok_or_else(|| "write it like n=8, with a term that has no variables".into())
}

fn seconds(argument: &str) -> Result<f64, String> {
    let seconds = argument.parse().ok().filter(|seconds| TIME_LIMITS.contains(seconds));
    seconds.ok_or_else(|| format!("give a number from {} to {}", TIME_LIMITS.start(), TIME_LIMITS.end()))
}

pub struct Planner<'a> {
    pub common: &'a Common,
    pub strict: bool,
    pub is_for_an_editor: bool,
}

pub struct FolderPlans {
    pub plans: Vec<Plan>,
    /// The encodings with the instances that no plan has.
    pub unchecked: Vec<Pairing>,
}

impl Planner<'_> {
    fn plan(&self, config: &Arc<Config>, files: Vec<PathBuf>, instances: Vec<PathBuf>, group: Option<&Group>) -> Plan {
        self.of_recipe(config, config.recipe(files, instances, group), group)
    }

    /// The programs in a Python file or a notebook, and what kept some of it from being read.
    pub fn hosted(&self, files: &mut Files, path: &Path, is_named: bool) -> Result<(Vec<Plan>, Option<String>), Error> {
        let (real, config) = (canonical(path), Arc::new(config_for(&canonical(path))?));
        let cells = match host::cells(path) {
            _ if config.ignores_python && !is_named => return Ok((Vec::new(), None)),
            Err(_)
                if !is_named
                    && !std::fs::read(path).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains("clingo")) =>
            {
                Vec::new()
            }
            Err(_) if !is_named => return Ok((Vec::new(), Some("it cannot be read".into()))),
            cells => cells?,
        };
        let hosted = host::read(files, &real, &cells, &config);
        Ok((hosted.recipes.into_iter().map(|recipe| self.of_recipe(&config, recipe, None)).collect(), hosted.fault))
    }

    fn of_recipe(&self, config: &Arc<Config>, mut recipe: Recipe, group: Option<&Group>) -> Plan {
        recipe.constants.extend(self.common.constants.iter().cloned());
        recipe.directory = recipe.directory.or_else(|| std::env::current_dir().ok());
        let (time, memory) = (self.common.time_limit, self.common.memory_limit);
        Plan::new(
            recipe,
            config,
            group,
            Settings {
                strict: self.strict,
                time,
                memory,
                is_for_an_editor: self.is_for_an_editor,
                ignores_python: false,
            },
        )
    }

    /// Files that are given together are one program. If they all belong to a group, so does the rest of its encoding.
    pub fn files(&self, files: &mut Files, paths: &[PathBuf]) -> Result<Plan, Error> {
        for path in paths {
            files.load(path)?;
        }
        self.named(paths)
    }

    /// The same, without reading them.
    pub fn named(&self, paths: &[PathBuf]) -> Result<Plan, Error> {
        if let Some(host) = paths.iter().find(|path| is_a_host(path)) {
            return Err(FileError::Host(host.clone()).into());
        }
        let real: Vec<PathBuf> = paths.iter().map(|path| canonical(path)).collect();
        let config = Arc::new(config_for(&real[0])?);
        let group = real.iter().find_map(|path| config.groups_of(path).next());
        let mut plan = match group.filter(|group| {
            real.iter().any(|path| group.files.contains(path)) || real.iter().all(|path| group.instances.contains(path))
        }) {
            Some(group) => {
                let (instances, others): (Vec<_>, Vec<_>) = real
                    .iter()
                    .filter(|path| !group.files.contains(path))
                    .cloned()
                    .partition(|path| group.instances.contains(path));
                self.plan(&config, [group.files.clone(), others].concat(), instances, Some(group))
            }
            None => self.plan(&config, real, Vec::new(), None),
        };
        plan.recipe = plan.recipe.named_as(paths);
        Ok(plan)
    }

    /// Each program in the folder. An encoding is also paired with each instance near it, up to `most_instances`.
    pub fn folder(&self, files: &mut Files, folder: &Path, most_instances: usize) -> Result<FolderPlans, Error> {
        let (mut plans, survey) = (self.as_configured(files, folder)?, Survey::of_folder(folder));
        let mut loose = FxHashSet::default();
        for plan in plans.iter_mut().filter(|plan| is_loose(plan)) {
            plan.supplies = survey.supplies(&plan.recipe.files);
            loose.insert(plan.recipe.files[0].clone());
        }
        let (mut paired, mut unchecked) = (FxHashSet::default(), Vec::new());
        for mut pairing in survey.pairings().into_iter().filter(|pairing| loose.contains(&pairing.files[0])) {
            let config = Arc::new(config_for(&pairing.files[0])?);
            let count = if pairing.is_unsure { 0 } else { pairing.instances.len().min(most_instances) };
            for instance in pairing.instances.drain(..count) {
                paired.extend(instance.iter().cloned());
                plans.push(self.plan(&config, pairing.files.clone(), instance, None));
            }
            if !pairing.instances.is_empty() {
                unchecked.push(pairing);
            }
        }
        // An instance that is checked with its encoding is no program by itself.
        plans.retain(|plan| !is_loose(plan) || !paired.contains(&plan.recipe.files[0]));
        plans.sort_by(|a, b| (&a.recipe.files, &a.recipe.instances).cmp(&(&b.recipe.files, &b.recipe.instances)));
        Ok(FolderPlans { plans, unchecked })
    }

    /// Each group in the folder, alone and with each instance, and each other file that no program includes.
    fn as_configured(&self, files: &mut Files, folder: &Path) -> Result<Vec<Plan>, Error> {
        let (mut plans, mut seen) = (Vec::new(), FxHashMap::<_, Vec<usize>>::default());
        for path in files_below(folder) {
            for plan in self.with_file(&path?)? {
                let alike = seen.entry((plan.recipe.files.clone(), plan.recipe.instances.clone())).or_default();
                if alike.iter().all(|earlier| plans[*earlier] != plan) {
                    alike.push(plans.len());
                    plans.push(plan);
                }
            }
        }
        without_the_included(files, &plans)
    }

    /// The groups that have the file, or else the file alone.
    fn with_file(&self, named: &PathBuf) -> Result<Vec<Plan>, Error> {
        let path = canonical(named);
        let config = Arc::new(config_for(&path)?);
        let grouped = config.groups_of(&path).map(|group| {
            let instance = group.instances.iter().filter(|instance| **instance == path).cloned().collect();
            self.plan(&config, group.files.clone(), instance, Some(group))
        });
        let mut plans: Vec<Plan> = grouped.collect();
        if plans.is_empty() {
            let plan = self.plan(&config, vec![path], Vec::new(), None);
            plans.push(Plan { recipe: plan.recipe.named_as([named]), ..plan });
        }
        Ok(plans)
    }

    /// The program of these files, with every question settled.
    pub fn analysed(&self, solver: &mut Solver, paths: &[PathBuf]) -> Result<Project, Error> {
        let mut files = Files::default();
        let plan = self.files(&mut files, paths)?;
        let mut project = Project::load(&mut files, plan, Arc::default())?;
        look_beside(&mut project);
        project.solve(solver, |_| {});
        Ok(project)
    }
}

/// Whether it is a file that no group has.
fn is_loose(plan: &Plan) -> bool {
    plan.config.groups_of(&plan.recipe.files[0]).next().is_none()
}

/// Leaves out each loose file that another program includes. Of files that include each other, the first stands for all.
fn without_the_included(files: &mut Files, plans: &[Plan]) -> Result<Vec<Plan>, Error> {
    let (mut layouts, mut readers) = (Vec::new(), FxHashMap::<Arc<Path>, Vec<usize>>::default());
    for (index, plan) in plans.iter().enumerate() {
        let mut layout = FxHashSet::default();
        for unit in Layout::new(files, &plan.recipe)?.units {
            if unit.file.source.rope().len_bytes() > LARGEST_KEPT {
                files.forget(unit.file.id);
            }
            layout.insert(unit.file.id);
            readers.entry(unit.file.path).or_default().push(index);
        }
        layouts.push(layout);
    }
    let is_included = |index: usize, plan: &Plan| {
        let covers = |other: &usize| {
            let is_a_link_to_it = plans[*other].recipe.files == plan.recipe.files;
            if layouts[*other] == layouts[index] { *other < index } else { !is_a_link_to_it }
        };
        is_loose(plan) && readers.get(plan.recipe.files[0].as_path()).is_some_and(|all| all.iter().any(covers))
    };
    let kept = plans.iter().enumerate().filter(|(index, plan)| !is_included(*index, plan));
    Ok(kept.map(|(_, plan)| plan.clone()).collect())
}

/// For files that were named and still need input: notes what the files beside them supply, and returns the
/// instances that they could be checked with.
pub fn look_beside(project: &mut Project) -> Option<Pairing> {
    let files = project.plan.recipe.files.clone();
    if project.program().is_closed() {
        return None;
    }
    if let Some(group) = project.plan.config.groups_of(&files[0]).next() {
        return Some(Pairing::of_group(group));
    }
    let survey = Survey::default().around(&files[..1], &[]);
    project.set_supplies(survey.supplies(&files));
    Some(survey.pairing(&files))
}

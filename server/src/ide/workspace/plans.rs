//! Decides which programs the open documents belong to.
//!
//! A file is analysed with its group in `aspguard.toml`, else as part of the files that include it, else alone.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Workspace, files_of};
use crate::ide::{Plan, Project, config_for};
use crate::program::{Config, Program, canonical, is_data, read_text};
use crate::syntax::FileId;

/// A file that many include is analysed with this many of them.
const MOST_INCLUDERS: usize = 8;
/// How many files beside an encoding are looked at as instances, and how large they may be.
const MOST_NEIGHBOURS: usize = 200;
const SAMPLE_BYTES: usize = 8 << 10;

impl Workspace {
    fn config(&mut self, path: &Path) -> Arc<Config> {
        let mut config = config_for(path).unwrap_or_else(|error| {
            self.config_errors.extend((!self.config_errors.contains(&error)).then_some(error));
            Config::default()
        });
        config.directory = config.directory.or_else(|| self.roots.iter().find(|root| path.starts_with(root)).cloned());
        Arc::new(config)
    }

    /// The plans that start from the file or its groups. With `all_instances`, they have every instance at once.
    fn own_plans(&mut self, named: &Path, all_instances: bool) -> Vec<Plan> {
        let path = &if named.is_symlink() { canonical(named) } else { named.to_owned() };
        let names: Vec<PathBuf> = self.links.get(path).cloned().into_iter().chain([named.to_owned()]).collect();
        let config = self.config(path);
        let picked = |encoding: &Path| {
            self.picked
                .get(encoding)
                .filter(|instance| instance.is_file() || self.files.find(instance).is_some())
                .cloned()
        };
        let plan = |files: Vec<PathBuf>, instances, group| {
            Plan::new(config.recipe(files, instances, group).named_as(&names), &config, group, self.settings)
        };
        let grouped = config.groups_of(path).map(|group| {
            let own = group.instances.iter().find(|instance| *instance == path).cloned();
            let instances = if all_instances {
                group.instances.clone()
            } else {
                own.or_else(|| picked(&group.files[0])).into_iter().collect()
            };
            plan(group.files.clone(), instances, Some(group))
        });
        let plans: Vec<Plan> = grouped.collect();
        if plans.is_empty() { vec![plan(vec![path.into()], picked(path).into_iter().collect(), None)] } else { plans }
    }

    /// The outermost files that include this one on disk.
    fn outermost(&self, path: &Path) -> Vec<PathBuf> {
        let (mut open, mut seen, mut found) = (vec![path.to_path_buf()], FxHashSet::default(), Vec::new());
        while let Some(next) = open.pop().filter(|_| found.len() < MOST_INCLUDERS) {
            match self.includers.get(&canonical(&next)) {
                Some(includers) => {
                    open.extend(includers.iter().filter(|includer| seen.insert((*includer).clone())).cloned())
                }
                None => found.extend((canonical(&next) != path).then_some(next)),
            }
        }
        found
    }

    fn adopt(&mut self, plan: Plan, old: &mut Vec<Project>) {
        if self.projects.iter().any(|project| project.plan == plan) {
            return;
        }
        let kept = old.iter().position(|project| project.plan == plan).map(|index| old.swap_remove(index));
        self.projects.extend(kept.or_else(|| {
            let project = Project::load(&mut self.files, plan, self.cache.clone())
                .inspect_err(|error| tracing::warn!("{error}"))
                .ok()?;
            self.changed.extend(files_of(&project));
            Some(project)
        }));
    }

    /// Keeps the projects that are still wanted, and loads those that are new.
    pub(super) fn replan(&mut self) {
        let mut old = std::mem::take(&mut self.projects);
        self.config_errors.clear();
        for (id, path) in
            self.open.iter().filter_map(|id| Some((*id, self.files.get(*id)?.path.clone()))).collect::<Vec<_>>()
        {
            let own = self.own_plans(&path, false);
            let is_grouped = own[0].config.groups_of(&path).next().is_some();
            for includer in self.outermost(&path).into_iter().filter(|_| !is_grouped) {
                self.own_plans(&includer, false).into_iter().for_each(|plan| self.adopt(plan, &mut old));
            }
            if is_grouped || self.projects_of(id).next().is_none() {
                own.into_iter().for_each(|plan| self.adopt(plan, &mut old));
            }
        }
        // A file alone says nothing that the program around it does not say better.
        for index in (0..self.projects.len()).rev() {
            let (project, recipe) = (&self.projects[index], &self.projects[index].plan.recipe);
            let is_alone =
                recipe.instances.is_empty() && project.plan.config.groups_of(&recipe.files[0]).next().is_none();
            let is_part = files_of(project).next().is_some_and(|root| self.projects_of(root).count() > 1);
            if is_alone && is_part || !files_of(project).any(|id| self.open.contains(&id)) {
                old.push(self.projects.remove(index));
            }
        }
        self.changed.extend(old.iter().flat_map(files_of));
        let used: FxHashSet<FileId> =
            self.projects.iter().flat_map(files_of).chain(self.open.iter().copied()).collect();
        self.files.retain(|file| used.contains(&file.id));
    }

    /// Every program that shares a file with those of this one, with all its instances: what a rename must reach.
    pub fn related_programs(&mut self, id: FileId) -> Vec<Program> {
        let mut programs: Vec<Program> =
            self.projects_of(id).map(|project| project.program().written().clone()).collect();
        let mut recipes: Vec<_> = self.projects_of(id).map(|project| project.plan.recipe.clone()).collect();
        let paths: Vec<Arc<Path>> =
            programs.iter().flat_map(Program::units).map(|unit| unit.file.path.clone()).collect();
        for root in paths
            .iter()
            .flat_map(|path| self.outermost(path).into_iter().chain([path.to_path_buf()]))
            .collect::<Vec<_>>()
        {
            for plan in self.own_plans(&root, true) {
                let is_covered =
                    |path: &PathBuf| programs.iter().flat_map(Program::units).any(|unit| *unit.file.path == **path);
                if !recipes.contains(&plan.recipe)
                    && !plan.recipe.files.iter().chain(&plan.recipe.instances).all(is_covered)
                {
                    programs.extend(Program::load(&mut self.files, &plan.recipe).ok());
                    recipes.push(plan.recipe);
                }
            }
        }
        // What was read for this alone is not kept in step with the disk.
        let used: FxHashSet<FileId> =
            self.projects.iter().flat_map(files_of).chain(self.open.iter().copied()).collect();
        self.files.retain(|file| used.contains(&file.id));
        programs
    }

    /// The instances that the configuration names for the file's encoding.
    pub fn configured_instances(&self, id: FileId) -> Vec<PathBuf> {
        let Some(plan) = self.projects_of(id).next().map(|project| &project.plan) else { return Vec::new() };
        plan.config.groups_of(&plan.recipe.files[0]).flat_map(|group| group.instances.clone()).collect()
    }

    /// Checks the file's encoding against an instance, or against all inputs again.
    pub fn pick_instance(&mut self, id: FileId, instance: Option<PathBuf>) -> Result<(), String> {
        let encoding = self.projects_of(id).next().ok_or("The document is not open.")?.plan.recipe.files.clone();
        match instance {
            Some(path) if encoding.contains(&path) => {
                return Err(format!("{} is the encoding itself.", path.display()));
            }
            Some(path) => {
                self.files.load(&path).map_err(|error| error.to_string())?;
                self.picked.insert(encoding[0].clone(), path);
            }
            None => {
                self.picked.remove(&encoding[0]);
            }
        }
        self.replan();
        Ok(())
    }
}

/// The files in and below the encoding's folder that begin with facts alone.
pub fn instances_beside(encoding: &Path) -> Vec<PathBuf> {
    let is_instance = |path: &PathBuf| {
        let text = read_text(path).map(|(text, _)| text).unwrap_or_default();
        let cut = (0..=SAMPLE_BYTES.min(text.len())).rev().find(|at| text.is_char_boundary(*at)).unwrap_or(0);
        let statements = crate::syntax::parse(&text[..cut]);
        statements.iter().all(|statement| is_data(statement))
            && statements.iter().any(|statement| statement.rule().is_some())
    };
    let neighbours =
        encoding.parent().filter(|folder| folder.is_absolute()).into_iter().flat_map(crate::program::files_below);
    neighbours.flatten().take(MOST_NEIGHBOURS).filter(|path| path != encoding && is_instance(path)).collect()
}

//! Decides which programs the open documents belong to.
//!
//! A file is analysed with its group in `aspguard.toml`, else as part of the files that include it, else alone. An
//! encoding is checked against all inputs, and against its instance too if it has just one, or one is picked or open.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Workspace, files_of};
use crate::ide::neighbours::Pairing;
use crate::ide::{Plan, Project, config_for};
use crate::program::{Config, Group, canonical};
use crate::syntax::FileId;

/// A file that many include is analysed with this many of them.
const MOST_INCLUDERS: usize = 8;
/// An instance that fits many encodings is checked with this many.
const MOST_ENCODINGS: usize = 4;

impl Workspace {
    pub(super) fn config(&mut self, path: &Path) -> Arc<Config> {
        let mut config = config_for(path).unwrap_or_else(|error| {
            self.config_errors.extend((!self.config_errors.contains(&error)).then_some(error));
            Config::default()
        });
        config.directory = config.directory.or_else(|| self.roots.iter().find(|root| path.starts_with(root)).cloned());
        Arc::new(config)
    }

    /// The encodings that the file is a part or an instance of, by the configuration or else, up to `most`, by its neighbours.
    fn pairings<'a>(&self, path: &'a Path, config: &'a Config, most: usize) -> Vec<(Pairing, Option<&'a Group>)> {
        let configured = |group: &'a Group| (Pairing::of_group(group), Some(group));
        let mut found: Vec<_> = config.groups_of(path).map(configured).collect();
        if found.is_empty() {
            let mut encodings = self.survey.encodings_of(path);
            encodings.retain(|pairing| config.groups_of(&pairing.files[0]).next().is_none());
            found.extend(encodings.into_iter().take(most).map(|pairing| (pairing, None)));
        }
        if found.is_empty() {
            found.push((self.survey.pairing(&[path.into()]), None));
        }
        found
    }

    /// The instance that an encoding is checked with: the one that was picked, else the only one.
    pub(super) fn chosen(&self, pairing: &Pairing) -> Option<Vec<PathBuf>> {
        let exists = |instance: &PathBuf| instance.is_file() || self.files.find(instance).is_some();
        match self.picks.get(&pairing.files[0]) {
            Some(None) => None,
            Some(Some(picked)) if exists(picked) => {
                Some(pairing.instance_with(picked).cloned().unwrap_or_else(|| vec![picked.clone()]))
            }
            _ => pairing.only_instance().cloned(),
        }
    }

    /// The plans that start from the file. With `all_instances`, they have every instance at once.
    pub(super) fn own_plans(&mut self, named: &Path, all_instances: bool) -> Vec<Plan> {
        let path = &if named.is_symlink() { canonical(named) } else { named.to_owned() };
        let names: Vec<PathBuf> = self.links.get(path).cloned().into_iter().chain([named.to_owned()]).collect();
        let (config, mut plans) = (self.config(path), Vec::new());
        let most = if all_instances { usize::MAX } else { MOST_ENCODINGS };
        for (pairing, group) in self.pairings(path, &config, most) {
            let plan = |files: &[PathBuf], instance: Vec<PathBuf>| {
                Plan::new(
                    config.recipe(files.to_vec(), instance, group).named_as(&names),
                    &config,
                    group,
                    self.settings,
                )
            };
            if all_instances {
                let picked = self.chosen(&pairing).unwrap_or_default();
                plans.push(plan(&pairing.files, [pairing.instances.concat(), picked].concat()));
            } else if let Some(instance) = pairing.instance_with(path) {
                plans.push(plan(&pairing.files, instance.clone()));
            } else {
                let alone = std::slice::from_ref(path);
                plans.push(match group {
                    Some(_) => plan(&pairing.files, Vec::new()),
                    None => Plan { supplies: self.survey.supplies(alone), ..plan(alone, Vec::new()) },
                });
                plans.extend(self.chosen(&pairing).map(|instance| plan(&pairing.files, instance)));
            }
        }
        plans
    }

    /// Whether some project includes the file.
    fn is_part_of_another(&self, id: FileId) -> bool {
        let mut units = self.projects.iter().filter_map(|project| project.program().layout().unit(id));
        units.any(|unit| !unit.is_root)
    }

    /// The outermost files that include this one on disk, up to `most`.
    pub(super) fn outermost(&self, path: &Path, most: usize) -> Vec<PathBuf> {
        let (mut open, mut seen, mut found) = (vec![path.to_path_buf()], FxHashSet::default(), Vec::new());
        while let Some(next) = open.pop().filter(|_| found.len() < most) {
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
        // What the neighbours supply bears on the wording alone, so it is no reason to load the program again.
        let is_the_same = |project: &Project| Plan { supplies: plan.supplies.clone(), ..project.plan.clone() } == plan;
        let mut kept = old.iter().position(is_the_same).map(|index| old.swap_remove(index));
        kept.iter_mut().for_each(|project| project.set_supplies(plan.supplies.clone()));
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
            for includer in self.outermost(&path, MOST_INCLUDERS).into_iter().filter(|_| !is_grouped) {
                self.own_plans(&includer, false).into_iter().for_each(|plan| self.adopt(plan, &mut old));
            }
            if is_grouped || !self.is_part_of_another(id) {
                own.into_iter().for_each(|plan| self.adopt(plan, &mut old));
            }
        }
        let hosted = self
            .hosted
            .iter()
            .flat_map(|(path, hosted)| hosted.recipes.iter().map(|recipe| (path.clone(), recipe.clone())));
        for (path, recipe) in hosted.collect::<Vec<_>>() {
            let plan = Plan::new(recipe, &self.config(&path), None, self.settings);
            self.adopt(plan, &mut old);
        }
        // A file alone says nothing that the program around it does not say better.
        for index in (0..self.projects.len()).rev() {
            let (project, recipe) = (&self.projects[index], &self.projects[index].plan.recipe);
            let is_loose = project.plan.config.groups_of(&recipe.files[0]).next().is_none();
            let is_an_instance = |id: FileId| {
                self.projects_of(id).any(|other| other.program().layout().unit(id).is_some_and(|unit| unit.is_instance))
            };
            let is_part =
                files_of(project).next().is_some_and(|root| self.is_part_of_another(root) || is_an_instance(root));
            let is_unwanted = is_loose && is_part || !files_of(project).any(|id| self.open.contains(&id));
            if is_unwanted && recipe.hosting.is_none() {
                old.push(self.projects.remove(index));
            }
        }
        self.projects.sort_by_key(|project| project.program().has_instance());
        self.offered = self.open.iter().map(|id| (*id, self.instances(*id).len())).collect();
        self.changed.extend(old.iter().flat_map(files_of));
        self.forget_unused_files();
    }

    /// Lets go of the texts that nothing keeps up to date.
    pub(super) fn forget_unused_files(&mut self) {
        let used: FxHashSet<FileId> =
            self.projects.iter().flat_map(files_of).chain(self.open.iter().copied()).collect();
        self.files.retain(|file| used.contains(&file.id));
    }

    /// The instances of the file's encoding, each by its first file.
    pub fn instances(&self, id: FileId) -> Vec<PathBuf> {
        let Some(Plan { recipe, config, .. }) = self.projects_of(id).next().map(|project| &project.plan) else {
            return Vec::new();
        };
        if recipe.hosting.is_some() {
            return Vec::new();
        }
        let pairings = self.pairings(&recipe.files[0], config, MOST_ENCODINGS);
        pairings.iter().flat_map(|(pairing, _)| &pairing.instances).map(|files| files[0].clone()).collect()
    }

    /// Checks the file's encoding against an instance too, or against all inputs alone.
    pub fn pick_instance(&mut self, id: FileId, instance: Option<PathBuf>) -> Result<(), String> {
        let encoding = self.projects_of(id).next().ok_or("The document is not open.")?.plan.recipe.files.clone();
        if let Some(path) = &instance {
            if encoding.contains(path) {
                return Err(format!("{} is the encoding itself.", path.display()));
            }
            self.files.load(path).map_err(|error| error.to_string())?;
        }
        self.picks.set(&encoding[0], instance);
        self.changed.insert(id);
        self.replan();
        Ok(())
    }
}

//! Which program it means to run a file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{Workspace, files_of};
use crate::analysis::finding::{Code, Finding, Severity};
use crate::ide::{Plan, answers, line_of};
use crate::program::{Program, Recipe};
use crate::syntax::FileId;

/// One of the programs that have a file.
pub struct Runnable {
    /// Its files, as they would be given to clingo.
    pub name: String,
    pub plan: Plan,
    /// Resolved.
    pub program: Program,
    /// Why it cannot run.
    pub obstacle: Option<String>,
}

impl Runnable {
    fn has_the_rules_of(&self, other: &Self) -> bool {
        let has = |path: &PathBuf| self.program.units().iter().any(|unit| *unit.file.path == **path);
        other.plan.recipe.files.iter().all(has)
    }

    /// The least is the likeliest to be meant. A piece of another program comes last even if that one cannot run, since
    /// its answer sets would be taken for those of the whole.
    fn rank(&self, all: &[Self]) -> (bool, bool, bool) {
        let is_a_piece = all.iter().any(|other| other.has_the_rules_of(self) && !self.has_the_rules_of(other));
        (is_a_piece, self.obstacle.is_some(), !self.program.runs_as_it_stands())
    }
}

fn spelt(recipe: &Recipe, path: &Path) -> String {
    let folder = recipe.directory.as_deref().unwrap_or("".as_ref());
    path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned()
}

impl Workspace {
    /// The encodings that the file is one file of, with the instance that it is checked against.
    fn whole_encodings(&mut self, path: &Path, in_use: &[PathBuf]) -> Vec<Plan> {
        let (config, mut plans) = (self.config(path), Vec::new());
        for pairing in self.survey.encodings_with(path) {
            if pairing.files.iter().any(|file| config.groups_of(file).next().is_some()) {
                continue;
            }
            let instance = match in_use.first() {
                Some(first) => pairing.instance_with(first).cloned().unwrap_or_else(|| in_use.to_vec()),
                None => self.chosen(&pairing).unwrap_or_default(),
            };
            plans.push(Plan::new(config.recipe(pairing.files, instance, None), &config, None, self.settings));
        }
        plans
    }

    /// Each once, and an encoding without an instance only if it has none.
    fn plans_to_run(&mut self, id: FileId) -> Vec<Plan> {
        let Some(path) = self.files.get(id).map(|file| file.path.clone()) else { return Vec::new() };
        let mut plans: Vec<Plan> = self
            .projects_of(id)
            .map(|project| project.plan.clone())
            .filter(|plan| plan.recipe.hosting.is_none())
            .collect();
        let in_use = plans.iter().map(|plan| &plan.recipe.instances).find(|chosen| !chosen.is_empty()).cloned();
        plans.extend(self.whole_encodings(&path, &in_use.unwrap_or_default()));
        plans.extend(self.own_plans(&path, false));

        let encoding = |plan: &Plan| BTreeSet::from_iter(plan.recipe.files.clone());
        let paired: BTreeSet<_> = plans.iter().filter(|plan| !plan.recipe.instances.is_empty()).map(encoding).collect();
        plans.retain(|plan| !plan.recipe.instances.is_empty() || !paired.contains(&encoding(plan)));
        let mut seen = BTreeSet::new();
        plans.retain(|plan| seen.insert((encoding(plan), plan.recipe.instances.clone())));
        plans
    }

    /// The resolved program with the text as it is now, whether or not it is analysed.
    pub fn program_of(&mut self, recipe: &Recipe) -> Option<Program> {
        if let Some(project) = self.projects.iter().find(|project| project.plan.recipe == *recipe) {
            return Some(project.program().clone());
        }
        let loaded = Program::load(&mut self.files, recipe);
        self.forget_unused_files();
        Some(loaded.ok()?.resolved())
    }

    /// A recursion that never ends, as the analysis of the program found it, or else that of its largest piece.
    fn endless(&self, program: &Program) -> Option<&Finding> {
        let pieces = self.projects.iter().filter(|project| files_of(project).all(|id| program.file(id).is_some()));
        let largest = pieces.max_by_key(|project| project.program().units().len())?;
        largest
            .findings()
            .iter()
            .find(|finding| finding.code == Code::EndlessGrounding && finding.severity <= Severity::Warning)
    }

    fn obstacle(&self, program: &Program, recipe: &Recipe) -> Option<String> {
        if let Some(refusal) = answers::refusal(program, recipe, |path| spelt(recipe, path)) {
            return Some(refusal);
        }
        let errors = answers::errors(program);
        let error = errors.first().or_else(|| self.endless(program))?;
        let file = program.file(error.place.stmt.file).map(|file| file.name()).unwrap_or_default();
        Some(format!("{file}:{}: {}", line_of(program, error.place).unwrap_or(1), error.message))
    }

    /// The programs that have the file. The first is the one to run, unless the user picks another.
    pub fn runnables(&mut self, id: FileId) -> Vec<Runnable> {
        let mut all = Vec::new();
        for plan in self.plans_to_run(id) {
            let recipe = &plan.recipe;
            let Some(program) = self.program_of(recipe) else { continue };
            let names: Vec<String> =
                recipe.files.iter().chain(&recipe.instances).map(|path| spelt(recipe, path)).collect();
            all.push(Runnable { name: names.join(" "), obstacle: self.obstacle(&program, recipe), program, plan });
        }
        let ranks: Vec<_> = all.iter().map(|runnable| runnable.rank(&all)).collect();
        let mut ranked: Vec<_> = ranks.into_iter().zip(all).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, runnable)| runnable).collect()
    }
}

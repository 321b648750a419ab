//! The programs that a rename must reach, and in which a definition or a reference is sought.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Workspace;
use crate::ide::navigate::Symbol;
use crate::program::{Files, Program};
use crate::syntax::FileId;

/// Instances are much alike, so the other encodings of only this many of a program's are sought.
const MOST_INSTANCES: usize = 4;

/// The programs of a file, and all texts, as they were at one time.
pub struct Moment {
    files: Files,
    programs: Vec<Program>,
}

fn paths_of(program: &Program) -> impl Iterator<Item = Arc<Path>> + '_ {
    program.units().iter().map(|unit| unit.file.path.clone())
}

/// The files through which the symbol may reach into other programs.
fn files_to_follow(program: &Program, symbol: &Symbol) -> Vec<Arc<Path>> {
    let with_it: FxHashSet<FileId> = symbol.statements(program).iter().map(|id| id.file).collect();
    let units = program.units().iter().filter(|unit| with_it.contains(&unit.file.id));
    let (instances, others): (Vec<_>, Vec<_>) = units.partition(|unit| unit.is_instance);
    others.iter().chain(instances.iter().take(MOST_INSTANCES)).map(|unit| unit.file.path.clone()).collect()
}

impl Workspace {
    pub fn moment(&self, id: FileId) -> Moment {
        let programs = self.projects_of(id).map(|project| project.program().written().clone());
        Moment { files: self.files.clone(), programs: programs.collect() }
    }

    /// The files that a program with this one may start from, but for those that have been `seen`.
    fn starts_for(&mut self, path: &Path, seen: &mut FxHashSet<PathBuf>) -> Vec<PathBuf> {
        let mut starts = Vec::new();
        for start in self.outermost(path, usize::MAX).into_iter().chain([path.to_owned()]) {
            if !seen.insert(start.clone()) {
                continue;
            }
            let config = self.config(&start);
            let is_loose = |path: &Path| config.groups_of(path).next().is_none();
            if is_loose(&start) {
                let companions = self.survey.companions(&start).into_iter();
                starts.extend(companions.filter(|other| is_loose(other) && seen.insert(other.clone())));
            }
            starts.push(start);
        }
        starts
    }

    /// The programs of the moment and, in turn, each that shares a file with the symbol in it, with all their instances.
    pub fn related_programs(&mut self, Moment { mut files, mut programs }: Moment, symbol: &Symbol) -> Vec<Program> {
        if symbol.shared_name().is_none() {
            return programs;
        }
        let mut reached: FxHashSet<Arc<Path>> = programs.iter().flat_map(paths_of).collect();
        let mut open: Vec<Arc<Path>> = programs.iter().flat_map(|program| files_to_follow(program, symbol)).collect();
        let mut seen = FxHashSet::default();
        while let Some(path) = open.pop() {
            let starts = self.starts_for(&path, &mut seen);
            for mut plan in starts.iter().flat_map(|start| self.own_plans(start, true)) {
                let is_new = |path: &PathBuf| !reached.contains(path.as_path());
                plan.recipe.instances.retain(is_new);
                if plan.recipe.instances.is_empty() && !plan.recipe.files.iter().any(is_new) {
                    continue;
                }
                let Ok(program) = Program::load(&mut files, &plan.recipe) else { continue };
                reached.extend(paths_of(&program));
                open.extend(files_to_follow(&program, symbol));
                programs.push(program);
            }
        }
        programs
    }
}

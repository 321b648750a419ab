//! The open Python files and notebooks. Each edit has them read anew; the cache spares the solver what has not changed.

use std::path::Path;

use super::{Workspace, files_of};
use crate::ide::host::{self, Cell};
use crate::program::Unit;
use crate::syntax::FileId;

impl Workspace {
    /// Takes the cells of the host at a canonical path, or none once it is closed. Returns its pieces, each with its cell.
    pub fn set_host(&mut self, path: &Path, cells: &[Cell]) -> Vec<(FileId, usize)> {
        let (earlier, config) = (self.hosted.remove(path).unwrap_or_default(), self.config(path));
        let is_off = self.settings.ignores_python || config.ignores_python;
        let hosted = host::read(&mut self.files, path, if is_off { &[] } else { cells }, &config);
        let pieces = hosted.pieces.clone();
        if earlier.recipes.is_empty() && hosted.recipes.is_empty() {
            return pieces;
        }
        self.projects.retain(|project| {
            let is_stale = earlier.recipes.contains(&project.plan.recipe);
            self.changed.extend(files_of(project).filter(|_| is_stale));
            !is_stale
        });
        self.changed.insert(Unit::MADE_UP);
        self.hosted.insert(path.into(), hosted);
        self.replan();
        pieces
    }
}

//! Notices changes on disk that the editor does not report: many watch no files, and none knows what is included.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Workspace;
use crate::program::{CONFIG_NAME, File, read_text};

/// What the analysis has taken from the disk.
pub struct Reliance {
    /// The files that are not open, as they were read.
    files: Vec<File>,
    /// Where an included file was looked for in vain, where a configuration would apply, and the folders in which
    /// an instance may appear.
    places: Vec<PathBuf>,
}

impl Workspace {
    pub fn reliance(&self) -> Reliance {
        let layouts = || self.projects.iter().map(|project| project.program().layout());
        let files = layouts().flat_map(|layout| &layout.units).map(|unit| &unit.file);
        let open = || self.open.iter().filter_map(|id| self.files.get(*id));
        let folders = open().filter_map(|file| file.path.parent()).map(PathBuf::from);
        let configs = open().flat_map(|file| file.path.ancestors().skip(1)).map(|folder| folder.join(CONFIG_NAME));
        Reliance {
            files: files.filter(|file| !self.open.contains(&file.id)).cloned().collect(),
            places: layouts().flat_map(|layout| layout.missing.iter().cloned()).chain(configs).chain(folders).collect(),
        }
    }
}

/// The time and size that each path had at the last look.
#[derive(Default)]
pub struct Watch(BTreeMap<PathBuf, Option<(SystemTime, u64)>>);

impl Watch {
    /// Whether the workspace should be [refreshed](Workspace::refresh).
    pub fn has_changed(&mut self, reliance: &Reliance) -> bool {
        let stamp = |path: &Path| path.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())));
        let paths = reliance.files.iter().map(|file| &*file.path).chain(reliance.places.iter().map(PathBuf::as_path));
        let before = std::mem::replace(&mut self.0, paths.map(|path| (path.to_owned(), stamp(path))).collect());
        let differs = |file: &File| !read_text(&file.path).is_ok_and(|(text, _)| *file.source.rope() == text);
        // A place that is new to the watch may have changed between its reading and this first look.
        reliance.files.iter().any(|file| before.get(&*file.path) != self.0.get(&*file.path) && differs(file))
            || reliance.places.iter().any(|path| before.get(path) != self.0.get(path))
    }
}

//! Notices changes on disk that the editor does not report: many watch no files, and none knows what is included.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Workspace;
use crate::program::{CONFIG_NAME, File, read_text};

/// The time and size of each path, if it exists.
pub(super) type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

fn stamps(paths: impl Iterator<Item = PathBuf>) -> Stamps {
    let stamp = |path: &Path| path.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())));
    paths.map(|path| (path.clone(), stamp(&path))).collect()
}

/// Where a configuration would apply to the file.
fn config_places(file: &Path) -> impl Iterator<Item = PathBuf> {
    file.ancestors().skip(1).map(|folder| folder.join(CONFIG_NAME))
}

/// What the analysis has taken from the disk.
pub struct Reliance {
    /// The files that are not open, as they were read.
    files: Vec<File>,
    /// Where an included file was looked for in vain, where a configuration would apply, and the folders in which
    /// an instance may appear.
    places: Vec<PathBuf>,
    /// The configurations as they were when a file was opened, since they may change before the watch's first look.
    at_opening: Stamps,
}

impl Workspace {
    pub(super) fn stamp_configs(&mut self, file: &Path) {
        self.config_stamps.extend(stamps(config_places(file)));
    }

    /// Whether some open file is outside the folders that an editor watches.
    pub fn has_a_file_outside_its_roots(&self) -> bool {
        let mut paths = self.open.iter().filter_map(|id| self.files.get(*id)).map(|file| &file.path);
        paths.any(|path| path.is_absolute() && !self.roots.iter().any(|root| path.starts_with(root)))
    }

    pub fn reliance(&self) -> Reliance {
        let layouts = || self.projects.iter().map(|project| project.program().layout());
        let files = layouts().flat_map(|layout| &layout.units).map(|unit| &unit.file);
        let open = || self.open.iter().filter_map(|id| self.files.get(*id));
        let folders = open().filter_map(|file| file.path.parent()).map(PathBuf::from);
        let configs = open().flat_map(|file| config_places(&file.path));
        Reliance {
            files: files.filter(|file| !self.open.contains(&file.id)).cloned().collect(),
            places: layouts().flat_map(|layout| layout.missing.iter().cloned()).chain(configs).chain(folders).collect(),
            at_opening: self.config_stamps.clone(),
        }
    }
}

/// What each path was like at the last look.
#[derive(Default)]
pub struct Watch(Stamps);

impl Watch {
    /// Whether the workspace should be [refreshed](Workspace::refresh).
    pub fn has_changed(&mut self, reliance: &Reliance) -> bool {
        let paths = reliance.files.iter().map(|file| file.path.to_path_buf()).chain(reliance.places.iter().cloned());
        let before = std::mem::replace(&mut self.0, stamps(paths));
        let differs = |file: &File| !read_text(&file.path).is_ok_and(|(text, _)| *file.source.rope() == text);
        let has_moved = |path: &PathBuf| {
            before.get(path).or(reliance.at_opening.get(path)).is_some_and(|old| Some(old) != self.0.get(path))
        };
        reliance.files.iter().any(|file| before.get(&*file.path) != self.0.get(&*file.path) && differs(file))
            || reliance.places.iter().any(has_moved)
    }
}

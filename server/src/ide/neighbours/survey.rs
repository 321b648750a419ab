//! The outlines of the files near some others. Making one reads the disk, so the editor does it in the background.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::outline::Outline;
use crate::program::{canonical, files_below, files_near};

/// An instance lies at most this many folders below its encoding.
pub const DEEPEST: usize = 3;
/// In and below one folder, no more than this many files are read.
const MOST_FILES: usize = 800;

type Stamp = Option<(SystemTime, u64)>;

#[derive(Clone, Default)]
pub struct Survey {
    /// By canonical path.
    files: BTreeMap<PathBuf, (Stamp, Arc<Outline>)>,
    /// The files that some other includes.
    included: BTreeSet<PathBuf>,
}

impl PartialEq for Survey {
    fn eq(&self, other: &Self) -> bool {
        self.outlines().eq(other.outlines())
    }
}

impl Survey {
    /// Reads the file and all that it includes, unless `earlier` knows it as it is.
    fn add(&mut self, path: &Path, earlier: &Self) {
        let mut open = vec![canonical(path)];
        while let Some(path) = open.pop() {
            if self.files.contains_key(&path) || !path.is_file() {
                continue;
            }
            let stamp = path.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())));
            let known = earlier.files.get(&path).filter(|(before, _)| stamp.is_some() && *before == stamp);
            let Some(outline) =
                known.map(|(_, outline)| outline.clone()).or_else(|| Outline::read(&path).map(Arc::new))
            else {
                continue;
            };
            open.extend(outline.includes.iter().cloned());
            self.included.extend(outline.includes.iter().filter(|other| **other != path).cloned());
            self.files.insert(path, (stamp, outline));
        }
    }

    fn add_folder(&mut self, folder: &Path, depth: usize, earlier: &Self) {
        // Those in the folder itself come first, so that a crowd of instances cannot hide an encoding.
        let below = files_near(folder, depth).filter(|path| path.parent() != Some(folder));
        for path in files_near(folder, 0).chain(below).take(MOST_FILES) {
            self.add(&path, earlier);
        }
    }

    pub fn of_folder(folder: &Path) -> Self {
        let (mut this, earlier) = (Self::default(), Self::default());
        files_below(folder).flatten().for_each(|path| this.add(&path, &earlier));
        this
    }

    /// A new survey of what is in and below the folder of each path, and in the folders above it as far as a root.
    pub fn around(&self, paths: &[PathBuf], roots: &[PathBuf]) -> Self {
        let (mut new, mut done) = (Self::default(), BTreeSet::new());
        for path in paths.iter().filter(|path| path.is_absolute()) {
            new.add(path, self);
            let is_data = new.get(path).is_some_and(|outline| outline.is_data);
            let root = roots.iter().find(|root| path.starts_with(root));
            let folders = path.ancestors().skip(1).take(if is_data { DEEPEST + 1 } else { 2 });
            for (level, folder) in
                folders.take_while(|folder| root.is_none_or(|root| folder.starts_with(root))).enumerate()
            {
                if done.insert((folder, 0)) {
                    new.add_folder(folder, 0, self);
                }
                // An instance's encoding may have other instances, which a rename must reach.
                let has_rules = new.beside(folder).any(|(_, outline)| !outline.is_data);
                // A folder with programs of its own heads a project, whose other folders may have parts of this encoding.
                if level == 1 && !is_data && has_rules && done.insert((folder, 1)) {
                    new.add_folder(folder, 1, self);
                }
                if (level == 0 || is_data && has_rules) && done.insert((folder, DEEPEST)) {
                    new.add_folder(folder, DEEPEST, self);
                }
            }
        }
        new
    }

    pub(super) fn get(&self, path: &Path) -> Option<&Outline> {
        self.files.get(path).map(|(_, outline)| &**outline)
    }

    pub(super) fn outlines(&self) -> impl Iterator<Item = (&PathBuf, &Outline)> {
        self.files.iter().map(|(path, (_, outline))| (path, &**outline))
    }

    /// The files in and below a folder.
    pub(super) fn below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = (&'a PathBuf, &'a Outline)> {
        let from = self.files.range(folder.to_owned()..).take_while(move |(path, _)| path.starts_with(folder));
        from.map(|(path, (_, outline))| (path, &**outline))
    }

    /// The files in a folder itself.
    pub(super) fn beside<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = (&'a PathBuf, &'a Outline)> {
        self.below(folder).filter(move |(path, _)| path.parent() == Some(folder))
    }

    pub(super) fn is_included(&self, path: &Path) -> bool {
        self.included.contains(path)
    }

    /// The files with all that they include.
    pub(super) fn closure(&self, files: &[PathBuf]) -> BTreeSet<PathBuf> {
        let (mut open, mut found) = (files.to_vec(), BTreeSet::new());
        while let Some(path) = open.pop() {
            let includes = self.get(&path).map(|outline| &outline.includes[..]).unwrap_or_default();
            if found.insert(path) {
                open.extend_from_slice(includes);
            }
        }
        found
    }

    /// The outline of the files as one program.
    pub(super) fn program(&self, files: &[PathBuf]) -> Outline {
        let mut whole = Outline::default();
        self.closure(files).iter().filter_map(|path| self.get(path)).for_each(|outline| whole.absorb(outline));
        whole
    }
}

//! The files that are known, whether from disk or from an editor's buffer.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::SharedMap;
use super::embedding::Embedding;
use crate::syntax::{Encoding, FileId, LARGEST_FILE, Source};
use ropey::Rope;

/// The extensions of the files that a folder is searched for.
pub const EXTENSIONS: [&str; 3] = ["lp", "asp", "clingo"];

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {}", .0.display(), plain(.1))]
    Unreadable(PathBuf, io::Error),
    #[error("cannot read {}: it is a folder", .0.display())]
    Folder(PathBuf),
    #[error("{} is larger than {} MB, which is aspguard's limit", .0.display(), LARGEST_FILE >> 20)]
    TooLarge(PathBuf),
    #[error("cannot read {}: it is not a text file", .0.display())]
    Binary(PathBuf),
    #[error("{} is not ASP. Only `check` finds the rules in it; for the other commands, `aspguard record` writes them as files", .0.display())]
    Host(PathBuf),
}

/// The system's words for an error, without its number.
pub fn plain(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

#[derive(Clone)]
pub struct File {
    pub id: FileId,
    /// Absolute, with links resolved. A buffer that is no file has its name here.
    pub path: Arc<Path>,
    pub source: Arc<Source>,
    pub encoding: Encoding,
    /// For a piece of a Python file or a notebook, whose path it has.
    pub embedding: Option<Arc<Embedding>>,
}

impl File {
    /// The last part of the path, or the cell.
    pub fn name(&self) -> String {
        if let Some(cell) = self.embedding.as_ref().and_then(|embedding| embedding.cell) {
            return format!("cell {cell}");
        }
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy().into_owned()
    }
}

/// The one spelling of a path, whether or not the file exists.
pub fn canonical(path: &Path) -> PathBuf {
    if let Ok(real) = dunce::canonicalize(path) {
        return real;
    }
    match (path.parent().filter(|parent| !parent.as_os_str().is_empty()), path.components().next_back()) {
        (Some(parent), Some(Component::ParentDir)) => {
            canonical(parent).parent().map_or_else(|| path.into(), Into::into)
        }
        (Some(parent), Some(last)) => canonical(parent).join(last),
        _ => std::path::absolute(path).unwrap_or_else(|_| path.into()),
    }
}

/// Reads and decodes a file.
pub fn read_text(path: &Path) -> Result<(String, Encoding), FileError> {
    let unreadable = |error| FileError::Unreadable(path.into(), error);
    if path.is_dir() {
        return Err(FileError::Folder(path.into()));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .map_err(unreadable)?
        .take(LARGEST_FILE as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() > LARGEST_FILE {
        return Err(FileError::TooLarge(path.into()));
    }
    let encoding = Encoding::detect(&bytes);
    let text = encoding.decode(&bytes);
    if text.bytes().take(4096).filter(|byte| *byte == 0).count() > 1 {
        return Err(FileError::Binary(path.into()));
    }
    Ok((text, encoding))
}

/// Hidden folders, those of build tools and Python's environments are passed over.
fn walk(folder: &Path, depth: usize) -> impl Iterator<Item = Result<walkdir::DirEntry, walkdir::Error>> + use<> {
    let wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_an_environment = || {
            entry.file_type().is_dir()
                && ["pyvenv.cfg", "conda-meta"].iter().any(|mark| entry.path().join(mark).exists())
        };
        let is_a_tools =
            name.starts_with('.') || matches!(&*name, "node_modules" | "target" | "site-packages" | "__pycache__");
        entry.depth() == 0 || !(is_a_tools || is_an_environment())
    };
    walkdir::WalkDir::new(folder)
        .max_depth(depth.saturating_add(1))
        .sort_by_file_name()
        .into_iter()
        .filter_entry(wanted)
}

fn as_program(entry: walkdir::DirEntry) -> Option<PathBuf> {
    let known = entry.path().extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known));
    (known && entry.path().is_file()).then(|| entry.into_path())
}

/// The logic programs below a folder, in order.
pub fn files_below(folder: &Path) -> impl Iterator<Item = Result<PathBuf, FileError>> + use<> {
    walk(folder, usize::MAX).filter_map(|entry| match entry {
        Ok(entry) => as_program(entry).map(Ok),
        Err(error) => Some(Err(FileError::Unreadable(error.path().unwrap_or(Path::new("")).into(), error.into()))),
    })
}

pub fn is_a_host(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "py" || extension == "ipynb")
}

/// The Python files and notebooks below a folder, in order.
pub fn hosts_below(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    walk(folder, usize::MAX)
        .flatten()
        .map(walkdir::DirEntry::into_path)
        .filter(|path| is_a_host(path) && path.is_file())
}

/// Those that a quick look finds, no more than `depth` folders down. The folder may be a home directory.
pub fn files_near(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    const MOST_ENTRIES: usize = 5_000;
    walk(folder, depth).take(MOST_ENTRIES).flatten().filter_map(as_program)
}

/// A path keeps its id for good, even while its text is forgotten. Cheap to clone.
#[derive(Clone, Default)]
pub struct Files {
    ids: SharedMap<Arc<Path>, FileId>,
    loaded: SharedMap<FileId, File>,
}

impl Files {
    pub fn get(&self, id: FileId) -> Option<&File> {
        self.loaded.get(&id)
    }

    pub fn get_mut(&mut self, id: FileId) -> Option<&mut File> {
        self.loaded.get_mut(&id)
    }

    /// The loaded file at a canonical path.
    pub fn find(&self, path: &Path) -> Option<&File> {
        self.get(*self.ids.get(path)?)
    }

    /// Gives the file at a canonical path this text, whatever is on disk.
    pub fn insert(&mut self, path: &Path, text: &str, encoding: Encoding) -> &File {
        let (path, next): (Arc<Path>, _) = (path.into(), FileId(self.ids.len() as u32));
        let id = *self.ids.entry(path.clone()).or_insert(next);
        let file = File { id, path, source: Arc::new(Source::new(id, text)), encoding, embedding: None };
        self.loaded.insert(id, file);
        &self.loaded[&id]
    }

    /// Adds a piece of the `host`'s text as a file. `key` stands for it in a recipe, and is no path on disk.
    pub fn embed(&mut self, key: &Path, (path, host): (&Path, &Rope), text: &str, embedding: Embedding) -> FileId {
        let next = FileId(self.ids.len() as u32);
        let id = *self.ids.entry(key.into()).or_insert(next);
        let source = Arc::new(Source::within(id, host.clone(), embedding.extent.start as usize, text));
        let (path, encoding, embedding) = (path.into(), Encoding::default(), Some(Arc::new(embedding)));
        self.loaded.insert(id, File { id, path, source, encoding, embedding });
        id
    }

    /// The file, read from disk unless it is loaded already.
    pub fn load(&mut self, path: &Path) -> Result<File, FileError> {
        if let Some(file) = self.find(path) {
            return Ok(file.clone());
        }
        let real = canonical(path);
        if let Some(file) = self.find(&real) {
            return Ok(file.clone());
        }
        if is_a_host(path) {
            return Err(FileError::Host(path.into()));
        }
        let (text, encoding) = read_text(path)?;
        Ok(self.insert(&real, &text, encoding).clone())
    }

    /// Forgets the file's text, so that it is read again when next needed.
    pub fn forget(&mut self, id: FileId) {
        self.loaded.remove(&id);
    }

    /// Forgets the text of the other files.
    pub fn retain(&mut self, keep: impl Fn(&File) -> bool) {
        self.loaded.retain(|_, file| keep(file));
    }
}

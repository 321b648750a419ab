//! Replaces a user's file whole, or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::syntax::Encoding;

/// New content in a file of its own beside the old, ready to take its place.
pub struct Replacement {
    temporary: NamedTempFile,
    path: PathBuf,
}

impl Replacement {
    /// `path` is canonical, so that a link to the file stays a link. `old` is what was read from it.
    pub fn prepare(path: &Path, encoding: Encoding, old: &str, new: &str) -> io::Result<Self> {
        if encoding.encode(old) != Some(std::fs::read(path)?) {
            return Err(io::Error::other("it has changed since it was read, or has bytes that would not be kept"));
        }
        let metadata = std::fs::metadata(path)?;
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let bytes =
            encoding.encode(new).ok_or_else(|| io::Error::other("its encoding lacks a character of the new text"))?;
        let mut temporary = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        temporary.write_all(&bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user may give a file away, and for others it stays their own.
            let _ = fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        temporary.as_file().set_permissions(metadata.permissions())?;
        temporary.as_file().sync_all()?;
        Ok(Self { temporary, path: path.into() })
    }

    pub fn commit(self) -> io::Result<()> {
        self.temporary.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
}

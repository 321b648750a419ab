//! Applies a repair to the files on disk.

use std::io::{self, Write};

use tempfile::NamedTempFile;

use super::{Error, Names};
use crate::analysis::engines::repair::{Change, Homes, edits};
use crate::ide::{TextEdit, text_edits};
use crate::program::{File, Program, plain};
use crate::syntax::apply_edits;

/// The new content in a file of its own beside the old, ready to take its place.
fn prepare(file: &File, edits: &[TextEdit]) -> io::Result<NamedTempFile> {
    let old = file.source.text();
    if file.encoding.encode(&old) != Some(std::fs::read(&file.path)?) {
        return Err(io::Error::other("it has changed since it was read, or has bytes that would not be kept"));
    }
    let metadata = std::fs::metadata(&file.path)?;
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let new = apply_edits(&old, edits.iter().map(|edit| (edit.location.span, edit.text.as_str())));
    let bytes =
        file.encoding.encode(&new).ok_or_else(|| io::Error::other("its encoding lacks a character of a new fact"))?;
    let mut temporary = NamedTempFile::new_in(file.path.parent().unwrap_or(&file.path))?;
    temporary.write_all(&bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user may give a file away, and for others it stays their own.
        let _ = fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()));
    }
    temporary.as_file().set_permissions(metadata.permissions())?;
    temporary.as_file().sync_all()?;
    Ok(temporary)
}

/// No file is replaced until all are ready. Returns the names of those that changed.
pub fn apply(program: &Program, names: &Names, changes: &[Change]) -> Result<Vec<String>, Error> {
    let homes = Homes::new(program, changes.iter().filter(|change| !change.adds).map(|change| &change.atom));
    if let Some(lost) = changes.iter().find(|change| !change.adds && homes.of(&change.atom).is_empty()) {
        return Err(format!("cannot find the fact that states `{}`. Nothing was written.", lost.atom).into());
    }
    let placed = program
        .active_constraints()
        .last()
        .and_then(|near| text_edits(program, &edits(program, &homes, changes, near)));
    let placed = placed.ok_or("cannot place the repair in the files")?;
    let mut ready = Vec::new();
    for edits in placed.chunk_by(|a, b| a.location.file == b.location.file) {
        let file = program.file(edits[0].location.file).ok_or("cannot place the repair in the files")?;
        let name = names.of(&file.path);
        let failed = |error| format!("cannot write {name}: {}. Nothing was written.", plain(&error));
        ready.push((prepare(file, edits).map_err(failed)?, file, name));
    }
    let mut written = Vec::new();
    for (temporary, file, name) in ready {
        temporary.persist(&file.path).map_err(|failure| {
            let done = if written.is_empty() { "Nothing".into() } else { format!("Only {}", written.join(", ")) };
            format!("cannot replace {name}: {}. {done} was written.", plain(&failure.error))
        })?;
        written.push(name);
    }
    Ok(written)
}

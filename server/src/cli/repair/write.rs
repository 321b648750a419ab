//! Applies a repair to the files on disk.

use crate::analysis::engines::repair::edits;
use crate::analysis::finding::{Change, Homes};
use crate::cli::Error;
use crate::cli::paths::Names;
use crate::cli::replace::Replacement;
use crate::ide::{TextEdit, text_edits};
use crate::program::{File, Program, plain};
use crate::syntax::apply_edits;

fn prepare(file: &File, edits: &[TextEdit]) -> std::io::Result<Replacement> {
    let old = file.source.text();
    let new = apply_edits(&old, edits.iter().map(|edit| (edit.location.span, edit.text.as_str())));
    Replacement::prepare(&file.path, file.encoding, &old, &new)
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
        ready.push((prepare(file, edits).map_err(failed)?, name));
    }
    let mut written = Vec::new();
    for (replacement, name) in ready {
        replacement.commit().map_err(|error| {
            let done = if written.is_empty() { "Nothing".into() } else { format!("Only {}", written.join(", ")) };
            format!("cannot replace {name}: {}. {done} was written.", plain(&error))
        })?;
        written.push(name);
    }
    Ok(written)
}

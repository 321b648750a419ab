//! The instance that the user has picked for each encoding. The choice is kept in the user's own folder for state, so
//! that it outlasts the editor, whichever that is, and stays out of the project.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

/// By the encoding's first file. `None` is the choice of no instance.
type Table = BTreeMap<PathBuf, Option<PathBuf>>;

#[derive(Default)]
pub struct Picks {
    table: Table,
    store: Option<PathBuf>,
}

fn read(store: &Path) -> Table {
    std::fs::read(store).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
}

fn write(store: &Path, table: &Table) -> std::io::Result<()> {
    let folder = store.parent().unwrap_or(store);
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(&serde_json::to_vec_pretty(table)?)?;
    file.persist(store)?;
    Ok(())
}

impl Picks {
    pub fn load() -> Self {
        let store =
            dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("aspguard/instances.json"));
        Self { table: store.as_deref().map(read).unwrap_or_default(), store }
    }

    pub(super) fn get(&self, encoding: &Path) -> Option<&Option<PathBuf>> {
        self.table.get(encoding)
    }

    pub(super) fn set(&mut self, encoding: &Path, instance: Option<PathBuf>) {
        self.table.insert(encoding.into(), instance.clone());
        let Some(store) = &self.store else { return };
        // Another editor may have added to it since it was read.
        let mut stored = read(store);
        stored.insert(encoding.into(), instance);
        stored.retain(|encoding, _| encoding.is_file());
        if let Err(error) = write(store, &stored) {
            tracing::warn!("the choice of instance is not kept in {}: {error}", store.display());
        }
    }
}

//! The manual's entry for each code. It is part of the binary, so that it is always there and always fits.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::analysis::finding::Code;

const CODES: &str = include_str!("../../../docs/codes.md");

/// The entry, in Markdown.
pub fn entry(code: Code) -> String {
    let sections = CODES.split("\n## ").skip(1);
    let own = sections.into_iter().find(|section| section.lines().next() == Some(code.name()));
    own.map_or_else(|| format!("# {}\n\n{}\n", code.name(), code.summary()), |section| format!("# {section}"))
}

fn write_entries() -> Option<PathBuf> {
    let folder = dirs::cache_dir()?.join("aspguard").join(concat!("codes-", env!("CARGO_PKG_VERSION")));
    std::fs::create_dir_all(&folder).ok()?;
    for code in Code::ALL {
        let (path, text) = (folder.join(format!("{}.md", code.name())), entry(*code));
        if std::fs::read_to_string(&path).ok().as_ref() != Some(&text) {
            std::fs::write(path, text).ok()?;
        }
    }
    Some(folder)
}

/// A copy of the entry in the user's cache folder, for an editor to open. `None` if it cannot be written.
pub fn entry_file(code: Code) -> Option<PathBuf> {
    static FOLDER: OnceLock<Option<PathBuf>> = OnceLock::new();
    Some(FOLDER.get_or_init(write_entries).as_ref()?.join(format!("{}.md", code.name())))
}

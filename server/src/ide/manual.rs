//! The manual's entry for each code. It is part of the binary, so that it is always there and always fits.

use std::path::PathBuf;

use crate::analysis::finding::Code;

const CODES: &str = include_str!("../../../docs/codes.md");

/// The entry, in Markdown.
pub fn entry(code: Code) -> String {
    let sections = CODES.split("\n## ").skip(1);
    let wanted = sections.into_iter().find(|section| section.lines().next() == Some(code.name()));
    wanted.map_or_else(|| format!("# {}\n\n{}\n", code.name(), code.summary()), |section| format!("# {section}"))
}

/// The entry for use away from the manual, where links to its other pages would lead nowhere.
pub fn standalone_entry(code: Code) -> String {
    let (whole, mut out) = (entry(code), String::new());
    let mut rest = whole.as_str();
    while let Some((before, after)) = rest.split_once("](")
        && let Some(((start, label), (target, end))) = before.rsplit_once('[').zip(after.split_once(')'))
    {
        out += start;
        out += &if target.starts_with("https:") { format!("[{label}]({target})") } else { label.to_owned() };
        rest = end;
    }
    out + rest
}

/// What the code means, in one line.
pub fn first_paragraph(code: Code) -> String {
    let entry = standalone_entry(code);
    let first = entry.split("\n\n").nth(1).filter(|first| !first.starts_with("```"));
    first.unwrap_or(code.summary()).trim().replace('\n', " ")
}

/// Copies each entry into the user's cache folder, for an editor to open. `None` if they cannot be written.
pub fn write_entries() -> Option<Vec<(Code, PathBuf)>> {
    let folder = dirs::cache_dir()?.join("aspguard").join(concat!("codes-", env!("CARGO_PKG_VERSION")));
    std::fs::create_dir_all(&folder).ok()?;
    let mut files = Vec::new();
    for code in Code::ALL {
        let (path, text) = (folder.join(format!("{}.md", code.name())), standalone_entry(*code));
        if std::fs::read_to_string(&path).ok().as_ref() != Some(&text) {
            std::fs::write(&path, text).ok()?;
        }
        files.push((*code, path));
    }
    Some(files)
}

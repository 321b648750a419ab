//! What is on disk in the workspace's folders. All of this is slow, and runs without the workspace.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::ide::navigate::ItemKind;
use crate::ide::navigate::{Item, is_fuzzy_match, outline};
use crate::ide::neighbours::DEEPEST;
use crate::program::{File, Files, Program, canonical, files_below, files_near, read_text, search_path};
use crate::syntax::{TokenKind, code_tokens, unquote};

/// A workspace with more programs than this is searched in part.
const MOST_FILES: usize = 5_000;
const MOST_SYMBOLS: usize = 500;

/// For each file, those that include it, by their names in the workspace.
pub type Includers = BTreeMap<PathBuf, Vec<PathBuf>>;

fn programs_in(roots: &[PathBuf]) -> impl Iterator<Item = PathBuf> {
    roots.iter().flat_map(|root| files_below(root)).flatten().take(MOST_FILES)
}

pub fn find_includers(roots: &[PathBuf]) -> Includers {
    let mut includers = Includers::new();
    for named in programs_in(roots) {
        let path = canonical(&named);
        let Some((text, _)) =
            read_text(&path).ok().filter(|(text, _)| text.contains("#include") || text.contains("%@ overrides"))
        else {
            continue;
        };
        let root = roots.iter().find(|root| path.starts_with(root));
        for line in text.lines().filter(|line| line.trim_start().starts_with("%@ overrides")) {
            for (target, _) in crate::syntax::parse(line).iter().flat_map(|statement| statement.overridden_files()) {
                includers.entry(canonical(&path.with_file_name(target))).or_default().push(path.clone());
            }
        }
        let mut previous = "";
        for token in code_tokens(&text) {
            if std::mem::replace(&mut previous, token.text(&text)) == "#include" && token.kind == TokenKind::String {
                let target = search_path(&named, root.map(PathBuf::as_path), &unquote(token.text(&text)))
                    .into_iter()
                    .find(|target| target.is_file());
                target
                    .into_iter()
                    .for_each(|target| includers.entry(canonical(&target)).or_default().push(named.clone()));
            }
        }
    }
    includers
}

/// The files that have this name and are in none of the programs: those near the first program, then those below the roots.
pub fn files_with_name(name: &str, programs: &[Program], roots: &[PathBuf]) -> Vec<String> {
    let paths = || programs.iter().flat_map(Program::units).map(|unit| unit.file.path.to_path_buf());
    let folder = paths().next().and_then(|path| Some(path.parent()?.to_owned())).filter(|folder| folder.is_absolute());
    let near = folder.iter().flat_map(|folder| files_near(folder, DEEPEST));
    let has_it = |path: &Path| {
        let Ok((text, _)) = read_text(path) else { return false };
        text.contains(name) && code_tokens(&text).any(|token| token.text(&text) == name)
    };
    let (mut seen, mut found) = (paths().collect::<FxHashSet<_>>(), Vec::new());
    for path in near.chain(programs_in(roots)) {
        if seen.insert(canonical(&path)) && has_it(&path) {
            let short = roots.iter().chain(&folder).find_map(|above| path.strip_prefix(above).ok());
            found.push(short.unwrap_or(&path).display().to_string());
        }
    }
    found
}

/// The symbols that match `query`, in the `open` files and those below the roots. `files` has the editor's text.
pub fn workspace_symbols(mut files: Files, open: Vec<PathBuf>, roots: &[PathBuf], query: &str) -> Vec<(File, Item)> {
    let mut seen = FxHashSet::default();
    let all = open
        .into_iter()
        .chain(programs_in(roots).map(|path| canonical(&path)))
        .filter(|path| seen.insert(path.clone()))
        .filter_map(|path| {
            let file = files.load(&path).ok()?;
            files.forget(file.id);
            Some(file)
        });
    let items = all.flat_map(|file| {
        outline(&file.source)
            .into_iter()
            .filter(|item| item.kind != ItemKind::Rule)
            .map(move |item| (file.clone(), item))
    });
    let is_named = |item: &Item| item.kind != crate::ide::navigate::ItemKind::Constraint;
    items.filter(|(_, item)| is_named(item) && is_fuzzy_match(query, &item.name)).take(MOST_SYMBOLS).collect()
}

//! A program as it was at a revision of its git repository.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustc_hash::FxHashSet;

use crate::program::{Files, Layout, Program, Recipe, plain};
use crate::syntax::{Encoding, LARGEST_FILE};

/// What git prints, or `None` if it fails. Reading an object runs no hook and no filter.
fn git(folder: &Path, arguments: &[&str]) -> Result<Option<Vec<u8>>, String> {
    let output = Command::new("git").arg("-C").arg(folder).args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| format!("cannot run git: {}", plain(&error)))?;
    Ok(output.status.success().then_some(output.stdout))
}

fn git_line(folder: &Path, arguments: &[&str]) -> Result<Option<String>, String> {
    Ok(git(folder, arguments)?.map(|line| String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).to_owned()))
}

struct Commit {
    root: PathBuf,
    id: String,
}

impl Commit {
    fn find(file: &Path, revision: &str) -> Result<Self, String> {
        let folder = file.parent().unwrap_or(Path::new("."));
        let root = git_line(folder, &["rev-parse", "--show-toplevel"])?;
        let root = root.ok_or_else(|| format!("{} is not in a git repository", file.display()))?;
        let id = git_line(
            folder,
            &["rev-parse", "--verify", "--quiet", "--end-of-options", &format!("{revision}^{{commit}}")],
        )?;
        let id = id.ok_or_else(|| format!("the repository {root} has no revision `{revision}`"))?;
        Ok(Self { root: crate::program::canonical(Path::new(&root)), id })
    }

    /// `None` if the commit has no such file.
    fn read(&self, path: &Path) -> Result<Option<(String, Encoding)>, String> {
        let Ok(inside) = path.strip_prefix(&self.root) else { return Ok(None) };
        let steps: Vec<_> = inside.iter().map(|step| step.to_string_lossy()).collect();
        let object = format!("{}:{}", self.id, steps.join("/"));
        let Some(size) = git_line(&self.root, &["cat-file", "-s", &object])? else { return Ok(None) };
        if size.parse().is_ok_and(|size: usize| size > LARGEST_FILE) {
            return Err(format!(
                "{} was larger than {} MB, which is aspguard's limit",
                path.display(),
                LARGEST_FILE >> 20
            ));
        }
        let Some(bytes) = git(&self.root, &["cat-file", "blob", &object])? else { return Ok(None) };
        let encoding = Encoding::detect(&bytes);
        Ok(Some((encoding.decode(&bytes), encoding)))
    }
}

/// The program that the recipe gave at the revision. Instances that git did not have are taken as they are `now`, and
/// other such files are left out, unless it is the first.
pub fn program_at(revision: &str, recipe: &Recipe, now: &Program) -> Result<Program, String> {
    let (commit, mut files, mut recipe) = (Commit::find(&recipe.files[0], revision)?, Files::default(), recipe.clone());
    let (mut seen, mut gone) = (FxHashSet::default(), Vec::new());
    let mut open: Vec<PathBuf> = now.units().iter().map(|unit| unit.file.path.to_path_buf()).collect();
    while !open.is_empty() {
        for path in open.drain(..).filter(|path| seen.insert(path.clone())) {
            let unit = now.units().iter().find(|unit| *unit.file.path == path);
            match (commit.read(&path)?, unit) {
                (Some((text, encoding)), _) => _ = files.insert(&path, &text, encoding),
                (None, Some(unit)) => {
                    files.insert(&path, &unit.file.source.text(), unit.file.encoding);
                    gone.extend((!unit.is_instance && path.starts_with(&commit.root)).then_some(path));
                }
                (None, None) => {}
            }
        }
        let first = now.units().iter().find(|unit| !unit.is_instance).unwrap_or(&now.units()[0]);
        if gone.iter().any(|path| **path == *first.file.path) {
            return Err(format!("git has no file {} at `{revision}`", first.file.name()));
        }
        recipe.files.retain(|path| !gone.contains(path));
        // The old text may include files that the new one does not.
        let layout = Layout::new(&mut files, &recipe).map_err(|error| error.to_string())?;
        open.extend(layout.units.iter().map(|unit| unit.file.path.to_path_buf()).chain(layout.missing.iter().cloned()));
        open.retain(|path| !seen.contains(path));
    }
    Program::load(&mut files, &recipe).map_err(|error| error.to_string())
}

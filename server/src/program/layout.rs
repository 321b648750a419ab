//! Which files make up a program: `#include` as clingo resolves it, and the `#program` part of each statement.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::embedding::Hosting;
use super::part::Part;
use super::{File, FileError, Files, StepSettings, canonical};
use crate::syntax::{Encoding, FileId, Include, Name, Place, Source, Statement, StatementKind, StmtId, Term};

/// The longest chain of `#include`s that is followed.
pub const DEEPEST_INCLUDE: usize = 100;

/// What clingo would be started with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recipe {
    pub files: Vec<PathBuf>,
    /// Files that are instances whatever they hold. Of `files`, those of facts alone are too.
    pub instances: Vec<PathBuf>,
    /// As with `-c`.
    pub constants: Vec<(Name, Term)>,
    /// The folder that clingo would run in, where it looks first for an included file.
    pub directory: Option<PathBuf>,
    /// The files that were named by a link, each with that link. clingo looks beside the link for what they include.
    pub links: Vec<(PathBuf, PathBuf)>,
    pub steps: StepSettings,
    /// For a program that Python puts together.
    pub hosting: Option<Hosting>,
}

impl Recipe {
    /// Notes the paths by which the recipe's files were named, where those are links.
    pub fn named_as<'a>(mut self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        for link in paths.into_iter().filter(|path| path.is_symlink()) {
            let real = canonical(link);
            if self.files.contains(&real) || self.instances.contains(&real) {
                self.links.push((real, std::path::absolute(link).unwrap_or_else(|_| link.clone())));
            }
        }
        self
    }
}

/// A file in its place in a program.
#[derive(Clone)]
pub struct Unit {
    pub file: File,
    pub is_instance: bool,
    /// Named in the recipe, and not reached by `#include` alone.
    pub is_root: bool,
    /// The file that heads its layer.
    pub layer: FileId,
    /// The part in force after each key.
    parts: Arc<Vec<(u64, Option<Arc<Part>>)>>,
}

impl Unit {
    /// The id of an instance that is no file of the user's.
    pub const MADE_UP: FileId = FileId(u32::MAX - 1);

    pub(super) fn of_facts(text: &str) -> Self {
        let id = Self::MADE_UP;
        let (path, source) = (Path::new("input.lp").into(), Arc::new(Source::new(id, text)));
        let file = File { id, path, source, encoding: Encoding::default(), embedding: None };
        Self { file, is_instance: true, is_root: true, layer: id, parts: Arc::new(vec![(0, None)]) }
    }

    pub(super) fn has_parts(&self) -> bool {
        self.parts.iter().any(|(_, part)| part.is_some())
    }

    pub fn part_of(&self, id: StmtId) -> Option<&Arc<Part>> {
        self.parts[self.parts.partition_point(|(key, _)| *key < id.key).saturating_sub(1)].1.as_ref()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Included {
    File(FileId),
    /// clingo warns, and reads the file once.
    Again(FileId),
    Library,
    Failed(String),
}

#[derive(Clone, Default)]
pub struct Layout {
    pub units: Vec<Unit>,
    pub includes: Arc<Vec<(Place, Included)>>,
    /// What came of each `%@ overrides`, and the transitive order that they make.
    pub overridden: Arc<Vec<(Place, Included)>>,
    pub(super) above: Arc<BTreeSet<(FileId, FileId)>>,
    /// The paths at which an included file was looked for in vain.
    pub missing: Arc<Vec<PathBuf>>,
    pub(super) steps: Arc<StepSettings>,
    pub hosting: Option<Hosting>,
}

/// Whether an instance may hold the statement.
pub fn is_data(statement: &Statement) -> bool {
    use crate::syntax::Directive::Show;
    match &statement.kind {
        _ if statement.overridden_files().next().is_some() => false,
        StatementKind::Rule(rule) => rule.is_fact(),
        StatementKind::Part { name, .. } => name == "base",
        StatementKind::Broken(_) => !statement.text.contains(":-") && !statement.text.contains('{'),
        StatementKind::Blank | StatementKind::Const(_) | StatementKind::Signature(Show, _) => true,
        _ => false,
    }
}

/// Where clingo looks for an included file, in order. Links are not resolved.
pub fn search_path(including: &Path, directory: Option<&Path>, target: &str) -> Vec<PathBuf> {
    let library = std::env::var_os("CLINGOPATH").unwrap_or_default();
    let library = std::env::split_paths(&library).filter(|folder| !folder.as_os_str().is_empty());
    let folders = directory.into_iter().chain(including.parent()).map(PathBuf::from).chain(library);
    folders.map(|folder| folder.join(target)).collect()
}

struct Builder<'a> {
    files: &'a mut Files,
    directory: Option<&'a Path>,
    units: Vec<Unit>,
    includes: Vec<(Place, Included)>,
    missing: Vec<PathBuf>,
    overridden: Vec<(Place, Included)>,
    above: BTreeSet<(FileId, FileId)>,
    /// The layers that are being read, outermost first.
    layers: Vec<FileId>,
}

impl Builder<'_> {
    fn has(&self, file: FileId) -> bool {
        self.units.iter().any(|unit| unit.file.id == file)
    }

    /// `name` is the path by which the file was reached.
    fn add(&mut self, file: File, name: &Path, mut part: Option<Arc<Part>>, depth: usize) {
        let (position, mut parts) = (self.units.len(), vec![(0, part.clone())]);
        self.units.push(Unit {
            file: file.clone(),
            is_instance: false,
            is_root: depth == 0,
            layer: self.layers.last().copied().unwrap_or(file.id),
            parts: Arc::default(),
        });
        for located in file.source.statements() {
            for (path, span) in located.statement.overridden_files() {
                let outcome = self.lower_layer(&file, path, depth);
                self.overridden.push((Place::new(located.id, span), outcome));
            }
            match &located.statement.kind {
                StatementKind::Part { name, parameters } => {
                    let is_base = name == "base" && parameters.is_empty();
                    part = (!is_base).then(|| Arc::new(Part { name: *name, parameters: parameters.clone() }));
                }
                // The included file starts in the current part, and `base` is in force after it.
                StatementKind::Include(include) => {
                    let outcome = self.include(name, include, part.clone(), depth);
                    part = part.filter(|_| !matches!(outcome, Included::File(_)));
                    self.includes.push((Place::new(located.id, include.path_loc.0), outcome));
                }
                _ => continue,
            }
            parts.push((located.id.key, part.clone()));
        }
        self.units[position].parts = Arc::new(parts);
    }

    fn add_layer(&mut self, file: File, name: &Path, depth: usize) {
        self.layers.push(file.id);
        let part = file.embedding.as_ref().and_then(|embedding| embedding.part.clone());
        self.add(file, name, part, depth);
        self.layers.pop();
    }

    /// The path of an overridden file starts from the file that names it.
    fn lower_layer(&mut self, from: &File, target: &str, depth: usize) -> Included {
        let path = canonical(&from.path.parent().unwrap_or(Path::new("")).join(target));
        if self.files.find(&path).is_none() && !path.is_file() {
            self.missing.push(path);
            return Included::Failed(format!("There is no file `{target}` beside this one to override."));
        }
        let file = match self.files.load(&path) {
            Ok(_) if depth >= DEEPEST_INCLUDE => {
                return Included::Failed(format!(
                    "The layers are more than {DEEPEST_INCLUDE} deep here, which is aspguard's limit."
                ));
            }
            Ok(file) => file,
            Err(error) => return Included::Failed(format!("The layer is left out: {error}.")),
        };
        let low = self.units.iter().find(|unit| unit.file.id == file.id).map_or(file.id, |unit| unit.layer);
        if self.layers.contains(&low) {
            return Included::Failed(format!(
                "`{target}` is this layer, or overrides it: layers cannot override each other in a circle."
            ));
        }
        let id = file.id;
        if !self.has(id) {
            self.add_layer(file, &path, depth + 1);
        }
        let below: Vec<FileId> =
            self.above.iter().filter(|(high, _)| *high == low).map(|(_, lower)| *lower).chain([low]).collect();
        self.above.extend(self.layers.last().into_iter().flat_map(|high| below.iter().map(|lower| (*high, *lower))));
        Included::File(id)
    }

    fn include(&mut self, from: &Path, include: &Include, part: Option<Arc<Part>>, depth: usize) -> Included {
        if include.library {
            return match include.path.as_str() {
                "incmode" => Included::Library,
                other => Included::Failed(format!("clingo has no library `<{other}>`; the only one is `<incmode>`.")),
            };
        }
        if depth >= DEEPEST_INCLUDE {
            return Included::Failed(format!(
                "Files are included more than {DEEPEST_INCLUDE} deep here, which is aspguard's limit."
            ));
        }
        let candidates = search_path(from, self.directory, &include.path);
        // Only regular files: reading a pipe or a device might never end.
        let Some(path) = candidates.iter().find(|path| path.is_file() || self.files.find(&canonical(path)).is_some())
        else {
            self.missing.extend(candidates.iter().map(|path| canonical(path)));
            let path = &include.path;
            return Included::Failed(format!(
                "There is no file `{path}` beside this one, in the project's folder or on CLINGOPATH."
            ));
        };
        match self.files.load(path) {
            Ok(file) if self.has(file.id) => Included::Again(file.id),
            Ok(file) => {
                let id = file.id;
                self.add(file, path, part, depth + 1);
                Included::File(id)
            }
            Err(error) => Included::Failed(format!("The file is not included: {error}.")),
        }
    }
}

impl Layout {
    /// Loads the recipe's files and all that they include.
    pub fn new(files: &mut Files, recipe: &Recipe) -> Result<Self, FileError> {
        let directory = recipe.directory.as_deref();
        let (units, includes, missing, overridden, above, layers) = Default::default();
        let mut builder = Builder { files, directory, units, includes, missing, overridden, above, layers };
        let mut instances = Vec::new();
        for (index, path) in recipe.files.iter().chain(&recipe.instances).enumerate() {
            let (file, start) = (builder.files.load(path)?, builder.units.len());
            if !builder.has(file.id) {
                let link = recipe.links.iter().find(|(real, _)| real == path);
                builder.add_layer(file, link.map_or(path, |(_, link)| link), 0);
            }
            if index >= recipe.files.len() {
                instances.extend(start..builder.units.len());
            }
        }
        let Builder { mut units, includes, missing, overridden, above, .. } = builder;
        let only_data =
            |unit: &Unit| !unit.has_parts() && unit.file.source.statements().all(|located| is_data(located.statement));
        let included = |unit: &Unit| {
            includes.iter().any(|(_, outcome)| *outcome == Included::Again(unit.file.id))
                || above.iter().any(|(_, low)| *low == unit.file.id)
        };
        if !units.iter().all(only_data) && !recipe.hosting.as_ref().is_some_and(Hosting::is_open) {
            instances
                .extend((0..units.len()).filter(|&n| units[n].is_root && !included(&units[n]) && only_data(&units[n])));
        }
        instances.into_iter().for_each(|index| units[index].is_instance = true);
        if let Some(Hosting { inputs, .. }) = recipe.hosting.as_ref().filter(|hosting| !hosting.inputs.is_empty()) {
            let declarations: String = inputs.iter().map(|pred| format!("#defined {pred}.\n")).collect();
            units.push(Unit { is_instance: false, is_root: false, ..Unit::of_facts(&declarations) });
        }
        Ok(Self {
            units,
            includes: Arc::new(includes),
            missing: Arc::new(missing),
            overridden: Arc::new(overridden),
            above: Arc::new(above),
            steps: Arc::new(recipe.steps.clone()),
            hosting: recipe.hosting.clone(),
        })
    }

    pub fn unit(&self, file: FileId) -> Option<&Unit> {
        self.units.iter().find(|unit| unit.file.id == file)
    }
}

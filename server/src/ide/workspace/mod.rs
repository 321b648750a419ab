//! An editor's open documents, and the programs that they belong to.

mod hosts;
mod picks;
mod plans;
mod related;
mod runs;
mod scan;
mod watch;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use picks::Picks;
pub use runs::Runnable;
use rustc_hash::{FxHashMap, FxHashSet};
pub use scan::{Includers, files_with_name, find_includers, workspace_symbols};
pub use watch::Watch;

use super::host::Hosted;
use super::neighbours::Survey;
use super::typing::Unfinished;
use super::unseen::Unseen;
use super::{Project, Settings, claims};
use crate::analysis::finding::{Code, Finding, Severity, Status, Verdict};
use crate::analysis::ledger::Job;
use crate::analysis::search::Cache;
use crate::program::{ConfigError, File, Files, read_text};
use crate::syntax::{Delta, Encoding, FileId, Place, Source, StmtId};

#[derive(Default)]
pub struct Workspace {
    files: Files,
    /// In the order of opening.
    open: Vec<FileId>,
    projects: Vec<Project>,
    /// The programs in each open Python file or notebook.
    hosted: BTreeMap<PathBuf, Hosted>,
    settings: Settings,
    roots: Vec<PathBuf>,
    picks: Picks,
    survey: Survey,
    /// The open files whose neighbours have not been looked at yet.
    unsurveyed: FxHashSet<FileId>,
    /// How many instances each open file could be checked with.
    offered: FxHashMap<FileId, usize>,
    /// The link by which each open file was opened, if it was.
    links: FxHashMap<PathBuf, PathBuf>,
    includers: Includers,
    config_errors: Vec<ConfigError>,
    config_stamps: watch::Stamps,
    cache: Arc<Cache>,
    /// Where the user last was.
    cursor: StmtId,
    /// Where the last edit ended, until the user goes elsewhere or saves.
    typing: Option<(FileId, usize)>,
    /// The files whose findings may have changed since they were last taken.
    changed: FxHashSet<FileId>,
}

/// How far the analysis of a file has come.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub pending: usize,
    /// Errors and warnings, and findings that are only possible.
    pub problems: usize,
    pub possible: usize,
    /// No limit cut anything short.
    pub complete: bool,
    pub instance: Option<Arc<Path>>,
    /// How many instances there are for it, if it is checked with none.
    pub untried: usize,
    /// What the file has that is not analysed.
    pub unseen: Option<String>,
    /// What it means if nothing is found.
    pub checked: Option<String>,
}

fn files_of(project: &Project) -> impl Iterator<Item = FileId> + '_ {
    project.program().units().iter().map(|unit| unit.file.id)
}

/// How the file is stored on disk. An editor hands over the text without its byte-order mark.
fn stored_encoding(path: &Path) -> Encoding {
    use std::io::Read;
    let mut start = Vec::new();
    let read =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(4).read_to_end(&mut start)).is_ok();
    match &start[..] {
        [0xef, 0xbb, 0xbf, ..] => Encoding::Utf8WithMark,
        _ => {
            Some(Encoding::detect(&start)).filter(|encoding| read && encoding.objection().is_some()).unwrap_or_default()
        }
    }
}

impl Workspace {
    pub fn configure(&mut self, settings: Settings) {
        self.settings = settings;
        self.replan();
    }

    pub fn roots(&self) -> &[PathBuf] {
        &self.roots
    }

    pub fn set_roots(&mut self, roots: Vec<PathBuf>) {
        self.roots = roots;
    }

    pub fn includers(&self) -> &Includers {
        &self.includers
    }

    pub fn set_includers(&mut self, includers: Includers) {
        self.includers = includers;
        self.replan();
    }

    pub fn set_picks(&mut self, picks: Picks) {
        self.picks = picks;
    }

    /// The last survey, and the open files that the next must look around.
    pub fn to_survey(&self) -> (Survey, Vec<PathBuf>) {
        let open = self.open.iter().filter_map(|id| self.files.get(*id)).map(|file| file.path.to_path_buf());
        let plain = self.projects.iter().filter(|project| project.plan.recipe.hosting.is_none());
        let encodings = plain.map(|project| project.plan.recipe.files[0].clone());
        (self.survey.clone(), open.chain(encodings).collect())
    }

    /// Takes a survey around `paths`. Says whether there is news.
    pub fn set_survey(&mut self, survey: Survey, paths: &[PathBuf]) -> bool {
        let is_covered =
            |id: &FileId| self.files.get(*id).is_none_or(|file| paths.iter().any(|path| **path == *file.path));
        let waiting: Vec<FileId> = self.unsurveyed.extract_if(is_covered).collect();
        let is_new = std::mem::replace(&mut self.survey, survey) != self.survey;
        self.changed.extend(&waiting);
        if is_new {
            self.changed.extend(&self.open);
            self.replan();
        }
        is_new || !waiting.is_empty()
    }

    /// From now on the editor's text counts, and not the disk's. `path` is canonical, and `name` is the
    /// path as the editor has it.
    pub fn open(&mut self, path: &Path, name: Option<PathBuf>, text: &str) -> FileId {
        self.end_typing();
        self.links.remove(path);
        self.links.extend(name.filter(|name| name.is_symlink()).map(|link| (path.to_owned(), link)));
        let id = match self.files.find(path).map(|file| file.id) {
            Some(id) => {
                self.change(id, |source| source.replace_all(text));
                id
            }
            None => self.files.insert(path, text, stored_encoding(path)).id,
        };
        self.open.retain(|other| *other != id);
        self.open.push(id);
        self.unsurveyed.insert(id);
        self.cursor = StmtId::new(id, 0);
        self.changed.insert(id);
        self.stamp_configs(path);
        self.refresh();
        id
    }

    pub fn close(&mut self, id: FileId) {
        self.open.retain(|other| *other != id);
        self.changed.insert(id);
        self.refresh();
    }

    /// Replaces a range of bytes, or the whole text.
    pub fn edit(&mut self, id: FileId, range: Option<Range<usize>>, text: &str) {
        let at = range.as_ref().map(|range| range.start);
        self.end_typing();
        self.typing = at.map(|start| (id, start + text.len()));
        let is_stale = self.change(id, |source| match range {
            Some(range) => source.edit(range, text),
            None => source.replace_all(text),
        });
        at.into_iter().for_each(|offset| self.look_at(id, offset));
        if is_stale {
            self.replan();
        }
    }

    /// Says whether a project had to be dropped.
    fn change(&mut self, id: FileId, change: impl FnOnce(&mut Source) -> Delta) -> bool {
        let Some(file) = self.files.get_mut(id) else { return false };
        let (delta, count) = (change(Arc::make_mut(&mut file.source)), self.projects.len());
        self.projects.retain_mut(|project| {
            let is_affected = project.program().file(id).is_some();
            self.changed.extend(files_of(project).filter(|_| is_affected));
            !is_affected || project.edit(file, &delta)
        });
        self.projects.len() < count
    }

    /// Reads the disk again: configurations, files that are not open, and included files that were missing.
    pub fn refresh(&mut self) {
        let known: FxHashSet<FileId> = self.projects.iter().flat_map(files_of).collect();
        let mut stale = FxHashSet::default();
        let on_disk =
            known.into_iter().filter_map(|id| self.files.get(id).cloned()).filter(|file| file.embedding.is_none());
        for file in on_disk.collect::<Vec<_>>() {
            let encoding = match self.open.contains(&file.id) {
                true => Some(stored_encoding(&file.path)),
                false => read_text(&file.path).ok().map(|(text, encoding)| {
                    if *file.source.rope() != text {
                        self.change(file.id, |source| source.replace_all(&text));
                    }
                    encoding
                }),
            };
            if encoding.map(Encoding::objection) != Some(file.encoding.objection()) {
                stale.insert(file.id);
                match encoding.zip(self.files.get_mut(file.id)) {
                    Some((encoding, file)) => file.encoding = encoding,
                    None => self.files.forget(file.id),
                }
            }
        }
        let files = &self.files;
        self.projects.retain(|project| {
            let has_appeared =
                project.program().layout().missing.iter().any(|path| files.find(path).is_some() || path.is_file());
            let is_fresh = !has_appeared && files_of(project).all(|id| !stale.contains(&id));
            self.changed.extend(files_of(project).filter(|_| !is_fresh));
            is_fresh
        });
        self.replan();
    }

    /// Forgets every analysis, so that all is worked out again from the text.
    pub fn restart(&mut self) {
        self.end_typing();
        self.cache.clear();
        for id in self.open.clone() {
            if let Some(File { path, source, encoding, .. }) = self.files.get(id).cloned() {
                self.files.insert(&path, &source.text(), encoding);
            }
        }
        self.changed.extend(self.projects.drain(..).flat_map(|project| files_of(&project).collect::<Vec<_>>()));
        self.replan();
    }

    pub fn end_typing(&mut self) {
        self.changed.extend(self.typing.take().map(|(id, _)| id));
    }

    /// What is wrong in the file only because it is still being typed.
    pub fn unfinished(&self, id: FileId) -> Unfinished {
        let typing = self.typing.filter(|(file, _)| *file == id).zip(self.files.get(id));
        typing.map(|((_, offset), file)| Unfinished::at(&file.source, offset)).unwrap_or_default()
    }

    /// Typing ends when the cursor goes to another line.
    pub fn move_cursor(&mut self, id: FileId, offset: usize) {
        let is_on_its_line = |(other, end): (FileId, usize)| {
            let line =
                |at: usize| self.files.get(id).map(|file| file.source.line_of(at.min(file.source.rope().len_bytes())));
            other == id && line(end) == line(offset)
        };
        if self.typing.is_some_and(|typing| !is_on_its_line(typing)) {
            self.end_typing();
        }
        self.look_at(id, offset);
    }

    /// What is near this place is analysed first.
    pub fn look_at(&mut self, id: FileId, offset: usize) {
        self.cursor =
            self.files.get(id).and_then(|file| Some(file.source.statement_at(offset)?.id)).unwrap_or(self.cursor);
    }

    pub fn file(&self, id: FileId) -> Option<&File> {
        self.files.get(id)
    }

    pub fn files(&self) -> &Files {
        &self.files
    }

    /// The projects that have the file. The first is the one that hovers speak of.
    pub fn projects_of(&self, id: FileId) -> impl Iterator<Item = &Project> {
        self.projects.iter().filter(move |project| project.program().file(id).is_some())
    }

    /// The project to ask about a place: the one with the gravest failure there, if any has one.
    pub fn project_at(&self, id: FileId, offset: usize) -> Option<&Project> {
        let stmt = self.file(id)?.source.statement_at(offset).map(|located| located.id);
        let is_a_failure = |finding: &&Finding| !finding.failures().is_empty() || finding.fails_as_it_stands();
        let gravest = |project: &&Project| {
            let claim = claims::at(project.program(), id, offset).map(|claim| claim.finding(project));
            let is_here = |finding: &&Finding| match claim {
                Some(own) => own.is_some_and(|other| std::ptr::eq(other, *finding)),
                None => Some(finding.place.stmt) == stmt && finding.code != Code::BrokenClaim,
            };
            let here = project.marks().filter(is_here).filter(is_a_failure);
            here.map(|finding| Reverse(finding.severity)).max()
        };
        match self.projects_of(id).nth(1) {
            Some(_) => self.projects_of(id).min_by_key(|project| Reverse(gravest(project))),
            None => self.projects_of(id).next(),
        }
    }

    /// The marks in a file from all of its projects. Where two projects have the same code in one place, the graver counts.
    pub fn findings(&self, id: FileId) -> Vec<(&Project, &Finding)> {
        let mut all = Vec::new();
        let mut speakers: FxHashMap<(Place, Code), (Severity, usize)> = FxHashMap::default();
        for (number, project) in self.projects_of(id).enumerate() {
            for finding in project.marks().filter(|finding| finding.place.stmt.file == id) {
                let own = (finding.severity, number);
                speakers.entry((finding.place, finding.code)).and_modify(|best| *best = own.min(*best)).or_insert(own);
                all.push((number, project, finding));
            }
        }
        all.retain(|(number, _, finding)| speakers[&(finding.place, finding.code)].1 == *number);
        all.into_iter().map(|(_, project, finding)| (project, finding)).collect()
    }

    pub fn progress(&self, id: FileId) -> Progress {
        let count = |test: fn(&Finding) -> bool| {
            let findings = self
                .projects_of(id)
                .flat_map(Project::findings)
                .filter(|finding| finding.lead.is_none() && test(finding));
            let name =
                |finding: &Finding| (finding.place, finding.code, finding.core().map(|_| finding.message.clone()));
            findings.map(name).collect::<FxHashSet<_>>().len()
        };
        let instances =
            self.projects_of(id).flat_map(|project| project.program().units()).filter(|unit| unit.is_instance);
        let instance = instances.min_by_key(|unit| unit.file.id != id).map(|unit| unit.file.path.clone());
        let questions: usize = self.projects_of(id).map(|project| project.ledger().pending()).sum();
        Progress {
            pending: questions + usize::from(self.unsurveyed.contains(&id)),
            problems: count(|finding| finding.severity <= Severity::Warning),
            possible: count(|finding| finding.status() == Some(Status::Possible)),
            complete: self.projects_of(id).all(|project| project.ledger().is_complete()),
            untried: self.offered.get(&id).copied().filter(|_| instance.is_none()).unwrap_or(0),
            instance,
            unseen: self.projects_of(id).find_map(|project| Some(Unseen::of(project.program()).get(&id)?.words())),
            checked: super::checked::words(&Vec::from_iter(self.projects_of(id))),
        }
    }

    pub fn config_errors(&self) -> &[ConfigError] {
        &self.config_errors
    }

    /// Has the file's findings shown again.
    pub fn touch(&mut self, id: FileId) {
        self.changed.insert(id);
    }

    pub fn has_news(&self) -> bool {
        !self.changed.is_empty()
    }

    pub fn take_changed(&mut self) -> Vec<FileId> {
        let mut changed: Vec<FileId> = self.changed.drain().collect();
        changed.sort_by_key(|id| (*id != self.cursor.file, *id));
        changed
    }

    pub fn pending(&self) -> usize {
        self.projects.iter().map(|project| project.ledger().pending()).sum()
    }

    /// The next question for the solver: from the program under the cursor, if it has any. Mends come last.
    pub fn next_job(&mut self) -> Option<Job> {
        let cursor = self.cursor;
        let waiting = self.projects.iter().enumerate().filter(|(_, project)| project.ledger().pending() > 0);
        let urgency =
            |project: &Project| (project.ledger().is_only_mending(), project.program().file(cursor.file).is_none());
        let (position, project) = waiting.min_by_key(|(_, project)| urgency(project))?;
        if project.ledger().is_only_mending() && project.program().has_instance() {
            let is_failing = project.findings().iter().any(|finding| finding.status() == Some(Status::Confirmed));
            let instances = if is_failing { self.instances(project.program().units()[0].file.id) } else { Vec::new() };
            self.projects[position].heed_instances(&mut self.files, instances.into_iter().map(|path| vec![path]));
        }
        self.projects[position].ledger_mut().next_job(cursor)
    }

    /// Says whether there is something new to show.
    pub fn record(&mut self, job: &Job, verdict: &Verdict) -> bool {
        let Some(project) = self.projects.iter_mut().find(|project| project.ledger().awaits(job)) else { return false };
        let is_news = project.ledger_mut().record(job, verdict.clone());
        self.changed.extend(files_of(project).filter(|_| is_news));
        is_news
    }

    /// Stops the work that is under way and that waits.
    pub fn abandon(&mut self) {
        for project in self.projects.iter_mut().filter(|project| project.ledger().pending() > 0) {
            project.ledger_mut().abandon();
            self.changed.extend(files_of(project));
        }
    }
}

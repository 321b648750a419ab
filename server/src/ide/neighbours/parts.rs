//! The parts of one encoding. What one file takes for an input, the file beside it may guess or derive.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::outline::Outline;
use super::survey::Survey;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::program::Program;
use crate::syntax::Pred;

/// A file in another folder is taken for a part of the same encoding if the two share so many predicates.
const FEWEST_SHARED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// A file that includes this one defines it.
    Including,
    Guessing,
    Deriving,
    Stating,
}

/// An input of some files that is no input of the encoding which they are a part of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Supply {
    pred: Pred,
    by: PathBuf,
    way: Way,
}

impl Supply {
    /// As in "guess.lp guesses".
    pub fn source(&self) -> String {
        let how = match self.way {
            Way::Including => "includes this file and defines",
            Way::Guessing => "guesses",
            Way::Deriving => "derives",
            Way::Stating => "states",
        };
        format!("{} {how}", self.by.file_name().unwrap_or_default().display())
    }

    pub fn is_of(&self, pred: Pred) -> bool {
        self.pred == pred.unsigned()
    }
}

/// Whether two files look like two ways to do one job: both derive some predicate, and it is not that one of them merely
/// adds cases which the other reads.
fn are_rivals(first: &Outline, second: &Outline) -> bool {
    let adds_to = |adding: &Outline, reading: &Outline, pred: &Pred| {
        reading.read.contains(pred) && !adding.read.contains(pred) && !adding.guessed.contains(pred)
    };
    let mut shared = first.derived.intersection(&second.derived);
    shared.any(|pred| !adds_to(first, second, pred) && !adds_to(second, first, pred))
}

/// Whether `other` derives an input of `part`, and does not look like another exercise that happens to share a name.
fn completes(other: &Outline, part: &Outline) -> bool {
    if other.derived.is_disjoint(&part.wanted()) || are_rivals(other, part) {
        return false;
    }
    let shares_more = !other.inputs().is_empty() && other.vocabulary().intersection(&part.vocabulary()).count() > 1;
    !other.is_finished || shares_more
}

impl Survey {
    /// The other files of rules in the folder of `files` that `may_fit` or include others, each as a program.
    fn others(&self, files: &[PathBuf], may_fit: impl Fn(&Outline) -> bool) -> Vec<(&PathBuf, Outline)> {
        let this = self.closure(files);
        let beside = self.outlines().filter(|(path, outline)| {
            let is_a_candidate = !outline.is_data && (!outline.includes.is_empty() || may_fit(outline));
            is_a_candidate && path.parent() == files[0].parent() && !this.contains(*path)
        });
        beside.map(|(path, _)| (path, self.program(std::slice::from_ref(path)))).collect()
    }

    /// The other files in the folder that derive inputs of `files`, each with its outline.
    fn suppliers(&self, files: &[PathBuf], part: &Outline) -> Vec<(&PathBuf, Outline)> {
        let wanted = part.wanted();
        let mut found = self.others(files, |other| !other.derived.is_disjoint(&wanted));
        found.retain(|(_, other)| completes(other, part));
        found
    }

    /// The other files in the folder that have inputs which `files` derive.
    fn users(&self, files: &[PathBuf], part: &Outline) -> Vec<(&PathBuf, Outline)> {
        let needs_it =
            |other: &Outline| other.read.intersection(&part.derived).any(|pred| !other.derived.contains(pred));
        let mut found = self.others(files, needs_it);
        found.retain(|(_, other)| completes(part, other));
        found
    }

    /// The file, and all that may be in one encoding with it: its suppliers and its users, and theirs in turn.
    pub fn companions(&self, path: &Path) -> BTreeSet<PathBuf> {
        let (mut open, mut found) = (vec![path.to_owned()], BTreeSet::from([path.to_owned()]));
        while let Some(file) = open.pop() {
            let files = [file];
            let part = self.program(&files);
            for (other, _) in self.suppliers(&files, &part).into_iter().chain(self.users(&files, &part)) {
                if found.insert(other.clone()) {
                    open.push(other.clone());
                }
            }
        }
        found
    }

    /// For a file that guesses nothing itself, those in the folders beside its own that speak of the same things.
    fn cousins<'a>(
        &'a self,
        files: &'a [PathBuf],
        part: &'a Outline,
    ) -> impl Iterator<Item = (&'a PathBuf, &'a Outline)> {
        let (this, vocabulary) = (files[0].parent(), part.vocabulary());
        let above = this
            .and_then(Path::parent)
            .filter(|above| part.guessed.is_empty() && self.beside(above).any(|(_, outline)| !outline.is_data));
        above.into_iter().flat_map(|above| self.below(above)).filter(move |(path, other)| {
            path.parent() != this
                && path.parent().and_then(Path::parent) == above
                && other.vocabulary().intersection(&vocabulary).count() >= FEWEST_SHARED
        })
    }

    /// The inputs of `files` that the rest of their encoding defines.
    pub fn supplies(&self, files: &[PathBuf]) -> Vec<Supply> {
        let part = self.program(files);
        let (wanted, mut found) = (part.wanted(), Vec::new());
        if wanted.is_empty() {
            return found;
        }
        let mut supply = |preds: &BTreeSet<Pred>, by: &PathBuf, way| {
            found.extend(preds.intersection(&wanted).map(|pred| Supply { pred: *pred, by: by.clone(), way }));
        };
        for (path, _) in self.outlines().filter(|(path, outline)| !outline.includes.is_empty() && !files.contains(path))
        {
            if self.closure(std::slice::from_ref(path)).contains(&files[0]) {
                let whole = self.program(std::slice::from_ref(path));
                supply(&(&whole.stated | &whole.derived), path, Way::Including);
            }
        }
        for (path, other) in self.suppliers(files, &part) {
            supply(&other.guessed, path, Way::Guessing);
            supply(&other.derived, path, Way::Deriving);
        }
        // Facts make no file a part of an encoding, but they count where it is one for another reason.
        if !self.others(files, |other| !other.stated.is_disjoint(&wanted)).is_empty() {
            for path in self.encodings_with(&files[0]).iter().flat_map(|encoding| &encoding.files) {
                supply(&self.program(std::slice::from_ref(path)).stated, path, Way::Stating);
            }
        }
        for (path, other) in self.cousins(files, &part) {
            supply(&other.guessed, path, Way::Guessing);
        }
        found.sort_by_key(|supply| (supply.pred, supply.way));
        found.dedup_by_key(|supply| supply.pred);
        found
    }

    /// The files with those that supply them, in turn. `None` if there is a choice between several.
    pub(super) fn with_suppliers(&self, files: &[PathBuf]) -> Option<Vec<PathBuf>> {
        let mut files = files.to_vec();
        loop {
            let part = self.program(&files);
            let suppliers = self.suppliers(&files, &part);
            let Some(((path, first), others)) = suppliers.split_first() else { return Some(files) };
            let supplied = &first.derived & &part.wanted();
            if others.iter().any(|(_, other)| are_rivals(first, other) || !other.derived.is_disjoint(&supplied)) {
                return None;
            }
            files.push((*path).clone());
        }
    }
}

/// The supply that keeps a warning's witness from being an input of the whole encoding, if any does.
fn supplier<'a>(program: &Program, finding: &Finding, supplies: &'a [Supply]) -> Option<&'a Supply> {
    let failure = finding.failures().first()?;
    let supply = |pred: Pred| supplies.iter().find(|supply| supply.is_of(pred));
    if failure.witness.is_empty() {
        return program.slice(failure.blamed()).inputs.into_iter().find_map(supply);
    }
    let each: Vec<Option<&Supply>> = failure.witness.iter().map(|fact| supply(fact.pred())).collect();
    // Where a true input takes part and the rest is merely derived, some input most likely brings the failure about.
    let first = each.iter().flatten().min_by_key(|supply| supply.way)?;
    (first.way < Way::Deriving || each.iter().all(Option::is_some)).then_some(first)
}

/// Makes a hint of a warning whose witness is not for an instance to give.
pub fn soften(program: &Program, finding: &mut Finding, supplies: &[Supply]) {
    if finding.severity != Severity::Warning || finding.code == Code::Overridden {
        return;
    }
    let Some(supply) = supplier(program, finding, supplies) else { return };
    let (source, pred) = (supply.source(), supply.pred);
    finding.severity = Severity::Hint;
    finding.message += &format!(
        " But {source} `{pred}`, so this looks like one part of an encoding. If it is not, write `%@ input {pred}`."
    );
}

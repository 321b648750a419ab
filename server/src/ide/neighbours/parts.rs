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
}

/// An input of some files that is no input of the encoding which they are a part of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Supply {
    pred: Pred,
    by: PathBuf,
    way: Way,
}

/// Whether `other` looks like another part of the same encoding, and not like another exercise that happens to share a name.
fn completes(other: &Outline, part: &Outline) -> bool {
    let is_a_rival = !other.derived.is_disjoint(&part.derived);
    let shares_more = !other.inputs().is_empty() && other.vocabulary().intersection(&part.vocabulary()).count() > 1;
    !is_a_rival && (!other.is_finished || shares_more)
}

impl Survey {
    /// The other files in the folder that derive inputs of `files`, each with its outline.
    fn suppliers(&self, files: &[PathBuf], part: &Outline) -> Vec<(&PathBuf, Outline)> {
        let (own, wanted) = (self.closure(files), &part.inputs() - &part.declared);
        let may_supply = |outline: &Outline| {
            !outline.is_data && (!outline.includes.is_empty() || !outline.derived.is_disjoint(&wanted))
        };
        let beside = self.outlines().filter(|(path, outline)| {
            may_supply(outline) && path.parent() == files[0].parent() && !own.contains(*path)
        });
        let programs = beside.map(|(path, _)| (path, self.program(std::slice::from_ref(path))));
        programs.filter(|(_, other)| !other.derived.is_disjoint(&wanted) && completes(other, part)).collect()
    }

    /// For a file that guesses nothing itself, those in the folders beside its own that speak of the same things.
    fn cousins<'a>(
        &'a self,
        files: &'a [PathBuf],
        part: &'a Outline,
    ) -> impl Iterator<Item = (&'a PathBuf, &'a Outline)> {
        let (own, vocabulary) = (files[0].parent(), part.vocabulary());
        let above = own
            .and_then(Path::parent)
            .filter(|above| part.guessed.is_empty() && self.beside(above).any(|(_, outline)| !outline.is_data));
        above.into_iter().flat_map(|above| self.below(above)).filter(move |(path, other)| {
            path.parent() != own
                && path.parent().and_then(Path::parent) == above
                && other.vocabulary().intersection(&vocabulary).count() >= FEWEST_SHARED
        })
    }

    /// The inputs of `files` that the rest of their encoding defines.
    pub fn supplies(&self, files: &[PathBuf]) -> Vec<Supply> {
        let part = self.program(files);
        let (wanted, mut found) = (&part.inputs() - &part.declared, Vec::new());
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
            let suppliers = self.suppliers(&files, &self.program(&files));
            let Some(((path, first), others)) = suppliers.split_first() else { return Some(files) };
            if others.iter().any(|(_, other)| !other.derived.is_disjoint(&first.derived)) {
                return None;
            }
            files.push((*path).clone());
        }
    }
}

/// The supply that keeps a warning's witness from being an input of the whole encoding, if any does.
fn excuse<'a>(program: &Program, finding: &Finding, supplies: &'a [Supply]) -> Option<&'a Supply> {
    let failure = finding.failures().first()?;
    let supply = |pred: Pred| supplies.iter().find(|supply| supply.pred == pred.unsigned());
    if failure.witness.is_empty() {
        return program.slice(failure.blamed()).inputs.into_iter().find_map(supply);
    }
    let each: Vec<Option<&Supply>> = failure.witness.iter().map(|fact| supply(fact.pred())).collect();
    // Where a true input takes part and the rest is merely derived, some input most likely brings the failure about.
    let first = each.iter().flatten().min_by_key(|supply| supply.way)?;
    (first.way != Way::Deriving || each.iter().all(Option::is_some)).then_some(first)
}

/// Makes a hint of a warning whose witness is not for an instance to give.
pub fn soften(program: &Program, finding: &mut Finding, supplies: &[Supply]) {
    if finding.severity != Severity::Warning || finding.code == Code::Overridden {
        return;
    }
    let Some(Supply { pred, by, way }) = excuse(program, finding, supplies) else { return };
    let name = by.file_name().unwrap_or_default().display();
    let how = match way {
        Way::Including => "includes this file and defines",
        Way::Guessing => "guesses",
        Way::Deriving => "derives",
    };
    finding.severity = Severity::Hint;
    finding.message += &format!(
        " But {name} {how} `{pred}`, so this looks like one part of an encoding. If it is not, write `%@ input {pred}`."
    );
}

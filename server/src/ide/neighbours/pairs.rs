//! Encodings and their instances.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::survey::{DEEPEST, Survey};
use crate::program::Group;
use crate::syntax::Pred;

/// An encoding, and the instances that it could be run with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pairing {
    pub files: Vec<PathBuf>,
    /// Each is one file, or several that state different predicates.
    pub instances: Vec<Vec<PathBuf>>,
    /// The encoding lacks a part, and several files could be that part. So no pair is known to be a whole program.
    pub is_unsure: bool,
}

/// Whether a file of facts is meant for an encoding: it has at least half of the inputs, or at least half of it is input.
fn fits(stated: &BTreeSet<Pred>, inputs: &BTreeSet<Pred>) -> bool {
    let shared = stated.intersection(inputs).count();
    shared > 0 && 2 * shared >= stated.len().min(inputs.len())
}

impl Pairing {
    pub fn of_group(group: &Group) -> Self {
        let instances = group.instances.iter().map(|instance| vec![instance.clone()]).collect();
        Self { files: group.files.clone(), instances, is_unsure: false }
    }

    /// The instance that has this file.
    pub fn instance_with(&self, path: &Path) -> Option<&Vec<PathBuf>> {
        self.instances.iter().find(|files| files.iter().any(|other| other == path))
    }

    /// The instance, where there is no choice.
    pub fn only_instance(&self) -> Option<&Vec<PathBuf>> {
        self.instances.first().filter(|_| self.instances.len() == 1 && !self.is_unsure)
    }
}

impl Survey {
    /// The encoding that `files` are or belong to, with the files of facts in and below its folder that supply its inputs.
    pub fn pairing(&self, files: &[PathBuf]) -> Pairing {
        let whole = self.with_suppliers(files);
        let (is_unsure, files) = (whole.is_none(), whole.unwrap_or_else(|| files.to_vec()));
        let (inputs, folder) = (self.program(&files).inputs(), files[0].parent().unwrap_or(Path::new("")));
        let is_near = |path: &Path| path.strip_prefix(folder).is_ok_and(|rest| rest.iter().count() <= DEEPEST + 1);
        let mut found: Vec<_> =
            self.outlines().filter(|(_, outline)| outline.is_data && fits(&outline.stated, &inputs)).collect();
        found.retain(|(path, _)| is_near(path) && !self.is_included(path) && !files.contains(path));

        let all: BTreeSet<&Pred> = found.iter().flat_map(|(_, outline)| &outline.stated).collect();
        let are_disjoint = all.len() == found.iter().map(|(_, outline)| outline.stated.len()).sum::<usize>();
        let is_split =
            are_disjoint && found.len() > 1 && found.iter().all(|(path, _)| path.parent() == found[0].0.parent());
        let paths = found.into_iter().map(|(path, _)| path.clone());
        let instances = if is_split { vec![paths.collect()] } else { paths.map(|path| vec![path]).collect() };
        Pairing { files, instances, is_unsure }
    }

    /// The pairings of the files that `counts` picks, but for a file that is included or is a part of another's encoding.
    fn pairings_of(&self, counts: impl Fn(&Path) -> bool) -> Vec<Pairing> {
        let encodings =
            self.outlines().filter(|(path, outline)| !outline.is_data && !self.is_included(path) && counts(path));
        let all: Vec<Pairing> = encodings.map(|(path, _)| self.pairing(std::slice::from_ref(path))).collect();
        let is_within = |part: &Pairing, whole: &Pairing| part.files.iter().all(|file| whole.files.contains(file));
        let mut holders = FxHashMap::<&PathBuf, Vec<(usize, &Pairing)>>::default();
        for (position, pairing) in all.iter().enumerate() {
            pairing.files.iter().for_each(|file| holders.entry(file).or_default().push((position, pairing)));
        }
        let is_a_part = |(position, pairing): &(usize, &Pairing)| {
            let mut others = holders[&pairing.files[0]].iter().filter(|(_, other)| is_within(pairing, other));
            others.any(|(earlier, other)| other.files.len() > pairing.files.len() || earlier < position)
        };
        all.iter().enumerate().filter(|own| !is_a_part(own)).map(|(_, pairing)| pairing.clone()).collect()
    }

    pub fn pairings(&self) -> Vec<Pairing> {
        self.pairings_of(|_| true)
    }

    /// The encodings that have a file of rules among their files.
    pub fn encodings_with(&self, path: &Path) -> Vec<Pairing> {
        let companions = self.companions(path);
        let mut found = self.pairings_of(|other| companions.contains(other));
        found.retain(|pairing| pairing.files.iter().any(|file| file == path));
        found
    }

    /// The encodings that a file of facts is an instance of.
    pub fn encodings_of(&self, instance: &Path) -> Vec<Pairing> {
        if !self.get(instance).is_some_and(|outline| outline.is_data) {
            return Vec::new();
        }
        let mut found = self.pairings_of(|path| path.parent().is_some_and(|folder| instance.starts_with(folder)));
        found.retain(|pairing| !pairing.is_unsure && pairing.instance_with(instance).is_some());
        found
    }
}

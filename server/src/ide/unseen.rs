//! What the analysis has not looked at, so that "nothing found" never means that.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::search::words::{listed, some_of};
use crate::program::{Opaque, Program};
use crate::syntax::{FileId, Name};

const MOST_PARTS: usize = 6;

/// What one file has that cannot be seen through.
#[derive(Default)]
pub struct Unseen {
    parts: BTreeSet<Name>,
    has_main: bool,
    has_theory: bool,
    has_calls: bool,
    has_holes: bool,
}

impl Unseen {
    /// For each file that has any.
    pub fn of(program: &Program) -> BTreeMap<FileId, Self> {
        let mut files = BTreeMap::<FileId, Self>::new();
        for id in program.foreign() {
            let unseen = files.entry(id.file).or_default();
            match program.entry(id).opaque {
                Some(Opaque::Part(name)) => unseen.parts.extend([name]),
                Some(Opaque::Theory) => unseen.has_theory = true,
                _ if super::host::has_a_hole(program, id) => unseen.has_holes = true,
                _ => unseen.has_calls = true,
            }
        }
        if let Some(id) = program.main_script() {
            files.entry(id.file).or_default().has_main = true;
        }
        files
    }

    /// Whether `parts` in the configuration would bring some of it into view.
    pub fn needs_a_schedule(&self) -> bool {
        !self.parts.is_empty()
    }

    /// "the part `init`, theory atoms and what depends on those".
    pub fn words(&self) -> String {
        let names = some_of(self.parts.iter().map(|name| format!("`{name}`")), MOST_PARTS);
        let parts = format!("the part{} {names}", if self.parts.len() == 1 { "" } else { "s" });
        let kinds = [
            (self.has_main, "what the script's `main` solves"),
            (!self.parts.is_empty(), &parts[..]),
            (self.has_theory, "theory atoms"),
            (self.has_calls, "`@` functions"),
            (self.has_holes, "the rules that Python fills in"),
        ];
        let present: Vec<&str> = kinds.into_iter().filter(|(is_there, _)| *is_there).map(|(_, words)| words).collect();
        format!("{}{}", listed(&present), if self.has_main { "" } else { ", and what depends on that" })
    }
}

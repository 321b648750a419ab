//! What one file states, derives and reads.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::program::{canonical, is_data, read_text, search_path};
use crate::syntax::{Directive, Pred, Role, Statement, StatementKind, parse};

/// A larger file is judged by this many bytes, in pieces from all over it.
const SAMPLE_BYTES: usize = 64 << 10;
const PIECES: usize = 32;

/// Predicates have no sign here.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// It has facts, and nothing that an instance may not have.
    pub is_data: bool,
    /// It has a constraint or a `#show`, as a whole program does.
    pub is_finished: bool,
    pub stated: BTreeSet<Pred>,
    pub derived: BTreeSet<Pred>,
    /// Those of the derived ones that rest on a choice or a disjunction.
    pub guessed: BTreeSet<Pred>,
    pub read: BTreeSet<Pred>,
    /// By `%@ input`.
    pub declared: BTreeSet<Pred>,
    /// The files that it includes or overrides.
    pub includes: Vec<PathBuf>,
}

/// Whole statements from the start, the end and between.
fn sample(text: &str) -> String {
    if text.len() <= SAMPLE_BYTES {
        return text.to_owned();
    }
    let after_a_statement = |from: usize| {
        let mut pairs = text.as_bytes()[from.min(text.len())..].windows(2);
        pairs.position(|pair| pair[0] == b'.' && pair[1].is_ascii_whitespace()).map_or(text.len(), |at| from + at + 1)
    };
    let (length, mut pieces) = (SAMPLE_BYTES / PIECES, String::new());
    for start in (0..PIECES).map(|piece| piece * ((text.len() - length) / (PIECES - 1))) {
        let from = if start == 0 { 0 } else { after_a_statement(start) };
        pieces += &text[from..after_a_statement(start + length).max(from)];
        pieces.push('\n');
    }
    pieces
}

impl Outline {
    pub fn read(path: &Path) -> Option<Self> {
        let statements = parse(&sample(&read_text(path).ok()?.0));
        let mut this = Self::default();
        statements.iter().for_each(|statement| this.note(path, statement));
        this.is_data = !this.stated.is_empty() && statements.iter().all(|statement| is_data(statement));
        // What is derived from a guess is one too.
        let mut count = 0;
        while count < this.guessed.len() {
            count = this.guessed.len();
            for rule in statements.iter().filter_map(|statement| statement.rule()) {
                let is_guessed = rule.read_atoms().iter().any(|atom| this.guessed.contains(&atom.pred().unsigned()));
                this.guessed.extend(rule.head_atoms().iter().filter(|_| is_guessed).map(|head| head.pred().unsigned()));
            }
        }
        Some(this)
    }

    fn note(&mut self, path: &Path, statement: &Statement) {
        self.declared.extend(statement.declared_inputs().map(|input| input.pred.unsigned()));
        self.includes.extend(statement.overridden_files().map(|(target, _)| canonical(&path.with_file_name(target))));
        self.is_finished |= statement.hides_atoms() || statement.rule().is_some_and(|rule| rule.is_constraint());
        match &statement.kind {
            StatementKind::Include(include) if !include.library => {
                let found = search_path(path, None, &include.path).into_iter().find(|target| target.is_file());
                self.includes.extend(found.map(|target| canonical(&target)));
            }
            StatementKind::Directive(Directive::Show, _) => {}
            _ => {
                for rule in statement.clauses() {
                    rule.atoms(&mut |atom, role| {
                        let list = match role {
                            Role::Head if statement.rule().is_some_and(|rule| rule.is_fact()) => &mut self.stated,
                            Role::Head if statement.rule().is_some() => &mut self.derived,
                            _ => &mut self.read,
                        };
                        list.extend(atom.preds().map(Pred::unsigned));
                        if role == Role::Head && rule.is_guess() {
                            self.guessed.extend(atom.preds().map(Pred::unsigned));
                        }
                    });
                }
            }
        }
    }

    /// Takes in another file of the same program.
    pub fn absorb(&mut self, other: &Self) {
        self.is_finished |= other.is_finished;
        self.stated.extend(&other.stated);
        self.derived.extend(&other.derived);
        self.guessed.extend(&other.guessed);
        self.read.extend(&other.read);
        self.declared.extend(&other.declared);
    }

    pub fn inputs(&self) -> BTreeSet<Pred> {
        let undefined = self.read.iter().filter(|pred| !self.stated.contains(pred) && !self.derived.contains(pred));
        undefined.chain(&self.declared).copied().collect()
    }

    /// The inputs that another file of the encoding may define.
    pub fn wanted(&self) -> BTreeSet<Pred> {
        &self.inputs() - &self.declared
    }

    pub fn vocabulary(&self) -> BTreeSet<Pred> {
        self.stated.iter().chain(&self.derived).chain(&self.read).copied().collect()
    }
}

//! Finds the ASP in a Python file or a notebook, and makes programs of it. Nothing here is ever run.
//!
//! [`drivers`] finds what each `Control` is given, [`strings`] what text that is, and [`pieces`] lays it out so that
//! each token keeps its place. Each piece is then a file, and the engines never learn of Python.

mod drivers;
mod notebook;
mod pieces;
mod python;
mod strings;

use std::path::{Path, PathBuf};

use itertools::Itertools;
use ropey::Rope;
use rustc_hash::FxHashMap;

use crate::analysis::finding::{Code, Finding, Status};
use crate::program::{Config, Embedding, Files, Hosting, Program, Recipe, Unit, canonical, read_text};
use crate::syntax::{FileId, Span, StmtId};
pub use drivers::constants_among;
use drivers::{Driver, Given};
use notebook::Magics;
use pieces::Piece;
use python::Module;
use strings::Stretch;

/// A host is not read if it has more code than this, in bytes, or gives clingo more texts and files.
const LARGEST_HOST: usize = 2 << 20;
const MOST_GIVEN: usize = 500;
/// A loaded file is looked for beside the host, and in so many folders above.
const FOLDERS_ABOVE: usize = 3;

/// A cell of code, or the whole of a Python file.
#[derive(Clone)]
pub struct Cell {
    /// Among all cells of its notebook, from 1.
    pub number: Option<usize>,
    pub text: String,
}

#[derive(Default)]
pub struct Hosted {
    pub recipes: Vec<Recipe>,
    /// Each with the position of its cell among those that were given.
    pub pieces: Vec<(FileId, usize)>,
    /// What kept some of it from being read, as "line 3 is not valid Python".
    pub fault: Option<String>,
}

/// The cells of a Python file or a notebook on disk.
pub fn cells(path: &Path) -> Result<Vec<Cell>, String> {
    let (text, _) = read_text(path).map_err(|error| error.to_string())?;
    match path.extension().is_some_and(|extension| extension == "ipynb") {
        true => notebook::cells(&text)
            .map_err(|error| format!("{} is not a notebook that can be read: {error}", path.display())),
        false => Ok(vec![Cell { number: None, text }]),
    }
}

/// A quick look, so that other Python costs nothing.
fn may_have_asp(text: &str) -> bool {
    let has_a_mark =
        || text.lines().filter_map(|line| line.rsplit_once('#')).any(|(_, comment)| drivers::is_a_mark(comment));
    let writes_a_file = || {
        text.trim_start().starts_with("%%")
            && text.trim_start().lines().next().is_some_and(|line| notebook::is_asp(line.trim()))
    };
    text.contains("clingo") || text.contains("clorm") || writes_a_file() || has_a_mark()
}

struct Reading<'a> {
    files: &'a mut Files,
    path: &'a Path,
    config: &'a Config,
    /// All cells in a row, and each with where it begins.
    text: String,
    cells: Vec<(usize, &'a Cell, Rope)>,
    magics: Magics,
    /// The name of each piece so far, by its place and its part.
    keys: FxHashMap<(Span, Option<String>), PathBuf>,
    hosted: Hosted,
}

impl Reading<'_> {
    fn cell_at(&self, offset: usize) -> usize {
        self.cells.partition_point(|(start, ..)| *start <= offset).saturating_sub(1)
    }

    /// Makes a file of the piece, unless another program has it too.
    fn embed(&mut self, Piece { text, embedding }: Piece) -> PathBuf {
        let place = (embedding.extent, embedding.part.as_ref().map(|part| part.heading()));
        if let Some(key) = self.keys.get(&place) {
            return key.clone();
        }
        let position = self.cell_at(embedding.extent.start as usize);
        let (start, cell, rope) = &self.cells[position];
        let moved = |span: Span| Span { start: span.start - *start as u32, end: span.end - *start as u32 };
        let embedding = Embedding {
            extent: moved(embedding.extent),
            cell: cell.number,
            strings: embedding.strings.iter().map(|(span, quoting)| (moved(*span), *quoting)).collect(),
            holes: embedding.holes.iter().copied().map(moved).collect(),
            escaped: embedding.escaped.iter().map(|(end, span)| (end - *start as u32, moved(*span))).collect(),
            ..embedding
        };
        let mut key = self.path.as_os_str().to_owned();
        key.push(format!("#{}", self.keys.len()));
        self.hosted.pieces.push((self.files.embed(Path::new(&key), (self.path, rope), &text, embedding), position));
        self.keys.entry(place).or_insert(key.into()).clone()
    }

    fn text(
        &mut self,
        stretches: &[Stretch],
        part: Option<std::sync::Arc<crate::program::Part>>,
        hosting: &mut Hosting,
    ) -> Vec<PathBuf> {
        let is_in_one_cell = |span: Span| self.cell_at(span.start as usize) == self.cell_at(span.end as usize);
        let found = pieces::pieces((&self.text, &is_in_one_cell), stretches, part, hosting);
        found.into_iter().map(|piece| self.embed(piece)).collect()
    }

    /// The positions of the cells that have written a file by the time of `offset`.
    fn writers(&self, name: &str, offset: usize) -> Vec<usize> {
        let all = &self.magics.written;
        let mut found = all
            .iter()
            .positions(|cell| cell.name == name.trim_start_matches("./") && (cell.text.span.end as usize) <= offset)
            .collect_vec();
        found.split_off(found.iter().rposition(|position| !all[*position].appends).unwrap_or(0))
    }

    fn on_disk(&self, steps: &[String]) -> Option<PathBuf> {
        let name: PathBuf = steps
            .iter()
            .enumerate()
            .map(|(position, step)| if position > 0 { step.trim_start_matches('/') } else { step })
            .collect();
        let folders = self.path.ancestors().skip(1).take(1 + FOLDERS_ABOVE);
        let found = folders.map(|folder| folder.join(&name)).find(|path| path.is_file());
        found.map(|path| canonical(&path)).filter(|path| !crate::program::is_a_host(path))
    }

    fn recipe(&mut self, driver: Driver, used: &mut Vec<usize>) -> Option<Recipe> {
        let (mut hosting, mut files) = (driver.hosting, Vec::new());
        for given in driver.given {
            match given {
                Given::Text(stretches, part) => files.extend(self.text(&stretches, part, &mut hosting)),
                Given::File(steps) => {
                    let writers = self.writers(&steps.join("/"), driver.start);
                    for position in &writers {
                        files.extend(self.text(
                            &[Stretch::Literal(self.magics.written[*position].text.clone())],
                            None,
                            &mut hosting,
                        ));
                    }
                    let found = self.on_disk(&steps).filter(|_| writers.is_empty());
                    hosting.adds_the_unknown |= writers.is_empty() && found.is_none();
                    files.extend(found);
                    used.extend(writers);
                }
            }
        }
        // A cell may include a file that another is yet to write.
        hosting.adds_the_unknown |= !self.magics.written.is_empty() && self.text.contains("#include \"");
        if files.is_empty() {
            return None;
        }
        for (extent, part) in driver.grounded.into_iter().filter(|_| !hosting.adds_the_unknown) {
            let embedding = Embedding { extent, grounds: Some(part), ..Embedding::default() };
            files.push(self.embed(Piece { text: " ".repeat(extent.range().len()), embedding }));
        }
        hosting.inputs = hosting.inputs.into_iter().sorted().dedup().collect();
        let mut recipe = self.config.recipe(files.into_iter().unique().collect(), Vec::new(), None);
        recipe.constants.extend(driver.constants);
        if recipe.steps.calls.is_empty() {
            recipe.steps.calls = driver.calls;
        }
        Some(Recipe { hosting: Some(hosting), ..recipe })
    }

    fn fault_at(&self, offset: usize) -> String {
        let (start, cell, rope) = &self.cells[self.cell_at(offset)];
        let line = rope.byte_to_line((offset - start).min(rope.len_bytes())) + 1;
        format!(
            "line {line}{} is not valid Python",
            cell.number.map(|number| format!(" of cell {number}")).unwrap_or_default()
        )
    }
}

/// The programs in the cells of the host at a canonical path. Their pieces are added to `files`.
pub fn read(files: &mut Files, path: &Path, cells: &[Cell], config: &Config) -> Hosted {
    if !cells.iter().any(|cell| may_have_asp(&cell.text)) {
        return Hosted::default();
    }
    if cells.iter().map(|cell| cell.text.len()).sum::<usize>() > LARGEST_HOST {
        return Hosted {
            fault: Some(format!("it has more than {} MB of code, which is aspguard's limit", LARGEST_HOST >> 20)),
            ..Hosted::default()
        };
    }
    let (text, magics, keys, hosted) = Default::default();
    let (mut reading, mut python) =
        (Reading { files, path, config, text, cells: Vec::new(), magics, keys, hosted }, String::new());
    for cell in cells {
        let start = reading.text.len();
        python += &if cell.number.is_some() { reading.magics.read(&cell.text, start) } else { cell.text.clone() };
        reading.cells.push((start, cell, Rope::from_str(&cell.text)));
        reading.text += &cell.text;
        [&mut reading.text, &mut python].into_iter().for_each(|text| *text += "\n\n");
    }
    let (mut drivers, mut used) = (std::mem::take(&mut reading.magics.runs), Vec::new());
    if let Some(tree) = python::parse(&python) {
        reading.hosted.fault = Module::error(&tree).map(|offset| reading.fault_at(offset));
        drivers.extend(drivers::drivers(&Module::new(&python, &tree)));
    }
    if drivers.iter().map(|driver| driver.given.len()).sum::<usize>() > MOST_GIVEN {
        let fault = format!("it gives clingo more than {MOST_GIVEN} texts and files, which is aspguard's limit");
        return Hosted { fault: Some(fault), ..Hosted::default() };
    }
    let mut recipes = drivers.into_iter().filter_map(|driver| reading.recipe(driver, &mut used)).collect_vec();
    for position in (0..reading.magics.written.len()).filter(|position| !used.contains(position)).collect_vec() {
        let fragment = Driver::of_a_fragment(vec![Stretch::Literal(reading.magics.written[position].text.clone())], 0);
        recipes.extend(reading.recipe(fragment, &mut used));
    }
    recipes.dedup();
    Hosted { recipes, ..reading.hosted }
}

pub fn has_a_hole(program: &Program, id: StmtId) -> bool {
    let Some(file) = program.file(id.file) else { return false };
    let span = || file.source.get(id.written()).map(|located| located.span());
    file.embedding.as_ref().is_some_and(|embedding| {
        !embedding.holes.is_empty() && span().is_some_and(|span| embedding.has_a_hole_in(span))
    })
}

/// Whether the finding holds whatever the host fills in or adds.
pub fn is_sure(program: &Program, finding: &Finding) -> bool {
    let Some(hosting) = &program.layout().hosting else { return true };
    let takes_all_text = matches!(
        finding.code,
        Code::IdleShow
            | Code::UndefinedPredicate
            | Code::NeverApplies
            | Code::Parameter
            | Code::BrokenClaim
            | Code::BadAnnotation
            | Code::IncludeError
            | Code::NoPlan
    );
    let is_only_possible =
        finding.status() == Some(Status::Possible) && program.foreign().any(|id| has_a_hole(program, id));
    let is_in_doubt = hosting.adds_the_unknown && (takes_all_text || finding.fails_as_it_stands());
    finding.place.stmt.file != Unit::MADE_UP
        && !has_a_hole(program, finding.place.stmt)
        && !is_only_possible
        && !is_in_doubt
}

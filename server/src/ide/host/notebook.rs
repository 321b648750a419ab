//! The cells of a Jupyter notebook: which are Python, which write a file of ASP, and which run clingo.

use std::path::Path;

use serde::Deserialize;

use super::Cell;
use super::drivers::{Driver, Given, constants_among};
use super::strings::{Literal, Stretch};
use crate::program::EXTENSIONS;
use crate::syntax::Span;

#[derive(Deserialize)]
#[serde(untagged)]
enum Text {
    Whole(String),
    Lines(Vec<String>),
}

#[derive(Deserialize)]
struct StoredCell {
    cell_type: String,
    source: Text,
}

#[derive(Deserialize)]
struct Stored {
    cells: Vec<StoredCell>,
}

/// The cells of code in a notebook of format 4.
pub fn cells(json: &str) -> Result<Vec<Cell>, serde_json::Error> {
    let cell = |(stored, number): (StoredCell, usize)| {
        let text = match stored.source {
            Text::Whole(text) => text,
            Text::Lines(lines) => lines.concat(),
        };
        (stored.cell_type == "code").then_some(Cell { number: Some(number), text })
    };
    Ok(serde_json::from_str::<Stored>(json)?.cells.into_iter().zip(1..).filter_map(cell).collect())
}

pub fn is_asp(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// A cell that writes a file of ASP.
pub struct Written {
    pub name: String,
    pub text: Literal,
    pub appends: bool,
}

/// What the magics of a notebook do. Spans count through all its cells.
#[derive(Default)]
pub struct Magics {
    pub written: Vec<Written>,
    pub runs: Vec<Driver>,
}

impl Magics {
    /// A run of clingo with these arguments and, if it takes it, this standard input.
    fn run(&mut self, arguments: &[String], input: Option<Literal>, start: usize) {
        let mut driver = Driver { start, ..Driver::default() };
        let arguments: Vec<&str> =
            arguments.iter().map(String::as_str).take_while(|word| !["|", ">", "&&", ";"].contains(word)).collect();
        driver.constants = constants_among(arguments.iter().copied());
        driver.hosting.adds_the_unknown = arguments.iter().any(|word| word.contains(['$', '{', '*']));
        driver.given =
            arguments.iter().filter(|word| is_asp(word)).map(|name| Given::File(vec![(*name).to_owned()])).collect();
        match input.map(|input| vec![Stretch::Literal(input)]) {
            Some(text) if driver.given.is_empty() || arguments.contains(&"-") => {
                driver.given.push(Given::Text(text, None))
            }
            // clingo reads only the files then.
            Some(text) => self.runs.push(Driver::of_a_fragment(text, start)),
            None => {}
        }
        self.runs.push(driver);
    }

    /// Takes in the magics of the cell that begins at `start`. Returns what is Python in it, with spaces for the rest.
    pub fn read(&mut self, cell: &str, start: usize) -> String {
        let blank = |text: &str| text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect::<String>();
        let words = |line: &str| shlex::split(line).unwrap_or_default();
        let (first, body) = cell.trim_start().split_once('\n').unwrap_or((cell.trim_start(), ""));
        if let Some(magic) = first.trim_end().strip_prefix("%%") {
            let (words, end) = (words(magic), start + cell.len());
            let text = Literal {
                span: Span::new(end - body.len(), end),
                quoting: None,
                holes: Vec::new(),
                is_adjacent: false,
            };
            match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["file" | "writefile", .., name] if is_asp(name) => {
                    let appends = words.iter().any(|word| word == "-a" || word == "--append");
                    self.written.push(Written { name: name.trim_start_matches("./").into(), text, appends });
                }
                ["clingo", ..] => self.run(&words[1..], Some(text), start),
                ["script", "clingo", ..] => self.run(&words[2..], Some(text), start),
                ["time" | "timeit" | "capture", ..] => return blank(&cell[..cell.len() - body.len()]) + body,
                _ => {}
            }
            return blank(cell);
        }
        // Within a string, a line that begins with `%` is a comment of ASP.
        let (mut python, mut is_in_a_string) = (String::new(), false);
        for line in cell.split_inclusive('\n') {
            let is_magic = !is_in_a_string && line.trim_start().starts_with(['%', '!']);
            if let Some([command, arguments @ ..]) =
                line.trim().strip_prefix('!').filter(|_| is_magic).map(words).as_deref()
                && command == "clingo"
            {
                self.run(arguments, None, start + python.len());
            }
            is_in_a_string ^= !is_magic && (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
            let margin = line.len() - line.trim_start().len();
            python += &match is_magic {
                // It may be all that a block has.
                true => format!("{}0{}", &line[..margin], blank(&line[margin + 1..])),
                false => line.to_owned(),
            };
        }
        python
    }
}

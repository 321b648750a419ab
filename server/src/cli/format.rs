//! `aspguard format`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::replace::Replacement;
use super::{Error, Outcome, print, write_out};
use crate::ide::config_for;
use crate::program::{canonical, files_below, plain, read_text};
use crate::syntax::{Encoding, LARGEST_FILE, apply_edits, format};
use itertools::Itertools;

/// Past this, a diff is right but longer than it need be.
const DIFF_TIME: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing: show what would change, and exit with 1 if anything would
    #[arg(long)]
    check: bool,
}

/// The text in the style of the configuration that applies at `place`.
fn formatted(text: &str, place: &Path) -> Result<String, Error> {
    let edits = format::file_edits(text, config_for(&canonical(place))?.width());
    Ok(apply_edits(text, edits.iter().map(|(span, new)| (*span, new.as_str()))))
}

fn show_difference(name: &str, old: &str, new: &str) -> Result<Outcome, Error> {
    if old == new {
        return Ok(Outcome::Clean);
    }
    let diff = similar::TextDiff::configure().timeout(DIFF_TIME).diff_lines(old, new);
    print(&diff.unified_diff().header(name, name).to_string())?;
    Ok(Outcome::Problems)
}

fn standard_input(check: bool) -> Result<Outcome, Error> {
    let (mut bytes, mut input) = (Vec::new(), std::io::stdin().take(LARGEST_FILE as u64 + 1));
    input.read_to_end(&mut bytes).map_err(|error| format!("cannot read standard input: {}", plain(&error)))?;
    if bytes.len() > LARGEST_FILE {
        return Err(
            format!("standard input is larger than {} MB, which is aspguard's limit", LARGEST_FILE >> 20).into()
        );
    }
    let encoding = Encoding::detect(&bytes);
    let old = encoding.decode(&bytes);
    let new = formatted(&old, Path::new("."))?;
    if check {
        return show_difference("-", &old, &new);
    }
    let new = encoding.encode(&new).filter(|_| encoding.encode(&old) == Some(bytes));
    write_out(std::io::stdout(), &new.ok_or("standard input has bytes that would not be kept")?)?;
    Ok(Outcome::Clean)
}

fn file(path: &Path, check: bool) -> Result<Outcome, Error> {
    let (old, encoding) = read_text(path)?;
    let (new, name) = (formatted(&old, path)?, path.strip_prefix(".").unwrap_or(path).to_string_lossy());
    if check {
        return show_difference(&name, &old, &new);
    }
    if new != old {
        Replacement::prepare(&canonical(path), encoding, &old, &new)
            .and_then(Replacement::commit)
            .map_err(|error| format!("cannot write {name}: {}", plain(&error)))?;
        print(&format!("Formatted {name}\n"))?;
    }
    Ok(Outcome::Clean)
}

/// A file that cannot be formatted does not keep the others from it.
pub fn run(Arguments { paths, check }: &Arguments) -> Result<Outcome, Error> {
    let mut results = Vec::new();
    for path in paths {
        if path == Path::new("-") {
            results.push(standard_input(*check));
        } else if path.is_dir() {
            results.extend(files_below(path).map(|found| file(&found?, *check)));
        } else if crate::program::is_a_host(path) {
            eprintln!("note: {} is left alone: only files of ASP are formatted.", path.display());
        } else {
            results.push(file(path, *check));
        }
    }
    let errors: Vec<String> =
        results.iter().filter_map(|result| Some(result.as_ref().err()?.to_string())).dedup().collect();
    match results.iter().any(|result| matches!(result, Ok(Outcome::Problems))) {
        _ if !errors.is_empty() => Err(errors.join("\nerror: ").into()),
        true => Ok(Outcome::Problems),
        false => Ok(Outcome::Clean),
    }
}

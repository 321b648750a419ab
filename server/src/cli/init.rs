//! `aspguard init`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Error, Outcome, print};
use crate::ide::neighbours::{Pairing, Survey};
use crate::program::{CONFIG_NAME, canonical, plain};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(default_value = ".")]
    folder: PathBuf,
}

fn list(key: &str, paths: &[PathBuf], folder: &Path) -> String {
    let quoted = |path: &PathBuf| {
        let relative =
            path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        toml::Value::String(relative).to_string()
    };
    match &paths.iter().map(quoted).collect::<Vec<_>>()[..] {
        [] => String::new(),
        few @ ([_] | [_, _] | [_, _, _]) => format!("{key} = [{}]\n", few.join(", ")),
        many => format!("{key} = [\n    {},\n]\n", many.join(",\n    ")),
    }
}

fn table(Pairing { files, instances, .. }: &Pairing, folder: &Path) -> String {
    // Each of `instances` is checked by itself, so one that is split over several files goes with the encoding.
    let (files, instances) = match &instances[..] {
        [split] if split.len() > 1 => ([&files[..], split].concat(), Vec::new()),
        _ => (files.clone(), instances.concat()),
    };
    format!("\n[[program]]\n{}{}", list("files", &files, folder), list("instances", &instances, folder))
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    if !arguments.folder.is_dir() {
        return Err(format!("{} is not a folder", arguments.folder.display()).into());
    }
    let (folder, path) = (canonical(&arguments.folder), arguments.folder.join(CONFIG_NAME));
    let name = path.strip_prefix(".").unwrap_or(&path).display();
    let mut pairings = Survey::of_folder(&folder).pairings();
    pairings.retain(|pairing| !pairing.is_unsure && (pairing.files.len() > 1 || !pairing.instances.is_empty()));
    let tables: String = pairings.iter().map(|pairing| table(pairing, &folder)).collect();
    let text = format!("version = 1\n{tables}");

    let cannot = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::AlreadyExists => format!("{name} is there already, and is left as it is"),
        _ => format!("cannot write {name}: {}", plain(&error)),
    };
    std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())).map_err(cannot)?;
    print(&match pairings.is_empty() {
        true => format!("Wrote {name}. It lists no program: no file here needs another.\n"),
        false => format!("Wrote {name}:\n\n{text}"),
    })?;
    Ok(Outcome::Clean)
}

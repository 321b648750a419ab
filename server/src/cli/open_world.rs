//! `aspguard open-world`.

use std::path::PathBuf;

use super::paths::{Names, refuse};
use super::plans::{Common, Planner};
use super::{Error, Outcome, print};
use crate::analysis::engines::open_world::{Interpolation, interpolate};
use crate::analysis::lints::misreadings;
use crate::ide::text_edits;
use crate::program::{Files, Program};
use crate::syntax::{Pred, apply_edits, parse_constant};

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// The predicate that lists all individuals [default: the terms that the data mentions]
    #[arg(long, value_name = "NAME/1", value_parser = domain)]
    domain: Option<Pred>,
    #[command(flatten)]
    common: Common,
}

fn domain(argument: &str) -> Result<Pred, String> {
    let name = argument.strip_suffix("/1").and_then(parse_constant).and_then(|term| term.as_constant());
    Ok(Pred { name: name.ok_or("write it like person/1")?, arity: 1, negative: false })
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let mut files = Files::default();
    let planner = Planner { common: &arguments.common, strict: false, is_for_an_editor: false };
    let plan = planner.files(&mut files, std::slice::from_ref(&arguments.file))?;
    let program = Program::load(&mut files, &plan.recipe)?;
    refuse(&program, &Names::new([&arguments.file]), misreadings(&program))?;
    if let Some(domain) = arguments.domain.filter(|domain| !program.family(domain.name).any(|pred| pred == *domain)) {
        eprintln!("note: the program does not mention {domain}. Each instance must list its individuals with it.");
    }
    if program.layout().has_layers() {
        return Err("a program with `%@ overrides` cannot be rewritten".into());
    }
    let Interpolation { header, edits, footer } = interpolate(&program, arguments.domain).map_err(|objections| {
        let lines = objections.iter().map(|(id, what)| format!("\n  {}: {what}", program.cite_in_full(*id)));
        format!("these statements cannot be rewritten:{}", lines.collect::<String>())
    })?;
    let edits = text_edits(&program, &edits).unwrap_or_default();
    let bodies = program.units().iter().map(|unit| {
        let own = edits
            .iter()
            .filter(|edit| edit.location.file == unit.file.id)
            .map(|edit| (edit.location.span, edit.text.as_str()));
        apply_edits(&unit.file.source.text(), own).trim_end().replace("\r\n", "\n") + "\n"
    });
    print(&(header + &bodies.collect::<String>() + &footer))?;
    Ok(Outcome::Clean)
}

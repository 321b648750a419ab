//! `aspguard repair`.

mod answer;
mod json;
mod pick;
mod text;
mod write;

use self::answer::{Answer, unknown};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::paths::{Names, refuse};
use super::plans::{Common, Planner};
use super::{Error, Format, Outcome, print};
use crate::analysis::engines::repair::{Repairer, Scope, faults};
use crate::analysis::finding::{Harm, Repair, Semantics};
use crate::analysis::lints::misreadings;
use crate::analysis::search::words::obstacle;
use crate::program::{Files, Program};
use crate::solver::{Cancel, Solver};

#[derive(clap::Args)]
pub struct Arguments {
    /// The encoding and its facts, which are one program as for clingo
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Which repairs count [default: grounded, or a wider class where none is]
    #[arg(long, value_name = "NAME", value_parser = semantics())]
    semantics: Option<Semantics>,
    /// List every repair, not just the first few
    #[arg(long)]
    all: bool,
    /// Take this option of each choice: a number for each, such as 2,1, or one number for all
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    pick: Vec<u32>,
    /// Change the files, if there is only one repair or --pick names one
    #[arg(long)]
    write: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

fn semantics() -> impl TypedValueParser<Value = Semantics> {
    PossibleValuesParser::new(Semantics::NAMED.map(Semantics::name)).try_map(|name| {
        Semantics::NAMED.into_iter().find(|semantics| semantics.name() == name).ok_or("no such semantics")
    })
}

/// Refuses a program whose repairs would not be the ones that its author means.
fn admit(program: &Program, names: &Names, scope: &Scope) -> Result<(), Error> {
    refuse(program, names, [misreadings(program.written()), faults(program, scope)].concat())?;
    if program.active_constraints().next().is_none() {
        return Err("no constraint says how to repair the data. Give the encoding together with its facts, \
                    and write a line such as `%@ repair remove dept(X,Y)` above a constraint."
            .into());
    }
    match scope.slice.opaque {
        Some((id, why)) => {
            // No file has this id, so the place is cited with its file's name.
            let why = format!("It depends on {}.", obstacle(program, id, why, None));
            Err(format!("whether the data needs repair is unknown. {why}").into())
        }
        None => Ok(()),
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    // The memory of a large instance goes back with the process, which is much quicker.
    let mut files = std::mem::ManuallyDrop::new(Files::default());
    let plan = Planner { common: &arguments.common, strict: false, is_for_an_editor: false }
        .files(&mut files, &arguments.files)?;
    let program = &*std::mem::ManuallyDrop::new(Program::load(&mut files, &plan.recipe)?.resolved());
    let (names, scope) = (&Names::new(&arguments.files), &Scope::new(program, arguments.semantics));
    admit(program, names, scope)?;

    let mut solver = Solver::default();
    solver.begin(plan.options.limits, Cancel::default());
    let mut repairer = Repairer { program, scope, solver: &mut solver, all: arguments.all };
    let choices = repairer.choices().map_err(|stop| unknown(&stop))?;
    if let Some(stop) = choices.iter().find_map(|choice| choice.stop.as_ref()) {
        return Err(unknown(stop));
    }
    let answer = Answer { program, names, named: arguments.semantics, choices };

    let is_wanted = answer.is_repairable() && (arguments.write || !arguments.pick.is_empty());
    let picked: Option<Repair> = if is_wanted { pick::picked(&answer.choices, &arguments.pick)? } else { None };
    let harm =
        picked.as_ref().map(|repair| repairer.harm(repair)).transpose().map_err(|stop| unknown(&stop))?.flatten();
    let refusal: Option<String> = match (&picked, harm) {
        (_, Some(Harm::Violates(id))) => Some(format!("these changes together would violate {}", answer.cite(id))),
        (_, Some(Harm::NoAnswerSet)) => Some("these changes together would leave the program no answer set".into()),
        _ if !arguments.write => None,
        (None, _) if !answer.is_repairable() => Some("there is no repair".into()),
        (None, _) => Some("there are several repairs. Name one with --pick".into()),
        (Some(repair), _) if !repair.undecided.is_empty() => {
            Some("some changes are undecided. Leave out --semantics to see the choices".into())
        }
        (Some(_), _) => None,
    };
    let written = match picked.as_ref().filter(|_| arguments.write && refusal.is_none()) {
        Some(repair) => write::apply(program, names, &repair.certain)?,
        None => Vec::new(),
    };
    print(&match arguments.format {
        Format::Text => text::render(&answer, picked.as_ref(), &written, arguments.write || refusal.is_some()),
        Format::Json => json::render(&answer, &mut repairer, picked, &written)?,
    })?;
    if let Some(why) = &refusal {
        eprintln!("{}: {why}.", if arguments.write { "Nothing was written" } else { "This cannot be applied" });
    }
    Ok(if answer.is_repairable() && refusal.is_none() { Outcome::Clean } else { Outcome::Problems })
}

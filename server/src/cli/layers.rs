//! `aspguard layers`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use super::paths::{Names, refuse};
use super::plans::{Common, Planner};
use super::{Error, Format, Outcome, print};
use crate::analysis::engines::layers::{Model, Semantics, models};
use crate::analysis::lints::misreadings;
use crate::ide::layers::{flat_text, flatten};
use crate::program::{Files, Program};
use crate::solver::{Cancel, Solver};
use crate::syntax::{GroundAtom, StmtId, joined};

const FIRST_FEW: usize = 5;

#[derive(clap::Args)]
pub struct Arguments {
    /// The top layer, and any instances
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, default_value = "refined", value_parser = PossibleValuesParser::new(["dynamic", "refined", "dependency"]).map(semantics))]
    semantics: Semantics,
    /// List every model, and not only the first five
    #[arg(long)]
    all: bool,
    /// Print one plain program that has these models for any instance
    #[arg(long, conflicts_with_all = ["all", "format"])]
    flatten: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

fn semantics(name: String) -> Semantics {
    match name.as_str() {
        "dynamic" => Semantics::Dynamic,
        "refined" => Semantics::Refined,
        _ => Semantics::Dependency,
    }
}

fn describe(program: &Program, number: usize, model: &Model) -> String {
    let rejected = model.rejected.iter().map(|(id, atom, by)| {
        format!("  {} is rejected on `{atom}` by {}.\n", program.cite_in_full(*id), program.cite_in_full(*by))
    });
    let blocked = model.blocked.iter().map(|(id, atom, by)| {
        format!(
            "  {} is blocked from deriving `{atom}`, so that {} does not apply.\n",
            program.cite_in_full(*id),
            program.cite_in_full(*by)
        )
    });
    let atoms = if model.atoms.is_empty() { "(empty)".into() } else { joined(&model.atoms, " ").to_string() };
    format!("Model {number}: {atoms}\n{}", rejected.chain(blocked).collect::<String>())
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let mut files = Files::default();
    let plan = Planner { common: &arguments.common, strict: false, is_for_an_editor: false }
        .files(&mut files, &arguments.files)?;
    let program = &Program::load(&mut files, &plan.recipe)?;
    refuse(program, &Names::new(&arguments.files), misreadings(program))?;
    let flat = flatten(program, arguments.semantics)?;
    if arguments.semantics == Semantics::Refined && !program.layout().is_chain() {
        eprintln!("note: `refined` is defined for chains only, and these layers are none. Using `dynamic`.");
    }
    if arguments.flatten {
        if arguments.semantics == Semantics::Dependency {
            return Err(
                "--flatten is for `dynamic` and `refined`: `dependency` compares models with one another".into()
            );
        }
        return print(&flat_text(program, &flat)).map(|()| Outcome::Clean);
    }
    let mut solver = Solver::default();
    solver.begin(plan.options.limits, Cancel::default());
    let found = models(program, &flat, arguments.semantics, &mut solver, if arguments.all { 0 } else { FIRST_FEW + 1 });
    let mut found = found.map_err(|stop| format!("the models are unknown: {stop}"))?;
    let more = !arguments.all && found.len() > FIRST_FEW;
    found.truncate(if more { FIRST_FEW } else { usize::MAX });
    print(&match arguments.format {
        Format::Text if found.is_empty() => "There is no model. `aspguard check` shows which rules clash.\n".into(),
        Format::Text => {
            found.iter().zip(1..).map(|(model, number)| describe(program, number, model)).collect::<String>()
                + if more { "There are more; --all lists them.\n" } else { "" }
        }
        Format::Json => {
            let list = |rejected_rules: &[(StmtId, GroundAtom, StmtId)]| -> Vec<_> {
                rejected_rules.iter().map(|(id, atom, by)| json!({ "rule": program.cite_in_full(*id), "atom": atom.to_string(), "by": program.cite_in_full(*by) })).collect()
            };
            let atoms: Vec<Vec<String>> =
                found.iter().map(|model| model.atoms.iter().map(ToString::to_string).collect()).collect();
            let reasons: Vec<_> = found
                .iter()
                .map(|model| json!({ "rejected": list(&model.rejected), "blocked": list(&model.blocked) }))
                .collect();
            serde_json::to_string_pretty(&json!({ "models": atoms, "reasons": reasons, "more": more }))? + "\n"
        }
    })?;
    Ok(if found.is_empty() { Outcome::Problems } else { Outcome::Clean })
}

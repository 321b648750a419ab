//! `aspguard why`.

use std::path::PathBuf;

use serde_json::json;

use super::paths::Names;
use super::plans::{Common, Planner};
use super::runnable::runnable;
use super::{Error, Format, Outcome, json, print};
use crate::analysis::finding::Charge;
use crate::ide::Reader;
use crate::ide::answers::{Reply, Setting, ask};
use crate::program::{Files, Program};
use crate::solver::{AnswerSet, Cancel, Solver};

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 they hold in some answer set; 1 in none, or a limit came first; 2 it could not run."
)]
pub struct Arguments {
    /// As in a rule's body: 'at(a,2), not late(a)'
    #[arg(allow_hyphen_values = true)]
    literals: String,
    /// The files of one program, with its instance
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

fn as_json(reply: &Reply, program: &Program, names: &Names) -> serde_json::Value {
    let (with, without) = (reply.answer.with.as_ref().map(|example| &example.answer), reply.answer.without.as_ref());
    let cost = |answer: Option<&AnswerSet>, charges: &Option<Vec<Charge>>| {
        let charges = charges.as_ref().map(|charges| json::Charge::all(program, names, charges));
        answer.map(|best| json!({ "cost": best.cost, "optimal": best.is_optimal, "charges": charges }))
    };
    json!({
        "verdict": reply.answer.frequency(),
        "model": with.map(|answer| answer.atoms().collect::<Vec<_>>()),
        "core": reply.core().map(|core| json::Core::new(1, core, &[])),
        "with": cost(with, &reply.answer.charges_with),
        "without": cost(without, &reply.answer.charges_without),
        "explanation": reply.doc.plain(),
    })
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let plan = Planner { common: &arguments.common, strict: false, is_for_an_editor: false }.named(&arguments.files)?;
    let program = runnable(&mut Files::default(), &plan, &Names::new(&arguments.files))?;
    let reader = Reader { program: &program, file: program.units()[0].file.id };
    let setting =
        Setting { reader, witness: &[], about: None, limits: plan.options.limits, cancel: &Cancel::default() };
    let reply = ask(&mut Solver::default(), setting, &arguments.literals)?;
    print(&match arguments.format {
        Format::Text => reply.doc.plain() + "\n",
        Format::Json => serde_json::to_string_pretty(&as_json(&reply, &program, &Names::new(&arguments.files)))? + "\n",
    })?;
    Ok(if reply.answer.with.is_some() { Outcome::Clean } else { Outcome::Problems })
}

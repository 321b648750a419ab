//! `aspguard profile`.

use std::path::PathBuf;

use serde::Serialize;

use super::paths::{Names, Place, refuse};
use super::plans::{Common, Planner};
use super::{Error, Format, Outcome, print};
use crate::analysis::engines::profile::{Cost, costs};
use crate::analysis::lints::misreadings;
use crate::ide::locate;
use crate::program::{Files, Kind, Program};
use crate::solver::{Cancel, Solver};

/// The text shows this much of each rule.
const WIDEST_RULE: usize = 80;

#[derive(clap::Args)]
pub struct Arguments {
    /// The files of one program, with its instance
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    place: Place,
    instances: u64,
    remarks: &'a [String],
}

fn line(program: &Program, cost: &Cost) -> String {
    let statement = &program.entry(cost.stmt).statement;
    let text = statement.source(statement.span).split_whitespace().collect::<Vec<_>>().join(" ");
    let cut: String = text.chars().filter(|character| !character.is_control()).take(WIDEST_RULE).collect();
    let more = if text.chars().count() > WIDEST_RULE { " ..." } else { "" };
    let remarks: String = cost.remarks.iter().map(|remark| format!("{:12}info: {remark}\n", "")).collect();
    format!("{:>10}  {}  {cut}{more}\n{remarks}", cost.instances, program.cite_in_full(cost.stmt))
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let (mut files, names) = (Files::default(), Names::new(&arguments.files));
    let planner = Planner { common: &arguments.common, strict: false, explain_safety: false };
    let plan = planner.files(&mut files, &arguments.files)?;
    let program = Program::load(&mut files, &plan.recipe)?;
    refuse(&program, &names, misreadings(&program))?;

    let (program, mut solver) = (program.resolved(), Solver::default());
    solver.begin(plan.options.limits, Cancel::default());
    let costs = costs(&program, &mut solver)?;
    let unseen =
        program.entries().filter(|(_, entry)| entry.kind != Kind::Other && program.footing(entry).opaque).count();
    print(&match arguments.format {
        Format::Json => {
            let rows = costs.iter().filter_map(|cost| {
                let place = Place::new(&program, &names, locate(&program, program.place(cost.stmt))?)?;
                Some(Row { place, instances: cost.instances, remarks: &cost.remarks })
            });
            let json = serde_json::json!({ "complete": unseen == 0, "rules": rows.collect::<Vec<_>>() });
            serde_json::to_string_pretty(&json)? + "\n"
        }
        Format::Text => {
            let rows: String = costs.iter().map(|cost| line(&program, cost)).collect();
            let note = match unseen {
                0 => String::new(),
                _ => format!(
                    "Not counted: {unseen} that depend on a script, a theory, a `#program` part or a parameter.\n"
                ),
            };
            format!("{:>10}  Rule\n{rows}{note}", "Instances")
        }
    })?;
    Ok(Outcome::Clean)
}

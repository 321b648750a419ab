//! `aspguard profile`.

use std::path::PathBuf;

use serde::Serialize;

use super::paths::{Names, Place, refuse};
use super::plans::{Common, Planner};
use super::{Error, Format, Outcome, print};
use crate::analysis::engines::profile;
use crate::analysis::finding::{Cost, Profile};
use crate::analysis::lints::misreadings;
use crate::analysis::search::words::{grouped, obstacle};
use crate::analysis::search::{Cache, Context, blowups};
use crate::ide::answers::notes;
use crate::ide::{locate, steps};
use crate::program::{Files, Kind, Program, Slice};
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
struct Variable<'a> {
    name: &'a str,
    values: u64,
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    place: Place,
    instances: u64,
    seconds: f64,
    unfinished: bool,
    variables: Vec<Variable<'a>>,
    advice: Vec<String>,
    remarks: &'a [String],
}

fn advice_on(program: &Program, cost: &Cost) -> Vec<String> {
    let all = cost.is_expensive().then(|| profile::advice(program, cost.stmt));
    all.into_iter().flatten().map(|advice| advice.text).collect()
}

fn row<'a>(program: &Program, names: &Names, cost: &'a Cost) -> Option<Row<'a>> {
    Some(Row {
        place: Place::new(program, names, locate(program, program.place(cost.stmt))?)?,
        instances: cost.ground_rules,
        seconds: cost.time.as_millis() as f64 / 1000.0,
        unfinished: cost.is_unfinished,
        variables: cost.variables.iter().map(|(name, values)| Variable { name, values: *values }).collect(),
        advice: advice_on(program, cost),
        remarks: &cost.remarks,
    })
}

fn line(program: &Program, cost: &Cost) -> String {
    let statement = &program.entry(cost.stmt).statement;
    let text = statement.source(statement.span).split_whitespace().collect::<Vec<_>>().join(" ");
    let cut: String = text.chars().filter(|character| !character.is_control()).take(WIDEST_RULE).collect();
    let more = if text.chars().count() > WIDEST_RULE { " ..." } else { "" };
    let count = format!("{}{}", if cost.is_unfinished { "over " } else { "" }, grouped(cost.ground_rules));
    let remarks = cost.remarks.iter().map(|remark| format!("info: {remark}"));
    let notes = cost.multiplication().into_iter().chain(advice_on(program, cost)).chain(remarks);
    let notes: String = notes.map(|note| format!("{:26}{note}\n", "")).collect();
    format!("{count:>15}  {:>7.2}  {}  {cut}{more}\n{notes}", cost.time.as_secs_f64(), program.cite_in_full(cost.stmt))
}

/// Takes out of the slice each rule that is known to be too much to ground, with all that depends on it.
fn without_blowups(context: &mut Context, slice: &mut Slice) -> Vec<Cost> {
    let (program, mut left_out) = (context.program, Vec::new());
    while let Some((stmt, why)) = blowups::first(context, slice) {
        let lost = program.dependants(program.entry(stmt).heads.iter().copied()).0;
        slice
            .members
            .retain(|member| member.id != stmt && member.entry.uses.iter().all(|(pred, _)| !lost.contains(pred)));
        slice.preds.retain(|pred| !lost.contains(pred));
        let remark = format!("not grounded, nor what depends on {}", obstacle(program, stmt, why, None));
        left_out.push(Cost { remarks: vec![remark], is_unfinished: true, ..Cost::new(stmt) });
    }
    left_out
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let (mut files, names) = (Files::default(), Names::new(&arguments.files));
    let planner = Planner { common: &arguments.common, strict: false, is_for_an_editor: false };
    let plan = planner.files(&mut files, &arguments.files)?;
    let program = Program::load(&mut files, &plan.recipe)?;
    refuse(&program, &names, misreadings(&program))?;
    notes(&program).iter().for_each(|note| eprintln!("note: {note}"));

    let (program, mut solver) = (program.resolved(), Solver::default());
    solver.begin(plan.options.limits, Cancel::default());
    // A loop that does not end in time is profiled as far as inputs are searched.
    let program = steps::at_the_end(&program, &mut solver).unwrap_or(program);
    if program.has_a_loop() {
        eprintln!("note: Steps 0 to {} are counted together.", program.horizon().last);
    }
    let mut slice = profile::slice(&program);
    let mut context =
        Context { program: &program, options: plan.options, cache: &Cache::default(), solver: Some(&mut solver) };
    let mut costs = without_blowups(&mut context, &mut slice);
    let Profile { costs: counted, stop } = profile::measure(&program, &mut solver, &slice)?;
    costs.extend(counted.into_iter().filter(|cost| !program.entry(cost.stmt).is_driver()));
    let is_finished = stop.is_none() && costs.iter().all(|cost| !cost.is_unfinished);
    let unseen =
        program.entries().filter(|(_, entry)| entry.kind != Kind::Other && program.depends_on(entry).opaque).count();

    print(&match arguments.format {
        Format::Json => {
            let rows: Vec<Row> = costs.iter().filter_map(|cost| row(&program, &names, cost)).collect();
            serde_json::to_string_pretty(&serde_json::json!({ "complete": is_finished && unseen == 0, "rules": rows }))?
                + "\n"
        }
        Format::Text => {
            let mut text = format!("{:>15}  Seconds  Rule\n", "Ground rules");
            text.extend(costs.iter().map(|cost| line(&program, cost)));
            text.extend(
                stop.map(|stop| format!("Cut short at the first rule above: {stop}. Later rules are not counted.\n")),
            );
            if unseen > 0 {
                text += &format!(
                    "Not counted: {unseen} that depend on a script, a theory, a `#program` part or a parameter.\n"
                );
            }
            text
        }
    })?;
    Ok(if is_finished { Outcome::Clean } else { Outcome::Problems })
}

//! `aspguard solve`.

mod direct;
mod pictures;
mod printer;

use super::runnable::runnable;
use crate::cli::json;
use crate::ide::answers::{NoAnswer, Setting, cost, redefinitions};
use std::path::PathBuf;

use printer::Printer;
use signal_hook::consts::SIGINT;

use super::paths::{Names, refuse};
use super::plans::{Common, Planner};
use super::{Error, Format, Outcome};
use crate::analysis::engines::answers::{self, News, Wanted};
use crate::analysis::search::is_redefinition;
use crate::ide::Reader;
use crate::program::Files;
use crate::solver::{Cancel, Solver, Stop};

#[derive(clap::Args)]
#[command(after_help = "It runs until it is done or Ctrl-C stops it, with no limits but those given here.\n\
                        Exit status: 0 an answer set; 1 there is none; 2 it could not run, or was stopped before it knew.")]
#[command(mut_arg("time_limit", |arg| arg.help("Seconds for the whole search [default: no limit]")))]
#[command(mut_arg("memory_limit", |arg| arg.help("Megabytes for the solver [default: no limit]")))]
pub struct Arguments {
    /// The files of one program, with its instance
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Find up to N answer sets, or all for 0; where something is optimised, optimal ones
    #[arg(short = 'n', long = "models", value_name = "N", conflicts_with_all = ["all", "brave", "cautious"])]
    most: Option<u32>,
    /// Find all answer sets; where something is optimised, all optimal ones
    #[arg(long)]
    all: bool,
    /// Find the atoms that are in some answer set
    #[arg(long, conflicts_with = "cautious")]
    brave: bool,
    /// Find the atoms that are in every answer set
    #[arg(long)]
    cautious: bool,
    /// Print each answer set as grids, graphs and tables
    #[arg(long)]
    view: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    fn wanted(&self) -> Wanted {
        match self.most {
            _ if self.brave => Wanted::Brave,
            _ if self.cautious => Wanted::Cautious,
            _ if self.all => Wanted::UpTo(0),
            Some(most) => Wanted::UpTo(most as usize),
            None => Wanted::One,
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let (mut files, names) = (Files::default(), Names::new(&arguments.files));
    let plan = Planner { common: &arguments.common, strict: false, is_for_an_editor: false }.named(&arguments.files)?;
    let (mut solver, cancel) = (Solver::default(), Cancel::default());
    // A second Ctrl-C ends the process as usual.
    signal_hook::flag::register_conditional_default(SIGINT, cancel.flag())?;
    signal_hook::flag::register(SIGINT, cancel.flag())?;

    let (wanted, cancel) = (arguments.wanted(), &cancel);
    let viewed = arguments.view.then(|| runnable(&mut files, &plan, &names)).transpose()?;
    let mut printer = Printer::new(wanted, arguments.format, cancel);
    printer.pictures = viewed.as_ref().map(|program| pictures::Pictures::new(program, plan.options.limits));
    let limits = arguments.common.only_given_limits();
    let (mut end, mut program) = (None, viewed.clone());
    if let Some(text) = direct::plain_text(&plan, wanted).filter(|_| !arguments.view) {
        let (own, read) =
            direct::search((&text, &plan, &names), (wanted, limits), cancel, &mut |answer| printer.take(answer))?;
        // What clingo refuses is said better in our own words.
        (end, program) = (Some(own).filter(|result| !matches!(result, Err(Stop::Failed(_)))), read);
    }
    let end = match end {
        Some(end) => end,
        None => {
            let read = program.take().map_or_else(|| runnable(&mut files, &plan, &names), Ok)?;
            let program = program.insert(read);
            solver.begin(limits, cancel.clone());
            answers::search(program, &mut solver, (wanted, false), &mut |news| match news {
                News::Found(answer) => printer.take(answer),
                News::Step(step, has_answer) => printer.end_step(step, has_answer),
            })
        }
    };
    if let Some(program) = program.as_ref().filter(|_| end.as_ref().is_err_and(is_redefinition)) {
        refuse(program, &names, redefinitions(program, &mut solver, plan.options.limits, cancel))?;
    }
    match &end {
        Err(stop @ (Stop::Failed(_) | Stop::Died)) if !printer.has_found_one() => return Err(stop.clone().into()),
        Err(Stop::Cancelled) | Ok(_) => {}
        Err(stop) => eprintln!("note: {stop}"),
    }

    let (exhausted, has_found_one) = (end == Ok(true), printer.has_found_one());
    if has_found_one || !exhausted {
        let cost = program.as_ref().zip(printer.priced()).and_then(|(program, answer)| {
            let reader = Reader { program, file: program.units()[0].file.id };
            let setting = Setting { reader, witness: &[], about: None, limits: plan.options.limits, cancel };
            let (charges, doc) = cost(&mut solver, setting, answer)?;
            Some((json::Charge::all(program, &names, &charges), doc))
        });
        printer.finish(exhausted, None, cost)?;
        // The process is about to end, and freeing a large program takes a while.
        std::mem::forget(program);
        return if has_found_one { Ok(Outcome::Clean) } else { Err("the search was stopped before it knew".into()) };
    }
    let program = program.map_or_else(|| runnable(&mut files, &plan, &names), Ok)?;
    let reader = Reader { program: &program, file: program.units()[0].file.id };
    printer.finish(true, Some(&NoAnswer::find(reader, &mut solver, plan.options.limits, cancel)), None)?;
    Ok(Outcome::Problems)
}

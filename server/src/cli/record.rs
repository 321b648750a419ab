//! `aspguard record`: the one command that runs a user's code.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::Arc;

use itertools::Itertools;

use super::output::Error;
use super::plans::{Common, Planner};
use crate::analysis::engines::answers::{self, News, Wanted};
use crate::analysis::search::words::{counted, listed};
use crate::ide::Reader;
use crate::ide::answers::{NoAnswer, errors};
use crate::ide::replay::{Call, HEADING, Outcome, Record};
use crate::program::{Files, Program, plain};
use crate::solver::{Cancel, Solver};

const RECORDER: &str = include_str!("../../../python/aspguard/_recorder.py");
const PROGRAM: &str = "program.lp";
/// The programs take up to so many bytes in all, and so many calls are explained.
const MOST_BYTES: usize = 512 << 20;
const MOST_EXPLAINED: usize = 10;

#[derive(clap::Args)]
#[command(
    after_help = "The command's output and exit status pass through. All that aspguard says goes to standard error."
)]
pub struct Arguments {
    /// Where the Nth solve call is written, as N/program.lp
    #[arg(short = 'o', long = "output", value_name = "FOLDER")]
    folder: PathBuf,
    /// How many calls are kept: those with no answer set, then the first
    #[arg(long, value_name = "N", default_value_t = 100)]
    max_calls: usize,
    /// In place of a command, the folder of logs that the Python package has written
    #[arg(long, hide = true, conflicts_with = "command")]
    logs: Option<PathBuf>,
    /// The command, after `--`
    #[arg(last = true, required_unless_present = "logs", value_name = "COMMAND")]
    command: Vec<OsString>,
    #[command(flatten)]
    common: Common,
}

/// Makes the folder, and clears it of an earlier record. Nothing else in it is touched.
fn prepare(folder: &Path) -> Result<(), Error> {
    let failed = |error: std::io::Error| format!("cannot write to {}: {}", folder.display(), plain(&error));
    std::fs::create_dir_all(folder).map_err(failed)?;
    let is_numbered = |path: &PathBuf| path.file_name().and_then(|name| name.to_str()?.parse::<usize>().ok()).is_some();
    let numbered = std::fs::read_dir(folder).map_err(failed)?.flatten().map(|entry| entry.path()).filter(is_numbered);
    let programs = numbered.map(|path| path.join(PROGRAM)).filter(|path| path.exists()).collect_vec();
    if let Some(other) =
        programs.iter().find(|path| !std::fs::read(path).is_ok_and(|text| text.starts_with(HEADING.as_bytes())))
    {
        return Err(format!("{} is no record, and would be overwritten. Name another folder", other.display()).into());
    }
    for program in programs {
        std::fs::remove_file(&program).map_err(failed)?;
        // It stays if the user has put something beside the program.
        program.parent().map(std::fs::remove_dir);
    }
    Ok(())
}

/// Runs the command, in which each Python starts the recorder as its `sitecustomize`.
fn launch(command: &[OsString], scratch: &Path) -> Result<ExitStatus, Error> {
    let hook = scratch.join("hook");
    std::fs::create_dir(&hook)?;
    std::fs::write(hook.join("sitecustomize.py"), RECORDER)?;
    let own = std::env::var_os("PYTHONPATH").filter(|path| !path.is_empty());
    let path = std::env::join_paths([hook].into_iter().chain(own.iter().flat_map(std::env::split_paths)))?;
    // Ctrl-C is for the command. What it has done by then is still written.
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default())?;
    let status =
        Command::new(&command[0]).args(&command[1..]).env("PYTHONPATH", path).env("ASPGUARD_RECORD", scratch).status();
    Ok(status.map_err(|error| format!("cannot run `{}`: {}", command[0].display(), plain(&error)))?)
}

/// As a shell gives it.
fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    ExitCode::from(status.code().unwrap_or(1) as u8)
}

fn explanation(path: &Path, common: &Common) -> Result<String, Error> {
    let plan = Planner { common, strict: false, is_for_an_editor: false }.named(&[path.into()])?;
    let program = Program::load(&mut Files::default(), &plan.recipe)?.resolved();
    if !errors(&program).is_empty() || answers::foreign(&program).is_some() {
        return Ok("It has statements that aspguard cannot run, so it is not explained.".into());
    }
    let (mut solver, cancel, mut has_one) = (Solver::default(), Cancel::default(), false);
    solver.begin(plan.options.limits, cancel.clone());
    let end = answers::search(&program, &mut solver, (Wanted::One, false), &mut |news| {
        has_one |= matches!(news, News::Found(_))
    });
    Ok(match end {
        _ if has_one => "The record has one, so the cause is something that it does not replay.".into(),
        Err(stop) => format!("It is not explained: {stop}."),
        Ok(_) => NoAnswer::find(
            Reader { program: &program, file: program.units()[0].file.id },
            &mut solver,
            plan.options.limits,
            &cancel,
        )
        .doc
        .plain(),
    })
}

/// Writes the programs, and returns the numbers of those that are written.
fn write(record: &Record, calls: &[Call], arguments: &Arguments) -> Result<Vec<usize>, Error> {
    let by_interest = (0..calls.len()).sorted_by_key(|position| calls[*position].outcome != Outcome::Unsatisfiable);
    let kept = by_interest.take(arguments.max_calls).sorted().collect_vec();
    let (mut written, mut gaps, mut room) = (Vec::new(), Vec::new(), MOST_BYTES);
    record.programs(&kept.iter().map(|position| &calls[*position]).collect_vec(), |position, text, lacking| {
        let (number, Some(left)) = (kept[position] + 1, room.checked_sub(text.len())) else { return Ok(()) };
        let folder = arguments.folder.join(number.to_string());
        let failed = |error| format!("cannot write to {}: {}", folder.display(), plain(&error));
        std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(folder.join(PROGRAM), text)).map_err(failed)?;
        room = left;
        written.push(number);
        gaps.extend(lacking);
        Ok::<_, String>(())
    })?;
    eprintln!("aspguard: recorded {} in {}.", counted(written.len(), "solve call"), arguments.folder.display());
    if written.len() < calls.len() || record.is_cut() {
        let all = if record.is_cut() { format!("more than {}", calls.len()) } else { calls.len().to_string() };
        eprintln!("aspguard: there were {all}. It keeps up to --max-calls, and {} MB.", MOST_BYTES >> 20);
    }
    if !gaps.is_empty() {
        eprintln!("aspguard: not replayed: {}.", listed(&gaps.into_iter().unique().collect_vec()));
    }
    written.sort_unstable();
    Ok(written)
}

fn report(logs: &Path, arguments: &Arguments) -> Result<(), Error> {
    let paths = std::fs::read_dir(logs)?.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).sorted();
    let record =
        Record::new(paths.filter_map(|path| Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned())));
    let calls = record.calls();
    if calls.is_empty() {
        return Err(match record.has_a_control() {
            true => "nothing was recorded: the command made a `Control`, and never called `solve`",
            false => {
                "nothing was recorded: the command never used clingo's Python module, or ran Python with -I, -E or -S"
            }
        }
        .into());
    }
    let mut failing = write(&record, &calls, arguments)?;
    failing.retain(|number| calls[number - 1].outcome == Outcome::Unsatisfiable && arguments.logs.is_none());
    for number in failing.iter().take(MOST_EXPLAINED) {
        let path = arguments.folder.join(number.to_string()).join(PROGRAM);
        eprintln!(
            "\nCall {number}, at {}, had no answer set. The lines are those of {}.\n",
            calls[number - 1].origin,
            path.display()
        );
        eprintln!("{}", explanation(&path, &arguments.common)?);
    }
    if failing.len() > MOST_EXPLAINED {
        eprintln!(
            "\n{} had none either. `aspguard solve` explains each.",
            counted(failing.len() - MOST_EXPLAINED, "further call")
        );
    }
    Ok(())
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    prepare(&arguments.folder)?;
    if let Some(logs) = &arguments.logs {
        return report(logs, arguments).map(|()| ExitCode::SUCCESS);
    }
    let scratch = tempfile::tempdir()?;
    let status = launch(&arguments.command, scratch.path())?;
    // Whatever goes wrong from here on, the command's status stands.
    if let Ok(Err(error)) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| report(scratch.path(), arguments)))
    {
        eprintln!("aspguard: {error}.");
    }
    Ok(exit_code(status))
}

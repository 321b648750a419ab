//! The command line: a thin front over `ide`.

mod check;
mod diff;
mod explain;
mod format;
mod graph;
mod init;
mod json;
mod layers;
mod open_world;
mod output;
mod paths;
mod plans;
mod profile;
mod record;
mod repair;
mod replace;
mod runnable;
mod sarif;
mod solve;
mod summary;
mod text;
mod why;
mod workers;

use output::{Error, Format, Outcome, print, write_out};
use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{Parser, Subcommand};

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (clingo {})", env!("CARGO_PKG_VERSION"), crate::solver::clingo_version()));

/// Finds the inputs that break a clingo encoding, shows why, and offers repairs.
#[derive(Parser)]
#[command(version = VERSION.as_str(), after_help = "Exit status: 0 nothing to report; 1 a warning or worse; 2 it could not run.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the language server on standard input and output
    Server {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Accepted because editors pass it; the server ends when its input does
        #[arg(long = "clientProcessId", value_name = "ID")]
        client_process_id: Option<u32>,
    },
    /// Report what can make a program fail
    Check(check::Arguments),
    /// Find the answer sets, or say why there is none
    Solve(solve::Arguments),
    /// Say whether some literals hold always, sometimes or never, and why
    Why(why::Arguments),
    /// Find an input on which two programs have different answer sets
    Diff(diff::Arguments),
    /// Explain a line as its hover does, an atom's truth, or a diagnostic code
    Explain(explain::Arguments),
    /// Lay out programs in one style, in place
    Format(format::Arguments),
    /// Print the attack graph as DOT
    Graph(graph::Arguments),
    /// Write the aspguard.toml that pairs the encodings of a folder with their instances
    Init(init::Arguments),
    /// Count the ground instances of each rule
    Profile(profile::Arguments),
    /// Run a Python application, and write each of its solve calls as a plain program
    Record(record::Arguments),
    /// Change the facts so that the constraints with `%@ repair` hold
    Repair(repair::Arguments),
    /// Solve layers of rules that override each other, or flatten them into one program
    Layers(layers::Arguments),
    /// Rewrite an encoding so that it is safe on incomplete data
    OpenWorld(open_world::Arguments),
    #[command(hide = true, name = crate::solver::SUBCOMMAND)]
    Solver { megabytes: u64 },
}

/// Runs the command that the process was started with. `serve` is the language server.
pub fn run(serve: fn() -> ExitCode) -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Server { .. } => return serve(),
        Command::Solver { megabytes } => {
            crate::solver::serve(megabytes);
            Ok(Outcome::Clean)
        }
        Command::Check(arguments) => check::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Why(arguments) => why::run(&arguments),
        Command::Diff(arguments) => diff::run(&arguments),
        Command::Format(arguments) => format::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Profile(arguments) => profile::run(&arguments),
        Command::Record(arguments) => match record::run(&arguments) {
            Ok(status) => return status,
            Err(error) => Err(error),
        },
        Command::Repair(arguments) => repair::run(&arguments),
        Command::Layers(arguments) => layers::run(&arguments),
        Command::OpenWorld(arguments) => open_world::run(&arguments),
        Command::Graph(arguments) => graph::run(&arguments),
    };
    match outcome {
        Ok(Outcome::Clean) => ExitCode::SUCCESS,
        Ok(Outcome::Problems) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

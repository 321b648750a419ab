//! aspguard finds the inputs that break a clingo encoding. `docs/architecture.md` is the map of this crate.
//!
//! Each layer uses only those listed before it: `syntax`, `program`, `solver`, `analysis`, `ide`,
//! and then the two fronts, `lsp` and `cli`.

#[cfg(test)]
mod agreement;
mod analysis;
mod cli;
mod ide;
#[cfg(test)]
mod invariants;
mod lsp;
mod program;
mod solver;
mod syntax;

use std::process::ExitCode;

fn main() -> ExitCode {
    let level = std::env::var("ASPGUARD_LOG").ok().and_then(|level| level.parse().ok()).unwrap_or(tracing::Level::WARN);
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_max_level(level).init();
    let main = std::thread::Builder::new().stack_size(syntax::STACK_SIZE).spawn(|| cli::run(lsp::serve));
    main.ok().and_then(|main| main.join().ok()).unwrap_or(ExitCode::from(2))
}

//! What every command has in common: how it prints, and how it ends.

use std::io::Write;

/// What a command found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Clean,
    Problems,
}

/// Why a command could not run.
pub type Error = Box<dyn std::error::Error>;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// Writes to standard output, without colours where it has none.
pub fn print(text: &str) -> Result<(), Error> {
    write_out(anstream::stdout().lock(), text.as_bytes())
}

/// A reader that has gone, as `head` does, is no error.
pub fn write_out(mut output: impl Write, bytes: &[u8]) -> Result<(), Error> {
    match output.write_all(bytes) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {}", crate::program::plain(&error)).into())
        }
        _ => Ok(()),
    }
}

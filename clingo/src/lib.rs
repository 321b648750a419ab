//! clingo, linked in, behind the few calls that aspguard and its tests make. It is built without scripting.

mod control;
mod ffi;

use std::cmp::Ordering;
use std::ffi::{CStr, CString};
use std::fmt::{self, Display, Formatter};

pub use control::{Control, Model, Outcome};

/// The version of the library that is linked in, such as `5.8.3`.
pub fn version() -> String {
    let (mut major, mut minor, mut revision) = (0, 0, 0);
    // SAFETY: three valid places to write to.
    unsafe { ffi::clingo_version(&mut major, &mut minor, &mut revision) };
    format!("{major}.{minor}.{revision}")
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    OutOfMemory,
    Failed(String),
}

/// Turns what a call returned into the error that it left behind, if any.
fn checked(succeeded: bool) -> Result<(), Error> {
    if succeeded {
        return Ok(());
    }
    // SAFETY: both read this thread's last error, and the message lives until the next call fails.
    unsafe {
        if ffi::clingo_error_code() == ffi::ERROR_BAD_ALLOC {
            return Err(Error::OutOfMemory);
        }
        let message = ffi::clingo_error_message();
        let message = if message.is_null() { c"unknown error" } else { CStr::from_ptr(message) };
        Err(Error::Failed(message.to_string_lossy().trim().to_owned()))
    }
}

/// The value that `call` writes to the place that it is given.
fn output<T: Default>(call: impl FnOnce(&mut T) -> bool) -> Result<T, Error> {
    let mut value = T::default();
    checked(call(&mut value))?;
    Ok(value)
}

fn c_string(text: &str) -> Result<CString, Error> {
    CString::new(text).map_err(|_| Error::Failed("the text has a NUL character".into()))
}

/// A ground term or atom. clingo keeps each for the life of the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u64);

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // SAFETY: the symbol came from clingo, and the buffer has the size that it asked for.
        let size = output(|size| unsafe { ffi::clingo_symbol_to_string_size(self.0, size) }).or(Err(fmt::Error))?;
        let mut bytes = vec![0_u8; size];
        checked(unsafe { ffi::clingo_symbol_to_string(self.0, bytes.as_mut_ptr().cast(), size) })
            .or(Err(fmt::Error))?;
        bytes.pop();
        f.write_str(&String::from_utf8_lossy(&bytes))
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        // SAFETY: both symbols came from clingo.
        if unsafe { ffi::clingo_symbol_is_less_than(self.0, other.0) } { Ordering::Less } else { Ordering::Greater }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

//! clingo, linked in, behind the few calls that aspguard and its tests make. It is built without scripting.

mod control;
mod counter;
mod ffi;
mod symbol;

use std::ffi::{CStr, CString};

pub use control::{Control, Model, Outcome};
pub use symbol::Symbol;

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

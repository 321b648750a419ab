//! Ground terms. Every call here hands clingo a symbol that it made, and places that outlive the call.

use std::cmp::Ordering;
use std::ffi::CStr;
use std::fmt::{self, Display, Formatter};
use std::ptr::null;

use crate::{Error, checked, ffi, output};

/// A ground term or atom. clingo keeps each for the life of the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub(crate) u64);

struct Function {
    is_negative: bool,
    /// Empty for a tuple.
    name: &'static CStr,
    arguments: &'static [u64],
}

impl Symbol {
    fn function(self) -> Result<Function, Error> {
        let (mut name, mut first, mut size) = (null(), null(), 0);
        checked(unsafe { ffi::clingo_symbol_name(self.0, &mut name) })?;
        checked(unsafe { ffi::clingo_symbol_arguments(self.0, &mut first, &mut size) })?;
        Ok(Function {
            is_negative: output(|negative| unsafe { ffi::clingo_symbol_is_negative(self.0, negative) })?,
            name: unsafe { CStr::from_ptr(name) },
            arguments: if size == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, size) } },
        })
    }

    fn printed_by_clingo(self) -> Result<String, Error> {
        let size = output(|size| unsafe { ffi::clingo_symbol_to_string_size(self.0, size) })?;
        let mut bytes = vec![0_u8; size];
        checked(unsafe { ffi::clingo_symbol_to_string(self.0, bytes.as_mut_ptr().cast(), size) })?;
        bytes.pop();
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_negative { "-" } else { "" })?;
        f.write_str(&self.name.to_string_lossy())?;
        if self.arguments.is_empty() && !self.name.is_empty() {
            return Ok(());
        }
        f.write_str("(")?;
        for (position, argument) in self.arguments.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { "," })?;
            Symbol(*argument).fmt(f)?;
        }
        f.write_str(if self.name.is_empty() && self.arguments.len() == 1 { ",)" } else { ")" })
    }
}

/// As clingo prints it. Its own printer sets up two streams for each symbol, so numbers and functions go around it.
impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match unsafe { ffi::clingo_symbol_type(self.0) } {
            ffi::SYMBOL_NUMBER => {
                output(|number| unsafe { ffi::clingo_symbol_number(self.0, number) }).or(Err(fmt::Error))?.fmt(f)
            }
            ffi::SYMBOL_FUNCTION => self.function().or(Err(fmt::Error))?.fmt(f),
            _ => f.write_str(&self.printed_by_clingo().or(Err(fmt::Error))?),
        }
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        if unsafe { ffi::clingo_symbol_is_less_than(self.0, other.0) } { Ordering::Less } else { Ordering::Greater }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use crate::Control;

    #[test]
    fn a_symbol_is_printed_as_clingo_prints_it() {
        let mut control = Control::new(&[""; 0]).unwrap();
        let terms = r#"a; -a; -3; f(-g(1),"x\"\n\\"); (); (a,); -(a,b); ((),(1,)); #inf; #sup; _a'; f()"#;
        control.add("base", &format!("p({terms}).")).unwrap();
        control.ground(&["base"]).unwrap();
        let atoms = control.atoms("p", 1).unwrap();
        assert_eq!(atoms.len(), 12);
        for (atom, _) in atoms {
            assert_eq!(atom.to_string(), atom.printed_by_clingo().unwrap());
        }
    }
}

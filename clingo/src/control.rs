//! Grounding and solving.
//!
//! Every call here hands clingo objects that it made and that are still alive, and places that outlive the call.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};
use std::rc::Rc;

use crate::counter::{Counter, OBSERVER};
use crate::ffi::{self, Object};
use crate::{Error, Symbol, c_string, checked, output};

/// clingo says no more than this many things about one program.
const MOST_MESSAGES: u32 = 1_000;

/// One program, which can be grounded and solved any number of times.
pub struct Control {
    raw: Object,
    /// clingo's logger has a pointer to this.
    messages: Rc<RefCell<Vec<String>>>,
    /// And its observer to this.
    counter: Option<Rc<Counter>>,
}

/// An answer set, while the search waits.
pub struct Model(Object);

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Satisfiable,
    /// With those of the assumptions that it took to show that.
    Unsatisfiable(Vec<i32>),
    /// One of clingo's own limits ended it first.
    Unknown,
}

unsafe extern "C" fn log(_code: c_int, message: *const c_char, messages: *mut c_void) {
    // SAFETY: clingo passes a C string, and the pointer that `Control::new` gave it.
    let (message, messages) = unsafe { (CStr::from_ptr(message), &*messages.cast::<RefCell<Vec<String>>>()) };
    messages.borrow_mut().push(message.to_string_lossy().trim_end().to_owned());
}

/// Closes a search however it is left.
struct Search(Object);

impl Drop for Search {
    fn drop(&mut self) {
        unsafe { ffi::clingo_solve_handle_close(self.0) };
    }
}

impl Search {
    fn result(&self) -> Result<c_uint, Error> {
        output(|result| unsafe { ffi::clingo_solve_handle_get(self.0, result) })
    }

    fn core(&self) -> Result<Vec<i32>, Error> {
        let (mut first, mut size) = (null(), 0);
        checked(unsafe { ffi::clingo_solve_handle_core(self.0, &mut first, &mut size) })?;
        Ok(if first.is_null() { Vec::new() } else { unsafe { std::slice::from_raw_parts(first, size) }.to_vec() })
    }
}

impl Model {
    /// For each priority, the highest first.
    pub fn cost(&self) -> Result<Vec<i64>, Error> {
        let size = output(|size| unsafe { ffi::clingo_model_cost_size(self.0, size) })?;
        let mut cost = vec![0; size];
        checked(unsafe { ffi::clingo_model_cost(self.0, cost.as_mut_ptr(), size) })?;
        Ok(cost)
    }

    /// Whether it is proven already that no answer set costs less.
    pub fn is_optimal(&self) -> Result<bool, Error> {
        output(|proven| unsafe { ffi::clingo_model_optimality_proven(self.0, proven) })
    }

    pub fn shown(&self) -> Result<Vec<Symbol>, Error> {
        let size = output(|size| unsafe { ffi::clingo_model_symbols_size(self.0, ffi::SHOW_SHOWN, size) })?;
        let mut symbols = vec![0; size];
        checked(unsafe { ffi::clingo_model_symbols(self.0, ffi::SHOW_SHOWN, symbols.as_mut_ptr(), size) })?;
        Ok(symbols.into_iter().map(Symbol).collect())
    }
}

impl Control {
    /// `options` are those of clingo's command line.
    pub fn new(options: &[impl AsRef<str>]) -> Result<Self, Error> {
        let options = options.iter().map(|option| c_string(option.as_ref())).collect::<Result<Vec<_>, _>>()?;
        let pointers: Vec<*const c_char> = options.iter().map(|option| option.as_ptr()).collect();
        let messages = Rc::<RefCell<Vec<String>>>::default();
        let data = Rc::as_ptr(&messages).cast_mut().cast();
        let raw = output(|raw| unsafe {
            ffi::clingo_control_new(pointers.as_ptr(), pointers.len(), log, data, MOST_MESSAGES, raw)
        })?;
        let this = Self { raw, messages, counter: None };
        // Simplifying the grounder's tables between two searches costs more than a search under assumptions does.
        checked(unsafe { ffi::clingo_control_set_enable_cleanup(raw, false) })?;
        Ok(this)
    }

    /// What clingo has said since the last call: its errors, warnings and `info:` lines.
    pub fn take_messages(&mut self) -> Vec<String> {
        self.messages.take()
    }

    /// From now on ground rules are counted and dropped, so the program cannot be solved. `progress` hears of the count
    /// now and then.
    pub fn only_count(&mut self, progress: fn(u64)) -> Result<(), Error> {
        if self.counter.is_some() {
            return Ok(());
        }
        let counter = self.counter.insert(Rc::new(Counter::new(progress)));
        let data = Rc::as_ptr(counter).cast_mut().cast();
        checked(unsafe { ffi::clingo_control_register_observer(self.raw, &OBSERVER, true, data) })
    }

    /// The rules that have been counted since the last call.
    pub fn take_count(&mut self) -> Option<u64> {
        Some(self.counter.as_ref()?.take_rules())
    }

    /// How many ground `#external` statements have been counted for the atom with this name and no arguments.
    pub fn declarations(&self, name: &str) -> Result<u64, Error> {
        let (atoms, counter) = (self.atoms(name, 0)?, self.counter.as_ref());
        Ok(counter.zip(atoms.first()).map_or(0, |(counter, (_, literal))| counter.declarations(literal.unsigned_abs())))
    }

    /// Adds text to a part that has no parameters.
    pub fn add(&mut self, part: &str, text: &str) -> Result<(), Error> {
        let (part, text) = (c_string(part)?, c_string(text)?);
        checked(unsafe { ffi::clingo_control_add(self.raw, part.as_ptr(), null(), 0, text.as_ptr()) })
    }

    /// With no parts, this only checks that the rules are safe.
    pub fn ground(&mut self, parts: &[&str]) -> Result<(), Error> {
        self.ground_at(parts, None)
    }

    /// The same for parts with one parameter, if there is a `step` to give them.
    pub fn ground_at(&mut self, parts: &[&str], step: Option<i32>) -> Result<(), Error> {
        let mut argument = 0;
        unsafe { ffi::clingo_symbol_create_number(step.unwrap_or(0), &mut argument) };
        let names = parts.iter().map(|name| c_string(name)).collect::<Result<Vec<_>, _>>()?;
        let size = usize::from(step.is_some());
        let parts: Vec<_> =
            names.iter().map(|name| ffi::Part { name: name.as_ptr(), params: &argument, size }).collect();
        checked(unsafe { ffi::clingo_control_ground(self.raw, parts.as_ptr(), parts.len(), null(), null_mut()) })
    }

    /// From now on the grounder learns what each search has settled for good, as it does in clingo itself.
    pub fn enable_cleanup(&mut self) -> Result<(), Error> {
        checked(unsafe { ffi::clingo_control_set_enable_cleanup(self.raw, true) })
    }

    /// Sets an `#external` atom or, with no value, makes it false for good.
    pub fn assign(&mut self, literal: i32, value: Option<bool>) -> Result<(), Error> {
        checked(match value.map(|holds| if holds { ffi::EXTERNAL_TRUE } else { ffi::EXTERNAL_FALSE }) {
            Some(value) => unsafe { ffi::clingo_control_assign_external(self.raw, literal, value) },
            None => unsafe { ffi::clingo_control_release_external(self.raw, literal) },
        })
    }

    /// Sets an entry of the configuration, such as `solve.models`, for the searches to come.
    pub fn configure(&mut self, entry: &str, value: &str) -> Result<(), Error> {
        let (entry, value) = (c_string(entry)?, c_string(value)?);
        let all = output(|all| unsafe { ffi::clingo_control_configuration(self.raw, all) })?;
        let root = output(|root| unsafe { ffi::clingo_configuration_root(all, root) })?;
        let key = output(|key| unsafe { ffi::clingo_configuration_map_at(all, root, entry.as_ptr(), key) })?;
        checked(unsafe { ffi::clingo_configuration_value_set(all, key, value.as_ptr()) })
    }

    /// The ground atoms of a predicate, each with the literal by which it is assumed.
    pub fn atoms(&self, name: &str, arity: u32) -> Result<Vec<(Symbol, i32)>, Error> {
        let name = c_string(name)?;
        let signature = output(|own| unsafe { ffi::clingo_signature_create(name.as_ptr(), arity, true, own) })?;
        let all = output(|all| unsafe { ffi::clingo_control_symbolic_atoms(self.raw, all) })?;
        let mut here = output(|first| unsafe { ffi::clingo_symbolic_atoms_begin(all, &signature, first) })?;
        let mut found = Vec::new();
        while output(|valid| unsafe { ffi::clingo_symbolic_atoms_is_valid(all, here, valid) })? {
            let symbol = output(|symbol| unsafe { ffi::clingo_symbolic_atoms_symbol(all, here, symbol) })?;
            let literal = output(|literal| unsafe { ffi::clingo_symbolic_atoms_literal(all, here, literal) })?;
            found.push((Symbol(symbol), literal));
            here = output(|next| unsafe { ffi::clingo_symbolic_atoms_next(all, here, next) })?;
        }
        Ok(found)
    }

    fn start_search(&mut self, assumptions: &[i32]) -> Result<Search, Error> {
        let (first, size) = (assumptions.as_ptr(), assumptions.len());
        Ok(Search(output(|handle| unsafe {
            ffi::clingo_control_solve(self.raw, ffi::SOLVE_YIELD, first, size, null(), null_mut(), handle)
        })?))
    }

    /// Stops at the first answer set, whatever the options ask for.
    pub fn is_satisfiable(&mut self) -> Result<bool, Error> {
        let search = self.start_search(&[])?;
        let model: Object = output(|model| unsafe { ffi::clingo_solve_handle_model(search.0, model) })?;
        Ok(!model.is_null())
    }

    /// Searches for the answer sets in which the assumed literals hold, and hands each to `found`.
    fn search(
        &mut self,
        assumptions: &[i32],
        mut found: impl FnMut(&Model) -> Result<(), Error>,
    ) -> Result<Search, Error> {
        let search = self.start_search(assumptions)?;
        loop {
            let model: Object = output(|model| unsafe { ffi::clingo_solve_handle_model(search.0, model) })?;
            if model.is_null() {
                return Ok(search);
            }
            found(&Model(model))?;
            checked(unsafe { ffi::clingo_solve_handle_resume(search.0) })?;
        }
    }

    /// Hands `found` each answer set in which the assumed literals hold.
    pub fn solve(
        &mut self,
        assumptions: &[i32],
        found: impl FnMut(&Model) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        let search = self.search(assumptions, found)?;
        Ok(match search.result()? {
            result if result & ffi::RESULT_SATISFIABLE != 0 => Outcome::Satisfiable,
            result if result & ffi::RESULT_UNSATISFIABLE != 0 => Outcome::Unsatisfiable(search.core()?),
            _ => Outcome::Unknown,
        })
    }

    /// Hands `found` each answer set that the options ask for, and says whether the search space is exhausted.
    pub fn enumerate(&mut self, found: impl FnMut(&Model) -> Result<(), Error>) -> Result<bool, Error> {
        Ok(self.search(&[], found)?.result()? & ffi::RESULT_EXHAUSTED != 0)
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        unsafe { ffi::clingo_control_free(self.raw) };
    }
}

//! Counts what the grounder makes, in the solver's stead.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ffi::{c_int, c_void};

use crate::ffi::Observer;

/// A counter tells its progress after each so many rules.
const RULES_PER_PROGRESS: u64 = 1 << 16;

pub struct Counter {
    rules: Cell<u64>,
    /// The `#external` statements, by their atom.
    declarations: RefCell<BTreeMap<u32, u64>>,
    progress: fn(u64),
}

/// Its data must point to a [`Counter`].
pub static OBSERVER: Observer = Observer { before: [None; 3], rule, between: [None; 5], external, after: [None; 9] };

unsafe extern "C" fn rule(_: bool, _: *const u32, _: usize, _: *const i32, _: usize, data: *mut c_void) -> bool {
    // SAFETY: clingo passes the data that the observer was registered with.
    let counter = unsafe { &*data.cast::<Counter>() };
    counter.rules.set(counter.rules.get() + 1);
    if counter.rules.get().is_multiple_of(RULES_PER_PROGRESS) {
        (counter.progress)(counter.rules.get());
    }
    true
}

unsafe extern "C" fn external(atom: u32, _: c_int, data: *mut c_void) -> bool {
    // SAFETY: as in `rule`.
    let counter = unsafe { &*data.cast::<Counter>() };
    *counter.declarations.borrow_mut().entry(atom).or_default() += 1;
    true
}

impl Counter {
    pub fn new(progress: fn(u64)) -> Self {
        Self { rules: Cell::new(0), declarations: RefCell::default(), progress }
    }

    pub fn take_rules(&self) -> u64 {
        self.rules.take()
    }

    pub fn declarations(&self, atom: u32) -> u64 {
        self.declarations.borrow().get(&atom).copied().unwrap_or(0)
    }
}

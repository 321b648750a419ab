//! The parts of `clingo.h` that are used. Each function that returns `bool` returns whether it succeeded.

use std::ffi::{c_char, c_int, c_uint, c_void};

/// A control object, solve handle, model or the like, which only clingo looks into.
pub type Object = *mut c_void;

pub const ERROR_BAD_ALLOC: c_int = 3;
pub const SYMBOL_NUMBER: c_int = 1;
pub const SYMBOL_FUNCTION: c_int = 5;
pub const EXTERNAL_TRUE: c_int = 1;
pub const EXTERNAL_FALSE: c_int = 2;
pub const SHOW_SHOWN: c_uint = 2;
pub const SOLVE_YIELD: c_uint = 2;
pub const RESULT_SATISFIABLE: c_uint = 1;
pub const RESULT_UNSATISFIABLE: c_uint = 2;
pub const RESULT_EXHAUSTED: c_uint = 4;

#[repr(C)]
pub struct Part {
    pub name: *const c_char,
    pub params: *const u64,
    pub size: usize,
}

pub type Logger = unsafe extern "C" fn(code: c_int, message: *const c_char, data: *mut c_void);

type OnRule = unsafe extern "C" fn(bool, *const u32, usize, *const i32, usize, *mut c_void) -> bool;

/// `clingo_ground_program_observer_t`. clingo passes over each callback that is null.
#[repr(C)]
pub struct Observer {
    pub before: [Option<unsafe extern "C" fn()>; 3],
    pub rule: OnRule,
    pub between: [Option<unsafe extern "C" fn()>; 5],
    pub external: unsafe extern "C" fn(u32, c_int, *mut c_void) -> bool,
    pub after: [Option<unsafe extern "C" fn()>; 9],
}

unsafe extern "C" {
    pub fn clingo_version(major: *mut c_int, minor: *mut c_int, revision: *mut c_int);
    pub fn clingo_error_code() -> c_int;
    pub fn clingo_error_message() -> *const c_char;

    pub fn clingo_symbol_create_number(number: c_int, symbol: *mut u64);
    pub fn clingo_symbol_type(symbol: u64) -> c_int;
    pub fn clingo_symbol_number(symbol: u64, number: *mut c_int) -> bool;
    pub fn clingo_symbol_name(symbol: u64, name: *mut *const c_char) -> bool;
    pub fn clingo_symbol_is_negative(symbol: u64, negative: *mut bool) -> bool;
    pub fn clingo_symbol_arguments(symbol: u64, arguments: *mut *const u64, size: *mut usize) -> bool;
    pub fn clingo_symbol_to_string_size(symbol: u64, size: *mut usize) -> bool;
    pub fn clingo_symbol_to_string(symbol: u64, string: *mut c_char, size: usize) -> bool;
    pub fn clingo_symbol_is_less_than(a: u64, b: u64) -> bool;
    pub fn clingo_signature_create(name: *const c_char, arity: u32, positive: bool, signature: *mut u64) -> bool;

    pub fn clingo_control_new(
        arguments: *const *const c_char,
        size: usize,
        logger: Logger,
        logger_data: *mut c_void,
        message_limit: c_uint,
        control: *mut Object,
    ) -> bool;
    pub fn clingo_control_free(control: Object);
    pub fn clingo_control_set_enable_cleanup(control: Object, enable: bool) -> bool;
    pub fn clingo_control_assign_external(control: Object, literal: i32, value: c_int) -> bool;
    pub fn clingo_control_release_external(control: Object, literal: i32) -> bool;
    pub fn clingo_control_register_observer(
        control: Object,
        observer: *const Observer,
        replace: bool,
        data: *mut c_void,
    ) -> bool;
    pub fn clingo_control_add(
        control: Object,
        name: *const c_char,
        parameters: *const *const c_char,
        size: usize,
        program: *const c_char,
    ) -> bool;
    pub fn clingo_control_ground(
        control: Object,
        parts: *const Part,
        size: usize,
        callback: *const c_void,
        data: *mut c_void,
    ) -> bool;
    pub fn clingo_control_solve(
        control: Object,
        mode: c_uint,
        assumptions: *const i32,
        size: usize,
        callback: *const c_void,
        data: *mut c_void,
        handle: *mut Object,
    ) -> bool;

    pub fn clingo_control_configuration(control: Object, configuration: *mut Object) -> bool;
    pub fn clingo_configuration_root(configuration: Object, key: *mut u32) -> bool;
    pub fn clingo_configuration_map_at(configuration: Object, key: u32, name: *const c_char, subkey: *mut u32) -> bool;
    pub fn clingo_configuration_value_set(configuration: Object, key: u32, value: *const c_char) -> bool;

    pub fn clingo_solve_handle_model(handle: Object, model: *mut Object) -> bool;
    pub fn clingo_solve_handle_resume(handle: Object) -> bool;
    pub fn clingo_solve_handle_get(handle: Object, result: *mut c_uint) -> bool;
    pub fn clingo_solve_handle_core(handle: Object, core: *mut *const i32, size: *mut usize) -> bool;
    pub fn clingo_solve_handle_close(handle: Object) -> bool;

    pub fn clingo_model_cost_size(model: Object, size: *mut usize) -> bool;
    pub fn clingo_model_cost(model: Object, costs: *mut i64, size: usize) -> bool;
    pub fn clingo_model_optimality_proven(model: Object, proven: *mut bool) -> bool;
    pub fn clingo_model_symbols_size(model: Object, show: c_uint, size: *mut usize) -> bool;
    pub fn clingo_model_symbols(model: Object, show: c_uint, symbols: *mut u64, size: usize) -> bool;

    pub fn clingo_control_symbolic_atoms(control: Object, atoms: *mut Object) -> bool;
    pub fn clingo_symbolic_atoms_begin(atoms: Object, signature: *const u64, iterator: *mut u64) -> bool;
    pub fn clingo_symbolic_atoms_is_valid(atoms: Object, iterator: u64, valid: *mut bool) -> bool;
    pub fn clingo_symbolic_atoms_next(atoms: Object, iterator: u64, next: *mut u64) -> bool;
    pub fn clingo_symbolic_atoms_symbol(atoms: Object, iterator: u64, symbol: *mut u64) -> bool;
    pub fn clingo_symbolic_atoms_literal(atoms: Object, iterator: u64, literal: *mut i32) -> bool;
}

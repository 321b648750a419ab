//! Findings that need no solver. Each kind has a file.

mod circular;
mod claims;
mod computed_names;
mod declarations;
mod disjunction;
mod global_variable;
mod joined;
mod malformed;
mod negated_interval;
mod never_applies;
mod overflow;
mod parameter;
mod project;
mod shows;
mod singleton;
mod spelling;
mod unsafe_variable;
mod weightless;

pub use project::check as check_project;
pub use spelling::Spelling;

use crate::analysis::engines::repair;
use crate::analysis::finding::{Code, Finding};
use crate::program::{Entry, Opaque, Program};
use crate::syntax::StmtId;

type Lint = fn(&Program, StmtId, &Entry, &mut Vec<Finding>);

const LINTS: [Lint; 12] = [
    malformed::check,
    joined::check,
    unsafe_variable::check,
    singleton::check,
    never_applies::check,
    circular::check,
    disjunction::check,
    global_variable::check,
    negated_interval::check,
    overflow::check,
    weightless::check,
    repair::check_actions,
];

/// What must be corrected before a command can tell what the program means, in no order.
pub fn misreadings(program: &Program) -> Vec<Finding> {
    let suspect = program
        .entries()
        .filter(|(_, entry)| entry.opaque == Some(Opaque::Broken) || !entry.statement.annotations.is_empty());
    let mut found: Vec<Finding> = suspect.flat_map(|(id, entry)| check_statement(program, id, entry)).collect();
    found.extend(check_project(program));
    found.retain(|finding| match finding.code {
        Code::BadRepair | Code::BadAnnotation | Code::LayerError | Code::Limit => true,
        Code::FileEncoding => false,
        code => code.is_refusal(),
    });
    found
}

/// The findings that stand on one statement.
pub fn check_statement(program: &Program, id: StmtId, entry: &Entry) -> Vec<Finding> {
    let mut found = Vec::new();
    LINTS.iter().for_each(|lint| lint(program, id, entry, &mut found));
    found
}

/// Adds the findings on `#show` and on declarations to those on misspelt predicates.
pub fn check_directives(program: &Program, found: &mut Vec<Finding>) {
    declarations::check(program, found);
    shows::check(program, found);
}

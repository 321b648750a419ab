//! Program in, findings out. Each floor uses only those listed before it: `finding`, `search`, `engines`, `lints`
//! and `ledger`.

pub mod engines;
pub mod finding;
pub mod ledger;
pub mod lints;
pub mod search;

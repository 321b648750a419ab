//! Findings as explanations and edits, and navigation. Plain data: no protocol types.

pub mod answers;
mod checked;
pub mod claims;
mod dead_ends;
mod diagnostic;
pub mod difference;
mod doc;
pub mod explain;
pub mod graph;
mod ground;
pub mod host;
mod hover;
pub mod layers;
pub mod manual;
mod marks;
pub mod navigate;
pub mod neighbours;
pub mod open_world;
mod project;
pub mod repair;
pub mod replay;
pub mod steps;
mod typing;
pub mod unseen;
mod verdicts;
pub mod views;
mod workspace;

pub use diagnostic::{Change, Location, TextEdit, changes, line_of, locate, text_edits};
pub use doc::{Doc, Line, Piece, Reader, code, message, series, strong, text};
pub use hover::{explain_statement, findings_on, hover, prunes};
pub use project::{Plan, Project, Settings, config_for};
pub use verdicts::{VerdictLabel, checks_of, conflict_check, verdict_labels};
pub use workspace::{Picks, Progress, Runnable, Watch, Workspace, files_with_name, find_includers, workspace_symbols};

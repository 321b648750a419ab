//! Text to typed statements. This layer alone sees tree-sitter.
//!
//! A file is cut at its full stops, and each statement is parsed by itself. So a broken statement
//! costs that statement alone, and an edit reparses only the statements that it touches.

mod annotation;
mod ast;
mod claim;
mod diagnose;
mod encoding;
pub mod format;
mod lexer;
mod lower;
mod parse;
mod plain_fact;
mod print;
mod source;
mod span;
mod split;
mod statement;
mod steps;
mod term;
mod threads;
mod unfinished;
mod unpool;
mod value;
mod view;
mod visit;

pub use annotation::{ANNOTATION_FORMS, Action, Annotation, AnnotationKind, parse_signature};
pub use ast::{
    Aggregate, AggregateFunction, Atom, Comparison, Element, Head, Literal, LiteralKind, Pred, Relation, Rule, Sign,
    Signature, TheoryAtom,
};
pub use claim::{Claim, ClaimKind, Figure, MOST_ANSWERS, parse_body};
pub use encoding::Encoding;
pub use lexer::{Token, TokenKind, code_tokens, is_word_byte, tokens};
pub use lower::written_number;
#[cfg(any(test, fuzzing))]
pub use parse::parse_rule;
pub use parse::{DEEPEST_TERM, parse, parse_atom, parse_constant, unquote};
pub use print::{Body, for_the_solver, joined};
pub use source::{Delta, LARGEST_FILE, Located, Source};
pub use span::{FileId, Loc, Place, Span, StmtId};
pub use statement::{Const, Correction, Directive, Include, Statement, StatementKind, SyntaxError, apply_edits};
pub use steps::{bundled, is_step_variable};
pub use term::{BinaryOp, Name, Term, TermKind, UnaryOp};
pub use threads::{STACK_SIZE, alongside, in_parallel};
pub use unfinished::can_be_finished;
pub use value::{GroundAtom, Value};
pub use view::{Axes, Axis, ViewKind};
pub use visit::{Role, Terms};

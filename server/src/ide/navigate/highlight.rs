//! Highlighting by meaning: what a grammar alone cannot tell.

use super::{Nature, Symbol, names};
use crate::program::Program;
use crate::syntax::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Predicate(Nature),
    Variable,
    /// A constant with a value, or a parameter.
    NamedValue,
    Constant,
}

pub struct Highlight {
    pub span: Span,
    pub meaning: Meaning,
    pub defines: bool,
}

/// The names in the statements that overlap `range`, in order.
pub fn highlights(program: &Program, file: FileId, range: Span) -> Vec<Highlight> {
    let Some(source) = program.file(file).map(|file| &file.source) else { return Vec::new() };
    let (mut found, mut natures) = (Vec::<Highlight>::new(), rustc_hash::FxHashMap::default());
    for located in
        source.statements_from(range.start as usize).take_while(|located| located.offset <= range.end as usize)
    {
        for occurrence in names(located.id, located.statement) {
            let meaning = match occurrence.symbol {
                Symbol::Predicate(pred) => {
                    Meaning::Predicate(*natures.entry(pred).or_insert_with(|| Nature::of(program, pred)))
                }
                Symbol::Variable { .. } => Meaning::Variable,
                Symbol::Constant(name)
                    if program.constant_value(name).is_some()
                        || program.parameters().any(|(other, _)| other == name) =>
                {
                    Meaning::NamedValue
                }
                Symbol::Constant(_) | Symbol::File(_) => Meaning::Constant,
            };
            found.push(Highlight {
                span: occurrence.span.shifted(located.offset),
                meaning,
                defines: occurrence.defines && meaning != Meaning::Variable,
            });
        }
    }
    found.dedup_by_key(|highlight| highlight.span);
    found
}

//! `singleton-variable`: a variable that is used once joins nothing, and is often a misspelling.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Entry, Kind, Program};
use crate::syntax::{Literal, Name, Place, Span, StmtId, Terms};

pub fn check(_: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    if entry.kind == Kind::Fact || !entry.unsafe_variables.is_empty() {
        return;
    }
    for rule in entry.statement.clauses() {
        let mut uses: Vec<(Name, Span)> = Vec::new();
        rule.subterms(&mut |term| uses.extend(term.as_variable().map(|name| (name, term.span()))));
        uses.sort_unstable_by_key(|(name, span)| (name.precomputed_hash(), *span));
        uses.dedup();
        // In `1 { p(X) }` and in `#heuristic p(X).`, one occurrence is the natural way to write it.
        let conditions = || rule.elements().flat_map(|element| &element.condition);
        let joins = |span: Span| {
            let has_it = |literal: &Literal| literal.positive_atom().is_some() && literal.span().overlaps(span);
            entry.kind != Kind::Other && rule.body.iter().chain(conditions()).any(has_it)
        };
        for once in uses.chunk_by(|a, b| a.0 == b.0) {
            if let [(name, span)] = *once
                && !name.starts_with('_')
                && joins(span)
            {
                let message = format!("`{name}` is used only once. If any value will do, write `_`.");
                found.push(
                    Finding::new(Code::SingletonVariable, Place::new(id, span), message)
                        .with_edit("Write `_`", vec![Edit::new(id, span, "_")]),
                );
            }
        }
    }
}

//! `bad-weight`: an element of a sum, a minimum or a maximum that has no term at all.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Entry, Program};
use crate::syntax::{AggregateFunction, Place, Rule, StmtId};

pub fn check(_: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let aggregates = entry.statement.clauses().iter().flat_map(Rule::aggregates);
    for aggregate in aggregates.filter(|aggregate| !matches!(aggregate.function, None | Some(AggregateFunction::Count)))
    {
        for element in aggregate.elements.iter().filter(|element| element.terms.is_empty()) {
            let Some(first) = element.literal.iter().chain(&element.condition).next() else { continue };
            let message = "clingo drops this element, since it has no weight. Write one before the `:`.";
            found.push(Finding::new(Code::BadWeight, Place::new(id, first.span()), message));
        }
    }
}

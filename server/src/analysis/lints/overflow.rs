//! `integer-overflow`: a number as it is written, or a result of constants alone, that has no room in 32 bits.

use crate::analysis::engines::values::words::overflow;
use crate::analysis::finding::{Code, Finding};
use crate::program::{Entry, Program};
use crate::syntax::{Place, Span, Statement, StatementKind, StmtId, Term, TermKind, Terms, written_number};

/// No shorter text is too large a number.
const SHORTEST: u32 = 10;

fn literal(statement: &Statement, term: &Term) -> Option<String> {
    let (TermKind::Number(read), Span { start, end }) = (&term.kind, term.span()) else { return None };
    if end - start < SHORTEST {
        return None;
    }
    let text = statement.source(term.span());
    let is_negated = statement.text[..start as usize].trim_end().ends_with('-');
    (written_number(text) > i32::MAX as u64 + u64::from(is_negated)).then(|| {
        format!("clingo reads `{text}` as {read}: its numbers end at 2,147,483,647. Use a larger unit, or a string.")
    })
}

pub fn check(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let statement = &entry.statement;
    let mut report = |term: &Term, message: Option<String>| {
        let place = Place::new(id, term.span());
        let is_new = found.iter().all(|other| other.code != Code::IntegerOverflow || other.place != place);
        found.extend(message.filter(|_| is_new).map(|message| Finding::new(Code::IntegerOverflow, place, message)));
    };
    let mut computed = |term: &Term| report(term, term.overflow().map(|_| overflow(term, term)));
    // A constant's value is judged where it is defined, and has the span of its name where it is used.
    entry.rules().iter().for_each(|rule| rule.subterms(&mut computed));
    if let StatementKind::Const(definition) = &statement.kind {
        program.with_values(&definition.value).subterms(&mut computed);
        definition.value.subterms(&mut |term| report(term, literal(statement, term)));
    }
    statement.clauses().iter().for_each(|rule| rule.subterms(&mut |term| report(term, literal(statement, term))));
}

//! Incomplete data in the editor: what a `not` over an input takes for granted, and the rewriting that does not.

use super::{Doc, Location, TextEdit, code, series, text, text_edits};
use crate::analysis::engines::open_world::{Interpolation, interpolate};
use crate::program::Program;
use crate::syntax::{FileId, Literal, Rule, Span, StmtId, Term, Terms};

/// The editor rewrites programs of up to this many statements.
const MOST_STATEMENTS: usize = 2_000;

/// The rule and its `not` over an input at this offset of the statement.
fn missing_data(program: &Program, id: StmtId, offset: usize) -> Option<(&Rule, &Literal)> {
    let rule = program.entry(id).statement.rule().filter(|rule| rule.head_atom().is_some())?;
    let is_it = |literal: &&Literal| {
        literal.span().touches(offset)
            && literal.negated_atom().is_some_and(|atom| !atom.negative && program.is_input(atom.pred()))
    };
    Some((rule, rule.body.iter().find(is_it)?))
}

pub fn explain(program: &Program, id: StmtId, offset: usize) -> Doc {
    let mut doc = Doc::default();
    let Some((rule, literal)) = missing_data(program, id, offset) else { return doc };
    // Any individuals will do, unless the rule compares or computes with them.
    let is_plain =
        rule.body.iter().all(|literal| literal.atom().is_some()) && !rule.any_term(|term| !term.children().is_empty());
    let example = |name: crate::syntax::Name| {
        is_plain
            .then(|| Term::function(format!("{}1", name.trim_start_matches(['_', '\'']).to_lowercase()), Vec::new()))
    };
    let (rule, literal) = (rule.substituted(example), literal.substituted(example));
    let Some((head, unknown)) = rule.head_atom().zip(literal.atom()) else { return doc };
    let others: Vec<_> = rule.body.iter().filter(|other| **other != literal).map(code).collect();
    let given = if others.is_empty() { text("With") } else { text("Given ") + series(others, 6) + ", and with" };
    let unless = if program.mentions(head.pred()).definers().nth(1).is_some() {
        ", unless another rule derives it."
    } else {
        "."
    };
    doc.paragraph(
        super::strong("Rests on missing data.")
            + " "
            + given
            + " nothing known about "
            + code(unknown)
            + ", this rule concludes "
            + code(head)
            + ". The fact "
            + code(unknown)
            + " would retract that"
            + unless,
    );
    doc
}

/// The edits that turn the file into its open-world version, where the cursor is on a rule with `not` over an input.
pub fn refactoring(program: &Program, file: FileId, offset: usize) -> Option<Vec<TextEdit>> {
    let source = &program
        .file(file)
        .filter(|_| program.units().len() == 1 && program.statement_count() <= MOST_STATEMENTS)?
        .source;
    let located = source.statement_at(offset)?;
    located
        .statement
        .rule()?
        .body
        .iter()
        .find_map(|literal| missing_data(program, located.id, literal.span().start as usize))?;
    let Interpolation { header, edits, footer } = interpolate(program, None).ok()?;
    let body = crate::syntax::apply_edits(
        &source.text(),
        text_edits(program, &edits)?.iter().map(|edit| (edit.location.span, edit.text.as_str())),
    );
    let lines = |text: String| text.replace('\n', source.newline());
    let text = lines(header) + body.trim_end() + &lines(format!("\n{footer}"));
    Some(vec![TextEdit { location: Location { file, span: Span::new(0, source.rope().len_bytes()) }, text }])
}

//! Edits that keep a statement's comments and layout.

use crate::program::{Edit, Program};
use crate::syntax::{AnnotationKind, Body, Literal, Name, Span, Statement, StmtId, TokenKind, code_tokens};

/// Puts `%@ text` on a line of its own above the statement.
pub fn annotate(id: StmtId, statement: &Statement, text: &str) -> Edit {
    let text = match statement.indentation() {
        Some(indentation) => format!("%@ {text}\n{indentation}"),

        None => format!("\n%@ {text}\n"),
    };
    Edit::new(id, statement.span.at_start(), text)
}

/// Adds lines after the statement.
pub fn append(program: &Program, id: StmtId, lines: &[String]) -> Edit {
    let statement = &program.entry(id).statement;
    let indentation = statement.indentation().unwrap_or("");
    Edit::new(
        id,
        statement.span.at_end(),
        lines.iter().map(|line| format!("\n{indentation}{line}")).collect::<String>(),
    )
}

/// Adds lines before the statement, and before the annotations that are about it.
pub fn prepend(program: &Program, id: StmtId, lines: &[impl std::fmt::Display]) -> Edit {
    let statement = &program.entry(id).statement;
    let first = statement.annotations.first().map_or(statement.span, |annotation| annotation.span.min(statement.span));
    let indentation = statement.indentation().unwrap_or("");
    Edit::new(id, first.at_start(), lines.iter().map(|line| format!("{line}\n{indentation}")).collect::<String>())
}

/// The title and the edit of the fix that gives a constant a value.
pub fn define_constant(program: &Program, id: StmtId, name: Name) -> (String, Edit) {
    let definition = format!("#const {name} = 1.");
    (format!("Add `{definition}`, which `-c` can override"), prepend(program, id, &[definition]))
}

/// Adds literals at the end of a rule's body.
pub fn extend_body(program: &Program, id: StmtId, literals: &[Literal]) -> Option<Edit> {
    let statement = &program.entry(id).statement;
    let rule = statement.rule()?;
    let Some(last) = rule.body.last() else {
        let neck = code_tokens(&statement.text).find(|token| token.text(&statement.text) == ":-");
        let (after, text) = neck.map_or((rule.head_loc.0, " :- "), |neck| (neck.span, " "));
        return Some(Edit::new(id, after.at_end(), format!("{text}{}", Body(literals))));
    };
    // A body that has each literal on a line of its own stays so.
    let line = statement.text[..last.span().start as usize].rsplit_once('\n').map(|(_, line)| line);
    let own_line = line.filter(|line| line.trim().is_empty()).map(|indentation| format!("\n{indentation}"));
    let mut separator = last.separator();
    let mut text = String::new();
    for literal in literals {
        text += &format!("{}{}{literal}", separator.trim_end(), own_line.as_deref().unwrap_or(" "));
        separator = literal.separator();
    }
    Some(Edit::new(id, last.span().at_end(), text))
}

/// Removes a statement, and the annotations that would otherwise pass to the next one.
pub fn remove(program: &Program, id: StmtId) -> Vec<Edit> {
    let statement = &program.entry(id).statement;
    let written = statement.annotations.iter().filter(|annotation| matches!(annotation.kind, AnnotationKind::Allow(_)));
    written
        .map(|annotation| annotation.span)
        .chain([statement.span])
        .map(|span: Span| Edit::new(id, span, ""))
        .collect()
}

/// Gives the signature whose name is at `name` another arity.
pub fn rewrite_arity(id: StmtId, statement: &Statement, name: Span, arity: u32) -> Option<Edit> {
    let rest = &statement.text[name.end as usize..];
    let number = code_tokens(rest).find(|token| token.kind == TokenKind::Number)?;
    Some(Edit::new(id, number.span.shifted(name.end as usize), arity.to_string()))
}

/// Takes a literal out of a body that has others, with its separator.
pub fn remove_literal(id: StmtId, body: &[Literal], position: usize) -> Option<Edit> {
    let written = body[position].span();
    let span = match position.checked_sub(1) {
        Some(before) => body[before].span().at_end().to(written),
        None => written.to(body.get(1)?.span().at_start()),
    };
    Some(Edit::new(id, span, ""))
}

/// "here", or "to line 4".
pub fn whereto(program: &Program, id: StmtId, reader: StmtId) -> String {
    if id == reader { "here".into() } else { format!("to {}", program.cite(id, reader.file)) }
}

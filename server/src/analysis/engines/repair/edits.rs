//! A repair as edits that keep comments and layout.

use super::facts::rows;
use super::pools::Pools;
use crate::analysis::finding::{Change, Homes};
use crate::program::{Edit, Kind, Program};
use crate::syntax::{AnnotationKind, GroundAtom, Pred, Rule, Span, Statement, StmtId, Term, TokenKind, joined, tokens};
use std::collections::BTreeMap;

/// Replaces the span, but for the comments in it.
fn replace(id: StmtId, statement: &Statement, span: Span, new: String) -> Edit {
    // The spaces after a full stop lie past the statement's own text.
    let old = &statement.text[span.start as usize..statement.text.len().min(span.end as usize)];
    let comments = tokens(old).filter(|token| token.kind == TokenKind::Comment);
    Edit::new(id, span, comments.map(|comment| format!("{}\n", comment.text(old))).collect::<String>() + &new)
}

/// The span with the spaces that would be left over: those after it or, at the end of a line, those before.
fn with_spaces(program: &Program, id: StmtId, span: Span) -> Span {
    let Some((source, offset)) =
        program.file(id.file).and_then(|file| Some((&file.source, file.source.get(id)?.offset)))
    else {
        return span;
    };
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t');
    let (start, end) = (span.start as usize, span.end as usize);
    let after = source.rope().bytes_at(offset + end).take_while(is_space).count();
    let ends_line = source.rope().get_byte(offset + end + after).is_none_or(|byte| matches!(byte, b'\r' | b'\n'));
    let before = program.entry(id).statement.text[..start].bytes().rev().take_while(is_space).count();
    Span::new(if ends_line { start - before } else { start }, end + after)
}

fn is_plain_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with('%') && !line.starts_with("%@") && !line.starts_with("%*")
}

/// Where the comment lines directly above a statement begin, if it has any.
fn start_of_comment(statement: &Statement) -> Option<usize> {
    let before = &statement.text[..statement.span.start as usize];
    let (mut start, mut comments) = (before.len(), tokens(before).collect::<Vec<_>>());
    while let Some(comment) = comments.pop().filter(|token| is_plain_comment(token.text(before))) {
        let lead = before[..comment.span.start as usize].trim_end_matches([' ', '\t']);
        let starts_line = lead.ends_with('\n') || lead.is_empty() && statement.starts_file;
        if !starts_line || before[comment.span.end as usize..start].matches('\n').count() > 1 {
            break;
        }
        start = comment.span.start as usize;
    }
    (start < before.len()).then_some(start)
}

/// The span of a fact that has its lines to itself, with the comments that speak of it alone: the one after it, and those
/// above it unless they head further facts. `None` if there are none.
fn with_own_comments(program: &Program, id: StmtId) -> Option<Span> {
    let source = &program.file(id.file)?.source;
    let located = source.get(id).filter(|statement| statement.statement.indentation().is_some())?;
    let (end, line) = (located.span().end as usize, source.line_of(located.span().end as usize));
    let rest = source.rope().byte_slice(end..source.line_range(line).end).to_string();
    if !rest.trim().is_empty() && !is_plain_comment(&rest) {
        return None;
    }
    let below = source.rope().byte_slice(source.line_range(line + 1)).to_string();
    let is_last = below.trim().is_empty() || is_plain_comment(&below);
    let (own, above) = (located.statement.span, start_of_comment(located.statement).filter(|_| is_last));
    let span = Span::new(above.unwrap_or(own.start as usize), own.end as usize + rest.len());
    (above.is_some() || !rest.trim().is_empty()).then_some(span)
}

/// Takes the atoms out of a fact. `None` if nothing is left of it.
fn shrink(program: &Program, id: StmtId, atoms: &[&GroundAtom]) -> Option<Vec<Edit>> {
    let statement = &program.entry(id).statement;
    let head = statement.rule().and_then(Rule::head_atom)?;
    let remainder = |row: &Vec<Term>| {
        atoms.iter().fold(vec![row.clone()], |rows, atom| {
            rows.iter().flat_map(|row| Pools(program).row_without(row, atom)).collect()
        })
    };
    let remainders: Vec<Vec<Vec<Term>>> = head.alternatives().map(remainder).collect();
    let last_kept = remainders.iter().rposition(|rest| !rest.is_empty())?;
    let (rows, mut edits) = (rows(statement, head), Vec::new());
    let is_blank = |from: Span, to: Span| statement.text[from.end as usize..to.start as usize].trim().is_empty();
    let delete = |span| replace(id, statement, with_spaces(program, id, span), String::new());
    for (position, ((row, old), rest)) in rows.iter().zip(head.alternatives()).zip(&remainders).enumerate() {
        if rest.is_empty() {
            // A row goes with the `;` after it, or with the one before it if no row follows.
            match if position < last_kept { row.separator } else { rows[position - 1].separator } {
                Some(after) if after > row.span && is_blank(row.span, after) => edits.push(delete(row.span.to(after))),
                Some(before) if before < row.span && is_blank(before, row.span) => {
                    edits.push(replace(id, statement, before.to(row.span), String::new()));
                }
                separator => {
                    edits.extend(separator.map(|span| Edit::new(id, span, "")).into_iter().chain([delete(row.span)]))
                }
            }
        } else if rest != std::slice::from_ref(old) {
            let texts: Vec<String> = rest.iter().map(|row| joined(row, ",").to_string()).collect();
            edits.push(replace(id, statement, row.span, texts.join("; ")));
        }
    }
    Some(edits)
}

/// The statement next to which new facts go. An instance comes before the encoding, and in either the
/// predicate's last fact comes first. `near` is a constraint that is being repaired.
fn anchor(program: &Program, pred: Pred, near: StmtId) -> StmtId {
    let is_fact =
        |id: &StmtId| program.get(*id).is_some_and(|entry| entry.kind == Kind::Fact && entry.opaque.is_none());
    let last = |ids: &[StmtId]| ids.iter().rev().copied().find(is_fact);
    let in_instance = || {
        let source = &program.units().iter().rfind(|unit| unit.is_instance)?.file.source;
        let ids = || source.statements().map(|located| located.id);
        ids().rfind(is_fact).or_else(|| ids().next())
    };
    let mentions = program.mentions(pred);
    last(&mentions.given).or_else(in_instance).or_else(|| last(&mentions.facts)).unwrap_or(near)
}

/// The edits that make the changes. `homes` must know the atoms that are removed.
pub fn edits(program: &Program, homes: &Homes, changes: &[Change], near: StmtId) -> Vec<Edit> {
    let mut by_statement: BTreeMap<StmtId, (Vec<&GroundAtom>, Vec<String>)> = BTreeMap::new();
    for Change { atom, adds } in changes {
        if *adds {
            by_statement.entry(anchor(program, atom.pred(), near)).or_default().1.push(format!("{atom}."));
        } else {
            homes.of(atom).iter().for_each(|id| by_statement.entry(*id).or_default().0.push(atom));
        }
    }
    let mut edits = Vec::new();
    for (id, (removed, added)) in by_statement {
        let (statement, kind) = (&program.entry(id).statement, program.entry(id).kind);
        let line_break = format!("\n{}", statement.indentation().unwrap_or(""));
        let lines = added.join(&line_break);
        let Some(shrunk) = (if removed.is_empty() { Some(Vec::new()) } else { shrink(program, id, &removed) }) else {
            // An `%@ allow` would otherwise pass to the next statement.
            let allows =
                statement.annotations.iter().filter(|annotation| matches!(annotation.kind, AnnotationKind::Allow(_)));
            edits.extend(allows.map(|annotation| Edit::new(id, annotation.span, "")));
            let span = if added.is_empty() { with_spaces(program, id, statement.span) } else { statement.span };
            let removal = replace(id, statement, span, lines);
            edits.push(Edit::new(id, with_own_comments(program, id).unwrap_or(span), removal.text));
            continue;
        };
        edits.extend(shrunk);
        edits.extend((!added.is_empty()).then(|| match kind {
            Kind::Fact | Kind::Constraint => Edit::new(id, statement.span.at_end(), line_break + &lines),
            _ => Edit::new(id, Span::empty(0), lines + "\n"),
        }));
    }
    edits
}

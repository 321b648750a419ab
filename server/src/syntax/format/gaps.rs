//! Writes the space and the comments between words, and between statements.

use super::lines::INDENT;
use super::words::{Role, Word};
use crate::syntax::tokens;

#[derive(Clone, Copy)]
pub struct Style {
    /// In characters.
    pub width: usize,
    /// For lines that the formatter adds.
    pub newline: &'static str,
}

/// Two blank lines may set sections apart.
const MOST_LINE_ENDS: usize = 3;

/// Each comment of a gap with the space before it, and the space that is left after the last.
fn comments(gap: &str) -> (Vec<(&str, &str)>, &str) {
    let (mut comments, mut end) = (Vec::new(), 0);
    for token in tokens(gap) {
        comments.push((&gap[end..token.span.start as usize], token.text(gap)));
        end = token.span.end as usize;
    }
    (comments, &gap[end..])
}

/// The line ends of some space, as they are written.
fn line_ends(space: &str) -> impl Iterator<Item = &'static str> {
    let lines = space.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    lines.map(|line| if line.ends_with("\r\n") { "\r\n" } else { "\n" })
}

fn indentation(space: &str) -> Option<&str> {
    space.rsplit_once('\n').map(|(_, line)| line)
}

/// The comments between two statements. Those that are indented as far as `aligned` go to the margin.
fn between_statements(comments: &[(&str, &str)], starts_file: bool, aligned: Option<&str>) -> String {
    let mut out = String::new();
    for (space, comment) in comments {
        let is_first = starts_file && out.is_empty();
        match indentation(space).or(is_first.then_some(space)) {
            Some(own) => {
                out.extend(line_ends(space).take(if is_first { 0 } else { MOST_LINE_ENDS }));
                let moves = Some(own) == aligned && !comment.contains('\n');
                out += if moves { "" } else { own };
            }
            None => out += if space.is_empty() { " " } else { space },
        }
        out += comment;
    }
    out
}

pub fn before_statement(gap: &str, starts_file: bool, needs_a_line: bool, style: Style) -> String {
    let (comments, space) = comments(gap);
    let mut out = between_statements(&comments, starts_file, indentation(space));
    match space.contains('\n') {
        _ if starts_file && comments.is_empty() => {}
        true => out.extend(line_ends(space).take(MOST_LINE_ENDS)),
        false if needs_a_line => out += style.newline,
        // Facts that share a line may stand in columns.
        false => out += if space.is_empty() { " " } else { space },
    }
    out
}

pub fn end_of_file(gap: &str, starts_file: bool, style: Style) -> String {
    let (comments, space) = comments(gap);
    if starts_file && comments.is_empty() {
        return String::new();
    }
    between_statements(&comments, starts_file, None) + line_ends(space).next().unwrap_or(style.newline)
}

fn new_line(out: &mut String, space: &str, indent: usize, style: Style) {
    *out += line_ends(space).next().unwrap_or(style.newline);
    out.extend(std::iter::repeat_n(' ', indent));
}

pub fn statement(words: &[Word], breaks: &[Option<usize>], style: Style) -> String {
    let (mut out, mut last_indent) = (String::with_capacity(128), 0);
    for (word, planned) in words.iter().zip(breaks) {
        let (comments, space) = if word.has_comment() { comments(word.gap) } else { (Vec::new(), word.gap) };
        let indent = planned.unwrap_or(last_indent.max(INDENT));
        for (space, comment) in &comments {
            match space.contains('\n') {
                true if word.role == Role::CloseBrace => new_line(&mut out, space, indent + INDENT, style),
                true => new_line(&mut out, space, indent, style),
                // Comments at the ends of lines may stand in a column.
                false => out += if space.is_empty() || comment.starts_with("%*") { " " } else { space },
            }
            out += comment;
        }
        if planned.is_some() || !comments.is_empty() && space.contains('\n') {
            new_line(&mut out, space, indent, style);
            last_indent = indent;
        } else if word.is_spaced || !comments.is_empty() {
            out.push(' ');
        }
        out += word.text;
    }
    out
}

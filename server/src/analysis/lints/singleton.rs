//! `singleton-variable`: a variable that is used once, beside another that it is one slip from.

use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::words::{SHORTEST_NAME, is_one_slip};
use crate::program::{Edit, Entry, Kind, Program};
use crate::syntax::{Name, Place, Rule, Span, StmtId, Terms};

/// `Task1` and `Task2`, `TaskA` and `TaskB`, `PosX` and `Pos`, or `Item` and `Items` differ on purpose.
fn are_numbered(name: &str, other: &str) -> bool {
    let is_a_mark = |c: char| c.is_ascii_digit() || c.is_ascii_uppercase() || matches!(c, '\'' | '_');
    let is_plural = name.strip_suffix('s') == Some(other) || other.strip_suffix('s') == Some(name);
    is_plural || name.trim_end_matches(is_a_mark) == other.trim_end_matches(is_a_mark)
}

fn is_a_slip(name: Name, other: Name) -> bool {
    let has_words = |text: &str| text.contains(char::is_lowercase);
    let are_alike =
        is_one_slip(&name.to_lowercase(), &other.to_lowercase()) && name.len().max(other.len()) >= SHORTEST_NAME;
    are_alike && (has_words(&name) || has_words(&other)) && !are_numbered(&name, &other) && !name.starts_with('_')
}

fn check_rule(id: StmtId, rule: &Rule, found: &mut Vec<Finding>) {
    let named = rule.all_terms().filter_map(|term| Some((term.as_variable()?, term.span())));
    let mut uses: Vec<(Name, Span)> = named.filter(|(name, _)| name.len() + 1 >= SHORTEST_NAME).collect();
    uses.sort_unstable_by_key(|(name, span)| (name.precomputed_hash(), *span));
    uses.dedup();
    let variables: Vec<&[(Name, Span)]> = uses.chunk_by(|a, b| a.0 == b.0).collect();
    for once in &variables {
        let [(name, span)] = **once else { continue };
        // Of two that are each used once, the later is reported.
        let is_meant = |other: &&&[(Name, Span)]| (other.len() > 1 || other[0].1 < span) && is_a_slip(name, other[0].0);
        let Some(meant) = variables.iter().find(is_meant).map(|other| other[0].0) else { continue };
        let message = format!("`{name}` is used only once, so it can be anything. Did you mean `{meant}`?");
        found.push(
            Finding::new(Code::SingletonVariable, Place::new(id, span), message)
                .with_edit(format!("Write `{meant}`"), vec![Edit::new(id, span, meant.as_str())])
                .with_edit("Any value will do: write `_`", vec![Edit::new(id, span, "_")]),
        );
    }
}

pub fn check(_: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    if entry.kind != Kind::Fact && entry.unsafe_variables.is_empty() {
        entry.statement.clauses().iter().for_each(|rule| check_rule(id, rule, found));
    }
}

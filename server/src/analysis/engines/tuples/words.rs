//! `collapsed-tuple`, and the key that mends it.

use super::items::Item;
use crate::analysis::engines::values::written_weight;
use crate::analysis::finding::{Code, Finding, KeyHint, Severity, Twins};
use crate::analysis::search::words::{MOST_FACTS, facts_text};
use crate::program::{Edit, Program};
use crate::syntax::{Body, Literal, Name, Place, Span, Term, Terms, code_tokens, joined};

/// The tuple's span, with the brackets that its last term may stand in.
fn span(program: &Program, item: &Item) -> Span {
    let end = item.tuple.iter().map(|term| term.span().end as usize).max().unwrap_or(0);
    let rest = &program.entry(item.stmt).statement.text[end..];
    let closing = code_tokens(rest).take_while(|token| token.text(rest) == ")").last();
    Span::new(item.tuple[0].span().start as usize, end + closing.map_or(0, |token| token.span.end as usize))
}

/// The tuple as it is written: with a priority only if it has one.
fn tuple_text(item: &Item, tuple: &[Term]) -> String {
    let shown = |term: &Term| term.value().map_or_else(|| term.to_string(), |value| value.to_string());
    let mut terms: Vec<String> = tuple.iter().map(shown).collect();
    if item.aggregate.is_none() {
        let priority = terms.remove(1);
        terms[0] = shown(written_weight(&tuple[0]));
        if item.tuple[1].span() != Span::default() {
            terms[0] += &format!("@{priority}");
        }
    }
    terms.join(",")
}

/// The atoms of one twin that the other has not.
fn own_atoms(twins: &Twins, items: [&Item; 2], side: usize) -> Vec<Literal> {
    let atoms = |side: usize| {
        items[side]
            .condition
            .iter()
            .filter(|literal| literal.atom().is_some())
            .map(move |literal| twins.put(side, literal))
    };
    let ours: Vec<Literal> = atoms(side).filter(|literal| atoms(1 - side).all(|other| other != *literal)).collect();
    if ours.is_empty() { twins.put(side, &items[side].condition) } else { ours }
}

/// Adds the variables that tell the instances of one element apart, and names those that are `_`.
fn with_key(finding: Finding, program: &Program, item: &Item) -> Finding {
    let guessed = item.atoms().filter(|atom| program.is_guessed(atom.pred())).flat_map(|atom| item.hidden(atom));
    let mut keys: Vec<Name> = [item.owners(), guessed.collect(), item.hidden(&item.condition)]
        .into_iter()
        .find(|ours| !ours.is_empty())
        .unwrap_or_default();
    keys = item.variables().into_iter().filter(|name| keys.contains(name)).collect();
    let (statement, mut edits) = (&program.entry(item.stmt).statement, Vec::new());
    let mut fresh = (1..)
        .map(|n| if n == 1 { "Key".to_owned() } else { format!("Key{n}") })
        .filter(|name| !statement.text.contains(name));
    for key in keys.iter_mut().filter(|key| key.starts_with("Any'")) {
        let written = item.condition.all_terms().find(|term| term.as_variable() == Some(*key)).map(Term::span);
        let Some(span) = written.filter(|span| statement.source(*span) == "_") else { return finding };
        *key = fresh.next().unwrap_or_default().into();
        edits.push(Edit::new(item.stmt, span, key.as_str()));
    }
    let (tuple, added) = (finding.place.span, format!(",{}", joined(&keys, ",")));
    edits.push(Edit::new(item.stmt, tuple.at_end(), &added));
    let title = format!("Count each item: write `{}{added}`", statement.source(tuple));
    if keys.is_empty() { finding } else { finding.with_edit(title, edits) }
}

/// Adds a word that sets an element's tuples apart from those of another.
fn with_tag(finding: Finding, program: &Program, item: &Item) -> Finding {
    let guessed = item.condition.iter().filter_map(Literal::atom).min_by_key(|atom| !program.is_guessed(atom.pred()));
    let tag = guessed.map_or("other".into(), |atom| atom.name.to_string());
    let title = format!("Count both: write `{},{tag}`", program.entry(item.stmt).statement.source(finding.place.span));
    let edit = Edit::new(item.stmt, finding.place.span.at_end(), format!(",{tag}"));
    finding.with_edit(title, vec![edit])
}

pub fn finding(program: &Program, items: [&Item; 2], hint: KeyHint, twins: &Twins) -> Finding {
    let ([first, second], item) = ([0, 1].map(|side| own_atoms(twins, items, side)), items[1]);
    let is_one_element = std::ptr::eq(items[0], item);
    let tuple = tuple_text(item, &twins.put(1, &item.tuple));
    let elsewhere = if items[0].stmt == item.stmt {
        String::new()
    } else {
        format!(" ({})", program.cite(items[0].stmt, item.stmt.file))
    };
    let when = match &twins.witness[..] {
        [] => String::new(),
        facts => format!(" That can happen for `{}`", facts_text(facts, MOST_FACTS)),
    };
    let message = format!(
        "`{}`{elsewhere} and `{}` both give the tuple `{tuple}`, and equal tuples count once.{when}",
        Body(&first),
        Body(&second)
    );
    let mut finding = Finding::new(Code::CollapsedTuple, Place::new(item.stmt, span(program, item)), message);
    // An input that is made up may repeat a key which real data has only once.
    let has_a_guess =
        |ours: &[Literal]| ours.iter().filter_map(Literal::atom).any(|atom| program.is_guessed(atom.pred()));
    let differ_in_a_guess =
        has_a_guess(&first) && has_a_guess(&second) && (is_one_element || item.tuple[0].is_ground());
    // Or it may get round a bound, as an edge does whose start is no node.
    let is_far_fetched = || !differ_in_a_guess || is_one_element && item.has_a_bounded_key(program);
    if hint == KeyHint::Faint || hint == KeyHint::PartOfAKey && !twins.witness.is_empty() && is_far_fetched() {
        finding.severity = Severity::Hint;
    }
    if is_one_element {
        return with_key(finding, program, item);
    }
    finding.related.push((Place::new(items[0].stmt, span(program, items[0])), "gives the same tuple".into()));
    with_tag(finding, program, item)
}

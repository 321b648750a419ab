//! Turns strings into ASP text in which each token stands at the byte where the host has it.

use std::sync::Arc;

use super::strings::{Letter, Literal, Stretch};
use crate::program::{Embedding, HOLE, Hosting, Part};
use crate::syntax::{Rule, Span, StatementKind, Token, TokenKind, code_tokens, is_word_byte, parse, tokens};

pub struct Piece {
    pub text: String,
    pub embedding: Embedding,
}

/// Strings that are read as one text.
#[derive(Default)]
struct Run {
    literals: Vec<Literal>,
    letters: Vec<Letter>,
    /// What comes before it is not known, and may be the start of its first statement.
    follows_the_unknown: bool,
}

/// The text, and for each of its bytes the letter that it belongs to.
fn spelt_out(letters: &[Letter]) -> (String, Vec<usize>) {
    let (mut text, mut owners) = (String::new(), Vec::new());
    for (position, letter) in letters.iter().enumerate() {
        match letter.value {
            Some(value) => text.push(value),
            None => text += HOLE,
        }
        owners.resize(text.len(), position);
    }
    (text, owners)
}

/// Lets each hole take in the rest of its word, as in `n{i}`.
fn with_whole_words(letters: &[Letter]) -> Vec<Letter> {
    let is_of_a_word = |letter: &Letter| letter.value.is_none_or(|value| u8::try_from(value).is_ok_and(is_word_byte));
    let words = letters.chunk_by(|a, b| is_of_a_word(a) && is_of_a_word(b));
    let merged = |word: &[Letter]| match word.iter().any(|letter| letter.value.is_none()) {
        true => vec![Letter { value: None, span: word[0].span.to(word[word.len() - 1].span) }],
        false => word.to_vec(),
    };
    words.flat_map(merged).collect()
}

impl Run {
    /// Whether its last statement is complete.
    fn is_finished(&self) -> bool {
        let (text, _) = spelt_out(&self.letters);
        let last = code_tokens(&text).last();
        last.is_none_or(|last| last.kind == TokenKind::Stop || last.text(&text) == "]")
    }

    /// Blanks each hole that stands for whole statements.
    fn drop_whole_statements(letters: &mut [Letter], hosting: &mut Hosting) {
        let (text, owners) = spelt_out(letters);
        let mut all: Vec<Token> = code_tokens(&text).collect();
        all.dedup_by_key(|token| owners[token.span.start as usize]);
        let mut is_at_a_start = true;
        for (position, token) in all.iter().enumerate() {
            let letter = &mut letters[owners[token.span.start as usize]];
            let goes_on = all.get(position + 1).is_some_and(|next| {
                !text[token.span.start as usize..next.span.start as usize].contains('\n')
                    && ["(", ":-", ".", ";", ","].contains(&next.text(&text))
            });
            if is_at_a_start && letter.value.is_none() && !goes_on {
                (letter.value, hosting.adds_the_unknown) = (Some(' '), true);
            } else {
                is_at_a_start = token.kind == TokenKind::Stop;
            }
        }
    }

    /// Writes each token at its place. A string or an annotation that has a hole is one hole, or nothing.
    fn lay_out(&self, host: &str, hosting: &mut Hosting) -> Piece {
        let mut letters = with_whole_words(&self.letters);
        Self::drop_whole_statements(&mut letters, hosting);
        let (spelt, owners) = spelt_out(&letters);
        let whole = self.literals[0].span.to(self.literals[self.literals.len() - 1].span);
        let end = letters.last().map_or(whole.end, |last| last.span.end.max(whole.end));
        let strings = self.literals.iter().map(|literal| (literal.span, literal.quoting)).collect();
        let (mut text, mut embedding) =
            (String::new(), Embedding { extent: Span { end, ..whole }, strings, ..Embedding::default() });
        let kinds: Vec<Token> = tokens(&spelt).collect();
        let token_of = |byte: usize| {
            kinds
                .get(kinds.partition_point(|token| token.span.end as usize <= byte))
                .filter(|token| token.span.start as usize <= byte)
        };
        let mut at = 0;
        while at < spelt.len() {
            let token = token_of(at).filter(|_| letters[owners[at]].value.is_some());
            let until = token
                .map_or_else(|| owners.partition_point(|owner| *owner <= owners[at]), |token| token.span.end as usize);
            let own = &letters[owners[at]..=owners[until - 1]];
            let (place, written) = (own[0].span.to(own[own.len() - 1].span), &spelt[at..until]);
            let is_escaped = place.range().len() != written.len();
            let is_unknown = own.iter().any(|letter| letter.value.is_none())
                || is_escaped && !host[place.range()].is_ascii() && !written.trim().is_empty();
            let is_a_comment = token.is_some_and(|token| token.kind == TokenKind::Comment);
            text.extend(std::iter::repeat_n(' ', ((place.start - whole.start) as usize).saturating_sub(text.len())));
            if !is_unknown {
                text += written;
                embedding.escaped.extend(is_escaped.then_some((whole.start + text.len() as u32, place)));
            } else if !is_a_comment {
                text += HOLE;
                embedding.holes.push(place);
            }
            at = until;
        }
        text.extend(std::iter::repeat_n(' ', embedding.extent.range().len().saturating_sub(text.len())));
        // In place of the closing quote.
        text.extend(self.literals[0].quoting.map(|_| '\n'));
        Piece { text, embedding }
    }

    /// Blanks the facts that have a hole, whose predicates are then inputs, and the statements that a hole leaves unreadable.
    fn piece(&self, host: &str, hosting: &mut Hosting) -> Piece {
        let (Piece { text, mut embedding }, mut kept) = (self.lay_out(host, hosting), String::new());
        for (position, statement) in parse(&text).iter().enumerate() {
            let place = statement.span.shifted(embedding.extent.start as usize + kept.len());
            let (has_a_hole, is_broken) =
                (embedding.has_a_hole_in(place), matches!(statement.kind, StatementKind::Broken(_)));
            let fact = statement.rule().filter(|rule| has_a_hole && rule.body.is_empty()).and_then(Rule::head_atom);
            let is_unreadable = is_broken && (has_a_hole || position == 0 && self.follows_the_unknown);
            hosting.inputs.extend(fact.iter().flat_map(|fact| fact.preds()));
            hosting.adds_the_unknown |= is_unreadable;
            if fact.is_some() || is_unreadable {
                kept += &statement.text[..statement.span.start as usize];
                kept.extend(std::iter::repeat_n(' ', statement.text.len() - statement.span.start as usize));
                // No fix may write over it.
                embedding.holes.push(place);
            } else {
                kept += &statement.text;
            }
        }
        Piece { text: kept, embedding }
    }
}

/// The part that is in force at the end of the text.
fn last_part(text: &str, first: Option<Arc<Part>>) -> Option<Arc<Part>> {
    let heading = |kind: &StatementKind| match kind {
        StatementKind::Part { name, parameters } => Some(Part { name: *name, parameters: parameters.clone() }),
        _ => None,
    };
    let last = text
        .contains("#program")
        .then(|| parse(text).iter().rev().find_map(|statement| heading(&statement.kind)))
        .flatten();
    last.map_or(first, |part| (part.name != "base").then(|| Arc::new(part)))
}

/// The pieces of one text that is added to `part`. `is_in_one_cell` says whether a span of the host is.
pub fn pieces(
    (host, is_in_one_cell): (&str, &dyn Fn(Span) -> bool),
    stretches: &[Stretch],
    mut part: Option<Arc<Part>>,
    hosting: &mut Hosting,
) -> Vec<Piece> {
    let mut runs = vec![Run::default()];
    for stretch in stretches {
        let last = runs.len() - 1;
        let (run, end) = (&mut runs[last], |run: &Run| run.letters.last().map_or(0, |last| last.span.end));
        match stretch {
            Stretch::Unknown if run.is_finished() => {
                hosting.adds_the_unknown = true;
                runs.push(Run { follows_the_unknown: true, ..Run::default() });
            }
            // There is room for it from the closing quote on.
            Stretch::Unknown if run.letters.last().is_some_and(|last| last.value.is_none()) => {}
            Stretch::Unknown => {
                let start = run.literals.last().map_or(0, |last| last.span.end as usize);
                let end =
                    (start + HOLE.len()..=host.len()).find(|end| host.is_char_boundary(*end)).unwrap_or(host.len());
                run.letters.push(Letter { value: None, span: Span::new(start, end) });
            }
            Stretch::Literal(literal) => {
                let goes_on = run.literals.last().is_some_and(|_| {
                    end(run) <= literal.span.start && is_in_one_cell(run.literals[0].span.to(literal.span))
                });
                if !run.literals.is_empty() && !(goes_on && (literal.is_adjacent || !run.is_finished())) {
                    // A statement whose parts stand in another order cannot be laid out.
                    let is_cut = !run.is_finished();
                    if is_cut {
                        (*run, hosting.adds_the_unknown) = (Run::default(), true);
                    }
                    runs.push(Run { follows_the_unknown: is_cut, ..Run::default() });
                }
                let last = runs.len() - 1;
                runs[last].letters.extend(literal.letters(host));
                runs[last].literals.push(literal.clone());
            }
        }
    }
    let mut found = Vec::new();
    for run in runs.iter().filter(|run| !run.literals.is_empty()) {
        let mut piece = run.piece(host, hosting);
        piece.embedding.part.clone_from(&part);
        part = last_part(&piece.text, part);
        found.push(piece);
    }
    found
}

//! `accidental-disjunction`: `a, b :- c.` and `a : - b.` are both valid, and neither says what it seems to.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Entry, Program};
use crate::syntax::{Atom, Element, Head, Place, Rule, Span, Statement, StmtId, Token, code_tokens};

/// The token after an element's own literal.
fn token_after(statement: &Statement, element: &Element) -> Option<Token> {
    let end = element.literal.as_ref()?.span().end;
    code_tokens(&statement.text).find(|token| token.span.start >= end)
}

fn split_neck(program: &Program, id: StmtId, statement: &Statement, element: &Element) -> Option<Finding> {
    let (colon, first) = (token_after(statement, element)?.span, element.condition.first()?);
    let minus = code_tokens(&statement.text).find(|token| token.span.start >= colon.end)?.span;
    let stands_apart = statement.text[minus.end as usize..].starts_with(char::is_whitespace);
    let is_unheard_of = first.atom().is_some_and(|atom| program.mentions(atom.pred()).is_unknown());
    if statement.source(minus) != "-" || !stands_apart && !is_unheard_of {
        return None;
    }
    let message =
        format!("With a space in it, `: -` is no `:-`. clingo reads a head with the condition `{first}`, and no body.");
    let finding = Finding::new(Code::AccidentalDisjunction, Place::new(id, colon.to(minus)), message);
    Some(finding.with_edit("Write `:-`", vec![Edit::new(id, colon.to(minus), if stands_apart { ":-" } else { ":- " })]))
}

/// Whether there are signs that the author knows what the comma means.
fn is_deliberate(program: &Program, id: StmtId, rule: &Rule, elements: &[Element]) -> bool {
    let atoms: Option<Vec<&Atom>> = elements.iter().map(|element| element.literal.as_ref()?.positive_atom()).collect();
    let Some(atoms) = atoms.filter(|all| all.iter().all(|atom| !all.contains(&&atom.opposite()))) else { return true };
    let is_a_list = atoms.iter().all(|atom| atom.pred() == atoms[0].pred());
    let is_guessed_elsewhere =
        |atom: &&Atom| program.deriving(atom.pred()).any(|(other, entry)| other != id && entry.is_guess());
    let is_a_toy = atoms.iter().all(|atom| atom.name.len() == 1 && atom.args.is_empty());
    rule.body.is_empty() && !is_a_list && (is_a_toy || atoms.iter().any(is_guessed_elsewhere))
}

fn commas(program: &Program, id: StmtId, statement: &Statement, rule: &Rule, elements: &[Element]) -> Option<Finding> {
    let plain = elements[..elements.len() - 1].iter().filter(|element| element.condition.is_empty());
    let after = plain.filter_map(|element| token_after(statement, element));
    let commas: Vec<Span> = after.map(|token| token.span).filter(|span| statement.source(*span) == ",").collect();
    let place = Place::new(id, *commas.first()?);
    if is_deliberate(program, id, rule, elements) {
        return None;
    }
    let message = "A comma in a head means \"or\": clingo derives just one of these atoms, not all of them.";
    let mut finding = Finding::new(Code::AccidentalDisjunction, place, message);
    if commas.len() + 1 == elements.len() {
        let rest = statement.source(rule.head_loc.0.at_end().to(statement.span));
        let between =
            if rule.body.is_empty() { String::new() } else { format!("\n{}", statement.indentation().unwrap_or("")) };
        let ending = |comma: &Span| {
            let space = &statement.text[comma.end as usize..];
            let gap = if rule.body.is_empty() { 0 } else { space.len() - space.trim_start().len() };
            Edit::new(
                id,
                Span::new(comma.start as usize, comma.end as usize + gap),
                format!("{}{between}", rest.replace('\r', "")),
            )
        };
        finding = finding.with_edit("Derive them all: write a statement for each", commas.iter().map(ending).collect());
    }
    Some(
        finding.with_edit(
            "One of them is meant: write `;`",
            commas.iter().map(|comma| Edit::new(id, *comma, ";")).collect(),
        ),
    )
}

pub fn check(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let statement = &entry.statement;
    let Some(rule @ Rule { head: Head::Disjunction(elements), .. }) = statement.rule() else { return };
    let first_with_condition = elements.iter().find(|element| !element.condition.is_empty());
    let neck = first_with_condition
        .filter(|_| rule.body.is_empty())
        .and_then(|element| split_neck(program, id, statement, element));
    found.extend(neck.or_else(|| commas(program, id, statement, rule, elements)));
}

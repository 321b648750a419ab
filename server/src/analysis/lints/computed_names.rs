//! `undefined-operation`, for names that clingo takes for numbers without a value: `a..e` and `new-york`.

use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::words::SHORTEST_NAME;
use crate::program::{Edit, Kind, Program};
use crate::syntax::{BinaryOp, Name, Place, Rule, Span, StmtId, Term, TermKind, Terms, joined};

/// The letters of `a..e`, but not of `a..b` or `m..n`, which are likely numbers that `-c` gives.
fn letters(program: &Program, term: &Term) -> Option<Vec<Name>> {
    let TermKind::Interval(ends) = &term.kind else { return None };
    let [low, high] = ends.each_ref().map(|end| end.as_constant().filter(|name| program.is_parameter(*name)));
    let ("a", &[last @ b'c'..=b'z']) = (low?.as_str(), high?.as_str().as_bytes()) else { return None };
    Some((b'a'..=last).map(|letter| Name::from(&char::from(letter).to_string())).collect())
}

/// The statement's first interval of letters that has this one.
fn interval_of_letters(program: &Program, id: StmtId, name: Name) -> Option<(Span, Vec<Name>)> {
    let mut found = None;
    for rule in program.entry(id).statement.clauses() {
        rule.subterms(&mut |term| {
            let own = || Some((term.span(), letters(program, term).filter(|all| all.contains(&name))?));
            found = found.take().or_else(own);
        });
    }
    found
}

fn range_of_letters(program: &Program, id: StmtId, span: Span, letters: &[Name]) -> Finding {
    let statement = &program.entry(id).statement;
    let (before, after) = (&statement.text[..span.start as usize], &statement.text[span.end as usize..]);
    let list = joined(letters, ";").to_string();
    let list = if before.ends_with('(') && after.starts_with(')') { list } else { format!("({list})") };
    let message = format!(
        "`{}` is undefined, so clingo drops it: an interval is of numbers, and letters must be listed.",
        statement.source(span)
    );
    Finding::new(Code::UndefinedOperation, Place::new(id, span), message)
        .with_edit(format!("Write `{list}`"), vec![Edit::new(id, span, list)])
}

/// The words of `new-york`, if none of them has a value.
fn words(program: &Program, term: &Term) -> Option<Vec<Name>> {
    match &term.kind {
        TermKind::Binary(BinaryOp::Subtract, sides) => {
            let [left, right] = &**sides;
            let is_tight = left.span().end + 1 == right.span().start;
            Some([words(program, left)?, words(program, right)?].concat()).filter(|_| is_tight)
        }
        _ => Some(vec![term.as_constant().filter(|name| program.is_parameter(*name))?]),
    }
}

/// The first argument of a fact that has the name as one of its words. In `n-k`, they are likely numbers that `-c` gives.
fn hyphenated_name(program: &Program, id: StmtId, name: Name) -> Option<(Span, Vec<Name>)> {
    let entry = program.entry(id);
    let facts = entry.rules().iter().filter(|_| entry.kind == Kind::Fact).filter_map(Rule::head_atom);
    let is_a_name = |words: &Vec<Name>| {
        words.len() > 1 && words.contains(&name) && words.iter().any(|word| word.len() >= SHORTEST_NAME)
    };
    facts.flat_map(|fact| &fact.args).find_map(|arg| Some((arg.span(), words(program, arg).filter(is_a_name)?)))
}

fn with_hyphens(id: StmtId, span: Span, words: &[Name]) -> Finding {
    let (written, meant) = (joined(words, "-"), joined(words, "_").to_string());
    let message = format!(
        "`{written}` is a subtraction, and undefined, so clingo drops this fact. A name cannot have a hyphen. \
         If these are numbers from `-c`, give each a `#const` too."
    );
    Finding::new(Code::UndefinedOperation, Place::new(id, span), message)
        .with_edit(format!("Write `{meant}`"), vec![Edit::new(id, span, meant)])
}

/// The finding on the term that has the name in it, with the first name of that term.
pub fn finding(program: &Program, id: StmtId, name: Name) -> Option<(Name, Finding)> {
    if let Some((span, letters)) = interval_of_letters(program, id, name) {
        return Some((letters[0], range_of_letters(program, id, span, &letters)));
    }
    let (span, words) = hyphenated_name(program, id, name)?;
    Some((words[0], with_hyphens(id, span, &words)))
}

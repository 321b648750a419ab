//! Renames a predicate, variable or constant, or says why that would change the program.

use super::{Symbol, names};
use crate::ide::TextEdit;
use crate::program::{Program, query};
use crate::syntax::{
    Directive, Head, Name, Pred, Rule, Statement, StatementKind, Term, Terms, TokenKind, code_tokens, tokens,
};
use itertools::Itertools;

/// The words that the statement gives a meaning as its last term: a `#heuristic`'s modifier, an `#external`'s value.
fn keywords(statement: &Statement) -> Vec<Name> {
    let word = |rule: &Rule| match (&statement.kind, &rule.head) {
        (StatementKind::Directive(Directive::Heuristic, _), Head::Terms(terms)) => terms.last()?.as_constant(),
        _ => rule.value.as_ref()?.as_constant(),
    };
    statement.clauses().iter().filter_map(word).collect()
}

/// What clingo takes the symbol to mean under this name, if anything.
fn meaning_for_clingo(program: &Program, symbol: &Symbol, name: Name) -> Option<&'static str> {
    const MODIFIERS: [&str; 8] = ["true", "false", "free", "release", "sign", "level", "factor", "init"];
    let is_multi_shot = program.has_a_loop() || program.in_parts().next().is_some();
    let is_a_keyword = || program.entries().any(|(_, entry)| keywords(&entry.statement).contains(&name));
    match symbol {
        Symbol::Predicate(pred) if is_multi_shot && (Pred { name, ..pred.unsigned() }) == query() => {
            Some("for the step that is solved")
        }
        Symbol::Constant(_) if is_multi_shot && ["imin", "imax", "istop"].contains(&name.as_str()) => {
            Some("for where the loop ends")
        }
        Symbol::Constant(_) if MODIFIERS.contains(&name.as_str()) && is_a_keyword() => {
            Some("in a `#heuristic` or an `#external`")
        }
        _ => None,
    }
}

fn objection(program: &Program, symbol: &Symbol, new: Name) -> Option<String> {
    let old = match symbol {
        Symbol::Predicate(pred) => pred.name,
        Symbol::Constant(name) | Symbol::Variable { name, .. } => *name,
        Symbol::File(_) => return Some("A file cannot be renamed here.".into()),
    };
    if let Some((name, meaning)) =
        [old, new].into_iter().find_map(|name| Some((name, meaning_for_clingo(program, symbol, name)?)))
    {
        return Some(format!("`{name}` is clingo's own word {meaning}, so renaming would change the program."));
    }
    let taken = match symbol {
        Symbol::Predicate(pred) => program
            .family(new)
            .any(|other| other.arity == pred.arity)
            .then(|| Pred { name: new, ..pred.unsigned() }.to_string()),
        Symbol::Variable { stmt, .. } => {
            let all = program.get(*stmt).map(|entry| names(*stmt, &entry.statement)).unwrap_or_default();
            return all
                .iter()
                .any(|occurrence| matches!(occurrence.symbol, Symbol::Variable { name, .. } if name == new))
                .then(|| format!("This statement has a variable `{new}` already."));
        }
        _ => (!Symbol::Constant(new).occurrences(program, None).is_empty() || program.constant_value(new).is_some())
            .then(|| new.to_string()),
    };
    if let Some(taken) = taken {
        return Some(format!("The program has `{taken}` already; renaming would merge the two."));
    }
    let names_it =
        |(name, value): &(Name, Term)| *name == old || value.any_term(|term| term.as_constant() == Some(old));
    if matches!(symbol, Symbol::Constant(_)) && program.given_constants().iter().any(names_it) {
        return Some(format!("`{old}` is named among the constants of aspguard.toml, which this would not change."));
    }
    let hides_it = |statement: &Statement| match &statement.kind {
        StatementKind::Broken(_) => code_tokens(&statement.text)
            .any(|token| token.text(&statement.text) == old.as_str())
            .then_some("has a syntax error"),
        _ if statement.text.contains(';') && statement.text.contains(old.as_str()) => {
            let mut atoms = statement.clauses().iter().flat_map(Rule::all_atoms);
            let mixed = atoms.any(|atom| atom.name == old && atom.preds().any(|pred| pred != atom.pred()));
            mixed.then_some("has it in a pool with several arities")
        }
        _ => None,
    };
    let (id, why) = program
        .entries()
        .filter_map(|(id, entry)| Some((id, hides_it(&entry.statement)?)))
        .min_by_key(|(id, _)| program.order(*id))?;
    Some(format!(
        "{}:{} {why}, so `{old}` could not be renamed there.",
        program.file(id.file)?.name(),
        program.line(id)
    ))
}

/// The edits in all of the programs, or why there are none.
pub fn rename(programs: &[Program], symbol: &Symbol, new: &str) -> Result<Vec<TextEdit>, String> {
    let is_variable = matches!(symbol, Symbol::Variable { .. });
    let wanted = if is_variable { TokenKind::Variable } else { TokenKind::Identifier };
    let is_one_token = tokens(new).next().is_some_and(|token| token.kind == wanted && token.text(new) == new);
    if !is_one_token || new == "not" || !new.trim_start_matches(['_', '\'']).starts_with(char::is_alphabetic) {
        let first = if is_variable { "a capital" } else { "a small" };
        return Err(format!(
            "`{new}` cannot be the name: it must begin with {first} letter, and go on with letters, digits or `_`."
        ));
    }
    if let Some(objection) = programs.iter().find_map(|program| objection(program, symbol, new.into())) {
        return Err(objection);
    }
    let places = programs.iter().flat_map(|program| symbol.occurrences(program, None));
    let edits = places.map(|(location, _)| TextEdit { location, text: new.into() });
    Ok(edits.sorted().dedup().collect())
}

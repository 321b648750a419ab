//! Completion and signature help. They read tokens, since the statement being typed seldom parses.

use super::offer::{Completion, CompletionKind};
use crate::analysis::engines::repair::possible_actions;
use std::collections::BTreeSet;

use super::{Nature, argument_names, comment, is_fuzzy_match, snippets};
use crate::analysis::finding::Code;
use crate::program::{EXTENSIONS, Program};
use crate::syntax::{
    ANNOTATION_FORMS, FileId, Name, Pred, Span, StmtId, Token, TokenKind, code_tokens, is_word_byte, tokens,
};

/// Past this many, the list is cut, and the editor asks again as the word grows.
const MOST_ITEMS: usize = 100;
/// A name that does not begin with the typed word is looked for among this many.
const MOST_SCANNED: usize = 50_000;
/// How many facts are read for the constants that fit an argument.
const MOST_FACTS: usize = 200;

const DIRECTIVES: [(&str, &str); 20] = [
    ("#show", "#show p/1."),
    ("#const", "#const n = 8."),
    ("#include", "#include \"file.lp\"."),
    ("#defined", "#defined p/1."),
    ("#external", "#external p(X) : d(X)."),
    ("#minimize", "#minimize { W@1,X : p(X,W) }."),
    ("#maximize", "#maximize { W@1,X : p(X,W) }."),
    ("#count", "#count { X : p(X) }"),
    ("#sum", "#sum { W,X : p(X,W) }"),
    ("#min", "#min { X : p(X) }"),
    ("#max", "#max { X : p(X) }"),
    ("#program", "#program step(t)."),
    ("#project", "#project p/1."),
    ("#heuristic", "#heuristic p(X). [1,true]"),
    ("#edge", "#edge (X,Y) : p(X,Y)."),
    ("#script", "#script (python) ... #end."),
    ("#true", "always holds"),
    ("#false", "never holds"),
    ("#inf", "less than every term"),
    ("#sup", "greater than every term"),
];

pub struct Completions {
    /// What an item replaces, in the file.
    pub span: Span,
    pub items: Vec<Completion>,
    pub is_cut: bool,
}

/// The atom whose arguments are being typed: its name, and the number of the argument.
fn enclosing_call(before: &str) -> Option<(Name, usize)> {
    let (mut open, mut previous): (Vec<(Option<Name>, usize)>, Option<Token>) = (Vec::new(), None);
    for token in code_tokens(before) {
        match (token.text(before), open.last_mut()) {
            ("(", _) => open.push((
                previous.filter(|name| name.kind == TokenKind::Identifier).map(|name| name.text(before).into()),
                0,
            )),
            (")", _) => {
                open.pop();
            }
            (",", Some((_, argument))) => *argument += 1,
            (";", Some((_, argument))) => *argument = 0,
            (".", _) => open.clear(),
            _ => {}
        }
        previous = Some(token);
    }
    open.into_iter().find_map(|(name, argument)| Some((name?, argument)))
}

fn predicates(program: &Program, typed: &str, as_signature: bool, with_arguments: bool) -> Vec<Completion> {
    let prefixed = program.names_from(typed).take_while(|name| name.starts_with(typed));
    let scattered = program
        .names_from("")
        .take(MOST_SCANNED)
        .filter(|name| !name.starts_with(typed) && is_fuzzy_match(typed, name));
    let names = prefixed.chain(scattered).take(10 * MOST_ITEMS);
    let mut preds: Vec<Pred> = names.flat_map(|name| program.family(name.into())).collect();
    // The word that is being typed may itself have just become a predicate.
    preds.retain(|pred| {
        pred.name != typed
            || pred.arity > 0
            || program.mentions(*pred).users.len() + program.mentions(*pred).definers().count() > 1
    });
    preds.sort_unstable_by_key(|pred| (!pred.name.starts_with(typed), pred.name.len(), *pred));
    preds.dedup_by_key(|pred| pred.unsigned());
    let item = |pred: Pred| Completion {
        label: pred.unsigned().to_string(),
        kind: CompletionKind::Predicate,
        detail: Nature::of(program, pred).word().into(),
        documentation: comment(program, pred),
        text: if as_signature { pred.unsigned().to_string() } else { pred.name.to_string() },
        snippet: (with_arguments && !as_signature && pred.arity > 0)
            .then(|| snippets::atom(pred.name, &argument_names(program, pred))),
    };
    preds.into_iter().take(MOST_ITEMS + 1).map(item).collect()
}

fn variables(statement: &str) -> impl Iterator<Item = &str> {
    code_tokens(statement).filter(|token| token.kind == TokenKind::Variable).map(|token| token.text(statement))
}

/// The statement's other variables. A variable that it has elsewhere is whole, and Enter after it must not change it.
fn variables_for(statement: &str, typed: &str) -> Vec<Completion> {
    if typed == "_" || variables(statement).filter(|name| *name == typed).count() > 1 {
        return Vec::new();
    }
    let others: BTreeSet<&str> =
        variables(statement).filter(|name| *name != typed && name.starts_with(typed)).collect();
    others.into_iter().map(|name| Completion::word(CompletionKind::Variable, name, "")).collect()
}

/// What may stand wherever a term may: the statement's variables, and the names that have a value.
fn terms(program: &Program, statement: &str) -> Vec<Completion> {
    let named: BTreeSet<&str> = variables(statement).filter(|name| *name != "_").collect();
    let values = program.constant_names().filter_map(|name| {
        Some(Completion::word(CompletionKind::Constant, name.as_str(), format!("= {}", program.constant_value(name)?)))
    });
    named.into_iter().map(|name| Completion::word(CompletionKind::Variable, name, "")).chain(values).collect()
}

/// Whether only a term can follow the text. After a `-`, that is so if an operand stands before it.
fn wants_a_term(context: &str) -> bool {
    const OPERATORS: [&str; 15] =
        ["=", "==", "!=", "<>", "<", "<=", ">", ">=", "+", "*", "**", "/", "\\", "..", "#const"];
    let (mut before, mut last) = (None, None);
    code_tokens(context).for_each(|token| before = last.replace(token));
    let is_an_operand =
        |token: Token| matches!(token.kind, TokenKind::Variable | TokenKind::Number) || token.text(context) == ")";
    match last.map(|token| token.text(context)) {
        Some("-") => before.is_some_and(is_an_operand),
        Some(word) => OPERATORS.contains(&word),
        None => false,
    }
}

/// The terms that begin with the typed word. A part's parameter is whole, and Enter after `X < t` must not change it.
fn operands(program: &Program, id: StmtId, statement: &str, typed: &str) -> Vec<Completion> {
    let is_whole = program.part_parameters(id).iter().any(|name| *name == typed);
    terms(program, statement)
        .into_iter()
        .filter(|completion| !is_whole && completion.label.starts_with(typed))
        .collect()
}

fn arguments(program: &Program, statement: &str, (name, position): (Name, usize), typed: &str) -> Vec<Completion> {
    let mut items = terms(program, statement);
    for pred in program.family(name) {
        let mentions = program.mentions(pred);
        for rule in mentions
            .definers()
            .take(MOST_FACTS)
            .chain(mentions.users.iter().copied().take(MOST_FACTS))
            .flat_map(|id| program.entry(id).rules().iter().take(MOST_FACTS))
        {
            rule.atoms(&mut |atom, _| {
                let constant = atom
                    .args
                    .get(position)
                    .filter(|_| atom.name == name)
                    .and_then(|arg| arg.as_constant())
                    .filter(|name| *name != typed);
                items
                    .extend(constant.map(|constant| Completion::word(CompletionKind::Constant, constant.as_str(), "")));
            });
        }
    }
    items.sort_by(|a, b| a.label.cmp(&b.label));
    items.dedup_by(|a, b| a.label == b.label);
    items
}

/// The programs and folders in the folder that has been typed so far.
fn neighbouring_files(program: &Program, file: FileId, typed: &str) -> Vec<Completion> {
    let Some(this_file) = program.file(file).map(|file| &file.path) else { return Vec::new() };
    let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let entries =
        this_file.parent().and_then(|here| std::fs::read_dir(here.join(folder)).ok()).into_iter().flatten().flatten();
    let items = entries.map(|entry| entry.path()).filter(|path| *path != **this_file).filter_map(|path| {
        let name = path.file_name()?.to_str().filter(|name| !name.starts_with('.'))?;
        let is_program = path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known));
        let end = if path.is_dir() { "/" } else { is_program.then_some("")? };
        Some(Completion::word(CompletionKind::File, format!("{folder}{name}{end}"), ""))
    });
    let mut items: Vec<Completion> = items.collect();
    items.sort_by(|a, b| a.label.cmp(&b.label));
    items
}

/// The body of the claim that the text ends in, as far as it goes.
fn claim_at_the_end(text: &str) -> Option<&str> {
    let last =
        tokens(text).last().filter(|last| last.kind == TokenKind::Comment && last.span.end as usize == text.len())?;
    let (word, body) = last.text(text).strip_prefix("%@")?.trim_start().split_once([' ', '\t'])?;
    let is_open = tokens(body).all(|token| !matches!(token.kind, TokenKind::Stop | TokenKind::Comment));
    (matches!(word, "never" | "sometimes") && is_open).then_some(body)
}

/// `words` is the annotation up to the word that is being typed.
fn in_annotation(program: &Program, id: StmtId, words: &str, typed: &str) -> Vec<Completion> {
    match words.split_whitespace().next() {
        None => ANNOTATION_FORMS
            .iter()
            .map(|(word, form, meaning)| Completion {
                documentation: Some((*meaning).into()),
                ..Completion::word(CompletionKind::Keyword, *word, *form)
            })
            .collect(),
        Some("allow") => Code::ALL
            .iter()
            .filter(|code| !code.is_refusal())
            .map(|code| Completion::word(CompletionKind::Keyword, code.name(), code.summary()))
            .collect(),
        Some("input") => predicates(program, typed, true, false),
        Some("repair") => repair_actions(program, id, words),
        Some(_) => Vec::new(),
    }
}

pub fn completions(program: &Program, file: FileId, offset: usize) -> Option<Completions> {
    let located = program.file(file)?.source.statement_at(offset)?;
    let text = &*located.statement.text;
    let (before, after) = text.split_at_checked(offset.checked_sub(located.offset)?)?;
    // The body of a claim is completed as a rule's is.
    let claim = claim_at_the_end(before);
    let (text, before) = claim.map_or((text, before), |body| (body, body));
    let line = before.rsplit('\n').next().unwrap_or(before);
    let comment = tokens(before).last().filter(|last| {
        let is_open = last.kind == TokenKind::Comment
            && !last.text(before).starts_with("%*")
            && !before[last.span.end as usize..].contains('\n');
        is_open || matches!(last.kind, TokenKind::UnclosedComment | TokenKind::UnclosedScript)
    });
    let in_string = line.matches('"').count() % 2 == 1;
    let is_part = |byte: u8| {
        if in_string { byte != b'"' } else { is_word_byte(byte) || byte == if comment.is_some() { b'-' } else { b'#' } }
    };
    let typed = &before[before.len() - before.bytes().rev().take_while(|byte| is_part(*byte)).count()..];
    let context = &before[..before.len() - typed.len()];
    let is_variable = code_tokens(typed).next().is_some_and(|word| word.kind == TokenKind::Variable);
    let mut items = match comment
        .map(|token| context.get(token.span.start as usize..).and_then(|comment| comment.strip_prefix("%@")))
    {
        _ if in_string && (line.contains("#include") || line.contains("%@ overrides")) => {
            neighbouring_files(program, file, typed)
        }
        Some(Some(words)) => in_annotation(program, located.id, words, typed),
        Some(None) => return None,
        None if in_string => return None,
        None if typed.starts_with('#') => {
            let has_braces = after.trim_start().starts_with('{');
            let item = |(word, form): &(&str, &str)| Completion {
                snippet: snippets::after_keyword(word).filter(|_| !has_braces),
                ..Completion::word(CompletionKind::Keyword, *word, *form)
            };
            DIRECTIVES.iter().map(item).collect()
        }
        None if typed.starts_with(|first: char| first.is_ascii_digit()) => return None,
        None if is_variable => variables_for(text, typed),
        None => match enclosing_call(context) {
            Some(call) => arguments(program, text, call, typed),
            None if wants_a_term(context) => operands(program, located.id, text, typed),
            None => {
                let last = code_tokens(context).last().map(|token| token.text(context));
                let mut items = predicates(
                    program,
                    typed,
                    matches!(last, Some("#show" | "#defined" | "#project")),
                    !after.starts_with('('),
                );
                items.extend(
                    (claim.is_some() || context.contains(":-"))
                        .then(|| Completion::word(CompletionKind::Keyword, "not", "default negation")),
                );
                if last.is_none() && claim.is_none() && after.lines().next().is_none_or(|rest| rest.trim().is_empty()) {
                    items.extend(snippets::forms(typed));
                }
                items
            }
        },
    };
    items.retain(|item| is_fuzzy_match(typed, &item.label));
    // The editor would filter the list by itself, and take a capital letter for a small one.
    let is_cut = items.len() > MOST_ITEMS || typed.is_empty() || is_variable;
    items.truncate(MOST_ITEMS);
    Some(Completions { span: Span::new(offset - typed.len(), offset), items, is_cut })
}

pub struct Signature {
    pub name: Name,
    pub arguments: Vec<String>,
    pub documentation: String,
}

/// The predicates whose arguments may be being typed, and the number of the argument.
pub fn signatures(program: &Program, file: FileId, offset: usize) -> Option<(Vec<Signature>, usize)> {
    let located = program.file(file)?.source.statement_at(offset)?;
    let before = located.statement.text.get(..offset.checked_sub(located.offset)?)?;
    let (name, argument) = enclosing_call(claim_at_the_end(before).unwrap_or(before))?;
    let mut preds: Vec<Pred> = program.family(name).filter(|pred| pred.arity > 0).collect();
    // An arity that only this half-typed statement has comes last.
    preds.sort_by_key(|pred| {
        (
            pred.arity as usize <= argument,
            program
                .mentions(*pred)
                .definers()
                .chain(program.mentions(*pred).users.iter().copied())
                .all(|id| id == located.id),
            *pred,
        )
    });
    preds.dedup_by_key(|pred| pred.unsigned());
    let signature = |pred: Pred| {
        let nature = Nature::of(program, pred).word();
        Signature {
            name,
            arguments: argument_names(program, pred),
            documentation: comment(program, pred).map_or(nature.into(), |comment| format!("{nature}: {comment}")),
        }
    };
    Some((preds.into_iter().map(signature).collect::<Vec<_>>(), argument)).filter(|(all, _)| !all.is_empty())
}

/// The actions that the constraint can have. `words` is the annotation up to the word that is being typed.
fn repair_actions(program: &Program, id: StmtId, words: &str) -> Vec<Completion> {
    let mut written: Vec<&str> = words.trim_start().trim_start_matches("repair").split('|').map(str::trim).collect();
    let begun = written.pop().unwrap_or("");
    let offer = |action: &String| {
        let (verb, atom) = action.split_once(' ')?;
        let (kind, label) = match begun {
            "" => (CompletionKind::Keyword, action.as_str()),
            _ if begun == verb => (CompletionKind::Predicate, atom),
            _ => return None,
        };
        Some(Completion::word(kind, label, format!("undoes `{}{atom}`", if verb == "add" { "not " } else { "" })))
    };
    possible_actions(program, id)
        .iter()
        .filter(|action| !written.contains(&action.as_str()))
        .filter_map(offer)
        .collect()
}

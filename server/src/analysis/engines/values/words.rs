//! Values of the wrong kind as findings, each with the value and where it comes from.

use super::operations::{MODIFIERS, Suspect, Trouble, is_a_heuristic};
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::words::{is_one_slip, listed, some_of, spelt};
use crate::program::{Edit, Kinds, Program, Range};
use crate::syntax::{Atom, BinaryOp, Literal, Name, Place, Pred, Span, StmtId, Term, TermKind, Terms, Value};
use itertools::Itertools;

/// So many facts of a predicate are looked through for the one that has a value, or are rewritten by a fix.
const MOST_FACTS: usize = 2_000;
const MOST_NAMED: usize = 3;

fn numbers(range: Range) -> String {
    let within = |end: i64| i32::try_from(end).ok();
    match (within(range.low), within(range.high)) {
        (Some(low), Some(high)) if low == high => format!("the number {low}"),
        (Some(low), Some(high)) => format!("numbers from {low} to {high}"),
        (Some(low), None) => format!("numbers from {low} up"),
        (None, Some(high)) => format!("numbers up to {high}"),
        (None, None) => "numbers".into(),
    }
}

/// "numbers from 1 to 3 and the constants `a` and `b`", with code between backticks.
pub fn described(kinds: &Kinds) -> String {
    let mut parts: Vec<String> = kinds.numbers.map(numbers).into_iter().collect();
    let mut name = |word: &str, values: Vec<String>, is_partial: bool| match values.len() {
        0 => {}
        _ if is_partial => parts.push(format!("many {word}s, such as {}", listed(&values[..MOST_NAMED]))),
        count => parts.push(format!("the {word}{} {}", if count == 1 { "" } else { "s" }, some_of(values, MOST_NAMED))),
    };
    let quoted = |names: &[Name], marks: &str| names.iter().map(|name| format!("`{marks}{name}{marks}`")).collect();
    name("constant", quoted(kinds.constants.known(), ""), kinds.constants.is_partial);
    name("string", quoted(kinds.strings.known(), "\""), kinds.strings.is_partial);
    let pattern = |name: Name, arity: usize| Term::function(name, vec![TermKind::Anonymous.into(); arity]);
    name(
        "term",
        kinds.shapes.iter().map(|shape| format!("`{}`", pattern(shape.name, shape.args.len()))).collect(),
        false,
    );
    parts.extend(kinds.has_extremes.then(|| "`#inf` or `#sup`".into()));
    match (parts.is_empty(), kinds.is_open) {
        (true, true) => "anything".into(),
        (true, false) => "nothing".into(),
        (false, true) => parts.join("; ") + "; maybe more",
        (false, false) => parts.join("; "),
    }
}

/// `term` is as it is written, and `ground` the same with values.
pub fn overflow(term: &Term, ground: &Term) -> String {
    let with = if spelt(term) == ground.to_string() { String::new() } else { format!(", as `{ground}`,") };
    let result = ground.as_number().unwrap_or_default();
    format!("`{}`{with} is too large for clingo, whose numbers end at 2,147,483,647. It becomes {result}.", spelt(term))
}

fn kind_of(value: &Value) -> &'static str {
    match value {
        Value::String(_) => "is a string",
        Value::Function(atom) if atom.args.is_empty() => "is a constant",
        Value::Function(_) => "is a compound term",
        _ => "is no number",
    }
}

fn stated(program: &Program, pred: Pred) -> impl Iterator<Item = (StmtId, &Atom)> {
    let mentions = program.mentions(pred);
    let facts = mentions.facts.iter().chain(&mentions.given).take(MOST_FACTS);
    facts.flat_map(|id| program.entry(*id).rules().iter().filter_map(|fact| Some((*id, fact.head_atom()?))))
}

/// The arguments of body atoms that give the variable its values.
fn sources<'a>(suspect: &'a Suspect) -> impl Iterator<Item = (Pred, usize)> + 'a {
    let atoms = suspect.conditions.iter().filter_map(|literal| literal.positive_atom());
    atoms.filter_map(|atom| {
        Some((atom.pred(), atom.args.iter().position(|arg| arg == suspect.operand && !arg.is_ground())?))
    })
}

/// Takes the quotes off one argument of a table, if it has only numbers in them and no rule reads a string there.
pub fn unquoted(program: &Program, (pred, position): (Pred, usize)) -> Option<(String, Vec<Edit>)> {
    let mentions = program.mentions(pred);
    let has_strings =
        |id: &StmtId| program.entry(*id).rules().iter().any(|rule| rule.any_term(|term| quoted_number(term).is_some()));
    if mentions.facts.len() + mentions.given.len() > MOST_FACTS || mentions.users.iter().any(has_strings) {
        return None;
    }
    let strings =
        stated(program, pred).filter(|(_, fact)| fact.pred() == pred).map(|(id, fact)| (id, &fact.args[position]));
    let strings = strings.filter(|(_, arg)| matches!(arg.kind, TermKind::String(_)));
    let edits = strings.map(|(id, arg)| {
        Some(Edit::new(id, arg.span(), quoted_number(arg).filter(|_| arg.written_as.0.is_none())?.to_string()))
    });
    let edits: Vec<Edit> = edits.dedup().collect::<Option<_>>()?;
    (!edits.is_empty()).then(|| (format!("Write the numbers of `{pred}` without quotes"), edits))
}

/// The number between the quotes of a string.
pub fn quoted_number(term: &Term) -> Option<i32> {
    let TermKind::String(text) = term.kind else { return None };
    text.parse().ok()
}

fn with_origin(mut finding: Finding, program: &Program, suspect: &Suspect, value: &Value) -> Finding {
    for (pred, position) in sources(suspect) {
        let has_it = |(_, fact): &(StmtId, &Atom)| fact.pred() == pred && fact.args[position].admits(value);
        if let Some((id, fact)) = stated(program, pred).find(has_it) {
            finding.related.push((Place::new(id, fact.args[position].span()), format!("`{value}` comes from here")));
            let fix = unquoted(program, (pred, position)).filter(|_| matches!(value, Value::String(_)));
            return fix.into_iter().fold(finding, |finding, (title, edits)| finding.with_edit(title, edits));
        }
    }
    match quoted_number(suspect.operand).filter(|_| suspect.operand.written_as.0.is_none()) {
        Some(number) => {
            let edit = Edit::new(finding.place.stmt, suspect.operand.span(), number.to_string());
            finding.with_edit(format!("Write `{number}`"), vec![edit])
        }
        None => finding,
    }
}

/// `#maximize { chosen }` and `#sum { chosen(X) : item(X) }`, where the atoms are meant to be counted.
fn counted(program: &Program, id: StmtId, suspect: &Suspect) -> Option<(String, Vec<Edit>)> {
    let TermKind::Function(name, args) = &suspect.term.kind else { return None };
    let pred = program
        .family(*name)
        .filter(|pred| !pred.negative && (args.is_empty() || pred.arity as usize == args.len()))
        .min()?;
    let atom = if args.is_empty() { pred.general_atom() } else { pred.atom(args.clone()) };
    let (span, text) = (suspect.term.span(), &program.entry(id).statement.text);
    let after = text[span.end as usize..].trim_start();
    let tuple = format!("1,{atom} : {atom}");
    match after.chars().next()? {
        '}' | ';' => Some((format!("Count the atoms: `{tuple}`"), vec![Edit::new(id, span, tuple)])),
        ':' if !args.is_empty() => {
            let colon = Span::new(span.start as usize, text.len() - after.len() + 1);
            Some((format!("Count the atoms: `{tuple}, ...`"), vec![Edit::new(id, colon, tuple + ",")]))
        }
        _ => None,
    }
}

/// `X+0` and `X*1` are how one tests for a number.
fn is_a_test(term: &Term) -> bool {
    let TermKind::Binary(op, sides) = &term.kind else { return false };
    matches!(
        (op, sides[1].as_number()),
        (BinaryOp::Add | BinaryOp::Subtract, Some(0)) | (BinaryOp::Multiply | BinaryOp::Divide, Some(1))
    )
}

/// "it is `-1`", or "`X` can be `-1`".
fn having(suspect: &Suspect, value: &Value) -> String {
    match spelt(suspect.operand) {
        written if written == value.to_string() => format!("it is `{written}`"),
        written => format!("`{written}` can be `{value}`"),
    }
}

/// The finding for a value that is of the right kind, and still makes clingo drop something.
fn out_of_range(program: &Program, id: StmtId, suspect: &Suspect, value: &Value) -> Finding {
    let having = having(suspect, value);
    let finding = |message: String| Finding::new(Code::BadWeight, Place::new(id, suspect.term.span()), message);
    if !is_a_heuristic(program, id) {
        let message = format!("`#sum+` leaves out a negative weight, and {having}. clingo remarks on that.");
        return Finding { severity: Severity::Hint, ..finding(message) };
    }
    if suspect.trouble == Trouble::Negative {
        return finding(format!("clingo ignores this `#heuristic`: a priority must not be negative, and {having}."));
    }
    let words = MODIFIERS.map(|word| format!("`{word}`")).join(", ");
    let finding =
        finding(format!("clingo ignores this `#heuristic`: its last term must be one of {words}, and {having}."));
    let written = suspect.term.as_constant().filter(|_| suspect.term.written_as.0.is_none());
    match MODIFIERS.into_iter().find(|word| written.is_some_and(|written| is_one_slip(word, &written))) {
        Some(word) => finding.with_edit(format!("Write `{word}`"), vec![Edit::new(id, suspect.term.span(), word)]),
        None => finding,
    }
}

fn finding(program: &Program, id: StmtId, suspect: &Suspect, value: &Value) -> Finding {
    let (term, operand, kind) = (spelt(suspect.term), spelt(suspect.operand), kind_of(value));
    let which = match (suspect.operand.is_ground(), suspect.is_certain) {
        (true, _) => format!("`{operand}` {kind}"),
        (false, true) => format!("`{operand}` has only values such as `{value}`, which {kind}"),
        (false, false) => format!("`{operand}` can be `{value}`, which {kind}"),
    };
    let lost = if suspect.is_in_an_element { "this element" } else { "this statement" };
    let there = if suspect.is_certain { "" } else { " there" };
    let drops = if is_a_heuristic(program, id) && !suspect.is_in_an_element {
        "ignores this `#heuristic`"
    } else {
        "drops this tuple"
    };
    let (code, message) = match suspect.trouble {
        Trouble::Zero if suspect.operand.is_ground() => {
            (Code::UndefinedOperation, format!("`{term}` is undefined, so clingo drops {lost}."))
        }
        Trouble::Zero => (
            Code::UndefinedOperation,
            format!("`{term}` is undefined, since `{operand}` can be 0. clingo drops {lost} there."),
        ),
        Trouble::Negative | Trouble::Modifier => return out_of_range(program, id, suspect, value),
        Trouble::Weight => {
            (Code::BadWeight, format!("clingo {drops}{there}: its first term is the weight, and {which}."))
        }
        Trouble::Priority => {
            (Code::BadWeight, format!("clingo {drops}{there}: a priority must be a number, and {which}."))
        }
        Trouble::Order => (
            Code::KindMismatch,
            format!("This is compared with a number, but {which}. For clingo that is greater than every number."),
        ),
        Trouble::Operand | Trouble::Overflow => {
            (Code::UndefinedOperation, format!("`{term}` is undefined, so clingo drops {lost}{there}: {which}."))
        }
    };
    let mut finding =
        with_origin(Finding::new(code, Place::new(id, suspect.term.span()), message), program, suspect, value);
    if let Some((title, edits)) = counted(program, id, suspect).filter(|_| suspect.trouble == Trouble::Weight) {
        return finding.with_edit(title, edits);
    }
    if let Some(number) = suspect.stand_in {
        let (own, other) = (spelt(suspect.term), spelt(number));
        let edits = vec![Edit::new(id, suspect.term.span(), &other), Edit::new(id, number.span(), &own)];
        return finding.with_edit(format!("Put the weight first: `{other}` before `{own}`"), edits);
    }
    if is_a_test(suspect.term)
        || matches!(value, Value::Infimum | Value::Supremum) && suspect.trouble != Trouble::Operand
    {
        finding.severity = Severity::Hint;
    }
    if let Some(name) = suspect.kinds.only_constant() {
        finding.message += &format!(" If `{name}` gets its value from `-c`, give it a `#const` too.");
        finding.severity = if suspect.operand.is_ground() { finding.severity } else { Severity::Information };
    }
    finding
}

/// The finding, if each value that the suspect can have is wrong.
pub fn certain(program: &Program, id: StmtId, suspect: &Suspect) -> Option<Finding> {
    let value = suspect.operand.value().or_else(|| suspect.kinds.sample()).filter(|_| suspect.is_certain)?;
    Some(finding(program, id, suspect, &value))
}

/// The finding for values of the variables of the suspect's term that do occur.
pub fn probed(program: &Program, id: StmtId, suspect: &Suspect, values: &[Value]) -> Option<Finding> {
    let variables = suspect.term.variables();
    let put = |name: Name| Some(values.get(variables.iter().position(|other| *other == name)?)?.to_term());
    let (ground, operand) = (suspect.term.substituted(put), suspect.operand.substituted(put).value());
    if !suspect.is_shown_by(&ground, operand.as_ref()) {
        return None;
    }
    Some(match suspect.trouble {
        Trouble::Overflow => {
            Finding::new(Code::IntegerOverflow, Place::new(id, suspect.term.span()), overflow(suspect.term, &ground))
        }
        _ => finding(program, id, suspect, &operand?),
    })
}

/// The finding, for the value of an empty aggregate that no answer set is known to have.
pub fn only_grounded(finding: Finding) -> Finding {
    let message = format!(
        "{} That happens only where a `#min` or `#max` has no elements, and no such answer set was found.",
        finding.message
    );
    Finding { severity: Severity::Hint, message, ..finding }
}

/// The literal between backticks, as its author wrote it.
pub fn quoted(literal: &Literal) -> String {
    format!("`{}`", spelt(literal))
}

//! `endless-grounding`, and the bound that ends it.

use crate::analysis::finding::{Code, Endless, Finding, Severity, Verdict};
use crate::analysis::search::blowups::{self, Change, Link, Recursion};
use crate::analysis::search::fixing::extend_body;
use crate::analysis::search::words::{listed, spelt};
use crate::analysis::search::{Context, unnamed};
use crate::program::{Edit, Opaque, Program, Slice, is_safe};
use crate::syntax::{Atom, Literal, Name, Pred, Relation, StmtId, Term, TermKind, Terms, joined};

/// A message shows this many atoms of a cycle.
const LONGEST_CYCLE: usize = 5;
/// The value that a new bound starts with.
const USUAL_BOUND: i32 = 100;

fn counter(recursion: &Recursion, link: &Link) -> Term {
    let (mut from, mut to) = (&link.carrier.args[link.from], &recursion.forms[link.form].head.args[link.to]);
    while let (TermKind::Function(_, args), TermKind::Function(_, others), false) =
        (&from.kind, &to.kind, link.change == Change::Nested)
        && let Some(differing) = args.iter().zip(others).find(|(own, other)| own != other)
    {
        (from, to) = differing;
    }
    let argument = unnamed(from);
    match argument.variables()[..] {
        [only] => Term::variable(only),
        _ => argument,
    }
}

fn round(cycle: &[Atom]) -> String {
    let atoms = cycle.iter().take(LONGEST_CYCLE).map(|atom| format!("`{atom}`"));
    let more = (cycle.len() > LONGEST_CYCLE).then(|| "...".to_owned());
    joined(atoms.chain(more).chain([format!("`{}`", cycle[0])]).collect::<Vec<_>>(), " to ").to_string()
}

/// What the author may have taken for a bound.
fn false_bounds(recursion: &Recursion, link: &Link) -> String {
    let variables = link.carrier.args[link.from].variables();
    let is_written = |literal: &&Literal| !literal.span().range().is_empty();
    let body = recursion.forms[link.form].body.iter().filter(is_written);
    let (mut negations, mut comparisons) = (Vec::new(), Vec::new());
    for literal in body.filter(|literal| variables.iter().any(|name| literal.occurrences(*name) > 0)) {
        let text = format!("`{}`", spelt(&unnamed(literal)));
        match literal.atom() {
            None => comparisons.push(text),
            Some(_) if literal.negated_atom().is_some_and(|atom| recursion.is_never_a_fact(atom)) => {
                negations.push(text)
            }
            Some(_) => {}
        }
    }
    match (negations.is_empty(), comparisons.is_empty()) {
        (false, _) => format!(
            " {} does not bound it, because it depends on a guess, and clingo grounds before it guesses.",
            listed(&negations)
        ),
        (_, false) => format!(" {} bounds it on the other side only.", listed(&comparisons)),
        _ => String::new(),
    }
}

/// A predicate that lists the values of a variable of this name in another rule, as `time(T)` does.
fn range_elsewhere(program: &Program, recursion: &Recursion, name: Name) -> Option<Atom> {
    let users = recursion.preds.iter().flat_map(|pred| &program.mentions(*pred).users);
    let literals = users.flat_map(|id| program.entry(*id).rules()).flat_map(|rule| &rule.body);
    let is_a_range = |atom: &&Atom| {
        let depends_on = program.traits(atom.pred()).depends_on;
        atom.args == [Term::variable(name)]
            && !recursion.has(atom)
            && !depends_on.guess
            && program.traits(recursion.preds[0]).depends_on.weight > depends_on.weight
    };
    literals.filter_map(Literal::positive_atom).find(is_a_range).cloned()
}

fn with_bounds(mut finding: Finding, program: &Program, recursion: &Recursion, link: &Link) -> Finding {
    let (id, variable) = (finding.place.stmt, counter(recursion, link));
    let statement = &program.entry(id).statement;
    let is_global = statement.rule().is_some_and(|rule| is_safe(&rule.body, std::slice::from_ref(&variable)));
    let Some(name) = variable.as_variable().filter(|_| is_global && link.change != Change::Nested) else {
        return finding;
    };
    if let Some(range) = range_elsewhere(program, recursion, name) {
        let edits = extend_body(program, id, &[range.clone().into()]);
        finding = finding.with_edit(format!("Bound `{name}`: add `{range}`"), edits.into_iter().collect());
    }
    let is_free = |word: &String| program.constant_value(Name::from(word)).is_none();
    let word = (0..)
        .map(|primes| format!("max_{}{}", name.trim_start_matches('_').to_lowercase(), "'".repeat(primes)))
        .find(is_free)
        .unwrap_or_default();
    let bound = match link.change {
        Change::Down => Literal::comparison(variable, Relation::Greater, Term::number(0)),
        _ => Literal::comparison(variable, Relation::Less, Term::function(word.as_str(), Vec::new())),
    };
    let mut edits: Vec<Edit> = extend_body(program, id, std::slice::from_ref(&bound)).into_iter().collect();
    if link.change == Change::Down {
        return finding.with_edit(format!("Bound `{name}`: add `{bound}`"), edits);
    }
    let constant = format!("#const {word} = {USUAL_BOUND}.");
    edits.push(Edit::new(
        id,
        statement.span.at_end(),
        format!("\n{}{constant}", statement.indentation().unwrap_or("")),
    ));
    finding.with_edit(format!("Bound `{name}`: add `{bound}` and `{constant}`"), edits)
}

pub fn finding(program: &Program, pred: Pred, verdict: &Verdict, strict: bool) -> Option<Finding> {
    let recursion = Recursion::of(program, pred)?;
    let confirmed = if let Verdict::Endless(endless) = verdict { Some(&**endless) } else { None };
    let sure = recursion.surely_endless();
    let link = sure.or_else(|| recursion.links.get(confirmed?.link))?;
    let form = &recursion.forms[link.form];
    let (from, to, counter) = (spelt(&unnamed(&link.carrier)), spelt(&unnamed(&form.head)), counter(&recursion, link));
    let is_open = program.traits(pred).depends_on.open;
    let message = match confirmed.filter(|_| sure.is_none()) {
        None => format!("Grounding never ends: each `{from}` gives `{to}`, and nothing bounds `{counter}`."),
        Some(_) if is_open => {
            format!(
                "Grounding never ends if the input lets this recursion go round: each `{from}` gives `{to}`, and nothing bounds `{counter}`."
            )
        }
        Some(Endless { cycle, .. }) => {
            format!(
                "Grounding never ends: the rules lead from {}, and nothing bounds `{counter}` as `{from}` gives `{to}`.",
                round(cycle)
            )
        }
    };
    let mut finding =
        Finding::new(Code::EndlessGrounding, program.place(form.stmt), message + &false_bounds(&recursion, link));
    if sure.is_none() && is_open && !strict {
        finding.severity = Severity::Information;
    }
    Some(with_bounds(finding, program, &recursion, link))
}

/// The finding on the recursion that keeps a slice from being grounded, unless its author has allowed it.
pub fn explained(context: &mut Context, slice: &Slice) -> Option<Finding> {
    let (program, (id, Opaque::Endless)): (_, (StmtId, _)) = (context.program, blowups::first(context, slice)?) else {
        return None;
    };
    let entry = program.entry(id);
    let recursion = entry.heads.iter().find_map(|head| Recursion::of(program, *head))?;
    let is_allowed = entry.statement.allowed_codes().any(|(name, _)| name == Code::EndlessGrounding.name());
    finding(program, recursion.preds[0], &blowups::of_recursion(context, &recursion), true).filter(|_| !is_allowed)
}

//! `idle-show`: a `#show` that shows nothing, shows a mere name, or leaves everything else on show.

use crate::analysis::finding::{Code, Finding, Severity};
use crate::program::{Edit, Program};
use crate::syntax::{Directive, Head, Place, Pred, Rule, Signature, StatementKind, StmtId, Term};

/// `#show p/3.` where no rule has `p/3`.
fn without_atoms(program: &Program, id: StmtId, signature: &Signature) -> Option<Finding> {
    let (pred, mentions) = (signature.pred, program.mentions(signature.pred));
    let is_read = mentions.users.iter().any(|user| !program.entry(*user).rules().is_empty());
    let may_be_defined = !program.broken_definers(pred.opposite()).is_empty() || program.main_script().is_some();
    // An encoding that waits for input may wait for other rules too.
    if !mentions.is_unknown() || may_be_defined || !program.is_whole() || is_read && !program.has_instance() {
        return None;
    }
    let mut message = format!("This shows nothing: no rule or fact has `{pred}`.");
    if program.mentions(pred.opposite()).definers().next().is_some() {
        message += &format!(" `{}` is another predicate, and takes a `#show` of its own.", pred.opposite());
    }
    let finding = Finding::new(Code::IdleShow, Place::new(id, signature.name_loc.0), message);
    Some(Finding { severity: Severity::Information, ..finding })
}

/// `#show p.` where `p` is a predicate.
fn bare_name(program: &Program, id: StmtId, rule: &Rule, term: &Term) -> Option<Finding> {
    let name = term.as_constant().filter(|_| rule.body.is_empty())?;
    let meant: Pred = program.family(name).min_by_key(|pred| (pred.negative, *pred))?;
    let message = format!("This shows the word `{name}` in every answer set, and none of the atoms of `{meant}`.");
    let finding = Finding::new(Code::IdleShow, Place::new(id, term.span()), message);
    Some(finding.with_edit(format!("Write `#show {meant}.`"), vec![Edit::new(id, term.span(), meant.to_string())]))
}

/// `#show p(X) : q(X).` in a program in which no `#show` hides atoms.
fn hides_nothing(program: &Program, id: StmtId, term: &Term) -> Finding {
    let statement = &program.entry(id).statement;
    let is_an_atom = term.signature().is_some_and(|pred| program.has(pred));
    let twice = if is_an_atom { ", so these appear twice" } else { "" };
    let message =
        format!("A `#show` of a term hides nothing: every atom is shown too{twice}. Add `#show.` to hide them.");
    // Another file of the encoding may have the `#show.`
    let severity = if is_an_atom || program.is_whole() { Severity::Warning } else { Severity::Information };
    let edit = Edit::new(id, statement.span.at_end(), format!("\n{}#show.", statement.indentation().unwrap_or("")));
    Finding { severity, ..Finding::new(Code::IdleShow, program.place(id), message) }
        .with_edit("Add `#show.`", vec![edit])
}

pub fn check(program: &Program, found: &mut Vec<Finding>) {
    let ids = program.in_order(program.directives());
    let mut is_hidden = ids.iter().any(|id| program.entry(*id).statement.hides_atoms());
    for id in ids.into_iter().filter(|id| program.entry(*id).unsafe_variables.is_empty()) {
        match &program.entry(id).statement.kind {
            StatementKind::Signature(Directive::Show, signature) => found.extend(without_atoms(program, id, signature)),
            StatementKind::Directive(Directive::Show, rules) => {
                let Head::Terms(terms) = &rules[0].head else { continue };
                let Some(term) = terms.first() else { continue };
                let finding = bare_name(program, id, &rules[0], term);
                found.extend(finding.or_else(|| (!is_hidden).then(|| hides_nothing(program, id, term))));
                is_hidden = true;
            }
            _ => {}
        }
    }
}

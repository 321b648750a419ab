//! In a program that needs no more input, an atom that no head fits. clingo remarks on it, and it is often harmless.

use crate::analysis::engines::conflict::screen::MOST_DEFINERS;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::words::spelt;
use crate::program::{Program, may_match};
use crate::syntax::{Atom, Place, Role, Rule, StmtId};

fn remark(program: &Program, id: StmtId, atom: &Atom) -> Option<String> {
    let (pred, mentions) = (atom.pred(), program.mentions(atom.pred()));
    if mentions.is_declared() || !mentions.placeholders.is_empty() || program.traits(pred).depends_on.opaque {
        return None;
    }
    if mentions.is_unknown() {
        let first_reader = mentions.users.iter().find(|user| !program.entry(**user).rules().is_empty());
        let source = if program.has_instance() { "The instance has no fact of" } else { "There is no fact of" };
        return (first_reader == Some(&id))
            .then(|| format!("{source} `{pred}` and no rule derives it, so it is always false."));
    }
    let is_few = mentions.facts.is_empty() && mentions.given.is_empty() && mentions.rules.len() <= MOST_DEFINERS;
    let mut heads = program.deriving(pred).flat_map(|(_, entry)| entry.rules()).flat_map(Rule::head_atoms);
    (is_few && !heads.any(|head| head.pred() == pred && may_match(atom, head)))
        .then(|| format!("No rule or fact can derive `{}`, so it is always false.", spelt(atom)))
}

pub fn check(program: &Program, id: StmtId) -> Option<Finding> {
    let (entry, mut read) = (program.entry(id), Vec::new());
    for rule in entry.rules().iter().filter(|_| program.opacity(entry).is_none() && program.main_script().is_none()) {
        rule.atoms(&mut |atom, role| read.extend((role != Role::Head).then_some(atom)));
    }
    let (atom, message) = read.into_iter().find_map(|atom| Some((atom, remark(program, id, atom)?)))?;
    Some(Finding {
        severity: Severity::Hint,
        ..Finding::new(Code::UndefinedPredicate, Place::new(id, atom.span()), message)
    })
}

//! In a program that needs no more input, an atom that no head fits. clingo remarks on it, and it is mostly harmless.

use crate::analysis::engines::conflict::screen::MOST_DEFINERS;
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::words::spelt;
use crate::program::{Edit, Program, may_match};
use crate::syntax::{Atom, Literal, Place, Pred, Role, Rule, StmtId};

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

/// `e(X,Y), -e(Y,X)` in a program that never states or derives any atom with `-`: there the `-` is meant as `not`.
fn minus_for_not(program: &Program, id: StmtId, rule: &Rule) -> Option<Finding> {
    let atoms = || rule.body.iter().filter_map(Literal::positive_atom);
    let has_facts = |pred: Pred| !(program.mentions(pred).given.is_empty() && program.mentions(pred).facts.is_empty());
    let is_beside_its_table =
        |atom: &&Atom| has_facts(atom.pred().opposite()) && atoms().any(|other| other.pred() == atom.pred().opposite());
    let atom = atoms().filter(|atom| atom.negative).find(is_beside_its_table)?;
    if program.preds().any(|pred| pred.negative && !program.mentions(pred).is_unknown()) {
        return None;
    }
    let message = format!(
        "This rule never applies: `{}` holds only if a fact says so, and none does. For \"there is no such fact\", write `not {}`.",
        spelt(atom),
        spelt(&atom.opposite())
    );
    let finding = Finding::new(Code::UndefinedPredicate, Place::new(id, atom.span()), message);
    let edits = vec![Edit::new(id, atom.span().at_start().to(atom.name_loc.0.at_start()), "not ")];
    Some(if program.trial(&edits).is_some() { finding.with_edit("Write `not` for `-`", edits) } else { finding })
}

pub fn check(program: &Program, id: StmtId) -> Option<Finding> {
    let (entry, mut read) = (program.entry(id), Vec::new());
    for rule in entry.rules().iter().filter(|_| program.opacity(entry).is_none() && program.main_script().is_none()) {
        if let Some(finding) = minus_for_not(program, id, rule) {
            return Some(finding);
        }
        rule.atoms(&mut |atom, role| read.extend((role != Role::Head).then_some(atom)));
    }
    let (atom, message) = read.into_iter().find_map(|atom| Some((atom, remark(program, id, atom)?)))?;
    Some(Finding {
        severity: Severity::Hint,
        ..Finding::new(Code::UndefinedPredicate, Place::new(id, atom.span()), message)
    })
}

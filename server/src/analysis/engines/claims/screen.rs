//! What the text alone shows of a claim's body, for every input: that a constraint forbids it, or that no head fits it.

use crate::analysis::search::forbids;
use crate::program::{Kind, Program, may_match};
use crate::syntax::{Atom, Literal, Rule, StmtId};

/// `rules` are those of the claim's goal.
pub fn forbidding(program: &Program, rules: &[Rule]) -> Option<StmtId> {
    let preds = rules.first()?.read_atoms().into_iter().map(Atom::pred);
    preds.flat_map(|pred| &program.mentions(pred).users).copied().find(|id| {
        let entry = program.entry(*id);
        let covers = |claim: &Rule| entry.rules().iter().any(|constraint| forbids(constraint, claim));
        entry.kind == Kind::Constraint && entry.opaque.is_none() && rules.iter().all(covers)
    })
}

/// Whether each of the goal's rules needs an atom that no rule or fact has as its head.
pub fn fits_no_head(program: &Program, rules: &[Rule]) -> bool {
    let is_headless = |atom: &Atom| {
        let mut heads = program
            .mentions(atom.pred())
            .definers()
            .flat_map(|id| program.entry(id).rules())
            .flat_map(Rule::head_atoms);
        !program.is_open(atom.pred()) && !heads.any(|head| head.pred() == atom.pred() && may_match(atom, head))
    };
    rules.iter().all(|rule| rule.body.iter().filter_map(Literal::positive_atom).any(is_headless))
}

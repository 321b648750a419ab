//! `never-applies`: a rule whose body contradicts itself, or needs an atom that no head fits.

use crate::analysis::engines::conflict::screen;
use crate::analysis::finding::{Code, Exclusion, Finding};
use crate::program::{Entry, Kind, Program};
use crate::syntax::{LiteralKind, Place, StmtId, Terms, joined};

pub fn check(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    // Where a constant decides, as in `mode = 1`, the rule is a switch and not a mistake.
    let is_switch = || {
        let comparisons = entry
            .statement
            .clauses()
            .iter()
            .flat_map(|rule| &rule.body)
            .filter(|literal| matches!(literal.kind, LiteralKind::Comparison(_)));
        let names_constant =
            |term: &crate::syntax::Term| term.as_constant().is_some_and(|name| program.constant_value(name).is_some());
        comparisons.clone().any(|literal| literal.is_ground())
            || entry.statement.clauses().iter().any(|rule| rule.any_term(names_constant))
    };
    let [rule] = entry.rules() else { return };
    if entry.kind != Kind::Rule || program.opacity(entry).is_some() || program.main_script().is_some() {
        return;
    }
    let exclusion = screen::body(id, &rule.body).or_else(|| screen::underivable(program, id, &rule.body));
    let (literal, why) = match exclusion.filter(|_| !is_switch()) {
        Some(Exclusion::Underivable(condition)) => {
            let mut why = format!("no rule or fact derives `{}`", condition.literal);
            // A rule for its strong negation keeps it from passing for an input.
            let pred = condition.literal.atom().map(|atom| atom.pred());
            if let Some(pred) = pred.filter(|pred| program.mentions(*pred).is_unknown() && !program.has_instance()) {
                why += &format!(". If it is an input, say so with `%@ input {pred}`");
            }
            (condition.literal, why)
        }
        Some(Exclusion::Conditions(conditions)) => {
            let quoted: Vec<String> = conditions.iter().map(|condition| format!("`{}`", condition.literal)).collect();
            let why =
                format!("{} cannot hold{}", joined(&quoted, " and "), if quoted.len() > 1 { " together" } else { "" });
            (conditions[conditions.len() - 1].literal.clone(), why)
        }
        _ => return,
    };
    found.push(Finding::new(
        Code::NeverApplies,
        Place::new(id, literal.span()),
        format!("This rule never applies: {why}."),
    ));
}

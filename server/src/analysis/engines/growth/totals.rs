//! `large-grounding` on a sum that is assigned to a variable.

use crate::analysis::finding::{Code, Finding, ManyTotals};
use crate::analysis::search::blowups::assigned_sums;
use crate::analysis::search::fixing::remove_literal;
use crate::analysis::search::words::{grouped, spelt};
use crate::program::{Edit, Program};
use crate::syntax::{Aggregate, Literal, Place, Rule, StmtId, Terms};

/// Where the total is only compared, the sum can be compared itself.
fn compared_directly(id: StmtId, rule: &Rule, sum: &Literal, aggregate: &Aggregate) -> Option<(String, Vec<Edit>)> {
    let [(_, total)] = aggregate.bounds().collect::<Vec<_>>()[..] else { return None };
    total.as_variable().filter(|name| rule.occurrences(*name) == 2)?;
    let (position, bound) =
        rule.body.iter().enumerate().find_map(|(position, literal)| match literal.implied_comparisons()[..] {
            [(left, relation, right)] if left == total => Some((position, (relation, right.clone()))),
            [(left, relation, right)] if right == total => Some((position, (relation.mirrored(), left.clone()))),
            _ => None,
        })?;
    let title = format!("Compare the sum itself: `#sum {{ ... }} {} {}`", bound.0, spelt(&bound.1));
    let direct = Aggregate { left: None, right: Some(bound), ..aggregate.clone() };
    Some((title, vec![Edit::new(id, sum.span(), spelt(&direct)), remove_literal(id, &rule.body, position)?]))
}

pub fn finding(program: &Program, id: StmtId, totals: &ManyTotals) -> Option<Finding> {
    let rules = program.entry(id).rules();
    let mut sums = rules.iter().flat_map(|rule| assigned_sums(program, rule).map(move |sum| (rule, sum)));
    let (rule, (sum, aggregate)) = sums.nth(totals.sum)?;
    let message = format!(
        "The {} guessed weights of this sum can add up to {}{} totals, and clingo grounds the rule once for each. Do not assign the sum to a variable: compare it with a bound, or use `#minimize`.",
        grouped(totals.weights),
        if totals.is_cut_short { "over " } else { "" },
        grouped(totals.totals),
    );
    let finding = Finding::new(Code::LargeGrounding, Place::new(id, sum.span()), message);
    Some(match compared_directly(id, rule, sum, aggregate).filter(|_| rules.len() == 1) {
        Some((title, edits)) => finding.with_edit(title, edits),
        None => finding,
    })
}

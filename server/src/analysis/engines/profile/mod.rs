//! How many ground instances each rule has, counted by clingo, and what clingo remarks while it grounds them.
//!
//! It builds on `whole`, for what there is to ground.

use super::whole;
use crate::analysis::search::helper;
use crate::program::{Kind, Member, Program};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Rule, StmtId, Term};

pub struct Cost {
    pub stmt: StmtId,
    /// The values of the rule's global variables for which the grounder does not find its body false.
    pub instances: u64,
    /// clingo's `info:` messages about it.
    pub remarks: Vec<String>,
}

/// A plain fact is its own one instance, and is left out.
fn is_counted(member: &Member) -> bool {
    let is_plain = |rule: &Rule| rule.head_atom().is_some_and(|head| head.value().is_some());
    member.entry.kind != Kind::Fact || !member.entry.rules().iter().all(is_plain)
}

/// The cost of each rule that the analysis can see through, the largest first.
pub fn costs(program: &Program, solver: &mut Solver) -> Result<Vec<Cost>, Stop> {
    let (slice, mut query) = (whole::slice(program), Query::new());
    let mut last_lines = Vec::new();
    for member in &slice.members {
        last_lines.push(query.statement(&member.entry).lines());
    }
    // Each instance declares an atom of its own, and those are counted.
    let (mut tallies, mut owners) = (Vec::new(), Vec::new());
    for (position, member) in slice.members.iter().enumerate().filter(|(_, member)| is_counted(member)) {
        for rule in member.entry.rules().iter().map(Rule::with_named_intervals) {
            let name = format!("_instance{}", tallies.len());
            let tally = helper(&name, rule.global_variables().into_iter().map(Term::variable));
            query.declare(&tally, &rule.body);
            tallies.push((name, tally.pred().arity));
            owners.push(position);
        }
    }
    let mut session = solver.open(&query, &["--warn=all"])?;
    let mut costs: Vec<Cost> =
        slice.members.iter().map(|member| Cost { stmt: member.id, instances: 0, remarks: Vec::new() }).collect();
    for (owner, count) in owners.into_iter().zip(session.count(tallies)?) {
        costs[owner].instances += count;
    }
    for remark in &session.remarks {
        if let Some(cost) = costs.get_mut(last_lines.partition_point(|last| *last < remark.line))
            && !cost.remarks.contains(&remark.text)
        {
            cost.remarks.push(remark.text.clone());
        }
    }
    let mut members = slice.members.iter();
    costs.retain(|_| members.next().is_some_and(is_counted));
    costs.sort_by_key(|cost| std::cmp::Reverse(cost.instances));
    Ok(costs)
}

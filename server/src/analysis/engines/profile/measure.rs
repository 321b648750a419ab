//! Grounds a program batch by batch, and counts.

use std::time::{Duration, Instant};

use super::batches::{Batch, cut, is_plain, width};
use super::tally;
use crate::analysis::finding::{Cost, Profile};
use crate::analysis::search::{as_written, helper};
use crate::program::{Kind, Member, Program, Slice};
use crate::solver::{Query, Session, Solver, Stop};
use crate::syntax::{Literal, Name, Rule, StmtId, Term, Terms};

/// A rule is expensive from so many ground rules or so much time on.
const MANY_GROUND_RULES: u64 = 10_000;
const LONG_TIME: Duration = Duration::from_millis(500);
/// The variables of so many rules are looked into.
const MOST_EXPLAINED: usize = 5;

impl Cost {
    pub fn new(stmt: StmtId) -> Self {
        Self {
            stmt,
            ground_rules: 0,
            time: Duration::ZERO,
            variables: Vec::new(),
            remarks: Vec::new(),
            is_unfinished: false,
        }
    }

    pub fn is_expensive(&self) -> bool {
        self.ground_rules >= MANY_GROUND_RULES || self.time >= LONG_TIME || self.is_unfinished
    }
}

/// Grounds an `#external` with each of these arguments and bodies, and returns the names of their atoms.
/// `used` counts the names that earlier batches have taken.
fn declare<'b>(
    session: &mut Session,
    used: &mut usize,
    all: impl Iterator<Item = (Option<Name>, &'b [Literal])>,
) -> Result<Vec<String>, Stop> {
    let (mut query, mut names) = (Query::new(), Vec::new());
    // The grounder skips the values of a variable that nothing undecided has.
    let apart = format!("_apart{used}");
    query.rule(&Rule::choice(helper(&apart, [Term::tuple(Vec::new())]), Vec::new()));
    for (variable, body) in all {
        let mut body = body.to_vec();
        let variables = Rule::constraint(body.clone()).global_variables().into_iter().filter(|_| variable.is_none());
        body.extend(variables.map(|name| Literal::not(helper(&apart, [Term::variable(name)]))));
        *used += 1;
        let name = format!("_tally{used}");
        query.declare(&helper(&name, variable.map(Term::variable)), &body);
        names.push(name);
    }
    session.ground(&query)?;
    Ok(names)
}

/// Whether each way to satisfy the body gives one ground rule. One that derives a fact again gives none.
fn counts_itself(program: &Program, member: &Member) -> bool {
    let has_one_each = |rule: &Rule| match rule.head_atom() {
        Some(head) => {
            member.entry.kind != Kind::External
                && rule.body.variables().iter().all(|name| head.args.contains(&Term::variable(*name)))
        }
        None => member.entry.kind == Kind::Constraint && program.depends_on(&member.entry).guess,
    };
    let is_alone = member.entry.heads.iter().all(|head| program.mentions(*head).definers().nth(1).is_none());
    is_alone && member.entry.rules().iter().all(|rule| rule.elements().next().is_none() && has_one_each(rule))
}

struct Meter<'a> {
    program: &'a Program,
    costs: Vec<Cost>,
    names: usize,
}

impl Meter<'_> {
    fn ground(&mut self, session: &mut Session, Batch { members: batch, units }: &Batch) -> Result<(), Stop> {
        let (mut query, started) = (Query::new(), Instant::now());
        let last_lines: Vec<usize> =
            batch.iter().map(|member| query.statement(&member.entry).directive(&member.entry).lines()).collect();
        session.remarks.clear();
        let end = session.ground(&query);
        let (first, time, made) = (self.costs.len(), started.elapsed() / *units, session.made);
        let cost = |member: &&Member| Cost { time, is_unfinished: end.is_err(), ..Cost::new(member.id) };
        self.costs.extend(batch.iter().map(cost));
        let own = &mut self.costs[first..];
        for remark in &session.remarks {
            if let Some(cost) = own.get_mut(last_lines.partition_point(|last| *last < remark.line))
                && !cost.remarks.contains(&remark.text)
            {
                cost.remarks.push(remark.text.clone());
            }
        }
        if batch.len() == 1 {
            own[0].ground_rules = made;
        }
        end?;
        if batch.len() > 1 || !counts_itself(self.program, batch[0]) {
            let counts = self.count(session, batch)?;
            self.costs[first..].iter_mut().zip(counts).for_each(|(cost, count)| cost.ground_rules = count);
        }
        Ok(())
    }

    /// The ground rules of each statement of a batch that is grounded: by its head's atoms, or else by grounding its bodies.
    fn count(&mut self, session: &mut Session, batch: &[&Member]) -> Result<Vec<u64>, Stop> {
        let (mut by_head, mut tallies) = (Vec::new(), Vec::new());
        for (at, member) in batch.iter().enumerate() {
            match (&*member.entry.heads, member.entry.rules()) {
                ([head], [_]) if !head.negative && counts_itself(self.program, member) => by_head.push((at, *head)),
                (_, rules) => tallies.extend(rules.iter().map(|rule| (at, tally::of_rule(rule)))),
            }
        }
        let mut ground_rules = vec![0; batch.len()];
        let heads = by_head.iter().map(|(_, head)| (head.name.to_string(), head.arity)).collect();
        for ((at, _), atoms) in by_head.iter().zip(session.count(heads)?) {
            ground_rules[*at] = atoms;
        }
        if tallies.is_empty() {
            return Ok(ground_rules);
        }
        let bodies = tallies.iter().flat_map(|(_, own)| own).map(|body| (None, &body[..]));
        let names = declare(session, &mut self.names, bodies)?;
        let mut counts = session.declarations(names)?.into_iter();
        for (at, own) in &tallies {
            let mut counts = counts.by_ref().take(own.len());
            ground_rules[*at] += counts.next().unwrap_or(0).max(counts.sum());
        }
        Ok(ground_rules)
    }

    /// Counts the values of the variables of the first few costs.
    fn explain(&mut self, session: &mut Session) -> Result<(), Stop> {
        for cost in self.costs.iter_mut().filter(|cost| cost.is_expensive()).take(MOST_EXPLAINED) {
            let rules = self.program.entry(cost.stmt).rules().iter();
            let tallies = rules.max_by_key(|rule| rule.variables().len()).map(tally::of_variables).unwrap_or_default();
            let names = declare(
                session,
                &mut self.names,
                tallies.iter().map(|(name, literal)| (Some(*name), std::slice::from_ref(*literal))),
            )?;
            let counts = session.count(names.into_iter().map(|name| (name, 1)).collect())?;
            // The atoms of an unfinished recursion are not there to be counted.
            let mut sizes: Vec<(Name, u64)> =
                tallies.iter().map(|(name, _)| *name).zip(counts).filter(|(_, count)| *count > 0).collect();
            sizes.sort_unstable();
            sizes.dedup_by_key(|(name, _)| *name);
            sizes.retain(|(_, count)| *count > 1);
            sizes.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
            cost.variables = sizes;
        }
        Ok(())
    }

    fn sort(&mut self) {
        let program = self.program;
        // Of the rules of an unfinished recursion, the one that joins the most is the likeliest.
        let joined = |cost: &Cost| cost.is_unfinished.then(|| width(program.entry(cost.stmt)));
        self.costs.sort_by_cached_key(|cost| {
            (std::cmp::Reverse((joined(cost), cost.ground_rules)), program.order(cost.stmt))
        });
    }
}

pub fn measure(program: &Program, solver: &mut Solver, slice: &Slice) -> Result<Profile, Stop> {
    let (facts, members): (Vec<&Member>, Vec<&Member>) = slice.members.iter().partition(|member| is_plain(member));
    let mut start = as_written(facts.into_iter(), &[]);
    // A predicate of an earlier batch that has no atoms would pass for one that no head has.
    slice.preds.iter().filter(|pred| !program.mentions(**pred).is_unknown()).for_each(|pred| _ = start.defined(*pred));
    let batches = cut(&members);

    let (mut meter, mut session) =
        (Meter { program, costs: Vec::new(), names: 0 }, solver.open_to_ground(&start, &["--warn=all"])?);
    let unfinished = batches
        .iter()
        .enumerate()
        .find_map(|(position, batch)| Some((position, meter.ground(&mut session, batch).err()?)));
    meter.sort();
    let Some((position, stop)) = unfinished else {
        // The counts stand, even if no time is left to explain them.
        let _ = meter.explain(&mut session);
        return Ok(Profile { costs: meter.costs, stop: None });
    };
    drop(session);
    if !stop.is_a_limit() {
        return Err(stop);
    }
    // The limit has ended the process, so what the last batch reads is grounded once more.
    let read = program.slice(batches[position].members.iter().map(|member| member.id));
    start.append(&as_written(
        batches[..position]
            .iter()
            .flat_map(|batch| &batch.members)
            .copied()
            .filter(|member| read.position(member.id).is_some()),
        &[],
    ));
    let _ = solver.open_to_ground(&start, &[]).and_then(|mut session| meter.explain(&mut session));
    Ok(Profile { costs: meter.costs, stop: Some(stop) })
}

//! Tries a changed program against all that is known of it: it has an answer set, and its claims hold.
//!
//! A trial is one grounding. Each claim is behind a switch, and so is each changed constraint, to see that it still
//! rules something out.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::examples::{Goal, shown};
use super::{helper, normal_forms};
use crate::program::{Edit, Entry, Kind, Program};
use crate::solver::{Answer, AnswerSet, Query, Session, Solver, Stop, Switch, or_nothing};
use crate::syntax::{Atom, GroundAtom, Literal, Rule, StmtId, Term};
use itertools::Itertools;

/// A search is given up after this many conflicts, and the counting of answer sets after fewer.
const MOST_CONFLICTS: u32 = 30_000;
const MOST_CONFLICTS_IN_COUNTING: u32 = 2_000;
/// So many chosen predicates are looked for in the answer sets.
const MOST_CHOSEN: usize = 6;

/// Some statements, each with what stands in its place. That may be nothing.
#[derive(Clone, Default)]
pub struct Change(pub Vec<(StmtId, Vec<Arc<Entry>>)>);

impl Change {
    /// `None` if the edits overlap, or leave something that clingo would refuse.
    pub fn new(program: &Program, edits: &[Edit]) -> Option<Self> {
        let of_one = |id: StmtId| {
            let edits: Vec<&Edit> = edits.iter().filter(|edit| edit.place.stmt == id).collect();
            let mut spans: Vec<_> = edits.iter().map(|edit| edit.place.span).collect();
            spans.sort_unstable();
            spans.windows(2).all(|pair| pair[0].end <= pair[1].start).then_some(())?;
            Some((id, program.reread(id, &edits)?))
        };
        program
            .in_order(edits.iter().map(|edit| edit.place.stmt))
            .into_iter()
            .map(of_one)
            .collect::<Option<_>>()
            .map(Self)
    }

    pub fn touches(&self, id: StmtId) -> bool {
        self.0.iter().any(|(changed, _)| *changed == id)
    }
}

/// The different answer sets that a program shows, as far as they were counted.
#[derive(Clone, Default)]
pub struct Answers {
    pub found: Vec<AnswerSet>,
    /// A hash of each, sorted.
    pub keys: Vec<u64>,
    pub is_complete: bool,
    /// How many of the predicates that are chosen have an atom in no answer set.
    pub never_chosen: usize,
}

impl Answers {
    pub fn key(answer: &AnswerSet) -> u64 {
        FxBuildHasher.hash_one(answer.atoms().collect::<Vec<_>>())
    }

    /// Whether these are known to lack one of the others.
    pub fn lack_one_of(&self, others: &Self) -> bool {
        self.is_complete && others.keys.iter().any(|key| self.keys.binary_search(key).is_err())
    }

    pub fn are_known_to_be(&self, others: &Self) -> bool {
        self.is_complete && others.is_complete && self.keys == others.keys
    }
}

/// How a changed program does.
#[derive(Clone)]
pub enum Outcome {
    NoAnswerSet,
    /// It has one, and these claims are false.
    Breaks(Vec<usize>),
    /// A changed rule never applies, or a changed constraint rules nothing out.
    SwitchedOff,
    /// A search was given up.
    Unknown,
    Fits(Answers),
}

/// One program with its data, ready to be tried with changes.
#[derive(Clone)]
pub struct Case<'a> {
    pub program: &'a Program,
    statements: Vec<(StmtId, Query)>,
    /// What no change touches: the facts of an instance, what is shown, and the rules of the claims.
    rest: Query,
    /// For each claim, whether it is a `never`.
    claims: Vec<bool>,
    /// The claims that need not hold.
    pub waived: Vec<usize>,
}

fn switch(number: usize) -> Atom {
    helper("_switch", [Term::index(number)])
}

/// The number of the switch that demands the body of a changed constraint. Those of the claims follow, and then
/// those that demand an atom of a chosen predicate.
const FIRES: usize = 0;

impl<'a> Case<'a> {
    /// `facts` are further facts, and `is_left_out` picks statements that are not to take part.
    pub fn new(program: &'a Program, facts: &[GroundAtom], is_left_out: &dyn Fn(&Entry) -> bool) -> Self {
        let (mut statements, mut rest, mut claims) = (Vec::new(), Query::new(), Vec::new());
        for id in program.select(|entry| !entry.is_objective() && !is_left_out(entry)) {
            let (entry, mut query) = (program.entry(id), Query::new());
            shown::write(if entry.in_instance { &mut rest } else { &mut query }, entry);
            statements.extend((query.lines() > 0).then_some((id, query)));
        }
        facts.iter().for_each(|fact| _ = rest.fact(&fact.to_atom()));
        shown::show(program, &mut rest);
        rest.declare(&switch(FIRES), &[]);
        for (_, _, claim) in program.claims() {
            claims.push(claim.is_never);
            let (on, holds) = (switch(claims.len()), helper("_claimed", [Term::index(claims.len())]));
            Goal::new(program, &claim.body).iter().for_each(|goal| goal.write(&holds, &mut rest));
            rest.declare(&on, &[]).rule(&Rule::constraint(vec![on.into(), Literal::not(holds)]));
        }
        let guesses =
            program.select(Entry::is_guess).into_iter().flat_map(|id| program.entry(id).heads.iter().copied());
        for (position, pred) in guesses.unique().take(MOST_CHOSEN).enumerate() {
            let (on, holds) = (switch(claims.len() + 1 + position), helper("_chosen", [Term::index(position)]));
            rest.rule(&Rule::new(holds.clone(), vec![pred.general_atom().into()]));
            rest.declare(&on, &[]).rule(&Rule::constraint(vec![on.into(), Literal::not(holds)]));
        }
        Self { program, statements, rest, claims, waived: Vec::new() }
    }

    /// The changed program, how many of its rules must apply, and whether it has a constraint that must fire.
    fn query(&self, change: &Change, is_an_edit: bool) -> (Query, u64, bool) {
        let (mut query, mut rules, mut has_a_constraint) = (Query::new(), 0, false);
        for (_, statement) in self.statements.iter().filter(|(id, _)| !change.touches(*id)) {
            query.append(statement);
        }
        let (fires, on) = (helper("_fires", []), switch(FIRES));
        for (id, entry) in change.0.iter().flat_map(|(id, entries)| entries.iter().map(move |entry| (id, entry))) {
            let is_new = is_an_edit && entry.fingerprint() != self.program.entry(*id).fingerprint();
            if is_new && entry.kind == Kind::Constraint {
                entry.rules().iter().for_each(|rule| _ = query.rule(&Rule::new(fires.clone(), rule.violation())));
                has_a_constraint = true;
                continue;
            }
            shown::write(&mut query, entry);
            if is_new && entry.kind == Kind::Rule {
                rules += 1;
                for normal in entry.rules().iter().flat_map(normal_forms) {
                    query.declare(&helper("_applies", [Term::index(rules)]), &normal.body);
                }
            }
        }
        query.rule(&Rule::constraint(vec![fires.clone().into(), Literal::not(on.clone())]));
        query.rule(&Rule::constraint(vec![on.into(), Literal::not(fires)]));
        query.append(&self.rest);
        (query, rules as u64, has_a_constraint)
    }

    fn run(&self, solver: &mut Solver, change: &Change, is_an_edit: bool, most: usize) -> Result<Outcome, Stop> {
        let (query, rules, has_a_constraint) = self.query(change, is_an_edit);
        let limit = format!("--solve-limit={MOST_CONFLICTS}");
        let mut session = solver.open(&query, &["--project=show", "--opt-mode=ignore", "--models=1", &limit])?;
        if rules > 0 && session.count(vec![("_applies".into(), 1)])?[0] < rules {
            return Ok(Outcome::SwitchedOff);
        }
        match session.solve(&[])? {
            Answer::Satisfiable => {}
            Answer::Core(_) => return Ok(Outcome::NoAnswerSet),
            Answer::Undecided => return Ok(Outcome::Unknown),
        }
        let switches: Vec<Switch> = session.switches("_switch", 1)?.into_iter().map(|(switch, _)| switch).collect();
        let mut broken = Vec::new();
        for (claim, is_never) in self.claims.iter().enumerate().filter(|(claim, _)| !self.waived.contains(claim)) {
            let Some(is_possible) = is_possible(&mut session, switches[claim + 1])? else {
                return Ok(Outcome::Unknown);
            };
            broken.extend((is_possible == *is_never).then_some(claim));
        }
        if !broken.is_empty() {
            return Ok(Outcome::Breaks(broken));
        }
        session.limit_conflicts(MOST_CONFLICTS_IN_COUNTING)?;
        if has_a_constraint && is_possible(&mut session, switches[FIRES])? == Some(false) {
            return Ok(Outcome::SwitchedOff);
        }
        answers(&mut session, &switches[self.claims.len() + 1..], most).map(Outcome::Fits)
    }

    /// How the program does with an edit, counting up to `most` answer sets. Only cancelling is an error.
    pub fn try_edit(&self, solver: &mut Solver, change: &Change, most: usize) -> Result<Outcome, Stop> {
        or_unknown(self.run(solver, change, true, most))
    }

    /// The same for a change that may well switch something off.
    pub fn try_as_it_is(&self, solver: &mut Solver, change: &Change, most: usize) -> Result<Outcome, Stop> {
        or_unknown(self.run(solver, change, false, most))
    }

    /// The same case with a change made for good.
    pub fn after(&self, change: &Change) -> Self {
        let mut case = self.clone();
        for (id, query) in &mut case.statements {
            if let Some((_, entries)) = change.0.iter().find(|(changed, _)| changed == id) {
                *query = Query::new();
                entries.iter().for_each(|entry| shown::write(query, entry));
            }
        }
        case
    }

    /// The rules and constraints among these whose body the grounder never finds true.
    pub fn never_applying(&self, solver: &mut Solver, ids: &[StmtId]) -> Result<Vec<StmtId>, Stop> {
        let (mut query, ..) = self.query(&Change::default(), false);
        for (position, id) in ids.iter().enumerate() {
            for normal in self.program.entry(*id).rules().iter().flat_map(normal_forms) {
                query.declare(&helper("_applies", [Term::index(position)]), &normal.body);
            }
        }
        let applying = solver.open_to_ground(&query, &[])?.atoms("_applies", 1)?;
        let applies = |position: usize| applying.iter().any(|atom| atom.args[0].as_index() == Some(position));
        Ok(ids.iter().enumerate().filter(|(position, _)| !applies(*position)).map(|(_, id)| *id).collect())
    }
}

fn or_unknown(outcome: Result<Outcome, Stop>) -> Result<Outcome, Stop> {
    outcome.or_else(|stop| if stop == Stop::Cancelled { Err(stop) } else { Ok(Outcome::Unknown) })
}

/// Whether there is an answer set with the switch on. `None` if the search is given up.
fn is_possible(session: &mut Session, switch: Switch) -> Result<Option<bool>, Stop> {
    session.assign(switch, Some(true))?;
    let answer = session.solve(&[])?;
    session.assign(switch, Some(false))?;
    Ok((answer != Answer::Undecided).then_some(answer == Answer::Satisfiable))
}

fn answers(session: &mut Session, chosen: &[Switch], most: usize) -> Result<Answers, Stop> {
    let mut answers = Answers::default();
    if most > 0 {
        for switch in chosen {
            answers.never_chosen += usize::from(is_possible(session, *switch)? == Some(false));
        }
        session.limit_models(most)?;
        let end = session.enumerate(false, &mut |answer| answers.found.push(answer));
        answers.is_complete = or_nothing(end)?;
    }
    answers.keys = answers.found.iter().map(Answers::key).collect();
    answers.keys.sort_unstable();
    answers.keys.dedup();
    Ok(answers)
}

//! Tries a changed program against all that is known of it: it has an answer set, and its claims hold.
//!
//! A trial is one grounding. Each claim is behind a switch, and so is each changed constraint, to see that it still
//! rules something out.

mod confine;

use std::sync::Arc;

use super::examples::{Goal, shown, tally};
use super::{helper, normal_forms};
use crate::analysis::finding::Tally;
use crate::program::{Edit, Entry, Kind, Program};
use crate::solver::{Answer, AnswerSet, Query, Session, Solver, Stop, Switch, Task, or_nothing};
use crate::syntax::{Atom, GroundAtom, Literal, Rule, StmtId, Term};
use crate::syntax::{ClaimKind, Figure, Pred};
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
    /// Whether these are known to lack one of the others.
    pub fn lack_one_of(&self, others: &Self) -> bool {
        self.is_complete && others.keys.iter().any(|key| self.keys.binary_search(key).is_err())
    }

    /// Whether each that was found has under half the atoms of each of the others.
    pub fn are_far_smaller_than(&self, others: &Self) -> bool {
        let size = |answer: &AnswerSet| answer.atoms().count();
        let (largest, smallest) = (self.found.iter().map(size).max(), others.found.iter().map(size).min());
        largest.zip(smallest).is_some_and(|(largest, smallest)| 2 * largest < smallest)
    }

    pub fn are_known_to_be(&self, others: &Self) -> bool {
        self.is_complete && others.is_complete && self.keys == others.keys
    }
}

/// A claim that is false.
#[derive(Clone, Copy)]
pub struct Broken {
    /// Its position among the claims of the program.
    pub claim: usize,
    /// It takes a further answer set to make it true. Otherwise there is one too many.
    pub lacks_an_answer: bool,
}

/// How a changed program does.
#[derive(Clone)]
pub enum Outcome {
    NoAnswerSet,
    /// It has one, and these claims are false.
    Breaks(Vec<Broken>),
    /// A changed rule never applies, or a changed constraint rules nothing out.
    SwitchedOff,
    /// A search was given up.
    Unknown,
    Fits(Answers),
}

impl Outcome {
    /// Whether there is no answer set, or none that a claim asks for.
    pub fn lacks_an_answer(&self) -> bool {
        matches!(self, Self::NoAnswerSet) || self.broken().iter().any(|broken| broken.lacks_an_answer)
    }

    pub fn broken(&self) -> &[Broken] {
        if let Self::Breaks(broken) = self { broken } else { &[] }
    }

    pub fn has_an_answer_set(&self) -> bool {
        matches!(self, Self::Breaks(_) | Self::Fits(_))
    }
}

/// One program with its data, ready to be tried with changes.
#[derive(Clone)]
pub struct Case<'a> {
    pub program: &'a Program,
    statements: Vec<(StmtId, Query)>,
    /// What no change touches: the facts of an instance, what is shown, and the rules of the claims.
    rest: Query,
    claims: Vec<ClaimKind>,
    /// The predicates that only the atoms of [one guess](confine) may be chosen of.
    confined: Vec<Pred>,
    /// The claims that need not hold.
    pub waived: Vec<usize>,
}

fn chosen(program: &Program) -> Vec<Pred> {
    let guesses = program.select(Entry::is_guess).into_iter();
    guesses.flat_map(|id| program.entry(id).heads.iter().copied()).unique().collect()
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
            claims.push(claim.kind.clone());
            let (on, holds) = (switch(claims.len()), helper("_claimed", [Term::index(claims.len())]));
            if claim.figure().is_none() {
                Goal::new(program, &claim.body).iter().for_each(|goal| goal.write(&holds, &mut rest));
            }
            rest.declare(&on, &[]).rule(&Rule::constraint(vec![on.into(), Literal::not(holds)]));
        }
        for (position, pred) in chosen(program).into_iter().take(MOST_CHOSEN).enumerate() {
            let (on, holds) = (switch(claims.len() + 1 + position), helper("_chosen", [Term::index(position)]));
            rest.rule(&Rule::new(holds.clone(), vec![pred.general_atom().into()]));
            rest.declare(&on, &[]).rule(&Rule::constraint(vec![on.into(), Literal::not(holds)]));
        }
        Self { program, statements, rest, claims, confined: Vec::new(), waived: Vec::new() }
    }

    /// The same case, in which no claim need hold but these.
    pub fn keeping_only(&self, claims: &[usize]) -> Self {
        Self { waived: (0..self.claims.len()).filter(|claim| !claims.contains(claim)).collect(), ..self.clone() }
    }

    /// The case with just one guess that breaks this `never`, and no other claim. `None` if none is found.
    pub fn confined_to_a_wrong_answer(&self, solver: &mut Solver, claim: usize) -> Result<Option<Self>, Stop> {
        let (preds, (mut query, ..)) = (chosen(self.program), self.query(&Change::default(), false));
        if self.claims[claim] != ClaimKind::Never || preds.is_empty() {
            return Ok(None);
        }
        query.fact(&switch(claim + 1));
        for atom in preds.iter().map(|pred| pred.general_atom()) {
            query.show_as(&helper("_guessed", [atom.to_term()]), &[atom.into()]);
        }
        let mut wrong = None;
        solver.enumerate(Task::Query(&query), &[], &mut |answer| wrong = Some(answer))?;
        let Some(mut wrong) = wrong else { return Ok(None) };
        let guess =
            wrong.extract("_guessed").iter().filter_map(|marked| marked.args[0].as_atom().cloned()).collect_vec();

        let mut case = Self { confined: preds, ..self.keeping_only(&[claim]) };
        confine::write_guess(&mut case.rest, &case.confined, &guess);
        let guesses =
            self.statements.iter().map(|(id, _)| (*id, self.program.entry(*id))).filter(|(_, entry)| entry.is_guess());
        Ok(Some(case.after(&Change(guesses.map(|(id, entry)| (id, vec![entry.clone()])).collect()))))
    }

    fn write(&self, query: &mut Query, entry: &Entry) {
        if self.confined.is_empty() || entry.kind != Kind::Rule {
            return shown::write(query, entry);
        }
        entry.rules().iter().for_each(|rule| _ = query.rule(&confine::confined(rule, &self.confined)));
    }

    fn claims_to_keep(&self) -> impl Iterator<Item = (usize, &ClaimKind)> {
        self.claims.iter().enumerate().filter(|(claim, _)| !self.waived.contains(claim))
    }

    /// The claims of a count or a cost that are false. Each takes a run of its own, with the objective.
    fn broken_figures(&self, solver: &mut Solver, query: &Query) -> Result<Vec<Broken>, Stop> {
        let mut broken = Vec::new();
        for (claim, kind) in self.claims_to_keep() {
            let ClaimKind::Figure(figure) = kind else { continue };
            let mut query = query.clone();
            self.program
                .select(Entry::is_objective)
                .into_iter()
                .for_each(|id| _ = query.directive(self.program.entry(id)));
            let found = Tally::of(solver, &query, figure, 0)?.against(figure);
            broken.extend(found.is_ne().then_some(Broken { claim, lacks_an_answer: found.is_lt() }));
        }
        Ok(broken)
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
            self.write(&mut query, entry);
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
        let mut broken = self.broken_figures(solver, &query)?;
        let expects_none = self.claims_to_keep().any(|(_, kind)| *kind == ClaimKind::Figure(Figure::Answers(0)));
        let limit = format!("--solve-limit={MOST_CONFLICTS}");
        let mut session = solver.open(&query, &["--project=show", "--opt-mode=ignore", "--models=1", &limit])?;
        if rules > 0 && session.count(vec![("_applies".into(), 1)])?[0] < rules {
            return Ok(Outcome::SwitchedOff);
        }
        match session.solve(&[])? {
            Answer::Satisfiable => {}
            Answer::Core(_) if expects_none => {
                return Ok(Outcome::Fits(Answers { is_complete: true, ..Answers::default() }));
            }
            Answer::Core(_) => return Ok(Outcome::NoAnswerSet),
            Answer::Undecided => return Ok(Outcome::Unknown),
        }
        let switches: Vec<Switch> = session.switches("_switch", 1)?.into_iter().map(|(switch, _)| switch).collect();
        for (claim, kind) in self.claims_to_keep().filter(|(_, kind)| !matches!(kind, ClaimKind::Figure(_))) {
            let Some(is_possible) = is_possible(&mut session, switches[claim + 1])? else {
                return Ok(Outcome::Unknown);
            };
            let is_broken = is_possible == (*kind == ClaimKind::Never);
            broken.extend(is_broken.then_some(Broken { claim, lacks_an_answer: !is_possible }));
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
                entries.iter().for_each(|entry| self.write(query, entry));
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
    answers.keys = answers.found.iter().map(tally::key).collect();
    answers.keys.sort_unstable();
    answers.keys.dedup();
    Ok(answers)
}

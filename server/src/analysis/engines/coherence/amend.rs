//! The amendments of an odd loop (Section 4.3 of the paper), and sequences of them (Definition 10).

use super::{label, scup};
use crate::analysis::finding::{Cause, Failure, Fix, FixKind, Scup};
use crate::analysis::search::fixing::{Effect, Judge, Proof, append, readable, remove, source_rule};
use crate::analysis::search::reasons::Explainer;
use crate::analysis::search::words::listed;
use crate::analysis::search::{forbids, helper};
use crate::program::{Edit, Program};
use crate::solver::Stop;
use crate::syntax::{Atom, Body, Literal, Pred, Rule, Span, StmtId, Terms};

/// How many fixes of each kind are offered, and how many candidates are tried for them.
pub(super) const MOST_OFFERED: usize = 3;
pub(super) const MOST_TRIES: usize = 8;
const LONGEST_SEQUENCE: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Operation {
    /// A new rule, after a rule of the loop.
    Add(StmtId, Rule),
    Remove(StmtId),
}

impl Operation {
    /// Whether the two differ at most in the names of variables, the order of a body, and where the rule is put.
    pub fn is_like(&self, other: &Self) -> bool {
        let (Self::Add(_, this), Self::Add(_, other)) = (self, other) else { return self == other };
        let as_a_body = |rule: &Rule| {
            let head = rule.head_atom().map(|head| helper("_head", [head.to_term()]).into());
            Rule::constraint(rule.body.iter().cloned().chain(head).collect())
        };
        this == other || forbids(&as_a_body(this), &as_a_body(other)) && forbids(&as_a_body(other), &as_a_body(this))
    }
}

/// An operation, and what will hold after it.
#[derive(Clone)]
pub(super) struct Amendment {
    pub operation: Operation,
    outcome: String,
}

pub(super) fn edits(program: &Program, sequence: &[Amendment]) -> Vec<Edit> {
    let edits = |amendment: &Amendment| match &amendment.operation {
        Operation::Add(after, rule) => vec![append(program, StmtId { added: 0, ..*after }, &[rule.to_string()])],
        Operation::Remove(id) => remove(program, *id),
    };
    sequence.iter().flat_map(edits).collect()
}

fn add(after: StmtId, rule: &Rule, outcome: impl FnOnce(&Rule, &Atom) -> String) -> Option<Amendment> {
    let mut rule = readable(rule);
    rule.name_constants();
    Some(Amendment { outcome: outcome(&rule, rule.head_atom()?), operation: Operation::Add(after, rule) })
}

/// The outcome of a rule whose last literal is `not b`.
fn either(rule: &Rule, head: &Atom) -> String {
    let other = rule.body.last().and_then(Literal::atom).map(ToString::to_string).unwrap_or_default();
    format!("Let `{head}` hold unless `{other}` does")
}

/// `h :- B, not a.` gives `a :- B, not h.`
fn contrapositions(program: &Program, _: &Failure, scup: &Scup) -> Vec<Amendment> {
    let each = scup.path.iter().filter_map(|link| {
        let mut rule = source_rule(program, &link.inference, Some(&link.head.to_atom()))?;
        let (attacked, head) = (rule.body.get(link.via)?.negated_atom()?.clone(), rule.head_atom()?.clone());
        rule.body.remove(link.via);
        rule.body.push(Literal::not(head.clone()));
        add(link.inference.stmt, &Rule::new(attacked.clone(), rule.body), either).filter(|_| attacked != head)
    });
    each.collect()
}

/// The loop's atoms with variables, each with its rule, and the conditions under which the whole loop is active.
fn lifted(program: &Program, failure: &Failure, scup: &Scup) -> (Vec<(StmtId, Atom)>, Vec<Literal>) {
    let Some(proof) = Proof::of_loop(program, failure, scup) else { return Default::default() };
    let heads = proof.uses[..scup.path.len()]
        .iter()
        .filter_map(|used| Some((used.stmt, proof.unifier.resolve(used.rule.head_atom()?))));
    (heads.collect(), proof.conditions())
}

/// A new attack between two atoms of the loop, only where the whole loop is active.
fn evenings(program: &Program, failure: &Failure, scup: &Scup) -> Vec<Amendment> {
    let (atoms, conditions) = lifted(program, failure, scup);
    let pairs = (1..atoms.len()).flat_map(|distance| (0..atoms.len()).map(move |first| (first, first + distance)));
    let each = pairs.filter_map(|(first, second)| {
        let ((after, head), (_, other)) = (&atoms[first], &atoms[second % atoms.len()]);
        add(*after, &Rule::new(head.clone(), [&conditions[..], &[Literal::not(other.clone())]].concat()), either)
    });
    each.take(MOST_TRIES).collect()
}

fn enforcements(program: &Program, failure: &Failure, scup: &Scup) -> Vec<Amendment> {
    let (atoms, conditions) = lifted(program, failure, scup);
    let outcome = |rule: &Rule, head: &Atom| {
        format!("Make `{head}` true{}", if rule.body.is_empty() { "" } else { " where the loop is active" })
    };
    let as_facts = scup
        .path
        .iter()
        .filter(|_| failure.witness.is_empty() && !program.has_instance())
        .map(|link| (link.inference.stmt, Rule::new(link.head.to_atom(), Vec::new())));
    let where_active = atoms.into_iter().map(|(after, head)| (after, Rule::new(head, conditions.clone())));
    as_facts.take(MOST_OFFERED).chain(where_active).filter_map(|(after, rule)| add(after, &rule, outcome)).collect()
}

/// An enforcement for this very input. Where inputs have no arguments it changes no other, so it always works.
pub(super) fn narrow_enforcements(program: &Program, failure: &Failure, scup: &Scup) -> Vec<Amendment> {
    let component: Vec<Pred> = scup.atoms.iter().map(|atom| atom.pred()).collect();
    let (above, _) = program.dependants(program.admissible_slice([], &component).preds);
    let inputs = program
        .admissible_slice([], &above)
        .inputs
        .into_iter()
        .filter(|input| input.arity == 0)
        .map(Pred::general_atom);
    let absent = inputs.filter(|atom| !failure.witness.iter().any(|fact| atom.admits(fact))).map(Literal::not);
    let body: Vec<Literal> = failure.witness.iter().map(|fact| fact.to_atom().into()).chain(absent).collect();
    let each =
        scup.atoms.iter().filter(|_| body.len() <= 2 * MOST_TRIES).map(|atom| Rule::new(atom.to_atom(), body.clone()));
    each.filter_map(|rule| add(scup.rules[0], &rule, |_, head| format!("Make `{head}` true for this input"))).collect()
}

fn removals(program: &Program, scup: &Scup) -> Vec<Amendment> {
    let each = scup.rules.iter().filter(|id| id.added == 0).map(|id| {
        let head = program.entry(*id).statement.rule().map(|rule| rule.head.to_string()).unwrap_or_default();
        Amendment { operation: Operation::Remove(*id), outcome: format!("Stop deriving `{head}` this way") }
    });
    each.collect()
}

pub(super) type Generator = fn(&Program, &Failure, &Scup) -> Vec<Amendment>;

/// Those that keep the user's rules come first.
pub(super) const KINDS: [(FixKind, Generator); 4] = [
    (FixKind::Contraposition, contrapositions),
    (FixKind::EvenUp, evenings),
    (FixKind::Enforce, enforcements),
    (FixKind::Pacify, |program, _, scup| removals(program, scup)),
];

/// The amendments of what is left of the loop after the edits.
fn next_amendments(judge: &mut Judge, edits: &[Edit], generate: Generator) -> Result<Vec<Amendment>, Stop> {
    let (failure, Some(trial)) = (judge.failure, judge.program.trial(edits)) else { return Ok(Vec::new()) };
    let heads = failure.blamed().into_iter().flat_map(|id| judge.program.entry(id).heads.to_vec());
    let (above, _) = trial.program.dependants(heads);
    let looping: Vec<Pred> = above
        .into_iter()
        .filter(|pred| {
            Some(trial.program.traits(*pred)).is_some_and(|traits| traits.loops.odd && !traits.depends_on.opaque)
        })
        .collect();
    let slice = trial.program.admissible_slice([], &looping);
    let Some(world) = label(judge.solver, &trial.program, &slice, &failure.witness)? else {
        return Ok(Vec::new());
    };
    let Some(found) = scup::find(&world).into_iter().next() else { return Ok(Vec::new()) };
    let mut explainer = Explainer::new(&world);
    let scup = found.explained(&mut explainer);
    let left = Failure {
        witness: failure.witness.clone(),
        two_values: None,
        step: failure.step,
        cause: Cause::Loop(scup.clone()),
        reasons: explainer.finish(),
    };
    Ok(generate(&trial.program, &left, &scup))
}

/// Adds amendments after `first` until the loop is resolved, then drops those that turn out not to be needed.
pub(super) fn sequence(
    judge: &mut Judge,
    first: Amendment,
    generate: Generator,
) -> Result<Option<(Effect, Vec<Amendment>)>, Stop> {
    let (program, mut amendments) = (judge.program, vec![first]);
    let mut effect = judge.effect(&edits(program, &amendments))?;
    while effect == Effect::None {
        let is_new = |next: &Amendment| amendments.iter().all(|amendment| amendment.operation != next.operation);
        let options: Vec<Amendment> = next_amendments(judge, &edits(program, &amendments), generate)?
            .into_iter()
            .filter(is_new)
            .take(MOST_OFFERED)
            .collect();
        let Some(mut next) = options.first().filter(|_| amendments.len() < LONGEST_SEQUENCE).cloned() else {
            return Ok(None);
        };
        for option in options {
            effect = judge.effect(&edits(program, &[&amendments[..], std::slice::from_ref(&option)].concat()))?;
            if effect > Effect::None {
                next = option;
                break;
            }
        }
        amendments.push(next);
    }
    for index in (0..amendments.len() - 1).rev() {
        let shorter = [&amendments[..index], &amendments[index + 1..]].concat();
        if judge.effect(&edits(program, &shorter))? >= effect {
            amendments = shorter;
        }
    }
    Ok(Some((effect, amendments)))
}

pub(super) fn title(program: &Program, amendments: &[Amendment], reader: StmtId) -> String {
    let mut outcomes: Vec<String> = amendments.iter().map(|amendment| amendment.outcome.clone()).collect();
    outcomes.dedup();
    outcomes.iter_mut().skip(1).for_each(|outcome| outcome[..1].make_ascii_lowercase());
    if amendments.len() > 1 && matches!(amendments[0].operation, Operation::Remove(_)) {
        outcomes = vec!["Break the loop".into()];
    }
    let (verb, objects): (Vec<_>, Vec<_>) = amendments
        .iter()
        .map(|amendment| match &amendment.operation {
            Operation::Add(_, rule) => ("add", format!("`{rule}`")),
            Operation::Remove(id) if *id == reader => ("remove", "this rule".into()),
            Operation::Remove(id) => ("remove", program.cite(*id, reader.file)),
        })
        .unzip();
    let acts = objects.iter().enumerate().map(|(position, object)| {
        match position > 0 && verb[position] == verb[position - 1] {
            true => object.clone(),
            false => format!("{} {object}", verb[position]),
        }
    });
    format!("{}: {}", listed(&outcomes), listed(&acts.collect::<Vec<_>>()))
}

/// `bad :- B, not bad.` says that `B` must not hold, unless another rule derives `bad`. The meaning stays the same.
pub(super) fn as_constraint(program: &Program, scup: &Scup) -> Option<Fix> {
    let [link] = &scup.path[..] else { return None };
    let (id, entry) = (link.inference.stmt, program.entry(link.inference.stmt));
    let rule = entry.statement.rule().filter(|_| entry.rules().len() == 1)?;
    let head =
        rule.head_atom().filter(|head| rule.body[link.via].negated_atom() == Some(head) && !head.has_anonymous())?;
    let is_only_rule = program.mentions(head.pred()).definers().eq([id]) && !program.is_input(head.pred());
    let mut edits = vec![Edit::new(
        id,
        Span {
            start: rule.head_loc.0.start,
            end: entry.statement.text[rule.head_loc.0.end as usize..].find(":-")? as u32 + rule.head_loc.0.end,
        },
        "",
    )];
    let mut body = rule.body.clone();
    // With no rule left, the atom would count as an input wherever it is still mentioned.
    if is_only_rule {
        (program.mentions(head.pred()).users == [id] && body.len() > 1).then_some(())?;
        let this = body.remove(link.via).span();
        let gap = match link.via.checked_sub(1) {
            Some(before) => Span { start: rule.body[before].span().end, end: this.end },
            None => Span { start: this.start, end: rule.body[1].span().start },
        };
        edits.push(Edit::new(id, gap, ""));
    }
    let same = program.trial(&edits)?.program.entry(id).statement.rule()?.body == body;
    same.then(|| {
        Fix::new(format!("Write it as the constraint that it is: `:- {}.`", Body(&body)), FixKind::Edit, edits)
    })
}

//! Cores as findings and sentences, in the program's own words and with the cause first.

use crate::analysis::search::words::{
    MOST_FACTS, MOST_RELATED, facts_text, from_step, listed, quoted, some_of, without_facts,
};

use crate::analysis::engines::repair::place_of;
use crate::analysis::finding::{Cause, Code, Core, Duty, Failure, Finding, Gap, Instance, Step, Verdict};
use crate::analysis::search::Reporter;
use crate::program::Program;
use crate::syntax::{Aggregate, Body, GroundAtom, Literal, LiteralKind, Place, Sign, StmtId};

/// A sentence names this many facts of one predicate, and this many further instances of a statement.
const MOST_OF_A_KIND: usize = 6;
/// A core has this many related places, since each is marked in the editor.
const MOST_MARKS: usize = 200;

/// The facts, predicate by predicate, with the long runs cut short.
fn facts_in_brief(core: &Core) -> String {
    let mut items = Vec::new();
    for kind in core.facts.chunk_by(|a, b| a.0.pred() == b.0.pred()) {
        let shown = if kind.len() <= MOST_OF_A_KIND { kind.len() } else { 2 };
        items.extend(kind[..shown].iter().map(|(fact, _)| format!("`{fact}`")));
        items.extend((shown < kind.len()).then(|| format!("{} more of `{}`", kind.len() - shown, kind[0].0.pred())));
    }
    some_of(items, 3 * MOST_OF_A_KIND)
}

/// ", and likewise for 7 more `row` facts", if other facts fail in the same way.
fn likewise(core: &Core) -> String {
    let (count, at_least) = (core.alike.len(), if core.may_have_more_alike { "at least " } else { "" });
    let Some(first) = core.alike.first() else { return String::new() };
    let is_one_of_a_kind = |facts: &Vec<(GroundAtom, StmtId)>| facts.len() == 1 && facts[0].0.name == first[0].0.name;
    match count {
        1 => format!(", and likewise with {}", quoted(first.iter().map(|(fact, _)| fact), 2)),
        _ if core.alike.iter().all(is_one_of_a_kind) => {
            format!(", and likewise for {at_least}{count} more `{}` facts", first[0].0.name)
        }
        _ => format!(", and likewise for {at_least}{count} more sets of facts"),
    }
}

/// "Only `road(36,37)` fits `road(_,37)`, which `seen(37)` needs", without a full stop.
pub fn gap(gap: &Gap) -> String {
    let (pattern, facts) = (&gap.pattern, || quoted(gap.present.iter().map(|(fact, _)| fact), MOST_OF_A_KIND));
    let shortage = match gap.present.len() {
        0 if pattern.value().is_some() => format!("There is no fact `{pattern}`"),
        0 => format!("No fact fits `{pattern}`"),
        1 => format!("Only {} fits `{pattern}`", facts()),
        _ => format!("Only {} fit `{pattern}`", facts()),
    };
    match gap.path.first() {
        Some((goal, _)) => format!("{shortage}, which `{goal}` needs"),
        None => shortage,
    }
}

pub fn unreachable((atom, possible): &(GroundAtom, Vec<GroundAtom>)) -> String {
    match possible.len() {
        0 => format!("No guess derives `{atom}`"),
        _ => format!("No guess derives `{atom}`; the nearest that any does: {}", quoted(possible, MOST_OF_A_KIND)),
    }
}

/// The literal that holds just where this one does not, if that reads as something to achieve.
fn goal(literal: &Literal) -> Option<String> {
    let mut goal = Literal { sign: Sign::Plain, ..literal.clone() };
    match (&mut goal.kind, literal.sign) {
        (_, Sign::Not) => {}
        (LiteralKind::Aggregate(aggregate), Sign::Plain) => match &mut **aggregate {
            Aggregate { left: Some((relation, _)), right: None, .. }
            | Aggregate { left: None, right: Some((relation, _)), .. } => {
                *relation = relation.negated();
            }
            _ => return None,
        },
        _ => return None,
    }
    Some(goal.to_string())
}

/// What one instance does, without its conditions.
fn deed(duty: Duty, instance: &Instance) -> String {
    match (&instance.head, &instance.guessed[..]) {
        (Some(head), []) => format!("derives `{head}`"),
        (Some(head), body) => format!("derives `{head}` from `{}`", Body(body)),
        (None, []) => "fails".into(),
        (None, body) if duty == Duty::Acyclicity => format!("allows no cycle of edges for `{}`", Body(body)),
        (None, [.., opposite, atom]) if matches!(duty, Duty::Consistency(_)) => {
            format!("can give `{atom}`, which contradicts `{opposite}`")
        }
        (None, [rest @ .., last]) => match goal(last).filter(|_| rest.is_empty() || duty == Duty::Bounds) {
            Some(goal) if rest.is_empty() => format!("demands `{goal}`"),
            Some(goal) => format!("demands `{goal}` wherever `{}`", Body(rest)),
            None => format!("forbids `{}`", Body(&instance.guessed)),
        },
    }
}

/// What tells an instance from the first of its step.
fn difference(first: &Instance, other: &Instance) -> String {
    let atoms = |literals: &[Literal], known: &[Literal]| -> Vec<Literal> {
        literals.iter().filter(|literal| literal.atom().is_some() && !known.contains(literal)).cloned().collect()
    };
    let given = atoms(&other.given, &first.given);
    match (other.head.as_ref().filter(|_| other.head != first.head), given.is_empty()) {
        (Some(head), _) => head.to_string(),
        (None, false) => Body(&given).to_string(),
        (None, true) => match &other.guessed[..] {
            [only] => goal(only).unwrap_or_else(|| only.to_string()),
            all => Body(all).to_string(),
        },
    }
}

/// What the statement does in the core, to follow its place: "forbids `works(n0,17,_)`, given `leave(n0,17)`".
pub fn step(step: &Step) -> String {
    let (first, others) = (&step.instances[0], &step.instances[1..]);
    let mut text = deed(step.duty, first);
    if !first.given.is_empty() {
        text += &format!(", given {}", quoted(&first.given, MOST_OF_A_KIND));
    }
    if !others.is_empty() {
        text +=
            &format!("; likewise for {}", quoted(others.iter().map(|other| difference(first, other)), MOST_OF_A_KIND));
    }
    text
}

/// That there is no answer set, and on what account.
pub fn headline(program: &Program, failure: &Failure, core: &Core) -> String {
    match &failure.witness[..] {
        [] if core.is_in_the_encoding && program.has_instance() => {
            "No answer set, and the encoding alone is to blame".into()
        }
        [] if core.is_in_the_encoding && core.telling_gaps().next().is_none() => {
            "No answer set, and the rules alone are to blame".into()
        }
        [] => format!("No answer set {}", without_facts(program, failure)),
        facts => format!("No answer set for `{}`", facts_text(facts, MOST_FACTS)),
    }
}

/// What the explanation leaves out, in sentences.
pub fn reservations(core: &Core) -> impl Iterator<Item = String> {
    let unquestioned = (!core.unquestioned.is_empty()).then(|| {
        format!(
            "The facts of {} bear on it too, through a value that is computed from them.",
            quoted(&core.unquestioned, MOST_OF_A_KIND)
        )
    });
    unquestioned.into_iter().chain(core.stop.as_ref().map(|stop| format!("The explanation is cut short: {stop}.")))
}

fn collision(program: &Program, core: &Core, own: &Step) -> String {
    let cite = |step: &Step| program.cite(step.stmt, own.stmt.file);
    let what = match own.duty {
        Duty::Bounds => "keeps these bounds".into(),
        Duty::Consistency(pred) => format!("avoids a contradiction between `{0}` and `-{0}`", pred.name),
        Duty::Acyclicity => "keeps these edges free of cycles".into(),
        Duty::Constraint | Duty::Rule => "satisfies this constraint".to_owned(),
    };
    // A rule does not look like a demand, so the reader is told what makes it one.
    let named = |other: &Step| match other.duty {
        Duty::Consistency(pred) => format!("{} (where `{1}` and `-{1}` would both hold)", cite(other), pred.name),
        _ => cite(other),
    };
    let others: Vec<String> = core.demands().filter(|other| other.stmt != own.stmt).map(named).collect();
    let with =
        if others.is_empty() { String::new() } else { format!(" together with {}", some_of(others, MOST_FACTS)) };
    // The last rules are the nearest to the demands.
    let is_a_rule = |step: &&Step| core.demands().all(|demand| demand.stmt != step.stmt);
    let is_written = |step: &&Step| program.get(step.stmt).is_none_or(|entry| !entry.is_driver());
    let rules = core.steps.iter().rev().filter(is_a_rule).filter(is_written).take(3);
    let derived =
        |step: &Step| format!("{} derives {}", cite(step), quoted(step.instances.iter().flat_map(|own| &own.head), 2));
    let rules: Vec<String> = rules.map(derived).collect();
    let since = if rules.is_empty() { String::new() } else { format!(", as {}", listed(&rules)) };
    format!("no guess {what}{with}{since}")
}

/// What collides, as seen from one demand. `verdict` opens the first sentence, and the core's facts follow it.
pub fn account(program: &Program, core: &Core, own: &Step, verdict: &str) -> String {
    let facts =
        if core.facts.is_empty() { String::new() } else { format!(" with {}{}", facts_in_brief(core), likewise(core)) };
    let mut sentences = vec![format!("{verdict}{facts}: {}.", collision(program, core, own))];
    sentences.extend(core.telling_gaps().take(2).map(|own| gap(own) + "."));
    sentences.extend(core.unreachable.iter().map(|own| unreachable(own) + "."));
    sentences.extend(reservations(core));
    sentences.join(" ")
}

fn message(program: &Program, failure: &Failure, core: &Core, own: &Step) -> String {
    let verdict = if core.facts.is_empty() { headline(program, failure, core) } else { "No answer set".into() };
    let sentences = [account(program, core, own, &verdict)].into_iter().chain(failure.step.map(from_step));
    sentences.collect::<Vec<_>>().join(" ")
}

/// Each place that states some facts of the core, with those facts.
pub fn fact_places<'a>(program: &Program, core: &'a Core) -> Vec<(Place, Vec<&'a GroundAtom>)> {
    let mut facts: Vec<_> = core
        .facts
        .iter()
        .chain(core.alike.iter().flatten())
        .take(MOST_MARKS)
        .map(|(fact, id)| (place_of(program, *id, fact), fact))
        .collect();
    facts.sort_by_key(|(place, _)| (program.order(place.stmt), place.span));
    facts.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|(_, fact)| *fact).collect())).collect()
}

pub fn related(program: &Program, core: &Core, own: StmtId) -> Vec<(Place, String)> {
    let facts = fact_places(program, core)
        .into_iter()
        .map(|(place, facts)| (place, format!("states {}", quoted(facts, MOST_OF_A_KIND))));
    let steps = core.steps.iter().filter(|other| other.stmt != own).take(MOST_RELATED);
    facts.chain(steps.map(|other| (program.place(other.stmt), step(other)))).collect()
}

/// One finding for each demand of each core.
pub fn findings(reporter: &Reporter, verdict: &Verdict) -> Vec<Finding> {
    let (program, mut found) = (reporter.program, Vec::new());
    for failure in verdict.failures() {
        let Cause::Core(core) = &failure.cause else { continue };
        let reason = core.demands().find_map(|demand| reporter.needs_data(demand.stmt, failure));
        for demand in core.demands() {
            let finding = Finding {
                message: message(program, failure, core, demand),
                related: related(program, core, demand.stmt),
                ..reporter.confirmed(Code::Unsatisfiable, demand.stmt, String::new(), vec![failure.clone()])
            };
            found.push(reporter.unless_meant(finding, reason));
        }
    }
    found
}

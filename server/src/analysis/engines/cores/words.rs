//! Cores as findings and sentences, in the program's own words and with the cause first.

use crate::analysis::finding::{
    Cause, Code, Core, Culprit, Duty, Failure, Finding, Gap, GroundRule, RootKind, Shortage, Verdict,
};
use crate::analysis::search::words::{
    MOST_FACTS, MOST_RELATED, facts_text, from_step, listed, plural, quoted, some_of, without_facts,
};
use crate::analysis::search::{Reporter, roots};
use crate::syntax::{Aggregate, Body, FileId, GroundAtom, Literal, LiteralKind, Place, Sign, StmtId};

use crate::analysis::engines::repair::place_of;
use crate::program::Program;

/// A sentence names this many facts of one predicate, and this many further ground rules of a statement.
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

/// "`seen(37)` needs a fact like `road(_,37)`, and there is only `road(36,37)`", without a full stop.
pub fn gap(gap: &Gap) -> String {
    let (pattern, facts) = (&gap.pattern, quoted(gap.present.iter().map(|(fact, _)| fact), MOST_OF_A_KIND));
    let is_one_fact = pattern.value().is_some();
    match (gap.path.first(), gap.present.len()) {
        (Some((goal, _)), 0) if is_one_fact => format!("`{goal}` needs the fact `{pattern}`, which is missing"),
        (Some((goal, _)), 0) => format!("`{goal}` needs a fact like `{pattern}`, and there is none"),
        (Some((goal, _)), count) => {
            format!("`{goal}` needs a fact like `{pattern}`, and there {} only {facts}", plural(count, "is", "are"))
        }
        (None, 0) if is_one_fact => format!("There is no fact `{pattern}`"),
        (None, 0) => format!("There is no fact like `{pattern}`"),
        (None, 1) => format!("The only fact like `{pattern}` is {facts}"),
        (None, _) => format!("The only facts like `{pattern}` are {facts}"),
    }
}

/// "needs exactly 3 of `sel`, and there are only 2 to choose from".
fn shortage(Shortage { pred, needed, is_exact, available }: &Shortage) -> String {
    let there = match available {
        0 => "is none".to_owned(),
        1 => "is only 1".to_owned(),
        more => format!("are only {more}"),
    };
    let amount = if *is_exact { "exactly" } else { "at least" };
    format!("needs {amount} {needed} of `{}`, and there {there} to choose from", pred.name)
}

pub fn unreachable((atom, possible): &(GroundAtom, Vec<GroundAtom>)) -> String {
    match possible.len() {
        0 => format!("No guess derives `{atom}`"),
        _ => format!("No guess derives `{atom}`, only {}", quoted(possible, MOST_OF_A_KIND)),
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

/// What one ground rule does, without its conditions: a verb, and the text of its object.
fn effect(duty: Duty, rule: &GroundRule) -> (&'static str, String) {
    match (&rule.head, &rule.guessed[..]) {
        (Some(head), _) => ("derives", head.to_string()),
        (None, []) => ("fails", String::new()),
        (None, body) if duty == Duty::Acyclicity => ("allows no cycle of edges for", Body(body).to_string()),
        (None, [.., atom]) if matches!(duty, Duty::Consistency(_)) => ("can give", atom.to_string()),
        (None, body @ [rest @ .., last]) => match goal(last).filter(|_| rest.is_empty() || duty == Duty::Bounds) {
            Some(goal) => ("demands", goal),
            None => ("forbids", Body(body).to_string()),
        },
    }
}

/// The effect in full: "derives `b` from `a`, given `day(3)`".
fn ground_rule(duty: Duty, rule: &GroundRule) -> String {
    let (verb, object) = effect(duty, rule);
    let mut text = if object.is_empty() { verb.to_owned() } else { format!("{verb} `{object}`") };
    match (duty, &rule.guessed[..]) {
        (Duty::Rule, body @ [_, ..]) => text += &format!(" from `{}`", Body(body)),
        (Duty::Consistency(_), [.., opposite, _]) => text += &format!(", which contradicts `{opposite}`"),
        (Duty::Bounds, [rest @ .., _]) if !rest.is_empty() && verb == "demands" => {
            text += &format!(" wherever `{}`", Body(rest));
        }
        _ => {}
    }
    if !rule.given.is_empty() {
        text += &format!(", given {}", quoted(&rule.given, MOST_OF_A_KIND));
    }
    text
}

/// What the statement does in the core, to follow its place: "forbids `works(n0,17,_)`, given `leave(n0,17)`".
pub fn culprit(Culprit { duty, ground_rules, .. }: &Culprit) -> String {
    let (first, others) = (&ground_rules[0], &ground_rules[1..]);
    let (mut text, first_effect) = (ground_rule(*duty, first), effect(*duty, first));
    let effects = others.iter().map(|other| effect(*duty, other));
    let effects: Vec<_> = effects.filter(|other| *other != first_effect && !other.1.is_empty()).collect();
    for alike in effects.chunk_by(|a, b| a.0 == b.0) {
        let objects = quoted(alike.iter().map(|(_, object)| object), MOST_OF_A_KIND);
        text += &format!("; likewise it {} {objects}", alike[0].0);
    }
    let mut givens =
        others.iter().flat_map(|other| &other.given).filter(|given| !first.given.contains(given)).peekable();
    if effects.is_empty() && givens.peek().is_some() {
        text += &format!("; likewise given {}", quoted(givens, MOST_OF_A_KIND));
    }
    text
}

/// That there is no answer set, and on what account.
pub fn headline(program: &Program, failure: &Failure, core: &Core) -> String {
    match &failure.witness[..] {
        [] if core.is_in_the_encoding && program.has_instance() => {
            "No answer set, and the encoding is to blame, not the instance".into()
        }
        [] if core.is_in_the_encoding && core.telling_gaps().next().is_none() => {
            "No answer set, and the rules are to blame, not the facts".into()
        }
        [] => format!("No answer set {}", without_facts(program, failure)),
        facts => format!("No answer set for `{}`", facts_text(facts, MOST_FACTS)),
    }
}

/// What the explanation leaves out, in sentences.
pub fn reservations(core: &Core) -> impl Iterator<Item = String> {
    let unquestioned = (!core.unquestioned.is_empty()).then(|| {
        format!(
            "The facts of {} may be to blame too. They were not checked, because a number is computed from them.",
            quoted(&core.unquestioned, MOST_OF_A_KIND)
        )
    });
    unquestioned.into_iter().chain(core.stop.as_ref().map(|stop| format!("The explanation is cut short: {stop}.")))
}

/// Which statements cannot be met together, as seen from the one that the finding stands on.
fn collision(program: &Program, core: &Core, this: &Culprit) -> String {
    // A rule does not look like a demand, so the reader is told what makes it one.
    let named = |name: String, culprit: &Culprit| match culprit.duty {
        Duty::Consistency(pred) => format!("{name} (where `{0}` and `-{0}` would both hold)", pred.name),
        _ => name,
    };
    let others = core.demands().filter(|other| other.stmt != this.stmt);
    let others: Vec<String> = others.map(|other| named(program.cite(other.stmt, this.stmt.file), other)).collect();
    let (name, alone) = match (this.duty, &core.shortage) {
        (Duty::Bounds, Some(few)) => ("the bounds of this choice", format!("this {}", shortage(few))),
        (Duty::Bounds, None) => ("the bounds of this choice", "the bounds of this choice cannot be met".into()),
        (Duty::Consistency(pred), _) => ("this rule", format!("every guess gives both `{0}` and `-{0}`", pred.name)),
        (Duty::Acyclicity, _) => ("this `#edge`", "these edges form a cycle in every guess".into()),
        (Duty::Constraint | Duty::Rule, _) => ("this constraint", "this constraint rules out every guess".into()),
    };
    if others.is_empty() {
        return alone;
    }
    let all = plural(others.len(), "both", "all");
    format!("{} cannot {all} be met", some_of([named(name.into(), this)].into_iter().chain(others), MOST_FACTS))
}

/// ", because line 2 derives `b`": the rules that are nearest to the demands, if any take part.
fn derivations(program: &Program, core: &Core, reader: FileId) -> String {
    let is_a_rule = |rule: &&Culprit| core.demands().all(|demand| demand.stmt != rule.stmt);
    let is_written = |rule: &&Culprit| program.get(rule.stmt).is_none_or(|entry| !entry.is_driver());
    let derives = |rule: &Culprit| {
        let heads = quoted(rule.ground_rules.iter().flat_map(|ground| &ground.head), 2);
        format!("{} derives {heads}", program.cite(rule.stmt, reader))
    };
    let rules: Vec<String> =
        core.culprits.iter().rev().filter(is_a_rule).filter(is_written).take(3).map(derives).collect();
    if rules.is_empty() { String::new() } else { format!(", because {}", listed(&rules)) }
}

/// "`arrived(b1)` never holds, because there is no fact like `fuel(b1,_)`."
pub fn root(program: &Program, core: &Core, reader: FileId) -> Option<String> {
    let root = core.root.as_ref()?;
    let goal = root.path.first().map_or(&root.atom, |(atom, _)| atom);
    let effect = match root.kind {
        RootKind::Circle(0) => return Some(format!("{}.", roots::words::cause(program, root, reader))),
        _ => format!("`{goal}` is needed and never holds"),
    };
    Some(roots::words::because(program, &effect, root, reader))
}

/// What collides, as seen from one demand. `verdict` opens the first sentence, and the core's facts follow it.
pub fn account(program: &Program, core: &Core, subject: &Culprit, verdict: &str) -> String {
    let facts =
        if core.facts.is_empty() { String::new() } else { format!(" with {}{}", facts_in_brief(core), likewise(core)) };
    if let Some(root) = root(program, core, subject.stmt.file) {
        return format!("{verdict}{facts}: {root}");
    }
    let because = derivations(program, core, subject.stmt.file);
    let mut sentences = vec![format!("{verdict}{facts}: {}{because}.", collision(program, core, subject))];
    sentences
        .extend(core.telling_gaps().take(if core.shortage.is_some() { 1 } else { 2 }).map(|other| gap(other) + "."));
    sentences.extend(core.unreachable.iter().map(|subject| unreachable(subject) + "."));
    sentences.extend(reservations(core));
    sentences.join(" ")
}

fn message(program: &Program, failure: &Failure, core: &Core, subject: &Culprit) -> String {
    let verdict = if core.facts.is_empty() { headline(program, failure, core) } else { "No answer set".into() };
    let sentences = [account(program, core, subject, &verdict)].into_iter().chain(failure.step.map(from_step));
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

pub fn related(program: &Program, core: &Core, subject: StmtId) -> Vec<(Place, String)> {
    let facts = fact_places(program, core)
        .into_iter()
        .map(|(place, facts)| (place, format!("states {}", quoted(facts, MOST_OF_A_KIND))));
    let culprits = core.culprits.iter().filter(|other| other.stmt != subject).take(MOST_RELATED);
    facts.chain(culprits.map(|other| (program.place(other.stmt), culprit(other)))).collect()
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

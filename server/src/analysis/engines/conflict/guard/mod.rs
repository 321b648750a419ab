//! `guard`: literals added to a body, so that the rule gives way where it would conflict.

pub mod candidates;
mod sequences;

use candidates::Guard;
use sequences::{chain, extension, on_all_rules};

use crate::analysis::finding::{Fix, FixKind};
use crate::analysis::search::fixing::{Effect, Judge, append, extend_body, keep_best, whereto};
use crate::analysis::search::words::listed;
use crate::program::{Edit, Kind, Program};
use crate::solver::Stop;
use crate::syntax::{Body, Literal, StmtId};

/// How many default guards, and how many strong ones, are offered.
const MOST_OFFERED: [usize; 2] = [4, 2];
/// Once some guard works, no more than this many are tried, and none that costs more than `FAR`.
const USUAL_TRIES: usize = 24;
pub const MOST_TRIES: usize = 150;
const FAR: usize = 11;

/// The edits that add the guards, each rule's together.
pub fn edits(program: &Program, guards: &[Guard]) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    for group in guards.chunk_by(|a, b| a.target == b.target) {
        let literals: Vec<Literal> = group.iter().map(|guard| guard.literal.clone()).collect();
        let helpers: Vec<String> = group.iter().filter_map(|guard| Some(guard.helper.as_ref()?.to_string())).collect();
        edits.push(extend_body(program, group[0].target, &literals)?);
        edits.extend((!helpers.is_empty()).then(|| append(program, group[0].target, &helpers)));
    }
    Some(edits)
}

fn title(program: &Program, guards: &[Guard], reader: StmtId) -> String {
    let mut winners: Vec<String> = guards
        .iter()
        .filter_map(|guard| guard.winner)
        .map(|winner| if winner == reader { "this rule".into() } else { program.cite(winner, reader.file) })
        .collect();
    winners.dedup();
    let outcome = match (&winners[..], program.entry(reader).statement.rule().is_some_and(|rule| rule.is_constraint()))
    {
        ([], true) => "Meet the constraint".into(),
        ([], false) => "Let the input win".into(),
        _ => format!("Let {} win", listed(&winners)),
    };
    format!("{outcome}: add {}", additions(program, guards, reader))
}

/// The guards and where they go, in words.
pub fn additions(program: &Program, guards: &[Guard], reader: StmtId) -> String {
    let additions: Vec<String> = guards
        .chunk_by(|a, b| a.target == b.target)
        .map(|group| {
            let literals: Vec<Literal> = group.iter().map(|guard| guard.literal.clone()).collect();
            format!("`{}` {}", Body(&literals), whereto(program, group[0].target, reader))
        })
        .collect();
    let note = match guards {
        [Guard { strong: true, literal, .. }] => format!(" (it then applies only where `{literal}` is known)"),
        _ if guards.iter().any(|guard| guard.helper.is_some()) => ", with a helper rule".into(),
        _ => String::new(),
    };
    listed(&additions) + &note
}

pub fn find(judge: &mut Judge, reader: StmtId, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let program = judge.program;
    let all = candidates::all(program, judge.failure, reader);
    // A guard that switches its rule off for good is kept only while there is no other.
    let (mut alive, mut dead): (Vec<(Effect, Vec<Guard>)>, Vec<_>) = Default::default();
    for (tries, guard) in all.iter().enumerate().take(MOST_TRIES) {
        let solving = |strong: bool| {
            alive.iter().filter(|(effect, guards)| *effect == Effect::Solves && guards[0].strong == strong).count()
        };
        if !alive.is_empty() && (tries >= USUAL_TRIES || guard.cost > FAR) {
            break;
        }
        let Some(edits) = edits(program, std::slice::from_ref(guard))
            .filter(|_| solving(guard.strong) < MOST_OFFERED[usize::from(guard.strong)])
        else {
            continue;
        };
        match judge.verdict(&edits)? {
            Effect::None => {}
            effect if judge.leaves_alive(&edits, guard.target)? => alive.push((effect, vec![guard.clone()])),
            effect => dead.push((effect, vec![guard.clone()])),
        }
    }
    for guards in
        all.iter().filter(|guard| guard.helper.is_none()).take(USUAL_TRIES).map(|guard| on_all_rules(program, guard))
    {
        if let Some(edits) = edits(program, &guards).filter(|_| alive.is_empty() && guards.len() > 1) {
            alive.extend(Some((judge.verdict(&edits)?, guards)).filter(|(effect, _)| *effect > Effect::None));
        }
    }
    let mut tries = MOST_TRIES;
    for first in all.iter().filter(|guard| !guard.strong).take(USUAL_TRIES) {
        if alive.is_empty() && dead.is_empty() {
            alive.extend(chain(judge, vec![first.clone()], &mut tries)?);
        }
    }
    let switches_off = alive.is_empty();
    dead.truncate(if switches_off { 2 } else { 0 });
    let mut offered: Vec<Vec<Guard>> = keep_best(if switches_off { dead } else { alive }).collect();
    offered.sort_by_key(|guards| guards[0].strong);
    offered.truncate(MOST_OFFERED.iter().sum());

    let fix =
        |title: String, guards: &[Guard]| Some(Fix { title, kind: FixKind::Guard, edits: edits(program, guards)? });
    for guards in &offered {
        let warning = if switches_off { ", which switches that rule off" } else { "" };
        fixes.extend(fix(title(program, guards, reader) + warning, guards));
    }
    let mut targets = Vec::new();
    for first in offered
        .iter()
        .filter(|guards| !switches_off && guards.len() == 1 && guards[0].cost < 5)
        .map(|guards| &guards[0])
    {
        if !first.strong && !targets.contains(&first.target) {
            targets.push(first.target);
            if let Some(guards) = extension(judge, first)?
                && let Some(whole) =
                    fix(format!("Resolve every conflict of the rule. {}", title(program, &guards, reader)), &guards)
                && judge.effect(&whole.edits)? > Effect::None
            {
                fixes.retain(|fix| fix.edits != whole.edits);
                // The finding stays until all of its rule's conflicts are resolved, so that is the fix to start with.
                let comes_first = first.target == reader || program.entry(reader).kind == Kind::Constraint;
                fixes.insert(if comes_first { 0 } else { fixes.len() }, whole);
            }
        }
    }
    Ok(())
}

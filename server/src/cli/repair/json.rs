//! The JSON of `aspguard repair`. Its fields are a contract: add, but never rename or remove.

use crate::analysis::finding::{Change, Repair};
use serde_json::{Value, json};

use super::answer::{Answer, unknown};
use super::pick::{combinations, is_open};
use crate::analysis::engines::repair::{Repairer, why_none};
use crate::cli::Error;

/// How many whole repairs are listed without `--all`, and with it: their number is a product.
const FEW: usize = 8;
const MOST: usize = 10_000;

fn update<'a>(changes: impl Iterator<Item = &'a Change> + Clone) -> Value {
    let atoms = |adds| {
        let mut atoms: Vec<_> =
            changes.clone().filter(|change| change.adds == adds).map(|change| &change.atom).collect();
        atoms.sort();
        atoms.iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    json!({ "add": atoms(true), "remove": atoms(false) })
}

fn repair(repair: &Repair, is_partial: bool) -> Value {
    let certain = update(repair.certain.iter());
    match is_partial {
        true => json!({ "certain": certain, "possible": update(repair.certain.iter().chain(&repair.undecided)) }),
        false => certain,
    }
}

pub fn render(
    answer: &Answer,
    repairer: &mut Repairer,
    picked: Option<Repair>,
    written: &[String],
) -> Result<String, Error> {
    let (semantics, choices) = (answer.semantics(), &answer.choices);
    let all =
        |repairs: &[Repair]| repairs.iter().map(|other| repair(other, semantics.is_partial())).collect::<Vec<_>>();
    let mut json = if semantics.is_bounds() {
        repair(&Repair::union(choices.iter().flat_map(|choice| &choice.repairs)), true)
    } else {
        let most = if repairer.all { MOST } else { FEW };
        let mut repairs: Vec<Repair> = match picked {
            Some(picked) => vec![picked],
            None => combinations(choices).take(most + 1).collect(),
        };
        let has_more = repairs.len() > most || choices.iter().any(|choice| choice.has_more);
        repairs.truncate(most);
        // Each part's repairs were tried alone.
        if choices.len() > 1 {
            let mut harmless = repairer.are_harmless(&repairs).map_err(|stop| unknown(&stop))?.into_iter();
            repairs.retain(|_| harmless.next() == Some(true));
        }
        let open = choices.iter().filter(|choice| is_open(choice));
        let open: Vec<Value> =
            open.map(|choice| json!({ "repairs": all(&choice.repairs), "more": choice.has_more })).collect();
        json!({ "repairs": all(&repairs), "more": has_more, "complete": !(has_more && repairer.all), "choices": open })
    };
    let conflicts = choices.iter().filter_map(|choice| {
        let places = choice.in_the_way().into_iter().filter_map(|id| {
            let location = crate::ide::locate(answer.program, answer.program.place(id))?;
            crate::cli::paths::Place::new(answer.program, answer.names, location)
        });
        Some(json!({ "message": why_none(choice, |id| answer.cite(id))?, "constraints": places.collect::<Vec<_>>() }))
    });
    json["semantics"] = semantics.name().into();
    json["conflicts"] = conflicts.collect();
    json["written"] = written.into();
    Ok(serde_json::to_string_pretty(&json)? + "\n")
}

//! The repairs for a reader: each independent part, then what to do next.

use super::answer::Answer;
use super::pick::is_open;
use crate::analysis::engines::repair::why_none;
use crate::analysis::finding::{Change, Choice, Repair, Semantics};
use crate::analysis::search::words::{counted, listed};
use crate::ide::{repair::reason, text};

/// How many violations of one part are named.
const MOST_VIOLATIONS: usize = 5;

/// A line for each change of the repair, but for those in `said`.
fn changes(answer: &Answer, choice: &Choice, repair: &Repair, said: &[Change]) -> Vec<String> {
    let along = |change: &Change| {
        repair.certain.binary_search(change).or_else(|_| repair.undecided.binary_search(change)).is_ok()
    };
    let line = |change| reason(choice, change, along, |id| text(answer.cite(id))).plain();
    let certain = repair.certain.iter().filter(|change| said.binary_search(change).is_err()).map(line);
    certain.chain(repair.undecided.iter().map(|change| format!("perhaps {}", line(change)))).collect()
}

fn part(answer: &Answer, choice: &Choice, number: usize) -> Vec<String> {
    let named = choice.violations.iter().take(MOST_VIOLATIONS);
    let mut lines: Vec<String> =
        named.map(|violation| format!("{} is violated{}.", answer.cite(violation.stmt), violation.cause())).collect();
    let more = choice.violations.len() - lines.len();
    lines.extend((more > 0).then(|| format!("And {more} more in the same facts.")));
    lines.extend(choice.violations.is_empty().then(|| "Nothing is violated here.".into()));
    let Some(first) = choice.repairs.first() else {
        lines.extend(why_none(choice, |id| answer.cite(id)).map(|why| format!("  {why}")));
        return lines;
    };
    if answer.named.is_none() && choice.semantics != Semantics::Grounded {
        lines.push(format!("  No repair is grounded, so these are the {} ones.", choice.semantics.name()));
    }
    let along = |change: &Change| first.certain.binary_search(change).is_ok();
    let certain = choice.certain.iter().map(|change| reason(choice, change, along, |id| text(answer.cite(id))).plain());
    lines.extend(certain.map(|line| format!("  Certain: {line}")));
    if !is_open(choice) {
        lines.extend(changes(answer, choice, first, &choice.certain).iter().map(|line| format!("  Open: {line}")));
        return lines;
    }
    lines.push(format!("  Choice {number}:"));
    for (option, repair) in (1..).zip(&choice.repairs) {
        let changed = changes(answer, choice, repair, &choice.certain);
        let label = format!("    {option}. ");
        let indentation = format!("\n{}", " ".repeat(label.len()));
        lines.push(label + &if changed.is_empty() { "nothing more".into() } else { changed.join(&indentation) });
    }
    lines.extend(choice.has_more.then(|| "    There are more; --all lists them.".into()));
    lines
}

fn summary(answer: &Answer, picked: Option<&Repair>, written: &[String], writes: bool) -> String {
    let (name, choices) = (answer.semantics().name(), &answer.choices);
    let advice = |advice: &'static str| if writes { "" } else { advice };
    let open = choices.iter().filter(|choice| is_open(choice)).count();
    if !answer.is_repairable() {
        let hint = match answer.named {
            None => " `--semantics minimal` also tries changes that no action asks for.",
            Some(_) => "",
        };
        return format!("The data cannot be repaired as a whole.{hint}");
    }
    if open > 0 && picked.is_none() {
        let how = match open {
            1 => advice(" `--write --pick 1` applies the first option."),
            _ => advice(" `--write --pick` takes an option for each, with commas between them, or one for all."),
        };
        return format!("The {name} repairs leave {}.{how}", counted(open, "choice"));
    }
    let repair = picked.cloned().unwrap_or_else(|| Repair::union(choices.iter().flat_map(|choice| &choice.repairs)));
    let changes = counted(repair.certain.len(), "change");
    if !written.is_empty() {
        let made: String = repair.certain.iter().map(|change| format!("\n  {change}")).collect();
        format!("Made {changes} in {}:{made}", listed(written))
    } else if !repair.undecided.is_empty() {
        format!("The {name} repair has {changes} for certain, and leaves {} open.", repair.undecided.len())
    } else if repair.certain.is_empty() {
        "The data needs no repair.".into()
    } else if open > 0 {
        format!("The repair that was picked makes {changes}.{}", advice(" --write applies it."))
    } else {
        format!("There is one {name} repair, with {changes}.{}", advice(" --write applies it."))
    }
}

pub fn render(answer: &Answer, picked: Option<&Repair>, written: &[String], writes: bool) -> String {
    let (mut blocks, mut number) = (Vec::new(), 0);
    for choice in &answer.choices {
        number += usize::from(is_open(choice));
        if !choice.violations.is_empty() || choice.repairs != [Repair::default()] {
            blocks.push(part(answer, choice, number).join("\n"));
        }
    }
    blocks.push(summary(answer, picked, written, writes));
    blocks.join("\n\n") + "\n"
}

//! Whole repairs from the choices of the independent parts.

use crate::analysis::finding::{Choice, Repair};
use crate::cli::Error;

/// Whether the user has anything to decide.
pub fn is_open(choice: &Choice) -> bool {
    choice.repairs.len() > 1 || choice.has_more
}

/// The repair that the numbers name or, without numbers, the only one. Every choice must have a repair.
pub fn picked(choices: &[Choice], numbers: &[u32]) -> Result<Option<Repair>, Error> {
    let count = choices.iter().filter(|choice| is_open(choice)).count();
    if numbers.is_empty() && count > 0 {
        return Ok(None);
    }
    if count == 0 && numbers.iter().any(|number| *number > 1) {
        return Err("there is only one repair, so leave out --pick".into());
    }
    if numbers.len() > 1 && numbers.len() != count {
        let choices = if count == 1 { "is 1 choice".into() } else { format!("are {count} choices") };
        return Err(format!("--pick has {} numbers, but there {choices}", numbers.len()).into());
    }
    let (open, settled): (Vec<&Choice>, Vec<&Choice>) = choices.iter().partition(|choice| is_open(choice));
    let mut parts: Vec<&Repair> = settled.iter().flat_map(|choice| &choice.repairs).collect();
    for ((position, choice), number) in (1..).zip(open).zip(numbers.iter().cycle()) {
        parts.push(choice.repairs.get(*number as usize - 1).ok_or_else(|| {
            let more = if choice.has_more { " without --all" } else { "" };
            format!("choice {position} has no option {number}: it has {}{more}", choice.repairs.len())
        })?);
    }
    Ok(Some(Repair::union(parts)))
}

/// Every way to take one repair from each part, made only when it is asked for.
pub fn combinations(choices: &[Choice]) -> impl Iterator<Item = Repair> + '_ {
    let first = choices.iter().all(|choice| !choice.repairs.is_empty()).then(|| vec![0; choices.len()]);
    let next = |taken: &Vec<usize>| {
        let position = (0..taken.len()).rfind(|position| taken[*position] + 1 < choices[*position].repairs.len())?;
        let mut taken = taken.clone();
        taken[position] += 1;
        taken[position + 1..].fill(0);
        Some(taken)
    };
    std::iter::successors(first, next)
        .map(|taken| Repair::union(choices.iter().zip(taken).map(|(choice, option)| &choice.repairs[option])))
}

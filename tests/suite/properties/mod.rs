//! Each engine against brute force, on seeded random programs whose every input can be tried.

mod answers;
mod constructs;
mod cores;
mod difference;
mod language;
mod layers;
mod open_world;
mod programs;
mod rule_bases;
mod slips;
mod steps;

use std::collections::BTreeSet;

use programs::Random;
use serde_json::Value;

use crate::support::{check, clingo, fixed, is_loud, line_of, strings};

/// How many programs each property is tried on. `ASPGUARD_CASES` asks for more.
pub fn cases(usual: u64) -> u64 {
    std::env::var("ASPGUARD_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// The confirmed findings. Each witness fails in clingo, and is admissible.
fn confirmed(program: &Random, text: &str, flags: &[&str]) -> Vec<Value> {
    let found: Vec<Value> = check(text, flags).into_iter().filter(|finding| finding["status"] == "confirmed").collect();
    for witness in found.iter().map(|finding| strings(&finding["witness"])) {
        assert!(!clingo::works(text, &witness), "{witness:?} has an answer set:\n{text}");
        assert!(clingo::works(&program.assumptions, &witness), "{witness:?} is not admissible:\n{text}");
    }
    found
}

/// Every offered repair keeps each input that worked.
fn check_repairs(program: &Random, text: &str, finding: &Value) -> Vec<String> {
    let working = program.working_inputs(text);
    let is_repair = |fix: &&Value| !["assume", "suppress", "edit"].iter().any(|kind| fix["kind"] == *kind);
    let repairs = finding["fixes"].as_array().unwrap().iter().filter(is_repair).map(|fix| {
        let after = fixed(text, "program.lp", fix);
        assert!(program.working_inputs(&after).is_superset(&working), "{} breaks an input:\n{text}", fix["title"]);
        after
    });
    repairs.collect()
}

fn check_conflicts(program: &Random) -> usize {
    let text = program.text();
    let found = confirmed(program, &text, &["--fixes"]);
    let mut reported: BTreeSet<Vec<usize>> = BTreeSet::new();
    for finding in &found {
        let witness = strings(&finding["witness"]);
        let sites: Vec<Vec<usize>> = match finding["code"].as_str().unwrap() {
            "rule-conflict" => finding["related"]
                .as_array()
                .unwrap()
                .iter()
                .map(|other| vec![line_of(other), line_of(finding)])
                .collect(),
            _ => vec![vec![line_of(finding)]],
        };
        assert!(program.failures(&witness).contains(&sites[0]), "{witness:?} fails elsewhere than {sites:?}:\n{text}");
        for dropped in &witness {
            let smaller: Vec<String> = witness.iter().filter(|fact| *fact != dropped).cloned().collect();
            // A fact may also be there to keep something else from failing.
            let fails_elsewhere =
                program.failures(&smaller).iter().any(|site| !program.failures(&witness).contains(site));
            assert!(
                !program.first_failures(&smaller).contains(&sites[0]) || fails_elsewhere,
                "{witness:?} does not need {dropped}:\n{text}"
            );
        }
        check_repairs(program, &text, finding);
        reported.extend(sites);
    }
    let real: BTreeSet<Vec<usize>> = program.first_failures_of_any_input();
    assert!(
        reported.is_superset(&real),
        "{:?} is not reported:\n{text}",
        real.difference(&reported).collect::<Vec<_>>()
    );
    found.len()
}

#[test]
fn every_conflict_is_found_with_a_minimal_witness_and_safe_guards() {
    let found: usize = (0..cases(25)).map(|seed| check_conflicts(&Random::layered(seed))).sum();
    assert!(found > 10);
}

#[test]
fn so_too_with_variables_and_comparisons() {
    let found: usize = (0..cases(25)).map(|seed| check_conflicts(&Random::relational(seed))).sum();
    assert!(found > 10);
}

#[test]
fn every_incoherent_program_is_found_and_amendments_restore_it() {
    let mut amended = 0;
    for program in (0..cases(40)).map(|seed| Random::looping(seed, false)) {
        let (mut text, all) = (program.text(), program.working_inputs(""));
        for step in 0.. {
            let found = confirmed(&program, &text, &["--fixes"]);
            if program.working_inputs(&text) == all {
                // Removing a predicate's last rule makes it an input, which may fail in new ways.
                assert!(found.is_empty() || step > 0, "a false alarm:\n{text}");
                break;
            }
            assert!(
                step < 16 && found.iter().all(|finding| finding["code"] == "odd-loop" && is_loud(finding)),
                "{text}"
            );
            let repairs: Vec<String> =
                found.iter().flat_map(|finding| check_repairs(&program, &text, finding)).collect();
            text = repairs.first().unwrap_or_else(|| panic!("no amendment:\n{text}")).clone();
            amended += 1;
        }
    }
    assert!(amended > 10);
}

#[test]
fn strict_reports_exactly_the_programs_that_some_input_breaks() {
    let mut outcomes = BTreeSet::new();
    for program in (0..cases(80)).map(|seed| Random::looping(seed, true)) {
        let text = program.text();
        let fails = program.working_inputs(&text) != program.working_inputs("");
        assert_eq!(confirmed(&program, &text, &["--strict"]).iter().any(is_loud), fails, "{text}");
        outcomes.insert(fails);
    }
    assert_eq!(outcomes.len(), 2);
}

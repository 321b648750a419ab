//! Findings and `solve` on random multi-shot programs, against clingo driven step by step.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::cases;
use crate::support::clingo::{self, Steps};
use crate::support::{Folder, check, fixed, strings};

const LAST: i32 = 3;
const HEADS: [&str; 8] = ["a(t)", "b(t)", "c(t)", "-a(t)", "{ a(t) }", "{ b(t); c(t) } = 1", "", "d"];
const LITERALS: [&str; 12] = [
    "a(t-1)",
    "b(t-1)",
    "c(t)",
    "b(t)",
    "not a(t-1)",
    "not b(t)",
    "not c(t-1)",
    "not a(t)",
    "t > 1",
    "in(t)",
    "in(t-1)",
    "not b(t+1)",
];

fn rule(rng: &mut Rng, heads: &[&str], literals: &[&str]) -> String {
    let body: Vec<&str> = (0..rng.usize(1..3)).map(|_| literals[rng.usize(..literals.len())]).collect();
    format!("{} :- {}.\n", heads[rng.usize(..heads.len())], body.join(", "))
}

/// `in/1` is an input unless the `facts` define it.
fn program(rng: &mut Rng, facts: &str, heads: &[&str], literals: &[&str]) -> String {
    let rules: String = (0..rng.usize(3..7)).map(|_| rule(rng, heads, literals)).collect();
    let goal = ["not a(t)", "not c(t)", "t < 2", "not b(t-1)"][rng.usize(..4)];
    format!(
        "#include <incmode>.\n#const imax = {}.\na(0). b(-1). c(-1). {facts}\n#program step(t).\n{rules}#program check(t).\n:- query(t), {goal}.\n",
        LAST + 1
    )
}

/// The first step at which there is no answer set without `query`.
fn dead_step(text: &str, facts: &[String]) -> Option<i32> {
    let mut steps = Steps::new(text, facts);
    (0..=LAST).find(|_| steps.next(false).unwrap().is_empty())
}

fn failures(text: &str, flags: &[&str]) -> Vec<Value> {
    check(text, flags).into_iter().filter(|finding| finding["status"] == "confirmed").collect()
}

#[test]
fn solve_ends_where_clingo_does_and_check_says_why() {
    let mut endings = BTreeSet::new();
    for mut rng in (0..cases(80)).map(Rng::with_seed) {
        let text = program(&mut rng, "in(1;2).", &HEADS, &LITERALS);
        let (mut steps, mut expected) = (Steps::new(&text, &[]), Ok(Vec::new()));
        let last = (0..=LAST).find(|_| {
            expected = steps.next(true);
            expected != Ok(Vec::new())
        });
        let solved = Folder::with(&[("a.lp", &text)]).run(&["solve", "--all", "--format=json", "a.lp"]);
        let (found, codes) = (failures(&text, &[]), check(&text, &[]));
        let has = |code: &str| codes.iter().any(|finding| finding["code"] == code);
        let Ok(expected) = expected else {
            // clingo goes on past a step that nothing can follow, and `solve` does not.
            let mut unasked = Steps::new(&text, &[]);
            let ends_before = (0..last.unwrap()).any(|_| unasked.next(false) == Ok(Vec::new()));
            let is_right = if ends_before { solved.status == 1 } else { solved.status == 2 && has("redefined-atom") };
            assert!(is_right, "{solved:?}\n{text}");
            endings.insert("refused");
            continue;
        };
        let mut models: Vec<BTreeSet<String>> = solved.json()["models"]
            .as_array()
            .unwrap()
            .iter()
            .map(|model| strings(&model["atoms"]).into_iter().collect())
            .collect();
        models.sort();
        assert_eq!(models, expected, "{text}");
        if let Some(last) = last {
            assert!(solved.json()["step"] == last && found.is_empty() && !has("no-plan"), "{found:?}\n{text}");
            endings.insert("plan");
        } else if let Some(dead) = dead_step(&text, &[]) {
            assert!(!found.is_empty() && found.iter().all(|finding| finding["step"] == dead), "{found:?}\n{text}");
            endings.insert("dead");
        } else {
            assert!(found.is_empty() && has("no-plan"), "{found:?}\n{text}");
            endings.insert("no plan");
        }
    }
    assert_eq!(endings.len(), 4, "{endings:?}");
}

#[test]
fn each_failing_input_is_found_with_its_step_and_no_guard_breaks_another() {
    let inputs: Vec<Vec<String>> = (0..16)
        .map(|bits| (0..=LAST).filter(|step| bits >> step & 1 == 1).map(|step| format!("in({step})")).collect())
        .collect();
    let mut failing = 0;
    for mut rng in (0..cases(25)).map(Rng::with_seed) {
        let text = program(
            &mut rng,
            "#defined in/1.",
            &["a(t)", "-a(t)", "b(t)", "-a(t)", "c(t)"],
            &["a(t-1)", "b(t-1)", "not b(t-1)", "not c(t-1)", "in(t)", "in(t-1)", "not in(t)"],
        );
        let text = text.replace("#defined in/1.", "idle :- in(0).");
        let (found, works) =
            (failures(&text, &["--fixes"]), |text: &str, facts: &[String]| dead_step(text, facts).is_none());
        let working: Vec<_> = inputs.iter().filter(|facts| works(&text, facts)).collect();
        assert_eq!(found.is_empty(), working.len() == inputs.len(), "{found:?}\n{text}");
        for finding in &found {
            let dead = dead_step(&text, &strings(&finding["witness"]));
            assert!(dead.is_some_and(|dead| i64::from(dead) <= finding["step"].as_i64().unwrap()), "{finding}\n{text}");
            for fix in finding["fixes"].as_array().unwrap().iter().filter(|fix| fix["kind"] == "guard") {
                let after = fixed(&text, "program.lp", fix);
                assert!(
                    clingo::accepts(&after) && working.iter().all(|facts| works(&after, facts)),
                    "{}\n{text}",
                    fix["title"]
                );
            }
        }
        failing += usize::from(!found.is_empty());
    }
    assert!(failing > 3, "{failing}");
}

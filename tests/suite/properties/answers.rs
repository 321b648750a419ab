//! `solve`, `why` and claims against all of clingo's answer sets.

use std::collections::BTreeSet;

use super::cases;
use super::constructs::rules;
use crate::support::{Folder, check, clingo, strings};

const BODIES: [&str; 12] = [
    "p(1)",
    "q(2)",
    "not p(2)",
    "not q(_)",
    "p(X), q(X)",
    "p(X), not q(X)",
    "p(X), p(Y), X < Y",
    "p(X), p(Y), X != Y",
    "p(_), q(_)",
    "p(X), q(X+1)",
    "q(1), not p(1)",
    "#count { X : q(X) } = 1",
];

/// The answer sets in which the body holds.
fn having(text: &str, body: &str) -> Vec<BTreeSet<String>> {
    let mut models = clingo::models(&format!("{text}\nasked :- {body}. :- not asked."));
    for model in &mut models {
        model.remove("asked");
    }
    models
}

#[test]
fn solve_gives_clingos_answer_sets_and_why_says_how_many_have_the_literals() {
    let mut verdicts = BTreeSet::new();
    for seed in 0..cases(60) {
        let (text, body) = (rules(seed) + "d(1..2).", BODIES[seed as usize % BODIES.len()]);
        let (folder, all) = (Folder::with(&[("a.lp", &text)]), clingo::models(&text));
        let solved = folder.run(&["solve", "--all", "--format=json", "a.lp"]).json();
        let models =
            solved["models"].as_array().unwrap().iter().map(|model| BTreeSet::from_iter(strings(&model["atoms"])));
        assert_eq!(BTreeSet::from_iter(models), BTreeSet::from_iter(all.clone()), "{text}");

        let (with, said) =
            (having(&text, body), folder.run(&["why", "--format=json", "--time-limit=120", body, "a.lp"]).json());
        let verdict = if with.is_empty() {
            "never"
        } else if with.len() == all.len() {
            "always"
        } else {
            "sometimes"
        };
        assert_eq!(said["verdict"], verdict, "{body}\n{text}");
        assert!(with.is_empty() || with.contains(&BTreeSet::from_iter(strings(&said["model"]))), "{body}\n{text}");
        let explanation = said["explanation"].as_str().unwrap();
        assert!(
            !explanation.contains("_asked") && !explanation.contains('\''),
            "a name of ours:\n{explanation}\n{text}"
        );
        verdicts.insert(verdict);
    }
    assert_eq!(verdicts.len(), 3);
}

#[test]
fn a_claim_is_broken_exactly_if_some_input_and_answer_set_say_so() {
    let mut outcomes = BTreeSet::new();
    for seed in 0..cases(80) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let [body, forbidden] = [(); 2].map(|()| rng.choice(BODIES).unwrap());
        let text =
            format!("{}{{ p(1..2) }}. d(1) :- x. d(2) :- y.\n:- {forbidden}.\n", rules(seed).replace("#external", "%"));
        let is_possible =
            ["", "x.", "y.", "x. y."].iter().any(|facts| !having(&format!("{text}{facts}"), body).is_empty());
        let mut found = check(&format!("{text}%@ never {body}.\n%@ sometimes {body}.\n"), &[]);
        found.retain(|finding| finding["code"] == "broken-claim");
        let [finding] = &found[..] else { panic!("{found:?}\n{body}\n{text}") };
        assert_eq!(
            (&finding["status"], !finding["model"].is_null()),
            (&"confirmed".into(), is_possible),
            "{body}\n{text}"
        );
        if is_possible {
            let facts: String = strings(&finding["witness"]).iter().map(|fact| format!("{fact}.")).collect();
            assert!(
                having(&format!("{text}{facts}"), body).contains(&BTreeSet::from_iter(strings(&finding["model"]))),
                "{body}\n{text}"
            );
        }
        outcomes.insert(is_possible);
    }
    assert_eq!(outcomes.len(), 2);
}

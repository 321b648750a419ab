//! Programs that mix disjunction, bounds, double negation and recursive aggregates, against clingo.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::cases;
use crate::support::{check, clingo, is_loud, strings};

const HEADS: [&str; 14] = [
    "p(X)",
    "q(X)",
    "p(1)",
    "q(2)",
    "-p(X)",
    "p(X) ; q(X)",
    "{ q(X) }",
    "1 { p(X); q(1) } 1",
    "",
    "p(X) : q(X); q(1)",
    "q(Y) : p(Y)",
    "not p(X)",
    "#sum { W,Y : p(Y) : w(Y,W) } >= 0",
    "#external q(X) : w(X,-1). [true] p(X)",
];
const LITERALS: [&str; 19] = [
    "#sum { W,Y : p(Y), w(Y,W) } >= 0",
    "#sum { W,Y : q(Y), w(Y,W) } < 1",
    "#sum { W,Y : q(Y), w(Y,W), W > 0 } > 1",
    "#min { Y : p(Y) } >= 2",
    "q(X) : p(1)",
    "p(X)",
    "q(X)",
    "not p(X)",
    "not q(X)",
    "not p(2)",
    "not q(1)",
    "not not p(X)",
    "not q(_)",
    "X > 1",
    "#count { Y : p(Y) } = 1",
    "#count { Y : q(Y) } != X",
    "#sum { -Y : p(Y) } >= -1",
    "not 1 { q(Y) }",
    "p(Y) : q(Y)",
];

/// Rules over `d/1`. No input defines `p` or `q`.
pub fn rules(seed: u64) -> String {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let rule = |rng: &mut fastrand::Rng| {
        let (head, length) = (rng.choice(HEADS).unwrap(), rng.usize(1..=2));
        format!("{head} :- d(X); {}.\n", rng.choose_multiple(LITERALS, length).join("; "))
    };
    (0..rng.usize(2..=4))
        .fold(String::from("p(0) :- d(0). q(0) :- d(0). w(1,-1). w(2,2).\n"), |text, _| text + &rule(rng))
}

#[test]
fn a_closed_program_gets_an_error_exactly_if_it_has_no_answer_set() {
    let mut outcomes = BTreeSet::new();
    for text in (0..cases(150)).map(|seed| rules(seed) + "d(1..2).") {
        let fails = !clingo::works(&text, &[]);
        // With an `#external` it is not closed, and can only get a warning or a hint.
        let is_level = |finding: &Value| finding["severity"] == "error" || text.contains("#external");
        let as_it_stands = |finding: &Value| finding["witness"] == json!([]) && is_level(finding);
        assert_eq!(check(&text, &[]).iter().any(as_it_stands), fails, "{text}");
        outcomes.insert(fails);
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn an_open_one_that_can_fail_is_never_called_safe() {
    let mut confirmed = 0;
    for text in (0..cases(100)).map(|seed| rules(seed) + "d(1) :- x. d(2) :- y.") {
        let found = check(&text, &["--strict"]);
        for finding in found.iter().filter(|finding| is_loud(finding)) {
            assert!(!clingo::works(&text, &strings(&finding["witness"])), "{finding}\n{text}");
            confirmed += 1;
        }
        let works = ["", "x.", "y.", "x. y."].iter().all(|facts| clingo::works(&format!("{text} {facts}"), &[]));
        assert!(works || found.iter().any(|finding| !finding["status"].is_null()), "{text}");
    }
    assert!(confirmed > 10);
}

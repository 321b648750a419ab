//! Proofs and the `changes` of guards on rule bases with aggregates, arithmetic and recursion, against every small input.

use fastrand::Rng;
use serde_json::Value;

use super::cases;
use crate::support::{check, clingo, fixed, line_of, strings};

/// Words stand among the numbers, since a comparison holds for them where arithmetic is undefined.
const ANY_INPUT: &str = "one(u;v;w). { red(X); big(X) } :- one(X). { link(X,Y) : one(Y) } :- one(X). { size(X,(-1;0;2;3;4;7;high)) } 2 :- one(X).\n";
const BODIES: [&str; 17] = [
    "P(X), not Q(X)",
    "P(X), Q(X)",
    "P(X), not link(X,_)",
    "link(X,Y), P(Y), X != Y",
    "P(X), Q(Y) : link(X,Y)",
    "P(X), #count { Y : link(X,Y), Q(Y) } R N",
    "P(X), N R #sum { S,Z : size(Z,S), link(X,Z) }",
    "P(X), not #max { S : size(X,S) } R N",
    "P(X), #min { S : size(X,S) } R N",
    "size(X,S), S R N",
    "size(X,S), 2*S-1 R N",
    "size(X,S), S\\2 R N-1",
    "size(X,S), S\\4 R N-1, S/2 R N",
    "size(X,S), T = S+S/3, T R N",
    "size(X,S), T = #count { Y : link(X,Y) }, S R T+1",
    "reach(X,Y), P(Y)",
    "P(X), not reach(X,X)",
];
const REACH: &str = "reach(X,Y) :- link(X,Y).\nreach(X,Z) :- reach(X,Y), link(Y,Z).\n";

/// Rules for `d0` to `d3`, of which each second one has the shape of the one before.
fn rules(rng: &mut Rng) -> String {
    let (mut known, mut text, mut shape) = (vec!["red".to_owned(), "big".to_owned()], REACH.to_owned(), String::new());
    for number in 0..4 {
        if number % 2 == 0 || rng.bool() {
            let [first, second] = [(); 2].map(|()| known[rng.usize(..known.len())].clone());
            shape = BODIES[rng.usize(..BODIES.len())].replace('P', &first).replace('Q', &second);
        }
        let body = shape
            .replace('R', ["<", "<=", ">", ">=", "=", "!="][rng.usize(..6)])
            .replace('N', &rng.u8(1..4).to_string());
        text += &format!("d{number}(X) :- {body}.\n");
        known.push(format!("d{number}"));
    }
    text
}

#[test]
fn what_is_called_safe_fails_for_no_input() {
    const CONSTRAINTS: [&str; 4] = ["d0(X), d1(X)", "d2(X), d3(X)", "d1(X), d3(X)", "d1(X), not d0(X)"];
    let (mut proved, mut unproved) = (0, 0);
    for mut rng in (0..cases(25)).map(Rng::with_seed) {
        let rules = rules(&mut rng);
        for body in CONSTRAINTS {
            let text = format!("{rules}:- {body}.\n");
            let can_fail = clingo::works(&format!("{rules}{ANY_INPUT}fails :- {body}. :- not fails."), &[]);
            let status = check(&text, &[])
                .into_iter()
                .find(|finding| line_of(finding) == 7)
                .map(|finding| finding["status"].clone());
            assert!(status.is_some() || !can_fail, "{text}");
            proved += usize::from(status.is_none());
            unproved += usize::from(!can_fail && status.is_some_and(|status| status == "possible"));
        }
    }
    assert!(proved > 4 * unproved && proved > 10, "{proved} proved, and {unproved} not");
}

/// Whether some input has an answer set before an edit, and none or another after it.
fn differs(before: &str, after: &str, inputs: &str) -> bool {
    let renamed = ["d0", "d1", "d2", "d3", "reach"]
        .iter()
        .fold(after.to_owned(), |text, name| text.replace(&format!("{name}("), &format!("new_{name}(")));
    let differences = ["d0(X)", "d1(X)", "d2(X)", "d3(X)", "reach(X,Y)"]
        .map(|atom| format!("found :- {atom}, not new_{atom}. found :- new_{atom}, not {atom}.\n"))
        .concat();
    clingo::works(
        &format!("{before}{}{inputs}{differences}:- not found.", renamed.replace("\n:- ", "\nfound :- ")),
        &[],
    )
}

#[test]
fn a_guard_says_whether_it_changes_an_answer_and_the_exact_ones_come_first() {
    let mut announced = Vec::new();
    for mut rng in (0..cases(8)).map(Rng::with_seed) {
        let text = rules(&mut rng) + ":- d1(X), d3(X).\n";
        for finding in check(&text, &["--fixes", "--time-limit=10"]) {
            let guards: Vec<&Value> =
                finding["fixes"].as_array().unwrap().iter().filter(|fix| fix["kind"] == "guard").collect();
            assert!(guards.is_sorted_by_key(|fix| !fix["changes"].is_null()), "{text}");
            for fix in guards {
                let (after, is_exact) = (fixed(&text, "program.lp", fix), fix["changes"].is_null());
                let inputs = if is_exact {
                    ANY_INPUT.into()
                } else {
                    strings(&fix["changes"]).iter().map(|fact| format!("{fact}. ")).collect::<String>()
                };
                assert_eq!(differs(&text, &after, &inputs), !is_exact, "{}\n{text}", fix["title"]);
                announced.push(!is_exact);
            }
        }
    }
    assert!(announced.contains(&true) && announced.contains(&false));
}

#[test]
fn the_first_guard_is_exact_and_ends_the_failure_where_the_constraint_lists_no_values_or_has_a_predicate_twice() {
    const CONSTRAINTS: [&str; 3] =
        ["d3(X), big(Y), not link(X,Y)", "d3(X), d3(Y), link(X,Y), X != Y", "d3(X), not big(X), not red(X)"];
    let mut guarded = 0;
    for (seed, body) in (0..cases(24)).zip(CONSTRAINTS.iter().cycle()) {
        let text = format!("{}:- {body}.\n", rules(&mut Rng::with_seed(seed)));
        for finding in check(&text, &["--fixes", "--time-limit=10"]).iter().filter(|own| own["status"] == "confirmed") {
            let first = &finding["fixes"][0];
            if first["kind"] != "guard" || first["title"].as_str().unwrap().contains("switches that rule off") {
                continue;
            }
            let after = fixed(&text, "program.lp", first);
            assert!(first["changes"].is_null() && !differs(&text, &after, ANY_INPUT), "{after}");
            let fails = after.replace("\n:- ", "\nfails :- ");
            assert!(!clingo::works(&format!("{fails}{ANY_INPUT}:- not fails."), &[]), "{after}");
            guarded += 1;
        }
    }
    assert!(guarded > 4);
}

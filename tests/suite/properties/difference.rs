//! `diff` and the proof of claims, against trying every input.

use std::collections::BTreeSet;

use itertools::Itertools;
use rayon::prelude::*;

use super::{cases, constructs};
use crate::support::{Folder, check, clingo, strings};

type Answers = BTreeSet<BTreeSet<String>>;

fn inputs(facts: &[&str]) -> Vec<String> {
    facts.iter().powerset().map(|facts| facts.iter().map(|fact| format!("{fact}.\n")).collect()).collect()
}

/// The optimal answer sets, each with its cost as one more atom.
fn answers(program: &str, input: &str) -> Answers {
    let cost = "cost(C) :- C = #sum { W,X : pays(W,X) }. #show cost/1.";
    let all = clingo::models_with(&format!("{program}{input}{cost}"), &["0", "--opt-mode=ignore"]);
    let cost = |answer: &BTreeSet<String>| -> Option<i32> {
        answer.iter().find_map(|atom| atom.strip_prefix("cost(")?.strip_suffix(')')?.parse().ok())
    };
    let least = all.iter().map(cost).min();
    all.into_iter().filter(|answer| Some(cost(answer)) == least).collect()
}

/// A program, and the same with a rule changed, added or dropped.
fn pair(seed: u64) -> [String; 2] {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let (old, other) = (constructs::rules(seed), constructs::rules(seed + 1_000));
    let mut lines = old.lines().collect_vec();
    let (position, new) = (rng.usize(1..lines.len()), other.lines().last().unwrap());
    match rng.u8(..3) {
        0 => lines[position] = new,
        1 => lines.push(new),
        _ => _ = lines.remove(position),
    }
    let shown = rng.choice(["#show p/1.", "#show p/1. #show q/1.", "#show. #show f(X) : q(X)."]).unwrap();
    let paid = rng.choice(["", "", "pays(W,X) :- q(X), w(X,W). #minimize { W,X : pays(W,X) }."]).unwrap();
    [old.clone(), lines.join("\n") + "\n"].map(|rules| format!("{rules}{shown} {paid}\n%@ input d/1\n"))
}

#[test]
fn programs_differ_just_where_their_answer_sets_do() {
    let judge = |seed: u64| {
        let [old, new] = pair(seed);
        let (both, instance) = (format!("{old}-- against --\n{new}"), "d(1). d(2).\n");
        let folder = Folder::with(&[("old.lp", &old), ("new.lp", &new), ("data.lp", instance)]);
        let diff = |more: &[&str]| {
            folder.run(&[&["diff", "--format=json", "--time-limit=60", "old.lp", "new.lp"], more].concat()).json()
        };
        let differ = |input: &str| answers(&old, input) != answers(&new, input);

        let closed = diff(&["data.lp"]);
        assert_eq!(closed["verdict"], if differ(instance) { "different" } else { "same" }, "{both}");
        let open = diff(&[]);
        if open["verdict"] == "different" {
            let input: String = strings(&open["input"]).iter().map(|fact| format!("{fact}.\n")).collect();
            let (has, lacks) = if open["only_in"] == "old" { (&old, &new) } else { (&new, &old) };
            let only = &answers(has, &input) - &answers(lacks, &input);
            let shown = |answer: &BTreeSet<String>| {
                answer.iter().filter(|atom| !atom.starts_with("cost")).cloned().collect_vec()
            };
            assert!(
                only.iter().any(|answer| shown(answer).iter().sorted().eq(strings(&open["model"]).iter().sorted())),
                "{open}\n{both}"
            );
        } else {
            assert!(!inputs(&["d(0)", "d(1)", "d(2)"]).iter().any(|input| differ(input)), "{open}\n{both}");
        }
        closed["verdict"].to_string()
    };
    let verdicts: BTreeSet<String> = (0..cases(40)).into_par_iter().map(judge).collect();
    assert_eq!(verdicts.len(), 2);
}

const GUESSES: [&str; 5] = [
    "{ at(X,Y) : slot(Y) } = 1 :- item(X).",
    "{ at(X,Y) : slot(Y) } 1 :- item(X).",
    "1 { at(X,1..2) } :- item(X).",
    "at(X,1) ; at(X,2) :- item(X).",
    "{ at(X,Y) : item(X), slot(Y) } 2.",
];
const LITERALS: [&str; 14] = [
    "at(A,S)",
    "at(B,S), A != B",
    "at(B,S), A < B",
    "at(A,T), S != T",
    "at(A,S+1)",
    "not at(A,S+1)",
    "not at(A,2)",
    "S > 1",
    "full(S)",
    "not full(S)",
    "not item(A)",
    "not slot(S)",
    "#count { C : at(C,S) } > 1",
    "#count { U : at(A,U) } != 1",
];

#[test]
fn a_claim_that_is_proved_holds_for_every_input() {
    let is_proved = |seed: u64| {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut body = |length: usize| {
            let start = rng.choice(["at(A,S)", "at(A,S)", "item(A), slot(S), not at(A,_)"]).unwrap();
            format!("{start}, {}", rng.choose_multiple(LITERALS, length).join(", "))
        };
        let (first, second, claim) = (body(1), body(2), body(2));
        let guess = rng.choice(GUESSES).unwrap();
        let rules =
            format!("{guess}\nfull(Y) :- at(X,Y), at(Z,Y), X < Z.\n:- {first}.\n:- {second}.\n#defined slot/1.\n");
        let findings = check(&format!("{rules}%@ never {claim}.\n"), &[]);
        if findings.iter().any(|finding| finding["code"] == "broken-claim") {
            return false;
        }
        let any_input = "{ item(1..3); slot(1..3); slot(a) }.";
        assert!(!clingo::works(&format!("{rules}{any_input} found :- {claim}. :- not found."), &[]), "{rules}{claim}");
        true
    };
    assert!((0..cases(60)).into_par_iter().filter(|seed| is_proved(*seed)).count() > 15);
}

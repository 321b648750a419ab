//! Cores of guess-and-check encodings, against clingo on every subset of a small instance.

use std::collections::BTreeSet;

use serde_json::Value;

use super::cases;
use crate::support::{Folder, clingo, fixed, strings};

const GUESSES: [&str; 5] = [
    "{ on(X) } :- item(X).",
    "1 { on(X) : item(X) } 2.",
    "on(X) ; off(X) :- item(X).",
    "on(X) :- item(X), not off(X). off(X) :- item(X), not on(X).",
    "{ on(1..3) }. on(Y) :- on(X), link(X,Y).",
];
const CHECKS: [&str; 14] = [
    ":- must(X), not on(X).",
    ":- banned(X), on(X).",
    ":- link(X,Y), on(X), on(Y).",
    ":- link(X,Y), on(X), not on(Y).",
    ":- link(X,Y), not on(X), not on(Y).",
    ":- on(X), not must(X), banned(X).",
    ":- #count { X : on(X) } < 2.",
    ":- #sum { X : on(X) } > 3.",
    ":- #sum { X-2,X : on(X), must(X) } < 0.",
    "bad(X) :- on(X), not link(X,_). :- bad(X), must(X).",
    "near(X) :- must(X). near(Y) :- near(X), link(X,Y). :- near(X), not on(X).",
    "-on(X) :- banned(X).",
    "1 { on(Y) : link(X,Y) } :- must(X).",
    ":- N = #count { X : must(X) }, #count { X : on(X) } != N.",
];
const FACTS: [&str; 13] = [
    "item(1)",
    "item(2)",
    "item(3)",
    "must(1)",
    "must(2)",
    "must(3)",
    "banned(1)",
    "banned(2)",
    "link(1,2)",
    "link(2,1)",
    "link(2,3)",
    "link(3,1)",
    "link(3,3)",
];

type Facts = BTreeSet<String>;

struct Problem {
    encoding: String,
    facts: Facts,
    /// The subsets of the facts that have an answer set.
    working: Vec<Facts>,
}

impl Problem {
    fn new(seed: u64) -> Self {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (guess, count) = (rng.choice(GUESSES).unwrap(), rng.usize(2..=3));
        let encoding = format!("{guess}\n{}\n", rng.choose_multiple(CHECKS, count).join("\n"));
        let facts: Vec<String> = rng.choose_multiple(FACTS, 7).into_iter().map(String::from).collect();
        let subset =
            |bits: u32| facts.iter().zip(0..).filter(move |(_, bit)| bits >> bit & 1 == 1).map(|(fact, _)| fact);
        let subsets = (0..1 << facts.len()).map(|bits| subset(bits).cloned().collect::<Vec<_>>());
        let working = subsets.filter(|subset| clingo::works(&encoding, subset)).map(Facts::from_iter).collect();
        Self { encoding, facts: facts.into_iter().collect(), working }
    }

    fn instance(&self) -> String {
        self.facts.iter().map(|fact| format!("{fact}.\n")).collect()
    }

    fn can_work_with(&self, facts: &Facts) -> bool {
        self.working.iter().any(|subset| subset.is_superset(facts))
    }

    fn check_facts(&self, blamed: &Facts, is_of_the_whole: bool) {
        assert!(blamed.is_subset(&self.facts) && !self.can_work_with(blamed), "{blamed:?} can work:\n{self}");
        // Beside a core without facts, the others are cores of what is left without its constraints.
        for spared in blamed.iter().filter(|_| is_of_the_whole) {
            let rest = blamed.iter().filter(|fact| *fact != spared).cloned().collect();
            assert!(self.can_work_with(&rest), "{blamed:?} does not need {spared}:\n{self}");
        }
    }

    /// Returns how many repairs there are.
    fn check_repairs(&self, finding: &Value, blamed: &Facts) -> usize {
        let is_a_repair = |fix: &Value| {
            fix["kind"] != "suppress" && fix["kind"] != "claim" && !fix["title"].to_string().contains("another fault")
        };
        let repairs: Vec<&Value> = finding["fixes"].as_array().unwrap().iter().filter(|fix| is_a_repair(fix)).collect();
        let mut drops = Vec::new();
        for fix in &repairs {
            let (encoding, instance) =
                (fixed(&self.encoding, "rules.lp", fix), fixed(&self.instance(), "data.lp", fix));
            assert!(clingo::works(&(encoding + &instance), &[]), "{} does not mend:\n{self}", fix["title"]);
            let dropped: Facts = self.facts.iter().filter(|fact| !instance.contains(*fact)).cloned().collect();
            drops.extend((!dropped.is_empty()).then_some(dropped.len()));
        }
        let fewest = self.working.iter().map(|subset| self.facts.len() - subset.len()).min();
        if !blamed.is_empty() {
            assert_eq!(drops.into_iter().min(), fewest, "the fewest facts to drop:\n{self}");
        }
        repairs.len()
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}{}", self.encoding, self.instance())
    }
}

#[test]
fn a_core_fails_whatever_else_is_dropped_needs_each_fact_and_is_mended_by_the_fewest() {
    let (mut with_facts, mut repairs) = (0, 0);
    for problem in (0..cases(60)).map(Problem::new) {
        let folder = Folder::with(&[("rules.lp", &problem.encoding), ("data.lp", &problem.instance())]);
        let mut found = folder.check(&["--fixes", "rules.lp", "data.lp"]);
        found.retain(|finding| finding["severity"] == "error");
        assert_eq!(found.is_empty(), problem.working.contains(&problem.facts), "{problem}");

        found.retain(|finding| !finding["core"].is_null());
        found.sort_by_key(|finding| finding["core"]["id"].as_u64());
        found.dedup_by_key(|finding| finding["core"]["id"].clone());
        let blamed = |finding: &Value| Facts::from_iter(strings(&finding["core"]["facts"]));
        let all_have_facts = found.iter().all(|finding| !blamed(finding).is_empty());
        for finding in &found {
            assert_eq!(finding["core"]["minimal"], true, "{problem}");
            problem.check_facts(&blamed(finding), all_have_facts);
            repairs += problem.check_repairs(finding, &blamed(finding));
            with_facts += usize::from(!blamed(finding).is_empty());
        }
    }
    assert!(with_facts > 15 && repairs > 30, "{with_facts} cores with facts, {repairs} repairs");
}

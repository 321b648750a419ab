//! Examples 1 to 8 of Thevapalan, Heyninck and Kern-Isberner, *Establish Coherence in Logic Programs Modelling
//! Expert Knowledge via Argumentation*.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Folder, check, clingo, fixed, in_repository, line_of};

const ALWAYS: [&str; 7] =
    ["fatigue", "headache", "high_temp", "low_energy", "pollen_season", "sore_throat", "temp_above_37"];

fn diagnosis() -> String {
    std::fs::read_to_string(in_repository("tests/fixtures/coherence/diagnosis.lp")).unwrap()
}

fn run(arguments: &[&str]) -> String {
    Folder::with(&[("p.lp", &diagnosis())]).run(arguments).stdout
}

/// What `aspguard graph` draws: each atom's label, the attacks, and the atoms of each SCUP.
struct Drawing {
    labels: BTreeMap<String, String>,
    attacks: BTreeSet<String>,
    scups: Vec<BTreeSet<String>>,
}

fn drawing() -> Drawing {
    let dot = run(&["graph", "p.lp"]);
    let nodes = dot.lines().filter_map(|line| {
        let (id, rest) = line.trim().split_once(" [label=\"")?;
        Some((id, rest.split_once('"')?.0.split_once("\\n")?))
    });
    let nodes: BTreeMap<&str, (&str, &str)> = nodes.collect();
    let attacks = dot.lines().filter(|line| line.contains("arrowhead=tee")).map(|line| {
        let words: Vec<&str> = line.split_whitespace().collect();
        format!("{}>{}", nodes[words[0]].0, nodes[words[2]].0)
    });
    let members = |line: &str| line.split([' ', ';']).filter_map(|id| Some(nodes.get(id)?.0.to_owned())).collect();
    Drawing {
        labels: nodes.values().map(|(atom, label)| (atom.to_string(), label.to_string())).collect(),
        attacks: attacks.collect(),
        scups: dot.lines().filter(|line| line.contains("cluster_scup")).map(members).collect(),
    }
}

/// The answer sets, without the atoms that all of them have.
fn answer_sets(text: &str) -> Vec<String> {
    let rest = |model: &BTreeSet<String>| {
        assert!(ALWAYS.iter().all(|atom| model.contains(*atom)));
        model.iter().filter(|atom| !ALWAYS.contains(&atom.as_str())).cloned().collect::<Vec<_>>().join(" ")
    };
    clingo::models(text).iter().map(rest).collect()
}

fn amended(kind: &str, in_title: &str) -> String {
    let findings = check(&diagnosis(), &["--fixes"]);
    let mut fixes = findings[0]["fixes"].as_array().unwrap().iter();
    let fix = fixes.find(|fix| fix["kind"] == kind && fix["title"].as_str().unwrap().contains(in_title)).unwrap();
    fixed(&diagnosis(), "program.lp", fix)
}

#[test]
fn example_1_has_no_answer_set() {
    let findings = check(&diagnosis(), &[]);
    assert_eq!(
        (findings.len(), findings[0]["code"].as_str(), findings[0]["witness"].to_string()),
        (1, Some("odd-loop"), "[]".into())
    );
    assert!(answer_sets(&diagnosis()).is_empty());
}

#[test]
fn example_2_derivations_answer_why() {
    insta::assert_snapshot!(
        ["high_temp", "fatigue", "sunstroke", "fever", "allergy"]
            .map(|atom| run(&["explain", "p.lp:7", "--why", atom]))
            .join("\n")
    );
}

#[test]
fn example_3_attacks() {
    let expected = [
        "allergy>migraine",
        "cold>allergy",
        "fever>sunstroke",
        "flu>allergy",
        "migraine>cold",
        "migraine>flu",
        "stress>fatigue",
        "sunstroke>fever",
        "worked_out>fatigue",
    ];
    assert_eq!(drawing().attacks, expected.map(String::from).into());
}

#[test]
fn example_4_the_labelling_is_a_preferred_one() {
    let labels = drawing().labels;
    let with =
        |label: &str| labels.iter().filter(|(_, own)| *own == label).map(|(atom, _)| atom.as_str()).collect::<Vec<_>>();
    assert_eq!(with("undecided"), ["allergy", "cold", "flu", "migraine"]);
    assert!(
        [["fever", "stress", "worked_out"], ["stress", "sunstroke", "worked_out"]]
            .iter()
            .any(|preferred| with("false") == preferred)
    );
    assert_eq!(with("true").len(), ALWAYS.len() + 1);
}

#[test]
fn example_5_has_one_scup_and_only_its_rules_are_blamed() {
    assert_eq!(drawing().scups, [["allergy", "cold", "flu", "migraine"].map(String::from).into()]);
    let finding = &check(&diagnosis(), &[])[0];
    let lines: BTreeSet<usize> = finding["related"].as_array().unwrap().iter().chain([finding]).map(line_of).collect();
    assert_eq!(lines, [7, 8, 9, 10].into());
}

#[test]
fn examples_6_and_7_enforcement() {
    // The paper lists one answer set here. The even loop makes it two.
    assert_eq!(
        answer_sets(&amended("enforce", "add `migraine.`")),
        ["allergy fever migraine", "allergy migraine sunstroke"]
    );
}

#[test]
fn examples_6_and_7_evening_up() {
    let as_in_the_paper = diagnosis() + "flu :- temp_above_37, not allergy.\n";
    assert_eq!(answer_sets(&as_in_the_paper), ["fever flu migraine", "flu migraine sunstroke"]);
    // Ours attacks `not cold` in the same way, and only where the loop is active.
    assert_eq!(answer_sets(&amended("even-up", "not allergy.`")), ["cold fever migraine", "cold migraine sunstroke"]);
    assert!(check(&as_in_the_paper, &[]).is_empty());
}

#[test]
fn examples_6_and_7_pacification() {
    assert_eq!(answer_sets(&amended("pacify", "remove this rule")), ["fever migraine", "migraine sunstroke"]);
}

#[test]
fn example_8_contraposition() {
    let text = amended("contraposition", "add `allergy :- headache, not migraine.`");
    assert_eq!(answer_sets(&text), ["allergy cold fever flu", "allergy cold flu sunstroke"]);
    assert!(check(&text, &[]).is_empty());
}

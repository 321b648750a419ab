//! Each file in `tests/fixtures` is a test, and its snapshot is what the user would read.
//!
//! `% expect: CODE fix:KIND` names the error or warning of its line, and kinds of fix that it must offer. Of the lines
//! marked `expect-one`, at least one must have it. No other line may have an error or warning.

use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use crate::support::{Folder, clingo, fixed, in_repository, is_loud, line_of, strings};

fn check_markers(name: &str, text: &str, loud: &[&Value]) {
    let markers = text.lines().zip(1..).filter_map(|(line, number)| {
        let (kind, words) = line.split_once("% expect")?.1.split_once(": ")?;
        Some((number, kind == "-one", words.split(' ').collect::<Vec<_>>()))
    });
    let markers: Vec<(usize, bool, Vec<&str>)> = markers.collect();
    for (number, any_of, words) in &markers {
        let lines: Vec<usize> =
            markers.iter().filter(|other| other.0 == *number || *any_of && other.1).map(|other| other.0).collect();
        let here: Vec<_> =
            loud.iter().filter(|finding| finding["code"] == words[0] && lines.contains(&line_of(finding))).collect();
        assert!(!here.is_empty(), "{name}:{number}: no {}", words[0]);
        for kind in words.iter().filter_map(|word| word.strip_prefix("fix:")) {
            assert!(
                here.iter().flat_map(|finding| finding["fixes"].as_array().unwrap()).any(|fix| fix["kind"] == kind),
                "{name}:{number}: no {kind}"
            );
        }
    }
    for finding in loud {
        assert!(
            markers.iter().any(|(number, _, words)| *number == line_of(finding) && finding["code"] == words[0]),
            "{name}: unexpected {finding}"
        );
    }
}

/// The witness fails in clingo, and each fix leaves a program that clingo takes and does what its kind promises.
fn check_against_clingo(name: &str, text: &str, finding: &Value, is_alone: bool) {
    let witness = strings(&finding["witness"]);
    let works = |text: &str| match finding["step"].as_i64() {
        Some(step) => clingo::works_at(text, &witness, step),
        None => clingo::works(text, &witness),
    };
    assert!(!works(text), "{name}: {witness:?} has an answer set");
    for fix in finding["fixes"].as_array().unwrap() {
        let after = fixed(text, name, fix);
        let mends = match fix["kind"].as_str().unwrap() {
            "claim" => continue,
            "assume" | "suppress" => false,
            "edit" if fix["title"].as_str().unwrap().ends_with("another fault") => continue,
            "edit" => finding["code"] == "unsatisfiable" || finding["code"] == "constraint-conflict",
            _ => true,
        };
        assert!(clingo::accepts(&after) && (!is_alone || works(&after) == mends), "{name}: {}\n{after}", fix["title"]);
        let still = Folder::with(&[(name, &after)]).check(&[name]);
        assert!(
            !still.iter().any(|other| is_loud(other)
                && other["message"] == finding["message"]
                && other["range"] == finding["range"]),
            "{name}: {}",
            fix["title"]
        );
    }
}

/// Checks one fixture, and returns what the user would read.
fn check_file(group: &str, path: &Path) -> String {
    let (name, text) = (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(path).unwrap());
    let folder = Folder::with(&[(name, &text)]);
    let findings = folder.check(&["--fixes", name]);
    let loud: Vec<&Value> = findings.iter().filter(|finding| is_loud(finding)).collect();
    check_markers(name, &text, &loud);

    let mut shown = folder.run(&["check", "--fixes", "--time-limit=120", name]).stdout;
    let fails = |finding: &&&Value| finding["status"] == "confirmed" && finding["code"] != "broken-claim";
    for finding in loud.iter().filter(fails).filter(|_| clingo::accepts(&text)) {
        check_against_clingo(name, &text, finding, loud.len() == 1);
    }
    let explained = text.lines().zip(1..).filter(|(line, number)| {
        line.starts_with([':', '-'])
            || line.starts_with("%@") && group == "claims"
            || findings.iter().any(|finding| line_of(finding) == *number && !finding["status"].is_null())
    });
    for (_, number) in explained.filter(|_| group != "syntax") {
        let place = format!("{name}:{number}");
        shown +=
            &format!("\n$ aspguard explain {place}\n{}", folder.run(&["explain", "--time-limit=120", &place]).stdout);
    }
    shown
}

fn check_folder(group: &str) {
    let mut paths: Vec<_> = std::fs::read_dir(in_repository("tests/fixtures").join(group))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    assert!(!paths.is_empty());
    let texts: Vec<String> = paths.par_iter().map(|path| check_file(group, path)).collect();
    for (path, shown) in paths.iter().zip(texts) {
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => format!("snapshots/{group}") }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), shown);
        });
    }
}

#[test]
fn agreement() {
    check_folder("agreement");
}

#[test]
fn conflicts() {
    check_folder("conflicts");
}

#[test]
fn coherence() {
    check_folder("coherence");
}

#[test]
fn language() {
    check_folder("language");
}

#[test]
fn search() {
    check_folder("search");
}

#[test]
fn slips() {
    check_folder("slips");
}

#[test]
fn steps() {
    check_folder("steps");
}

#[test]
fn claims() {
    check_folder("claims");
}

#[test]
fn depth() {
    check_folder("depth");
}

#[test]
fn quiet() {
    check_folder("quiet");
}

#[test]
fn syntax() {
    check_folder("syntax");
}

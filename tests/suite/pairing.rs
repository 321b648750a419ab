//! With no configuration: which instances an encoding is checked with, and which files are parts of one encoding.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, brief, is_loud};

const RULES: &str = "{ held(T,1..2) } = 1 :- talk(T).\n:- held(A,R), held(B,R), A < B.\n";
const TWO: &str = "talk(a). talk(b).\n";
const THREE: &str = "talk(a). talk(b). talk(c).\n";

const GUESS: &str = "{ use(M) : machine(M) }.\n";
const LIMITS: &str = "noisy(M) :- use(M), old(M).\n:- noisy(M).\n";

fn errors(editor: &mut Editor, name: &str) -> usize {
    editor.diagnostics(name).iter().filter(|diagnostic| diagnostic["severity"] == 1).count()
}

/// Those of the findings that the solver has a part in.
fn severities(found: &[Value]) -> Vec<&str> {
    found
        .iter()
        .filter(|finding| !finding["status"].is_null())
        .map(|finding| finding["severity"].as_str().unwrap())
        .collect()
}

#[test]
fn the_only_instance_is_checked_and_facts_of_another_problem_are_not() {
    let mut editor = Editor::start(&[("rules.lp", RULES), ("data/three.lp", THREE), ("graph.lp", "edge(1,2).\n")]);
    editor.open_file("rules.lp");
    assert_eq!(errors(&mut editor, "rules.lp"), 1);
    assert_eq!(editor.settle("rules.lp")["instance"], editor.uri("data/three.lp"));
}

#[test]
fn an_open_instance_finds_its_encoding_and_is_the_one_that_is_checked() {
    let mut editor = Editor::start(&[("rules.lp", RULES), ("data/two.lp", TWO), ("data/three.lp", THREE)]);
    editor.open_file("data/three.lp");
    assert_eq!(editor.settle("data/three.lp")["state"], "findings");
    assert_eq!(editor.published("data/three.lp").len(), 3);
    editor.open_file("rules.lp");
    assert_eq!(errors(&mut editor, "rules.lp"), 1);

    editor.replace("data/three.lp", " talk(c).", "");
    assert_eq!(brief(&editor.diagnostics("data/three.lp")), [""; 0]);
    assert_eq!(errors(&mut editor, "rules.lp"), 0);
}

#[test]
fn several_instances_are_offered_and_the_choice_survives_a_restart() {
    let mut editor = Editor::start(&[("rules.lp", RULES), ("two.lp", TWO), ("three.lp", THREE)]);
    editor.open_file("rules.lp");
    let status = editor.settle("rules.lp");
    assert_eq!((&status["state"], &status["untried"]), (&json!("incomplete"), &json!(2)));

    let actions = editor.actions("rules.lp", "held");
    let pick = actions.iter().find(|action| action["title"] == "Check against three.lp").unwrap();
    editor.request("workspace/executeCommand", pick["command"].clone());
    assert_eq!(errors(&mut editor, "rules.lp"), 1);

    let mut editor = editor.restart();
    editor.open_file("rules.lp");
    assert_eq!(errors(&mut editor, "rules.lp"), 1);
}

#[test]
fn an_instance_that_appears_later_is_found() {
    let mut editor = Editor::start(&[("rules.lp", RULES)]);
    editor.open_file("rules.lp");
    assert_eq!(editor.settle("rules.lp")["state"], "robust");
    editor.log.clear();
    editor.folder.write("three.lp", THREE);
    editor.wait_for(|message| message["params"]["state"] == "findings");
}

#[test]
fn navigation_and_rename_reach_every_instance_from_either_side() {
    for (name, needle) in [("rules.lp", "talk"), ("data/two.lp", "talk(b)")] {
        let mut editor = Editor::start(&[("rules.lp", RULES), ("data/two.lp", TWO), ("data/three.lp", THREE)]);
        editor.open_file(name);
        editor.settle(name);
        let mut params = editor.at(name, needle);
        params["context"] = json!({ "includeDeclaration": true });
        assert_eq!(editor.request("textDocument/references", params.clone()).as_array().unwrap().len(), 6);

        params["newName"] = json!("session");
        let edit = editor.request("textDocument/rename", params);
        editor.apply(&edit);
        for (file, text) in [("rules.lp", RULES), ("data/two.lp", TWO), ("data/three.lp", THREE)] {
            assert_eq!(editor.text(file), text.replace("talk", "session"));
        }
    }
}

#[test]
fn a_folder_is_checked_with_its_only_instance_and_names_the_pairs_that_it_leaves_out() {
    let folder = Folder::with(&[("rules.lp", RULES), ("three.lp", THREE)]);
    assert_eq!(severities(&folder.check(&["."])), ["error", "error"]);

    folder.write("two.lp", TWO);
    for path in [".", "rules.lp"] {
        let json = folder.run(&["check", "--format=json", path]).json();
        assert_eq!(json["unchecked"], json!([{ "files": ["rules.lp"], "instances": ["three.lp", "two.lp"] }]));
        let text = folder.run(&["check", path]).stdout;
        assert!(text.contains("three.lp") && text.contains("aspguard init"), "{text}");
    }
}

#[test]
fn init_writes_what_was_inferred_and_never_over_a_configuration() {
    let folder = Folder::with(&[
        ("talks/rules.lp", RULES),
        ("talks/two.lp", TWO),
        ("talks/three [\"new\"].lp", THREE),
        ("plant/guess.lp", GUESS),
        ("plant/limits.lp", LIMITS),
        ("alone.lp", "a.\nb :- a.\n"),
    ]);
    assert_eq!(folder.run(&["init"]).status, 0);
    let written = folder.read("aspguard.toml");
    insta::assert_snapshot!(written);
    let json = folder.run(&["check", "--format=json", "."]).json();
    assert_eq!(json["unchecked"], json!([]));
    assert_eq!(severities(json["findings"].as_array().unwrap()), ["error", "error"]);

    let again = folder.run(&["init"]);
    assert!(again.status == 2 && again.stderr.contains("aspguard.toml is there already"), "{again:?}");
    assert_eq!(folder.read("aspguard.toml"), written);
}

#[test]
fn a_part_of_an_encoding_gets_a_hint_at_most() {
    assert_eq!(severities(&Folder::with(&[("limits.lp", LIMITS)]).check(&["limits.lp"])), ["warning"]);

    let includer = format!("#include \"limits.lp\".\n{GUESS}#show use/1.\n");
    for other in [GUESS, &includer] {
        let files = [("limits.lp", LIMITS), ("other.lp", other)];
        let folder = Folder::with(&files);
        let found = folder.check(&["limits.lp"]);
        assert_eq!(severities(&found), ["hint"]);
        assert!(found.iter().any(|finding| finding["message"].as_str().unwrap().contains("But other.lp")), "{found:?}");
        assert!(!folder.check(&["."]).iter().any(is_loud));

        let mut editor = Editor::start(&files);
        editor.open_file("limits.lp");
        assert_eq!(editor.settle("limits.lp")["findings"], 0);
    }
}

#[test]
fn unrelated_exercises_do_not_silence_each_other() {
    let same_name = "{ use(knife;fork) }.\n:- use(knife), not use(fork).\n#show use/1.\n";
    let other_solution = "{ use(M) } :- machine(M).\nnoisy(M) :- use(M), loud(M).\n:- noisy(M).\n";
    for other in [same_name, other_solution] {
        let folder = Folder::with(&[("limits.lp", LIMITS), ("other.lp", other)]);
        for path in [".", "limits.lp"] {
            let found = folder.check(&[path]);
            assert!(found.iter().any(|finding| finding["file"] == "limits.lp" && is_loud(finding)), "{other}");
        }
    }
}

#[test]
fn a_guess_in_a_folder_beside_this_one_softens_a_warning_only_within_one_project() {
    let rules = "on(R,C) :- at(R,C), lane(C).\n:- on(R,C), waits(R).\n";
    let guess = "{ at(R,C) : lane(C) } = 1 :- robot(R).\n{ waits(R) } :- robot(R).\n";
    let folder = Folder::with(&[("control/lanes.lp", rules), ("moves/guess.lp", guess)]);
    assert_eq!(folder.check(&["control/lanes.lp"])[0]["severity"], "warning");
    folder.write("input.lp", "robot(R) :- init(R).\n");
    assert_eq!(folder.check(&["control/lanes.lp"])[0]["severity"], "hint");
}

#[test]
fn an_instance_may_have_names_at_one_end_of_each_edge_and_numbers_at_the_other() {
    let encoding = "{ in(X); in(Y) } :- edge(X,Y).\n:- in(X), in(Y), X != Y, edge(X,Y).\n:- edge(X,Y), X = Y.\n\
                    far(X,Z) :- edge(X,Y), edge(Y,Z).\none_way(X,Y) :- edge(X,Y), not edge(Y,X).\n";
    let found = Folder::with(&[("a.lp", encoding), ("i.lp", "edge(a,1). edge(b,2).")]).check(&["a.lp", "i.lp"]);
    assert!(!found.iter().any(crate::support::is_loud), "{found:?}");
}

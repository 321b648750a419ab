//! With no configuration: which instances an encoding is checked with, and which files are parts of one encoding.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, brief, full_capabilities, is_loud};

const RULES: &str = "{ held(T,1..2) } = 1 :- talk(T).\n:- held(A,R), held(B,R), A < B.\n";
const TWO: &str = "talk(a). talk(b).\n";
const THREE: &str = "talk(a). talk(b). talk(c).\n";

const GUESS: &str = "{ use(M) : machine(M) }.\n";
const LIMITS: &str = "noisy(M) :- use(M), old(M).\n:- noisy(M).\n";

/// One encoding without an `#include`. Three of its files derive `flaw/1`.
const CHART: [(&str, &str); 4] = [
    ("choices.lp", "{ plots(A,F) : field(F,_) } :- axis(A).\nflaw(A) :- plots(A,F), plots(A,G), F < G.\n:- flaw(_).\n"),
    ("helpers.lp", "textual(F) :- field(F,string).\naxis(x;y).\n:- textual(F), field(F,number).\n"),
    ("rules.lp", "flaw(A) :- axis(A), plots(A,F), textual(F).\n"),
    ("style.lp", "flaw(A) :- axis(A), not plots(A,_).\n"),
];

/// Renames the first `old` of a file. Returns the files that still have it, and what the user was warned of.
fn rename(files: &[(&str, &str)], name: &str, old: &str) -> (Vec<String>, String) {
    let mut editor = Editor::start(files);
    editor.open_file(name);
    let mut params = editor.at(name, old);
    params["newName"] = json!("renamed");
    let edit = editor.request("textDocument/rename", params);
    editor.apply(&edit);
    editor.settle(name);
    let left = files.iter().filter(|(file, _)| editor.text(file).contains(old)).map(|(file, _)| file.to_string());
    let warnings = editor.log.iter().filter(|message| message["method"] == "window/showMessage");
    (left.collect(), warnings.map(|message| message["params"]["message"].to_string()).collect())
}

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
fn rename_reaches_every_file_of_an_encoding_from_any_of_them() {
    let files = [&CHART[..], &[("data/cars.lp", "field(price,number).\n")]].concat();
    for old in ["flaw", "plots", "axis", "textual", "field"] {
        for (name, _) in files.iter().filter(|(_, text)| text.contains(old)) {
            assert_eq!(rename(&files, name, old), Default::default(), "{old} in {name}");
        }
    }
    let variants = [("limits.lp", LIMITS), ("one.lp", GUESS), ("two.lp", GUESS)];
    assert_eq!(rename(&variants, "one.lp", "use"), Default::default());
}

#[test]
fn rename_reaches_every_includer_through_the_files_that_have_the_name() {
    let names: Vec<String> = (0..12).map(|number| format!("main{number}.lp")).collect();
    let mut files = vec![("lib.lp", "busy :- job(_).\n")];
    files.extend(names.iter().map(|name| (&**name, "#include \"lib.lp\".\njob(1). own.\n")));
    assert_eq!(rename(&files, "main0.lp", "job"), Default::default());
    assert_eq!(rename(&files, "main0.lp", "own").0, names[1..]);
}

#[test]
fn rename_says_which_files_it_left() {
    let files = [("src/rules.lp", RULES), ("src/rival.lp", RULES), ("data/two.lp", TWO), ("a.lp", "% talk\nchat.\n")];
    let (left, warning) = rename(&files, "src/rules.lp", "talk");
    assert_eq!(left, ["src/rival.lp", "data/two.lp", "a.lp"]);
    assert!(warning.contains("in src/rival.lp and data/two.lp,"), "{warning}");
}

#[test]
fn any_file_of_an_encoding_runs_it_whole_and_knows_what_the_others_define() {
    let files = [&CHART[..3], &[("cars.lp", "field(price,number).\n")]].concat();
    for (name, _) in &files {
        let mut editor = Editor::start(&files);
        editor.open_file(name);
        let run = editor.request("aspguard/solve", json!({ "textDocument": { "uri": editor.uri(name) } }));
        assert_eq!(run["files"].as_array().unwrap().len(), 4, "{name}: {run}");
    }
    let mut editor = Editor::start(&files);
    for (name, needle, source) in [
        ("rules.lp", "plots", "choices.lp guesses"),
        ("rules.lp", "textual", "helpers.lp derives"),
        ("choices.lp", "axis", "helpers.lp states"),
        ("choices.lp", "field", "is an input"),
    ] {
        editor.open_file(name);
        editor.settle(name);
        let hover = editor.hover(name, needle);
        assert!(hover.contains(source), "{hover}");
    }
}

#[test]
fn the_folders_that_an_editor_watches_are_read_again_only_on_its_word() {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["didChangeWatchedFiles"] = json!({ "dynamicRegistration": true });
    let folder = Folder::with(&[("rules.lp", RULES), ("data/three.lp", "other.\n")]);
    let mut editor = Editor::start_with(folder, capabilities, json!({}));
    editor.wait_for(|message| message["method"] == "client/registerCapability");
    editor.open_file("rules.lp");
    editor.settle("rules.lp");
    std::thread::sleep(std::time::Duration::from_secs(2));
    editor.folder.write("data/three.lp", THREE);
    // Longer than the time between two looks for an editor that does not watch.
    std::thread::sleep(std::time::Duration::from_secs(5));
    assert_eq!(editor.settle("rules.lp")["instance"], Value::Null);

    let changes = json!({ "changes": [{ "uri": editor.uri("data/three.lp"), "type": 2 }] });
    editor.notify("workspace/didChangeWatchedFiles", changes);
    editor.wait_for(|message| message["params"]["state"] == "findings");
}

/// Whether `check` calls its result complete, which every format must agree on.
fn is_complete(folder: &Folder, arguments: &[&str]) -> bool {
    let run = |format| folder.run(&[&["check", "--time-limit=120", "--format", format], arguments].concat());
    let (complete, sarif) = (run("json").json()["complete"] == true, &run("sarif").json()["runs"][0]);
    assert_eq!(sarif["properties"]["complete"], complete);
    assert_eq!(sarif["invocations"][0]["toolExecutionNotifications"] == json!([]), complete);
    let text = run("text").stdout;
    assert_eq!(text.contains("incomplete") || text.contains("Not analysed"), !complete, "{text}");
    complete
}

#[test]
fn a_folder_is_checked_with_every_instance() {
    let other = THREE.replace("(a)", "(z)");
    let folder = Folder::with(&[("rules.lp", RULES), ("a.lp", TWO), ("b.lp", THREE), ("more/c.lp", &other)]);
    let output = folder.run(&["check", "--format=json", "--time-limit=120", "."]);
    let json = output.json();
    let cores: Vec<&Value> = json["findings"].as_array().unwrap().iter().map(|own| &own["core"]["facts"]).collect();
    assert!(cores.contains(&&json!(["talk(a)", "talk(b)", "talk(c)"])), "{cores:?}");
    assert!(cores.iter().any(|facts| facts.to_string().contains("talk(z)")), "{cores:?}");
    assert_eq!((output.status, &json["unchecked"]), (1, &json!([])));
    assert!(is_complete(&folder, &["."]));
}

#[test]
fn what_is_left_out_of_a_folder_makes_the_result_incomplete_in_every_format() {
    let unchecked = |folder: &Folder, limit| folder.run(&["check", "--format=json", limit]).json()["unchecked"].take();
    let many = Folder::with(&[("rules.lp", RULES), ("a.lp", TWO), ("b.lp", THREE)]);
    assert_eq!(unchecked(&many, "--max-instances=1"), json!([{ "files": ["rules.lp"], "instances": ["b.lp"] }]));
    assert!(!is_complete(&many, &["--max-instances=1"]));

    let data = "machine(m). old(m).\n";
    let unsure = Folder::with(&[("limits.lp", LIMITS), ("one.lp", GUESS), ("two.lp", GUESS), ("data.lp", data)]);
    assert_eq!(unchecked(&unsure, "--max-instances=9"), json!([{ "files": ["limits.lp"], "instances": ["data.lp"] }]));
    assert!(!is_complete(&unsure, &["."]));

    assert!(!is_complete(&Folder::with(&[("a.lp", "#program other.\na.\n")]), &["."]));
}

#[test]
fn a_file_that_is_named_is_checked_alone_and_its_instances_are_listed() {
    let folder = Folder::with(&[("rules.lp", RULES), ("three.lp", THREE), ("two.lp", TWO)]);
    let json = folder.run(&["check", "--format=json", "rules.lp"]).json();
    assert_eq!(json["unchecked"], json!([{ "files": ["rules.lp"], "instances": ["three.lp", "two.lp"] }]));
    assert!(folder.run(&["check", "rules.lp"]).stdout.contains("three.lp and two.lp"));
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

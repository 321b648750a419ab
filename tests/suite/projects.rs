//! Programs of several files in the editor.

use serde_json::json;

use crate::support::{Editor, brief};

const CONFLICT: [&str; 1] = ["2 rule-conflict warning"];
const NOTHING: [&str; 0] = [];

fn with_included_base() -> Editor {
    Editor::start(&[
        ("main.lp", "#include \"base.lp\".\n:- may(M), overdue(M).\n"),
        ("base.lp", "may(M) :- member(M).\n"),
    ])
}

fn disk_changed(editor: &mut Editor, name: &str) {
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [{ "uri": editor.uri(name), "type": 2 }] }));
}

#[test]
fn an_unsaved_buffer_counts_until_it_is_closed() {
    let mut editor = with_included_base();
    editor.open_file("main.lp");
    assert_eq!(brief(&editor.diagnostics("main.lp")), ["2 constraint-conflict warning"]);
    let guard = editor.actions("main.lp", ":- may").remove(0);
    assert_eq!(guard["title"], "`may` gives way: add `not overdue(M)` to base.lp:1");
    editor.apply(&guard["edit"]);
    assert_eq!(brief(&editor.diagnostics("main.lp")), NOTHING);
    editor.close("base.lp");
    assert_eq!(brief(&editor.diagnostics("main.lp")), ["2 constraint-conflict warning"]);
}

#[test]
fn dependants_follow_the_disk() {
    let mut editor = with_included_base();
    editor.open_file("main.lp");
    editor.settle("main.lp");
    editor.folder.write("base.lp", "may(M) :- member(M), not overdue(M).\nbroken(\n");
    disk_changed(&mut editor, "base.lp");
    assert_eq!(brief(&editor.diagnostics("main.lp")), NOTHING);
    assert_eq!(brief(&editor.published("base.lp")), ["2 syntax-error error"]);

    std::fs::remove_file(editor.folder.path("base.lp")).unwrap();
    disk_changed(&mut editor, "base.lp");
    assert_eq!(brief(&editor.diagnostics("main.lp")), ["1 include-error error"]);
    assert_eq!(brief(&editor.published("base.lp")), NOTHING);

    editor.folder.write("base.lp", "may(a).\n");
    disk_changed(&mut editor, "base.lp");
    assert_eq!(brief(&editor.diagnostics("main.lp")), NOTHING);
}

#[test]
fn an_included_file_is_analysed_with_the_file_that_includes_it() {
    let mut editor = Editor::start(&[
        ("main.lp", "open :- weekday.\n#include \"part.lp\".\n"),
        ("part.lp", "\n-open :- holiday.\n"),
    ]);
    editor.open_file("part.lp");
    editor.request("textDocument/definition", editor.at("part.lp", "open"));
    assert_eq!(brief(&editor.diagnostics("part.lp")), CONFLICT);
}

#[test]
fn an_instance_can_be_picked_and_put_aside() {
    let config = "[[program]]\nfiles = [\"rules.lp\"]\ninstances = [\"data/*.lp\"]\n";
    let rules = "open :- weekday.\n-open :- holiday.\n";
    let mut editor = Editor::start(&[
        ("aspguard.toml", config),
        ("rules.lp", rules),
        ("data/easter.lp", "weekday. holiday.\n"),
        ("data/monday.lp", "weekday.\n"),
    ]);
    editor.open_file("rules.lp");
    assert_eq!(brief(&editor.diagnostics("rules.lp")), CONFLICT);
    let listed = editor.request("aspguard/instances", json!({ "textDocument": { "uri": editor.uri("rules.lp") } }));
    assert_eq!(
        listed,
        json!({ "instances": [editor.uri("data/easter.lp"), editor.uri("data/monday.lp")], "selected": null })
    );
    // With an instance it is still checked against all inputs.
    for (title, expected) in
        [("monday.lp", &CONFLICT), ("easter.lp", &["2 rule-conflict error"]), ("all inputs", &CONFLICT)]
    {
        let actions = editor.actions("rules.lp", "open");
        let action = actions.iter().find(|action| action["title"] == format!("Check against {title}")).unwrap();
        editor.request("workspace/executeCommand", action["command"].clone());
        assert_eq!(brief(&editor.diagnostics("rules.lp"))[..1], *expected);
    }
}

#[test]
fn without_a_configuration_the_files_of_facts_nearby_are_instances() {
    let mut editor = Editor::start(&[("rules.lp", "a :- b.\n"), ("other.lp", "c :- d.\n"), ("cases/one.lp", "b.\n")]);
    editor.open_file("rules.lp");
    let listed = editor.request("aspguard/instances", json!({ "textDocument": { "uri": editor.uri("rules.lp") } }));
    assert_eq!(listed["instances"], json!([editor.uri("cases/one.lp")]));
}

#[test]
fn strictness_comes_from_the_settings_or_the_configuration() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ go }.\n:- go, rain.\n:- not go, late.\n");
    let strict = ["3 unsatisfiable warning", "2 unsatisfiable hint"];
    assert_eq!(brief(&editor.diagnostics("a.lp")), NOTHING);
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "aspguard": { "strict": true } } }));
    assert_eq!(brief(&editor.diagnostics("a.lp")), strict);

    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "strict": "yes" } }));
    let complaint = editor.wait_for(|message| message["method"] == "window/showMessage");
    assert_eq!(complaint["params"]["message"], "The setting aspguard.strict must be true or false, not \"yes\".");
    editor.folder.write("aspguard.toml", "strict = tru\n");
    disk_changed(&mut editor, "aspguard.toml");
    assert_eq!(brief(&editor.diagnostics("a.lp")), NOTHING);
    assert_eq!(brief(&editor.published("aspguard.toml")), ["1 config-error error"]);

    editor.folder.write("aspguard.toml", "strict = true\n");
    disk_changed(&mut editor, "aspguard.toml");
    assert_eq!(brief(&editor.diagnostics("a.lp")), strict);
    assert_eq!(brief(&editor.published("aspguard.toml")), NOTHING);
}

#[test]
fn a_diagnostic_links_to_its_entry_in_the_manual() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "p(X).\n");
    let link = editor.diagnostics("a.lp")[0]["codeDescription"]["href"].as_str().unwrap().to_owned();
    assert!(editor.text(&link).starts_with("# unsafe-variable\n\nNothing lists the values"));
}

#[test]
fn a_byte_order_mark_that_the_editor_hides_is_reported() {
    let mut editor = Editor::start(&[("a.lp", "\u{feff}a.\n")]);
    editor.open("a.lp", "a.\n");
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["1 file-encoding error"]);
    editor.folder.write("a.lp", "a.\n");
    editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": editor.uri("a.lp") } }));
    assert_eq!(brief(&editor.diagnostics("a.lp")), NOTHING);
}

#[test]
fn a_configuration_that_appears_just_after_opening_is_noticed() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "a :- x.\n-a :- y.\n");
    assert_eq!(editor.settle("a.lp")["findings"], 1);
    editor.log.clear();
    editor.folder.write("aspguard.toml", "[levels]\nrule-conflict = \"off\"\n");
    editor.wait_for(|message| message["params"]["findings"] == 0 && message["params"]["pending"] == 0);
}

#[test]
fn a_change_on_disk_is_noticed_without_the_editor() {
    let mut editor = Editor::start(&[("main.lp", "#include \"base.inc\".\n-a :- y.\n"), ("base.inc", "a :- x.\n")]);
    editor.open_file("main.lp");
    assert_eq!(editor.settle("main.lp")["findings"], 1);
    for (name, text, findings) in [
        ("base.inc", "a :- x, not y.\n", 0),
        ("base.inc", "a :- z.\n", 1),
        ("aspguard.toml", "[levels]\nrule-conflict = \"off\"\n", 0),
    ] {
        editor.log.clear();
        editor.folder.write(name, text);
        editor.wait_for(|message| message["params"]["findings"] == findings && message["params"]["pending"] == 0);
    }
}

#[test]
fn a_constraint_in_a_shared_file_shows_its_worst_verdict() {
    let [safe, failing] = [1, 2].map(|n| format!("#include \"lib.lp\".\np({n}).\n"));
    let mut editor = Editor::start(&[("lib.lp", ":- p(2).\n"), ("a.lp", &safe), ("b.lp", &failing)]);
    ["a.lp", "b.lp", "lib.lp"].into_iter().for_each(|name| editor.open_file(name));
    editor.settle("lib.lp");
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1, "character": 0 } });
    let hints = editor
        .request("textDocument/inlayHint", json!({ "textDocument": { "uri": editor.uri("lib.lp") }, "range": range }));
    assert_eq!((hints.as_array().unwrap().len(), &hints[0]["label"]), (1, &json!("fails")));
}

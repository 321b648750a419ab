//! What the protocol asks of a server towards clients of every kind.

use serde_json::{Value, json};

use crate::story::THERAPIES;
use crate::support::{Editor, Folder, brief, full_capabilities};

const FINDING: [&str; 1] = ["5 constraint-conflict warning"];

fn hints(editor: &mut Editor) -> usize {
    editor.settle("a.lp");
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    let params = json!({ "textDocument": { "uri": editor.uri("a.lp") }, "range": range });
    editor.request("textDocument/inlayHint", params).as_array().unwrap().len()
}

#[test]
fn a_rename_works_on_the_text_that_it_came_with() {
    let folder = Folder::with(&[]);
    // These keep the scan of the folder going while the edit arrives.
    (0..300).for_each(|number| folder.write(&format!("more/{number}.lp"), "other(1).\n".repeat(100)));
    let mut editor = Editor::start_with(folder, full_capabilities(), Value::Null);
    editor.open("a.lp", "first :- second.\n");
    let mut params = editor.at("a.lp", "first");
    params["newName"] = json!("new");
    let id = editor.ask("textDocument/rename", params);
    editor.edit("a.lp", 0..0, "another.\n");
    let change = editor.response(id)["result"]["documentChanges"][0].clone();
    assert_eq!(change["textDocument"]["version"], 1);
    assert_eq!(change["edits"][0]["range"]["end"], json!({ "line": 0, "character": 5 }));
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_under_two_names_has_its_diagnostics_under_both() {
    let mut editor = Editor::start(&[("a.lp", THERAPIES)]);
    std::os::unix::fs::symlink("a.lp", editor.folder.path("link.lp")).unwrap();
    editor.open_file("a.lp");
    editor.open_file("link.lp");
    assert_eq!(brief(&editor.diagnostics("link.lp")), FINDING);
    assert_eq!(brief(&editor.diagnostics("a.lp")), FINDING);
    assert_eq!(
        editor.actions("link.lp", ":- chemo")[0]["edit"]["documentChanges"][0]["textDocument"]["uri"],
        editor.uri("link.lp")
    );

    editor.edit("a.lp", 0..0, "\n");
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["6 constraint-conflict warning"]);
    assert_eq!(brief(&editor.published("link.lp")), FINDING);
    editor.close("a.lp");
    assert_eq!(brief(&editor.diagnostics("link.lp")), FINDING);
    assert!(editor.published("a.lp").is_empty());
}

#[cfg(unix)]
#[test]
fn answers_stay_within_a_workspace_that_is_a_link() {
    let folder = Folder::with(&[
        ("real/a.lp", "#include \"rules/b.lp\".\nx :- anemia, chemotherapy."),
        ("real/rules/b.lp", THERAPIES),
    ]);
    std::os::unix::fs::symlink("real", folder.path("link")).unwrap();
    let mut editor = Editor::spawn(folder);
    editor.request("initialize", json!({ "capabilities": full_capabilities(), "rootUri": editor.uri("link") }));
    editor.notify("initialized", json!({}));
    editor.open_file("link/a.lp");
    editor.settle("link/a.lp");
    assert_eq!(brief(&editor.published("link/rules/b.lp")), FINDING);
    let definitions = editor.request("textDocument/definition", editor.at("link/a.lp", "chemotherapy"));
    assert_eq!(definitions[0]["uri"], editor.uri("link/rules/b.lp"));
    assert!(editor.log.iter().all(|message| !message.to_string().contains("/real/")));
}

#[test]
fn a_client_gets_only_the_forms_that_it_has_named() {
    for (capabilities, rename, label) in
        [(json!({}), json!(true), json!("X")), (full_capabilities(), json!({ "prepareProvider": true }), json!([2, 3]))]
    {
        let mut editor = Editor::spawn(Folder::with(&[]));
        let answer = editor.request("initialize", json!({ "capabilities": capabilities }));
        assert_eq!(answer["capabilities"]["renameProvider"], rename);
        editor.open("a.lp", "p(X) :- q(X).\n:- p(1).");
        let help = editor.request("textDocument/signatureHelp", editor.at("a.lp", "1)"));
        assert_eq!(help["signatures"][0]["parameters"][0]["label"], label);
    }
}

#[test]
fn settings_are_asked_for_at_the_start_and_those_of_others_change_nothing() {
    let mut editor =
        Editor::start_with(Folder::with(&[]), json!({ "workspace": { "configuration": true } }), Value::Null);
    editor.reply = json!([{ "verdictHints": false, "strict": 1 }]);
    // The complaint about `strict` shows that they have arrived.
    editor.wait_for(|message| message["method"] == "window/showMessage");
    editor.open("a.lp", THERAPIES);
    assert_eq!(hints(&mut editor), 0);

    let mut editor = Editor::start_with(Folder::with(&[]), json!({}), json!({ "verdictHints": false }));
    editor.open("a.lp", THERAPIES);
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "python": { "strict": true } } }));
    assert_eq!(hints(&mut editor), 0);
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "aspguard": {} } }));
    assert_eq!(hints(&mut editor), 1);
}

#[test]
fn an_empty_section_resets_only_settings_that_the_editor_had_in_it() {
    let capabilities = json!({ "workspace": { "configuration": true, "inlayHint": { "refreshSupport": true } } });
    let mut editor = Editor::start_with(Folder::with(&[]), capabilities, json!({ "verdictHints": false }));
    editor.open("a.lp", THERAPIES);
    let answer = |editor: &mut Editor, section: Value, awaited: &str| {
        editor.log.clear();
        editor.reply = json!([section]);
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
        editor.wait_for(|message| message["method"] == awaited);
        editor.settle("a.lp");
        hints(editor)
    };
    assert_eq!(answer(&mut editor, json!({}), "workspace/configuration"), 0);
    assert_eq!(answer(&mut editor, json!({ "verdictHints": false, "strict": 1 }), "window/showMessage"), 0);
    assert_eq!(answer(&mut editor, json!({}), "workspace/inlayHint/refresh"), 1);
}

#[test]
fn an_unknown_request_of_the_protocols_own_is_refused() {
    let mut editor = Editor::start(&[]);
    let id = editor.ask("$/unknown", json!({}));
    assert_eq!(editor.response(id)["error"]["code"], -32601);
}

#[test]
fn the_fingerprint_of_a_line_is_the_one_that_githubs_upload_works_out() {
    let fingerprints = |text: &str| {
        let log = Folder::with(&[("a.lp", text)]).run(&["check", "--format=sarif", "a.lp"]).json();
        let results = log["runs"][0]["results"].as_array().unwrap().iter();
        results.map(|result| result["partialFingerprints"]["primaryLocationLineHash"].clone()).collect::<Vec<_>>()
    };
    // The values are from the tests of github/codeql-action, for these texts.
    for line_end in ["\n", "\r\n"] {
        let found = fingerprints(&format!("Lorem ipsum dolor sit amet.{line_end}").repeat(10));
        for expected in ["a7f2ff13bc495cf2:1", "a7f2ff13bc495cf2:6", "cc97dc7b1d7d8f7b:1"] {
            assert!(found.contains(&json!(expected)), "{found:?}");
        }
    }
}

#[test]
fn sarif_has_what_code_scanning_needs() {
    let log = |text: &str| Folder::with(&[("a.lp", text)]).run(&["check", "--format=sarif", "a.lp"]).json();
    let rule = "{ p(X) : q(X) }. q(1..2). w(1..2,5).\n:- #sum { W : p(X), w(X,W) } > 7.\n";
    let (before, after) = (log(rule), log(&format!("% moved\n\n{}", rule.replace(" > ", ">"))));
    let result = |log: &Value| log["runs"][0]["results"][0].clone();
    assert!(before["$schema"].as_str().unwrap().ends_with("sarif-2.1.0.json"));
    assert!(result(&before)["partialFingerprints"]["primaryLocationLineHash"].is_string());
    assert_eq!(result(&before)["partialFingerprints"], result(&after)["partialFingerprints"]);
    for rule in before["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap() {
        assert!((10..1_000).contains(&rule["fullDescription"]["text"].as_str().unwrap().len()), "{rule}");
        assert!(!rule["help"]["markdown"].as_str().unwrap().contains(".md"), "{rule}");
    }
    let message = result(&log("{ a :- b."))["message"]["text"].as_str().unwrap().to_owned();
    assert!(message.contains("{{") && !message.replace("{{", "").contains('{'), "{message}");
}

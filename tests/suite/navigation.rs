//! The everyday features, across files.

use serde_json::{Value, json};

use crate::support::{Editor, brief, offset_of};

const MAIN: &str = "\
#include \"base.lp\".
#const limit = 3.
%@ input loan/2
busy(M) :- member(M), #count { B : loan(M,B) } > limit, #count { B : lost(M,B) } = 0.
-may(M) :- busy(M), not vip(M).
#show may/1.
";
const BASE: &str = "% The member may borrow.\n% Two lines.\nmay(Member) :- member(Member),\n    vip(Member).\nmay(a,b).\n{ pick(M) } :- member(M).\n";

fn editor() -> Editor {
    let config = "[[program]]\nfiles = [\"main.lp\"]\ninstances = [\"data.lp\"]\n";
    let mut editor = Editor::start(&[
        ("main.lp", MAIN),
        ("base.lp", BASE),
        ("data.lp", "member(ann). loan(ann,b1).\n"),
        ("aspguard.toml", config),
    ]);
    editor.open_file("main.lp");
    editor
}

/// Each location as "file:line text".
fn places(editor: &Editor, locations: &Value) -> Vec<String> {
    let place = |location: &Value| {
        let uri = location["uri"].as_str().unwrap_or("main.lp");
        let (text, range) = (editor.text(uri), &location["range"]);
        let covered = &text[offset_of(&text, &range["start"])..offset_of(&text, &range["end"])];
        format!("{}:{} {covered}", uri.rsplit('/').next().unwrap(), range["start"]["line"].as_u64().unwrap() + 1)
    };
    locations.as_array().unwrap().iter().map(place).collect()
}

fn ask(editor: &mut Editor, method: &str, needle: &str, more: Value) -> Value {
    let mut params = editor.at("main.lp", needle);
    params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    let id = editor.ask(&format!("textDocument/{method}"), params);
    let response = editor.response(id);
    response.get("result").unwrap_or(&response["error"]["message"]).clone()
}

fn labels(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}

#[test]
fn definitions_references_and_highlights() {
    let editor = &mut editor();
    let mut find = |method: &str, needle: &str| {
        let found = ask(editor, method, needle, json!({ "context": { "includeDeclaration": true } }));
        places(editor, &found)
    };
    assert_eq!(find("definition", "may/1"), ["main.lp:5 may", "base.lp:3 may"]);
    assert_eq!(find("definition", "limit,"), ["main.lp:2 limit"]);
    assert_eq!(find("definition", "base.lp"), ["base.lp:1 "]);
    assert_eq!(find("references", "loan(M"), ["main.lp:3 loan", "main.lp:4 loan", "data.lp:1 loan"]);
    assert_eq!(find("documentHighlight", "B : loan").len(), 2);
    assert_eq!(find("documentHighlight", "M) :- member").len(), 4);
}

#[test]
fn rename_reaches_both_signs_annotations_and_instances_and_keeps_to_its_arity() {
    let editor = &mut editor();
    for (needle, new) in [("may/1", "allowed"), ("loan(M", "holds"), ("limit,", "most"), ("B : lost", "Book")] {
        let edit = ask(editor, "rename", needle, json!({ "newName": new }));
        editor.apply(&edit);
    }
    let expected = MAIN
        .replace("may", "allowed")
        .replace("loan", "holds")
        .replace("limit", "most")
        .replace("B : lost(M,B)", "Book : lost(M,Book)");
    assert_eq!(editor.text("main.lp"), expected);
    assert_eq!(editor.text("base.lp"), BASE.replace("may(Member)", "allowed(Member)"));
    assert_eq!(editor.text("data.lp"), "member(ann). holds(ann,b1).\n");
}

#[test]
fn rename_refuses_to_change_the_meaning() {
    let editor = &mut editor();
    for (needle, new, why) in [
        ("busy(M)", "vip", "would merge"),
        ("busy(M)", "Busy", "a small letter"),
        ("busy(M)", "not", "cannot be"),
        ("B : loan", "M", "already"),
    ] {
        assert!(ask(editor, "rename", needle, json!({ "newName": new })).as_str().unwrap().contains(why));
    }
    editor.replace("main.lp", "#show", "x :- busy(.\n#show");
    assert!(
        ask(editor, "rename", "busy(M)", json!({ "newName": "full" }))
            .as_str()
            .unwrap()
            .starts_with("main.lp:6 has a syntax error")
    );
}

#[test]
fn hovers_say_what_a_name_is() {
    let editor = &mut editor();
    assert_eq!(
        editor.hover("main.lp", "may/1"),
        "`may(Member)` is derived on [base.lp:3](base.lp#L3).\n\nThe member may borrow. Two lines."
    );
    assert_eq!(editor.hover("main.lp", "lost"), "`lost(M,B)` is an input: its facts come from the instance.");
    assert_eq!(editor.hover("main.lp", "limit,"), "`limit` is the constant `3` ([line 2](main.lp#L2)).");
    editor.open_file("base.lp");
    assert_eq!(editor.hover("base.lp", "pick"), "`pick(M)` is guessed on [line 6](base.lp#L6).");
}

#[test]
fn users_text_stays_text_in_markdown() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "% <b>bold</b> [x](command:run) `\np(\"``` [y](z)\") :- x.\n:- p(S), y.\n");
    editor.settle("a.lp");
    assert!(editor.hover("a.lp", "p(\"").contains(r"\<b\>bold\</b\> \[x\](command:run) \`"));
    assert!(editor.hover("a.lp", ":- p").contains("1. ```` p(\"``` [y](z)\") ```` follows"));
}

#[test]
fn completion_and_signature_help_in_a_half_typed_rule() {
    let editor = &mut editor();
    let mut complete = |typed: &str| {
        let start = MAIN.find("#show").unwrap();
        editor.edit("main.lp", start..editor.text("main.lp").find("#show may").unwrap(), &format!("{typed}\n"));
        let help = ask(editor, "signatureHelp", "\n#show may", json!({}));
        (ask(editor, "completion", "\n#show may", json!({}))["items"].clone(), help)
    };
    let (items, _) = complete("late(P) :- lo");
    assert_eq!(labels(&items, "label"), ["loan/2", "lost/2"]);
    assert_eq!(
        (&items[0]["detail"], &items[0]["textEdit"]["newText"]),
        (&json!("input"), &json!("loan(${1:M},${2:B})"))
    );
    let (items, help) = complete("late(Person) :- may(a,");
    assert_eq!(labels(&items, "label"), ["Person", "b", "limit"]);
    assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!("may(_,_)"), &json!(1)));
    assert_eq!(labels(&complete("#mini").0, "label"), ["#minimize"]);
    assert_eq!(labels(&complete("%@ al").0, "label"), ["allow"]);
    assert_eq!(labels(&complete("%@ allow odd-").0, "label"), ["odd-loop"]);
    assert_eq!(labels(&complete("#include \"da").0, "label"), ["data.lp"]);
    assert_eq!(complete("% a comment on lo").0, Value::Null);
}

#[test]
fn symbols_folds_and_tokens() {
    let editor = &mut editor();
    assert_eq!(labels(&ask(editor, "documentSymbol", "", json!({})), "name"), ["limit", "loan/2", "busy/1", "-may/1"]);
    assert_eq!(
        labels(&editor.request("workspace/symbol", json!({ "query": "my" })), "name"),
        ["-may/1", "may/1", "may/2"]
    );

    editor.open_file("base.lp");
    let document = json!({ "textDocument": { "uri": editor.uri("base.lp") } });
    let folds = editor.request("textDocument/foldingRange", document.clone());
    assert_eq!(folds, json!([{ "startLine": 0, "endLine": 1, "kind": "comment" }, { "startLine": 2, "endLine": 3 }]));
    let tokens = editor.request("textDocument/semanticTokens/full", document)["data"].as_array().unwrap().clone();
    // `may` is a definition, `Member` a variable, `member` an input.
    assert_eq!(tokens[..15], [2, 0, 3, 0, 1, 0, 4, 6, 1, 0, 0, 11, 6, 0, 2]);
}

#[test]
fn each_constraint_shows_its_verdict_until_that_is_turned_off() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ g }. a :- x. b :- not x.\n:- a, b.\n:- g, x.\n:- y, z.\n:- a, y.\n:- a, f(@f).\n");
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["5 constraint-conflict warning", "6 constraint-conflict hint"]);
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 9, "character": 0 } });
    let params = json!({ "textDocument": { "uri": editor.uri("a.lp") }, "range": range });
    assert_eq!(
        labels(&editor.request("textDocument/inlayHint", params.clone()), "label"),
        ["safe", "rules out guesses", "assumption", "fails for x. y.", "unknown"]
    );
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "aspguard": { "verdictHints": false } } }));
    assert_eq!(editor.request("textDocument/inlayHint", params), json!([]));
}

#[test]
fn a_failure_that_needs_no_facts_has_no_witness_to_open() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "a.\n:- a.\n");
    assert_eq!(editor.settle("a.lp")["findings"], 1);
    assert!(editor.request("aspguard/witness", editor.at("a.lp", ":- a")).is_null());
}

#[test]
fn the_witness_and_the_graph_can_be_asked_for() {
    let mut editor = Editor::start(&[]);
    editor.open("game.lp", ":- move(X,X).\nwin(X) :- move(X,Y), not win(Y). % here\n");
    editor.settle("game.lp");
    let witness = editor.request("aspguard/witness", editor.at("game.lp", "here"));
    assert_eq!((&witness["name"], witness["facts"].as_array().unwrap().len()), (&json!("game-witness-2.lp"), 3));
    assert!(!crate::support::clingo::works(&(editor.text("game.lp") + witness["text"].as_str().unwrap()), &[]));
    let graph = editor.request("aspguard/graph", editor.at("game.lp", "win"));
    let count =
        |list: &str, fits: fn(&Value) -> bool| graph[list].as_array().unwrap().iter().filter(|item| fits(item)).count();
    assert_eq!(count("nodes", |node| node["scup"] == 1 && node["label"] == "undecided"), 3);
    assert_eq!(
        count("edges", |edge| edge["onPath"] == true
            && edge["kind"] == "attacks"
            && edge["location"]["range"]["start"]["line"] == 1),
        3
    );
    assert_eq!(editor.request("aspguard/graph", editor.at("game.lp", ":- move")), Value::Null);
}

#[test]
fn rename_follows_a_constant_into_theory_terms_and_parts_and_spares_those_of_the_configuration() {
    let text = "#const n = 2. #const k = 1.\n&sum { n } <= n.\nroom(hall). at(start,k).\n#program step(t).\nat(t,n).\n";
    let config = "[constants]\nk = 2\nstart = \"hall\"\n";
    let editor = &mut Editor::start(&[("main.lp", text), ("aspguard.toml", config)]);
    editor.open_file("main.lp");
    for needle in ["k = 1", "hall"] {
        assert!(
            ask(editor, "rename", needle, json!({ "newName": "other" })).as_str().unwrap().contains("aspguard.toml")
        );
    }
    assert_eq!(editor.hover("main.lp", "k = 1"), "`k` is the constant `2` (set in aspguard.toml).");
    for (needle, new) in [("n = 2", "m"), ("t,m", "u")] {
        let edit = ask(editor, "rename", needle, json!({ "newName": new }));
        editor.apply(&edit);
    }
    let renamed =
        "#const m = 2. #const k = 1.\n&sum { m } <= m.\nroom(hall). at(start,k).\n#program step(u).\nat(u,m).\n";
    assert_eq!(editor.text("main.lp"), renamed);
}

#[test]
fn paths_are_completed_folder_by_folder() {
    let editor =
        &mut Editor::start(&[("main.lp", "#include \"\".\n#include \"lib/\" .\n"), ("lib/a.lp", ""), ("b.lp", "")]);
    editor.open_file("main.lp");
    assert_eq!(labels(&ask(editor, "completion", "\".", json!({}))["items"], "label"), ["b.lp", "lib/"]);
    assert_eq!(labels(&ask(editor, "completion", "\" .", json!({}))["items"], "label"), ["lib/a.lp"]);
}

#[test]
fn rename_reaches_the_value_of_an_external() {
    let text = "#const start = true.\n#external on(X) : init(X,V). [V]\n#external power. [start]\n";
    let editor = &mut Editor::start(&[("main.lp", text)]);
    editor.open_file("main.lp");
    for (needle, new) in [("V)", "Value"), ("start =", "first")] {
        let edit = ask(editor, "rename", needle, json!({ "newName": new }));
        editor.apply(&edit);
    }
    assert_eq!(editor.text("main.lp"), text.replace('V', "Value").replace("start", "first"));
}

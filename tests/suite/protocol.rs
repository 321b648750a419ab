//! Edits in any order and number, and clients that do the unexpected.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::story::THERAPIES;
use crate::support::{Editor, Folder, brief};

const LINES: [&str; 16] = [
    "a :- x.\n",
    "-a :- y.\n",
    "-a :- y, not x.\n",
    "b :- a, not c.\n",
    "c :- z, not d.\n",
    "d :- not b.\n",
    ":- a, b.\n",
    ":- x, y.\n",
    "{ z }.\n",
    "x.\n",
    ":- not c.\n",
    "%@ assume\n",
    "%@ allow rule-conflict\n",
    "% é💡\r\n",
    "-x :- w.\n",
    "e(N) :- f(N), N > n.\n#const n = 1.\n",
];

fn random_edit(editor: &mut Editor, rng: &mut Rng) {
    let text = editor.text("a.lp");
    let lines: Vec<usize> = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let line = rng.usize(..lines.len());
    let (start, end) = (lines[line], lines.get(line + 1).copied().unwrap_or(text.len()));
    let inside = text[start..end]
        .trim_end()
        .char_indices()
        .nth(rng.usize(..12))
        .map(|(at, character)| start + at..start + at + character.len_utf8());
    match (rng.usize(..20), inside) {
        (0, Some(range)) => editor.edit("a.lp", range, rng.choice(["", "x", ".", "💡"]).unwrap()),
        (roll, _) if roll < lines.len() => editor.edit("a.lp", start..end, ""),
        _ => editor.edit("a.lp", start..start, rng.choice(LINES).unwrap()),
    }
}

fn without_links(diagnostics: &[Value], editor: &Editor) -> String {
    serde_json::to_string_pretty(diagnostics).unwrap().replace(&editor.uri(""), "")
}

fn assert_as_if_fresh(editor: &mut Editor, fresh: &mut Editor) {
    editor.save("a.lp");
    fresh.open("a.lp", &editor.text("a.lp"));
    fresh.request("workspace/executeCommand", json!({ "command": "aspguard.server.reanalyse" }));
    let (own, other) = (editor.diagnostics("a.lp"), fresh.diagnostics("a.lp"));
    assert_eq!(without_links(&own, editor), without_links(&other, fresh), "{}", editor.text("a.lp"));
    fresh.close("a.lp");
    fresh.request("aspguard/status", json!({ "textDocument": { "uri": fresh.uri("a.lp") } }));
}

#[test]
fn after_any_edits_the_findings_are_those_of_a_fresh_open() {
    let (mut editor, mut fresh, rng) = (Editor::start(&[]), Editor::start(&[]), &mut Rng::with_seed(1));
    editor.open("a.lp", "");
    let mut codes = std::collections::BTreeSet::new();
    for _ in 0..crate::properties::cases(200) {
        (0..rng.usize(1..4)).for_each(|_| random_edit(&mut editor, rng));
        assert_as_if_fresh(&mut editor, &mut fresh);
        codes.extend(editor.published("a.lp").iter().map(|diagnostic| diagnostic["code"].to_string()));
    }
    assert!(codes.len() >= 6, "{codes:?}");
}

#[test]
fn so_too_for_a_layer_between_two_others() {
    let rules = "a :- x.\n-b :- a, y.\nnot c :- z.\np(X) :- q(X).\n";
    let top = "%@ overrides \"a.lp\"\nnot a :- z, y.\n-p(1) :- b.\n";
    let (files, rng) = ([("low.lp", rules), ("top.lp", top), ("a.lp", "")], &mut Rng::with_seed(3));
    let [mut editor, mut fresh] = [(); 2].map(|()| Editor::start(&files));
    editor.open_file("top.lp");
    fresh.open_file("top.lp");
    editor.open("a.lp", "");
    let mut codes = std::collections::BTreeSet::new();
    for _ in 0..crate::properties::cases(100) {
        random_edit(&mut editor, rng);
        if !editor.text("a.lp").starts_with("%@ overrides \"low.lp\"\n") {
            editor.edit("a.lp", 0..0, &format!("%@ overrides \"low.lp\"\n{rules}"));
        }
        assert_as_if_fresh(&mut editor, &mut fresh);
        codes.extend(editor.published("a.lp").iter().map(|diagnostic| diagnostic["code"].to_string()));
    }
    assert!(codes.contains("\"overridden\"") && codes.len() >= 4, "{codes:?}");
}

#[test]
fn thousands_of_edits_apply_in_order_and_nothing_stale_is_delivered() {
    let (mut editor, rng) = (Editor::start(&[]), &mut Rng::with_seed(2));
    editor.open("a.lp", THERAPIES);
    // At each version we know on which line the constraint is, and whether it is guarded.
    let (mut states, mut requests) = (vec![(0, false), (4, false)], Vec::new());
    for _ in 0..3_000 {
        let (line, guarded) = *states.last().unwrap();
        states.push(match rng.u8(..8) {
            0 if guarded => (editor.replace("a.lp", ", not melanoma.", "."), (line, false)).1,
            0 => (editor.replace("a.lp", "immunosuppressed.", "immunosuppressed, not melanoma."), (line, true)).1,
            1..4 if line > 4 => (editor.replace("a.lp", "% 💡\n", ""), (line - 1, guarded)).1,
            _ => (editor.edit("a.lp", 0..0, "% 💡\n"), (line + 1, guarded)).1,
        });
        if rng.u8(..100) == 0 {
            editor.settle("a.lp");
            requests.push((
                editor.ask("textDocument/codeAction", editor.action_params("a.lp", ":- chemo")),
                editor.version("a.lp"),
            ));
        }
    }
    assert_as_if_fresh(&mut editor, &mut Editor::start(&[]));
    let published: Vec<&Value> = editor
        .log
        .iter()
        .filter(|message| message["method"] == "textDocument/publishDiagnostics")
        .map(|message| &message["params"])
        .collect();
    assert!(published.len() > 20 && published.is_sorted_by_key(|params| params["version"].as_u64().unwrap()));
    for params in published {
        let (line, guarded) = states[params["version"].as_u64().unwrap() as usize];
        assert!(
            params["diagnostics"]
                .as_array()
                .unwrap()
                .iter()
                .all(|own| own["range"]["start"]["line"] == line && !(guarded && own["severity"] == 2)),
            "{params}"
        );
    }
    for (id, version) in requests {
        let response = editor.response(id);
        let is_current = |action: &Value| action["edit"]["documentChanges"][0]["textDocument"]["version"] == version;
        assert!(
            response["error"]["code"] == -32801 || response["result"].as_array().unwrap().iter().all(is_current),
            "{response}"
        );
    }
}

#[test]
fn an_edit_elsewhere_does_not_make_a_squiggle_flicker() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", THERAPIES);
    editor.settle("a.lp");
    editor.log.clear();
    for (old, new) in [
        ("leukemia :-", "leukemia   :-"),
        ("\nmelanoma", " % why\nother :- leukemia.\nmelanoma"),
        ("other", "-other :- x, y. other"),
    ] {
        editor.replace("a.lp", old, new);
        editor.settle("a.lp");
    }
    let published = editor.log.iter().filter_map(|message| message["params"]["diagnostics"].as_array());
    let squiggles: Vec<bool> = published
        .map(|all| all.iter().any(|own| own["code"] == "constraint-conflict" && own["severity"] == 2))
        .collect();
    assert!(squiggles.len() >= 3 && squiggles.iter().all(|shown| *shown));
}

#[test]
fn positions_count_utf16_units() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "% first\r\nl(\"é💡\"). p(X).\r\n");
    assert_eq!(
        editor.diagnostics("a.lp")[0]["range"],
        json!({ "start": { "line": 1, "character": 12 }, "end": { "line": 1, "character": 13 } })
    );
    editor.replace("a.lp", "X", "x");
    assert!(editor.diagnostics("a.lp").is_empty());
}

#[test]
fn malformed_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::spawn(Folder::with(&[]));
    let early = editor.ask("textDocument/hover", json!({}));
    assert_eq!(editor.response(early)["error"]["code"], -32002);
    editor.request("initialize", json!({ "capabilities": {} }));
    for (body, code) in [
        (&b"{ not json"[..], -32700),
        (b"\xff\xfe", -32700),
        (b"", -32700),
        (b"[1,2]", -32600),
        (br#"{"jsonrpc":"2.0","id":"x","method":7}"#, -32600),
    ] {
        editor.send_raw(body);
        assert_eq!(editor.receive()["error"]["code"], code);
    }
    for (method, params, code) in [
        ("textDocument/hover", json!({ "position": "here" }), -32602),
        ("no/such", json!({}), -32601),
        ("workspace/executeCommand", json!({ "command": "aspguard.server.selectInstance" }), -32602),
    ] {
        let id = editor.ask(method, params);
        assert_eq!(editor.response(id)["error"]["code"], code);
    }
    editor.notify("textDocument/didChange", json!({ "textDocument": 3 }));
    editor.open("a.lp", "");
    let half_a_pair = format!(
        r#"{{"jsonrpc":"2.0","method":"textDocument/didChange","params":{{"textDocument":{{"uri":"{}","version":1}},"contentChanges":[{{"text":"l(\"\ud83d\"). p(X)."}}]}}}}"#,
        editor.uri("a.lp")
    );
    editor.send_raw(half_a_pair.as_bytes());
    assert_eq!(editor.diagnostics("a.lp")[0]["range"]["start"]["character"], 10);
}

#[test]
fn every_request_answers_for_any_position_and_for_unknown_documents() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "p(\"💡\") :- q.\n:- p(X), r(X");
    editor.open("empty.lp", "");
    let methods = "hover definition references documentHighlight prepareRename rename completion signatureHelp codeAction inlayHint documentSymbol foldingRange semanticTokens/full semanticTokens/range formatting rangeFormatting onTypeFormatting";
    let methods = methods
        .split(' ')
        .map(|method| format!("textDocument/{method}"))
        .chain(["explain", "witness", "graph", "instances"].map(|method| format!("aspguard/{method}")));
    for method in methods {
        for (name, line, character) in
            [("a.lp", 0, 4), ("a.lp", 1, 9_999), ("a.lp", u32::MAX, u32::MAX), ("empty.lp", 0, 0), ("unknown.lp", 0, 0)]
        {
            let (position, start) =
                (json!({ "line": line, "character": character }), json!({ "line": 0, "character": 1 }));
            let params = json!({
                "textDocument": { "uri": editor.uri(name) }, "position": position, "range": { "start": position, "end": start },
                "newName": "Y", "ch": ".", "options": { "tabSize": 4, "insertSpaces": true },
                "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false },
            });
            let answer = editor.request(&method, params);
            assert!(name != "unknown.lp" || answer.is_null() || answer == json!([]), "{method}: {answer}");
        }
    }
    let beyond = json!({ "start": { "line": 7, "character": 7 }, "end": { "line": 9, "character": 0 } });
    for name in ["unknown.lp", "a.lp"] {
        editor.notify("textDocument/didChange", json!({ "textDocument": { "uri": editor.uri(name), "version": 1 }, "contentChanges": [{ "range": beyond, "text": ")." }] }));
    }
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["2 constraint-conflict warning"]);
}

#[test]
fn untitled_buffers_and_unusual_paths_work_with_a_bare_client() {
    let mut editor = Editor::start_with(Folder::with(&[("règles (2)/my base.lp", THERAPIES)]), json!({}), Value::Null);
    editor.open("untitled:Untitled-1", THERAPIES);
    editor.open("règles (2)/é #1.lp", "#include \"my base.lp\".\n");
    assert_eq!(brief(&editor.diagnostics("untitled:Untitled-1")), ["5 constraint-conflict warning"]);
    editor.settle("règles (2)/é #1.lp");
    assert_eq!(brief(&editor.published("règles (2)/my base.lp")), ["5 constraint-conflict warning"]);
    assert!(
        editor
            .hover("untitled:Untitled-1", ":- chemo")
            .starts_with("This constraint fails for this input:\n\n    anemia. lesion.")
    );
    assert_eq!(
        editor.actions("untitled:Untitled-1", ":- chemo")[0]["arguments"][0]["changes"]["untitled:Untitled-1"][0]["newText"],
        ", not immunotherapy"
    );
    assert!(
        editor
            .log
            .iter()
            .all(|message| message.get("method").is_none_or(|method| method == "textDocument/publishDiagnostics"))
    );
}

#[test]
fn exit_ends_the_process_with_the_status_that_the_protocol_asks_for() {
    for shut_down in [true, false] {
        let mut editor = Editor::start(&[]);
        editor.open("a.lp", THERAPIES);
        if shut_down {
            assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.server.wait().unwrap().success(), shut_down);
    }
}

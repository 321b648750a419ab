//! What was written against the first release, in format 1, still works. Nothing here may be changed or taken out.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, full_capabilities, strings};

const CONFIG: &str = r#"
version = 1
strict = false
[constants]
limit = 10
start = "room(1)"
[levels]
singleton-variable = "off"
odd-loop = "error"
[limits]
time = 120
memory = 2048
[[program]]
files = ["rules.lp"]
instances = ["data/*.lp"]
constants = { limit = 20 }
strict = true
"#;

const RULES: &str = "\
%@ input size/1, banned/1
big(X) :- size(X), X > limit.
-big(X) :- banned(X).
%@ assume
:- big(X), retired(X).
%@ allow odd-loop
odd :- size(0), not odd.
%@ repair remove dept(X,Y) | add split(X)
:- dept(X,Y), dept(X,Z), Y != Z, not split(X).
";

const CODES: &str = "rule-conflict constraint-conflict odd-loop unsatisfiable data-conflict bad-repair overridden \
    layer-error syntax-error unsafe-variable undefined-predicate include-error repeated-include const-error \
    file-encoding bad-annotation parameter singleton-variable joined-statements never-applies unused-allow limit";

fn folder() -> Folder {
    Folder::with(&[
        ("aspguard.toml", CONFIG),
        ("rules.lp", RULES),
        ("data/staff.lp", "dept(e,a). dept(e,b).\n"),
        ("low.lp", "p(X) :- q(X).\n"),
        ("high.lp", "%@ overrides \"low.lp\"\nnot p(1).\nq(1..2).\n"),
    ])
}

#[track_caller]
pub fn has_fields(value: &Value, pointers: &str) {
    for pointer in pointers.split_whitespace() {
        assert!(value.pointer(&format!("/{pointer}")).is_some(), "no {pointer} in {value}");
    }
}

#[test]
fn commands_flags_settings_and_annotations() {
    let folder = folder();
    for (line, status) in [
        ("check --strict --fixes --format text -c limit=3 --time-limit 120 --memory-limit 1024 rules.lp", 1),
        ("check --no-solve --format sarif --const limit=3 rules.lp", 0),
        ("check .", 1),
        ("explain --strict rules.lp:3", 1),
        ("explain rules.lp:3 --why -big(21)", 1),
        ("graph rules.lp", 1),
        ("graph rules.lp:3", 1),
        ("repair --all --semantics founded rules.lp data/staff.lp", 0),
        ("repair --pick 1 --write rules.lp data/staff.lp", 0),
        ("layers --all --semantics dynamic high.lp", 0),
        ("layers --flatten high.lp", 0),
        ("open-world --domain q/1 low.lp", 0),
    ] {
        let output = folder.run(&line.split(' ').collect::<Vec<_>>());
        assert!(output.status == status && !output.stdout.is_empty(), "{line}: {output:?}");
    }
    for code in CODES.split_whitespace() {
        assert!(folder.run(&["explain", code]).stdout.starts_with(&format!("# {code}\n")), "{code}");
    }
}

#[test]
fn json_fields() {
    let folder = folder();
    let checked = folder.run(&["check", "--format=json", "--fixes", "rules.lp"]).json();
    let finding = &checked["findings"][0];
    assert_eq!(
        (&checked["complete"], strings(&finding["witness"])),
        (&json!(true), vec!["banned(21)".into(), "size(21)".into()])
    );
    assert_eq!([&finding["code"], &finding["severity"], &finding["status"]], ["rule-conflict", "warning", "confirmed"]);
    has_fields(
        finding,
        "message file range/start/line range/end/column related/0/file related/0/range related/0/message",
    );
    has_fields(&finding["fixes"][0], "title kind edits/0/file edits/0/range edits/0/text");

    let repaired = folder.run(&["repair", "--format=json", "rules.lp", "data/staff.lp"]).json();
    has_fields(
        &repaired,
        "semantics repairs/0/add repairs/0/remove more complete choices/0/repairs choices/0/more conflicts written",
    );
    let layered = folder.run(&["layers", "--format=json", "high.lp"]).json();
    has_fields(
        &layered,
        "models/0 more reasons/0/blocked reasons/0/rejected/0/rule reasons/0/rejected/0/atom reasons/0/rejected/0/by",
    );
}

#[test]
fn the_protocol() {
    let settings = json!({ "strict": true, "limits": { "time": 120, "memory": 1024 }, "verdictHints": false });
    let mut editor = Editor::start_with(folder(), full_capabilities(), settings);
    editor.open_file("rules.lp");
    has_fields(&editor.settle("rules.lp"), "uri version state findings possible pending instance");
    has_fields(&editor.published("rules.lp")[0], "data/status data/witness");
    let place = editor.at("rules.lp", "-big");
    for (method, fields) in [
        ("explain", "markdown text"),
        ("witness", "name text facts"),
        (
            "graph",
            "code message location witness truncated nodes/0/id nodes/0/text nodes/0/kind nodes/0/label nodes/0/why",
        ),
        ("graph", "nodes/0/scup nodes/0/onPath nodes/0/location edges/0/from edges/0/to edges/0/kind edges/0/text"),
        ("instances", "instances/0 selected"),
    ] {
        has_fields(&editor.request(&format!("aspguard/{method}"), place.clone()), fields);
    }
    let (encoding, instance) = (editor.uri("rules.lp"), editor.uri("data/staff.lp"));
    for (command, arguments) in
        [("cancel", json!([])), ("reanalyse", json!([])), ("selectInstance", json!([encoding, instance]))]
    {
        let command = format!("aspguard.server.{command}");
        editor.request("workspace/executeCommand", json!({ "command": command, "arguments": arguments }));
    }
    assert_eq!(editor.settle("rules.lp")["instance"], instance);
}

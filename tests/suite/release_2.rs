//! What the second release added to the first still works. Nothing here may be changed or taken out.

use serde_json::{Value, json};

use crate::release_1::has_fields;
use crate::runs::settled;
use crate::support::{Editor, Folder, full_capabilities, in_repository};

const CONFIG: &str = r#"
[limits]
time = 120
[steps]
plan = 9
search = 2
[format]
width = 20
[[program]]
files = ["driven.lp"]
parts = ["base, state(0)", "trans(T), state(T)"]
"#;

const CODES: &str = "broken-claim collapsed-tuple global-variable bad-weight undefined-operation kind-mismatch \
    lowercase-variable integer-overflow negated-interval never-fires forbids-every-guess endless-grounding \
    large-grounding idle-show idle-declaration accidental-disjunction no-plan redefined-atom read-too-early stray-fact \
    idle-part";

const TALKS: &str = "{ held(T,1..2) } = 1 :- talk(T).\n:- held(A,R), held(B,R), A < B.\n";
const CLIMB: &str = "#include <incmode>.\nat(0).\n#program step(t).\nat(t) :- at(t-1).\n#program check(t).\n";
const DRIVEN: &str = "#program state(t).\non(t).\n#program trans(t).\n:- on(t-1), t = 2.\n";

fn folder() -> Folder {
    Folder::with(&[
        ("aspguard.toml", CONFIG),
        ("talks/rules.lp", TALKS),
        ("talks/two.lp", "talk(a). talk(b).\n"),
        ("talks/three.lp", "talk(a). talk(b). talk(c).\n"),
        ("best.lp", "{ a; b } = 1.\n#minimize { 1 : a; 2 : b }.\n"),
        ("pairs.lp", "n(1..120).\n{ p(X) } :- n(X).\n:- p(X), p(Y), X != Y.\n"),
        ("claims.lp", "{ a }.\n%@ never a.\n%@ sometimes a, not a.\n"),
        ("clash.lp", "open :- weekday.\n-open :- holiday.\n"),
        ("near.lp", &format!("{CLIMB}:- query(t), not at(3).\n")),
        ("far.lp", &format!("{CLIMB}:- query(t), not at(30).\n")),
        ("driven.lp", DRIVEN),
        ("unseen.lp", "#program other.\na.\n"),
        ("low.lp", "p(1).\n"),
        ("high.lp", "%@ overrides \"low.lp\"\nnot p(1).\n"),
    ])
}

fn as_json(folder: &Folder, line: &str) -> Value {
    folder.run(&line.split(' ').chain(["--format", "json"]).collect::<Vec<_>>()).json()
}

fn with_code<'a>(checked: &'a Value, code: &str) -> Vec<&'a Value> {
    checked["findings"].as_array().unwrap().iter().filter(|finding| finding["code"] == code).collect()
}

#[test]
fn commands_flags_and_codes() {
    let folder = folder();
    let common = "-c n=1 --const m=2 --time-limit 120 --memory-limit 1024 --format text";
    for (line, status) in [
        (&*format!("solve {common} best.lp"), 0),
        ("solve -n 2 best.lp", 0),
        ("solve --models 2 best.lp", 0),
        ("solve --all best.lp", 0),
        ("solve --brave best.lp", 0),
        ("solve --cautious best.lp", 0),
        ("solve talks/rules.lp talks/three.lp", 1),
        (&format!("why {common} a best.lp"), 0),
        ("why a,b best.lp", 1),
        (&format!("profile {common} best.lp"), 0),
        ("check --all-fixes clash.lp", 1),
        ("format --check talks", 1),
        ("format talks clash.lp", 0),
        ("format --check talks", 0),
        ("format -", 0),
        ("init talks", 0),
        ("init", 2),
    ] {
        let output = folder.run(&line.split(' ').collect::<Vec<_>>());
        assert!(output.status == status && !output.stderr.contains("Usage:"), "{line}: {output:?}");
    }
    assert!(folder.read("talks/aspguard.toml").contains("[[program]]"));
    assert!(folder.read("talks/rules.lp").lines().count() > 2, "the width is not kept to");
    for code in CODES.split_whitespace() {
        assert!(folder.run(&["explain", code]).stdout.starts_with(&format!("# {code}\n")), "{code}");
    }
}

#[test]
fn json_of_check_and_annotations() {
    let folder = folder();
    has_fields(&as_json(&folder, "check --fixes clash.lp"), "findings/0/fixes/0/changes findings/0/fixes/0/more");
    has_fields(&as_json(&folder, "check talks/rules.lp"), "unchecked/0/files/0 unchecked/0/instances/1");
    let failing = as_json(&folder, "check talks/rules.lp talks/three.lp");
    has_fields(&with_code(&failing, "unsatisfiable")[0]["core"], "id facts/0 missing minimal");
    let unseen = as_json(&folder, "check unseen.lp");
    has_fields(&unseen, "not_analysed/0/file not_analysed/0/what");
    assert_eq!(unseen["complete"], false);

    let claims = as_json(&folder, "check claims.lp");
    let broken = with_code(&claims, "broken-claim");
    assert_eq!((broken.len(), &broken[0]["model"]), (2, &json!(["a"])));

    let sarif = folder.run(&["check", "--format=sarif", "clash.lp"]).json();
    has_fields(&sarif["runs"][0], "properties/complete tool/driver/rules/0/fullDescription tool/driver/rules/0/help");
    has_fields(&sarif["runs"][0]["results"][0], "partialFingerprints/primaryLocationLineHash properties/core");
}

#[test]
fn settings_and_json_of_steps() {
    let folder = folder();
    let near = as_json(&folder, "check near.lp");
    assert_eq!(near["loops"], json!([{ "files": ["near.lp"], "plan": 3, "searched": 3 }]));
    let far = as_json(&folder, "check far.lp");
    assert_eq!((with_code(&far, "no-plan").len(), &far["loops"][0]["searched"]), (1, &json!(9)));
    folder.write("open.lp", format!("{CLIMB}:- query(t), goal(G), not at(G).\n"));
    assert_eq!(as_json(&folder, "check open.lp")["loops"][0]["searched"], 2);
    assert_eq!(as_json(&folder, "solve near.lp")["models"][0]["step"], 3);

    let elsewhere = "[steps]\nparts = [\"base, state(0)\", \"trans(T), state(T)\"]\n";
    for folder in [folder, Folder::with(&[("aspguard.toml", elsewhere), ("driven.lp", DRIVEN)])] {
        assert_eq!(as_json(&folder, "check --time-limit 120 driven.lp")["not_analysed"], json!([]));
    }
    let stuck = Folder::with(&[("a.lp", &format!("{CLIMB}:- query(t), not at(3).\n:- at(t), t = 2.\n"))]);
    assert_eq!(stuck.check(&["a.lp"])[0]["step"], 2);
}

#[test]
fn json_of_solve_why_and_profile() {
    let folder = folder();
    let best = as_json(&folder, "solve best.lp");
    let optimum = best["models"].as_array().unwrap().last().unwrap();
    assert_eq!((&optimum["atoms"], &optimum["cost"]), (&json!(["a"]), &json!([1])));
    has_fields(&best, "exhausted step core explanation");
    let none = as_json(&folder, "solve talks/rules.lp talks/three.lp");
    has_fields(&none["core"], "id facts/0 missing minimal");
    let some = as_json(&folder, "solve talks/rules.lp talks/two.lp");
    assert_eq!([&best["result"], &none["result"], &some["result"]], ["optimum", "unsatisfiable", "satisfiable"]);

    for (literals, verdict) in [("b", "sometimes"), ("a,b", "never"), ("1{a;b}", "always")] {
        assert_eq!(as_json(&folder, &format!("why {literals} best.lp"))["verdict"], verdict);
    }
    let why = as_json(&folder, "why b best.lp");
    has_fields(&why, "model/0 core explanation with/cost/0 with/optimal without/cost/0 without/optimal");

    let profile = as_json(&folder, "profile pairs.lp");
    assert_eq!(profile["complete"], true);
    has_fields(
        &profile["rules"][0],
        "file range instances seconds unfinished variables/0/name variables/0/values advice/0 remarks",
    );
}

fn editor() -> Editor {
    Editor::start_with(folder(), full_capabilities(), json!({}))
}

fn document(editor: &Editor, name: &str) -> Value {
    json!({ "textDocument": { "uri": editor.uri(name) } })
}

#[test]
fn the_protocol_of_runs() {
    let mut editor = editor();
    editor.open("a.lp", "{ p(1..3) } = 1.\nq :- p(_).\n");
    let started = editor.request("aspguard/solve", document(&editor, "a.lp"));
    has_fields(&started, "run files/0/uri files/0/name notes");
    let run = &started["run"];
    assert_eq!(&editor.wait_for(|message| message["method"] == "aspguard/runChanged")["params"]["run"], run);

    let view =
        json!({ "run": run, "index": 1, "against": 0, "filter": "p", "onlyChanges": true, "rows": { "p/1": 1 } });
    let answer = settled(&mut editor, &view);
    has_fields(&answer, "summary searching ended count index cost explanation");
    let table = &answer["tables"][0];
    has_fields(table, "name columns/0 count added removed rows/0/atom rows/0/cells/0");
    assert!(["added", "removed"].map(Value::from).contains(&table["rows"][0]["change"]), "{table}");
    assert!(answer["tables"][1].is_null() && table["rows"][1].is_null(), "{answer}");

    let why = editor.request("aspguard/why", json!({ "run": run, "index": 1, "literals": "q" }));
    assert_eq!(why["verdict"], "always");
    has_fields(
        &why["explanation"],
        "text markdown lines/0/mark lines/0/depth lines/0/pieces/0/kind lines/0/pieces/0/text",
    );
    let lines = why["explanation"]["lines"].as_array().unwrap();
    assert!(
        lines.iter().flat_map(|line| line["pieces"].as_array().unwrap()).any(|piece| piece["location"].is_object())
    );

    for (params, claim) in [
        (json!({ "run": run, "index": 0, "filter": "p" }), "%@ never"),
        (json!({ "run": run, "literals": "p(4)" }), "%@ sometimes"),
    ] {
        assert!(editor.request("aspguard/claim", params).to_string().contains(claim));
    }
    assert!(editor.request("aspguard/stop", json!({ "run": run })).is_null());
}

#[test]
fn the_protocol_of_fixes() {
    let mut editor = editor();
    editor.open_file("clash.lp");
    editor.settle("clash.lp");
    let mut params = editor.action_params("clash.lp", "-open");
    params["context"]["only"] = json!(["quickfix.more"]);
    let fix = editor.request("textDocument/codeAction", params.clone())[0].take();
    assert_eq!(fix["kind"], "quickfix.more");
    has_fields(&fix, "data/kind data/changes");
    for (command, arguments, request) in [
        ("moreFixes", json!([editor.uri("clash.lp"), params["range"]]), "window/showMessageRequest"),
        ("apply", json!([fix["edit"]]), "workspace/applyEdit"),
    ] {
        let command = format!("aspguard.server.{command}");
        editor.ask("workspace/executeCommand", json!({ "command": command, "arguments": arguments }));
        editor.wait_for(|message| message["method"] == request);
    }
}

#[test]
fn the_protocol_of_status_layers_and_formatting() {
    let mut editor = editor();
    ["talks/rules.lp", "unseen.lp", "high.lp"].into_iter().for_each(|name| editor.open_file(name));
    assert_eq!(editor.settle("talks/rules.lp")["untried"], 2);
    assert!(editor.settle("unseen.lp")["notAnalysed"].is_string());
    has_fields(&editor.request("aspguard/flatten", document(&editor, "high.lp")), "name text");

    editor.open("a.lp", "a:-b.");
    let mut params = document(&editor, "a.lp");
    let end = json!({ "line": 0, "character": 5 });
    params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
    params["range"] = json!({ "start": { "line": 0, "character": 0 }, "end": end });
    (params["position"], params["ch"]) = (end, json!("."));
    for method in ["formatting", "rangeFormatting", "onTypeFormatting"] {
        has_fields(&editor.request(&format!("textDocument/{method}"), params.clone()), "0/newText");
    }

    editor.edit("a.lp", 5..5, "\nc :- ");
    assert_eq!(editor.settle("a.lp")["typing"], true);
    editor.notify("aspguard/typingEnded", document(&editor, "a.lp"));
    assert_eq!(editor.settle("a.lp")["typing"], false);
}

#[test]
fn settings_are_asked_for() {
    let mut editor = Editor::start_with(folder(), json!({ "workspace": { "configuration": true } }), Value::Null);
    let request = editor.wait_for(|message| message["method"] == "workspace/configuration");
    assert_eq!(request["params"]["items"][0]["section"], "aspguard");
}

#[test]
fn names_in_the_editors_and_the_hooks() {
    let read = |path| std::fs::read_to_string(in_repository(path)).unwrap();
    let manifest: Value = serde_json::from_str(&read("editors/vscode/package.json")).unwrap();
    let commands = manifest["contributes"]["commands"].as_array().unwrap();
    for name in
        "run showGraph openWitness selectInstance flatten openExample cancel reanalyse restart showLog".split(' ')
    {
        assert!(commands.iter().any(|own| own["command"] == format!("aspguard.{name}")), "{name}");
    }
    has_fields(
        &manifest["contributes"]["configuration"]["properties"],
        "aspguard.strict aspguard.verdictHints aspguard.limits.time aspguard.limits.memory aspguard.server.path \
         aspguard.trace.server",
    );
    let neovim = read("editors/neovim/lua/aspguard/commands.lua");
    for name in "run explain witness instance flatten cancel reanalyse restart".split(' ') {
        assert!(neovim.contains(&format!("commands.{name}")), "{name}");
    }
    let hooks = read(".pre-commit-hooks.yaml");
    assert!(hooks.contains("id: aspguard-format\n") && hooks.contains("id: aspguard-check\n"));
}

//! Running a program from an editor.

use serde_json::{Value, json};

use crate::support::{Editor, brief, clingo, strings};

/// Starts a run, and returns its number.
fn run(editor: &mut Editor, name: &str) -> Value {
    editor.request("aspguard/solve", json!({ "textDocument": { "uri": editor.uri(name) } }))["run"].clone()
}

/// The view, once the search waits or is over.
pub fn settled(editor: &mut Editor, view: &Value) -> Value {
    loop {
        editor.log.clear();
        let answer = editor.request("aspguard/answerSet", view.clone());
        if answer["searching"] == false {
            return answer;
        }
        editor.wait_for(|message| message["method"] == "aspguard/runChanged");
    }
}

fn rows(answer: &Value) -> Vec<String> {
    let rows = answer["tables"].as_array().unwrap().iter().flat_map(|table| table["rows"].as_array().unwrap());
    rows.map(|row| format!("{} {}", row["atom"].as_str().unwrap(), row["change"].as_str().unwrap_or("same"))).collect()
}

#[test]
fn the_search_stays_one_ahead_and_the_difference_is_marked() {
    let rules = "{ p(X) : n(X) } = 1.\nok :- note(_,_).\n#show p/1. #show note/2. #show ok/0.\n";
    let mut editor = Editor::start(&[("a.lp", rules), ("data.lp", "n(1..3). note(\"a,b)\",f(1,2)).\n")]);
    editor.open_file("a.lp");
    let run = run(&mut editor, "a.lp");
    let first = settled(&mut editor, &json!({ "run": run }));
    assert_eq!((&first["count"], &first["ended"]), (&json!(2), &json!(false)));
    assert_eq!(first["tables"][1]["rows"][0]["cells"], json!(["\"a,b)\"", "f(1,2)"]));

    let second = settled(&mut editor, &json!({ "run": run, "index": 1, "against": 0, "onlyChanges": true }));
    let table = &second["tables"][0];
    assert_eq!(
        (&table["name"], &table["columns"], &table["added"], &table["removed"]),
        (&json!("p/1"), &json!(["X"]), &json!(1), &json!(1))
    );
    let last = settled(&mut editor, &json!({ "run": run, "index": 9, "filter": "OK" }));
    assert_eq!(
        (&last["index"], &last["summary"], rows(&last)),
        (&json!(2), &json!("3 answer sets in all."), vec!["ok same".into()])
    );
}

#[test]
fn why_is_about_the_answer_set_on_show() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ a; b } = 1.\nc :- a.\nc :- b.\n");
    let run = run(&mut editor, "a.lp");
    for index in 0..2 {
        let has_a = rows(&settled(&mut editor, &json!({ "run": run, "index": index }))).contains(&"a same".into());
        let mut why = |literals| {
            editor.request("aspguard/why", json!({ "run": run, "index": index, "literals": literals }))["explanation"]["text"].to_string()
        };
        assert!(why("c").contains(if has_a { "line 2 derives it" } else { "line 3 derives it" }));
        assert_eq!(why("a").contains("Not in this answer set, but in one that has `a` in place of `b`."), !has_a);
    }
}

#[test]
fn a_question_about_a_shown_term_is_answered_within_the_answer_set_on_show() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ a; b } = 1.\n#show.\n#show on : a.\n#show on : b.\n#show left : a.\n");
    let run = run(&mut editor, "a.lp");
    for index in 0..2 {
        let has_a = rows(&settled(&mut editor, &json!({ "run": run, "index": index }))).contains(&"left same".into());
        let why = editor.request("aspguard/why", json!({ "run": run, "index": index, "literals": "on" }));
        let text = why["explanation"]["text"].as_str().unwrap();
        assert!(text.contains(if has_a { "line 3" } else { "line 4" }), "{text}");
    }
}

#[test]
fn a_claim_that_an_answer_set_is_wrong_is_about_that_one_alone() {
    let (mut editor, text) = (Editor::start(&[]), "{ p(1..2); q }.");
    editor.open("a.lp", text);
    let run = run(&mut editor, "a.lp");
    settled(&mut editor, &json!({ "run": run, "index": 1 }));
    let edit = editor.request("aspguard/claim", json!({ "run": run, "index": 1 }));
    editor.apply(&edit);
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["2 broken-claim error", "1 broken-claim information"]);
    assert_eq!(clingo::models(&editor.text("a.lp").replace("%@ never", ":-")).len(), 7);
}

#[test]
fn an_optimisation_keeps_its_best_when_it_is_stopped_and_a_new_run_replaces_it() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ in(P,1..20) } 1 :- P = 1..21.\n:- in(P,H), in(Q,H), P < Q.\n#maximize { 1,P : in(P,_) }.\n");
    let view = json!({ "run": run(&mut editor, "a.lp") });
    while editor.request("aspguard/answerSet", view.clone())["cost"] != json!([-20]) {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    editor.request("aspguard/stop", view.clone());
    let stopped = settled(&mut editor, &view);
    assert_eq!(
        (&stopped["cost"], &stopped["summary"]),
        (&json!([-20]), &json!("The best answer set so far. Stopped."))
    );

    editor.replace("a.lp", "P < Q", "P < R");
    let id = editor.ask("aspguard/solve", json!({ "textDocument": { "uri": editor.uri("a.lp") } }));
    assert!(editor.response(id)["error"]["message"].as_str().unwrap().starts_with("a.lp:2: `R` is unsafe"));
    let id = editor.ask("aspguard/answerSet", view);
    assert!(editor.response(id)["error"]["message"].as_str().unwrap().contains("has been replaced"));
}

#[test]
fn of_the_programs_that_include_a_file_one_that_can_run_is_run_and_another_can_be_picked() {
    let [unsafe_rule, script, no_data, fine, other] =
        ["n(X).", "n(@f()).\n#script (python)\n#end.", "", "n(1).", "n(2)."]
            .map(|rest| format!("#include \"lib.lp\".\n{rest}\n"));
    let includers =
        [("a.lp", &*unsafe_rule), ("b.lp", &script), ("c.lp", &fine), ("d.lp", &no_data), ("e.lp", &unsafe_rule)];
    let mut editor = Editor::start(&[&includers[..], &[("lib.lp", "m(X) :- n(X).\n#show m/1.\n")]].concat());
    editor.open_file("lib.lp");
    let solve = |editor: &mut Editor, program: Value| {
        let id = editor
            .ask("aspguard/solve", json!({ "textDocument": { "uri": editor.uri("lib.lp") }, "program": program }));
        editor.response(id)
    };
    let started = solve(&mut editor, Value::Null)["result"].take();
    assert_eq!(rows(&settled(&mut editor, &json!({ "run": started["run"] }))), ["m(1) same"]);
    let programs = strings(&started["programs"]);
    assert_eq!((&programs[..2], programs.len(), &*programs[5]), (&["c.lp".into(), "d.lp".into()][..], 6, "lib.lp"));

    let refused = solve(&mut editor, json!("a.lp"))["error"].take();
    assert_eq!(refused["data"], json!({ "program": "a.lp", "programs": programs }));
    assert_eq!(solve(&mut editor, json!("gone.lp"))["result"]["program"], "c.lp");

    editor.open("d.lp", &other);
    let picked = solve(&mut editor, json!("d.lp"))["result"].take();
    assert_eq!(rows(&settled(&mut editor, &json!({ "run": picked["run"] }))), ["m(2) same"]);
    let claim = editor.request("aspguard/claim", json!({ "run": picked["run"], "literals": "m(3)" }));
    assert_eq!(claim["documentChanges"][0]["textDocument"]["uri"], editor.uri("d.lp"));
}

#[test]
fn a_run_stops_when_its_document_is_closed() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ p(1..9) }.\n");
    editor.open("b.lp", "b.\n");
    let view = json!({ "run": run(&mut editor, "a.lp") });
    editor.close("b.lp");
    assert_eq!(settled(&mut editor, &json!({ "run": view["run"], "index": 3 }))["count"], 5);
    editor.close("a.lp");
    let last = settled(&mut editor, &json!({ "run": view["run"], "index": 20 }));
    assert_eq!((&last["count"], &last["ended"]), (&json!(5), &json!(true)));
}

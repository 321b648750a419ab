//! Which picture each predicate gets, and what can be done with it.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, check, in_repository};

fn sample(name: &str) -> String {
    std::fs::read_to_string(in_repository(&format!("tests/editors/programs/{name}.lp"))).unwrap()
}

fn views(text: &str) -> Vec<Value> {
    let solved = Folder::with(&[("a.lp", text)]).run(&["solve", "--view", "--format=json", "a.lp"]).json();
    solved["models"].as_array().unwrap().last().unwrap()["views"].as_array().unwrap().clone()
}

fn printed(text: &str) -> String {
    Folder::with(&[("a.lp", text)]).run(&["solve", "--view", "a.lp"]).stdout
}

/// The answer set of a run, once the search has ended.
fn look(editor: &mut Editor, run: &Value, wish: Value) -> Value {
    let mut params = json!({ "run": run["run"], "pictures": "data" });
    params.as_object_mut().unwrap().extend(wish.as_object().unwrap().clone());
    loop {
        let answer = editor.request("aspguard/answerSet", params.clone());
        if answer["searching"] == false {
            return answer;
        }
    }
}

fn run(text: &str) -> (Editor, Value) {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", text);
    let run = editor.request("aspguard/solve", json!({ "textDocument": { "uri": editor.uri("a.lp") } }));
    (editor, run)
}

#[test]
fn each_kind_of_answer_gets_its_picture() {
    let example = |path: &str| std::fs::read_to_string(in_repository(&format!("examples/{path}.lp"))).unwrap();
    let cover = "edge(1,2). edge(2,3). { guard(X); guard(Y) } :- edge(X,Y). :- edge(X,Y), not guard(X), not guard(Y). #show guard/1.";
    let any_tour = "n(1..4). { go(X,Y) : n(Y), X != Y } = 1 :- n(X). #show go/2.";
    let jobs = "op(1..2,1..2). t(0..9). { start(J,O,T) : t(T) } = 1 :- op(J,O). :- start(J,O,T), start(J,O+1,U), U < T+2. #show start/3.";
    let cases = [
        (sample("rooks"), "row,column"),
        (sample("sudoku"), "row,column,value"),
        (example("roster/roster") + &example("roster/march").replace("leave(", "wish("), "row,column,value"),
        (jobs.into(), "row,column,value"),
        (sample("tour"), "from,to"),
        (any_tour.into(), "from,to"),
        (sample("map"), "node,value"),
        (cover.into(), "node"),
        (sample("blocks"), "value,value,time"),
        (sample("blocks").replace("#show move/3.", ""), "from,to,time"),
        (example("lift/lift") + "#program base.\n" + &example("lift/morning"), "value,time"),
        ("1 { p(1,2,3,4) }.".into(), "value,value,value,value"),
        (sample("rooks") + "%@ view queen(column,row).", "column,row"),
    ];
    for (text, axes) in cases {
        assert_eq!(crate::support::strings(&views(&text)[0]["axes"]).join(","), axes, "{text}");
    }
    assert_eq!(views(&sample("tour"))[0]["graph"]["over"], "road/2");
}

#[test]
fn a_terminal_gets_grids_graphs_and_steps() {
    let sudoku = "n(1..4). { at(R,C,V) : n(V) } = 1 :- n(R), n(C). clue(1,1,1). clue(3,2,3). :- clue(R,C,V), not at(R,C,V).\n\
        :- at(R,C,V), V != (2*(R-1)+(R-1)/2+C-1)\\4+1. #show at/3.";
    let roster = "nurse(n2;n10;n1). day(1..14). { works(N,D,early;N,D,late) } :- nurse(N), day(D).\n\
        :- works(n1,_,_). :- works(N,D,_), D > 2. :- not works(n2,1,early). :- not works(n10,2,late). :- 3 { works(_,_,_) }. #show works/3.";
    let other = "note(\"a\u{1b}b\",1,x,y). ready. size(3;4).";
    insta::assert_snapshot!([sudoku, roster, &sample("blocks"), other].map(printed).join("-----\n"));
}

#[test]
fn a_large_answer_is_cut_and_says_so() {
    let view = &views("p(1..120,1..100).")[0];
    assert_eq!(view["note"], "Cut: it shows 10,000 of 12,000 atoms. The table has all.");
    assert_eq!(view["grid"]["rows"].as_array().unwrap().len(), 100);
}

#[test]
fn the_filter_takes_patterns_and_keeps_numbers_whole() {
    let (mut editor, run) = run("works(n1,17,a). works(n10,17,17). works(n1,117,a). rests(n1,17).");
    let mut kept = |filter: &str| {
        let answer = look(&mut editor, &run, json!({ "filter": filter }));
        answer["tables"].as_array().unwrap().iter().map(|table| table["count"].as_u64().unwrap()).sum::<u64>()
    };
    let filters =
        ["works(_,17,_)", "works(_, 17", "n1", "17 works", "works(_,X,X)", "rests(_,_) works(n10,_,_)", "works(", ")("];
    assert_eq!(filters.map(&mut kept), [2, 2, 3, 2, 1, 2, 3, 0]);
}

#[test]
fn a_selection_and_a_view_become_annotations_that_leave_the_run_current() {
    let (mut editor, run) = run(&sample("rooks"));
    let asks = [
        ("aspguard/claim", json!({ "selected": ["queen(1,1)", "not queen(2,_)"] })),
        ("aspguard/keepView", json!({ "predicate": "queen/2", "axes": ["value", "value"] })),
        ("aspguard/keepView", json!({ "predicate": "queen/2", "axes": ["column", "row"] })),
    ];
    for (method, mut params) in asks {
        params["run"] = run["run"].clone();
        let edit = editor.request(method, params);
        editor.apply(&edit);
    }
    assert_eq!(
        editor.text("a.lp"),
        sample("rooks") + "%@ never queen(1,1), not queen(2,_).\n%@ view queen(column,row).\n"
    );
    assert_eq!(editor.request("aspguard/isOutdated", json!({ "run": run["run"] })), false);
    editor.replace("a.lp", "n = 8", "n = 6");
    assert_eq!(editor.request("aspguard/isOutdated", json!({ "run": run["run"] })), true);
    for view in ["queen(row,row)", "queen(up,down)", "queen/2"] {
        assert_eq!(check(&format!("{}%@ view {view}.", sample("rooks")), &[])[0]["code"], "bad-annotation", "{view}");
    }
}

#[test]
fn the_status_says_what_was_checked() {
    let mut editor = Editor::start(&[]);
    let texts =
        ["% nothing yet\n", "{ a }.\n%@ answers 2.\n", "{ a(X) } :- b(X).", "{ a }. :- a. :- not a.\n%@ answers 0."];
    let said = texts.map(|text| {
        editor.open("a.lp", text);
        let checked = editor.settle("a.lp")["checked"].clone();
        editor.close("a.lp");
        checked
    });
    assert_eq!(
        json!(said),
        json!([null, "has an answer set, 1 claim holds", "no conflict found", "no answer set, 1 claim holds"])
    );
}

#[test]
fn a_constant_is_found_where_it_is_listed_and_the_outline_has_each_rule() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "need(night,2).\nshift(early;night).\nbad(1) :- need(night,_).\nbad(2) :- not shift(late).\n");
    let definition = editor.request("textDocument/definition", editor.at("a.lp", "night,_"));
    assert_eq!(definition[0]["range"]["start"], json!({ "line": 1, "character": 12 }));
    let outline =
        editor.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": editor.uri("a.lp") } }));
    let names: Vec<&Value> = outline.as_array().unwrap().iter().map(|symbol| &symbol["name"]).collect();
    assert_eq!(names[2..], ["bad/1", "bad(1) :- need(night,_).", "bad(2) :- not shift(late)."]);
}

//! Multi-shot programs: the loop in each command and in an editor, other drivers, and what is not analysed.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, brief, check, clingo, in_repository, is_loud, line_of, strings};

const COUNTER: &str = "#include <incmode>.
n(0,0).
#program step(t).
{ up(t) }.
n(N+1,t) :- n(N,t-1), up(t).
n(N,t) :- n(N,t-1), not up(t).
#program check(t).
:- query(t), not n(2,t).
#show up/1.
";
const DRIVEN: &str = "#program start(k).
on(k) :- switch(k).
#program move(k,cost).
on(k) :- on(k-1).
-on(k) :- cut(k), cost > 1.
";

fn run(text: &str, arguments: &[&str]) -> Value {
    Folder::with(&[("a.lp", text)]).run(&[arguments, &["--format=json", "a.lp"]].concat()).json()
}

fn steps_of(solved: &Value) -> Vec<u64> {
    solved["models"].as_array().unwrap().iter().map(|model| model["step"].as_u64().unwrap()).collect()
}

fn hints(editor: &mut Editor) -> Vec<String> {
    editor.settle("a.lp");
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    let hints = editor
        .request("textDocument/inlayHint", json!({ "textDocument": { "uri": editor.uri("a.lp") }, "range": range }));
    hints.as_array().unwrap().iter().map(|hint| hint["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn solve_follows_imin_imax_and_istop() {
    let solve = |flags: &[&str]| run(COUNTER, &[&["solve"], flags].concat());
    assert_eq!(solve(&[])["models"], json!([{ "atoms": ["up(1)", "up(2)"], "cost": [], "step": 2 }]));
    assert_eq!(steps_of(&solve(&["--all", "-c", "imin=4"])), [2, 3, 3, 3]);
    assert_eq!(steps_of(&solve(&["-c", "istop=\"UNKNOWN\"", "-c", "imax=5"])), [2, 3, 4]);
    assert_eq!(solve(&["-c", "istop=\"UNSAT\""])["step"], 0);
    let short = solve(&["-c", "imax=2"]);
    assert_eq!((&short["result"], &short["step"]), (&json!("unsatisfiable"), &json!(1)));
    assert!(short["explanation"].as_str().unwrap().contains("No step up to 1 has a plan"), "{short}");
}

#[test]
fn solve_ends_where_clingo_would_go_on_for_ever_or_refuse() {
    let dead = run(&COUNTER.replace("{ up(t) }.", "up(t). :- up(t), up(t-1)."), &["solve"]);
    assert_eq!((&dead["result"], &dead["step"]), (&json!("unsatisfiable"), &json!(2)));
    assert!(dead["explanation"].as_str().unwrap().contains("no later step can succeed"), "{dead}");
    let twice = COUNTER.replace("{ up(t) }.", "{ up(t) }. moved :- up(t).");
    let refused = Folder::with(&[("a.lp", &twice)]).run(&["solve", "a.lp"]);
    assert!(
        refused.status == 2 && refused.stderr.contains("a.lp:4:12") && refused.stderr.contains("`moved`"),
        "{refused:?}"
    );
}

#[test]
fn why_and_profile_are_about_the_step_of_the_plan() {
    let verdicts = ["up(1)", "up(3)", "n(2,2)"].map(|literals| run(COUNTER, &["why", literals])["verdict"].clone());
    assert_eq!(verdicts, ["always", "never", "always"]);
    let rules = run(COUNTER, &["profile"])["rules"].as_array().unwrap().clone();
    let choice = rules.iter().find(|rule| line_of(rule) == 4).unwrap();
    assert_eq!((&choice["instances"], rules.iter().any(|rule| line_of(rule) == 1)), (&json!(2), false));
}

#[test]
fn the_example_has_its_plan() {
    let checked =
        Folder::with(&[]).run(&["check", "--format=json", in_repository("examples/lift").to_str().unwrap()]).json();
    let plans: Vec<&Value> = checked["loops"].as_array().unwrap().iter().map(|own| &own["plan"]).collect();
    assert_eq!((plans, &checked["findings"]), (vec![&Value::Null, &json!(7)], &json!([])));
}

#[test]
fn the_editor_follows_the_plan_as_the_goal_is_edited() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", &COUNTER.replace("{ up(t) }.", "{ up(t) }. :- up(t), t > 6. :- not up(t)."));
    assert_eq!(hints(&mut editor), ["rules out guesses", "rules out guesses", "plan at step 2", "goal"]);
    editor.replace("a.lp", "n(2,t).", "n(6,t).");
    assert_eq!(hints(&mut editor)[2], "plan at step 6");
    editor.replace("a.lp", "n(6,t).", "n(9,t).");
    assert_eq!(hints(&mut editor)[2], "no answer set from step 7 on");
    assert!(brief(&editor.diagnostics("a.lp")).iter().any(|own| own.contains("unsatisfiable")));
    editor.replace("a.lp", "n(9,t).", "n(3,t).");
    assert_eq!(editor.diagnostics("a.lp"), [] as [Value; 0]);

    let run = editor.request("aspguard/solve", json!({ "textDocument": { "uri": editor.uri("a.lp") } }))["run"].clone();
    while editor.request("aspguard/answerSet", json!({ "run": run }))["searching"] == true {}
    assert_eq!(
        editor.request("aspguard/answerSet", json!({ "run": run }))["summary"],
        "1 answer set at step 3 in all."
    );
    assert_eq!(
        editor.request("aspguard/why", json!({ "run": run, "index": 0, "literals": "up(3)" }))["verdict"],
        "always"
    );
}

#[test]
fn a_dead_end_after_the_plan_is_no_warning_beside_a_broken_statement_or_an_optional_input() {
    let ends_at_three = COUNTER.replace("{ up(t) }.", "1 { up(t) }. :- up(t), t > 2.");
    let loud = |more: &str| -> Vec<Value> {
        let found = check(&format!("{ends_at_three}{more}"), &[]);
        found.iter().filter(|own| is_loud(own)).map(|own| own["code"].clone()).collect()
    };
    assert_eq!(loud("stray"), ["syntax-error"]);
    assert_eq!(loud("#program step(t).\n:- up(t), barred(t).\n"), [] as [Value; 0]);
    assert_eq!(loud("#program check(t).\n:- query(t), far(N), not n(N,t).\n"), [] as [Value; 0]);
    let goal_as_input = check(&ends_at_three.replace("not n(2,t)", "far(N), not n(N,t)"), &[]);
    assert!(goal_as_input.iter().any(is_loud));
}

#[test]
fn a_parameter_of_a_part_that_is_not_analysed_is_not_taken_for_a_constant() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "#program state(k).\ns(k).\n#program trans(k).\n:- s(k-1), k = 2.\n");
    assert_eq!(hints(&mut editor), ["unknown"]);
}

#[test]
fn the_settings_say_how_many_steps_are_tried() {
    let late = "#program step(t).\nlate(t) :- call(t), t > 5.\n:- late(t).\n";
    let folder = Folder::with(&[("late.lp", late), ("far.lp", &COUNTER.replace("n(2,t)", "n(4,t)"))]);
    assert!(folder.check(&["late.lp"]).iter().all(|finding| finding["status"] != "confirmed"));
    folder.write("aspguard.toml", "[steps]\nplan = 3\nsearch = 8\n");
    assert_eq!(folder.check(&["late.lp"])[0]["step"], 6);
    assert!(folder.check(&["far.lp"])[0]["message"].as_str().unwrap().starts_with("No step up to 3 has a plan."));
}

#[test]
fn another_driver_is_not_analysed_until_the_configuration_says_what_it_does() {
    let script = "#script (python)\ndef main(control): pass\n#end.\n";
    let folder = Folder::with(&[("a.lp", &format!("{DRIVEN}{script}"))]);
    let unseen = folder.run(&["check", "--format=json", "a.lp"]).json();
    let what = "what the script's `main` solves and the parts `move` and `start`";
    assert_eq!(
        (&unseen["complete"], &unseen["not_analysed"]),
        (&json!(false), &json!([{ "file": "a.lp", "what": what }]))
    );
    assert!(folder.run(&["check", "a.lp"]).stdout.contains(&format!("Not analysed in a.lp: {what}.")));

    folder.write("aspguard.toml", "[steps]\nparts = [\"base, start(0)\", \"move(T,T)\"]\n");
    let found = &folder.check(&["a.lp"])[0];
    assert_eq!(
        (strings(&found["witness"]), &found["step"]),
        (vec!["cut(2)".into(), "switch(0)".to_owned()], &json!(2))
    );
    folder.write("aspguard.toml", "[[program]]\nfiles = [\"a.lp\"]\nparts = [\"start(0)\", \"move(1,1)\"]\n");
    assert!(folder.check(&["a.lp"]).iter().all(|finding| finding["status"] != "confirmed"));

    for (parts, cause) in
        [("\"move(X,1)\"", "2:10: write parts like"), ("\"move(T,1)\", \"base\"", "2:23: nothing can follow")]
    {
        folder.write("aspguard.toml", format!("[steps]\nparts = [{parts}]\n"));
        assert!(folder.run(&["check", "a.lp"]).stderr.contains(cause), "{parts}");
    }
}

#[test]
fn the_status_says_what_is_not_analysed() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "a.\n&diff { x - y } <= 1 :- a.\n");
    let status = editor.settle("a.lp");
    assert_eq!(
        (&status["state"], &status["notAnalysed"]),
        (&json!("incomplete"), &json!("theory atoms, and what depends on that"))
    );
}

#[test]
fn rename_refuses_clingos_own_words() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", &format!("{COUNTER}#const imax = 9. #const most = 2.\n#heuristic up(t). [1,true]\n"));
    for (needle, name) in
        [("query", "asked"), ("imax", "bound"), ("true", "yes"), ("up(t) }", "query"), ("most", "imin")]
    {
        let mut params = editor.at("a.lp", needle);
        params["newName"] = json!(name);
        let id = editor.ask("textDocument/rename", params);
        let response = editor.response(id);
        assert!(
            response["error"]["message"].as_str().is_some_and(|why| why.contains("clingo's own word")),
            "{response}"
        );
    }
}

fn warnings(text: &str, flags: &[&str]) -> Vec<String> {
    check(text, flags).into_iter().filter(is_loud).map(|finding| finding["message"].as_str().unwrap().into()).collect()
}

#[test]
fn constants_are_put_in_before_the_parameters_of_a_part() {
    let program = |constant: &str, fact: &str| {
        format!(
            "#include <incmode>. {constant} #program step(k). {fact} #program check(s). :- query(s), s < 2. #show p/1."
        )
    };
    for (constant, fact) in [("#const k = 3.", "p(k)."), ("#const n = k+1.", "p(n).")] {
        let text = program(constant, fact);
        let mut steps = clingo::Steps::new(&text.replace("#include <incmode>.", ""), &[]);
        let expected = [(); 3].map(|()| steps.next(true).unwrap());
        assert_eq!(run(&text, &["solve"])["models"][0]["atoms"], json!(expected[2][0]), "{text}");
    }
    assert!(warnings(&program("", "p(k)."), &["-c", "k=3"])[0].starts_with("`k` is 3 at every step"));
    assert!(warnings(&program("#const n = k+1.", "p(n)."), &[]).is_empty());

    let no_query = program("#const t = 1.", "p(k).");
    assert_eq!(run(&no_query, &["solve"])["step"], 0);
    assert!(warnings(&no_query, &[])[0].starts_with("Only `query(1)` can ever hold"));
}

#[test]
fn with_imax_0_nothing_is_solved() {
    let text = "#include <incmode>. a.";
    let solved = Folder::with(&[("a.lp", text)]).run(&["solve", "--format=json", "-c", "imax=0", "a.lp"]);
    assert_eq!((solved.status, &solved.json()["result"], &solved.json()["models"]), (2, &json!("unknown"), &json!([])));
    assert!(solved.stderr.contains("`imax` is below 1"), "{solved:?}");
    assert!(warnings(text, &["-c", "imax=0"])[0].starts_with("`imax` is below 1"));
}

#[test]
fn a_query_that_is_declared_ahead_can_undo_a_failure() {
    let text = "#include <incmode>.\n#program check(t).\n#external query(t+1).\n:- not query(t+1), t < 1.\n";
    assert_eq!(steps_of(&run(text, &["solve"])), [1]);
    assert_eq!(warnings(text, &[]), [""; 0]);
    let dead = run(&format!("{text}:- t = 0."), &["solve"]);
    assert_eq!((&dead["result"], &dead["step"]), (&json!("unsatisfiable"), &json!(0)));
}

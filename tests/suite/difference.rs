//! `aspguard diff`, and the claims that make a folder of instances a test suite.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Editor, Folder, check, clingo, fixed, strings};

const GUESS: &str = "hue(1..2).\n{ paint(N,C) : hue(C) } = 1 :- node(N).\n";
const APART: &str = ":- edge(N,M), paint(N,C), paint(M,C).\n";
const SHOW: &str = "#show paint/2.\n";
const PATH: &str = "node(a;b;c). edge(b,a). edge(b,c).\n";

fn colouring(constraint: &str) -> String {
    format!("{GUESS}{constraint}{SHOW}")
}

fn one_way() -> String {
    colouring(":- edge(N,M), paint(N,C), paint(M,C), N < M.\n")
}

fn diff(folder: &Folder, arguments: &[&str]) -> Value {
    folder.run(&[&["diff", "--format=json", "--time-limit=60"], arguments].concat()).json()
}

fn compare(old: &str, new: &str, more: &[&str]) -> Value {
    let folder = Folder::with(&[("old.lp", old), ("new.lp", new), ("path.lp", PATH)]);
    diff(&folder, &[&["old.lp", "new.lp"], more].concat())
}

#[test]
fn a_difference_is_told_with_its_input_and_the_rule_that_rules_it_out() {
    let assumed = "%@ assume\n:- edge(N,N).\n";
    let folder = Folder::with(&[("old.lp", &(colouring(APART) + assumed)), ("new.lp", &one_way()), ("path.lp", PATH)]);
    let told =
        [&["diff", "--fixes", "old.lp", "new.lp"][..], &["diff", "new.lp", "old.lp", "path.lp"]].map(|arguments| {
            let output = folder.run(&[arguments, &["--time-limit=60"]].concat());
            assert_eq!(output.status, 1);
            output.stdout
        });
    insta::assert_snapshot!(told.join("\n-----\n"));
}

#[test]
fn same_is_said_only_where_it_is_proved() {
    let helper = colouring("clash(N) :- edge(N,M), paint(N,C), paint(M,C).\n:- clash(N).\n");
    let reworded = format!("{SHOW}:- paint(B,Ink), edge(A,B), paint(A,Ink).\nunused(N) :- node(N).\n{GUESS}");
    let verdicts = [
        compare(&colouring(APART), &reworded, &[]),
        compare(&colouring(APART), &helper, &["path.lp"]),
        compare("p(X) :- q(X), not r(X).\n#show p/1.", "s(X) :- r(X).\np(X) :- q(X), not s(X).\n#show p/1.", &[]),
        compare(&colouring(APART), &helper, &[]),
    ];
    assert_eq!(verdicts.each_ref().map(|said| &said["verdict"]), ["same", "same", "same", "unknown"]);
    assert_eq!(verdicts[3]["individuals"], 5);
}

#[test]
fn an_instance_is_compared_without_listing_its_answer_sets() {
    let old = "n(1..60).\n{ in(X) } :- n(X).\n#show in/1.\n";
    let by_a_loop = "n(1..60).\nin(X) :- n(X), not out(X).\nout(X) :- n(X), not in(X).\n#show in/1.\n";
    assert_eq!(compare(old, by_a_loop, &[])["verdict"], "same");
    let said = compare(old, &format!("{by_a_loop}:- in(X) : n(X).\n"), &[]);
    assert_eq!((&said["only_in"], strings(&said["model"]).len()), (&json!("old"), 60));
}

#[test]
fn a_change_to_one_rule_of_a_thousand_is_found() {
    let rules: String = (0..1_000).map(|n| format!("ok{n}(X) :- has{n}(X,Y), not bad{n}(Y).\n")).collect();
    let said = compare(&rules, &rules.replace("not bad700(Y)", "not bad700(X)"), &[]);
    assert!(strings(&said["input"]).iter().all(|fact| fact.contains("700(")), "{said}");
    assert_eq!(strings(&said["input"]).len(), 2);
}

#[test]
fn costs_and_constants_take_part() {
    let cover = |weight: &str| {
        format!("n(1..3).\n1 {{ pick(X) : n(X) }}.\n#minimize {{ {weight},X : pick(X) }}.\n#show pick/1.\n")
    };
    let said = compare(&cover("X"), &cover("X+1"), &[]);
    assert_eq!((&said["costs"], &said["test"]), (&json!({ "old": [1], "new": [2] }), &json!("%@ optimum 1.\n")));
    assert_eq!(compare(&cover("X"), &cover("X*X"), &[])["verdict"], "same");

    let (at_most, exactly) = ("{ pick(X) : n(X) } k.\n", "k { pick(X) : n(X) } k.\n");
    assert_eq!(compare(at_most, exactly, &[])["constants"], json!(["k=1"]));
    assert_eq!(compare(at_most, "{ pick(X) : n(X) } k+0.\n", &[])["verdict"], "unknown");
}

#[test]
fn what_is_compared_is_said_and_can_be_named() {
    let [old, new] = ["a :- x. b :- x. c :- x.", "a :- x. b :- not x. d :- x."];
    let said = compare(old, new, &[]);
    assert_eq!((&said["verdict"], &said["compared"]), (&json!("different"), &json!(["a/0", "b/0"])));
    assert_eq!(compare(old, new, &["--on", "a/0"])["verdict"], "same");
}

#[test]
fn mends_are_small_edits_after_which_the_programs_agree() {
    let reference = "node(X) :- edge(X,_). node(Y) :- edge(_,Y).\n{ guard(X) : node(X) } 2.\n:- edge(X,Y), not guard(X), not guard(Y).\n";
    let student = "v(A) :- edge(A,B).\n2 { guard(A) : v(A) } 2.\n:- edge(A,B), not guard(A), not guard(B).\n";
    let instances = ["edge(1,2). edge(1,3).", "edge(1,3). edge(2,3). edge(3,4)."];
    let folder =
        Folder::with(&[("old.lp", reference), ("new.lp", student), ("1.lp", instances[0]), ("2.lp", instances[1])]);
    let said = diff(&folder, &["--fixes", "--on", "guard/1", "old.lp", "new.lp", "1.lp", "2.lp"]);
    assert_eq!(said["fixes"][0]["kind"], "mend", "{said}");
    let mended = fixed(student, "new.lp", &said["fixes"][0]);
    assert!(!mended.contains("node"), "{mended}");
    for instance in instances {
        let answers = |program: &str| {
            clingo::models_with(&format!("{program}{instance}#show guard/1."), &["0"])
                .into_iter()
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(answers(&mended), answers(reference));
    }

    folder.write("new.lp", student.trim_end_matches(".\n"));
    let said = diff(&folder, &["--fixes", "old.lp", "new.lp", "1.lp"]);
    assert!(clingo::accepts(&fixed(&folder.read("new.lp"), "new.lp", &said["fixes"][0])), "{said}");
}

fn commit(folder: &Folder) {
    let identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
    for arguments in [&["init", "--quiet"][..], &["add", "."], &["commit", "--quiet", "--message=First"]] {
        assert!(
            Command::new("git").current_dir(folder.path("")).args(identity).args(arguments).status().unwrap().success()
        );
    }
}

#[test]
fn a_revision_is_read_from_git_with_the_files_that_it_included() {
    let folder = Folder::with(&[("paint.lp", &colouring("#include \"apart.lp\".\n")), ("apart.lp", APART)]);
    commit(&folder);
    std::fs::remove_file(folder.path("apart.lp")).unwrap();
    folder.write("paint.lp", colouring(APART));
    assert_eq!(diff(&folder, &["--since", "HEAD", "paint.lp"])["verdict"], "same");
    folder.write("paint.lp", one_way());
    folder.write("path.lp", PATH);
    let said = diff(&folder, &["--since", "HEAD", "paint.lp", "path.lp"]);
    assert_eq!((&said["only_in"], &said["instance"]), (&json!("new"), &json!("path.lp")));
}

#[test]
fn what_cannot_be_compared_gets_an_error() {
    let folder = Folder::with(&[("a.lp", "{ a }."), ("b.lp", "{ b }."), ("broken.lp", "a :- .. b.")]);
    let error = |arguments: &[&str]| {
        let output = folder.run(&[&["diff"], arguments].concat());
        assert_eq!(output.status, 2, "{arguments:?}");
        output.stderr
    };
    assert!(error(&["a.lp", "none.lp"]).contains("cannot read"));
    assert!(error(&["a.lp"]).contains("name two programs"));
    assert!(error(&["a.lp", "b.lp"]).contains("no output in common"));
    assert!(error(&["--on", "c/1", "a.lp", "b.lp"]).contains("has a predicate `c/1`"));
    assert!(error(&["a.lp", "broken.lp"]).contains("broken.lp, on line 1"));
    commit(&folder);
    assert!(error(&["--since", "nowhere", "a.lp"]).contains("has no revision `nowhere`"));
    assert!(error(&["--since=--output=x", "a.lp"]).contains("has no revision"));
    folder.write("c.lp", "{ a }.");
    assert!(error(&["--since", "HEAD", "c.lp"]).contains("git has no file c.lp"));
}

#[test]
fn an_editor_compares_its_buffer_and_gets_a_test_that_fails() {
    let folder = Folder::with(&[("paint.lp", &colouring(APART))]);
    commit(&folder);
    let mut editor =
        Editor::start_with(folder, crate::support::full_capabilities(), json!({ "limits": { "time": 60 } }));
    editor.open("paint.lp", &one_way());
    let said = editor.request("aspguard/diff", json!({ "textDocument": { "uri": editor.uri("paint.lp") } }));
    assert_eq!(said["verdict"], "different");
    editor.folder.write("test.lp", said["test"]["text"].as_str().unwrap());
    editor.folder.write("new.lp", one_way());
    let status = |encoding: &str| editor.folder.run(&["check", encoding, "test.lp"]).status;
    assert_eq!((status("paint.lp"), status("new.lp")), (0, 1));
}

#[test]
fn a_folder_of_instances_with_claims_is_a_test_suite() {
    let folder = Folder::with(&[
        ("paint.lp", &(colouring(APART) + "#minimize { C@2,N : paint(N,C); 1@1,N : node(N) }.\n")),
        ("path.lp", &format!("{PATH}%@ answers 1.\n%@ optimum 4, 3.\n")),
        ("triangle.lp", "node(1..3). edge(1,2). edge(2,3). edge(1,3).\n%@ answers 0.\n"),
    ]);
    let output = folder.run(&["check", "."]);
    assert!(output.status == 0 && output.stdout.contains("Claims: 3 held."), "{}", output.stdout);
    assert_eq!(folder.run(&["check", "path.lp"]).status, 0);

    folder.write("paint.lp", folder.read("paint.lp").replace("1..2", "0..2"));
    let said = folder.run(&["check", "--format=json", "."]).json();
    assert_eq!(said["claims"], json!({ "held": 1, "broken": 2, "undecided": 0 }));
    let messages: Vec<&Value> =
        said["findings"].as_array().unwrap().iter().map(|finding| &finding["message"]).collect();
    assert!(messages[0].as_str().unwrap().contains("the least cost is 1, 3"), "{messages:?}");
}

#[test]
fn a_wrong_count_is_mended_or_brought_up_to_date() {
    let text = "n(1..4).\n{ pick(X) : n(X) } = 1.\n%@ answers 6.\n";
    let fixes = check(text, &["--fixes"])[0]["fixes"].as_array().unwrap().clone();
    assert_eq!(fixed(text, "program.lp", &fixes[0]), text.replace("= 1", "= 2"));
    assert_eq!(fixed(text, "program.lp", fixes.last().unwrap()), text.replace("answers 6", "answers 4"));
    for claim in ["answers many.", "answers 1,000.", "answers 3", "optimum.", "answers 99999999999999999999."] {
        assert_eq!(check(&format!("{{ a }}.\n%@ {claim}\n"), &[])[0]["code"], "bad-annotation", "{claim}");
    }
}

#[test]
fn the_result_of_a_run_is_pinned_once() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "{ a; b }.\n%@ answers 3.\n");
    assert_eq!(editor.settle("a.lp")["findings"], 1);
    let run = editor.request("aspguard/solve", json!({ "textDocument": { "uri": editor.uri("a.lp") } }));
    let pinned = editor.request("aspguard/pin", json!({ "run": run["run"] }));
    editor.apply(&pinned["edit"]);
    assert_eq!(editor.text("a.lp"), "{ a; b }.\n%@ answers 4.\n");
}

#[test]
fn a_never_is_proved_from_bounds_and_from_several_constraints() {
    let rules = colouring(APART)
        + "{ warm(N); cold(N) } :- node(N).\n:- paint(N,1), not warm(N).\n:- warm(N), cold(N).\n\
           :- warm(N), warm(M), N < M.\n{ seen(N) : node(N) } 2.\nrisky(N) :- edge(N,M), paint(N,C), paint(M,C).\n";
    let proved = [
        "paint(N,C), paint(N,D), C != D",
        "paint(N,1), paint(N,2)",
        "node(N), not paint(N,_)",
        "node(N), #count { C : paint(N,C) } != 1",
        "paint(N,3)",
        "paint(N,1), cold(N)",
        "warm(N), warm(M), N != M",
        "#count { N : seen(N) } > 2",
        "risky(N)",
    ];
    for claim in proved {
        let found = check(&format!("{rules}%@ never {claim}.\n"), &[]);
        assert!(found.iter().all(|finding| finding["code"] != "broken-claim"), "{claim}");
    }
}

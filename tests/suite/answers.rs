//! `aspguard solve` and `aspguard why`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Folder, clingo, in_repository, strings};

const SHOP: &str = "#const budget = 10.\nitem(tent,7,9). item(stove,5,4). item(map,1,3). item(book,2,2). item(pen,2,2).\n\
                    { buy(I) } :- item(I,_,_).\n:- #sum { P,I : buy(I), item(I,P,_) } > budget.\n\
                    #maximize { V@2,I : buy(I), item(I,_,V) }.\n:~ buy(I). [1,I]\n\
                    #show buy/1.\n#show heavy(I) : buy(I), item(I,P,_), P > 4.\n";

fn solve(text: &str, flags: &[&str]) -> Value {
    Folder::with(&[("a.lp", text)]).run(&[&["solve", "--format=json", "a.lp"], flags].concat()).json()
}

fn models(solved: &Value) -> Vec<BTreeSet<String>> {
    let mut all: Vec<_> = solved["models"]
        .as_array()
        .unwrap()
        .iter()
        .map(|model| BTreeSet::from_iter(strings(&model["atoms"])))
        .collect();
    all.sort();
    all
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(in_repository(name)).unwrap()
}

#[test]
fn an_optimisation_ends_with_the_optimum_and_counts_only_optimal_answer_sets() {
    let solved = solve(SHOP, &[]);
    assert_eq!(solved["result"], "optimum");
    assert_eq!(solved["models"].as_array().unwrap().last().unwrap()["cost"], json!([-14, 3]));
    assert_eq!(models(&solve(SHOP, &["--all"])).len(), 2);
    assert_eq!(solve(SHOP, &["--cautious"])["models"][0]["atoms"], json!(["buy(map)", "buy(tent)", "heavy(tent)"]));
    assert_eq!(models(&solve(SHOP, &["--brave"]))[0].len(), 5);
    assert_eq!(
        solve(SHOP, &["-n", "1", "-c", "budget=1"])["models"],
        json!([{ "atoms": ["buy(map)"], "cost": [-3, 1] }])
    );
}

#[test]
fn what_is_shown_is_what_clingo_shows_whether_the_file_is_small_or_large() {
    let padding = "% A line that only makes the file large.\n".repeat(1_000);
    for shows in [
        "",
        "#show.",
        "#show -p/1. #show 7. #show (X,\"a\\nb\") : q(X).",
        "#show f(X) : q(X).",
        "#program other. r. #show q/1.",
    ] {
        let text = format!("#const n = 1. {{ q(1..n) }}. -p(X) :- q(X). #external e. [true] {shows}\n");
        let expected = clingo::models_with(&text, &["0", "-c", "n=2"]);
        for text in [text.clone(), text + &padding] {
            assert_eq!(models(&solve(&text, &["--all", "-c", "n=2"])), expected, "{shows}");
        }
    }
    let broken = Folder::with(&[("a.lp", &format!("p(X).\n{padding}"))]).run(&["solve", "a.lp"]);
    assert!(broken.status == 2 && broken.stderr.contains("a.lp:1:3: `X` begins with a capital"), "{broken:?}");
}

#[test]
fn padding_changes_nothing_that_solve_says() {
    let padding = "% A line that only makes the file large.\n".repeat(1_000);
    for (text, flag, said) in [
        ("{ a; b }. #project a/0.", "--brave", "a b"),
        ("n(0). n(X+1) :- n(X).", "--memory-limit=500", "error: a.lp:1:"),
        ("p(X) :- q(X). r(1..n).", "--all", "`n` has no value"),
        ("a. :- a.", "--all", "UNSATISFIABLE"),
        ("% Two facts.\ra.\rb.\r% The end.", "--all", "carriage return"),
        ("#const n = 1. [override] p(n).", "-cn=2", "clingo refuses that with `[override]`"),
        ("#const n = 1. #const n = 3. p(n).", "-cn=2", "p(2)"),
    ] {
        let [small, large] = ["", &padding].map(|padding| {
            let output = Folder::with(&[("a.lp", &format!("{text}\n{padding}"))]).run(&["solve", flag, "a.lp"]);
            (output.status, output.stdout + &output.stderr)
        });
        assert_eq!(small, large, "{text}");
        assert!(small.1.contains(said), "{small:?}");
    }
}

#[test]
fn the_help_of_solve_promises_no_limit() {
    let help = Folder::with(&[]).run(&["solve", "--help"]).stdout;
    assert_eq!(help.matches("[default: no limit]").count(), 2, "{help}");
}

#[test]
fn some_of_many_are_not_exhausted() {
    let solved = solve("{ a; b; c }.", &["-n", "3"]);
    assert_eq!(
        (models(&solved).len(), &solved["exhausted"], &solved["result"]),
        (3, &json!(false), &json!("satisfiable"))
    );
}

#[test]
fn layers_are_solved_as_resolved_and_show_no_guard() {
    let folder =
        Folder::with(&[("top.lp", "%@ overrides \"base.lp\"\n-open :- holiday.\nholiday.\n"), ("base.lp", "open.\n")]);
    assert_eq!(
        folder.run(&["solve", "--format=json", "top.lp"]).json()["models"][0]["atoms"],
        json!(["holiday", "-open"])
    );
    assert_eq!(folder.run(&["why", "--format=json", "open", "top.lp"]).json()["verdict"], "never");
}

#[test]
fn with_no_answer_set_the_core_is_printed() {
    let folder = Folder::with(&[
        ("roster.lp", &fixture("examples/roster/roster.lp")),
        ("march.lp", &fixture("examples/roster/march.lp")),
    ]);
    let output = folder.run(&["solve", "--format=json", "roster.lp", "march.lp"]);
    assert_eq!(
        (output.status, &output.json()["result"], &output.json()["models"]),
        (1, &json!("unsatisfiable"), &json!([]))
    );
    assert!(strings(&output.json()["core"]["facts"]).contains(&"leave(n1,17)".into()));
    assert!(folder.run(&["solve", "roster.lp"]).stderr.contains("march.lp is an instance of it"));
    assert!(solve("a :- not a.", &[])["explanation"].as_str().unwrap().contains("An odd loop leaves no answer set"));
}

#[test]
fn a_script_or_a_theory_is_refused_with_the_command_that_runs_it() {
    for (text, solver) in [
        ("#script (python)\ndef f(): return 1\n#end.\n", "clingo"),
        ("p(@f()).", "clingo"),
        ("&diff { a - b } <= 1.", "clingo-dl"),
        ("#program always. :- &final.", "telingo"),
    ] {
        let output = Folder::with(&[("my rules.lp", text)]).run(&["solve", "-c", "n=f(1)", "my rules.lp"]);
        assert!(
            output.status == 2 && output.stderr.contains(&format!("To run it: {solver} -c 'n=f(1)' 'my rules.lp'")),
            "{output:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn models_stream_and_an_interrupt_keeps_the_best_so_far() {
    use std::io::Read;
    // Seating 20 is quick. To show that the 21st cannot be seated takes ages.
    let text = "{ in(P,1..20) } 1 :- P = 1..21.\n:- in(P,H), in(Q,H), P < Q.\n#maximize { 1,P : in(P,_) }.\n";
    let folder = Folder::with(&[("a.lp", text), ("aspguard.toml", "[limits]\ntime = 0.01\n")]);
    let mut child =
        folder.command().args(["solve", "--format=json", "a.lp"]).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let (mut stdout, mut printed) = (child.stdout.take().unwrap(), String::new());
    while !printed.contains("[-20]") {
        assert!(stdout.by_ref().take(1).read_to_string(&mut printed).unwrap() > 0, "{printed}");
    }
    // SAFETY: a plain system call, to a process of our own that has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    stdout.read_to_string(&mut printed).unwrap();
    let solved: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!((&solved["result"], &solved["exhausted"]), (&json!("satisfiable"), &json!(false)));
    assert!(child.wait().unwrap().success());
}

#[test]
fn each_kind_of_answer_reads_well() {
    let folder = Folder::with(&[
        ("shop.lp", SHOP),
        ("flour.lp", "flour(bun,\"80\"). flour(pie,90).\nhalf(R,G/2) :- flour(R,G).\n"),
        ("hop.lp", &fixture("tests/fixtures/claims/second-hop-is-impossible.lp")),
        ("lift.lp", &fixture("tests/fixtures/search/horizon-too-short.lp")),
        ("count.lp", "start(0).\nn(X) :- start(X).\nn(X+1) :- n(X), X < 99.\nup(X) :- up(X-1), n(X).\n"),
        ("roster.lp", &fixture("examples/roster/roster.lp")),
        ("march.lp", &fixture("examples/roster/march.lp").replace(" leave(n3,17).", "")),
    ]);
    let questions: [&[&str]; 17] = [
        &["why", "buy(stove)", "shop.lp"],
        &["why", "heavy(tent)", "shop.lp", "-c", "budget=8"],
        &["why", "buy(stove), buy(tent)", "shop.lp"],
        &["why", "buy(I), item(I,P,_), P > 7", "shop.lp"],
        &["explain", "flour.lp:2", "--why", "half(bun,40)"],
        &["why", "half(pie,40)", "flour.lp"],
        &["why", "not half(pie,45)", "flour.lp"],
        &["explain", "hop.lp:4", "--why", "visit(cove,2)"],
        &["explain", "lift.lp:9", "--why", "lift(3,2)"],
        &["why", "lift(7,3)", "lift.lp", "-c", "last=3"],
        &["why", "n(99)", "count.lp"],
        &["why", "n(-5)", "count.lp"],
        &["why", "up(5)", "count.lp"],
        &["why", "works(n1,17,early)", "roster.lp", "march.lp"],
        &["why", "works(n4,17,night)", "roster.lp", "march.lp"],
        &["why", "works(n1,30,early)", "roster.lp", "march.lp"],
        &["explain", "roster.lp:12"],
    ];
    let mut shown = String::new();
    for question in questions {
        let answer = folder.run(&[question, &["--time-limit=120"]].concat()).stdout;
        assert!(answer.lines().count() <= 30, "{answer}");
        shown += &format!("$ aspguard {}\n{answer}\n", question.join(" "));
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn json_has_the_model_or_the_core_and_a_bad_question_is_refused() {
    let folder = Folder::with(&[("a.lp", SHOP)]);
    let why = |question: &str| folder.run(&["why", "--format=json", "--time-limit=120", question, "a.lp"]);
    let possible = why("buy(stove)").json();
    assert_eq!((&possible["with"]["cost"], &possible["without"]["cost"]), (&json!([-11, 4]), &json!([-14, 3])));
    assert!(strings(&possible["model"]).contains(&"heavy(stove)".into()) && possible["core"].is_null());
    let never = why("buy(stove), buy(tent)");
    assert_eq!(
        (never.status, &never.json()["model"], &never.json()["core"]["minimal"]),
        (1, &Value::Null, &json!(true))
    );
    for (question, message) in [
        ("buy(", "cannot be read"),
        ("buy(map). #script (python) #end.", "goes on after its full stop"),
        ("bye(map), buy(map)", "no predicate `bye/1`"),
        ("not buy(I)", "`I` is unsafe"),
    ] {
        assert!(why(question).status == 2 && why(question).stderr.contains(message), "{:?}", why(question));
    }
}

#[test]
fn a_question_reads_every_show_of_its_term() {
    let verdict = |text: &str, literals: &str| {
        Folder::with(&[("a.lp", text)]).run(&["why", "--format=json", literals, "a.lp"]).json()["verdict"].clone()
    };
    assert_eq!(verdict("1 { a; b } 1. :- a. #show. #show on : a. #show on : b.", "on"), "always");
    // The term is shown although the atom of that name is false.
    assert_eq!(verdict("1 { a; b } 1. :- a. #show. #show a : b.", "a"), "always");
    assert_eq!(verdict("{ p(1..2) }. :- p(2). #show. #show p(X+1) : p(X).", "p(2)"), "sometimes");
}

//! The size of the ground program: `profile`, its hints, and what is said when grounding is too much.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, clingo, line_of, strings};

const TRIPLES: &str = "n(1..30).
{ on(X,Y) : n(Y) } 1 :- n(X).
:- on(X,K), on(Y,K), X != Y.
near(X) :- on(X,Y), on(Y,Z), n(W), W < Z.
reach(X,Y) :- on(X,Y).
reach(X,Z) :- reach(X,Y), on(Y,Z).
#minimize { X,Y : on(X,Y) }.
";

fn profile(text: &str, flags: &[&str]) -> Value {
    Folder::with(&[("a.lp", text)]).run(&[&["profile", "--format=json"], flags, &["a.lp"]].concat()).json()
}

#[test]
fn every_kind_of_statement_is_counted_and_the_expensive_ones_are_explained() {
    let json = profile(TRIPLES, &["--time-limit=120"]);
    let rules = json["rules"].as_array().unwrap();
    let counts: Vec<_> = rules.iter().map(|rule| (line_of(rule), rule["instances"].as_u64().unwrap())).collect();
    assert_eq!(counts, [(4, 391_500), (6, 27_000), (3, 26_100), (2, 900), (5, 900), (7, 900), (1, 30)]);
    assert_eq!(
        rules[2]["variables"],
        json!([{ "name": "K", "values": 30 }, { "name": "X", "values": 30 }, { "name": "Y", "values": 30 }])
    );
    let advice = strings(&rules[2]["advice"]).join(" ");
    assert!(
        advice.contains("`X < Y` in place of `X != Y`") && advice.contains("`:- on(_,K), #count { X : on(X,K) } > 1.`"),
        "{advice}"
    );
    assert!(
        strings(&rules[0]["advice"])[0]
            .starts_with("Keep `Y` out of this rule: add the rule `joined3(X,Z) :- on(X,Y), on(Y,Z).`")
    );
}

/// The rule after each piece of advice on it, as a user would paste that.
fn pasted(rule: &Value, text: &str) -> Vec<String> {
    let line = text.lines().nth(line_of(rule) - 1).unwrap();
    let paste = |advice: &String| match advice.split('`').skip(1).step_by(2).collect::<Vec<_>>()[..] {
        [whole] => whole.to_owned(),
        [name, "_"] => line.replace(name, "_"),
        [new, old] => line.replace(old, new),
        [_, helper, head] => {
            let body = helper.split_once(" :- ").unwrap().1.trim_end_matches('.');
            format!("{helper} {}", line.replace(body, head))
        }
        _ => panic!("{advice}"),
    };
    strings(&rule["advice"]).iter().map(paste).collect()
}

#[test]
fn advice_keeps_the_answer_sets_when_it_is_pasted() {
    let guess = "#const k = 2. n(1..k). { on(X,Y) } :- n(X), n(Y). #show on/2. #show a/1. #show b/1.";
    for (rules, count) in [
        (":- on(X,C), on(Y,C), X != Y.", 2),
        (":- on(X,C+1), on(Y,C+1), X < Y.", 1),
        ("t(X,Y,Z) :- on(X,Y), n(Z).\n:- t(X,X,C), t(Y,X,C), X < Y.", 0),
        ("a(X) :- on(X,Y), on(Y,Z), n(Z), n(X).\nb(X) :- on(Y,X), on(Z,Y), n(Z), n(X).", 2),
        ("a(X) :- on(X,Y), on(Z,X), not on(Z,Z).", 1),
    ] {
        let text = format!("{guess}\n{rules}\n");
        let (expected, mut tried) = (clingo::models(&text), 0);
        let mut with_all: Vec<String> = text.lines().map(String::from).collect();
        for rule in profile(&text, &["-ck=30", "--time-limit=120"])["rules"].as_array().unwrap() {
            for new in pasted(rule, &text) {
                with_all[line_of(rule) - 1] = new;
                assert_eq!(clingo::models(&with_all.join("\n")), expected, "{with_all:#?}");
                tried += 1;
            }
        }
        assert_eq!(tried, count, "{rules}");
    }
}

#[test]
fn a_helper_in_a_step_is_about_that_step() {
    let text = "#include <incmode>.\nn(1..30). { on(X,Y) } :- n(X), n(Y).\n#program step(t).\n\
                a(X,W,t) :- on(X,Y), on(Y,Z), on(Z,W).\n#program check(t).\n:- query(t), t < 1.\n";
    let advice = strings(&profile(text, &["--time-limit=120"])["rules"][0]["advice"]);
    assert!(advice[0].contains("`joined2(X,Z,t) :- on(X,Y), on(Y,Z).`"), "{advice:?}");
}

#[test]
fn a_join_over_facts_counts_each_instance_and_not_each_fact_that_it_derives() {
    let json = profile("n(1..20).\nsum(X+Y) :- n(X), n(Y).\n:- n(X), n(Y), X < Y.\n", &[]);
    assert_eq!([&json["rules"][0]["instances"], &json["rules"][1]["instances"]], [400, 190]);
}

#[test]
fn the_rules_of_a_large_program_are_counted_together_and_its_one_wide_join_apart() {
    let chain: String = (1..600).map(|n| format!("p{n}(X) :- p{}(X), X > {}.\n", n - 1, n / 100)).collect();
    let text = format!("{{ p0(1..10) }}.\n{chain}some :- p599(X).\n");
    let counted = profile(&text, &["--time-limit=120"]);
    let instances = |line: usize| {
        let mut rules = counted["rules"].as_array().unwrap().iter();
        rules.find(|rule| line_of(rule) == line).unwrap()["instances"].clone()
    };
    assert_eq!([1, 2, 301, 600, 601].map(instances), [10, 10, 7, 5, 5]);

    let wide = text + "{ on(1..900) }. :- on(A), on(B), on(C), on(D), A*B > C*D.\n";
    let cut_short = profile(&wide, &["--time-limit=3"]);
    let unfinished = cut_short["rules"].as_array().unwrap().iter().filter(|rule| rule["unfinished"] == true);
    assert_eq!(unfinished.map(line_of).collect::<Vec<_>>(), [602]);
}

#[test]
fn at_a_limit_the_rule_that_clingo_was_busy_with_is_named() {
    let text = "n(1..900).\n{ on(X) } :- n(X).\n:- on(X), X > 5, X < 9.\n:- on(A), on(B), on(C), on(D), A*B > C*D.\n";
    let json = profile(text, &["--time-limit=1"]);
    let first = &json["rules"][0];
    assert_eq!((&json["complete"], line_of(first), &first["unfinished"]), (&json!(false), 4, &json!(true)));

    let output = Folder::with(&[("a.lp", text)]).run(&["check", "--format=json", "--time-limit=1", "a.lp"]);
    let [finding] = &output.json()["findings"].as_array().unwrap().clone()[..] else { panic!("{output:?}") };
    assert_eq!((output.status, &finding["code"], line_of(finding)), (1, &json!("large-grounding"), 4));
    assert!(
        finding["message"].as_str().unwrap().contains("`A` (900 values), `B` (900), `C` (900) and `D` (900) multiply.")
    );
}

#[test]
fn what_depends_on_an_endless_rule_is_not_sent_to_the_solver() {
    let text = "n(0).\nn(X+1) :- n(X).\n:- n(X), banned(X).\nm(1..3).\n";
    let folder = Folder::with(&[("a.lp", text), ("b.lp", "banned(3).\n")]);
    for files in [&["a.lp"][..], &["a.lp", "b.lp"]] {
        let found = folder.check(files);
        let said: Vec<_> = found.iter().map(|own| own["message"].as_str().unwrap()).collect();
        assert!(
            said[0].starts_with("Grounding never ends") && said[1].ends_with("line 2, whose grounding never ends."),
            "{said:?}"
        );
    }
    let run = folder.run(&["solve", "--memory-limit=500", "a.lp", "b.lp"]);
    assert!(run.status == 2 && run.stderr.contains("a.lp:2:1: Grounding never ends"), "{run:?}");
    let json = profile(text, &["--time-limit=120"]);
    assert_eq!(
        [&json["rules"][0], &json["rules"][1]].map(|rule| (line_of(rule), rule["unfinished"] == true)),
        [(2, true), (4, false)]
    );
}

#[test]
fn an_editor_shows_the_size_of_expensive_rules_and_the_values_of_arguments() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", &format!("{TRIPLES}tag(1,red;2,\"blue\";3,mix(red,2)).\n"));
    editor.settle("a.lp");
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 9, "character": 0 } });
    let hints = editor
        .request("textDocument/inlayHint", json!({ "textDocument": { "uri": editor.uri("a.lp") }, "range": range }));
    let labels: Vec<_> = hints.as_array().unwrap().iter().map(|hint| hint["label"].as_str().unwrap()).collect();
    assert_eq!(labels, ["rules out guesses, 26,100 ground rules", "391,500 ground rules", "27,000 ground rules"]);
    assert!(editor.hover("a.lp", "X != Y").contains("**26,100 ground rules.** `K` (30 values)"));
    assert!(editor.hover("a.lp", "tag").ends_with(
        "- Argument 1: numbers from 1 to 3\n- Argument 2: the constant `red`; the string `\"blue\"`; the term `mix(_,_)`"
    ));
}

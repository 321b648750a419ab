//! What can never hold is followed to its root, and a root that looks like a slip is one warning.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, clingo, fixed, is_loud};

const SHADES: &str =
    "ink(1..3).\n{ shade(L,I) : ink(I) } = 1 :- land(L).\n:- touches(L,M), shade(L,I), shade(M,I).\n#show shade/2.\n";
const BAYS: &str = "bay(1..n).\n{ parks(V,B) : bay(B) } = 1 :- van(V).\n";
const BOATS: &str = "time(1..3).\n{ sail(B,T) } :- boat(B), time(T).\nat(B,0,F,0) :- boat(B), fuel(B,F).\n\
    at(B,P+1,F-1,T) :- at(B,P,F,T-1), sail(B,T), F > 0.\nat(B,P,F,T) :- at(B,P,F,T-1), not sail(B,T), time(T).\n\
    home(B) :- at(B,P,_,3), port(P).\n:- boat(B), not home(B).\n";

fn folder(rules: &str, data: &str) -> Folder {
    Folder::with(&[("rules.lp", rules), ("data.lp", data)])
}

fn warnings(rules: &str, data: &str) -> Vec<Value> {
    let files: &[&str] = if data.is_empty() { &["rules.lp"] } else { &["rules.lp", "data.lp"] };
    folder(rules, data).check(&[&["--fixes"], files].concat()).into_iter().filter(is_loud).collect()
}

#[test]
fn each_kind_of_root_is_one_message() {
    let circle = "car(c1). part(tyres).\n{ has(C,paint) } :- car(C).\nfull(C) :- car(C), has(C,P) : part(P).\n\
        has(C,P) :- full(C), part(P).\n:- car(C), not full(C).\n";
    let no_start =
        "time(1..3).\nlane(s1,0).\n{ cross(T) } :- time(T).\nlane(S,T,K) :- lane(S,T-1,K), cross(T).\n#show lane/3.\n";
    let mirror = "link(X,Y) :- link(Y,X).\n{ cut(X,Y) } :- link(X,Y).\n";
    let objective = "{ buy(I) } :- item(I).\n#minimize { P,I : buy(I), price(I,P) }.\n";
    let cases = [
        (SHADES, "land(fen;moor). border(fen,moor)."),
        ("{ desk(P,1..3) } = 1 :- pupil(P).\n:- feud(P,Q), desk(P,D), desk(Q,D).\n", "feud(ann,bo)."),
        (objective, "item(tea). costs(tea,3)."),
        (mirror, "wire(1,2)."),
        (BAYS, "#const bays = 3. van(v1)."),
        ("team(a;b).\nk { pick(T) : team(T) } k.\n", ""),
        (BOATS, "boat(b1;b2). port(2). fuel(b2,5)."),
        (circle, ""),
        (no_start, ""),
    ];
    let mut shown = String::new();
    for (rules, data) in cases {
        let files: &[&str] = if data.is_empty() { &["rules.lp"] } else { &["rules.lp", "data.lp"] };
        let output = folder(rules, data).run(&[&["check"], files].concat()).stdout;
        let loud: Vec<&str> =
            output.lines().filter(|line| line.starts_with("error") || line.starts_with("warning")).collect();
        assert_eq!(loud.len(), 1, "{output}");
        shown += &format!("{rules}{data}\n=> {}\n\n", loud[0]);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn the_first_edit_brings_the_dead_statement_to_life() {
    let desks = "{ desk(P,1..2) } = 1 :- pupil(P).\n:- feud(P,Q), desk(P,D), desk(Q,D).\n";
    for (rules, data, count) in [
        (SHADES, "land(fen;moor). border(fen,moor).", 6),
        (desks, "feud(ann,bo).", 2),
        (BAYS, "#const bays = 3. van(v1).", 3),
    ] {
        let mended = fixed(rules, "rules.lp", &warnings(rules, data)[0]["fixes"][0]);
        assert_eq!(clingo::models(&format!("{mended}{data}")).len(), count, "{mended}");
        assert_eq!(warnings(&mended, data), [] as [Value; 0]);
    }
}

#[test]
fn what_an_instance_just_happens_to_lack_is_no_warning() {
    let declared = format!("#defined touches/2.\n{SHADES}");
    for (rules, data) in [
        (SHADES, "land(fen;moor)."),
        // Nothing reads these, but they would not fit.
        (SHADES, "land(fen;moor). drawn_by(\"the clerk\"). area(fen,30)."),
        (&declared, "land(fen;moor). border(fen,moor)."),
        // These wait for an instance, or for `-c`.
        (SHADES, ""),
        ("row(1..n).\n{ on(X) } :- row(X).\n", ""),
        ("reach(Y) :- reach(X), edge(X,Y).\n{ mark(X) } :- reach(X).\n", ""),
    ] {
        assert_eq!(warnings(rules, data), [] as [Value; 0], "{rules}{data}");
    }
}

#[test]
fn why_names_the_root_first() {
    let output =
        folder(BOATS, "boat(b1). port(2). fuel(b2,5).").run(&["why", "home(b1)", "rules.lp", "data.lp"]).stdout;
    assert!(output.contains("It cannot be derived, because there is no fact like `fuel(b1,_)`."), "{output}");
    assert!(output.contains("the recursion on line 4 never starts"), "{output}");
    let all =
        Folder::with(&[("a.lp", "job(1..2). { done(1) }.\nfree :- done(J) : job(J).\n")]).run(&["why", "free", "a.lp"]);
    assert!(all.stdout.contains("line 2 needs `done(2)`"), "{all:?}");
}

#[test]
fn a_dead_constraint_is_not_called_safe() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "up(1).\nrun(X+1) :- run(X), up(X).\n:- up(X), run(X).\n");
    editor.settle("a.lp");
    let hover = editor.hover("a.lp", ":- up(X)");
    assert!(hover.starts_with("**Never applies**, because nothing gives a first `run/1`"), "{hover}");
    assert!(editor.hover("a.lp", "run(X+1)").contains("**Never holds**"));
}

#[test]
fn check_and_solve_say_what_clingo_would_remark_on() {
    let folder = folder("q(X+1) :- p(X), not s(X).\n", "p(a;1).");
    let alone = folder.run(&["check", "rules.lp"]).stdout;
    assert!(alone.contains("no facts of `p/1` and `s/1`"), "{alone}");
    let json = folder.run(&["check", "--format=json", "."]).json();
    assert_eq!(json["without_facts"], json!([{ "files": ["rules.lp"], "instances": ["data.lp"], "inputs": ["s/1"] }]));
    let notes = folder.run(&["solve", "rules.lp", "data.lp"]).stderr;
    assert!(
        notes.contains("The instance has no facts of `s/1`.") && notes.contains("rules.lp:1: `X+1` is undefined"),
        "{notes}"
    );
}

#[test]
fn advice_fits_the_dialect() {
    let run = |command: &str, text: &str| {
        let output = Folder::with(&[("a.lp", text)]).run(&[command, "a.lp"]);
        output.stdout + &output.stderr
    };
    assert!(run("check", "origin(leg(A,_),A).").contains("as in `origin(leg(A,B),A) :- leg(A,B).`"));
    let advice = run("check", "&dom { 0..5 } = x.\n:- x > 3.\n");
    assert!(advice.contains("`x` is a variable of clingcon") && !advice.contains("#const"), "{advice}");
    assert!(run("solve", "&sum { x } > 3.").contains("To run it: clingcon a.lp"));
    assert!(run("solve", "&diff { x-y } <= 3.").contains("To run it: clingo-dl a.lp"));
}

#[test]
fn a_minus_that_is_meant_as_not_is_corrected() {
    let rules = "one_way(X,Y) :- road(X,Y), -road(Y,X).\n";
    let found = warnings(rules, "road(1,2). road(2,1). road(2,3).");
    assert_eq!(fixed(rules, "rules.lp", &found[0]["fixes"][0]), "one_way(X,Y) :- road(X,Y), not road(Y,X).\n");
    assert_eq!(warnings(rules, "road(1,2). road(3,4). -road(2,1)."), [] as [Value; 0]);
}

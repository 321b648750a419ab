//! Incomplete data. The examples are those of Baral, Gelfond and Kosheleva.

use std::collections::BTreeSet;

use crate::support::{Editor, Folder, clingo, is_loud};

const PRESCRIBING: &str = include_str!("../../examples/prescribing.lp");

pub fn rewritten(text: &str, flags: &[&str]) -> String {
    let output = Folder::with(&[("p.lp", text)]).run(&[&["open-world", "p.lp"], flags].concat());
    assert_eq!(output.status, 0, "{output:?}\n{text}");
    output.stdout
}

fn guarantee(rewritten: &str) -> &str {
    rewritten.strip_prefix("% Open-world version: ").unwrap().split_once('.').unwrap().0
}

/// The one answer set.
pub fn conclusions(program: &str, facts: &str) -> BTreeSet<String> {
    let mut models = clingo::models(&format!("{program}{facts}"));
    assert_eq!(models.len(), 1, "{program}{facts}");
    models.remove(0)
}

fn answers<const N: usize>(program: &str, facts: &str, atoms: [&str; N]) -> [&'static str; N] {
    let known = conclusions(program, facts);
    atoms.map(|atom| match (known.contains(atom), known.contains(&format!("-{atom}"))) {
        (true, _) => "yes",
        (_, true) => "no",
        _ => "unknown",
    })
}

#[test]
fn ancestors() {
    let program = rewritten("anc(X,Y) :- par(X,Y).\nanc(X,Y) :- par(X,Z), anc(Z,Y).\n", &[]);
    assert_eq!(guarantee(&program), "exact");
    let facts = "par(a,b). par(b,c). -par((a;b;c;d),e). -par(e,(a;b;c;d)). -par(a,d).";
    let asked = ["anc(a,c)", "anc(a,d)", "anc(a,e)", "anc(e,b)"];
    assert_eq!(answers(&program, facts, asked), ["yes", "unknown", "no", "no"]);
}

#[test]
fn birds() {
    let program = rewritten("%@ input b/1\nf(X) :- b(X), not ab(X).\nb(X) :- p(X).\nab(X) :- p(X).\n", &[]);
    assert_eq!(guarantee(&program), "weak");
    let facts = "b(t). -p(t). b(o). p(s). b(s).";
    assert_eq!(answers(&program, facts, ["f(t)", "f(s)", "f(o)"]), ["yes", "no", "unknown"]);
}

#[test]
fn example_4_2_shows_the_gap() {
    let program = rewritten("p :- q.\np :- not q.\n", &[]);
    assert_eq!(guarantee(&program), "weak");
    assert_eq!(["q.", "-q.", ""].map(|facts| answers(&program, facts, ["p"])[0]), ["yes", "yes", "unknown"]);
    assert_eq!(guarantee(&rewritten("p :- r, not q.\nq :- r, not p.\n", &[])), "sound");
}

#[test]
fn nobody_is_prescribed_for_unasked() {
    let program = rewritten(PRESCRIBING, &[]);
    insta::assert_snapshot!(program);
    let known = conclusions(&program, "infection(p1;p2;p3). -allergic(p1). allergic(p2).");
    assert_eq!(known, ["prescribe(p1)", "-prescribe(p2)"].map(String::from).into());
    assert!(!crate::support::check(&program, &[]).iter().any(is_loud));
}

#[test]
fn an_unknown_number_may_lie_on_either_side_of_a_threshold() {
    let program = rewritten("child(P) :- person(P), age(P,A), A < 18.\n", &[]);
    assert_eq!(answers(&program, "person(p1;p2). age(p2,7).", ["child(p1)", "child(p2)"]), ["unknown", "yes"]);
}

#[test]
fn intervals_constants_and_computed_terms_leave_nothing_out() {
    for slots in ["slot(1..3).", "#const n = 3. slot(n).", "base(2). slot(X+1) :- base(X)."] {
        let program = rewritten(&format!("{slots}\nbusy :- slot(S), booked(S).\nidle :- not busy.\n"), &[]);
        let found =
            ["-booked(1;2).", "-booked(1;2;3).", "booked(3)."].map(|facts| answers(&program, facts, ["idle"])[0]);
        assert_eq!(found, ["unknown", "yes", "no"], "{program}");
    }
}

#[test]
fn helpers_take_no_name_of_the_program_and_are_hidden() {
    let program = rewritten("p(X) :- term(X), not may_p(X).\n", &[]);
    let known = conclusions(&program, "term(a). -may_p(a). may_p(b).");
    assert_eq!(known, ["term(a)", "-may_p(a)", "may_p(b)", "p(a)", "-p(b)"].map(String::from).into());
}

#[test]
fn a_given_domain_says_whom_conclusions_are_about() {
    let program = rewritten("sick(P) :- fever(P).\n", &["--domain", "person/1"]);
    assert_eq!(answers(&program, "person(a). -fever(a;b).", ["sick(a)", "sick(b)"]), ["no", "unknown"]);
}

#[test]
fn what_cannot_be_rewritten_is_refused_by_line() {
    let text = "a :- b.\n{ c } :- a.\nd :- #count { X : e(X) } > 1.\n#show t : not a.\nn(N+1) :- n(N), b.\n";
    let output = Folder::with(&[("p.lp", text)]).run(&["open-world", "p.lp"]);
    assert_eq!((output.status, output.stdout.as_str()), (2, ""));
    for wanted in ["p.lp:2: a choice", "p.lp:3: an aggregate", "p.lp:4: a `#show`", "p.lp:5: recursion"] {
        assert!(output.stderr.contains(wanted), "{output:?}");
    }
}

#[test]
fn the_editor_shows_what_rests_on_missing_data_and_rewrites_the_file() {
    let mut editor = Editor::start(&[]);
    editor.open("p.lp", &PRESCRIBING.replace('\n', "\r\n"));
    editor.settle("p.lp");
    let hover = editor.hover("p.lp", "not allergic");
    assert!(hover.contains("concludes `prescribe(p1)`. The fact `allergic(p1)` would retract that."), "{hover}");
    assert!(!editor.hover("p.lp", "infection").contains("missing data"));

    let actions = editor.actions("p.lp", "not allergic");
    let action = actions.iter().find(|action| action["kind"] == "refactor.rewrite").unwrap();
    editor.apply(&action["edit"]);
    assert_eq!(editor.text("p.lp"), rewritten(PRESCRIBING, &[]).replace('\n', "\r\n"));
}

#[test]
fn every_helper_of_the_rewrite_is_read() {
    let folder = Folder::with(&[("a.lp", "treat(P) :- ill(P), not allergic(P).\n")]);
    let text = folder.run(&["open-world", "a.lp"]).stdout;
    assert!(text.contains("may_ill(") && !text.contains("may_allergic("), "{text}");
}

//! Which fixes are offered, in which order, and what their titles own up to.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, check, clingo, fixed, strings};

const POLICY: &str = "%@ input manager/2, amount/2, submitted_by/2, delegate/2
superior(M,E) :- manager(M,E).
superior(M,E) :- manager(M,X), superior(X,E).
may_approve(U,R) :- submitted_by(R,E), superior(U,E), amount(R,A), A < 10000.
may_approve(V,R) :- may_approve(U,R), delegate(U,V).
-may_approve(U,R) :- submitted_by(R,U).
:- superior(X,X).
";
const GUIDELINE: &str =
    "risk(P) :- old(P).\nrisk(P) :- stroke(P).\ndose(P) :- risk(P).\n-dose(P) :- ulcer(P), weak(P).\n";

fn repairs(finding: &Value) -> Vec<&Value> {
    finding["fixes"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|fix| fix["kind"] != "assume" && fix["kind"] != "suppress")
        .collect()
}

/// The fix that assumes the input of the program's first finding away.
fn assumption(text: &str) -> Value {
    let finding = check(text, &["--fixes"]).remove(0);
    finding["fixes"].as_array().unwrap().iter().find(|fix| fix["kind"] == "assume").unwrap().clone()
}

fn titles(actions: &[Value]) -> Vec<&str> {
    actions.iter().map(|action| action["title"].as_str().unwrap()).collect()
}

#[test]
fn the_witness_tells_of_the_delegation_and_the_first_fix_stops_only_self_approval() {
    let finding = &check(POLICY, &["--fixes"])[0];
    assert_eq!(
        strings(&finding["witness"]),
        ["amount(r1,9999)", "delegate(e2,e1)", "manager(e2,e1)", "submitted_by(r1,e1)"]
    );
    let first = repairs(finding)[0];
    assert_eq!(
        first["title"],
        "`-may_approve` wins: add `not submitted_by(R,U)` to line 4 and `not submitted_by(R,V)` to line 5"
    );
    let after = fixed(POLICY, "program.lp", first);
    assert!(first["changes"].is_null() && check(&after, &[]).iter().all(|left| left["code"] != "rule-conflict"));
}

#[test]
fn a_fix_ends_the_finding_or_says_that_it_is_a_step() {
    let fixes = check(GUIDELINE, &["--fixes"]).remove(0);
    let steps = repairs(&fixes).into_iter().filter(|fix| {
        let (title, after) = (fix["title"].as_str().unwrap(), fixed(GUIDELINE, "program.lp", fix));
        assert_eq!(title.starts_with("A first step."), !check(&after, &[]).is_empty(), "{title}");
        title.starts_with("A first step.")
    });
    assert!(steps.count() > 0);
}

#[test]
fn the_editor_shows_one_fix_for_each_outcome_and_the_rest_when_asked() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", GUIDELINE);
    editor.settle("a.lp");
    let short = editor.actions("a.lp", "-dose");
    assert_eq!(
        titles(&short)[..2],
        ["`-dose` wins: add `not -dose(P)` to line 3", "`dose` wins: add `not risk(P)` here"]
    );
    assert_eq!((short.len(), titles(&short)[4]), (5, "More fixes..."));
    assert!(short.iter().all(|action| action.get("isPreferred").is_none()));

    let mut params = editor.action_params("a.lp", "-dose");
    params["context"]["only"] = json!(["quickfix.more"]);
    let all = editor.request("textDocument/codeAction", params);
    let lossy = "`-dose` wins: add `not ulcer(P)` to line 3 (changes an answer: loses `dose(p1)` for";
    assert!(titles(all.as_array().unwrap()).iter().any(|title| title.starts_with(lossy)), "{all}");

    let command = &short[4]["command"];
    editor.request(
        "workspace/executeCommand",
        json!({ "command": command["command"], "arguments": command["arguments"] }),
    );
    let asked = editor.wait_for(|message| message["method"] == "window/showMessageRequest");
    assert_eq!(titles(asked["params"]["actions"].as_array().unwrap()), titles(all.as_array().unwrap()));
}

#[test]
fn the_terminal_lists_the_rest_only_on_demand() {
    let folder = Folder::with(&[("a.lp", GUIDELINE)]);
    let count = |flag: &str| folder.run(&["check", flag, "a.lp"]).stdout.matches("= fix:").count();
    assert!(count("--fixes") == 4 && count("--all-fixes") > 6);
}

#[test]
fn one_fix_mends_the_game_for_every_graph() {
    let text = "win(X) :- move(X,Y), not win(Y).\n";
    let finding = check(text, &["--fixes"]).remove(0);
    let after = fixed(text, "program.lp", repairs(&finding)[0]);
    assert_eq!(repairs(&finding)[0]["kind"], "contraposition");
    for bits in 0..512 {
        let moves: Vec<String> =
            (0..9).filter(|at| bits >> at & 1 == 1).map(|at| format!("move({},{})", at / 3, at % 3)).collect();
        assert!(clingo::works(&after, &moves), "{moves:?}");
    }
}

#[test]
fn no_guard_breaks_an_input_whose_terms_are_nested_in_their_own_kind() {
    let text = "p(X) :- a(X).\n-p(X) :- b(X), c(X).\nq(X) :- a(f(X)), a(X), b(X), d(X), not p(X).\n:- q(X).\n";
    let works = ["a(x)", "a(f(x))", "b(x)", "d(x)"].map(String::from);
    let finding = check(text, &["--fixes"]).remove(0);
    assert!(clingo::works(text, &works) && !repairs(&finding).is_empty());
    for fix in repairs(&finding) {
        assert!(clingo::works(&fixed(text, "program.lp", fix), &works), "{}", fix["title"]);
    }
}

#[test]
fn a_witness_keeps_a_fact_so_that_nothing_else_fails() {
    let text = "open(D) :- pushed(D).\n-open(D) :- locked(D).\nlogged(D) :- camera(D).\n:- open(D), not logged(D).\n";
    assert_eq!(strings(&check(text, &[])[0]["witness"]), ["camera(d1)", "locked(d1)", "pushed(d1)"]);
}

#[test]
fn an_assumption_leaves_neither_the_finding_nor_a_doubt() {
    let programs = [
        "allow(U,O) :- has(U,R), grant(R,O).\n-allow(U,O) :- has(U,R), deny(R,O).\n",
        "score(P,N) :- patient(P), N = #count { F : risk(P,F) }.\ntreat(P) :- score(P,N), N >= 2.\n-treat(P) :- allergic(P).\n",
        "gross(I,N+N*19/100) :- net(I,N).\nbill(I) :- gross(I,G), G > 250.\n-bill(I) :- waived(I).\n",
    ];
    for text in programs {
        let fix = &assumption(text);
        assert!(fix["title"].as_str().unwrap().starts_with("Assume"), "{fix}");
        assert_eq!(check(&fixed(text, "program.lp", fix), &[]), [] as [Value; 0], "{fix}");
    }
}

#[test]
fn an_assumption_against_one_of_several_derivations_says_that_it_is_a_step() {
    let programs = [
        "boss(X,Y) :- leads(X,Y).\nboss(X,Z) :- leads(X,Y), boss(Y,Z).\n:- boss(X,X).\n",
        "a :- x, not b.\nb :- y, not c.\nc :- w, not a.\nw :- u.\nw :- v.\n",
    ];
    for text in programs {
        let fix = &assumption(text);
        assert!(fix["title"].as_str().unwrap().starts_with("A first step. Assume"), "{fix}");
    }
}

#[test]
fn each_of_two_doses_can_give_way_at_first_sight() {
    let text =
        "dose(P,full) :- egfr(P,G), G >= 50.\ndose(P,half) :- age(P,A), A >= 80.\n:- dose(P,D), dose(P,E), D != E.\n";
    let shown = Folder::with(&[("a.lp", text)]).run(&["check", "--fixes", "a.lp"]).stdout;
    assert!(shown.contains("`dose(P,full)` gives way") && shown.contains("`dose(P,half)` gives way"), "{shown}");
}

#[test]
fn a_fact_that_cannot_take_part_gets_no_guard() {
    let text = "#const full = 3.\nfuel(full).\nfuel(F-1) :- used(F).\n:- fuel(F), F < 0.\n";
    assert_eq!(repairs(&check(text, &["--fixes"])[0])[0]["title"], "`fuel` gives way: add `F-1 >= 0` to line 3");
}

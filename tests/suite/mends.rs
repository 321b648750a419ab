//! The edit that puts a wrong rule right: which kinds there are, that each is verified, and who is blamed.

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::{Editor, Folder, brief, clingo, fixed, full_capabilities, in_repository, is_loud};

const BOARD: &str = "row(1..6). col(1..6).\n{ queen(X,Y) : col(Y) } = 1 :- row(X).\n";
const COLUMNS: &str = ":- queen(X1,Y), queen(X2,Y), X1 < X2.\n";
const DIAGONALS: &str = ":- queen(X1,Y1), queen(X2,Y2), X1 < X2, |X1-X2| = |Y1-Y2|.\n";
const MAP: &str = "edge(a,b). edge(b,c). edge(a,c). ink(1..3).\nnode(X) :- edge(X,_).\nnode(Y) :- edge(_,Y).\n";
const PAINT: &str = "{ paint(N,C) : ink(C) } = 1 :- node(N).\n";
const APART: &str = ":- edge(X,Y), paint(X,C), paint(Y,C).\n";

/// The short list of fixes, in the order in which a user meets them.
fn offered(findings: &[Value]) -> Vec<Value> {
    let fixes =
        findings.iter().filter(|finding| is_loud(finding)).flat_map(|finding| finding["fixes"].as_array().unwrap());
    fixes.filter(|fix| fix["more"] == false).cloned().collect()
}

fn fixes_of(text: &str) -> Vec<Value> {
    offered(&crate::support::check(text, &["--fixes"]))
}

/// Each wrong program, as a right one with a text replaced, and a claim.
fn slips() -> Vec<(String, &'static str, &'static str, &'static str)> {
    let (queens, colouring) = ([BOARD, COLUMNS, DIAGONALS].concat(), [MAP, PAINT, APART].concat());
    let tour = "road(1,2). road(2,3). road(3,1). town(1..3). home(1).\n{ go(X,Y) } :- road(X,Y).\nseen(X) :- home(X).\n\
        seen(Y) :- seen(X), go(X,Y).\n:- town(X), not seen(X).\n";
    let lamp = "time(1..3).\n{ switch(T) } :- time(T).\non(T) :- switch(T).\non(T) :- on(T-1), not switch(T), time(T).\n\
        :- switch(T), switch(T-1).\n:- not on(2).\n:- not on(3).\n";
    let cover = "#const k = 4.\nnode(1..3).\n{ pick(X) : node(X) } k.\n:- not pick(1).\n";
    vec![
        (queens.clone(), "Y), X1 < X2.", "Y), X1 <= X2.", ""),
        (queens.clone(), "queen(X2,Y), X1 < X2.", "queen(X2,Y).", ""),
        (queens.clone(), "= |Y1-Y2|", "!= |Y1-Y2|", "%@ never queen(1,1), queen(2,2).\n"),
        (queens.clone(), "|Y1-Y2|", "|Y1-Y1|", "%@ never queen(1,1), queen(2,2).\n"),
        (queens.clone(), "|X1-X2|", "|X1+X2|", "%@ never queen(1,1), queen(2,2).\n"),
        (queens.clone(), "} = 1", "} = 2", ""),
        (queens, DIAGONALS, "", "%@ never queen(1,1), queen(2,2).\n%@ never queen(1,2), queen(2,1).\n"),
        (colouring.clone(), "paint(Y,C).", "not paint(Y,C).", "%@ never paint(a,1), paint(b,1).\n"),
        (colouring.clone(), "paint(Y,C).", "paint(C,Y).", "%@ never paint(a,1), paint(b,1).\n"),
        (colouring.clone(), PAINT, "paint(N,C) :- node(N), ink(C).\n", ""),
        (colouring.clone(), PAINT, "{ paint(N,C) } = 1 :- node(N), ink(C).\n", ""),
        (colouring, "node(Y) :- edge(_,Y).\n", "", "%@ sometimes paint(c,1).\n"),
        (tour.into(), "seen(X) :- home(X).\n", "", ""),
        (
            lamp.into(),
            "on(T) :- on(T-1), not switch(T), time(T).\n",
            "",
            "%@ sometimes switch(1), not switch(2), not switch(3), on(2), on(3).\n",
        ),
        (cover.into(), "{ pick", "k { pick", ""),
    ]
}

#[test]
fn each_kind_of_slip_is_undone_by_one_of_the_best_three() {
    let told = |(right, old, new, claim): &(String, &str, &str, &str)| {
        let wrong = right.replacen(old, new, 1) + claim;
        let (fixes, wanted) = (fixes_of(&wrong), clingo::models(right));
        let undoes = |fix: &Value| fix["kind"] == "mend" && clingo::models(&fixed(&wrong, "program.lp", fix)) == wanted;
        let undoing = fixes.iter().take(3).position(undoes);
        let titles: Vec<&str> = fixes.iter().map(|fix| fix["title"].as_str().unwrap()).collect();
        let position = undoing.unwrap_or_else(|| panic!("{wrong}{titles:#?}"));
        format!("{}. {}\n", position + 1, titles[position])
    };
    insta::assert_snapshot!(slips().par_iter().map(told).collect::<String>());
}

/// Each word of a right program is replaced in turn by the next one of its kind.
#[test]
fn whatever_is_called_a_mend_has_the_answer_sets_that_it_says_and_keeps_the_claims() {
    let right = [MAP, PAINT, APART].concat();
    let claims = [("never", "paint(a,C), paint(b,C)"), ("sometimes", "paint(a,1), paint(c,2)")];
    let annotations: String = claims.iter().map(|(word, body)| format!("%@ {word} {body}.\n")).collect();
    let swaps = [("X", "Y"), ("Y", "C"), ("C", "X"), ("N", "C"), ("1", "2"), ("paint(", "not paint(")];
    let slips = swaps.iter().flat_map(|(old, new)| {
        right
            .match_indices(old)
            .map(|(at, _)| format!("{}{new}{}{annotations}", &right[..at], &right[at + old.len()..]))
            .collect::<Vec<_>>()
    });
    let slips: Vec<String> = slips.filter(|wrong| clingo::accepts(wrong)).collect();
    let verified = |wrong: &String| {
        let mends: Vec<Value> = fixes_of(wrong).into_iter().filter(|fix| fix["kind"] == "mend").collect();
        for mend in &mends {
            let (after, title) = (fixed(wrong, "program.lp", mend), mend["title"].as_str().unwrap());
            let count = clingo::models(&after).len();
            let says_so = title.contains(&format!(" {count} answer set")) || title.contains("at least");
            assert!(count > 0 && says_so, "{title}\n{after}");
            for (word, body) in claims {
                assert_eq!(
                    clingo::works(&format!("{after}it :- {body}. :- not it."), &[]),
                    word == "sometimes",
                    "{title}\n{after}"
                );
            }
        }
        mends.len()
    };
    assert!(slips.par_iter().map(verified).sum::<usize>() >= 10);
}

#[test]
fn two_faults_get_two_edits_and_three_a_first_step() {
    let twice = |name: &str| format!("{{ {name}(X,1..3) }} = 1 :- row(X).\n:- {name}(X1,Y), {name}(X2,Y), X1 <= X2.\n");
    let two = format!("row(1..2).\n{}{}", twice("a"), twice("b"));
    let mend = &fixes_of(&two)[0];
    assert_eq!((&mend["kind"], clingo::models(&fixed(&two, "program.lp", mend)).len()), (&json!("mend"), 36), "{mend}");
    let step = &fixes_of(&(two + &twice("c")))[0];
    assert!(step["kind"] == "edit" && step["title"].as_str().unwrap().starts_with("A first step"), "{step}");
}

#[test]
fn the_leave_is_blamed_in_the_roster_and_the_rule_in_a_sudoku() {
    let roster = in_repository("examples/roster");
    let fixes = offered(&Folder::with(&[]).check(&["--fixes", roster.to_str().unwrap()]));
    assert!(
        fixes[0]["title"].as_str().unwrap().starts_with("Drop `leave(")
            && fixes.iter().all(|fix| fix["kind"] != "mend")
    );

    let sudoku = "num(1..4). clue(1,1,2). clue(2,3,1).\n{ cell(R,C,V) : num(V) } = 1 :- num(R), num(C).\n\
        cell(R,C,V) :- clue(R,C,V).\n:- cell(R,C1,V), cell(R,C2,V), C1 <= C2.\n:- cell(R1,C,V), cell(R2,C,V), R1 < R2.\n";
    let fixes = fixes_of(sudoku);
    assert!(fixes[0]["title"].as_str().unwrap().starts_with("Write `C1 < C2`"), "{fixes:#?}");
    assert!(fixes.iter().all(|fix| fix["kind"] != "repair-data"));
}

#[test]
fn a_mend_breaks_no_other_instance() {
    let rules = "{ on(X) } :- lamp(X).\n:- must(X), not on(X).\n:- on(X), on(Y), X < Y, Y-X < 3.\n";
    let titles = |other: &str| {
        let folder =
            Folder::with(&[("rules.lp", rules), ("near.lp", "lamp(1;3;9). must(1;3).\n"), ("other.lp", other)]);
        offered(&folder.check(&["--fixes", "."])).iter().map(|fix| fix["title"].to_string()).collect::<String>()
    };
    assert!(titles("lamp(1). must(1).\n").contains("`Y-X > 3`"));
    assert!(!titles("lamp(1;9). must(1;9).\n").contains("`Y-X > 3`"));
}

fn editor_with(text: &str) -> Editor {
    let mut editor = Editor::start_with(Folder::with(&[]), full_capabilities(), json!({ "limits": { "time": 120 } }));
    editor.open("a.lp", text);
    editor
}

#[test]
fn a_wrong_answer_names_the_constraint_that_nearly_rules_it_out_and_the_mend_is_offered_there_too() {
    let mut editor = editor_with(&format!(
        "{BOARD}{COLUMNS}{}%@ never queen(1,1), queen(2,2).\n",
        DIAGONALS.replace("X1-X2", "X1+X2")
    ));
    let shown = editor.diagnostics("a.lp");
    assert_eq!(brief(&shown), ["5 broken-claim error", "4 broken-claim information"]);
    let near_miss = "The constraint on line 4 nearly rules it out, and misses by `|X1+X2| = |Y1-Y2|`.";
    assert!(shown[0]["message"].as_str().unwrap().ends_with(near_miss), "{shown:?}");
    // A change of layout moves the place of the edit.
    editor.replace("a.lp", "|X1+X2|", "  |X1+X2|");
    editor.settle("a.lp");
    let mend = editor.actions("a.lp", "|X1+X2|").remove(0);
    editor.apply(&mend["edit"]);
    assert_eq!((editor.diagnostics("a.lp").len(), clingo::models(&editor.text("a.lp")).len()), (0, 4));
}

#[test]
fn the_reply_to_a_disagreement_becomes_a_claim_and_narrows_the_list() {
    let text = "mast(a;b;c). near(a,b). near(b,c). channel(1..3).\nsends(M,C) :- mast(M), channel(C).\n:- near(M,N), sends(M,C), sends(N,C).\n";
    let is_a_mend = |fix: &&Value| fix["kind"] == "mend";
    let before = fixes_of(text);
    let reply = before.iter().find(|fix| fix["title"].as_str().unwrap().ends_with("is wrong")).unwrap();
    let after = fixes_of(&fixed(text, "program.lp", reply));
    let is_gone = |mend: &Value| after.iter().all(|fix| fix["edits"] != mend["edits"]);
    assert!(
        before.iter().filter(is_a_mend).any(is_gone) && after.iter().any(|fix| is_a_mend(&fix)),
        "{before:#?}{after:#?}"
    );
}

#[test]
fn a_right_program_whose_task_has_no_solution_keeps_its_facts_in_the_message() {
    let rooms = "talk(a;b;c). room(1;2).\n{ held(T,R) : room(R) } = 1 :- talk(T).\n:- held(A,R), held(B,R), A < B.\n";
    let found = crate::support::check(rooms, &["--fixes"]);
    let message = found.last().unwrap()["message"].as_str().unwrap();
    assert!(
        message.contains("`talk(c)`") && message.contains("If the facts are right, the mistake may be"),
        "{message}"
    );
    assert!(offered(&found).iter().any(|fix| fix["kind"] == "repair-data"));
}

#[test]
fn cores_that_one_edit_ends_are_one_error() {
    let text = "day(1..2). rest(1). feast(2).\nwork(D) :- day(D).\n{ tea }.\nbusy(D) :- work(D), tea.\nbusy(D) :- work(D), not tea.\n\
        :- busy(D), rest(D).\n:- busy(D), feast(D).\n";
    let cores = |flags: &[&str]| crate::support::check(text, flags).into_iter().filter(is_loud).count();
    assert_eq!((cores(&[]), cores(&["--fixes"])), (2, 1));
}

#[test]
fn an_annotation_that_ends_nothing_is_not_among_the_first_fixes_of_a_search_problem() {
    let fixes = fixes_of("person(ann;bob). lead(ann).\n{ job(P) } :- person(P).\n:- person(P), not lead(P).\n");
    assert!(!fixes.is_empty() && fixes.iter().all(|fix| !fix["title"].as_str().unwrap().contains("%@ repair")));
}

#[test]
fn a_mend_that_empties_the_board_does_not_lead() {
    let rooks = [BOARD, COLUMNS].concat().replace("1..6", "1..8");
    let fixes = fixes_of(&format!("{rooks}%@ never queen(1,1), queen(7,7).\n#show queen/2.\n"));
    assert!(fixes[0]["title"].as_str().unwrap().ends_with("then there are 92 answer sets"), "{}", fixes[0]["title"]);
}

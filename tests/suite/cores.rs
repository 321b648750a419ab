//! How a core is told: in the terminal, in JSON and SARIF, and in the editor.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, brief, clingo, full_capabilities, in_repository, line_of, strings};

const SHORT: [&str; 4] = ["leave(n1,17)", "leave(n2,17)", "leave(n3,17)", "leave(n5,17)"];

fn roster() -> Folder {
    let read = |name: &str| std::fs::read_to_string(in_repository("examples/roster").join(name)).unwrap();
    Folder::with(&[("roster.lp", &read("roster.lp")), ("march.lp", &read("march.lp"))])
}

#[test]
fn the_roster_is_told_cause_first_and_once() {
    let folder = roster();
    let run = |arguments: &[&str]| format!("$ aspguard {}\n{}\n", arguments.join(" "), folder.run(arguments).stdout);
    let shown = run(&["check", "--fixes", "--time-limit=120", "."])
        + &run(&["explain", "--time-limit=120", "roster.lp:7", "march.lp"])
        + &run(&["graph", "--time-limit=120", "roster.lp:7", "march.lp"]);
    insta::assert_snapshot!(shown);

    let sarif = folder.run(&["check", "--format=sarif", "--time-limit=120", "."]).json();
    assert_eq!(sarif["runs"][0]["results"].as_array().unwrap().len(), 1);
}

#[test]
fn json_has_a_finding_for_each_demand_and_they_share_the_core() {
    let found = roster().check(&["roster.lp", "march.lp"]);
    assert_eq!(found.iter().map(line_of).collect::<Vec<_>>(), [7, 9, 11]);
    assert!(found.iter().all(|finding| finding["core"] == found[0]["core"] && finding["severity"] == "error"));
    assert_eq!(strings(&found[0]["core"]["facts"]), [&SHORT[..], &["need(night,2)"]].concat());
    let in_the_data = |related: &&Value| related["file"] == "march.lp";
    assert_eq!(found[0]["related"].as_array().unwrap().iter().filter(in_the_data).count(), 5);
}

#[test]
fn in_the_editor_one_place_is_the_error_the_facts_are_marked_and_the_repair_ends_it() {
    let mut editor = Editor::start_with(roster(), full_capabilities(), json!({ "limits": { "time": 120 } }));
    editor.open_file("roster.lp");
    let mut places = brief(&editor.diagnostics("roster.lp"));
    places.sort();
    assert_eq!(places, ["11 unsatisfiable hint", "7 unsatisfiable error", "9 unsatisfiable hint"]);
    assert_eq!(editor.published("march.lp").len(), 5);
    let hover = editor.hover("roster.lp", ":- day(D)");
    assert!(SHORT.iter().all(|fact| hover.contains(fact)), "{hover}");

    let repair = editor.actions("roster.lp", ":- day(D)").remove(0);
    editor.apply(&repair["edit"]);
    editor.settle("march.lp");
    assert_eq!(editor.settle("roster.lp")["state"], "robust");
    assert_eq!((editor.published("roster.lp").len(), editor.published("march.lp").len()), (0, 0));
    assert!(clingo::works(&(editor.text("roster.lp") + &editor.text("march.lp")), &[]));
}

#[test]
fn with_an_instance_that_has_no_part_in_it_the_encoding_is_blamed() {
    let rules = "{ on(M) } :- machine(M).\n{ fast; slow } = 1.\n:- fast.\n:- slow.\n";
    let found = Folder::with(&[("rules.lp", rules), ("data.lp", "machine(1).\n")]).check(&["rules.lp", "data.lp"]);
    assert!(found[0]["message"].as_str().unwrap().starts_with("No answer set, and the encoding is to blame"));
    assert_eq!(found[0]["core"]["facts"], json!([]));
}

#[test]
fn an_explanation_that_a_limit_cuts_short_says_so_and_is_incomplete() {
    // As it stands this grounds at once. With `stop` in question, `n` has no end.
    let text = "stop.\nn(0). n(X+1) :- n(X), not stop.\n{ go }.\n:- go, stop, n(_).\n:- not go.\n";
    let json = Folder::with(&[("a.lp", text)]).run(&["check", "--format=json", "--time-limit=2", "a.lp"]).json();
    let finding = &json["findings"][0];
    assert_eq!((&json["complete"], &finding["severity"]), (&json!(false), &json!("error")));
    assert!(finding["message"].as_str().unwrap().contains("The explanation is cut short"), "{finding}");
    assert_eq!(finding["core"]["minimal"], false);
}

#[test]
fn in_the_graph_a_clue_leads_only_to_the_cell_that_it_derives() {
    let text = "n(0..3). { cell(R,C,V) : n(V) } = 1 :- n(R), n(C).\ncell(R,C,V) :- clue(R,C,V).\n\
                :- cell(R1,C1,V), cell(R2,C2,V), R1/2 = R2/2, C1/2 = C2/2, (R1,C1) < (R2,C2).\n\
                clue(0,0,1). clue(1,1,1).\n";
    let dot = Folder::with(&[("a.lp", text)]).run(&["graph", "a.lp:3"]).stdout;
    let node = |atom: &str| {
        let line = dot.lines().find(|line| line.contains(&format!("\"{atom}"))).unwrap_or_else(|| panic!("{dot}"));
        line.split_whitespace().next().unwrap()
    };
    for place in ["(0,0,1)", "(1,1,1)"] {
        let from = format!("{} -> ", node(&format!("clue{place}")));
        let targets: Vec<_> =
            dot.lines().filter_map(|line| line.trim().strip_prefix(&from)?.split(' ').next()).collect();
        assert_eq!(targets, [node(&format!("cell{place}"))], "{dot}");
    }
}

const QUEENS: &str = "row(1..8). col(1..8).\n{ queen(X,Y) : col(Y) } = 1 :- row(X).\n:- queen(X1,Y), queen(X2,Y).\n";

#[test]
fn a_slip_that_leaves_no_answer_set_is_one_error_and_its_correction_comes_first() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", QUEENS);
    let shown = editor.diagnostics("a.lp");
    assert_eq!(brief(&shown), ["3 forbids-every-guess error", "2 unsatisfiable hint"]);
    assert!(shown[0]["message"].as_str().unwrap().contains("`X1` and `X2` can be the same"), "{shown:?}");
    assert!(editor.actions("a.lp", ":- queen")[0]["title"].as_str().unwrap().contains("`X1 != X2`"));
}

#[test]
fn cores_that_differ_only_in_their_individuals_are_one() {
    let rules = "row(1..8). { on(X) } :- row(X).\n:- row(X), not on(X).\n:- on(X), X > 0.\n";
    let found = crate::support::check(rules, &[]);
    assert!(found.iter().all(|finding| finding["core"]["id"] == found[0]["core"]["id"]));
    assert!(found[0]["message"].as_str().unwrap().contains("7 more `row` facts"), "{found:?}");
}

#[test]
fn a_choice_with_too_little_to_choose_from_says_how_much_it_has() {
    let found = crate::support::check("v(1;2).\n3 { sel(X) : v(X) } 3.\n", &[]);
    let message = found[0]["message"].as_str().unwrap();
    assert!(message.contains("needs exactly 3 of `sel`, and there are only 2 to choose from"), "{message}");
}

//! Repairing data. The examples are those of Bogaerts and Cruz-Filipe, by their numbers.

use crate::support::{Editor, Folder, brief, check, strings};
use serde_json::Value;

const STAFF: [(&str, &str); 2] = [
    ("rules.lp", include_str!("../../examples/staff/rules.lp")),
    ("staff.lp", include_str!("../../examples/staff/staff.lp")),
];
const ONE_DEPT: &str = "%@ repair remove dept(X,Y)\n:- employee(X), dept(X,Y), dept(X,Z), Y != Z.\n";

fn spelt(update: &Value) -> String {
    let signed = |sign, key: &str| strings(&update[key]).into_iter().map(move |atom| format!("{sign}{atom}"));
    signed('+', "add").chain(signed('-', "remove")).collect::<Vec<_>>().join(" ")
}

/// Each repair as "+a -b", or bounds as "certain / possible".
fn repairs(text: &str, semantics: &str) -> Vec<String> {
    let arguments = ["repair", "--all", "--format=json", "--time-limit=120", "--semantics", semantics, "p.lp"];
    let json = Folder::with(&[("p.lp", text)]).run(&arguments).json();
    let one = |own: &Value| match own.get("certain") {
        Some(certain) => format!("{} / {}", spelt(certain), spelt(&own["possible"])),
        None => spelt(own),
    };
    let mut all: Vec<_> =
        json["repairs"].as_array().map_or_else(|| vec![one(&json)], |all| all.iter().map(one).collect());
    all.sort();
    all
}

/// Constraints written as "a, not b > add b; ...".
fn program(facts: &str, rules: &str) -> String {
    let rules = rules.split(';').filter_map(|rule| rule.split_once('>'));
    rules.fold(format!("{facts}\n"), |text, (body, actions)| format!("{text}%@ repair{actions}\n:- {body}.\n"))
}

#[test]
fn the_examples_of_the_paper() {
    let expect = |number, facts, rules, semantics, wanted: &[&str]| {
        assert_eq!(repairs(&program(facts, rules), semantics), wanted, "Example {number}, {semantics}");
    };
    let (facts, rules) = ("e(j). d(j,f). d(j,h).", "e(X), d(X,Y), d(X,Z), Y != Z > remove d(X,Y)");
    expect("1.1", facts, rules, "grounded", &["-d(j,f)", "-d(j,h)"]);
    let rules = "a, b, not c > remove a | remove b; a, b, not d > remove a | remove b";
    expect("2.3", "a. b.", rules, "minimal", &["+c +d", "-a", "-b"]);
    let rules = "a, not b > remove a; not a, b > remove b; a, not c > add c; b, not c > add c";
    expect("2.6", "a. b.", rules, "founded", &["+c", "-a -b"]);
    let rules = "a, b > remove a; a, not b > remove a; not a, b > remove b";
    expect("2.10", "a. b.", rules, "founded", &["-a -b"]);
    expect("2.10", "a. b.", rules, "justified", &[]);
    let rules = "not a > add a; not a, not b > add b; a, not b, not c > add c";
    expect("2.13", "", rules, "well-founded", &["+a +b", "+a +c"]);
    let rules = "not a, not b > add a; a, not b > add b; not a, b > remove b; a, b, not c > add c;
                 a, not b, c > add b; not a, b, c > add a";
    expect("3.6", "", rules, "grounded", &[]);
    let output = Folder::with(&[("p.lp", &program("", rules))]).run(&["repair", "p.lp"]);
    assert!(output.stdout.contains("one founded and well-founded repair, with 3 changes"), "{output:?}");
    let rules = "not a > add a; not a, not b, not c > add c; a, not b > add b; a, c, b > remove b";
    expect("6.6", "", rules, "aft-well-founded", &["+a +b / +a +b"]);
    let rules = "a, not b > add b; not a, b > add a; not a, not b, not c > add c";
    expect("6.7", "", rules, "aft-well-founded", &["+c / +c"]);
    let rules = "not a, not b > add a | add b; a, not c > add c";
    expect("6.8", "", rules, "stable", &["+a +c", "+b"]);
    let partial = [" / +a +b +c", "+a +c / +a +c", "+b / +b", "+c / +a +b +c"];
    expect("6.8", "", rules, "partial-stable", &partial[..3]);
    expect("6.8", "", rules, "partial-grounded", &partial);
    let rules = "not a > add a; a, not b > add b | remove a";
    expect("6.14", "", rules, "justified", &["+a +b"]);
    expect("6.14", "", rules, "stable", &[]);
    // The paper calls {+p, +q} grounded. It is not even minimal, since {+q} satisfies both constraints.
    let rules = "not p, not q > add p; p, not q > add q";
    expect("7.4", "", rules, "minimal", &["+q"]);
    expect("7.4", "", rules, "grounded", &[]);
    expect("7.5", "", "not b, a > add b", "kripke-kleene", &[" / +a +b"]);
}

#[test]
fn grounded_repairs_with_variables_agree_with_brute_force() {
    // Bit `2 * predicate + individual` of a state is one atom.
    let (names, mut random) = (["p", "q", "r"], fastrand::Rng::with_seed(7));
    let atom = |bit: usize| format!("{}({})", names[bit / 2], bit % 2);
    for _ in 0..40 {
        let stored = random.usize(..64);
        let literal = |random: &mut fastrand::Rng| (random.usize(..3), random.usize(..2), random.bool());
        let bodies: Vec<_> = (0..3).map(|_| [literal(&mut random), literal(&mut random)]).collect();
        let mut text: String = (0..6).filter(|bit| stored >> bit & 1 == 1).map(|bit| atom(bit) + ".\n").collect();
        for body in &bodies {
            let [first, second] = body.map(|(name, variable, _)| format!("{}({})", names[name], ["X", "Y"][variable]));
            let [a, b] = body.map(|(.., holds)| if holds { "" } else { "not " });
            let verb = if body[0].2 { "remove" } else { "add" };
            text += &format!("%@ repair {verb} {first}\n:- X = 0..1, Y = 0..1, {a}{first}, {b}{second}.\n");
        }
        let asked = |update: usize| {
            let instances = bodies.iter().flat_map(|body| {
                (0..4).map(|values| body.map(|(name, variable, holds)| (2 * name + (values >> variable & 1), holds)))
            });
            let violated =
                instances.filter(|own| own.iter().all(|(bit, holds)| ((stored ^ update) >> bit & 1 == 1) == *holds));
            violated.fold(0, |asked, own| asked | 1 << own[0].0)
        };
        let is_grounded = |u: &usize| asked(*u) == 0 && (0..*u).all(|v| v & !u != 0 || asked(v) & u & !v != 0);
        let spell = |update: usize| {
            let signed = |sign, bits: usize| {
                (0..6).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| format!("{sign}{}", atom(bit)))
            };
            signed('+', update & !stored).chain(signed('-', update & stored)).collect::<Vec<_>>().join(" ")
        };
        let mut wanted: Vec<String> = (0..64).filter(is_grounded).map(spell).collect();
        wanted.sort();
        assert_eq!(repairs(&text, "grounded"), wanted, "{text}");
    }
}

#[test]
fn writing_needs_a_pick_and_keeps_the_rest_of_the_file() {
    let folder = Folder::with(&STAFF);
    assert_eq!(folder.run(&["repair", "--write", "rules.lp", "staff.lp"]).status, 1);
    assert_eq!(folder.read("staff.lp"), STAFF[1].1);
    assert_eq!(folder.run(&["repair", "--write", "--pick=1", "rules.lp", "staff.lp"]).status, 0);
    assert_eq!(folder.read("staff.lp"), STAFF[1].1.replace("dept(e1,hr). % since March\n", "") + "badge(e3).\n");

    let rules = program("", "p(X), bad(X) > remove p(X)");
    folder.write("rules.lp", rules);
    folder.write("data.lp", b"% caf\xe9\r\nbad(3). p(1..5).\r\np(2; 3; 9).\r\np(3).\r\n");
    assert_eq!(folder.run(&["repair", "--write", "rules.lp", "data.lp"]).status, 0);
    assert_eq!(std::fs::read(folder.path("data.lp")).unwrap(), b"% caf\xe9\r\nbad(3). p(1..2; 4..5).\r\np(2; 9).\r\n");
}

#[test]
fn a_hundred_violations_are_a_hundred_choices() {
    let text = format!("employee(1..100). dept(1..100,(a;b)).\n{ONE_DEPT}");
    let json = Folder::with(&[("p.lp", &text)]).run(&["repair", "--format=json", "--time-limit=120", "p.lp"]).json();
    assert_eq!(json["choices"].as_array().unwrap().len(), 100);
    assert_eq!(json["repairs"][0]["remove"].as_array().unwrap().len(), 100);
}

#[test]
fn harmful_and_impossible_repairs_are_not_offered() {
    let text = format!("employee(e). dept(e,a; e,b).\n{ONE_DEPT}staffed(D) :- dept(_,D).\n:- not staffed(a).\n");
    assert_eq!(repairs(&text, "grounded"), ["-dept(e,b)"]);
    let output = Folder::with(&[("p.lp", &program("", "not a > add a; a > remove a"))]).run(&["repair", "p.lp"]);
    assert!(output.status == 1 && output.stdout.contains("p.lp:3 and p.lp:5 cannot agree"), "{output:?}");
}

#[test]
fn a_bad_action_says_why() {
    for (rules, why) in [("a > add a", "Did you mean `remove a`?"), ("b > remove b", "which line 1 derives")] {
        let findings = check(&program("a. b :- a.", rules), &[]);
        let bad = findings.iter().find(|finding| finding["code"] == "bad-repair").unwrap();
        assert!(bad["message"].as_str().unwrap().contains(why), "{bad}");
    }
}

#[test]
fn the_editor_annotates_explains_and_repairs() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "p(1).\nq(1).\n:- p(X), q(X).\n");
    editor.settle("a.lp");
    let actions = editor.actions("a.lp", ":- p");
    let annotate = actions.iter().find(|action| action["data"]["kind"] == "repair-data").unwrap();
    editor.apply(&annotate["edit"]);
    assert!(brief(&editor.diagnostics("a.lp")).contains(&"1 data-conflict error".to_owned()));
    assert!(editor.hover("a.lp", "p(1)").contains("remove `p(1)`, as [line 4](a.lp#L4) asks"));
    let offered = editor.request("textDocument/completion", editor.at("a.lp", "remove"));
    assert!(offered.to_string().contains("remove q(X)"), "{offered}");
    let actions = editor.actions("a.lp", "p(1)");
    editor.apply(&actions[0]["edit"]);
    assert_eq!(editor.text("a.lp"), "q(1).\n%@ repair remove p(X)\n:- p(X), q(X).\n");
}

#[test]
fn one_fix_edits_every_file_that_it_must() {
    let rules = format!("{ONE_DEPT}%@ repair remove head(X,Y)\n:- head(X,Y), not dept(X,Y).\n");
    let config = "[[program]]\nfiles = [\"rules.lp\"]\ninstances = [\"staff.lp\"]\n";
    let staff = "#include \"heads.lp\".\nemployee(e). dept(e,a;e,b). % both\n";
    let mut editor = Editor::start(&[
        ("aspguard.toml", config),
        ("rules.lp", &rules),
        ("staff.lp", staff),
        ("heads.lp", "head(e,a).\nhead(f,c). dept(f,c).\n"),
    ]);
    editor.open_file("staff.lp");
    editor.settle("staff.lp");
    let actions = editor.actions("staff.lp", "e,a");
    let repairs: Vec<&Value> = actions.iter().filter(|action| action["data"]["kind"] == "repair-data").collect();
    assert_eq!(repairs.len(), 2);
    editor
        .apply(&repairs.iter().find(|action| action["title"].as_str().unwrap().contains("head(e,a)")).unwrap()["edit"]);
    assert_eq!(editor.text("staff.lp"), staff.replace("e,a;", ""));
    assert_eq!(editor.text("heads.lp"), "head(f,c). dept(f,c).\n");
    assert_eq!(editor.settle("staff.lp")["state"], "robust");
}

#[test]
fn writing_keeps_utf16() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::with(&[("rules.lp", &program("", "p(X), bad(X) > remove p(X)"))]);
    folder.write("data.lp", utf16("\u{feff}% é\r\nbad(3). p(3). p(4).\r\n"));
    let output = folder.run(&["repair", "--write", "rules.lp", "data.lp"]);
    assert_eq!(std::fs::read(folder.path("data.lp")).unwrap(), utf16("\u{feff}% é\r\nbad(3). p(4).\r\n"), "{output:?}");
}

#[test]
fn options_that_do_harm_together_are_refused_before_they_are_written() {
    let text =
        "p(1;2;3). bad(1;2).\n%@ repair remove p(X) | remove bad(X)\n:- p(X), bad(X).\n:- #count { X : p(X) } < 2.\n";
    let output = Folder::with(&[("p.lp", text)]).run(&["repair", "--pick", "2", "p.lp"]);
    assert!(output.status == 1 && output.stderr.contains("together would violate p.lp:4"), "{output:?}");
    assert!(!output.stdout.contains("--write applies it"), "{output:?}");
}

#[test]
fn a_fact_takes_its_own_comments_along_and_leaves_those_of_its_group() {
    let rule = "%@ repair remove bad(X)\n:- bad(X).\n";
    let data = "% All staff.\nbad(1). % left in May\ngood(1). % stays\n\n% On loan.\n% Until June.\nbad(2).\n\nbad(3). good(2). % both\n";
    let folder = Folder::with(&[("rule.lp", rule), ("data.lp", data)]);
    let run = folder.run(&["repair", "--write", "rule.lp", "data.lp"]);
    assert_eq!(folder.read("data.lp"), "% All staff.\ngood(1). % stays\n\n\ngood(2). % both\n", "{run:?}");
}

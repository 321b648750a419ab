//! Layers of rules. The examples are those of Šefránek, *Nonmonotonic Integrity Constraints*, by their numbers.

use serde_json::Value;

use crate::support::{Editor, Folder, brief, clingo, fixed, is_loud, line_of, strings};

const HOSPITAL: [(&str, &str); 4] = [
    ("national.lp", include_str!("../../examples/hospital/national.lp")),
    ("hospital.lp", include_str!("../../examples/hospital/hospital.lp")),
    ("ward.lp", include_str!("../../examples/hospital/ward.lp")),
    ("patients.lp", include_str!("../../examples/hospital/patients.lp")),
];

/// A folder with these layers, lowest first, as `1.lp`, `2.lp` and so on, and the name of the top one.
/// Each file has its `%@ overrides` on line 1, and its rules from line 2.
pub fn chain(layers: &[&str]) -> (Folder, String) {
    let folder = Folder::with(&[]);
    for (below, rules) in layers.iter().enumerate() {
        let order = if below == 0 { String::new() } else { format!("%@ overrides \"{below}.lp\"") };
        folder.write(&format!("{}.lp", below + 1), format!("{order}\n{rules}\n"));
    }
    (folder, format!("{}.lp", layers.len()))
}

pub fn models_in(folder: &Folder, semantics: &str, files: &[&str]) -> Vec<String> {
    let flags = ["layers", "--all", "--format=json", "--time-limit=120", "--semantics", semantics];
    let json = folder.run(&[&flags, files].concat()).json();
    let mut all: Vec<String> =
        json["models"].as_array().unwrap().iter().map(|model| strings(model).join(" ")).collect();
    all.sort();
    all
}

fn models(layers: &[&str], semantics: &str) -> Vec<String> {
    let (folder, top) = chain(layers);
    models_in(&folder, semantics, &[&top])
}

fn places(findings: &[Value]) -> Vec<String> {
    let place =
        |own: &Value| format!("{}:{} {}", own["file"].as_str().unwrap(), line_of(own), own["code"].as_str().unwrap());
    let mut all: Vec<String> = findings.iter().map(place).collect();
    all.sort();
    all
}

fn findings(layers: &[&str]) -> Vec<Value> {
    let (folder, top) = chain(layers);
    folder.check(&["--fixes", &top])
}

#[test]
fn the_examples_of_the_paper() {
    let thirteen = ["a. b.", "not a :- b."];
    assert_eq!(models(&thirteen, "dynamic"), ["b"]);
    assert_eq!(models(&thirteen, "refined"), ["b"]);
    assert_eq!(models(&thirteen, "dependency"), ["a", "b"]);
    let fourteen = ["a. b.", "not a :- b.", "c. a :- c. b :- c."];
    assert_eq!(models(&fourteen, "dependency"), ["a b c"]);
    let sixteen = ["c :- not b.", "a. b :- a, not c."];
    assert_eq!(models(&sixteen, "refined"), ["a b", "a c"]);
    assert_eq!(models(&sixteen, "dependency"), ["a b"]);
}

#[test]
fn a_tautology_resolves_a_clash_only_under_dynamic() {
    assert_eq!(models(&["a. not a.", "a :- a."], "dynamic"), ["a"]);
    assert!(models(&["a. not a.", "a :- a."], "refined").is_empty());
}

#[test]
fn rules_with_variables_are_rejected_instance_by_instance() {
    let layers = ["p(1..3). q(X) :- p(X).", "not p(2). -q(X) :- p(X), X > 2."];
    assert_eq!(models(&layers, "refined"), ["p(1) p(3) q(1) -q(3)"]);
}

#[test]
fn the_example_says_what_is_rejected_and_its_flat_program_agrees() {
    let folder = Folder::with(&HOSPITAL);
    let shown = folder.run(&["layers", "ward.lp", "patients.lp"]);
    let flat = folder.run(&["layers", "--flatten", "ward.lp"]).stdout;
    let checked = folder.run(&["check", "--fixes", "--time-limit=120", "ward.lp"]);
    let explained = folder.run(&["explain", "--time-limit=120", "national.lp:3", "ward.lp"]);
    assert_eq!((shown.status, checked.status), (0, 0));
    insta::assert_snapshot!([shown.stdout, flat.clone(), checked.stdout, explained.stdout].join("\n----\n"));

    let given = ["p1,macrolide", "p2,paracetamol", "p3,ibuprofen", "p3,penicillin"].map(|args| format!("give({args})"));
    assert_eq!(clingo::models(&(flat + HOSPITAL[3].1)), [given.into()]);
}

#[test]
fn unordered_layers_fall_back_to_dynamic_and_their_clash_is_reported() {
    let top = "%@ overrides \"left.lp\"\n%@ overrides \"right.lp\"\nq :- c.\n";
    let folder = Folder::with(&[("top.lp", top), ("left.lp", "p :- a.\n"), ("right.lp", "-p :- b.\n")]);
    let output = folder.run(&["layers", "top.lp"]);
    assert!(output.status == 0 && output.stderr.contains("Using `dynamic`"), "{output:?}");
    let found = folder.check(&["top.lp"]);
    assert_eq!(places(&found), ["right.lp:1 rule-conflict"]);
    assert_eq!(strings(&found[0]["witness"]), ["a", "b"]);
}

#[test]
fn a_settled_clash_hides_none_within_a_layer() {
    let found = findings(&["p :- a.", "not p :- b.\np :- c, d."]);
    assert_eq!(places(&found), ["1.lp:2 overridden", "2.lp:2 constraint-conflict"]);
    assert_eq!(strings(&found.iter().find(|own| is_loud(own)).unwrap()["witness"]), ["b", "c", "d"]);
}

#[test]
fn constraints_are_judged_after_overriding() {
    // In the plain union the first constraint is safe, and the second fails.
    let found = findings(&["p :- a.\n:- a, not p.\n:- p, b.", "-p :- b."]);
    assert_eq!(places(&found), ["1.lp:2 overridden", "1.lp:3 constraint-conflict"]);
    assert_eq!(strings(&found[1]["witness"]), ["a", "b"]);
}

#[test]
fn a_clash_that_a_higher_layer_settles_is_no_warning() {
    let found = findings(&["p :- a.\n-p :- b.", "p :- a, b."]);
    assert_eq!(places(&found), ["1.lp:3 overridden"]);
}

#[test]
fn overrides_are_written_out_on_either_side() {
    for (layers, wanted) in [
        (["a.\nb.", "not a :- b."], [("a :- not b.", "b"), ("b :- not a.", "a")]),
        (["a :- x.\nx. y.", "-a :- y."], [("a :- x, not y.", "-a x y"), ("-a :- y, not x.", "a x y")]),
        (["a :- x.\nx. y.", "not a :- y."], [("a :- x, not y.", "x y"), ("not a :- y, not x.", "a x y")]),
    ] {
        let (folder, top) = chain(&layers);
        let found = folder.check(&["--fixes", &top]);
        assert_eq!(places(&found), ["1.lp:2 overridden"]);
        let fixes = found[0]["fixes"].as_array().unwrap().iter().filter(|fix| fix["kind"] == "override");
        let results: Vec<[String; 2]> =
            fixes.map(|fix| ["1.lp", "2.lp"].map(|name| fixed(&folder.read(name), name, fix))).collect();
        for (rule, model) in wanted {
            let texts = results.iter().find(|texts| texts.concat().contains(rule));
            let texts = texts.unwrap_or_else(|| panic!("no {rule} in {results:?}"));
            let after = Folder::with(&[("1.lp", &texts[0]), ("2.lp", &texts[1])]);
            assert_eq!(models_in(&after, "refined", &[&top]), [model]);
            assert!(clingo::works(&texts.concat(), &[]) && after.check(&[&top]).is_empty(), "{texts:?}");
        }
    }
}

#[test]
fn no_fix_relies_on_a_rule_that_overrides_by_its_own_conclusion() {
    let found = findings(&["b :- c.\nc :- not x.", "b :- not y.", "not b :- c."]);
    let fixes = found.iter().flat_map(|finding| finding["fixes"].as_array().unwrap());
    let titles: Vec<&str> = fixes.map(|fix| fix["title"].as_str().unwrap()).collect();
    assert!(titles.iter().any(|title| title.contains("`not c`")), "{titles:?}");
    assert!(!titles.iter().any(|title| title.contains("`not b`")), "{titles:?}");
}

#[test]
fn an_input_has_no_say_in_what_is_overridden() {
    assert!(findings(&["p :- a.\n:- a, not p.", "-p :- not p."]).is_empty());
}

#[test]
fn a_cycle_or_a_missing_file_is_named() {
    let (first, second) = ("%@ overrides \"b.lp\"\na.\n", "%@ overrides \"a.lp\"\nb.\n");
    let folder = Folder::with(&[("a.lp", first), ("b.lp", second), ("c.lp", "c.\n%@ overrides \"gone.lp\"\n")]);
    for (file, place, cause) in [("a.lp", "b.lp:1", "in a circle"), ("c.lp", "c.lp:2", "no file `gone.lp`")] {
        let output = folder.run(&["layers", file]);
        assert!(output.status == 2 && output.stderr.contains(place) && output.stderr.contains(cause), "{output:?}");
        assert_eq!(places(&folder.check(&[file])), [format!("{place} layer-error")]);
    }
}

#[test]
fn what_clingo_would_refuse_or_aspguard_cannot_read_is_not_passed_over() {
    for (top, facts, wanted) in [
        ("%@ overrides \"low.lp\"\n-a :- b.", "b", "facts.lp:1:"),
        ("%@ overrides \"low.lp\"\n-a :- b(1).", "b(X).", "facts.lp:1:3: "),
        ("%@ overrides low.lp\n-a :- b.", "b.", "top.lp:1:1: "),
        ("%@ overrides \"low.lp\"\n#const n = 3.", "b.", "has a `#const` already"),
        ("%@ overrides \"low.lp\"\np(1..m).", "b.", "top.lp:2: `m` has no value"),
    ] {
        let folder = Folder::with(&[("low.lp", "#const n = 2. a."), ("top.lp", top), ("facts.lp", facts)]);
        for flag in ["--all", "--flatten"] {
            let output = folder.run(&["layers", flag, "top.lp", "facts.lp"]);
            assert!(output.status == 2 && output.stderr.contains(wanted), "{output:?}");
        }
    }
}

#[test]
fn a_flat_program_keeps_constants_externals_and_shown_terms() {
    let (folder, top) = chain(&["#const n = 2. p(n). #external e. [true]\n#show r(X) : p(X).", "-p(3) :- e."]);
    assert_eq!(models_in(&folder, "refined", &[&top]), ["e p(2) -p(3)"]);
    let shown = |flags: &[&str], options: &[&str]| {
        let flat = folder.run(&[&["layers", "--flatten", &top], flags].concat()).stdout;
        clingo::models_with(&flat, options).remove(0).into_iter().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(shown(&[], &[]), "-p(3) e p(2) r(2)");
    assert_eq!(shown(&[], &["-c", "n=3"]), "-p(3) e");
    assert_eq!(shown(&["-c", "n=3"], &[]), "-p(3) e");
}

#[test]
fn the_editor_hints_at_the_lower_rule_and_follows_edits_of_the_higher() {
    let mut editor = Editor::start(&HOSPITAL);
    editor.open_file("ward.lp");
    editor.open_file("national.lp");
    let hints = editor.diagnostics("national.lp");
    assert_eq!(brief(&hints), ["3 overridden hint", "4 overridden hint"]);
    assert_eq!(hints[1]["message"], "This is overridden by ward.lp:4 when `kidney_disease(p1). pain(p1).`");
    assert!(editor.diagnostics("ward.lp").is_empty());

    let names = editor.request("textDocument/completion", editor.at("ward.lp", "give(P,para"));
    assert!(names.to_string().contains("give/2") && !names.to_string().contains("overridden_"));
    let mut place = editor.at("ward.lp", "kidney_disease");
    place["context"] = serde_json::json!({ "includeDeclaration": true });
    // One is in the instance beside the layers.
    assert_eq!(editor.request("textDocument/references", place).as_array().unwrap().len(), 3);

    let actions = editor.actions("national.lp", "give(P,ibuprofen)");
    assert_eq!(actions[0]["data"]["kind"], "override");
    editor.apply(&actions[0]["edit"]);
    assert!(editor.text("national.lp").contains("give(P,ibuprofen) :- pain(P), not kidney_disease(P)."));
    assert_eq!(brief(&editor.diagnostics("national.lp")), ["3 overridden hint"]);

    editor.replace("ward.lp", "(P,ibuprofen) :- kidney_disease", "(P,ibuprofen) :- ulcer");
    editor.settle("ward.lp");
    assert_eq!(brief(&editor.diagnostics("national.lp")), ["3 overridden hint", "4 overridden hint"]);
    editor.replace("ward.lp", "not give(P,ibuprofen)", "watch(P)");
    editor.settle("ward.lp");
    assert_eq!(brief(&editor.diagnostics("national.lp")), ["3 overridden hint"]);
}

#[test]
fn the_editor_shows_the_flat_program_of_the_command_line() {
    let mut editor = Editor::start(&HOSPITAL[..3]);
    editor.open_file("ward.lp");
    let flat = editor.request("aspguard/flatten", editor.at("ward.lp", "%@"));
    assert_eq!(flat["text"], editor.folder.run(&["layers", "--flatten", "ward.lp"]).stdout);
    editor.open("plain.lp", "a.");
    let id = editor.ask("aspguard/flatten", editor.at("plain.lp", "a"));
    assert!(editor.response(id)["error"]["message"].as_str().unwrap().contains("no layers"));
}

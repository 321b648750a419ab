//! Exit statuses, formats, folders, configuration, and files as people save them.

use serde_json::{Value, json};

use crate::story::THERAPIES;
use crate::support::{
    Editor, Folder, check, clingo, fixed, full_capabilities, in_repository, is_loud, line_of, strings,
};

const CLASH: &str = "may(M) :- member(M).\n-may(M) :- overdue(M).\n";

fn brief(findings: &[Value]) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    findings
        .iter()
        .map(|own| format!("{}:{} {} {}", text(&own["file"]), line_of(own), text(&own["code"]), text(&own["severity"])))
        .collect()
}

#[test]
fn exit_statuses() {
    let folder = Folder::with(&[
        ("bad.lp", CLASH),
        ("good.lp", "a :- b(X).\n"),
        ("empty/notes.txt", ""),
        ("binary.lp", "\0\0\0\0\0\0"),
    ]);
    assert_eq!([folder.run(&["check", "good.lp"]).status, folder.run(&["check", "bad.lp"]).status], [0, 1]);
    for (arguments, message) in [
        (&["check", "good.lp", "gone.lp"][..], "cannot read gone.lp: no such file"),
        (&["check", "binary.lp"], "binary.lp: it is not a text file"),
        (&["check", "empty"], "no .lp, .asp or .clingo file in empty"),
        (&["check", "-c", "n=X", "good.lp"], "write it like n=8"),
        (&["explain", "gone.lp:1"], "cannot read gone.lp"),
        (&["explain", "bad.lp:3"], "bad.lp has no line 3"),
        (&["explain", "bad.lp"], "neither FILE:LINE"),
        (&["explain", "bad.lp:2", "--why", "p("], "`p(` is not an atom"),
        (&["explain", "bad.lp:2", "--why", "other"], "no predicate other/0"),
        (&["graph", "bad.lp:9"], "no line 9"),
    ] {
        let output = folder.run(arguments);
        assert!(output.status == 2 && output.stdout.is_empty() && output.stderr.contains(message), "{output:?}");
    }
}

#[test]
fn json_and_sarif() {
    let folder = Folder::with(&[("my rules.lp", "l(\"é💡\"). -may(M) :- overdue(M).\nmay(M) :- member(M).\n")]);
    insta::assert_snapshot!(folder.run(&["check", "--format=json", "--fixes", "my rules.lp"]).stdout);
    let log = folder.run(&["check", "--format=sarif", "--fixes", "."]).json();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(
        (&log["version"], &result["ruleId"], &result["level"]),
        (&json!("2.1.0"), &json!("rule-conflict"), &json!("warning"))
    );
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "my%20rules.lp");
    assert_eq!(
        result["relatedLocations"][0]["physicalLocation"]["region"],
        json!({ "startLine": 1, "startColumn": 10, "endLine": 1, "endColumn": 32 })
    );
    assert_eq!(
        result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"]["text"],
        ", not overdue(M)"
    );
}

#[test]
fn without_the_solver_a_conflict_is_only_possible() {
    let output = Folder::with(&[("a.lp", THERAPIES)]).run(&["check", "--no-solve", "--format=json", "a.lp"]);
    let finding = &output.json()["findings"][0];
    assert_eq!((output.status, &output.json()["complete"]), (0, &json!(false)));
    assert_eq!(
        (&finding["status"], &finding["severity"], &finding["witness"]),
        (&json!("possible"), &json!("hint"), &Value::Null)
    );
}

#[test]
fn an_instance_closes_the_program() {
    let encoding = ":- member(M), banned(M).\n".to_owned() + CLASH;
    let files = [
        ("rules.lp", encoding.as_str()),
        ("fine.lp", "member(a).\n"),
        ("late.lp", "member(a). overdue(a).\n"),
        ("odd.lp", "member(a). banned(a).\n"),
    ];
    let folder = Folder::with(&files);
    assert_eq!(brief(&folder.check(&["rules.lp"])), ["rules.lp:3 rule-conflict warning"]);
    assert!(folder.check(&["rules.lp", "fine.lp"]).iter().all(|finding| finding["severity"] == "hint"));
    assert_eq!(
        brief(&folder.check(&["late.lp", "rules.lp"])),
        ["rules.lp:1 undefined-predicate hint", "rules.lp:3 rule-conflict error"]
    );
    assert_eq!(brief(&folder.check(&["rules.lp", "odd.lp"]))[..1], ["rules.lp:1 constraint-conflict error"]);
}

#[test]
fn a_large_instance_gets_the_findings_of_a_small_one() {
    let rules = "torn(X) :- dept(X,Y), dept(X,Z), Y != Z.\n:- torn(_).\n:- dept(X,_), #count { Y : dept(X,Y) } > 2.\n{ lead(X,D) : dept(X,D) } = 1 :- torn(X).\n";
    let findings = |size: usize| {
        let facts: String = (0..size).map(|n| format!("dept(e{n},d{}).\n", n % 7)).collect();
        Folder::with(&[("rules.lp", rules), ("staff.lp", &format!("dept(e1,other).\n{facts}"))])
            .check(&["rules.lp", "staff.lp"])
    };
    assert_eq!(brief(&findings(5)), ["rules.lp:2 constraint-conflict error"]);
    assert_eq!(findings(3_000), findings(5));
}

#[test]
fn includes_resolve_as_in_clingo() {
    let folder = Folder::with(&[
        (
            "src/main.lp",
            "#include \"base.lp\". #include \"near.lp\".\n#include \"gone.lp\".\n#include <incmode>.\n-may(M) :- overdue(M), near.\n",
        ),
        ("base.lp", "may(M) :- member(M).\n#include \"src/main.lp\".\n"),
        ("src/base.lp", "this one is hidden by the one in the current folder"),
        ("src/near.lp", "near.\n"),
    ]);
    let expected = [
        "src/main.lp:2 include-error error",
        "base.lp:1 rule-conflict warning",
        "base.lp:2 repeated-include information",
    ];
    assert_eq!(brief(&folder.check(&["src/main.lp"])), expected);
}

#[test]
#[cfg(unix)]
fn a_linked_file_includes_what_is_beside_the_link() {
    let folder = Folder::with(&[
        ("shelf/rules.lp", "#include \"local.lp\".\n:- flag.\n"),
        ("shelf/local.lp", "flag :- #false.\n"),
        ("site/local.lp", "flag.\n"),
        ("top.lp", "#include \"site/link.lp\".\n"),
    ]);
    std::os::unix::fs::symlink(folder.path("shelf/rules.lp"), folder.path("site/link.lp")).unwrap();
    let fails = |path: &str| folder.check(&[path]).iter().any(is_loud);
    assert_eq!(["shelf/rules.lp", "site/link.lp", "site", "top.lp"].map(fails), [false, true, true, true]);

    let mut editor = Editor::start_with(folder, full_capabilities(), Value::Null);
    editor.open_file("site/link.lp");
    assert_eq!(editor.settle("site/link.lp")["state"], "findings");
}

#[test]
fn an_included_file_starts_in_the_current_part() {
    let folder = Folder::with(&[
        ("main.lp", "a :- x.\n#program later.\n#include \"no.lp\".\n-a :- z.\n"),
        ("no.lp", "-a :- y.\n"),
    ]);
    assert_eq!(brief(&folder.check(&["main.lp"])), ["main.lp:4 rule-conflict warning", "no.lp:1 rule-conflict hint"]);
}

#[test]
fn a_folder_means_each_program_and_the_configuration_groups_them() {
    let config = "version = 1\n[levels]\nsingleton-variable = \"error\"\nnever-applies = \"off\"\n\
                  [[program]]\nfiles = [\"guess.lp\", \"test.lp\"]\ninstances = [\"data/*.lp\"]\nconstants = { rooms = 2 }\n";
    let folder = Folder::with(&[
        ("aspguard.toml", config),
        ("guess.lp", "{ held(T,1..rooms) } = 1 :- talk(T).\n"),
        ("test.lp", ":- held(A,R), held(B,R), A < B.\n"),
        ("data/two.lp", "talk(a;b).\n"),
        ("data/three.lp", "talk(a;b;c).\n"),
        ("other/main.lp", "#include \"part.lp\".\nc :- a(Item), a(Itme).\nd :- c, not c.\n"),
        ("other/part.lp", CLASH),
    ]);
    let findings = folder.check(&["."]);
    let expected = [
        "guess.lp:1 unsatisfiable error",
        "test.lp:1 unsatisfiable error",
        "other/main.lp:2 singleton-variable error",
        "other/part.lp:2 rule-conflict warning",
    ];
    assert_eq!(brief(&findings), expected);
    assert!(
        findings[0]["message"].as_str().unwrap().starts_with("No answer set with `talk(a)`, `talk(b)` and `talk(c)`")
    );
    assert!(findings[0]["related"].as_array().unwrap().iter().any(|related| related["file"] == "data/three.lp"));
    assert_eq!(folder.check(&["data/three.lp"]).len(), 2);
    assert!(folder.check(&["-c", "rooms=3", "data/three.lp"]).is_empty());
    assert_eq!(strings(&folder.check(&["--strict", "test.lp"])[0]["witness"]).len(), 3);
}

#[test]
fn a_bad_configuration_is_named_with_its_place() {
    for (config, message) in [
        ("strict = yes\n", "aspguard.toml:1:10: "),
        ("\nstrikt = true\n", "aspguard.toml:2:1: unknown field `strikt`"),
        ("version = 2\nnew = 1\n", "aspguard.toml:1:11: this release reads format 1"),
        ("[levels]\nodd-lop = \"off\"\n", "aspguard.toml:2:1: there is no code `odd-lop`"),
        ("[constants]\nn = 1.5\n", "aspguard.toml:2:5: a constant's value"),
        ("[limits]\ntime = 0\n", "aspguard.toml:2:8: this limit is in seconds"),
        ("[[program]]\nfiles = [\"b.lp\"]\n", "aspguard.toml:2:10: there is no file `b.lp`"),
    ] {
        let output = Folder::with(&[("aspguard.toml", config), ("a.lp", "a.\n")]).run(&["check", "a.lp"]);
        assert!(output.status == 2 && output.stderr.contains(message), "{output:?}");
    }
}

#[test]
fn a_parameter_holds_back_what_depends_on_it() {
    let text = "big(X) :- size(X), X > limit.\n:- big(X), cheap(X).\n";
    assert_eq!(
        brief(&check(text, &[])),
        ["program.lp:1 parameter information", "program.lp:2 constraint-conflict hint"]
    );
    assert_eq!(strings(&check(text, &["-c", "limit=41"])[0]["witness"]), ["cheap(42)", "size(42)"]);
}

#[test]
fn a_script_is_never_run() {
    let folder = Folder::with(&[(
        "a.lp",
        &format!("#script (python)\nopen('ran', 'w')\ndef main(control): pass\n#end.\n{CLASH}"),
    )]);
    assert_eq!(brief(&folder.check(&["a.lp"])), ["a.lp:6 rule-conflict hint"]);
    assert!(!folder.path("ran").exists());
}

#[test]
fn users_text_stays_text_in_queries_and_dot() {
    let text = "p(\"\\\". :- . %\\\\\") :- x.\nbad(S) :- p(S), not bad(S).\n_hit(0,0,0). ap_x. -ip_x :- not x.\n";
    let findings = check(text, &[]);
    assert_eq!(
        (brief(&findings), strings(&findings[0]["witness"])),
        (vec!["program.lp:2 odd-loop warning".into()], vec!["x".into()])
    );
    let dot = Folder::with(&[("a.lp", text)]).run(&["graph", "a.lp:2"]).stdout;
    assert!(dot.contains(r#"[label="bad(\"\\\". :- . %\\\\\")\nundecided""#), "{dot}");
}

#[test]
fn files_as_people_save_them() {
    let text = format!("% café\n{}", CLASH.trim_end());
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let variants = [
        (text.clone().into_bytes(), None),
        (text.replace('\n', "\r\n").into_bytes(), None),
        (text.chars().map(|character| character as u8).collect(), None),
        (marked.clone().into_bytes(), Some("byte-order mark, which clingo refuses")),
        (utf16(u16::to_le_bytes, &marked), Some("UTF-16, which clingo refuses")),
        (utf16(u16::to_be_bytes, &marked), Some("UTF-16, which clingo refuses")),
        (utf16(u16::to_le_bytes, &text), Some("UTF-16, which clingo refuses")),
    ];
    let expected = check(&text, &[]);
    assert_eq!(brief(&expected), ["program.lp:3 rule-conflict warning"]);
    for (bytes, objection) in variants {
        let folder = Folder::with(&[]);
        folder.write("program.lp", bytes);
        let mut findings = folder.check(&["program.lp"]);
        if let Some(objection) = objection {
            assert!(findings.remove(0)["message"].as_str().unwrap().contains(objection));
        }
        assert_eq!(findings, expected);
    }
}

#[test]
fn line_ends_that_clingo_does_not_see_are_named() {
    let findings = check(&format!("% rules\n{CLASH}").replace('\n', "\r"), &[]);
    assert_eq!(brief(&findings), ["program.lp:1 file-encoding error"]);
}

#[test]
fn edits_keep_the_line_ends() {
    let text = "  a :- x, not b. % first\r\nb :- y, not c.\r\nc :- z, not a.";
    let fixes = check(text, &["--fixes"])[0]["fixes"].as_array().unwrap().clone();
    assert_eq!(
        fixed(text, "program.lp", fixes.iter().find(|fix| fix["kind"] == "contraposition").unwrap()),
        "  a :- x, not b. % first\r\n  b :- x, not a.\r\nb :- y, not c.\r\nc :- z, not a."
    );
    for after in fixes.iter().map(|fix| fixed(text, "program.lp", fix)) {
        assert!(
            after.matches('\n').count() == after.matches("\r\n").count()
                && after.contains("% first")
                && clingo::accepts(&after),
            "{after:?}"
        );
    }
}

#[test]
fn past_a_limit_the_refusal_is_clear() {
    let nested = |depth: usize| format!("p({}a{}) :- q.\n-p(X) :- r(X).\n", "f(".repeat(depth), ")".repeat(depth));
    assert_eq!(check(&nested(400), &["--fixes"])[0]["status"], "confirmed");
    for text in [nested(100_000), format!("p({}1).", "1+".repeat(100_000)), format!("p({}1).", "-".repeat(100_000))] {
        let finding = &check(&text, &[])[0];
        assert!(finding["code"] == "limit" && finding["message"].as_str().unwrap().contains("more than 500 deep"));
    }
    assert_eq!(check(&"(".repeat(100_000), &[])[0]["code"], "syntax-error");
    assert_eq!(
        brief(&check(&format!("p({}) :- r.\n:- p({}), q.\n", ["(1;2;3;4)"; 30].join(","), ["_"; 30].join(",")), &[])),
        ["program.lp:2 constraint-conflict hint"]
    );

    let folder = Folder::with(&[]);
    (0..=101).for_each(|n| folder.write(&format!("{n}.lp"), format!("#include \"{}.lp\".", n + 1)));
    assert!(folder.check(&["0.lp"])[0]["message"].as_str().unwrap().contains("more than 100 deep"));
    folder.write("large.lp", vec![b' '; (64 << 20) + 1]);
    let output = folder.run(&["check", "large.lp"]);
    assert!(output.status == 2 && output.stderr.contains("large.lp is larger than 64 MB"), "{output:?}");
}

#[test]
fn each_code_has_an_entry_whose_example_gets_it_and_whose_fix_does_not() {
    let folder = Folder::with(&[("a.lp", "")]);
    let log = folder.run(&["check", "--format=sarif", "a.lp"]).json();
    let manual = std::fs::read_to_string(in_repository("docs/codes.md")).unwrap();
    for code in
        log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap().iter().map(|rule| rule["id"].as_str().unwrap())
    {
        assert!(manual.contains(&format!("\n## {code}\n")), "{code} has no entry");
        let entry = folder.run(&["explain", code]).stdout;
        let examples: Vec<&str> =
            entry.split("```asp\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
        assert!(!examples.is_empty() || ["file-encoding", "limit"].contains(&code), "{code} has no example");
        // An example that begins with a file's name is a file beside the one that is checked.
        let (beside, examples): (Vec<&str>, Vec<&str>) =
            examples.into_iter().partition(|text| text.lines().next().unwrap().ends_with(".lp"));
        beside.iter().for_each(|text| folder.write(text.lines().next().unwrap().trim_start_matches("% "), text));
        for (index, example) in examples.into_iter().enumerate() {
            folder.write("program.lp", example);
            let findings = folder.check(&["program.lp"]);
            assert_eq!(findings.iter().any(|finding| finding["code"] == code), index == 0, "{code}: {example}");
            assert!(index == 0 || !findings.iter().any(is_loud), "{code}: {example}");
        }
    }
}

#[test]
fn the_example_of_the_readme_has_its_two_findings() {
    let findings = check(&std::fs::read_to_string(in_repository("examples/anticoagulation.lp")).unwrap(), &[]);
    assert_eq!(brief(&findings), ["program.lp:17 rule-conflict warning", "program.lp:24 constraint-conflict warning"]);
}

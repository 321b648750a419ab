//! ASP in Python files and notebooks: what is found, where it is reported, and that a fix keeps the string whole.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, fixed, is_loud, line_of};

/// A module in which `c` is a `Control`. The body begins on line 3.
fn module(body: &str) -> String {
    format!("import clingo, textwrap\nc = clingo.Control()\n{body}\nc.ground([('base', [])])\n")
}

fn loud(name: &str, text: &str) -> Vec<Value> {
    Folder::with(&[(name, text)]).check(&["--fixes", name]).into_iter().filter(is_loud).collect()
}

fn codes(findings: &[Value]) -> Vec<String> {
    findings.iter().map(|finding| format!("{} {}", line_of(finding), finding["code"].as_str().unwrap())).collect()
}

#[test]
fn a_string_is_followed_to_its_control_and_a_finding_is_at_its_token() {
    let bodies = [
        "c.add('base', [], 'p(Z) :- not q.')",
        "RULES = 'p(Z) :- not q.'\nc.add(RULES)",
        "class A:\n    RULES = 'p(Z) :- not q.'\nc.add(name='base', parameters=[], program=A.RULES)",
        "c.add(textwrap.dedent('''\\\n    r(\"é\").\n    p(Z) :- not q.'''))",
        "c.add('r(\"a\\\\n\").\\n\\tp(Z) :- not q.')",
        "c.add('p(' 'Z) ' + ':- not q.')",
        "text = 'r.'\ntext += 'p(Z) :- not q.'\nc.add(text)",
        "c.add(f'r({n}). {{ s }}. p(Z) :- not q.')",
        "c.add('r({}). {{ s }}. p(Z) :- not q.'.format(n))",
        "c.add('r(%d). %% note\\np(Z) :- not q.' % n)",
        "# language=clingo\nRULES = 'p(Z) :- not q.'",
        "clingo.ast.parse_string('p(Z) :- not q.', print)",
    ];
    for text in bodies.map(module) {
        let findings = loud("a.py", &text);
        let [finding] = &findings[..] else { panic!("{text}: {:?}", codes(&findings)) };
        let line = text.lines().nth(line_of(finding) - 1).unwrap();
        let column = finding["range"]["start"]["column"].as_u64().unwrap() as usize;
        assert_eq!(
            (finding["code"].as_str(), line.chars().nth(column - 1)),
            (Some("unsafe-variable"), Some('Z')),
            "{text}"
        );
    }
}

#[test]
fn a_hole_and_other_strings_cause_no_finding() {
    let bodies = [
        "QUERY = 'select a from b where not c.'\nseen = set()\nseen.add('p(X) :- ')",
        "c.add(f'p(X) :- {body}.')",
        "c.add(f'{name}(1). :- not q(1).')",
        "c.add(f'{rules}\\n:- not goal.')",
        "c.add(f'q(n{i}). :- not q(n1).')",
        "c.add('p(X) :- ' + body + '.')",
        "c.add(':- not goal. #show lost/1.')\nc.load(path)",
        "c.add(':- not goal.')\nwith c.backend() as b:\n    fill(b)",
        "c.add(':- not goal.')\nfill(c)",
        "if hard:\n    c.add('a. :- b.')\nelse:\n    c.add('b. :- a.')",
    ];
    for text in bodies.map(module) {
        assert_eq!(codes(&loud("a.py", &text)), [""; 0], "{text}");
    }
}

#[test]
fn strings_and_files_of_one_control_are_one_program() {
    let text = module("c.load('rules.lp')\nc.add('wet.')");
    let folder = Folder::with(&[("a.py", &text), ("rules.lp", "slips :- wet.\n:- slips.\n")]);
    let findings = folder.check(&["a.py"]);
    assert_eq!((&findings[0]["file"], &findings[0]["severity"]), (&json!("rules.lp"), &json!("error")));
}

#[test]
fn a_fix_is_spelt_as_its_string_needs() {
    let cases = [
        (r#"c.add(r"""diet(ann,"vegan"). {s}. :- s, diet(ann,vegan).""")"#, r#"ann,"vegan""#),
        (r#"c.add('diet(ann,"vegan"). {s}. :- s, diet(ann,vegan).')"#, r#"ann,"vegan""#),
        (r#"c.add("diet(ann,\"vegan\"). {s}. :- s, diet(ann,vegan).")"#, r#"ann,\"vegan\""#),
        (r#"c.add(f"diet(ann,\"vegan\"). {{s}}. :- s, diet(ann,vegan).")"#, r#"ann,\"vegan\""#),
    ];
    for (body, mended) in cases {
        let text = module(body);
        let findings = loud("a.py", &text);
        let results: Vec<String> =
            findings[0]["fixes"].as_array().unwrap().iter().map(|fix| fixed(&text, "a.py", fix)).collect();
        assert!(results.contains(&text.replace("ann,vegan", mended)), "{results:#?}");
        assert!(
            results.iter().all(|result| Folder::with(&[("a.py", result)]).run(&["check", "a.py"]).status != 2),
            "{results:#?}"
        );
    }
}

#[test]
fn the_driver_says_which_parts_are_grounded() {
    let text = module("c.add('step', ['t'], '{ go(t) }.')\nc.ground([('stpe', [clingo.Number(1)])])");
    let findings = loud("a.py", &text);
    let misspelt = findings.iter().find(|finding| line_of(finding) == 4).unwrap();
    assert_eq!(misspelt["code"], "idle-part");
    assert!(misspelt["message"].as_str().unwrap().ends_with("Did you mean `step/1`?"), "{misspelt}");
    assert_eq!(codes(&loud("a.py", &text.replace("stpe", "step"))), [""; 0]);
}

#[test]
fn a_notebook_has_cells_of_each_kind() {
    let cells = [
        ("markdown", "a :- "),
        ("code", "%%writefile rules.lp\nslips :- wet.\n:- slips."),
        ("code", "%%clingo 0 rules.lp -\nwet."),
        ("code", "%pip install clingo\nimport clingo\nRULES = '''\n% note\np(Z) :- not q.'''"),
        ("code", "c = clingo.Control()\nc.add(RULES)"),
    ];
    let cells = cells.map(|(kind, source)| json!({ "cell_type": kind, "source": source }));
    let text = json!({ "cells": cells, "nbformat": 4, "nbformat_minor": 4, "metadata": {} }).to_string();
    let places: Vec<Value> =
        loud("a.ipynb", &text).iter().map(|finding| json!([finding["cell"], line_of(finding)])).collect();
    assert_eq!(json!(places), json!([[2, 3], [4, 5]]));
}

#[test]
fn a_folder_takes_in_hosts_but_no_environment_and_a_setting_turns_that_off() {
    let wrong = module("c.add('p(Z) :- not q.')");
    let folder = Folder::with(&[
        ("a.lp", "a."),
        ("app.py", &wrong),
        ("env/pyvenv.cfg", ""),
        ("env/lib.py", &wrong),
        ("plain.py", "def ("),
    ]);
    let files = |folder: &Folder| {
        folder
            .check(&["."])
            .iter()
            .filter(|finding| is_loud(finding))
            .map(|finding| finding["file"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(files(&folder), ["app.py"]);
    assert_eq!((folder.run(&["format", ".", "app.py"]).status, folder.read("app.py")), (0, wrong));
    folder.write("aspguard.toml", "python = false\n");
    assert_eq!(files(&folder), [""; 0]);
}

#[test]
fn what_cannot_be_read_or_run_is_named() {
    let folder = Folder::with(&[
        ("bad.py", "import clingo\ndef f(:\n"),
        ("bad.ipynb", "{\"cells\": ["),
        ("a.py", &module("c.add('a.')")),
    ]);
    folder.write("long.py", module(&"c.add('a.')\n".repeat(501)));
    let cases: [(&[&str], &str); 5] = [
        (&["check", "long.py"], "more than 500 texts and files"),
        (&["check", "bad.py"], "line 2 is not valid Python"),
        (&["check", "bad.ipynb"], "bad.ipynb is not a notebook that can be read"),
        (&["solve", "a.py"], "`aspguard record` writes them as files"),
        (&["record", "-o", "out", "--", "no-such-command"], "cannot run `no-such-command`"),
    ];
    for (arguments, message) in cases {
        let output = folder.run(arguments);
        assert!(output.status == 2 && output.stderr.contains(message), "{arguments:?}: {}", output.stderr);
    }
}

#[test]
fn the_server_follows_the_cells_of_a_notebook() {
    let mut editor = Editor::start(&[]);
    let (uri, cell) = (editor.uri("a.ipynb"), |name: &str| format!("vscode-notebook-cell:/a.ipynb#{name}"));
    let item =
        |name: &str, text: &str| json!({ "uri": cell(name), "languageId": "python", "version": 1, "text": text });
    let listed = |name: &str| json!({ "kind": 2, "document": cell(name) });
    let wait_for_errors = |editor: &mut Editor, wanted: usize| {
        let errors = |all: &Vec<Value>| all.iter().filter(|one| one["severity"] == 1).count();
        editor.wait_for(|message| {
            message["params"]["uri"] == cell("b")
                && message["params"]["diagnostics"].as_array().map(errors) == Some(wanted)
        });
        editor.log.clear();
    };
    let notebook =
        json!({ "uri": uri, "notebookType": "jupyter-notebook", "version": 1, "cells": [listed("a"), listed("b")] });
    let items = [item("a", "%%file a.lp\nwet."), item("b", "%%clingo a.lp -\n:- wet.")];
    editor.notify("notebookDocument/didOpen", json!({ "notebookDocument": notebook, "cellTextDocuments": items }));
    wait_for_errors(&mut editor, 1);
    let range = json!({ "start": { "line": 1, "character": 0 }, "end": { "line": 1, "character": 4 } });
    let edit =
        json!({ "document": { "uri": cell("a"), "version": 2 }, "changes": [{ "range": range, "text": "{ wet }." }] });
    let change = json!({ "cells": { "textContent": [edit] } });
    editor.notify(
        "notebookDocument/didChange",
        json!({ "notebookDocument": { "uri": uri, "version": 2 }, "change": change }),
    );
    wait_for_errors(&mut editor, 0);
}

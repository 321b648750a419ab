//! What the editor shows and offers while a statement is being typed.

use serde_json::{Value, json};

use crate::support::{Editor, brief, position_of};

const FACTS: &str = "node(1..3).\n";

/// An editor in which `text` has just been typed between `FACTS` and `after`.
fn typed(text: &str, after: &str) -> Editor {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", &format!("{FACTS}{after}"));
    editor.edit("a.lp", FACTS.len()..FACTS.len(), text);
    editor
}

fn errors(editor: &mut Editor) -> Vec<String> {
    brief(&editor.diagnostics("a.lp")).into_iter().filter(|own| own.ends_with("error")).collect()
}

fn offers(text: &str) -> Vec<Value> {
    let mut editor = typed(text, "\n");
    let position = position_of(&editor.text("a.lp"), FACTS.len() + text.len());
    let params = json!({ "textDocument": { "uri": editor.uri("a.lp") }, "position": position });
    editor.request("textDocument/completion", params)["items"].as_array().cloned().unwrap_or_default()
}

fn labels(text: &str) -> Vec<String> {
    offers(text).iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn no_start_of_a_statement_is_an_error_while_it_is_typed() {
    let statements = [
        "big(N) :- node(N), 2 < N,\n    #count { M : node(M), M != N } > 1, N = 1..3.",
        "#show big/1.",
        "#const n = 3.",
        "name(\"a b\",1..2).",
        "file(F) :- node(F), F != \"a.lp\".",
        "#include <incmode>.",
        "#heuristic node(N) : node(N). [1,true]",
        ":~ node(N). [1@2,N]",
    ];
    for (statement, after) in statements.into_iter().flat_map(|own| [(own, "\n"), (own, "\nnode(4).\n")]) {
        let mut editor = typed("", after);
        for (at, character) in statement.char_indices() {
            editor.edit("a.lp", FACTS.len() + at..FACTS.len() + at, &character.to_string());
            assert_eq!(errors(&mut editor), [""; 0], "{}", editor.text("a.lp"));
        }
    }
}

#[test]
fn a_line_that_joins_the_statement_below_it_or_an_annotation_is_not_marked_while_it_is_typed() {
    let cases = [
        ("edge(1,2)", "\n{ in(X) : node(X) } = 1.\n"),
        ("out(X)", "\n:- node(7).\n"),
        (":~ node(N). [", "]\n"),
        ("%@ inp", "\nbig :- node(3).\n"),
    ];
    for (text, after) in cases {
        let shown = brief(&typed(text, after).diagnostics("a.lp"));
        assert!(!shown.is_empty() && shown.iter().all(|own| own.ends_with("hint")), "{text}: {shown:?}");
    }
}

#[test]
fn where_a_term_is_due_constants_are_offered_and_no_predicate() {
    for text in ["big :- node(X), X < no", "big :- node(X), Y = X-no", "big :- node(X), X = 1..no"] {
        assert_eq!(labels(&format!("#const nodes = 3. {text}")), ["nodes"], "{text}");
    }
    assert_eq!(labels("#const time = 3. #program step(t). big(t) :- node(X), X < t"), [""; 0]);
    assert!(labels("big :- node(X), -no").contains(&"node/1".to_owned()));
}

#[test]
fn what_more_typing_cannot_mend_is_an_error_at_once() {
    for text in ["a :- b,, c", "a :- b,.", "a :- b c d"] {
        assert_eq!(errors(&mut typed(text, "\n")), ["2 syntax-error error"], "{text}");
    }
}

#[test]
fn an_unfinished_statement_is_an_error_once_it_is_left() {
    let ways: [fn(&mut Editor); 4] = [
        |editor| editor.save("a.lp"),
        |editor| editor.replace("a.lp", "1..3", "1..4"),
        |editor| drop(editor.actions("a.lp", "node")),
        |editor| editor.notify("aspguard/typingEnded", editor.at("a.lp", "node")),
    ];
    for leave in ways {
        let mut editor = typed("a :- node(1),", "\n");
        editor.actions("a.lp", "a :-");
        assert_eq!(brief(&editor.diagnostics("a.lp")), ["2 syntax-error hint"]);
        assert_eq!(editor.settle("a.lp")["typing"], true);
        leave(&mut editor);
        assert_eq!(errors(&mut editor), ["2 syntax-error error"]);
        assert_eq!(editor.settle("a.lp")["typing"], false);
    }
}

#[test]
fn a_variable_or_a_number_is_never_completed_to_a_name() {
    for text in
        ["big(N) :- node(N), 2 < N", "big(N) :- node(N,N1), 2 < N", "big :- node(N", "p2 :- node(2", "a :- node(_"]
    {
        assert_eq!(labels(text), [""; 0], "{text}");
    }
    assert_eq!(labels("big(Node) :- node(No"), ["Node"]);
    assert!(labels("big :- no").contains(&"node/1".to_owned()));
}

#[test]
fn aggregates_choices_and_optimisation_come_as_snippets() {
    let snippet = |text: &str| offers(text)[0]["textEdit"]["newText"].as_str().unwrap().to_owned();
    assert_eq!(snippet(":- #su"), "#sum { ${1:W},${2:X} : ${3:weight(X,W)} }");
    assert_eq!(snippet("#mini"), "#minimize { ${1:W}@${2:1},${3:X} : ${4:cost(X,W)} }.");
    assert_eq!(snippet("choi"), "{ ${1:in(X)} : ${2:item(X)} }.");
    assert_eq!(labels("a :- choi"), [""; 0]);
}

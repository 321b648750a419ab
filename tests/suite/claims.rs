//! Claims with instances, in JSON, and in the editor.

use serde_json::json;

use crate::support::{Editor, Folder, brief, check, clingo, line_of, position_of, strings};

const BERTHS: &str = "{ moored(B,P,in;B,P,out) : berth(P) } = 1 :- boat(B).\n:- moored(A,P,D), moored(B,P,D), A < B.\n";
const NEVER: &str = "%@ never moored(A,P,_), moored(B,P,_), A < B.\n";

#[test]
fn a_broken_never_has_a_witness_and_one_of_its_answer_sets() {
    let found = check(&format!("{BERTHS}{NEVER}"), &[]);
    let facts: String = strings(&found[0]["witness"]).iter().map(|fact| format!("{fact}.")).collect();
    let model = strings(&found[0]["model"]);
    assert!(clingo::models(&format!("{BERTHS}{facts}")).contains(&model.iter().cloned().collect()), "{model:?}");
    assert_eq!(model.iter().filter(|atom| atom.starts_with("moored")).count(), 2);
}

#[test]
fn an_instance_can_break_a_never_and_its_own_sometimes_but_not_the_encodings() {
    let rules = format!("{BERTHS}%@ sometimes moored(_,quay,_).\n%@ never moored(ark,pier,in).\n");
    let data = "boat(ark). berth(pier).\n%@ sometimes moored(_,quay,_).\n";
    let folder = Folder::with(&[("rules.lp", &rules), ("data.lp", data)]);
    let found = folder.check(&["rules.lp", "data.lp"]);
    let places: Vec<_> = found.iter().map(|finding| (finding["file"].as_str().unwrap(), line_of(finding))).collect();
    assert_eq!(places, [("rules.lp", 4), ("data.lp", 2)]);
    assert!(found.iter().all(|finding| finding["code"] == "broken-claim" && finding["severity"] == "error"));
    assert_eq!(folder.check(&["data.lp"]), [] as [serde_json::Value; 0]);
}

#[test]
fn a_claim_follows_edits_and_has_a_hover_and_a_verdict_of_its_own() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", &format!("{BERTHS}{NEVER}:- boat(B), not moored(B,_,in), tide.\n"));
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["3 broken-claim warning", "1 broken-claim information"]);
    assert!(editor.hover("a.lp", "never").starts_with("**This claim is false.**"));
    assert!(editor.hover("a.lp", ":- boat(B), not").starts_with("**Rules out guesses"));
    assert_eq!(editor.request("aspguard/witness", editor.at("a.lp", "never"))["name"], "a-witness-3.lp");
    assert_eq!(editor.request("aspguard/graph", editor.at("a.lp", "never"))["code"], "broken-claim");

    editor.replace("a.lp", "moored(A,P,D), moored(B,P,D)", "moored(A,P,_), moored(B,P,_)");
    assert_eq!(brief(&editor.diagnostics("a.lp")), [""; 0]);
    let range = json!({ "start": { "line": 2, "character": 1 }, "end": { "line": 2, "character": 2 } });
    let hints = editor
        .request("textDocument/inlayHint", json!({ "textDocument": { "uri": editor.uri("a.lp") }, "range": range }));
    assert!(
        hints.as_array().unwrap().iter().any(|hint| hint["label"] == "holds" && hint["position"]["line"] == 2),
        "{hints}"
    );

    editor.replace("a.lp", "%@ never", "%@ sometimes");
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["3 broken-claim warning"]);
    editor.replace("a.lp", "%@", "%");
    assert_eq!(brief(&editor.diagnostics("a.lp")), [""; 0]);
}

#[test]
fn completion_navigation_and_rename_work_in_a_claim() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", &format!("{NEVER}{BERTHS}%@ sometimes moo"));
    let end = position_of(&editor.text("a.lp"), editor.text("a.lp").len());
    let offered = editor
        .request("textDocument/completion", json!({ "textDocument": { "uri": editor.uri("a.lp") }, "position": end }));
    assert_eq!(offered["items"][0]["label"], "moored/3");
    let definitions = editor.request("textDocument/definition", editor.at("a.lp", "moored"));
    assert_eq!(definitions[0]["range"]["start"]["line"], 1);

    for (old, new) in [("moored", "docked"), ("B,P,_", "Other")] {
        let mut params = editor.at("a.lp", old);
        params["newName"] = json!(new);
        let edit = editor.request("textDocument/rename", params);
        editor.apply(&edit);
    }
    let renamed = format!("{}{BERTHS}", NEVER.replace('B', "Other")).replace("moored", "docked");
    assert_eq!(editor.text("a.lp"), renamed + "%@ sometimes moo");
}

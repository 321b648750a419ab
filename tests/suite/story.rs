//! The main job, over the protocol: type, see the squiggle, read the hover, apply the fix, see it clear.

use serde_json::json;

use crate::support::{Editor, brief};

pub const THERAPIES: &str = "\
leukemia :- anemia, not abnormal_skin.
melanoma :- lesion, not swollen_nodes.
chemotherapy :- leukemia, not immunosuppressed.
immunotherapy :- melanoma, not autoimmune.
:- chemotherapy, immunotherapy.
";

#[test]
fn a_conflict_is_typed_explained_and_guarded() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "");
    for (offset, character) in THERAPIES.char_indices() {
        editor.edit("a.lp", offset..offset, &character.to_string());
    }
    let diagnostics = editor.diagnostics("a.lp");
    assert_eq!(brief(&diagnostics), ["5 constraint-conflict warning"]);
    assert_eq!(diagnostics[0]["message"], "This constraint fails for `anemia. lesion.`");
    assert_eq!(diagnostics[0]["relatedInformation"].as_array().unwrap().len(), 4);
    insta::assert_snapshot!(editor.hover("a.lp", ":- chemo"));

    let actions = editor.actions("a.lp", ":- chemo");
    assert_eq!(actions[0]["title"], "`chemotherapy` gives way: add `not immunotherapy` to line 3");
    editor.apply(&actions[0]["edit"]);
    assert_eq!(editor.text("a.lp"), THERAPIES.replace("immunosuppressed.", "immunosuppressed, not immunotherapy."));
    assert_eq!(editor.diagnostics("a.lp"), Vec::<serde_json::Value>::new());
    assert_eq!(editor.settle("a.lp")["state"], "robust");
    assert!(editor.hover("a.lp", ":- chemo").contains(
        "`not immunotherapy` ([line 3](a.lp#L3)) and `immunotherapy` ([line 5](a.lp#L5)) exclude each other"
    ));
}

#[test]
fn an_odd_loop_is_explained_and_amended() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "review(D) :- draft(D), not rejected(D).\narchived(D) :- stale(D), not review(D). % old\nrejected(D) :- flagged(D), not archived(D).\n");
    assert_eq!(brief(&editor.diagnostics("a.lp")), ["1 odd-loop warning"]);
    insta::assert_snapshot!(editor.hover("a.lp", "rejected(D)."));

    let actions = editor.actions("a.lp", "review");
    assert_eq!(actions[0]["data"], json!({ "kind": "enforce", "changes": null }));
    assert_eq!(actions[1]["data"], json!({ "kind": "contraposition", "changes": ["draft(d1)"] }));
    editor.apply(&actions[1]["edit"]);
    assert!(editor.text("a.lp").contains("not rejected(D).\nrejected(D) :- draft(D), not review(D).\n"));
    assert_eq!(brief(&editor.diagnostics("a.lp")), Vec::<String>::new());
}

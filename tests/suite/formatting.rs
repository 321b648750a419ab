//! `aspguard format`, and formatting in the editor.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Editor, Folder};

fn formatted_within(width: usize, text: &str) -> String {
    let folder = Folder::with(&[("a.lp", text), ("aspguard.toml", &format!("[format]\nwidth = {width}\n"))]);
    assert_eq!(folder.run(&["format", "a.lp"]).status, 0);
    let again = folder.run(&["format", "--check", "."]);
    assert_eq!((again.status, again.stdout.as_str()), (0, ""), "formatting twice");
    folder.read("a.lp")
}

#[test]
fn each_construct_has_its_spaces() {
    let pairs = [
        ("probe(X):-tight(X),not loose(X).", "probe(X) :- tight(X), not loose(X)."),
        ("  :-p( X , Y ) ,X<-Y ; not  not -q .", ":- p(X,Y), X < -Y; not not -q."),
        ("1{a(X):b(X),c;d}2:-e(1 .. 3).", "1 { a(X) : b(X), c; d } 2 :- e(1..3)."),
        ("a|-b:-|X - 1|>=2 * Y,p(X,Y).", "a | -b :- |X-1| >= 2*Y, p(X,Y)."),
        ("s(S):-S=#sum+{W , X:w(X,W),ok(X);1 , a}.", "s(S) :- S = #sum+ { W,X : w(X,W), ok(X); 1,a }."),
        (":~a(X).[1 @ 2, X]", ":~ a(X). [1@2,X]"),
        ("#minimize{C@1,X:c(X,C)}.", "#minimize { C@1,X : c(X,C) }."),
        ("#const n=-3.", "#const n = -3."),
        ("#show  -p / 1 . #show .", "#show -p/1. #show."),
        ("#show f(X):p(X),q.", "#show f(X) : p(X), q."),
        ("#include<incmode>.", "#include <incmode>."),
        ("#heuristic a:b.[1,true]", "#heuristic a : b. [1,true]"),
        ("e(1 , 2; 2,3;3,4).p(\"a :-b,c\" , @f( 1 )).", "e(1,2; 2,3;3,4). p(\"a :-b,c\",@f(1))."),
        ("a. b:-a.", "a.\nb :- a."),
    ];
    let lines = |side: fn(&(&'static str, &'static str)) -> &'static str| pairs.iter().map(side).collect::<Vec<_>>();
    assert_eq!(formatted_within(100, &lines(|pair| pair.0).join("\n")), lines(|pair| pair.1).join("\n") + "\n");
}

#[test]
fn long_statements_are_broken_and_comments_stay_in_their_places() {
    let text = "\n\n% Who works when.\n\n\n\n\n  %@ input nurse/1\n  \
        tired(N):-nurse(N),works(N,D,night),works(N,D+1,early),not rested(N).   % two in a row\n\
        :- day(D),#count{N:works(N,D,night),nurse(N),trained(N),not on_leave(N,D)}<2.\n\
        {works(N,D,S):shift(S);off(N,D):allowed_to_be_off(N)}=1:-nurse(N),day(D).\n\
        short:-a,\nb.\n\
        c :- a, % first\n% about b\nb.\n\
        d :- a % first\n, b %* inner *% , c.\n\
        edge(1,2;\n     2,3).\n\n\n% The end.";
    insta::assert_snapshot!(formatted_within(50, text));
}

#[test]
fn comments_at_the_ends_of_a_bodys_lines_keep_their_column() {
    let text = "a :- b,       % one\n     not c,   % two\n     d.       % three\n";
    assert_eq!(formatted_within(100, text), "a :-\n    b,       % one\n    not c,   % two\n    d.       % three\n");
}

#[test]
fn errors_scripts_and_theory_atoms_are_left_alone() {
    let kept = "#script (python)\ndef f( x ):\n\treturn x\n#end.\n  a:-b,,c.\n&diff{x- y}<=3:-a.\np(X):-q(X\n";
    assert_eq!(formatted_within(100, &format!("a:-b.\n{kept}")), format!("a :- b.\n{kept}"));
}

#[test]
fn encodings_line_ends_links_and_permissions_are_kept() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let files = [
        (
            b"% caf\xe9\r\na:-b,\r\nc.\r\nd:-a.".to_vec(),
            b"% caf\xe9\r\na :-\r\n    b,\r\n    c.\r\nd :- a.\r\n".to_vec(),
        ),
        ("\u{feff}a:-b.\n".into(), "\u{feff}a :- b.\n".into()),
        (utf16("\u{feff}a:-b. % é\n"), utf16("\u{feff}a :- b. % é\n")),
        ("".into(), "".into()),
    ];
    for (before, after) in files {
        let folder = Folder::with(&[]);
        folder.write("a.lp", before);
        assert_eq!(folder.run(&["format", "a.lp"]).status, 0);
        assert_eq!(std::fs::read(folder.path("a.lp")).unwrap(), after);
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = Folder::with(&[("real.lp", "a:-b.\n")]);
        symlink("real.lp", folder.path("link.lp")).unwrap();
        std::fs::set_permissions(folder.path("real.lp"), PermissionsExt::from_mode(0o640)).unwrap();
        folder.run(&["format", "link.lp"]);
        assert!(folder.path("link.lp").is_symlink() && folder.read("real.lp") == "a :- b.\n");
        assert_eq!(std::fs::metadata(folder.path("real.lp")).unwrap().permissions().mode() & 0o777, 0o640);
    }
}

#[test]
fn check_shows_a_diff_and_a_bad_path_does_not_stop_the_rest() {
    let folder = Folder::with(&[("a.lp", "a.\nb:-a.\n")]);
    let run = folder.run(&["format", "--check", "."]);
    assert_eq!((run.status, run.stdout.as_str()), (1, "--- a.lp\n+++ a.lp\n@@ -1,2 +1,2 @@\n a.\n-b:-a.\n+b :- a.\n"));
    assert_eq!(folder.read("a.lp"), "a.\nb:-a.\n");
    let run = folder.run(&["format", "missing.lp", "a.lp"]);
    assert!(run.status == 2 && run.stderr.contains("cannot read missing.lp"), "{run:?}");
    assert_eq!(folder.read("a.lp"), "a.\nb :- a.\n");
    folder.write("aspguard.toml", "[format]\nwidth = 3\n");
    assert!(folder.run(&["format", "a.lp"]).stderr.contains("aspguard.toml:2:9: this limit is in characters"));
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with(&[]);
    let mut child =
        folder.command().args(["format", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"a:-b.").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"a :- b.\n");
}

#[test]
fn the_editor_formats_a_statement_at_its_full_stop_a_range_and_the_document() {
    let mut editor = Editor::start(&[]);
    editor.open("a.lp", "a:-b. % so.\r\nc:-d(\"💡\"),e.\r\nf:-g.\r\nh:-i.");
    let mut format = |method: &str, from: &str, to: &str| {
        let (start, end) = (editor.at("a.lp", from), editor.at("a.lp", to));
        let params = json!({
            "textDocument": start["textDocument"], "position": start["position"], "ch": ".",
            "range": { "start": start["position"], "end": end["position"] },
            "options": { "tabSize": 4, "insertSpaces": true },
        });
        let edits = editor.request(&format!("textDocument/{method}"), params);
        editor.apply_to("a.lp", &edits);
        editor.text("a.lp")
    };
    assert_eq!(format("onTypeFormatting", "\r\nc", "a"), "a:-b. % so.\r\nc:-d(\"💡\"),e.\r\nf:-g.\r\nh:-i.");
    assert_eq!(format("onTypeFormatting", "\r\nf", "a"), "a:-b. % so.\r\nc :- d(\"💡\"), e.\r\nf:-g.\r\nh:-i.");
    assert_eq!(format("rangeFormatting", "g.", "h:"), "a:-b. % so.\r\nc :- d(\"💡\"), e.\r\nf :- g.\r\nh:-i.");
    assert_eq!(format("formatting", "a", "a"), "a :- b. % so.\r\nc :- d(\"💡\"), e.\r\nf :- g.\r\nh :- i.\r\n");
}

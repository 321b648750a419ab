//! Questions that never end, solvers that die, and sessions that go on for long.

use serde_json::{Value, json};

use crate::support::{Editor, Folder, brief, full_capabilities};

const ENDLESS: &str = "n(0).\nn(X+1) :- n(X), X != -1.\n:- n(X), X < 0.\n";
const PIGEONS: &str = "{ in(P,1..24) } = 1 :- P = 1..25.\n:- in(P,H), in(Q,H), P < Q.\n";
const CLASH: &str = "a :- x.\n-a :- y.\n";

fn editor(limits: Value) -> Editor {
    Editor::start_with(Folder::with(&[]), full_capabilities(), json!({ "limits": limits }))
}

/// The messages that name what has stopped the solver.
fn unknowns(editor: &mut Editor) -> Vec<String> {
    let causes = ["timed out", "its limit of", "ended unexpectedly", "was cancelled"];
    let messages = editor.diagnostics("a.lp").into_iter().map(|found| found["message"].as_str().unwrap().to_owned());
    messages.filter(|message| causes.iter().any(|cause| message.contains(cause))).collect()
}

#[test]
fn out_of_time_is_reported_as_unknown_and_the_server_recovers() {
    // Grounding that is cut short has a rule to blame.
    let cases = [(ENDLESS, "grounding timed out", "findings"), (PIGEONS, "timed out after 1 s", "incomplete")];
    for (text, cause, state) in cases {
        let mut editor = editor(json!({ "time": 1, "memory": 100_000 }));
        editor.open("a.lp", text);
        assert!(unknowns(&mut editor)[0].contains(cause));
        assert_eq!(editor.settle("a.lp")["state"], state);
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": { "limits": { "time": 120 } } }));
        editor.replace("a.lp", text, CLASH);
        assert_eq!(brief(&editor.diagnostics("a.lp")), ["2 rule-conflict warning"]);

        let output = Folder::with(&[("a.lp", text)]).run(&["check", "--format=json", "--time-limit=0.3", "a.lp"]);
        let findings = output.json()["findings"].as_array().unwrap().clone();
        assert_eq!((output.status, &output.json()["complete"]), (i32::from(state == "findings"), &json!(false)));
        assert!(findings.iter().any(|finding| finding["status"] == "possible"));
    }
}

#[test]
fn while_the_solver_is_busy_the_server_answers_and_shows_progress_that_can_be_cancelled() {
    let mut editor = editor(json!({ "time": 3_600 }));
    editor.open("a.lp", PIGEONS);
    let begun = editor.wait_for(|message| message["params"]["value"]["kind"] == "begin");
    assert!(editor.hover("a.lp", "in(P,H)").contains("is guessed"));
    // An edit takes the solver off the old question, and the search over all guesses comes last.
    editor.edit("a.lp", 0..0, CLASH);
    editor.wait_for(|message| message["params"]["diagnostics"][0]["severity"] == 2);
    assert_eq!(editor.actions("a.lp", "-a")[0]["data"]["kind"], "guard");

    editor.notify("window/workDoneProgress/cancel", json!({ "token": "of some earlier work" }));
    let status = editor.request("aspguard/status", json!({ "textDocument": { "uri": editor.uri("a.lp") } }));
    assert_eq!(status["state"], "analysing");
    editor.notify("window/workDoneProgress/cancel", json!({ "token": begun["params"]["token"] }));
    editor.wait_for(|message| message["params"]["value"]["kind"] == "end");
    assert!(matches!(&unknowns(&mut editor)[..], [only] if only.contains("The analysis was cancelled.")));
}

#[cfg(target_os = "linux")]
mod processes {
    use std::time::Duration;

    use super::*;

    fn children(parent: u32) -> Vec<i32> {
        let threads = std::fs::read_dir(format!("/proc/{parent}/task")).unwrap().flatten();
        let lists: Vec<String> =
            threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok()).collect();
        lists.join(" ").split_whitespace().map(|id| id.parse().unwrap()).collect()
    }

    fn status_field(id: i32, field: &str) -> Option<String> {
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        Some(status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.to_owned())
    }

    fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
        (0..12_000)
            .find_map(|_| look().or_else(|| (std::thread::sleep(Duration::from_millis(10)), None).1))
            .expect("it never happened")
    }

    /// The solver process of this server, other than `known`.
    fn solver_of(editor: &Editor, known: i32) -> i32 {
        eventually(|| children(editor.server.id()).into_iter().find(|id| *id != known))
    }

    fn kill(id: i32) {
        // SAFETY: signals one process, which the server that this test started has started.
        assert_eq!(unsafe { libc::kill(id, libc::SIGKILL) }, 0);
    }

    #[test]
    fn a_solver_that_is_killed_is_replaced_and_a_second_death_is_reported() {
        let mut editor = editor(json!({ "time": 3_600 }));
        editor.open("a.lp", PIGEONS);
        let first = solver_of(&editor, 0);
        kill(first);
        kill(solver_of(&editor, first));
        assert!(
            matches!(&unknowns(&mut editor)[..], [only] if only.contains("The solver process ended unexpectedly."))
        );
        editor.replace("a.lp", "1..25", "1..2");
        assert_eq!(editor.settle("a.lp")["state"], "robust");
    }

    #[test]
    fn endless_grounding_meets_the_memory_limit() {
        let mut editor = editor(json!({ "time": 3_600, "memory": 64 }));
        editor.open("a.lp", ENDLESS);
        assert!(
            unknowns(&mut editor)
                .iter()
                .any(|message| message.contains("The solver needed more than its limit of 64 MB."))
        );
    }

    #[test]
    fn no_solver_outlives_a_killed_server() {
        let mut editor = editor(json!({ "time": 3_600 }));
        editor.open("a.lp", PIGEONS);
        let solver = solver_of(&editor, 0);
        editor.wait_for(|message| message["params"]["value"]["kind"] == "begin");
        editor.server.kill().unwrap();
        eventually(|| status_field(solver, "State:").is_none_or(|state| state == "Z").then_some(()));
    }

    /// clingo never frees a symbol, so only a new process bounds its memory.
    #[test]
    fn a_solver_that_has_read_much_is_replaced() {
        let (mut editor, long) = (editor(json!({ "time": 120 })), "x".repeat(100_000));
        editor.open("a.lp", &format!("{{ a }}.\n:- not a.\nb(\"{long}\") :- a.\n"));
        let first = solver_of(&editor, 0);
        let edits = (0..400).position(|n| {
            editor.edit("a.lp", 0..editor.text("a.lp").find('\n').unwrap(), &format!("{{ a; c{n} }}."));
            assert_eq!(editor.settle("a.lp")["state"], "robust");
            editor.log.clear();
            !children(editor.server.id()).contains(&first)
        });
        assert!(edits.is_some());
    }

    #[test]
    fn the_servers_memory_is_flat_over_ten_thousand_edits() {
        let mut editor = editor(json!({ "time": 120 }));
        editor.open("a.lp", CLASH);
        let mut resident_after = |edits: std::ops::Range<usize>| {
            for n in edits {
                editor.edit("a.lp", 0..editor.text("a.lp").find('\n').unwrap(), &format!("a :- x{n}."));
                if n % 10 == 0 {
                    editor.settle("a.lp");
                    editor.log.clear();
                }
            }
            status_field(editor.server.id() as i32, "RssAnon:").unwrap().parse::<u64>().unwrap()
        };
        let (early, late) = (resident_after(0..2_000), resident_after(2_000..12_000));
        assert!(late < early + 12_000, "{early} kB grew to {late} kB");
    }
}

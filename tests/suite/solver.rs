//! The solver process, through its pipe and through `aspguard profile`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, check, line_of};

struct Process {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Process {
    fn start() -> Self {
        let mut command = Folder::with(&[]).command();
        command.current_dir(std::env::temp_dir()).args(["solver-process", "512"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { replies: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// The replies before `Done`, or up to a failure.
    fn ask(&mut self, commands: Value) -> Vec<Value> {
        writeln!(self.child.stdin.as_mut().unwrap(), "{}", json!({ "commands": commands, "keep": true })).unwrap();
        let mut found = Vec::new();
        for line in (&mut self.replies).lines() {
            let reply: Value = serde_json::from_str(&line.unwrap()).unwrap();
            if reply.get("Done").is_some() {
                break;
            }
            found.push(reply);
            if found.last().unwrap().get("Failed").is_some() {
                break;
            }
        }
        found
    }

    fn solve(&mut self, assume: &[&Value]) -> Vec<Value> {
        self.ask(json!([{ "Solve": { "assume": assume, "shown": true } }]))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        self.child.wait().unwrap();
    }
}

#[test]
fn one_grounding_answers_many_questions() {
    let mut process = Process::start();
    let program = "#external on(1..3). [free] hot :- on(1). :- on(1), on(3). #show hot/0.";
    let replies = process.ask(json!([{ "Start": [] }, { "Ground": program }, { "Literals": ["on", 1] }]));
    let literal = |atom: &str| {
        let mut pairs = replies[1]["Literals"].as_array().unwrap().iter();
        &pairs.find(|pair| pair[0] == atom).unwrap()[1]
    };
    let [one, two, three] = ["on(1)", "on(2)", "on(3)"].map(literal);
    assert_eq!(process.solve(&[one, two]), [json!({ "Atoms": ["hot"] }), json!("Satisfiable")]);

    let core = process.solve(&[one, three, two]).remove(0)["Unsatisfiable"].take();
    let core = core.as_array().unwrap();
    assert!(core.len() == 2 && core.contains(one) && core.contains(three), "{core:?}");

    process.ask(json!([{ "Ground": ":- hot, on(2)." }]));
    assert!(process.solve(&[one, two])[0].get("Unsatisfiable").is_some());
    assert_eq!(process.solve(&[one]).last(), Some(&json!("Satisfiable")));

    let failure = process.ask(json!([{ "Ground": "p(X) :- not q(X)." }]));
    assert!(failure[0]["Failed"].as_str().unwrap().contains("unsafe variables"), "{failure:?}");
}

#[test]
fn profile_counts_each_rules_instances_and_repeats_what_clingo_remarks() {
    let text =
        "n(1..10). weight(\"80\").\n{ pick(X) } :- n(X).\n:- pick(X), pick(Y), X < Y.\nhalf(W/2) :- weight(W).\n";
    let folder = Folder::with(&[("a.lp", text)]);
    let json = folder.run(&["profile", "--format=json", "a.lp"]).json();
    let rules = json["rules"].as_array().unwrap();
    let counts: Vec<_> = rules.iter().map(|rule| (line_of(rule), rule["instances"].as_u64().unwrap())).collect();
    assert_eq!((counts, &json["complete"]), (vec![(3, 45), (1, 10), (2, 10), (4, 1)], &json!(true)));
    assert_eq!(rules[3]["remarks"], json!(["operation undefined: (W/2)"]));
    assert!(folder.run(&["profile", "a.lp"]).stdout.contains("  a.lp:3  :- pick(X), pick(Y), X < Y."));
}

#[test]
fn the_version_names_clingos() {
    let version = Folder::with(&[]).run(&["--version"]).stdout;
    assert!(version.starts_with("aspguard ") && version.contains("(clingo 5.8."), "{version}");
}

#[test]
fn a_limit_is_named_as_it_was_reached() {
    let message = |text: &str| {
        let json = Folder::with(&[("a.lp", text)]).run(&["check", "--format=json", "--time-limit=1", "a.lp"]).json();
        assert_eq!(json["complete"], false);
        json["findings"][0]["message"].as_str().unwrap().to_owned()
    };
    let endless = "n(0). n(X+1) :- n(X), X != -1.\n";
    assert!(message(endless).ends_with("when grounding timed out after 1 s."));
    let searched = message(&format!("{endless}:- n(X), given(X)."));
    assert!(searched.contains("Grounding timed out after 0."), "{searched}");
}

#[test]
fn a_program_that_no_engine_can_explain_is_still_reported() {
    let found = check("{ b }. #external a : b. [true]\n:- a.\n", &[]);
    let [finding] = &found[..] else { panic!("{found:?}") };
    assert_eq!((&finding["code"], &finding["status"]), (&json!("unsatisfiable"), &json!("confirmed")));
}

#[test]
fn a_cycle_of_edges_is_an_error() {
    let found = check("next(1,2). next(2,1).\n#edge (X,Y) : next(X,Y).\n", &[]);
    let [finding] = &found[..] else { panic!("{found:?}") };
    assert_eq!(
        (&finding["code"], &finding["severity"], line_of(finding)),
        (&json!("unsatisfiable"), &json!("error"), 2)
    );
    assert_eq!(check("next(1,2). next(2,3).\n#edge (X,Y) : next(X,Y).\n", &[]), [] as [Value; 0]);
}

#[test]
fn a_constant_that_expands_too_far_is_named_as_the_obstacle() {
    let constants: String = (1..14).map(|n| format!("#const c{n} = f(c{0},c{0}).\n", n - 1)).collect();
    let folder = Folder::with(&[("a.lp", &format!("{constants}p(c10) :- q.\n:- p(X), r(X).\n"))]);
    for arguments in [["explain", "a.lp:15"], ["solve", "a.lp"]] {
        let run = folder.run(&arguments);
        let said = run.stdout + &run.stderr;
        assert!(said.contains("a `#const` that expands") && !said.contains('@'), "{said}");
    }
}

/// The system's own limit would fail an allocation, after which the process aborts or goes on.
#[test]
fn the_solver_process_ends_itself_at_its_memory_limit() {
    let (folder, mut replies) = (Folder::with(&[]), String::new());
    let mut command = folder.command();
    let mut child =
        command.args(["solver-process", "150"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let request = json!({ "commands": [{ "Start": [] }, { "Ground": "p(0). p(N+1) :- p(N)." }], "keep": false });
    // The pipe stays open to the last, since its end is the other reason for the process to leave.
    let mut requests = child.stdin.take().unwrap();
    writeln!(requests, "{request}").unwrap();
    child.stdout.take().unwrap().read_to_string(&mut replies).unwrap();
    assert_eq!((replies.as_str(), child.wait().unwrap().code()), ("\"OutOfMemory\"\n", Some(1)));
}

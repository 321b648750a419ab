//! `cargo bench`: the tables of `docs/performance.md`. An argument picks the rows whose name contains it.

mod faults;
mod pairs;
mod shapes;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../suite/support/mod.rs"]
mod support;

use std::path::PathBuf;
use std::process::Stdio;
use std::time::Instant;

use serde_json::{Value, json};
use support::{Editor, Folder, full_capabilities, strings};

const FILE: &str = "program.lp";
const REPEATS: usize = 21;

fn milliseconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64() * 1e3
}

fn median(times: impl Iterator<Item = f64>) -> f64 {
    let mut times: Vec<f64> = times.collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// An editor with one document, whose edits cost the benchmark nothing that grows with the text.
struct Session {
    editor: Editor,
    version: i64,
    solver_peak: f64,
}

impl Session {
    fn start(files: &[(&str, &str)]) -> Self {
        Self {
            editor: Editor::start_with(Folder::with(files), full_capabilities(), Value::Null),
            version: 1,
            solver_peak: 0.0,
        }
    }

    /// The time from sending the text to the first diagnostics.
    fn open(&mut self, text: &str) -> f64 {
        let document = json!({ "uri": self.editor.uri(FILE), "languageId": "asp", "version": 1, "text": text });
        let message =
            json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } })
                .to_string();
        milliseconds(|| {
            self.editor.send_raw(message.as_bytes());
            self.until(|params| params["diagnostics"].is_array());
        })
    }

    fn until(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        loop {
            self.editor.log.clear();
            let params = &self.editor.receive()["params"];
            if params["version"] == self.version && fits(params) {
                return params.clone();
            }
        }
    }

    fn replace(&mut self, line: usize, length: usize, text: &str) {
        self.version += 1;
        let range = json!({ "start": { "line": line, "character": 0 }, "end": { "line": line, "character": length } });
        let document = json!({ "uri": self.editor.uri(FILE), "version": self.version });
        self.editor.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": text }] }),
        );
    }

    /// The median time from typing a rule on an empty line to its squiggle. `#` in the rule is a new number each time.
    fn squiggle(&mut self, line: usize, rule: &str) -> f64 {
        let has_it = |params: &Value| {
            params["diagnostics"].as_array().map(|all| {
                all.iter().any(|own| own["range"]["start"]["line"] == line && own["severity"].as_u64() <= Some(2))
            })
        };
        median((0..REPEATS).map(|number| {
            let rule = rule.replace('#', &number.to_string());
            let started = Instant::now();
            self.replace(line, 0, &rule);
            self.until(|params| has_it(params) == Some(true));
            let time = (self.editor.arrival - started).as_secs_f64() * 1e3;
            self.replace(line, rule.len(), "");
            self.until(|params| has_it(params) == Some(false));
            time
        }))
    }

    fn ask(&mut self, method: &str, line: usize) -> f64 {
        let params =
            json!({ "textDocument": { "uri": self.editor.uri(FILE) }, "position": { "line": line, "character": 1 } });
        self.editor.log.clear();
        milliseconds(|| drop(self.editor.request(method, params)))
    }

    /// Waits for the end of the analysis. Returns the status, and the slowest hover or completion meanwhile.
    fn settle(&mut self) -> (Value, f64) {
        let mut slowest = 0.0_f64;
        loop {
            self.megabytes();
            slowest = slowest.max(self.ask("textDocument/hover", 1)).max(self.ask("textDocument/completion", 1));
            let status =
                self.editor.request("aspguard/status", json!({ "textDocument": { "uri": self.editor.uri(FILE) } }));
            if status["state"] != "analysing" {
                return (status, slowest);
            }
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }

    /// The server's peak resident memory, and the highest that has been seen of its solver's. Linux only.
    fn megabytes(&mut self) -> f64 {
        let read = |path: String| std::fs::read_to_string(path).unwrap_or_default();
        let peak = |id: &str| {
            read(format!("/proc/{id}/status"))
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok())
        };
        let id = self.editor.server.id().to_string();
        let threads = std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
        let children: Vec<String> =
            threads.map(|thread| read(format!("{}/children", thread.path().display()))).collect();
        self.solver_peak = self.solver_peak.max(children.join(" ").split_whitespace().filter_map(peak).sum());
        (peak(&id).unwrap_or(f64::NAN) + self.solver_peak) / 1024.0
    }
}

/// The median of the milliseconds that a script prints for these arguments.
fn timed_in_python(script: &str, arguments: &[PathBuf], runs: usize) -> f64 {
    median((0..runs).map(|_| {
        let done = std::process::Command::new("python3").args(["-c", script]).args(arguments).output();
        done.ok()
            .and_then(|done| String::from_utf8(done.stdout).ok()?.trim().parse().ok())
            .expect("the benchmark needs `pip install clingo clingexplaid anthem-cx`")
    }))
}

/// Reading, grounding and solving in the clingo that users run, without the start of its process.
fn one_clingo_run(text: &str, runs: usize) -> f64 {
    let folder = Folder::with(&[(FILE, text)]);
    timed_in_python(include_str!("clingo_run.py"), &[folder.path(FILE)], runs)
}

fn rule_base(rules: usize) {
    let text = shapes::rule_base(rules);
    let (line, solver) = (rules / 2, one_clingo_run(&text, 3));
    let at: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let text = format!("{}\n{}", &text[..at], &text[at..]);
    let open = median((0..5).map(|_| Session::start(&[]).open(&text)));
    let mut session = Session::start(&[]);
    session.open(&text);
    session.settle();
    let lint = session.squiggle(line, "probe(X) :- not observed_0(X).");
    let conflict = session.squiggle(line, "-result_7(P) :- result_7(P), objection_#(P).");
    let memory = session.megabytes();
    session.replace(line, 0, "{ in(P,1..20) } = 1 :- P = 1..21. :- in(P,H), in(Q,H), P < Q.");
    let busy = ["hover", "completion"]
        .map(|method| median((0..REPEATS).map(|_| session.ask(&format!("textDocument/{method}"), 1))));
    println!(
        "| {rules} | {solver:.0} | {open:.0} | {lint:.2} | {conflict:.1} | {:.1} | {:.1} | {memory:.0} |",
        busy[0], busy[1]
    );
}

fn hard_shape(shape: &shapes::Shape) {
    let text = format!("\n{}", shape.text);
    let mut files = vec![(FILE, &*text), ("base.lp", &*shape.base)];
    files.extend(shape.instance.as_deref().map(|instance| ("data.lp", instance)));
    let mut session = Session::start(&files);
    let open = session.open(&text);
    let started = Instant::now();
    let (status, slowest) = session.settle();
    let all = open + started.elapsed().as_secs_f64() * 1e3;
    assert_eq!((&status["findings"], &status["possible"]), (&json!(shape.findings), &json!(0)), "{}", shape.name);
    let edit = session.squiggle(0, "probe(X) :- not other(X).");
    println!("| {} | {open:.0} | {all:.0} | {edit:.1} | {slowest:.0} | {:.0} |", shape.name, session.megabytes());
}

/// The time from asking for the fixes of a program's last finding to the short list, which must have a repair.
fn first_fix(name: &str, text: &str) {
    let once = || {
        let mut editor = Editor::start(&[]);
        editor.open(FILE, text);
        let diagnostics = editor.diagnostics(FILE);
        let finding = diagnostics.iter().rfind(|own| own["data"]["status"] == "confirmed").unwrap();
        let params = json!({ "textDocument": { "uri": editor.uri(FILE) }, "range": finding["range"], "context": { "diagnostics": [] } });
        let mut actions = Value::Null;
        let time = milliseconds(|| actions = editor.request("textDocument/codeAction", params));
        assert!(["guard", "contraposition"].iter().any(|kind| actions[0]["data"]["kind"] == *kind), "{actions}");
        time
    };
    println!("| {name} | {:.0} |", median((0..3).map(|_| once())));
}

fn formatting() {
    let cramped = shapes::rule_base(100_000).replace(", ", ",").replace(" :- ", ":-");
    let once = || {
        let folder = Folder::with(&[(FILE, &cramped)]);
        milliseconds(|| assert_eq!(folder.run(&["format", FILE]).stdout, format!("Formatted {FILE}\n")))
    };
    println!("| 100,000 rules without spaces | {:.0} |", median((0..5).map(|_| once())));
}

fn repairs() {
    let text = shapes::staff();
    let folder = Folder::with(&[(FILE, &text)]);
    let repair = |semantics: &str| {
        median((0..5).map(|_| {
            milliseconds(|| {
                assert!(
                    folder
                        .run(&["repair", "--format=json", "--semantics", semantics, FILE])
                        .stdout
                        .contains("dept(e400,other)")
                )
            })
        }))
    };
    println!(
        "| 100,000 facts, 100 violations | {:.0} | {:.0} | {:.0} |",
        one_clingo_run(&text, 5),
        repair("aft-well-founded"),
        repair("grounded")
    );
}

fn core(fault: &faults::Fault) {
    let folder = Folder::with(&[(FILE, fault.encoding), ("data.lp", &fault.instance)]);
    let check = |flags: &[&str], runs: usize| {
        let arguments = [&["check", "--format=json", FILE, "data.lp"], flags].concat();
        let json = folder.run(&arguments).json();
        let error = json["findings"].as_array().unwrap().iter().find(|finding| finding["severity"] == "error");
        let named = strings(&error.unwrap()["core"]["facts"]);
        assert!(json["complete"] == true && fault.planted.iter().all(|fact| named.contains(fact)), "{json}");
        median((0..runs).map(|_| milliseconds(|| drop(folder.run(&arguments)))))
    };
    let (files, mut at_work) = ([folder.path(FILE), folder.path("data.lp")], Vec::new());
    let explaid = median(
        (0..3).map(|_| milliseconds(|| at_work.push(timed_in_python(include_str!("explaid_run.py"), &files, 1)))),
    );
    println!(
        "| {} | {:.0} | {explaid:.0} ({:.0}) | {:.0} | {:.0} |",
        fault.name,
        one_clingo_run(&format!("{}{}", fault.encoding, fault.instance), 3),
        median(at_work.into_iter()),
        check(&[], 5),
        check(&["--fixes"], 1),
    );
}

/// The whole command, which must come up with a mend.
fn comparing(pair: &pairs::Pair) {
    let folder = Folder::with(&[("old.lp", pair.old), ("new.lp", pair.new), ("guide.ug", pair.guide)]);
    let ours = || assert_eq!(folder.run(&["diff", "old.lp", "new.lp"]).status, 1, "{}", pair.name);
    let peer = || {
        let mut command = std::process::Command::new("anthem-cx");
        let done = command.current_dir(folder.path("")).args(["old.lp", "new.lp", "guide.ug"]).output();
        let said = done.expect("the benchmark needs `pip install anthem-cx`").stdout;
        assert!(String::from_utf8_lossy(&said).contains("Found a counterexample"), "{}", pair.name);
    };
    let (peer, ours) = (median((0..3).map(|_| milliseconds(peer))), median((0..5).map(|_| milliseconds(ours))));
    println!("| {} | {peer:.0} | {ours:.0} |", pair.name);
}

fn mending(name: &str, text: &str) {
    let folder = Folder::with(&[(FILE, text)]);
    let arguments = ["check", "--fixes", "--format=json", FILE];
    assert!(folder.run(&arguments).stdout.contains(r#""kind": "mend""#), "{name}");
    let time = median((0..3).map(|_| milliseconds(|| drop(folder.run(&arguments)))));
    println!("| {name} | {:.0} | {time:.0} |", one_clingo_run(text, 3));
}

fn solving(task: &shapes::Task) {
    let folder = Folder::with(&[(FILE, &task.text)]);
    let ours = || {
        let mut command = folder.command();
        command.args(["solve", FILE]).args(task.all.then_some("--all")).stdout(Stdio::null());
        milliseconds(|| assert!(command.status().unwrap().success()))
    };
    let arguments = [folder.path(FILE), if task.all { "0" } else { "-1" }.into()];
    let clingo = timed_in_python(include_str!("clingo_main.py"), &arguments, 5);
    println!("| {} | {clingo:.0} | {:.0} |", task.name, median((0..5).map(|_| ours())));
}

fn profiling(name: &str, text: &str) {
    let folder = Folder::with(&[(FILE, text)]);
    let ours = || milliseconds(|| assert_eq!(folder.run(&["profile", "--format=json", FILE]).json()["complete"], true));
    let clingo = timed_in_python(include_str!("clingo_run.py"), &[folder.path(FILE), "--ground".into()], 5);
    println!("| {name} | {clingo:.0} | {:.0} |", median((0..5).map(|_| ours())));
}

/// Each file has a conflict, so that the solver has work in each.
fn small_files() {
    const FILES: usize = 150;
    let folder = Folder::with(&[]);
    for n in 0..FILES {
        folder
            .write(&format!("{n}.lp"), format!("{}p{n}(X) :- a{n}(X).\n-p{n}(X) :- b{n}(X).\n", shapes::rule_base(25)));
    }
    let once = || milliseconds(|| assert_eq!(folder.check(&["."]).len(), FILES));
    println!("| {FILES} files of 27 rules | {:.0} |", median((0..5).map(|_| once())));
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let header = |columns: &[&str]| println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
    header(&["Rules", "clingo", "Open", "Edit to squiggle", "Edit to confirmed conflict", "Hover", "Completion", "MB"]);
    [1_000, 10_000, 100_000].into_iter().filter(|rules| format!("{rules} rules").contains(&filter)).for_each(rule_base);
    header(&["Shape", "Open", "All settled", "Edit to squiggle", "Slowest answer meanwhile", "MB"]);
    shapes::hard_shapes()
        .iter()
        .filter(|shape| format!("shape: {}", shape.name).contains(&filter))
        .for_each(hard_shape);
    header(&["Program", "First fixes"]);
    let example = std::fs::read_to_string(support::in_repository("examples/anticoagulation.lp")).unwrap();
    let clash = example.split("% Nobody is operated on").next().unwrap().to_owned();
    let large = shapes::hard_shapes()
        .into_iter()
        .filter(|shape| shape.name.contains("chain") || shape.name.contains("component"));
    let programs = [("the example's contradiction", clash), ("the example's constraint", example)];
    for (name, text) in programs.into_iter().chain(large.map(|shape| (shape.name, shape.text))) {
        if format!("fix: {name}").contains(&filter) {
            first_fix(name, &text);
        }
    }
    header(&["Problem", "clingo", "clingo-explaid", "`check`", "`check --fixes`"]);
    faults::all().iter().filter(|fault| format!("core: {}", fault.name).contains(&filter)).for_each(core);
    header(&["Slip", "clingo", "`check --fixes`"]);
    for (name, text) in faults::slips().iter().filter(|(name, _)| format!("mend: {name}").contains(&filter)) {
        mending(name, text);
    }
    header(&["Pair", "anthem-cx", "`diff`"]);
    pairs::ALL.iter().filter(|pair| format!("diff: {}", pair.name).contains(&filter)).for_each(comparing);
    header(&["Program", "clingo", "`solve`"]);
    shapes::tasks().iter().filter(|task| format!("solve: {}", task.name).contains(&filter)).for_each(solving);
    header(&["Program", "clingo's grounding", "`profile`"]);
    for (name, text) in shapes::groundings().iter().filter(|(name, _)| format!("profile: {name}").contains(&filter)) {
        profiling(name, text);
    }
    header(&["Folder", "`check`"]);
    if "folder".contains(&filter) {
        small_files();
    }
    header(&["File", "`format`"]);
    if "format".contains(&filter) {
        formatting();
    }
    header(&["Repair", "clingo", "AFT-well-founded", "First grounded"]);
    if "repair".contains(&filter) {
        repairs();
    }
}

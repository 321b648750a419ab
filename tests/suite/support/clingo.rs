//! What clingo itself says of a text.

use std::collections::BTreeSet;

use clingo::Control;

/// Whether clingo parses the program and finds it safe.
pub fn accepts(program: &str) -> bool {
    let mut control = Control::new(&["--warn=none"]).unwrap();
    control.add("base", program).is_ok() && control.ground(&[]).is_ok()
}

/// The shown atoms of the answer sets, in order. `options` are clingo's, such as `0` for all of them.
pub fn models_with(program: &str, options: &[&str]) -> Vec<BTreeSet<String>> {
    let mut control = Control::new(&[&["--warn=none", "--eq=0"], options].concat()).unwrap();
    let grounded = control.add("base", program).and_then(|()| control.ground(&["base"]));
    assert!(grounded.is_ok(), "clingo refuses:\n{program}\n{:?}", control.take_messages());
    let mut found = Vec::new();
    let keep = |model: &clingo::Model| {
        found.push(model.shown()?.iter().map(ToString::to_string).collect());
        Ok(())
    };
    control.solve(&[], keep).unwrap();
    found.sort();
    found
}

/// The lines of which clingo makes an `info:` remark, each with the remark.
pub fn remarks(program: &str) -> Vec<(usize, String)> {
    let mut control = Control::new(&["--warn=all"]).unwrap();
    control.add("base", program).and_then(|()| control.ground(&["base"])).unwrap();
    let read = |message: String| {
        Some((message.split(':').nth(1)?.parse().ok()?, message.split_once(": info: ")?.1.to_owned()))
    };
    control.take_messages().into_iter().filter_map(read).collect()
}

/// Whether the grounder comes upon this atom, which has no arguments.
pub fn grounds(program: &str, atom: &str) -> bool {
    let mut control = Control::new(&["--warn=none"]).unwrap();
    control.add("base", program).and_then(|()| control.ground(&["base"])).unwrap();
    !control.atoms(atom, 0).unwrap().is_empty()
}

pub fn models(program: &str) -> Vec<BTreeSet<String>> {
    models_with(program, &["0"])
}

/// Whether the program has an answer set with these facts.
pub fn works(program: &str, facts: &[String]) -> bool {
    let facts: String = facts.iter().map(|fact| format!("{fact}. ")).collect();
    !models_with(&format!("{facts}\n{program}"), &["1", "--opt-mode=ignore"]).is_empty()
}

//! What clingo itself says of a text.

use std::collections::BTreeSet;

use clingo::{Control, Error};

fn shown(control: &mut Control) -> Result<Vec<BTreeSet<String>>, Error> {
    let mut found = Vec::new();
    control.solve(&[], |model| {
        found.push(model.shown()?.iter().map(ToString::to_string).collect());
        Ok(())
    })?;
    found.sort();
    Ok(found)
}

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
    shown(&mut control).unwrap()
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

/// A program in `base`, `step` and `check`, driven as clingo's incremental mode drives it.
pub struct Steps {
    control: Control,
    next: i32,
}

impl Steps {
    pub fn new(program: &str, facts: &[String]) -> Self {
        let mut control = Control::new(&["--warn=none", "--eq=0", "0"]).unwrap();
        let facts: String = facts.iter().map(|fact| format!("{fact}. ")).collect();
        control.add("base", &format!("{facts}\n{program}\n#program check(t). #external query(t).")).unwrap();
        control.enable_cleanup().unwrap();
        Self { control, next: 0 }
    }

    fn set_query(&mut self, step: i32, value: Option<bool>) -> Result<(), Error> {
        let atoms = self.control.atoms("query", 1)?;
        let own = atoms.iter().find(|(atom, _)| atom.to_string() == format!("query({step})"));
        own.map_or(Ok(()), |(_, literal)| self.control.assign(*literal, value))
    }

    /// The answer sets of the next step, in order.
    pub fn next(&mut self, asks: bool) -> Result<Vec<BTreeSet<String>>, Error> {
        let step = self.next;
        self.next += 1;
        self.set_query(step - 1, None)?;
        if step == 0 {
            self.control.ground(&["base"])?;
        }
        self.control.ground_at(if step == 0 { &["check"] } else { &["step", "check"] }, Some(step))?;
        self.set_query(step, Some(asks))?;
        shown(&mut self.control)
    }
}

/// Whether a multi-shot program has an answer set with these facts at a step, with no `query` set.
pub fn works_at(program: &str, facts: &[String], step: i64) -> bool {
    let mut steps = Steps::new(program, facts);
    (0..=step).all(|_| !steps.next(false).unwrap().is_empty())
}

//! Puts a user's question to the solver, and explains a program that has no answer set at all.

use super::{foreign, misreadings};
use crate::analysis::finding::{Cause, Charge, Code, Core, Failure, Finding, Obstacle};
use crate::analysis::search::examples::Goal;
use crate::analysis::search::words::{MOST_FACTS, facts_text};
use crate::analysis::search::{Options, examples};
use crate::ide::explain::Labelling;
use crate::ide::{Doc, Reader, code, explain, steps, strong, text};
use crate::syntax::{Atom, Body, GroundAtom, parse_body};
use std::sync::Arc;

use crate::analysis::engines::{cores, why};
use crate::analysis::ledger::Ledger;
use crate::program::{Horizon, Program};
use crate::solver::{AnswerSet, Cancel, Limits, Solver};

/// So many independent failures of one program are told.
const MOST_FAILURES: usize = 3;

/// Why a program has no answer set.
pub struct NoAnswer {
    pub doc: Doc,
    failures: Vec<Arc<Failure>>,
}

pub(super) fn findings(program: &Program, solver: &mut Solver, limits: Limits, cancel: &Cancel) -> Vec<Finding> {
    let mut ledger = Ledger::new(program.clone(), Options { limits, ..Options::default() }, Arc::default());
    ledger.settle_all(solver, cancel, |_| {});
    ledger.findings(Some)
}

impl NoAnswer {
    pub fn find(reader: Reader, solver: &mut Solver, limits: Limits, cancel: &Cancel) -> Self {
        let (program, mut this) = (reader.program, Self { doc: Doc::default(), failures: Vec::new() });
        let is_a_cause = |finding: &Finding| {
            finding.lead.is_none() && (finding.fails_as_it_stands() || finding.code == Code::NoPlan)
        };
        for finding in findings(program, solver, limits, cancel).into_iter().filter(is_a_cause).take(MOST_FAILURES) {
            if finding.core().is_none() {
                this.doc.paragraph(reader.cite(finding.place.stmt).capitalised() + ":");
            }
            this.doc.extend(explain::finding(reader, &finding));
            this.failures.extend(finding.consequences.first().unwrap_or(&finding).failures().first().cloned());
        }
        if !this.doc.is_empty() {
            return this;
        }
        // `check` has no word on an encoding that only lacks its data, or on a failure that is allowed.
        solver.begin(limits, cancel.clone());
        for core in cores::of_program(program, solver, &[]).unwrap_or_default().into_iter().take(MOST_FAILURES) {
            let failure = Failure::of(Cause::Core(core), Vec::new());
            this.doc.section(explain::failure(reader, &failure));
            this.failures.push(Arc::new(failure));
        }
        if this.doc.is_empty() {
            this.doc.paragraph(strong("There is no answer set.") + " Which rules are to blame is not known.");
        }
        this
    }

    pub fn core(&self) -> Option<&Core> {
        self.failures.iter().find_map(|failure| match &failure.cause {
            Cause::Core(core) => Some(core),
            _ => None,
        })
    }
}

pub struct Reply {
    pub answer: why::Answer,
    pub doc: Doc,
    no_answer: Option<NoAnswer>,
}

impl Reply {
    /// The core that rules the literals out, or else all answer sets.
    pub fn core(&self) -> Option<&Core> {
        match &self.answer.obstacle {
            Some(Obstacle::Core(core, _)) => Some(core),
            _ => self.no_answer.as_ref()?.core(),
        }
    }
}

/// What a question is put to.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// Its program is resolved, and can be run.
    pub reader: Reader<'a>,
    /// Further facts.
    pub witness: &'a [GroundAtom],
    /// The answer set that the user has before them.
    pub about: Option<&'a AnswerSet>,
    pub limits: Limits,
    pub cancel: &'a Cancel,
}

/// The error says, in sentences, what is wrong with the question.
pub fn ask(solver: &mut Solver, setting: Setting, question: &str) -> Result<Reply, String> {
    let Setting { reader, witness, about, limits, cancel } = setting;
    let written = parse_body(question)
        .map_err(|why| format!("The question cannot be read. {why} Write it like `at(a,2), not late(a)`."))?;
    solver.begin(limits, cancel.clone());
    let program = &match about.and_then(|answer| answer.step) {
        Some(last) => reader.program.with_horizon(Horizon { last, asks: true }),
        None => steps::at_the_end(reader.program, solver)
            .map_err(|stop| format!("The loop has not come to its end: {stop}."))?,
    };
    let reader = Reader { program, ..reader };

    let goal = Goal::new(program, &written).map_err(|why| format!("The question cannot be answered. {why}"))?;
    let answer = why::ask(solver, &goal, witness, about);
    let mut doc = explain::answer(reader, &Body(&written).to_string(), &answer, about);
    if program.has_a_loop() && !answer.program_fails() {
        doc.paragraph(text(format!("This is about the answer sets of step {}.", program.horizon().last)));
    }
    let no_answer =
        (answer.program_fails() && witness.is_empty()).then(|| NoAnswer::find(reader, solver, limits, cancel));
    if answer.program_fails() {
        doc.paragraph(strong("The program has no answer set at all."));
        doc.extend(no_answer.as_ref().map(|answer| answer.doc.clone()).unwrap_or_default());
    }
    Ok(Reply { answer, doc, no_answer })
}

/// The same for one atom, under the witness of a failure. Where a conflict or an odd loop leaves no answer set, or the
/// program cannot be run, the answer is about one labelling of its atoms.
pub fn ask_under_a_witness(solver: &mut Solver, setting: Setting, atom: &Atom) -> Result<Doc, String> {
    let (Setting { reader, witness, .. }, program) = (setting, setting.reader.program);
    let depends_on = program.traits(atom.pred()).depends_on;
    let can_run = !depends_on.opaque && foreign(program).is_none() && errors(program).is_empty();
    let reply = can_run.then(|| ask(solver, setting, &atom.to_string()).ok()).flatten();
    let is_telling = |reply: &Reply| !reply.answer.program_fails() || depends_on.guess && reply.core().is_some();
    let Some(reply) = reply.filter(is_telling) else {
        return Ok(Labelling::about(solver, program, witness, atom)?.dialogue(reader));
    };
    let mut doc = Doc::default();
    if !witness.is_empty() {
        doc.paragraph(text("Given ") + code(facts_text(witness, MOST_FACTS)));
    }
    doc.extend(reply.doc);
    Ok(doc)
}

/// What makes up the cost of an answer set of the resolved program. `None` with no objective, or if time runs out.
pub fn cost(solver: &mut Solver, setting: Setting, answer: &AnswerSet) -> Option<(Vec<Charge>, Doc)> {
    let Setting { reader, limits, cancel, .. } = setting;
    let program = &match answer.step {
        Some(last) => reader.program.with_horizon(Horizon { last, asks: true }),
        None => reader.program.clone(),
    };
    solver.begin(limits, cancel.clone());
    let charges = examples::charges(solver, program, answer).ok()??;
    let doc = explain::breakdown(reader, "The cost is made up of:", &charges);
    Some((charges, doc))
}

/// The errors for which clingo would refuse the program. A faulty annotation is only a comment.
pub fn errors(program: &Program) -> Vec<Finding> {
    let mut found = misreadings(program.written());
    found.retain(|finding| !matches!(finding.code, Code::BadAnnotation | Code::BadRepair));
    found.sort_by_key(|finding| (program.order(finding.place.stmt), finding.place.span));
    found
}

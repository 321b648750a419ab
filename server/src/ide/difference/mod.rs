//! Compares two programs, says how they differ, and mends the new one.

pub mod git;
mod words;

use itertools::Itertools;

use super::answers::errors;
use super::diagnostic::{Change, changes};
use super::doc::Doc;
use crate::analysis::engines::difference::{self, Basis, MOST_INDIVIDUALS, Pair, mending};
use crate::analysis::finding::{Agreement, Comparison, Difference, Finding, Fix, FixKind, Side, Undecided};
use crate::analysis::search::words::{listed, uncapitalised};
use crate::program::Program;
use crate::solver::{Cancel, Limits, Solver};
use crate::syntax::{Name, Pred, Term};

/// The values that are tried for a constant that has none.
const CONSTANT_VALUES: [i32; 3] = [1, 2, 3];

/// The old program and the new one as they were loaded, with one instance or with none.
pub struct Case {
    pub programs: [Program; 2],
    /// What the reader calls the instance.
    pub instance: Option<String>,
}

pub struct Request<'a> {
    /// What the reader calls the old program and the new one.
    pub names: [String; 2],
    pub cases: Vec<Case>,
    /// The predicates to compare, if they are named.
    pub on: &'a [Pred],
    pub seeks_fixes: bool,
    pub limits: Limits,
    pub cancel: &'a Cancel,
}

pub struct Report {
    pub comparison: Comparison,
    /// The instance on which they differ, or that is undecided.
    pub instance: Option<String>,
    /// The values that constants were given for the difference.
    pub constants: Vec<(Name, Term)>,
    pub compared: Vec<Pred>,
    pub doc: Doc,
    /// The programs whose lines the explanation cites, and that the fixes edit.
    pub cited: Option<(Side, Program)>,
    pub new: Program,
    pub fixes: Vec<Change>,
    /// An instance with a claim that the old program meets and the new one does not.
    pub test: Option<String>,
}

impl Report {
    /// The word for it, and the difference if there is one.
    pub fn verdict(&self) -> (&'static str, Option<&Difference>) {
        match &self.comparison {
            Comparison::Same(_) => ("same", None),
            Comparison::Different(difference) => ("different", Some(difference)),
            Comparison::Unknown(_) => ("unknown", None),
        }
    }
}

/// One comparison to make.
struct Trial {
    pair: Pair,
    instance: Option<String>,
    constants: Vec<(Name, Term)>,
}

fn refusal(name: &str, program: &Program, error: &Finding) -> String {
    let place = program.cite(error.place.stmt, program.units()[0].file.id);
    format!("clingo would refuse {name}, on {place}: {}", error.message)
}

/// The case as it is or, where constants have no value, with each of a few values for them.
fn trials(case: &Case, outputs: &[difference::Output; 2]) -> Vec<Trial> {
    let trial = |programs: [Program; 2], constants| Trial {
        pair: Pair { programs, outputs: outputs.clone() },
        instance: case.instance.clone(),
        constants,
    };
    let unset = case
        .programs
        .iter()
        .flat_map(|program| program.parameters().map(|(name, _)| name))
        .sorted()
        .dedup()
        .collect_vec();
    if unset.is_empty() {
        return vec![trial(case.programs.each_ref().map(|program| program.clone().resolved()), Vec::new())];
    }
    // With an instance, clingo would run the programs as they are.
    if case.instance.is_some() {
        return vec![trial(case.programs.each_ref().map(Program::as_clingo_runs_it), Vec::new())];
    }
    let with = |value: i32| {
        let constants = unset.iter().map(|name| (*name, Term::number(value))).collect_vec();
        let set = |program: &Program| {
            constants.iter().fold(program.clone(), |program, (name, value)| program.with_constant(*name, value.clone()))
        };
        trial(case.programs.each_ref().map(set), constants.clone())
    };
    CONSTANT_VALUES.map(with).into()
}

impl Request<'_> {
    fn outputs(&self) -> Result<(Basis, [difference::Output; 2]), String> {
        let ([old, new], programs) = (&self.names, self.cases[0].programs.each_ref());
        if let Some(pred) = self.on.iter().find(|pred| programs.iter().all(|program| !program.has(**pred))) {
            return Err(format!("neither {old} nor {new} has a predicate `{pred}`"));
        }
        difference::outputs(programs, self.on).ok_or_else(|| {
            format!("{old} and {new} have no output in common, so there is nothing to compare. Show the same predicate in both, or name one with --on")
        })
    }

    /// For a new program that clingo would refuse: its corrections, as the first step of mending it.
    fn refused(&self, case: &Case, errors: &[Finding]) -> Report {
        let (program, corrections) =
            (&case.programs[1], errors.iter().filter_map(|error| error.fixes.first()).collect_vec());
        let deeds = errors.iter().filter_map(|error| {
            Some(format!(
                "{} on {}",
                uncapitalised(&error.fixes.first()?.title),
                program.cite(error.place.stmt, program.units()[0].file.id)
            ))
        });
        let title = format!("Let clingo read it: {}", listed(&deeds.collect_vec()));
        let edits = corrections.iter().flat_map(|fix| fix.edits.clone()).collect_vec();
        let fixes = (!edits.is_empty()).then(|| Fix::new(title, FixKind::Edit, edits));
        let difference = Difference { input: Vec::new(), answer: Vec::new(), only_in: Side::Old, costs: [None, None] };
        Report {
            comparison: Comparison::Different(difference),
            instance: case.instance.clone(),
            constants: Vec::new(),
            compared: self.on.to_vec(),
            doc: words::refused(&refusal(&self.names[1], program, &errors[0])),
            cited: None,
            new: program.clone(),
            fixes: changes(program, Vec::from_iter(fixes)),
            test: None,
        }
    }

    /// The first trial with a difference or, failing that, the least conclusive.
    fn run(&self, solver: &mut Solver, trials: &[Trial]) -> (usize, Comparison) {
        let mut weakest = (0, Comparison::Same(Agreement::Form));
        let sharing = trials.iter().filter(|trial| !trial.constants.is_empty()).count().max(1) as u32;
        for (position, trial) in trials.iter().enumerate() {
            solver.begin(Limits { time: self.limits.time / sharing, ..self.limits }, self.cancel.clone());
            match (trial.pair.compare(solver, MOST_INDIVIDUALS), &weakest.1) {
                (different @ Comparison::Different(_), _) => return (position, different),
                (Comparison::Same(Agreement::Form), _) | (_, Comparison::Unknown(_)) => {}
                (other, _) => weakest = (position, other),
            }
        }
        weakest
    }

    fn fixes(&self, solver: &mut Solver, trials: &[Trial], position: usize, difference: &Difference) -> Vec<Change> {
        let (pairs, program) =
            (trials.iter().map(|trial| trial.pair.clone()).collect_vec(), trials[position].pair.program(Side::New));
        solver.begin(self.limits, self.cancel.clone());
        let mends = mending::find(solver, &pairs, position, difference).unwrap_or_default();
        let instances = trials.iter().filter(|trial| trial.instance.is_some()).count();
        let is_whole = trials[position].constants.is_empty();
        changes(
            program,
            mends.iter().map(|mend| words::fix(program, mend, &self.names[0], (instances, is_whole))).collect(),
        )
    }

    /// The error says why the programs cannot be compared.
    pub fn compare(&self) -> Result<Report, String> {
        for (case, side) in self.cases.iter().cartesian_product(Side::BOTH) {
            let (program, errors) = (&case.programs[side as usize], errors(&case.programs[side as usize]));
            match errors.first() {
                Some(_) if side == Side::New && self.seeks_fixes => return Ok(self.refused(case, &errors)),
                Some(error) => return Err(refusal(&self.names[side as usize], program, error)),
                None => {}
            }
        }
        let ((basis, outputs), solver) = (self.outputs()?, &mut Solver::default());
        let trials = self.cases.iter().flat_map(|case| trials(case, &outputs)).collect_vec();
        let (position, mut comparison) = self.run(solver, &trials);
        let (trial, scene) = (
            &trials[position],
            words::Scene {
                names: &self.names,
                instances: self.cases.iter().filter(|case| case.instance.is_some()).count(),
                instance: trials[position].instance.as_deref(),
                constants: &trials[position].constants,
            },
        );
        if !trial.constants.is_empty() && matches!(comparison, Comparison::Same(_)) {
            // By form, the values were put in too, so that proves nothing for others.
            let as_written = Pair { programs: self.cases[0].programs.clone(), outputs: outputs.clone() };
            comparison = match as_written.compare(solver, 0) {
                same @ Comparison::Same(_) => same,
                _ => Comparison::Unknown(Undecided::Constants),
            };
        }
        let mut report = Report {
            instance: trial.instance.clone().filter(|_| !matches!(comparison, Comparison::Same(_))),
            constants: Vec::new(),
            compared: outputs.iter().flat_map(|output| output.preds.clone()).sorted().dedup().collect(),
            doc: scene.verdict(&trial.pair, &comparison),
            cited: None,
            new: trial.pair.program(Side::New).clone(),
            fixes: Vec::new(),
            test: None,
            comparison,
        };
        if let Comparison::Different(difference) = &report.comparison {
            let (closed, lacking) = (trial.pair.on(difference), difference.only_in.other());
            solver.begin(self.limits, self.cancel.clone());
            let cause = closed.cause(solver, difference).ok();
            report.doc.extend(scene.cause(solver, closed.program(lacking), difference, cause.as_ref()));
            report.test = scene.test(&closed, difference, cause.as_ref());
            (report.cited, report.constants) =
                (Some((lacking, closed.program(lacking).clone())), trial.constants.clone());
            if self.seeks_fixes {
                report.fixes = self.fixes(solver, &trials, position, difference);
            }
        }
        report.doc.paragraph(scene.compared(
            basis,
            &report.compared,
            outputs[0].has_terms && words::shows_terms(&trial.pair),
        ));
        Ok(report)
    }
}

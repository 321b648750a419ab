//! Whether two programs have the same answer sets and, if not, for which input and why.
//!
//! It builds on `why`, which says what keeps an answer set out of a program, and on `mends`, whose edits it tries.
//!
//! What the two have in common by their [`form`] is left out. For the rest, one is run as a [`replay`] of the other:
//! on an instance in [`closed`], and on all small inputs in [`open`].

mod cause;
mod closed;
mod distance;
mod form;
pub mod mending;
mod open;
mod replay;
mod version;

use itertools::Itertools;

use crate::analysis::finding::{Agreement, Comparison, Difference, Lacking, Side, Undecided};
use crate::analysis::search::examples::shown;
use crate::program::{Entry, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::Pred;
use form::Parting;
pub use version::Output;
use version::Version;

/// A search tries up to so many new individuals of each kind.
pub const MOST_INDIVIDUALS: usize = 5;

/// How it was settled what is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    Named,
    Shown,
    /// Only this program has a `#show`.
    ShownBy(Side),
    /// Neither has one, so it is what both derive.
    Derived,
}

/// What is compared of the old program and of the new one. `None` if they have no output in common.
pub fn outputs(programs: [&Program; 2], named: &[Pred]) -> Option<(Basis, [Output; 2])> {
    let both = |preds: Vec<Pred>| {
        [0, 1].map(|_| Output { preds: preds.iter().copied().sorted().dedup().collect(), has_terms: false })
    };
    if !named.is_empty() {
        return Some((Basis::Named, both(named.to_vec())));
    }
    let hides = |program: &Program| program.written().entries().any(|(_, entry)| entry.statement.hides_atoms());
    let is_derived = |program: &Program, pred: Pred| program.written().mentions(pred).is_defined_by_encoding();
    let has_terms = programs.map(|program| !shown::term_statements(program).is_empty());
    let [old, new] = programs;
    let (basis, mut outputs) = match programs.map(hides) {
        [true, true] => {
            (Basis::Shown, programs.map(|program| Output { preds: shown::predicates(program), has_terms: true }))
        }
        [true, false] => (Basis::ShownBy(Side::Old), both(shown::predicates(old))),
        [false, true] => (Basis::ShownBy(Side::New), both(shown::predicates(new))),
        [false, false] => (
            Basis::Derived,
            both(old.written().preds().filter(|pred| is_derived(old, *pred) && is_derived(new, *pred)).collect()),
        ),
    };
    outputs.iter_mut().for_each(|output| output.has_terms |= has_terms == [true, true]);
    let signatures = |side: usize| {
        let (program, output) = (programs[side], &outputs[side]);
        let rules = shown::term_statements(program).into_iter().flat_map(|id| program.entry(id).rules());
        let terms = rules.filter(|_| output.has_terms).filter_map(shown::term_of).map(|term| term.signature());
        let atoms = output.preds.iter().filter(|pred| basis == Basis::Shown || program.has(**pred));
        atoms.map(|pred| Some(*pred)).chain(terms).collect_vec()
    };
    // A term that is a variable or a number has no signature, and may be anything.
    let may_meet = |(old, new): (Option<Pred>, Option<Pred>)| old.zip(new).is_none_or(|(old, new)| old == new);
    let shows_nothing = basis == Basis::Shown && signatures(0).is_empty() && signatures(1).is_empty();
    (shows_nothing || signatures(0).into_iter().cartesian_product(signatures(1)).any(may_meet))
        .then_some((basis, outputs))
}

/// The old program and the new one, resolved, and both with one instance or both with none.
#[derive(Clone)]
pub struct Pair {
    pub programs: [Program; 2],
    pub outputs: [Output; 2],
}

impl Pair {
    pub fn program(&self, side: Side) -> &Program {
        &self.programs[side as usize]
    }

    /// What either takes as input, unless the other derives it and nothing declares it an input. Sorted.
    pub fn inputs(&self) -> Vec<Pred> {
        let is_an_input = |pred: &Pred| {
            let is_declared = |program: &Program| program.mentions(*pred).is_declared();
            self.programs.iter().all(|program| program.is_open(*pred)) || self.programs.iter().any(is_declared)
        };
        self.programs.iter().flat_map(Program::open_inputs).filter(is_an_input).sorted().dedup().collect()
    }

    fn versions(&self) -> [Version<'_>; 2] {
        let inputs = self.inputs();
        [0, 1].map(|side| Version::new(&self.programs[side], &self.outputs[side], &inputs))
    }

    /// The pair with the facts of a difference as its instance.
    pub fn on(&self, difference: &Difference) -> Self {
        let closed = |program: &Program| {
            if program.has_instance() { program.clone() } else { program.with_facts(&difference.input) }
        };
        Self { programs: self.programs.each_ref().map(closed), outputs: self.outputs.clone() }
    }

    /// What the solver cannot be asked about. Such programs are the same only if they are so statement for statement.
    fn obstacle(&self) -> Option<Comparison> {
        let why_not = Side::BOTH.into_iter().find_map(|side| {
            let program = self.program(side);
            let directive = || {
                program.entries().find_map(|(id, entry)| {
                    Some((id, entry.opaque.filter(|_| entry.is_objective() || entry.statement.is_show())?))
                })
            };
            let opaque = program.first_opaque().or_else(directive).map(|(id, why)| Undecided::Opaque(side, id, why));
            opaque.or(program.schedule().map(|_| Undecided::Steps))
        })?;
        let statements = |program: &Program| {
            let is_blank = |entry: &Entry| entry.statement.kind == crate::syntax::StatementKind::Blank;
            program.select(|entry| !is_blank(entry)).into_iter().map(|id| program.entry(id).fingerprint()).collect_vec()
        };
        let is_the_same = statements(&self.programs[0]) == statements(&self.programs[1]);
        Some(if is_the_same { Comparison::Same(Agreement::Form) } else { Comparison::Unknown(why_not) })
    }

    fn decide(&self, solver: &mut Solver, most_individuals: usize) -> Result<Comparison, Stop> {
        let versions = &self.versions();
        let parting = &Parting::new(versions);
        let (parts, _) = parting.parts(versions);
        if parts.iter().all(|part| part.members.is_empty() && part.shown.is_empty()) {
            return Ok(Comparison::Same(Agreement::Form));
        }
        if !versions[0].inputs.is_empty() {
            return open::Search { versions, parting, most_individuals }.decide(solver);
        }
        let comparison = closed::Comparison { versions, parting, facts: &[] };
        if comparison.are_parts_the_same(solver)? {
            return Ok(Comparison::Same(Agreement::Solved));
        }
        Ok(match comparison.decide(solver)? {
            closed::Outcome::Same => Comparison::Same(Agreement::Solved),
            closed::Outcome::Differs(difference) => Comparison::Different(difference),
            closed::Outcome::TooMany => Comparison::Unknown(Undecided::TooManyAnswerSets),
        })
    }

    /// Compares the programs within one time limit.
    pub fn compare(&self, solver: &mut Solver, most_individuals: usize) -> Comparison {
        self.obstacle().unwrap_or_else(|| {
            let decided = solver.in_one_search(|solver| self.decide(solver, most_individuals));
            decided.unwrap_or_else(|stop| Comparison::Unknown(Undecided::Stopped(stop)))
        })
    }

    /// Why one program lacks the answer set. The pair has the [difference's input](Self::on).
    pub fn cause(&self, solver: &mut Solver, difference: &Difference) -> Result<Lacking, Stop> {
        cause::find(solver, &self.versions()[difference.only_in.other() as usize], &difference.answer)
    }
}

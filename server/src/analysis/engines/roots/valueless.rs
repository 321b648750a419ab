//! A program that has its data and no answer set, as clingo runs it with a constant that has no value.
//!
//! The other engines leave out what depends on such a constant, since `-c` may yet give it a value.

use super::words;
use crate::analysis::engines::{cores, whole};
use crate::analysis::finding::{Finding, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Kind, Program};
use crate::syntax::StmtId;

pub struct WithoutValues;

/// `T < n` always holds for a name, so a recursion that it is meant to bound would never end.
fn bounds_a_recursion(program: &Program, id: StmtId) -> bool {
    program.entry(id).heads.iter().any(|head| program.traits(*head).loops.recursive)
}

impl Engine for WithoutValues {
    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.parameters().next().is_some() && program.main_script().is_none() && program.schedule().is_none()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let program = context.program;
        let states_data =
            || program.entries().any(|(_, entry)| entry.kind == Kind::Fact && program.opacity(entry).is_none());
        let mut users = program.parameters().flat_map(|(_, users)| users);
        if !program.is_closed() || !states_data() || users.any(|id| bounds_a_recursion(program, *id)) {
            return Verdict::Skipped;
        }
        if context.solver.is_none() {
            return Verdict::WAITING;
        }
        let run = &program.as_clingo_runs_it();
        let mut context = Context { program: run, solver: context.solver.as_deref_mut(), ..*context };
        if !matches!(whole::verdict(&mut context), Some(Verdict::Fails(_))) {
            return Verdict::Skipped;
        }
        let mut failures = cores::Cores.settle(&mut context, Subject::Program).failures().to_vec();
        if failures.is_empty() {
            failures = whole::verdict(&mut context).map(|verdict| verdict.failures().to_vec()).unwrap_or_default();
        }
        // The others have been reported.
        failures.retain(|failure| failure.blamed().iter().any(|id| program.depends_on(program.entry(*id)).opaque));
        if failures.is_empty() { Verdict::Skipped } else { Verdict::Fails(failures) }
    }

    fn findings(&self, reporter: &Reporter, subject: Subject, verdict: &Verdict) -> Vec<Finding> {
        let program = reporter.program;
        let slice = program.slice(verdict.failures().iter().flat_map(|failure| failure.blamed()));
        let takes_part = |users: &[StmtId]| users.iter().copied().find(|id| slice.position(*id).is_some());
        let causes = program.parameters().filter_map(|(name, users)| Some((name, takes_part(users)?)));
        let mut found: Vec<Finding> = causes.map(|(name, id)| words::no_value(program, name, id, "")).collect();
        found.extend(cores::Cores.findings(reporter, subject, verdict));
        found
    }
}

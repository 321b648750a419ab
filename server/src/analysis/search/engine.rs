//! What the ledger asks of an engine.

use super::{Context, Reporter};
use crate::analysis::finding::{Extent, Finding, Fix, Verdict};
use crate::program::{Impact, Program};
use crate::solver::{Solver, Stop};
use crate::syntax::{Pred, StmtId};

/// What a question is about. An engine with one of its subjects is a *check*: a place where the program could fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Subject {
    Statement(StmtId),
    Predicate(Pred),
    /// By its position among the claims before a statement.
    Claim(StmtId, usize),
    Program,
}

/// Lists an engine's subjects that are open, or whose verdict took more than their own text.
pub type Known<'a> = &'a dyn Fn() -> Vec<Subject>;

/// One question that is asked of programs. As it stands, it is asked of the whole program, and anew after each edit.
pub trait Engine: Sync {
    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }

    /// The subjects of a program that has just been loaded. Those that do not [exist](Self::exists) are passed over.
    fn subjects(&self, _program: &Program) -> Vec<Subject> {
        vec![Subject::Program]
    }

    /// The subjects whose verdict an edit may have changed, with those that it has taken away.
    fn touched(&self, program: &Program, _impact: &Impact, _known: Known) -> Vec<Subject> {
        self.subjects(program)
    }

    /// As it stands, wherever no script decides what is solved.
    fn exists(&self, program: &Program, _subject: Subject) -> bool {
        program.main_script().is_none()
    }

    /// Without a solver this runs during an edit, and must be quick. A large program as a whole is not asked about then.
    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict;

    /// Words a verdict. An engine never sees another's findings: the ledger says which of them leads.
    fn findings(&self, _reporter: &Reporter, _subject: Subject, _verdict: &Verdict) -> Vec<Finding> {
        Vec::new()
    }

    /// The same for all of its verdicts, where several may make one finding.
    fn all_findings(&self, reporter: &Reporter, verdicts: &[(Subject, &Verdict)]) -> Vec<Finding> {
        verdicts.iter().flat_map(|(subject, verdict)| self.findings(reporter, *subject, verdict)).collect()
    }

    /// What does not happen where the subject is safe, to follow "no input".
    fn danger(&self, _program: &Program, _subject: Subject) -> &'static str {
        "makes it fail"
    }

    /// Adds the fixes that need no solver, if the finding is one that it can mend.
    fn plain_fixes(&self, _program: &Program, _finding: &Finding, _fixes: &mut Vec<Fix>) {}

    /// Adds the verified fixes, the least invasive first, if the confirmed finding is this engine's.
    fn fixes(
        &self,
        _program: &Program,
        _solver: &mut Solver,
        _finding: &Finding,
        _extent: Extent,
        _fixes: &mut Vec<Fix>,
    ) -> Result<(), Stop> {
        Ok(())
    }
}

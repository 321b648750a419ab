//! Whether each claim is true.
//!
//! It builds on `why`, which says what keeps a claim's body out of every answer set.

pub mod figures;
mod proof;
mod screen;
mod verdict;
mod words;
use crate::analysis::finding::{Finding, Fix, Verdict};
use crate::analysis::search::examples::objection;
use crate::analysis::search::{Context, Engine, Known, Reporter, Subject};
use crate::program::{Impact, Program};

pub struct Claims;

impl Engine for Claims {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        program.claims().map(|(id, position, _)| Subject::Claim(id, position)).collect()
    }

    fn touched(&self, program: &Program, _: &Impact, known: Known) -> Vec<Subject> {
        [known(), self.subjects(program)].concat()
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        let Subject::Claim(id, position) = subject else { return false };
        program.claim(id, position).is_some_and(|claim| match claim.figure() {
            Some(_) => figures::can_be_checked(program),
            None => objection(program, &claim.body).is_none(),
        })
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        let Subject::Claim(id, position) = subject else { unreachable!("the engine has no such subject") };
        verdict::settle(context, id, position)
    }

    fn findings(&self, reporter: &Reporter, subject: Subject, verdict: &Verdict) -> Vec<Finding> {
        let Subject::Claim(id, position) = subject else { unreachable!("the engine has no such subject") };
        Vec::from_iter(words::finding(reporter, id, position, verdict))
    }

    fn plain_fixes(&self, program: &Program, finding: &Finding, fixes: &mut Vec<Fix>) {
        fixes.extend(words::updated_figure(program, finding));
    }
}

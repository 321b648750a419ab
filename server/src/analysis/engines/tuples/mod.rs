//! Whether two items of a sum, a count or an objective share a tuple, so that they count once.
//!
//! The text says which [`items`] may lack a key, and the solver looks for [`twins`]. It builds on `values`, for how a
//! weight is written.

mod items;
mod twins;
mod words;

use std::sync::Arc;

use items::{Item, Sign, Suspect};
use twins::Twins;

use crate::analysis::finding::{Code, Doubt, Finding, Safety, Severity, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Entry, Kind, Program};
use crate::syntax::{Directive, StatementKind, StmtId};

pub struct Tuples;

struct Collapses {
    /// The statements whose items the suspects count.
    statements: Vec<StmtId>,
    /// Each with its [`Twins`].
    found: Vec<(Suspect, Verdict)>,
}

fn items_of(program: &Program, statements: &[StmtId]) -> Vec<Item> {
    statements.iter().flat_map(|id| items::of_statement(program, *id)).collect()
}

fn statements(program: &Program) -> Vec<StmtId> {
    let has_tuples = |entry: &Entry| match entry.statement.kind {
        StatementKind::Directive(Directive::Optimize, _) => true,
        _ => {
            entry.kind != Kind::Fact
                && entry.rules().iter().any(|rule| rule.aggregates().any(|own| own.function.is_some()))
        }
    };
    let own = program.written().entries().filter(|(_, entry)| has_tuples(entry) && !program.footing(entry).opaque);
    let mut ids: Vec<StmtId> = own.map(|(id, _)| id).collect();
    ids.sort_by_cached_key(|id| program.order(*id));
    ids
}

fn ask(context: &mut Context, suspect: Suspect, all: &[Item]) -> Verdict {
    let mut items: Vec<&Item> = suspect.items.iter().map(|position| &all[*position]).collect();
    items.dedup_by(|a, b| std::ptr::eq(*a, *b));
    let slice = twins::slice(context.program, suspect.items.map(|position| all[position].stmt));
    // Inputs that are made up share keys which real data keeps apart, so there they prove little.
    let is_one_statement = items.len() > 1 && items[0].stmt == items[1].stmt;
    let is_telling = suspect.sign == Sign::NoKey || suspect.sign == Sign::PartOfAKey && !is_one_statement;
    if !slice.inputs.is_empty() && !is_telling {
        return Verdict::Assumption;
    }
    let question: Vec<_> = items.iter().map(|item| (item.stmt, &item.tuple, &item.condition)).collect();
    context.ask(("twins", question), &slice, &[], |program, solver| {
        Ok(twins::find(program, solver, &slice, &items)?
            .map_or(Verdict::Safe(Safety::Holds), |own| Verdict::Own(Arc::new(own))))
    })
}

impl Engine for Tuples {
    fn name(&self) -> &'static str {
        "tuples"
    }

    fn exists(&self, program: &Program, _: Subject) -> bool {
        program.main_script().is_none()
    }

    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        if context.defers_a_pass() {
            return Verdict::Doubt(Doubt::Waiting, Vec::new());
        }
        let statements = statements(context.program);
        let (all, mut found, mut otherwise) = (items_of(context.program, &statements), Vec::new(), Verdict::Assumption);
        for suspect in items::suspects(&all) {
            if found.iter().any(|(known, _): &(Suspect, _)| known.items[1] == suspect.items[1]) {
                continue;
            }
            match ask(context, suspect, &all) {
                verdict @ Verdict::Own(_) => found.push((suspect, verdict)),
                verdict @ Verdict::Doubt(Doubt::Waiting, _) => return verdict,
                // The others would wait out the same limit.
                verdict @ Verdict::Doubt(Doubt::Stopped(_), _) => {
                    otherwise = verdict;
                    break;
                }
                _ => {}
            }
        }
        if found.is_empty() { otherwise } else { Verdict::Own(Arc::new(Collapses { statements, found })) }
    }

    fn report(&self, reporter: &mut Reporter, verdicts: &[(Subject, &Verdict)]) {
        let Some(Collapses { statements, found }) = verdicts.first().and_then(|(_, verdict)| verdict.own()) else {
            return;
        };
        let (program, all) = (reporter.program, items_of(reporter.program, statements));
        for (suspect, verdict) in found {
            let items = suspect.items.map(|position| &all[position]);
            let Some(twins) = verdict.own::<Twins>() else { continue };
            let finding = words::finding(program, items, suspect.sign, twins);
            let says_why = |other: &Finding| {
                (other.code, other.severity, other.place.stmt)
                    == (Code::GlobalVariable, Severity::Warning, finding.place.stmt)
                    && other.place.span.overlaps(finding.place.span)
                    && !other.fixes.is_empty()
            };
            if !reporter.found.iter().any(says_why) {
                reporter.found.push(finding);
            }
        }
    }
}

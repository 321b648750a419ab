//! Whether two items of a sum, a count or an objective share a tuple, so that they count once.
//!
//! The text says which [`items`] may lack a key, and the solver looks for [`twins`]. It builds on `values`, for how a
//! weight is written.

mod items;
mod twins;
mod words;

use std::sync::Arc;

use items::Item;

use crate::analysis::finding::{Doubt, Finding, KeyHint, SharedTuples, TuplePair, Twins, Verdict};
use crate::analysis::search::{Context, Engine, Reporter, Subject};
use crate::program::{Entry, Kind, Program};
use crate::syntax::{Directive, StatementKind, StmtId};

pub struct Tuples;

fn items_of(program: &Program, statements: &[StmtId]) -> Vec<Item> {
    statements.iter().flat_map(|id| items::of_statement(program, *id)).collect()
}

fn statements(program: &Program) -> Vec<StmtId> {
    let has_tuples = |entry: &Entry| match entry.statement.kind {
        StatementKind::Directive(Directive::Optimize, _) => true,
        _ => {
            entry.kind != Kind::Fact
                && entry.rules().iter().any(|rule| rule.aggregates().any(|aggregate| aggregate.function.is_some()))
        }
    };
    program.written().select(|entry| has_tuples(entry) && !program.depends_on(entry).opaque)
}

fn ask(context: &mut Context, suspect: TuplePair, all: &[Item]) -> Verdict {
    let mut items: Vec<&Item> = suspect.items.iter().map(|position| &all[*position]).collect();
    items.dedup_by(|a, b| std::ptr::eq(*a, *b));
    let slice = twins::slice(context.program, suspect.items.map(|position| all[position].stmt));
    // Inputs that are made up share keys which real data keeps apart, so there they prove little.
    let is_one_statement = items.len() > 1 && items[0].stmt == items[1].stmt;
    let is_telling = suspect.hint == KeyHint::NoKey || suspect.hint == KeyHint::PartOfAKey && !is_one_statement;
    if !slice.inputs.is_empty() && !is_telling {
        return Verdict::Skipped;
    }
    let question: Vec<_> = items.iter().map(|item| (item.stmt, &item.tuple, &item.condition)).collect();
    context.ask(("twins", question), &slice, &[], |program, solver| {
        Ok(twins::find(program, solver, &slice, &items)?.map(Arc::new).map_or(Verdict::HOLDS, Verdict::Twins))
    })
}

impl Engine for Tuples {
    fn settle(&self, context: &mut Context, _: Subject) -> Verdict {
        let statements = statements(context.program);
        let (all, mut found, mut otherwise) = (items_of(context.program, &statements), Vec::new(), Verdict::Skipped);
        for suspect in items::suspects(&all) {
            if found.iter().any(|(known, _): &(TuplePair, _)| known.items[1] == suspect.items[1]) {
                continue;
            }
            match ask(context, suspect, &all) {
                Verdict::Twins(twins) => found.push((suspect, twins)),
                verdict @ Verdict::Doubt(Doubt::Waiting, _) => return verdict,
                // The others would wait out the same limit.
                verdict @ Verdict::Doubt(Doubt::Stopped(_), _) => {
                    otherwise = verdict;
                    break;
                }
                _ => {}
            }
        }
        if found.is_empty() { otherwise } else { Verdict::SharedTuples(Arc::new(SharedTuples { statements, found })) }
    }

    fn findings(&self, reporter: &Reporter, _: Subject, verdict: &Verdict) -> Vec<Finding> {
        let (program, Verdict::SharedTuples(shared)) = (reporter.program, verdict) else { return Vec::new() };
        let all = items_of(program, &shared.statements);
        let finding = |(pair, twins): &(TuplePair, Arc<Twins>)| {
            words::finding(program, pair.items.map(|position| &all[position]), pair.hint, twins)
        };
        shared.found.iter().map(finding).collect()
    }
}

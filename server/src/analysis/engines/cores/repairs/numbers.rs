//! The nearest value of a `#const`, a bound or a limit in the data for which there is an answer set.

use super::change::{Loss, Repair, Wording, changed};
use crate::analysis::engines::cores::polarity::Polarity;
use crate::analysis::finding::{Core, Duty, FixKind};
use crate::analysis::search::confirm;
use crate::program::{Edit, Program, Slice};
use crate::solver::{Solver, Stop};
use crate::syntax::{
    GroundAtom, Literal, LiteralKind, Name, Place, Pred, Rule, StatementKind, StmtId, Term, TermKind, Terms,
    apply_edits,
};

const MOST_NUMBERS: usize = 5;
const SHORT_STATEMENT: usize = 40;
/// The distances that are tried, upwards and then downwards. Between the first that works and the one before, it bisects.
const DISTANCES: [i32; 10] = [1, 2, 3, 4, 8, 16, 32, 64, 256, 1_024];
/// If an interval is of no help at twice its length, or longer by this much, the lengths between are not tried.
const GENEROUS: i32 = 8;

#[derive(PartialEq)]
enum Kind {
    Constant(Name),
    /// A number in a rule.
    Bound,
    /// The end of an interval whose atoms the core could use more of.
    End,
    /// An argument of a fact.
    Limit(GroundAtom, usize),
}

/// A number in the text that could be another.
#[derive(PartialEq)]
pub struct WrittenNumber {
    kind: Kind,
    place: Place,
    value: i32,
}

/// The terms that stand alone on one side of `<`, `>`, `<=` or `>=`, in a rule's own body or as the bounds of its choice.
/// Moving one only ever loosens or tightens the rule.
fn limits(rule: &Rule) -> Vec<&Term> {
    let mut found = Vec::new();
    for literal in &rule.body {
        if let LiteralKind::Comparison(chain) = &literal.kind {
            found.extend(
                chain.links().filter(|(_, relation, _)| relation.is_order()).flat_map(|(left, _, right)| [left, right]),
            );
        }
    }
    let bounds = rule.aggregates().flat_map(|aggregate| aggregate.bounds());
    found.extend(bounds.filter(|(relation, _)| relation.is_order()).map(|(_, term)| term));
    found
}

/// The arguments of a predicate that some rule takes for a limit and nothing else, as `K` in `need(S,K), #count { ... } < K`.
pub fn limit_positions(program: &Program, pred: Pred) -> Vec<usize> {
    let is_limit = |rule: &Rule, position: usize| {
        let mut atoms = rule.body.iter().filter_map(Literal::positive_atom).filter(|atom| atom.pred() == pred);
        let Some(variable) = atoms.find_map(|atom| atom.args[position].as_variable()) else { return false };
        let as_limit = limits(rule).into_iter().filter(|limit| limit.as_variable() == Some(variable)).count();
        as_limit > 0 && rule.occurrences(variable) == 1 + as_limit
    };
    let rules = || program.mentions(pred).users.iter().flat_map(|id| program.entry(*id).rules());
    (0..pred.arity as usize).filter(|position| rules().any(|rule| is_limit(rule, *position))).collect()
}

/// The term, if it is a number that is written out.
fn written(kind: Kind, id: StmtId, term: &Term) -> Option<WrittenNumber> {
    let value = term.as_number().filter(|_| term.written_as.0.is_none() && term.children().len() < 2)?;
    Some(WrittenNumber { kind, place: Place::new(id.written(), term.span()), value })
}

fn constant(program: &Program, name: Name) -> Option<WrittenNumber> {
    let id = program.constant_definition(name)?;
    let StatementKind::Const(definition) = &program.entry(id).statement.kind else { return None };
    written(Kind::Constant(name), id, &definition.value)
}

/// The numbers that bear on a core, the likeliest first.
pub fn bearing_on(program: &Program, slice: &Slice, core: &Core) -> Vec<WrittenNumber> {
    let mut numbers = Vec::new();
    for (fact, id) in &core.facts {
        let mut heads = program.entry(*id).rules().iter().filter_map(Rule::head_atom);
        let Some(head) = heads.find(|head| head.value().as_ref() == Some(fact)) else { continue };
        let positions = limit_positions(program, fact.pred()).into_iter();
        numbers.extend(
            positions.filter_map(|position| written(Kind::Limit(fact.clone(), position), *id, &head.args[position])),
        );
    }
    let below = program.slice(core.culprits.iter().map(|culprit| culprit.stmt));
    for rule in core.culprits.iter().rev().flat_map(|culprit| program.entry(culprit.stmt).rules()).chain(below.rules())
    {
        rule.subterms(&mut |term| numbers.extend(term.written_as.0.and_then(|name| constant(program, name))));
    }
    for (fact, id) in core.gaps.iter().flat_map(|gap| &gap.present) {
        let ends =
            fact.args.iter().filter(|arg| matches!(arg.kind, TermKind::Interval(_))).map(|arg| &arg.children()[1]);
        numbers.extend(ends.filter_map(|end| written(Kind::End, *id, end)));
    }
    // A rule whose head is wanted elsewhere might be loosened here and cost another input its answer set.
    let polarity = Polarity::new(program, slice);
    for culprit in core.culprits.iter().rev() {
        let entry = program.entry(culprit.stmt);
        if culprit.duty != Duty::Rule || !entry.heads.iter().any(|head| polarity.is_wanted(*head)) {
            // A bound of 1 is how one says "some" or "at most one", and is no quantity.
            let bounds = entry
                .rules()
                .iter()
                .flat_map(limits)
                .filter(|term| term.as_number().is_some_and(|number| number.abs_diff(0) > 1));
            numbers.extend(bounds.filter_map(|term| written(Kind::Bound, culprit.stmt, term)));
        }
    }
    let mut distinct: Vec<WrittenNumber> = Vec::new();
    for number in numbers {
        if distinct.len() < MOST_NUMBERS && !distinct.contains(&number) {
            distinct.push(number);
        }
    }
    distinct
}

impl WrittenNumber {
    fn edits(&self, value: i32) -> Vec<Edit> {
        vec![Edit { place: self.place, text: value.to_string() }]
    }

    fn constant(&self, value: i32) -> Option<(Name, i32)> {
        match self.kind {
            Kind::Constant(name) => Some((name, value)),
            _ => None,
        }
    }

    fn works(&self, program: &Program, solver: &mut Solver, value: i32) -> Result<bool, Stop> {
        let changed = changed(program, &self.edits(value), self.constant(value));
        let Some(slice) = changed.as_ref().map(Program::whole_slice).filter(|slice| slice.opaque.is_none()) else {
            return Ok(false);
        };
        Ok(confirm(solver, &slice, &[])?.is_none())
    }

    /// The statement with the new value if it is short, or else the two values.
    fn in_context(&self, program: &Program, value: i32) -> String {
        let (statement, place) = (&program.entry(self.place.stmt).statement, program.cite_in_full(self.place.stmt));
        let edited = apply_edits(&statement.text, [(self.place.span, value.to_string().as_str())]);
        match &edited[statement.span.start as usize..] {
            short if short.len() <= SHORT_STATEMENT && !short.contains('\n') => format!("`{short}` on {place}"),
            _ => format!("`{value}` in place of `{}` on {place}", self.value),
        }
    }

    fn repair(&self, program: &Program, value: i32) -> Repair {
        let (change, kind) = match &self.kind {
            Kind::Constant(name) => (format!("`{name} = {value}`"), FixKind::Edit),
            Kind::Bound | Kind::End => (self.in_context(program, value), FixKind::Edit),
            Kind::Limit(fact, position) => {
                let mut new = fact.to_atom();
                new.args[*position] = Term::number(value);
                (format!("`{new}` in place of `{fact}`"), FixKind::RepairData)
            }
        };
        let (edits, constant) = (self.edits(value), self.constant(value));
        Repair {
            loss: Loss::Slight,
            size: 1,
            preds: Vec::new(),
            is_sweeping: value == 1 && self.value > 2,
            wording: Wording::Value(change),
            kind,
            edits,
            constant,
        }
    }

    pub fn nearest(&self, program: &Program, solver: &mut Solver) -> Result<Option<Repair>, Stop> {
        let generous = self.value.saturating_add(self.value.saturating_abs().max(GENEROUS));
        if self.kind == Kind::End && !self.works(program, solver, generous)? {
            return Ok(None);
        }
        // With none of a thing, most problems have a solution, and it is nobody's.
        let least = if self.value > 0 { 1 } else { i32::MIN };
        let mut failed = 0;
        for distance in DISTANCES {
            for direction in [1, -1] {
                let at = |distance: i32| self.value.saturating_add(direction * distance).max(least);
                if at(distance) == at(failed) || !self.works(program, solver, at(distance))? {
                    continue;
                }
                let (mut near, mut far) = (failed, distance);
                while far - near > 1 {
                    let middle = near.midpoint(far);
                    if self.works(program, solver, at(middle))? { far = middle } else { near = middle }
                }
                return Ok(Some(self.repair(program, at(far))));
            }
            // Far beyond its own size, a number only makes the grounding large.
            if distance / 4 > self.value.saturating_abs().max(8) {
                break;
            }
            failed = distance;
        }
        Ok(None)
    }
}

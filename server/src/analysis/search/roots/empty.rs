//! The predicates that have no atom at all, as the text shows, and the statements that never apply for want of them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::finding::{Root, RootKind};
use crate::program::{Entry, Program};
use crate::syntax::{
    Aggregate, AggregateFunction, Atom, Element, Literal, Name, Pred, Rule, Sign, StmtId, Term, TermKind, Terms,
};

/// One way for a statement to apply: a rule with one of the atoms of its head, if it has any.
struct Way<'a> {
    stmt: StmtId,
    head: Option<&'a Atom>,
    /// It takes an atom like each of these.
    needs: Vec<&'a Atom>,
    /// A constant without a value that it computes with.
    valueless: Option<Name>,
}

/// The atom without which a count or a sum is 0, if the aggregate is false for that.
fn counted_atom(aggregate: &Aggregate) -> Option<&Atom> {
    let [Element { literal, condition, .. }] = &aggregate.elements[..] else { return None };
    let zero = Term::number(0);
    let left = aggregate.left.iter().map(|(relation, bound)| relation.between(bound, &zero));
    let right = aggregate.right.iter().map(|(relation, bound)| relation.between(&zero, bound));
    let adds_up = !matches!(aggregate.function, Some(AggregateFunction::Min | AggregateFunction::Max));
    let needs_some = adds_up && left.chain(right).any(|holds| holds == Some(false));
    literal.iter().chain(condition).find_map(Literal::positive_atom).filter(|_| needs_some)
}

fn needed(literal: &Literal) -> Option<&Atom> {
    let aggregate = literal.aggregate().filter(|_| literal.sign == Sign::Plain);
    literal.positive_atom().or_else(|| counted_atom(aggregate?))
}

pub struct Emptiness<'a> {
    program: &'a Program,
    /// The constants that count as having no value.
    valueless: &'a [Name],
    filled: FxHashSet<Pred>,
}

impl<'a> Emptiness<'a> {
    /// Of the predicates that nothing defines, those that are `missing` have no facts, and the others may yet get some.
    pub fn new(program: &'a Program, missing: &[Pred], valueless: &'a [Name]) -> Self {
        let mut this = Self { program, valueless, filled: FxHashSet::default() };
        let is_given = |pred: &Pred| {
            let mentions = program.mentions(*pred);
            let is_hidden = |id: &StmtId| program.entry(*id).opaque.is_some();
            !(mentions.facts.is_empty() && mentions.given.is_empty() && mentions.externals.is_empty())
                || mentions.is_declared()
                || mentions.rules.is_empty() && !missing.contains(pred)
                || mentions.rules.iter().any(|id| is_hidden(id) || program.entry(*id).is_driver())
                || !program.broken_definers(*pred).is_empty()
        };
        let mut open: Vec<Pred> = program.preds().filter(is_given).collect();
        // For each way, its head and how many of its needs are not met yet.
        let (mut unmet, mut waiting) = (Vec::new(), FxHashMap::<Pred, Vec<usize>>::default());
        for way in program.preds().filter(|pred| !is_given(pred)).flat_map(|pred| this.ways_to(pred)) {
            let Some(head) = way.head.filter(|_| way.valueless.is_none()) else { continue };
            way.needs.iter().for_each(|need| waiting.entry(need.pred()).or_default().push(unmet.len()));
            open.extend(way.needs.is_empty().then(|| head.pred()));
            unmet.push((head.pred(), way.needs.len()));
        }
        while let Some(pred) = open.pop() {
            this.filled.insert(pred);
            for way in waiting.remove(&pred).unwrap_or_default() {
                let (head, count) = &mut unmet[way];
                *count -= 1;
                open.extend((*count == 0).then_some(*head));
            }
        }
        this
    }

    fn valueless_in(&self, term: &Term) -> Option<Name> {
        let operations =
            term.all_terms().filter(|term| matches!(term.kind, TermKind::Binary(..) | TermKind::Interval(_)));
        operations.flat_map(Term::children).filter_map(Term::as_constant).find(|name| self.valueless.contains(name))
    }

    fn way(&self, stmt: StmtId, rule: &'a Rule, head: Option<&'a Atom>, condition: &'a [Literal]) -> Way<'a> {
        let (literals, mut valueless) = (|| rule.body.iter().chain(condition), None);
        if !self.valueless.is_empty() {
            let mut look = |term: &Term| valueless = valueless.or_else(|| self.valueless_in(term));
            head.iter().for_each(|head| head.terms(&mut look));
            literals().filter(|literal| literal.elements().is_empty()).for_each(|literal| literal.terms(&mut look));
        }
        Way { stmt, head, needs: literals().filter_map(needed).collect(), valueless }
    }

    fn ways_of(&self, stmt: StmtId, entry: &'a Entry) -> Vec<Way<'a>> {
        let mut ways = Vec::new();
        for rule in entry.rules() {
            if rule.head.elements().is_empty() {
                ways.push(self.way(stmt, rule, rule.head_atom(), &[]));
            }
            for Element { literal, condition, .. } in rule.head.elements() {
                ways.push(self.way(stmt, rule, literal.as_ref().and_then(Literal::positive_atom), condition));
            }
        }
        ways
    }

    fn ways_to(&self, pred: Pred) -> Vec<Way<'a>> {
        let rules = self.program.mentions(pred).rules.iter();
        let ways = rules.flat_map(|id| self.ways_of(*id, self.program.entry(*id)));
        ways.filter(|way| way.head.is_some_and(|head| head.pred() == pred)).collect()
    }

    pub fn is_empty(&self, pred: Pred) -> bool {
        !self.filled.contains(&pred)
    }

    fn lack(&self, way: &Way<'a>) -> Option<&'a Atom> {
        way.needs.iter().copied().find(|need| self.is_empty(need.pred()))
    }

    /// The root of an atom whose predicate is empty.
    pub fn of_atom(&self, atom: &Atom) -> Root {
        let (program, mut atom, mut path) = (self.program, atom.clone(), Vec::new());
        let kind = loop {
            let pred = atom.pred();
            let Some(&first) = program.mentions(pred).rules.first() else { break RootKind::NoFact };
            let component = program.component(pred);
            let is_a_start = |way: &Way| {
                way.needs.iter().all(|need| !(component.contains(&need.pred()) && self.is_empty(need.pred())))
            };
            let empty = [&pred].into_iter().chain(&component).filter(|pred| self.is_empty(**pred));
            let Some(start) = empty.flat_map(|pred| self.ways_to(*pred)).find(is_a_start) else {
                break RootKind::NoStart(first);
            };
            match (start.valueless, self.lack(&start)) {
                (Some(name), _) => break RootKind::NoValue(name, start.stmt),
                (None, Some(need)) => path.push((std::mem::replace(&mut atom, need.clone()), start.stmt)),
                (None, None) => break RootKind::NoStart(first),
            }
        };
        Root { path, atom, kind, is_behind_a_recursion: false }
    }

    /// Why the statement never applies, if so.
    pub fn of_statement(&self, id: StmtId) -> Option<Root> {
        let ways = self.ways_of(id, self.program.entry(id));
        if ways.iter().any(|way| way.valueless.is_none() && self.lack(way).is_none()) {
            return None;
        }
        let way = ways.first()?;
        if let Some(need) = self.lack(way) {
            return Some(self.of_atom(need));
        }
        let (name, atom) = (way.valueless?, way.head.or(way.needs.first().copied())?.clone());
        Some(Root { path: Vec::new(), atom, kind: RootKind::NoValue(name, id), is_behind_a_recursion: false })
    }
}

//! Rules and constraints that are missing altogether.

use itertools::Itertools;

use super::super::oddness::{Habits, Slot};
use super::{Proposal, flat};
use crate::analysis::search::fixing::append;
use crate::analysis::search::roots::meant::domain_rules;
use crate::program::{Kind, Program};
use crate::syntax::{
    Atom, BinaryOp, Literal, Pred, Relation, Rule, StmtId, Term, TermKind, Terms, UnaryOp, apply_edits,
};

/// So many predicates are combined with one another, none with more arguments than this.
const MOST_PREDS: usize = 30;
const WIDEST: u32 = 4;
const LETTERS: [&str; 4] = ["X", "Y", "Z", "W"];

pub struct Missing<'a> {
    program: &'a Program,
    habits: &'a Habits<'a>,
    preds: Vec<Pred>,
    /// The last rule of the encoding.
    last: StmtId,
    pub found: Vec<Proposal>,
}

fn variables(count: usize, suffix: &str) -> Vec<Term> {
    LETTERS[..count].iter().map(|letter| Term::variable(format!("{letter}{suffix}"))).collect()
}

fn atom(pred: Pred, arguments: &[Term]) -> Literal {
    pred.atom(arguments.to_vec()).into()
}

impl<'a> Missing<'a> {
    pub fn new(program: &'a Program, habits: &'a Habits<'a>, last: StmtId) -> Self {
        let preds =
            program.preds().filter(|pred| (1..=WIDEST).contains(&pred.arity)).sorted().take(MOST_PREDS).collect();
        Self { program, habits, preds, last, found: Vec::new() }
    }

    fn add(&mut self, rarity: f32, after: Option<StmtId>, rules: &[impl ToString]) {
        let lines = rules.iter().map(ToString::to_string).collect_vec();
        let edits = vec![append(self.program, after.unwrap_or(self.last), &lines)];
        self.found.push(Proposal {
            edits,
            rarity,
            deed: format!("Add `{}` after", flat(&lines.join(" "))),
            is_new: true,
        });
    }

    fn fit(&self, this: Slot, other: Slot) -> bool {
        self.habits.mismatch(this, other) < 1.0
    }

    /// Whether both arguments hold the same kind of thing, as those of `edge/2` do.
    fn is_a_relation(&self, pred: Pred) -> bool {
        let kinds = |position| self.habits.kinds((pred, position));
        let overlap = kinds(0).zip(kinds(1)).is_some_and(|(from, to)| from.overlaps(to));
        pred.arity == 2 && (overlap || self.habits.are_joined((pred, 0), (pred, 1)))
    }

    fn tables(&self) -> Vec<Pred> {
        let is_a_table = |pred: &Pred| !self.program.is_guessed(*pred) && !self.program.mentions(*pred).is_unknown();
        self.preds.iter().copied().filter(is_a_table).collect()
    }

    fn chosen(&self) -> Vec<Pred> {
        self.preds
            .iter()
            .copied()
            .filter(|pred| self.program.deriving(*pred).any(|(_, entry)| entry.is_guess()))
            .collect()
    }

    /// A rule that reads only one end of a relation, again for the other end.
    fn mirror_images(&mut self, id: StmtId) {
        let statement = &self.program.entry(id).statement;
        let Some(rule) = statement.rule() else { return };
        for read in rule
            .body
            .iter()
            .filter_map(Literal::positive_atom)
            .filter(|read| self.is_a_relation(read.pred()))
            .collect_vec()
        {
            let (from, to) = (&read.args[0], &read.args[1]);
            let is_ignored = |end: &Term| {
                end.kind == TermKind::Anonymous || end.as_variable().is_some_and(|name| rule.occurrences(name) == 1)
            };
            let swapped = [(from.span(), statement.source(to.span())), (to.span(), statement.source(from.span()))];
            let copy = apply_edits(&statement.text, swapped);
            let rarity = if is_ignored(from) || is_ignored(to) { 1.2 } else { 3.6 };
            self.add(rarity, Some(id), &[&copy[statement.span.start as usize..]]);
        }
    }

    /// `path(X,Y) :- edge(X,Y).` and `at(X,0) :- start(X).`
    fn base_cases(&mut self, pred: Pred, first: StmtId) {
        let arity = pred.arity as usize;
        for table in self.tables().into_iter().filter(|table| *table != pred) {
            let shared = variables(table.arity as usize, "");
            if shared.len() > arity || !(0..shared.len()).all(|position| self.fit((table, position), (pred, position)))
            {
                continue;
            }
            let rarity = if self.program.mentions(table).users.is_empty() { 1.2 } else { 3.0 };
            let starts = if shared.len() == arity { vec![None] } else { vec![Some(0), Some(1)] };
            for start in starts.into_iter().filter(|_| shared.len() + 1 >= arity) {
                let head = pred.atom(shared.iter().cloned().chain(start.map(Term::number)).collect());
                self.add(rarity, Some(first), &[Rule::new(head, vec![atom(table, &shared)])]);
            }
        }
    }

    /// `at(X,Y,T) :- at(X,Y,T-1), not move(X,_,T), time(T).`
    fn inertia(&mut self, pred: Pred, last_rule: StmtId) {
        let (step, now) = ((pred, pred.arity as usize - 1), Term::variable("T"));
        let before = Term::binary(BinaryOp::Subtract, now.clone(), Term::number(1));
        let at = |time: &Term| pred.atom(variables(step.1, "").into_iter().chain([time.clone()]).collect());
        let is_a_clock = |table: &Pred| table.arity == 1 && self.habits.mismatch((*table, 0), step) == 0.0;
        let Some(clock) = self.tables().into_iter().find(is_a_clock) else { return };
        let is_an_event = |event: &Pred| {
            *event != pred && self.program.is_guessed(*event) && self.fit((*event, event.arity as usize - 1), step)
        };
        for event in self.preds.iter().copied().filter(is_an_event).collect_vec() {
            for time in [&now, &before] {
                let mut arguments = vec![Term::from(TermKind::Anonymous); event.arity as usize - 1];
                if let Some(subject) = arguments.first_mut().filter(|_| step.1 > 0 && self.fit((event, 0), (pred, 0))) {
                    *subject = Term::variable(LETTERS[0]);
                }
                arguments.push(time.clone());
                let body = vec![
                    at(&before).into(),
                    Literal::not(event.atom(arguments)),
                    atom(clock, std::slice::from_ref(&now)),
                ];
                self.add(2.8, Some(last_rule), &[Rule::new(at(&now), body)]);
            }
        }
    }

    pub fn rules(&mut self, statements: &[StmtId]) {
        let program = self.program;
        statements.iter().for_each(|id| self.mirror_images(*id));
        for pred in self.preds.clone() {
            let mentions = program.mentions(pred);
            let domain = if mentions.is_unknown() { domain_rules(program, pred) } else { Vec::new() };
            if !domain.is_empty() {
                self.add(1.0, None, &domain);
            }
            if self.is_a_relation(pred) && !program.is_guessed(pred) {
                let ends = variables(2, "");
                self.add(
                    3.0,
                    None,
                    &[Rule::new(pred.atom(vec![ends[1].clone(), ends[0].clone()]), vec![atom(pred, &ends)])],
                );
            }
            let Some(&last_rule) = mentions.rules.last() else { continue };
            if program.traits(pred).loops.recursive {
                self.base_cases(pred, last_rule);
            }
            let has_an_offset = |atom: &Atom| atom.args.last().is_some_and(|last| last.offset().1 != 0);
            let mut rules = mentions.rules.iter().chain(&mentions.users).flat_map(|id| program.entry(*id).rules());
            if program.is_guessed(pred) && rules.any(|rule| rule.all_atoms().any(has_an_offset)) {
                self.inertia(pred, last_rule);
            }
        }
    }

    fn forbid(&mut self, rarity: f32, body: Vec<Literal>) {
        let is_unread =
            |atom: &Atom| self.program.mentions(atom.pred()).users.is_empty() && !self.program.is_guessed(atom.pred());
        let rarity = if body.iter().filter_map(Literal::atom).any(is_unread) { rarity - 1.5 } else { rarity };
        let rule = Rule::constraint(body);
        let is_there = |id: StmtId| self.program.entry(id).rules().contains(&rule);
        if !self.program.constraints().any(is_there) {
            self.add(rarity, None, &[rule]);
        }
    }

    /// No two atoms of a guess that differ in one argument, or that do so for the two ends of a relation.
    fn clashes(&mut self, pred: Pred) {
        let arity = pred.arity as usize;
        for position in 0..arity {
            let [first, second] = ["1", "2"].map(|suffix| {
                let mut arguments = variables(arity, "");
                arguments[position] = variables(arity, suffix).swap_remove(position);
                arguments
            });
            let (ends, both) =
                ([first[position].clone(), second[position].clone()], [atom(pred, &first), atom(pred, &second)]);
            let apart = Literal::comparison(ends[0].clone(), Relation::NotEqual, ends[1].clone());
            self.forbid(if arity > 1 { 2.8 } else { 4.0 }, [&both[..], &[apart]].concat());
            for table in self.tables() {
                if !self.fit((table, 0), (pred, position)) {
                    continue;
                }
                if self.is_a_relation(table) {
                    self.forbid(2.8, [&[atom(table, &ends)], &both[..]].concat());
                    let neither = [&first, &second].map(|arguments| Literal::not(pred.atom(arguments.clone())));
                    self.forbid(2.8, [&[atom(table, &ends)], &neither[..]].concat());
                } else if table.arity == 1 {
                    self.forbid(3.6, vec![both[0].clone(), atom(table, &ends[..1])]);
                }
            }
        }
    }

    /// No two atoms that share a sum or a difference, as queens on a diagonal do.
    fn diagonals(&mut self, pred: Pred) {
        let has_numbers = |position| self.habits.kinds((pred, position)).is_some_and(|kinds| kinds.is_only_numbers());
        if pred.arity != 2 || !has_numbers(0) || !has_numbers(1) {
            return;
        }
        let [first, second] = ["1", "2"].map(|suffix| variables(2, suffix));
        let of = |op, pair: &[Term]| Term::binary(op, pair[0].clone(), pair[1].clone());
        let distance = |position: usize| {
            let difference = Term::binary(BinaryOp::Subtract, first[position].clone(), second[position].clone());
            Term::from(TermKind::Unary(UnaryOp::Absolute, Box::new(difference)))
        };
        let shared = [BinaryOp::Add, BinaryOp::Subtract].map(|op| (of(op, &first), of(op, &second)));
        for (left, right) in shared.into_iter().chain([(distance(0), distance(1))]) {
            let apart = Literal::comparison(first[0].clone(), Relation::Less, second[0].clone());
            self.forbid(
                3.0,
                vec![atom(pred, &first), atom(pred, &second), apart, Literal::comparison(left, Relation::Equal, right)],
            );
        }
    }

    pub fn constraints(&mut self) {
        for pred in self.chosen() {
            self.clashes(pred);
            self.diagonals(pred);
            let arguments = variables(pred.arity as usize, "");
            let is_alike = |table: &Pred| {
                table.arity == pred.arity && (0..arguments.len()).all(|at| self.fit((*table, at), (pred, at)))
            };
            for table in self.tables().into_iter().filter(is_alike).collect_vec() {
                let [chosen, listed] = [pred, table].map(|pred| pred.atom(arguments.clone()));
                self.forbid(3.4, vec![chosen.clone().into(), listed.clone().into()]);
                self.forbid(3.4, vec![chosen.clone().into(), Literal::not(listed.clone())]);
                self.forbid(3.4, vec![listed.into(), Literal::not(chosen)]);
            }
        }
    }
}

/// The rules and constraints of the encoding, in order.
pub fn statements(program: &Program) -> Vec<StmtId> {
    program.select(|entry| matches!(entry.kind, Kind::Rule | Kind::Constraint) && !entry.in_instance)
}

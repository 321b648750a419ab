//! What the text shows of the step at which an atom is defined.

use std::sync::Arc;

use super::{Entry, Kind, Part, Program, Schedule, may_match};
use crate::syntax::{Atom, Name, Pred, Role, Rule, StmtId, Term, TermKind, Terms, is_step_variable};

/// A predicate with more definers than this is not examined.
const MOST_DEFINERS: usize = 64;

/// An atom in its statement.
#[derive(Clone, Copy)]
struct Mention<'a> {
    id: StmtId,
    entry: &'a Entry,
    atom: &'a Atom,
}

/// The `c` of a term that is `t + c`.
fn offset(term: &Term) -> Option<i32> {
    let at = |step: i32| term.substituted(|name| is_step_variable(&name).then(|| Term::number(step))).as_number();
    let start = at(0)?;
    [1, 2, 97].into_iter().all(|step| at(step) == start.checked_add(step)).then_some(start)
}

/// The terms that stand in the same places of two lists, down to where they cease to be the same function.
fn counterparts<'a>(left: &'a [Term], right: &'a [Term]) -> Vec<(&'a Term, &'a Term)> {
    let within = |(left, right): (&'a Term, &'a Term)| match (&left.kind, &right.kind) {
        (TermKind::Function(_, args), TermKind::Function(_, others)) => counterparts(args, others),
        _ => vec![(left, right)],
    };
    left.iter().zip(right).flat_map(within).collect()
}

impl Entry {
    /// Whether it has none of its part's parameters, and so says at the first step what it says at all.
    pub fn is_stepless(&self) -> bool {
        let parameters = self.part.as_ref().map_or(&[][..], |part| &part.parameters);
        // An unrolled rule has each as a variable, and once more in the literal that gives it its values.
        let has = |rule: &Rule, name: Name| {
            rule.occurrences(name) > 1 || rule.any_term(|term| term.as_constant() == Some(name))
        };
        !self.rules().iter().any(|rule| parameters.iter().any(|name| has(rule, *name)))
    }
}

impl Mention<'_> {
    fn start(&self, schedule: &Schedule) -> Option<i32> {
        schedule.start_of(self.entry.part.as_ref()?)
    }

    fn is_repeated(&self, schedule: &Schedule) -> bool {
        self.entry.part.as_ref().is_some_and(|part| schedule.is_repeated(part))
    }

    fn is_first(&self, schedule: &Schedule) -> bool {
        self.entry.part.as_ref().is_none_or(|part| schedule.is_first(part))
    }

    /// Whether `other` has a number where this one has its step, and no step gives that number.
    fn is_past(&self, other: &Mention, schedule: &Schedule) -> bool {
        let least = |term: &Term| offset(term)?.checked_add(self.start(schedule)?);
        let pairs = counterparts(&self.atom.args, &other.atom.args);
        pairs
            .into_iter()
            .any(|(term, fixed)| least(term).zip(fixed.as_number()).is_some_and(|(least, fixed)| fixed < least))
    }

    /// Whether this head gives the atom that `reader` reads only at a step after the reader's.
    fn comes_after(&self, reader: &Mention, schedule: &Schedule) -> bool {
        let wanted = |term: &Term| match reader.is_repeated(schedule) {
            true if reader.entry.is_stepless() => term.as_number()?.checked_sub(reader.start(schedule)?),
            true => reader.start(schedule).and(offset(term)),
            false => term.as_number(),
        };
        let is_ahead =
            |(term, read): (&Term, &Term)| offset(term).zip(wanted(read)).is_some_and(|(number, read)| read > number);
        !reader.is_repeated(schedule) && !self.is_first(schedule)
            || self.start(schedule).is_some()
                && counterparts(&self.atom.args, &reader.atom.args).into_iter().any(is_ahead)
    }

    /// Whether the two heads can give one atom only at one step.
    fn keeps_step_with(&self, other: &Mention, schedule: &Schedule) -> bool {
        let is_same_step = |(own, other): (&Term, &Term)| offset(own).is_some() && offset(own) == offset(other);
        let both_count = self.start(schedule).and(other.start(schedule)).is_some();
        both_count && counterparts(&self.atom.args, &other.atom.args).into_iter().any(is_same_step)
    }
}

impl Program {
    /// `None` if the predicate has too many, or one that cannot be seen through.
    fn heads_of(&self, pred: Pred) -> Option<Vec<Mention<'_>>> {
        let mut heads = Vec::new();
        for (count, id) in self.mentions(pred).definers().enumerate() {
            let entry = &**self.entry(id);
            if count == MOST_DEFINERS || entry.opaque.is_some() || entry.is_driver() {
                return None;
            }
            let atoms = entry.rules().iter().flat_map(Rule::head_atoms).filter(|atom| atom.pred() == pred);
            heads.extend(atoms.map(|atom| Mention { id, entry, atom }));
        }
        self.broken_definers(pred).is_empty().then_some(heads)
    }

    /// The statements that define the atom, if all do so only at a later step than the reader's.
    fn later_definers(&self, reader: &Mention, schedule: &Schedule) -> Option<Vec<StmtId>> {
        let mut heads = self.heads_of(reader.atom.pred()).filter(|_| !self.is_input(reader.atom.pred()))?;
        heads.retain(|head| may_match(reader.atom, head.atom) && !reader.is_past(head, schedule));
        let are_later = !heads.is_empty() && heads.iter().all(|head| head.comes_after(reader, schedule));
        heads.dedup_by_key(|head| head.id);
        are_later.then(|| heads.iter().map(|head| head.id).collect())
    }

    /// An atom that is false whenever the statement is grounded, since only a later step defines it, with its definers.
    pub fn reads_ahead(&self, id: StmtId) -> Option<(&Atom, Vec<StmtId>)> {
        let (schedule, entry) = (self.schedule()?, &**self.entry(id));
        let mut found = None;
        for rule in entry.rules().iter().filter(|_| entry.opaque.is_none()) {
            rule.atoms(&mut |atom, role| {
                if role != Role::Head && found.is_none() {
                    found = self.later_definers(&Mention { id, entry, atom }, schedule).map(|ids| (atom, ids));
                }
            });
        }
        found
    }

    /// A part that has its parameter of this name as that argument of the predicate.
    pub fn part_with_step_at(&self, pred: Pred, position: usize, name: Name) -> Option<&Part> {
        let mentions = self.mentions(pred);
        let has_it = |entry: &&Arc<Entry>| {
            let mut atoms = entry.rules().iter().flat_map(Rule::all_atoms);
            entry.part.is_some() && atoms.any(|atom| atom.pred() == pred && atom.args[position].occurrences(name) > 0)
        };
        let statements = mentions.rules.iter().chain(&mentions.users).take(MOST_DEFINERS);
        statements.map(|id| self.entry(*id)).find(has_it)?.part.as_deref()
    }

    /// Whether the text leaves it open that two steps define one atom of the predicate. A fact may be stated again.
    pub fn may_be_redefined(&self, pred: Pred) -> bool {
        let Some((schedule, mut heads)) = self.schedule().zip(self.heads_of(pred)) else { return false };
        heads.retain(|head| head.entry.kind == Kind::Rule && !head.entry.statement.rule().is_some_and(Rule::is_fact));
        let collide = |later: &Mention, other: &Mention| {
            may_match(later.atom, other.atom)
                && !later.keeps_step_with(other, schedule)
                && !later.is_past(other, schedule)
        };
        heads
            .iter()
            .filter(|head| head.is_repeated(schedule))
            .any(|later| heads.iter().any(|other| collide(later, other)))
    }
}

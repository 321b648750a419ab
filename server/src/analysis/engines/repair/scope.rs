//! Which constraints a repair answers to, and which predicates it may change.

use super::actions::{indirect_text, is_decided_by_facts, is_sound, is_stored, read_indirectly};
use crate::analysis::finding::Semantics;
use crate::program::{Kind, Program, Slice};
use crate::syntax::{Pred, StmtId};
use std::collections::BTreeSet;

pub struct Scope {
    /// `None` for grounded repairs, with wider classes to fall back on.
    pub(super) semantics: Option<Semantics>,
    /// The active constraints that are sound, in order.
    pub(super) active: Vec<StmtId>,
    /// The constraints on the same facts that have no actions. A repair must keep them too.
    pub(super) passive: Vec<StmtId>,
    pub(super) addable: BTreeSet<Pred>,
    pub(super) removable: BTreeSet<Pred>,
    /// Active constraints that are left out, since another one changes what they read indirectly.
    pub(super) faults: Vec<(StmtId, String)>,
    /// The other rules and constraints, if a change can reach any of them.
    pub(super) rest: Vec<StmtId>,
    /// All of those, with what they depend on.
    pub slice: Slice,
}

impl Scope {
    pub fn new(program: &Program, semantics: Option<Semantics>) -> Self {
        let mut active = program.in_order(program.active_constraints().filter(|id| is_sound(program, *id)));
        let (mut addable, mut removable) = (BTreeSet::new(), BTreeSet::new());
        for action in active.iter().flat_map(|id| program.entry(*id).statement.actions()) {
            if action.adds { &mut addable } else { &mut removable }.insert(action.atom.pred());
        }
        let (mut faults, mut indirect) = (Vec::new(), BTreeSet::new());
        active.retain(|id| {
            let read = read_indirectly(program, program.entry(*id));
            let hidden = addable.union(&removable).find(|pred| read.contains(pred));
            faults.extend(hidden.map(|pred| (*id, indirect_text(*pred))));
            indirect.extend(read);
            hidden.is_none()
        });
        if semantics.is_some_and(|semantics| !semantics.follows_actions()) {
            let used = active.iter().flat_map(|id| &program.entry(*id).uses).map(|(pred, _)| *pred);
            addable = used.filter(|pred| is_stored(program, *pred) && !indirect.contains(pred)).collect();
            removable = addable.clone();
        }

        let changing: BTreeSet<Pred> = &addable | &removable;
        let users: BTreeSet<StmtId> =
            changing.iter().flat_map(|pred| &program.mentions(*pred).users).copied().collect();
        let is_passive = |id: &StmtId| {
            let entry = program.entry(*id);
            entry.kind == Kind::Constraint
                && is_decided_by_facts(program, entry)
                && !program.depends_on(entry).opaque
                && read_indirectly(program, entry).iter().all(|pred| !changing.contains(pred))
        };
        let passive: Vec<StmtId> = users.iter().copied().filter(|id| !active.contains(id)).filter(is_passive).collect();

        let is_rest = |id: &StmtId| {
            matches!(program.entry(*id).kind, Kind::Rule | Kind::Constraint | Kind::External)
                && !active.contains(id)
                && !passive.contains(id)
        };
        // A fact that is added may also contradict its strong negation.
        let opposed = addable.iter().flat_map(|pred| program.mentions(pred.opposite()).definers());
        let mut rest: Vec<StmtId> = opposed.collect();
        if users.iter().any(is_rest) || !rest.is_empty() || addable.iter().any(|p| addable.contains(&p.opposite())) {
            let signed = |pred: &Pred| program.family(pred.name).any(|other| other == pred.opposite());
            let others = program.entries().filter(|(id, entry)| is_rest(id) || entry.heads.iter().any(signed));
            rest.extend(others.map(|(id, _)| id).chain(active.first().copied()));
        }
        rest.retain(|id| !program.depends_on(program.entry(*id)).opaque);
        let slice = program.slice(active.iter().chain(&passive).chain(&rest).copied());
        Self { semantics, active, passive, addable, removable, faults, rest, slice }
    }

    pub(super) fn changing(&self) -> impl Iterator<Item = Pred> + '_ {
        self.addable.union(&self.removable).copied()
    }

    pub(super) fn constraints(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.active.iter().chain(&self.passive).copied()
    }
}

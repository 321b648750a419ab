//! Follows the atoms of a world back to the facts.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::recursion::start_of;
use super::{AppliedRule, Support, World, blockers, counted};
use crate::analysis::finding::{Blocker, Inference, Label, Lack, Node, NodeId, Premise, Reason, Reasons};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Role, StmtId, Term};

/// Explanations end after this many atoms, and after this many that are false although they have rules.
const MOST_NODES: usize = 20_000;
const MOST_FALSE_NODES: usize = 200;

/// Collects the reasons for some atoms of a world, and for all that those rest on.
pub struct Explainer<'a> {
    world: &'a World<'a>,
    reasons: Reasons,
    known: FxHashMap<Atom, NodeId>,
    open: VecDeque<NodeId>,
    /// Of the rules for a false atom, only the nearest is followed.
    is_brief: bool,
    /// For each recursive predicate, the least [distance](World::distance) of a false atom that has been followed.
    distances: FxHashMap<Pred, u64>,
}

impl<'a> Explainer<'a> {
    pub fn new(world: &'a World<'a>) -> Self {
        let (reasons, known, open, distances) = Default::default();
        Self { world, reasons, known, open, is_brief: false, distances }
    }

    /// Of the rules that could derive a false atom, follows only the one that comes nearest.
    pub fn along_the_nearest(self) -> Self {
        Self { is_brief: true, ..self }
    }

    fn push(&mut self, atom: Atom, label: Label, reason: Reason) -> NodeId {
        self.reasons.add(Node { atom, label, reason })
    }

    /// The node of an atom. One with `_` or variables stands for its truest instance.
    pub fn atom(&mut self, atom: &Atom) -> NodeId {
        let (atom, label) =
            match self.world.matching(atom).max_by_key(|(ground, label)| (*label, std::cmp::Reverse(*ground))) {
                Some((ground, label)) => (ground.to_atom(), label),
                None => (atom.clone(), Label::False),
            };
        if let Some(id) = self.known.get(&atom) {
            return *id;
        }
        let id = self.push(atom.clone(), label, Reason::Unexplored);
        self.known.insert(atom, id);
        self.open.push_back(id);
        id
    }

    /// A node for the head of this very rule, whichever other rule derives it too.
    pub fn conclusion(&mut self, applied_rule: &AppliedRule) -> Option<NodeId> {
        let (head, reason) = (applied_rule.head.as_ref()?.to_atom(), Reason::Rule(self.inference(applied_rule)));
        Some(self.push(head, Label::True, reason))
    }

    /// A node for an atom that is true for a reason that needs no rule.
    pub fn stated(&mut self, atom: &GroundAtom, reason: Reason) -> NodeId {
        self.push(atom.to_atom(), Label::True, reason)
    }

    fn premise(&mut self, literal: &Literal) -> Premise {
        let (world, mut nodes) = (self.world, Vec::new());
        match literal.atom() {
            Some(atom) => nodes.push(self.atom(atom)),
            None => nodes.extend(counted::of(world, literal).iter().map(|ground| self.atom(&ground.to_atom()))),
        }
        Premise { literal: literal.clone(), nodes }
    }

    pub fn inference(&mut self, applied_rule: &AppliedRule) -> Inference {
        let premises = applied_rule.body.iter().map(|literal| self.premise(literal)).collect();
        Inference { stmt: applied_rule.stmt, rule: applied_rule.rule, guessed: applied_rule.guessed, premises }
    }

    /// The recursive rule, if following the atom would only lead it further from the numbers that true atoms have.
    fn past_the_edge(&mut self, atom: &Atom) -> Option<StmtId> {
        let (program, pred) = (self.world.program, atom.pred());
        let is_own = |(used, _): &(Pred, Role)| program.traits(*used).component == program.traits(pred).component;
        atom.args.iter().find_map(Term::as_number)?;
        let (recursive, _) = program.deriving(pred).find(|(_, entry)| entry.uses.iter().any(is_own))?;
        let distance = self.world.distance(atom);
        let is_past = self.distances.get(&pred).is_some_and(|least| distance > *least || distance >= u32::MAX.into());
        if !is_past {
            self.distances.insert(pred, distance);
        }
        is_past.then_some(recursive)
    }

    fn why_false(&mut self, atom: &Atom) -> Reason {
        let unstarted =
            start_of(self.world.program, atom).filter(|(_, start)| self.world.matching(start).next().is_none());
        if let Some((stmt, start)) = unstarted.clone().filter(|(_, start)| start != atom) {
            let premise = Some((0, self.premise(&start.into())));
            return Reason::Blocked(vec![Blocker { stmt, lack: Lack::NotStarted, premise }]);
        }
        if let Some(stmt) = unstarted.is_none().then(|| self.past_the_edge(atom)).flatten() {
            return Reason::Blocked(vec![Blocker { stmt, lack: Lack::TooFar, premise: None }]);
        }
        let mut found = blockers::of(self.world, atom);
        if let Some((stmt, _)) = unstarted {
            found.retain(|found| !found.is_recursive);
            if found.is_empty() {
                return Reason::Blocked(vec![Blocker { stmt, lack: Lack::NoStart, premise: None }]);
            }
        }
        if found.is_empty() && self.world.program.is_input(atom.pred()) {
            return Reason::NotGiven;
        }
        if self.is_brief {
            found.sort_by_cached_key(|found| {
                let missed = found.miss.literal.as_ref().and_then(|(_, literal)| literal.positive_atom());
                (found.misses, missed.map_or(0, |atom| self.world.distance(atom)))
            });
            for other in found.iter_mut().skip(1) {
                other.miss = blockers::Miss { lack: Lack::Further, literal: None };
            }
        }
        let blocker = |found: blockers::Found| Blocker {
            stmt: found.stmt,
            lack: found.miss.lack,
            premise: found.miss.literal.map(|(position, literal)| (position, self.premise(&literal))),
        };
        Reason::Blocked(found.into_iter().map(blocker).collect())
    }

    pub fn finish(mut self) -> Reasons {
        let mut false_nodes = 0;
        while let Some(id) = self.open.pop_front().filter(|_| self.reasons.nodes().len() < MOST_NODES) {
            let Node { atom, label, .. } = self.reasons[id].clone();
            self.reasons[id].reason = match atom.value().filter(|_| label != Label::False) {
                Some(ground) => match self.world.support(&ground) {
                    Support::Given => Reason::Given,
                    Support::Fact(stmt) => Reason::Fact(stmt),
                    Support::Rule(applied_rule) => Reason::Rule(self.inference(applied_rule)),
                    Support::Unknown => Reason::Unexplored,
                },
                None if false_nodes < MOST_FALSE_NODES => {
                    let reason = self.why_false(&atom);
                    false_nodes += usize::from(matches!(reason, Reason::Blocked(_)));
                    reason
                }
                None => Reason::Unexplored,
            };
        }
        self.reasons
    }
}

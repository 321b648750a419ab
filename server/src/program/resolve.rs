//! A program in which the order of its layers is spelt out, so that the engines need not know of layers.
//!
//! A rule that a higher layer opposes gets the guard `not overridden_p(..)`, and each opposing statement gets a
//! companion that derives that atom from its body. Every dynamic stable model of the layers is then an answer set.
//! So where the resolved program has no answer set, the layers have no model.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Entry, Impact, Kind, Program, Stance, may_match};
use crate::syntax::{Atom, FileId, Literal, Name, Pred, Rule, StmtId, TermKind, Terms};

/// Past this many opposite heads, one of them is taken to fit.
const MOST_COMPARED: usize = 64;

#[derive(Clone)]
pub(super) struct Resolution {
    written: Program,
    /// The entries that differ from the written ones, and the companions.
    overlay: BTreeMap<StmtId, Arc<Entry>>,
    /// The name in the guard of a layer's rules with this stance.
    guards: BTreeMap<(Stance, FileId), Name>,
    /// The heads with each stance, and their layers.
    heads: BTreeMap<Stance, Vec<(FileId, Atom)>>,
    /// A statement that is left without its guard.
    exempt: Option<StmtId>,
}

/// `p` is opposed by `-p` and by `not p`, and `not p` by `p`.
fn opposing((pred, denies): Stance) -> impl Iterator<Item = Stance> {
    [(pred, !denies)].into_iter().chain((!denies).then_some((pred.opposite(), false)))
}

/// The head with `_` for each constant that has a value, since a flattened program may be run with another.
fn pattern(head: &Atom) -> Atom {
    let mut head = head.clone();
    head.rewrite(&mut |term| {
        if term.written_as.0.is_some() {
            *term = TermKind::Anonymous.into();
        }
    });
    head
}

impl Resolution {
    fn new(written: Program, exempt: Option<StmtId>) -> Self {
        let mut this =
            Self { written, overlay: BTreeMap::new(), guards: BTreeMap::new(), heads: BTreeMap::new(), exempt };
        let contested = this.contested();
        this.name_guards(&contested);
        contested.iter().for_each(|id| this.accompany(*id));
        // A guard that no companion derives would pass for an input.
        let derived: BTreeSet<Name> =
            this.overlay.values().flat_map(|entry| &entry.heads).map(|head| head.name).collect();
        this.guards.retain(|_, name| derived.contains(name));
        contested.iter().for_each(|id| this.guard(*id));
        this
    }

    /// The statements whose head has an opposite somewhere.
    fn contested(&self) -> BTreeSet<StmtId> {
        let program = &self.written;
        let denials =
            program.constraints().flat_map(|id| program.entry(id).ruling_rules().map(move |(_, (pred, _))| (id, pred)));
        let (mut found, mut preds): (BTreeSet<StmtId>, BTreeSet<Pred>) = denials.unzip();
        let signed = program.preds().filter(|pred| pred.negative && program.mentions(*pred).is_defined_by_encoding());
        preds.extend(signed.flat_map(|pred| [pred, pred.opposite()]));
        for mentions in preds.into_iter().map(|pred| program.mentions(pred)) {
            found.extend(mentions.facts.iter().chain(&mentions.rules));
        }
        found
    }

    fn name_guards(&mut self, contested: &BTreeSet<StmtId>) {
        let (program, layout) = (&self.written, self.written.layout());
        for id in contested {
            for (atom, denies) in program.entry(*id).ruling_rules().filter_map(|(rule, _)| rule.ruling()) {
                self.heads.entry((atom.pred(), denies)).or_default().push((layout.layer_of(id.file), pattern(atom)));
            }
        }
        let mut taken = BTreeSet::new();
        for (own @ (pred, denies), heads) in &self.heads {
            for (layer, atom) in heads {
                if self.guards.contains_key(&(*own, *layer)) || !self.is_opposed(atom, *own, *layer) {
                    continue;
                }
                let (default, strong) = (if *denies { "not_" } else { "" }, if pred.negative { "neg_" } else { "" });
                let mut name = program.fresh_name(format!("overridden_{default}{strong}{}", pred.name));
                while !taken.insert(name) {
                    name = program.fresh_name(format!("{name}'"));
                }
                self.guards.insert((*own, *layer), name);
            }
        }
    }

    /// Whether a layer above this one has a head against the atom.
    fn is_opposed(&self, atom: &Atom, own: Stance, layer: FileId) -> bool {
        opposing(own).any(|other| self.meets(atom, other, |high| self.written.layout().overrides(high, layer)))
    }

    /// Whether a head with this stance, in one of these layers, may be about the same atom.
    fn meets(&self, atom: &Atom, stance: Stance, counts: impl Fn(FileId) -> bool) -> bool {
        let mut heads = self.heads.get(&stance).into_iter().flatten().filter(|(layer, _)| counts(*layer)).enumerate();
        heads.any(|(compared, (_, other))| compared == MOST_COMPARED || may_match(atom, other))
    }

    fn guard(&mut self, id: StmtId) {
        let (entry, layer) = (self.written.entry(id), self.written.layout().layer_of(id.file));

        let guard_of = |rule: &Rule| {
            let (atom, denies) = rule.ruling()?;
            let own = (atom.pred(), denies);
            self.guards.get(&(own, layer)).filter(|_| self.is_opposed(&pattern(atom), own, layer))
        };
        if self.exempt == Some(id) || !entry.ruling_rules().any(|(rule, _)| guard_of(rule).is_some()) {
            return;
        }
        let guarded = |rule: &Rule| {
            let Some(name) = guard_of(rule) else { return rule.clone() };
            let mut rule = rule.with_named_intervals();
            let guard = rule.ruling().map(|(atom, _)| Literal::not(Atom::new(*name, atom.args.clone())));
            rule.body.extend(guard);
            rule
        };
        let kind = if entry.kind == Kind::Fact { Kind::Rule } else { entry.kind };
        self.overlay.insert(id, Arc::new(entry.rewritten(kind, entry.rules().iter().map(guarded).collect())));
    }

    fn accompany(&mut self, id: StmtId) {
        let (entry, layout) = (self.written.entry(id), self.written.layout());
        let mut rules = Vec::new();
        for (rule, _) in entry.ruling_rules() {
            let Some((atom, denies)) = rule.ruling() else { continue };
            for other in opposing((atom.pred(), denies)) {
                // `-p :- not p.` needs `p` to be defeated already, so in a chain it defeats no rule for `p` itself.
                let target = other.0.atom(atom.args.clone());
                if !other.1
                    && layout.is_chain()
                    && rule.body.iter().any(|literal| literal.negated_atom() == Some(&target))
                {
                    continue;
                }
                let guards = self.guards.range((other, FileId::FIRST)..=(other, FileId::LAST));
                let lower = guards.filter(|((_, low), _)| {
                    layout.overrides(layout.layer_of(id.file), *low)
                        && self.meets(&pattern(atom), other, |layer| layer == *low)
                });
                rules.extend(lower.map(|(_, name)| Rule::new(Atom::new(*name, atom.args.clone()), rule.body.clone())));
            }
        }
        if !rules.is_empty() {
            self.overlay.insert(id.companion(), Arc::new(entry.rewritten(Kind::Rule, rules)));
        }
    }
}

impl Program {
    /// The program as its files have it.
    pub fn written(&self) -> &Program {
        self.resolution.as_ref().map_or(self, |resolution| &resolution.written)
    }

    /// The program that the engines work on. Without layers, that is the written one.
    pub fn resolved(mut self) -> Self {
        if self.layout().has_layers() && self.resolution.is_none() {
            self.follow(self.clone(), Vec::new());
        }
        self
    }

    /// The resolved program in which nothing overrides this one statement.
    pub fn sparing(&self, id: StmtId) -> Self {
        let mut program = self.clone();
        if let Some(mut resolution) = self.resolution.as_deref().cloned() {
            resolution.exempt = Some(id);
            resolution.overlay.remove(&id);
            program.adopt(resolution, vec![id]);
        }
        program
    }

    /// Takes away the guards among `preds` that bear on themselves, and returns the statements that had them.
    /// With them, an answer set need not be a model of the layers. Without them, it is one.
    pub(super) fn drop_circular_guards(&mut self, preds: &[Pred]) -> Option<Vec<StmtId>> {
        let circular =
            preds.iter().filter(|pred| self.is_guard(**pred) && self.traits(**pred).depends_on.negative_loop);
        let circular = circular.filter(|pred| self.component(**pred).len() > 1);
        let ids: Vec<StmtId> = circular.flat_map(|pred| self.mentions(*pred).users.clone()).collect();
        let mut resolution = self.resolution.as_deref()?.clone();
        resolution.overlay.retain(|id, _| !ids.contains(id));
        Some(self.adopt(resolution, ids)?.added)
    }

    /// The statement that this program [spares](Self::sparing).
    pub fn spared(&self) -> Option<StmtId> {
        self.resolution.as_ref()?.exempt
    }

    /// The statements that a higher layer opposes.
    pub fn overridable(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.resolution
            .iter()
            .flat_map(|resolution| resolution.overlay.keys())
            .copied()
            .filter(|id| id.written() == *id)
    }

    pub fn is_overridable(&self, id: StmtId) -> bool {
        id == id.written() && self.resolution.as_ref().is_some_and(|resolution| resolution.overlay.contains_key(&id))
    }

    /// The statements of any layer whose head is opposite to this one's, in the program's order.
    pub fn opposing(&self, id: StmtId) -> Vec<StmtId> {
        let written = self.written();
        let wanted: BTreeSet<Stance> = written.entry(id).ruling_rules().flat_map(|(_, own)| opposing(own)).collect();
        let candidates = wanted.iter().flat_map(|(pred, denies)| {
            let mentions = written.mentions(*pred);
            let lists: [&[StmtId]; 2] =
                if *denies { [&mentions.users, &[]] } else { [&mentions.facts, &mentions.rules] };
            lists.into_iter().flatten().copied()
        });
        let opposes = |other: &StmtId| written.entry(*other).ruling_rules().any(|(_, own)| wanted.contains(&own));
        self.in_order(candidates.filter(opposes))
    }

    /// Whether the statement `high` stands in a layer above `low`, and is not kept from overriding it.
    pub fn outranks(&self, high: StmtId, low: StmtId) -> bool {
        let layout = self.layout();
        self.is_overridable(low)
            && layout.overrides(layout.layer_of(high.file), layout.layer_of(low.file))
            && self.get(high.companion()).is_some()
    }

    /// Whether the predicate is a guard's, which no file may mention.
    pub(super) fn is_guard(&self, pred: Pred) -> bool {
        self.resolution.as_ref().is_some_and(|resolution| resolution.guards.values().any(|name| *name == pred.name))
    }

    /// Becomes the resolution of `written`, in which the `touched` statements have changed.
    pub(super) fn follow(&mut self, written: Program, touched: Vec<StmtId>) -> Option<Impact> {
        self.layout = written.layout.clone();
        self.adopt(Resolution::new(written, self.spared()), touched)
    }

    fn adopt(&mut self, resolution: Resolution, mut ids: Vec<StmtId>) -> Option<Impact> {
        ids.extend(self.resolution.iter().flat_map(|old| old.overlay.keys()).chain(resolution.overlay.keys()));
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for id in BTreeSet::from_iter(ids) {
            let (old, new) = (self.get(id), resolution.overlay.get(&id).or(resolution.written.get(id)));
            let is_same = |(old, new): (&Arc<Entry>, &Arc<Entry>)| {
                Arc::ptr_eq(&old.statement, &new.statement) && old.rules() == new.rules()
            };
            if !old.zip(new).is_some_and(is_same) {
                removed.extend(old.map(|_| id));
                added.extend(new.map(|entry| (id, entry.clone())));
            }
        }
        self.resolution = Some(Arc::new(resolution));
        self.exchange(removed, added)
    }
}

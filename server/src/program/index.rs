//! For each predicate, the statements that define, declare and use it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Entry, Kind, SharedMap, Traits};
use crate::syntax::{Directive, Name, Pred, StatementKind, StmtId};

/// Each list is sorted.
#[derive(Clone, Debug, Default)]
pub struct Mentions {
    /// Facts of the encoding.
    pub facts: Vec<StmtId>,
    /// Facts of an instance.
    pub given: Vec<StmtId>,
    /// Rules that derive or guess it, and facts that the analysis cannot see through.
    pub rules: Vec<StmtId>,
    pub externals: Vec<StmtId>,
    /// `#defined` and `%@ input`.
    pub declarations: Vec<StmtId>,
    /// Rules such as `p(0) :- #false.`
    pub placeholders: Vec<StmtId>,
    /// Statements that have it in a body or condition, or name its signature.
    pub users: Vec<StmtId>,
    pub traits: Option<Traits>,
}

impl Mentions {
    /// Every statement that can make an atom of the predicate true.
    pub fn definers(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.facts.iter().chain(&self.given).chain(&self.rules).chain(&self.externals).copied()
    }

    pub fn is_defined_by_encoding(&self) -> bool {
        !self.facts.is_empty() || !self.rules.is_empty()
    }

    pub fn is_declared(&self) -> bool {
        !self.externals.is_empty() || !self.declarations.is_empty()
    }

    /// Whether nothing defines it, and nothing says that something else will.
    pub fn is_unknown(&self) -> bool {
        self.definers().next().is_none() && self.declarations.is_empty() && self.placeholders.is_empty()
    }

    fn is_empty(&self) -> bool {
        self.is_unknown() && self.users.is_empty()
    }
}

/// The predicates of one name, whatever their sign and arity.
#[derive(Clone, Debug, Default)]
pub struct Family {
    pub members: Vec<(Pred, Mentions)>,
    /// Broken statements that may be meant to define one of them.
    pub broken: Vec<StmtId>,
}

impl Family {
    pub fn get(&self, pred: Pred) -> Option<&Mentions> {
        self.members.iter().find(|(member, _)| *member == pred).map(|(_, mentions)| mentions)
    }

    fn get_or_insert(&mut self, pred: Pred) -> &mut Mentions {
        let position = self.members.iter().position(|(member, _)| *member == pred).unwrap_or_else(|| {
            self.members.reserve_exact(1);
            self.members.push((pred, Mentions::default()));
            self.members.len() - 1
        });
        &mut self.members[position].1
    }
}

#[derive(Clone, Default)]
pub struct Index {
    pub families: SharedMap<Name, Arc<Family>>,
    /// Their names in alphabetical order.
    pub names: imbl::OrdSet<&'static str>,
}

pub fn toggle(list: &mut Vec<StmtId>, id: StmtId, present: bool) {
    let position = if list.last().is_none_or(|last| *last < id) { Err(list.len()) } else { list.binary_search(&id) };
    match (position, present) {
        (Err(_), true) if list.is_empty() => *list = vec![id],
        (Err(at), true) => list.insert(at, id),
        (Ok(at), false) => {
            list.remove(at);
        }
        _ => {}
    }
}

/// Hands `change` each name that the statement has, with what that means for its family.
fn note(id: StmtId, entry: &Entry, is_opaque: bool, present: bool, mut change: impl FnMut(Name, &dyn Fn(&mut Family))) {
    let mut note = |pred: Pred, list: fn(&mut Mentions) -> &mut Vec<StmtId>| {
        change(pred.name, &|family| toggle(list(family.get_or_insert(pred)), id, present));
    };
    for pred in &entry.heads {
        note(
            *pred,
            match entry.kind {
                Kind::External => |mentions| &mut mentions.externals,
                Kind::Fact if is_opaque => |mentions| &mut mentions.rules,
                Kind::Fact if entry.in_instance => |mentions| &mut mentions.given,
                Kind::Fact => |mentions| &mut mentions.facts,
                _ => |mentions| &mut mentions.rules,
            },
        );
    }
    entry.uses.iter().for_each(|(pred, _)| note(*pred, |mentions| &mut mentions.users));
    entry.statement.declared_inputs().for_each(|input| note(input.pred, |mentions| &mut mentions.declarations));
    entry.statement.placeholders().for_each(|pred| note(pred, |mentions| &mut mentions.placeholders));
    match &entry.statement.kind {
        StatementKind::Signature(Directive::Defined, signature) => {
            note(signature.pred, |mentions| &mut mentions.declarations)
        }
        StatementKind::Signature(_, signature) => note(signature.pred, |mentions| &mut mentions.users),
        StatementKind::Broken(error) => {
            error.heads.iter().for_each(|name| change(*name, &|family| toggle(&mut family.broken, id, present)));
        }
        _ => {}
    }
}

impl Index {
    fn change(&mut self, name: Name, change: impl FnOnce(&mut Family)) {
        let family = Arc::make_mut(self.families.entry(name).or_insert_with(|| {
            self.names.insert(name.as_str());
            Arc::default()
        }));
        change(family);
        family.members.retain(|(_, mentions)| !mentions.is_empty());
        if family.members.is_empty() && family.broken.is_empty() {
            self.families.remove(&name);
            self.names.remove(name.as_str());
        }
    }

    /// The index of many entries, each with whether it is opaque, and its predicates in the order of the entries.
    /// A plain map is filled first, which a large program's cache misses make the quicker way.
    pub fn new<'a>(entries: impl Iterator<Item = (StmtId, &'a Entry, bool)>) -> (Self, Vec<Pred>) {
        let (mut positions, mut families) = (FxHashMap::<Name, usize>::default(), Vec::<(Name, Family)>::new());
        for (id, entry, is_opaque) in entries {
            note(id, entry, is_opaque, true, |name, change| {
                let position = *positions.entry(name).or_insert(families.len());
                families.extend((position == families.len()).then(|| (name, Family::default())));
                change(&mut families[position].1);
            });
        }
        let preds = families.iter().flat_map(|(_, family)| &family.members).map(|(pred, _)| *pred).collect();
        let names = families.iter().map(|(name, _)| name.as_str()).collect();
        let families = families.into_iter().map(|(name, family)| (name, Arc::new(family))).collect();
        (Self { families, names }, preds)
    }

    /// Enters the statement, or takes it out.
    pub fn record(&mut self, id: StmtId, entry: &Entry, is_opaque: bool, present: bool) {
        note(id, entry, is_opaque, present, |name, change| self.change(name, change));
    }

    pub fn set_traits(&mut self, pred: Pred, traits: Traits) {
        if let Some(family) = self.families.get_mut(&pred.name) {
            Arc::make_mut(family).get_or_insert(pred).traits = Some(traits);
        }
    }
}

//! Slices: some statements with all that they depend on.
//!
//! The predicates of a slice are a splitting set (Lifschitz and Turner, *Splitting a Logic Program*).
//! So where a slice has no answer set for some facts, the whole program has none for them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, Horizon, Kind, Opaque, Program, Schedule};
use crate::syntax::{Literal, Pred, Rule, StmtId};

#[derive(Clone)]
pub struct Member {
    pub id: StmtId,
    pub entry: Arc<Entry>,
    /// It is there to say which inputs are admissible.
    pub assumed: bool,
}

#[derive(Clone, Default)]
pub struct Slice {
    /// In the program's order.
    pub members: Vec<Member>,
    /// The predicates whose every definer is a member, sorted.
    pub preds: Vec<Pred>,
    /// Those of them that are open inputs.
    pub inputs: Vec<Pred>,
    /// The first member, or broken statement, that the analysis cannot see through.
    pub opaque: Option<(StmtId, Opaque)>,
    /// In a multi-shot program.
    pub steps: Option<(Arc<Schedule>, Horizon)>,
}

/// Which assumptions bear on which inputs.
#[derive(Default)]
pub struct Assumptions {
    by_input: FxHashMap<Pred, Vec<StmtId>>,
    /// Those that can ask for facts although none of their inputs has any.
    demanding: Vec<StmtId>,
}

impl Assumptions {
    fn new(program: &Program) -> Self {
        let mut this = Self::default();
        for id in &program.assumptions {
            let inputs = program.slice([*id]).inputs;
            inputs.iter().for_each(|input| this.by_input.entry(input.unsigned()).or_default().push(*id));
            let only_given = |pred: Pred| {
                let mentions = program.mentions(pred);
                program.is_open(pred) && !mentions.is_defined_by_encoding()
            };
            let needs_a_fact =
                |rule: &Rule| rule.body.iter().filter_map(Literal::positive_atom).any(|atom| only_given(atom.pred()));
            if !inputs.is_empty() && !program.entry(*id).rules().iter().all(needs_a_fact) {
                this.demanding.push(*id);
            }
        }
        this
    }
}

struct Closure<'a> {
    program: &'a Program,
    assumptions: Option<&'a Assumptions>,
    seen: FxHashSet<StmtId>,
    preds: FxHashSet<Pred>,
    open: Vec<Pred>,
    slice: Slice,
}

impl Closure<'_> {
    fn add(&mut self, id: StmtId, assumed: bool, with_heads: bool) {
        if !self.seen.insert(id) {
            return;
        }
        let entry = self.program.entry(id);
        // The other atoms of a choice or disjunction decide what it can derive.
        let heads = entry.heads.iter().filter(|_| with_heads && entry.kind != Kind::Fact || entry.is_guess());
        let needed = entry.uses.iter().map(|(pred, _)| pred).chain(heads);
        self.open.extend(needed.filter(|pred| self.preds.insert(**pred)));
        self.slice.members.push(Member { id, entry: entry.clone(), assumed });
    }

    fn finish(mut self) -> Slice {
        let program = self.program;
        let mut opaque: Vec<(StmtId, Opaque)> = Vec::new();
        while let Some(pred) = self.open.pop() {
            program.mentions(pred).definers().for_each(|id| self.add(id, false, true));
            opaque.extend(program.broken_definers(pred).first().map(|id| (*id, Opaque::Broken)));
            let user = program.mentions(pred).users.first().filter(|_| program.is_temporal(pred));
            opaque.extend(user.map(|id| (*id, Opaque::Temporal(pred.name))));
            if program.is_open(pred) {
                self.slice.inputs.push(pred);
                let touching = self.assumptions.and_then(|index| index.by_input.get(&pred.unsigned()));
                touching.into_iter().flatten().for_each(|id| self.add(*id, true, true));
            }
        }
        let mut slice =
            Slice { steps: program.schedule().map(|schedule| (schedule.clone(), program.horizon())), ..self.slice };
        slice.members.sort_by_cached_key(|member| program.order(member.id));
        slice.preds = self.preds.into_iter().collect();
        slice.preds.sort_unstable();
        slice.inputs.sort_unstable();
        opaque.extend(slice.members.iter().find_map(|member| Some((member.id, program.opacity(&member.entry)?))));
        let scripted = program.main_script().map(|id| (id, Opaque::Script));
        slice.opaque = opaque.into_iter().min_by_key(|(id, _)| program.order(*id)).or(scripted);
        slice
    }
}

impl Program {
    fn closure<'a>(
        &'a self,
        roots: impl IntoIterator<Item = StmtId>,
        assumptions: Option<&'a Assumptions>,
    ) -> Closure<'a> {
        let (seen, preds) = Default::default();
        let mut closure =
            Closure { program: self, assumptions, seen, preds, open: Vec::new(), slice: Slice::default() };
        roots.into_iter().for_each(|id| closure.add(id, false, false));
        closure
    }

    /// All that the analysis can see through. An `%@ assume` about `#external` atoms is no part of it.
    pub fn whole_slice(&self) -> Slice {
        let forbids = |(_, entry): &(StmtId, &Arc<Entry>)| {
            let is_checked = || {
                let depends_on = self.depends_on(entry);
                !(depends_on.opaque || depends_on.open && entry.statement.is_marked_assume())
            };
            (entry.kind == Kind::Constraint || entry.is_edge() || entry.kind == Kind::Rule && entry.heads.is_empty())
                && is_checked()
        };
        let preds: Vec<Pred> = self.preds().filter(|pred| !self.traits(*pred).depends_on.opaque).collect();
        self.admissible_slice(self.entries().filter(forbids).map(|(id, _)| id), &preds)
    }

    /// The roots, and the definers of all that their bodies depend on.
    pub fn slice(&self, roots: impl IntoIterator<Item = StmtId>) -> Slice {
        self.closure(roots, None).finish()
    }

    /// The slice of the roots and of `preds`, with the assumptions that bear on its inputs.
    pub fn admissible_slice(&self, roots: impl IntoIterator<Item = StmtId>, preds: &[Pred]) -> Slice {
        let index = self.assumption_index.get_or_init(|| Assumptions::new(self));
        let roots: Vec<StmtId> = roots.into_iter().collect();
        let is_open = roots.iter().any(|id| self.depends_on(self.entry(*id)).open)
            || preds.iter().any(|pred| self.traits(*pred).depends_on.open);
        let mut closure = self.closure(roots, Some(index));
        closure.open.extend(preds.iter().filter(|pred| closure.preds.insert(**pred)));
        index.demanding.iter().filter(|_| is_open).for_each(|id| closure.add(*id, true, true));
        closure.finish()
    }
}

impl Slice {
    /// The position of a statement among the members.
    pub fn position(&self, id: StmtId) -> Option<usize> {
        self.members.iter().position(|member| member.id == id)
    }

    pub fn defines(&self, pred: Pred) -> bool {
        self.preds.binary_search(&pred).is_ok()
    }

    pub fn is_input(&self, pred: Pred) -> bool {
        self.inputs.binary_search(&pred).is_ok()
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.members.iter().flat_map(|member| member.entry.rules())
    }

    /// Equal for slices with the same content, wherever their statements stand.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.members.iter().for_each(|member| (member.entry.fingerprint(), member.assumed).hash(&mut hasher));
        (&self.inputs, self.preds.len(), &self.steps).hash(&mut hasher);
        hasher.finish()
    }
}

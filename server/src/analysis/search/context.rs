//! What an engine works with: the program, the options, the solver, and the verdicts that are known.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::analysis::finding::{Doubt, Verdict};
use crate::program::{Program, Slice};
use crate::solver::{Limits, Solver, Stop};
use crate::syntax::StmtId;
use dashmap::DashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Also search for inputs under which pruning leaves no answer set.
    pub strict: bool,
    /// Find out what only hovers and hints show: which conditions keep a constraint safe, and how large each rule is.
    pub is_for_an_editor: bool,
    /// Where the program fails, look for edits of the rules that end that.
    pub seeks_mends: bool,
    pub limits: Limits,
}

/// Verdicts by the content of their slice.
#[derive(Default)]
pub struct Cache {
    verdicts: DashMap<u64, (Verdict, AtomicU64)>,
    clock: AtomicU64,
}

/// The verdicts that findings stand on are kept by the ledger too, so this only bounds what is kept beyond them.
const CACHE_SIZE: usize = 4_096;

impl Cache {
    fn get(&self, key: u64) -> Option<Verdict> {
        let known = self.verdicts.get(&key)?;
        known.1.store(self.clock.fetch_add(1, Ordering::Relaxed), Ordering::Relaxed);
        Some(known.0.clone())
    }

    fn insert(&self, key: u64, verdict: Verdict) {
        if self.verdicts.len() >= CACHE_SIZE {
            let mut uses: Vec<u64> = self.verdicts.iter().map(|known| known.1.load(Ordering::Relaxed)).collect();
            uses.sort_unstable();
            let median = uses.get(uses.len() / 2).copied().unwrap_or(0);
            self.verdicts.retain(|_, (_, used)| *used.get_mut() >= median);
        }
        self.verdicts.insert(key, (verdict, self.clock.fetch_add(1, Ordering::Relaxed).into()));
    }

    pub fn clear(&self) {
        self.verdicts.clear();
    }
}

/// Without a solver, only what the text shows and what the cache holds is known.
pub struct Context<'a> {
    pub program: &'a Program,
    pub options: Options,
    pub cache: &'a Cache,
    pub solver: Option<&'a mut Solver>,
}

/// Without a solver, a slice is not even looked up in the cache if its [weight](crate::program::Dependencies) is above this.
const HEAVIEST_LOOKUP: u32 = 1_000;

const STATEMENT_WEIGHT: usize = 4;

impl Context<'_> {
    /// Whether work of this weight is left for the background, to keep an edit quick.
    pub fn defers(&self, weight: u32) -> bool {
        self.solver.is_none() && weight > HEAVIEST_LOOKUP
    }

    /// The same for work that looks at every statement.
    pub fn defers_a_pass(&self) -> bool {
        self.defers(u32::try_from(STATEMENT_WEIGHT * self.program.statement_count()).unwrap_or(u32::MAX))
    }

    /// Says, each time that it is called, whether the work is still wanted.
    pub fn is_wanted(&self) -> impl Fn() -> bool + Sync + use<> {
        let cancel = self.solver.as_ref().map(|solver| solver.cancel().clone()).unwrap_or_default();
        move || !cancel.is_cancelled()
    }

    pub(super) fn ask_unguarded(
        &mut self,
        question: impl Hash,
        slice: &Slice,
        others: &[StmtId],
        work: impl FnOnce(&Program, &mut Solver) -> Result<Verdict, Stop>,
    ) -> Verdict {
        let doubt = |doubt| Verdict::Doubt(doubt, others.to_vec());
        if let Some((id, why)) = slice.opaque {
            return doubt(Doubt::Opaque(id, why));
        }
        let mut hasher = DefaultHasher::new();
        (question, slice.fingerprint(), self.options).hash(&mut hasher);
        slice.members.iter().for_each(|member| member.id.hash(&mut hasher));
        let key = hasher.finish();
        if let Some(verdict) = self.cache.get(key) {
            return verdict;
        }
        let Some(solver) = self.solver.as_deref_mut() else { return doubt(Doubt::Waiting) };
        let verdict = match work(self.program, solver) {
            Ok(Verdict::Doubt(why, _)) => doubt(why),
            Ok(verdict) => verdict,
            Err(Stop::Cancelled) => return doubt(Doubt::Stopped(Stop::Cancelled)),
            Err(stop) => doubt(Doubt::Stopped(stop)),
        };
        self.cache.insert(key, verdict.clone());
        verdict
    }
}

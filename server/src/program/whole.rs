//! A program, kept up to date under edits at a cost that depends on what an edit reaches.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::Unit;
use super::constants::Constants;
pub use super::index::Mentions;
use super::index::{Index, toggle};
use super::resolve::Resolution;
use super::slice::Assumptions;
use super::{
    Entry, File, FileError, Files, Horizon, Kind, Layout, Opaque, Recipe, Schedule, SharedMap, Values, is_data,
};
use crate::syntax::{Delta, GroundAtom, Name, Pred, Rule, Statement, StatementKind, StmtId, Term, in_parallel};

/// Past this many statements, reading the program afresh is quicker than updating it.
const LARGEST_DELTA: usize = 1_000;

/// Cloning is cheap, and gives a snapshot that later edits leave alone.
#[derive(Clone)]
pub struct Program {
    pub(super) layout: Layout,
    /// Set in a [resolved](Self::resolved) program with layers.
    pub(super) resolution: Option<Arc<Resolution>>,
    pub(super) constants: Arc<Constants>,
    pub(super) entries: SharedMap<StmtId, Arc<Entry>>,
    pub(super) index: Index,
    /// For each parameter, the statements that use it as a number.
    pub(super) parameters: SharedMap<Name, Vec<StmtId>>,
    pub(super) main_script: Option<StmtId>,
    pub(super) schedule: Option<Arc<Schedule>>,
    pub(super) horizon: Horizon,
    /// The statements outside `base` that have rules.
    pub(super) in_parts: imbl::OrdSet<StmtId>,
    /// Those that take a script, a theory or an unknown driver.
    pub(super) foreign: imbl::OrdSet<StmtId>,
    pub(super) constraints: imbl::OrdSet<StmtId>,
    /// Those with `%@ repair`.
    pub(super) active: imbl::OrdSet<StmtId>,
    /// The statements that have claims or views before them.
    pub(super) claimants: imbl::OrdSet<StmtId>,
    /// Each `#show`, and each statement that declares an input.
    pub(super) directives: imbl::OrdSet<StmtId>,
    /// The constraints that are assumptions.
    pub(super) assumptions: imbl::OrdSet<StmtId>,
    /// The predicates that depend on a guess.
    pub(super) guessed: imbl::OrdSet<Pred>,
    pub(super) assumption_index: Arc<OnceLock<Assumptions>>,
    pub(super) goals: Arc<OnceLock<Vec<StmtId>>>,
    pub(super) values: Arc<OnceLock<Arc<Values>>>,
    other_instances: Arc<Vec<Vec<Unit>>>,
}

/// What an edit may have changed.
#[derive(Default)]
pub struct Impact {
    pub removed: Vec<(StmtId, Arc<Entry>)>,
    pub added: Vec<StmtId>,
    /// The predicates whose definition changed.
    pub redefined: Vec<Pred>,
    /// Those, and all that depend on them.
    pub preds: Vec<Pred>,
    /// The constraints that are new, or use one of `preds`.
    pub constraints: Vec<StmtId>,
    /// The names whose predicates may have appeared, gone, or become or ceased to be inputs.
    pub names: Vec<Name>,
    /// Which inputs are admissible may have changed.
    pub assumptions: bool,
}

impl Impact {
    /// The predicates whose last mention the edit has taken away.
    pub fn gone<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = Pred> + 'a {
        let mentioned = self.removed.iter().flat_map(|(_, entry)| {
            let declared =
                entry.statement.signatures().map(|signature| signature.pred).chain(entry.statement.placeholders());
            entry.heads.iter().copied().chain(entry.uses.iter().map(|(pred, _)| *pred)).chain(declared)
        });
        mentioned.filter(|pred| !program.has(*pred))
    }
}

/// Whether the statement bears on how others are read.
fn is_structural(statement: &Statement) -> bool {
    use StatementKind::{Const, Include, Part, Script};
    matches!(statement.kind, Const(_) | Include(_) | Part { .. } | Script { .. })
}

impl Program {
    pub fn load(files: &mut Files, recipe: &Recipe) -> Result<Self, FileError> {
        Ok(Self::new(Layout::new(files, recipe)?, &recipe.constants))
    }

    fn new(layout: Layout, given_constants: &[(Name, Term)]) -> Self {
        Self::build(layout, given_constants, true)
    }

    /// The same program, in which a constant without a value is a name like any other. It is not to be edited.
    pub fn as_clingo_runs_it(&self) -> Self {
        Self::build(self.layout.clone(), &self.constants.given, false).resolved()
    }

    fn build(layout: Layout, given_constants: &[(Name, Term)], has_parameters: bool) -> Self {
        let statements = || layout.units.iter().flat_map(|unit| unit.file.source.statements());
        let definitions = statements().filter_map(|located| match &located.statement.kind {
            StatementKind::Const(definition) => Some((located.id, &**definition)),
            _ => None,
        });
        let constants = Arc::new(Constants::new(definitions, given_constants));
        let main_script =
            statements().find(|located| located.statement.kind == StatementKind::Script { has_main: true });
        let schedule = Schedule::new(&layout, &constants, main_script.is_some()).map(Arc::new);
        let mut this = Self {
            constants,
            // The configuration has said what that script does.
            main_script: main_script.filter(|_| schedule.is_none()).map(|located| located.id),
            horizon: schedule.as_ref().map(|schedule| schedule.usual_horizon()).unwrap_or_default(),
            schedule,
            in_parts: imbl::OrdSet::new(),
            foreign: imbl::OrdSet::new(),
            layout: layout.clone(),
            resolution: None,
            entries: SharedMap::default(),
            index: Index::default(),
            parameters: SharedMap::default(),
            constraints: imbl::OrdSet::new(),
            active: imbl::OrdSet::new(),
            claimants: imbl::OrdSet::new(),
            directives: imbl::OrdSet::new(),
            assumptions: imbl::OrdSet::new(),
            guessed: imbl::OrdSet::new(),
            assumption_index: Arc::default(),
            goals: Arc::default(),
            values: Arc::default(),
            other_instances: Arc::default(),
        };
        let all: Vec<_> = statements().collect();
        let mut entries = in_parallel(&all, |_, located, entries| {
            entries.push((located.id, this.read(located.id, located.statement)))
        });
        entries.sort_by_key(|(id, _)| *id);
        entries.iter().for_each(|(id, entry)| this.note_parameters(*id, entry, has_parameters));
        // In the order of the text, what is classified together lies together in memory.
        let (index, all) = Index::new(entries.iter().map(|(id, entry)| (*id, &**entry, this.opacity(entry).is_some())));
        this.index = index;
        entries.into_iter().for_each(|(id, entry)| this.insert(id, entry));
        this.classify(&all);
        this.assumptions = this.constraints.iter().copied().filter(|id| this.says_what_is_admissible(*id)).collect();
        this
    }

    /// The same program without its instances, so that its inputs are free again.
    pub fn without_instances(&self) -> Self {
        let mut layout = self.layout.clone();
        layout.units.retain(|unit| !unit.is_instance);
        let constants = self.constants.values.iter().map(|(name, value)| (*name, value.clone()));
        let opened = Self::new(layout, &constants.collect::<Vec<_>>()).resolved();
        self.spared().map(|id| opened.sparing(id)).unwrap_or(opened)
    }

    /// Notes further instances of the encoding, each as its units. They take no part in the program.
    pub fn set_other_instances(&mut self, instances: Vec<Vec<Unit>>) {
        self.other_instances = Arc::new(instances);
    }

    /// The encoding with each of those instances in place of its own.
    pub fn with_other_instances(&self) -> impl Iterator<Item = Self> + '_ {
        self.other_instances.iter().map(|instance| {
            let mut layout = self.layout.clone();
            layout.units.retain(|unit| !unit.is_instance);
            layout.units.extend(instance.iter().cloned());
            Self::new(layout, &self.constants.given)
        })
    }

    /// The program with these facts as its instance, in a file that exists nowhere else.
    pub fn with_facts(&self, facts: &[GroundAtom]) -> Self {
        let mut layout = self.layout.clone();
        layout.units.push(Unit::of_facts(&facts.iter().map(|fact| format!("{fact}.\n")).collect::<String>()));
        Self::new(layout, &self.constants.given).resolved()
    }

    /// The same program with another value for a constant, as `-c` would give it.
    pub fn with_constant(&self, name: Name, value: Term) -> Self {
        let given = self.constants.given.iter().cloned().chain([(name, value)]);
        Self::new(self.layout.clone(), &given.collect::<Vec<_>>()).with_horizon(self.horizon).resolved()
    }

    pub(super) fn read(&self, id: StmtId, statement: &Arc<Statement>) -> Arc<Entry> {
        let unit = self.layout.unit(id.file);
        let part = unit.and_then(|unit| unit.part_of(id));
        let entry = Entry::new(statement.clone(), &self.constants, part, unit.is_some_and(|unit| unit.is_instance));
        Arc::new(self.unroll(id, entry))
    }

    fn note_parameters(&mut self, id: StmtId, entry: &Entry, present: bool) {
        for (name, _) in &entry.parameters {
            let users = self.parameters.entry(*name).or_default();
            toggle(users, id, present);
            if users.is_empty() {
                self.parameters.remove(name);
            }
        }
    }

    fn insert(&mut self, id: StmtId, entry: Arc<Entry>) {
        if entry.kind == Kind::Constraint {
            self.constraints.insert(id);
            self.active.extend(entry.statement.actions().next().map(|_| id));
        }
        if id == id.written() && (entry.statement.claims().next().is_some() || entry.statement.views().next().is_some())
        {
            self.claimants.insert(id);
        }
        if id == id.written() && (entry.statement.is_show() || entry.statement.declarations().next().is_some()) {
            self.directives.insert(id);
        }
        if id == id.written() && !entry.rules().is_empty() {
            self.in_parts.extend(entry.part.as_ref().map(|_| id));
            let is_foreign = matches!(
                entry.opaque,
                Some(Opaque::Part(_) | Opaque::Theory | Opaque::ExternalFunction | Opaque::LargeConstant(_))
            );
            self.foreign.extend(is_foreign.then_some(id));
        }
        self.entries.insert(id, entry);
    }

    /// Follows an edit of `file`. `None` if the program must be loaded afresh, and is of no more use.
    pub fn update(&mut self, file: &File, delta: &Delta) -> Option<Impact> {
        if self.resolution.is_some() {
            let mut written = self.written().clone();
            written.update(file, delta)?;
            return self.follow(written, delta.removed.iter().chain(&delta.added).map(|(id, _)| *id).collect());
        }
        let several_roots = self.layout.units.iter().filter(|unit| unit.is_root).count() > 1;
        let unit = self.layout.units.iter_mut().find(|unit| unit.file.id == file.id)?;
        unit.file = file.clone();
        let has_rules = |list: &[(StmtId, Arc<Statement>)]| list.iter().any(|(_, statement)| !is_data(statement));
        if several_roots && has_rules(&delta.removed) != has_rules(&delta.added) {
            // The file may have become an instance, or ceased to be one.
            let is_new = |id: StmtId| delta.added.iter().any(|(added, _)| *added == id);
            file.source.statements().find(|located| !is_data(located.statement) && !is_new(located.id))?;
        }
        let restructures = |own: &[(StmtId, Arc<Statement>)], others: &[(StmtId, Arc<Statement>)]| {
            let stays = |id, statement: &Statement| {
                others.iter().any(|(other, same)| other == id && statement.is_the_same_heading(same))
            };
            own.iter().any(|(id, statement)| is_structural(statement) && !stays(id, statement))
        };
        if delta.removed.len() + delta.added.len() > LARGEST_DELTA
            || restructures(&delta.removed, &delta.added)
            || restructures(&delta.added, &delta.removed)
        {
            return None;
        }
        self.layout.keep_order(delta)?;
        self.apply(delta)
    }

    pub(super) fn apply(&mut self, delta: &Delta) -> Option<Impact> {
        let added = delta.added.iter().map(|(id, statement)| (*id, self.read(*id, statement))).collect();
        self.exchange(delta.removed.iter().map(|(id, _)| *id).collect(), added)
    }

    pub(super) fn exchange(&mut self, removed: Vec<StmtId>, added: Vec<(StmtId, Arc<Entry>)>) -> Option<Impact> {
        let removed: Vec<_> = removed.into_iter().filter_map(|id| Some((id, self.entries.remove(&id)?))).collect();
        let mut impact = Impact { added: added.iter().map(|(id, _)| *id).collect(), ..Impact::default() };

        let parameters_before: FxHashSet<Name> = self.parameters.keys().copied().collect();
        for (id, entry) in &removed {
            self.index.record(*id, entry, self.opacity(entry).is_some(), false);
            self.constraints.remove(id);
            self.active.remove(id);
            self.claimants.remove(id);
            self.directives.remove(id);
            self.in_parts.remove(id);
            self.foreign.remove(id);
            impact.assumptions |= self.assumptions.remove(id).is_some();
        }
        removed.iter().for_each(|(id, entry)| self.note_parameters(*id, entry, false));
        added.iter().for_each(|(id, entry)| self.note_parameters(*id, entry, true));
        if parameters_before != self.parameters.keys().copied().collect() {
            return None;
        }
        for (id, entry) in &added {
            self.index.record(*id, entry, self.opacity(entry).is_some(), true);
            self.insert(*id, entry.clone());
        }

        let mut seeds = Vec::new();
        for (_, entry) in removed.iter().chain(&added) {
            let declared =
                entry.statement.signatures().map(|signature| signature.pred).chain(entry.statement.placeholders());
            let defined: Vec<Pred> = entry.heads.iter().copied().chain(declared).collect();
            seeds.extend(defined.iter().flat_map(|pred| [*pred, pred.opposite()]));
            let used = || entry.uses.iter().map(|(pred, _)| *pred);
            seeds.extend(used().filter(|pred| self.mentions(*pred).traits.is_none()));
            impact.names.extend(defined.into_iter().chain(used()).map(|pred| pred.name));
            if let StatementKind::Broken(error) = &entry.statement.kind {
                seeds.extend(error.heads.iter().flat_map(|name| self.family(*name)));
                impact.names.extend(&error.heads);
            }
        }
        impact.names.sort_unstable();
        impact.names.dedup();
        for seed in seeds.iter() {
            self.guessed.remove(seed);
        }
        (impact.preds, impact.constraints) = self.dependants(seeds.iter().copied());
        impact.redefined = seeds;
        self.classify(&impact.preds);
        impact.constraints.extend(impact.added.iter().filter(|id| self.constraints.contains(*id)));
        for id in &impact.constraints {
            let assumes = self.says_what_is_admissible(*id);
            let assumed = if assumes { self.assumptions.insert(*id) } else { self.assumptions.remove(id) };
            impact.assumptions |= assumes || assumed.is_some();
        }
        if impact.assumptions {
            self.assumption_index = Arc::default();
        }
        self.goals = Arc::default();
        self.values = Arc::default();
        impact.removed = removed;
        Some(impact)
    }

    fn says_what_is_admissible(&self, id: StmtId) -> bool {
        let entry = self.entry(id);
        let is_data = |(pred, _): &(Pred, _)| {
            let is_table = |rule: &StmtId| self.entry(*rule).uses.is_empty() && !self.entry(*rule).is_guess();
            self.mentions(*pred).rules.iter().all(is_table) && self.broken_definers(*pred).is_empty()
        };
        let opaque = matches!(entry.opaque, Some(Opaque::Broken | Opaque::Theory));
        // Among layers, `not a :- ...` is a rule against `a`.
        let is_a_rule = self.layout.has_layers()
            && entry
                .rules()
                .iter()
                .filter_map(Rule::ruling)
                .any(|(atom, _)| self.mentions(atom.pred()).is_defined_by_encoding());
        entry.statement.is_marked_assume() || !opaque && !is_a_rule && entry.uses.iter().all(is_data)
    }
}

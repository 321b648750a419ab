//! Questions about a program.

use std::sync::{Arc, OnceLock};

use super::{Entry, File, Included, Kind, Layout, Mentions, Opaque, Program, Unit, query};
use crate::syntax::{Claim, FileId, Literal, Name, Place, Pred, Rule, StatementKind, StmtId, Term, Terms};
use itertools::Itertools;
use std::hash::{Hash, Hasher};

impl Program {
    pub fn units(&self) -> &[Unit] {
        &self.layout.units
    }

    /// Whether one layer of it overrides another.
    pub fn has_layers(&self) -> bool {
        self.resolution.is_some()
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn file(&self, id: FileId) -> Option<&File> {
        self.layout.unit(id).map(|unit| &unit.file)
    }

    pub fn includes(&self) -> &[(Place, Included)] {
        &self.layout.includes
    }

    pub fn get(&self, id: StmtId) -> Option<&Arc<Entry>> {
        self.entries.get(&id)
    }

    /// The entry of a statement of this program.
    pub fn entry(&self, id: StmtId) -> &Arc<Entry> {
        &self.entries[&id]
    }

    pub fn statement_count(&self) -> usize {
        self.entries.len()
    }

    /// Every statement, in no order.
    pub fn entries(&self) -> impl Iterator<Item = (StmtId, &Arc<Entry>)> {
        self.entries.iter().map(|(id, entry)| (*id, entry))
    }

    /// Sorts statements as the files are given, and within each as they are written.
    pub fn order(&self, id: StmtId) -> (usize, u64, u32) {
        (self.layout.units.iter().position(|unit| unit.file.id == id.file).unwrap_or(usize::MAX), id.key, id.added)
    }

    /// Each once, in that order.
    pub fn in_order(&self, ids: impl IntoIterator<Item = StmtId>) -> Vec<StmtId> {
        ids.into_iter().sorted_by_cached_key(|id| self.order(*id)).dedup().collect()
    }

    /// The statements that `picks`, in that order.
    pub fn select(&self, picks: impl Fn(&Entry) -> bool) -> Vec<StmtId> {
        self.in_order(self.entries().filter(|(_, entry)| picks(entry)).map(|(id, _)| id))
    }

    /// Whether some atom of the literal depends on a guess.
    pub fn reads_a_guess(&self, literal: &Literal) -> bool {
        literal.all_atoms().any(|atom| self.is_guessed(atom.pred()))
    }

    /// The statement proper.
    pub fn place(&self, id: StmtId) -> Place {
        Place::new(id.written(), self.entry(id).statement.span)
    }

    /// The line on which the statement begins, from 1.
    pub fn line(&self, id: StmtId) -> usize {
        let line = |file: &File| Some(file.source.line_of(file.source.get(id)?.span().start as usize));
        self.file(id.file).and_then(line).map_or(0, |line| line + 1)
    }

    /// "line 5", or "other.lp:5" for a reader who is in another file.
    pub fn cite(&self, id: StmtId, from: FileId) -> String {
        if id.file == from { format!("line {}", self.line(id)) } else { self.cite_in_full(id) }
    }

    /// "rules.lp:5".
    pub fn cite_in_full(&self, id: StmtId) -> String {
        if id.is_question() {
            return "the question".into();
        }
        if id.file == Unit::MADE_UP {
            return "the input".into();
        }
        format!("{}:{}", self.file(id.file).map(File::name).unwrap_or_default(), self.line(id))
    }

    /// Every predicate, in no order.
    pub fn preds(&self) -> impl Iterator<Item = Pred> + '_ {
        self.index.families.values().flat_map(|family| family.members.iter().map(|(pred, _)| *pred))
    }

    /// The names of predicates in alphabetical order, starting at `first`.
    pub fn names_from(&self, first: &str) -> impl Iterator<Item = &'static str> + use<'_> {
        let start = std::ops::Bound::Included(first);
        self.index.names.range::<_, str>((start, std::ops::Bound::Unbounded)).copied()
    }

    /// The predicates of this name.
    pub fn family(&self, name: Name) -> impl Iterator<Item = Pred> + '_ {
        self.index.families.get(&name).into_iter().flat_map(|family| family.members.iter().map(|(pred, _)| *pred))
    }

    /// Whether some statement mentions the predicate, with this sign.
    pub fn has(&self, pred: Pred) -> bool {
        self.family(pred.name).any(|other| other == pred)
    }

    /// The name, with as many primes as it takes to be no predicate's.
    pub fn fresh_name(&self, mut name: String) -> Name {
        while self.family(Name::from(&name)).next().is_some() {
            name.push('\'');
        }
        name.into()
    }

    pub fn mentions(&self, pred: Pred) -> &Mentions {
        static NONE: OnceLock<Mentions> = OnceLock::new();
        let known = self.index.families.get(&pred.name).and_then(|family| family.get(pred));
        known.unwrap_or_else(|| NONE.get_or_init(Mentions::default))
    }

    /// The statements with syntax errors that may be meant to define the predicate.
    pub fn broken_definers(&self, pred: Pred) -> &[StmtId] {
        self.index.families.get(&pred.name).map_or(&[], |family| &family.broken)
    }

    /// Whether the predicate's facts come from an instance: it is declared so, or the encoding defines neither sign.
    pub fn is_input(&self, pred: Pred) -> bool {
        if self.has_a_loop() && pred == query() {
            return false;
        }
        let Some(family) = self.index.families.get(&pred.name) else { return true };
        let signs = || [pred, pred.opposite()].into_iter().filter_map(|pred| family.get(pred));
        let defines = signs().any(Mentions::is_defined_by_encoding) || !family.broken.is_empty();
        let by_signature = signs().any(|mentions| !mentions.declarations.is_empty());
        by_signature || !defines || family.get(pred).is_some_and(Mentions::is_declared)
    }

    /// Whether it is undefined and has a prime, as telingo writes an atom of the previous or next state.
    pub fn is_temporal(&self, pred: Pred) -> bool {
        (pred.name.starts_with('\'') || pred.name.ends_with('\'')) && self.mentions(pred).is_unknown()
    }

    /// Whether the predicate is an input whose facts are not known yet.
    pub fn is_open(&self, pred: Pred) -> bool {
        !self.has_instance() && self.is_input(pred)
    }

    pub fn has_instance(&self) -> bool {
        self.layout.units.iter().any(|unit| unit.is_instance)
    }

    /// The inputs that are still to be given, but for those that only a directive mentions.
    pub fn open_inputs(&self) -> impl Iterator<Item = Pred> + '_ {
        let matters = |pred: Pred| {
            let mentions = self.mentions(pred);
            !mentions.externals.is_empty() || mentions.users.iter().any(|id| self.entry(*id).kind != Kind::Other)
        };
        let preds = (!self.has_instance()).then(|| self.preds()).into_iter().flatten();
        preds.filter(move |pred| self.is_input(*pred) && matters(*pred))
    }

    /// The predicates that some rule reads and nothing defines, sorted. clingo remarks on each that has no `#defined`.
    pub fn unfilled_inputs(&self) -> Vec<Pred> {
        let is_unfilled = |pred: &Pred| {
            let mentions = self.mentions(*pred);
            let is_read = mentions.users.iter().any(|id| !self.entry(*id).rules().is_empty());
            is_read && mentions.definers().next().is_none() && mentions.placeholders.is_empty()
        };
        let mut found: Vec<Pred> = self.preds().filter(is_unfilled).filter(|pred| self.is_input(*pred)).collect();
        found.sort_unstable();
        found
    }

    /// Whether no input is left to be given.
    pub fn is_closed(&self) -> bool {
        self.open_inputs().next().is_none()
    }

    /// Whether it is closed but for `#external` atoms, which have a value until they are set, and for placeholders.
    pub fn runs_as_it_stands(&self) -> bool {
        self.open_inputs()
            .map(|pred| self.mentions(pred))
            .all(|mentions| !mentions.externals.is_empty() || !mentions.placeholders.is_empty())
    }

    /// Whether it runs as it stands, and is more than a file of directives for some encoding.
    pub fn is_whole(&self) -> bool {
        self.runs_as_it_stands() && self.preds().any(|pred| self.mentions(pred).definers().next().is_some())
    }

    pub fn constraints(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.constraints.iter().copied()
    }

    /// The predicates that depend on a guess, sorted.
    pub fn guessed(&self) -> impl Iterator<Item = Pred> + '_ {
        self.guessed.iter().copied()
    }

    pub fn is_guessed(&self, pred: Pred) -> bool {
        self.guessed.contains(&pred)
    }

    /// The constraints that say how to repair the data.
    pub fn active_constraints(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.active.iter().copied()
    }

    /// Each `#show`, and each statement that declares an input.
    pub fn directives(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.directives.iter().copied()
    }

    /// Each claim, with the statement that it stands before and its position among the claims there.
    pub fn claims(&self) -> impl Iterator<Item = (StmtId, usize, &Claim)> {
        let written = self.written();
        written.claimants.iter().flat_map(|id| {
            written.entry(*id).statement.claims().enumerate().map(|(position, claim)| (*id, position, claim))
        })
    }

    /// The statements that have a `%@ view` before them, in order.
    pub fn viewing(&self) -> Vec<StmtId> {
        let written = self.written();
        written.in_order(
            written.claimants.iter().copied().filter(|id| written.entry(*id).statement.views().next().is_some()),
        )
    }

    /// Equal for programs that clingo takes alike, whatever their layout, comments and annotations.
    pub fn meaning(&self) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        let statements =
            self.units().iter().flat_map(|unit| unit.file.source.statements()).map(|located| located.statement);
        statements
            .filter(|statement| statement.kind != StatementKind::Blank)
            .for_each(|statement| statement.meaning().hash(&mut hasher));
        self.layout.above.hash(&mut hasher);
        hasher.finish()
    }

    pub fn claim(&self, id: StmtId, position: usize) -> Option<&Claim> {
        self.written().get(id)?.statement.claims().nth(position)
    }

    /// The parameters of the statement's `#program` part.
    pub fn part_parameters(&self, id: StmtId) -> &[Name] {
        self.layout.unit(id.file).and_then(|unit| unit.part_of(id)).map_or(&[], |part| &part.parameters)
    }

    pub fn is_parameter(&self, name: Name) -> bool {
        self.parameters.contains_key(&name)
    }

    pub fn is_assumption(&self, id: StmtId) -> bool {
        self.assumptions.contains(&id)
    }

    pub fn constant_value(&self, name: Name) -> Option<&Term> {
        self.constants.values.get(&name)
    }

    /// The term with the value of each constant in place of its name.
    pub fn with_values(&self, term: &Term) -> Term {
        let mut term = term.clone();
        self.constants.substitute(&mut term);
        term
    }

    pub fn constant_names(&self) -> impl Iterator<Item = Name> + '_ {
        self.constants.values.keys().copied()
    }

    /// The constants that get their value from outside the files.
    pub fn given_constants(&self) -> &[(Name, Term)] {
        &self.constants.given
    }

    pub fn constant_definition(&self, name: Name) -> Option<StmtId> {
        self.constants.definitions.get(&name).copied()
    }

    /// The `#const` statements that clingo refuses, each with the reason.
    pub fn constant_faults(&self) -> &[(StmtId, String)] {
        &self.constants.faults
    }

    /// Each parameter, with the statements that use it as a number.
    pub fn parameters(&self) -> impl Iterator<Item = (Name, &[StmtId])> {
        self.parameters.iter().map(|(name, users)| (*name, &users[..]))
    }

    /// The script whose `main` function takes over from clingo's own.
    pub fn main_script(&self) -> Option<StmtId> {
        self.main_script
    }

    /// The statements that take a script, a theory, or a driver that is not known.
    pub fn foreign(&self) -> impl Iterator<Item = StmtId> + '_ {
        self.foreign.iter().copied()
    }

    /// The first statement that cannot be seen through, and may bear on which answer sets there are.
    pub fn first_opaque(&self) -> Option<(StmtId, Opaque)> {
        let bears = |kind: Kind, why: Opaque| kind != Kind::Other || why == Opaque::Broken;
        let opaque = self
            .entries()
            .filter_map(|(id, entry)| Some((id, self.opacity(entry).filter(|why| bears(entry.kind, *why))?)));
        opaque.chain(self.main_script.map(|id| (id, Opaque::Script))).min_by_key(|(id, _)| self.order(*id))
    }

    /// Why the analysis cannot see through the statement, if so.
    pub fn opacity(&self, entry: &Entry) -> Option<Opaque> {
        if entry.opaque.is_some() || self.parameters.is_empty() {
            return entry.opaque;
        }
        let mut constants = entry.rules().iter().flat_map(Rule::all_terms).filter_map(Term::as_constant);
        constants.find(|name| self.is_parameter(*name)).map(Opaque::Parameter)
    }
}

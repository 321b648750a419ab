//! `undefined-predicate`: a predicate that nothing defines, and whose name or arity is one slip from one that something does.
//!
//! Every input is undefined, so the bar is high: the predicate is used in one statement only, and
//! nothing shows that its author tells the two apart.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::finding::{Code, Finding, Fix, FixKind, Severity};
use crate::analysis::search::fixing::{annotate, rewrite_arity};
use crate::analysis::search::words::{SHORTEST_NAME, is_one_slip};
use crate::program::{Edit, Program};
use crate::syntax::{Directive, Name, Place, Pred, Rule, Span, StatementKind, StmtId, in_parallel};
use itertools::Itertools;

const LONGEST_NAME: usize = 60;
/// How many predicates are followed to see whether one is defined from another.
const MOST_STEPS: usize = 200;

/// A name's letters in lower case, and its numbering. `age_1` and `age_2`, or `on` and `'on`, differ on purpose.
fn split(name: &str) -> (String, String) {
    let leading = name.len() - name.trim_start_matches('_').len();
    let marks = name.char_indices().filter(|(at, c)| *at < leading || c.is_ascii_digit() || *c == '\'');
    (
        name.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_lowercase()).collect(),
        marks.map(|(_, c)| c).collect(),
    )
}

/// Hashes of the stem, and of the stem less each letter. Stems that are one slip apart share one.
fn variants(stem: &str) -> Vec<u64> {
    let without = (0..stem.len()).filter(|_| (SHORTEST_NAME..=LONGEST_NAME).contains(&stem.len()));
    without
        .map(|at| [&stem[..at], &stem[at + 1..]].concat())
        .chain([stem.to_owned()])
        .map(|text| FxBuildHasher.hash_one(text))
        .collect()
}

#[derive(Default)]
pub struct Spelling {
    /// The program's names, by stem and numbering.
    names: FxHashMap<String, FxHashMap<String, Vec<Name>>>,
    stems: FxHashMap<u64, Vec<Name>>,
    /// The undefined predicates with a look-alike, which may yet turn out to be meant.
    suspects: BTreeMap<Pred, Vec<Pred>>,
}

impl Spelling {
    pub fn new(program: &Program) -> Self {
        let mut this = Self::default();
        let preds: Vec<Pred> = program.preds().collect();
        preds.iter().for_each(|pred| this.enter(pred.name, true));
        let undefined =
            in_parallel(&preds, |_, pred, found| found.extend(is_undefined(program, *pred).then_some(*pred)));
        undefined.into_iter().for_each(|pred| this.examine(program, pred));
        this
    }

    fn enter(&mut self, name: Name, present: bool) {
        let (stem, marks) = split(&name);
        if !self.names.contains_key(&stem) {
            variants(&stem)
                .into_iter()
                .for_each(|variant| self.stems.entry(variant).or_default().push(Name::from(&stem)));
        }
        let numbered = self.names.entry(stem.clone()).or_default();
        let names = numbered.entry(marks.clone()).or_default();
        names.retain(|known| *known != name);
        names.extend(present.then_some(name));
        if names.is_empty() {
            numbered.remove(&marks);
        }
        if numbered.is_empty() {
            self.names.remove(&stem);
            for variant in variants(&stem) {
                let stems = self.stems.entry(variant).or_default();
                stems.retain(|known| *known != stem);
                if stems.is_empty() {
                    self.stems.remove(&variant);
                }
            }
        }
    }

    /// The names that are at most one slip from this one.
    fn near(&self, name: Name) -> Vec<Name> {
        let (stem, marks) = split(&name);
        let stems = variants(&stem).into_iter().filter_map(|variant| self.stems.get(&variant)).flatten();
        let near = stems.sorted().dedup().filter(|other| is_one_slip(&stem, other));
        near.filter_map(|other| self.names.get(other.as_str())?.get(&marks)).flatten().copied().collect()
    }

    fn examine(&mut self, program: &Program, pred: Pred) {
        let mut alike: Vec<Pred> = Vec::new();
        if is_undefined(program, pred) {
            let others = self.near(pred.name).into_iter().flat_map(|name| program.family(name));
            let fits = |other: &Pred| (other.name == pred.name) != (other.arity == pred.arity);
            let is_known = |other: &Pred| !program.mentions(*other).is_unknown();
            alike.extend(others.filter(|other| fits(other) && is_known(other)));
        }
        alike.sort_by_key(|other| (other.name == pred.name, other.negative != pred.negative, *other));
        if alike.is_empty() {
            self.suspects.remove(&pred)
        } else {
            self.suspects.insert(pred, alike)
        };
    }

    /// Follows an edit that touched these names.
    pub fn update(&mut self, program: &Program, names: &[Name]) {
        names.iter().for_each(|name| self.enter(*name, program.family(*name).next().is_some()));
        self.suspects.retain(|pred, _| !names.contains(&pred.name));
        for name in names {
            self.near(*name)
                .into_iter()
                .flat_map(|name| program.family(name))
                .for_each(|pred| self.examine(program, pred));
        }
    }

    pub fn findings(&self, program: &Program) -> Vec<Finding> {
        let finding = |(pred, alike): (&Pred, &Vec<Pred>)| {
            let [id] = [&program.mentions(*pred).users[..], &program.mentions(pred.opposite()).users].concat()[..]
            else {
                return None;
            };
            let meant = alike.iter().find(|other| !tells_apart(program, id, *pred, **other))?;
            describe(program, id, *pred, *meant)
        };
        self.suspects.iter().filter_map(finding).collect()
    }
}

fn is_undefined(program: &Program, pred: Pred) -> bool {
    let has_nothing = |pred: Pred| program.mentions(pred).is_unknown();
    has_nothing(pred) && has_nothing(pred.opposite()) && program.broken_definers(pred).is_empty()
}

/// Whether there are signs that the undefined predicate is an input of its own.
fn tells_apart(program: &Program, user: StmtId, undefined: Pred, other: Pred) -> bool {
    let entry = program.entry(user);
    let is_plural = |long: Pred, short: Pred| long.name.strip_suffix('s') == Some(&short.name);
    let is_recursion =
        || !is_plural(undefined, other) && undefined.name != other.name && program.mentions(other).rules.len() > 1;
    // `holds(F,T+1) :- holds(F), time(T).` is about a next step, and has nothing of the one before.
    let steps =
        entry.rules().iter().filter_map(Rule::head_atom).any(|head| head.pred() == other && head.is_about_next_step());
    if steps
        && undefined.name == other.name
        && undefined.arity + 1 == other.arity
        && entry.uses.iter().all(|(used, _)| *used != other)
    {
        return false;
    }
    // Then the declaration is to blame.
    if undefined.name == other.name && super::declarations::is_idle(program, other) {
        return true;
    }
    // `node(X) :- node(X,_).` and `time(1..T) :- times(T).` define one from the other.
    let mut open: Vec<Pred> = entry.heads.to_vec();
    let mut seen: FxHashSet<Pred> = open.iter().copied().collect();
    while let Some(pred) = open.pop().filter(|_| seen.len() < MOST_STEPS) {
        if pred.unsigned() == other.unsigned() {
            return !is_recursion();
        }
        let heads = program.mentions(pred).users.iter().flat_map(|id| &program.entry(*id).heads);
        open.extend(heads.filter(|head| seen.insert(**head)));
    }
    // A `#show` may list each arity, and a script or a theory may define what it likes.
    let is_listed = |id: &StmtId| program.entry(*id).rules().is_empty();
    is_listed(&user) && undefined.name == other.name && program.mentions(other).users.iter().any(is_listed)
        || program.main_script().is_some()
        || program.mentions(other).rules.iter().any(|id| program.entry(*id).opaque.is_some())
            && undefined.name == other.name
}

fn describe(program: &Program, id: StmtId, pred: Pred, meant: Pred) -> Option<Finding> {
    let statement = &program.entry(id).statement;
    let mut spans: Vec<(Span, Span)> = statement
        .signatures()
        .filter(|signature| signature.pred == pred)
        .map(|signature| (signature.name_loc.0, signature.name_loc.0))
        .collect();
    let atoms = statement.clauses().iter().flat_map(Rule::all_atoms).filter(|atom| atom.preds().contains(&pred));
    spans.extend(atoms.map(|atom| (atom.span(), atom.name_loc.0)));
    let (place, meant) = (Place::new(id, spans.first()?.0), Pred { negative: pred.negative, ..meant });
    let mut finding = if meant.name == pred.name {
        let arguments = if meant.arity == 1 { "1 argument".to_owned() } else { format!("{} arguments", meant.arity) };
        Finding::new(
            Code::UndefinedPredicate,
            place,
            format!("Nothing defines `{pred}`. Did you mean `{meant}`, with {arguments}?"),
        )
    } else {
        Finding::new(Code::UndefinedPredicate, place, format!("Nothing defines `{pred}`. Did you mean `{meant}`?"))
            .with_edit(
                format!("Write `{}`", meant.name),
                spans.iter().map(|(_, name)| Edit::new(id, *name, meant.name.as_str())).collect(),
            )
    };
    if meant.name == pred.name && matches!(statement.kind, StatementKind::Signature(..)) {
        let edit = rewrite_arity(id, statement, spans[0].1, meant.arity);
        finding = finding.with_edit(format!("Write `{meant}`"), edit.into_iter().collect());
    }
    // What a `#show` prints under a condition may serve several encodings.
    if matches!(statement.kind, StatementKind::Directive(Directive::Show, _)) && meant.name == pred.name {
        finding.severity = Severity::Information;
    }
    let definer = [meant, meant.opposite()].into_iter().find_map(|pred| program.mentions(pred).definers().next());
    finding.related.extend(definer.map(|definer| (program.place(definer), format!("`{meant}` is defined here"))));
    if statement.clauses().is_empty() {
        return Some(finding);
    }
    let declaration = annotate(id, statement, &format!("input {}", pred.unsigned()));
    finding.fixes.push(Fix::new(format!("Declare `{}` an input", pred.unsigned()), FixKind::Edit, vec![declaration]));
    Some(finding)
}

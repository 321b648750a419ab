//! What two programs have in common, by their form alone.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::version::{Version, shows_a_term};
use crate::program::{Entry, Kind, Slice};
use crate::syntax::{Literal, LiteralKind, Name, Pred, Relation, Rule, StmtId, Term, Terms};

/// The rest of a longer body is left in its order.
const LONGEST_BODY: usize = 30;

/// Turns each `>` into `<`.
fn face_left(literal: &mut Literal) {
    if let LiteralKind::Comparison(chain) = &mut literal.kind
        && let [(relation @ (Relation::Greater | Relation::GreaterEqual), right)] = &mut chain.rest[..]
    {
        *relation = relation.mirrored();
        std::mem::swap(&mut chain.first, right);
    }
}

/// Orders the literals by their text, in which a variable is known only by its place among the `names` met so far.
fn arrange(literals: &mut [Literal], names: &mut Vec<Name>) {
    literals.iter_mut().for_each(face_left);
    for next in 0..literals.len().min(LONGEST_BODY) {
        let numbered =
            |name: Name| Some(Term::index(names.iter().position(|other| *other == name).unwrap_or(names.len())));
        let first = literals[next..].iter().position_min_by_key(|literal| literal.substituted(numbered).to_string());
        literals.swap(next, next + first.unwrap_or(0));
        literals[next]
            .elements_mut()
            .iter_mut()
            .for_each(|element| arrange(&mut element.condition, &mut names.clone()));
        *names = names.iter().copied().chain(literals[next].variables()).unique().collect();
    }
}

/// The same for rules that differ only in the names of their variables and the order of their literals.
fn canonical(rule: &Rule) -> Rule {
    let mut rule = rule.clone();
    for element in rule.head.elements_mut() {
        arrange(&mut element.condition, &mut element.literal.variables());
    }
    arrange(&mut rule.body, &mut rule.head.variables());
    let names: FxHashMap<Name, usize> = rule.variables().into_iter().zip(0..).collect();
    rule.substituted(|name| Some(Term::variable(format!("X{}", names[&name]))))
}

/// Each rule of the entry, with the kind of statement that it is.
fn forms(entry: &Entry) -> impl Iterator<Item = ([bool; 4], Rule)> + '_ {
    let kind = [entry.kind == Kind::External, entry.is_edge(), entry.is_objective(), shows_a_term(entry)];
    entry.rules().iter().map(move |rule| (kind, canonical(rule)))
}

/// The statements of `this` that the other lacks.
fn only_in(this: &Version, other: &Version) -> FxHashSet<StmtId> {
    // Most of a large program is the same to the letter, which is quicker to see.
    let letters = |version: &Version| -> FxHashSet<u64> { version.entries().map(Entry::fingerprint).collect() };
    let (in_this, in_other) = (letters(this), letters(other));
    let rest = other.entries().filter(|entry| entry.kind != Kind::Fact || !in_this.contains(&entry.fingerprint()));
    let known: FxHashSet<_> = rest.flat_map(forms).collect();
    let is_new = |id: &StmtId| {
        let entry = this.program.entry(*id);
        !in_other.contains(&entry.fingerprint()) && !forms(entry).all(|form| known.contains(&form))
    };
    this.members.iter().copied().filter(is_new).collect()
}

/// Where two programs part.
pub struct Parting {
    /// For the old one and the new one, the statements that the other lacks.
    pub changed: [FxHashSet<StmtId>; 2],
    /// The predicates that those bear on. Any other has the same rules in both, as has all that it rests on.
    pub affected: FxHashSet<Pred>,
}

impl Parting {
    pub fn new([old, new]: &[Version; 2]) -> Self {
        let (changed, mut affected) = ([only_in(old, new), only_in(new, old)], FxHashSet::default());
        let heads = |version: &Version, id: StmtId| version.program.entry(id).heads.to_vec();
        let sides = [old, new].into_iter().zip(&changed);
        let mut open = sides.flat_map(|(version, ids)| ids.iter().flat_map(|id| heads(version, *id))).collect_vec();
        while let Some(pred) = open.pop() {
            if !affected.insert(pred) {
                continue;
            }
            for version in [old, new] {
                // The atoms of one choice or disjunction bear on each other.
                let mentions = version.program.mentions(pred);
                open.extend(mentions.users.iter().chain(&mentions.rules).flat_map(|id| heads(version, *id)));
            }
        }
        Self { changed, affected }
    }

    /// Whether the statement may do something in its program that it does not do in the other.
    pub fn bears_on(&self, side: usize, id: StmtId, entry: &Entry) -> bool {
        let mut preds = entry.heads.iter().chain(entry.uses.iter().map(|(pred, _)| pred));
        self.changed[side].contains(&id) || preds.any(|pred| self.affected.contains(pred))
    }

    /// The statements and predicates of one side that the change bears on, and that can be seen or can fail.
    fn roots(&self, versions: &[Version; 2], side: usize) -> (Vec<StmtId>, Vec<Pred>) {
        let (this, program) = (&versions[side], versions[side].program);
        let costs_differ = (0..2).any(|side| {
            let mut entries = versions[side].members.iter().zip(versions[side].entries());
            entries.any(|(id, entry)| entry.is_objective() && self.bears_on(side, *id, entry))
        });
        let is_a_root = |id: &StmtId| {
            let entry = program.entry(*id);
            let can_fail = entry.rules().iter().any(|rule| rule.is_constraint() || rule.has_bounds());
            let counts = can_fail || entry.kind == Kind::Other;
            entry.is_objective() && costs_differ || counts && self.bears_on(side, *id, entry)
        };
        let statements = this.members.iter().copied().filter(is_a_root).collect_vec();
        let mut preds = self.shown(versions, side);
        preds.extend(statements.iter().flat_map(|id| &program.entry(*id).heads));
        for pred in self.affected.iter().filter(|pred| program.has(**pred)) {
            let (loops, has_an_opposite) = (program.traits(*pred).loops, program.has(pred.opposite()));
            preds.extend((loops.odd || loops.irregular || has_an_opposite).then_some(*pred));
            preds.extend(has_an_opposite.then(|| pred.opposite()));
        }
        (statements, preds)
    }

    /// The predicates that one side shows, and the other may not show alike.
    fn shown(&self, versions: &[Version; 2], side: usize) -> Vec<Pred> {
        let may_differ =
            |pred: &Pred| self.affected.contains(pred) || versions[1 - side].shown.binary_search(pred).is_err();
        versions[side].shown.iter().copied().filter(may_differ).collect()
    }

    /// Both programs without what they have in common and the change does not rest on. If each answer set of one part
    /// is matched in the other with the same atoms of all that is not affected, the programs are the same.
    pub fn parts<'a>(&self, versions: &[Version<'a>; 2]) -> ([Version<'a>; 2], [Slice; 2]) {
        let roots = [0, 1].map(|side| self.roots(versions, side));
        let slice = |side: usize, more: &[Pred]| {
            let (program, (statements, preds)) = (versions[side].program, &roots[side]);
            let preds = preds.iter().chain(more).copied().filter(|pred| program.has(*pred)).collect_vec();
            program.admissible_slice(statements.iter().copied(), &preds)
        };
        let mut common = [slice(0, &[]).preds, slice(1, &[]).preds].concat();
        common.retain(|pred| !self.affected.contains(pred));
        let slices = [slice(0, &common), slice(1, &common)];
        let shown = [0, 1].map(|side| self.shown(versions, side));
        let is_read =
            |pred: &Pred| (0..2).any(|side| slices[side].defines(*pred) || shown[side].binary_search(pred).is_ok());
        let inputs = versions[0].inputs.iter().copied().filter(is_read).collect_vec();
        let part = |side: usize| {
            let members = slices[side].members.iter().map(|member| member.id).chain(roots[side].0.iter().copied());
            let program = versions[side].program;
            Version { program, members: program.in_order(members), shown: shown[side].clone(), inputs: inputs.clone() }
        };
        ([part(0), part(1)], slices)
    }
}

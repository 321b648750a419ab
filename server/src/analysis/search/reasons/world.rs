//! One labelling of a slice for one input, with the ground rules whose bodies are not false.

use std::cell::OnceCell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::finding::Label;
use crate::analysis::search::{Encoder, Normal, Side, given, helper, normal_forms, restored};
use crate::program::{Kind, Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Rule, Sign, StmtId, Term, TermKind, Terms, Value};

/// A ground instance of a rule or constraint.
#[derive(Clone, Debug)]
pub struct AppliedRule {
    pub stmt: StmtId,
    pub rule: usize,
    pub head: Option<GroundAtom>,
    pub body: Vec<Literal>,
    pub guessed: bool,
    /// That of its body: true or undecided.
    pub label: Label,
}

pub enum Support<'a> {
    Given,
    Fact(StmtId),
    Rule(&'a AppliedRule),
    Unknown,
}

pub struct World<'a> {
    pub program: &'a Program,
    pub slice: &'a Slice,
    witness: &'a [GroundAtom],
    /// The atoms that are not false. Each list is sorted.
    atoms: FxHashMap<Pred, Vec<(GroundAtom, Label)>>,
    pub applied: Vec<AppliedRule>,
    facts: OnceCell<FxHashMap<GroundAtom, StmtId>>,
    /// The least and the greatest number in each argument.
    ranges: OnceCell<FxHashMap<(Pred, usize), (i32, i32)>>,
    supports: FxHashMap<GroundAtom, usize>,
}

/// The node with its ground arithmetic worked out.
pub fn evaluated<T: Terms>(mut node: T) -> T {
    node.rewrite(&mut |term| {
        if matches!(term.kind, TermKind::Binary(..) | TermKind::Unary(..))
            && let Some(number) = term.as_number()
        {
            term.kind = TermKind::Number(number);
        }
    });
    node
}

/// A normal form of a member's rule.
struct Source {
    stmt: StmtId,
    rule: usize,
    guessed: bool,
    normal: Normal,
    /// How many literals the body had before its terms were named.
    length: usize,
    variables: Vec<Term>,
}

impl Source {
    fn instance(&self, values: &[Value]) -> AppliedRule {
        let value = |name| {
            Some(values[self.variables.iter().position(|variable| variable.as_variable() == Some(name))?].to_term())
        };
        let head = self.normal.head.as_ref().and_then(|head| head.substituted(value).value());
        let body = evaluated(self.normal.body[..self.length].to_vec().substituted(value));
        AppliedRule { stmt: self.stmt, rule: self.rule, head, body, guessed: self.guessed, label: Label::True }
    }
}

/// The normal forms of the slice's rules. `show` is told the atom of each one's instances, and when it holds.
fn sources(encoder: &Encoder, mut show: impl FnMut(&Atom, &[Literal])) -> Vec<Source> {
    let mut sources = Vec::new();
    for member in
        encoder.slice.members.iter().filter(|member| matches!(member.entry.kind, Kind::Rule | Kind::Constraint))
    {
        for (index, rule) in member.entry.rules().iter().enumerate() {
            for normal in normal_forms(rule) {
                let (length, mut normal) = (normal.body.len(), normal.named());
                let variables = normal.variables();
                // An atom of a disjunction is shown with its rule whenever both hold.
                (normal.chosen, normal.rivals) = (rule.is_guess(), Vec::new());
                let applied_rule = helper("_applied", [Term::index(sources.len()), Term::tuple(variables.clone())]);
                show(&applied_rule, &encoder.firing(&normal, Side::Possible));
                sources.push(Source {
                    stmt: member.id,
                    rule: index,
                    guessed: rule.is_guess(),
                    normal,
                    length,
                    variables,
                });
            }
        }
    }
    sources
}

fn applied_rule(sources: &[Source], atom: &GroundAtom) -> Option<AppliedRule> {
    let [source, values] = &atom.args[..] else { return None };
    Some(sources[source.as_index()?].instance(values.args()))
}

/// The atoms that some guess derives, where the grounder cannot tell: it keeps a loop that runs through a condition.
fn founded_atoms(
    solver: &mut Solver,
    encoder: &Encoder,
    witness: &[GroundAtom],
) -> Result<Option<FxHashSet<Vec<Value>>>, Stop> {
    let component = |atom: &Atom| encoder.program.traits(atom.pred()).component;
    let loops_through_a_condition = |rule: &Rule| {
        let mut inner = rule.body.iter().filter(|literal| literal.atom().is_none()).flat_map(Literal::all_atoms);
        inner.any(|atom| rule.head_atoms().into_iter().any(|head| component(head) == component(atom)))
    };
    if !encoder.slice.rules().any(loops_through_a_condition) {
        return Ok(None);
    }
    let mut query = encoder.rules();
    query.append(&given(witness));
    for atom in encoder.preds().into_iter().map(Pred::general_atom) {
        query.show_as(&helper("_possible", [atom.to_term()]), &[encoder.atom(&atom, Side::Sure).into()]);
    }
    let brave = solver.models(&query, 0, &["--enum-mode=brave"])?.pop();
    Ok(brave.map(|atoms| atoms.into_iter().map(|atom| atom.args).collect()))
}

impl<'a> World<'a> {
    /// A labelling of the encoder's slice for the witness that meets `demands`, if there is one.
    /// A three-valued one leaves as few atoms undecided as it can, so it is a preferred labelling.
    pub fn new(
        solver: &mut Solver,
        encoder: &Encoder<'a>,
        witness: &'a [GroundAtom],
        demands: &Query,
    ) -> Result<Option<Self>, Stop> {
        let mut query = encoder.rules();
        query.append(&given(witness)).append(demands);
        let sources = sources(encoder, |applied_rule, body| {
            query.show_as(applied_rule, body);
        });
        for atom in encoder.preds().into_iter().map(Pred::general_atom) {
            query.show(&encoder.atom(&atom, Side::Sure).name, atom.args.len());
            if encoder.may_be_undecided(atom.pred()) {
                query.show(&encoder.atom(&atom, Side::Possible).name, atom.args.len());
                query.penalty(&encoder.undecided(&atom), &Term::number(1), 0, &[atom.to_term()]);
            }
        }
        let Some(mut best) = solver.best(&query)?.filter(|best| best.proven) else { return Ok(None) };

        best.atoms.sort_unstable();
        let labelled = |(letter, atom): (char, GroundAtom)| {
            let is_sure = letter == encoder.letter(atom.pred(), Side::Sure);
            (atom, if is_sure { Label::True } else { Label::Undecided })
        };
        let applied = best
            .atoms
            .iter()
            .filter(|shown| shown.name == "_applied")
            .filter_map(|shown| applied_rule(&sources, shown));
        Ok(Some(Self::of(encoder, witness, best.atoms.iter().filter_map(restored).map(labelled), applied.collect())))
    }

    /// What the grounder knows without a search: an atom is true for every guess, false for every guess, or undecided.
    pub fn of_all_guesses(solver: &mut Solver, encoder: &Encoder<'a>, witness: &'a [GroundAtom]) -> Result<Self, Stop> {
        let mut query = encoder.rules();
        query.append(&given(witness));
        let sources = sources(encoder, |applied_rule, body| {
            query.declare(applied_rule, body);
        });
        for atom in encoder.preds().into_iter().map(Pred::general_atom) {
            let (own, term) = (encoder.atom(&atom, Side::Sure), atom.to_term());
            query.declare(&helper("_possible", [term.clone()]), &[own.clone().into()]);
            query.declare(&helper("_undecided", [term]), &[own.clone().into(), Literal::not(own)]);
        }
        let mut session = solver.open(&query, &[])?;
        let undecided: FxHashSet<Vec<Value>> =
            session.atoms("_undecided", 1)?.into_iter().map(|atom| atom.args).collect();
        let (mut possible, applied) = (session.atoms("_possible", 1)?, session.atoms("_applied", 2)?);
        drop(session);
        if let Some(founded) = founded_atoms(solver, encoder, witness)? {
            possible.retain(|atom| founded.contains(&atom.args));
        }
        let labelled = possible.into_iter().filter_map(|atom| {
            Some((
                atom.args[0].as_atom()?.clone(),
                if undecided.contains(&atom.args) { Label::Undecided } else { Label::True },
            ))
        });
        let applied = applied.iter().filter_map(|atom| applied_rule(&sources, atom));
        Ok(Self::of(encoder, witness, labelled, applied.filter(|applied_rule| !applied_rule.guessed).collect()))
    }

    fn of(
        encoder: &Encoder<'a>,
        witness: &'a [GroundAtom],
        labelled: impl Iterator<Item = (GroundAtom, Label)>,
        mut applied: Vec<AppliedRule>,
    ) -> Self {
        let mut atoms = FxHashMap::<Pred, Vec<_>>::default();
        for (atom, label) in labelled {
            atoms.entry(atom.pred()).or_default().push((atom, label));
        }
        for list in atoms.values_mut() {
            list.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
            list.dedup_by(|later, earlier| later.0 == earlier.0);
        }
        let (facts, ranges, supports) = Default::default();
        let mut world = Self {
            program: encoder.program,
            slice: encoder.slice,
            witness,
            atoms,
            applied: Vec::new(),
            facts,
            ranges,
            supports,
        };
        for applied_rule in &mut applied {
            applied_rule.label =
                applied_rule.body.iter().map(|literal| world.label_of(literal)).min().unwrap_or(Label::True);
        }
        world.applied = applied;
        world.find_supports();
        world
    }

    /// How far the atom's numbers lie outside those of its predicate's atoms that are not false. Without any, that is far.
    pub fn distance(&self, atom: &Atom) -> u64 {
        let ranges = self.ranges.get_or_init(|| {
            let mut ranges = FxHashMap::default();
            for (atom, _) in self.atoms.values().flatten() {
                for (position, number) in
                    atom.args.iter().enumerate().filter_map(|(at, value)| Some((at, value.as_number()?)))
                {
                    let (least, greatest) = ranges.entry((atom.pred(), position)).or_insert((number, number));
                    (*least, *greatest) = (number.min(*least), number.max(*greatest));
                }
            }
            ranges
        });
        let outside = |(position, term): (usize, &Term)| {
            let (number, range) = (term.as_number()?, ranges.get(&(atom.pred(), position)));
            Some(u64::from(
                range.map_or(u32::MAX, |(least, greatest)| number.abs_diff(number.clamp(*least, *greatest))),
            ))
        };
        atom.args.iter().enumerate().filter_map(outside).sum()
    }

    /// The true and undecided atoms that `atom` stands for, in order.
    pub fn matching<'b>(&'b self, atom: &'b Atom) -> impl Iterator<Item = (&'b GroundAtom, Label)> {
        let all = self.atoms.get(&atom.pred()).map_or(&[][..], Vec::as_slice);
        let known: Vec<_> = atom.args.iter().map_while(Term::value).collect();
        let from = all.partition_point(|(ground, _)| ground.args[..known.len()] < known[..]);
        let candidates = all[from..].iter().take_while(move |(ground, _)| ground.args.starts_with(&known));
        candidates.filter(|(ground, _)| atom.admits(ground)).map(|(ground, label)| (ground, *label))
    }

    /// Every atom that is not false, in order.
    pub fn atoms(&self) -> Vec<(&GroundAtom, Label)> {
        let mut all: Vec<_> = self.atoms.values().flatten().map(|(atom, label)| (atom, *label)).collect();
        all.sort_unstable();
        all
    }

    /// The label of a literal of an applied rule. Comparisons and aggregates of an applied rule hold.
    pub fn label_of(&self, literal: &Literal) -> Label {
        let Some(atom) = literal.atom() else { return Label::True };
        match (self.matching(atom).map(|(_, label)| label).max().unwrap_or(Label::False), literal.sign) {
            (Label::True, Sign::Not) => Label::False,
            (Label::False, Sign::Not) => Label::True,
            (label, _) => label,
        }
    }

    /// The fact that states the atom.
    pub fn fact(&self, atom: &GroundAtom) -> Option<StmtId> {
        let heads = || {
            let facts = self.slice.members.iter().filter(|member| {
                member.entry.kind == Kind::Fact
                    || member.entry.rules().iter().any(|rule| rule.starts_as("true").is_some())
            });
            facts.flat_map(|member| member.entry.rules().iter().filter_map(|rule| Some((rule.head_atom()?, member.id))))
        };
        let mentions = self.program.mentions(atom.pred());
        if mentions.facts.is_empty() && mentions.given.is_empty() && mentions.externals.is_empty() {
            return None;
        }
        let plain =
            self.facts.get_or_init(|| heads().rev().filter_map(|(head, id)| Some((head.value()?, id))).collect());
        plain.get(atom).copied().or_else(|| {
            let has_rules = self.supports.contains_key(atom);
            heads().filter(|_| !has_rules).find(|(head, _)| head.admits(atom)).map(|(_, id)| id)
        })
    }

    /// Derives forwards, so that each atom gets a shortest derivation and none rests on itself.
    fn find_supports(&mut self) {
        let mut supports: FxHashMap<GroundAtom, usize> = FxHashMap::default();
        for label in [Label::True, Label::Undecided] {
            let usable = || self.applied.iter().enumerate().filter(|(_, applied_rule)| applied_rule.label == label);
            let derived: FxHashSet<&GroundAtom> =
                usable().filter_map(|(_, applied_rule)| applied_rule.head.as_ref()).collect();
            let (mut waiting, mut missing) =
                (FxHashMap::<GroundAtom, Vec<usize>>::default(), vec![0; self.applied.len()]);
            for (index, applied_rule) in usable() {
                let needs = applied_rule.body.iter().filter_map(|literal| literal.positive_atom()?.value());
                let is_known =
                    |atom: &GroundAtom| supports.contains_key(atom) || self.witness.binary_search(atom).is_ok();
                for atom in needs.filter(|atom| derived.contains(atom) && !is_known(atom) && self.fact(atom).is_none())
                {
                    missing[index] += 1;
                    waiting.entry(atom).or_default().push(index);
                }
            }
            let mut ready: VecDeque<usize> =
                usable().map(|(index, _)| index).filter(|index| missing[*index] == 0).collect();
            while let Some(index) = ready.pop_front() {
                let Some(head) = self.applied[index].head.as_ref().filter(|head| !supports.contains_key(*head)) else {
                    continue;
                };
                supports.insert(head.clone(), index);
                for waiter in waiting.remove(head).unwrap_or_default() {
                    missing[waiter] -= 1;
                    ready.extend((missing[waiter] == 0).then_some(waiter));
                }
            }
        }
        self.supports = supports;
    }

    /// What makes an atom true, or leaves it undecided.
    pub fn support(&self, atom: &GroundAtom) -> Support<'_> {
        if self.witness.binary_search(atom).is_ok() {
            return Support::Given;
        }
        let applied_rule = || self.supports.get(atom).map(|index| Support::Rule(&self.applied[*index]));
        self.fact(atom).map(Support::Fact).or_else(applied_rule).unwrap_or(Support::Unknown)
    }
}

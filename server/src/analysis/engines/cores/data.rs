//! The facts of a slice that may be to blame, and the slice with a switch on each of them.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::polarity::Polarity;
use crate::analysis::finding::Core;
use crate::analysis::search::as_written;
use crate::program::{Kind, Member, Program, Slice};
use crate::solver::Query;
use crate::syntax::{Atom, GroundAtom, Literal, LiteralKind, Pred, Relation, Rule, Sign, TermKind, Terms};

pub struct Data<'a> {
    pub program: &'a Program,
    pub slice: &'a Slice,
    pub witness: &'a [GroundAtom],
    pub polarity: Polarity,
    /// The predicates whose facts get switches: those of the instance or, without one, of the program.
    pub switched: BTreeSet<Pred>,
    /// Those that a value is computed from, as in `N = #count { X : node(X) }`. If their atoms were left open, every
    /// rule that uses the value would be grounded for each value that it could take.
    pub rigid: FxHashSet<Pred>,
}

/// How many atoms a fact states.
pub fn size(fact: &Atom) -> usize {
    let mut size = 1_usize;
    fact.subterms(&mut |term| {
        if let TermKind::Interval(ends) = &term.kind
            && let (Some(low), Some(high)) = (ends[0].as_number(), ends[1].as_number())
        {
            size = size.saturating_mul((low..=high).count());
        }
    });
    size
}

/// A value that is computed from this many facts has few enough outcomes to ground them all.
const FEW_SUMMANDS: usize = 8;

fn rigid(program: &Program, slice: &Slice) -> FxHashSet<Pred> {
    let mut open = Vec::new();
    for literal in slice.rules().flat_map(|rule| &rule.body).filter(|literal| literal.sign == Sign::Plain) {
        let LiteralKind::Aggregate(aggregate) = &literal.kind else { continue };

        let assigns = aggregate.bounds().any(|(relation, term)| *relation == Relation::Equal && !term.is_ground());
        if assigns && !program.reads_a_guess(literal) {
            open.extend(literal.all_atoms().map(Atom::pred));
        }
    }
    let mut found = FxHashSet::default();
    while let Some(pred) = open.pop() {
        if found.insert(pred) {
            open.extend(program.deriving(pred).flat_map(|(_, entry)| &entry.uses).map(|(used, _)| *used));
        }
    }
    let facts =
        found.iter().flat_map(|pred| program.mentions(*pred).given.iter().chain(&program.mentions(*pred).facts));
    let heads = facts.flat_map(|id| program.entry(*id).rules()).filter_map(Rule::head_atom);
    if heads.map(size).fold(0, usize::saturating_add) <= FEW_SUMMANDS { FxHashSet::default() } else { found }
}

/// Whether the predicate's facts only say what there is, and give a guess its range, as `node(7)` does.
pub fn declares(program: &Program, pred: Pred) -> bool {
    let ranges_over_it = |rule: &Rule| {
        let conditions = rule.head.elements().iter().flat_map(|element| &element.condition);
        rule.body.iter().chain(conditions).filter_map(Literal::positive_atom).any(|atom| atom.pred() == pred)
    };
    let mut guesses = program.mentions(pred).users.iter().map(|id| program.entry(*id)).filter(|entry| entry.is_guess());
    guesses.any(|entry| entry.rules().iter().any(ranges_over_it))
}

impl<'a> Data<'a> {
    pub fn new(program: &'a Program, slice: &'a Slice, witness: &'a [GroundAtom]) -> Self {
        let (polarity, rigid) = (Polarity::new(program, slice), rigid(program, slice));
        let has_data = |pred: &Pred| {
            let mentions = program.mentions(*pred);
            !if program.has_instance() { &mentions.given } else { &mentions.facts }.is_empty()
        };
        // A witness is as small as it can be already.
        let suspect = |pred: &Pred| witness.is_empty() && polarity.is_harmful(*pred) && !rigid.contains(pred);
        let switched = slice.preds.iter().copied().filter(|pred| has_data(pred) && suspect(pred)).collect();
        Self { program, slice, witness, polarity, switched, rigid }
    }

    /// The same with no fact in question.
    pub fn fixed(self) -> Self {
        Self { switched: BTreeSet::new(), ..self }
    }

    /// Whether the slice has as many ground rules with its facts in question as without: none of what follows from them
    /// for certain is read under `not` or in an aggregate.
    pub fn is_cheap_to_question(&self) -> bool {
        let (mut following, _) = self.program.dependants(self.switched.iter().copied());
        following.retain(|pred| !self.program.is_guessed(*pred));
        let is_plain = |rule: &Rule| {
            let reads_them = |literal: &&Literal| literal.all_atoms().any(|atom| following.contains(&atom.pred()));
            let conditions = rule.head.elements().iter().flat_map(|element| &element.condition);
            rule.body.iter().chain(conditions).filter(reads_them).all(|literal| literal.positive_atom().is_some())
        };
        let mut readers = self.slice.members.iter().filter(|member| member.entry.kind != Kind::Fact);
        !self.switched.is_empty() && readers.all(|member| member.entry.rules().iter().all(is_plain))
    }

    pub fn is_switched(&self, member: &Member) -> bool {
        member.entry.kind == Kind::Fact
            && member.entry.in_instance == self.program.has_instance()
            && member.entry.heads.iter().all(|head| self.switched.contains(head))
    }

    pub fn readers(&self, pred: Pred) -> impl Iterator<Item = &'a Member> {
        self.slice.members.iter().filter(move |member| member.entry.uses.iter().any(|(used, _)| *used == pred))
    }

    /// Whether the predicate's facts bear on nothing but the constraints that read them.
    pub fn is_only_checked(&self, pred: Pred) -> bool {
        !self.program.has(pred.opposite())
            && self.program.deriving(pred).next().is_none()
            && self.readers(pred).all(|member| member.entry.kind == Kind::Constraint)
    }

    /// The heads of the facts that get switches.
    pub fn switched_facts(&self) -> impl Iterator<Item = &'a Atom> {
        let members = self.slice.members.iter().filter(|member| self.is_switched(member));
        members.flat_map(|member| member.entry.rules()).filter_map(Rule::head_atom)
    }

    fn shadow(&self, role: &str, pred: Pred) -> Pred {
        let name = self.program.fresh_name(format!("_{role}{}_{}", u8::from(pred.negative), pred.name));
        Pred { name, negative: false, ..pred }
    }

    /// The predicate that lists the facts of `pred` as they are stated.
    pub fn stated(&self, pred: Pred) -> Pred {
        self.shadow("stated", pred)
    }

    /// The predicate whose atoms switch the facts of `pred`. That is `pred` itself where nothing else derives it.
    pub fn switch(&self, pred: Pred) -> Pred {
        let mut definers = self.program.mentions(pred).definers().map(|id| self.program.entry(id));
        let is_alone = definers.all(|entry| {
            entry.kind == Kind::Fact && entry.in_instance == self.program.has_instance() && entry.heads.len() == 1
        });
        if is_alone && !pred.negative { pred } else { self.shadow("kept", pred) }
    }

    /// The slice as it is written, but that each switched fact may be left out.
    pub fn relaxed(&self) -> Query {
        let mut query = as_written(self.slice.members.iter().filter(|member| !self.is_switched(member)), self.witness);
        let tables: Vec<(Pred, Pred)> = self.switched.iter().map(|pred| (*pred, self.stated(*pred))).collect();
        for head in self.switched_facts() {
            let table = tables.binary_search_by_key(&head.pred(), |(pred, _)| *pred).map(|found| tables[found].1);
            query.fact(&table.unwrap_or(head.pred()).atom(head.args.clone()));
        }
        for (pred, stated) in tables {
            let switch = self.switch(pred);
            query.rule(&Rule::choice(switch.general_atom(), vec![stated.general_atom().into()]));
            if switch != pred {
                query.rule(&Rule::new(pred.general_atom(), vec![switch.general_atom().into()]));
            }
        }
        query
    }
}

/// For a large instance: the predicates whose facts can only cost an answer set, and those of their facts that the core has.
/// With no others of them, the program still fails.
pub fn small_problem(program: &Program, core: &Core) -> Option<(Vec<Pred>, Vec<GroundAtom>)> {
    const LARGE_TABLE: usize = 200;
    let slice = program.whole_slice();
    let data = Data::new(program, &slice, &[]);
    let can_be_cut = |pred: &Pred| !data.polarity.is_wanted(*pred) && program.mentions(*pred).given.len() > LARGE_TABLE;
    let preds: Vec<Pred> = data.switched.iter().copied().filter(can_be_cut).collect();
    let facts = core.facts.iter().map(|(fact, _)| fact).filter(|fact| preds.contains(&fact.pred())).cloned().collect();
    (!preds.is_empty()).then_some((preds, facts))
}

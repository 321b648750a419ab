//! Copies of a slice in which nothing fails, so that failures can be asked for, counted or forbidden.
//!
//! A copy renames `p` to `Cp_p` and `-p` to `Cn_p`, where `C` is its letter. So a contradiction is two
//! ordinary atoms, and no name of the user's meets one of ours, which all begin with `_`.

use rustc_hash::FxHashSet;

use super::{Normal, bounds_hold, normal_forms, violation};
use crate::program::{Kind, Member, Program, Slice};
use crate::solver::Query;
use crate::syntax::{Atom, GroundAtom, Head, Literal, Pred, Role, Rule, Term};
use itertools::Itertools;

/// The letter of the copy that holds the input.
pub const INPUT: char = 'i';

pub fn renamed(letter: char, atom: &Atom) -> Atom {
    Atom::new(format!("{letter}{}_{}", if atom.negative { 'n' } else { 'p' }, atom.name), atom.args.clone())
}

/// The letter and the user's atom behind an atom of a copy.
pub fn restored(atom: &GroundAtom) -> Option<(char, GroundAtom)> {
    let [letter @ b'a'..=b'z', sign, b'_', ..] = atom.name.as_bytes() else { return None };
    Some((
        char::from(*letter),
        GroundAtom { negative: *sign == b'n', name: atom.name[3..].into(), args: atom.args.clone() },
    ))
}

/// One of our own atoms.
pub fn helper(name: &str, args: impl IntoIterator<Item = Term>) -> Atom {
    Atom::new(name, args.into_iter().collect())
}

/// The letters of a copy's sure atoms, possible atoms, choices, and `#external` domains.
#[derive(Clone, Copy)]
pub struct Letters([char; 4]);

pub const FIRST: Letters = Letters(['a', 'b', 'c', 'd']);
pub const SECOND: Letters = Letters(['s', 't', 'u', 'v']);
pub const THIRD: Letters = Letters(['w', 'x', 'y', 'z']);

/// In a three-valued copy each atom is there twice: as surely true, and as possibly true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Sure,
    Possible,
}

#[derive(Clone)]
pub struct Encoder<'a> {
    pub program: &'a Program,
    pub slice: &'a Slice,
    letters: Letters,
    /// The inputs that no statement defines. All copies share their atoms.
    shared: FxHashSet<Pred>,
    /// The predicates that it shares with the [`FIRST`] copy, which spares the solver the proof that they are equal.
    settled: FxHashSet<Pred>,
    /// Answer sets of the copy are the three-valued stable models of the slice (Janhunen, Niemelä, Seipel,
    /// Simons and You, *Unfolding Partiality and Disjunctions in Stable Model Semantics*).
    three_valued: bool,
}

impl<'a> Encoder<'a> {
    pub fn new(program: &'a Program, slice: &'a Slice, letters: Letters) -> Self {
        let heads: FxHashSet<Pred> =
            slice.members.iter().flat_map(|member| member.entry.heads.iter().copied()).collect();
        let shared = slice.inputs.iter().copied().filter(|input| !heads.contains(input)).collect();
        Self { program, slice, letters, shared, settled: FxHashSet::default(), three_valued: false }
    }

    pub fn sharing(self, settled: FxHashSet<Pred>) -> Self {
        Self { settled, ..self }
    }

    pub fn three_valued(self) -> Self {
        Self { three_valued: true, ..self }
    }

    pub fn may_be_undecided(&self, pred: Pred) -> bool {
        self.three_valued && self.program.traits(pred).depends_on.negative_loop
    }

    pub fn letter(&self, pred: Pred, side: Side) -> char {
        match side {
            _ if self.shared.contains(&pred) => INPUT,
            _ if self.settled.contains(&pred) => FIRST.0[0],
            Side::Possible if self.may_be_undecided(pred) => self.letters.0[1],
            _ => self.letters.0[0],
        }
    }

    pub fn atom(&self, atom: &Atom, side: Side) -> Atom {
        renamed(self.letter(atom.pred(), side), atom)
    }

    fn rename(&self, atom: &mut Atom, role: Role, side: Side) {
        *atom = self.atom(
            atom,
            match (role, side) {
                (Role::Negated, Side::Sure) => Side::Possible,
                (Role::Negated | Role::Mixed | Role::Weighed, _) => Side::Sure,
                _ => side,
            },
        );
    }

    pub fn body(&self, literals: &[Literal], side: Side) -> Vec<Literal> {
        let mut body = literals.to_vec();
        body.iter_mut().for_each(|literal| literal.atoms_mut(&mut |atom, role| self.rename(atom, role, side)));
        body
    }

    /// The body under which a normal form makes its head true.
    pub fn firing(&self, normal: &Normal, side: Side) -> Vec<Literal> {
        let mut body = self.body(&[&normal.body[..], &normal.rivals].concat(), side);
        body.extend(normal.head.iter().filter(|_| normal.chosen).map(|head| self.atom(head, side).into()));
        body
    }

    /// That `atom` is neither true nor false.
    pub fn undecided(&self, atom: &Atom) -> Vec<Literal> {
        vec![self.atom(atom, Side::Possible).into(), Literal::not(self.atom(atom, Side::Sure))]
    }

    /// Every predicate of the slice, with those that only its roots derive.
    pub fn preds(&self) -> Vec<Pred> {
        let heads = self
            .slice
            .members
            .iter()
            .filter(|member| member.entry.kind != Kind::Constraint)
            .flat_map(|member| &member.entry.heads);
        let outside = heads.filter(|head| !self.slice.defines(**head));
        outside.chain(&self.slice.preds).copied().sorted().dedup().collect()
    }

    /// One rule of the slice, without its bounds.
    pub fn rule(&self, rule: &Rule, query: &mut Query) {
        if !rule.head_atoms().iter().any(|head| self.may_be_undecided(head.pred())) {
            let mut rule = rule.clone();
            match &mut rule.head {
                Head::Aggregate(aggregate) => (aggregate.left, aggregate.right) = (None, None),
                _ => rule.body.extend(bounds_hold(&rule)),
            }
            rule.atoms_mut(&mut |atom, _| *atom = self.atom(atom, Side::Sure));
            query.rule(&rule);
            return;
        }
        for normal in normal_forms(rule).into_iter().map(Normal::named) {
            let Some(head) = &normal.head else { continue };
            let (literals, choice) = ([&normal.body[..], &normal.rivals].concat(), renamed(self.letters.0[2], head));
            if normal.chosen {
                query.rule(&Rule::choice(choice.clone(), self.body(&literals, Side::Possible)));
            }
            for side in [Side::Sure, Side::Possible] {
                let mut body = self.body(&literals, side);
                body.extend(normal.chosen.then(|| choice.clone().into()));
                query.rule(&Rule::new(self.atom(head, side), body));
            }
        }
    }

    /// The rules of one member. A constraint has none.
    pub fn member(&self, member: &Member, query: &mut Query) {
        for rule in member.entry.rules() {
            match (member.entry.kind, rule.head_atom()) {
                (Kind::Fact | Kind::Rule, _) => self.rule(rule, query),
                (Kind::External, Some(head)) => {
                    query.rule(&Rule::new(renamed(self.letters.0[3], head), self.body(&rule.body, Side::Possible)));
                }
                _ => {}
            }
        }
        member.entry.external_rules().iter().for_each(|rule| self.rule(rule, query));
    }

    /// What ties the copy to the input, and its two sides to each other.
    pub fn links(&self, query: &mut Query) {
        for pred in self.preds() {
            let atom = pred.general_atom();
            if self.may_be_undecided(pred) {
                query.rule(&Rule::constraint(vec![
                    self.atom(&atom, Side::Sure).into(),
                    Literal::not(self.atom(&atom, Side::Possible)),
                ]));
            }
            if self.program.is_open(pred) && !self.shared.contains(&pred) {
                let given: Literal = renamed(INPUT, &atom).into();
                for side in [Side::Sure, Side::Possible] {
                    query.rule(&Rule::new(self.atom(&atom, side), vec![given.clone()]));
                }
                let mentions = self.program.mentions(pred);
                if !mentions.externals.is_empty() && mentions.declarations.is_empty() {
                    query.rule(&Rule::constraint(vec![given, Literal::not(renamed(self.letters.0[3], &atom))]));
                }
            }
        }
    }

    /// The whole copy: all that derives, and nothing that forbids.
    pub fn rules(&self) -> Query {
        let mut query = Query::new();
        self.slice.members.iter().for_each(|member| self.member(member, &mut query));
        self.links(&mut query);
        query
    }

    /// The bodies under which a member surely fails as a constraint, or breaks its bounds.
    pub fn violations(&self, member: &Member) -> Vec<Vec<Literal>> {
        let rules = member.entry.rules().iter().filter(|_| matches!(member.entry.kind, Kind::Constraint | Kind::Rule));
        rules.filter_map(violation).map(|body| self.body(&body, Side::Sure)).collect()
    }

    /// The predicates that the copy has with both signs, other than as plain inputs.
    pub fn contradictable(&self) -> Vec<Pred> {
        let preds = self.preds();
        let both = |pred: &Pred| !pred.negative && preds.binary_search(&pred.opposite()).is_ok();
        let given = |pred: &Pred| self.shared.contains(pred) && self.shared.contains(&pred.opposite());
        preds.iter().copied().filter(|pred| both(pred) && !given(pred)).collect()
    }

    /// That an atom of `pred` holds with its strong negation.
    pub fn contradiction(&self, pred: Pred) -> Vec<Literal> {
        let atom = pred.general_atom();
        self.body(&[atom.opposite().into(), atom.into()], Side::Sure)
    }

    /// Forbids the violation of the members that `which` picks.
    pub fn forbid(&self, which: impl Fn(&Member) -> bool, query: &mut Query) {
        let picked = self.slice.members.iter().filter(|member| which(member));
        for body in picked.flat_map(|member| self.violations(member)) {
            query.rule(&Rule::constraint(body));
        }
    }

    pub fn forbid_contradictions(&self, query: &mut Query) {
        for pred in self.contradictable() {
            query.rule(&Rule::constraint(self.contradiction(pred)));
        }
    }

    /// The copy, for inputs that have an answer set.
    pub fn working(&self) -> Query {
        let mut query = self.rules();
        self.forbid(|_| true, &mut query);
        self.forbid_contradictions(&mut query);
        query
    }

    /// The copy, for admissible inputs only.
    pub fn admissible(&self) -> Query {
        let mut query = self.rules();
        self.forbid(|member| member.assumed, &mut query);
        query
    }
}

/// The facts as the input of every copy.
pub fn given(facts: &[GroundAtom]) -> Query {
    let mut query = Query::new();
    for fact in facts.iter() {
        query.fact(&renamed(INPUT, &fact.to_atom()));
    }
    query
}

/// The members as they are written, with the facts and without the assumptions.
pub fn as_written<'a>(members: impl Iterator<Item = &'a Member>, facts: &[GroundAtom]) -> Query {
    let mut query = Query::new();
    for member in members.filter(|member| !member.assumed) {
        query.statement(&member.entry);
    }
    for fact in facts {
        query.fact(&fact.to_atom());
    }
    query
}

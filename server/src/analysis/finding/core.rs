//! Why a search has no solution: a few facts, the demands that they break, and the rules between them.

use super::root::Root;
use crate::solver::Stop;
use crate::syntax::{Atom, GroundAtom, Literal, Pred, StmtId};

#[derive(Debug, Default)]
pub struct Core {
    /// With these there is no answer set, whichever of the other facts are dropped. Sorted, each with where it is stated.
    pub facts: Vec<(GroundAtom, StmtId)>,
    /// The further facts with which the same statements fail again: one list for each such fault.
    pub alike: Vec<Vec<(GroundAtom, StmtId)>>,
    /// The search for further faults has ended at its limit.
    pub may_have_more_alike: bool,
    /// The data that would help if there were more of it, the most telling first.
    pub gaps: Vec<Gap>,
    /// The patterns of the telling gaps of the program's other cores, since a repair must mend those too.
    pub missing_elsewhere: Vec<Atom>,
    /// The predicates whose facts bear on it and were not questioned, since a value is computed from them all.
    pub unquestioned: Vec<Pred>,
    /// No guess meets them all. The rules come first, and the demand that the finding stands on last.
    pub culprits: Vec<Culprit>,
    /// Atoms that are demanded and that no guess derives, each with those like it that some guess does.
    pub unreachable: Vec<(GroundAtom, Vec<GroundAtom>)>,
    /// Why no guess derives what is demanded, where the gaps do not tell it.
    pub root: Option<Box<Root>>,
    /// Where the only demand is a choice that has too little to choose from.
    pub shortage: Option<Shortage>,
    /// No data bears on it: no instance would help, and no fact is to blame.
    pub is_in_the_encoding: bool,
    /// No fact and no statement can be left out.
    pub is_minimal: bool,
    /// The limit that cut the explanation short.
    pub stop: Option<Stop>,
}

/// What a statement asks of every guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// That its head holds wherever its body does.
    Rule,
    Constraint,
    /// That the bounds of its choice are kept.
    Bounds,
    /// That no atom of the predicate holds with its strong negation: none that the statement derives or, where the
    /// predicate is not taken rule by rule, none at all.
    Consistency(Pred),
    /// That its `#edge`s close no cycle.
    Acyclicity,
}

/// A statement's part in a core.
#[derive(Debug)]
pub struct Culprit {
    pub stmt: StmtId,
    pub duty: Duty,
    /// Those that it takes. Each keeps the variables whose every value counts. There is at least one.
    pub ground_rules: Vec<GroundRule>,
}

#[derive(Clone, Debug)]
pub struct GroundRule {
    /// What a rule derives.
    pub head: Option<Atom>,
    /// The literals that no guess bears on.
    pub given: Vec<Literal>,
    /// The rest of the body. For a demand, what must not hold together.
    pub guessed: Vec<Literal>,
}

/// Facts that a demand could use more of.
#[derive(Debug)]
pub struct Gap {
    /// With `_` for any value.
    pub pattern: Atom,
    /// The facts that fit it, as they are written.
    pub present: Vec<(Atom, StmtId)>,
    /// The demand that wants it.
    pub demand: StmtId,
    /// The atoms that it would help to derive, from the demanded one down, each with its rule.
    pub path: Vec<(Atom, StmtId)>,
    /// So little fits, or the demand is so direct, that a reader should hear of it.
    pub is_telling: bool,
}

/// A choice whose lower bound is above the number of atoms that it can choose from.
#[derive(Clone, Debug)]
pub struct Shortage {
    pub pred: Pred,
    pub needed: u64,
    /// The bound is an upper bound too.
    pub is_exact: bool,
    pub available: u64,
}

impl Core {
    /// The culprits that forbid something.
    pub fn demands(&self) -> impl DoubleEndedIterator<Item = &Culprit> {
        self.culprits.iter().filter(|culprit| culprit.duty != Duty::Rule)
    }

    pub fn telling_gaps(&self) -> impl Iterator<Item = &Gap> {
        self.gaps.iter().filter(|gap| gap.is_telling)
    }
}

//! What the grounder knows and an answer set does not show: the values that each argument can hold, which atoms are
//! given, and the edges of the input.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::search::examples::shown;
use crate::analysis::search::{Sorts, helper};
use crate::program::{Kind, Program};
use crate::solver::{AnswerSet, Query, Session, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Relation as Comparison, Rule, Term, TermKind, Terms};

/// So many predicates are looked at, so many relations of the input, and so many givens.
const MOST_PREDS: usize = 40;
const MOST_RELATIONS: usize = 8;
const MOST_GIVENS: usize = 10_000;
/// An argument with more values than this shows only those of the answer set, and a larger relation is not drawn.
const MOST_VALUES: usize = 2_000;
pub const MOST_EDGES: usize = 3_000;

/// A predicate of the data whose first two arguments are the same kind of thing.
pub struct Relation {
    pub pred: Pred,
    pub pairs: Vec<[String; 2]>,
}

#[derive(Default)]
pub struct Backdrop {
    values: FxHashMap<(Pred, usize), Vec<String>>,
    /// The predicates whose first two arguments can be equal.
    pub with_a_diagonal: FxHashSet<Pred>,
    pub givens: FxHashSet<String>,
    pub relations: Vec<Relation>,
    /// For each argument that the rules join with the ends of a relation, the position of that relation.
    pub nodes_of: FxHashMap<(Pred, usize), usize>,
}

/// Each atom that may be shown, with the body under which it is.
fn sources(program: &Program) -> Vec<(Atom, Vec<Literal>)> {
    let preds = shown::predicates(program).into_iter().filter(|pred| pred.arity > 0);
    let atoms = preds
        .sorted_by_key(|pred| !program.is_guessed(*pred))
        .map(|pred| (pred.general_atom(), vec![pred.general_atom().into()]));
    let rules = shown::term_statements(program).into_iter().flat_map(|id| program.entry(id).rules());
    let as_an_atom = |rule: &Rule| match &shown::term_of(rule)?.kind {
        TermKind::Function(name, args) if !name.is_empty() => Some((Atom::new(*name, args.clone()), rule.body.clone())),
        _ => None,
    };
    rules.filter_map(as_an_atom).chain(atoms).take(MOST_PREDS).collect()
}

/// Marks the atoms of the answer set that are no facts, and those that a constraint such as `:- clue(X), not cell(X).` asks for.
fn mark_givens(program: &Program, listed: &[GroundAtom], query: &mut Query) {
    listed.iter().for_each(|atom| _ = query.fact(&helper("_listed'", [atom.to_atom().to_term()])));
    for atom in listed.iter().map(GroundAtom::pred).unique().map(Pred::general_atom) {
        let is_listed = helper("_listed'", [atom.to_term()]).into();
        query.declare(&helper("_open'", [atom.to_term()]), &[is_listed, Literal::not(atom)]);
    }
    for rule in program
        .constraints()
        .map(|id| program.entry(id))
        .filter(|entry| entry.opaque.is_none())
        .flat_map(|entry| entry.rules())
    {
        let (guessed, mut data): (Vec<Literal>, Vec<Literal>) =
            rule.body.iter().cloned().partition(|literal| program.reads_a_guess(literal));
        if let [only] = &guessed[..]
            && let Some(demanded) = only.negated_atom().filter(|atom| !atom.has_anonymous())
            && data.iter().filter_map(Literal::positive_atom).any(|table| table.args == demanded.args)
        {
            data.push(helper("_listed'", [demanded.to_term()]).into());
            query.declare(&helper("_demanded'", [demanded.to_term()]), &data);
        }
    }
}

/// The argument of each atom of this name, or of none if there are more than `most`.
fn first_arguments(session: &mut Session, name: &str, most: usize) -> Result<Vec<String>, Stop> {
    let is_small = session.count(vec![(name.into(), 1)])?[0] <= most as u64;
    let atoms = if is_small { session.atoms(name, 1)? } else { Vec::new() };
    Ok(atoms.iter().map(|atom| atom.args[0].to_string()).collect())
}

impl Backdrop {
    pub fn values(&self, pred: Pred, position: usize) -> &[String] {
        self.values.get(&(pred, position)).map_or(&[], Vec::as_slice)
    }

    fn find_relations(&mut self, program: &Program, session: &mut Session, shown: &[Pred]) -> Result<(), Stop> {
        let entries = shown::grounded(program).filter(|entry| entry.kind != Kind::Fact);
        let mut sorts = Sorts::new(entries.flat_map(|entry| entry.rules()).collect_vec().into_iter());
        let mut sorts_of = |pred: Pred| sorts.arguments(pred).map(|sort| sorts.find(sort)).collect_vec();
        let is_data = |pred: &Pred| {
            (2..=3).contains(&pred.arity)
                && !pred.negative
                && !program.is_guessed(*pred)
                && !program.traits(*pred).loops.recursive
        };
        let candidates = program
            .preds()
            .filter(is_data)
            .sorted_by_key(|pred| (program.traits(*pred).depends_on.weight, pred.arity, *pred));
        for pred in candidates.take(MOST_PREDS) {
            let own = sorts_of(pred);
            let size = session.count(vec![(pred.name.to_string(), pred.arity)])?[0] as usize;
            if own[0] != own[1] || !(1..=MOST_EDGES).contains(&size) || self.relations.len() == MOST_RELATIONS {
                continue;
            }
            let atoms = session.atoms(&pred.name, pred.arity as usize)?;
            let pairs = atoms.iter().map(|atom| [0, 1].map(|end| atom.args[end].to_string())).unique().collect();
            for other in shown {
                for position in sorts_of(*other).into_iter().positions(|sort| sort == own[0]) {
                    self.nodes_of.entry((*other, position)).or_insert(self.relations.len());
                }
            }
            self.relations.push(Relation { pred, pairs });
        }
        Ok(())
    }

    /// Grounds the resolved program once more. `answer` is any of its answer sets.
    pub fn new(solver: &mut Solver, program: &Program, answer: &AnswerSet) -> Result<Self, Stop> {
        let (mut query, sources) = (shown::query(program), sources(program));
        let preds = sources.iter().map(|(atom, _)| atom.pred()).unique().collect_vec();
        let name = |pred: Pred, position: usize| {
            format!("_values{}'{position}", preds.iter().position(|other| *other == pred).unwrap_or(0))
        };
        for (atom, body) in &sources {
            for (position, argument) in atom.args.iter().enumerate() {
                query.declare(&helper(&name(atom.pred(), position), [argument.clone()]), body);
            }
            if let [first, second, ..] = &atom.args[..] {
                let are_equal = Literal::comparison(first.clone(), Comparison::Equal, second.clone());
                let number = Term::index(preds.iter().position(|other| *other == atom.pred()).unwrap_or(0));
                query.declare(&helper("_diagonal'", [number]), &[&body[..], &[are_equal]].concat());
            }
        }
        let is_guessed = |atom: &GroundAtom| program.is_guessed(atom.pred());
        let listed = answer.atoms().filter_map(GroundAtom::parse).filter(is_guessed).take(MOST_GIVENS).collect_vec();
        mark_givens(program, &listed, &mut query);

        let (mut session, mut this) = (solver.open_to_ground(&query, &[])?, Self::default());
        for (pred, position) in preds.iter().flat_map(|pred| (0..pred.arity as usize).map(|position| (*pred, position)))
        {
            this.values.insert((pred, position), first_arguments(&mut session, &name(pred, position), MOST_VALUES)?);
        }
        let diagonals = session.atoms("_diagonal'", 1)?;
        this.with_a_diagonal =
            diagonals.iter().filter_map(|atom| preds.get(atom.args[0].as_index()?)).copied().collect();
        let open: FxHashSet<String> = first_arguments(&mut session, "_open'", MOST_GIVENS)?.into_iter().collect();
        this.givens = listed.iter().map(GroundAtom::to_string).filter(|atom| !open.contains(atom)).collect();
        this.givens.extend(first_arguments(&mut session, "_demanded'", MOST_GIVENS)?);
        this.find_relations(program, &mut session, &preds)?;
        Ok(this)
    }
}

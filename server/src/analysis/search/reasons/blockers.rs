//! Why an atom is not derived: for each rule whose head fits, the instance that comes nearest, and what it lacks.

use super::counted;
use super::recursion::earlier_atoms;
use super::{World, evaluated};
use crate::analysis::finding::{Label, Lack};
use crate::analysis::search::normal_forms;
use crate::program::{Unifier, original_name, renamed_apart};
use crate::syntax::{Atom, Literal, LiteralKind, Relation, Rule, Sign, StmtId, Term, TermKind, Terms};

const MOST_RULES: usize = 8;
/// How many partial instances of one body are tried, in search of the nearest.
const MOST_TRIES: usize = 400;

/// One thing that an instance lacks.
#[derive(Clone)]
pub struct Miss {
    pub lack: Lack,
    /// The literal that fails, with its position in the body.
    pub literal: Option<(usize, Literal)>,
}

impl Miss {
    /// How far apart the numbers of a failed comparison are.
    fn margin(&self) -> u64 {
        let links = self.literal.iter().flat_map(|(_, literal)| literal.implied_comparisons());
        links.filter_map(|(left, _, right)| Some(u64::from(left.as_number()?.abs_diff(right.as_number()?)))).sum()
    }
}

pub struct Found {
    pub stmt: StmtId,
    pub miss: Miss,
    /// How many things the instance lacks.
    pub misses: usize,
    pub is_recursive: bool,
}

/// A term of the node that has no variables and yet no value, as `"80"/2`.
fn undefined(node: &impl Terms) -> Option<Term> {
    let operations = node.all_terms().filter(|term| matches!(term.kind, TermKind::Binary(..) | TermKind::Unary(..)));
    let has_operands = |term: &&Term| term.children().iter().all(|operand| operand.value().is_some());
    let has_a_name = |term: &&Term| term.children().iter().any(|end| end.as_constant().is_some());
    let interval = || node.all_terms().filter(|term| matches!(term.kind, TermKind::Interval(_))).find(has_a_name);
    operations.filter(has_operands).rfind(|term| term.value().is_none()).or_else(interval).cloned()
}

/// A search through the instances of one rule.
struct Walk<'a> {
    world: &'a World<'a>,
    rule: &'a Rule,
    head: &'a Atom,
    wanted: &'a Atom,
    tries: usize,
    /// What the nearest instance so far lacks, and how many of its literals held before the first did not.
    nearest: Option<(Vec<Miss>, usize)>,
}

/// An instance in the making.
#[derive(Clone)]
struct Attempt<'a> {
    unifier: Unifier,
    /// With their positions: first the atoms that bind variables, then the tests.
    open: Vec<(usize, &'a Literal)>,
    misses: Vec<Miss>,
    held: usize,
}

impl<'a> Attempt<'a> {
    /// An equation that can be solved goes first, so that an atom is missed with its values.
    fn next_literal(&mut self) -> Option<(usize, &'a Literal)> {
        let is_solvable = |literal: &Literal| {
            let mut links = literal.implied_comparisons().into_iter();
            links.any(|(left, relation, right)| {
                let [left, right] = [left, right].map(|side| self.unifier.resolve(side).value().is_some());
                relation == Relation::Equal && left != right
            })
        };
        let position = self.open.iter().position(|(_, literal)| is_solvable(literal)).unwrap_or(0);
        (position < self.open.len()).then(|| self.open.remove(position))
    }

    fn miss(&mut self, lack: Lack, literal: Option<(usize, Literal)>) {
        self.misses.push(Miss { lack, literal });
    }

    /// Whether a literal that binds nothing by matching may hold. One with open variables is given the benefit of the doubt.
    fn passes(&mut self, world: &World, literal: &Literal) -> bool {
        match &literal.kind {
            LiteralKind::Atom(atom) => !atom.variables().is_empty() || world.label_of(literal) != Label::False,
            LiteralKind::Boolean(value) => *value != (literal.sign == Sign::Not),
            _ => literal.implied_comparisons().into_iter().all(|(left, relation, right)| {
                match (relation.between(left, right), left.value()) {
                    (Some(holds), _) => holds,
                    (None, Some(step)) if right.is_steps() => right.admits(&step),
                    _ => relation != Relation::Equal || self.unifier.unify(left, right),
                }
            }),
        }
    }
}

impl Walk<'_> {
    fn note(&mut self, attempt: Attempt) {
        let rank = |misses: &[Miss], held: usize| {
            (misses.len(), std::cmp::Reverse(held), misses.iter().map(Miss::margin).sum::<u64>())
        };
        if self.nearest.as_ref().is_none_or(|(best, held)| rank(&attempt.misses, attempt.held) < rank(best, *held)) {
            self.nearest = Some((attempt.misses, attempt.held));
        }
    }

    /// Ends an instance whose literals have all been looked at.
    fn finish(&mut self, mut attempt: Attempt) {
        if let Some(term) = undefined(&attempt.unifier.resolve(self.head)) {
            attempt.miss(Lack::Undefined(term), None);
        }
        if attempt.misses.is_empty() {
            // Aggregates are not evaluated here. If all else holds, they are what fails.
            let mut aggregates =
                self.rule.body.iter().enumerate().filter(|(_, literal)| !literal.elements().is_empty());
            let first =
                aggregates.next().map(|(position, literal)| (position, evaluated(attempt.unifier.resolve(literal))));
            match (first, aggregates.next(), self.rule.is_guess()) {
                (None, _, true) => {}
                (first @ Some(_), None, false) => attempt.miss(Lack::Premise, first),
                (first, ..) => attempt.miss(Lack::Unknown, first),
            }
        }
        self.note(attempt);
    }

    fn go_on(&mut self, mut attempt: Attempt) {
        self.tries += 1;
        if !attempt.unifier.residue_may_hold() {
            let head = evaluated(attempt.unifier.resolve(self.head));
            if head.value().is_some_and(|other| !self.wanted.admits(&other)) {
                attempt.miss(Lack::OtherHead(head), None);
                self.note(attempt);
            }
            return;
        }
        if self.nearest.as_ref().is_some_and(|(best, _)| attempt.misses.len() > best.len()) {
            return;
        }
        let Some((position, general)) = attempt.next_literal() else { return self.finish(attempt) };
        let (world, literal) = (self.world, evaluated(attempt.unifier.resolve(general)));
        let holds = match literal.positive_atom() {
            Some(atom) => {
                let mut is_matched = false;
                for (ground, _) in world.matching(atom) {
                    let mut extended =
                        Attempt { held: attempt.held + usize::from(attempt.misses.is_empty()), ..attempt.clone() };
                    if extended.unifier.unify_arguments(&ground.to_atom(), atom) {
                        is_matched = true;
                        self.go_on(extended);
                    }
                    if self.tries >= MOST_TRIES {
                        return;
                    }
                }
                if is_matched {
                    return;
                }
                false
            }
            None => match counted::false_instance(world, &literal) {
                Some(instance) => {
                    attempt.miss(Lack::Premise, Some((position, instance)));
                    return self.go_on(attempt);
                }
                None => attempt.passes(world, &literal),
            },
        };
        match undefined(&literal).filter(|_| literal.elements().is_empty()) {
            Some(term) => attempt.miss(Lack::Undefined(term), None),
            None if holds => attempt.held += usize::from(attempt.misses.is_empty()),
            None => attempt.miss(Lack::Premise, Some((position, literal))),
        }
        self.go_on(attempt);
    }

    /// The miss to tell: the first, unless that only leads round the same recursion and another does not.
    fn telling(&self, mut misses: Vec<Miss>) -> Miss {
        let (program, component) = (self.world.program, self.world.program.traits(self.head.pred()).component);
        let recurs = |miss: &Miss| {
            let atom = miss.literal.as_ref().and_then(|(_, literal)| literal.positive_atom());
            atom.is_some_and(|atom| program.traits(atom.pred()).component == component)
        };
        match misses.iter().position(|miss| !recurs(miss)) {
            _ if misses.is_empty() => Miss { lack: Lack::NotChosen, literal: None },
            position => misses.swap_remove(position.unwrap_or(0)),
        }
    }
}

fn readable(mut miss: Miss) -> Miss {
    if let Some((_, literal)) = &mut miss.literal {
        *literal = literal.substituted(|name| Some(Term::variable(original_name(name))));
    }
    miss
}

/// In the program's order.
pub fn of(world: &World, atom: &Atom) -> Vec<Found> {
    let (mut found, wanted) = (Vec::new(), renamed_apart(atom, 0));
    let is_grounded = |id: &&StmtId| world.program.entry(**id).opaque.is_none();
    for stmt in world.program.mentions(wanted.pred()).rules.iter().filter(is_grounded) {
        for rule in world.program.entry(*stmt).rules() {
            for normal in normal_forms(rule) {
                let (Some(head), mut unifier) = (&normal.head, Unifier::default()) else { continue };
                if found.len() == MOST_RULES || head.pred() != wanted.pred() || !unifier.unify_arguments(head, &wanted)
                {
                    continue;
                }
                unifier.solve_offsets();
                let mut open: Vec<_> = normal.body.iter().enumerate().collect();
                open.sort_by_key(|(_, literal)| (literal.positive_atom().is_none(), literal.atom().is_some()));
                let mut walk = Walk { world, rule, head, wanted: &wanted, tries: 0, nearest: None };
                walk.go_on(Attempt { unifier, open, misses: Vec::new(), held: 0 });
                let unknown = || vec![Miss { lack: Lack::Unknown, literal: None }; normal.body.len().max(1)];
                let misses = walk.nearest.take().map_or_else(unknown, |(misses, _)| misses);
                let is_recursive = earlier_atoms(world.program, head.pred(), &rule.body).next().is_some();
                found.push(Found {
                    stmt: *stmt,
                    misses: misses.len(),
                    is_recursive,
                    miss: readable(walk.telling(misses)),
                });
            }
        }
    }
    found
}

//! Which kinds of loop through `not` a component of the dependency graph can have once it is ground.

use super::{Program, components, may_match};
use crate::syntax::{Atom, Literal, Pred, Relation, Role, Rule, Term, TermKind, Terms};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Loops {
    /// The predicates depend on one another in some way.
    pub recursive: bool,
    /// A loop through an odd number of `not`s: it may leave no answer set.
    pub odd: bool,
    /// A loop through a positive even number of them: a guess.
    pub even: bool,
    /// An odd one may go through `not not`, a disjunction's condition, or an aggregate that is not known to be monotone.
    pub irregular: bool,
}

/// The head of a rule depends on an atom of its body.
struct Edge<'a> {
    from: usize,
    to: usize,
    role: Role,
    rule: &'a Rule,
    head: &'a Atom,
    atom: &'a Atom,
}

/// A number that `later - earlier` is at least, going by the terms and the body's comparisons.
fn least_gap(body: &[Literal], later: &Term, earlier: &Term) -> Option<i64> {
    let ((high, up), (low, down)) = (later.offset(), earlier.offset());
    if high == low && later.kind != TermKind::Anonymous && !matches!(later.kind, TermKind::Interval(_)) {
        return Some(up - down);
    }
    let links = body.iter().flat_map(|literal| literal.implied_comparisons());
    let both_ways =
        links.flat_map(|(left, relation, right)| [(left, relation, right), (right, relation.mirrored(), left)]);
    let gaps = both_ways.filter_map(|(left, relation, right)| {
        let ((left, left_step), (right, right_step)) = (left.offset(), right.offset());
        let least = match relation {
            Relation::Greater => 1,
            Relation::GreaterEqual | Relation::Equal => 0,
            _ => return None,
        };
        (left == high && right == low).then_some(least + right_step - left_step + up - down)
    });
    gaps.max()
}

/// The edges that stay within one step, if some argument counts steps: no edge goes against it, and some go with it.
fn within_one_step<'e, 'a>(edges: &[&'e Edge<'a>]) -> Option<Vec<&'e Edge<'a>>> {
    let arity = edges.iter().map(|edge| edge.head.args.len()).min()?;
    let mut measures =
        (0..arity).flat_map(|n| [(n, true), (n, false)]).flat_map(|place| [(place, true), (place, false)]);
    measures.find_map(|((position, from_end), forwards)| {
        let argument = |atom: &'a Atom| &atom.args[if from_end { atom.args.len() - 1 - position } else { position }];
        let mut staying = Vec::new();
        for edge in edges {
            let (head, atom) = (argument(edge.head), argument(edge.atom));
            let gap =
                if forwards { least_gap(&edge.rule.body, head, atom) } else { least_gap(&edge.rule.body, atom, head) };
            if gap.filter(|gap| *gap >= 0)? == 0 {
                staying.push(*edge);
            }
        }
        (staying.len() < edges.len()).then_some(staying)
    })
}

/// Whether a strongly connected graph has a cycle with an odd number of negations: no two-colouring fits.
fn has_odd_cycle(nodes: usize, edges: &[&Edge]) -> bool {
    let odd = |edge: &Edge| usize::from(edge.role == Role::Negated);
    let lifted =
        edges.iter().flat_map(|edge| [0, 1].map(|parity| (2 * edge.from + parity, 2 * edge.to + (parity ^ odd(edge)))));
    let some = edges[0].from;
    components(2 * nodes, lifted)
        .iter()
        .any(|component| component.contains(&(2 * some)) && component.contains(&(2 * some + 1)))
}

/// How many steps the search for an even cycle takes before it assumes that there is one.
const SEARCH_STEPS: usize = 2_000;

/// Whether a simple cycle may have a positive even number of negations.
fn may_have_even_cycle(edges: &[&Edge]) -> bool {
    fn search(edges: &[&Edge], path: &mut Vec<usize>, negations: usize, steps: &mut usize) -> bool {
        let (start, here) = (path[0], path[path.len() - 1]);
        edges.iter().filter(|edge| edge.from == here && edge.to >= start).any(|edge| {
            let negations = negations + usize::from(edge.role == Role::Negated);
            *steps += 1;
            if *steps > SEARCH_STEPS || path.contains(&edge.to) {
                return *steps > SEARCH_STEPS || edge.to == start && negations > 0 && negations.is_multiple_of(2);
            }
            path.push(edge.to);
            let found = search(edges, path, negations, steps);
            path.pop();
            found
        })
    }
    // Where arguments change along the way, a ground cycle can go round twice.
    if edges.len() > SEARCH_STEPS / 10 || edges.iter().any(|edge| edge.head.args != edge.atom.args) {
        return true;
    }
    let mut starts = edges.iter().map(|edge| edge.from).dedup();
    let mut steps = 0;
    starts.any(|start| search(edges, &mut vec![start], 0, &mut steps))
}

fn examine(nodes: usize, edges: &[&Edge], loops: &mut Loops) {
    let parts = components(nodes, edges.iter().map(|edge| (edge.from, edge.to)));
    let mut part_of = vec![0; nodes];
    parts.iter().enumerate().for_each(|(part, members)| members.iter().for_each(|member| part_of[*member] = part));
    let mut inner = vec![Vec::new(); parts.len()];
    edges
        .iter()
        .filter(|edge| part_of[edge.from] == part_of[edge.to])
        .for_each(|edge| inner[part_of[edge.from]].push(*edge));
    for edges in inner.iter().filter(|edges| edges.iter().any(|edge| edge.role != Role::Positive)) {
        if let Some(staying) = within_one_step(edges) {
            examine(nodes, &staying, loops);
        } else {
            let mixed = || edges.iter().filter(|edge| edge.role.is_mixed());
            let odd = has_odd_cycle(nodes, edges) || mixed().any(|edge| edge.rule.elements().next().is_some());
            loops.odd |= odd;
            loops.irregular |= odd && mixed().next().is_some();
            // Recursion through a sum of unknown weights is meant to have one outcome, and is no guess.
            if edges.iter().any(|edge| matches!(edge.role, Role::Negated | Role::Mixed)) {
                loops.even |= !odd || mixed().next().is_some() || may_have_even_cycle(edges);
            }
        }
    }
}

/// A predicate whose heads have more forms than this is taken as a whole.
const MOST_FORMS: usize = 64;

fn form(head: &Atom) -> Atom {
    head.substituted(|_| Some(TermKind::Anonymous.into()))
}

/// The heads of a predicate's rules with `_` for each variable.
fn forms(program: &Program, pred: Pred) -> Vec<Atom> {
    let mut forms = Vec::new();
    let heads = program.deriving(pred).flat_map(|(_, entry)| entry.rules()).flat_map(Rule::head_atoms);
    for shape in heads.filter(|head| head.pred() == pred).map(form) {
        if forms.len() == MOST_FORMS {
            return vec![form(&pred.general_atom())];
        }
        forms.extend((!forms.contains(&shape)).then_some(shape));
    }
    forms
}

/// The loops among `members`, a sorted strongly connected component.
/// The nodes are forms of heads, so `give(b) :- not give(a).` alone is no loop.
pub fn within(program: &Program, members: &[Pred]) -> Loops {
    let mut nodes: Vec<Atom> = Vec::new();
    let ranges: Vec<_> = members
        .iter()
        .map(|pred| {
            let first = nodes.len();
            nodes.extend(forms(program, *pred));
            first..nodes.len()
        })
        .collect();
    let mut edges = Vec::new();
    for (pred, shape) in members.iter().zip(&ranges) {
        for rule in program.deriving(*pred).flat_map(|(_, entry)| entry.rules()) {
            for head in rule.head_atoms().into_iter().filter(|head| head.pred() == *pred) {
                let from =
                    shape.clone().find(|node| shape.len() == 1 || nodes[*node] == form(head)).unwrap_or(shape.start);
                rule.atoms(&mut |atom, role| {
                    if let Ok(member) = members.binary_search(&atom.pred())
                        && role != Role::Head
                    {
                        let fitting = ranges[member].clone().filter(|to| may_match(atom, &nodes[*to]));
                        edges.extend(fitting.map(|to| Edge { from, to, role, rule, head, atom }));
                    }
                });
            }
        }
    }
    edges.sort_by_key(|edge| edge.from);
    let mut loops = Loops { recursive: true, ..Loops::default() };
    examine(nodes.len(), &edges.iter().collect::<Vec<_>>(), &mut loops);
    loops
}

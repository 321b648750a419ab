//! How many individuals a search must try to miss nothing.
//!
//! Take any input that makes a body true, keep the individuals of one derivation, and drop the facts
//! about all others. The body stays true if no `not` in the derivation can be spoilt by dropping facts.
//! That gives a bound for rules without positive recursion, aggregates or alternating quantifiers.

use rustc_hash::FxHashMap;

use crate::program::{Kind, Slice, components};
use crate::syntax::{Literal, LiteralKind, Pred, Rule, Sign, TermKind, Terms};

/// How an atom's truth behaves when the input is cut down to some individuals.
#[derive(Clone, Copy)]
struct Behaviour {
    /// A true atom stays true if this many individuals are kept beside its arguments.
    keep: Option<usize>,
    /// A false atom stays false.
    stays_false: bool,
}

impl Behaviour {
    const LOCAL: Self = Self { keep: Some(0), stays_false: true };
    const UNKNOWN: Self = Self { keep: None, stays_false: false };
}

fn anonymous(literal: &Literal) -> usize {
    literal.all_terms().filter(|term| term.kind == TermKind::Anonymous).count()
}

fn behaviour(rule: &Rule, known: &FxHashMap<Pred, Behaviour>) -> Behaviour {
    let in_head = rule.head.variables().len();
    let mut needed = Behaviour { keep: Some(rule.variables().len() - in_head), stays_false: true };
    if rule.is_guess()
        && (rule.has_bounds() || rule.head.elements().iter().any(|element| !element.condition.is_empty()))
    {
        return Behaviour::UNKNOWN;
    }
    for literal in &rule.body {
        let atom = match &literal.kind {
            LiteralKind::Atom(atom) => known.get(&atom.pred()).copied().unwrap_or(Behaviour::LOCAL),
            LiteralKind::Comparison(_) | LiteralKind::Boolean(_) => continue,
            _ => return Behaviour::UNKNOWN,
        };
        let needs = atom.keep.map(|keep| keep.saturating_add(anonymous(literal)));
        if literal.sign == Sign::Not {
            needed.keep = needed.keep.filter(|_| atom.stays_false);
            needed.stays_false &= needs == Some(0);
        } else {
            needed.keep = needed.keep.zip(needs).map(|(needed, more)| needed.saturating_add(more));
            needed.stays_false &= atom.stays_false;
        }
    }
    needed
}

fn behaviours(slice: &Slice) -> FxHashMap<Pred, Behaviour> {
    let mut rules: Vec<Vec<&Rule>> = vec![Vec::new(); slice.preds.len()];
    let (number, mut edges) = (|pred: &Pred| slice.preds.binary_search(pred).ok(), Vec::new());
    for entry in slice.members.iter().map(|member| &member.entry).filter(|entry| entry.kind != Kind::Fact) {
        for head in entry.heads.iter().filter_map(number) {
            rules[head].extend(entry.rules());
            edges.extend(entry.uses.iter().filter_map(|(pred, _)| Some((head, number(pred)?))));
        }
    }
    let mut known = FxHashMap::default();
    for component in components(slice.preds.len(), edges) {
        let own_rules = || component.iter().flat_map(|member| &rules[*member]);
        let joined = |known: &FxHashMap<_, _>| {
            own_rules().map(|rule| behaviour(rule, known)).fold(Behaviour::LOCAL, |a, b| Behaviour {
                keep: a.keep.zip(b.keep).map(|(a, b)| a.max(b)),
                stays_false: a.stays_false && b.stays_false,
            })
        };
        // Recursion that brings in individuals brings in any number of them, which a second round shows.
        let mut result = joined(&known);
        for _ in 0..2 {
            known.extend(component.iter().map(|member| (slice.preds[*member], result)));
            let again = joined(&known);
            result = Behaviour { keep: again.keep.filter(|_| again.keep == result.keep), ..again };
        }
        known.extend(component.iter().map(|member| (slice.preds[*member], result)));
    }
    known
}

fn assumptions_survive(slice: &Slice, known: &FxHashMap<Pred, Behaviour>) -> bool {
    let mut assumed = slice.members.iter().filter(|member| member.assumed).flat_map(|member| member.entry.rules());
    assumed.all(|rule| behaviour(&Rule::constraint(rule.violation()), known).stays_false)
}

/// The individuals needed to make one rule of each group apply at once, with the same head where they have one.
pub fn individuals_needed(slice: &Slice, groups: &[Vec<&Rule>]) -> Option<usize> {
    let known = behaviours(slice);
    let (mut beside_head, mut in_head) = (0_usize, 0);
    for group in groups {
        let as_rule =
            |rule: &Rule| if rule.is_constraint() { Rule::constraint(rule.violation()) } else { rule.clone() };
        let needs: Option<Vec<usize>> = group.iter().map(|rule| behaviour(&as_rule(rule), &known).keep).collect();
        beside_head = beside_head.saturating_add(needs?.into_iter().max().unwrap_or(0));
        in_head = group
            .iter()
            .filter_map(|rule| rule.head_atom())
            .map(|head| head.variables().len())
            .fold(in_head, usize::max);
    }
    assumptions_survive(slice, &known).then_some(beside_head.saturating_add(in_head))
}

/// The individuals needed for any failure, if each ground rule speaks only of the individuals in its head.
pub fn individuals_for_local_rules(slice: &Slice) -> Option<usize> {
    let known = behaviours(slice);
    let is_local = |rule: &Rule| {
        let needed = behaviour(rule, &known);
        let same_individuals = rule.body.iter().filter_map(Literal::atom).all(|atom| {
            !known.contains_key(&atom.pred())
                || slice.is_input(atom.pred())
                || atom.variables().len() == rule.variables().len()
        });
        needed.stays_false
            && (needed.keep == Some(0) || rule.is_constraint() && needed.keep.is_some())
            && same_individuals
    };
    let mut rules = slice.members.iter().filter(|member| !member.assumed).flat_map(|member| member.entry.rules());
    let most = slice.rules().map(|rule| rule.variables().len()).max();
    (rules.all(is_local) && assumptions_survive(slice, &known)).then_some(most.unwrap_or(0))
}

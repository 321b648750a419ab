//! The standard rewrites that make a rule smaller, where they apply.

use crate::analysis::search::symmetry::{Swap, differences};
use crate::analysis::search::words::spelt;
use crate::program::{Edit, Program, is_safe};
use crate::syntax::{Atom, Body, Head, Literal, Name, Relation, Rule, StmtId, Term, TermKind, Terms, is_step_variable};

pub struct Advice {
    /// A sentence, with code between backticks.
    pub text: String,
    /// A title, and edits that keep the meaning.
    pub fix: Option<(String, Vec<Edit>)>,
}

/// Each two positive atoms of one predicate, with the variables in which they differ.
fn twins(rule: &Rule) -> Vec<(&Atom, Vec<(Name, Name)>)> {
    let atoms: Vec<&Atom> = rule.body.iter().filter_map(Literal::positive_atom).collect();
    let mut found = Vec::new();
    for (position, first) in atoms.iter().enumerate() {
        for second in atoms[position + 1..].iter().filter(|second| second.pred() == first.pred()) {
            found.extend(differences(first, second).map(|pairs| (*first, pairs)));
        }
    }
    found
}

/// `X < Y` for `X != Y`, where the rule stays the same when the two change places.
fn ordered_pair(id: StmtId, rule: &Rule) -> Option<Advice> {
    let twins = twins(rule);
    rule.body.iter().find_map(|literal| {
        let [(left, Relation::NotEqual, right)] = literal.implied_comparisons()[..] else { return None };
        let is_a_symmetry = |pairs: &[(Name, Name)]| {
            Swap::new(pairs).is_some_and(|swap| {
                swap.of(left) == *right && swap.of(&rule.head) == rule.head && swap.keeps(&rule.body)
            })
        };
        let alone: Vec<(Name, Name)> = left.as_variable().zip(right.as_variable()).into_iter().collect();
        let all: Vec<(Name, Name)> = twins.iter().flat_map(|(_, pairs)| pairs).fold(Vec::new(), |mut all, pair| {
            all.extend((!all.contains(pair)).then_some(*pair));
            all
        });
        let mut candidates = twins.iter().map(|(_, pairs)| pairs).chain([&alone, &all]);
        candidates.any(|pairs| is_a_symmetry(pairs)).then(|| {
            let ordered = spelt(&Literal::comparison(left.clone(), Relation::Less, right.clone()));
            let text =
                format!("Each pair is grounded twice: `{ordered}` in place of `{}` halves that.", spelt(literal));
            Advice { text, fix: Some((format!("Write `{ordered}`"), vec![Edit::new(id, literal.span(), ordered)])) }
        })
    })
}

/// A count for a constraint that forbids each two atoms which differ in one argument.
fn counted_pair(rule: &Rule) -> Option<Advice> {
    let ([_, _, _], Head::Empty, [(atom, pairs)]) = (&rule.body[..], &rule.head, &twins(rule)[..]) else { return None };
    let [(this, other)] = pairs[..] else { return None };
    let keeps_them_apart = |literal: &Literal| match literal.implied_comparisons()[..] {
        [(left, Relation::NotEqual | Relation::Less | Relation::Greater, right)] => [[this, other], [other, this]]
            .iter()
            .any(|names| [left.as_variable(), right.as_variable()] == names.map(Some)),
        _ => false,
    };
    if !rule.body.iter().any(keeps_them_apart) || rule.occurrences(this) != 2 || rule.occurrences(other) != 2 {
        return None;
    }
    // Outside the braces, the atom gives the other variables their values, so that each has a count of its own.
    let any = atom.substituted(|name| (name == this).then(|| TermKind::Anonymous.into()));
    let outside = if any.variables().is_empty() { String::new() } else { format!("{}, ", spelt(&any)) };
    let text = format!("A count needs no pairs: write `:- {outside}#count {{ {this} : {} }} > 1.`", spelt(*atom));
    Some(Advice { text, fix: None })
}

/// A name that neither the program nor the advice on another rule has.
fn helper_name(program: &Program, id: StmtId) -> Name {
    let rules = program.entries().filter(|(_, entry)| !entry.uses.is_empty());
    let number = rules.filter(|(other, _)| program.order(*other) <= program.order(id)).count();
    program.fresh_name(format!("joined{number}"))
}

/// A helper without a variable that only some of the body has.
fn projection(program: &Program, id: StmtId, rule: &Rule) -> Option<Advice> {
    let globals = rule.global_variables();
    let having = |name: Name| rule.body.iter().filter(move |literal| literal.occurrences(name) > 0);
    let inner = globals.iter().filter(|name| !is_step_variable(name)).filter(|name| {
        rule.head.occurrences(**name) == 0 && having(**name).all(|literal| literal.elements().is_empty())
    });
    let batches = inner.map(|name| (*name, having(*name).cloned().collect::<Vec<Literal>>()));
    let is_guessed =
        |batch: &[Literal]| batch.iter().filter_map(Literal::atom).any(|atom| program.is_guessed(atom.pred()));
    let helps = |(_, batch): &(Name, Vec<Literal>)| {
        batch.variables().len() < globals.len() && (batch.len() > 1 || is_guessed(batch)) && is_safe(batch, &[])
    };
    let (name, mut batch) = batches.filter(helps).min_by_key(|(_, batch)| batch.variables().len())?;
    if rule.occurrences(name) == 1 {
        let span = rule.all_terms().find(|term| term.as_variable() == Some(name)).map(Term::span);
        let is_an_argument = batch[0].positive_atom().is_some_and(|atom| atom.args.contains(&Term::variable(name)));
        let fix = is_an_argument.then_some((format!("Write `_` for `{name}`"), vec![Edit::new(id, span?, "_")]));
        return Some(Advice {
            text: format!(
                "`{name}` is used only once. With `_` in its place, clingo makes one ground rule for all its values."
            ),
            fix,
        });
    }
    let mut others = batch.variables();
    others.retain(|other| *other != name && !is_step_variable(other));
    // Without the parameters of its part, each step would define the same atoms again.
    others.extend(program.part_parameters(id));
    let helper = Atom::new(helper_name(program, id), others.into_iter().map(Term::variable).collect());
    batch.name_constants();
    Some(Advice {
        text: format!(
            "Keep `{name}` out of this rule: add the rule `{helper} :- {}.`, and write `{helper}` here in place of that body.",
            Body(&batch)
        ),
        fix: None,
    })
}

pub fn advice(program: &Program, id: StmtId) -> Vec<Advice> {
    // The value of an `#external` may have variables that the rewrites do not follow.
    let [rule @ Rule { value: None, .. }] = program.entry(id).rules() else { return Vec::new() };
    [ordered_pair(id, rule), counted_pair(rule), projection(program, id, rule)].into_iter().flatten().collect()
}

//! Whether the text alone shows that a constraint forbids a body.

use rustc_hash::FxHashMap;

use crate::syntax::{BinaryOp, Literal, LiteralKind, Name, Relation, Rule, Sign, Term, TermKind, Terms};

/// Longer bodies are left to the solver, since matching them takes exponential time.
const LONGEST_BODY: usize = 8;

/// The body's terms, by the constraint's variables.
type Bindings = FxHashMap<Name, Term>;

fn matches(general: &Term, special: &Term, bindings: &mut Bindings) -> bool {
    let (ours, theirs) = (general.children(), special.children());
    let has_the_same_form = match (&general.kind, &special.kind) {
        (TermKind::Anonymous, _) => return true,
        // Two `_` are two values, so a variable that has met one matches nothing else.
        (TermKind::Variable(name), _) => {
            return bindings.insert(*name, special.clone()).is_none_or(|old| old == *special && !old.has_anonymous());
        }
        (TermKind::Function(one, _), TermKind::Function(other, _)) => one == other && ours.len() == theirs.len(),
        (TermKind::Binary(one, _), TermKind::Binary(other, _)) => one == other,
        _ => return general.is_ground() && general == special,
    };
    has_the_same_form && ours.iter().zip(theirs).all(|(general, special)| matches(general, special, bindings))
}

fn implies(stronger: Relation, weaker: Relation) -> bool {
    let orderings = [std::cmp::Ordering::Less, std::cmp::Ordering::Equal, std::cmp::Ordering::Greater];
    orderings.into_iter().all(|ordering| !stronger.holds(ordering) || weaker.holds(ordering))
}

/// Whether the term has one value, whatever its variables stand for.
fn is_plain(term: &Term) -> bool {
    !term
        .any_term(|part| !matches!(part.kind, TermKind::Variable(_) | TermKind::Function(..)) && part.value().is_none())
}

/// The literal with 0 for each `X-X`, and `#true` for an equation of equal sides, as they are wherever they are defined.
pub fn simplified(literal: &Literal) -> Literal {
    let mut literal = literal.clone();
    literal.rewrite(&mut |term| {
        if matches!(&term.kind, TermKind::Binary(BinaryOp::Subtract, sides) if sides[0] == sides[1]) {
            *term = Term::number(0);
        }
    });
    match literal.implied_comparisons()[..] {
        [(left, relation, right)] if left == right => {
            Literal::new(Sign::Plain, LiteralKind::Boolean(relation.holds(std::cmp::Ordering::Equal)))
        }
        _ => literal,
    }
}

/// Whether a literal that binds nothing follows from the body.
fn follows(test: &Literal, body: &[Literal]) -> bool {
    let known: Vec<_> = body.iter().flat_map(Literal::implied_comparisons).collect();
    let is_known = |(left, relation, right): (&Term, Relation, &Term)| match relation.between(left, right) {
        Some(holds) => holds,
        None if left == right && is_plain(left) => relation.holds(std::cmp::Ordering::Equal),
        None => known.iter().any(|(a, other, b)| {
            (*a, *b) == (left, right) && implies(*other, relation)
                || (*b, *a) == (left, right) && implies(other.mirrored(), relation)
        }),
    };
    let links = test.implied_comparisons();
    body.contains(test) || !links.is_empty() && links.into_iter().all(is_known)
}

fn subsumes(atoms: &[&Literal], tests: &[&Literal], given: &Rule, bindings: &Bindings) -> bool {
    let Some((first, rest)) = atoms.split_first() else {
        // A variable of an aggregate's own must not be taken for one of the body's.
        let globals = given.global_variables();
        let is_clear = |name: &Name| bindings.get(name).map_or(!globals.contains(name), |term| !term.has_anonymous());
        let holds = |test: &&Literal| {
            test.variables().iter().all(is_clear)
                && follows(&test.substituted(|name| bindings.get(&name).cloned()), &given.body)
        };
        return tests.iter().all(holds);
    };
    let Some(general) = first.atom() else { return false };
    given.body.iter().filter_map(Literal::positive_atom).filter(|atom| atom.pred() == general.pred()).any(|special| {
        let mut bindings = bindings.clone();
        general.args.iter().zip(&special.args).all(|(general, special)| matches(general, special, &mut bindings))
            && subsumes(rest, tests, given, &bindings)
    })
}

/// Whether the constraint fires wherever the body of the `given` rule holds.
pub fn forbids(constraint: &Rule, given: &Rule) -> bool {
    if given.body.len() > LONGEST_BODY || given.any_term(|term| matches!(term.kind, TermKind::Interval(_))) {
        return false;
    }
    let body = constraint.violation();
    let (atoms, tests): (Vec<&Literal>, Vec<&Literal>) =
        body.iter().partition(|literal| literal.atom().is_some() && literal.sign == Sign::Plain);
    body.len() <= LONGEST_BODY && subsumes(&atoms, &tests, given, &Bindings::default())
}

//! What the text alone shows of a claim's body, for every input: that a constraint forbids it, or that no head fits it.

use rustc_hash::FxHashMap;

use crate::program::{Kind, Program, may_match};
use crate::syntax::{Atom, Literal, Name, Relation, Rule, Sign, StmtId, Term, TermKind, Terms};

/// Longer bodies are left to the solver, since matching them takes exponential time.
const LONGEST_BODY: usize = 8;

/// The claim's terms, by the constraint's variables.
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

/// Whether a literal that binds nothing follows from the body.
fn follows(test: &Literal, body: &[Literal]) -> bool {
    let known: Vec<_> = body.iter().flat_map(Literal::implied_comparisons).collect();
    let is_known = |(left, relation, right): (&Term, Relation, &Term)| match left.value().zip(right.value()) {
        Some((left, right)) => relation.holds(left.cmp(&right)),
        None => known.iter().any(|(a, own, b)| {
            (*a, *b) == (left, right) && implies(*own, relation)
                || (*b, *a) == (left, right) && implies(own.mirrored(), relation)
        }),
    };
    let links = test.implied_comparisons();
    body.contains(test) || !links.is_empty() && links.into_iter().all(is_known)
}

fn subsumes(atoms: &[&Literal], tests: &[&Literal], claim: &Rule, bindings: &Bindings) -> bool {
    let Some((first, rest)) = atoms.split_first() else {
        // A variable of an aggregate's own must not be taken for one of the claim's.
        let globals = claim.global_variables();
        let is_clear = |name: &Name| bindings.get(name).map_or(!globals.contains(name), |term| !term.has_anonymous());
        let holds = |test: &&Literal| {
            test.variables().iter().all(is_clear)
                && follows(&test.substituted(|name| bindings.get(&name).cloned()), &claim.body)
        };
        return tests.iter().all(holds);
    };
    let Some(general) = first.atom() else { return false };
    claim.body.iter().filter_map(Literal::positive_atom).filter(|atom| atom.pred() == general.pred()).any(|special| {
        let mut bindings = bindings.clone();
        general.args.iter().zip(&special.args).all(|(general, special)| matches(general, special, &mut bindings))
            && subsumes(rest, tests, claim, &bindings)
    })
}

fn forbids(constraint: &Rule, claim: &Rule) -> bool {
    let body = constraint.violation();
    let (atoms, tests): (Vec<&Literal>, Vec<&Literal>) =
        body.iter().partition(|own| own.atom().is_some() && own.sign == Sign::Plain);
    body.len() <= LONGEST_BODY && subsumes(&atoms, &tests, claim, &Bindings::default())
}

/// `rules` are those of the claim's goal.
pub fn forbidding(program: &Program, rules: &[Rule]) -> Option<StmtId> {
    let has_intervals = |rule: &Rule| rule.any_term(|term| matches!(term.kind, TermKind::Interval(_)));
    if rules.iter().any(|rule| rule.body.len() > LONGEST_BODY || has_intervals(rule)) {
        return None;
    }
    let mut preds = Vec::new();
    rules.first()?.body.iter().for_each(|literal| literal.atoms(&mut |atom, _| preds.push(atom.pred())));
    preds.iter().flat_map(|pred| &program.mentions(*pred).users).copied().find(|id| {
        let entry = program.entry(*id);
        let covers = |claim: &Rule| entry.rules().iter().any(|constraint| forbids(constraint, claim));
        entry.kind == Kind::Constraint && entry.opaque.is_none() && rules.iter().all(covers)
    })
}

/// Whether each of the goal's rules needs an atom that no rule or fact has as its head.
pub fn fits_no_head(program: &Program, rules: &[Rule]) -> bool {
    let is_headless = |atom: &Atom| {
        let mut heads = program
            .mentions(atom.pred())
            .definers()
            .flat_map(|id| program.entry(id).rules())
            .flat_map(Rule::head_atoms);
        !program.is_open(atom.pred()) && !heads.any(|head| head.pred() == atom.pred() && may_match(atom, head))
    };
    rules.iter().all(|rule| rule.body.iter().filter_map(Literal::positive_atom).any(is_headless))
}

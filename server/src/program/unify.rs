//! Unification of terms with variables.

use rustc_hash::FxHashMap;

use crate::syntax::{Atom, Name, Term, TermKind, Terms, UnaryOp};

/// Stands between a variable's own name and the number of its copy.
const COPY_MARK: &str = "''";

/// A copy whose variables occur in no copy with another number.
pub fn renamed_apart<T: Terms + Clone>(node: &T, copy: usize) -> T {
    node.substituted(|name| Some(Term::variable(format!("{name}{COPY_MARK}{copy}"))))
}

/// Follows the name of a head element's own variable once that has become global.
pub const HEAD_MARK: &str = "'h";

/// The name that a variable has in its rule.
pub fn original_name(name: Name) -> &'static str {
    let single = name.as_str().rsplit_once(COPY_MARK).map_or(name.as_str(), |(original, _)| original);
    single.strip_suffix(HEAD_MARK).unwrap_or(single)
}

#[derive(Clone, Debug, Default)]
pub struct Unifier {
    bindings: FxHashMap<Name, Term>,
    /// Equations with arithmetic, which unification cannot solve and which must hold too.
    pub residue: Vec<(Term, Term)>,
}

/// Whether the term's value is computed, and not given by its form.
fn is_computed(term: &Term) -> bool {
    use TermKind::{Binary, External, Interval, Pool, Unary};
    matches!(term.kind, Unary(..) | Binary(..) | Interval(_) | External(..) | Pool(_))
}

fn is_arithmetic(term: &Term) -> bool {
    match &term.kind {
        TermKind::Unary(UnaryOp::Minus, operand) => is_arithmetic(operand),
        kind => {
            matches!(kind, TermKind::Number(_) | TermKind::Unary(..) | TermKind::Binary(..) | TermKind::Interval(_))
        }
    }
}

impl Unifier {
    fn follow<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(next) = term.as_variable().and_then(|name| self.bindings.get(&name)) {
            term = next;
        }
        term
    }

    /// The node with each bound variable replaced.
    pub fn resolve<T: Terms + Clone>(&self, node: &T) -> T {
        node.substituted(|name| Some(self.resolve(self.follow(self.bindings.get(&name)?))))
    }

    /// Whether the terms can be equal. Where both are variables, `right` is bound to `left`.
    pub fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.follow(left).clone(), self.follow(right).clone());
        if left.kind == TermKind::Anonymous || right.kind == TermKind::Anonymous {
            return true;
        }
        for (variable, other) in [(&right, &left), (&left, &right)] {
            if let Some(name) =
                variable.as_variable().filter(|_| !other.any_term(is_computed) && !other.has_anonymous())
            {
                let occurs = self.resolve(other).variables().contains(&name);
                if !occurs {
                    self.bindings.insert(name, other.clone());
                }
                return !occurs || left == right;
            }
        }
        if let (TermKind::Function(name, args), TermKind::Function(other_name, other_args)) = (&left.kind, &right.kind)
        {
            return name == other_name && self.unify_all(args, other_args);
        }
        let (left, right) = (self.resolve(&left), self.resolve(&right));
        match (left.value(), right.value()) {
            (Some(left), Some(right)) => return left == right,
            (Some(value), None)
                if right.is_ground() && !right.any_term(|term| matches!(term.kind, TermKind::External(..))) =>
            {
                return right.admits(&value);
            }
            (None, Some(value))
                if left.is_ground() && !left.any_term(|term| matches!(term.kind, TermKind::External(..))) =>
            {
                return left.admits(&value);
            }
            _ => {}
        }
        let is_symbolic = |term: &Term| matches!(term.kind, TermKind::Function(..) | TermKind::String(_));
        if is_arithmetic(&left) && is_symbolic(&right) || is_symbolic(&left) && is_arithmetic(&right) {
            return false;
        }
        self.residue.push((left, right));
        true
    }

    fn unify_all(&mut self, left: &[Term], right: &[Term]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(left, right)| self.unify(left, right))
    }

    /// Whether the equations that are left over are not known to be false.
    pub fn residue_may_hold(&self) -> bool {
        self.residue.iter().all(|(left, right)| {
            let (left, right) = (self.resolve(left), self.resolve(right));
            left.value().is_none_or(|value| right.admits(&value))
                && right.value().is_none_or(|value| left.admits(&value))
        })
    }

    /// Solves what is left over of the form `T+1 = 3`.
    pub fn solve_offsets(&mut self) {
        for (left, right) in self.residue.clone() {
            for (term, other) in [(&left, &right), (&right, &left)] {
                let at = |x: i32| term.substituted(|_| Some(Term::number(x))).as_number();
                if let ([name], Some(target), Some(base)) = (&term.variables()[..], other.as_number(), at(0))
                    && at(target.wrapping_sub(base)) == Some(target)
                {
                    self.unify(&Term::number(target.wrapping_sub(base)), &Term::variable(*name));
                }
            }
        }
    }

    /// Unifies the arguments of two atoms, whatever their names and signs.
    pub fn unify_arguments(&mut self, left: &Atom, right: &Atom) -> bool {
        self.unify_all(&left.args, &right.args)
    }
}

/// Whether two atoms of one predicate, from different rules, can have an instance in common.
pub fn may_match(left: &Atom, right: &Atom) -> bool {
    Unifier::default().unify_arguments(left, &renamed_apart(right, 0))
}

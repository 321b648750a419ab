//! What the text of a few rules shows without a solver: Theorems 1 and 2 of the paper, with
//! unification and comparisons. Each test gives reasons why something cannot happen, or `None`.

use rustc_hash::FxHashSet;

use crate::analysis::finding::{Condition, Exclusion};
use crate::analysis::search::normal_forms;
use crate::program::{Opaque, Program, Unifier, may_match, original_name, renamed_apart};
use crate::syntax::{Atom, GroundAtom, Literal, LiteralKind, Relation, Rule, Sign, StmtId, Term, TermKind, Terms};

/// A predicate with more definers than this is taken to derive anything.
pub const MOST_DEFINERS: usize = 64;
/// The most pairs of rules that are compared for one constraint.
const MOST_PAIRS: usize = 400;

/// Literals that would have to hold together.
#[derive(Clone, Default)]
struct Conjunction {
    unifier: Unifier,
    conditions: Vec<Condition>,
    /// How many of the first conditions are heads, whose contradiction is what is being asked about.
    heads: usize,
}

/// Whether `general`, which may have `_`, covers `special`.
fn covers(general: &Term, special: &Term) -> bool {
    match (&general.kind, &special.kind) {
        (TermKind::Anonymous, _) => true,
        (TermKind::Function(name, args), TermKind::Function(other, others)) => {
            name == other
                && args.len() == others.len()
                && args.iter().zip(others).all(|(arg, other)| covers(arg, other))
        }
        _ => general == special && is_single(general),
    }
}

/// Whether two occurrences of the term in one rule have the same value.
fn is_single(node: &impl Terms) -> bool {
    !node.any_term(|term| matches!(term.kind, TermKind::Interval(_) | TermKind::Anonymous | TermKind::External(..)))
}

/// The outcomes of a comparison that a relation allows, as bits.
fn outcomes(relation: Relation) -> u8 {
    [-1, 0, 1].into_iter().enumerate().map(|(bit, side)| u8::from(relation.holds(side.cmp(&0))) << bit).sum()
}

/// The whole numbers that `term relation number` leaves, if they are an interval.
fn interval(relation: Relation, number: i32) -> Option<(i64, i64)> {
    let number = i64::from(number);
    Some(match relation {
        Relation::Less => (i64::MIN, number - 1),
        Relation::LessEqual => (i64::MIN, number),
        Relation::Greater => (number + 1, i64::MAX),
        Relation::GreaterEqual => (number, i64::MAX),
        Relation::Equal => (number, number),
        Relation::NotEqual => return None,
    })
}

type Link<'a> = (&'a Term, Relation, &'a Term);

fn links(literal: &Literal) -> impl Iterator<Item = Link<'_>> {
    let single =
        literal.implied_comparisons().into_iter().filter(|(left, _, right)| is_single(*left) && is_single(*right));
    single.flat_map(|(left, relation, right)| [(left, relation, right), (right, relation.mirrored(), left)])
}

fn links_exclude((left, relation, right): Link, (other_left, other, other_right): Link) -> bool {
    let ranges = || interval(relation, right.as_number()?).zip(interval(other, other_right.as_number()?));
    left == other_left
        && (right == other_right && outcomes(relation) & outcomes(other) == 0
            || ranges().is_some_and(|(a, b)| a.0.max(b.0) > a.1.min(b.1)))
}

fn is_false(literal: &Literal) -> bool {
    let fails = |(left, relation, right): Link| match relation.between(left, right) {
        Some(holds) => !holds,
        None => left == right && !relation.holds(std::cmp::Ordering::Equal),
    };
    literal.kind == LiteralKind::Boolean(literal.sign == Sign::Not) || links(literal).any(fails)
}

fn exclude(first: &Literal, second: &Literal, contradictions: bool) -> bool {
    let (Some(a), Some(b)) = (first.atom(), second.atom()) else {
        return links(first).any(|link| links(second).any(|other| links_exclude(link, other)));
    };
    let all_cover = |general: &Atom, special: &Atom| general.args.iter().zip(&special.args).all(|(a, b)| covers(a, b));
    match (first.sign == Sign::Not, second.sign == Sign::Not) {
        _ if a.pred().unsigned() != b.pred().unsigned() => false,
        (true, false) => a.negative == b.negative && all_cover(a, b),
        (false, true) => a.negative == b.negative && all_cover(b, a),
        (false, false) => contradictions && a.negative != b.negative && a.args == b.args && is_single(a),
        (true, true) => false,
    }
}

impl Conjunction {
    fn add(&mut self, stmt: StmtId, literals: impl IntoIterator<Item = Literal>) {
        self.conditions.extend(literals.into_iter().map(|literal| Condition { stmt, literal }));
    }

    /// One or two of the conditions that cannot hold.
    fn contradiction(mut self) -> Option<Exclusion> {
        let written = |indices: &[usize]| {
            let as_written = |condition: &Condition| {
                let literal = condition.literal.substituted(|name| Some(Term::variable(original_name(name))));
                Condition { stmt: condition.stmt, literal }
            };
            Some(Exclusion::Conditions(indices.iter().map(|index| as_written(&self.conditions[*index])).collect()))
        };
        let first_try = |unifier: &Unifier| {
            let literals: Vec<Literal> =
                self.conditions.iter().map(|condition| unifier.resolve(&condition.literal)).collect();
            let pairs = (0..literals.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
            let alone = literals.iter().position(is_false).map(|index| vec![index]);
            alone.or_else(|| {
                pairs.into_iter().find(|[a, b]| exclude(&literals[*a], &literals[*b], *a >= self.heads)).map(Vec::from)
            })
        };
        if self.conditions.len() > MOST_DEFINERS {
            return None;
        }
        if let Some(found) = first_try(&self.unifier) {
            return written(&found);
        }
        let mut equations = Vec::new();
        for (index, condition) in
            self.conditions.iter().enumerate().filter(|(_, condition)| !condition.literal.is_steps())
        {
            for (left, _, right) in
                condition.literal.implied_comparisons().into_iter().filter(|link| link.1 == Relation::Equal)
            {
                equations.push(index);
                if !self.unifier.unify(left, right) {
                    return written(&equations);
                }
            }
        }
        let found = (!equations.is_empty()).then(|| first_try(&self.unifier)).flatten()?;
        equations.retain(|index| !found.contains(index));
        written(&[found, equations].concat())
    }
}

/// Why the body of the statement's rule cannot hold, whatever the other statements are.
pub fn body(stmt: StmtId, literals: &[Literal]) -> Option<Exclusion> {
    let repeats_name = |(index, literal): (usize, &Literal)| match literal.atom() {
        Some(atom) => literals[..index].iter().filter_map(Literal::atom).any(|earlier| earlier.name == atom.name),
        None => true,
    };
    if literals.len() > MOST_DEFINERS || !literals.iter().enumerate().any(repeats_name) {
        return None;
    }
    let mut conjunction = Conjunction::default();
    conjunction.add(stmt, literals.iter().cloned());
    conjunction.contradiction()
}

/// That the order of the layers decides between two opposite statements.
fn ordered(program: &Program, first: StmtId, second: StmtId) -> Option<Exclusion> {
    let mut orders = [(first, second), (second, first)].into_iter();
    orders.find(|(high, low)| program.outranks(*high, *low)).map(|(high, low)| Exclusion::Overrides { high, low })
}

/// Why a rule with the head `not a` cannot fail: each rule for `a` stands in a layer above or below it.
pub fn denial(program: &Program, id: StmtId) -> Option<Vec<Exclusion>> {
    let [rule] = program.entry(id).rules() else { return None };
    let (atom, _) = rule.ruling().filter(|_| program.layout().has_layers())?;
    let pred = atom.pred();
    (!program.is_input(pred) && program.broken_definers(pred).is_empty()).then_some(())?;
    let meets = |other: &StmtId| {
        let mut heads = program.entry(*other).rules().iter().flat_map(Rule::head_atoms);
        heads.any(|head| head.pred() == pred && may_match(atom, head))
    };
    let all: Option<Vec<_>> =
        program.mentions(pred).definers().filter(meets).map(|other| ordered(program, id, other)).collect();
    all.filter(|all| !all.is_empty())
}

/// Whether it stands in a part that nothing is known to ground, whose parameters may then be anything.
fn has_unknown_parameters(program: &Program, id: StmtId) -> bool {
    matches!(program.entry(id).opaque, Some(Opaque::Part(_))) && !program.entry(id).is_stepless()
}

/// Why two statements with opposite heads cannot derive a contradiction (Theorem 1).
pub fn pair(program: &Program, later: StmtId, earlier: StmtId) -> Option<Vec<Exclusion>> {
    if let Some(exclusion) = ordered(program, later, earlier) {
        return Some(vec![exclusion]);
    }
    if has_unknown_parameters(program, later) || has_unknown_parameters(program, earlier) {
        return None;
    }
    let mut exclusions = Vec::new();
    for this in program.entry(later).rules() {
        for other in program.entry(earlier).rules() {
            let Some((head, other_head)) =
                this.head_atom().zip(other.head_atom()).filter(|(a, b)| a.pred() == b.pred().opposite())
            else {
                continue;
            };
            let mut conjunction = Conjunction { heads: 2, ..Conjunction::default() };
            let other_head = renamed_apart(other_head, 1);
            let found = if conjunction.unifier.unify_arguments(head, &other_head) {
                conjunction.add(earlier, [other_head.into()]);
                conjunction.add(later, [head.clone().into()]);
                conjunction.add(earlier, renamed_apart(&other.body, 1));
                conjunction.add(later, this.body.iter().cloned());
                conjunction.contradiction()?
            } else {
                Exclusion::Heads(earlier, later)
            };
            exclusions.extend((exclusions.last() != Some(&found)).then_some(found));
        }
    }
    Some(exclusions)
}

/// The normal rules whose heads fit the atom, or `None` if it may hold in other ways or in too many.
fn derivers(program: &Program, atom: &Atom) -> Option<Vec<(StmtId, Rule)>> {
    let (pred, mentions) = (atom.pred(), program.mentions(atom.pred()));
    if program.is_input(pred)
        || !program.broken_definers(pred).is_empty()
        || mentions.definers().nth(MOST_DEFINERS).is_some()
    {
        return None;
    }
    let mut found = Vec::new();
    for id in mentions.definers() {
        let entry = program.entry(id);
        if program.opacity(entry).is_some() || entry.rules().len() > MOST_DEFINERS {
            return None;
        }
        let forms =
            entry.rules().iter().flat_map(normal_forms).filter_map(|normal| Some(Rule::new(normal.head?, normal.body)));
        found.extend(
            forms
                .filter(|rule| rule.head_atom().is_some_and(|head| head.pred() == pred && may_match(atom, head)))
                .map(|rule| (id, rule)),
        );
    }
    Some(found)
}

/// A positive literal that no head fits.
pub fn underivable(program: &Program, stmt: StmtId, literals: &[Literal]) -> Option<Exclusion> {
    let is_specific =
        |atom: &Atom| atom.args.iter().any(|arg| arg.as_variable().is_none() && arg.kind != TermKind::Anonymous);
    let nothing_fits = |atom: &Atom| {
        let undefined = || program.mentions(atom.pred()).definers().next().is_none();
        (is_specific(atom) || undefined()) && derivers(program, atom).is_some_and(|rules| rules.is_empty())
    };
    let literal = literals.iter().find(|literal| literal.positive_atom().is_some_and(nothing_fits))?;
    Some(Exclusion::Underivable(Condition { stmt, literal: literal.clone() }))
}

/// Why the body cannot hold: no rule for one of its atoms, or no two rules for two of them, are compatible
/// with it (Theorem 2). Larger sets of rules are left to the solver.
fn constraint_body(program: &Program, id: StmtId, literals: &[Literal]) -> Option<Vec<Exclusion>> {
    if let Some(exclusion) = body(id, literals) {
        return Some(vec![exclusion]);
    }
    if program.opacity(program.entry(id)).is_some() {
        return None;
    }
    if let Some(exclusion) = underivable(program, id, literals) {
        return Some(vec![exclusion]);
    }
    let atoms = literals.iter().filter_map(Literal::positive_atom).filter(|atom| is_single(*atom));
    let options: Vec<_> = atoms.filter_map(|atom| Some((atom, derivers(program, atom)?))).collect();
    let test = |picked: &[(&Atom, &(StmtId, Rule))]| {
        let mut conjunction = Conjunction::default();
        for (copy, (atom, (stmt, rule))) in picked.iter().enumerate() {
            let rule = renamed_apart(rule, copy + 1);
            if !conjunction.unifier.unify_arguments(atom, rule.head_atom()?) {
                return Some(Exclusion::Heads(picked[0].1.0, *stmt));
            }
            conjunction.add(*stmt, rule.body);
        }
        conjunction.add(id, literals.iter().cloned());
        conjunction.contradiction()
    };
    let mut singles =
        options.iter().map(|(atom, rules)| rules.iter().map(|rule| test(&[(atom, rule)])).collect::<Option<Vec<_>>>());
    let pairs = options
        .iter()
        .enumerate()
        .flat_map(|(index, second)| options[..index].iter().map(move |first| (first, second)));
    let mut pairs = pairs.filter(|(first, second)| first.1.len() * second.1.len() <= MOST_PAIRS).take(MOST_PAIRS).map(
        |(first, second)| {
            let both = first.1.iter().flat_map(|a| second.1.iter().map(move |b| [(first.0, a), (second.0, b)]));
            both.map(|picked| test(&picked)).collect::<Option<Vec<_>>>()
        },
    );
    singles.find_map(|found| found).or_else(|| pairs.find_map(|found| found))
}

/// Why a constraint cannot fire.
pub fn constraint(program: &Program, id: StmtId) -> Option<Vec<Exclusion>> {
    if has_unknown_parameters(program, id) {
        return None;
    }
    let each = program.entry(id).rules().iter().map(|rule| constraint_body(program, id, &rule.violation()));
    Some(each.collect::<Option<Vec<_>>>()?.concat())
}

/// Of two lists of facts with opposite signs, those that may contradict one of the other list.
pub fn facts_in_common(program: &Program, left: &[StmtId], right: &[StmtId]) -> (Vec<StmtId>, Vec<StmtId>) {
    let heads = |id: &StmtId| program.entry(*id).rules().iter().filter_map(Rule::head_atom);
    let keep = |this: &[StmtId], others: &[StmtId]| {
        let plain: FxHashSet<GroundAtom> = others.iter().flat_map(heads).filter_map(Atom::value).collect();
        let ranges: Vec<&Atom> = others.iter().flat_map(heads).filter(|head| head.value().is_none()).collect();
        let opposed = |atom: GroundAtom| plain.contains(&atom) || ranges.iter().any(|range| range.admits(&atom));
        this.iter()
            .copied()
            .filter(|id| heads(id).any(|head| head.value().is_none_or(|atom| opposed(atom.opposite()))))
            .collect()
    };
    (keep(left, right), keep(right, left))
}

//! The literals that might guard a rule of a conflict (Definition 5 and Algorithm 1 of the paper).

use rustc_hash::FxHashMap;

use super::outcome::Loser;
use crate::analysis::engines::conflict::screen;
use crate::analysis::finding::{Blocker, Failure, Reason};
use crate::analysis::search::fixing::{Proof, Use, append, extend_body};
use crate::analysis::search::normal_forms;
use crate::program::{Edit, Kind, Program, Unifier, original_name, renamed_apart};
use crate::syntax::{Atom, Literal, LiteralKind, Name, Rule, Sign, StmtId, Term, TermKind, Terms};

/// Rules further than this from the failure are neither guarded nor taken guards from.
const DEEPEST: usize = 3;
const MOST_UNUSED_RULES: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    pub target: StmtId,
    pub literal: Literal,
    /// The rules that the literal needs.
    pub helpers: Vec<Rule>,
    /// The rule that then wins. `None` where the guard obeys the constraint itself.
    pub winner: Option<StmtId>,
    /// What, at the top of its side of the failure, then does not hold.
    pub yields: Option<Loser>,
    pub strong: bool,
    /// The lower, the closer to the failure and the more of the rule is left.
    pub cost: usize,
}

/// A literal whose failure would end the conflict.
struct Source {
    literal: Literal,
    stmt: Option<StmtId>,
    side: usize,
    cost: usize,
    unifier: Unifier,
}

/// The node in the variables of the target. Variables that the target does not have become `_`.
fn carried_over(literal: &Literal, unifier: &Unifier, target: &Use) -> Literal {
    let mut back: FxHashMap<Name, Term> = FxHashMap::default();
    for own in target.rule.global_variables() {
        if let Some(shared) = unifier.resolve(&Term::variable(own)).as_variable() {
            back.entry(shared).or_insert_with(|| Term::variable(original_name(own)));
        }
    }
    for (left, right) in unifier.residue.iter().map(|(left, right)| (unifier.resolve(left), unifier.resolve(right))) {
        for (variable, value) in [(&left, &right), (&right, &left)] {
            if let Some(name) = variable
                .as_variable()
                .filter(|name| !back.contains_key(name) && value.variables().iter().all(|name| back.contains_key(name)))
            {
                back.insert(name, value.substituted(|name| back.get(&name).cloned()));
            }
        }
    }
    unifier.resolve(literal).substituted(|name| Some(back.get(&name).cloned().unwrap_or(TermKind::Anonymous.into())))
}

/// `not some_not_p(X)` with its rule, since clingo refuses `not -p(X,_)`.
fn projection(program: &Program, atom: &Atom) -> (Literal, Rule) {
    let names = std::iter::once(String::new())
        .chain((2..).map(|n| n.to_string()))
        .map(|suffix| Name::from(&format!("some_not_{}{suffix}", atom.name)));
    let name = names.into_iter().find(|name| program.family(*name).next().is_none()).unwrap_or(atom.name);
    let head = Atom::new(name, atom.variables().into_iter().map(Term::variable).collect());
    (Literal::not(head.clone()), Rule::new(head, vec![atom.clone().into()]))
}

/// The guards that exclude `literal`, each with its helper rule and whether it is a strong one.
fn complements(program: &Program, literal: &Literal, is_exact: bool) -> Vec<(Literal, Option<Rule>, bool)> {
    match (&literal.kind, literal.sign) {
        (LiteralKind::Atom(atom), Sign::Not) if is_exact => vec![(atom.clone().into(), None, false)],
        (LiteralKind::Atom(atom), Sign::Plain | Sign::NotNot) => {
            let default = match atom.negative && atom.has_anonymous() {
                true => Some(projection(program, atom)).map(|(literal, helper)| (literal, Some(helper), false)),
                false => Some((Literal::not(atom.clone()), None, false)),
            };
            let opposite = atom.pred().opposite();
            let can_be_supplied = program.is_input(opposite) || program.mentions(opposite).definers().next().is_some();
            default
                .into_iter()
                .chain((can_be_supplied && !atom.has_anonymous()).then(|| (atom.opposite().into(), None, true)))
                .collect()
        }
        (LiteralKind::Comparison(_), _) if !literal.is_steps() => {
            let known = literal
                .implied_comparisons()
                .into_iter()
                .filter(|(left, _, right)| !left.has_anonymous() && !right.has_anonymous());
            let opposite = known
                .map(|(left, relation, right)| Literal::comparison(left.clone(), relation.negated(), right.clone()));
            opposite.filter(|literal| !literal.is_ground()).map(|literal| (literal, None, false)).collect()
        }
        _ => Vec::new(),
    }
}

fn opposite_sign(literal: &Literal) -> Literal {
    Literal { sign: if literal.sign == Sign::Not { Sign::Plain } else { Sign::Not }, ..literal.clone() }
}

/// For a constraint: the literals of rules that could derive its atoms but did not, on this witness.
fn from_unused_rules(program: &Program, failure: &Failure, proof: &Proof, constraint: &Use, sources: &mut Vec<Source>) {
    for (side, literal) in constraint.rule.body.iter().enumerate() {
        let Some(atom) = literal.atom() else { continue };
        let node = constraint
            .inference
            .and_then(|inference| inference.premises.get(side)?.nodes.first())
            .map(|id| &failure.reasons[*id]);
        for stmt in program.mentions(atom.pred()).rules.iter().take(MOST_UNUSED_RULES) {
            for normal in program.entry(*stmt).rules().iter().flat_map(normal_forms) {
                let (mut unifier, copy) = (proof.unifier.clone(), proof.uses.len());
                if !normal.head.is_some_and(|head| {
                    head.pred() == atom.pred() && unifier.unify_arguments(atom, &renamed_apart(&head, copy))
                }) {
                    continue;
                }
                for (position, own) in renamed_apart(&normal.body, copy).into_iter().enumerate() {
                    let blocks = |blocker: &Blocker| {
                        blocker.stmt == *stmt && blocker.premise.as_ref().is_some_and(|(at, _)| *at == position)
                    };
                    let source = match node.map(|node| &node.reason) {
                        // The atom is missed. Asking for the condition that it lacks keeps the two together.
                        Some(Reason::Blocked(blockers)) if blockers.iter().any(blocks) => {
                            (opposite_sign(&own), None, 1)
                        }
                        _ if literal.sign == Sign::Plain => (own, Some(*stmt), 12),
                        _ => continue,
                    };
                    sources.push(Source {
                        literal: source.0,
                        stmt: source.1,
                        side,
                        cost: source.2,
                        unifier: unifier.clone(),
                    });
                }
            }
        }
    }
}

fn sources(program: &Program, failure: &Failure, proof: &Proof) -> Vec<Source> {
    let mut sources = Vec::new();
    let is_clash = proof.uses[0].depth > 0;
    for used in proof.uses.iter().filter(|used| used.depth <= DEEPEST) {
        let stmt = (used.depth > 0).then_some(used.stmt);
        let source =
            |literal: Literal, side, cost| Source { literal, stmt, side, cost, unifier: proof.unifier.clone() };
        for (position, literal) in used.rule.body.iter().enumerate() {
            let (side, cost) = if used.depth == 0 { (position, 2) } else { (used.side, 4 * (used.depth - 1)) };
            sources.push(source(literal.clone(), side, cost + 3 * usize::from(literal.sign == Sign::Not)));
        }
        sources.extend(
            used.rule
                .head_atom()
                .filter(|_| is_clash && used.depth == 1)
                .map(|head| source(head.clone().into(), used.side, 2)),
        );
    }
    if !is_clash {
        from_unused_rules(program, failure, proof, &proof.uses[0], &mut sources);
    } else if proof.uses.iter().all(|used| used.side == 1) {
        let given = proof.uses[0].rule.head_atom().map(|head| head.opposite().into());
        sources.extend(given.map(|literal| Source {
            literal,
            stmt: None,
            side: 0,
            cost: 0,
            unifier: proof.unifier.clone(),
        }));
    }
    sources
}

/// Whether a comparison of the statement has a variable of this literal of it.
fn is_compared(program: &Program, id: StmtId, literal: &Literal) -> bool {
    let own: Vec<&str> = literal.variables().into_iter().map(original_name).collect();
    let body = program.entry(id).rules().iter().flat_map(|rule| &rule.body);
    let comparisons = body.filter(|other| matches!(other.kind, LiteralKind::Comparison(_)) && !other.is_steps());
    comparisons.flat_map(Terms::variables).any(|name| own.contains(&name.as_str()))
}

fn as_written(rule: &Rule) -> Rule {
    rule.substituted(|name| Some(Term::variable(original_name(name))))
}

/// What gives way if the target does.
fn loser(proof: &Proof, target: &Use) -> Option<Loser> {
    let top = proof.uses.iter().find(|other| target.depth > 0 && other.depth == 1 && other.side == target.side)?;
    let head = as_written(&top.rule).head_atom()?.clone();
    let pred = head.pred();
    let constraint = Some(&proof.uses[0]).filter(|root| root.depth == 0).map(|root| as_written(&root.rule).body);
    let constraint = constraint.unwrap_or_default();
    let atom = constraint.get(target.side).and_then(Literal::atom).filter(|atom| atom.pred() == pred);
    Some(atom.map_or(Loser::whole(pred), |atom| Loser::among(atom, &constraint).with_head(&head, &constraint)))
}

/// Every guard worth trying, cheapest first. Among equals, those on `near` come first.
pub fn all(program: &Program, failure: &Failure, near: StmtId) -> Vec<Guard> {
    let Some(proof) = Proof::of(program, failure) else { return Vec::new() };
    let (sources, mut guards) = (sources(program, failure, &proof), Vec::new());
    // A constraint is not weakened, but among layers `not a :- ...` is a rule like any other.
    let is_a_rule = |id: StmtId| {
        program.layout().has_layers() && program.entry(id).rules().iter().any(|rule| rule.ruling().is_some())
    };
    let is_target = |used: &&Use| {
        used.depth <= DEEPEST && used.stmt == used.stmt.written() && (used.depth > 0 || is_a_rule(used.stmt))
    };
    for target in proof.uses.iter().filter(is_target) {
        let entry = program.entry(target.stmt);
        let is_table = entry.kind == Kind::Fact
            && (entry.in_instance
                || entry.rules().len() > 1
                || entry.rules()[0].head_atom().and_then(Atom::value).is_none());
        let written = as_written(&target.rule);
        let yields = loser(&proof, target);
        // An exception that is stated as a fact has no body to take a guard from.
        let opponent =
            proof.uses.iter().find(|other| proof.uses[0].depth > 0 && other.depth == 1 && other.side != target.side);
        let fact = opponent.filter(|other| target.depth == 1 && other.rule.body.is_empty() && !written.body.is_empty());
        let against_a_fact = fact.is_some();
        guards.extend(fact.zip(written.head_atom()).map(|(fact, head)| Guard {
            target: target.stmt,
            literal: Literal::not(head.opposite()),
            helpers: Vec::new(),
            winner: Some(fact.stmt),
            yields: yields.clone(),
            strong: false,
            cost: 0,
        }));
        for source in sources.iter().filter(|source| !is_table && source.stmt != Some(target.stmt)) {
            // Within one side, only what the constraint asks beside it, or a rule on another branch, excludes anything.
            let same_side = source.side == target.side && target.depth > 0;
            let carried = carried_over(&source.literal, &source.unifier, target);
            let is_exact = carried.has_anonymous() == source.literal.has_anonymous();
            for (literal, helper, strong) in complements(program, &carried, is_exact) {
                let repeats = |other: &Literal| {
                    other.kind == literal.kind
                        || other.atom().zip(literal.atom()).is_some_and(|(a, b)| (a.name, &a.args) == (b.name, &b.args))
                };
                let is_own_head = literal.atom().is_some() && literal.atom() == written.head_atom();
                let is_opposite_head =
                    literal.atom().zip(written.head_atom()).is_some_and(|(atom, head)| atom.opposite() == *head);
                let kills = || {
                    screen::body(target.stmt, &[&written.body[..], std::slice::from_ref(&literal)].concat()).is_some()
                };
                if is_own_head
                    || written.body.iter().any(repeats)
                    || is_opposite_head && literal.sign == Sign::Plain
                    || !is_exact && kills()
                {
                    continue;
                }
                // `not book(_)` switches the rule off for everyone as soon as there is any book.
                let has_arguments = literal.atom().is_some_and(|atom| !atom.args.is_empty());
                let is_sweeping = has_arguments
                    && literal.variables().is_empty()
                    && !written.is_ground()
                    && (!is_exact || against_a_fact);
                // `not age(P,_)` says far more than that the age is not over some limit.
                let drops_a_limit =
                    !is_exact && source.stmt.is_some_and(|id| is_compared(program, id, &source.literal));
                let cost = source.cost
                    + 7 * usize::from(drops_a_limit)
                    + 5 * target.depth.saturating_sub(1)
                    + usize::from(!is_exact)
                    + 20 * usize::from(same_side || is_sweeping);
                let (winner, yields, helpers) = (source.stmt, yields.clone(), Vec::from_iter(helper));
                guards.push(Guard { target: target.stmt, literal, helpers, winner, yields, strong, cost });
            }
        }
    }
    for guard in &mut guards {
        guard.literal.name_constants();
        guard.helpers.name_constants();
    }
    guards.sort_by_key(|guard| (guard.cost, guard.strong, guard.target != near));
    let mut seen = rustc_hash::FxHashSet::default();
    guards.retain(|guard| seen.insert((guard.target, guard.literal.clone())));
    guards
}

/// Once some guard works, no more than this many are tried, and none that costs more than `FAR`.
pub const USUAL_TRIES: usize = 24;
pub const MOST_TRIES: usize = 150;
pub const FAR: usize = 11;

/// The edits that add the guards, each rule's together.
pub fn edits(program: &Program, guards: &[Guard]) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    for group in guards.chunk_by(|a, b| a.target == b.target) {
        let literals: Vec<Literal> = group.iter().map(|guard| guard.literal.clone()).collect();
        let helpers: Vec<String> = group.iter().flat_map(|guard| &guard.helpers).map(Rule::to_string).collect();
        edits.push(extend_body(program, group[0].target, &literals)?);
        edits.extend((!helpers.is_empty()).then(|| append(program, group[0].target, &helpers)));
    }
    Some(edits)
}

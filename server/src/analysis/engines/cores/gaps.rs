//! What is missing: follows each atom that a core's demands ask for down to the facts that it would take.

use super::shortage;
use crate::analysis::finding::{Core, Culprit, Duty, Gap, GroundRule, RootKind};
use crate::analysis::search::{as_written, normal_forms, roots};
use itertools::Itertools;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::data::{Data, declares, size};
use super::polarity::directions;
use crate::analysis::search::reasons::evaluated;
use crate::program::{Kind, Member, Program, Unifier, may_match, renamed_apart};
use crate::solver::{Solver, Stop, or_nothing};
use crate::syntax::{Atom, GroundAtom, Literal, LiteralKind, Name, Pred, Role, Rule, StmtId, Term, TermKind, Terms};

const MOST_PATTERNS: usize = 200;
const MOST_GAPS: usize = 6;
/// That only this many facts fit is worth saying. Past that, there is no shortage to speak of.
const FEW_FACTS: usize = 12;

/// An atom that would help, with `_` for each value that is left open.
#[derive(Clone)]
struct Need {
    pattern: Atom,
    demand: StmtId,
    path: Vec<(Atom, StmtId)>,
    /// The demand itself has it under `not`.
    is_direct: bool,
    /// Its open values matter to nothing, so one fact is as good as many.
    takes_one: bool,
}

fn pattern(atom: &Atom) -> Atom {
    let mut atom = evaluated(atom.clone());
    atom.rewrite(&mut |term| {
        if !matches!(term.kind, TermKind::Function(..)) && term.value().is_none() {
            *term = TermKind::Anonymous.into();
        }
    });
    atom
}

fn bound_arguments(atom: &Atom) -> usize {
    atom.args.iter().filter(|arg| arg.kind != TermKind::Anonymous).count()
}

fn needs_of(culprit: &Culprit, ground_rule: &GroundRule, needs: &mut VecDeque<Need>) {
    let mut need = |atom: &Atom, is_direct| {
        needs.push_back(Need {
            pattern: pattern(atom),
            demand: culprit.stmt,
            path: Vec::new(),
            is_direct,
            takes_one: false,
        });
    };
    let mut literals: Vec<&Literal> = ground_rule.given.iter().chain(&ground_rule.guessed).collect();
    // Bounds ask for more to choose from, and not for the chosen atoms.
    if culprit.duty == Duty::Bounds
        && let Some(LiteralKind::Aggregate(bounds)) = literals.pop().map(|literal| &literal.kind)
        && directions(bounds).0
    {
        let conditions = bounds.elements.iter().flat_map(|element| &element.condition);
        conditions.filter_map(Literal::positive_atom).for_each(|atom| need(atom, false));
    }
    for literal in literals {
        literal.atoms(&mut |atom, role| {
            if role != Role::Positive {
                need(atom, literal.negated_atom().is_some());
            }
        });
    }
}

/// What the rules for a needed atom need. Recursion is not followed: it ends where the same need is made of other values.
fn expand(program: &Program, need: &Need, needs: &mut VecDeque<Need>) {
    let wanted = renamed_apart(&need.pattern, 0);
    for (id, entry) in program.deriving(wanted.pred()) {
        for normal in entry.rules().iter().flat_map(normal_forms) {
            let mut unifier = Unifier::default();
            if !normal
                .head
                .as_ref()
                .is_some_and(|head| head.pred() == wanted.pred() && unifier.unify_arguments(&wanted, head))
            {
                continue;
            }
            unifier.solve_offsets();
            let path = [&need.path[..], &[(need.pattern.clone(), id)]].concat();
            let rule =
                unifier.resolve(&Rule::new(normal.head.clone().unwrap_or_else(|| wanted.clone()), normal.body.clone()));
            let is_used_once = |name: Name| rule.occurrences(name) == 1;
            for literal in normal.body.iter().filter(|_| unifier.residue_may_hold()) {
                literal.atoms(&mut |atom, role| {
                    if role == Role::Positive && path.iter().all(|(above, _)| above.pred() != atom.pred()) {
                        let atom = unifier.resolve(atom);
                        let (pattern, takes_one) = (pattern(&atom), atom.variables().into_iter().all(is_used_once));
                        needs.push_back(Need {
                            pattern,
                            demand: need.demand,
                            path: path.clone(),
                            is_direct: false,
                            takes_one,
                        });
                    }
                });
            }
        }
    }
}

/// The facts that fit a pattern, as they are written.
pub fn present(program: &Program, pattern: &Atom) -> Vec<(Atom, StmtId)> {
    let mentions = program.mentions(pattern.pred());
    let fits = |head: &Atom| {
        head.value()
            .map_or_else(|| head.pred() == pattern.pred() && may_match(pattern, head), |fact| pattern.admits(&fact))
    };
    let mut found = Vec::new();
    for id in mentions.given.iter().chain(&mentions.facts) {
        let heads = program.entry(*id).rules().iter().filter_map(Rule::head_atom);
        found.extend(heads.filter(|head| fits(head)).map(|head| (evaluated(head.clone()), *id)));
    }
    found
}

/// Of the needs for one predicate, those that say the most: `road(_,37)` says more than `road(0,37)`, and that
/// more than `road(_,_)`.
fn sharpest(needs: &[Need]) -> Vec<&Need> {
    let (ground, open): (Vec<&Need>, Vec<&Need>) = needs.iter().partition(|need| need.pattern.is_ground());
    let most = open.iter().map(|need| bound_arguments(&need.pattern)).max();
    let mut kept: Vec<&Need> = open.into_iter().filter(|need| Some(bound_arguments(&need.pattern)) == most).collect();
    let is_covered = |need: &&Need| most > Some(0) && kept.iter().any(|wider| may_match(&wider.pattern, &need.pattern));
    let others: Vec<&Need> = ground.into_iter().filter(|need| !is_covered(need)).collect();
    kept.extend(others);
    kept
}

fn gaps(program: &Program, mut needs: VecDeque<Need>) -> Vec<Gap> {
    let (mut seen, mut of_data) = (FxHashSet::default(), Vec::<Need>::new());
    while let Some(need) = needs.pop_front().filter(|_| seen.len() < MOST_PATTERNS) {
        if !seen.insert(need.pattern.clone()) {
            continue;
        }
        if program.deriving(need.pattern.pred()).next().is_some() {
            expand(program, &need, &mut needs);
        } else if !(need.pattern.is_ground() || need.takes_one) || present(program, &need.pattern).is_empty() {
            of_data.push(need);
        }
    }
    of_data.sort_by_key(|need| need.pattern.pred());
    let gap = |need: &Need| {
        let present = present(program, &need.pattern);
        let count = present.iter().map(|(fact, _)| size(fact)).fold(0, usize::saturating_add);
        let is_telling = need.is_direct || count <= FEW_FACTS;
        Gap { pattern: need.pattern.clone(), present, demand: need.demand, path: need.path.clone(), is_telling }
    };
    let by_predicate = of_data.chunk_by(|a, b| a.pattern.pred() == b.pattern.pred());
    let mut gaps: Vec<Gap> = by_predicate.flat_map(sharpest).map(gap).collect();
    gaps.sort_by_key(|gap| {
        (!gap.is_telling, !gap.present.is_empty(), bound_arguments(&gap.pattern) == 0, gap.path.len())
    });
    gaps.truncate(MOST_GAPS);
    gaps
}

/// If no guess derives the atom, whatever the constraints, the atoms that some guess does and that differ in one argument.
fn nearest(solver: &mut Solver, data: &Data, atom: &GroundAtom) -> Result<Option<Vec<GroundAtom>>, Stop> {
    let slice = data.program.admissible_slice([], &[atom.pred()]);
    let mut query = as_written(slice.members.iter(), data.witness);
    let varied = (0..atom.args.len()).map(|position| {
        let mut varied = atom.to_atom();
        varied.args[position] = Term::variable("X");
        varied
    });
    for shown in varied.chain([atom.to_atom()]) {
        query.show_as(&shown, &[shown.clone().into()]);
    }
    let mut possible = solver.models(&query, 0, &["--enum-mode=brave"])?.pop();
    possible.iter_mut().for_each(|atoms| atoms.sort());
    Ok(possible.filter(|atoms| !atoms.contains(atom)))
}

/// Whether two more individuals in a table such as `colour/1` would let the core's facts and statements be met.
fn would_help(solver: &mut Solver, data: &Data, core: &Core, gap: &Gap) -> Result<bool, Stop> {
    let is_kept = |member: &&Member| match member.entry.kind {
        Kind::Constraint => core.culprits.iter().any(|culprit| culprit.stmt == member.id),
        _ => !data.is_switched(member) || member.entry.heads.iter().any(|head| data.polarity.is_wanted(*head)),
    };
    let mut query = as_written(data.slice.members.iter().filter(is_kept), data.witness);
    for (fact, _) in &core.facts {
        query.fact(&fact.to_atom());
    }
    let greatest = gap.present.iter().flat_map(|(fact, _)| fact.all_terms()).filter_map(Term::as_number).max();
    for count in 1..=2 {
        let new = greatest.map_or_else(
            || Term::function("new'", vec![Term::number(count)]),
            |last| Term::number(last.saturating_add(count)),
        );
        query.fact(&gap.pattern.pred().atom(vec![new]));
    }
    // A search that is given up finds no model, and the gap goes unmentioned.
    Ok(!solver.models(&query, 1, &["--solve-limit=1000"])?.is_empty())
}

/// Gaps are read off the rules, and stop at a recursion. What lies behind one takes the grounder.
fn add_root(solver: &mut Solver, data: &Data, core: &mut Core, need: &Need) -> Result<(), Stop> {
    let program = data.program;
    let is_told = core.telling_gaps().any(|gap| gap.present.is_empty());
    let read = program.admissible_slice([], &[need.pattern.pred()]).preds;
    if is_told || !read.iter().any(|pred| program.traits(*pred).loops.recursive) {
        return Ok(());
    }
    let Some(root) = or_nothing(roots::of_atom(solver, program, data.witness, &need.pattern))? else { return Ok(()) };
    let says_more = match root.kind {
        RootKind::NoFact => root.is_behind_a_recursion,
        // In `reach(3)` from `reach(4)` from `reach(3)`, what is missing is an edge that leads there.
        RootKind::Circle(start) => !root.path[start..].iter().map(|(atom, _)| atom.pred()).all_equal(),
        RootKind::NoStart(_) | RootKind::NoValue(..) => true,
    };
    if says_more {
        core.gaps.clear();
        if root.kind == RootKind::NoFact {
            let (pattern, path) = (pattern(&root.atom), root.path.clone());
            core.gaps.push(Gap { pattern, present: Vec::new(), demand: need.demand, path, is_telling: true });
        }
        core.root = Some(Box::new(root));
    }
    Ok(())
}

/// Adds to a core what it lacks.
pub fn add(solver: &mut Solver, data: &Data, core: &mut Core) -> Result<(), Stop> {
    let (program, mut needs) = (data.program, VecDeque::new());
    for culprit in core.culprits.iter().rev() {
        culprit.ground_rules.iter().for_each(|ground_rule| needs_of(culprit, ground_rule, &mut needs));
    }
    let needed: Vec<Pred> = needs.iter().map(|need| need.pattern.pred()).collect();
    let is_data = |pred: &Pred| program.is_input(*pred) || !program.mentions(*pred).given.is_empty();
    let could_use_data = program.admissible_slice([], &needed).preds.iter().any(is_data);
    let goal = needs.front().filter(|need| need.is_direct).and_then(|need| need.pattern.value());

    let direct = needs.iter().find(|need| need.is_direct).cloned();
    let mut gaps = gaps(program, needs);
    for gap in gaps.iter_mut().filter(|gap| gap.is_telling && !gap.present.is_empty()) {
        let is_a_range = declares(program, gap.pattern.pred()) && gap.pattern.args.len() == 1;
        if is_a_range {
            gap.is_telling = match would_help(solver, data, core, gap) {
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                helps => helps.unwrap_or(!program.has_a_loop()),
            };
        } else if program.has_a_loop() {
            // Each step of a plan reads the same few facts, so that they are few is no news.
            gap.is_telling = gap.path.is_empty();
        }
    }
    core.gaps = gaps;
    if let Some(need) = direct {
        add_root(solver, data, core, &need)?;
    }
    core.shortage = or_nothing(shortage::find(solver, data, core))?;
    let has_cause = !core.facts.is_empty() || !data.witness.is_empty() || could_use_data;
    let is_unquestioned = |pred: &Pred| data.rigid.contains(pred) && program.deriving(*pred).next().is_none();
    if !data.rigid.is_empty() {
        core.unquestioned = program
            .slice(core.culprits.iter().map(|culprit| culprit.stmt))
            .preds
            .into_iter()
            .filter(is_unquestioned)
            .collect();
    }
    core.is_in_the_encoding = !has_cause && core.unquestioned.is_empty();
    if let Some(goal) = goal.filter(|goal| {
        program.traits(goal.pred()).depends_on.guess && core.telling_gaps().next().is_none() && core.root.is_none()
    }) {
        match nearest(solver, data, &goal) {
            Ok(possible) => core.unreachable.extend(possible.map(|possible| (goal, possible))),
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Err(stop) => core.stop = Some(stop),
        }
    }
    Ok(())
}

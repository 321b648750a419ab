//! The ground instances of the constraints that a repair has to mind.
//!
//! An atom is *in play* if changing it would undo a literal of such an instance, and an instance has to be minded
//! if each of its literals holds already or is about an atom in play. That reaches the facts that other repairs
//! add, and leaves out the bulk of the data. No minimal repair changes an atom that is not in play.

use crate::analysis::finding::{Change, Semantics};
use std::collections::{BTreeMap, BTreeSet};

use super::Scope;
use super::actions::{body, is_stored, resolved, undoes};
use super::group::{Ground, GroundConstraint};
use crate::analysis::search::{Encoder, FIRST, Normal, Side, helper, renamed};
use crate::program::{Kind, Program};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{
    Atom, Element, GroundAtom, Literal, LiteralKind, Relation, Rule, Sign, StmtId, Term, TermKind, Terms, Value,
};

/// The letters of the copies that hold the atoms in play, and those that are stored or in play.
const IN_PLAY: char = 'y';
const AVAILABLE: char = 'z';

/// A constraint without pools, in which each value that makes an instance has a variable.
struct Pattern {
    stmt: StmtId,
    normal: Normal,
    /// The positions of the literals that its actions undo.
    undone: Vec<usize>,
}

fn pattern(program: &Program, stmt: StmtId, rule: &Rule, is_active: bool) -> Pattern {
    let (mut body, mut undone) = (body(rule), Vec::new());
    for action in program.entry(stmt).statement.actions().filter(|_| is_active) {
        let atom = resolved(program, &action.atom);
        let undoes = |literal: &Literal| undoes(action.adds, &atom, literal);
        let literal = if action.adds { Literal::not(atom.clone()) } else { atom.clone().into() };
        // `not dept(X,_)` implies the `not dept(X,sales)` that `add dept(X,sales)` undoes.
        if body.iter().any(undoes) && !body.contains(&literal) {
            body.push(literal.clone());
        }
        undone.extend((0..body.len()).filter(|position| body[*position] == literal));
    }
    Pattern { stmt, normal: Normal { head: None, body, rivals: Vec::new(), chosen: false }.named(), undone }
}

/// The atom with a variable for each `_`.
fn spelt_out(atom: &Atom) -> Atom {
    let (mut atom, mut count) = (atom.clone(), 0);
    atom.rewrite(&mut |term| {
        if term.kind == TermKind::Anonymous {
            count += 1;
            *term = Term::variable(format!("Each'{count}"));
        }
    });
    atom
}

struct Grounder<'a> {
    program: &'a Program,
    scope: &'a Scope,
    encoder: Encoder<'a>,
    query: Query,
}

impl Grounder<'_> {
    fn stored(&self, atom: &Atom) -> Atom {
        self.encoder.atom(atom, Side::Sure)
    }

    fn available(&self, atom: &Atom) -> Atom {
        if self.scope.addable.contains(&atom.pred()) { renamed(AVAILABLE, atom) } else { self.stored(atom) }
    }

    fn data(&mut self) {
        let members = match self.scope.rest.is_empty() {
            true => std::borrow::Cow::Borrowed(&self.scope.slice.members),
            false => std::borrow::Cow::Owned(self.program.slice(self.scope.constraints()).members),
        };
        for member in members.iter() {
            match member.entry.kind {
                Kind::Fact => member.entry.rules().iter().filter_map(Rule::head_atom).for_each(|atom| {
                    self.query.fact(&self.encoder.atom(atom, Side::Sure));
                }),
                _ => self.encoder.member(member, &mut self.query),
            }
        }
        for pred in self.scope.changing() {
            let atom = pred.general_atom();
            let (stored, in_play): (Literal, Literal) = (self.stored(&atom).into(), renamed(IN_PLAY, &atom).into());
            if self.scope.addable.contains(&pred) {
                self.query.rule(&Rule::new(renamed(AVAILABLE, &atom), vec![stored.clone()]));
                self.query.rule(&Rule::new(renamed(AVAILABLE, &atom), vec![in_play.clone()]));
            }
            self.query.show_as(&helper("_add", [atom.to_term()]), &[in_play.clone(), Literal::not(self.stored(&atom))]);
            self.query.show_as(&helper("_remove", [atom.to_term()]), &[in_play, stored]);
        }
    }

    /// The literals under which `literal` holds after some changes.
    fn may_hold(&self, literal: &Literal, everything: bool) -> Vec<Literal> {
        let changes = |atom: &&Atom| self.scope.changing().any(|pred| pred == atom.pred());
        let Some(atom) = literal.atom().filter(changes) else {
            return self.encoder.body(std::slice::from_ref(literal), Side::Sure);
        };
        if literal.sign == Sign::Plain {
            return vec![self.available(atom).into()];
        }
        // clingo drops an instance whose arithmetic is undefined, and a condition would hide that.
        let computed = atom.args.iter().filter(|term| {
            !term.has_anonymous()
                && term.any_term(|inner| matches!(inner.kind, TermKind::Binary(..) | TermKind::Unary(..)))
        });
        let defined = computed.map(|term| Literal::comparison(term.clone(), Relation::Equal, term.clone()));
        let each = spelt_out(atom);
        let all_in_play = Element::of(renamed(IN_PLAY, &each).into(), vec![self.stored(&each).into()]);
        let absent = match self.scope.removable.contains(&atom.pred()) {
            true => Literal::new(Sign::Plain, LiteralKind::Conditional(Box::new(all_in_play))),
            false => Literal::not(self.stored(atom)),
        };
        defined.chain((!everything).then_some(absent)).collect()
    }

    fn constraint(&mut self, index: usize, pattern: &Pattern) {
        let everything = self.scope.semantics.is_some_and(|semantics| !semantics.follows_violations());
        let key = [Term::index(index), Term::function("v", pattern.normal.variables())];
        let instance = helper("_instance", key.clone());
        let body = pattern.normal.body.iter().flat_map(|literal| self.may_hold(literal, everything)).collect();
        self.query.rule(&Rule::new(instance.clone(), body));
        for (position, literal) in pattern.normal.body.iter().enumerate() {
            let Some(atom) = literal.atom().filter(|atom| is_stored(self.program, atom.pred())) else { continue };
            let mut body: Vec<Literal> = vec![instance.clone().into()];
            let undoable = if literal.sign == Sign::Plain { &self.scope.removable } else { &self.scope.addable };
            if atom.has_anonymous() {
                body.push(self.available(&spelt_out(atom)).into());
            } else if undoable.contains(&atom.pred()) {
                let condition = if everything && atom.is_ground() { Vec::new() } else { body.clone() };
                self.query.rule(&Rule::new(renamed(IN_PLAY, atom), condition));
            }
            let shown = key.iter().cloned().chain([Term::index(position), spelt_out(atom).to_term()]);
            self.query.show_as(&helper("_literal", shown), &body);
        }
    }
}

pub(super) fn ground(program: &Program, scope: &Scope, solver: &mut Solver) -> Result<Ground, Stop> {
    let patterns: Vec<Pattern> = (scope.constraints())
        .flat_map(|id| program.entry(id).rules().iter().map(move |rule| (id, rule)))
        .map(|(id, rule)| pattern(program, id, rule, scope.active.contains(&id)))
        .collect();
    let mut grounder =
        Grounder { program, scope, encoder: Encoder::new(program, &scope.slice, FIRST), query: Query::new() };
    grounder.data();
    patterns.iter().enumerate().for_each(|(index, pattern)| grounder.constraint(index, pattern));
    let model = solver.first(grounder.query.show("_instance", 2))?;
    let model = model.ok_or_else(|| Stop::Failed("the rules below the constraints have no answer set".into()))?;

    let mut changes = BTreeSet::new();
    let mut instances: BTreeMap<(usize, &Value), Vec<(usize, &GroundAtom)>> = BTreeMap::new();
    for shown in &model {
        match &shown.args[..] {
            [Value::Function(atom)] => {
                changes.insert(Change { atom: atom.clone(), adds: shown.name == "_add" });
            }
            [Value::Number(index), values, rest @ ..] => {
                let literals = instances.entry((*index as usize, values)).or_default();
                if let [Value::Number(position), Value::Function(atom)] = rest {
                    literals.push((*position as usize, atom));
                }
            }
            _ => {}
        }
    }
    let changes: Vec<Change> = changes.into_iter().collect();
    let constraint = |((index, _), mut literals): ((usize, &Value), Vec<(usize, &GroundAtom)>)| {
        let pattern = &patterns[index];
        let mut ground =
            GroundConstraint { stmt: pattern.stmt, clause: Default::default(), facts: Vec::new(), absent: Vec::new() };
        literals.sort();
        for (position, atom) in literals {
            let is_positive = pattern.normal.body[position].sign == Sign::Plain;
            if is_positive { &mut ground.facts } else { &mut ground.absent }.push(atom.clone());
            // A literal whose atom is not in play holds for good.
            let Ok(change) = changes.binary_search_by(|change| change.atom.cmp(atom)) else { continue };
            ground.clause.literals.push((change, is_positive == changes[change].adds));
            ground.clause.asks.extend(pattern.undone.contains(&position).then_some(change));
        }
        ground.clause.normalise().then_some(ground)
    };
    let constraints = instances.into_iter().filter_map(constraint).collect();
    let mut ground = Ground { changes, constraints };
    if scope.semantics.is_none_or(Semantics::follows_actions) {
        ground.keep_what_is_asked();
    }
    Ok(ground)
}

//! Why something is safe: the fewest conditions and assumptions without which it would fail.

use std::cell::RefCell;

use super::question::{Question, hits};
use crate::analysis::finding::{Condition, Safety};
use crate::analysis::search::{Attempt, Encoder, Side, Space, helper, optimum};
use crate::program::{Kind, unsafe_variables};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, Element, Literal, LiteralKind, Rule, Sign, StmtId, Term};

/// Larger slices are not explained.
const MOST_STATEMENTS: usize = 300;
/// Above every preference about the input.
const PRIORITY: i32 = 9;
const LEVELS: usize = 3;

/// Each switch turns off a condition, or an assumption.
#[derive(Default)]
struct Switches(RefCell<Vec<(StmtId, Option<Literal>)>>);

impl Switches {
    fn off(&self, stmt: StmtId, literal: Option<&Literal>) -> Atom {
        let (mut all, key) = (self.0.borrow_mut(), (stmt, literal.cloned()));
        let number = all.iter().position(|known| *known == key).unwrap_or_else(|| {
            all.push(key);
            all.len() - 1
        });
        helper("_off", [Term::index(number)])
    }

    /// The body, with each test that the rule is safe without as `test : not _off(N)`.
    fn body(&self, stmt: StmtId, rule: &Rule, body: Vec<Literal>) -> Vec<Literal> {
        let can_go = |index: usize, literal: &Literal| {
            let is_test = literal.negated_atom().is_some() || matches!(literal.kind, LiteralKind::Comparison(_));
            if !is_test || literal.is_steps() || index >= rule.body.len() {
                return false;
            }
            let mut without = rule.clone();
            without.body.remove(index);
            unsafe_variables(&without, &[], &[]).is_empty()
        };
        let switched = body.into_iter().enumerate().map(|(index, literal)| {
            if !can_go(index, &literal) {
                return literal;
            }
            let condition = vec![Literal::not(self.off(stmt, Some(&literal)))];
            Literal::new(Sign::Plain, LiteralKind::Conditional(Box::new(Element::of(literal, condition))))
        });
        switched.collect()
    }
}

pub fn find(question: &Question, encoder: &Encoder, space: &Space, solver: &mut Solver) -> Result<Safety, Stop> {
    if encoder.slice.members.len() > MOST_STATEMENTS {
        return Ok(Safety::searched());
    }
    let (switches, mut query) = (Switches::default(), Query::new());
    for member in &encoder.slice.members {
        if member.assumed {
            for mut body in encoder.violations(member) {
                body.push(Literal::not(switches.off(member.id, None)));
                query.rule(&Rule::constraint(body));
            }
        } else if member.entry.kind == Kind::Rule {
            for rule in member.entry.rules() {
                encoder.rule(
                    &Rule { body: switches.body(member.id, rule, rule.body.clone()), ..rule.clone() },
                    &mut query,
                );
            }
        } else {
            encoder.member(member, &mut query);
        }
    }
    encoder.links(&mut query);
    // The constraint's own literals say what is forbidden, so they stay.
    let rewrite = |id: StmtId, rule: usize, body: Vec<Literal>| match question {
        Question::Constraint(_) => body,
        Question::Clash { .. } => switches.body(id, &encoder.program.entry(id).rules()[rule], body),
    };
    query.append(&hits(question, encoder, &rewrite)).encoding(include_str!("safeguards.lp"));
    let switches = switches.0.take();
    for (number, (_, condition)) in switches.iter().enumerate() {
        // Where either would do, an assumption is the less obvious safeguard.
        let (number, weight) = (Term::index(number), Term::number(if condition.is_some() { 3 } else { 2 }));
        let off = helper("_off", [number.clone()]);
        query.rule(&Rule::choice(off.clone(), Vec::new()));
        // Within a rule, the encoder renames a switch like any other atom.
        query.rule(&Rule::new(encoder.atom(&off, Side::Sure), vec![off.clone().into()]));
        query.penalty(&[off.into()], &weight, PRIORITY, &[number]);
    }
    for level in space.levels().take(LEVELS) {
        match solver.with_share(0.2, |solver| optimum(solver, &level.query, &query)) {
            Ok(Attempt::Found(found)) => {
                let off: Vec<_> =
                    found.marked("_off").filter_map(|mark| switches.get(mark.args[0].as_index()?)).collect();
                return Ok(Safety::Searched {
                    conditions: off
                        .iter()
                        .filter_map(|(stmt, literal)| Some(Condition { stmt: *stmt, literal: literal.clone()? }))
                        .collect(),
                    assumptions: off.iter().filter(|(_, literal)| literal.is_none()).map(|(stmt, _)| *stmt).collect(),
                    otherwise: Some(found.facts),
                });
            }
            Ok(_) => {}
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Err(_) => break,
        }
    }
    Ok(Safety::searched())
}

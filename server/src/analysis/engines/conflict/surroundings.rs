//! What else a witness could make fail. A reader believes one on which nothing else does.

use super::Question;
use crate::analysis::search::{ELSEWHERE, ELSEWHERE_PRIORITY, Encoder, helper};
use crate::program::{Dependencies, Program, Slice};
use crate::solver::Query;
use crate::syntax::{Literal, Pred, Rule, StmtId, Term};
use itertools::Itertools;

/// Where more statements than this bear on the same inputs, the witness stays as it is.
const MOST_STATEMENTS: usize = 200;
/// So it does where more predicates than this depend on them, since each edit would go through them all.
const MOST_DEPENDANTS: usize = 500;

/// A question's slice with the other constraints and contradictions that its inputs bear on, and so on.
pub struct Surroundings {
    pub slice: Slice,
    constraints: Vec<StmtId>,
    /// Without their sign.
    opposed: Vec<Pred>,
}

fn is_definite(depends_on: Dependencies) -> bool {
    !depends_on.guess && !depends_on.opaque && !depends_on.negative_loop
}

impl Surroundings {
    /// `None` if there is nothing else, or too much.
    pub fn of(program: &Program, question: &Question, inner: &Slice) -> Option<Self> {
        let (heads, mut slice) = (question.heads(program), inner.clone());
        while slice.members.len() <= MOST_STATEMENTS {
            let (preds, mut constraints) = program.dependants_up_to(MOST_DEPENDANTS, slice.inputs.iter().copied())?;
            let is_checked =
                |id: &StmtId| is_definite(program.depends_on(program.entry(*id))) && !program.is_assumption(*id);
            constraints.retain(|id| is_checked(id) && !question.subjects().contains(id));
            let can_clash = |pred: &Pred| {
                let both = [*pred, pred.opposite()];
                program.has(pred.opposite())
                    && both.iter().any(|pred| program.mentions(*pred).is_defined_by_encoding())
                    && both.iter().all(|pred| is_definite(program.traits(*pred).depends_on) && !heads.contains(pred))
            };
            let opposed: Vec<Pred> = preds.into_iter().filter(can_clash).map(Pred::unsigned).sorted().dedup().collect();
            if !(1..=MOST_STATEMENTS).contains(&(constraints.len() + opposed.len())) {
                return None;
            }
            let roots = question.subjects().iter().chain(question.opponents()).chain(&constraints).copied();
            let signed = opposed.iter().flat_map(|pred| [*pred, pred.opposite()]);
            let wider = program.admissible_slice(roots, &signed.chain(inner.preds.iter().copied()).collect::<Vec<_>>());
            if wider.inputs == slice.inputs {
                return (wider.members.len() <= MOST_STATEMENTS).then_some(Self { slice: wider, constraints, opposed });
            }
            slice = wider;
        }
        None
    }

    /// Marks each of them that fails, at a price.
    pub fn failures(&self, encoder: &Encoder) -> Query {
        let members = self.slice.members.iter().filter(|member| self.constraints.contains(&member.id));
        let ways = members
            .map(|member| encoder.violations(member))
            .chain(self.opposed.iter().map(|pred| vec![encoder.contradiction(*pred)]));
        let mut query = Query::new();
        for (number, bodies) in ways.enumerate() {
            let mark = helper(ELSEWHERE, [Term::index(number)]);
            for body in bodies {
                query.rule(&Rule::new(mark.clone(), body));
            }
            query.penalty(&[Literal::from(mark)], &Term::number(1), ELSEWHERE_PRIORITY, &[Term::index(number)]);
        }
        query.show(ELSEWHERE, 1);
        query
    }
}

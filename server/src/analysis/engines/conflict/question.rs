//! A constraint that may fire, or some rules that may contradict each other.

use crate::analysis::search::{Encoder, INPUT, Side, helper, normal_forms, renamed};
use crate::program::{Program, Slice};
use crate::solver::Query;
use crate::syntax::{Atom, Literal, Pred, Rule, StmtId, Term};
use itertools::Itertools;

#[derive(Clone, Debug, Hash)]
pub enum Question {
    Constraint(StmtId),
    /// One of `left` against one of `right` or, with `input`, against a fact of the instance.
    /// With `each`, every member of `right` gets a witness of its own.
    Clash {
        left: Vec<StmtId>,
        right: Vec<StmtId>,
        input: bool,
        each: bool,
    },
}

/// Derives `_hit(Case, Atom)` where the question's failure occurs. `rewrite` gives a statement's bodies.
pub(super) fn hits(
    question: &Question,
    encoder: &Encoder,
    rewrite: &dyn Fn(StmtId, usize, Vec<Literal>) -> Vec<Literal>,
) -> Query {
    let (mut query, program) = (Query::new(), encoder.program);
    let mut derive = |id: StmtId, head: &dyn Fn(Option<&Atom>) -> Atom| {
        for (index, rule) in program.entry(id).rules().iter().enumerate() {
            for normal in normal_forms(rule) {
                query.rule(&Rule::new(
                    head(normal.head.as_ref()),
                    encoder.body(&rewrite(id, index, normal.body), Side::Sure),
                ));
            }
        }
    };
    let Question::Clash { left, right, input, .. } = question else {
        question.subjects().iter().for_each(|id| derive(*id, &|_| helper("_hit", [0, 0].map(Term::number))));
        return query;
    };
    for id in left {
        derive(*id, &|head| helper("_left", head.map(Atom::to_term)));
    }
    for (case, id) in right.iter().enumerate() {
        derive(*id, &|head| {
            helper("_right", [Term::index(case)].into_iter().chain(head.map(|head| head.opposite().to_term())))
        });
    }
    for atom in question.heads(program).into_iter().filter(|_| *input).map(Pred::general_atom) {
        let case = helper("_right", [Term::index(right.len()), atom.to_term()]);
        query.rule(&Rule::new(case, vec![renamed(INPUT, &atom.opposite()).into()]));
    }
    query.encoding(include_str!("clash.lp"));
    query
}

impl Question {
    pub fn subjects(&self) -> &[StmtId] {
        match self {
            Self::Constraint(id) => std::slice::from_ref(id),
            Self::Clash { left, .. } => left,
        }
    }

    pub fn opponents(&self) -> &[StmtId] {
        match self {
            Self::Constraint(_) => &[],
            Self::Clash { right, .. } => right,
        }
    }

    pub(super) fn heads(&self, program: &Program) -> Vec<Pred> {
        self.subjects().iter().flat_map(|id| program.entry(*id).heads.to_vec()).sorted().dedup().collect()
    }

    pub(super) fn cases(&self) -> usize {
        match self {
            Self::Constraint(_) => 1,
            Self::Clash { right, input, .. } => right.len() + usize::from(*input),
        }
    }

    pub fn slice(&self, program: &Program) -> Slice {
        let with_input = matches!(self, Self::Clash { input: true, .. });
        let inputs: Vec<Pred> = self.heads(program).into_iter().filter(|_| with_input).map(Pred::opposite).collect();
        program.admissible_slice([self.subjects(), self.opponents()].concat(), &inputs)
    }
}

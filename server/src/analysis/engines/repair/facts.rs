//! Where facts are written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pools::Pools;
use crate::analysis::finding::Homes;
use crate::program::Program;
use crate::syntax::{Atom, GroundAtom, Place, Pred, Rule, Span, Statement, StmtId, code_tokens};

impl Homes {
    /// Reads each fact of the atoms' predicates once.
    pub fn new<'a>(program: &Program, atoms: impl IntoIterator<Item = &'a GroundAtom>) -> Self {
        let mut wanted: FxHashMap<Pred, FxHashSet<&GroundAtom>> = FxHashMap::default();
        for atom in atoms {
            wanted.entry(atom.pred()).or_default().insert(atom);
        }
        let mut homes = Self::default();
        for (pred, atoms) in wanted {
            for id in program.mentions(pred).given.iter().chain(&program.mentions(pred).facts) {
                let heads = program.entry(*id).rules().iter().filter_map(Rule::head_atom);
                for head in heads.filter(|head| head.pred() == pred) {
                    let stated: Vec<&&GroundAtom> = match head.value() {
                        Some(atom) => atoms.get(&atom).into_iter().collect(),
                        None => atoms.iter().filter(|atom| Pools(program).row_has(&head.args, atom)).collect(),
                    };
                    stated.into_iter().for_each(|atom| homes.0.entry((*atom).clone()).or_default().push(*id));
                }
            }
        }
        homes.0.values_mut().for_each(Vec::dedup);
        homes
    }

    pub fn of(&self, atom: &GroundAtom) -> &[StmtId] {
        self.0.get(atom).map_or(&[], Vec::as_slice)
    }
}

/// One argument list of a fact such as `p(a,b; c,d).`, and the `;` after it.
pub(super) struct Row {
    pub span: Span,
    pub separator: Option<Span>,
}

/// The argument lists of the atom as they stand in its statement.
pub(super) fn rows(statement: &Statement, atom: &Atom) -> Vec<Row> {
    let (text, start) = (statement.source(atom.span()), atom.span().start as usize);
    let (mut rows, mut depth, mut current) = (Vec::new(), 0, None::<Span>);
    for token in code_tokens(text) {
        let (word, span) = (token.text(text), token.span.shifted(start));
        if depth == 1 && matches!(word, ";" | ")") {
            rows.push(Row {
                span: current.take().unwrap_or(span.at_start()),
                separator: (word == ";").then_some(span),
            });
        } else if depth > 0 {
            current = Some(current.map_or(span, |first| first.to(span)));
        }
        depth += i32::from(word == "(") - i32::from(word == ")");
    }
    rows
}

/// The fact or, in a pool, the row that states the atom.
pub fn place_of(program: &Program, id: StmtId, atom: &GroundAtom) -> Place {
    let statement = &program.entry(id).statement;
    let row = statement.rule().and_then(Rule::head_atom).filter(|head| !head.pool.is_empty()).and_then(|head| {
        let position = head.alternatives().position(|row| Pools(program).row_has(row, atom))?;
        Some(rows(statement, head).get(position)?.span)
    });
    Place::new(id, row.unwrap_or(statement.span))
}

//! Looks for an input and a guess in which two items share a tuple.

use super::items::Item;
use crate::analysis::engines::values::written_weight;
use crate::analysis::finding::Twins;
use crate::analysis::search::examples::GuessSearch;
use crate::analysis::search::{Encoder, FIRST, Outcome, Side, Space, helper};
use crate::program::{Kind, Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{GroundAtom, Literal, Name, Relation, Rule, StmtId, Term, Terms};

/// The search for an input ends at this many new individuals of each kind.
const MOST_INDIVIDUALS: usize = 3;

/// The items' statements with what they read, and the constraints on just those guesses.
pub fn slice(program: &Program, roots: [StmtId; 2]) -> Slice {
    let own = program.slice(roots);
    let users =
        own.preds.iter().filter(|pred| program.is_guessed(**pred)).flat_map(|pred| &program.mentions(*pred).users);
    let is_local = |id: &&StmtId| {
        let entry = program.entry(**id);
        let reads_no_more = entry.uses.iter().all(|(pred, _)| own.defines(*pred) || !program.is_guessed(*pred));
        entry.kind == Kind::Constraint && reads_no_more && !program.depends_on(entry).opaque
    };
    program.admissible_slice(roots.into_iter().chain(users.filter(is_local).copied()), &[])
}

fn variables(item: &Item) -> Vec<Name> {
    let mut names = item.variables();
    names.extend(item.tuple.variables().into_iter().filter(|name| !item.variables().contains(name)));
    names
}

fn demands(encoder: &Encoder, items: &[&Item]) -> Query {
    let mut query = Query::new();
    let terms = |names: Vec<Name>| Term::tuple(names.into_iter().map(Term::variable).collect());
    let mut globals = items[0].around.variables();
    globals.retain(|name| items.iter().any(|item| variables(item).contains(name)));
    for (side, item) in items.iter().enumerate() {
        let tuple = Term::tuple(vec![terms(globals.clone()), Term::tuple(item.tuple.clone())]);
        let mut body = encoder.body(&[&item.around[..], &item.condition].concat(), Side::Sure);
        body.extend(
            (!item.is_counted).then(|| Literal::comparison(item.tuple[0].clone(), Relation::NotEqual, Term::number(0))),
        );
        query.rule(&Rule::new(helper("_item", [tuple, Term::index(side + 1), terms(variables(item))]), body));
    }
    query.fact(&helper("_sides", [Term::index(items.len())])).encoding(include_str!("twins.lp"));
    query
}

/// `items` are one element, or two.
pub fn find(program: &Program, solver: &mut Solver, slice: &Slice, items: &[&Item]) -> Result<Option<Twins>, Stop> {
    // The aggregate itself has no say in which items there can be.
    let mut below = slice.clone();
    below.members.retain(|member| member.entry.is_guess() || items.iter().all(|item| item.stmt != member.id));
    let encoder = Encoder::new(program, &below, FIRST);
    let search = GuessSearch::meeting(&encoder, items[0].stmt, demands(&encoder, items)).keeping(|_| true);
    // So that the weights of an input are numbers.
    let weighed = items.iter().filter(|item| !item.is_counted).map(|item| {
        let is_a_number =
            Literal::comparison(written_weight(&item.tuple[0]).clone(), Relation::Greater, Term::number(1));
        Rule::constraint([&item.condition[..], &[is_a_number]].concat())
    });
    let weighed: Vec<Rule> = weighed.collect();
    let space = Space::new(program, slice.rules().chain(&weighed), &slice.inputs, None).at_most(MOST_INDIVIDUALS);
    let Outcome::Found(found) = search.input(solver, &space)? else { return Ok(None) };
    let marks: Vec<&GroundAtom> = found.marked("_twin").collect();
    let values = |mark: &GroundAtom, item: &Item| {
        variables(item).into_iter().zip(mark.args[1].args().iter().map(|value| value.to_term())).collect()
    };
    let (Some(first), Some(last)) = (marks.first(), marks.last()) else { return Ok(None) };
    Ok(Some(Twins {
        values: [values(first, items[0]), values(last, items[items.len() - 1])],
        witness: found.facts.clone(),
    }))
}

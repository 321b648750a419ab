//! The models of the layers, each with the rules that gave way in it.

use super::{Flat, Semantics};
use crate::analysis::search::helper;
use crate::program::{Kind, Program, Ruling};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{FileId, GroundAtom, Literal, Pred, Rule, StmtId, Term};

#[derive(Default)]
pub struct Model {
    /// Sorted.
    pub atoms: Vec<GroundAtom>,
    /// A rule, the atom that it is about, and the rule that rejects it.
    pub rejected: Vec<(StmtId, GroundAtom, StmtId)>,
    /// A rule, the atom that it may not derive, and the higher rule whose body that blocks.
    pub blocked: Vec<(StmtId, GroundAtom, StmtId)>,
    /// The false atoms that applicable rules rely on, with the layer of each such rule.
    assumptions: Vec<(GroundAtom, FileId)>,
}

/// The flattened layers with the facts of their instances.
fn flat_query(program: &Program, flat: &Flat, blocking: bool) -> Query {
    let mut query = Query::new();
    let unless = |ruling: &Ruling| {
        (blocking && !ruling.denies).then(|| Literal::not(helper("_blocked", [ruling.atom.to_term()])))
    };
    let instances = program
        .entries()
        .filter(|(_, entry)| entry.in_instance)
        .flat_map(|(_, entry)| entry.rules())
        .filter(|rule| rule.is_fact());
    for rule in flat.rules(unless).iter().map(|(_, rule)| rule).chain(instances) {
        query.rule(rule);
    }
    for (_, entry) in program.entries().filter(|(_, entry)| entry.kind == Kind::External) {
        query.statement(entry);
    }
    query
}

fn observe(program: &Program, flat: &Flat, blocking: bool, query: &mut Query) {
    let layer = |id: FileId| Term::index(id.0 as usize);
    for (number, ruling) in
        flat.rulings.iter().enumerate().filter(|(_, ruling)| blocking || flat.is_contested(ruling.atom.pred()))
    {
        let ((atom, body), number) = ((ruling.atom.clone(), ruling.body.clone()), Term::index(number));
        query.rule(&Rule::new(helper("_applies", [number.clone(), atom.to_term()]), body.clone()));
        query.fact(&helper("_ruling", [number.clone(), layer(ruling.layer), Term::index(ruling.denies.into())]));
        for (position, literal) in body.iter().enumerate().filter(|_| blocking) {
            let Some(this) = literal.atom().filter(|atom| !crate::syntax::Terms::has_anonymous(*atom)) else {
                continue;
            };
            if literal.positive_atom().is_none() {
                query.show_as(&helper("_assumes", [number.clone(), this.to_term()]), &body);
            } else if flat.is_contested(atom.pred()) {
                let mut rest = body.clone();
                rest[position] = helper("_blocked", [this.to_term()]).into();
                query.rule(&Rule::new(helper("_needs", [number.clone(), atom.to_term(), this.to_term()]), rest));
            }
        }
    }
    for atom in program.preds().map(Pred::general_atom) {
        query.rule(&Rule::new(helper("_true", [atom.to_term()]), vec![atom.into()]));
    }
    for (high, low) in program.layout().order().filter(|_| blocking) {
        query.fact(&helper("_above", [layer(high), layer(low)]));
    }
    query.show("_true", 1).show("_applies", 2);
    if blocking {
        query.encoding(include_str!("blocking.lp"));
    }
}

fn read(flat: &Flat, shown: &[GroundAtom]) -> Model {
    let about = |name: &'static str| {
        shown
            .iter()
            .filter(move |atom| atom.name == name)
            .filter_map(|atom| Some((&flat.rulings[atom.args[0].as_index()?], atom.args[1].as_atom()?)))
    };
    let mut applying: Vec<_> = about("_applies").collect();
    applying.sort_by_key(|(ruling, atom)| (*atom, ruling.stmt));
    let mut model = Model {
        assumptions: about("_assumes").map(|(ruling, atom)| (atom.clone(), ruling.layer)).collect(),
        ..Model::default()
    };
    model.atoms =
        shown.iter().filter(|atom| atom.name == "_true").filter_map(|atom| atom.args[0].as_atom().cloned()).collect();
    model.atoms.sort();
    for rulings in applying.chunk_by(|a, b| a.1 == b.1) {
        let atom = rulings[0].1;
        let mut reasons =
            shown.iter().filter(|other| other.name == "_justified" && other.args[0].as_atom() == Some(atom));
        let blocker = reasons.find_map(|atom| Some(flat.rulings[atom.args[1].as_index()?].stmt));
        for (ruling, _) in rulings {
            model.blocked.extend(blocker.filter(|_| !ruling.denies).map(|by| (ruling.stmt, atom.clone(), by)));
            let by = rulings
                .iter()
                .find(|(other, _)| other.denies != ruling.denies && flat.rejects(other.layer, ruling.layer));
            let has_its_way = model.atoms.binary_search(atom).is_ok() != ruling.denies;
            model.rejected.extend(by.filter(|_| !has_its_way).map(|(by, _)| (ruling.stmt, atom.clone(), by.stmt)));
        }
    }
    // A rule for `-a` is rejected both as that and as a denial of `a`.
    model.rejected.sort_by_key(|(stmt, atom, by)| (*stmt, *by, atom.args.clone(), atom.negative));
    model.rejected.dedup_by(|a, b| (a.0, a.2, a.1.opposite()) == (b.0, b.2, b.1.clone()));
    model
}

/// Whether each assumption of `other` that `model` falsifies is made below one of `model`'s that `other` falsifies.
fn beats(program: &Program, model: &Model, other: &Model) -> bool {
    let falsified = |model: &Model, by: &Model| -> Vec<FileId> {
        model
            .assumptions
            .iter()
            .filter(|(atom, _)| by.atoms.binary_search(atom).is_ok())
            .map(|(_, layer)| *layer)
            .collect()
    };
    let (this, others) = (falsified(model, other), falsified(other, model));
    !others.is_empty() && others.iter().all(|low| this.iter().any(|high| program.layout().overrides(*high, *low)))
}

/// Up to `most` models in order, or all for 0.
pub fn models(
    program: &Program,
    flat: &Flat,
    semantics: Semantics,
    solver: &mut Solver,
    most: usize,
) -> Result<Vec<Model>, Stop> {
    let blocking = semantics == Semantics::Dependency;
    let mut query = flat_query(program, flat, blocking);
    observe(program, flat, blocking, &mut query);
    // Which models are preferred is known only once all are.
    let mut all: Vec<Model> =
        solver.models(&query, if blocking { 0 } else { most }, &[])?.iter().map(|shown| read(flat, shown)).collect();
    all.sort_by(|a, b| (a.blocked.len(), &a.atoms).cmp(&(b.blocked.len(), &b.atoms)));
    let mut seen = rustc_hash::FxHashSet::default();
    let kept: Vec<bool> = all
        .iter()
        .map(|model| seen.insert(&model.atoms) && !(blocking && all.iter().any(|other| beats(program, other, model))))
        .collect();
    Ok(all
        .into_iter()
        .zip(kept)
        .filter_map(|(model, kept)| kept.then_some(model))
        .take(if most == 0 { usize::MAX } else { most })
        .collect())
}

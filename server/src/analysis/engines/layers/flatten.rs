//! One plain program whose answer sets are the dynamic, or the refined dynamic, stable models of the layers.
//!
//! For an atom that rules contest, `not a` is derived like an atom of its own, so that a rule
//! cannot override another on the strength of its own conclusion.

use std::collections::BTreeSet;

use crate::analysis::search::Normal;
use crate::analysis::search::words::obstacle;
use crate::program::{Kind, Opaque, Program, Ruling, Stance, may_match};
use crate::syntax::{Atom, Element, FileId, Literal, LiteralKind, Pred, Rule, Sign, StmtId, Term, TermKind, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    /// A rule is rejected by an applicable rule with the opposite head in a higher layer
    Dynamic,
    /// Or in the same layer; for chains of layers only
    Refined,
    /// A conflict may also be resolved by blocking the body of the higher rule
    Dependency,
}

pub struct Flat<'a> {
    program: &'a Program,
    /// A rule for `-a` also denies `a`, and the other way round.
    pub rulings: Vec<Ruling>,
    /// Constraints, choices and disjunctions, which no layer overrides.
    others: Vec<(StmtId, Rule)>,
    /// Each layer with the predicates that it asserts, and those that it denies.
    stances: BTreeSet<(Stance, FileId)>,
    refined: bool,
}

impl<'a> Flat<'a> {
    /// Fails with the place and cause of the first statement that cannot be flattened.
    /// Where the layers are no chain, `refined` is not defined, and `dynamic` is used.
    pub fn new(program: &'a Program, semantics: Semantics) -> Result<Self, (StmtId, String)> {
        let refined = semantics != Semantics::Dynamic && program.layout().is_chain();
        let mut this = Self { program, rulings: Vec::new(), others: Vec::new(), stances: BTreeSet::new(), refined };
        let mut entries: Vec<_> = program.entries().filter(|(_, entry)| !entry.in_instance).collect();
        entries.sort_by_key(|(id, _)| program.order(*id));
        for (stmt, entry) in entries {
            if let Some(why) = entry.opaque.filter(|why| entry.kind != Kind::Other || *why == Opaque::Broken) {
                return Err((stmt, format!("The models depend on {}.", obstacle(program, stmt, why, Some(stmt.file)))));
            }
            if !matches!(entry.kind, Kind::Other | Kind::External) {
                let others = entry.rules().iter().filter(|rule| rule.ruling().is_none());
                this.others.extend(others.map(|rule| (stmt, rule.clone())));
            }
            for ruling in program.rulings(stmt) {
                let is_opposed =
                    !ruling.denies && program.mentions(ruling.atom.pred().opposite()).is_defined_by_encoding();
                let implied =
                    is_opposed.then(|| Ruling { atom: ruling.atom.opposite(), denies: true, ..ruling.clone() });
                this.rulings.push(ruling);
                this.rulings.extend(implied);
            }
        }
        this.stances = this.rulings.iter().map(|ruling| (ruling.stance(), ruling.layer)).collect();
        let guessed = this.others.iter().find_map(|(stmt, rule)| {
            Some((*stmt, rule.head_atoms().into_iter().find(|head| this.is_contested(head.pred()))?))
        });
        if let Some((stmt, head)) = guessed {
            return Err((
                stmt,
                format!(
                    "`{}` is guessed here and denied by another rule. Layers order rules with one literal for a head.",
                    head.pred()
                ),
            ));
        }
        Ok(this)
    }

    fn layers_that(&self, pred: Pred, deny: bool) -> impl Iterator<Item = FileId> + '_ {
        self.stances.range(((pred, deny), FileId::FIRST)..=((pred, deny), FileId::LAST)).map(|(.., layer)| *layer)
    }

    pub fn is_contested(&self, pred: Pred) -> bool {
        self.layers_that(pred, true).next().is_some()
    }

    /// Whether an applicable rule of layer `by` rejects one with the opposite head in `layer`.
    pub fn rejects(&self, by: FileId, layer: FileId) -> bool {
        self.program.layout().overrides(by, layer) || self.refined && by == layer
    }

    /// A helper atom about `atom`, with a name that the program does not have.
    fn helper(&self, role: &str, atom: &Atom, layer: Option<Term>) -> Atom {
        // The prime keeps `neg_p` apart from `-p`.
        let (sign, prime) =
            (if atom.negative { "neg_" } else { "" }, if atom.name.starts_with("neg_") { "'" } else { "" });
        let name = self.program.fresh_name(format!("{role}_{sign}{}{prime}", atom.name));
        Atom::new(name, atom.args.iter().cloned().chain(layer).collect())
    }

    /// That a rule of the layer with this head, or with `not` before it, is applicable.
    fn stance(&self, atom: &Atom, denies: bool, layer: FileId) -> Atom {
        let units = self.program.units();
        let name = |id: FileId| {
            self.program.file(id).map(|file| file.name().replace(['"', '\\', '\n'], "_")).unwrap_or_default()
        };
        let namesakes = units
            .iter()
            .take_while(|unit| unit.file.id != layer)
            .filter(|unit| name(unit.file.id) == name(layer))
            .count();
        let label = TermKind::String(format!("{}{}", name(layer), "'".repeat(namesakes)).into());
        self.helper(if denies { "denies" } else { "asserts" }, atom, Some(label.into()))
    }

    /// The body, in which `not a` for an asserted `a` holds only once a denial of `a` is derived.
    fn founded(&self, body: &[Literal]) -> Vec<Literal> {
        let mut founded = body.to_vec();
        for atom in body.iter().filter_map(Literal::negated_atom).filter(|atom| self.is_contested(atom.pred())) {
            let each =
                Normal { head: None, body: vec![atom.clone().into()], rivals: Vec::new(), chosen: false }.named();
            let (atom, sign) = if atom.has_anonymous() {
                (each.body[0].atom().unwrap_or(atom), Sign::Plain)
            } else {
                (atom, Sign::NotNot)
            };
            for layer in self.layers_that(atom.pred(), false) {
                let asserted = Literal::new(sign, LiteralKind::Atom(self.stance(atom, false, layer)));
                let condition = Element::of(self.helper("denied", atom, None).into(), vec![asserted]);
                founded.push(Literal::new(Sign::Plain, LiteralKind::Conditional(Box::new(condition))));
            }
        }
        founded
    }

    /// The rules of the [resolved](Program::resolved) program, which reads far better, if its answer sets are just the models.
    /// They are unless an atom bears on whether it is itself overridden, or `not a` decides between `a` and `-a`.
    pub fn guarded_rules(&self) -> Option<Vec<(Option<StmtId>, Rule)>> {
        let resolved = self.program.clone().resolved();
        let contested: BTreeSet<Pred> =
            self.stances.iter().filter(|((_, denies), _)| *denies).map(|((pred, _), _)| pred.unsigned()).collect();
        for pred in contested {
            let dependants: BTreeSet<Pred> = resolved.dependants([pred, pred.opposite()]).0.into_iter().collect();
            let (mut is_circular, mut is_denied) = (false, false);
            for ruling in self.rulings.iter().filter(|ruling| ruling.atom.pred().unsigned() == pred) {
                ruling
                    .body
                    .iter()
                    .for_each(|literal| literal.atoms(&mut |atom, _| is_circular |= dependants.contains(&atom.pred())));
                is_denied |= self.program.entry(ruling.stmt).kind == Kind::Constraint;
            }
            let layout = self.program.layout();
            let asserting =
                |pred: Pred| self.rulings.iter().filter(move |ruling| !ruling.denies && ruling.atom.pred() == pred);
            let is_unordered = |a: &Ruling, b: &Ruling| {
                !layout.overrides(a.layer, b.layer)
                    && !layout.overrides(b.layer, a.layer)
                    && (self.program.constant_names().next().is_some() || may_match(&a.atom, &b.atom))
            };
            if is_circular
                || is_denied && asserting(pred).any(|a| asserting(pred.opposite()).any(|b| is_unordered(a, b)))
            {
                return None;
            }
        }
        let mut entries: Vec<_> = resolved.entries().collect();
        entries.retain(|(_, entry)| !entry.in_instance && !matches!(entry.kind, Kind::Other | Kind::External));
        entries.sort_by_key(|(id, _)| resolved.order(*id));
        Some(
            entries
                .iter()
                .flat_map(|(id, entry)| entry.rules().iter().map(|rule| (Some(id.written()), rule.clone())))
                .collect(),
        )
    }

    /// The rules, each with the statement that it comes from. `unless` may add a literal that switches a ruling off.
    pub fn rules(&self, unless: impl Fn(&Ruling) -> Option<Literal>) -> Vec<(Option<StmtId>, Rule)> {
        let mut rules = Vec::new();
        for ruling in &self.rulings {
            let (atom, mut body) = (ruling.atom.clone(), ruling.body.clone());
            body.extend(unless(ruling));
            let mut own = self.founded(&body);
            if self.is_contested(atom.pred()) {
                rules.push((Some(ruling.stmt), Rule::new(self.stance(&atom, ruling.denies, ruling.layer), body)));
                let rejecting =
                    self.layers_that(atom.pred(), !ruling.denies).filter(|by| self.rejects(*by, ruling.layer));
                own.extend(rejecting.map(|by| Literal::not(self.stance(&atom, !ruling.denies, by))));
            }
            rules.push((
                Some(ruling.stmt),
                Rule::new(if ruling.denies { self.helper("denied", &atom, None) } else { atom }, own),
            ));
        }
        rules.extend(self.others.iter().map(|(stmt, rule)| (Some(*stmt), rule.clone())));
        rules.sort_by_key(|(stmt, _)| stmt.map(|id| self.program.order(id)));
        let contested: BTreeSet<Pred> =
            self.stances.iter().filter(|((_, denies), _)| *denies).map(|((pred, _), _)| *pred).collect();
        for atom in contested.into_iter().map(Pred::general_atom) {
            let denied = self.helper("denied", &atom, None);
            rules.push((None, Rule::constraint(vec![atom.clone().into(), denied.clone().into()])));
            for layer in self.layers_that(atom.pred(), false) {
                let undecided = vec![
                    self.stance(&atom, false, layer).into(),
                    Literal::not(atom.clone()),
                    Literal::not(denied.clone()),
                ];
                rules.push((None, Rule::constraint(undecided)));
            }
        }
        rules
    }
}

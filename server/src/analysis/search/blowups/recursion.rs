//! What the text shows of a recursion that builds larger and larger terms.
//!
//! An argument is *loose* if a rule of the recursion makes it grow and nothing in that rule bounds it, or if it is copied
//! from a loose one. Only a cycle of rules that hand a loose value on without testing it can run for ever.

use std::collections::BTreeSet;

use super::change::{Change, between, far_ends};
use super::pump::{self, Edge};
use crate::analysis::search::{Normal, normal_forms};
use crate::program::{Kind, Program, may_match};
use crate::syntax::{Atom, Literal, Name, Pred, Relation, Sign, StmtId, Term, TermKind, Terms};

/// How many rules deep an atom is followed to see that it is never a fact.
const DEEPEST_GUESS: usize = 3;

pub type Position = (Pred, usize);

/// One head of a rule, with its equations solved.
pub struct Form {
    pub stmt: StmtId,
    pub head: Atom,
    pub body: Vec<Literal>,
    /// Its head is never a fact.
    pub is_guess: bool,
}

/// A rule that takes a loose argument of a body atom into its head.
pub struct Link {
    pub form: usize,
    pub carrier: Atom,
    pub from: usize,
    pub to: usize,
    pub change: Change,
    /// The change holds where this is positive.
    pub step: Option<Term>,
}

pub struct Recursion<'a> {
    program: &'a Program,
    /// The component, sorted.
    pub preds: Vec<Pred>,
    pub forms: Vec<Form>,
    loose: BTreeSet<Position>,
    pub links: Vec<Link>,
}

/// The rule at each far end of an interval that grows with the recursion, or the rule as it is if it has none.
fn narrowed(program: &Program, normal: Normal) -> Vec<Normal> {
    let component = |atom: &Atom| program.traits(atom.pred()).component;
    let own = normal.head.as_ref().map(component);
    let atoms = normal.body.iter().filter_map(Literal::positive_atom);
    let carried: Vec<Name> = atoms.filter(|atom| Some(component(atom)) == own).flat_map(Terms::variables).collect();
    let mut cases = Vec::new();
    for (position, literal) in normal.body.iter().enumerate() {
        for end in far_ends(literal, &carried) {
            let mut case = normal.clone();
            case.body.splice(position..=position, end);
            cases.push(case);
        }
    }
    if cases.is_empty() { vec![normal] } else { cases }
}

fn solved(stmt: StmtId, normal: Normal, is_external: bool) -> Option<Form> {
    let Normal { head, mut body, rivals, chosen } = normal;
    let mut head = head?;
    let definition = |literal: &Literal| {
        let [(left, Relation::Equal, right)] = literal.implied_comparisons()[..] else { return None };
        let solves = |(other, value): (&Term, &Term)| {
            let is_single = !value.any_term(|term| matches!(term.kind, TermKind::Interval(_)));
            other
                .as_variable()
                .filter(|name| is_single && value.occurrences(*name) == 0)
                .map(|name| (name, value.clone()))
        };
        solves((left, right)).or_else(|| solves((right, left)))
    };
    while let Some((position, (name, value))) =
        body.iter().enumerate().find_map(|(at, literal)| Some((at, definition(literal)?)))
    {
        body.remove(position);
        let put = |other: Name| (other == name).then(|| value.clone());
        (head, body) = (head.substituted(put), body.substituted(put));
    }
    Some(Form { stmt, head, body, is_guess: chosen || is_external || !rivals.is_empty() })
}

fn forms(program: &Program, pred: Pred) -> impl Iterator<Item = Form> + '_ {
    let seen = program.deriving(pred).filter(|(_, entry)| entry.opaque.is_none());
    let all = seen.flat_map(move |(id, entry)| {
        entry
            .rules()
            .iter()
            .flat_map(normal_forms)
            .flat_map(move |normal| narrowed(program, normal.named()))
            .filter_map(move |normal| solved(id, normal, entry.kind == Kind::External))
    });
    all.filter(move |form| form.head.pred() == pred)
}

pub fn mentions(node: &impl Terms, variables: &[Name]) -> bool {
    node.any_term(|term| term.as_variable().is_some_and(|name| variables.contains(&name)))
}

/// Whether a comparison that holds goes on holding while the variables change this way.
fn keeps_holding(literal: &Literal, variables: &[Name], way: Change) -> bool {
    let links = literal.implied_comparisons();
    let is_one_sided = |(left, relation, right): &(&Term, Relation, &Term)| {
        let (own, relation, other) =
            if mentions(*left, variables) { (left, *relation, right) } else { (right, relation.mirrored(), left) };
        let is_away = match way {
            Change::Up => matches!(relation, Relation::Greater | Relation::GreaterEqual),
            Change::Down => matches!(relation, Relation::Less | Relation::LessEqual),
            _ => false,
        };
        is_away && own.offset().0.is_some_and(|base| base.as_variable().is_some()) && !mentions(*other, variables)
    };
    !links.is_empty() && links.iter().all(is_one_sided)
}

impl<'a> Recursion<'a> {
    /// The recursion of the predicate's component, if some input might make it run for ever.
    pub fn of(program: &'a Program, pred: Pred) -> Option<Self> {
        let preds = program.component(pred);
        let builds = |term: &Term| !term.children().is_empty() && !term.is_ground();
        let mut rules = preds.iter().flat_map(|pred| program.deriving(*pred)).flat_map(|(_, entry)| entry.rules());
        if !rules.any(|rule| rule.any_term(builds)) {
            return None;
        }
        let forms = preds.iter().flat_map(|pred| forms(program, *pred)).collect();
        let mut this = Self { program, preds, forms, loose: BTreeSet::new(), links: Vec::new() };
        this.loose = this.seeds();
        while this.spread() {}
        this.links = this
            .candidates()
            .filter(|link| {
                this.is_loose(&link.carrier, link.from) && this.is_loose(&this.forms[link.form].head, link.to)
            })
            .collect();
        let has_a_start = |form: &Form| this.own_atoms(form).next().is_none();
        let is_stated = |pred: &Pred| {
            program.is_open(*pred) || program.mentions(*pred).definers().any(|id| program.entry(id).kind == Kind::Fact)
        };
        let starts = this.forms.iter().any(has_a_start) || this.preds.iter().any(is_stated);
        (starts && this.cycle(|_| true).is_some()).then_some(this)
    }

    pub fn has(&self, atom: &Atom) -> bool {
        self.preds.binary_search(&atom.pred()).is_ok()
    }

    pub fn is_loose(&self, atom: &Atom, position: usize) -> bool {
        self.loose.contains(&(atom.pred(), position))
    }

    /// The arguments that are not loose.
    pub fn kept<'t>(&'t self, atom: &'t Atom) -> impl Iterator<Item = &'t Term> {
        atom.args.iter().enumerate().filter(|(position, _)| !self.is_loose(atom, *position)).map(|(_, arg)| arg)
    }

    fn own_atoms<'f>(&'f self, form: &'f Form) -> impl Iterator<Item = &'f Atom> {
        form.body.iter().filter_map(Literal::positive_atom).filter(|atom| self.has(atom))
    }

    /// The loose arguments of the body.
    pub fn carried<'f>(&'f self, form: &'f Form) -> impl Iterator<Item = (&'f Atom, usize)> {
        let all = self.own_atoms(form).flat_map(|atom| (0..atom.args.len()).map(move |position| (atom, position)));
        all.filter(|(atom, position)| self.is_loose(atom, *position))
    }

    pub fn loose_variables(&self, form: &Form) -> Vec<Name> {
        self.carried(form).flat_map(|(atom, position)| atom.args[position].variables()).collect()
    }

    fn candidates(&self) -> impl Iterator<Item = Link> + '_ {
        self.forms.iter().enumerate().flat_map(move |(number, form)| {
            let sources = self.own_atoms(form).flat_map(|atom| (0..atom.args.len()).map(move |from| (atom, from)));
            let pairs = sources.flat_map(|(atom, from)| (0..form.head.args.len()).map(move |to| (atom, from, to)));
            pairs.filter_map(move |(carrier, from, to)| {
                let (change, step) = between(&carrier.args[from], &form.head.args[to])?;
                // Only the rule's own head is known to fit a pattern.
                let is_a_pattern = matches!(carrier.args[from].kind, TermKind::Function(..));
                (!is_a_pattern || (carrier.pred(), from) == (form.head.pred(), to)).then(|| Link {
                    form: number,
                    carrier: carrier.clone(),
                    from,
                    to,
                    change,
                    step: step.cloned(),
                })
            })
        })
    }

    /// Whether nothing but `not` and the recursion's own atoms can stop the variables from changing this way.
    fn is_unbounded(&self, form: &Form, variables: &[Name], way: Change) -> bool {
        form.body.iter().filter(|literal| mentions(*literal, variables)).all(|literal| match literal.atom() {
            Some(atom) => literal.sign == Sign::Not || literal.sign == Sign::Plain && self.has(atom),
            None => keeps_holding(literal, variables, way),
        })
    }

    fn seeds(&self) -> BTreeSet<Position> {
        let grows = |link: &Link| {
            let variables = link.carrier.args[link.from].variables();
            link.change != Change::Same && self.is_unbounded(&self.forms[link.form], &variables, link.change)
        };
        self.candidates().filter(grows).map(|link| (self.forms[link.form].head.pred(), link.to)).collect()
    }

    /// Makes loose each argument of a head that only loose arguments give a value. Says whether there was any.
    fn spread(&mut self) -> bool {
        let mut found = Vec::new();
        for form in &self.forms {
            let mut variables = self.loose_variables(form);
            let atoms = || form.body.iter().filter_map(Literal::positive_atom);
            variables.retain(|name| !atoms().any(|atom| self.kept(atom).any(|arg| arg.occurrences(*name) > 0)));
            let positions =
                (0..form.head.args.len()).filter(|position| mentions(&form.head.args[*position], &variables));
            found.extend(positions.map(|position| (form.head.pred(), position)));
        }
        let count = self.loose.len();
        self.loose.extend(found);
        self.loose.len() > count
    }

    /// Whether the rule applies whatever its loose variables are, but for what it has under `not`.
    pub fn is_free(&self, form: &Form, way: Change) -> bool {
        let variables = self.loose_variables(form);
        let mut atoms = self.own_atoms(form).chain([&form.head]);
        self.is_unbounded(form, &variables, way)
            && atoms.all(|atom| !self.kept(atom).any(|arg| mentions(arg, &variables)))
    }

    /// The loose arguments of the body, beside the link's own, that have its value.
    pub fn needs<'l>(&'l self, link: &'l Link) -> impl Iterator<Item = (&'l Atom, usize)> {
        let variables = link.carrier.args[link.from].variables();
        self.carried(&self.forms[link.form]).filter(move |(atom, position)| {
            (*atom, *position) != (&link.carrier, link.from) && mentions(&atom.args[*position], &variables)
        })
    }

    /// The first link of a growing cycle of links that `count`.
    fn cycle(&self, count: impl Fn(&Link) -> bool) -> Option<&Link> {
        let edge = |(number, link): (usize, &Link)| Edge {
            from: (link.carrier.pred(), link.from),
            to: (self.forms[link.form].head.pred(), link.to),
            needs: self.needs(link).map(|(atom, position)| (atom.pred(), position)).collect(),
            change: link.change,
            link: number,
        };
        let edges: Vec<Edge<Position>> =
            self.links.iter().enumerate().filter(|(_, link)| count(link)).map(edge).collect();
        let allows = |edge: &Edge<Position>, way| self.is_free(&self.forms[self.links[edge.link].form], way);
        Some(&self.links[pump::find(&edges, allows, |_| true)?[0].link])
    }

    /// Whether grounding leaves each such atom undecided, so that `not` before it stops nothing.
    pub fn is_never_a_fact(&self, atom: &Atom) -> bool {
        self.stays_open(atom, DEEPEST_GUESS)
    }

    fn stays_open(&self, atom: &Atom, depth: usize) -> bool {
        let (program, pred) = (self.program, atom.pred());
        // The recursion's own first state is behind it once it has begun.
        let is_initial = |head: &Atom| {
            let is_early = |position: usize| {
                self.is_loose(head, position) && matches!(head.args[position].as_number(), Some(0 | 1))
            };
            (0..head.args.len()).any(is_early)
        };
        let is_open = |literal: &Literal| match (literal.atom(), literal.sign) {
            (Some(other), Sign::Not) => self.has(other) && self.has(atom),
            (Some(other), _) => depth > 0 && self.stays_open(other, depth - 1),
            (None, _) => false,
        };
        let mentions = program.mentions(pred);
        let facts = mentions.facts.iter().chain(&mentions.given).flat_map(|id| program.entry(*id).rules());
        let mut heads =
            facts.filter_map(|fact| fact.head_atom()).filter(|head| head.pred() == pred && may_match(atom, head));
        let mut rules = forms(program, pred).filter(|form| may_match(atom, &form.head));
        (!program.is_open(pred) || !mentions.externals.is_empty())
            && program.deriving(pred).all(|(_, entry)| entry.opaque.is_none())
            && heads.all(is_initial)
            && rules.all(|form| form.is_guess || is_initial(&form.head) || form.body.iter().any(is_open))
    }

    /// Whether the link's head is as good a carrier as its own was, whatever the data.
    fn is_steady(&self, link: &Link) -> bool {
        let form = &self.forms[link.form];
        let (variables, mut heads) = (self.loose_variables(form), self.kept(&form.head));
        let fits = |arg: &Term| match (heads.next(), arg.as_variable()) {
            (_, Some(name)) if form.body.occurrences(name) == 1 && link.step.occurrences(name) == 0 => true,
            (head, name) => head == Some(arg) && (name.is_some() || link.carrier.pred() == form.head.pred()),
        };
        let mut negated = form.body.iter().filter_map(Literal::negated_atom).filter(|atom| mentions(*atom, &variables));
        let is_switched_off = |literal: &Literal| literal.is_ground() && literal.atom().is_none();
        self.kept(&link.carrier).all(fits)
            && negated.all(|atom| self.is_never_a_fact(atom))
            && !form.body.iter().any(is_switched_off)
    }

    /// The link that makes the recursion run for ever once it applies at all, if the text shows one.
    pub fn surely_endless(&self) -> Option<&Link> {
        self.cycle(|link| self.is_steady(link))
    }
}

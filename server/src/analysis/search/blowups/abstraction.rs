//! Decides whether a recursion runs for ever on the data, by grounding it without its loose arguments.
//!
//! That is finite. It runs for ever if those atoms lie on a cycle along which the loose value grows, and the rule that
//! makes it grow applies a first time to atoms as they really are.

use rustc_hash::FxHashSet;

use super::pump::{self, Edge};
use super::recursion::{Form, mentions};
use super::{Change, Link, Recursion};
use crate::analysis::finding::Endless;
use crate::analysis::search::{INPUT, Space, as_written, helper, renamed};
use crate::program::{Program, Slice};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Name, Relation, Rule, StmtId, Term, TermKind, Value};

/// The letter of the atoms without their loose arguments.
const ABSTRACT: char = 'z';
/// The steps of the space of inputs up to the first with two individuals.
const STEPS_TRIED: usize = 3;

fn derive(query: &mut Query, form: &Form, head: Atom, body: Vec<Literal>) {
    query.rule(&if form.is_guess { Rule::choice(head, body) } else { Rule::new(head, body) });
}

struct Abstraction<'a> {
    recursion: &'a Recursion<'a>,
    query: Query,
    projections: usize,
}

impl Abstraction<'_> {
    fn atom(&self, atom: &Atom) -> Atom {
        if !self.recursion.has(atom) {
            return atom.clone();
        }
        let name = format!("_{}_{}", renamed(ABSTRACT, atom).name, atom.args.len());
        helper(&name, self.recursion.kept(atom).cloned())
    }

    /// An atom that is a fact if this one is for any value of the variables.
    fn projected(&mut self, atom: &Atom, variables: &[Name]) -> Atom {
        self.projections += 1;
        let (name, general) = (format!("_some{}", self.projections), atom.pred().general_atom());
        let is_kept =
            |position: &usize| !mentions(&atom.args[*position], variables) && !self.recursion.is_loose(atom, *position);
        let part = |other: &Atom| {
            helper(&name, (0..atom.args.len()).filter(is_kept).map(|position| other.args[position].clone()))
        };
        let (rule, projected) = (Rule::new(part(&general), vec![self.atom(&general).into()]), part(atom));
        self.query.rule(&rule);
        projected
    }

    fn body(&mut self, form: &Form) -> Vec<Literal> {
        let (variables, mut body) = (self.recursion.loose_variables(form), Vec::new());
        for literal in &form.body {
            match (literal.positive_atom(), literal.negated_atom()) {
                (Some(atom), _) => body.push(self.atom(atom).into()),
                (_, Some(atom)) if self.recursion.has(atom) || mentions(atom, &variables) => {
                    let stops = !self.recursion.is_never_a_fact(atom);
                    body.extend(stops.then(|| Literal::not(self.projected(atom, &variables))));
                }
                _ if mentions(literal, &variables) => {}
                _ => body.push(literal.clone()),
            }
        }
        body
    }

    /// The rules as they are, but for those that compute a loose argument. They give the atoms to start from.
    fn starts(&mut self) {
        let recursion = self.recursion;
        for form in &recursion.forms {
            let variables = recursion.loose_variables(form);
            let mut arguments =
                recursion.carried(form).map(|(atom, position)| &atom.args[position]).chain(&form.head.args);
            if !arguments.any(|arg| arg.as_variable().is_none() && mentions(arg, &variables)) {
                derive(&mut self.query, form, form.head.clone(), form.body.clone());
            }
        }
        for atom in recursion.preds.iter().map(|pred| pred.general_atom()) {
            self.query.rule(&Rule::new(self.atom(&atom), vec![atom.clone().into()]));
        }
    }

    fn node(&self, atom: &Atom, position: usize) -> Term {
        let pred = self.recursion.preds.binary_search(&atom.pred()).unwrap_or_default();
        Term::tuple(
            [Term::index(pred), Term::index(position)].into_iter().chain(self.recursion.kept(atom).cloned()).collect(),
        )
    }

    /// Declares `_link(N,From,To,Needs)` for each instance, and `_applies(N)` if it does to real atoms.
    fn link(&mut self, number: usize, link: &Link, mut body: Vec<Literal>) {
        let form = &self.recursion.forms[link.form];
        let needs = self.recursion.needs(link).map(|(atom, position)| self.node(atom, position)).collect();
        let nodes = [self.node(&link.carrier, link.from), self.node(&form.head, link.to), Term::tuple(needs)];
        let step = link.step.iter().filter(|step| !mentions(*step, &self.recursion.loose_variables(form)));
        body.extend(step.map(|step| Literal::comparison(step.clone(), Relation::Greater, Term::number(0))));
        self.query.declare(&helper("_link", [Term::index(number)].into_iter().chain(nodes)), &body);
        let differs = Literal::comparison(
            link.carrier.args[link.from].clone(),
            Relation::NotEqual,
            form.head.args[link.to].clone(),
        );
        self.query.declare(&helper("_applies", [Term::index(number)]), &[&form.body[..], &[differs]].concat());
    }

    fn rules(&mut self) {
        let recursion = self.recursion;
        for (number, form) in recursion.forms.iter().enumerate() {
            if Change::GROWING.iter().any(|way| recursion.is_free(form, *way)) {
                let (head, body) = (self.atom(&form.head), self.body(form));
                derive(&mut self.query, form, head, body.clone());
                for (position, link) in recursion.links.iter().enumerate().filter(|(_, link)| link.form == number) {
                    self.link(position, link, body.clone());
                }
            }
        }
    }
}

/// All that is below the recursion, with any small input where that is open.
fn below(program: &Program, slice: &Slice, recursion: &Recursion) -> Query {
    let is_own = |id: StmtId| recursion.forms.iter().any(|form| form.stmt == id);
    let mut query = as_written(slice.members.iter().filter(|member| !is_own(member.id)), &[]);
    if !slice.inputs.is_empty() {
        let space = Space::new(program, slice.rules(), &slice.inputs, None);
        space.levels().take(STEPS_TRIED).last().iter().for_each(|level| _ = query.append(&level.query));
    }
    for atom in slice.inputs.iter().map(|input| input.general_atom()) {
        query.rule(&Rule::new(atom.clone(), vec![renamed(INPUT, &atom).into()]));
    }
    query
}

/// The atom that a node stands for.
fn pattern(recursion: &Recursion, node: &Value) -> Option<Atom> {
    let (mut atom, mut kept) =
        (recursion.preds[node.args().first()?.as_index()?].general_atom(), node.args()[2..].iter());
    for position in 0..atom.args.len() {
        atom.args[position] =
            if recursion.is_loose(&atom, position) { TermKind::Anonymous.into() } else { kept.next()?.to_term() };
    }
    Some(atom)
}

pub fn confirm(
    program: &Program,
    solver: &mut Solver,
    slice: &Slice,
    recursion: &Recursion,
) -> Result<Option<Endless>, Stop> {
    let mut abstraction = Abstraction { recursion, query: below(program, slice, recursion), projections: 0 };
    abstraction.starts();
    abstraction.rules();
    let mut session = solver.open_to_ground(&abstraction.query, &[])?;
    let applying: FxHashSet<usize> =
        session.atoms("_applies", 1)?.iter().filter_map(|atom| atom.args[0].as_index()).collect();
    let edge = |GroundAtom { args, .. }: GroundAtom| {
        let [link, from, to, needs] = <[Value; 4]>::try_from(args).ok()?;
        let link = link.as_index()?;
        Some(Edge { from, to, needs: needs.args().to_vec(), change: recursion.links[link].change, link })
    };
    let edges: Vec<Edge<Value>> = session.atoms("_link", 4)?.into_iter().filter_map(edge).collect();
    let form = |link: usize| &recursion.forms[recursion.links[link].form];
    let free: Vec<[bool; 3]> =
        (0..recursion.links.len()).map(|link| Change::GROWING.map(|way| recursion.is_free(form(link), way))).collect();
    let allows = |edge: &Edge<Value>, way| {
        Change::GROWING.iter().zip(free[edge.link]).any(|(change, is_free)| *change == way && is_free)
    };
    Ok(pump::find(&edges, allows, |edge| applying.contains(&edge.link)).map(|cycle| Endless {
        rule: form(cycle[0].link).stmt,
        link: cycle[0].link,
        cycle: cycle.iter().filter_map(|edge| pattern(recursion, &edge.from)).collect(),
    }))
}

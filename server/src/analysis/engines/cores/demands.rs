//! All that a slice asks of a guess, each as a body that must not hold.
//!
//! A rule `h :- B.` is the choice `{ h } :- B.` with the demand `:- B, not h.` So a rule too can be switched off in a way
//! that only adds answer sets, and a core names the rules that lead from its facts to its constraints.

use rustc_hash::FxHashSet;

use super::data::Data;
use crate::analysis::finding::{Duty, GroundRule};
use crate::analysis::search::reasons::evaluated;
use crate::analysis::search::{Encoder, Normal, Side, helper, normal_forms, violation};
use crate::program::{Kind, Member, Program, may_match, query, unsafe_variables};
use crate::solver::Query;
use crate::syntax::{
    Atom, Comparison, GroundAtom, Head, Literal, LiteralKind, Name, Pred, Rule, StmtId, Term, TermKind, Terms, Value,
};

/// Consistency is demanded rule by rule of a predicate with up to this many.
const MOST_DEFINERS: usize = 60;

/// One rule of a statement, as a demand.
pub struct Demand {
    pub stmt: StmtId,
    pub duty: Duty,
    head: Option<Atom>,
    /// With a variable for each `_` and interval, whose equations follow the first `length` literals.
    body: Vec<Literal>,
    length: usize,
    /// What must hold besides for the demand to be broken.
    failure: Option<Literal>,
    /// Of an `#edge`.
    ends: Vec<Term>,
}

impl Demand {
    fn new(stmt: StmtId, duty: Duty, head: Option<Atom>, body: Vec<Literal>) -> Self {
        let length = body.len();
        let Normal { head, body, .. } = Normal { head, body, rivals: Vec::new(), chosen: false }.named();
        Self { stmt, duty, failure: head.clone().map(Literal::not), head, body, length, ends: Vec::new() }
    }

    /// The variables whose values make a ground rule.
    pub fn variables(&self) -> Vec<Name> {
        Rule::constraint(self.body.clone()).global_variables()
    }

    /// The variables that the data gives their values. A ground rule by these alone is about some facts, and all guesses.
    pub fn key(&self, program: &Program) -> Vec<Name> {
        let is_table = |literal: &&Literal| {
            literal.is_steps() || literal.positive_atom().is_some() && !program.reads_a_guess(literal)
        };
        let tables = self.body.iter().filter(is_table);
        tables.cloned().collect::<Vec<_>>().variables()
    }

    /// Literals that hold for at least those values of `variables` for which the body can.
    fn range(&self, variables: &[Name]) -> Vec<Literal> {
        let is_within = |literal: &&Literal| {
            literal.elements().is_empty() && literal.variables().iter().all(|name| variables.contains(name))
        };
        let head = Atom::new("range", variables.iter().copied().map(Term::variable).collect());
        let short = Rule::new(head, self.body.iter().filter(is_within).cloned().collect());
        if unsafe_variables(&short, &[], &[]).is_empty() { short.body } else { self.body.clone() }
    }

    /// A table of the atoms, and the literals that keep the demand's guessed atoms within it, if that can be.
    pub fn among(&self, program: &Program, table: &str, atoms: &[GroundAtom]) -> Option<(Query, Vec<Literal>)> {
        let guessed = self.body.iter().filter(|literal| program.reads_a_guess(literal));
        let guessed: Vec<&Atom> = guessed.map(Literal::positive_atom).collect::<Option<_>>()?;
        let is_listed = |atom: &&Atom| atoms.iter().any(|listed| listed.pred() == atom.pred());
        if guessed.is_empty() || !guessed.iter().all(is_listed) {
            return None;
        }
        let mut query = Query::new();
        for atom in atoms {
            query.fact(&helper(table, [atom.to_atom().to_term()]));
        }
        Some((query, guessed.iter().map(|atom| helper(table, [atom.to_term()]).into()).collect()))
    }

    /// Makes the demand wherever `name(number, variables)` is on. There is such a switch only where `only` holds.
    pub fn switched(
        &self,
        encoder: &Encoder,
        (name, number): (&str, usize),
        variables: &[Name],
        only: &[Literal],
        query: &mut Query,
    ) {
        let values = Term::tuple(variables.iter().copied().map(Term::variable).collect());
        let switch = Atom::new(name, vec![Term::index(number), values]);
        query.free(&switch, &[only, &encoder.body(&self.range(variables), Side::Sure)].concat());
        let broken: Vec<Literal> = self.body.iter().chain(&self.failure).cloned().collect();
        let mut body = encoder.body(&broken, Side::Sure);
        body.push(switch.into());
        match self.duty {
            Duty::Acyclicity => query.edges(&self.ends, &body),
            _ => query.rule(&Rule::constraint(body)),
        };
    }

    /// Whether the fact may be in the body, with these values for some of its variables.
    pub fn may_read(&self, fact: &Atom, variables: &[Name], values: &[Value]) -> bool {
        let value =
            |name: Name| variables.iter().position(|other| *other == name).map(|position| values[position].to_term());
        let mut atoms = self.body.iter().flat_map(Literal::all_atoms);
        atoms.any(|atom| atom.pred() == fact.pred() && may_match(&atom.substituted(value), fact))
    }

    /// The demand with these values for some of its variables.
    pub fn ground_rule(&self, program: &Program, variables: &[Name], values: &[Value]) -> GroundRule {
        let value = |name: Name| match variables.iter().position(|other| *other == name) {
            Some(position) => Some(values[position].to_term()),
            None => name.starts_with("Any'").then(|| TermKind::Anonymous.into()),
        };
        let (mut given, mut guessed, key) = (Vec::new(), Vec::new(), self.key(program));
        let literals = self.body[..self.length].iter().chain(self.failure.iter().filter(|_| self.head.is_none()));
        for (position, general) in literals.enumerate() {
            // The two sides of a contradiction come last, and stay together.
            let is_a_side = matches!(self.duty, Duty::Consistency(_)) && position + 2 >= self.length;
            let literal = evaluated(general.substituted(value));
            // That two guessed values differ is plain from the atoms. That a number in the data is too large is news.
            let is_plain = |chain: &Comparison| {
                let is_about_data = general.variables().iter().all(|name| key.contains(name));
                !is_about_data || chain.links().all(|(_, relation, _)| !relation.is_order())
            };
            match &literal.kind {
                LiteralKind::Comparison(chain) if literal.is_ground() && is_plain(chain) || literal.is_steps() => {}
                LiteralKind::Atom(atom) if program.has_a_loop() && atom.pred() == query() => {}
                _ if !is_a_side && !program.reads_a_guess(&literal) && literal.variables().is_empty() => {
                    given.push(literal)
                }
                _ => guessed.push(literal),
            }
        }
        GroundRule { head: self.head.as_ref().map(|head| evaluated(head.substituted(value))), given, guessed }
    }
}

/// The statements that derive the predicate with one sign, if consistency can be demanded of each by itself.
fn opposing(program: &Program, pred: Pred) -> Option<Vec<StmtId>> {
    [pred.opposite(), pred].into_iter().find_map(|pred| {
        let mentions = program.mentions(pred);
        let is_listed = !program.is_open(pred) && mentions.externals.is_empty() && mentions.given.is_empty();
        (is_listed && mentions.definers().nth(MOST_DEFINERS).is_none()).then(|| mentions.definers().collect())
    })
}

fn consistency(program: &Program, pred: Pred, demands: &mut Vec<Demand>) {
    let clash = |stmt, mut body: Vec<Literal>, head: Atom| {
        body.extend([head.opposite().into(), head.into()]);
        Demand::new(stmt, Duty::Consistency(pred), None, body)
    };
    let Some(statements) = opposing(program, pred) else {
        let definers = program.mentions(pred).definers().chain(program.mentions(pred.opposite()).definers());
        let guessing = definers.max_by_key(|id| (program.depends_on(program.entry(*id)).guess, program.order(*id)));
        return demands.extend(guessing.map(|id| clash(id, Vec::new(), pred.general_atom())));
    };
    for id in statements {
        for normal in program.entry(id).rules().iter().flat_map(normal_forms).map(Normal::named) {
            demands.extend(
                normal.head.filter(|head| head.pred().unsigned() == pred).map(|head| clash(id, normal.body, head)),
            );
        }
    }
}

/// Whether a member is a rule that may lead from the facts or a guess to a failure. An odd loop is another engine's.
fn leads_to_harm(data: &Data, varying: &FxHashSet<Pred>, member: &Member) -> bool {
    let counts = |head: &Pred| {
        let traits = data.program.traits(*head);
        let varies = traits.depends_on.guess || varying.contains(head);
        varies
            && data.polarity.is_harmful(*head)
            && !data.rigid.contains(head)
            && !traits.loops.odd
            && !traits.loops.even
    };
    member.entry.kind == Kind::Rule && !member.entry.is_guess() && member.entry.heads.iter().all(counts)
}

/// The demands, and the rest of the slice but for its switched facts: all that derives, and nothing that forbids.
pub fn separate(data: &Data, encoder: &Encoder) -> (Vec<Demand>, Query) {
    let (mut demands, mut query) = (Vec::new(), Query::new());
    let varying: FxHashSet<Pred> = data.program.dependants(data.switched.iter().copied()).0.into_iter().collect();
    for member in data.slice.members.iter().filter(|member| !data.is_switched(member)) {
        let (id, is_relaxed) = (member.id, leads_to_harm(data, &varying, member));
        if !is_relaxed {
            encoder.member(member, &mut query);
        }
        for rule in member.entry.rules().iter().filter(|_| !member.assumed) {
            match (&rule.head, rule.head_atom()) {
                (_, Some(head)) if is_relaxed => {
                    encoder.rule(&Rule::choice(head.clone(), rule.body.clone()), &mut query);
                    demands.push(Demand::new(id, Duty::Rule, Some(head.clone()), rule.body.clone()));
                }
                (Head::Terms(ends), _) => {
                    demands.push(Demand {
                        ends: ends.clone(),
                        ..Demand::new(id, Duty::Acyclicity, None, rule.body.clone())
                    });
                }
                _ if rule.is_constraint() => demands.push(Demand::new(id, Duty::Constraint, None, rule.violation())),
                _ => {
                    let Some(failure) = violation(rule).and_then(|mut body| body.pop()) else { continue };
                    demands.push(Demand {
                        failure: Some(failure),
                        ..Demand::new(id, Duty::Bounds, None, rule.body.clone())
                    });
                }
            }
        }
    }
    encoder.links(&mut query);
    for pred in encoder.contradictable() {
        consistency(data.program, pred, &mut demands);
    }
    (demands, query)
}

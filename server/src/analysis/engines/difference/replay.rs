//! Runs one program along an answer set of the other, as rules that have no choice left and cannot fail.
//!
//! Each guess is taken from the other program, or from a table. What would be a failure *spoils* the round instead. A
//! round that is not spoilt is an answer set with the same outcome, so only an answer set that spoils every round can
//! be a difference. That is one search, however many answer sets there are.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::form::Parting;
use super::version::Version;
use crate::analysis::search::{INPUT, Normal, helper, normal_forms, renamed, violation};
use crate::program::{Entry, Kind, components};
use crate::solver::Query;
use crate::syntax::{Atom, GroundAtom, Head, Literal, Pred, Role, Rule, Term};

/// The predicates that are read other than positively, on a loop of the `edges`, with whether that is just under `not`.
fn on_a_loop(edges: &[(Pred, Pred, Role)]) -> Vec<(Pred, bool)> {
    let preds = edges.iter().flat_map(|(head, read, _)| [*head, *read]).unique();
    let number: FxHashMap<Pred, usize> = preds.zip(0..).collect();
    let mut component = vec![0; number.len()];
    for (index, members) in
        components(number.len(), edges.iter().map(|(head, read, _)| (number[head], number[read]))).iter().enumerate()
    {
        members.iter().for_each(|member| component[*member] = index);
    }
    let closes_one = |(head, read, role): &&(Pred, Pred, Role)| {
        *role != Role::Positive && component[number[head]] == component[number[read]]
    };
    edges.iter().filter(closes_one).map(|(_, read, role)| (*read, *role == Role::Negated)).collect()
}

pub struct Replay<'a> {
    /// The program whose answer set it follows, and the one that is run.
    leader: &'a Version<'a>,
    version: &'a Version<'a>,
    parting: &'a Parting,
    /// Which of the two `version` is.
    side: usize,
    rules: Vec<Normal>,
    /// The predicates that are guessed wherever they stand under `not`.
    cut: FxHashSet<Pred>,
    /// Recursion through an aggregate that is not monotone cannot be replayed.
    is_possible: bool,
}

/// One run of the program.
struct Round<'a> {
    replay: &'a Replay<'a>,
    number: usize,
    query: &'a mut Query,
}

fn rules_of(entry: &Entry) -> Vec<Rule> {
    match entry.kind {
        Kind::Fact | Kind::Rule => entry.rules().to_vec(),
        Kind::External => entry.external_rules(),
        _ => Vec::new(),
    }
}

fn varies(version: &Version, pred: Pred) -> bool {
    let depends_on = version.program.traits(pred).depends_on;
    depends_on.guess || depends_on.negative_loop
}

impl<'a> Replay<'a> {
    pub fn new(versions: &'a [Version<'a>; 2], parting: &'a Parting, side: usize) -> Self {
        let (leader, version) = (&versions[1 - side], &versions[side]);
        let may_be_run = |head: &Pred| parting.affected.contains(head) || varies(version, *head);
        let written = version.entries().filter(|entry| entry.heads.iter().any(may_be_run)).flat_map(rules_of);
        let rules =
            written.chain(version.links()).flat_map(|rule| normal_forms(&rule)).map(Normal::named).collect_vec();
        let mut edges = Vec::new();
        for Normal { head, body, rivals, .. } in &rules {
            for (head, literal) in head.iter().cartesian_product(body.iter().chain(rivals)) {
                literal.atoms(&mut |atom, role| edges.push((head.pred(), atom.pred(), role)));
            }
        }
        let (looping, mut this) = (
            on_a_loop(&edges),
            Self { leader, version, parting, side, rules, cut: FxHashSet::default(), is_possible: true },
        );
        this.is_possible = looping.iter().all(|(_, is_negated)| *is_negated);
        // What is compared is known, so a loop is best cut there.
        this.cut = looping.iter().map(|(pred, _)| *pred).filter(|pred| this.is_compared(*pred)).collect();
        edges.retain(|(_, read, role)| *role != Role::Negated || !this.cut.contains(read));
        this.cut.extend(on_a_loop(&edges).into_iter().map(|(pred, _)| pred));
        this
    }

    pub fn is_possible(&self) -> bool {
        self.is_possible
    }

    fn is_compared(&self, pred: Pred) -> bool {
        [self.leader, self.version].iter().all(|version| version.shown.binary_search(&pred).is_ok())
    }

    /// The predicates that a later round takes from a table.
    pub fn hidden_guesses(&self) -> Vec<Pred> {
        let chosen = self.rules.iter().filter(|rule| rule.chosen).flat_map(|rule| &rule.head).map(Atom::pred);
        chosen.chain(self.cut.iter().copied()).filter(|pred| !self.is_compared(*pred)).sorted().dedup().collect()
    }

    /// The leader with the first round, in which each guess is the leader's atom of the same name.
    pub fn start(&self, has_costs: bool) -> Query {
        let mut query = self.leader.quiet(&Default::default(), has_costs);
        query.encoding(include_str!("replay.lp"));
        self.add_round(&mut query, 0, &[]);
        query
    }

    /// Adds a round with these hidden guesses.
    pub fn add_round(&self, query: &mut Query, number: usize, guesses: &[GroundAtom]) {
        if self.is_possible {
            Round { replay: self, number, query }.write(guesses);
        }
    }
}

impl Round<'_> {
    /// Whether the leader's atoms do for the predicate, as both programs derive it alike.
    fn is_shared(&self, pred: Pred) -> bool {
        !self.replay.parting.affected.contains(&pred) && (self.number == 0 || !varies(self.replay.version, pred))
    }

    fn named(&self, letter: char, atom: &Atom) -> Atom {
        Atom::new(format!("_{letter}{}'{}'{}", self.number, u8::from(atom.negative), atom.name), atom.args.clone())
    }

    fn derived(&self, atom: &Atom) -> Atom {
        if self.is_shared(atom.pred()) { atom.clone() } else { self.named('d', atom) }
    }

    fn guessed(&self, atom: &Atom) -> Atom {
        if self.number == 0 || self.replay.is_compared(atom.pred()) { atom.clone() } else { self.named('g', atom) }
    }

    fn body(&self, literals: &[Literal], is_cut: impl Fn(Pred, Role) -> bool) -> Vec<Literal> {
        let mut body = literals.to_vec();
        for literal in &mut body {
            literal.atoms_mut(&mut |atom, role| {
                *atom = if is_cut(atom.pred(), role) { self.guessed(atom) } else { self.derived(atom) };
            });
        }
        body
    }

    fn own(&self, name: &str, arguments: &[Term]) -> Atom {
        helper(name, [Term::index(self.number)].into_iter().chain(arguments.iter().cloned()))
    }

    fn derive(&mut self, head: Atom, literals: &[Literal]) {
        let body = self.body(literals, |_, _| false);
        self.query.rule(&Rule::new(head, body));
    }

    fn write_rules(&mut self) {
        let replay = self.replay;
        for Normal { head, body, rivals, chosen } in &replay.rules {
            let Some(head) = head.as_ref().filter(|head| !self.is_shared(head.pred())) else { continue };
            let input: Literal = renamed(INPUT, &head.pred().general_atom()).into();
            let is_cut =
                |pred: Pred, role: Role| role == Role::Negated && replay.cut.contains(&pred) && !self.is_shared(pred);
            let mut body =
                if *body == [input] { body.clone() } else { self.body(&[&body[..], rivals].concat(), is_cut) };
            body.extend(chosen.then(|| self.guessed(head).into()));
            self.query.rule(&Rule::new(self.derived(head), body));
        }
        for atom in replay.cut.iter().sorted().map(|pred| pred.general_atom()) {
            let (derived, guessed) = (self.derived(&atom), self.guessed(&atom));
            if !self.is_shared(atom.pred()) {
                self.query.rule(&Rule::new(
                    self.own("_spoilt'", &[]),
                    vec![derived.clone().into(), Literal::not(guessed.clone())],
                ));
                self.query.rule(&Rule::new(self.own("_spoilt'", &[]), vec![guessed.into(), Literal::not(derived)]));
            }
        }
    }

    fn write_failures(&mut self) {
        let Replay { version, parting, side, .. } = self.replay;
        for (id, entry) in version.members.iter().zip(version.entries()) {
            let mut preds = entry.heads.iter().chain(entry.uses.iter().map(|(pred, _)| pred));
            let is_met = !parting.changed[*side].contains(id) && preds.all(|pred| self.is_shared(*pred));
            // An input that either program rules out with `%@ assume` is not admissible.
            let is_assumed = entry.statement.is_marked_assume()
                && !version.inputs.is_empty()
                && !version.program.depends_on(entry).guess;
            for rule in entry.rules() {
                match (&rule.head, violation(rule).filter(|_| !is_met && entry.kind != Kind::Other)) {
                    (Head::Terms(ends), _) if entry.is_edge() => {
                        ends.chunks(2).for_each(|pair| self.derive(self.own("_edge'", pair), &rule.body));
                    }
                    (_, Some(body)) if is_assumed => {
                        let body = self.body(&body, |_, _| false);
                        self.query.rule(&Rule::constraint(body));
                    }
                    (_, Some(body)) => self.derive(self.own("_spoilt'", &[]), &body),
                    _ => {}
                }
            }
        }
        let heads = self.replay.rules.iter().flat_map(|rule| &rule.head).map(Atom::pred);
        let opposed = heads.filter(|pred| version.program.has(pred.opposite())).map(Pred::unsigned).unique();
        for atom in opposed.map(Pred::general_atom) {
            self.derive(self.own("_spoilt'", &[]), &[atom.opposite().into(), atom.into()]);
        }
    }

    fn write(mut self, guesses: &[GroundAtom]) {
        self.query.fact(&self.own("_round'", &[]));
        for guess in guesses {
            self.query.fact(&self.guessed(&guess.to_atom()));
        }
        self.write_rules();
        self.write_failures();
        for rule in self.replay.version.outcome() {
            let Some(head) = rule.head_atom() else { continue };
            self.derive(self.own(&head.name, &head.args), &rule.body);
        }
    }
}

//! Finds an input for which every guess fails: search, check and refine.
//!
//! The search proposes an input, and the check looks for an answer set. If there is one, its guesses are
//! replayed in a further copy of the rules, and the next input must be one for which they do not work.

use rustc_hash::FxHashSet;

use super::{Attempt, Encoder, Found, Normal, Side, given, helper, normal_forms, renamed, restored, violation};
use crate::program::{Kind, Member};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, Literal, Pred, Role, Rule, Term};

/// A step is given up after this many inputs that turned out to work.
const MOST_ROUNDS: usize = 48;

/// The letters of a replay, and of the guesses that it is given.
const REPLAY: char = 'r';
const GUESS: char = 'g';

/// A slice, and what counts as failing in it.
pub struct Target {
    /// The slice with everything forbidden that counts, showing the guesses.
    check: Query,
    /// Rules that derive `_spoilt(R)` unless the guesses of round `R` give an answer set.
    replay: Query,
    /// The predicates that a round takes from its guess.
    guessed: Vec<Pred>,
}

fn round() -> Term {
    Term::variable("Round'")
}

fn in_round(letter: char, atom: &Atom, round: Term) -> Atom {
    let mut atom = renamed(letter, atom);
    atom.args.insert(0, round);
    atom
}

fn varies(encoder: &Encoder, pred: Pred) -> bool {
    let depends_on = encoder.program.traits(pred).depends_on;
    depends_on.guess || depends_on.negative_loop
}

fn replayed(encoder: &Encoder, atom: &Atom, round: Term) -> Atom {
    if varies(encoder, atom.pred()) { in_round(REPLAY, atom, round) } else { encoder.atom(atom, Side::Sure) }
}

struct Replay<'a, 'b> {
    encoder: &'b Encoder<'a>,
    query: Query,
    /// Predicates whose guessed atoms must be exactly those derived.
    assumed: FxHashSet<Pred>,
    chosen: FxHashSet<Pred>,
}

impl Replay<'_, '_> {
    fn varies(&self, pred: Pred) -> bool {
        varies(self.encoder, pred)
    }

    fn atom(&self, atom: &Atom) -> Atom {
        replayed(self.encoder, atom, round())
    }

    /// The literals in one round. Those atoms that `is_cut` picks are read from the guess.
    fn body(&mut self, literals: &[Literal], is_cut: impl Fn(Pred, Role) -> bool) -> Vec<Literal> {
        let mut body = literals.to_vec();
        for literal in &mut body {
            literal.atoms_mut(&mut |atom, role| {
                let cut = is_cut(atom.pred(), role);
                self.assumed.extend(cut.then_some(atom.pred()));
                *atom = if cut { in_round(GUESS, atom, round()) } else { self.atom(atom) };
            });
        }
        body.insert(0, helper("_round", [round()]).into());
        body
    }

    fn derive(&mut self, normal: Normal) {
        let Some(head) = normal.head.filter(|head| self.varies(head.pred())) else { return };
        let (program, this) = (self.encoder.program, self.encoder.program.traits(head.pred()));
        let in_loop = |pred: Pred, role: Role| {
            role != Role::Positive
                && (this.loops.odd || this.loops.even)
                && program.traits(pred).component == this.component
        };
        let mut body = self.body(&normal.body, in_loop);
        body.extend(self.body(&normal.rivals, |_, role| role == Role::Negated).into_iter().skip(1));
        if normal.chosen {
            self.chosen.insert(head.pred());
            body.push(in_round(GUESS, &head, round()).into());
        }
        self.query.rule(&Rule::new(self.atom(&head), body));
    }

    fn spoilt_by(&mut self, body: Vec<Literal>) {
        self.query.rule(&Rule::new(helper("_spoilt", [round()]), body));
    }
}

impl Target {
    /// `counts` picks the members whose violation is a failure; `contradictions` says whether those are.
    pub fn new(encoder: &Encoder, counts: impl Fn(&Member) -> bool, contradictions: bool) -> Self {
        let mut replay =
            Replay { encoder, query: Query::new(), assumed: FxHashSet::default(), chosen: FxHashSet::default() };
        let mut fixed = Query::new();
        for member in &encoder.slice.members {
            let externals = member.entry.external_rules();
            for rule in if member.entry.kind == Kind::External { &externals } else { member.entry.rules() } {
                if rule.head_atoms().iter().any(|head| replay.varies(head.pred())) {
                    normal_forms(rule).into_iter().for_each(|normal| replay.derive(normal.named()));
                } else if !rule.is_constraint() {
                    encoder.rule(rule, &mut fixed);
                }
                if let Some(body) = violation(rule).filter(|_| counts(member)) {
                    let body = replay.body(&body, |_, _| false);
                    replay.spoilt_by(body);
                }
            }
        }
        for pred in encoder.preds() {
            let atom = pred.general_atom();
            let (this, input) = (replay.atom(&atom), renamed(super::INPUT, &atom));
            if encoder.program.is_open(pred) && this != input {
                replay.query.rule(&Rule::new(this, vec![helper("_round", [round()]).into(), input.into()]));
            }
        }
        for atom in encoder.contradictable().into_iter().filter(|_| contradictions).map(Pred::general_atom) {
            let body = replay.body(&[atom.opposite().into(), atom.into()], |_, _| false);
            replay.spoilt_by(body);
        }
        let (mut check, mut guessed) = (encoder.rules(), Vec::new());
        encoder.forbid(counts, &mut check);
        if contradictions {
            encoder.forbid_contradictions(&mut check);
        }
        for pred in encoder.preds() {
            let atom = pred.general_atom();
            if replay.assumed.contains(&pred) {
                let (derived, guess) = (replay.atom(&atom), in_round(GUESS, &atom, round()));
                let running: Literal = helper("_round", [round()]).into();
                replay.spoilt_by(vec![running, derived.clone().into(), Literal::not(guess.clone())]);
                replay.spoilt_by(vec![guess.into(), Literal::not(derived)]);
            }
            if replay.assumed.contains(&pred) || replay.chosen.contains(&pred) {
                check.show(&encoder.atom(&atom, Side::Sure).name, atom.args.len());
                guessed.push(pred);
            }
        }
        let mut replay = replay.query;
        replay.append(&fixed).fact(&helper("_round", [Term::number(0)]));
        Self { check, replay, guessed }
    }

    /// Replays the guesses of `other`'s answer set in round 0 of the target, whose encoder is `own`. Of the predicates,
    /// `_lost` has each atom that only `other` has, and `_gained` each that only the replay has.
    pub fn replaying(&self, this: &Encoder, other: &Encoder, preds: &[Pred]) -> Query {
        let (mut query, start) = (self.replay.clone(), Term::number(0));
        for atom in self.guessed.iter().map(|pred| pred.general_atom()) {
            query.rule(&Rule::new(in_round(GUESS, &atom, start.clone()), vec![other.atom(&atom, Side::Sure).into()]));
        }
        for atom in preds.iter().map(|pred| pred.general_atom()) {
            let (theirs, ours) = (other.atom(&atom, Side::Sure), replayed(this, &atom, start.clone()));
            query.rule(&Rule::new(
                helper("_lost", [atom.to_term()]),
                vec![theirs.clone().into(), Literal::not(ours.clone())],
            ));
            query.rule(&Rule::new(helper("_gained", [atom.to_term()]), vec![ours.into(), Literal::not(theirs)]));
        }
        query
    }

    /// An input among `inputs` that meets the `precondition` and leaves the target no answer set.
    /// The precondition must use other letters than the target.
    pub fn failing_input(&self, solver: &mut Solver, inputs: &Query, precondition: &Query) -> Result<Attempt, Stop> {
        let mut search = inputs.clone();
        search.append(precondition).append(&self.replay).encoding(include_str!("refine.lp"));
        let mut tried: Vec<Found> = Vec::new();
        for round in 1..=MOST_ROUNDS {
            let Some(found) = solver.best(&search)?.map(Found::from) else { return Ok(Attempt::Nothing) };
            // Only atoms of a disjunction that support one another get past a replay.
            if tried.iter().any(|earlier| earlier.facts == found.facts) {
                break;
            }
            let Some(model) = solver.first(given(&found.facts).append(&self.check))? else {
                return Ok(Attempt::Found(found));
            };
            search.fact(&helper("_round", [Term::index(round)]));
            for (_, atom) in model.iter().filter_map(restored) {
                search.fact(&in_round(GUESS, &atom.to_atom(), Term::index(round)));
            }
            tried.push(found);
        }
        Ok(Attempt::Unfinished)
    }
}

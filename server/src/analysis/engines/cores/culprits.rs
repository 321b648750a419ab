//! On the small problem that some suspect facts leave: the fewest of those facts, then the fewest statements, then the
//! fewest ground rules of those.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::Data;
use super::demands::{Demand, separate};
use crate::analysis::finding::{Core, Culprit, Duty, GroundRule};
use crate::analysis::search::{Encoder, FIRST, Side, given, helper};
use crate::solver::{Query, Session, Solver, Stop, Switch};
use crate::syntax::{Atom, GroundAtom, Role, Rule, StmtId, Term};
use itertools::Itertools;

/// With more ground rules than this, the statements are shown as they are written.
const MOST_GROUND_RULES: usize = 100;
/// A statement that no data narrows down is shown by its ground rules if it takes no more than this many.
const FEW_GROUND_RULES: usize = 4;

/// The suspects, each with a switch, and the other facts that could help, each free.
fn facts(data: &Data, encoder: &Encoder, suspects: &[GroundAtom], query: &mut Query) {
    for (number, fact) in suspects.iter().enumerate() {
        let switch = helper("_fact", [Term::index(number)]);
        query.free(&switch, &[]).rule(&Rule::new(encoder.atom(&fact.to_atom(), Side::Sure), vec![switch.into()]));
    }
    for pred in data.switched.iter().filter(|pred| data.polarity.is_wanted(**pred)) {
        let stated = data.stated(*pred);
        for head in data.switched_facts().filter(|head| head.pred() == *pred) {
            query.fact(&stated.atom(head.args.clone()));
        }
        query.rule(&Rule::choice(encoder.atom(&pred.general_atom(), Side::Sure), vec![stated.general_atom().into()]));
    }
}

struct Minimiser<'a> {
    session: Session<'a>,
    data: &'a Data<'a>,
    encoder: &'a Encoder<'a>,
    demands: &'a [Demand],
    /// The demand of each switch that has one, with the instance's values.
    ground_rules: FxHashMap<Switch, GroundAtom>,
    /// The facts that are known to be needed, and that only constraints read.
    checked_facts: Vec<Atom>,
}

impl Minimiser<'_> {
    fn switches(&mut self, name: &str) -> Result<Vec<Switch>, Stop> {
        let all = self.session.switches(name, 2)?;
        let switches = all.iter().map(|(switch, _)| *switch).collect();
        self.ground_rules.extend(all);
        Ok(switches)
    }

    fn number(&self, switch: Switch) -> usize {
        self.ground_rules[&switch].args[0].as_index().unwrap_or_default()
    }

    fn statement(&self, switch: Switch) -> (StmtId, Duty) {
        let demand = &self.demands[self.number(switch)];
        (demand.stmt, demand.duty)
    }

    fn statements(&self, switches: &[Switch]) -> Vec<(StmtId, Duty)> {
        switches.iter().map(|switch| self.statement(*switch)).dedup().collect()
    }

    /// For each checked fact, those of the switches that may read it. Since the fact is needed, so is one of those.
    fn readers(&self, on: &[Switch]) -> Vec<Vec<Switch>> {
        let reads = |switch: &&Switch, fact: &Atom| {
            let (atom, demand) = (&self.ground_rules[*switch], &self.demands[self.number(**switch)]);
            demand.may_read(fact, &demand.key(self.data.program), atom.args[1].args())
        };
        self.checked_facts
            .iter()
            .map(|fact| on.iter().filter(|switch| reads(switch, fact)).copied().collect())
            .collect()
    }

    /// Drops whole statements, from the last to the first. A statement that stays keeps all of its switches until the end,
    /// since another ground rule may do in place of a whole other statement.
    fn fewest_statements(&mut self, facts: &[Switch], mut on: Vec<Switch>) -> Vec<Switch> {
        let is_sole_reader = |(id, _): &(StmtId, Duty)| {
            self.checked_facts.iter().any(|fact| self.data.readers(fact.pred()).all(|reader| reader.id == *id))
        };
        let mut in_question = self.statements(&on);
        in_question.retain(|statement| !is_sole_reader(statement));
        for statement in in_question.into_iter().rev() {
            let without: Vec<Switch> =
                on.iter().copied().filter(|switch| self.statement(*switch) != statement).collect();
            if without.len() < on.len()
                && let Ok(Some(core)) = self.session.core(facts, &without)
            {
                let used = self.statements(&core);
                on = without.into_iter().filter(|switch| used.contains(&self.statement(*switch))).collect();
            }
        }
        on
    }

    /// Puts a few ground rules in place of a switch that stands for a whole rule, if a few are enough.
    fn narrow(&mut self, facts: &[Switch], on: &mut Vec<Switch>, whole: Switch) -> Result<(), Stop> {
        let (number, heads) =
            (self.number(whole), on.iter().filter_map(|switch| self.ground_rule(*switch).head?.value()));
        let (demand, heads): (_, Vec<GroundAtom>) = (&self.demands[number], heads.collect());
        // The ground rules over what the core's own rules derive are the likeliest, and are far quicker to ground than all.
        if let Some((mut part, among)) = demand.among(self.data.program, &format!("_derived{number}"), &heads) {
            let name = format!("_near{number}");
            demand.switched(self.encoder, (&name, number), &demand.variables(), &among, &mut part);
            self.session.ground(&part)?;
            self.replace(facts, on, whole, &name)?;
        }
        if on.contains(&whole) {
            let (name, mut part) = (format!("_each{number}"), Query::new());
            demand.switched(self.encoder, (&name, number), &demand.variables(), &[], &mut part);
            self.session.ground(&part)?;
            self.replace(facts, on, whole, &name)?;
        }
        Ok(())
    }

    /// Replaces `whole` by a few of the switches of this name, if a few are enough.
    fn replace(&mut self, facts: &[Switch], on: &mut Vec<Switch>, whole: Switch, name: &str) -> Result<(), Stop> {
        let (each, position) =
            (self.switches(name)?, on.iter().position(|switch| *switch == whole).unwrap_or_default());
        let fixed = [facts, &on[..position], &on[position + 1..]].concat();
        // Each core ends with a ground rule that is needed, so a few questions show whether a few ground rules are enough.
        let (mut few, mut rest) = (Vec::new(), each);
        while few.len() <= FEW_GROUND_RULES {
            let Some(core) = self.session.core(&[&fixed[..], &few].concat(), &rest)? else { return Ok(()) };
            rest = core;
            if few.len() + rest.len() <= FEW_GROUND_RULES {
                rest.extend(few.into_iter().rev());
                on.splice(position..=position, self.session.shrink(&fixed, rest, usize::MAX).switches);
                break;
            }
            few.extend(rest.pop());
        }
        Ok(())
    }

    /// `None` if there are too many to show.
    fn fewest_ground_rules(&mut self, facts: &[Switch], on: &[Switch]) -> Option<Vec<Switch>> {
        let mut on = self.session.core(facts, on).ok()??;
        // Each question that has an answer set costs a whole search, so what is plainly needed is not asked about.
        let readers = if on.len() <= MOST_GROUND_RULES { self.readers(&on) } else { Vec::new() };
        let (needed, open): (Vec<Switch>, Vec<Switch>) =
            on.iter().partition(|switch| readers.contains(&vec![**switch]));
        let others = self.session.shrink(&[facts, &needed].concat(), open, MOST_GROUND_RULES);
        if !others.is_minimal {
            return None;
        }
        on.retain(|switch| needed.contains(switch) || others.switches.contains(switch));
        for switch in on.clone() {
            let is_whole = self.ground_rules[&switch].args[1].args().is_empty();
            if is_whole && !self.demands[self.number(switch)].variables().is_empty() {
                self.narrow(facts, &mut on, switch).ok();
            }
        }
        Some(on)
    }

    fn ground_rule(&self, switch: Switch) -> GroundRule {
        let (atom, demand) = (&self.ground_rules[&switch], &self.demands[self.number(switch)]);
        let variables = if atom.name == "_on" { demand.key(self.data.program) } else { demand.variables() };
        demand.ground_rule(self.data.program, &variables, atom.args[1].args())
    }

    fn culprits(&mut self, facts: &[Switch], on: &[Switch]) -> Vec<Culprit> {
        let few = self.fewest_ground_rules(facts, on);
        let culprit = |(stmt, duty): (StmtId, Duty)| {
            let own = |all: &[Switch]| -> Vec<Switch> {
                all.iter().copied().filter(|switch| self.statement(*switch) == (stmt, duty)).collect()
            };
            let ground_rules: Vec<GroundRule> = match &few {
                Some(few) => own(few).into_iter().map(|switch| self.ground_rule(switch)).collect(),
                None => {
                    let rules: BTreeSet<usize> = own(on).into_iter().map(|switch| self.number(switch)).collect();
                    rules
                        .into_iter()
                        .map(|number| self.demands[number].ground_rule(self.data.program, &[], &[]))
                        .collect()
                }
            };
            (!ground_rules.is_empty()).then_some(Culprit { stmt, duty, ground_rules })
        };
        self.statements(on).into_iter().filter_map(culprit).collect()
    }
}

/// Whether the culprit asks for something to hold, and does not only forbid.
fn asks_for_something(culprit: &Culprit) -> bool {
    let mut asks = false;
    culprit.ground_rules[0]
        .guessed
        .iter()
        .for_each(|literal| literal.atoms(&mut |_, role| asks |= role != Role::Positive));
    asks
}

/// Rules before the rules that use them, then the demands. The last is the one that a reader takes to be the goal.
fn arrange(data: &Data, culprits: &mut Vec<Culprit>) {
    let is_goal = |culprit: &Culprit| {
        let asks = asks_for_something(culprit);
        (
            culprit.duty != Duty::Bounds,
            asks && culprit.ground_rules[0].guessed.len() == 1,
            asks,
            culprit.ground_rules.len() == 1,
        )
    };
    let demands = culprits.iter().enumerate().filter(|(_, culprit)| culprit.duty != Duty::Rule);
    let lead = demands
        .max_by_key(|(_, culprit)| is_goal(culprit))
        .map(|(position, _)| position)
        .map(|position| culprits.remove(position));
    let depth = |culprit: &Culprit| data.program.depends_on(data.program.entry(culprit.stmt)).weight;
    culprits.sort_by_key(|culprit| match culprit.duty {
        Duty::Bounds => (0, 0),
        Duty::Rule => (1, depth(culprit)),
        _ => (2, 0),
    });
    culprits.extend(lead);
}

/// The facts that are needed, and a core that has its culprits. `None` if no demand takes part.
pub fn find(
    solver: &mut Solver,
    data: &Data,
    suspects: &[GroundAtom],
) -> Result<Option<(Vec<GroundAtom>, Core)>, Stop> {
    let encoder = Encoder::new(data.program, data.slice, FIRST);
    let (demands, mut query) = separate(data, &encoder);
    facts(data, &encoder, suspects, query.append(&given(data.witness)));
    for (number, demand) in demands.iter().enumerate() {
        demand.switched(&encoder, ("_on", number), &demand.key(data.program), &[], &mut query);
    }
    let session = solver.open(&query, &[])?;
    let (ground_rules, checked_facts) = Default::default();
    let mut search = Minimiser { session, data, encoder: &encoder, demands: &demands, ground_rules, checked_facts };
    let all_facts: Vec<Switch> = search.session.switches("_fact", 1)?.into_iter().map(|(switch, _)| switch).collect();
    let on = search.switches("_on")?;

    let Some(core) = search.session.core(&on, &all_facts)? else { return Ok(None) };
    let needed = search.session.shrink(&on, core, usize::MAX);
    let is_needed: FxHashSet<&Switch> = needed.switches.iter().collect();
    let mut facts: Vec<GroundAtom> = all_facts
        .iter()
        .zip(suspects)
        .filter(|(switch, _)| is_needed.contains(switch))
        .map(|(_, fact)| fact.clone())
        .collect();
    facts.sort();
    if needed.is_minimal && facts.len() <= MOST_GROUND_RULES {
        search.checked_facts =
            facts.iter().filter(|fact| data.is_only_checked(fact.pred())).map(GroundAtom::to_atom).collect();
    }
    let on = search.fewest_statements(&needed.switches, on);
    let is_minimal = needed.is_minimal && search.session.stop().is_none();
    let mut culprits = search.culprits(&needed.switches, &on);
    arrange(data, &mut culprits);

    let stop = search.session.stop().cloned();
    if stop == Some(Stop::Cancelled) {
        return Err(Stop::Cancelled);
    }
    let core = Core { culprits, is_minimal, stop, ..Core::default() };
    let has_a_demand = core.demands().next().is_some();
    Ok(has_a_demand.then_some((facts, core)))
}

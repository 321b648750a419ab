//! A minimal set of constraints and bounds that cannot hold together, and the facts behind it.

use crate::analysis::finding::{Core, Demand, Reason, Reasons};
use crate::analysis::search::reasons::{Explainer, World, evaluated};
use crate::analysis::search::{Encoder, Normal, Side, given, helper, normal_forms, violation};
use crate::program::Kind;
use crate::solver::{Query, Refutation, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Rule, StmtId, Term, Terms};

/// More ground instances than this would explain nothing.
const MOST_INSTANCES: usize = 60;
const MOST_MISSED: usize = 3;

/// The statements that derive the predicate with one sign, if consistency can be demanded of each by itself.
fn opposing(encoder: &Encoder, pred: Pred) -> Option<Vec<StmtId>> {
    [pred.opposite(), pred].into_iter().find_map(|own| {
        let (mentions, is_open) = (encoder.program.mentions(own), encoder.program.is_open(own));
        (!is_open && mentions.externals.is_empty() && mentions.definers().nth(MOST_INSTANCES).is_none())
            .then(|| mentions.definers().collect())
    })
}

/// The rules that make the demand. Those for consistency are constraints.
fn as_rules(encoder: &Encoder, demand: Demand) -> Vec<Rule> {
    let rules = encoder.program.entry(demand.stmt()).rules();
    let Demand::Consistency(pred, _) = demand else { return rules.to_vec() };
    let clash = |body: Vec<Literal>, head: Atom| {
        Rule::constraint([body, vec![head.clone().into(), head.opposite().into()]].concat())
    };
    if opposing(encoder, pred).is_none() {
        return vec![clash(Vec::new(), pred.general_atom())];
    }
    let forms = rules.iter().flat_map(normal_forms).map(Normal::named);
    forms
        .filter_map(|normal| Some(clash(normal.body, normal.head.filter(|head| head.pred().unsigned() == pred)?)))
        .collect()
}

/// Each demand, with the bodies that violate it.
fn demands(encoder: &Encoder) -> Vec<(Demand, Vec<Vec<Literal>>)> {
    let program = encoder.program;
    let stated = encoder.slice.members.iter().filter(|member| !member.assumed).map(|member| {
        let demand = if member.entry.kind == Kind::Constraint { Demand::Constraint } else { Demand::Bounds };
        (demand(member.id), encoder.violations(member))
    });
    let implied = encoder.contradictable().into_iter().flat_map(|pred| {
        let definers = program.mentions(pred).definers().chain(program.mentions(pred.opposite()).definers());
        let guessing = definers.max_by_key(|id| (program.footing(program.entry(*id)).guess, program.order(*id)));
        let statements = opposing(encoder, pred).unwrap_or_else(|| Vec::from_iter(guessing));
        statements.into_iter().map(move |id| {
            let demand = Demand::Consistency(pred, id);
            (demand, as_rules(encoder, demand).iter().map(|rule| encoder.body(&rule.body, Side::Sure)).collect())
        })
    });
    stated.chain(implied).filter(|(_, bodies)| !bodies.is_empty()).collect()
}

fn minimal_core(solver: &mut Solver, query: &Query, arity: usize) -> Result<Option<Refutation>, Stop> {
    let mut session = solver.open(query, &[])?;
    let switches = session.switches("_on", arity)?;
    session.minimal_core(&switches)
}

/// `None` where no demand is to blame, because the rules alone have no answer set.
pub fn core(solver: &mut Solver, encoder: &Encoder, witness: &[GroundAtom]) -> Result<Option<(Core, Reasons)>, Stop> {
    let (all, mut rules) = (demands(encoder), encoder.rules());
    rules.append(&given(witness));
    let mut query = rules.clone();
    for (number, (_, bodies)) in all.iter().enumerate() {
        let switch = helper("_on", [Term::index(number)]);
        query.free(&switch, &[]);
        for body in bodies.iter() {
            query.rule(&Rule::constraint([&[switch.clone().into()], &body[..]].concat()));
        }
    }
    let Some(found) = minimal_core(solver, &query, 1)? else { return Ok(None) };
    let blamed: Vec<_> = found.atoms.iter().filter_map(|atom| all.get(atom.args[0].as_index()?)).collect();
    let mut core = Core {
        demands: blamed.iter().map(|(demand, _)| *demand).collect(),
        instances: Vec::new(),
        facts: Vec::new(),
        underivable: Vec::new(),
    };
    solver.restart_clock();
    match solver.with_share(0.3, |solver| add_instances(solver, encoder, witness, rules, &mut core)) {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        // The demands stand without their details.
        reasons => Ok((!core.demands.is_empty()).then(|| (core, reasons.unwrap_or_default()))),
    }
}

fn add_instances(
    solver: &mut Solver,
    encoder: &Encoder,
    witness: &[GroundAtom],
    mut query: Query,
    core: &mut Core,
) -> Result<Reasons, Stop> {
    let unconstrained = query.clone();
    let mut sources: Vec<(StmtId, Rule, Vec<Term>)> = Vec::new();
    for (id, rules) in core.demands.iter().map(|demand| (demand.stmt(), as_rules(encoder, *demand))) {
        for rule in &rules {
            let length = rule.body.len();
            let named = Normal { head: None, body: rule.body.clone(), rivals: Vec::new(), chosen: false }.named();
            let mut rule = Rule { body: named.body.clone(), ..rule.clone() };
            let (variables, Some(violated)) = (named.variables(), violation(&rule)) else { continue };
            let switch = helper("_on", [Term::index(sources.len()), Term::tuple(variables.clone())]);
            query.free(&switch, &encoder.body(&named.body, Side::Sure));
            query.rule(&Rule::constraint([vec![switch.into()], encoder.body(&violated, Side::Sure)].concat()));
            rule.body.truncate(length);
            sources.push((id, rule, variables));
        }
    }
    let Some(found) = minimal_core(solver, &query, 2)? else { return Ok(Reasons::default()) };
    let instance = |atom: &GroundAtom| {
        let (id, rule, variables) = sources.get(atom.args[0].as_index()?)?;
        let value = |name| {
            Some(
                atom.args[1].args()[variables.iter().position(|variable| variable.as_variable() == Some(name))?]
                    .to_term(),
            )
        };
        Some((*id, evaluated(rule.substituted(value))))
    };
    let instances: Vec<(StmtId, Rule)> = found.atoms.iter().filter_map(instance).collect();
    if found.stop.is_none() && instances.len() <= MOST_INSTANCES {
        core.instances = instances.iter().map(|(id, rule)| (*id, rule.to_string())).collect();
    }
    // Why an atom is not derived is best seen where as much as possible is chosen.
    let mut generous = Query::new();
    for pred in
        encoder.slice.members.iter().filter(|member| member.entry.is_guess()).flat_map(|member| &member.entry.heads)
    {
        let atom = encoder.atom(&pred.general_atom(), Side::Sure);
        generous.penalty(&[atom.clone().into()], &Term::number(-1), 0, &[atom.to_term()]);
    }
    let Some(world) = World::new(solver, encoder, witness, &generous)? else { return Ok(Reasons::default()) };
    let mut explainer = Explainer::new(&world);
    for (_, rule) in &instances {
        rule.atoms(&mut |atom, _| {
            let is_guessed = encoder.program.traits(atom.pred()).footing.guess;
            let stated = world.matching(atom).filter(|(ground, _)| !is_guessed || world.fact(ground).is_some());
            for (ground, _) in stated.take(MOST_INSTANCES) {
                explainer.atom(&ground.to_atom());
            }
        });
    }
    let missed = instances.iter().flat_map(|(_, rule)| &rule.body).filter_map(Literal::negated_atom);
    for atom in missed.filter(|atom| world.matching(atom).next().is_none()).take(MOST_MISSED) {
        let wanted = Rule::constraint(encoder.body(&[Literal::not(atom.clone())], Side::Sure));
        if solver.first(unconstrained.clone().rule(&wanted))?.is_none() {
            core.underivable.push(explainer.atom(atom));
        }
    }
    let reasons = explainer.finish();
    let facts = reasons.nodes().filter_map(|(_, node)| match node.reason {
        Reason::Fact(id) => Some((id, node.atom.value()?)),
        _ => None,
    });
    core.facts = facts.collect();
    core.facts.sort_by(|a, b| (encoder.program.order(a.0), &a.1).cmp(&(encoder.program.order(b.0), &b.1)));
    Ok(reasons)
}

//! An atom that two steps define, which clingo refuses. The text gives the suspects, and clingo the verdict.

use crate::analysis::finding::{Code, Definition, Finding, Redefinition, Verdict};
use crate::analysis::search::examples::GuessSearch;
use crate::analysis::search::fixing::rewrite_arity;
use crate::analysis::search::words::{MOST_FACTS, facts_text};
use crate::analysis::search::{
    Context, Encoder, Engine, FIRST, Known, Outcome, Reporter, Side, Space, Stepper, Subject, helper, is_redefinition,
    normal_forms,
};
use crate::program::{Edit, Entry, Horizon, Impact, Kind, Program, Schedule, Slice, query};
use crate::solver::{Query, Solver, Stop};
use crate::syntax::{Atom, GroundAtom, Literal, Pred, Rule, Span, StatementKind, StmtId, Term, Terms};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Its subject is a predicate that the text does not keep from being defined at two steps.
pub struct Redefinitions;

/// Each head of the predicate in the entry, with its body.
fn heads(entry: &Entry, pred: Pred) -> impl Iterator<Item = (Atom, Vec<Literal>)> {
    let forms = entry.rules().iter().flat_map(normal_forms).map(|normal| normal.named());
    forms.filter_map(move |normal| Some((normal.head.filter(|head| head.pred() == pred)?, normal.body)))
}

fn definers(program: &Program, pred: Pred) -> impl Iterator<Item = (StmtId, &Entry)> {
    program.deriving(pred).filter(|(_, entry)| entry.kind == Kind::Rule)
}

/// An input for which some guess makes the rules give one atom at two steps, if each step has its `query`.
fn witness(program: &Program, solver: &mut Solver, slice: &Slice, pred: Pred) -> Result<Option<Vec<GroundAtom>>, Stop> {
    if slice.inputs.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let (encoder, mut demands) = (Encoder::new(program, slice, FIRST), Query::new());
    for (head, mut body) in definers(program, pred).flat_map(|(_, entry)| heads(entry, pred)) {
        body.retain(|literal| literal.positive_atom().is_none_or(|atom| atom.pred() != query()));
        let step = body.iter().find_map(Literal::parameters).cloned().unwrap_or(Term::number(0));
        demands.rule(&Rule::new(helper("_defines", [head.to_term(), step]), encoder.body(&body, Side::Sure)));
    }
    demands.encoding(include_str!("twice.lp"));
    let search = GuessSearch::meeting(&encoder, slice.members[0].id, demands).keeping(|member| member.assumed);
    Ok(match search.input(solver, &Space::new(program, slice.rules(), &slice.inputs, None))? {
        Outcome::Found(found) => Some(found.facts),
        Outcome::Excluded | Outcome::NotWithin(_) => None,
    })
}

struct RedefinitionFinder<'a> {
    program: &'a Program,
    schedule: &'a Schedule,
    slice: &'a Slice,
    pred: Pred,
    witness: Vec<GroundAtom>,
}

impl RedefinitionFinder<'_> {
    /// The step at which clingo refuses the program.
    fn refused_step(&self, solver: &mut Solver) -> Result<Option<u32>, Stop> {
        let mut stepper = Stepper::of_slice(solver, self.schedule, self.slice, &self.witness)?;
        for step in 0..=self.program.horizon().last {
            let solved = stepper.advance().and_then(|_| stepper.set_query(true));
            match solved.and_then(|()| stepper.session.is_satisfiable()) {
                Err(stop) if is_redefinition(&stop) => return Ok(Some(step)),
                solved => solved?,
            };
        }
        Ok(None)
    }

    /// Declares `_defines(Step, Rule, Atom)` for each atom that a rule has as its head at the step.
    fn markers(&self, rules: &[(StmtId, &Entry)], step: u32) -> Query {
        let mut markers = Query::new();
        for part in self.schedule.calls_at(step).into_iter().flatten() {
            let is_called =
                |entry: &Entry| entry.part.as_ref().map_or(part.name == "base", |other| other.is_called_by(&part));
            for (number, (_, entry)) in rules.iter().enumerate().filter(|(_, (_, entry))| is_called(entry)) {
                for (head, mut body) in heads(&entry.at(&part.args), self.pred) {
                    let arguments = [Term::index(step as usize), Term::index(number), head.to_term()];
                    markers.declare(&helper("_defines", arguments.clone()), &body);
                    // The grounder drops this one for an atom that is a fact, and a fact may be stated again.
                    body.push(Literal::not(head));
                    markers.declare(&helper("_guards", arguments), &body);
                }
            }
        }
        markers
    }

    /// Two definitions of one atom, the later at the step that clingo refuses. With no search in between, it grounds both.
    fn definitions(&self, solver: &mut Solver, refused: u32) -> Result<Option<[Definition; 2]>, Stop> {
        let (rules, mut stepper) = (
            definers(self.program, self.pred).collect::<Vec<_>>(),
            Stepper::of_slice(solver, self.schedule, self.slice, &self.witness)?,
        );
        for step in 0..=refused {
            stepper.advance()?;
            stepper.session.ground(&self.markers(&rules, step))?;
        }
        let mut read = |name: &str| -> Result<Vec<Definition>, Stop> {
            let definition = |marker: GroundAtom| {
                let (step, stmt) = (marker.args[0].as_index()? as u32, rules[marker.args[1].as_index()?].0);
                Some(Definition { atom: marker.args[2].as_atom()?.clone(), stmt, step })
            };
            Ok(stepper.session.atoms(name, 3)?.into_iter().filter_map(definition).collect())
        };
        let (all, open) = (read("_defines")?, read("_guards")?);
        let pair = |later: Definition| {
            let earlier = open.iter().rev().find(|earlier| earlier.step < refused && earlier.atom == later.atom)?;
            Some([earlier.clone(), later])
        };
        Ok(all.into_iter().filter(|later| later.step == refused).find_map(pair))
    }
}

fn search(program: &Program, solver: &mut Solver, slice: &Slice, pred: Pred) -> Result<Option<Redefinition>, Stop> {
    let Some((schedule, witness)) = program.schedule().zip(witness(program, solver, slice, pred)?) else {
        return Ok(None);
    };
    let search = RedefinitionFinder { program, schedule, slice, pred, witness };
    let Some(refused) = search.refused_step(solver)? else { return Ok(None) };
    let found = search.definitions(solver, refused)?;
    Ok(found.map(|[earlier, later]| Redefinition { witness: search.witness, earlier, later }))
}

/// Gives each atom of the predicate its part's parameter as a last argument, if all stand in parts that have one.
fn with_the_step(program: &Program, pred: Pred) -> Option<Vec<Edit>> {
    let mentions = program.mentions(pred);
    // Rules that read it with the step already show what is meant.
    let is_free =
        program.mentions(Pred { arity: pred.arity + 1, ..pred }).is_unknown() && !program.has(pred.opposite());
    (is_free && !mentions.is_declared() && program.claims().next().is_none()).then_some(())?;
    let mut edits = Vec::new();
    for id in mentions.definers().chain(mentions.users.iter().copied()).collect::<BTreeSet<_>>() {
        let entry = program.entry(id);
        if let StatementKind::Signature(_, signature) = &entry.statement.kind {
            edits.push(rewrite_arity(id, &entry.statement, signature.name_loc.0, pred.arity + 1)?);
            continue;
        }
        let part = entry
            .part
            .as_ref()
            .filter(|part| program.schedule().and_then(|schedule| schedule.start_of(part)).is_some())?;
        let (step, atoms) = (part.parameters[0], entry.statement.clauses().iter().flat_map(Rule::all_atoms));
        for atom in atoms.filter(|atom| atom.preds().any(|other| other == pred)) {
            let is_plain = atom.pool.is_empty() && !atom.any_term(|term| term.as_constant() == Some(step));
            let end = is_plain.then_some(atom.span().end as usize)?;
            edits.push(match atom.args.is_empty() {
                true => Edit::new(id, Span { start: atom.name_loc.0.end, end: end as u32 }, format!("({step})")),
                false => Edit::new(id, Span::empty(end - ")".len()), format!(",{step}")),
            });
        }
    }
    Some(edits)
}

fn finding(program: &Program, pred: Pred, Redefinition { witness, earlier, later }: &Redefinition) -> Finding {
    let input = if witness.is_empty() { String::new() } else { format!(" for `{}`", facts_text(witness, MOST_FACTS)) };
    let by = if earlier.stmt == later.stmt { "it".into() } else { program.cite(earlier.stmt, later.stmt.file) };
    let message = format!(
        "If the loop comes to step {}{input}, clingo stops with an error: this rule defines `{}`, which {by} has defined at step {}. \
         An atom belongs to one step, so its head must say which.",
        later.step, later.atom, earlier.step
    );
    let mut finding = Finding::new(Code::RedefinedAtom, program.place(later.stmt), message);
    let related = (program.place(earlier.stmt), format!("defines `{}` at step {}", earlier.atom, earlier.step));
    finding.related.extend((earlier.stmt != later.stmt).then_some(related));
    match with_the_step(program.written(), pred) {
        Some(edits) => {
            finding.with_edit(format!("Give `{}` the step as a last argument, everywhere", pred.name), edits)
        }
        None => finding,
    }
}

impl Engine for Redefinitions {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        let heads = program.in_parts().flat_map(|id| &program.entry(id).heads);
        heads.copied().map(Subject::Predicate).collect()
    }

    fn touched(&self, _: &Program, impact: &Impact, known: Known) -> Vec<Subject> {
        known().into_iter().chain(impact.redefined.iter().copied().map(Subject::Predicate)).collect()
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        matches!(subject, Subject::Predicate(pred) if program.has_a_loop() && program.may_be_redefined(pred))
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        let Subject::Predicate(pred) = subject else { unreachable!("the engine has no such subject") };
        if context.defers_a_pass() {
            return Verdict::WAITING;
        }
        // A plan that comes early for one instance only hides the fault.
        let searched = context.program.schedule().map_or(0, |schedule| schedule.search_bound);
        let program =
            &context.program.with_horizon(Horizon { last: searched.max(context.program.horizon().last), asks: false });
        // What constraints settle for good, clingo takes for a fact or forgets. So they have a say, if they have their data.
        let is_whole = program.runs_as_it_stands() && !program.traits(pred).depends_on.opaque;
        let slice = if is_whole { program.whole_slice() } else { program.admissible_slice([], &[pred]) };
        context.ask(("redefinition", pred), &slice, &[], |_, solver| {
            Ok(search(program, solver, &slice, pred)?.map(Arc::new).map_or(Verdict::HOLDS, Verdict::Redefined))
        })
    }

    fn findings(&self, reporter: &Reporter, subject: Subject, verdict: &Verdict) -> Vec<Finding> {
        let (Subject::Predicate(pred), Verdict::Redefined(found)) = (subject, verdict) else { return Vec::new() };
        vec![finding(reporter.program, pred, found)]
    }
}

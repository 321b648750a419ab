//! Which [amendments](super::amend) are offered, and whether each ends the finding.

use std::sync::Arc;

use super::amend::{
    Amendment, Generator, KINDS, MOST_OFFERED, MOST_TRIES, Operation, as_constraint, edits, narrow_enforcements,
    sequence, title,
};
use super::verdicts::odd_loops;
use crate::analysis::finding::{Cause, Doubt, Extent, Failure, Fix, FixKind, Scup, Verdict};
use crate::analysis::search::fixing::{Effect, Judge, Offer, keep_best, shortlist};
use crate::analysis::search::{Cache, Context, Options};
use crate::program::{Edit, Program};
use crate::solver::Stop;
use crate::syntax::{Pred, StmtId};

/// A loop that rests on more statements than this gets one amendment at first sight, and no search for what that leaves.
const HEAVY_LOOP: u32 = 500;
/// So many further amendments may follow the first, each for another input.
const MOST_COMPLETIONS: usize = 2;

fn is_heavy(program: &Program, id: StmtId) -> bool {
    program.depends_on(program.entry(id)).weight > HEAVY_LOOP
}

/// What is left of a finding after some amendments.
enum Rest {
    Nothing,
    Failure(Box<Program>, Arc<Failure>),
    Unknown,
}

/// Looks for another input that wakes a loop through the finding's rule after the edits.
fn rest(judge: &mut Judge, edits: &[Edit], reader: StmtId) -> Result<Rest, Stop> {
    let before = judge.program;
    let Some(program) = before.trial(edits).map(|trial| trial.program) else { return Ok(Rest::Unknown) };
    let loops = |head: &&Pred| program.traits(**head).loops.odd;
    let Some(head) = before.entry(reader).heads.iter().find(loops) else { return Ok(Rest::Nothing) };
    if is_heavy(before, reader) {
        return Ok(Rest::Unknown);
    }
    let solver = Some(&mut *judge.solver);
    let mut context = Context { program: &program, options: Options::default(), cache: &Cache::default(), solver };
    Ok(match odd_loops(&mut context, *head) {
        Verdict::Doubt(Doubt::Stopped(Stop::Cancelled), _) => return Err(Stop::Cancelled),
        Verdict::Doubt(Doubt::Stopped(_), _) => Rest::Unknown,
        verdict => match verdict.failures().iter().find(|failure| failure.blamed().contains(&reader)) {
            Some(failure) => Rest::Failure(Box::new(program), failure.clone()),
            None => Rest::Nothing,
        },
    })
}

pub fn is_ended(judge: &mut Judge, edits: &[Edit], reader: StmtId) -> Result<bool, Stop> {
    Ok(matches!(rest(judge, edits, reader)?, Rest::Nothing))
}

/// The amendments of a fix, and the fix that they make.
type Amended = (Vec<Amendment>, Offer<FixKind>);

struct AmendmentFinder<'a, 'b> {
    judge: &'b mut Judge<'a>,
    scup: &'b Scup,
    reader: StmtId,
    extent: Extent,
    found: Vec<(Effect, Amended)>,
}

impl AmendmentFinder<'_, '_> {
    fn is_known(&self, amendments: &[Amendment]) -> bool {
        let has = |known: &[Amendment], amendment: &Amendment| {
            known.iter().any(|other| amendment.operation.is_like(&other.operation))
        };
        self.found.iter().any(|(_, (known, _))| {
            known.len() == amendments.len() && amendments.iter().all(|amendment| has(known, amendment))
        })
    }

    fn rest(&mut self, amendments: &[Amendment]) -> Result<Rest, Stop> {
        if amendments.iter().any(|amendment| amendment.operation == Operation::Remove(self.reader)) {
            return Ok(Rest::Nothing);
        }
        rest(self.judge, &edits(self.judge.program, amendments), self.reader)
    }

    /// An added rule that ends this further failure too.
    fn next_amendment(
        &mut self,
        amendments: &[Amendment],
        program: &Program,
        failure: &Failure,
    ) -> Result<Option<Amendment>, Stop> {
        let Cause::Loop(scup) = &failure.cause else { return Ok(None) };
        let additions =
            KINDS.into_iter().filter(|(kind, _)| [FixKind::Contraposition, FixKind::Enforce].contains(kind));
        for next in additions.flat_map(|(_, generate)| generate(program, failure, scup).into_iter().take(MOST_OFFERED))
        {
            let longer = edits(self.judge.program, &[amendments, std::slice::from_ref(&next)].concat());
            let is_new = amendments.iter().all(|amendment| !amendment.operation.is_like(&next.operation));
            if is_new
                && self.judge.effect_on(failure, &longer)? == Effect::Solves
                && self.judge.breaks_nothing(&longer)?
            {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    /// The amendments with those that end the finding for every input, if a few do.
    fn completed(&mut self, amendments: &[Amendment], most: usize) -> Result<Option<Vec<Amendment>>, Stop> {
        let mut amendments = amendments.to_vec();
        for left in (0..=most).rev() {
            let next = match self.rest(&amendments)? {
                Rest::Nothing => return Ok(Some(amendments)),
                Rest::Failure(program, failure) if left > 0 => self.next_amendment(&amendments, &program, &failure)?,
                Rest::Failure(..) | Rest::Unknown => None,
            };
            let Some(next) = next else { break };
            amendments.push(next);
        }
        Ok(None)
    }

    /// Keeps amendments that have this effect on the witness, unless they break an input. Says whether it has.
    fn keep(&mut self, kind: FixKind, effect: Effect, amendments: Vec<Amendment>) -> Result<bool, Stop> {
        let program = self.judge.program;
        // An answer set meets the contraposition of each rule that it meets, so it stays one.
        let keeps_all = kind == FixKind::Contraposition && !program.layout().has_layers();
        if self.is_known(&amendments) || !keeps_all && !self.judge.breaks_nothing(&edits(program, &amendments))? {
            return Ok(false);
        }
        let completed =
            self.completed(&amendments, if kind == FixKind::Contraposition { MOST_COMPLETIONS } else { 0 })?;
        let (is_partial, is_alone) =
            (completed.is_none(), completed.as_ref().is_none_or(|all| all.len() == amendments.len()));
        let amendments = completed.unwrap_or(amendments);
        let edits = edits(program, &amendments);
        let impact = if keeps_all && is_alone { self.judge.additions(&edits)? } else { self.judge.impact(&edits)? };
        let Some(impact) = impact.filter(|_| !self.is_known(&amendments)) else { return Ok(false) };
        let fix = Fix::new(title(program, &amendments, self.reader), kind, edits);
        self.found
            .push((effect, (amendments, Offer { fix, outcome: kind, impact, is_partial, is_far_fetched: false })));
        Ok(true)
    }

    fn solves(&self, kinds: &[FixKind]) -> bool {
        self.found.iter().any(|(effect, (_, offer))| *effect == Effect::Solves && kinds.contains(&offer.outcome))
    }

    fn of_kind(&mut self, kind: FixKind, generate: Generator) -> Result<(), Stop> {
        let (program, failure) = (self.judge.program, self.judge.failure);
        let (mut offered, mut too_weak) = (0, Vec::new());
        for amendment in generate(program, failure, self.scup).into_iter().take(MOST_TRIES) {
            let amendments = vec![amendment];
            let has_enough =
                offered == MOST_OFFERED || self.extent == Extent::Short && offered > 0 && self.solves(&[kind]);
            if has_enough || self.is_known(&amendments) {
                continue;
            }
            match self.judge.effect(&edits(program, &amendments))? {
                Effect::None => too_weak.extend(amendments),
                effect => offered += usize::from(self.keep(kind, effect, amendments)?),
            }
        }
        for first in too_weak.into_iter().take(if offered == 0 { MOST_OFFERED } else { 0 }) {
            if let Some((effect, amendments)) = sequence(self.judge, first, generate)?
                && self.keep(kind, effect, amendments)?
            {
                break;
            }
        }
        Ok(())
    }

    fn run(&mut self) -> Result<(), Stop> {
        let keeping = [FixKind::Contraposition, FixKind::EvenUp, FixKind::Enforce];
        let is_heavy = is_heavy(self.judge.program, self.reader);
        for (kind, generate) in KINDS {
            let has_its_outcome = self.solves(&keeping) && (is_heavy || kind == FixKind::EvenUp);
            if self.extent == Extent::All || !has_its_outcome {
                self.of_kind(kind, generate)?;
            }
        }
        if self.solves(&keeping) { Ok(()) } else { self.of_kind(FixKind::Enforce, narrow_enforcements) }
    }
}

pub fn find(judge: &mut Judge, scup: &Scup, reader: StmtId, extent: Extent, fixes: &mut Vec<Fix>) -> Result<(), Stop> {
    let program = judge.program;
    fixes.extend(as_constraint(program, scup));
    let mut search = AmendmentFinder { judge, scup, reader, extent, found: Vec::new() };
    let end = search.run();
    let mut offers: Vec<Offer<FixKind>> = keep_best(search.found).map(|(_, offer)| offer).collect();
    // Another attack does what the contraposition does, in more words.
    let has_a_contraposition = offers.iter().any(|offer| offer.outcome == FixKind::Contraposition);
    offers.iter_mut().for_each(|offer| offer.is_far_fetched = has_a_contraposition && offer.outcome == FixKind::EvenUp);
    fixes.extend(shortlist(offers));
    end
}

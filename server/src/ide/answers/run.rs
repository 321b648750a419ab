//! A search that an editor steps through. It stays one answer set ahead of the reader, and waits there.

use std::sync::Arc;

use parking_lot::{Condvar, Mutex};

use super::NoAnswer;
use crate::analysis::engines::answers::{self, News, Wanted};
use crate::ide::views::{Page, Viewer, Wish};
use crate::ide::{Doc, Reader};
use crate::program::Program;
use crate::solver::{AnswerSet, Cancel, Limits, Solver, Stop};
use crate::syntax::FileId;
use crate::syntax::{Axes, Pred};

/// The share of the time limit for which the first answer set may wait for its pictures.
const SHARE_FOR_VIEWS: f64 = 0.3;

pub struct Run {
    /// Resolved.
    pub program: Program,
    /// The file that it was started from.
    pub file: FileId,
    /// Those of the analysis. The search itself keeps to the one on memory alone.
    pub limits: Limits,
    cancel: Cancel,
    progress: Mutex<Progress>,
    is_wanted: Condvar,
    /// With the step of the answer sets that it was made for.
    viewer: Mutex<Option<(Option<u32>, Viewer)>>,
}

#[derive(Clone, Default)]
pub struct Progress {
    /// Where something is optimised, these are the optimal ones, or else the best so far.
    pub answers: Vec<Arc<AnswerSet>>,
    /// The search goes on until it has more than this many.
    wanted: usize,
    /// Whether the search space was exhausted, once the search is over.
    pub end: Option<Result<bool, Stop>>,
    /// In a multi-shot program, how many steps have been searched.
    steps: u32,
    /// Why there is no answer set.
    pub explanation: Option<Doc>,
}

impl Progress {
    fn is_improving(&self) -> bool {
        self.answers.last().is_some_and(|last| !last.cost.is_empty() && !last.is_optimal)
    }

    pub fn is_searching(&self) -> bool {
        match &self.end {
            None => self.is_improving() || self.answers.len() <= self.wanted,
            Some(end) => *end == Ok(true) && self.answers.is_empty() && self.explanation.is_none(),
        }
    }

    /// How far the search has come, in a sentence.
    pub fn summary(&self) -> String {
        let count = self.answers.len();
        let kind =
            if self.answers.iter().any(|answer| answer.is_optimal) { "optimal answer set" } else { "answer set" };
        let found = match count {
            0 => "No answer set".to_owned(),
            1 if self.is_improving() => "The best answer set".to_owned(),
            1 => format!("1 {kind}"),
            _ => format!("{count} {kind}s"),
        };
        let step = self.answers.last().and_then(|answer| answer.step);
        let found = match (step, self.answers.first().and_then(|answer| answer.step)) {
            (Some(last), Some(first)) if first < last => format!("{found} at steps {first} to {last}"),
            (Some(last), _) => format!("{found} at step {last}"),
            _ if self.steps > 0 => format!("{found} up to step {}", self.steps - 1),
            _ => found,
        };
        match &self.end {
            None if count == 0 && self.steps > 0 => format!("{found}. Searching step {}.", self.steps),
            None if count == 0 => "Searching.".into(),
            None if self.is_searching() => format!("{found} so far. Searching."),
            None | Some(Ok(false)) => format!("{found} so far."),
            Some(Ok(true)) if count == 0 && self.is_searching() => format!("{found}. Finding out why."),
            Some(Ok(true)) if count == 0 => format!("{found}."),
            Some(Ok(true)) => format!("{found} in all."),
            Some(Err(Stop::Cancelled)) => format!("{found} so far. Stopped."),
            Some(Err(stop)) => format!("{found} so far. Stopped: {stop}."),
        }
    }
}

impl Run {
    pub fn new(program: Program, file: FileId, limits: Limits) -> Self {
        let progress = Mutex::new(Progress { wanted: 1, ..Progress::default() });
        Self {
            program,
            file,
            limits,
            cancel: Cancel::default(),
            progress,
            is_wanted: Condvar::new(),
            viewer: Mutex::default(),
        }
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader { program: &self.program, file: self.file }
    }

    fn take(&self, answer: AnswerSet, changed: &dyn Fn()) {
        let mut progress = self.progress.lock();
        if self.cancel.is_cancelled() {
            return;
        }
        if progress.is_improving() {
            progress.answers.clear();
        }
        progress.answers.push(Arc::new(answer));
        changed();
        while !progress.is_searching() && !self.cancel.is_cancelled() {
            self.is_wanted.wait(&mut progress);
        }
    }

    /// Does the whole search. `changed` is called whenever there is news.
    pub fn search(&self, changed: &dyn Fn()) {
        let mut solver = Solver::default();
        solver.begin(Limits { time: Limits::NONE.time, ..self.limits }, self.cancel.clone());
        let end = answers::search(&self.program, &mut solver, (Wanted::UpTo(0), true), &mut |news| match news {
            News::Found(answer) => self.take(answer, changed),
            News::Step(step, _) => {
                self.progress.lock().steps = step + 1;
                changed();
            }
        });
        // What came after the stop was dropped, so the list may be short even if the search has ended.
        self.progress.lock().end = Some(if self.cancel.is_cancelled() { Err(Stop::Cancelled) } else { end });
        changed();
        if self.progress.lock().is_searching() {
            let explanation = NoAnswer::find(self.reader(), &mut solver, self.limits, &self.cancel).doc;
            self.progress.lock().explanation = Some(explanation);
            changed();
        }
    }

    /// Lets the search go on until it is past the answer set at `index`, and says how far it is now.
    pub fn look_at(&self, index: usize) -> Progress {
        let mut progress = self.progress.lock();
        progress.wanted = progress.wanted.max(index.saturating_add(1));
        self.is_wanted.notify_one();
        progress.clone()
    }

    /// An answer set as the reader wishes to see it. The first call grounds the program again.
    pub fn page<'a>(&self, answer: &'a AnswerSet, earlier: Option<&'a AnswerSet>, wish: &Wish) -> Page<'a> {
        let mut viewer = self.viewer.lock();
        viewer.take_if(|(step, _)| *step != answer.step);
        let (_, viewer) = viewer.get_or_insert_with(|| {
            let mut solver = Solver::default();
            solver.begin(self.limits, Cancel::default());
            (answer.step, solver.with_share(SHARE_FOR_VIEWS, |solver| Viewer::new(solver, &self.program, answer)))
        });
        viewer.page(answer, earlier, wish)
    }

    /// Takes the picture as the predicate's own, as an annotation now says.
    pub fn keep(&self, pred: Pred, axes: Axes) {
        self.viewer.lock().iter_mut().for_each(|(_, viewer)| _ = viewer.kept.insert(pred, axes.clone()));
    }

    pub fn answer(&self, index: usize) -> Option<Arc<AnswerSet>> {
        self.progress.lock().answers.get(index).cloned()
    }

    pub fn stop(&self) {
        let _progress = self.progress.lock();
        self.cancel.cancel();
        self.is_wanted.notify_one();
    }
}

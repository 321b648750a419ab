//! The requests that run a program and question its answer sets. `docs/protocol.md` describes them.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::{Client, lsp_types as lsp};

use super::convert::Editor;
use super::server::{Server, refusal};
use super::state::{CancelOnDrop, State, contained};
use crate::ide::answers::{self, Run, Setting};
use crate::ide::views::{self, Wish};
use crate::ide::{Doc, Piece, Runnable};
use crate::program::Program;
use crate::solver::{Cancel, Solver};
use crate::syntax::STACK_SIZE;
use crate::syntax::{Axes, Pred, parse_signature};

/// The client hears of a run's news no more often than this.
const NEWS_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct RunParams {
    run: u64,
}

impl lsp::notification::Notification for RunParams {
    type Params = Self;
    const METHOD: &'static str = "aspguard/runChanged";
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SolveParams {
    text_document: lsp::TextDocumentIdentifier,
    program: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Pictures {
    Data,
    Text,
}

#[derive(Deserialize)]
pub struct AnswerSetParams {
    run: u64,
    #[serde(default)]
    index: usize,
    /// The answer set that the difference is from.
    against: Option<usize>,
    /// How the client draws pictures, if it does.
    pictures: Option<Pictures>,
    #[serde(flatten)]
    wish: Wish,
}

#[derive(Deserialize)]
pub struct QuestionParams {
    run: u64,
    index: Option<usize>,
    literals: Option<String>,
    #[serde(default)]
    filter: String,
    /// The literals that must not hold together.
    #[serde(default)]
    selected: Vec<String>,
}

#[derive(Deserialize)]
pub struct KeepParams {
    run: u64,
    predicate: String,
    axes: Axes,
}

pub fn explanation(editor: &Editor, program: &Program, doc: &Doc) -> Value {
    let piece = |piece: Piece| match piece {
        Piece::Text(text) => json!({ "kind": "text", "text": text }),
        Piece::Strong(text) => json!({ "kind": "strong", "text": text }),
        Piece::Code(text) => json!({ "kind": "code", "text": text }),
        Piece::Link { text, file, line } => {
            let start = lsp::Position::new(line.saturating_sub(1) as u32, 0);
            let uri = program.file(file).and_then(|other| editor.uri_of(file, &other.path));
            json!({ "kind": "text", "text": text, "location": uri.map(|uri| lsp::Location::new(uri, lsp::Range::new(start, start))) })
        }
    };
    let line = |(mark, depth, pieces): (String, usize, Vec<Piece>)| json!({ "mark": mark, "depth": depth, "pieces": pieces.into_iter().map(piece).collect::<Vec<_>>() });
    json!({ "text": doc.plain(), "markdown": editor.markdown(program, doc), "lines": doc.lines().into_iter().map(line).collect::<Vec<_>>() })
}

/// A run of one of the document's programs, and which one of which it is. A refusal has that as its data.
fn prepare(state: &mut State, params: &SolveParams) -> Result<(Run, Value)> {
    let file = state.file_id(&params.text_document.uri).ok_or_else(|| refusal("The document is not open.".into()))?;
    let all = state.workspace.runnables(file);
    let picked = all.iter().find(|runnable| Some(&runnable.name) == params.program.as_ref()).or(all.first());
    let Runnable { name, plan, program, obstacle } =
        picked.ok_or_else(|| refusal("The document cannot be read.".into()))?;
    let choice = json!({ "program": name, "programs": all.iter().map(|runnable| &runnable.name).collect::<Vec<_>>() });
    if let Some(obstacle) = obstacle {
        return Err(Error { data: Some(choice), ..refusal(obstacle.clone()) });
    }
    state.run_recipe = plan.recipe.clone();
    Ok((Run::new(program.clone(), file, plan.options.limits), choice))
}

/// Tells the client of the run's news, until the search has let go of `news`.
async fn announce(client: Client, run: RunParams, mut news: tokio::sync::watch::Receiver<()>) {
    while news.changed().await.is_ok() {
        client.send_notification::<RunParams>(run).await;
        tokio::time::sleep(NEWS_INTERVAL).await;
    }
}

fn answer_set(editor: &Editor, run: &Run, params: &AnswerSetParams) -> Value {
    let progress = run.look_at(params.index);
    let index = progress.answers.len().checked_sub(1).map(|last| params.index.min(last));
    let answer = index.map(|index| &*progress.answers[index]);
    let earlier = params.against.filter(|other| Some(*other) != index).and_then(|other| progress.answers.get(other));
    let page = answer.map(|answer| run.page(answer, earlier.map(Arc::as_ref), &params.wish)).unwrap_or_default();
    let view = |mut view: views::View| {
        let lines = matches!(params.pictures, Some(Pictures::Text)).then(|| views::text::lines(&view));
        if !matches!(params.pictures, Some(Pictures::Data)) {
            (view.grid, view.graph) = (None, None);
        }
        let mut view = json!(view);
        view["lines"] = json!(lines);
        view
    };
    json!({
        "summary": progress.summary(),
        "searching": progress.is_searching(),
        "ended": progress.end.is_some(),
        "count": progress.answers.len(),
        "index": index,
        "cost": answer.map(|answer| &answer.cost[..]).unwrap_or_default(),
        "tables": page.tables,
        "views": page.views.into_iter().map(view).collect::<Vec<_>>(),
        "steps": page.steps,
        "explanation": progress.explanation.map(|doc| explanation(editor, &run.program, &doc)),
    })
}

impl Server {
    fn run(&self, number: u64) -> Result<(Arc<Run>, Editor)> {
        let find =
            |state: &mut State| Some((state.run.clone().filter(|_| state.runs == number)?, state.editor.clone()));
        self.shared.read(find)?.ok_or_else(|| refusal("That run has been replaced. Run the program again.".into()))
    }

    pub async fn solve(&self, params: SolveParams) -> Result<Value> {
        // The instance beside the document may not have been found yet.
        drop(self.scanning.lock().await);
        let begin = |state: &mut State| {
            state.run.take().inspect(|old| old.stop());
            let (run, choice) = prepare(state, &params)?;
            let run = Arc::new(run);
            (state.runs, state.run) = (state.runs + 1, Some(run.clone()));
            Ok((RunParams { run: state.runs }, run, choice, state.editor.clone()))
        };
        let (number, run, mut started, editor) = self.shared.read(begin).flatten()?;
        let files = run
            .program
            .units()
            .iter()
            .map(|unit| json!({ "uri": editor.uri_of(unit.file.id, &unit.file.path), "name": unit.file.name() }));
        started["run"] = number.run.into();
        started["files"] = files.collect();
        started["notes"] = answers::notes(&run.program).into();

        let (sender, news) = tokio::sync::watch::channel(());
        tokio::spawn(announce(self.client.clone(), number, news));
        let search = move || contained(|| run.search(&|| sender.send_replace(())));
        std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn(search)
            .map_err(|error| refusal(format!("The search cannot start: {error}.")))?;
        Ok(started)
    }

    pub async fn stop(&self, params: RunParams) -> Result<()> {
        self.run(params.run).iter().for_each(|(run, _)| run.stop());
        Ok(())
    }

    pub async fn answer_set(&self, params: AnswerSetParams) -> Result<Value> {
        let (run, editor) = self.run(params.run)?;
        self.off_thread(move || answer_set(&editor, &run, &params)).await
    }

    pub async fn why(&self, params: QuestionParams) -> Result<Value> {
        let (run, editor) = self.run(params.run)?;
        let literals = params.literals.ok_or_else(|| Error::new(ErrorCode::InvalidParams))?;
        let guard = CancelOnDrop(Cancel::default());
        let cancel = guard.0.clone();
        let ask = move || {
            let about = params.index.and_then(|index| run.answer(index));
            let setting = Setting {
                reader: run.reader(),
                witness: &[],
                about: about.as_deref(),
                limits: run.limits,
                cancel: &cancel,
            };
            let reply = answers::ask(&mut Solver::default(), setting, &literals)?;
            Ok(
                json!({ "verdict": reply.answer.frequency(), "explanation": explanation(&editor, &run.program, &reply.doc) }),
            )
        };
        self.off_thread(ask).await?.map_err(refusal)
    }

    pub async fn cost(&self, params: QuestionParams) -> Result<Value> {
        let (run, editor) = self.run(params.run)?;
        let guard = CancelOnDrop(Cancel::default());
        let cancel = guard.0.clone();
        let break_down = move || {
            let answer = run.answer(params.index.unwrap_or(0)).ok_or("There is no such answer set.")?;
            if answer.cost.is_empty() {
                return Err("The program has no objective, so its answer sets have no cost.");
            }
            let setting =
                Setting { reader: run.reader(), witness: &[], about: None, limits: run.limits, cancel: &cancel };
            let (_, doc) = answers::cost(&mut Solver::default(), setting, &answer)
                .ok_or("What makes up this cost was not found in time. Try again once the optimum is known.")?;
            Ok(json!({ "explanation": explanation(&editor, &run.program, &doc) }))
        };
        self.off_thread(break_down).await?.map_err(|why| refusal(why.into()))
    }

    pub async fn is_outdated(&self, params: RunParams) -> Result<bool> {
        let ((run, _), now) =
            (self.run(params.run)?, self.shared.read(|state| state.workspace.program_of(&state.run_recipe))?);
        self.off_thread(move || now.is_none_or(|now| now.meaning() != run.program.meaning())).await
    }

    pub async fn keep_view(&self, params: KeepParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let fits = |pred: &Pred| pred.arity as usize == params.axes.0.len() && params.axes.kind().is_some();
        let pred =
            parse_signature(&params.predicate).filter(fits).ok_or_else(|| Error::new(ErrorCode::InvalidParams))?;
        self.run(params.run)?.0.keep(pred, params.axes.clone());
        self.shared.read(|state| {
            let program = &state.workspace.program_of(&state.run_recipe)?;
            state.editor.workspace_edit(&[program], &[answers::kept(program, pred, &params.axes)])
        })
    }

    pub async fn pin(&self, params: RunParams) -> Result<Value> {
        self.run(params.run)?;
        let program = self
            .shared
            .read(|state| Some((state.workspace.program_of(&state.run_recipe)?, state.run.as_ref()?.limits)))?;
        let (program, limits) = program.ok_or_else(|| refusal("The program cannot be read.".into()))?;
        let guard = CancelOnDrop(Cancel::default());
        let cancel = guard.0.clone();
        let count = move || {
            let mut solver = Solver::default();
            solver.begin(limits, cancel);
            answers::result(&mut solver, &program)
        };
        let figure = self.off_thread(count).await?.map_err(refusal)?;
        let draft = |state: &mut State| {
            let program = &state.workspace.program_of(&state.run_recipe)?;
            state.editor.workspace_edit(&[program], &[answers::pinned(program, &figure)])
        };
        Ok(json!({ "claim": format!("%@ {figure}."), "edit": self.shared.read(draft)? }))
    }

    pub async fn claim(&self, params: QuestionParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let (run, _) = self.run(params.run)?;
        let draft = |state: &mut State| {
            // The edit is for the text as it is now.
            let program = &state.workspace.program_of(&state.run_recipe).ok_or("The program cannot be read.")?;
            let edit = match (&params.literals, params.index.and_then(|index| run.answer(index))) {
                (Some(literals), _) => answers::missing(program, literals)?,
                _ if !params.selected.is_empty() => answers::not_together(program, &params.selected)?,
                (None, Some(answer)) => answers::wrong(program, &answer, &params.filter)?,
                (None, None) => return Err("There is no such answer set.".into()),
            };
            Ok(state.editor.workspace_edit(&[program], &[edit]))
        };
        self.shared.read(draft)?.map_err(refusal)
    }
}

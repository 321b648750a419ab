//! The request that compares a document's program with a git revision, or with another file.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

use super::answers::explanation;
use super::server::{Server, refusal};
use super::state::{CancelOnDrop, State};
use crate::analysis::finding::Side;
use crate::ide::difference::{Case, Request, git};
use crate::program::{Program, Recipe, canonical};
use crate::solver::{Cancel, Limits};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DiffParams {
    text_document: lsp::TextDocumentIdentifier,
    /// The file that takes the document's place in the old program. Without one, that is the program at `revision`.
    other: Option<lsp::Url>,
    revision: Option<String>,
}

/// The document's program with one instance or none, and the same with the other file.
struct Loaded {
    recipe: Recipe,
    new: Program,
    other: Option<Program>,
}

/// The programs for all inputs, and for the instance that the document is checked against.
fn load(state: &mut State, params: &DiffParams) -> std::result::Result<(Vec<Loaded>, Limits), String> {
    let file = state.file_id(&params.text_document.uri).ok_or("The document is not open.")?;
    let runnable = state.workspace.runnables(file).into_iter().next().ok_or("The document cannot be read.")?;
    let path = runnable.program.file(file).map(|file| file.path.to_path_buf()).unwrap_or_default();
    let other = params.other.as_ref().map(|uri| uri.to_file_path().map(|path| canonical(&path)));
    let other = other.transpose().map_err(|()| "The other file is not on disk.")?;
    if other.is_some() && !runnable.plan.recipe.files.contains(&path) {
        return Err("Open the file of the encoding that the other one is to take the place of.".into());
    }
    let mut recipes = vec![Recipe { instances: Vec::new(), ..runnable.plan.recipe.clone() }, runnable.plan.recipe];
    recipes.dedup();
    let mut one = |recipe: Recipe| {
        let mut with = |other: &Path| {
            let files = recipe
                .files
                .iter()
                .filter(|file| *file != other || **file == path)
                .map(|file| if *file == path { other.into() } else { file.clone() });
            let program = state.workspace.program_of(&Recipe { files: files.collect(), ..recipe.clone() });
            program.ok_or_else(|| format!("{} cannot be read.", other.display()))
        };
        let other = other.as_deref().map(&mut with).transpose()?;
        Ok(Loaded { new: state.workspace.program_of(&recipe).ok_or("The program cannot be read.")?, recipe, other })
    };
    Ok((recipes.into_iter().map(&mut one).collect::<std::result::Result<_, String>>()?, runnable.plan.options.limits))
}

impl Server {
    pub async fn diff(&self, params: DiffParams) -> Result<Value> {
        drop(self.scanning.lock().await);
        let (loaded, editor) = self.shared.read(|state| (load(state, &params), state.editor.clone()))?;
        let ((loaded, limits), guard) = (loaded.map_err(refusal)?, CancelOnDrop(Cancel::default()));
        let (cancel, revision) = (guard.0.clone(), params.revision.unwrap_or("HEAD".into()));
        let compare = move || {
            let mut cases = Vec::new();
            for Loaded { recipe, new, other } in loaded {
                let instance = new.units().iter().find(|unit| unit.is_instance).map(|unit| unit.file.name());
                cases.push(Case {
                    programs: [other.map_or_else(|| git::program_at(&revision, &recipe, &new), Ok)?, new],
                    instance,
                });
            }
            let other = params
                .other
                .as_ref()
                .and_then(|uri| Some(uri.to_file_path().ok()?.file_name()?.to_string_lossy().into_owned()));
            let own = params.text_document.uri.to_file_path().ok().filter(|_| other.is_some());
            let own = own.and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
            let name = own.unwrap_or_else(|| cases[0].programs[1].units()[0].file.name());
            let old = other.clone().unwrap_or_else(|| format!("{name} at {revision}"));
            let stem =
                Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().replace([':', '/', '\\'], "-");
            let report = Request { names: [old, name], cases, on: &[], seeks_fixes: false, limits, cancel: &cancel }
                .compare()?;
            // The lines of a revision are not those of the file.
            let is_on_disk = |(side, _): &&(Side, Program)| *side == Side::New || other.is_some();
            let cited = report.cited.as_ref().filter(is_on_disk).map(|(_, program)| program);
            let doc = if cited.is_some() { report.doc.clone() } else { report.doc.without_links() };
            Ok(json!({
                "verdict": report.verdict().0,
                "explanation": explanation(&editor, cited.unwrap_or(&report.new), &doc),
                "test": report.test.as_ref().map(|text| json!({ "name": format!("{stem}-test.lp"), "text": text })),
            }))
        };
        self.off_thread(compare).await?.map_err(refusal)
    }
}

//! `aspguard diff`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::json;
use super::output::{Error, Format, Outcome, print};
use super::paths::Names;
use super::plans::{Common, Planner};
use crate::analysis::finding::{Comparison, Undecided};
use crate::ide::difference::{Case, Report, Request, git};
use crate::program::{Files, Program, canonical};
use crate::solver::{Cancel, Limits};
use crate::syntax::{Pred, parse_signature};

#[derive(clap::Args)]
#[command(
    override_usage = "aspguard diff [OPTIONS] OLD NEW [INSTANCE]...\n       aspguard diff [OPTIONS] --since REVISION FILE...",
    after_help = "Exit status: 0 they are the same, or no difference was found; 1 they differ; 2 it could not run."
)]
pub struct Arguments {
    /// OLD, NEW and any instances, each of which is tried by itself; with --since, the files of one program
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Compare the files with what they were at a git revision
    #[arg(long, value_name = "REVISION")]
    since: Option<String>,
    /// Compare only this predicate; can be given again [default: what is shown]
    #[arg(long, value_name = "NAME/ARITY", value_parser = signature, allow_hyphen_values = true)]
    on: Vec<Pred>,
    /// Look for small edits of NEW after which it agrees with OLD
    #[arg(long)]
    fixes: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    common: Common,
}

fn signature(argument: &str) -> Result<Pred, String> {
    parse_signature(argument).ok_or_else(|| "write it like paint/2".into())
}

/// What the two programs are called, the cases to compare, and the limits.
type Loaded = ([String; 2], Vec<Case>, Limits);

fn two_files(planner: &Planner, paths: &[PathBuf], names: &Names) -> Result<Loaded, Error> {
    let [old, new, instances @ ..] = paths else {
        return Err("name two programs, OLD and NEW, or a revision with --since".into());
    };
    let mut files = Files::default();
    let plans =
        [planner.files(&mut files, std::slice::from_ref(old))?, planner.files(&mut files, std::slice::from_ref(new))?];
    let mut case = |instance: Option<&PathBuf>| {
        let mut load = |side: usize, other: &Path| {
            let mut recipe = plans[side].recipe.clone();
            // aspguard.toml may list both as files of one program.
            recipe.files.retain(|path| *path != canonical(other) || canonical(old) == canonical(new));
            recipe.instances.extend(instance.map(|path| canonical(path)));
            Program::load(&mut files, &recipe)
        };
        Ok::<_, Error>(Case {
            programs: [load(0, new)?, load(1, old)?],
            instance: instance.map(|path| names.of(&canonical(path))),
        })
    };
    let cases = if instances.is_empty() {
        vec![case(None)?]
    } else {
        instances.iter().map(Some).map(case).collect::<Result<_, _>>()?
    };
    Ok(([old, new].map(|path| names.of(&canonical(path))), cases, plans[1].options.limits))
}

fn since(planner: &Planner, revision: &str, paths: &[PathBuf], names: &Names) -> Result<Loaded, Error> {
    let mut files = Files::default();
    let plan = planner.files(&mut files, paths)?;
    let new = Program::load(&mut files, &plan.recipe)?;
    let old = git::program_at(revision, &plan.recipe, &new)?;
    let named = |is_instance: bool| {
        new.units().iter().find(|unit| unit.is_instance == is_instance).map(|unit| names.of(&unit.file.path))
    };
    let (name, instance) = (named(false).unwrap_or_default(), named(true));
    Ok(([format!("{name} at {revision}"), name], vec![Case { programs: [old, new], instance }], plan.options.limits))
}

fn as_json(report: &Report, names: &Names) -> serde_json::Value {
    fn spelt<T: ToString>(items: &[T]) -> Vec<String> {
        items.iter().map(T::to_string).collect()
    }
    let (verdict, difference) = report.verdict();
    let individuals = match report.comparison {
        Comparison::Unknown(Undecided::Bounded(individuals)) => Some(individuals),
        _ => None,
    };
    let costs = difference.filter(|difference| difference.costs != [None, None]).map(|difference| &difference.costs);
    json!({
        "verdict": verdict,
        "input": difference.map(|difference| spelt(&difference.input)),
        "model": difference.map(|difference| spelt(&difference.answer)),
        "only_in": difference.map(|difference| difference.only_in),
        "costs": costs.map(|[old, new]| json!({ "old": old, "new": new })),
        "instance": report.instance,
        "constants": report.constants.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>(),
        "compared": spelt(&report.compared),
        "individuals": individuals,
        "explanation": report.doc.plain(),
        "test": report.test,
        "fixes": report.fixes.iter().map(|fix| json::Fix::new(&report.new, names, fix)).collect::<Vec<_>>(),
    })
}

fn as_text(report: &Report, seeks_fixes: bool) -> String {
    let mut text = report.doc.plain() + "\n";
    if seeks_fixes && report.verdict().1.is_some() {
        text += if report.fixes.is_empty() { "\nNo small edit was found that brings them nearer.\n" } else { "\n" };
    }
    report.fixes.iter().fold(text, |text, fix| text + &format!("fix: {}\n", fix.title.replace(char::is_control, " ")))
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let (planner, names) =
        (Planner { common: &arguments.common, strict: false, is_for_an_editor: false }, Names::new(&arguments.files));
    let (called, cases, limits) = match &arguments.since {
        Some(revision) => since(&planner, revision, &arguments.files, &names)?,
        None => two_files(&planner, &arguments.files, &names)?,
    };
    let (on, seeks_fixes, cancel) = (&arguments.on, arguments.fixes, &Cancel::default());
    let report = Request { names: called, cases, on, seeks_fixes, limits, cancel }.compare()?;
    print(&match arguments.format {
        Format::Text => as_text(&report, seeks_fixes),
        Format::Json => serde_json::to_string_pretty(&as_json(&report, &names))? + "\n",
    })?;
    Ok(if report.verdict().1.is_some() { Outcome::Problems } else { Outcome::Clean })
}

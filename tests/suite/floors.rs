//! The imports of `server/src` go one way, as `docs/architecture.md` has it.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::in_repository;

/// Each may import only those of an earlier step. The two fronts share the last one.
const LAYERS: &[&[&str]] = &[&["syntax"], &["program"], &["solver"], &["analysis"], &["ide"], &["lsp", "cli"]];
const FLOORS: &[&[&str]] = &[&["finding"], &["search"], &["engines"], &["lints"], &["ledger"]];

type ModulePath = Vec<String>;

struct Module {
    path: ModulePath,
    text: String,
}

/// The paths of a `use` tree such as `a::{b, c::{d}}`, or the one path of an expression.
fn expand(text: &str) -> Vec<ModulePath> {
    let (mut stack, mut current, mut found) = (Vec::<ModulePath>::new(), ModulePath::new(), Vec::new());
    let mut rest = text;
    loop {
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        current.extend((length > 0).then(|| rest[..length].to_owned()));
        rest = &rest[length..];
        if let Some(after) = rest.strip_prefix("::{") {
            stack.push(current.clone());
            rest = after.trim_start();
        } else if let Some(after) = rest.strip_prefix("::") {
            rest = after;
        } else {
            found.push(current);
            while let Some(after) = rest.trim_start().strip_prefix('}').filter(|_| !stack.is_empty()) {
                stack.pop();
                rest = after;
            }
            let (Some(prefix), Some((_, after))) = (stack.last(), rest.split_once(',')) else { return found };
            (current, rest) = (prefix.clone(), after.trim_start());
        }
    }
}

impl Module {
    /// Every path that its code names through `crate` or `super`, from the crate's root.
    fn imports(&self) -> Vec<ModulePath> {
        let code: String = self.text.lines().map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect();
        let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
        let paths = starts.filter(|(at, _)| !code[..*at].ends_with(':')).flat_map(|(at, _)| expand(&code[at..]));
        let absolute = |path: ModulePath| match path.iter().take_while(|step| *step == "super").count() {
            0 => path[1..].to_vec(),
            up => [&self.path[..self.path.len().saturating_sub(up)], &path[up..]].concat(),
        };
        paths.map(absolute).collect()
    }
}

fn modules(folder: &Path, path: &[String], found: &mut Vec<Module>) {
    for entry in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" { path.to_vec() } else { [path, &[name]].concat() };
        if entry.is_dir() {
            modules(&entry, &own, found);
        } else if entry.extension().is_some_and(|extension| extension == "rs") {
            found.push(Module { path: own, text: std::fs::read_to_string(entry).unwrap() });
        }
    }
}

fn the_server() -> Vec<Module> {
    let mut found = Vec::new();
    modules(&in_repository("server/src"), &[], &mut found);
    found
}

/// Which of the modules directly below `parent` import which others.
fn edges(modules: &[Module], parent: &[&str]) -> BTreeSet<(String, String)> {
    let child = |path: &ModulePath| path.get(parent.len()).filter(|_| path[..parent.len()] == *parent).cloned();
    let mut found = BTreeSet::new();
    for module in modules {
        let Some(from) = child(&module.path) else { continue };
        found.extend(module.imports().iter().filter_map(child).filter(|to| *to != from).map(|to| (from.clone(), to)));
    }
    found
}

fn wrong_way(edges: BTreeSet<(String, String)>, order: &[&[&str]]) -> Vec<(String, String)> {
    let step = |name: &str| order.iter().position(|names| names.contains(&name));
    edges
        .into_iter()
        .filter(|(from, to)| step(from).is_some() && (step(to).is_none() || step(to) >= step(from)))
        .collect()
}

#[test]
fn no_layer_or_floor_imports_a_later_one() {
    let modules = the_server();
    assert_eq!(wrong_way(edges(&modules, &[]), LAYERS), []);
    let floors = edges(&modules, &["analysis"]);
    assert!(floors.iter().all(|(from, _)| FLOORS.concat().contains(&from.as_str())) && floors.len() >= FLOORS.len());
    assert_eq!(wrong_way(floors, FLOORS), []);
}

#[test]
fn an_import_that_goes_the_wrong_way_is_seen_however_it_is_spelt() {
    let spellings = [
        "use crate::analysis::{\n    finding::{Code, Fix},\n    ledger::Check,\n};",
        "use super::super::ledger;",
        "fn f(site: crate::analysis::ledger::Check) {}",
    ];
    for text in spellings {
        let module = Module { path: ["analysis", "search", "space"].map(String::from).into(), text: text.into() };
        assert_eq!(wrong_way(edges(&[module], &["analysis"]), FLOORS), [("search".into(), "ledger".into())], "{text}");
    }
}

#[test]
fn an_engine_names_those_that_it_builds_on() {
    let modules = the_server();
    let open = edges(&modules, &["analysis", "engines"]);
    assert!(!open.is_empty());
    for (from, to) in &open {
        let own = modules.iter().find(|module| module.path == ["analysis", "engines", from]).unwrap();
        let comment: Vec<&str> = own.text.lines().map_while(|line| line.strip_prefix("//!")).collect();
        let says_so =
            comment.concat().split_once("builds on").is_some_and(|(_, rest)| rest.contains(&format!("`{to}`")));
        assert!(says_so, "{from} does not say that it builds on {to}");
    }
}

/// What is left of the edges once those that lie on no circle are taken away.
fn circles(mut edges: BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    loop {
        let leads_nowhere = |to: &String| edges.iter().all(|(from, _)| from != to);
        let comes_from_nowhere = |from: &String| edges.iter().all(|(_, to)| from != to);
        let loose = edges.iter().find(|(from, to)| leads_nowhere(to) || comes_from_nowhere(from)).cloned();
        let Some(loose) = loose else { return edges };
        edges.remove(&loose);
    }
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    let modules = the_server();
    let folders: BTreeSet<&[String]> = modules.iter().filter_map(|module| Some(module.path.split_last()?.1)).collect();
    let mut found = Vec::new();
    // The methods of the server lie in several files, and the parser calls itself for claims and corrections.
    for folder in folders.into_iter().filter(|folder| **folder != ["lsp"] && **folder != ["syntax"]) {
        let folder: Vec<&str> = folder.iter().map(String::as_str).collect();
        found.extend(circles(edges(&modules, &folder)).into_iter().map(|(from, to)| (folder.join("/"), from, to)));
    }
    assert_eq!(found, []);
}

#[test]
fn a_circle_is_seen_and_what_only_leads_to_it_is_not() {
    let edges = |pairs: &[(&str, &str)]| pairs.iter().map(|(from, to)| (from.to_string(), to.to_string())).collect();
    assert_eq!(circles(edges(&[("a", "b"), ("b", "c"), ("c", "b"), ("c", "d")])), edges(&[("b", "c"), ("c", "b")]));
}

#[test]
fn nothing_is_exported_wholesale() {
    for module in the_server() {
        let is_wholesale = |line: &str| line.starts_with("pub") && line.ends_with("::*;");
        assert!(!module.text.lines().any(is_wholesale), "{:?}", module.path);
    }
}

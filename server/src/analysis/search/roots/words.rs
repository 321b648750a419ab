//! A root, in sentences.

use super::meant::{stand_in, unused_constant};
use crate::analysis::finding::{Root, RootKind};
use crate::analysis::search::words::spelt;
use crate::program::Program;
use crate::syntax::{Atom, FileId, Pred, TermKind, Terms};

/// So many atoms of a circle are named.
const MOST_LINKS: usize = 4;

/// The atom with `_` for each variable.
pub fn pattern(atom: &Atom) -> Atom {
    atom.substituted(|_| Some(TermKind::Anonymous.into()))
}

fn has_no_facts(program: &Program, pred: Pred) -> bool {
    program.mentions(pred).facts.is_empty() && program.mentions(pred).given.is_empty()
}

fn circle(links: &[(Atom, crate::syntax::StmtId)]) -> String {
    let first = spelt(&links[0].0);
    let mut text = format!("`{first}` needs");
    for (atom, _) in links[1..].iter().take(MOST_LINKS) {
        text += &format!(" `{}`, which needs", spelt(atom));
    }
    let between = if links.len() > MOST_LINKS + 1 { ", in the end," } else { "" };
    format!("{text}{between} `{first}` again, and nothing outside this circle derives them")
}

/// What is wrong at the root, as a clause: "there is no fact like `fuel(b1,_)`".
pub fn cause(program: &Program, root: &Root, reader: FileId) -> String {
    let pred = root.atom.pred();
    match root.kind {
        RootKind::NoFact if has_no_facts(program, pred) && program.mentions(pred).rules.is_empty() => {
            let source = if program.has_instance() { "the instance has" } else { "there is" };
            format!("{source} no fact of `{pred}`, and no rule derives it")
        }
        RootKind::NoFact if root.atom.value().is_some() => format!("the fact `{}` is missing", spelt(&root.atom)),
        RootKind::NoFact => format!("there is no fact like `{}`", spelt(&pattern(&root.atom))),
        RootKind::NoStart(rule) => {
            let first = if has_no_facts(program, pred) { pred.to_string() } else { spelt(&pattern(&root.atom)) };
            format!("nothing gives a first `{first}` for {} to carry on from", program.cite(rule, reader))
        }
        RootKind::Circle(start) => circle(&root.path[start..]),
        RootKind::NoValue(name, _) => format!("the constant `{name}` has no value"),
    }
}

/// " There are facts of `e/2`, which nothing reads.", if something like that would fit.
pub fn other_side(program: &Program, root: &Root) -> String {
    let pred = root.atom.pred();
    let sentence = match root.kind {
        RootKind::NoValue(name, _) => {
            unused_constant(program, name).map(|meant| format!(" Did you mean `{meant}`, which nothing uses?"))
        }
        RootKind::NoFact | RootKind::NoStart(_) if has_no_facts(program, pred) => {
            stand_in(program, pred).map(|found| match found.pred.name == pred.name {
                true => format!(" There is `{}`, with another number of arguments, which nothing reads.", found.pred),
                false => format!(" Did you mean `{}`, whose facts nothing reads?", found.pred),
            })
        }
        _ => None,
    };
    sentence.unwrap_or_default()
}

/// "{effect}, because {cause}.", and the other side.
pub fn because(program: &Program, effect: &str, root: &Root, reader: FileId) -> String {
    format!("{effect}, because {}.{}", cause(program, root, reader), other_side(program, root))
}

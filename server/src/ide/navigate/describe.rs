//! What a name stands for.

use super::Symbol;
use crate::ide::neighbours::Supply;
use crate::ide::{Doc, Line, Reader, code, series, text};
use crate::program::Program;
use crate::syntax::{Atom, Pred, Rule, StmtId, Term, TermKind};

/// How many statements are looked at for a comment or the names of arguments, and how many are cited.
const MOST_LOOKED_AT: usize = 20;
const MOST_CITED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Input,
    /// Facts of the encoding.
    Table,
    Derived,
    Guessed,
}

impl Nature {
    pub fn of(program: &Program, pred: Pred) -> Self {
        let rules = &program.mentions(pred).rules;
        if rules.iter().take(MOST_LOOKED_AT * 10).any(|id| program.entry(*id).is_guess())
            || program.traits(pred).loops.even
        {
            Self::Guessed
        } else if program.is_input(pred) {
            Self::Input
        } else if !program.mentions(pred).facts.is_empty() && rules.iter().all(|id| program.entry(*id).uses.is_empty())
        {
            Self::Table
        } else {
            Self::Derived
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Table => "fixed table",
            Self::Derived => "derived",
            Self::Guessed => "guessed",
        }
    }
}

fn sources(program: &Program, pred: Pred) -> impl Iterator<Item = StmtId> + '_ {
    let mentions = program.mentions(pred);
    mentions.declarations.iter().copied().chain(mentions.definers()).take(MOST_LOOKED_AT)
}

/// The comment above the first statement that declares or defines the predicate and has one.
pub fn comment(program: &Program, pred: Pred) -> Option<String> {
    sources(program, pred)
        .map(|id| program.entry(id).statement.documentation().join(" "))
        .find(|comment| !comment.is_empty())
}

/// A name for each argument, from the variables that stand there.
pub fn argument_names(program: &Program, pred: Pred) -> Vec<String> {
    let mut atoms: Vec<&Atom> = Vec::new();
    for id in sources(program, pred).chain(program.mentions(pred).users.iter().copied().take(MOST_LOOKED_AT)) {
        let all = program.entry(id).statement.clauses().iter().flat_map(Rule::all_atoms);
        atoms.extend(all.filter(|atom| atom.pred() == pred));
    }
    let name = |position: usize| {
        atoms.iter().find_map(|atom| atom.args[position].as_variable()).map_or("_".into(), |name| name.to_string())
    };
    (0..(pred.arity as usize).min(if atoms.is_empty() { MOST_LOOKED_AT } else { usize::MAX })).map(name).collect()
}

/// The predicate with those names, as in `age(P,A)`.
pub fn pattern(program: &Program, pred: Pred) -> Atom {
    let term = |name: String| if name == "_" { TermKind::Anonymous.into() } else { Term::variable(name) };
    pred.atom(argument_names(program, pred).into_iter().map(term).collect())
}

fn predicate(doc: &mut Doc, reader: Reader, pred: Pred, supply: Option<&Supply>) {
    let (program, mentions) = (reader.program, reader.program.mentions(pred));
    let cited = |ids: &[StmtId]| {
        let mut lines: Vec<Line> = ids.iter().take(MOST_CITED).map(|id| reader.cite(*id)).collect();
        lines.dedup();
        series(
            lines.into_iter().chain((ids.len() > MOST_CITED).then(|| text(format!("{} more", ids.len() - MOST_CITED)))),
            MOST_CITED,
        )
    };
    let own: Vec<StmtId> = mentions.rules.iter().chain(&mentions.facts).copied().collect();
    let what = match Nature::of(program, pred) {
        Nature::Input if !mentions.given.is_empty() => text(" is an input, given on ") + cited(&mentions.given),
        Nature::Input => match supply {
            Some(supply) => text(format!(" comes from another file: {} it", supply.source())),
            None if program.has_instance() => text(" is an input. The instance gives no such fact"),
            None => text(" is an input: its facts come from the instance"),
        },
        Nature::Table => text(" is a fixed table, stated on ") + cited(&own),
        Nature::Guessed => text(" is guessed on ") + cited(&own),
        Nature::Derived if own.is_empty() => text(" is never derived"),
        Nature::Derived if program.traits(pred).depends_on.guess => text(" is derived from guesses on ") + cited(&own),
        Nature::Derived => text(" is derived on ") + cited(&own),
    };
    doc.paragraph(
        code(if pred.arity == 0 { pred.atom(Vec::new()).to_string() } else { pattern(program, pred).to_string() })
            + what
            + ".",
    );
    if let Some(comment) = comment(program, pred) {
        doc.paragraph(text(comment));
    }
}

/// `supplies` are the inputs of the program that the files beside it define.
pub fn describe(reader: Reader, symbol: &Symbol, supplies: &[Supply]) -> Doc {
    let (program, mut doc) = (reader.program, Doc::default());
    match symbol {
        Symbol::Predicate(pred) => {
            predicate(&mut doc, reader, *pred, supplies.iter().find(|supply| supply.is_of(*pred)))
        }
        Symbol::Constant(name) => {
            if let Some(value) = program.constant_value(*name) {
                let origin = program
                    .constant_definition(*name)
                    .map_or(text(" (set in aspguard.toml)"), |id| text(" (") + reader.cite(id) + ")");
                doc.paragraph(code(name) + " is the constant " + code(value) + origin + ".");
            } else if program.parameters().any(|(parameter, _)| parameter == *name) {
                doc.paragraph(code(name) + " is a constant that is used as a number, and has no value.");
            }
        }
        Symbol::File(file) => {
            doc.items(program.file(*file).map(|file| code(file.path.display())));
        }
        Symbol::Variable { .. } => {}
    }
    doc
}

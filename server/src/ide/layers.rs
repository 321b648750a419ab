//! Layers as one plain program, for clingo.

use crate::analysis::engines::layers::{Flat, Semantics};
use crate::analysis::lints::misreadings;
use crate::program::{Kind, Program};
use crate::syntax::{StatementKind, Terms, joined};

/// Fails with the place and the cause.
pub fn flatten(program: &Program, semantics: Semantics) -> Result<Flat<'_>, String> {
    if let Some(finding) = misreadings(program).first() {
        return Err(format!("{}: {}", program.cite_in_full(finding.place.stmt), finding.message));
    }
    if let Some((name, users)) = program.parameters().next() {
        let place = program.cite_in_full(users[0]);
        return Err(format!("{place}: `{name}` has no value; give it one with -c or `#const`"));
    }
    Flat::new(program, semantics).map_err(|(id, why)| format!("{}: {why}", program.cite_in_full(id)))
}

pub fn flat_text(program: &Program, flat: &Flat) -> String {
    let given = program.given_constants();
    let (legend, mut rules) = match flat.guarded_rules() {
        Some(rules) => ("`overridden_p` says that a rule of a higher layer against `p` applies.", rules),
        None => (
            "`asserts_p` and `denies_p` say that a rule of the named layer for `p`,\n\
             % or against it, applies. `denied_p` says that a rule against it stands.",
            flat.rules(|_| None),
        ),
    };
    let mut text = format!("% The layers as one program. {legend}\n");
    for (_, rule) in &mut rules {
        rule.name_constants();
    }
    let one_line = |text: String| text.replace(char::is_control, " ");
    for rules in rules.chunk_by(|a, b| a.0 == b.0) {
        let title = rules[0]
            .0
            .map_or("Each contested atom is decided one way.".into(), |id| one_line(program.cite_in_full(id)));
        text += &format!("\n% {title}\n{}\n", joined(rules.iter().map(|(_, rule)| rule), "\n"));
    }
    text += "\n";
    let (statements, mut shows) = (program.units().iter().flat_map(|unit| unit.file.source.statements()), false);
    for statement in statements.map(|located| located.statement) {
        shows |= statement.hides_atoms();
        let is_kept = match &statement.kind {
            StatementKind::Const(definition) => given.iter().all(|(name, _)| *name != definition.name),
            kind => {
                matches!(kind, StatementKind::Signature(..) | StatementKind::Directive(..) | StatementKind::External(_))
            }
        };
        if is_kept {
            text += &format!("{}\n", statement.source(statement.span));
        }
    }
    text.extend(given.iter().map(|(name, value)| format!("#const {name}={value}.\n")));
    let facts = program
        .entries()
        .filter(|(_, entry)| entry.in_instance && entry.kind == Kind::Fact)
        .flat_map(|(_, entry)| entry.rules());
    let mut lines: Vec<String> = facts
        .map(|fact| format!("{fact}\n"))
        .chain(program.preds().filter(|_| !shows).map(|pred| format!("#show {pred}.\n")))
        .collect();
    lines.sort();
    text + &lines.concat()
}

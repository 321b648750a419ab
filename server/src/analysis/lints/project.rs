//! Findings about the program as a whole: its files, its constants and its parameters.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Included, Program};
use crate::syntax::{Place, Span, StatementKind};

const BARE_RETURNS: &str = "The lines end in a carriage return alone, so for clingo the first `%` hides all the rest. Save the file with LF or CRLF.";

fn includes(program: &Program, found: &mut Vec<Finding>) {
    for (place, outcome) in program.layout().overridden.iter() {
        if let Included::Failed(why) = outcome {
            found.push(Finding::new(Code::LayerError, *place, why));
        }
    }
    found.extend(program.includes().iter().filter_map(|(place, outcome)| match outcome {
        Included::Failed(why) => Some(Finding::new(Code::IncludeError, *place, why)),
        Included::Again(_) => {
            let message = "This file is part of the program already. clingo warns about that, and reads it once.";
            Some(Finding::new(Code::RepeatedInclude, *place, message))
        }
        Included::File(_) | Included::Library => None,
    }));
}

fn encodings(program: &Program, found: &mut Vec<Finding>) {
    for file in program.units().iter().map(|unit| &unit.file) {
        let (rope, end) = (file.source.rope(), file.source.line_range(0).end);
        let has_bare_returns = rope.get_byte(end) == Some(b'\r') && rope.get_byte(end + 1) != Some(b'\n');
        let objection = file.encoding.objection().or(has_bare_returns.then_some(BARE_RETURNS));
        if let Some((objection, first)) = objection.zip(file.source.statements().next()) {
            let length =
                first.statement.text.chars().next().filter(|first| !first.is_control()).map_or(0, char::len_utf8);
            found.push(Finding::new(Code::FileEncoding, Place::new(first.id, Span::new(0, length)), objection));
        }
    }
}

fn constants(program: &Program, found: &mut Vec<Finding>) {
    for (id, why) in program.constant_faults() {
        if let StatementKind::Const(definition) = &program.entry(*id).statement.kind {
            found.push(Finding::new(Code::ConstError, Place::new(*id, definition.name_loc.0), why));
        }
    }
    for (name, users) in program.parameters() {
        let Some(id) = users.iter().copied().min_by_key(|id| program.order(*id)) else { continue };
        let entry = program.entry(id);
        let span =
            entry.parameters.iter().find(|(own, _)| *own == name).map_or(entry.statement.span, |(_, span)| *span);
        let message = format!(
            "`{name}` is used as a number and has no value, so what depends on it is not checked. \
             Give it one with `#const`, or under `[constants]` in aspguard.toml."
        );
        let first = entry
            .statement
            .annotations
            .first()
            .map_or(entry.statement.span, |annotation| annotation.span.min(entry.statement.span));
        let edit = Edit::new(
            id,
            first.at_start(),
            format!("#const {name} = 1.\n{}", entry.statement.indentation().unwrap_or("")),
        );
        found.push(
            Finding::new(Code::Parameter, Place::new(id, span), message)
                .with_edit(format!("Add `#const {name} = 1.`, which `-c` can override"), vec![edit]),
        );
    }
}

pub fn check(program: &Program) -> Vec<Finding> {
    let mut found = Vec::new();
    [includes, encodings, constants, super::claims::check].iter().for_each(|lint| lint(program, &mut found));
    found
}

//! Findings about the program as a whole: its files and its constants.

use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::words::is_one_slip;
use crate::program::declared_parts;
use crate::program::{Included, Program};
use crate::syntax::{Place, Pred, Span, StatementKind};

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
    for file in program.units().iter().map(|unit| &unit.file).filter(|file| file.embedding.is_none()) {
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
}

/// A part that a host grounds, and that the program lacks.
fn grounded_parts(program: &Program, found: &mut Vec<Finding>) {
    for file in program.units().iter().map(|unit| &unit.file) {
        let (Some(embedding), Some(blank)) = (&file.embedding, file.source.statements().next()) else { continue };
        let Some(wanted) = embedding.grounds else { continue };
        let parts: Vec<Pred> = declared_parts(program.layout()).into_iter().map(|(_, part)| part).collect();
        if parts.contains(&wanted) {
            continue;
        }
        let near = parts
            .iter()
            .find(|part| is_one_slip(&part.name, &wanted.name))
            .map(|part| format!(" Did you mean `{part}`?"));
        let message = format!(
            "There is no part `{wanted}`, so clingo grounds nothing here, and does not say so.{}",
            near.unwrap_or_default()
        );
        found.push(Finding::new(
            Code::IdlePart,
            Place::new(blank.id, Span::new(0, embedding.extent.range().len())),
            message,
        ));
    }
}

pub fn check(program: &Program) -> Vec<Finding> {
    let mut found = Vec::new();
    [includes, encodings, constants, grounded_parts, super::parameter::check, super::claims::check]
        .iter()
        .for_each(|lint| lint(program, &mut found));
    found
}

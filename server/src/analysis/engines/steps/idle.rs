//! `idle-part`: a `#program` that is one slip from a part that is grounded, and so is never grounded itself.

use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::words::is_one_slip;
use crate::program::{Edit, Part, Program};
use crate::syntax::{StatementKind, StmtId};

fn is_idle(program: &Program, part: &Part) -> bool {
    program.schedule().is_some_and(|schedule| !schedule.is_first(part) && !schedule.is_repeated(part))
}

pub fn is_in_an_idle_part(program: &Program, id: StmtId) -> bool {
    program.written().entry(id).part.as_deref().is_some_and(|part| is_idle(program, part))
}

pub fn check(program: &Program, id: StmtId) -> Option<Finding> {
    let StatementKind::Part { name, parameters } = &program.entry(id).statement.kind else { return None };
    let (written, schedule) = (Part { name: *name, parameters: parameters.to_vec() }, program.schedule()?);
    if !is_idle(program, &written) {
        return None;
    }
    let mut calls = (0..=1).flat_map(|step| schedule.calls_at(step)).flatten();
    let call = calls.find(|call| is_one_slip(&call.name, name))?;
    let parameters = match (call.args.len(), written.parameters.len()) {
        (wanted, given) if wanted == given => written.parameters.clone(),
        (1, 0) => vec!["t".into()],
        _ => return None,
    };
    let meant = Part { name: call.name, parameters }.heading();
    let message = format!("This part is never grounded: the one that is grounded begins with `{meant}`");
    let edit = Edit::new(id, program.place(id).span, &meant);
    Some(Finding::new(Code::IdlePart, program.place(id), message).with_edit(format!("Write `{meant}`"), vec![edit]))
}

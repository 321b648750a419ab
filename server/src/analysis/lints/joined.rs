//! `joined-statements`: without its full stop, a fact or choice becomes the head of the constraint below it.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Entry, Kind, Program, unsafe_variables};
use crate::syntax::{Place, Rule, StmtId, code_tokens};

pub fn check(_: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let text = &entry.statement.text;
    let Some(rule) = entry.statement.rule().filter(|_| entry.kind == Kind::Rule && text.contains("\n:-")) else {
        return;
    };
    let Some(neck) = code_tokens(text).find(|token| token.text(text) == ":-") else { return };
    let stands_alone =
        |rule: &Rule| unsafe_variables(&Rule::with_head(rule.head.clone(), Vec::new()), &[], &[]).is_empty();
    if text[..neck.span.start as usize].ends_with('\n') && entry.rules().iter().all(stands_alone) {
        let message = "This line is read as the body of the statement above, which has no full stop. If that is meant, indent it.";
        let edits = vec![Edit::new(id, rule.head_loc.0.at_end(), ".")];
        let finding = Finding::new(Code::JoinedStatements, Place::new(id, neck.span), message);
        found.push(finding.with_edit("Make it a constraint: add the full stop above", edits));
    }
}

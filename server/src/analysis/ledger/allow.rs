//! `%@ allow`.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Opaque, Program};
use crate::syntax::{AnnotationKind, Place, StmtId};

/// Drops the findings that an `%@ allow` names. Once all is `settled`, reports each that names none.
pub(super) fn suppress(program: &Program, found: &mut Vec<Finding>, allows: &BTreeSet<StmtId>, settled: bool) {
    let mut used: FxHashSet<(StmtId, Code)> = FxHashSet::default();
    found.retain(|finding| {
        let whole = finding
            .failures()
            .iter()
            .filter(|_| finding.code != Code::RuleConflict)
            .flat_map(|failure| failure.blamed());
        let allowing = |id: &StmtId| {
            allows.contains(id)
                && program.entry(*id).statement.allowed_codes().any(|(name, _)| name == finding.code.name())
        };
        let by: Vec<StmtId> = whole.chain([finding.place.stmt]).filter(allowing).collect();
        used.extend(by.iter().map(|id| (*id, finding.code)));
        by.is_empty() || finding.code.is_refusal()
    });
    for (id, annotation) in
        allows.iter().flat_map(|id| program.entry(*id).statement.annotations.iter().map(|annotation| (*id, annotation)))
    {
        let AnnotationKind::Allow(codes) = &annotation.kind else { continue };
        let entry = program.entry(id);
        // With an instance, or with strictness, the same annotation may be needed.
        let elsewhere =
            |code: Code| program.has_instance() || code == Code::Unsatisfiable && program.depends_on(entry).open;
        let is_idle = |code: &Code| settled && !code.is_refusal() && !used.contains(&(id, *code)) && !elsewhere(*code);
        let is_undecided =
            codes.iter().any(|(name, _)| name == Code::UnusedAllow.name()) || entry.opaque == Some(Opaque::Broken);
        for (name, loc) in
            codes.iter().filter(|(name, _)| !is_undecided && Code::parse(name).is_some_and(|code| is_idle(&code)))
        {
            let kept: Vec<&str> =
                codes.iter().filter(|(other, _)| other != name).map(|(other, _)| other.as_str()).collect();
            let rest = if kept.is_empty() { String::new() } else { format!("%@ allow {}", kept.join(", ")) };
            let finding =
                Finding::new(Code::UnusedAllow, Place::new(id, loc.0), format!("There is no `{name}` here to allow."));
            found.push(finding.with_edit("Remove it", vec![Edit::new(id, annotation.span, rest)]));
        }
    }
}

//! The fixes of a finding, from whichever engine has any.

use crate::analysis::engines::{ENGINES, mends};
use crate::analysis::finding::{Code, Extent, Finding, Fix, FixKind};
use crate::analysis::search::fixing::annotate;
use crate::program::Program;
use crate::solver::{Solver, Stop};

/// The fixes that need no solver: plain corrections, then `%@ allow`.
pub fn plain(program: &Program, finding: &Finding) -> Vec<Fix> {
    let (id, mut fixes) = (finding.place.stmt, finding.fixes.clone());
    for engine in ENGINES {
        engine.plain_fixes(program, finding, &mut fixes);
    }
    let is_about_an_annotation = matches!(finding.code, Code::BadAnnotation | Code::BrokenClaim | Code::UnusedAllow);
    if !finding.code.is_refusal() && !is_about_an_annotation {
        let name = finding.code.name();
        let edits = vec![annotate(id, &program.entry(id).statement, &format!("allow {name}"))];
        fixes.push(Fix::new(format!("Leave it as it is: add `%@ allow {name}`"), FixKind::Suppress, edits));
    }
    fixes
}

/// The fixes for the finding, the exact ones first. Only cancelling stops it; a fix that cannot be
/// verified within the limits is left out.
pub fn all(program: &Program, solver: &mut Solver, finding: &Finding, extent: Extent) -> Result<Vec<Fix>, Stop> {
    let mut fixes = Vec::new();
    for engine in ENGINES {
        if engine.fixes(program, solver, finding, extent, &mut fixes) == Err(Stop::Cancelled) {
            return Err(Stop::Cancelled);
        }
    }
    fixes.retain(|fix| extent == Extent::All || !fix.is_further);
    // A correction of the rule itself goes before any change to the data.
    let mut corrections = plain(program, finding);
    fixes.extend(corrections.split_off(finding.fixes.len()));
    fixes.splice(..0, corrections);
    add_mends(program, finding, &mut fixes);
    fixes.retain(|fix| extent == Extent::All || !fix.is_further);
    // The fixes of its cause come first.
    fixes.iter_mut().for_each(|fix| fix.is_further |= finding.lead.is_some());
    Ok(fixes)
}

/// The mends lead, unless the data is to blame. Whichever is not to blame is for the long list.
fn add_mends(program: &Program, finding: &Finding, fixes: &mut Vec<Fix>) {
    let Some(mends) = &finding.mends else { return };
    let (mut mended, leads) = (mends::words::fixes(program, mends), finding.leading_mend().is_some());
    mended.iter_mut().for_each(|mend| mend.is_further = !leads);
    for fix in fixes.iter_mut() {
        let is_told_better = leads && mended.iter().any(|mend| mend.edits == fix.edits);
        fix.is_further |=
            is_told_better || finding.blames_the_rules() && !matches!(fix.kind, FixKind::Edit | FixKind::Suppress);
    }
    let before_suppressing = fixes.iter().position(|fix| fix.kind == FixKind::Suppress).unwrap_or(fixes.len());
    // The guards and amendments of these are verified for every input.
    let has_better = matches!(finding.code, Code::RuleConflict | Code::OddLoop) && !finding.blames_the_rules();
    let position = if leads && !has_better { 0 } else { before_suppressing };
    fixes.splice(position..position, mended);
}

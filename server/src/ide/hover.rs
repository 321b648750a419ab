//! What is shown for a place in a file.

use super::dead_ends;
use super::navigate::{Symbol, describe, symbol_at};
use super::{Doc, Project, Reader, checks_of, claims, code, conflict_check, explain, ground, strong, text};
use crate::analysis::engines::conflict::opponents;
use crate::analysis::engines::why::RuledOut;
use crate::analysis::finding::{Cause, Code, Failure, Finding, Safety, Status, Verdict};
use crate::analysis::search::words::facts_text;
use crate::program::Kind;
use crate::syntax::{Atom, FileId, Rule, Span, StmtId};

const MOST_INSTANCES: usize = 6;
const MOST_OPPONENTS: usize = 16;

pub struct Hover {
    pub doc: Doc,
    /// In the file.
    pub span: Span,
}

/// The failures that stand on the statement or, if there are none, that blame it. Each is given by the finding that leads.
pub fn findings_on(project: &Project, id: StmtId) -> Vec<&Finding> {
    let is_a_failure = |finding: &&Finding| {
        finding.status().is_some() && finding.code != Code::BrokenClaim || !finding.consequences.is_empty()
    };
    let blames = |finding: &&Finding| finding.failures().iter().any(|failure| failure.blamed().contains(&id));
    let mut marks: Vec<&Finding> =
        project.marks().filter(is_a_failure).filter(|finding| finding.place.stmt == id).collect();
    if marks.is_empty() {
        marks.extend(project.marks().filter(is_a_failure).find(blames));
    }
    let mut leads: Vec<&Finding> = marks.into_iter().map(|mark| project.lead_of(mark)).collect();
    leads.sort_by_key(|lead| lead.severity);
    leads.dedup_by(|a, b| std::ptr::eq(*a, *b));
    leads
}

/// A rule's check covers the opposite rules before it. This joins the verdicts on those after it too.
fn against_all(project: &Project, id: StmtId) -> Option<Verdict> {
    let program = project.program();
    let later = opponents(program, id, true).filter(|other| program.order(*other) > program.order(id));
    let mut verdicts: Vec<Verdict> = project.ledger().verdict(conflict_check(id)).into_iter().collect();
    for (count, other) in later.filter(|other| program.entry(*other).kind == Kind::Rule).enumerate() {
        let is_guessed = program.depends_on(program.entry(id)).guess;
        verdicts.extend(match project.ledger().verdict(conflict_check(other)).filter(|_| count < MOST_OPPONENTS)? {
            Verdict::Fails(failures) if failures.iter().any(|failure| failure.blamed().contains(&id)) => {
                Some(Verdict::Fails(failures))
            }
            safe @ Verdict::Safe(_) => Some(safe),
            Verdict::Prunes if is_guessed || program.depends_on(program.entry(other)).guess => Some(Verdict::Prunes),
            // That verdict is about other rules, or is open, and says nothing of this one.
            _ => return None,
        });
    }
    let rank = |verdict: &Verdict| match verdict {
        Verdict::Fails(_) => 0,
        Verdict::Safe(Safety::Excluded(_)) => 4,
        Verdict::Safe(_) => 3,
        Verdict::Prunes => 2,
        _ => 1,
    };
    verdicts.into_iter().min_by_key(rank)
}

/// Whether the statement is a constraint that is best explained by a guess which it rules out.
pub fn prunes(project: &Project, id: StmtId) -> bool {
    project.program().entry(id).kind == Kind::Constraint
        && !project.program().is_goal(id)
        && dead_ends::root_of(project, id).is_none()
        && matches!(project.ledger().verdict(conflict_check(id)), Some(Verdict::Prunes))
        && findings_on(project, id).iter().all(|finding| finding.status() == Some(Status::Possible))
}

/// Why the statement fails, may fail, or cannot. `pruning` is for one that [`prunes`].
pub fn explain_statement(project: &Project, id: StmtId, pruning: Option<&RuledOut>) -> Doc {
    let (reader, mut doc) = (Reader { program: project.program(), file: id.file }, Doc::default());
    for finding in findings_on(project, id).into_iter().take(MOST_INSTANCES) {
        doc.section(explain::finding(reader, finding));
    }
    doc.section(super::repair::explain(project, id));
    doc.section(dead_ends::explain_statement(project, id));
    doc.section(pruning.map(|pruning| explain::pruning(reader, pruning)).unwrap_or_default());
    if !doc.is_empty() || dead_ends::root_of(project, id).is_some() {
        return doc;
    }
    for check in checks_of(reader.program, id) {
        let is_clash = check == conflict_check(id) && reader.program.entry(id).kind == Kind::Rule;
        let verdict = if is_clash { against_all(project, id) } else { project.ledger().verdict(check) };
        match verdict {
            Some(Verdict::Fails(_)) if check == conflict_check(id) => {
                doc.paragraph(strong("This can fail.") + " The finding is allowed or turned off.");
            }
            Some(verdict) => {
                doc.section(explain::verdict(reader, check, &verdict));
            }
            None => {}
        }
    }
    doc
}

/// The labels of an atom's ground atoms under the witness of an odd loop.
fn labels(project: &Project, reader: Reader, id: StmtId, atom: &Atom) -> Doc {
    let loops =
        project.findings().iter().flat_map(Finding::failures).filter(|failure| matches!(failure.cause, Cause::Loop(_)));
    let ground_atoms = |failure: &Failure| -> Vec<_> {
        let fits =
            |other: &Atom| other.pred() == atom.pred() && other.value().is_none_or(|ground| atom.admits(&ground));
        failure
            .reasons
            .nodes()
            .filter(|(_, node)| fits(&node.atom))
            .map(|(node, _)| node)
            .take(MOST_INSTANCES)
            .collect()
    };
    let mut doc = Doc::default();
    if let Some(failure) =
        loops.filter(|failure| !ground_atoms(failure).is_empty()).min_by_key(|failure| !failure.blamed().contains(&id))
    {
        let start = text("For the input that makes the odd loop fail");
        doc.paragraph(if failure.witness.is_empty() {
            start + ", which has no facts:"
        } else {
            start + " " + code(facts_text(&failure.witness, MOST_INSTANCES))
        });
        doc.items(ground_atoms(failure).into_iter().map(|node| explain::reason(reader, &failure.reasons, node)));
    }
    doc
}

pub fn hover(project: &Project, file: FileId, offset: usize, pruning: Option<&RuledOut>) -> Option<Hover> {
    let reader = Reader { program: project.program(), file };
    let located = reader.program.file(file)?.source.statement_at(offset)?;
    let (mut doc, mut span) = (Doc::default(), located.span());
    if let Some(claim) = claims::at(reader.program, file, offset) {
        (doc, span) = (claim.explained(project), claim.span);
    } else if span.touches(offset) {
        doc = explain_statement(project, located.id, pruning);
        doc.section(ground::explain(project, located.id));
        doc.section(super::open_world::explain(reader.program, located.id, offset - located.offset));
    }
    if let Some((symbol, name_span)) = symbol_at(reader.program, file, offset) {
        let mut atoms = located.statement.clauses().iter().flat_map(Rule::all_atoms);
        let atom = atoms.find(|atom| atom.name_loc.0.shifted(located.offset) == name_span);
        span = if doc.is_empty() { name_span } else { span };
        doc.section(atom.map(|atom| labels(project, reader, located.id, atom)).unwrap_or_default());
        doc.section(describe(Reader { program: reader.program.written(), file }, &symbol, &project.plan.supplies));
        if let Symbol::Predicate(pred) = symbol {
            doc.extend(ground::arguments(project, pred));
            doc.extend(dead_ends::explain_predicate(project, pred, file));
        }
    }
    (!doc.is_empty()).then_some(Hover { doc, span })
}

//! Whether a constraint forbids each atom of a guess by itself, as one does that lacks the `X != Y` between two of them.
//!
//! It builds on `conflict`, whose screen says that a body cannot hold.

mod denial;

use crate::analysis::engines::conflict::screen;
use crate::analysis::finding::{Code, Finding, Verdict};
use crate::analysis::search::fixing::extend_body;
use crate::analysis::search::words::{for_the_instance, spelt};
use crate::analysis::search::{
    Context, Engine, Known, Reporter, Subject, as_written, forbids, helper, normal_forms, simplified,
};
use crate::program::{Entry, Impact, Kind, Program, Unifier};
use crate::syntax::{Atom, Literal, LiteralKind, Pred, Relation, Rule, StmtId, Term, Terms};

/// Its subject is a constraint, or a rule whose head a constraint denies outright.
pub struct ForbiddenGuesses;

/// A constraint's body where all its guessed atoms are one and the same.
struct Merged {
    atom: Atom,
    /// The other literals. None depends on a guess.
    rest: Vec<Literal>,
    /// The terms that have to be equal for that.
    pairs: Vec<(Term, Term)>,
    /// Where the body is a rule's, the constraint that denies its head.
    denial: Option<StmtId>,
}

/// Whether each rule of the predicate leaves its atom to a loop through `not`, as `in(X) :- n(X), not out(X).` does.
fn is_guessed_by_a_loop(program: &Program, pred: Pred) -> bool {
    let traits = program.traits(pred);
    let is_a_rival = |atom: &Atom| program.traits(atom.pred()).component == traits.component;
    let has_a_rival = |rule: &Rule| rule.body.iter().filter_map(Literal::negated_atom).any(is_a_rival);
    traits.loops.even && program.mentions(pred).definers().all(|id| program.entry(id).rules().iter().all(has_a_rival))
}

fn merged(program: &Program, id: StmtId) -> Option<Merged> {
    let entry = program.get(id).filter(|entry| entry.uses.iter().any(|(pred, _)| program.is_guessed(*pred)))?;
    let denial = match entry.kind {
        Kind::Constraint => None,
        _ => Some(denial::constraint(program, entry)?),
    };
    let [rule] = entry.rules() else { return None };
    let (guessed, rest): (Vec<&Literal>, Vec<&Literal>) =
        rule.body.iter().partition(|literal| program.reads_a_guess(literal));
    let atoms: Vec<&Atom> = guessed.into_iter().map(Literal::positive_atom).collect::<Option<_>>()?;
    let (first, mut unifier, mut pairs) = (*atoms.first()?, Unifier::default(), Vec::new());
    for other in &atoms[1..] {
        (other.pred() == first.pred() && unifier.unify_arguments(first, other) && unifier.residue.is_empty())
            .then_some(())?;
        let differing = first
            .args
            .iter()
            .zip(&other.args)
            .filter(|(this, other)| this != other && !this.has_anonymous() && !other.has_anonymous());
        pairs.extend(differing.map(|(this, other)| (this.clone(), other.clone())));
    }
    let is_chosen = program.mentions(first.pred()).definers().all(|id| program.entry(id).is_guess());
    // Forbidding one atom is a way to use a helper, or one side of a loop. So for those, two atoms must fall together.
    let is_suspect = match pairs.is_empty() {
        true => is_chosen && denial.is_none(),
        false => is_chosen || is_guessed_by_a_loop(program, first.pred()),
    };
    let is_plain = (denial.is_some() || rule.violation().len() == rule.body.len()) && !program.depends_on(entry).opaque;
    let rest: Vec<Literal> = rest.into_iter().map(|literal| simplified(&unifier.resolve(literal))).collect();
    let rest: Vec<Literal> = rest.into_iter().filter(|literal| literal.kind != LiteralKind::Boolean(true)).collect();
    (is_suspect && is_plain && !first.args.is_empty() && screen::body(id, &rest).is_none()).then(|| Merged {
        atom: unifier.resolve(first),
        rest,
        pairs,
        denial,
    })
}

impl Merged {
    fn body(&self) -> Vec<Literal> {
        [&[self.atom.clone().into()], &self.rest[..]].concat()
    }

    /// Whether the rest holds wherever a rule allows the atom.
    fn follows_from_the_guess(&self, program: &Program) -> bool {
        let (pred, constraint) = (self.atom.pred(), Rule::constraint(self.body()));
        let forms = program.deriving(pred).flat_map(|(_, entry)| entry.rules()).flat_map(normal_forms);
        let mut this = forms.filter(|form| form.head.as_ref().is_some_and(|head| head.pred() == pred));
        let is_general = self.atom.args.iter().all(|arg| !arg.is_ground());
        is_general
            && this.all(|form| {
                let form = form.named();
                let body = form.head.into_iter().map(Literal::from).chain(form.body);
                forbids(&constraint, &Rule::constraint(body.filter(|literal| literal.atom().is_some()).collect()))
            })
    }

    /// Whether the author has left it to an atom such as `edge(X,Y)` to keep the two apart.
    fn is_related(&self, rule: &Rule) -> bool {
        let has = |atom: &Atom, term: &Term| atom.any_term(|other| other == term);
        let others = rule.body.iter().filter_map(Literal::atom).filter(|atom| atom.pred() != self.atom.pred());
        others.into_iter().any(|atom| self.pairs.iter().any(|(this, other)| has(atom, this) && has(atom, other)))
    }
}

fn finding(program: &Program, id: StmtId, count: Option<u64>) -> Option<Finding> {
    let Merged { atom, pairs, denial, .. } = merged(program, id)?;
    let same: Vec<String> =
        pairs.iter().map(|(first, second)| format!("`{}` and `{}`", spelt(first), spelt(second))).collect();
    let cause =
        if same.is_empty() { String::new() } else { format!(", because {} can be the same", same.join(", and ")) };
    let atoms = match count {
        None => format!("every `{}`", atom.name),
        Some(count) => format!("all {count} atoms of `{}`{}", atom.name, for_the_instance(program)),
    };
    let subject = match denial {
        Some(constraint) => format!("With the constraint on {}, this rule", program.cite(constraint, id.file)),
        None => "This constraint".to_owned(),
    };
    let mut finding =
        Finding::new(Code::ForbidsEveryGuess, program.place(id), format!("{subject} forbids {atoms}{cause}."));
    finding
        .related
        .extend(program.deriving(atom.pred()).take(1).map(|(id, _)| (program.place(id), "guesses them".to_owned())));
    let (mut left, mut right): (Vec<Term>, Vec<Term>) = pairs.into_iter().unzip();
    let side = |terms: &mut Vec<Term>| if terms.len() == 1 { terms.remove(0) } else { Term::tuple(terms.clone()) };
    let mut apart = Literal::comparison(side(&mut left), Relation::NotEqual, side(&mut right));
    apart.name_constants();
    let edits = extend_body(program, id, std::slice::from_ref(&apart)).filter(|_| !same.is_empty());
    Some(
        edits
            .into_iter()
            .fold(finding, |finding, edit| finding.with_edit(format!("Keep the two apart: add `{apart}`"), vec![edit])),
    )
}

fn subjects_of<'a>(program: &Program, statements: impl Iterator<Item = (StmtId, &'a Entry)>) -> Vec<Subject> {
    let ids = statements.flat_map(|(id, entry)| denial::rules(program, entry).chain([id]));
    ids.map(Subject::Statement).collect()
}

impl Engine for ForbiddenGuesses {
    fn subjects(&self, program: &Program) -> Vec<Subject> {
        let users = program.guessed().flat_map(|pred| &program.mentions(pred).users);
        let constraints = users.filter(|id| program.entry(**id).kind == Kind::Constraint);
        subjects_of(program, constraints.map(|id| (*id, &**program.entry(*id))))
    }

    fn touched(&self, program: &Program, impact: &Impact, _: Known) -> Vec<Subject> {
        let removed = impact.removed.iter().map(|(id, entry)| (*id, &**entry));
        subjects_of(program, impact.constraints.iter().map(|id| (*id, &**program.entry(*id))).chain(removed))
    }

    fn exists(&self, program: &Program, subject: Subject) -> bool {
        matches!(subject, Subject::Statement(id) if merged(program, id).is_some())
    }

    fn settle(&self, context: &mut Context, subject: Subject) -> Verdict {
        let (program, Subject::Statement(id)) = (context.program, subject) else {
            unreachable!("the engine has no such subject")
        };
        let (Some(merged), entry) = (merged(program, id), program.entry(id)) else { return Verdict::Skipped };
        if merged.follows_from_the_guess(program) {
            return Verdict::ForbidsEveryGuess(None);
        }
        let (depends_on, is_general) =
            (program.depends_on(entry), merged.atom.args.iter().all(|arg| arg.as_variable().is_some()));
        if merged.pairs.is_empty() || !is_general || depends_on.open || merged.is_related(&entry.rules()[0]) {
            return Verdict::Skipped;
        }
        if context.defers(depends_on.weight) {
            return Verdict::WAITING;
        }
        let slice = program.slice([id]);
        context.ask(("forbidden", id), &slice, &[], |_, solver| {
            let mut query = as_written(slice.members.iter().filter(|member| member.id != id), &[]);
            let general = merged.atom.pred().general_atom();
            query.declare(&helper("_forbidden", [merged.atom.to_term()]), &merged.body());
            query.declare(&helper("_guessed", [general.to_term()]), &[general.into()]);
            let counts =
                solver.open_to_ground(&query, &[])?.count(vec![("_forbidden".into(), 1), ("_guessed".into(), 1)])?;
            let is_all = counts[0] > 1 && counts[0] == counts[1];
            Ok(if is_all { Verdict::ForbidsEveryGuess(Some(counts[0])) } else { Verdict::HOLDS })
        })
    }

    fn findings(&self, reporter: &Reporter, subject: Subject, verdict: &Verdict) -> Vec<Finding> {
        let (Subject::Statement(id), Verdict::ForbidsEveryGuess(count)) = (subject, verdict) else { return Vec::new() };
        Vec::from_iter(finding(reporter.program, id, *count))
    }
}

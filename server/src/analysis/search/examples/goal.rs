//! The literals of a question or a claim, as a rule of the program.

use std::collections::BTreeSet;

use super::shown;
use crate::analysis::search::words::{MOST_FACTS, plural, quoted};
use crate::program::{Edit, Program, Slice, unsafe_variables};
use crate::solver::Query;
use crate::syntax::{Atom, Literal, Pred, Rule, StmtId};

pub struct Goal<'a> {
    pub original: &'a Program,
    /// The same with the rule `atom :- literals.`, and with the `helpers`.
    pub program: Program,
    pub rule: StmtId,
    pub atom: Atom,
    /// The rules that derive `shown(T)` wherever a `#show` shows a term that the literals speak of.
    pub(super) helpers: Vec<StmtId>,
}

fn unknown_predicate(program: &Program, pred: Pred) -> String {
    let is_near = |other: &Pred| other.name == pred.name || strsim::damerau_levenshtein(&other.name, &pred.name) == 1;
    let near = program.written().preds().filter(is_near).min().map(|other| format!(" Did you mean `{other}`?"));
    format!("The program has no predicate `{pred}`.{}", near.unwrap_or_default())
}

/// Why the literals cannot be asked about, in sentences.
pub fn objection(program: &Program, literals: &[Literal]) -> Option<String> {
    let rule = Rule::constraint(literals.to_vec());
    let is_known = |pred: &Pred| program.has(*pred) || program.has(pred.opposite());
    let plain = rule.all_atoms().filter(|atom| shows_of(program, atom).is_empty());
    if let Some(pred) = plain.flat_map(Atom::preds).find(|pred| !is_known(pred)) {
        return Some(unknown_predicate(program, pred));
    }
    let Some(rules) = rule.unpooled() else { return Some("Its pools expand to too many rules.".into()) };
    let unsafe_ones = rules.iter().flat_map(|rule| unsafe_variables(rule, &[], &[]));
    let names: BTreeSet<&str> = unsafe_ones.map(|variable| variable.name.map_or("_", |name| name.as_str())).collect();
    let verb = plural(names.len(), "is", "are");
    (!names.is_empty()).then(|| {
        format!(
            "{} {verb} unsafe: as in a rule, each variable needs a positive atom that has it.",
            quoted(&names, MOST_FACTS)
        )
    })
}

/// The `#show` statements of terms that the atom may stand for.
fn shows_of(program: &Program, atom: &Atom) -> Vec<StmtId> {
    let is_a_predicate = program.has(atom.pred());
    let fits = |rule: &Rule| {
        let Some(term) = shown::term_of(rule) else { return false };
        // `#show p(X) : p(X), q(X).` shows nothing but true atoms.
        let is_the_atom = rule.body.iter().filter_map(Literal::positive_atom).any(|read| read.to_term() == *term);
        match term.signature() {
            Some(signature) => signature == atom.pred() && !(is_a_predicate && is_the_atom),
            None => !is_a_predicate && term.as_variable().is_some(),
        }
    };
    shown::term_statements(program).into_iter().filter(|id| program.entry(*id).rules().iter().any(fits)).collect()
}

/// The program with the rules for `shown(T)`, and their ids. Each atom of `rule` that stands for a term is put that way.
fn with_shown_terms(original: &Program, rule: &mut Rule) -> Option<(Program, Vec<StmtId>)> {
    let name = original.fresh_name("shown".into());
    let (mut shows, mut preds) = (BTreeSet::new(), BTreeSet::new());
    rule.atoms_mut(&mut |atom, _| {
        let fitting = shows_of(original, atom);
        if !fitting.is_empty() && atom.pool.is_empty() {
            shows.extend(fitting);
            preds.insert(atom.pred());
            *atom = Atom::new(name, vec![atom.to_term()]);
        }
    });
    if shows.is_empty() {
        return Some((original.clone(), Vec::new()));
    }
    // Written before its `#show`, a rule takes that statement's id, and so explanations cite its line.
    let mut edits = Vec::new();
    for &id in &shows {
        let statement = &original.entry(id).statement;
        let show = statement.clauses().first()?;
        let helper = Rule::new(Atom::new(name, vec![shown::term_of(show)?.clone()]), show.body.clone());
        edits.push(Edit::new(id, statement.span.at_start(), helper.to_string()));
    }
    let (mut program, mut helpers) = (original.trial(&edits)?.program, Vec::from_iter(shows));
    for atom in preds.into_iter().filter(|pred| original.has(*pred)).map(Pred::general_atom) {
        let (extended, id) = program.asking(&Rule::new(Atom::new(name, vec![atom.to_term()]), vec![atom.into()]))?;
        program = extended;
        helpers.push(id);
    }
    Some((program, helpers))
}

impl<'a> Goal<'a> {
    /// `original` is resolved. The error is in sentences.
    pub fn new(original: &'a Program, literals: &[Literal]) -> Result<Self, String> {
        if let Some(objection) = objection(original, literals) {
            return Err(objection);
        }
        let atom = Atom::new(original.fresh_name("_asked".into()), Vec::new());
        let mut asked = Rule::constraint(literals.to_vec());
        let no_value = "It uses a constant as a number, and the constant has no value.";
        let (program, helpers) = with_shown_terms(original, &mut asked).ok_or(no_value)?;
        let (program, rule) = program.asking(&Rule::new(atom.clone(), asked.body)).ok_or(no_value)?;
        Ok(Self { original, program, rule, atom, helpers })
    }

    /// Its rule with all that it depends on, but for the parts that a run does not ground.
    pub fn slice(&self) -> Slice {
        let mut slice = self.program.admissible_slice([], &[self.atom.pred()]);
        slice.members.retain(|member| member.entry.opaque.is_none());
        slice
    }

    /// Writes the rules that derive `holds` wherever the literals hold.
    pub fn write(&self, holds: &Atom, query: &mut Query) {
        for id in &self.helpers {
            query.statement(self.program.entry(*id));
        }
        for rule in self.rules() {
            query.rule(&Rule::new(holds.clone(), rule.body.clone()));
        }
    }

    pub fn rules(&self) -> &[Rule] {
        self.program.entry(self.rule).rules()
    }
}

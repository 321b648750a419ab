//! The literals of a question or a claim, as a rule of the program.

use crate::analysis::search::words::listed;
use crate::program::{Program, Slice, Unifier, renamed_apart, unsafe_variables};
use crate::syntax::{Atom, Directive, Head, Literal, Pred, Relation, Rule, StatementKind, StmtId};

pub struct Goal<'a> {
    pub original: &'a Program,
    /// The same with the rule `atom :- literals.`
    pub program: Program,
    pub rule: StmtId,
    pub atom: Atom,
}

fn unknown_predicate(program: &Program, pred: Pred) -> String {
    let is_near = |other: &Pred| other.name == pred.name || strsim::damerau_levenshtein(&other.name, &pred.name) == 1;
    let near = program.written().preds().filter(is_near).min().map(|other| format!(" Did you mean `{other}`?"));
    format!("The program has no predicate `{pred}`.{}", near.unwrap_or_default())
}

/// Why the literals cannot be asked about, in sentences.
pub fn objection(program: &Program, literals: &[Literal]) -> Option<String> {
    let (rule, mut unknown) = (Rule::constraint(literals.to_vec()), None);
    rule.atoms(&mut |atom, _| {
        unknown = unknown.or(atom.preds().find(|pred| !program.has(*pred) && !program.has(pred.opposite())));
    });
    if let Some(pred) = unknown {
        return Some(unknown_predicate(program, pred));
    }
    let Some(rules) = rule.unpooled() else { return Some("Its pools expand to too many rules.".into()) };
    let unsafe_ones = rules.iter().flat_map(|rule| unsafe_variables(rule, &[], &[]));
    let mut names: Vec<String> = unsafe_ones.map(|own| format!("`{}`", own.name.as_deref().unwrap_or("_"))).collect();
    names.sort();
    names.dedup();
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| {
        format!("{} {verb} unsafe: as in a rule, each variable needs a positive atom that has it.", listed(&names))
    })
}

/// The body under which a `#show` shows the term that this one literal spells, where that is no atom of the program.
pub fn behind_a_shown_term(program: &Program, literals: &[Literal]) -> Option<Vec<Literal>> {
    let [literal] = literals else { return None };
    let term = renamed_apart(&literal.positive_atom().filter(|atom| !program.has(atom.pred()))?.to_term(), 0);
    let mut shows: Vec<_> = program
        .entries()
        .filter(|(_, entry)| matches!(entry.statement.kind, StatementKind::Directive(Directive::Show, _)))
        .collect();
    shows.sort_by_key(|(id, _)| program.order(*id));
    shows.iter().flat_map(|(_, entry)| entry.rules()).find_map(|rule| {
        let (Head::Terms(shown), mut unifier) = (&rule.head, Unifier::default()) else { return None };
        if !unifier.unify(shown.first()?, &term) {
            return None;
        }
        let equations = unifier
            .residue
            .iter()
            .map(|(left, right)| Literal::comparison(left.clone(), Relation::Equal, right.clone()));
        Some(unifier.resolve(&rule.body.iter().cloned().chain(equations).collect::<Vec<_>>()))
    })
}

impl<'a> Goal<'a> {
    /// `original` is resolved. The error is in sentences.
    pub fn new(original: &'a Program, literals: &[Literal]) -> Result<Self, String> {
        if let Some(objection) = objection(original, literals) {
            return Err(objection);
        }
        let atom = Atom::new(original.fresh_name("_asked".into()), Vec::new());
        let (program, rule) = original
            .asking(&Rule::new(atom.clone(), literals.to_vec()))
            .ok_or("It uses a constant as a number, and the constant has no value.")?;
        Ok(Self { original, program, rule, atom })
    }

    /// Its rule with all that it depends on, but for the parts that a run does not ground.
    pub fn slice(&self) -> Slice {
        let mut slice = self.program.admissible_slice([], &[self.atom.pred()]);
        slice.members.retain(|member| member.entry.opaque.is_none());
        slice
    }

    pub fn rules(&self) -> &[Rule] {
        self.program.entry(self.rule).rules()
    }
}

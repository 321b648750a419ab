//! `lowercase-variable`: a constant that joins the parts of a rule as a variable would.

use crate::analysis::finding::{Code, Finding};
use crate::analysis::search::words::listed;
use crate::program::{Edit, Kind, Kinds, Program, Values, unsafe_variables};
use crate::syntax::{Atom, Element, Literal, Name, Place, Rule, Span, StmtId, Term, Terms};
use itertools::Itertools;

/// A constant that is an argument of a positive atom of a body or condition.
struct Candidate<'a> {
    name: Name,
    /// The values of each such argument.
    positions: Vec<&'a Kinds>,
    spans: Vec<Span>,
    /// It is in the head, or in what an element counts or asks.
    is_passed_on: bool,
}

/// One letter, with any digits.
fn is_short(name: &str) -> bool {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').len() == 1
}

fn arguments(rule: &Rule) -> impl Iterator<Item = (&Atom, usize, Name)> {
    let conditions = rule.body.iter().chain(rule.elements().flat_map(|element| &element.condition));
    let atoms = conditions.filter_map(Literal::positive_atom);
    atoms.flat_map(|atom| {
        atom.args.iter().enumerate().filter_map(move |(position, arg)| Some((atom, position, arg.as_constant()?)))
    })
}

fn candidates<'a>(program: &Program, values: &'a Values, id: StmtId, rule: &Rule) -> Vec<Candidate<'a>> {
    let mut found: Vec<Candidate> = Vec::new();
    for (atom, position, name) in arguments(rule) {
        let is_it = |term: &Term| term.as_constant() == Some(name);
        let Some(kinds) = values.of(atom.pred()).get(position) else { continue };
        if let Some(known) = found.iter_mut().find(|known| known.name == name) {
            known.positions.push(kinds);
        } else if program.constant_value(name).is_none() && !program.part_parameters(id).contains(&name) {
            let spans = rule.all_terms().filter(|term| is_it(term)).map(Term::span).collect();
            let is_counted = |element: &Element| element.terms.any_term(is_it) || element.literal.any_term(is_it);
            let is_passed_on = rule.head.any_term(is_it) || rule.elements().any(is_counted);
            found.push(Candidate { name, positions: vec![kinds], spans, is_passed_on });
        }
    }
    found.retain(|candidate| candidate.positions.iter().all(|kinds| !kinds.constants.may_have(candidate.name)));
    // That is for `parameter` to explain.
    found.retain(|candidate| !(program.is_parameter(candidate.name) && program.names_a_step(candidate.name)));
    found
}

impl Candidate<'_> {
    fn joins(&self) -> bool {
        self.is_passed_on || self.spans.len() > 1
    }

    /// Whether its arguments have values, and none that looks like it.
    fn is_foreign(&self) -> bool {
        let is_alike = |other: &Name| is_short(other) && is_short(&self.name);
        self.positions
            .iter()
            .all(|kinds| !kinds.is_open && !kinds.is_empty() && !kinds.constants.known().iter().any(is_alike))
    }

    /// Whether it is all that the one element of a choice or an aggregate could range over.
    fn is_all_that_is_listed(&self, rule: &Rule) -> bool {
        let (globals, has_it) = (rule.global_variables(), |term: &Term| term.as_constant() == Some(self.name));
        let lists_it = |element: &Element| {
            element.condition.any_term(has_it)
                && (element.literal.any_term(has_it) || element.terms.any_term(has_it))
                && element.variables().iter().all(|name| globals.contains(name))
        };
        self.positions.iter().all(|kinds| !kinds.is_open && !kinds.is_empty())
            && rule.aggregates().any(|aggregate| matches!(&aggregate.elements[..], [only] if lists_it(only)))
    }

    /// Whether it is computed with, and never as a parameter is, without an atom to bind it.
    fn is_computed(&self, program: &Program, id: StmtId) -> bool {
        let binds_it = |rule: &Rule| arguments(rule).any(|(.., name)| name == self.name);
        let mut users = program.parameters().filter(|(name, _)| *name == self.name).flat_map(|(_, users)| users);
        program.entry(id).parameters.iter().any(|(name, _)| *name == self.name)
            && users.all(|user| program.entry(*user).rules().iter().all(binds_it))
    }
}

fn is_named_as_a_variable(name: &str) -> bool {
    is_short(name) && name.starts_with(['x', 'y', 'z'])
}

/// Whether some statement has another constant where the rule has this one, as `line(o)` is beside `line(x)`.
fn is_one_of_several(program: &Program, rule: &Rule, name: Name) -> bool {
    arguments(rule).filter(|(.., other)| *other == name).any(|(atom, position, _)| {
        let others = program.mentions(atom.pred()).users.iter().flat_map(|id| program.entry(*id).rules());
        let read = others.flat_map(Rule::all_atoms).filter(|read| read.pred() == atom.pred());
        read.filter_map(|read| read.args[position].as_constant()).any(|constant| !is_named_as_a_variable(&constant))
    })
}

fn capitalised(name: Name) -> String {
    let letter = name.find(|c: char| c.is_ascii_lowercase()).unwrap_or(0);
    format!("{}{}{}", &name[..letter], name[letter..=letter].to_uppercase(), &name[letter + 1..])
}

pub fn check(program: &Program, values: &Values, id: StmtId) -> Option<Finding> {
    let entry = program.entry(id);
    let rule = entry.statement.clauses().first().filter(|_| entry.kind != Kind::Fact)?;
    let mut all = candidates(program, values, id, rule);
    let has_no_variable = !all.is_empty() && rule.variables().is_empty();
    let strangers = all.iter().filter(|candidate| candidate.joins() && candidate.is_foreign()).count();
    // `at(goal,k), k < n` is about two parameters.
    let has_a_parameter = entry.parameters.iter().any(|(name, _)| all.iter().all(|candidate| candidate.name != *name));
    let is_a_variable = |candidate: &Candidate| match candidate.is_computed(program, id) {
        true if has_a_parameter && !candidate.is_passed_on => false,
        true => has_no_variable || candidate.is_passed_on || is_short(&candidate.name) || candidate.is_foreign(),
        false if program.is_parameter(candidate.name) || !candidate.joins() => false,
        false if is_short(&candidate.name) && candidate.is_all_that_is_listed(rule) => true,
        false if candidate.is_foreign() => is_short(&candidate.name) || has_no_variable && strangers > 1,
        false => {
            has_no_variable
                && is_named_as_a_variable(&candidate.name)
                && candidate.positions.iter().all(|kinds| kinds.is_open)
                && !is_one_of_several(program, rule, candidate.name)
        }
    };
    let first = all.iter().find(|candidate| is_a_variable(candidate))?.spans[0];
    all.retain(|candidate| {
        is_a_variable(candidate)
            || has_no_variable
                && (candidate.joins() || is_short(&candidate.name))
                && !program.is_parameter(candidate.name)
    });

    let (names, is_one) =
        (listed(&all.iter().map(|candidate| format!("`{}`", candidate.name)).collect::<Vec<_>>()), all.len() == 1);
    let what =
        if is_one { "is a constant, which matches only itself" } else { "are constants, which match only themselves" };
    let finding = Finding::new(
        Code::LowercaseVariable,
        Place::new(id, first),
        format!("{names} {what}. A variable begins with a capital."),
    );
    let mut after = rule.clone();
    after.rewrite(&mut |term| {
        if let Some(name) = term.as_constant().filter(|name| all.iter().any(|candidate| candidate.name == *name)) {
            *term = Term::variable(capitalised(name));
        }
    });
    let is_safe =
        after.unpooled()?.iter().all(|rule| unsafe_variables(rule, program.part_parameters(id), &[]).is_empty());
    let edits = all
        .iter()
        .flat_map(|candidate| candidate.spans.iter().map(|span| Edit::new(id, *span, capitalised(candidate.name))));
    let edits = edits.dedup().collect();
    let capitals: Vec<String> = all.iter().map(|candidate| format!("`{}`", capitalised(candidate.name))).collect();
    Some(if is_safe { finding.with_edit(format!("Write {}", listed(&capitals)), edits) } else { finding })
}

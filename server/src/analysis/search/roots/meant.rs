//! What the author may have meant by a name that stands for nothing.

use crate::analysis::search::Sorts;
use crate::analysis::search::words::is_one_slip;
use crate::program::{Entry, Kind, Kinds, Program, Values};
use crate::syntax::{Literal, Name, Pred, Rule, StatementKind, Term, TermKind, Terms};

/// So many predicates that nothing reads are tried in the place of one, and so many of its readers.
const MOST_TRIED: usize = 50;

/// A predicate that is stated and never read, and that could be read in place of another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct StandIn {
    /// Its name is much the same, or the rules that would read it have its values.
    pub is_likely: bool,
    pub pred: Pred,
}

/// For each variable that a reader shares between `missing` and another atom: its position, and its values there.
fn expected<'a>(program: &Program, values: &'a Values, missing: Pred) -> Vec<(usize, &'a Kinds)> {
    let mut found = Vec::new();
    for rule in program.mentions(missing).users.iter().take(MOST_TRIED).flat_map(|id| program.entry(*id).rules()) {
        let atoms = || rule.literals().filter_map(Literal::positive_atom);
        let arguments = atoms().filter(|atom| atom.pred() == missing).flat_map(|atom| atom.args.iter().enumerate());
        for (position, variable) in arguments.filter(|(_, argument)| argument.as_variable().is_some()) {
            let others = atoms().filter(|atom| atom.pred() != missing);
            let columns = others.flat_map(|atom| atom.args.iter().zip(values.of(atom.pred())));
            let known =
                columns.filter(|(argument, kinds)| *argument == variable && !kinds.is_open && !kinds.is_empty());
            found.extend(known.map(|(_, kinds)| (position, kinds)));
        }
    }
    found
}

/// The best of them for a predicate that has no atoms.
pub fn stand_in(program: &Program, missing: Pred) -> Option<StandIn> {
    let is_unread = |pred: &Pred| {
        let mentions = program.mentions(*pred);
        let is_stated = mentions.rules.is_empty() && !(mentions.facts.is_empty() && mentions.given.is_empty());
        mentions.users.is_empty() && (is_stated || pred.name == missing.name && !mentions.rules.is_empty())
    };
    let has_the_form = |pred: &Pred| {
        let is_alike = pred.name == missing.name || pred.arity == missing.arity;
        // An input without arguments is a switch, and is off for most instances.
        *pred != missing && pred.negative == missing.negative && missing.arity > 0 && is_alike
    };
    let mut unread: Vec<Pred> = program.preds().filter(has_the_form).filter(is_unread).collect();
    unread.sort_unstable();
    unread.first()?;
    let values = program.values_while(&|| true)?;
    let expected = expected(program, values, missing);
    let fit = |pred: Pred| {
        if is_one_slip(&pred.name, &missing.name) {
            return Some(StandIn { is_likely: true, pred });
        }
        let pairs = || expected.iter().filter_map(|(position, kinds)| Some((values.of(pred).get(*position)?, *kinds)));
        let is_likely = !expected.is_empty() && pairs().all(|(has, wanted)| has.common(wanted) == *has);
        pairs().all(|(has, wanted)| has.overlaps(wanted)).then_some(StandIn { is_likely, pred })
    };
    let likeness = |found: &StandIn| (found.is_likely, (100.0 * strsim::jaro(&found.pred.name, &missing.name)) as u32);
    unread.into_iter().take(MOST_TRIED).filter_map(fit).max_by_key(likeness)
}

/// The `#const` with a number that no statement uses, and whose name is most like this one.
pub fn unused_constant(program: &Program, name: Name) -> Option<Name> {
    let is_used = |constant: &Name| {
        let is_it = |term: &Term| term.as_constant() == Some(*constant);
        program.entries().any(|(_, entry)| match &entry.statement.kind {
            StatementKind::Const(definition) => definition.value.any_term(is_it),
            _ => entry.statement.clauses().iter().any(|rule| rule.any_term(is_it)),
        })
    };
    let is_a_number =
        |constant: &Name| program.constant_value(*constant).is_some_and(|value| value.as_number().is_some());
    let is_a_setting = |constant: &Name| ["imin", "imax"].contains(&constant.as_str());
    let unused = program.constant_names().filter(is_a_number).filter(|other| !is_a_setting(other) && !is_used(other));
    unused.max_by_key(|other| ((100.0 * strsim::jaro(other, &name)) as u32, *other))
}

/// Rules that collect the values of a predicate of one argument from each place where the data has that kind of thing:
/// `node(X) :- edge(X,_).` and `node(X) :- edge(_,X).`
pub fn domain_rules(program: &Program, domain: Pred) -> Vec<Rule> {
    let ids = program.select(|entry: &Entry| entry.kind != Kind::Fact);
    let mut sorts = Sorts::new(ids.iter().flat_map(|id| program.entry(*id).rules()));
    let Some(wanted) = sorts.arguments(domain).next().filter(|_| domain.arity == 1) else { return Vec::new() };
    let is_data = |pred: &Pred| {
        let mentions = program.mentions(*pred);
        *pred != domain && mentions.rules.is_empty() && !(mentions.given.is_empty() && mentions.facts.is_empty())
    };
    let mut tables: Vec<Pred> = program.preds().filter(is_data).collect();
    tables.sort_unstable();
    let mut rules = Vec::new();
    for table in tables {
        for (position, sort) in sorts.arguments(table).enumerate() {
            if sorts.find(sort) == sorts.find(wanted) {
                let mut arguments = vec![Term::from(TermKind::Anonymous); table.arity as usize];
                arguments[position] = Term::variable("X");
                rules.push(Rule::new(domain.atom(vec![Term::variable("X")]), vec![table.atom(arguments).into()]));
            }
        }
    }
    rules
}

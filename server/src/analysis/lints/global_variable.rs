//! `global-variable`: a variable that occurs outside the braces has one value between them, so it lists nothing there.

use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::fixing::remove_literal;
use crate::program::{Edit, Entry, Program, is_safe};
use crate::syntax::{
    Aggregate, AggregateFunction, Element, Head, Literal, LiteralKind, Name, Place, Relation, Rule, StmtId, Term,
    TermKind, Terms, joined,
};

/// One element of an aggregate or a choice, or one conditional literal, in its rule.
struct Braces<'a> {
    id: StmtId,
    rule: &'a Rule,
    globals: &'a [Name],
    /// `None` where it has literals, and not tuples.
    function: Option<AggregateFunction>,
    element: &'a Element,
}

impl Braces<'_> {
    fn is_a_choice(&self) -> bool {
        self.rule.head.elements().iter().any(|element| std::ptr::eq(element, self.element))
    }

    /// The variables of what is counted or chosen, each with its first occurrence.
    fn counted(&self) -> Vec<(Name, &Term)> {
        let mut found: Vec<(Name, &Term)> = Vec::new();
        let mut note = |term| {
            let name = Term::as_variable(term).filter(|name| found.iter().all(|(known, _)| known != name));
            found.extend(name.map(|name| (name, term)));
        };
        match self.function {
            Some(_) => self.element.terms.subterms(&mut note),
            None => self.element.literal.subterms(&mut note),
        }
        found
    }

    /// The one occurrence of the variable outside all braces, if that is in a positive atom, with that literal's position.
    fn only_binder(&self, name: Name) -> Option<(usize, &Term)> {
        let mut outside = Vec::new();
        self.rule.global_terms(&mut |term| {
            term.subterms(&mut |part| outside.extend((part.as_variable() == Some(name)).then_some(part)));
        });
        let [only] = outside[..] else { return None };
        let has_it = |literal: &Literal| literal.positive_atom().is_some() && literal.occurrences(name) > 0;
        Some((self.rule.body.iter().position(has_it)?, only))
    }

    /// Whether the element would list the variable's values by itself.
    fn lists(&self, name: Name) -> bool {
        let counted = self.element.literal.iter().filter(|_| !self.is_a_choice());
        self.element
            .condition
            .iter()
            .chain(counted)
            .filter_map(Literal::positive_atom)
            .any(|atom| atom.occurrences(name) > 0)
    }

    /// Whether there is never more than one thing between the braces.
    fn is_single(&self, aggregate: &Aggregate) -> bool {
        let ranges = |term: &Term| matches!(term.kind, TermKind::Interval(_) | TermKind::Pool(_));
        let has_pool = self.element.literal.iter().filter_map(Literal::atom).any(|atom| !atom.pool.is_empty());
        aggregate.elements.len() == 1
            && self.counted().iter().all(|(name, _)| self.globals.contains(name))
            && !self.element.any_term(ranges)
            && !has_pool
            && !self.element.literal.has_anonymous()
    }

    /// Whether the bounds only make sense for several things.
    fn expects_several(&self, aggregate: &Aggregate) -> bool {
        let left = aggregate.left.iter().map(|(relation, term)| (relation.mirrored(), term));
        left.chain(aggregate.right.iter().map(|(relation, term)| (*relation, term))).any(|(relation, bound)| {
            match (relation, bound.as_number()) {
                (Relation::GreaterEqual | Relation::Equal, Some(1)) | (Relation::Greater, Some(0)) => {
                    self.is_a_choice()
                }
                (Relation::Greater, Some(number)) => number > 0,
                (Relation::LessEqual, Some(1)) => !self.is_a_choice() || !self.element.condition.is_empty(),
                (_, number) => number.is_none_or(|number| number > 1),
            }
        })
    }

    /// The named variables of the condition that have no value outside the braces.
    fn locals(&self) -> Vec<Name> {
        let mut locals = self.element.condition.variables();
        locals.retain(|name| !self.globals.contains(name) && !name.starts_with('_'));
        locals
    }

    /// Counts the variables that the condition names and the tuple leaves out, if it has any.
    fn count_the_others(&self, finding: Finding) -> Finding {
        let others = self.locals();
        let ([first, ..], [.., last]) = (&self.element.terms[..], &self.element.terms[..]) else { return finding };
        if others.is_empty() || self.function != Some(AggregateFunction::Count) {
            return finding;
        }
        let tuple = joined(&others, ",").to_string();
        finding.with_edit(format!("Count `{tuple}`"), vec![Edit::new(self.id, first.span().to(last.span()), tuple)])
    }

    /// The variables of a sum's condition that its tuple lacks. A global one in the tuple then stands in their place.
    fn missing_keys(&self) -> Vec<Name> {
        let mut keys = self.locals();
        keys.retain(|name| self.element.terms.occurrences(*name) == 0);
        keys
    }

    fn with_keys(&self, name: Name, term: &Term, keys: &[Name]) -> Finding {
        let keys = joined(keys, ",").to_string();
        let message = format!("`{name}` has one value for the whole sum, so two items of equal weight count once.");
        let edits = vec![Edit::new(self.id, term.span(), &keys)];
        self.finding(term, message).with_edit(format!("Count each item: write `{keys}` for `{name}`"), edits)
    }

    fn fix(&self, finding: Finding, name: Name) -> Finding {
        let finding = self.count_the_others(finding);
        let Some((position, outer)) = self.only_binder(name).filter(|_| self.lists(name)) else { return finding };
        let binder = &self.rule.body[position];
        let mut freed = self.rule.clone();
        freed.body.remove(position);
        let others_have_it = self.rule.elements().filter(|element| element.occurrences(name) > 0).count() > 1;
        if others_have_it || binder.positive_atom().is_none_or(|atom| !atom.args.contains(outer)) {
            finding
        } else if binder.variables() == [name] && self.element.condition.contains(binder) && is_safe(&freed.body, &[]) {
            let neck_on = self.rule.head_loc.0.at_end().to(binder.span());
            let edit = remove_literal(self.id, &self.rule.body, position)
                .or(self.is_a_choice().then(|| Edit::new(self.id, neck_on, "")));
            edit.into_iter().fold(finding, |finding, edit| {
                finding.with_edit(format!("Remove `{binder}` from the body"), vec![edit])
            })
        } else {
            finding
                .with_edit(format!("Write `_` for `{name}` in `{binder}`"), vec![Edit::new(self.id, outer.span(), "_")])
        }
    }

    /// The atom that gives the variable its value outside the element, if the condition has it again.
    fn repeated_binder(&self, name: Name) -> Option<&Literal> {
        let binder = &self.rule.body[self.only_binder(name)?.0];
        self.element.condition.contains(binder).then_some(binder)
    }

    fn finding(&self, term: &Term, message: String) -> Finding {
        Finding::new(Code::GlobalVariable, Place::new(self.id, term.span()), message)
    }

    /// `done(T) : task(T)` outside braces, where the body has `task(T)` too.
    fn check_conditional(&self) -> Option<Finding> {
        let counted = self.counted();
        if !counted.iter().all(|(name, _)| self.globals.contains(name)) {
            return None;
        }
        let (name, term, binder) =
            counted.iter().find_map(|(name, term)| Some((name, term, self.repeated_binder(*name)?)))?;
        let effect = if self.is_a_choice() {
            "there is just one atom to choose from"
        } else {
            "this is asked of one value, and not of all"
        };
        Some(self.fix(self.finding(term, format!("`{name}` has its value in `{binder}`, so {effect}.")), *name))
    }

    fn check(&self, aggregate: &Aggregate) -> Option<Finding> {
        let counted = self.counted();
        let mut global = counted.iter().filter(|(name, _)| self.globals.contains(name));
        let is_accidental = |name: Name| self.lists(name) && self.only_binder(name).is_some();
        let (name, term) =
            *global.clone().max_by_key(|(name, _)| (self.repeated_binder(*name).is_some(), is_accidental(*name)))?;
        let outside = match self.only_binder(name) {
            Some((position, _)) => format!("in `{}`", self.rule.body[position]),
            None => "outside the braces".into(),
        };
        let has_local_key = counted.iter().skip(1).any(|(name, _)| !self.globals.contains(name));
        let sums = matches!(self.function, Some(AggregateFunction::Sum | AggregateFunction::SumPlus));
        let effect = match self.function {
            None | Some(AggregateFunction::Count) if self.is_single(aggregate) && self.expects_several(aggregate) => {
                match self.is_a_choice() {
                    true => Some("there is just one atom to choose from"),
                    false => Some("the count is never more than 1"),
                }
            }
            Some(_) if sums && aggregate.elements.len() == 1 && !has_local_key && is_accidental(name) => {
                let keys = self.missing_keys();
                if self.element.terms[1..].contains(term) && !keys.is_empty() {
                    return Some(self.with_keys(name, term, &keys));
                }
                Some("the sum is about one value of it at a time")
            }
            Some(AggregateFunction::Min | AggregateFunction::Max)
                if self.is_single(aggregate) && global.any(|(name, _)| self.lists(*name)) =>
            {
                Some("there is nothing to compare it with")
            }
            Some(_) => None,
            None => return None,
        };
        let finding = |message| self.finding(term, message);
        Some(match effect {
            Some(effect) if self.is_a_choice() && self.element.condition.is_empty() => finding(format!(
                "Every variable here has its value from the body, so {effect}. Move what is to be chosen behind a `:` between the braces."
            )),
            Some(effect) => self.fix(finding(format!("`{name}` has its value {outside}, so {effect}.")), name),
            None => {
                let message =
                    format!("`{name}` has its value {outside}, so it is the same in every tuple, and changes nothing.");
                Finding { severity: Severity::Hint, ..finding(message) }
            }
        })
    }
}

/// The elements that stand outside braces and have a condition.
fn conditionals(rule: &Rule) -> impl Iterator<Item = &Element> {
    let in_head = rule.head.elements().iter().filter(|_| matches!(rule.head, Head::Disjunction(_)));
    let in_body = rule.body.iter().filter(|literal| matches!(literal.kind, LiteralKind::Conditional(_)));
    in_head.chain(in_body.flat_map(Literal::elements)).filter(|element| !element.condition.is_empty())
}

pub fn check(_: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    let rules = entry.statement.clauses().iter().filter(|rule| rule.elements().next().is_some());
    for rule in rules.filter(|_| entry.unsafe_variables.is_empty()) {
        let globals = &rule.global_variables();
        let braces = |function, element| Braces { id, rule, globals, function, element };
        for aggregate in rule.aggregates() {
            found.extend(
                aggregate.elements.iter().find_map(|element| braces(aggregate.function, element).check(aggregate)),
            );
        }
        found.extend(conditionals(rule).find_map(|element| braces(None, element).check_conditional()));
    }
}

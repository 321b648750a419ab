//! `#const`, and constants that are used as numbers without having a value.

use rustc_hash::FxHashMap;

use crate::syntax::{AggregateFunction, LiteralKind, Name, Rule, StmtId, Term, TermKind, Terms, UnaryOp};

/// A value is given up on when it has grown to this many terms, as definitions that double one another do.
const LARGEST_VALUE: usize = 2_000;

#[derive(Default)]
pub struct Constants {
    /// With the constants in them replaced in turn.
    pub values: FxHashMap<Name, Term>,
    /// The `#const` in force for each name, unless the value comes from outside.
    pub definitions: FxHashMap<Name, StmtId>,
    /// Those from outside, as with `-c`.
    pub given: Vec<(Name, Term)>,
    /// Those that are given up on. Each stands for an unknown term, as the call of a script does.
    pub too_large: Vec<Name>,
    /// Definitions that clingo refuses, each with the reason.
    pub faults: Vec<(StmtId, String)>,
}

impl Constants {
    pub fn new<'a>(
        statements: impl Iterator<Item = (StmtId, &'a crate::syntax::Const)>,
        given: &[(Name, Term)],
    ) -> Self {
        let mut this = Self { given: given.to_vec(), ..Self::default() };
        // clingo reads `-c` first, as a definition with `[override]`.
        let mut raw: FxHashMap<Name, (&Term, bool)> =
            given.iter().map(|(name, value)| (*name, (value, true))).collect();
        for (id, definition) in statements {
            let name = definition.name;
            match raw.get(&name) {
                Some((_, true)) if !definition.overrides => {}
                Some(_) if !this.definitions.contains_key(&name) => this.faults.push((
                    id,
                    format!(
                        "`{name}` gets a value from `-c` or aspguard.toml, and clingo refuses that with `[override]`."
                    ),
                )),
                Some((_, overrides)) if *overrides == definition.overrides => {
                    this.faults.push((id, format!("`{name}` has a `#const` already, and clingo refuses a second.")));
                }
                _ => {
                    raw.insert(name, (&definition.value, definition.overrides));
                    this.definitions.insert(name, id);
                }
            }
        }

        let mut open: Vec<Name> = raw.keys().copied().collect();
        loop {
            let before = open.len();
            open.retain(|name| {
                let waits = |term: &Term| {
                    term.as_constant().is_some_and(|other| {
                        other != *name && raw.contains_key(&other) && !this.values.contains_key(&other)
                    })
                };
                if raw[name].0.any_term(waits) {
                    return true;
                }
                let (mut value, mut size) = (raw[name].0.clone(), 0);
                this.substitute(&mut value);
                // clingo puts a definition that mentions its own name into itself once.
                let once = value.clone();
                value.rewrite(&mut |term| {
                    if term.as_constant() == Some(*name) {
                        *term = once.clone();
                    }
                });
                value.subterms(&mut |_| size += 1);
                let value = value.as_number().map_or(value, Term::number);
                this.too_large.extend((size > LARGEST_VALUE).then_some(*name));
                this.values.insert(
                    *name,
                    if size > LARGEST_VALUE { TermKind::External(*name, Vec::new()).into() } else { value },
                );
                false
            });
            if open.len() == before {
                break;
            }
        }
        let cyclic = open.iter().filter_map(|name| {
            Some((
                *this.definitions.get(name)?,
                format!("The value of `{name}` goes round in a circle, which clingo refuses."),
            ))
        });
        this.faults.extend(cyclic.collect::<Vec<_>>());
        this
    }

    pub fn occur_in(&self, rule: &Rule) -> bool {
        !self.values.is_empty()
            && rule.any_term(|term| term.as_constant().is_some_and(|name| self.values.contains_key(&name)))
    }

    /// Puts in each constant's value, which takes the constant's span. As in clingo, that goes for a part's parameters too.
    pub fn substitute(&self, node: &mut impl Terms) {
        node.rewrite(&mut |term| {
            if let Some(name) = term.as_constant()
                && let Some(value) = self.values.get(&name)
            {
                let loc = term.loc;
                *term = value.clone();
                term.rewrite(&mut |part| part.loc = loc);
                term.written_as.0 = Some(name);
            }
        });
    }
}

/// The constants of a rule that stand where only a number makes sense.
pub fn used_as_numbers(rule: &Rule) -> Vec<&Term> {
    let mut found = Vec::new();
    rule.subterms(&mut |term| match &term.kind {
        TermKind::Binary(..) | TermKind::Interval(_) | TermKind::Unary(UnaryOp::Absolute | UnaryOp::Complement, _) => {
            found.extend(term.children());
        }
        _ => {}
    });
    for literal in rule.literals() {
        if let LiteralKind::Comparison(chain) = &literal.kind {
            found.extend(
                chain.links().filter(|(_, relation, _)| relation.is_order()).flat_map(|(left, _, right)| [left, right]),
            );
        }
    }
    for aggregate in rule.aggregates() {
        if !matches!(aggregate.function, Some(AggregateFunction::Min | AggregateFunction::Max)) {
            found.extend(aggregate.bounds().map(|(_, term)| term));
        }
    }
    let unsigned = found.into_iter().map(|term| match &term.kind {
        TermKind::Unary(UnaryOp::Minus, operand) => &**operand,
        _ => term,
    });
    unsigned.filter(|term| term.as_constant().is_some()).collect()
}

//! Names, and where they occur.

use crate::ide::{Location, locate};
use crate::program::{Included, Program};
use crate::syntax::{
    FileId, Name, Place, Pred, Role, Rule, Span, Statement, StatementKind, StmtId, Terms, TokenKind, code_tokens,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// With the sign that it has where it was found. Both signs are one symbol for references and renaming.
    Predicate(Pred),
    /// `scope`: the first occurrence in the one element that it is local to, or nothing for the whole statement.
    Variable {
        stmt: StmtId,
        name: Name,
        scope: Option<Span>,
    },
    Constant(Name),
    File(FileId),
}

/// A name in a statement.
pub struct Occurrence {
    pub symbol: Symbol,
    pub span: Span,
    pub defines: bool,
}

fn first_term(node: &impl Terms) -> Option<Span> {
    let mut first = None;
    node.terms(&mut |term| first = first.or(Some(term.span())));
    first
}

fn predicates(rule: &Rule, found: &mut Vec<Occurrence>) {
    rule.atoms(&mut |atom, role| {
        let (span, defines) = (atom.name_loc.0, role == Role::Head);
        found.extend(atom.preds().map(|pred| Occurrence { symbol: Symbol::Predicate(pred), span, defines }));
    });
}

fn constants(statement: &Statement, node: &impl Terms, found: &mut Vec<Occurrence>) {
    node.subterms(&mut |term| {
        if let Some(name) = term.as_constant().filter(|name| statement.source(term.span()).starts_with(name.as_str())) {
            let start = term.span().start as usize;
            found.push(Occurrence {
                symbol: Symbol::Constant(name),
                span: Span::new(start, start + name.len()),
                defines: false,
            });
        }
    });
}

fn variables(id: StmtId, rule: &Rule, is_one_of_several: bool, found: &mut Vec<Occurrence>) {
    let globals = rule.global_variables();
    let mut scopes: Vec<(Span, Option<Span>)> = Vec::new();
    for element in rule.elements() {
        let scope = first_term(element);
        element.subterms(&mut |term| {
            scopes.extend(term.as_variable().filter(|name| !globals.contains(name)).map(|_| (term.span(), scope)))
        });
    }
    // Each element of a `#minimize` is a rule of its own, and so is a claim.
    let outer = first_term(rule).filter(|_| is_one_of_several);
    rule.subterms(&mut |term| {
        let Some(name) = term.as_variable() else { return };
        let scope = scopes.iter().find(|(span, _)| *span == term.span()).map_or(outer, |(_, scope)| *scope);
        let binds = |literal: &crate::syntax::Literal| {
            literal.positive_atom().is_some() && literal.span().overlaps(term.span())
        };
        let defines = rule.body.iter().chain(rule.elements().flat_map(|element| &element.condition)).any(binds);
        found.push(Occurrence { symbol: Symbol::Variable { stmt: id, name, scope }, span: term.span(), defines });
    });
}

/// Every name in the statement and its annotations, in order.
pub fn names(id: StmtId, statement: &Statement) -> Vec<Occurrence> {
    let mut found = Vec::new();
    for rule in statement.clauses() {
        predicates(rule, &mut found);
        constants(statement, rule, &mut found);
        if !rule.is_ground() {
            variables(id, rule, statement.clauses().len() > 1, &mut found);
        }
    }
    for claim in statement.claims() {
        let rule = Rule::constraint(claim.body.clone());
        predicates(&rule, &mut found);
        constants(statement, &rule, &mut found);
        variables(id, &rule, true, &mut found);
    }
    for atom in statement.actions().map(|action| &action.atom) {
        found.push(Occurrence { symbol: Symbol::Predicate(atom.pred()), span: atom.name_loc.0, defines: false });
        constants(statement, atom, &mut found);
        atom.subterms(&mut |term| {
            found.extend(term.as_variable().map(|name| Occurrence {
                symbol: Symbol::Variable { stmt: id, name, scope: None },
                span: term.span(),
                defines: false,
            }));
        });
    }
    for (_, signature, _) in statement.views() {
        found.push(Occurrence {
            symbol: Symbol::Predicate(signature.pred),
            span: signature.name_loc.0,
            defines: false,
        });
    }
    for signature in statement.signatures() {
        let declares = !matches!(&statement.kind, StatementKind::Signature(directive, own) if own == signature && *directive != crate::syntax::Directive::Defined);
        found.push(Occurrence {
            symbol: Symbol::Predicate(signature.pred),
            span: signature.name_loc.0,
            defines: declares,
        });
    }
    if let StatementKind::Const(definition) = &statement.kind {
        found.push(Occurrence {
            symbol: Symbol::Constant(definition.name),
            span: definition.name_loc.0,
            defines: true,
        });
        constants(statement, &definition.value, &mut found);
    }
    if matches!(statement.kind, StatementKind::Part { .. }) {
        let words = code_tokens(&statement.text).skip_while(|token| token.text(&statement.text) != "(");
        found.extend(words.filter(|token| token.kind == TokenKind::Identifier).map(|token| Occurrence {
            symbol: Symbol::Constant(token.text(&statement.text).into()),
            span: token.span,
            defines: true,
        }));
    }
    found.sort_by_key(|occurrence| occurrence.span);
    found.dedup_by(|a, b| (a.span, &a.symbol) == (b.span, &b.symbol));
    found
}

/// The symbol under a cursor, and its span in the file.
pub fn symbol_at(program: &Program, file: FileId, offset: usize) -> Option<(Symbol, Span)> {
    let located = program.file(file)?.source.statement_at(offset)?;
    let inner = offset.checked_sub(located.offset)?;
    let included =
        program.includes().iter().chain(program.layout().overridden.iter()).find_map(
            |(place, outcome)| match outcome {
                Included::File(target) | Included::Again(target)
                    if place.stmt == located.id && place.span.touches(inner) =>
                {
                    Some((Symbol::File(*target), place.span))
                }
                _ => None,
            },
        );
    let named = || {
        names(located.id, located.statement)
            .into_iter()
            .rev()
            .find(|occurrence| occurrence.span.touches(inner))
            .map(|occurrence| (occurrence.symbol, occurrence.span))
    };
    included.or_else(named).map(|(symbol, span)| (symbol, span.shifted(located.offset)))
}

impl Symbol {
    fn is(&self, other: &Symbol) -> bool {
        match (self, other) {
            (Self::Predicate(own), Self::Predicate(other)) => own.unsigned() == other.unsigned(),
            _ => self == other,
        }
    }

    /// The name of a predicate or a constant, which other files may have too.
    pub fn shared_name(&self) -> Option<Name> {
        match self {
            Self::Predicate(pred) => Some(pred.name),
            Self::Constant(name) => Some(*name),
            Self::Variable { .. } | Self::File(_) => None,
        }
    }

    /// The statements that may mention the symbol.
    pub fn statements(&self, program: &Program) -> Vec<StmtId> {
        let ids: Vec<StmtId> = match self {
            Self::Predicate(pred) => {
                let mentions = [*pred, pred.opposite()].map(|pred| program.mentions(pred));
                mentions
                    .iter()
                    .flat_map(|mentions| {
                        let others = [&mentions.declarations, &mentions.placeholders, &mentions.users];
                        mentions.definers().chain(others.into_iter().flatten().copied())
                    })
                    .chain(program.claims().map(|(id, ..)| id))
                    .chain(program.viewing())
                    .collect()
            }
            Self::Variable { stmt, .. } => program.get(*stmt).map(|_| *stmt).into_iter().collect(),
            Self::Constant(name) => program
                .entries()
                .filter(|(_, entry)| entry.statement.text.contains(name.as_str()))
                .map(|(id, _)| id)
                .collect(),
            Self::File(_) => Vec::new(),
        };
        program.in_order(ids)
    }

    /// Each place where it occurs, with whether it is defined there. `within` keeps to one file.
    pub fn occurrences(&self, program: &Program, within: Option<FileId>) -> Vec<(Location, bool)> {
        let ids = self.statements(program).into_iter().filter(|id| within.is_none_or(|file| file == id.file));
        let own = ids
            .flat_map(|id| names(id, &program.entry(id).statement).into_iter().map(move |occurrence| (id, occurrence)));
        own.filter(|(_, occurrence)| self.is(&occurrence.symbol))
            .filter_map(|(id, occurrence)| {
                Some((locate(program, Place::new(id, occurrence.span))?, occurrence.defines))
            })
            .collect()
    }

    pub fn definitions(&self, program: &Program) -> Vec<Location> {
        if let Self::File(file) = self {
            return vec![Location { file: *file, span: Span::default() }];
        }
        let all =
            self.occurrences(program, None).into_iter().filter(|(_, defines)| *defines).map(|(location, _)| location);
        let all: Vec<Location> = all.take(if matches!(self, Self::Variable { .. }) { 1 } else { usize::MAX }).collect();
        match self {
            Self::Constant(name) if all.is_empty() => Vec::from_iter(self.introduction(program, *name)),
            _ => all,
        }
    }

    /// Where a constant that has no `#const` comes from: the fact or head with the fewest arguments that has it, as
    /// `shift(night)` does. Failing that, where it first occurs.
    fn introduction(&self, program: &Program, name: Name) -> Option<Location> {
        let in_a_head = |id: StmtId| {
            let statement = &program.entry(id).statement;
            let heads = statement.clauses().iter().flat_map(Rule::head_atoms);
            let terms = heads.flat_map(|head| head.all_terms().map(move |term| (head.args.len(), term)));
            let (arity, term) =
                terms.filter(|(_, term)| term.as_constant() == Some(name)).min_by_key(|(arity, _)| *arity)?;
            Some(((!statement.rule().is_some_and(Rule::is_fact), arity), Place::new(id, term.span())))
        };
        match self.statements(program).into_iter().filter_map(in_a_head).min_by_key(|(rank, _)| *rank) {
            Some((_, place)) => locate(program, place),
            None => self.occurrences(program, None).first().map(|(location, _)| *location),
        }
    }
}

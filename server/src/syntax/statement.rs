//! One statement with the comments before it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

use super::Axes;
use super::visit::Terms;
use super::{
    Action, Annotation, AnnotationKind, Claim, Head, Loc, Name, Pred, Rule, Signature, Span, Term, TokenKind, tokens,
};
use itertools::Itertools;

#[derive(Clone, Debug)]
pub struct Statement {
    /// The source from the end of the previous statement to the end of this one.
    pub text: Box<str>,
    /// The statement proper, without what precedes it.
    pub span: Span,
    pub kind: StatementKind,
    pub annotations: Vec<Annotation>,
    pub starts_file: bool,
    /// The statement has no full stop, so where it ends depends on the text after it.
    pub(super) open_ended: bool,
    pub(super) fingerprint: OnceLock<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StatementKind {
    /// Only space and comments: the end of a file.
    Blank,
    /// A fact, rule or constraint.
    Rule(Rule),
    /// `#external`, as a rule.
    External(Rule),
    /// A directive that derives nothing, as rules with [`Head::Terms`](super::Head::Terms).
    Directive(Directive, Vec<Rule>),
    /// `#show`, `#project` or `#defined` with a signature.
    Signature(Directive, Signature),
    Const(Box<Const>),
    Include(Include),
    /// `#program`.
    Part {
        name: Name,
        parameters: Vec<Name>,
    },
    /// `has_main`: the script decides what is grounded and solved.
    Script {
        has_main: bool,
    },
    Theory(Name),
    Broken(Box<SyntaxError>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Directive {
    Show,
    Defined,
    Project,
    Heuristic,
    Edge,
    /// Its terms are a weight to minimise, a priority, and the rest of the tuple.
    Optimize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Const {
    pub name: Name,
    pub name_loc: Loc,
    pub value: Term,
    pub overrides: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Include {
    pub path: String,
    pub path_loc: Loc,
    /// Written in angle brackets, as `<incmode>` is.
    pub library: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub corrections: Vec<Correction>,
    /// The names that the statement may have been meant to define.
    pub heads: Vec<Name>,
    /// The text is past one of our limits; clingo may well accept it.
    pub is_limit: bool,
}

/// Edits after which a broken statement parses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Correction {
    pub title: String,
    pub edits: Vec<(Span, String)>,
}

/// `text` with edits that all refer to it and do not overlap. Insertions at one place keep their order.
pub fn apply_edits<'a>(text: &str, edits: impl IntoIterator<Item = (Span, &'a str)>) -> String {
    let mut edits: Vec<_> = edits.into_iter().collect();
    edits.sort_by_key(|(span, _)| *span);
    let (mut result, mut done) = (String::new(), 0);
    for (span, new) in edits {
        result.push_str(&text[done.min(span.start as usize)..span.start as usize]);
        result.push_str(new);
        done = done.max(span.end as usize);
    }
    result + &text[done..]
}

impl Statement {
    /// Whether both are the same `#program`, whatever space and comments stand before it.
    pub fn is_the_same_heading(&self, other: &Self) -> bool {
        matches!(self.kind, StatementKind::Part { .. }) && self.kind == other.kind
    }

    pub fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The fact, rule or constraint that this is.
    pub fn rule(&self) -> Option<&Rule> {
        match &self.kind {
            StatementKind::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Everything in the statement that has the form of a rule, directives included.
    pub fn clauses(&self) -> &[Rule] {
        match &self.kind {
            StatementKind::Rule(rule) | StatementKind::External(rule) => std::slice::from_ref(rule),
            StatementKind::Directive(_, rules) => rules,
            _ => &[],
        }
    }

    /// Where it has the terms that `picks`, each place once and in order.
    pub fn spans_of(&self, picks: impl Fn(&Term) -> bool) -> Vec<Span> {
        let terms = self.clauses().iter().flat_map(Rule::all_terms);
        terms.filter(|term| picks(term)).map(Term::span).sorted().dedup().collect()
    }

    /// The signatures in the statement and in its annotations.
    pub fn signatures(&self) -> impl Iterator<Item = &Signature> {
        let written = match &self.kind {
            StatementKind::Signature(_, signature) => Some(signature),
            _ => None,
        };
        written.into_iter().chain(self.declared_inputs())
    }

    /// The predicates that `#defined` and `%@ input` name.
    pub fn declarations(&self) -> impl Iterator<Item = &Signature> {
        let written = match &self.kind {
            StatementKind::Signature(Directive::Defined, signature) => Some(signature),
            _ => None,
        };
        written.into_iter().chain(self.declared_inputs())
    }

    /// The predicates that it declares as a [placeholder](Rule::is_placeholder).
    pub fn placeholders(&self) -> impl Iterator<Item = Pred> + '_ {
        let head = self.rule().filter(|rule| rule.is_placeholder()).and_then(Rule::head_atom);
        head.into_iter().flat_map(|head| head.preds())
    }

    pub fn is_show(&self) -> bool {
        matches!(self.kind, StatementKind::Directive(Directive::Show, _) | StatementKind::Signature(Directive::Show, _))
    }

    /// The predicates that `%@ input` names.
    pub fn declared_inputs(&self) -> impl Iterator<Item = &Signature> {
        self.annotations.iter().flat_map(|annotation| match &annotation.kind {
            AnnotationKind::Input(signatures) => &signatures[..],
            _ => &[],
        })
    }

    /// The actions of `%@ repair`.
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.annotations.iter().flat_map(|annotation| match &annotation.kind {
            AnnotationKind::Repair(actions) => &actions[..],
            _ => &[],
        })
    }

    /// The claims in the comments before it. They have nothing else to do with it.
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.annotations.iter().filter_map(|annotation| match &annotation.kind {
            AnnotationKind::Claim(claim) => Some(claim),
            _ => None,
        })
    }

    /// Each `%@ view` in the comments before it, with its span.
    pub fn views(&self) -> impl Iterator<Item = (Span, &Signature, &Axes)> {
        self.annotations.iter().filter_map(|annotation| match &annotation.kind {
            AnnotationKind::View(signature, axes) => Some((annotation.span, signature, axes)),
            _ => None,
        })
    }

    /// The paths that `%@ overrides` names, each with its span.
    pub fn overridden_files(&self) -> impl Iterator<Item = (&str, Span)> {
        self.annotations.iter().filter_map(|annotation| match &annotation.kind {
            AnnotationKind::Overrides(path, loc) => Some((path.as_str(), loc.0)),
            _ => None,
        })
    }

    /// Whether it is a `#show` after which clingo shows only the atoms that are asked for. One that shows a term is not.
    pub fn hides_atoms(&self) -> bool {
        match &self.kind {
            StatementKind::Directive(Directive::Show, shown) => {
                shown.iter().all(|rule| rule.head == Head::Terms(Vec::new()))
            }
            kind => matches!(kind, StatementKind::Signature(Directive::Show, _)),
        }
    }

    pub fn is_marked_assume(&self) -> bool {
        self.annotations.iter().any(|annotation| annotation.kind == AnnotationKind::Assume)
    }

    /// The codes that `%@ allow` names, each with its span.
    pub fn allowed_codes(&self) -> impl Iterator<Item = &(Name, Loc)> {
        self.annotations.iter().flat_map(|annotation| match &annotation.kind {
            AnnotationKind::Allow(codes) => &codes[..],
            _ => &[],
        })
    }

    /// Equal for statements that clingo takes alike, whatever their annotations.
    pub fn meaning(&self) -> impl Hash {
        &self.kind
    }

    /// Equal for statements that differ only in layout and comments.
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            (&self.kind, self.is_marked_assume()).hash(&mut hasher);
            self.actions().for_each(|action| action.hash(&mut hasher));
            self.claims().for_each(|claim| claim.hash(&mut hasher));
            hasher.finish()
        })
    }

    /// The comment lines directly above the statement, without their marks.
    pub fn documentation(&self) -> Vec<&str> {
        let before = &self.text[..self.span.start as usize];
        let (mut lines, mut end) = (Vec::new(), 0);
        for token in tokens(before) {
            let gap = &before[end..token.span.start as usize];
            if gap.matches('\n').count() > 1 {
                lines.clear();
            }
            let trails_previous = end == 0 && !gap.is_empty() && !gap.contains('\n');
            end = token.span.end as usize;
            let text = &before[token.span.range()];
            if token.kind == TokenKind::Comment && !trails_previous && !text.starts_with("%@") {
                let inner = text.strip_prefix("%*").and_then(|rest| rest.strip_suffix("*%"));
                lines.extend(inner.unwrap_or(text.trim_start_matches('%')).trim().lines().map(str::trim));
            }
        }
        if before[end..].matches('\n').count() > 1 { Vec::new() } else { lines }
    }

    /// The space before the statement, if it is the first thing on its line.
    pub fn indentation(&self) -> Option<&str> {
        let before = &self.text[..self.span.start as usize];
        let line = before.rsplit_once('\n').map(|(_, line)| line).or(self.starts_file.then_some(before))?;
        line.trim().is_empty().then_some(line)
    }
}

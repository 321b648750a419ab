//! `%@` comments.

use super::view::{self, Axes};
use super::{
    Atom, Claim, Loc, Name, Pred, Signature, Span, StatementKind, Terms, Token, TokenKind, claim, code_tokens,
    parse_atom, tokens, unquote,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    pub span: Span,
    pub kind: AnnotationKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnnotationKind {
    Input(Vec<Signature>),
    Assume,
    Allow(Vec<(Name, Loc)>),
    Repair(Vec<Action>),
    /// A path, and the span of its string.
    Overrides(String, Loc),
    Claim(Claim),
    View(Signature, Axes),
    /// What is wrong, and the right form.
    Malformed(String),
}

/// `add ATOM` or `remove ATOM`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub loc: Loc,
    pub adds: bool,
    pub atom: Atom,
}

/// Each annotation's word, an example of it, and what it says.
pub const ANNOTATION_FORMS: [(&str, &str, &str); 10] = [
    ("input", "%@ input age/2, smoker/1", "These predicates come from the instance."),
    ("assume", "%@ assume", "The constraint below says what every instance must be like."),
    ("allow", "%@ allow rule-conflict", "Do not report this code on the statement below."),
    (
        "repair",
        "%@ repair remove dept(X,Y) | add dept(Y,Z)",
        "The facts that may change to satisfy the constraint below.",
    ),
    ("overrides", "%@ overrides \"base.lp\"", "The rules of this file win over those of that one."),
    ("never", "%@ never at(A,R), at(B,R), A < B.", "No answer set has this, whatever the input."),
    ("sometimes", "%@ sometimes at(a,2).", "Some answer set of some input has this."),
    ("answers", "%@ answers 92.", "The program with this file shows so many answer sets."),
    ("optimum", "%@ optimum 7, 3.", "Its least cost is this, the highest priority first."),
    ("view", "%@ view works(row,column,value).", "How the answer sets show this predicate."),
];

/// The parts of `text[span]` between separators that stand outside brackets, without surrounding space.
fn parts(text: &str, span: Span, separator: &str) -> Option<Vec<Span>> {
    let (inner, mut depth) = (&text[span.range()], 0);
    let mut parts: Vec<Option<Span>> = vec![None];
    for token in code_tokens(inner) {
        match token.text(inner) {
            "(" => depth += 1,
            ")" => depth -= 1,
            word if word == separator && depth == 0 => {
                parts.push(None);
                continue;
            }
            _ => {}
        }
        let (last, own) = (parts.last_mut()?, token.span.shifted(span.start as usize));
        *last = Some(last.map_or(own, |start| start.to(own)));
    }
    parts.into_iter().collect()
}

fn signature(text: &str, span: Span) -> Option<Signature> {
    let inner = &text[span.range()];
    let all: Vec<Token> = code_tokens(inner).collect();
    let negative = all.first()?.text(inner) == "-";
    let [name, slash, arity] = all[usize::from(negative)..] else { return None };
    let pred = Pred { name: name.text(inner).into(), arity: arity.text(inner).parse::<u8>().ok()?.into(), negative };
    let name_loc = Loc(name.span.shifted(span.start as usize));
    (name.kind == TokenKind::Identifier && slash.text(inner) == "/").then_some(Signature { pred, name_loc })
}

/// Reads `paint/2`.
pub fn parse_signature(text: &str) -> Option<Pred> {
    Some(signature(text, Span::new(0, text.len()))?.pred)
}

fn action(text: &str, span: Span) -> Option<Action> {
    let (verb, rest) = text[span.range()].split_once([' ', '\t'])?;
    let (mut atom, offset) = (parse_atom(rest)?, span.end as usize - rest.len());
    atom.rewrite(&mut |term| term.loc.0 = term.span().shifted(offset));
    (atom.loc.0, atom.name_loc.0) = (atom.span().shifted(offset), atom.name_loc.0.shifted(offset));
    matches!(verb, "add" | "remove").then_some(Action { loc: Loc(span), adds: verb == "add", atom })
}

fn arguments(text: &str, word: &str, span: Span) -> Option<AnnotationKind> {
    let inner = &text[span.range()];
    let each = |separator| Some(parts(text, span, separator)?.into_iter());
    Some(match word {
        "input" => AnnotationKind::Input(each(",")?.map(|part| signature(text, part)).collect::<Option<_>>()?),
        "assume" => code_tokens(inner).next().is_none().then_some(AnnotationKind::Assume)?,
        "allow" => {
            let is_code =
                |part: &Span| text[part.range()].bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
            let codes = each(",")?.map(|part| is_code(&part).then(|| (text[part.range()].into(), Loc(part))));
            AnnotationKind::Allow(codes.collect::<Option<_>>()?)
        }
        "view" => view::read(text, span).map(|(signature, axes)| AnnotationKind::View(signature, axes))?,
        "repair" => AnnotationKind::Repair(each("|")?.map(|part| action(text, part)).collect::<Option<_>>()?),
        _ => match code_tokens(inner).collect::<Vec<_>>()[..] {
            [path] if path.kind == TokenKind::String => {
                AnnotationKind::Overrides(unquote(path.text(inner)), Loc(path.span.shifted(span.start as usize)))
            }
            _ => return None,
        },
    })
}

fn read(text: &str, span: Span, on_own_line: bool, statement: &StatementKind) -> AnnotationKind {
    let rest = text[span.range()]["%@".len()..].trim_start();
    let word = &rest[..rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len())];
    let Some((_, form, _)) = ANNOTATION_FORMS.iter().find(|(known, ..)| *known == word) else {
        let forms: Vec<_> = ANNOTATION_FORMS.iter().map(|(_, form, _)| format!("`{form}`")).collect();
        return AnnotationKind::Malformed(format!("This is no annotation. The forms are {}.", forms.join(", ")));
    };
    let is_constraint = match statement {
        StatementKind::Rule(rule) => rule.is_constraint(),
        other => matches!(other, StatementKind::Broken(_)),
    };
    let misplaced = match word {
        "assume" | "repair" if !on_own_line || !is_constraint => Some("constraint"),
        "allow" if !on_own_line || *statement == StatementKind::Blank => Some("statement"),
        _ => None,
    };
    if let Some(subject) = misplaced {
        return AnnotationKind::Malformed(format!("`%@ {word}` belongs on a line of its own, above a {subject}."));
    }
    let after_word = Span::new(span.end as usize - rest.len() + word.len(), span.end as usize);
    if matches!(word, "never" | "sometimes" | "answers" | "optimum") {
        return match claim::read(text, span, after_word.start as usize, word) {
            Ok(claim) => AnnotationKind::Claim(claim),
            Err(why) => AnnotationKind::Malformed(format!("This claim cannot be read. {why} Write it like `{form}`")),
        };
    }
    arguments(text, word, after_word).unwrap_or_else(|| {
        AnnotationKind::Malformed(format!("This annotation cannot be read. Write it like `{form}`."))
    })
}

/// The annotations in the text of one statement.
pub(super) fn annotations(text: &str, statement: Span, kind: &StatementKind, starts_file: bool) -> Vec<Annotation> {
    if !text.contains("%@") {
        return Vec::new();
    }
    let marked = tokens(text).filter(|token| token.kind == TokenKind::Comment && token.text(text).starts_with("%@"));
    let annotation = |token: Token| {
        let before = &text[..token.span.start as usize];
        let on_own_line = token.span.start < statement.start && (starts_file || before.contains('\n'));
        Annotation { span: token.span, kind: read(text, token.span, on_own_line, kind) }
    };
    marked.map(annotation).collect()
}

//! `unsafe-variable`: says why nothing gives the variable its values.

use crate::analysis::finding::{Code, Finding};
use crate::program::{Edit, Entry, Program, UnsafeVariable};
use crate::syntax::{
    Atom, Directive, Head, Literal, LiteralKind, Name, Place, Rule, Sign, Span, StatementKind, StmtId, Term, TermKind,
    Terms, UnaryOp,
};

fn mentions(node: &impl Terms, variable: &UnsafeVariable) -> bool {
    node.any_term(|term| term.span() == variable.span || variable.name.is_some() && term.as_variable() == variable.name)
}

fn cause(rule: &Rule, variable: &UnsafeVariable, shown: &str) -> String {
    let in_scope: Vec<&Literal> =
        match rule.elements().find(|element| element.any_term(|term| term.span() == variable.span)) {
            Some(element) if variable.local => element.condition.iter().collect(),
            _ => rule.body.iter().collect(),
        };
    let with: Vec<&Literal> = in_scope.into_iter().filter(|literal| mentions(*literal, variable)).collect();
    let any = |test: fn(&Literal) -> bool| with.iter().any(|literal| test(literal));
    if variable.name.is_none() {
        return match with.iter().find_map(|literal| literal.atom()) {
            Some(atom) if atom.negative => "clingo does not allow `_` in a strongly negated atom under `not`. Derive a helper atom without that argument, and negate the helper.".into(),
            _ => "it stands for any value, which only works as a plain argument of a body atom.".into(),
        };
    }
    if any(|literal| literal.positive_atom().is_some()) {
        format!(
            "it occurs only inside arithmetic or an interval, which clingo cannot solve for it. Add an atom that has `{shown}` as a plain argument."
        )
    } else if variable.local {
        format!(
            "nothing after the `:` gives it values, since no positive atom there has it. Add one, as in `... : item({shown})`."
        )
    } else if any(|literal| !literal.elements().is_empty())
        || rule.head.elements().iter().any(|element| mentions(&element.condition, variable))
    {
        format!(
            "it is used outside the braces too, and an atom between them cannot give it values. Add a positive atom with `{shown}` to the body itself."
        )
    } else if any(|literal| matches!(literal.kind, LiteralKind::Comparison(_))) {
        format!(
            "a comparison only tests it. Add a positive atom that lists its values, or `{shown} = 1..9`, or numbers as both bounds."
        )
    } else if any(|literal| literal.sign != Sign::Plain) {
        format!(
            "in the body it occurs only under `not`, which can rule values out but not list them. Add a positive atom with `{shown}`."
        )
    } else {
        "no positive atom of the body has it.".into()
    }
}

/// A variable of the body that this one may be a misspelling of.
fn look_alike(rule: &Rule, name: Name) -> Option<Name> {
    let positive: Vec<Literal> =
        rule.body.iter().filter(|literal| literal.positive_atom().is_some()).cloned().collect();
    let is_near = |other: &Name| {
        other.eq_ignore_ascii_case(&name) || name.len() > 2 && strsim::damerau_levenshtein(other, &name) == 1
    };
    positive.variables().into_iter().find(|other| *other != name && is_near(other))
}

/// `#show p(X,Y).`, which gringo 3 read as a signature.
fn old_show(id: StmtId, entry: &Entry) -> Option<Finding> {
    let StatementKind::Directive(Directive::Show, rules) = &entry.statement.kind else { return None };
    let Rule { head: Head::Terms(terms), body, .. } = rules.first()? else { return None };
    let (shown, sign) = match &terms.first()?.kind {
        TermKind::Unary(UnaryOp::Minus, operand) => (&**operand, "-"),
        _ => (&terms[0], ""),
    };
    let TermKind::Function(name, args) = &shown.kind else { return None };
    if !body.is_empty() || name.is_empty() {
        return None;
    }
    let is_general = args.iter().all(|arg| matches!(arg.kind, TermKind::Variable(_) | TermKind::Anonymous));
    let meant = if is_general { format!("{sign}{name}/{}", args.len()) } else { format!("{0} : {0}. #show", terms[0]) };
    let message =
        format!("Nothing gives the variables of this term their values. To show a predicate, write `#show {meant}.`");
    let finding = Finding::new(Code::UnsafeVariable, Place::new(id, terms[0].span()), message);
    Some(finding.with_edit(format!("Write `#show {meant}.`"), vec![Edit::new(id, terms[0].span(), meant)]))
}

/// `origin(leg(A,_),A).`, which in Prolog holds for all values. A name with a capital is not used twice, nor beside `_`.
fn prolog_fact(id: StmtId, entry: &Entry) -> Option<Finding> {
    let mut head = entry.statement.rule().filter(|rule| rule.is_fact())?.head_atom()?.clone();
    let names = head.variables();
    if names.is_empty() || !head.has_anonymous() && names.iter().all(|name| head.occurrences(*name) == 1) {
        return None;
    }
    let mut unused = ('A'..='Z').map(|letter| Name::from(&letter.to_string())).filter(|name| !names.contains(name));
    head.rewrite(&mut |term| {
        if term.kind == TermKind::Anonymous {
            *term = Term::variable(unused.next().unwrap_or_else(|| "Any".into()));
        }
    });
    let as_an_atom = |term: &Term| match &term.kind {
        TermKind::Function(name, args) if !name.is_empty() && !term.is_ground() => Some(Atom::new(*name, args.clone())),
        _ => None,
    };
    let mut body: Vec<Literal> = head.args.iter().filter_map(as_an_atom).map(Literal::from).collect();
    let unbound: Vec<Name> = head.variables().into_iter().filter(|name| body.occurrences(*name) == 0).collect();
    body.extend(unbound.into_iter().map(|name| Literal::from(Atom::new("item", vec![Term::variable(name)]))));
    let message = format!(
        "A fact cannot have variables, as it can in Prolog. Give it a body that lists their values, as in `{}`",
        Rule::new(head, body)
    );
    Some(Finding::new(Code::UnsafeVariable, Place::new(id, entry.unsafe_variables[0].span), message))
}

/// A variable that some alternatives of a pool have, and others lack.
fn pooled(program: &Program, id: StmtId, entry: &Entry, variable: &UnsafeVariable) -> Option<Finding> {
    let (name, written) = (variable.name?, entry.statement.clauses().first().filter(|_| entry.rules().len() > 1)?);
    let is_pooled =
        |atom: &&Atom| !atom.pool.is_empty() || atom.any_term(|term| matches!(term.kind, TermKind::Pool(_)));
    let atom = written
        .body
        .iter()
        .filter_map(Literal::positive_atom)
        .filter(is_pooled)
        .find(|atom| mentions(*atom, variable))?;
    let mut copies = entry.rules().iter().flat_map(|rule| &rule.body).filter_map(Literal::positive_atom);
    let without = copies.find(|copy| copy.span() == atom.span() && copy.occurrences(name) == 0)?;
    let message = format!(
        "`{name}` is unsafe: the `;` in `{atom}` makes a copy of the rule for each alternative, and the one with `{without}` gives it no values."
    );
    let finding = Finding::new(Code::UnsafeVariable, Place::new(id, variable.span), message);
    let whole = atom.pred().atom(atom.alternatives().flatten().cloned().collect());
    let is_meant = !atom.pool.is_empty() && (program.has(whole.pred()) || program.is_input(atom.pred()));
    Some(match is_meant {
        true => finding.with_edit(format!("Write `{whole}`"), vec![Edit::new(id, atom.span(), whole.to_string())]),
        false => finding,
    })
}

fn describe(id: StmtId, entry: &Entry, variable: &UnsafeVariable) -> Finding {
    let shown = variable.name.map_or("_", |name| name.as_str());
    let finding = |message: String| Finding::new(Code::UnsafeVariable, Place::new(id, variable.span), message);
    let Some(rule) = entry.rules().iter().find(|rule| rule.any_term(|term| term.span() == variable.span)) else {
        return finding(format!("`{shown}` is unsafe."));
    };
    let head = rule.head_loc.0;
    if let Some(arrow) = entry.statement.source(head).find("<-").map(|at| head.start as usize + at) {
        return finding(format!(
            "`{shown}` is unsafe, because clingo reads `<-` as \"less than minus\". A rule is written with `:-`."
        ))
        .with_edit("Write `:-`", vec![Edit::new(id, Span::new(arrow, arrow + 2), ":-")]);
    }
    let spans = entry.statement.spans_of(|term| variable.name.is_some() && term.as_variable() == variable.name);
    let everywhere = |text: &str| spans.iter().map(|span| Edit::new(id, *span, text)).collect();
    if let Some(meant) = variable.name.and_then(|name| look_alike(rule, name)) {
        return finding(format!("`{shown}` is unsafe: no positive atom of the body has it. Did you mean `{meant}`?"))
            .with_edit(format!("Write `{meant}`"), everywhere(&meant));
    }
    let mut arguments = rule.body.iter().filter_map(Literal::positive_atom).flat_map(|atom| &atom.args);
    if let Some(small) = arguments.find(|arg| arg.as_constant().is_some_and(|name| name.eq_ignore_ascii_case(shown))) {
        return finding(format!(
            "`{shown}` is unsafe: the body has the constant `{small}`. A variable begins with a capital."
        ))
        .with_edit(format!("Write `{shown}` in the body"), vec![Edit::new(id, small.span(), shown)]);
    }
    let looks_like_a_name = shown.len() > 2 && spans.len() == 1 && !mentions(&rule.body, variable);
    if shown.starts_with(char::is_uppercase) && !variable.local && (rule.is_fact() || looks_like_a_name) {
        let constant = if shown.contains(char::is_lowercase) {
            shown[..1].to_lowercase() + &shown[1..]
        } else {
            shown.to_lowercase()
        };
        return finding(format!("`{shown}` begins with a capital, so it is a variable, and nothing gives it values. A constant begins with a small letter."))
            .with_edit(format!("Write the constant `{constant}`"), everywhere(&constant))
            .with_edit(format!("Write the string `\"{shown}\"`"), everywhere(&format!("\"{shown}\"")));
    }
    let mut message = format!("`{shown}` is unsafe: {}", cause(rule, variable, shown));
    if let Some((parameter, _)) = entry.parameters.first().filter(|_| message.contains("comparison")) {
        message += &format!(" `{parameter}` is no number until it has a value.");
    }
    let only_negated = |literal: &Literal| {
        literal
            .negated_atom()
            .is_some_and(|atom| !atom.negative && atom.args.iter().any(|arg| arg.span() == variable.span))
    };
    match variable.name.is_some()
        && spans.len() == 1
        && rule.literals().any(only_negated)
        && !mentions(&rule.head, variable)
    {
        true => finding(message).with_edit("Write `_`, to say that there is no such value at all", everywhere("_")),
        false => finding(message),
    }
}

pub fn check(program: &Program, id: StmtId, entry: &Entry, found: &mut Vec<Finding>) {
    if entry.unsafe_variables.is_empty() {
        return;
    }
    match old_show(id, entry).or_else(|| prolog_fact(id, entry)) {
        Some(finding) => found.push(finding),
        None => found.extend(
            entry
                .unsafe_variables
                .iter()
                .map(|variable| pooled(program, id, entry, variable).unwrap_or_else(|| describe(id, entry, variable))),
        ),
    }
}

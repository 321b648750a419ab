//! Rewrites an encoding so that it concludes only what every completion of the data would.
//!
//! Algorithm 4.1 of Baral, Gelfond and Kosheleva, on expanding queries to incomplete databases.

mod guarantee;
mod objections;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

use objections::objection;
use terms::{computes, ground_terms};

use crate::program::{Edit, Kind, Program, unsafe_variables};
use crate::syntax::{
    Atom, Directive, Element, Literal, LiteralKind, Pred, Rule, Sign, Span, StatementKind, StmtId, Term, TermKind,
    Terms,
};

/// The rewritten program, as what goes before the text, edits to it, and what goes after it.
pub struct Interpolation {
    pub header: String,
    pub edits: Vec<Edit>,
    pub footer: String,
}

struct Rewriter<'a> {
    program: &'a Program,
    domain: Pred,
    /// The domain is the user's own predicate, and is known completely.
    is_given: bool,
    /// Some rule computes terms.
    computes: bool,
}

impl Rewriter<'_> {
    /// An input that rules derive too is split in two (Section 4.3). This is the derived half.
    fn whole(&self, atom: &Atom) -> Atom {
        let is_split = self.program.is_input(atom.pred())
            && self.program.mentions(atom.pred()).is_defined_by_encoding()
            && !self.is_domain(atom);
        if is_split {
            Atom { name: self.program.fresh_name(format!("{}_all", atom.name)), ..atom.clone() }
        } else {
            atom.clone()
        }
    }

    fn is_domain(&self, atom: &Atom) -> bool {
        self.is_given && atom.pred() == self.domain
    }

    fn may(&self, atom: &Atom) -> Atom {
        if self.is_domain(atom) {
            atom.clone()
        } else {
            Atom { name: self.program.fresh_name(format!("may_{}", atom.name)), ..atom.clone() }
        }
    }

    fn in_domain(&self, terms: &[Term]) -> Vec<Literal> {
        terms.iter().map(|term| self.domain.atom(vec![term.clone()]).into()).collect()
    }

    /// That the atom is known to be false, for every value of each `_`.
    fn refuted(&self, atom: &Atom) -> Literal {
        let (mut each, mut variables) = (atom.opposite(), Vec::new());
        each.rewrite(&mut |term| {
            if term.kind == TermKind::Anonymous {
                *term = Term::variable(format!("Each'{}", variables.len() + 1));
                variables.push(term.clone());
            }
        });
        match variables.is_empty() {
            true => each.into(),
            false => Literal::new(
                Sign::Plain,
                LiteralKind::Conditional(Box::new(Element::of(each.into(), self.in_domain(&variables)))),
            ),
        }
    }

    /// A computed term may lie outside the domain. So where the rest of `may` binds the arguments of an input of `rule`,
    /// that input may hold for them unless it is known not to.
    fn beyond_the_domain(&self, rule: &Rule, mut may: Rule) -> Rule {
        for (position, literal) in rule.body.iter().enumerate().filter(|_| self.computes && !self.is_given) {
            let is_plain_input = |atom: &&Atom| self.program.is_input(atom.pred()) && self.whole(atom) == **atom;
            if let Some(input) = literal.positive_atom().filter(is_plain_input).filter(|atom| !atom.has_anonymous()) {
                let mut wider = may.clone();
                wider.body[position] = Literal::not(input.opposite());
                may = if unsafe_variables(&wider, &[], &[]).is_empty() { wider } else { may };
            }
        }
        may
    }

    /// Steps 2b and 2a: what surely follows, and what may.
    fn rule(&self, rule: &Rule, split: bool) -> Vec<Rule> {
        let whole = |atom: &Atom| if split { self.whole(atom) } else { atom.clone() };
        let body = |surely: bool| -> Vec<Literal> {
            let literals = rule.body.iter().map(|literal| {
                match (literal.atom().filter(|atom| !self.is_domain(atom)).map(whole), literal.sign, surely) {
                    (None, ..) => literal.clone(),
                    (Some(atom), Sign::Plain, true) => atom.into(),
                    (Some(atom), Sign::Plain, false) => self.may(&atom).into(),
                    (Some(atom), _, true) => self.refuted(&atom),
                    (Some(atom), _, false) => Literal::not(atom),
                }
            });
            literals.collect()
        };
        match rule.head_atom().map(whole) {
            None => vec![Rule::constraint(body(true))],
            Some(head) if self.is_domain(&head) => vec![rule.clone()],
            Some(head) => vec![
                Rule::new(head.clone(), body(true)),
                self.beyond_the_domain(rule, Rule::new(self.may(&head), body(false))),
            ],
        }
    }

    /// Steps 1 and 3, the domain, and what is shown. `read` is what the bodies of the rewritten rules mention.
    fn footer(&self, preds: &BTreeSet<Pred>, read: &BTreeSet<Pred>, constants: Vec<Term>) -> String {
        let (mut inputs, mut derived, mut domain, mut shown) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let shows = |pred: Pred| {
            self.program.entries().any(|(_, entry)| matches!(entry.statement.kind, StatementKind::Signature(Directive::Show, own) if own.pred == pred))
        };
        let shows_all = !self.program.entries().any(|(_, entry)| entry.statement.hides_atoms());
        for atom in preds.iter().map(|pred| pred.general_atom()).filter(|atom| !self.is_domain(atom)) {
            let (whole, ranges) = (self.whole(&atom), self.in_domain(&atom.args));
            let is_input = self.program.is_input(atom.pred());
            if is_input && (whole != atom || read.contains(&self.may(&atom).pred())) {
                inputs.push(Rule::new(self.may(&atom), [&ranges[..], &[Literal::not(atom.opposite())]].concat()));
                inputs.extend(
                    (self.is_given && !ranges.is_empty())
                        .then(|| Rule::new(self.may(&atom), vec![atom.clone().into()])),
                );
                inputs.extend(
                    self.rule(&Rule::new(whole.clone(), vec![atom.clone().into()]), false)
                        .into_iter()
                        .filter(|_| whole != atom),
                );
            }
            if is_input && !self.is_given {
                for sign in [atom.clone(), atom.opposite()] {
                    domain.extend(
                        atom.args
                            .iter()
                            .map(|arg| Rule::new(self.domain.atom(vec![arg.clone()]), vec![sign.clone().into()])),
                    );
                }
            }
            if self.program.mentions(atom.pred()).is_defined_by_encoding() {
                derived.push(Rule::new(whole.opposite(), [&ranges[..], &[Literal::not(self.may(&whole))]].concat()));
            }
            shown.extend(
                [whole.pred(), whole.pred().opposite()]
                    .into_iter()
                    .filter(|pred| (shows_all || shows(atom.pred())) && !shows(*pred)),
            );
        }
        let needs_domain = !self.is_given && preds.iter().any(|pred| pred.arity > 0);
        domain.extend(
            constants
                .iter()
                .filter(|_| needs_domain)
                .map(|term| Rule::new(self.domain.atom(vec![term.clone()]), Vec::new())),
        );
        let section = |title: &str, rules: &[Rule]| {
            if rules.is_empty() {
                String::new()
            } else {
                format!("\n% {title}\n{}\n", crate::syntax::joined(rules, "\n"))
            }
        };
        section("An input may hold unless it is known to be false.", &inputs)
            + &section("What cannot hold is false.", &derived)
            + &section("The terms that the data and the rules mention.", &domain)
            + "\n"
            + &shown.iter().map(|pred| format!("#show {pred}.\n")).collect::<String>()
    }
}

/// Fails with each statement that cannot be rewritten, and why.
pub fn interpolate(program: &Program, domain: Option<Pred>) -> Result<Interpolation, Vec<(StmtId, &'static str)>> {
    let ids = program.select(|_| true);
    let objections: Vec<_> = ids.iter().filter_map(|id| Some((*id, objection(program, *id)?))).collect();
    if !objections.is_empty() {
        return Err(objections);
    }
    let generated = Pred { name: program.fresh_name("term".into()), arity: 1, negative: false };
    let rewriter = Rewriter {
        program,
        domain: domain.unwrap_or(generated),
        is_given: domain.is_some(),
        computes: computes(program),
    };
    let (mut edits, mut preds, mut constants) = (Vec::new(), BTreeSet::new(), BTreeMap::new());
    let mut read = BTreeSet::new();
    for (id, entry) in ids.iter().map(|id| (*id, program.entry(*id))) {
        let span: Span = entry.statement.span;
        edits.extend(matches!(entry.statement.kind, StatementKind::Include(_)).then(|| Edit::new(id, span, "")));
        let Some(rules) = entry.statement.rule().and_then(Rule::unpooled).filter(|_| entry.kind != Kind::Other) else {
            continue;
        };
        let rewritten: Vec<Rule> = rules.iter().flat_map(|rule| rewriter.rule(rule, true)).collect();
        read.extend(rewritten.iter().flat_map(|rule| &rule.body).filter_map(Literal::atom).map(Atom::pred));
        edits.push(Edit::new(id, span, crate::syntax::joined(&rewritten, "\n").to_string()));
        for rule in &rules {
            rule.atoms(&mut |atom, _| preds.extend([atom.pred()]));
            constants.extend(ground_terms(program, rule).into_iter().map(|term| (term.to_string(), term)));
        }
    }
    let header = format!(
        "% Open-world version: {}\n% Give `-p` where `p` is known to be false. Individuals range over {}.\n\n",
        guarantee::of(program, &preds),
        rewriter.domain
    );
    Ok(Interpolation { header, edits, footer: rewriter.footer(&preds, &read, constants.into_values().collect()) })
}

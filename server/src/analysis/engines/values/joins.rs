//! `kind-mismatch` and `never-fires`: a join, a match or an equation whose two sides have nothing in common.
//!
//! That is normal where one instance happens to have no such data. So it is reported only with a sign that the sides are
//! of different kinds: a number against a name, the same word in quotes, a near miss, a [term of another form](forms),
//! or two arguments that fit when swapped.

use super::forms::{self, Misshapen, Reader};
use super::words::{described, quoted, unquoted};
use crate::analysis::finding::{Code, Finding, Severity};
use crate::analysis::search::words::{is_one_slip, spelt};
use crate::program::{Edit, Kind, Kinds, Program, Scope, Values};
use crate::syntax::{Atom, Literal, Name, Place, Relation, Rule, Sign, StmtId, Term, TermKind, Terms};

/// A term of the rule, with the values that it has there or is matched against.
#[derive(Clone)]
struct Side<'a> {
    term: &'a Term,
    kinds: Kinds,
    literal: &'a Literal,
    /// The position of the argument that it is or stands in, if it is matched against an atom.
    argument: Option<usize>,
}

impl<'a> Side<'a> {
    fn atom(&self) -> Option<(&'a Atom, usize)> {
        self.literal.atom().zip(self.argument)
    }

    fn told(&self) -> String {
        match self.atom() {
            Some(_) => format!("in {} it stands for {}", quoted(self.literal), described(&self.kinds)),
            None => format!("`{}` stands for {}", spelt(self.term), described(&self.kinds)),
        }
    }
}

/// Two sides that must be equal. Where one is a term as it is written, it is the second.
struct Join<'a> {
    sides: [Side<'a>; 2],
    is_global: bool,
}

fn is_unequal(literal: &Literal) -> bool {
    literal.implied_comparisons().iter().any(|(_, relation, _)| *relation == Relation::NotEqual)
}

fn leaves<'a>(term: &'a Term, kinds: &Kinds, visit: &mut dyn FnMut(&'a Term, &Kinds)) {
    match &term.kind {
        TermKind::Function(name, args) if !kinds.is_open && kinds.shape(*name, args.len()).is_some() => {
            let sets = kinds.shape(*name, args.len()).into_iter().flat_map(|shape| &shape.args);
            args.iter().zip(sets).for_each(|(arg, kinds)| leaves(arg, kinds, visit));
        }
        TermKind::Anonymous => {}
        _ if kinds.is_open || kinds.is_empty() => {}
        _ => visit(term, kinds),
    }
}

fn joins_in<'a>(values: &Values, scope: &Scope<'a>, found: &mut Vec<Join<'a>>) {
    let (mut matched, is_global) = (Vec::new(), scope.element.is_none());
    for (position, literal) in scope.conditions.iter().copied().chain(scope.asked).enumerate() {
        let Some(atom) = literal.atom() else { continue };
        for (argument, (arg, kinds)) in atom.args.iter().zip(values.of(atom.pred())).enumerate() {
            leaves(arg, kinds, &mut |term, kinds| {
                matched.push((
                    position >= scope.outer,
                    Side { term, kinds: kinds.clone(), literal, argument: Some(argument) },
                ));
            });
        }
    }
    let is_asked = |literal: &Literal| scope.asked.is_some_and(|asked| std::ptr::eq(asked, literal));
    matched.sort_by_key(|(_, side)| (is_asked(side.literal), side.literal.sign != Sign::Plain));
    let evaluated = |term: &'a Term, literal| Side { term, kinds: scope.bindings.of(term), literal, argument: None };
    for (position, (_, side)) in matched.iter().enumerate().filter(|(_, (is_own, _))| *is_own) {
        let binders = matched[..position]
            .iter()
            .map(|(_, other)| other)
            .filter(|other| other.term == side.term && other.literal.sign == Sign::Plain);
        match side.term.as_variable() {
            Some(_) => found.extend(binders.map(|other| Join { sides: [side.clone(), other.clone()], is_global })),
            None => found.push(Join { sides: [side.clone(), evaluated(side.term, side.literal)], is_global }),
        }
    }
    for literal in scope.own_conditions().iter().copied().chain(scope.asked) {
        for (left, _, right) in
            literal.implied_comparisons().into_iter().filter(|(_, relation, _)| !relation.is_order())
        {
            let sides = if left.is_ground() { [right, left] } else { [left, right] };
            found.extend(
                (!sides[0].is_ground()).then(|| Join { sides: sides.map(|term| evaluated(term, literal)), is_global }),
            );
        }
    }
}

fn joins<'a>(program: &'a Program, values: &Values, id: StmtId, rule: &'a Rule) -> Vec<Join<'a>> {
    let mut found = Vec::new();
    Scope::all(program, values, id, rule).iter().for_each(|scope| joins_in(values, scope, &mut found));
    found
}

impl Join<'_> {
    fn is_empty(&self) -> bool {
        let [this, other] = &self.sides;
        !this.kinds.is_empty() && !other.kinds.is_empty() && !this.kinds.overlaps(&other.kinds)
    }

    /// Whether the sides do not even both have numbers, strings or names.
    fn differs_in_kind(&self) -> bool {
        let [this, other] = self.sides.each_ref().map(|side| &side.kinds);
        let classes = |kinds: &Kinds| {
            [kinds.numbers.is_some() || kinds.has_extremes, !kinds.strings.is_empty(), kinds.has_symbols()]
        };
        // A lone constant against numbers may be one that `-c` gives a value.
        let may_be_given = |this: &Kinds, other: &Kinds| this.only_constant().is_some() && other.numbers.is_some();
        classes(this).iter().zip(classes(other)).all(|(this, other)| !(*this && other))
            && !may_be_given(this, other)
            && !may_be_given(other, this)
    }

    /// Whether the data may well have numbers on one side and names on the other: the sides are the variables of
    /// `X != Y`, or two arguments of one table of an instance. A string on either side is still a sign.
    fn is_up_to_the_data(&self, program: &Program, rule: &Rule) -> bool {
        let [this, other] = &self.sides;
        if self.sides.iter().any(|side| side.term.as_variable().is_none() || !side.kinds.strings.is_empty()) {
            return false;
        }
        let table = match (this.atom(), other.atom()) {
            (Some((this, _)), Some((other, _))) => Some(this).filter(|atom| atom.pred() == other.pred()),
            _ => {
                let mut atoms = rule.body.iter().filter_map(Literal::positive_atom);
                atoms.find(|atom| atom.args.contains(this.term) && atom.args.contains(other.term))
            }
        };
        is_unequal(this.literal) || table.is_some_and(|atom| !program.mentions(atom.pred()).given.is_empty())
    }

    /// The value that the written one is meant to be: the same in other quotes, or a near miss that occurs nowhere else.
    fn respelling(&self, values: &Values) -> Option<Term> {
        let [Side { kinds, .. }, Side { term, argument: None, .. }] = &self.sides else { return None };
        let string = |text: &str| {
            kinds
                .strings
                .known()
                .iter()
                .find(|name| name.eq_ignore_ascii_case(text))
                .map(|name| TermKind::String(*name).into())
        };
        let constant = |text: &str| {
            kinds
                .constants
                .known()
                .iter()
                .find(|name| name.eq_ignore_ascii_case(text))
                .map(|name| Term::function(*name, Vec::new()))
        };
        let is_unheard_of =
            |name: Name| values.all().all(|(_, sets)| sets.iter().all(|set| !set.constants.may_have(name)));
        let near = |name: Name| {
            let is_near = |other: &&Name| {
                is_one_slip(other, &name) && !name.ends_with(|c: char| c.is_ascii_digit()) && !name.contains('_')
            };
            kinds
                .constants
                .known()
                .iter()
                .find(is_near)
                .filter(|_| is_unheard_of(name))
                .map(|name| Term::function(*name, Vec::new()))
        };
        match (&term.kind, term.as_constant()) {
            (_, Some(name)) => string(&name).or_else(|| near(name)),
            (TermKind::Number(number), _) => string(&number.to_string()),
            (TermKind::String(text), _) => {
                let number = text.parse().ok().filter(|_| kinds.numbers.is_some() && kinds.strings.is_empty());
                constant(text).or_else(|| string(text)).or(number.map(Term::number))
            }
            _ => None,
        }
    }

    /// Whether the program keeps the two sets of names apart everywhere, and has a name for each.
    fn is_between_two_kinds(&self, values: &Values, empty_joins: usize) -> bool {
        let [this, other] = self.sides.each_ref().map(|side| &side.kinds);
        let known = || {
            values
                .all()
                .flat_map(|(pred, sets)| sets.iter().map(move |set| (pred, set)))
                .filter(|(_, set)| !set.is_open)
        };
        let is_named = |kinds: &Kinds| known().any(|(pred, set)| pred.arity == 1 && set.common(kinds) == *kinds);
        let preds = self.sides.each_ref().map(|side| side.atom().map(|(atom, _)| atom.pred()));
        (this.numbers.is_none() || other.numbers.is_none())
            && !known().any(|(_, set)| set.overlaps(this) && set.overlaps(other))
            && (is_named(this) && is_named(other) || empty_joins > 1 && preds[0] != preds[1])
    }
}

struct RuleJoins<'a> {
    program: &'a Program,
    values: &'a Values,
    id: StmtId,
    rule: &'a Rule,
}

impl RuleJoins<'_> {
    /// The swaps of two arguments of the side's atom after which every join has something in common.
    fn swaps(&self, side: &Side) -> Vec<(Atom, Vec<Edit>)> {
        let Some((atom, this)) = side.atom() else { return Vec::new() };
        let swap = |other: usize| {
            let (mut swapped, mut rule, mut is_there) = (atom.clone(), self.rule.clone(), false);
            swapped.args.swap(this, other);
            rule.atoms_mut(&mut |found, _| {
                is_there |= *found == swapped;
                if found.span() == atom.span() {
                    found.clone_from(&swapped);
                }
            });
            let fits = !is_there && !joins(self.program, self.values, self.id, &rule).iter().any(Join::is_empty);
            let put = |to: usize, from: usize| Edit::new(self.id, atom.args[to].span(), spelt(&atom.args[from]));
            fits.then(|| (swapped, vec![put(this, other), put(other, this)]))
        };
        (0..atom.args.len()).filter(|other| *other != this).filter_map(swap).collect()
    }

    fn finding(&self, join: &Join, why: String) -> Finding {
        let Side { literal, term, .. } = join.sides[0];
        let holds = if literal.atom().is_some() { literal.sign == Sign::Not } else { is_unequal(literal) };
        let (code, effect) = match (holds, join.is_global, self.program.entry(self.id).kind) {
            (true, ..) => (Code::KindMismatch, format!("{} always holds", quoted(literal))),
            (_, true, Kind::Constraint) => (Code::NeverFires, "This constraint rules nothing out".into()),
            (_, true, Kind::Rule) => (Code::KindMismatch, "This rule never applies".into()),
            _ => (Code::KindMismatch, format!("{} never holds", quoted(literal))),
        };
        let span = if join.sides[1].argument.is_none() { join.sides[1].term.span() } else { term.span() };
        Finding::new(code, Place::new(self.id, span), format!("{effect}: {why}."))
    }

    /// The finding, with the fix that puts `meant` for a term, unless that is the value of a `#const`.
    fn rewriting(&self, finding: Finding, term: &Term, meant: &Term) -> Finding {
        if term.written_as.0.is_some() {
            return finding;
        }
        let text = spelt(meant);
        finding.with_edit(format!("Write `{text}`"), vec![Edit::new(self.id, term.span(), text)])
    }

    /// A `#show` may serve several encodings.
    fn lenient(&self, mut finding: Finding) -> Finding {
        if self.program.entry(self.id).statement.is_show() {
            finding.severity = Severity::Information;
        }
        finding
    }

    fn misshapen(&self, join: &Join) -> Option<Finding> {
        let [this, Side { term, argument: None, .. }] = &join.sides else { return None };
        let pred = this.atom()?.0.pred();
        let reader = Reader { program: self.program, values: self.values, id: self.id, pred };
        let Misshapen { near, meant } = reader.misshapen(term, &this.kinds)?;
        let why = format!("`{}` matches nothing, since `{pred}` has {} there", spelt(*term), described(&near));
        let finding = self.lenient(self.finding(join, why));
        Some(match meant {
            Some(meant) => self.rewriting(finding, term, &meant),
            None => finding,
        })
    }

    /// The variable of a side whose values are those of the other in a wrapper, and that variable in the wrapper.
    fn unwrapping<'a>(&self, join: &Join<'a>) -> Option<(&'a Term, Term)> {
        let [this, other] = &join.sides;
        this.atom().and(other.atom())?;
        [(this, other), (other, this)].into_iter().find_map(|(wrapped, bare)| {
            let name = forms::wrapper(self.values, &wrapped.kinds, &bare.kinds)?;
            Some((wrapped.term, Term::function(name, vec![wrapped.term.clone()])))
        })
    }

    fn judge(&self, join: &Join, empty_joins: usize) -> Option<Finding> {
        let [this, other] = &join.sides;
        if let Some(meant) = join.respelling(self.values) {
            let home = this
                .atom()
                .map_or(format!("`{}` can be", spelt(this.term)), |(atom, _)| format!("`{}` has", atom.pred()));
            let finding = self.finding(join, format!("{home} `{meant}`, which is not `{}`", other.term));
            return Some(self.rewriting(finding, other.term, &meant));
        }
        let unwrapping = self.unwrapping(join);
        let swaps: Vec<_> = join.sides.iter().flat_map(|side| self.swaps(side)).collect();
        let is_misplaced = other.argument.is_none() && this.kinds.is_only_numbers() && other.kinds.has_symbols();
        if !join.differs_in_kind()
            && unwrapping.is_none()
            && (swaps.is_empty() || !is_misplaced && !join.is_between_two_kinds(self.values, empty_joins))
        {
            return None;
        }
        let why = match (this.atom(), other.atom()) {
            (Some(_), Some(_)) => format!("`{}` has no value, since {}, and {}", this.term, other.told(), this.told()),
            (Some((atom, _)), None) => format!(
                "where {} has `{}`, `{}` has {}",
                quoted(this.literal),
                spelt(other.term),
                atom.pred(),
                described(&this.kinds)
            ),
            _ if other.term.is_ground() => this.told(),
            _ => format!("{}, and {}", this.told(), other.told()),
        };
        let mut finding = self.lenient(self.finding(join, why));
        if let Some((term, meant)) = unwrapping {
            finding = self.rewriting(finding, term, &meant);
        }
        for (swapped, edits) in swaps.into_iter().filter(|_| self.program.entry(self.id).rules().len() == 1) {
            finding = finding.with_edit(format!("Swap the arguments: `{}`", spelt(&swapped)), edits);
        }
        let tables = [(this, other), (other, this)].into_iter().filter(|(_, other)| other.kinds.is_only_numbers());
        let fixes = tables
            .filter_map(|(side, _)| side.atom())
            .filter_map(|(atom, position)| unquoted(self.program, (atom.pred(), position)));
        Some(fixes.fold(finding, |finding, (title, edits)| finding.with_edit(title, edits)))
    }
}

pub fn check(program: &Program, values: &Values, id: StmtId) -> Option<Finding> {
    let entry = program.entry(id);
    // An alternative of a pool that fits nothing leaves the others at work.
    let each = entry.rules().iter().filter(|_| !entry.uses.is_empty()).map(|rule| {
        let (check, mut joins) = (RuleJoins { program, values, id, rule }, joins(program, values, id, rule));
        if let Some(finding) = joins.iter().find_map(|join| check.misshapen(join)) {
            return Some(finding);
        }
        joins.retain(|join| join.is_empty() && !join.is_up_to_the_data(program, rule));
        joins.iter().find_map(|join| check.judge(join, joins.len()))
    });
    match entry.statement.clauses().len() == entry.rules().len() {
        true => each.flatten().next(),
        false => each.collect::<Option<Vec<_>>>()?.into_iter().next(),
    }
}

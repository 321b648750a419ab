//! A comparison in words: the verdict, the input and the answer set, and then why the other program lacks it.

use itertools::Itertools;

use crate::analysis::engines::difference::mending::{Mend, Outcome};
use crate::analysis::engines::difference::{Basis, Pair};
use crate::analysis::engines::mends;
use crate::analysis::finding::{Agreement, Comparison, Difference, Fix, FixKind, Lacking, Side, Undecided};
use crate::analysis::search::examples::tally::compare_costs;
use crate::analysis::search::examples::{objection, shown};
use crate::analysis::search::fixing::as_a_step;
use crate::analysis::search::words::{counted, obstacle, stopped};
use crate::ide::answers::NoAnswer;
use crate::ide::doc::{Doc, Line, Reader, code, message, series, strong, text};
use crate::ide::explain;
use crate::program::Program;
use crate::solver::Solver;
use crate::syntax::{Body, Figure, Literal, Name, Pred, Term, Value, joined};

/// So many atoms of an answer set are printed, in lines of about this width.
const MOST_ATOMS: usize = 200;
const WIDTH: usize = 100;
const MOST_NAMED: usize = 12;

fn wrapped(items: impl ExactSizeIterator<Item = String>) -> String {
    let (more, mut lines) = (items.len().saturating_sub(MOST_ATOMS), vec![String::new()]);
    for item in items.take(MOST_ATOMS).chain((more > 0).then(|| format!("% and {more} more"))) {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line = item,
            Some(line) if line.len() + item.len() < WIDTH => *line += &format!(" {item}"),
            _ => lines.push(item),
        }
    }
    lines.join("\n")
}

pub fn shows_terms(pair: &Pair) -> bool {
    pair.programs.iter().any(|program| !shown::term_statements(program).is_empty())
}

pub fn refused(why: &str) -> Doc {
    let mut doc = Doc::default();
    doc.paragraph(strong("Different.") + " " + message(why));
    doc
}

/// `instances` were compared. Unless `is_whole`, that was only for some values of the constants.
pub fn fix(program: &Program, mend: &Mend, old: &str, (instances, is_whole): (usize, bool)) -> Fix {
    let deed = mends::words::deed(program, &mend.candidate);
    let result = match (mend.outcome, instances) {
        (Outcome::Nearer, _) => {
            let title = as_a_step(&format!("{deed}, which comes nearer to {old} and leaves a difference"));
            return Fix::new(title, FixKind::Edit, mend.candidate.edits());
        }
        (Outcome::Same, 0) if is_whole => format!("it has the same answers as {old}"),
        (Outcome::Same, 1) => format!("it agrees with {old} on the instance"),
        (Outcome::Same, 2..) => format!("it agrees with {old} on all {instances} instances"),
        _ => format!("no difference from {old} is found"),
    };
    Fix::new(format!("{deed}: then {result}"), FixKind::Mend, mend.candidate.edits())
}

/// The least costs of the old program and the new one, if both have one and they differ.
fn different_costs(difference: &Difference) -> Option<[&[i64]; 2]> {
    let [Some(old), Some(new)] = &difference.costs else { return None };
    compare_costs(old, new).is_ne().then_some([old, new])
}

fn spelt_cost(cost: &[i64]) -> String {
    if cost.is_empty() { "nothing".into() } else { joined(cost, ", ").to_string() }
}

/// What was compared.
pub struct Scene<'a> {
    pub names: &'a [String; 2],
    pub instances: usize,
    /// That of the verdict, with the values that constants were given.
    pub instance: Option<&'a str>,
    pub constants: &'a [(Name, Term)],
}

impl Scene<'_> {
    fn name(&self, side: Side) -> &str {
        &self.names[side as usize]
    }

    fn definitions(&self) -> impl Iterator<Item = String> {
        self.constants.iter().map(|(name, value)| format!("#const {name} = {value}."))
    }

    fn same(&self, agreement: Agreement) -> Line {
        text(match (agreement, self.instances) {
            (Agreement::Form, 0) => "All that bears on the answers has the same form in both.".to_owned(),
            (Agreement::Searched, _) => {
                "The solver has tried every kind of input that the assumptions allow.".to_owned()
            }
            (_, 0) => "They take no input, and the solver finds no answer set that only one of them has.".to_owned(),
            (_, 1) => format!("They have the same answer sets for {}.", self.instance.unwrap_or("the instance")),
            (_, count) => format!("They have the same answer sets for each of the {count} instances."),
        })
    }

    fn unknown(&self, pair: &Pair, why_not: &Undecided) -> Line {
        let on = self.instance.map(|instance| format!(" for {instance}")).unwrap_or_default();
        let unset = || series(self.constants.iter().map(|(name, _)| code(name)), MOST_NAMED);
        let values = || text(" Only 1, 2 and 3 were tried for ") + unset() + ".";
        match why_not {
            Undecided::Bounded(0) => text("Not even the smallest inputs could be searched through. Name an instance."),
            Undecided::Bounded(individuals) => {
                let reach = counted(*individuals, "individual");
                let sentence = text(format!(
                    "No difference was found for any input with up to {reach} of each kind. A larger one may show one."
                ));
                if self.constants.is_empty() { sentence } else { sentence + values() }
            }
            Undecided::Constants => text("No difference was found.") + values(),
            Undecided::TooManyAnswerSets => {
                text(format!("No difference was found{on}, but there are too many answer sets to match them all."))
            }
            Undecided::Opaque(side, id, why) => {
                message(&format!("{} depends on {}.", self.name(*side), obstacle(pair.program(*side), *id, *why, None)))
            }
            Undecided::Steps => {
                text("Programs that run step by step are compared only by their text, and that differs.")
            }
            Undecided::Stopped(stop) => text(format!("No difference was found{on} so far. ")) + message(&stopped(stop)),
        }
    }

    fn different(&self, doc: &mut Doc, pair: &Pair, difference: &Difference) {
        let (has, lacks) = (self.name(difference.only_in), self.name(difference.only_in.other()));
        let kind = if difference.costs.iter().flatten().any(|cost| !cost.is_empty()) {
            "an optimal answer set"
        } else {
            "an answer set"
        };
        let verdict = match different_costs(difference) {
            Some([old, new]) => {
                format!(
                    "The best answer set costs {} in {}, and {} in {}.",
                    spelt_cost(old),
                    self.names[0],
                    spelt_cost(new),
                    self.names[1]
                )
            }
            None => format!("{has} has {kind} that {lacks} lacks."),
        };
        doc.paragraph(strong("Different.") + " " + text(verdict));
        let input = self.definitions().chain(difference.input.iter().map(|fact| format!("{fact}."))).collect_vec();
        let when = match self.instance {
            Some(instance) => format!("For {instance}, {has}"),
            None if !input.is_empty() => {
                doc.paragraph(text("The input:")).code(wrapped(input.into_iter()));
                format!("For that, {has}")
            }
            None if pair.inputs().is_empty() => has.to_owned(),
            None => format!("With no facts at all, {has}"),
        };
        match difference.answer.is_empty() {
            true => doc.paragraph(text(format!("{when} has an answer set with none of the atoms that are compared."))),
            false => doc
                .paragraph(text(format!("{when} has the answer set:")))
                .code(wrapped(difference.answer.iter().map(Value::to_string))),
        };
    }

    pub fn verdict(&self, pair: &Pair, comparison: &Comparison) -> Doc {
        let mut doc = Doc::default();
        match comparison {
            Comparison::Same(agreement) => _ = doc.paragraph(strong("Same.") + " " + self.same(*agreement)),
            Comparison::Unknown(why_not) => _ = doc.paragraph(strong("Unknown.") + " " + self.unknown(pair, why_not)),
            Comparison::Different(difference) => self.different(&mut doc, pair, difference),
        }
        doc
    }

    /// `program` is the one that lacks the answer set.
    pub fn cause(
        &self,
        solver: &mut Solver,
        program: &Program,
        difference: &Difference,
        cause: Option<&Lacking>,
    ) -> Doc {
        let (mut doc, name) = (Doc::default(), self.name(difference.only_in.other()));
        let reader = Reader { program, file: program.units()[0].file.id };
        match cause {
            None => doc.paragraph(text(format!("Why {name} lacks it was not found within the limits."))),
            Some(Lacking::NoAnswerSet) => {
                let (limits, cancel) = (solver.limits(), solver.cancel().clone());
                doc.paragraph(text(format!("{name} has no answer set at all:")))
                    .extend(NoAnswer::find(reader, solver, limits, &cancel).doc)
            }
            Some(Lacking::CostsMore) => {
                doc.paragraph(text(format!("{name} allows these atoms too, but they cost more there.")))
            }
            Some(Lacking::NoPredicate(pred)) => {
                doc.paragraph(text(format!("{name} has no rule for ")) + code(pred) + ".")
            }
            Some(Lacking::NotShown(pred)) => doc.paragraph(text(format!("{name} does not show ")) + code(pred) + "."),
            Some(Lacking::Terms(terms, obstacle)) => {
                let named = |is_there: bool| {
                    let terms =
                        terms.iter().filter(|term| term.1 == is_there).map(|(term, _)| code(term)).collect_vec();
                    (!terms.is_empty()).then(|| series(terms, MOST_NAMED))
                };
                let what = match (named(true), named(false)) {
                    (Some(with), Some(without)) => text("has ") + with + " and lacks " + without,
                    (Some(with), None) => text("has ") + with,
                    (None, without) => text("lacks ") + without.unwrap_or_default(),
                };
                doc.paragraph(text(format!("No answer set of {name} ")) + what + ".");
                obstacle.iter().for_each(|obstacle| explain::obstacle(&mut doc, reader, obstacle));
                &mut doc
            }
        };
        doc
    }

    pub fn compared(&self, basis: Basis, preds: &[Pred], has_terms: bool) -> Line {
        let items = preds.iter().map(code).chain(has_terms.then(|| text("the terms of ") + code("#show")));
        let why = match basis {
            _ if preds.is_empty() && !has_terms => {
                return text("Compared: whether there is an answer set, as nothing is shown.");
            }
            Basis::Named | Basis::Shown => text("."),
            Basis::ShownBy(side) => text(format!(", as shown by {}.", self.name(side))),
            Basis::Derived => text(". Both derive these, and neither has a ") + code("#show") + ".",
        };
        text("Compared: ") + series(items, MOST_NAMED) + why
    }

    /// The claim that the old program meets and the new one does not, if one can say it.
    fn claim(closed: &Pair, difference: &Difference, cause: Option<&Lacking>) -> Option<String> {
        let is_new = difference.only_in == Side::New;
        let literal = |(term, is_there): &(Value, bool)| {
            let atom = term.as_atom()?.to_atom();
            Some(if *is_there { atom.into() } else { Literal::not(atom) })
        };
        let body: Vec<Literal> = match (different_costs(difference), cause?) {
            (Some([old, _]), _) => return (!old.is_empty()).then(|| Figure::Optimum(old.to_vec()).to_string()),
            (_, Lacking::NoAnswerSet) if is_new => return Some(Figure::Answers(0).to_string()),
            (_, Lacking::NoAnswerSet) => {
                let atoms =
                    difference.answer.iter().filter_map(Value::as_atom).map(|atom| Literal::from(atom.to_atom()));
                let body = atoms.take(MOST_NAMED).collect_vec();
                return Some(if body.is_empty() {
                    "sometimes #true".into()
                } else {
                    format!("sometimes {}", Body(&body))
                });
            }
            (_, Lacking::Terms(terms, _)) => terms.iter().map(literal).collect::<Option<_>>()?,
            _ => return None,
        };
        let can_be_checked = objection(closed.program(Side::New), &body).is_none();
        can_be_checked.then(|| format!("{} {}", if is_new { "never" } else { "sometimes" }, Body(&body)))
    }

    /// The input as an instance, with that claim.
    pub fn test(&self, closed: &Pair, difference: &Difference, cause: Option<&Lacking>) -> Option<String> {
        let claim = Self::claim(closed, difference, cause)?;
        let instances = closed.program(Side::New).units().iter().filter(|unit| unit.is_instance);
        let facts =
            instances.map(|unit| unit.file.source.text().trim_end().to_owned()).filter(|facts| !facts.is_empty());
        Some(self.definitions().chain(facts).chain([format!("%@ {claim}.\n")]).join("\n"))
    }
}

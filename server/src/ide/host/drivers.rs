//! The programs that a Python module puts together: what each `Control` is given, and what it grounds.

use std::sync::Arc;

use itertools::Itertools;
use tree_sitter::Node;

use super::python::{Module, ancestors, branch, contains, descendants, items, scope, span};
use super::strings::{Stretch, text_of};
use crate::program::{Call, Hosting, Part, STEP_VARIABLE};
use crate::syntax::{Atom, Name, Pred, Span, Term, parse_constant};

/// A `Control` whose text depends on an `if` is analysed with each of so many branches.
const MOST_BRANCHES: usize = 8;

#[derive(Clone)]
pub enum Given {
    Text(Vec<Stretch>, Option<Arc<Part>>),
    /// The parts of its path that are known.
    File(Vec<String>),
}

/// One program, as its driver shows it.
#[derive(Clone, Default)]
pub struct Driver {
    pub given: Vec<Given>,
    pub constants: Vec<(Name, Term)>,
    pub calls: Vec<Call>,
    /// The name of each part that it grounds, but for `base`.
    pub grounded: Vec<(Span, Pred)>,
    pub hosting: Hosting,
    /// Where the `Control` is first used.
    pub start: usize,
}

impl Driver {
    /// A text of which nothing says what it is run with.
    pub fn of_a_fragment(stretches: Vec<Stretch>, start: usize) -> Self {
        let hosting = Hosting { adds_the_unknown: true, ..Hosting::default() };
        Self { given: vec![Given::Text(stretches, None)], hosting, start, ..Self::default() }
    }
}

/// The constants among clingo's options.
pub fn constants_among<'a>(options: impl Iterator<Item = &'a str>) -> Vec<(Name, Term)> {
    let (mut options, mut found) = (options, Vec::new());
    while let Some(option) = options.next() {
        let Some(rest) = option.strip_prefix("--const").or(option.strip_prefix("-c")) else { continue };
        let definition =
            Some(rest.trim_start_matches(['=', ' '])).filter(|rest| !rest.is_empty()).or_else(|| options.next());
        let read = |(name, value): (&str, &str)| Some((parse_constant(name)?.as_constant()?, parse_constant(value)?));
        found.extend(definition.and_then(|definition| definition.split_once('=')).and_then(read));
    }
    found
}

/// Tells one `Control` from another: by its assignment, or else by its name in its function or class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Control<'a> {
    origin: Node<'a>,
    name: &'a str,
}

struct Reader<'a, 'b>(&'b Module<'a>);

impl<'a> Reader<'a, '_> {
    fn is_a_constructor(&self, value: Node<'a>) -> bool {
        self.0.callee(value).is_some_and(|(name, _)| name == "Control")
    }

    fn control(&self, reference: Node<'a>) -> Control<'a> {
        let origin = match (self.0.assignments(reference).last(), reference.kind()) {
            (Some(only), "identifier") => only.node,
            (_, "attribute") => {
                ancestors(reference).find(|outer| outer.kind() == "class_definition").unwrap_or(scope(reference))
            }
            _ => scope(reference),
        };
        Control { origin, name: self.0.text(reference) }
    }

    /// The call that made it, if that is known and nothing outside the module can reach it by name.
    fn constructor(&self, reference: Node<'a>) -> Option<Node<'a>> {
        self.0
            .assignments(reference)
            .into_iter()
            .filter_map(|assignment| assignment.value)
            .exactly_one()
            .ok()
            .filter(|value| self.is_a_constructor(*value))
    }

    /// Whether the call shows that its receiver is a `Control`. A set has an `add` too.
    fn is_on_a_control(&self, call: Node<'a>, method: &str, receiver: Node<'a>) -> bool {
        let all = self.0.assignments(receiver);
        let is_made_here =
            all.iter().filter_map(|assignment| assignment.value).any(|value| self.is_a_constructor(value));
        let is_annotated = all
            .iter()
            .filter(|assignment| assignment.node.kind() == "parameters")
            .flat_map(|assignment| items(assignment.node))
            .any(|parameter| {
                let is_it = self.0.text(parameter).split(':').next().map(str::trim) == Some(self.0.text(receiver));
                is_it
                    && parameter
                        .child_by_field_name("type")
                        .is_some_and(|kind| self.0.text(kind).trim_matches(['"', '\'']).ends_with("Control"))
            });
        let has_its_form = match (method, &self.0.arguments(call)[..]) {
            ("add", [name, parameters, _]) => name.kind() == "string" && matches!(parameters.kind(), "list" | "tuple"),
            ("ground", [parts, ..]) => parts.kind() == "list" && self.parts_in(*parts).next().is_some(),
            _ => false,
        };
        is_made_here || is_annotated || has_its_form
    }

    /// Each `("step", [Number(t)])` below the node, as its name and its arguments.
    fn parts_in(&self, node: Node<'a>) -> impl Iterator<Item = (Node<'a>, Vec<Node<'a>>)> {
        descendants(node).filter(|node| node.kind() == "tuple").filter_map(|tuple| match items(tuple)[..] {
            [name, arguments] if name.kind() == "string" && matches!(arguments.kind(), "list" | "tuple") => {
                Some((name, items(arguments)))
            }
            _ => None,
        })
    }

    /// The argument of a part: a value, or `T` for the number that a loop counts up from 1.
    fn part_argument(&self, argument: Node<'a>) -> Option<Term> {
        let ((kind, _), inner) =
            (self.0.callee(self.0.value(argument))?, *self.0.arguments(self.0.value(argument)).first()?);
        let counts_from_one = || {
            let [loop_] = self.0.assignments(inner)[..] else { return false };
            let range = loop_.node.child_by_field_name("right").filter(|_| loop_.node.kind() == "for_statement");
            range.is_some_and(|range| match (self.0.callee(range), &self.0.arguments(range)[..]) {
                (Some(("range", _)), [first, _]) | (Some(("count", _)), [first]) => self.0.text(*first) == "1",
                _ => false,
            })
        };
        match kind {
            "Number" if counts_from_one() => Some(Term::variable(STEP_VARIABLE)),
            "Number" => self.0.text(self.0.value(inner)).parse().ok().map(Term::number),
            "Function" => parse_constant(self.0.plain_string(inner)?),
            _ => None,
        }
    }

    /// Notes the parts that a call grounds. `None` if it is not plain when, or with what.
    fn ground(&self, call: Node<'a>, driver: &mut Driver) -> Option<Call> {
        let Some(list) = self.0.argument(call, 0, "parts").map(|list| self.0.value(list)) else {
            return Some(vec![Atom::new("base", Vec::new())]);
        };
        let is_listed =
            list.kind() == "list" && self.parts_in(list).count() == items(list).len() && !items(list).is_empty();
        let mut atoms = Some(Vec::new()).filter(|_| is_listed);
        for (name, arguments) in self.parts_in(if is_listed { list } else { scope(call) }) {
            let Some(text) = self
                .0
                .plain_string(name)
                .filter(|text| parse_constant(text).is_some_and(|term| term.as_constant().is_some()))
            else {
                continue;
            };
            let pred = Pred { name: text.into(), arity: arguments.len() as u32, negative: false };
            driver.grounded.extend((text != "base" && is_listed).then_some((span(name), pred)));
            let values: Option<Vec<Term>> =
                arguments.into_iter().map(|argument| self.part_argument(argument)).collect();
            atoms = atoms.zip(values).map(|(atoms, values)| [atoms, vec![pred.atom(values)]].concat());
        }
        atoms
    }

    fn add(&self, call: Node<'a>) -> Option<Given> {
        if self.0.arguments(call).len() == 1 {
            return Some(Given::Text(text_of(self.0, self.0.argument(call, 0, "program")?), None));
        }
        let (name, parameters) = (
            self.0.plain_string(self.0.argument(call, 0, "name")?)?,
            self.0.value(self.0.argument(call, 1, "parameters")?),
        );
        matches!(parameters.kind(), "list" | "tuple").then_some(())?;
        let parameters: Vec<Name> = items(parameters)
            .into_iter()
            .map(|name| self.0.plain_string(name).map(Name::from))
            .collect::<Option<_>>()?;
        let part = (name != "base" || !parameters.is_empty()).then(|| Arc::new(Part { name: name.into(), parameters }));
        Some(Given::Text(text_of(self.0, self.0.argument(call, 2, "program")?), part))
    }

    /// The plain strings of an expression such as `Path(__file__).parent / "lp" / NAME`, in order.
    fn path_steps(&self, expression: Node<'a>, depth: usize) -> Option<Vec<String>> {
        let mut steps = Vec::new();
        for node in descendants(expression) {
            let is_a_name = node.kind() == "identifier"
                && node.parent().is_none_or(|outer| outer.child_by_field_name("attribute") != Some(node));
            match node.kind() {
                "string" => steps.push(self.0.plain_string(node)?.to_owned()),
                _ if is_a_name && self.0.value(node) != node && depth > 0 => {
                    steps.extend(self.path_steps(self.0.value(node), depth - 1)?)
                }
                _ if is_a_name && !self.0.assignments(node).is_empty() => return None,
                _ => {}
            }
        }
        Some(steps)
    }

    fn options(&self, constructor: Node<'a>, driver: &mut Driver) -> Option<()> {
        let Some(list) = self.0.argument(constructor, 0, "arguments") else { return Some(()) };
        let list = Some(self.0.value(list)).filter(|list| matches!(list.kind(), "list" | "tuple"))?;
        let words: Vec<Option<&str>> = items(list).into_iter().map(|word| self.0.plain_string(word)).collect();
        driver.constants = constants_among(words.iter().map(|word| word.unwrap_or("?")));
        words.iter().all(Option::is_some).then_some(())
    }

    /// Whether the `Control` is handed to other code, which may add to it.
    fn escapes(&self, control: Control<'a>) -> bool {
        let is_handed_on = |node: &&Node<'a>| {
            let kinds = ["argument_list", "keyword_argument", "return_statement", "expression_list", "yield"];
            let is_stored =
                |outer: Node| outer.kind() == "assignment" && outer.child_by_field_name("right") == Some(**node);
            self.0.text(**node) == control.name
                && node.parent().is_some_and(|outer| kinds.contains(&outer.kind()) || is_stored(outer))
        };
        control.name.contains('.')
            || self.0.nodes.iter().filter(is_handed_on).any(|node| self.control(*node) == control)
    }

    /// The predicates that the module builds atoms of: with `Function`, or as classes of clorm.
    fn built_predicates(&self) -> Vec<Pred> {
        let function = |call: &Node<'a>| {
            self.0.callee(*call).filter(|(name, _)| *name == "Function")?;
            let arguments =
                self.0.argument(*call, 1, "arguments").filter(|list| matches!(list.kind(), "list" | "tuple"))?;
            Some((self.0.plain_string(self.0.argument(*call, 0, "name")?)?.to_owned(), items(arguments).len()))
        };
        let class = |class: &Node<'a>| {
            class.child_by_field_name("superclasses").filter(|bases| self.0.text(*bases).contains("Predicate"))?;
            let fields = items(class.child_by_field_name("body")?)
                .into_iter()
                .filter(|line| line.named_child(0).is_some_and(|first| first.kind() == "assignment"));
            let snake = |(position, letter): (usize, char)| {
                format!("{}{}", if position > 0 && letter.is_uppercase() { "_" } else { "" }, letter.to_lowercase())
            };
            Some((
                self.0.text(class.child_by_field_name("name")?).chars().enumerate().map(snake).collect(),
                fields.count(),
            ))
        };
        let built = self.0.calls.iter().filter_map(function).chain(self.0.nodes.iter().filter_map(class));
        built
            .filter_map(|(name, arity)| {
                Some(Pred { name: parse_constant(&name)?.as_constant()?, arity: arity as u32, negative: false })
            })
            .collect()
    }

    /// The driver that the calls make up, which are all on one `Control`.
    fn driver(&self, control: Control<'a>, calls: &[(Node<'a>, &str, Node<'a>)]) -> Driver {
        let mut driver = Driver { start: calls[0].0.start_byte(), ..Driver::default() };
        let has_options =
            self.constructor(calls[0].2).and_then(|constructor| self.options(constructor, &mut driver)).is_some();
        let (mut is_known, mut grounds) = (has_options && !self.escapes(control), Vec::new());
        for (call, method, _) in calls {
            let given = match *method {
                "add" => self.add(*call),
                "load" => self.0.argument(*call, 0, "path").and_then(|path| self.path_steps(path, 4)).map(Given::File),
                "ground" => {
                    grounds.push(self.ground(*call, &mut driver));
                    continue;
                }
                "backend" | "add_facts" | "assign_external" | "load_aspif" => None,
                _ => continue,
            };
            is_known &= given.is_some();
            driver.given.extend(given);
        }
        if !is_known {
            driver.hosting.inputs = self.built_predicates();
        }
        // Only the last call may be repeated at each step.
        let is_repeated = |call: &Call| call.iter().any(|part| !crate::syntax::Terms::is_ground(part));
        let plain: Option<Vec<Call>> = grounds.iter().cloned().collect();
        let (repeated, once): (Vec<Call>, Vec<Call>) = plain.iter().flatten().cloned().partition(is_repeated);
        let ends_with_the_loop = plain.as_ref().is_some_and(|calls| calls[once.len()..].iter().all(is_repeated));
        driver.calls = if ends_with_the_loop {
            once.into_iter().chain(Some(repeated.concat()).filter(|call| !call.is_empty())).collect()
        } else {
            Vec::new()
        };
        driver.hosting.adds_the_unknown = !is_known || grounds.is_empty() || !ends_with_the_loop;
        driver
    }

    fn drivers_of_controls(&self) -> Vec<Driver> {
        let method = |call: &Node<'a>| {
            let (method, receiver) = self.0.callee(*call)?;
            let is_ours =
                ["add", "load", "ground", "backend", "add_facts", "assign_external", "load_aspif"].contains(&method);
            Some((*call, method, receiver.filter(|_| is_ours)?))
        };
        let by_control =
            self.0.calls.iter().filter_map(method).into_group_map_by(|(.., receiver)| self.control(*receiver));
        let mut drivers = Vec::new();
        for (control, calls) in by_control.into_iter().sorted_by_key(|(_, calls)| calls[0].0.start_byte()) {
            if !calls.iter().any(|(call, method, receiver)| self.is_on_a_control(*call, method, *receiver)) {
                continue;
            }
            // What two branches add need never meet.
            let since = |call: Node<'a>| {
                if contains(scope(call), control.origin) && control.origin != scope(call) {
                    control.origin
                } else {
                    scope(call).child(0).unwrap_or(call)
                }
            };
            let branch_of = |call: Node<'a>| branch(call, since(call));
            let branches =
                calls.iter().filter_map(|(call, ..)| branch_of(*call)).unique().take(MOST_BRANCHES).collect_vec();
            if branches.is_empty() {
                drivers.push(self.driver(control, &calls));
            }
            for block in branches {
                let is_reached =
                    |call: &&(Node<'a>, &str, Node<'a>)| branch_of(call.0).is_none_or(|own| contains(own, block));
                let mut driver = self.driver(control, &calls.iter().filter(is_reached).copied().collect_vec());
                driver.hosting.adds_the_unknown = true;
                drivers.push(driver);
            }
        }
        drivers
    }

    /// The whole expression of the string that a comment such as `# asp` stands above or behind.
    fn marked(&self, comment: Node<'a>) -> Option<Node<'a>> {
        let (line, start) = (comment.start_position().row, comment.start_byte());
        let stands_alone = self.0.source()[..start].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
        let mut strings = self.0.nodes.iter().copied().filter(|node| node.kind() == "string");
        let string = match stands_alone {
            true => strings
                .find(|string| string.start_byte() > start)
                .filter(|string| string.start_position().row <= line + 2)?,
            false => strings.rfind(|string| string.end_position().row == line).or_else(|| {
                self.0.nodes.iter().copied().find(|node| {
                    node.kind() == "string" && node.start_byte() > start && node.start_position().row == line + 1
                })
            })?,
        };
        let is_part_of_it = |outer: &Node<'a>| match self.0.callee(*outer) {
            Some((name, _)) => name.starts_with("format"),
            None => matches!(
                outer.kind(),
                "concatenated_string" | "binary_operator" | "parenthesized_expression" | "attribute"
            ),
        };
        let whole = ancestors(string).take_while(is_part_of_it).filter(|outer| outer.kind() != "attribute").last();
        Some(whole.unwrap_or(string))
    }
}

/// Whether a comment says that a string is ASP, as `# asp` and `# language=clingo` do.
pub fn is_a_mark(comment: &str) -> bool {
    let words = comment.trim_start_matches('#').trim().to_ascii_lowercase();
    let language = ["language", "lang"]
        .iter()
        .find_map(|word| words.strip_prefix(word))
        .map_or(&words[..], |rest| rest.trim_start_matches([' ', '=', ':']));
    matches!(language, "asp" | "clingo")
}

pub fn drivers(module: &Module) -> Vec<Driver> {
    let (reader, literal_starts) = (Reader(module), |stretches: &[Stretch]| {
        stretches
            .iter()
            .filter_map(|stretch| if let Stretch::Literal(literal) = stretch { Some(literal.span.start) } else { None })
            .collect_vec()
    });
    let mut drivers = reader.drivers_of_controls();
    let parsed = module.calls.iter().filter_map(|call| match module.callee(*call)? {
        ("parse_string", _) if module.arguments(*call).len() > 1 => module.argument(*call, 0, "program"),
        ("parse_fact_string", _) => module.argument(*call, 0, "aspstr"),
        _ => None,
    });
    let marks = module.nodes.iter().filter(|node| node.kind() == "comment" && is_a_mark(module.text(**node)));
    for expression in parsed.chain(marks.filter_map(|comment| reader.marked(*comment))) {
        let stretches = text_of(module, expression);
        let texts = drivers
            .iter()
            .flat_map(|driver| &driver.given)
            .filter_map(|given| if let Given::Text(text, _) = given { Some(text) } else { None });
        let known = texts.flat_map(|text| literal_starts(text)).collect_vec();
        if !literal_starts(&stretches).iter().all(|start| known.contains(start)) {
            drivers.push(Driver::of_a_fragment(stretches, expression.start_byte()));
        }
    }
    drivers
}

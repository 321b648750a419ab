//! What a Python module shows without being run: its calls, and what its names were assigned.

use tree_sitter::{Node, Parser, Tree};

use crate::syntax::Span;
use itertools::Itertools;
use rustc_hash::FxHashMap;

pub fn parse(text: &str) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_python::LANGUAGE.into()).ok()?;
    parser.parse(text, None)
}

pub fn span(node: Node) -> Span {
    Span::new(node.start_byte(), node.end_byte())
}

/// The node and all below it, in the order of the text.
pub fn descendants<'a>(node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    let (mut cursor, mut is_done) = (node.walk(), false);
    std::iter::from_fn(move || {
        let current = (!is_done).then(|| cursor.node())?;
        if !cursor.goto_first_child() {
            while !is_done && !cursor.goto_next_sibling() {
                is_done = !cursor.goto_parent();
            }
        }
        Some(current)
    })
}

pub fn ancestors<'a>(node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    std::iter::successors(node.parent(), Node::parent)
}

/// The items of a list, a tuple or a call's arguments.
pub fn items<'a>(node: Node<'a>) -> Vec<Node<'a>> {
    node.named_children(&mut node.walk()).filter(|child| child.kind() != "comment").collect()
}

pub fn contains(outer: Node, inner: Node) -> bool {
    outer.start_byte() <= inner.start_byte() && inner.end_byte() <= outer.end_byte()
}

/// The function, class or module that the node stands in.
pub fn scope<'a>(node: Node<'a>) -> Node<'a> {
    ancestors(node)
        .find(|outer| matches!(outer.kind(), "function_definition" | "class_definition" | "module"))
        .unwrap_or(node)
}

/// The innermost block around `node` that may be passed over although `since` is reached.
pub fn branch<'a>(node: Node<'a>, since: Node) -> Option<Node<'a>> {
    let is_optional = |block: &Node| {
        let kinds = ["if_statement", "elif_clause", "else_clause", "except_clause", "case_clause"];
        block.kind() == "block" && block.parent().is_some_and(|owner| kinds.contains(&owner.kind()))
    };
    ancestors(node).take_while(|outer| !contains(*outer, since)).find(is_optional)
}

/// Something that gives a name a value.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub node: Node<'a>,
    target: Node<'a>,
    scope: Node<'a>,
    /// `None` for the variable of a loop, a parameter, and the like.
    pub value: Option<Node<'a>>,
    /// It is a `+=`.
    pub adds: bool,
}

pub struct Module<'a> {
    text: &'a str,
    /// By the last name of their target.
    assignments: FxHashMap<&'a str, Vec<Assignment<'a>>>,
    pub calls: Vec<Node<'a>>,
    pub nodes: Vec<Node<'a>>,
}

impl<'a> Module<'a> {
    pub fn new(text: &'a str, tree: &'a Tree) -> Self {
        let nodes: Vec<Node> = descendants(tree.root_node()).filter(Node::is_named).collect();
        let mut assignments = Vec::new();
        for node in nodes.iter().copied() {
            let field = |name: &str| node.child_by_field_name(name);
            let mut add = |target: Node<'a>, value, adds| {
                assignments.push(Assignment { node, target, scope: scope(node), value, adds })
            };
            match (node.kind(), field("left")) {
                ("assignment", Some(left)) if matches!(left.kind(), "identifier" | "attribute") => {
                    field("right")
                        .filter(|value| value.kind() != "none")
                        .into_iter()
                        .for_each(|value| add(left, Some(value), false));
                }
                ("augmented_assignment", Some(left)) => add(
                    left,
                    field("right").filter(|_| field("operator").is_some_and(|sign| sign.kind() == "+=")),
                    true,
                ),
                ("assignment" | "for_statement" | "for_in_clause", Some(left)) => {
                    descendants(left)
                        .filter(|name| name.kind() == "identifier")
                        .for_each(|name| add(name, None, false));
                }
                ("parameters" | "lambda_parameters" | "as_pattern_target", _) => {
                    let names = items(node)
                        .into_iter()
                        .filter_map(|item| descendants(item).find(|name| name.kind() == "identifier"));
                    names.for_each(|name| add(name, None, false));
                }
                _ => {}
            }
        }
        let last_name = |target: Node| &text[target.child_by_field_name("attribute").unwrap_or(target).byte_range()];
        let assignments =
            assignments.into_iter().into_group_map_by(|assignment| last_name(assignment.target)).into_iter().collect();
        Self { text, assignments, calls: nodes.iter().copied().filter(|node| node.kind() == "call").collect(), nodes }
    }

    pub fn text(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    pub fn source(&self) -> &'a str {
        self.text
    }

    /// The last name of what a call calls, and what stands before its dot.
    pub fn callee(&self, call: Node<'a>) -> Option<(&'a str, Option<Node<'a>>)> {
        let function = call.child_by_field_name("function").filter(|_| call.kind() == "call")?;
        match function.child_by_field_name("attribute") {
            Some(name) => Some((self.text(name), function.child_by_field_name("object"))),
            None => Some((self.text(function), None)),
        }
    }

    pub fn arguments(&self, call: Node<'a>) -> Vec<Node<'a>> {
        match call.child_by_field_name("arguments") {
            Some(list) if list.kind() == "argument_list" => items(list),
            other => Vec::from_iter(other),
        }
    }

    /// By its keyword, or else by its position.
    pub fn argument(&self, call: Node<'a>, position: usize, keyword: &str) -> Option<Node<'a>> {
        let all = self.arguments(call);
        let is_named = |argument: &&Node| {
            argument.kind() == "keyword_argument"
                && argument.child_by_field_name("name").is_some_and(|name| self.text(name) == keyword)
        };
        match all.iter().find(is_named) {
            Some(named) => named.child_by_field_name("value"),
            None => all.get(position).copied().filter(|argument| argument.kind() != "keyword_argument"),
        }
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Assignment<'a>> {
        self.assignments.get(name).into_iter().flatten()
    }

    fn of_a_name(&self, name: Node<'a>) -> Vec<Assignment<'a>> {
        let own = scope(name);
        for outer in std::iter::successors(Some(own), |inner| inner.parent().map(|_| scope(*inner))) {
            let is_seen = outer == own || outer.kind() != "class_definition";
            let is_it =
                |other: &&Assignment| is_seen && other.scope == outer && self.text(other.target) == self.text(name);
            let mut all: Vec<Assignment> = self.named(self.text(name)).filter(is_it).copied().collect();
            if all.is_empty() {
                continue;
            }
            let comes_before = |other: &Assignment| {
                other.value.is_none()
                    && contains(other.node.parent().unwrap_or(other.node), name)
                    && other.node.kind() == "for_in_clause"
                    || other.value.map_or(other.target, |_| other.node).end_byte() <= name.start_byte()
            };
            all.retain(|other| outer != own || comes_before(other));
            // The last one counts, if it is sure to be reached.
            let last = all.iter().rposition(|other| !other.adds && outer == own && branch(other.node, name).is_none());
            return all.split_off(last.unwrap_or(0));
        }
        Vec::new()
    }

    fn of_an_attribute(&self, reference: Node<'a>) -> Vec<Assignment<'a>> {
        let field = |node: Node<'a>, name: &str| node.child_by_field_name(name).map(|child| self.text(child));
        let class_of = |node: Node<'a>| ancestors(node).find(|outer| outer.kind() == "class_definition");
        let (owner, name) = (field(reference, "object"), field(reference, "attribute"));
        let is_it = |other: &&Assignment<'a>| {
            let has_the_name = match other.target.kind() {
                "attribute" => field(other.target, "attribute") == name,
                _ => other.scope.kind() == "class_definition" && Some(self.text(other.target)) == name,
            };
            has_the_name
                && match owner {
                    Some("self" | "cls") => class_of(other.node) == class_of(reference),
                    _ => {
                        field(other.target, "object") == owner
                            || class_of(other.node).and_then(|class| field(class, "name")) == owner
                    }
                }
        };
        self.named(name.unwrap_or_default()).filter(is_it).copied().collect()
    }

    /// The assignments that may have given a name or an attribute its value.
    pub fn assignments(&self, reference: Node<'a>) -> Vec<Assignment<'a>> {
        match reference.kind() {
            "identifier" => self.of_a_name(reference),
            "attribute" => self.of_an_attribute(reference),
            _ => Vec::new(),
        }
    }

    /// What a name stands for, if just one assignment says. Anything else stands for itself.
    pub fn value(&self, mut node: Node<'a>) -> Node<'a> {
        const LONGEST_CHAIN: usize = 8;
        for _ in 0..LONGEST_CHAIN {
            let [Assignment { value: Some(value), adds: false, .. }] = self.assignments(node)[..] else { break };
            node = value;
        }
        node
    }

    /// The text of a string that has no escape and no hole.
    pub fn plain_string(&self, node: Node<'a>) -> Option<&'a str> {
        let node = Some(self.value(node)).filter(|node| node.kind() == "string")?;
        match items(node)[..] {
            [_, _] => Some(""),
            [_, content, _] if content.kind() == "string_content" && content.named_child_count() == 0 => {
                Some(self.text(content))
            }
            _ => None,
        }
    }

    /// Where the first syntax error is.
    pub fn error(tree: &Tree) -> Option<usize> {
        let root = Some(tree.root_node()).filter(Node::has_error)?;
        descendants(root).find(|node| node.is_error() || node.is_missing()).map(|node| node.start_byte())
    }
}

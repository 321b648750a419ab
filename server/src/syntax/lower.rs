//! From a tree-sitter tree without errors to typed statements.

use std::sync::LazyLock;

use tree_sitter::{Language, Tree};

use super::{
    Aggregate, AggregateFunction, Atom, BinaryOp, Comparison, Const, Directive, Element, Head, Include, Literal,
    LiteralKind, Loc, Name, Relation, Rule, Sign, Signature, Span, StatementKind, Term, TermKind, TheoryAtom, UnaryOp,
};

/// The deepest nesting of terms that is read. Every walk over terms recurses, and relies on this.
pub const DEEPEST_TERM: usize = 500;

/// The name of each kind of node, by its id. Asking tree-sitter measures and validates the string each time.
static KINDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let language = Language::new(tree_sitter_asp::LANGUAGE);
    (0..language.node_kind_count()).map(|id| language.node_kind_for_id(id as u16).unwrap_or("").to_owned()).collect()
});

/// The tree in preorder, without comments. One pass of a cursor is much cheaper than asking for children.
pub struct FlatTree<'a> {
    text: &'a str,
    nodes: Vec<FlatNode>,
}

struct FlatNode {
    kind: &'static str,
    named: bool,
    span: Span,
    /// The index after this node's last descendant.
    end: usize,
}

#[derive(Clone, Copy)]
struct Node<'a> {
    tree: &'a FlatTree<'a>,
    index: usize,
}

impl<'a> FlatTree<'a> {
    /// Fails with the span of the first node that is nested too deeply.
    pub fn new(tree: &Tree, text: &'a str) -> Result<Self, Span> {
        let (mut nodes, mut open) = (Vec::<FlatNode>::with_capacity(64), Vec::new());
        let (mut cursor, mut depth) = (tree.walk(), 0);
        loop {
            let node = cursor.node();
            let (kind, span) = (KINDS[node.kind_id() as usize].as_str(), Span::new(node.start_byte(), node.end_byte()));
            if !matches!(kind, "comment" | "block_comment" | "annotation") {
                let named = kind.starts_with(|c: char| c.is_ascii_lowercase()) && node.is_named();
                nodes.push(FlatNode { kind, named, span, end: nodes.len() + 1 });
            }
            if named_parent(kind) && cursor.goto_first_child() {
                open.push(nodes.len() - 1);
                depth += usize::from(kind != "arguments");
                if depth > DEEPEST_TERM {
                    return Err(span);
                }
                continue;
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = open.pop() else { return Ok(Self { text, nodes }) };
                cursor.goto_parent();
                depth -= usize::from(nodes[parent].kind != "arguments");
                nodes[parent].end = nodes.len();
            }
        }
    }

    /// tree-sitter reads only tokens that fit, so it may take `:-` for `:` and `-`, or `#showp` for `#show` and `p`.
    fn has_split_token(&self) -> bool {
        self.nodes.iter().any(|node| {
            match (
                self.text.as_bytes()[node.span.start as usize..].first(),
                self.text.as_bytes().get(node.span.end as usize),
            ) {
                (Some(b':'), Some(b'-' | b'~')) => node.span.end == node.span.start + 1,
                (Some(b'#'), Some(next)) => {
                    (next.is_ascii_alphanumeric() || *next == b'_')
                        && self.text.as_bytes()[node.span.end as usize - 1].is_ascii_alphabetic()
                }
                _ => false,
            }
        })
    }

    /// The one statement of the tree, and its span.
    pub fn statement(&self) -> Option<(StatementKind, Span)> {
        if self.has_split_token() {
            return None;
        }
        let mut statements = Node { tree: self, index: 0 }.children();
        let Some(node) = statements.next() else { return Some((StatementKind::Blank, Span::empty(self.text.len()))) };
        statements.next().is_none().then_some((node.statement()?, node.span()))
    }
}

fn named_parent(kind: &str) -> bool {
    kind.len() > 2 && !matches!(kind, "identifier" | "variable" | "number" | "relation" | "not")
}

fn collect<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    let mut all = items.collect::<Option<Vec<T>>>()?;
    all.shrink_to_fit();
    Some(all)
}

fn pooled(mut alternatives: Vec<Term>, loc: Loc) -> Option<Term> {
    if alternatives.len() == 1 { alternatives.pop() } else { Some(Term::at(loc, TermKind::Pool(alternatives))) }
}

fn digits(text: &str) -> (u32, impl Iterator<Item = u32>) {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    (radix, digits.chars().filter_map(move |digit| digit.to_digit(radix)))
}

/// Numbers wrap at 32 bits, as clingo's do.
fn number(text: &str) -> i32 {
    let (radix, digits) = digits(text);
    digits.fold(0_u32, |sum, digit| sum.wrapping_mul(radix).wrapping_add(digit)) as i32
}

/// The number that a text stands for before it is wrapped, or else the greatest that there is room for.
pub fn written_number(text: &str) -> u64 {
    let (radix, digits) = digits(text);
    digits.fold(0_u64, |sum, digit| sum.saturating_mul(radix.into()).saturating_add(digit.into()))
}

/// The text of a string literal with its escapes resolved.
pub fn unquote(literal: &str) -> String {
    let inner = literal[1..literal.len() - 1].split("\\\\");
    inner.map(|part| part.replace("\\\"", "\"").replace("\\n", "\n")).collect::<Vec<_>>().join("\\")
}

impl<'a> Node<'a> {
    fn kind(self) -> &'static str {
        self.tree.nodes[self.index].kind
    }

    fn span(self) -> Span {
        self.tree.nodes[self.index].span
    }

    fn loc(self) -> Loc {
        Loc(self.span())
    }

    fn text(self) -> &'a str {
        &self.tree.text[self.span().range()]
    }

    fn is_named(self) -> bool {
        self.tree.nodes[self.index].named
    }

    fn children(self) -> impl Iterator<Item = Node<'a>> {
        let (tree, end) = (self.tree, self.tree.nodes[self.index].end);
        let within = move |index| (index < end).then_some(Node { tree, index });
        std::iter::successors(within(self.index + 1), move |child| within(tree.nodes[child.index].end))
    }

    fn named(self) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(|child| child.is_named())
    }

    fn child(self, kind: &str) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    fn name(self) -> Option<Name> {
        Some(self.child("identifier")?.text().into())
    }

    fn terms(self) -> Option<Vec<Term>> {
        collect(self.named().map(Node::term))
    }

    /// The lists between `;` in brackets, each with whether it ends in a comma.
    fn lists(self) -> Option<Vec<(Vec<Term>, bool)>> {
        let (mut lists, mut terms, mut comma) = (Vec::with_capacity(1), Vec::new(), false);
        for child in self.children().skip(1) {
            match child.kind() {
                ";" | ")" => {
                    terms.shrink_to_fit();
                    lists.push((std::mem::take(&mut terms), std::mem::take(&mut comma)));
                }
                "," => comma = true,
                _ => {
                    terms.push(child.term()?);
                    comma = false;
                }
            }
        }
        Some(lists)
    }

    fn argument_lists(self) -> Option<impl Iterator<Item = Vec<Term>>> {
        let lists = self.child("arguments").map_or(Some(vec![(Vec::new(), false)]), Node::lists)?;
        Some(lists.into_iter().map(|(terms, _)| terms))
    }

    fn operands(self) -> Option<Box<[Term; 2]>> {
        self.terms()?.try_into().ok()
    }

    fn term(self) -> Option<Term> {
        let loc = self.loc();
        let located = |kind| Term::at(loc, kind);
        let unary = |op, operand| located(TermKind::Unary(op, Box::new(operand)));
        Some(located(match self.kind() {
            "variable" => TermKind::Variable(self.text().into()),
            "number" => TermKind::Number(number(self.text())),
            "string" => TermKind::String(self.text()[1..self.text().len() - 1].into()),
            "infimum" => TermKind::Infimum,
            "supremum" => TermKind::Supremum,
            "anonymous" => TermKind::Anonymous,
            "function" | "external_function" => {
                let (name, make) =
                    (self.name()?, if self.kind() == "function" { TermKind::Function } else { TermKind::External });
                return pooled(self.argument_lists()?.map(|args| located(make(name, args))).collect(), loc);
            }
            "tuple" => {
                let alternatives = self.lists()?.into_iter().map(|(mut terms, comma)| match (terms.len(), comma) {
                    (1, false) => terms.remove(0),
                    _ => located(TermKind::Function("".into(), terms)),
                });
                return pooled(alternatives.collect(), loc);
            }
            "absolute" => {
                return pooled(self.terms()?.into_iter().map(|term| unary(UnaryOp::Absolute, term)).collect(), loc);
            }
            "unary" => {
                let op = if self.child("-").is_some() { UnaryOp::Minus } else { UnaryOp::Complement };
                return Some(unary(op, self.named().next()?.term()?));
            }
            "interval" => TermKind::Interval(self.operands()?),
            "binary" => {
                use BinaryOp::*;
                let symbol = self.children().nth(1)?.kind();
                let all = [Add, Subtract, Multiply, Divide, Modulo, Power, Xor, Or, And];
                TermKind::Binary(all.into_iter().find(|op| op.symbol() == symbol)?, self.operands()?)
            }
            _ => return None,
        }))
    }

    fn atom(self) -> Option<Atom> {
        let (name, mut lists) = (self.child("identifier")?, self.argument_lists()?);
        Some(Atom {
            loc: self.loc(),
            name_loc: name.loc(),
            negative: self.child("-").is_some(),
            name: name.text().into(),
            args: lists.next()?,
            pool: lists.collect(),
        })
    }

    fn relation(self) -> Relation {
        match self.text() {
            "<" => Relation::Less,
            "<=" => Relation::LessEqual,
            ">" => Relation::Greater,
            ">=" => Relation::GreaterEqual,
            "=" | "==" => Relation::Equal,
            _ => Relation::NotEqual,
        }
    }

    fn literal(self) -> Option<Literal> {
        let kind = match self.kind() {
            "atom" => LiteralKind::Atom(self.atom()?),
            "negation" | "negated_aggregate" => {
                let sign = if self.children().count() == 2 { Sign::Not } else { Sign::NotNot };
                return Some(Literal { loc: self.loc(), sign, ..self.named().next()?.literal()? });
            }
            "comparison" => {
                let mut parts = self.named();
                let (first, mut rest) = (parts.next()?.term()?, Vec::with_capacity(1));
                while let Some(relation) = parts.next() {
                    rest.push((relation.relation(), parts.next()?.term()?));
                }
                LiteralKind::Comparison(Comparison { first, rest })
            }
            "boolean" => LiteralKind::Boolean(self.text() == "#true"),
            "conditional_literal" => LiteralKind::Conditional(Box::new(self.element()?)),
            "cardinality" | "aggregate" => LiteralKind::Aggregate(self.aggregate()?),
            "theory_atom" => LiteralKind::Theory(self.theory_atom()?),
            _ => return None,
        };
        Some(Literal { loc: self.loc(), sign: Sign::Plain, kind })
    }

    /// The literals of the child of this kind, if there is one.
    fn literals(self, kind: &str) -> Option<Vec<Literal>> {
        self.child(kind).map_or(Some(Vec::new()), |list| collect(list.named().map(Node::literal)))
    }

    /// The weight, its priority whether or not one is written, and the rest of the tuple.
    fn weight(self) -> Option<Vec<Term>> {
        let mut terms = self.terms()?;
        if self.child("@").is_none() {
            terms.insert(1, Term::number(0));
        }
        Some(terms)
    }

    fn element(self) -> Option<Element> {
        if !matches!(self.kind(), "conditional_literal" | "element" | "head_element" | "optimize_element") {
            return Some(Element::of(self.literal()?, Vec::new()));
        }
        let mut element = Element { condition: self.literals("condition")?, ..Element::default() };
        for child in self.named() {
            match child.kind() {
                "condition" => {}
                "terms" => element.terms = child.terms()?,
                "weight" => element.terms = child.weight()?,
                _ => element.literal = Some(child.literal()?),
            }
        }
        Some(element)
    }

    fn bound(self) -> Option<(Relation, Term)> {
        let relation = self.child("relation").map_or(Relation::LessEqual, Node::relation);
        Some((relation, self.named().find(|child| child.kind() != "relation")?.term()?))
    }

    fn aggregate(self) -> Option<Box<Aggregate>> {
        let mut aggregate = Aggregate::default();
        for child in self.named() {
            match child.kind() {
                "left_bound" => aggregate.left = Some(child.bound()?),
                "right_bound" => aggregate.right = Some(child.bound()?),
                "aggregate_function" => {
                    aggregate.function = Some(match child.text() {
                        "#count" => AggregateFunction::Count,
                        "#sum" => AggregateFunction::Sum,
                        "#sum+" => AggregateFunction::SumPlus,
                        "#min" => AggregateFunction::Min,
                        _ => AggregateFunction::Max,
                    });
                }
                _ => aggregate.elements.push(child.element()?),
            }
        }
        Some(Box::new(aggregate))
    }

    fn names_below(self) -> impl Iterator<Item = Term> {
        let below = (self.index..self.tree.nodes[self.index].end).map(move |index| Node { tree: self.tree, index });
        below.filter_map(|node| match node.kind() {
            "variable" => node.term(),
            "theory_function" if !node.text().contains('(') => {
                Some(Term { loc: node.loc(), ..Term::function(node.name()?, Vec::new()) })
            }
            _ => None,
        })
    }

    fn theory_atom(self) -> Option<Box<TheoryAtom>> {
        let mut terms: Vec<Term> = self.argument_lists()?.flatten().collect();
        terms.extend(self.child("theory_guard").into_iter().flat_map(Node::names_below));
        let elements = self.named().filter(|child| child.kind() == "theory_element").map(|element| {
            let terms = element.named().filter(|child| child.kind() == "theory_term").flat_map(Node::names_below);
            Some(Element { terms: terms.collect(), literal: None, condition: element.literals("condition")? })
        });
        Some(Box::new(TheoryAtom { name: self.name()?, terms, elements: collect(elements)? }))
    }

    fn head(self) -> Option<Head> {
        Some(match self.kind() {
            "disjunction" => Head::Disjunction(collect(self.named().map(Node::element))?),
            "choice" | "head_aggregate" => Head::Aggregate(self.aggregate()?),
            "theory_atom" => Head::Theory(self.theory_atom()?),
            _ => Head::Literal(self.literal()?),
        })
    }

    fn signature(self) -> Option<Signature> {
        let name = self.child("identifier")?;
        let arity = number(self.child("number")?.text()) as u32;
        let pred = super::Pred { name: name.text().into(), arity, negative: self.child("-").is_some() };
        Some(Signature { pred, name_loc: name.loc() })
    }

    fn directive(self, directive: Directive) -> Option<StatementKind> {
        if let Some(signature) = self.child("signature") {
            return Some(StatementKind::Signature(directive, signature.signature()?));
        }
        let (mut terms, mut body) = (Vec::new(), Vec::new());
        for child in self.named() {
            match child.kind() {
                "body" => body.extend(self.literals("body")?),
                // The atom of `#heuristic` and `#project` binds variables as a body literal does.
                "atom" => body.push(child.literal()?),
                "weight" => terms.extend(child.weight()?),
                _ => terms.push(child.term()?),
            }
        }
        Some(StatementKind::Directive(directive, vec![Rule::with_head(Head::Terms(terms), body)]))
    }

    fn statement(self) -> Option<StatementKind> {
        let rule =
            |head: Node| Some(Rule { head_loc: head.loc(), ..Rule::with_head(head.head()?, self.literals("body")?) });
        Some(match self.kind() {
            "rule" => StatementKind::Rule(rule(self.named().next()?)?),
            "constraint" => StatementKind::Rule(Rule::constraint(self.literals("body")?)),
            "external" => {
                let value = self.named().skip(1).find(|child| child.kind() != "body");
                StatementKind::External(Rule {
                    value: value.and_then(Node::term).map(Box::new),
                    ..rule(self.child("atom")?)?
                })
            }
            "optimize" => {
                let mut elements = collect(self.named().map(Node::element))?;
                for element in elements.iter_mut().filter(|_| self.text().starts_with("#max")) {
                    let weight = element.terms[0].clone();
                    element.terms[0] = Term::at(weight.loc, TermKind::Unary(UnaryOp::Minus, Box::new(weight)));
                }
                let rules =
                    elements.into_iter().map(|element| Rule::with_head(Head::Terms(element.terms), element.condition));
                StatementKind::Directive(Directive::Optimize, rules.collect())
            }
            "weak_constraint" => self.directive(Directive::Optimize)?,
            "show" => self.directive(Directive::Show)?,
            "defined" => self.directive(Directive::Defined)?,
            "project" => self.directive(Directive::Project)?,
            "heuristic" => self.directive(Directive::Heuristic)?,
            "edge" => self.directive(Directive::Edge)?,
            "const" => StatementKind::Const(Box::new(Const {
                name: self.name()?,
                name_loc: self.child("identifier")?.loc(),
                value: self.named().nth(1)?.term()?,
                overrides: self.child("override").is_some(),
            })),
            "include" => {
                let target = self.named().next()?;
                let library = target.kind() == "identifier";
                let path = if library { target.text().to_owned() } else { unquote(target.text()) };
                StatementKind::Include(Include { path, path_loc: target.loc(), library })
            }
            "part" => StatementKind::Part {
                name: self.name()?,
                parameters: self.named().skip(1).map(|parameter| parameter.text().into()).collect(),
            },
            "script" => {
                let mut words = self.text().split(|c: char| c.is_whitespace() || c == '(').peekable();
                let mut has_main = false;
                while let Some(word) = words.next() {
                    has_main |= matches!(word, "def" | "function") && words.peek() == Some(&"main");
                }
                StatementKind::Script { has_main }
            }
            "theory" => StatementKind::Theory(self.name()?),
            _ => return None,
        })
    }
}

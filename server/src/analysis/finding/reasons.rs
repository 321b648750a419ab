//! Why each atom is true, false or undecided for one input.

use crate::syntax::{Atom, Literal, StmtId, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Label {
    False,
    Undecided,
    True,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub usize);

#[derive(Clone, Debug)]
pub struct Node {
    /// Ground if it is true or undecided. A false one may have `_` or variables, and is false for all values.
    pub atom: Atom,
    pub label: Label,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// It is a fact of the witness.
    Given,
    Fact(StmtId),
    /// This rule derives it, or would if its undecided premises held.
    Rule(Inference),
    /// It is an input, and no such fact is given.
    NotGiven,
    /// What stops each rule whose head fits. There may be none.
    Blocked(Vec<Blocker>),
    /// The explanation ends here.
    Unexplored,
}

/// A ground instance of a rule.
#[derive(Clone, Debug)]
pub struct Inference {
    pub stmt: StmtId,
    /// Which of the entry's rules it is an instance of.
    pub rule: usize,
    /// The rule allows the head, and the head is guessed.
    pub guessed: bool,
    /// One for each literal of the rule's body, in order, then those of the head's condition.
    pub premises: Vec<Premise>,
}

/// A premise keeps this many of the atoms that its aggregate counts.
pub const MOST_COUNTED: usize = 24;

#[derive(Clone, Debug)]
pub struct Premise {
    pub literal: Literal,
    /// Its atom, or the atoms that an aggregate counts.
    pub nodes: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub struct Blocker {
    pub stmt: StmtId,
    pub lack: Lack,
    /// The position of the literal that fails, and that literal.
    pub premise: Option<(usize, Premise)>,
}

/// What stops a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lack {
    Premise,
    /// Nothing: the rule allows the head.
    NotChosen,
    /// This operation has no value.
    Undefined(Term),
    /// Its arithmetic gives this head instead.
    OtherHead(Atom),
    /// Its recursion only leads further from the atoms that hold.
    TooFar,
    /// Its recursion has no atom at all like the premise, which stands for where it would start.
    NotStarted,
    /// It is recursive, and so is every other rule for the atom.
    NoStart,
    /// The explanation follows another rule, which comes at least as near.
    Further,
    /// One of several aggregates, or an instance that was not found.
    Unknown,
}

impl Node {
    /// The statement that makes the atom true.
    pub fn origin(&self) -> Option<StmtId> {
        match &self.reason {
            Reason::Fact(id) => Some(*id),
            Reason::Rule(inference) => Some(inference.stmt),
            _ => None,
        }
    }

    /// The literals that its label rests on.
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = &Premise> {
        let blockers = match &self.reason {
            Reason::Blocked(blockers) => &blockers[..],
            _ => &[],
        };
        let blocking = blockers.iter().filter_map(|blocker| Some(&blocker.premise.as_ref()?.1));
        self.inference().into_iter().flat_map(|inference| &inference.premises).chain(blocking)
    }

    pub fn inference(&self) -> Option<&Inference> {
        match &self.reason {
            Reason::Rule(inference) => Some(inference),
            _ => None,
        }
    }
}

/// A graph of atoms and their reasons. It has cycles where atoms are undecided, or false for want of one another.
#[derive(Clone, Debug, Default)]
pub struct Reasons {
    nodes: Vec<Node>,
}

impl std::ops::Index<NodeId> for Reasons {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl std::ops::IndexMut<NodeId> for Reasons {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0]
    }
}

impl Reasons {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    /// The nodes that a node rests on, but for the facts that only give a guess its range.
    pub fn grounds(&self, id: NodeId) -> impl DoubleEndedIterator<Item = NodeId> {
        let is_guessed = self[id].inference().is_some_and(|inference| inference.guessed);
        let all = self[id].premises().flat_map(|premise| &premise.nodes).copied();
        all.filter(move |next| !is_guessed || !matches!(self[*next].reason, Reason::Fact(_) | Reason::Given))
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(id, node)| (NodeId(id), node))
    }
}

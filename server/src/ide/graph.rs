//! The attack or derivation graph for one input, as data and as DOT.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Reader;
use super::explain::{label_word, reason};
use crate::analysis::engines::cores::words;
use crate::analysis::finding::{
    Cause, Core, Culprit, Duty, Failure, GroundRule, Inference, Label, NodeId, Obstacle, Premise, Reason, Reasons,
    Refutation, Scup,
};
use crate::analysis::search::words::facts_text;
use crate::program::may_match;
use crate::syntax::{Atom, GroundAtom, Role, StmtId};

/// A larger picture would show nothing.
const MOST_NODES: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeKind {
    /// A fact of the witness, or an input that is not given.
    Input,
    Fact,
    Derived,
    /// The violated constraint, the contradiction, or a demand that no guess meets.
    Failure,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub text: String,
    pub kind: NodeKind,
    pub label: Option<Label>,
    pub why: String,
    /// The number of its strongly connected undecided part, from 1.
    pub scup: Option<usize>,
    pub on_path: bool,
    pub stmt: Option<StmtId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    /// The rule needs the atom.
    Supports,
    /// The rule needs the atom to be false.
    Attacks,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    pub on_path: bool,
    pub stmt: Option<StmtId>,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub witness: Vec<GroundAtom>,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Some atoms are left out.
    pub truncated: bool,
}

struct Builder<'a> {
    reader: Reader<'a>,
    reasons: &'a Reasons,
    graph: Graph,
    numbers: FxHashMap<NodeId, usize>,
    known: FxHashSet<(usize, usize, EdgeKind, Option<StmtId>)>,
    open: std::collections::VecDeque<NodeId>,
    /// Whether what is added lies on the way to the failure.
    on_path: bool,
}

impl Builder<'_> {
    fn node(&mut self, id: NodeId) -> Option<usize> {
        if !self.numbers.contains_key(&id) {
            self.graph.truncated |= self.graph.nodes.len() >= MOST_NODES;
            let node = Some(&self.reasons[id]).filter(|_| !self.graph.truncated)?;
            let kind = match node.reason {
                Reason::Given | Reason::NotGiven => NodeKind::Input,
                Reason::Fact(_) => NodeKind::Fact,
                _ => NodeKind::Derived,
            };
            let (why, on_path) =
                (reason(self.reader, self.reasons, id).plain(), self.on_path && node.label == Label::True);
            self.numbers.insert(id, self.graph.nodes.len());
            self.graph.nodes.push(Node {
                text: node.atom.to_string(),
                kind,
                label: Some(node.label),
                why,
                scup: None,
                on_path,
                stmt: node.origin(),
            });
            self.open.push_back(id);
        }
        self.numbers.get(&id).copied()
    }

    fn failure(&mut self, text: String, why: &str, stmt: Option<StmtId>) -> usize {
        self.graph.nodes.push(Node {
            text,
            kind: NodeKind::Failure,
            label: None,
            why: why.into(),
            scup: None,
            on_path: true,
            stmt,
        });
        self.graph.nodes.len() - 1
    }

    fn edge(&mut self, from: usize, to: usize, kind: EdgeKind, stmt: Option<StmtId>) {
        if self.known.insert((from, to, kind, stmt)) {
            let on_path = self.on_path && self.graph.nodes[from].on_path && self.graph.nodes[to].on_path;
            self.graph.edges.push(Edge { from, to, kind, on_path, stmt });
        }
    }

    fn premise(&mut self, premise: &Premise, to: usize, stmt: Option<StmtId>) {
        let mut kind = EdgeKind::Supports;
        premise.literal.atoms(&mut |_, role| kind = if role == Role::Negated { EdgeKind::Attacks } else { kind });
        for from in &premise.nodes {
            self.node(*from).into_iter().for_each(|from| self.edge(from, to, kind, stmt));
        }
    }

    fn inference(&mut self, inference: &Inference, to: usize) {
        inference.premises.iter().for_each(|premise| self.premise(premise, to, Some(inference.stmt)));
    }

    fn expand(&mut self) {
        while let Some(id) = self.open.pop_front() {
            let to = self.numbers[&id];
            match &self.reasons[id].reason {
                Reason::Rule(inference) => self.inference(inference, to),
                Reason::Blocked(blockers) => {
                    for blocker in blockers {
                        blocker.premise.iter().for_each(|(_, premise)| self.premise(premise, to, Some(blocker.stmt)));
                    }
                }
                _ => {}
            }
        }
    }

    fn atom(&mut self, atom: &Atom, kind: NodeKind, label: Label, why: String, stmt: Option<StmtId>) -> usize {
        self.graph.nodes.push(Node {
            text: atom.to_string(),
            kind,
            label: Some(label),
            why,
            scup: None,
            on_path: true,
            stmt,
        });
        self.graph.nodes.len() - 1
    }

    /// The node for some ground rules of a core's statement.
    fn core_node(&mut self, culprit: &Culprit, ground_rules: &[GroundRule]) -> usize {
        let this = Culprit { ground_rules: ground_rules.to_vec(), ..*culprit };
        let (place, why) =
            (self.reader.program.cite(culprit.stmt, self.reader.file), format!("It {}.", words::culprit(&this)));
        match (culprit.duty, &ground_rules[0].head) {
            (_, Some(head)) => self.atom(head, NodeKind::Derived, Label::True, why, Some(culprit.stmt)),
            (Duty::Bounds, _) => self.failure(format!("bounds on {place}"), &why, Some(culprit.stmt)),
            (Duty::Consistency(_), _) => self.failure(format!("contradiction on {place}"), &why, Some(culprit.stmt)),
            _ => self.failure(format!("constraint on {place}"), &why, Some(culprit.stmt)),
        }
    }

    /// From the facts and the gaps, through the rules, to the demands.
    fn core(&mut self, core: &Core) {
        let (program, file) = (self.reader.program, self.reader.file);
        self.graph.truncated = core.facts.len() > MOST_NODES / 2;
        let mut sources: Vec<(Atom, usize)> = Vec::new();
        for (fact, id) in core.facts.iter().take(MOST_NODES / 2) {
            let (atom, why) = (fact.to_atom(), format!("It is stated on {}, and takes part.", program.cite(*id, file)));
            let node = self.atom(&atom, NodeKind::Fact, Label::True, why, Some(*id));
            sources.push((atom, node));
        }
        // Each ground rule has a node, since it reads other atoms than the next. A demand has one for all of its own.
        let mut readers: Vec<(&Culprit, &[GroundRule], usize)> = Vec::new();
        for culprit in &core.culprits {
            let size = if culprit.duty == Duty::Rule { 1 } else { culprit.ground_rules.len() };
            for ground_rules in culprit.ground_rules.chunks(size) {
                if culprit.duty == Duty::Rule && self.graph.nodes.len() >= MOST_NODES {
                    self.graph.truncated = true;
                    break;
                }
                let node = self.core_node(culprit, ground_rules);
                sources.extend(ground_rules[0].head.clone().map(|head| (head, node)));
                readers.push((culprit, ground_rules, node));
            }
        }
        let end = self.failure("no answer set".into(), "These cannot hold together.", None);
        for (culprit, ground_rules, to) in &readers {
            for literal in ground_rules.iter().flat_map(|rule| rule.given.iter().chain(&rule.guessed)) {
                literal.atoms(&mut |atom, _| {
                    let fitting = sources
                        .iter()
                        .filter(|(other, from)| from != to && other.pred() == atom.pred() && may_match(atom, other));
                    fitting.for_each(|(_, from)| self.edge(*from, *to, EdgeKind::Supports, None));
                });
            }
            if culprit.duty != Duty::Rule {
                self.edge(*to, end, EdgeKind::Supports, None);
            }
        }
        for gap in core.telling_gaps() {
            let from = self.atom(
                &gap.pattern,
                NodeKind::Input,
                Label::False,
                words::gap(gap) + ".",
                gap.present.first().map(|(_, id)| *id),
            );
            self.graph.nodes[from].text.insert_str(0, if gap.present.is_empty() { "" } else { "another " });
            let to = readers.iter().find(|(culprit, ..)| culprit.stmt == gap.demand).map_or(end, |(.., node)| *node);
            self.edge(from, to, EdgeKind::Attacks, None);
        }
    }

    fn scup(&mut self, scup: &Scup, number: usize) {
        let members: FxHashSet<&GroundAtom> = scup.atoms.iter().collect();
        let nodes = self
            .reasons
            .nodes()
            .filter_map(|(id, node)| Some((node.atom.value().filter(|atom| members.contains(atom))?, id)));
        let mut placed: FxHashMap<GroundAtom, usize> = FxHashMap::default();
        for (atom, id) in nodes.collect::<Vec<_>>() {
            placed.extend(
                self.node(id).inspect(|node| self.graph.nodes[*node].scup = Some(number)).map(|node| (atom, node)),
            );
        }
        for link in &scup.path {
            let Some(&to) = placed.get(&link.head) else { continue };
            self.graph.nodes[to].on_path = true;
            self.inference(&link.inference, to);
            let sources: Vec<usize> =
                link.inference.premises[link.via].nodes.iter().filter_map(|id| self.numbers.get(id).copied()).collect();
            let this =
                self.graph.edges.iter_mut().filter(|edge| {
                    edge.to == to && edge.stmt == Some(link.inference.stmt) && sources.contains(&edge.from)
                });
            this.for_each(|edge| edge.on_path = true);
        }
    }
}

fn builder<'a>(reader: Reader<'a>, reasons: &'a Reasons, witness: &[GroundAtom], on_path: bool) -> Builder<'a> {
    let (numbers, known, open) = Default::default();
    Builder {
        reader,
        reasons,
        graph: Graph { witness: witness.to_vec(), ..Graph::default() },
        numbers,
        known,
        open,
        on_path,
    }
}

impl Graph {
    /// A failure with all that it rests on.
    pub fn of_failure(reader: Reader, failure: &Failure) -> Self {
        let derivation = match &failure.cause {
            Cause::Claim(Refutation::Example(example)) => example.derivation.as_ref(),
            _ => None,
        };
        let reasons = match &failure.cause {
            Cause::Claim(Refutation::Obstacle(Obstacle::Missing(reasons, _))) => reasons,
            _ => derivation.map_or(&failure.reasons, |derivation| &derivation.reasons),
        };
        let mut builder = builder(reader, reasons, &failure.witness, !matches!(failure.cause, Cause::Loop(_)));
        match &failure.cause {
            Cause::Constraint(inference) => {
                let end = builder.failure("constraint violated".into(), "Its whole body holds.", Some(inference.stmt));
                builder.inference(inference, end);
            }
            Cause::Clash(sides) => {
                let end = builder.failure(
                    "contradiction".into(),
                    "An atom and its strong negation both hold.",
                    failure.blamed().pop(),
                );
                for side in sides {
                    builder.node(*side).into_iter().for_each(|from| builder.edge(from, end, EdgeKind::Supports, None));
                }
            }
            Cause::Loop(scup) if scup.path.is_empty() => {
                builder.failure(
                    "no stable outcome".into(),
                    "The loop derives other atoms than it assumes.",
                    scup.rules.first().copied(),
                );
            }
            Cause::Loop(scup) => builder.scup(scup, 1),
            Cause::Unexplained(id, _) => {
                builder.failure("no answer set".into(), "Which rules are to blame is not known.", Some(*id));
            }
            Cause::Core(core) => builder.core(core),
            Cause::Claim(Refutation::Obstacle(Obstacle::Core(core, _))) => builder.core(core),
            Cause::Claim(refutation) => {
                let end = builder.failure("claim broken".into(), "The claim is false.", None);
                let missed = match refutation {
                    Refutation::Obstacle(Obstacle::Missing(_, root)) => Some(reasons[*root].premises()),
                    _ => None,
                };
                for premise in derivation
                    .into_iter()
                    .flat_map(|derivation| &derivation.premises)
                    .chain(missed.into_iter().flatten())
                {
                    builder.premise(premise, end, None);
                }
            }
        }
        builder.expand();
        builder.graph
    }

    /// A whole labelling, with its strongly connected undecided parts.
    pub fn of_labelling(reader: Reader, reasons: &Reasons, scups: &[Scup], witness: &[GroundAtom]) -> Self {
        let mut builder = builder(reader, reasons, witness, false);
        scups.iter().zip(1..).for_each(|(scup, number)| builder.scup(scup, number));
        builder.expand();
        for (id, _) in reasons.nodes() {
            builder.node(id);
        }
        builder.expand();
        builder.graph
    }

    pub fn dot(&self, reader: Reader) -> String {
        let quoted = |text: &str| {
            text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
        };
        let facts = facts_text(&self.witness, 12);
        let occasion = match (self.witness.is_empty(), reader.program.has_instance()) {
            (true, true) => "For the instance".into(),
            (true, false) => "With no input".into(),
            (false, _) => format!("For {facts}"),
        };
        let title = occasion + if self.truncated { " (cut short)" } else { "" };
        let mut dot = format!(
            "digraph attacks {{\n  label=\"{}\"; labelloc=t; rankdir=LR;\n  node [shape=box, style=\"rounded,filled\"];\n",
            quoted(&title)
        );
        let mut line = |line: std::fmt::Arguments| dot += &format!("{line}\n");
        for (number, node) in self.nodes.iter().enumerate() {
            let colour = match node.label {
                Some(Label::True) => "palegreen",
                Some(Label::False) => "white",
                Some(Label::Undecided) => "gold",
                None => "lightpink",
            };
            let label = node.label.map(|label| format!("\\n{}", label_word(label))).unwrap_or_default();
            line(format_args!("  n{number} [label=\"{}{label}\", fillcolor={colour}];", quoted(&node.text)));
        }
        for scup in 1..=self.nodes.iter().filter_map(|node| node.scup).max().unwrap_or(0) {
            let members: String = self
                .nodes
                .iter()
                .enumerate()
                .filter(|(_, node)| node.scup == Some(scup))
                .map(|(number, _)| format!(" n{number};"))
                .collect();
            line(format_args!("  subgraph cluster_scup{scup} {{ label=\"SCUP {scup}\"; color=red;{members} }}"));
        }
        for edge in &self.edges {
            let label = edge.stmt.map(|id| quoted(&reader.program.cite(id, reader.file))).unwrap_or_default();
            let shape = if edge.kind == EdgeKind::Attacks { "arrowhead=tee" } else { "style=dashed" };
            let mark = if edge.on_path { ", color=red, penwidth=2" } else { "" };
            line(format_args!("  n{} -> n{} [label=\"{label}\", {shape}{mark}];", edge.from, edge.to));
        }
        dot + "}\n"
    }
}

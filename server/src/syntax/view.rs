//! `%@ view works(row,column,value).`: what each argument of a predicate is in its picture.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use super::{Loc, Pred, Signature, Span, TermKind, joined, parse_atom};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    Row,
    Column,
    Node,
    From,
    To,
    Time,
    /// It is written in the cell, on the node or on the edge.
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ViewKind {
    Grid,
    Graph,
    Table,
}

impl Axis {
    const WORDS: [(Self, &str); 7] = [
        (Self::Row, "row"),
        (Self::Column, "column"),
        (Self::Node, "node"),
        (Self::From, "from"),
        (Self::To, "to"),
        (Self::Time, "time"),
        (Self::Value, "value"),
    ];
}

impl Display for Axis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(Self::WORDS[*self as usize].1)
    }
}

/// One axis for each argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Axes(pub Vec<Axis>);

impl Axes {
    pub fn position(&self, axis: Axis) -> Option<usize> {
        self.0.iter().position(|other| *other == axis)
    }

    /// `None` if they make no picture.
    pub fn kind(&self) -> Option<ViewKind> {
        let count = |axis: Axis| self.0.iter().filter(|other| **other == axis).count();
        match [Axis::Row, Axis::Column, Axis::Node, Axis::From, Axis::To].map(count) {
            _ if count(Axis::Time) > 1 => None,
            [0, 0, 0, 0, 0] => Some(ViewKind::Table),
            [1, 1, 0, 0, 0] => Some(ViewKind::Grid),
            [0, 0, 1, 0, 0] | [0, 0, 0, 1, 1] => Some(ViewKind::Graph),
            _ => None,
        }
    }

    /// With rows and columns exchanged, or the two ends of each edge.
    pub fn swapped(&self) -> Self {
        let other = |axis: &Axis| match axis {
            Axis::Row => Axis::Column,
            Axis::Column => Axis::Row,
            Axis::From => Axis::To,
            Axis::To => Axis::From,
            other => *other,
        };
        Self(self.0.iter().map(other).collect())
    }

    /// The annotation that keeps them.
    pub fn annotation(&self, pred: Pred) -> String {
        format!("%@ view {}{}({}).", if pred.negative { "-" } else { "" }, pred.name, joined(&self.0, ","))
    }
}

/// Reads what follows the word, in `text[span]`.
pub(super) fn read(text: &str, span: Span) -> Option<(Signature, Axes)> {
    let written = text[span.range()].split('%').next()?.trim_end();
    let atom = parse_atom(written.strip_suffix('.').unwrap_or(written)).filter(|atom| atom.pool.is_empty())?;
    let axis = |argument: &super::Term| match argument.as_constant() {
        Some(word) => Axis::WORDS.iter().find(|(_, known)| word == *known).map(|(axis, _)| *axis),
        None => (argument.kind == TermKind::Anonymous).then_some(Axis::Value),
    };
    let axes = Axes(atom.args.iter().map(axis).collect::<Option<_>>()?);
    let signature = Signature { pred: atom.pred(), name_loc: Loc(atom.name_loc.0.shifted(span.start as usize)) };
    axes.kind().map(|_| (signature, axes))
}

//! Places in text, and the ids of files and statements.

use std::hash::{Hash, Hasher};
use std::ops::Range;

/// A range of bytes. Inside a [`Statement`](super::Statement) it counts from the start of that
/// statement's text, so an edit elsewhere does not move it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn empty(at: usize) -> Self {
        Self::new(at, at)
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether a cursor at `offset` is in the span or at one of its ends.
    pub fn touches(self, offset: usize) -> bool {
        (self.start as usize..=self.end as usize).contains(&offset)
    }

    pub fn overlaps(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    pub fn shifted(self, by: usize) -> Self {
        Self::new(self.start as usize + by, self.end as usize + by)
    }

    pub fn to(self, other: Span) -> Self {
        Self { start: self.start, end: other.end }
    }

    pub fn at_start(self) -> Self {
        Self::empty(self.start as usize)
    }

    pub fn at_end(self) -> Self {
        Self::empty(self.end as usize)
    }
}

/// The span of a syntax node. It takes no part in equality or hashing, so nodes compare by meaning.
#[derive(Clone, Copy, Debug, Default)]
pub struct Loc(pub Span);

impl PartialEq for Loc {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Loc {}

impl Hash for Loc {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    /// The ends of a range of all files.
    pub const FIRST: Self = Self(0);
    pub const LAST: Self = Self(u32::MAX);
}

/// Names a statement for as long as it is not edited. Within a file, ids are in textual order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StmtId {
    pub file: FileId,
    pub key: u64,
    /// Zero, but for statements that a fix under trial adds after this one, and for companions.
    pub added: u32,
}

impl StmtId {
    pub fn new(file: FileId, key: u64) -> Self {
        Self { file, key, added: 0 }
    }

    /// The id of a rule that a question adds to a program. It is in no file.
    pub fn question(number: u32) -> Self {
        Self { file: FileId::LAST, key: 0, added: number }
    }

    pub fn is_question(self) -> bool {
        self.file == FileId::LAST
    }

    const COMPANION: u32 = 1 << 31;

    /// The id for rules that the analysis makes from this statement.
    pub fn companion(self) -> Self {
        Self { added: self.added | Self::COMPANION, ..self }
    }

    /// The statement itself, or the one whose companion this is.
    pub fn written(self) -> Self {
        Self { added: self.added & !Self::COMPANION, ..self }
    }
}

/// A span within one statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub stmt: StmtId,
    pub span: Span,
}

impl Place {
    pub fn new(stmt: StmtId, span: Span) -> Self {
        Self { stmt, span }
    }
}

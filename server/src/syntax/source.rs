//! A file's text and statements, kept in step under edits.

use std::ops::Range;
use std::sync::Arc;

use ropey::Rope;

use super::parse::parse_pieces;
use super::split::split;
use super::{FileId, Place, Span, Statement, StatementKind, StmtId, TokenKind, tokens};

/// The largest file that is read, in bytes.
pub const LARGEST_FILE: usize = 64 << 20;

/// Statements are kept in blocks, so that an edit moves a few numbers and a snapshot copies a few pointers.
const BLOCK_SIZE: usize = 256;
/// The room between the keys of a freshly read file, and between keys given out later.
const KEY_SPACING: u64 = 1 << 36;
const KEY_STEP: u64 = 1 << 20;

#[derive(Clone)]
struct Slot {
    key: u64,
    /// From the start of the block.
    offset: u32,
    statement: Arc<Statement>,
}

#[derive(Clone)]
struct Block {
    start: usize,
    slots: Arc<[Slot]>,
}

/// A statement with its id and the offset of its text in the file.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    pub id: StmtId,
    pub offset: usize,
    pub statement: &'a Arc<Statement>,
}

impl Located<'_> {
    fn end(&self) -> usize {
        self.offset + self.statement.text.len()
    }

    /// The statement proper, as a span of the file.
    pub fn span(&self) -> Span {
        self.statement.span.shifted(self.offset)
    }
}

/// The statements that an edit took away, and those that it brought.
#[derive(Default)]
pub struct Delta {
    pub removed: Vec<(StmtId, Arc<Statement>)>,
    pub added: Vec<(StmtId, Arc<Statement>)>,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Source {
    file: FileId,
    rope: Rope,
    blocks: Vec<Block>,
}

fn blocks(mut start: usize, statements: &[(u64, Arc<Statement>)]) -> Vec<Block> {
    let size = statements.len().div_ceil(statements.len().div_ceil(BLOCK_SIZE).max(1)).max(1);
    let block = |statements: &[(u64, Arc<Statement>)]| {
        let block_start = start;
        let slot = |(key, statement): &(u64, Arc<Statement>)| {
            let offset = (start - block_start) as u32;
            start += statement.text.len();
            Slot { key: *key, offset, statement: statement.clone() }
        };
        Block { start: block_start, slots: statements.iter().map(slot).collect() }
    };
    statements.chunks(size).map(block).collect()
}

/// The keys of the statements that take the place of `stale`. `None` if there is no room for them.
fn keys_between(
    low: u64,
    high: Option<u64>,
    stale: &[(u64, Arc<Statement>)],
    fresh: &[Arc<Statement>],
) -> Option<Vec<u64>> {
    if stale.len() == fresh.len() {
        return Some(stale.iter().map(|(key, _)| *key).collect());
    }
    // A statement's text begins with the space before it, so typing above a `#program` changes that one too.
    if let Some(((key, old), (new, others))) = stale.last().zip(fresh.split_last())
        && old.is_the_same_heading(new)
    {
        return Some([keys_between(low, Some(*key), &[], others)?, vec![*key]].concat());
    }
    let room = (high.unwrap_or(u64::MAX) - low) / (fresh.len() as u64 + 1);
    let step = room.min(if high.is_none() { KEY_SPACING } else { KEY_STEP.max(room / 64) });
    (step > 0).then(|| (1..=fresh.len() as u64).map(|n| low + n * step).collect())
}

impl Source {
    pub fn new(file: FileId, text: &str) -> Self {
        Self::within(file, Rope::from_str(text), 0, text)
    }

    /// ASP that stands in another `rope` from `start` on, which gives it its lines and columns. It cannot be edited.
    pub fn within(file: FileId, rope: Rope, start: usize, text: &str) -> Self {
        let statements: Vec<_> = (1..).map(|n| n * KEY_SPACING).zip(super::parse(text)).collect();
        Self { file, rope, blocks: blocks(start, &statements) }
    }

    pub fn rope(&self) -> &Rope {
        &self.rope
    }

    pub fn text(&self) -> String {
        self.rope.to_string()
    }

    fn located<'a>(&self, block: &'a Block, slot: &'a Slot) -> Located<'a> {
        let (id, offset) = (StmtId::new(self.file, slot.key), block.start + slot.offset as usize);
        Located { id, offset, statement: &slot.statement }
    }

    pub fn statements(&self) -> impl DoubleEndedIterator<Item = Located<'_>> {
        self.blocks.iter().flat_map(move |block| block.slots.iter().map(move |slot| self.located(block, slot)))
    }

    /// The block and slot of the statement whose text holds `offset`, or of the last statement.
    fn position(&self, offset: usize) -> (usize, usize) {
        let index = self.blocks.partition_point(|block| block.start <= offset).saturating_sub(1);
        let Some(block) = self.blocks.get(index) else { return (0, 0) };
        (index, block.slots.partition_point(|slot| block.start + slot.offset as usize <= offset).saturating_sub(1))
    }

    /// The statements from the one whose text holds `offset` on.
    pub fn statements_from(&self, offset: usize) -> impl Iterator<Item = Located<'_>> {
        let (block, slot) = self.position(offset);
        let blocks = self.blocks[block..].iter();
        blocks.flat_map(move |block| block.slots.iter().map(move |slot| self.located(block, slot))).skip(slot)
    }

    /// The statement under a cursor. Just after a full stop, that is the statement before.
    pub fn statement_at(&self, offset: usize) -> Option<Located<'_>> {
        let here = self.statements_from(offset).next()?;
        if here.offset == offset && here.statement.span.start > 0 {
            return self.statements_from(offset.saturating_sub(1)).next();
        }
        Some(here)
    }

    pub fn get(&self, id: StmtId) -> Option<Located<'_>> {
        let block = &self.blocks[self.blocks.partition_point(|block| block.slots[0].key <= id.key).checked_sub(1)?];
        let slot = block.slots.binary_search_by_key(&id.key, |slot| slot.key).ok()?;
        Some(self.located(block, &block.slots[slot]))
    }

    /// The place as a span of the file.
    pub fn resolve(&self, place: Place) -> Option<Span> {
        Some(place.span.shifted(self.get(place.stmt)?.offset))
    }

    /// The line of a byte offset, from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.rope.len_bytes()))
    }

    /// The bytes of a line, without its line end. Past the last line, the end of the file.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let Some(text) = self.rope.get_line(line) else { return self.rope.len_bytes()..self.rope.len_bytes() };
        let ending = text.bytes_at(text.len_bytes()).reversed().take_while(|byte| b"\r\n".contains(byte)).count();
        let start = self.rope.line_to_byte(line);
        start..start + text.len_bytes() - ending
    }

    /// The line end that the file uses.
    pub fn newline(&self) -> &'static str {
        let first = self.line_range(0).end;
        if self.rope.get_byte(first) == Some(b'\r') && self.rope.get_byte(first + 1) == Some(b'\n') {
            "\r\n"
        } else {
            "\n"
        }
    }

    /// Replaces the whole text, and keeps the statements before and after what differs.
    pub fn replace_all(&mut self, text: &str) -> Delta {
        let old = self.text();
        let mut prefix = old.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
        while !text.is_char_boundary(prefix) {
            prefix -= 1;
        }
        let mut suffix =
            old[prefix..].bytes().rev().zip(text[prefix..].bytes().rev()).take_while(|(a, b)| a == b).count();
        while !text.is_char_boundary(text.len() - suffix) {
            suffix -= 1;
        }
        self.edit(prefix..old.len() - suffix, &text[prefix..text.len() - suffix])
    }

    /// Where splitting must start again for an edit at `offset`. A full stop looks as far as the next one for
    /// its `[...]`, so that is two pieces back. A piece is several statements where full stops are missing.
    fn restart(&self, offset: usize) -> usize {
        let before = |offset: usize| self.statements_from(offset.saturating_sub(1)).next();
        // The edit may close a quote that was opened any number of statements earlier on its line.
        let mut on_the_line = self
            .statements_from(self.line_range(self.line_of(offset)).start)
            .take_while(|statement| statement.offset < offset);
        let is_open = |statement: &Located| {
            matches!(statement.statement.kind, StatementKind::Broken(_)) && statement.statement.text.contains('"')
        };
        let offset = on_the_line.find(is_open).map_or(offset, |open| open.offset + 1);
        let piece_before = |offset: usize| {
            let mut start = before(offset).map_or(0, |here| here.offset);
            while let Some(earlier) = before(start).filter(|earlier| start > 0 && earlier.statement.open_ended) {
                start = earlier.offset;
            }
            start
        };
        piece_before(piece_before(offset))
    }

    /// Splits the edited rope from `start` until a statement ends where one ended before.
    /// Returns that text, and where it ended before the edit.
    fn resplit(&self, start: usize, old_end: usize, new_end: usize) -> (String, usize) {
        let to_old = |offset: usize| offset - new_end + old_end;
        let ended_before = |offset: usize| {
            let last = self.statements_from(offset - 1).next();
            last.is_some_and(|last| last.end() == offset && !last.statement.open_ended)
        };
        let mut window = 1024;
        loop {
            let end = self.rope.char_to_byte(self.rope.byte_to_char((new_end + window).min(self.rope.len_bytes())));
            let mut text = self.rope.byte_slice(start..end).to_string();
            let ends: Vec<usize> =
                split(&text).scan(start, |end, piece| Some(*end + piece.len()).inspect(|next| *end = *next)).collect();
            // The last two pieces, and all after an open quote, may end otherwise once more text is in view.
            let last_line = text.rsplit('\n').next().unwrap_or_default();
            let is_cut_in_a_string = last_line.contains('"')
                && tokens(&text).any(|token| {
                    token.kind == TokenKind::BadString && token.span.start as usize >= text.len() - last_line.len()
                });
            let settled = &ends[..if is_cut_in_a_string { 0 } else { ends.len().saturating_sub(2) }];
            if let Some(&end) = settled.iter().find(|&&end| end > new_end && ended_before(to_old(end))) {
                text.truncate(end - start);
                return (text, to_old(end));
            }
            if end == self.rope.len_bytes() {
                return (text, to_old(end));
            }
            window *= 8;
        }
    }

    /// Replaces the bytes in `range`, whose ends lie between characters.
    pub fn edit(&mut self, range: Range<usize>, new: &str) -> Delta {
        let start = self.restart(range.start);
        let characters = self.rope.byte_to_char(range.start)..self.rope.byte_to_char(range.end);
        self.rope.remove(characters.clone());
        self.rope.insert(characters.start, new);
        let (text, old_end) = self.resplit(start, range.end, range.start + new.len());
        let fresh = parse_pieces(&split(&text).collect::<Vec<_>>(), start == 0);

        // One more block on either side, so that the neighbouring keys are in view and small blocks merge.
        let (first, last) = (self.position(start).0.saturating_sub(1), self.position(old_end).0 + 2);
        let affected = first..last.min(self.blocks.len());
        let (mut before, mut stale, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for block in &self.blocks[affected.clone()] {
            for slot in block.slots.iter() {
                let offset = block.start + slot.offset as usize;
                let list = if offset < start {
                    &mut before
                } else if offset < old_end {
                    &mut stale
                } else {
                    &mut after
                };
                list.push((slot.key, slot.statement.clone()));
            }
        }
        let same = |(old, new): &(&(u64, Arc<Statement>), &Arc<Statement>)| {
            let (old, new) = (&old.1, new);
            (&old.text, old.starts_file, old.open_ended, &old.kind, &old.annotations)
                == (&new.text, new.starts_file, new.open_ended, &new.kind, &new.annotations)
        };
        let leading = stale.iter().zip(&fresh).take_while(same).count();
        let trailing = stale[leading..].iter().rev().zip(fresh[leading..].iter().rev()).take_while(same).count();
        after.splice(..0, stale.split_off(stale.len() - trailing));
        before.extend(stale.drain(..leading));
        let fresh = &fresh[leading..fresh.len() - trailing];

        let (low, high) = (before.last().map_or(0, |(key, _)| *key), after.first().map(|(key, _)| *key));
        let Some(keys) = keys_between(low, high, &stale, fresh) else { return self.renumber() };
        let fresh: Vec<_> = keys.into_iter().zip(fresh.iter().cloned()).collect();
        let with_ids = |list: &[(u64, Arc<Statement>)]| {
            list.iter().map(|(key, statement)| (StmtId::new(self.file, *key), statement.clone())).collect()
        };
        let delta = Delta { removed: with_ids(&stale), added: with_ids(&fresh) };

        for block in &mut self.blocks[affected.end..] {
            block.start = block.start + new.len() - range.len();
        }
        let offset = self.blocks.get(first).map_or(0, |block| block.start);
        before.extend(fresh.into_iter().chain(after));
        self.blocks.splice(affected, blocks(offset, &before));
        delta
    }

    /// Reads the rope afresh, when there is no key left between two statements.
    fn renumber(&mut self) -> Delta {
        let all =
            |source: &Source| source.statements().map(|located| (located.id, located.statement.clone())).collect();
        let removed = all(self);
        *self = Self::new(self.file, &self.text());
        Delta { removed, added: all(self) }
    }
}

//! Where a statement is broken into lines.
//!
//! A head, a body or a pair of braces stays on one line if it fits there and was written so. Otherwise each of its
//! members gets a line. What has been broken once is thus broken again, and formatting twice changes nothing.

use std::ops::Range;

use super::words::{Role, Word};

pub const INDENT: usize = 4;

/// The literals of a constraint stand below the first, which follows `:- `.
const AFTER_NECK: usize = 3;

struct Layout<'a> {
    words: &'a [Word<'a>],
    width: usize,
    /// The indentation of each word that starts a line.
    breaks: Vec<Option<usize>>,
}

impl Layout<'_> {
    fn column_of(&self, position: usize) -> usize {
        let start = (0..=position).rfind(|at| self.breaks[*at].is_some()).unwrap_or(0);
        let before: usize = self.words[start..position].iter().map(Word::width).sum();
        // The space before a word that starts a line is not written, though it counts in its width.
        (self.breaks[start].unwrap_or(0) + before).saturating_sub(usize::from(self.words[start].is_spaced))
    }

    fn fits(&self, range: &Range<usize>) -> bool {
        let own: usize = self.words[range.clone()].iter().map(Word::width).sum();
        self.column_of(range.start) + own <= self.width
    }

    fn was_one_line(&self, range: &Range<usize>) -> bool {
        !self.words[range.start + 1..range.end].iter().any(Word::starts_line)
    }

    fn stays(&self, range: &Range<usize>) -> bool {
        self.was_one_line(range) && self.fits(range)
    }

    fn find(&self, mut range: Range<usize>, depth: usize, role: Role) -> Option<usize> {
        range.find(|at| self.words[*at].role == role && self.words[*at].depth == depth)
    }

    /// Cuts a list after each separator. The commas of a condition belong to it.
    fn members(&self, range: Range<usize>, depth: usize) -> Vec<Range<usize>> {
        let (mut members, mut start, mut in_condition) = (Vec::new(), range.start, false);
        for at in range.clone().filter(|at| self.words[*at].depth == depth) {
            let role = self.words[at].role;
            in_condition |= role == Role::Colon;
            if matches!(role, Role::Semicolon | Role::Bar) || role == Role::Comma && !in_condition {
                // A separator after a comment starts the next line, and takes the next member along.
                let end = if self.words[at].has_comment() && self.words[at].starts_line() { at } else { at + 1 };
                members.push(start..end);
                (start, in_condition) = (end, false);
            }
        }
        members.push(start..range.end);
        members.retain(|member| !member.is_empty());
        members
    }

    /// Gives each member a line, but for the first if it `follows` what is before it.
    fn list(&mut self, range: Range<usize>, depth: usize, indent: usize, follows: bool) {
        for (number, member) in self.members(range, depth).into_iter().enumerate() {
            if number > 0 || !follows {
                self.breaks[member.start] = Some(indent);
            }
            self.member(member, depth, indent);
        }
    }

    /// A literal, or an element of an aggregate.
    fn member(&mut self, range: Range<usize>, depth: usize, indent: usize) {
        let braces = self.find(range.clone(), depth, Role::OpenBrace);
        let braces = braces.and_then(|open| Some((open, self.find(open..range.end, depth, Role::CloseBrace)?)));
        if let Some((open, close)) = braces {
            if open + 1 < close && !(self.was_one_line(&(open..close + 1)) && self.fits(&range)) {
                self.list(open + 1..close, depth + 1, indent + INDENT, false);
                self.breaks[close] = Some(indent);
            }
        } else if let Some(colon) = self.find(range.clone(), depth, Role::Colon) {
            let has_comment = self.words[colon..range.end].iter().any(|word| word.has_comment() && word.starts_line());
            if has_comment || !self.fits(&range) {
                self.list(colon + 1..range.end, depth, indent + INDENT, false);
            }
        }
    }

    /// `:-`, or the colon that comes before the body of a directive.
    fn neck(&self, stop: usize) -> Option<usize> {
        let is_directive = self.words[0].role == Role::Prefix && self.words[0].text != "not";
        self.find(0..stop, 0, if is_directive { Role::Colon } else { Role::Neck })
    }

    fn statement(&mut self) {
        let end = self.words.len();
        let stop = self.find(0..end, 0, Role::Stop).unwrap_or(end - 1);
        let neck = self.neck(stop);
        let head = 0..neck.unwrap_or(stop + 1);
        if !head.is_empty() && !self.stays(&head) {
            self.list(head, 0, 0, true);
        }
        let Some(neck) = neck.filter(|neck| neck + 1 < stop) else { return };
        let was_one_line = !self.words[neck..=stop].iter().any(Word::starts_line);
        if !(was_one_line && self.fits(&(neck..end))) {
            self.list(neck + 1..stop + 1, 0, if neck == 0 { AFTER_NECK } else { INDENT }, neck == 0);
        }
    }
}

/// For each word, its indentation if it starts a line.
pub fn breaks(words: &[Word], width: usize) -> Vec<Option<usize>> {
    // A table that is written as a pool keeps its rows.
    let as_written = |word: &Word| {
        let (_, line) = word.gap.rsplit_once('\n').filter(|_| word.in_term)?;
        Some(
            line.chars()
                .take_while(|character| character.is_whitespace())
                .map(|character| if character == '\t' { INDENT } else { 1 })
                .sum(),
        )
    };
    let mut layout = Layout { words, width, breaks: words.iter().map(as_written).collect() };
    layout.statement();
    layout.breaks
}
